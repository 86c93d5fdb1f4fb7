"""An instance or a timetable as the rows of a sheet."""

from ttp_core.files.sheets.grid import Name, Time
from ttp_core.files.sheets.printed import TRAIN_FIELDS
from ttp_core.timetabling.instance import Call, Instance, Station, Train
from ttp_core.timetabling.timetable import Timetable

Rows = list[list[object]]

_STATION_HEADINGS = ["station", "km", "arrival headway", "departure headway"]
_TRAIN_HEADINGS = [field.replace("_", " ") for field in TRAIN_FIELDS]
_CALL_HEADINGS = ["train", "station", "arrival", "departure"]


def row_for_each_call(instance: Instance) -> Rows:
    rows: Rows = [*_settings(instance), [*_STATION_HEADINGS], *map(_station, instance.stations)]
    rows += [[], [*_CALL_HEADINGS, *_TRAIN_HEADINGS]]
    for train in instance.trains:
        first, *others = ([Name(train.id), Name(call.station), *_times(call)] for call in train.calls)
        rows += [first + _train(train), *others]
    return rows


def column_for_each_train(instance: Instance) -> Rows:
    if not instance.trains:
        return row_for_each_call(instance)
    rows: Rows = [
        *_settings(instance),
        [*_STATION_HEADINGS, None, *(Name(train.id) for train in instance.trains)],
    ]
    for heading, *values in zip(_TRAIN_HEADINGS, *map(_train, instance.trains), strict=True):
        rows.append([heading, None, None, None, None, *values])
    times = [{call.station: _times(call) for call in train.calls} for train in instance.trains]
    for station in instance.stations:
        arrivals, departures = zip(*(train.get(station.name, [None, None]) for train in times), strict=True)
        if station is not instance.stations[0]:
            rows.append([*_station(station), "arr", *arrivals])
        if station is not instance.stations[-1]:
            rows.append([*_station(station), "dep", *departures])
    return rows


def timetable_rows(timetable: Timetable, instance: Instance | None) -> Rows:
    """A row for each call. With the instance, the request stands beside it."""
    rows: Rows = [["total profit", timetable.profit]]
    if timetable.upper_bound is not None:
        rows.append(["upper bound", timetable.upper_bound])
    comparison = ["requested arrival", "requested departure", "minutes late"] if instance else []
    rows += [[], [*_CALL_HEADINGS, "status", *comparison]]
    requests = {(t.id, call.station): call for t in (instance.trains if instance else ()) for call in t.calls}
    for train, calls in timetable.calls.items():
        if calls is None:
            rows.append([Name(train), None, None, None, "cancelled"])
        for call in calls or ():
            rows.append([Name(train), Name(call.station), *_times(call), "runs"])
            if asked := requests.get((train, call.station)):
                pairs = [(call.arrival, asked.arrival), (call.departure, asked.departure)]
                late = [actual - wish for actual, wish in pairs if actual is not None and wish is not None]
                rows[-1] += [*_times(asked), *late[-1:]]
    return rows


def _settings(instance: Instance) -> Rows:
    return [["name", Name(instance.name)], ["period", instance.period], []]


def _station(station: Station) -> list[object]:
    return [Name(station.name), station.km, station.arrival_headway, station.departure_headway]


def _train(train: Train) -> list[object]:
    values = (getattr(train, field) for field in TRAIN_FIELDS)
    return [Name(value) if isinstance(value, str) else value for value in values]


def _times(call: Call) -> list[object]:
    return [None if time is None else Time(time) for time in (call.arrival, call.departure)]
