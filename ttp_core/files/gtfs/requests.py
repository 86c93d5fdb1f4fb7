"""Turn the runs on a line into the model's stations and trains."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from ttp_core.files.disk import Report
from ttp_core.files.gtfs import meets
from ttp_core.files.gtfs.runs import Run
from ttp_core.files.gtfs.stations import Place, distinct_names, kilometres
from ttp_core.files.gtfs.times import Visit
from ttp_core.files.stops import DEFAULTS, some, whole_minutes, with_passing_times
from ttp_core.timetabling.conflicts import find_conflicts
from ttp_core.timetabling.instance import Call, Instance, Station, Train


def requests(
    name: str, line: list[Place], runs: list[Run], max_early: int | None, report: Report
) -> Instance:
    """The line, and its trains in order of departure. `report` is told what was done to their times."""
    headways = DEFAULTS["arrival_headway"], DEFAULTS["departure_headway"]
    names = _distinct(distinct_names(line), [""] * len(line))
    stations = tuple(Station(name, *headways, km) for name, km in zip(names, kilometres(line), strict=True))
    numbers = {place: number for number, place in enumerate(line)}
    stops = {
        run: [(numbers[v.place], _minute(v.arrival), _minute(v.departure)) for v in run.visits]
        for run in runs
    }
    runs.sort(key=lambda run: (stops[run][0][2], stops[run], run.trip.id))
    leaving = ["{:02}:{:02}".format(*divmod(stops[run][0][2], 60)) for run in runs]
    ids = _distinct([run.trip.name or run.trip.route or run.trip.id for run in runs], leaving)
    worth = DEFAULTS["profit"], DEFAULTS["shift_penalty"], DEFAULTS["stretch_penalty"]
    trains = tuple(
        Train(
            id, with_passing_times(stops[run], stations), *worth, run.trip.route or None, max_early=max_early
        )
        for id, run in zip(ids, runs, strict=True)
    )

    visits = [visit for run in runs for visit in run.visits]
    if guessed := sum(len(train.calls) for train in trains) - sum(visit.published for visit in visits):
        mapped = all(place.position for place in line)
        report(
            f"Times interpolated by {'straight-line distance' if mapped else 'distance where known'}: "
            f"{guessed}. A train is taken to follow the corridor between any two of its stations at which "
            "it calls in succession."
        )
    if any(visit.published and (visit.arrival % 60 or visit.departure % 60) for visit in visits):
        report("Seconds were rounded to the nearest minute.")
    return Instance(name, DEFAULTS["period"], stations, trains)


def on_single_track(instance: Instance, line: list[Place], runs: list[Run], report: Report) -> Instance:
    """The same requests on one track, with as many tracks in each station as the trains there need.

    `runs` are those of the trains, in the same order. They tell which times may not be moved.
    """
    numbers = {place: number for number, place in enumerate(line)}
    paths = [
        meets.Path(
            dict(zip(instance.route(train), _times(train), strict=True)),
            published=frozenset(numbers[visit.place] for visit in _with_sure_times(run)),
        )
        for train, run in zip(instance.trains, runs, strict=True)
    ]
    meets.move_meets_into_stations(paths)
    trains = tuple(_retimed(train, path) for train, path in zip(instance.trains, paths, strict=True))
    needed, last = meets.tracks_needed(paths), len(line) - 1
    stations = tuple(
        replace(
            station,
            track_to_next="single" if number < last else "double",
            tracks=max(needed[number], 1) if 0 < number < last else None,
        )
        for number, station in enumerate(instance.stations)
    )
    single = replace(instance, stations=stations, trains=trains)

    if moved := [new.id for old, new in zip(instance.trains, trains, strict=True) if old != new]:
        report(
            "Trains whose interpolated times were moved, within the published ones, so that they meet others "
            f"in stations: {len(moved)} ({some(moved)})."
        )
    loops = [f"{station.name} ({station.tracks})" for station in stations if (station.tracks or 0) > 1]
    report(
        "The stations' tracks are guesses; correct them in the sheet, under 'tracks'. Loops, where published "
        f"trains meet or overtake: {', '.join(loops) or 'none'}. Any other station on the way is taken for a "
        "halt with one track, and the two ends hold any number of trains."
    )
    if head_on := Counter(c.segment for c in find_conflicts(single) if c.kind == "head-on"):
        places = [f"{stations[at].name} to {stations[at + 1].name}" for at, _ in head_on.most_common()]
        report(
            f"Meets that no station was found for: {head_on.total()}, on {some(places)}. The track there may "
            "be double, or have a loop at which no train calls; correct it under 'track to next'."
        )
    return single


def _with_sure_times(run: Run) -> list[Visit]:
    return [
        run.visits[0],
        *(visit for visit in run.visits if visit.published and visit.is_exact),
        run.visits[-1],
    ]


def _times(train: Train) -> list[tuple[int, int]]:
    """Arrival and departure at each call. At the first and the last, the one time stands for both."""
    arrivals, departures = (train.departures[0], *train.arrivals), (*train.departures, train.arrivals[-1])
    return list(zip(arrivals, departures, strict=True))


def _retimed(train: Train, path: meets.Path) -> Train:
    calls = [Call(call.station, *times) for call, times in zip(train.calls, path.times.values(), strict=True)]
    return replace(train, calls=(train.calls[0], *calls[1:-1], train.calls[-1]))


def _minute(seconds: float) -> int:
    return whole_minutes(seconds / 60)


def _distinct(names: Sequence[str], additions: Sequence[str]) -> list[str]:
    """Tell namesakes apart by their additions, and failing that by a number."""
    uses = Counter(names)
    distinct: dict[str, None] = {}
    for name, addition in zip(names, additions, strict=True):
        label = longer = f"{name} {addition}".strip() if uses[name] > 1 else name
        number = 1
        while label in distinct:
            label = f"{longer} ({(number := number + 1)})"
        distinct[label] = None
    return list(distinct)
