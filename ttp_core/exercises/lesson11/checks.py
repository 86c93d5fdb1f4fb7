"""The reader builds the head-on test, the test of a full station, and a checker from both (lesson 11)."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from itertools import product
from typing import Any

from ttp_core.errors import InputError
from ttp_core.examples import single_track
from ttp_core.exercises import Build, Mistake, Trace, plain, question, spelt_as
from ttp_core.exercises.lesson11 import algorithm as worked
from ttp_core.timetabling import Instance, Timetable
from ttp_core.timetabling.conflicts import in_minutes, legs_of
from ttp_core.views import Frame, View
from ttp_core.views.timetables import meets
from ttp_core.views.wording import counted, listed

Times = tuple[int, int]


@dataclass(frozen=True, repr=False)
class Plan:
    """A `line` and its `timetable` (by default the requests) as plain `segments`, `stations` and `margin`.

    Raises `InputError` for what the reader's checker leaves out: margins that differ, `tracks_each_way`,
    and trains that run round the end of the period.
    """

    line: Instance
    timetable: Timetable = None  # type: ignore[assignment]

    def __post_init__(self) -> None:
        vars(self)["timetable"] = self.timetable or Timetable.requested(self.line)
        if not isinstance(self.timetable, Timetable):
            raise InputError("a plan takes a timetable: give it result.timetable, not the result itself")
        if any(s.crossing_margin != self.margin or s.tracks_each_way for s in self.line.stations):
            raise InputError("a plan needs one crossing margin for the whole line, and no tracks_each_way")
        calls = [call for calls in self.timetable.calls.values() for call in calls or ()]
        times = [time for call in calls for time in (call.arrival, call.departure) if time is not None]
        if times and max(times) + self.margin - min(times) > self.line.period:
            raise InputError("a plan must fit in one period, as its minutes do not wrap round")

    @property
    def margin(self) -> int:
        """The crossing margin."""
        return self.line.stations[0].crossing_margin

    @property
    def segments(self) -> dict[str, tuple[dict[str, Times], dict[str, Times]]]:
        """For each single segment, the down trains and the up trains: when each enters it, and arrives."""
        ways: list[tuple[dict[str, Times], dict[str, Times]]] = [({}, {}) for _ in self.line.stations]
        for train in self.line.trains:
            legs = legs_of(self.line, train, self.timetable.calls.get(train.id) or ())
            for segment, leg in zip(self.line.segments(train), legs, strict=False):
                ways[segment][leg.direction][train.id] = leg.leaves, leg.arrives
        return {name: ways[segment] for name, segment in self.segment_numbers.items()}

    @property
    def segment_numbers(self) -> dict[str, int]:
        """The place in the line of each single segment, by its name."""
        stations = self.line.stations
        single = [i for i, station in enumerate(stations[:-1]) if station.track_to_next == "single"]
        return {f"{stations[i].name}-{stations[i + 1].name}": i for i in single}

    @property
    def stations(self) -> dict[str, tuple[list[Times], int]]:
        """For each station with limited tracks: each train's first and last minute there, and its tracks."""
        found: dict[str, tuple[list[Times], int]] = {
            s.name: ([], s.tracks) for s in self.line.stations if s.tracks
        }
        for call in (call for calls in self.timetable.calls.values() for call in calls or ()):
            if call.station in found:
                times = [time for time in (call.arrival, call.departure) if time is not None]
                found[call.station][0].append((times[0], times[-1]))
        return found

    def __repr__(self) -> str:
        return f"Plan({self.line.name!r})"


def _require_head_on(said: Any, down: Times, up: Times, margin: int, look: meets.Look | None = None) -> None:
    if plain(said) not in (True, False):
        raise Mistake(f"Return True or False, and not {said!r}.", look)
    if said != worked.head_on(down, up, margin):
        case = f"With down = {down}, up = {up} and a margin of {margin}, you say {bool(said)}"
        raise Mistake(f"{case}. But {_meeting('the down train', 'the up train', down, up, margin)}", look)


