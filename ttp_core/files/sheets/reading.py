"""From a sheet's facts to an instance or a timetable."""

import math

from ttp_core.errors import InputError
from ttp_core.files.disk import Report
from ttp_core.files.sheets.facts import Facts, Stated, gather
from ttp_core.files.sheets.grid import Grid
from ttp_core.files.sheets.headings import RAILWAY, TRACK_FIELDS, TRAIN_FIELDS, field_of, resembled
from ttp_core.files.sheets.tables import Hints
from ttp_core.files.sheets.trains import LONGEST_GAP, Journey, journeys, running_order, times_at
from ttp_core.files.stops import DEFAULTS, some, understood, with_passing_times
from ttp_core.timetabling.instance import Call, Instance, Station, Train
from ttp_core.timetabling.timetable import Timetable


def instance_from(grid: Grid, name: str, hints: Hints, report: Report) -> Instance:
    """The instance in a grid, called `name` unless it says otherwise. `report` is told what was assumed."""
    facts = gather(grid, hints, report)
    if "total_profit" in facts.settings:
        raise InputError("this sheet states a total profit, so it is a solved timetable, not an instance")
    if not facts.trains and "name" not in facts.settings:
        raise InputError("the sheet has no trains")
    defaults: dict[str, None] = {}

    def value(field: str, stated: Stated) -> object:
        """What the train or station says; or else the settings; or else the default."""
        for source in (stated, facts.settings):
            for key in (field, "headway") if field.endswith("headway") else (field,):
                if key in source:
                    return source[key]
        if field in DEFAULTS:
            defaults[f"{field.replace('_', ' ')} {DEFAULTS[field]}"] = None
        return DEFAULTS.get(field)

    def fields(stated: Stated, *names: str) -> Stated:
        return {field: value(field, stated) for field in names}

    numbers = {station: number for number, station in enumerate(running_order(facts))}
    runs = journeys(facts, numbers)
    _assign_tracks_to_segments(facts, numbers, runs)
    of_station = "arrival_headway", "departure_headway", "km", *TRACK_FIELDS
    stations = tuple(Station(station, **fields(facts.stations[station], *of_station)) for station in numbers)
    trains = [
        Train(
            train,
            with_passing_times(runs[train].stops, stations),
            **fields(facts.trains[train], *TRAIN_FIELDS),
        )
        for train in sorted(runs, key=lambda train: facts.trains[train].get("list_position", math.inf))
    ]
    period = fields({}, "period")["period"]
    instance = Instance(facts.settings.get("name", name), period, stations, tuple(trains))

    _report_directions_and_tracks(facts, instance, report)
    _report_times(instance, runs, report)
    if defaults:
        report(f"Where the sheet is silent, the defaults apply: {', '.join(defaults)}.")
    if defaults or "name" not in facts.settings:  # a sheet that we wrote leaves nothing to check
        report(understood(instance))
    return instance


def _assign_tracks_to_segments(facts: Facts, numbers: dict[str, int], runs: dict[str, Journey]) -> None:
    """In a table or train that runs the other way, "next" means the station before in the line's list."""
    names = list(numbers)
    listings = [(facts.calls[train], run.back) for train, run in runs.items()]
    for rows in facts.lists.values():
        order = [numbers[station] for station in rows]
        listings.append((rows, len(order) > 1 and order == sorted(order, reverse=True)))
    for rows, back in listings:
        for station, row in rows.items():
            track, segment = row.get("track_to_next"), numbers[station] - back
            if not track or segment < 0:
                continue
            if facts.stations[names[segment]].setdefault("track_to_next", track) != track:
                raise InputError(
                    f"{row['place']}: the track beyond {station!r} is {track} here, and not in another row. "
                    "'Next' goes by the order of this table or train"
                )


def _report_directions_and_tracks(facts: Facts, instance: Instance, report: Report) -> None:
    stated = {
        key for known in (facts.settings, *facts.stations.values(), *facts.trains.values()) for key in known
    }
    if obeyed := [repr(key.replace("_", " ")) for key in (*TRACK_FIELDS, "max_early") if key in stated]:
        report(f"Obeyed as rules of the line: {', '.join(obeyed)}.")
    if back := [repr(train.id) for train in instance.trains if instance.direction(train)]:
        report(f"Taken to run the other way, towards {instance.stations[0].name}: {some(back, most=20)}.")
        if "track_to_next" not in stated:
            report(
                "The line is taken as double track. Where it is not, write 'single' under 'track to next'."
            )


def _report_times(instance: Instance, runs: dict[str, Journey], report: Report) -> None:
    names = [station.name for station in instance.stations]
    reached = {call.station for train in instance.trains for call in train.calls}
    if unused := [repr(name) for name in names if name not in reached]:
        report(f"Read as stations, though no train reaches them: {some(unused)}.")
    if overnight := [repr(train) for train, run in runs.items() if run.crosses_midnight]:
        report(f"Taken to cross midnight: {some(overnight)}.")
    if slow := [f"{train!r} at {names[at]}" for train, run in runs.items() for at in run.after_long_gaps]:
        report(f"More than {LONGEST_GAP // 60} hours after the time before, so check: {some(slow)}.")
    km = [station.km for station in instance.stations if station.km is not None]
    if disordered := sorted(km) not in (km, km[::-1]):
        report("The km both rise and fall along the line; each should be the distance from one end.")
    interpolated = []
    for train in instance.trains:
        timed = {at for at, _, _ in runs[train.id].stops}
        interpolated += [f"{train.id!r} at {names[at]}" for at in instance.route(train) if at not in timed]
    if interpolated:
        how = "by distance" if len(km) == len(names) else "evenly where a km is missing"
        how = "evenly where the km are out of order" if disordered else how
        report(f"Passing times were interpolated {how}: {some(interpolated)}.")


def timetable_from(grid: Grid) -> Timetable:
    """The timetable in a grid that has a row for each call."""
    headers = [
        row for row in grid.pages[0] if any(field_of(cell, RAILWAY) == "station" for cell in row.cells)
    ]
    further = [cell for row in headers[:1] for cell in row.filled if resembled(cell)]  # these are welcome
    facts = gather(grid, Hints(skip=further), lambda _note: None)
    if "total_profit" not in facts.settings:
        raise InputError(
            "a timetable's sheet needs a row 'total profit' above its headings; is this an instance?"
        )
    runs: dict[str, tuple[Call, ...] | None] = {}
    for train, calls in facts.calls.items():
        status = facts.trains[train].get("status", "runs")
        if status != ("runs" if calls else "cancelled"):
            raise InputError(
                f"train {train!r}: its status must be 'runs', with calls, or 'cancelled', without"
            )
        run = []
        for number, (station, call) in enumerate(calls.items(), 1):
            if not (times := times_at(call)):
                raise InputError(f"{call['place']}: train {train!r} has no time at {station!r}")
            run.append(
                Call(station, times[0] if number > 1 else None, times[1] if number < len(calls) else None)
            )
        runs[train] = tuple(run) or None
    return Timetable(runs, facts.settings["total_profit"], facts.settings.get("upper_bound"))
