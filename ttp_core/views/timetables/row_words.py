"""The timetabling LP's paths and constraints, in words."""

from ttp_core.timetabling.instance import Instance, Offsets
from ttp_core.timetabling.limits import LimitRow
from ttp_core.timetabling.reduced_lp import AnyRow
from ttp_core.timetabling.space_time import Path
from ttp_core.timetabling.windows import ANY_TRAIN, Window


def moves(offsets: Offsets) -> str:
    """A path in a few words.

    >>> moves((0, 0)), moves((-2, -2)), moves((1, 4))
    ('on time', '2 early', '1 late, waits 3')
    """
    shift, stretch = offsets[0], offsets[-1] - offsets[0]
    start = f"{abs(shift)} {'early' if shift < 0 else 'late'}" if shift else "on time"
    return f"{start}, waits {stretch}" if stretch else start


def path_name(path: Path) -> str:
    """A path with its train, such as "Local waits 4"."""
    return f"{path.train} {moves(path.offsets).removeprefix('on time, ')}"


def row_words(instance: Instance, row: AnyRow) -> str:
    """What a constraint counts, such as "the trains leaving Bay in 07:05–07:06"."""

    def when(window: Window) -> str:
        first, last = instance.clock(window.opens), instance.clock(window.opens + window.minutes - 1)
        return f"at {first}" if window.minutes == 1 else f"in {first}–{last}"

    if isinstance(row, LimitRow):
        return f"the trains in {row.name} at {instance.clock(row.minute)}"
    who = ["the trains" if w.train == ANY_TRAIN else instance.trains[w.train].id for w in row.windows]
    return " and ".join(
        f"{name} {place_words(instance, w)} {when(w)}" for name, w in zip(who, row.windows, strict=True)
    )


def place_words(instance: Instance, window: Window) -> str:
    """Where a window is: "leaving Bay" or, on a line with both directions, "leaving Bay for Ash"."""
    here, there = (station.name for station in instance.ends(window.segment, window.direction))
    if len({instance.direction(train) for train in instance.trains}) == 1:
        return f"reaching {there}" if window.at_arrival else f"leaving {here}"
    return f"reaching {there} from {here}" if window.at_arrival else f"leaving {here} for {there}"


def headway_windows(instance: Instance) -> dict[str, Window]:
    """For each place where trains leave or arrive, by its `place_words`: its window from minute 0."""
    ways = {(i, instance.direction(train)) for train in instance.trains for i in instance.segments(train)}
    windows = []
    for segment, direction in sorted(ways):
        here, there = instance.ends(segment, direction)
        for at_arrival, minutes in [(False, here.departure_headway), (True, there.arrival_headway)]:
            windows.append(Window(segment, at_arrival, 0, minutes, direction=direction))
    return {place_words(instance, window): window for window in windows}


def family_words(row: AnyRow) -> str:
    """The rule that a constraint comes from, such as "arrival headway"."""
    names = {"tracks": "station tracks", "own": "your limit"}
    return f"{row.kind} headway" if row.kind in ("arrival", "departure") else names.get(row.kind, row.kind)