def _meeting(one: str, other: str, first: Times, second: Times, margin: int) -> str:
    if first > second:
        return _meeting(other, one, second, first, margin)
    spare = second[0] - first[1]
    if spare < 0:
        return f"{other} enters {in_minutes(-spare)} before {one} has arrived: they meet head-on."
    verdict = "which keeps the margin" if spare >= margin else f"and the margin is {margin}: a conflict"
    return f"{other} enters {in_minutes(spare)} after {one} has arrived, {verdict}."


@question(
    hint="Ask when all is well. There are just two ways: the down train goes first, or the up train.",
    solution="It is easier to list the two safe orders than all the ways to collide.",
    answer=worked.head_on,
)
def _head_on(head_on: Callable) -> None:
    if plain([head_on((440, 447), up, 2) for up in [(415, 426), (440, 451)]]) == (True, False):
        raise Mistake("Your answers are the wrong way round: True means that the trains are in conflict.")
    for margin, (r_down, r_up), gap in product((2, 1, 4), [(7, 11), (20, 3), (0, 0)], range(-25, 26)):
        down, up = (440, 440 + r_down), (440 + gap, 440 + gap + r_up)
        _require_head_on(head_on(down, up, margin), down, up, margin)


def _require_overfull(said: Any, stays: list[Times], tracks: int, look: meets.Look | None = None) -> None:
    if not isinstance(minutes := plain(said), tuple | set):
        raise Mistake(f"Return a list of minutes, which may be empty, and not {said!r}.", look)
    for minute in sorted(set(minutes) ^ set(worked.overfull(stays, tracks))):
        held = sum(first <= minute <= last for first, last in stays)
        slip = "listed" if minute in minutes else "left out"
        why = "That many fit." if held <= tracks else "Every stay counts, from its first minute to its last."
        raise Mistake(
            f"With the stays {stays} and {counted(tracks, 'track')}, you {slip} minute {minute}, when the "
            f"station holds {counted(held, 'train')}. {why}",
            look,
        )
    if len(minutes) > len(set(minutes)):
        raise Mistake(f"With the stays {stays}, you listed a minute more than once.", look)


@question(
    hint="Count each minute's trains in a dict. Mind that `range` stops one short.",
    solution="A passing train has `first == last`, and still counts for that one minute.",
    answer=worked.overfull,
)
def _overfull(overfull: Callable) -> None:
    three = [(10, 20), (18, 25), (15, 19)]
    cases = [([(442, 449), (447, 448)], 1), ([(5, 8), (8, 9), (3, 3)], 1), ([(7, 7), (7, 7)], 1)]
    for stays, tracks in [*cases, (three, 2), (three, 3), (three, 1), ([(0, 9), (1, 2), (5, 6)], 2), ([], 1)]:
        try:
            said = overfull(stays, tracks)
        except Mistake as crash:
            if stays:
                raise
            raise Mistake(f"With no stays, no minute is overfull. {crash}") from None
        _require_overfull(said, stays, tracks)


def _at_segment(plan: Plan, arguments: tuple, said: Any, look: meets.Look) -> meets.Look:
    *times, margin = plain(arguments)
    if margin != plan.margin:
        raise Mistake(f"You gave head_on a margin of {margin}, but this plan's is {plan.margin}.")
    for name, (downs, ups) in plan.segments.items():
        for down, up in product(downs, ups):
            if sorted(times) == sorted([downs[down], ups[up]]):
                here, there = (end.name for end in plan.line.ends(plan.segment_numbers[name], 0))
                words = f"Between {here} and {there}, {_meeting(down, up, downs[down], ups[up], margin)}"
                look = meets.Look((here, there), times, words, look.found)
                _require_head_on(said, downs[down], ups[up], margin, look)
                return (
                    replace(look, found=look.found | {(look.place, frozenset([down, up]))}) if said else look
                )
    raise Mistake(f"You gave head_on {listed(times)}. Those are not a down and an up train on one segment.")


