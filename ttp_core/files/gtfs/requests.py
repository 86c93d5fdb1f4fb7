"""Turn the trips that use a line into the model's stations and trains."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import chain

from ttp_core.errors import InputError
from ttp_core.files.gtfs.line import Pattern
from ttp_core.files.gtfs.stations import Place, kilometres
from ttp_core.files.gtfs.trips import Trip
from ttp_core.files.stops import DEFAULTS, some, whole_minutes, with_passing_times
from ttp_core.timetabling.instance import Station, Train
from ttp_core.timetabling.validation import MAX_TRAINS

_Stops = list[tuple[int, int, int]]  # station number, arrival, departure


def requests(
    line: list[Place], trips: Iterable[Trip], repeats: Mapping[str, list[range]], *, through_only: bool
) -> tuple[tuple[Station, ...], tuple[Train, ...], list[str]]:
    """The stations, the trains in order of departure, and notes on what was done to their times."""
    names = _distinct([place.name for place in line], [f"({place.id})" for place in line])
    headways = DEFAULTS["arrival_headway"], DEFAULTS["departure_headway"]
    stations = tuple(Station(name, *headways, km) for name, km in zip(names, kilometres(line), strict=True))
    numbers = {place: number for number, place in enumerate(line)}

    runs: list[tuple[_Stops, Trip]] = []
    faulty, rounded = [], False
    for trip in trips:
        parts = list(_parts_on_line(trip.pattern, numbers))
        if through_only:
            parts = [part for part in parts if {line[0], line[-1]} <= set(trip.pattern[part])]
        try:
            visits = trip.visits() if parts else []
        except InputError as error:
            faulty.append(f"{trip.id!r} ({error})")
            continue
        for part in parts:
            for start in chain(*repeats[trip.id]) if trip.id in repeats else [visits[0][2]]:
                later = start - visits[0][2]
                stops = [(numbers[at], _minute(a + later), _minute(d + later)) for at, a, d in visits[part]]
                runs.append((stops, trip))
                rounded |= any((a + later) % 60 or (d + later) % 60 for _, a, d in visits[part])
                if len(runs) > MAX_TRAINS:
                    raise InputError(f"the corridor has more trains than the limit of {MAX_TRAINS:,}")
    if not runs:
        raise InputError(f"no trip on the corridor has usable times: {some(faulty) or 'see frequencies.txt'}")

    runs.sort(key=lambda run: (run[0][0][2], run[0], run[1].id))
    leaving = ["{:02}:{:02}".format(*divmod(stops[0][2], 60)) for stops, _ in runs]
    ids = _distinct([trip.name or trip.route or trip.id for _, trip in runs], leaving)
    worth = DEFAULTS["profit"], DEFAULTS["shift_penalty"], DEFAULTS["stretch_penalty"]
    trains = tuple(
        Train(name, with_passing_times(stops, stations), *worth, kind=trip.route or None)
        for name, (stops, trip) in zip(ids, runs, strict=True)
    )

    notes = []
    passes = sum(len(train.calls) - len(stops) for train, (stops, _) in zip(trains, runs, strict=True))
    blanks = sum(not (a or d) and at in numbers for _, trip in runs for _, at, a, d in trip.calls)
    if passes + blanks:
        how = (
            "by straight-line distance"
            if all(place.position for place in line)
            else "by distance where known"
        )
        notes.append(
            f"Times interpolated {how}: {passes + blanks}. A train is taken to follow the corridor between "
            "any two of its stations at which it calls in succession."
        )
    if rounded:
        notes.append("Seconds were rounded to the nearest minute.")
    if repeated := sum(trip.id in repeats for _, trip in runs):
        notes.append(
            f"Trains that come from frequencies.txt, and are taken to keep exact intervals: {repeated}."
        )
    if faulty:
        notes.append(f"Trips left out for faulty times: {some(faulty)}.")
    return stations, trains, notes


def _parts_on_line(pattern: Pattern, numbers: Mapping[Place, int]) -> Iterator[slice]:
    """Each longest run of calls that keeps to the line and its direction."""
    start = 0
    for end in range(1, len(pattern) + 1):
        onward = end < len(pattern) and numbers.get(pattern[end - 1], len(numbers)) < numbers.get(
            pattern[end], -1
        )
        if not onward:
            if end - start > 1:
                yield slice(start, end)
            start = end


def _minute(seconds: float) -> int:
    return whole_minutes(seconds / 60)


def _distinct(names: Sequence[str], additions: Sequence[str]) -> list[str]:
    """Tell namesakes apart by their additions, and failing that by a number."""
    uses = Counter(names)
    distinct: dict[str, None] = {}
    for name, addition in zip(names, additions, strict=True):
        label = longer = f"{name} {addition}" if uses[name] > 1 else name
        number = 1
        while label in distinct:
            label = f"{longer} ({(number := number + 1)})"
        distinct[label] = None
    return list(distinct)
