"""From a sheet's facts to an instance or a timetable."""

from itertools import pairwise

import networkx as nx

from ttp_core.errors import InputError
from ttp_core.files.disk import Report, naming
from ttp_core.files.sheets.cells import time_text
from ttp_core.files.sheets.facts import Facts, Stated, gather
from ttp_core.files.sheets.grid import Grid
from ttp_core.files.sheets.printed import TRAIN_FIELDS
from ttp_core.files.stops import DEFAULTS, some, with_passing_times
from ttp_core.timetabling.instance import Call, Instance, Station, Train
from ttp_core.timetabling.timetable import Timetable

_DAY = 1440
_LONGEST_GAP = 360  # a time that falls back is past midnight only if that makes it this near


def instance_from(grid: Grid, name: str, report: Report) -> Instance:
    facts = gather(grid, report)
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

    stations = tuple(
        Station(station, **fields(facts.stations[station], "arrival_headway", "departure_headway", "km"))
        for station in _running_order(facts)
    )
    numbers = {station.name: number for number, station in enumerate(stations)}
    trains, overnight, interpolated, slow = [], [], [], []
    for train, stated in facts.trains.items():
        stops, crosses_midnight = _stops(
            train, facts.calls[train], numbers, facts.settings.get("period", _DAY)
        )
        calls = with_passing_times(stops, stations)
        trains.append(Train(train, calls, **fields(stated, *TRAIN_FIELDS)))
        if crosses_midnight:
            overnight.append(repr(train))
        timed = {stations[number].name for number, _, _ in stops}
        interpolated += [f"{train!r} at {call.station}" for call in calls if call.station not in timed]
        slow += [
            f"{train!r} at {stations[number].name}"
            for (_, _, left), (number, arrival, departure) in pairwise(stops)
            if max(arrival - left, departure - arrival) > _LONGEST_GAP
        ]
    period = fields({}, "period")["period"]
    instance = Instance(facts.settings.get("name", name), period, stations, tuple(trains))

    reached = {call.station for train in trains for call in train.calls}
    if unused := [repr(station) for station in numbers if station not in reached]:
        report(f"Read as stations, though no train reaches them: {some(unused)}.")
    if overnight:
        report(f"Taken to cross midnight: {some(overnight)}.")
    if slow:
        report(f"More than {_LONGEST_GAP // 60} hours after the time before, so check: {some(slow)}.")
    km = [station.km for station in stations if station.km is not None]
    if disordered := sorted(km) not in (km, km[::-1]):
        report("The km both rise and fall along the line; each should be the distance from one end.")
    if interpolated:
        how = "by distance" if len(km) == len(stations) else "evenly where a km is missing"
        how = "evenly where the km are out of order" if disordered else how
        report(f"Passing times were interpolated {how}: {some(interpolated)}.")
    if defaults:
        report(f"Where the sheet is silent, the defaults apply: {', '.join(defaults)}.")
    return instance


def timetable_from(grid: Grid) -> Timetable:
    facts = gather(grid, lambda _note: None)  # further columns are welcome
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
            if not (times := _times(call)):
                raise InputError(f"{call['place']}: train {train!r} has no time at {station!r}")
            run.append(
                Call(station, times[0] if number > 1 else None, times[1] if number < len(calls) else None)
            )
        runs[train] = tuple(run) or None
    return Timetable(runs, facts.settings["total_profit"], facts.settings.get("upper_bound"))


def _running_order(facts: Facts) -> list[str]:
    """The sheet's list of stations; or else the one order that agrees with every train, and with the km."""
    if facts.listed:
        return list(facts.stations)
    follows: nx.DiGraph = nx.DiGraph()
    follows.add_nodes_from(facts.stations)
    for train, calls in facts.calls.items():
        for here, there in pairwise(calls):
            if not follows.has_edge(here, there) and nx.has_path(follows, there, here):
                raise InputError(
                    f"{calls[there]['place']}: train {train!r} reaches {there!r} after {here!r}, but "
                    "other trains run the other way. A file holds one direction only"
                )
            follows.add_edge(here, there)
    km = {station: stated.get("km") for station, stated in facts.stations.items()}
    falling = any(None not in (km[a], km[b]) and km[a] > km[b] for a, b in follows.edges)  # type: ignore[operator]
    order = list(
        nx.lexicographical_topological_sort(follows, lambda s: (km[s] or 0) * (-1 if falling else 1))
    )
    for here, there in pairwise(order):
        if not follows.has_edge(here, there) and (None in km.values() or km[here] == km[there]):
            raise InputError(
                f"no train tells whether {here!r} or {there!r} comes first. If they are not one station "
                "spelt in two ways, give every station a km, "
                "or list the stations in order under a heading 'station'"
            )
    return order


def _times(call: Stated) -> tuple[int, int] | None:
    """Arrival and departure. One time alone stands for both."""
    given = [call[event] for event in ("arrival", "time", "departure") if event in call]
    return (given[0], given[-1]) if given else None


def _stops(
    train: str, calls: dict[str, Stated], numbers: dict[str, int], period: float
) -> tuple[list[tuple[int, int, int]], bool]:
    """The timed stops in running order, on a clock that runs on past midnight; and whether it had to."""
    stops, days, latest, crossed = [], 0, None, False
    for station in sorted(calls, key=numbers.__getitem__):
        counted = []
        for time in _times(calls[station]) or ():
            if latest is not None and time + days * _DAY < latest:
                days += 1
                if not 0 <= time + days * _DAY - latest <= _LONGEST_GAP:
                    short = latest - time < period < _DAY
                    cycle, later = ("period", time + int(period)) if short else ("day", time + days * _DAY)
                    raise InputError(
                        f"{calls[station]['place']}: train {train!r} is at {station!r} at {time_text(time)}, "
                        f"earlier than its time before, {time_text(latest)}. List the calls in running "
                        "order, in one direction only, on the 24-hour clock; "
                        f"if the next {cycle} is meant, write {time_text(later)}"
                    )
            if latest is not None and time >= latest:  # 23:50, 0:10, 24:20: the sheet itself counts on
                days = 0
            counted.append(latest := time + days * _DAY)
            crossed = crossed or days > 0
        if counted:
            stops.append((numbers[station], counted[0], counted[1]))
    if len(stops) < 2:
        with naming(next((call["place"] for call in calls.values()), "the list of trains")):
            raise InputError(f"train {train!r} needs times at two stations or more")
    return stops, crossed