def _at_station(plan: Plan, arguments: tuple, said: Any, look: meets.Look) -> meets.Look:
    given, limit = plain(arguments)
    for name, (stays, tracks) in plan.stations.items():
        if (sorted(given), limit) == (sorted(stays), tracks):
            look = meets.Look((name,), sorted(stays), "", look.found)
            _require_overfull(said, stays, tracks, look)
            when = (
                f"too many at {listed(map(plan.line.clock, sorted(said)))}" if len(said) else "never too many"
            )
            found = look.found | {((name,), frozenset())} if len(said) else look.found
            return replace(
                look, sentence=f"{name} has {counted(tracks, 'track')}, and holds {when}.", found=found
            )
    raise Mistake(
        f"You gave overfull {given} and {limit}. Those are not the stays and tracks of one station."
    )


def _referee(trace: Trace) -> Iterator[meets.Look]:
    (plan,), look = trace.arguments, meets.Look((), (), "", frozenset())
    for call in trace:
        look = (_at_segment if call.name == "head_on" else _at_station)(
            plan, call.arguments, call.result, look
        )
        yield look
    names = [*plan.segments, *plan.stations, *plan.timetable.calls]
    given, right = list(spelt_as(trace.result, names)), worked.conflicts(plan)
    for extra in [conflict for conflict in given if conflict not in right]:
        if isinstance(extra, tuple) and (*extra[:1], *extra[:0:-1]) in right:
            raise Mistake(f"You list {extra}. Name the down train before the up train.")
        raise Mistake(
            f"You list {extra}, which is no conflict. A note is three names, (segment, down, up), "
            "or a station's name and one minute."
        )
    for conflict in right:
        if conflict not in given:
            what = "each down train with each up train, on every segment" if conflict[2:] else "every station"
            raise Mistake(f"Your list lacks {conflict}. Try {what}.")
        if given.count(conflict) > 1:
            raise Mistake(f"Your list should hold {conflict} once, but has it {given.count(conflict)} times.")
    yield meets.Look((), (), f"The list is complete, with {counted(len(right), 'note')}.", look.found)


def _trials() -> dict[str, tuple]:
    two, three = single_track.two_trains(), single_track.three_trains()
    at_cove = Timetable.from_offsets(two, [(0, 0, 6, 6), (0, 0, 0, 0)])
    cautious = replace(three, stations=tuple(replace(s, crossing_margin=7) for s in three.stations))
    return {
        "three trains": (Plan(three),),
        "a meet at a halt": (Plan(two, at_cove),),
        "a meet in a loop": (Plan(single_track.two_trains(halts=()), at_cove),),
        "three trains, with a long margin": (Plan(cautious),),
        "a morning in the valley": (
            Plan(single_track.valley_day().only("Local 1", "Freight 51", "Local 2")),
        ),
    }


def _view(plan: Plan) -> View:
    if not isinstance(plan, Plan):
        raise InputError("conflicts takes a plan: exercises.Plan(line), or exercises.Plan(line, timetable)")
    return meets.inspection(plan.line, plan.timetable, plan.margin)


def every_gap(head_on: Callable) -> Frame:
    """Draw what your `head_on` says of a down train j, and an up train k that enters at each minute in turn.

    A wrong test is drawn too. Until yours gives answers, the course's stands in.
    """
    running, margin, said = (7, 11), 2, {}

    def try_out(test: Callable) -> None:
        for gap in range(-17, 14):
            said[gap] = bool(test((440, 440 + running[0]), (440 + gap, 440 + gap + running[1]), margin))

    verdict = replace(checker.parts[0], judge=try_out).check(head_on)
    if verdict.outcome == "right":
        return meets.gaps(said, running, margin, "Your test")
    if verdict.outcome == "wrong":
        print(verdict)
    try_out(worked.head_on)
    return meets.gaps(said, running, margin, "The course's test, which stands in for yours,")


checker = Build(
    parts=[_head_on, _overfull],
    loop=worked.conflicts,
    hint="Begin with `for segment, (downs, ups) in plan.segments.items():`, and try each down with each up.",
    solution="Segments are judged pair by pair. A station is judged with all its trains at once.",
    referee=_referee,
    trials=_trials,
    view=_view,
)
