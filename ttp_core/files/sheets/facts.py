"""What a railway's sheet states, in whichever layout: settings, stations, trains and their times."""

import math
import re
from collections import defaultdict
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

from ttp_core.errors import InputError
from ttp_core.files.disk import Report, naming
from ttp_core.files.options import option
from ttp_core.files.sheets import headings
from ttp_core.files.sheets.cells import (
    TIME_STYLES,
    is_blank,
    is_clock,
    is_numeric,
    read_name,
    read_number,
    read_time,
)
from ttp_core.files.sheets.days import count_days, question_days
from ttp_core.files.sheets.grid import Grid, Row
from ttp_core.files.sheets.headings import SETTINGS, TIMES, TRAIN_ROWS, field_of
from ttp_core.files.sheets.layouts import railway_tables
from ttp_core.files.sheets.records import records_of
from ttp_core.files.sheets.tables import Hints, Record, not_understood
from ttp_core.files.stops import folded, some, suggestion, whole_minutes
from ttp_core.timetabling.validation import MAX_STATIONS, MAX_TRAINS

_AT_AN_END = re.compile(
    r"source|src|origin(ates)?|starts?|first|destination|de?stn?|ends?|last|termin\w+", re.I
)
_TRACK = {"single": "single", "1": "single", "double": "double", "2": "double"}
_PAST_MIDNIGHT = 23 * 60  # an arrival this long after the departure is a stand over midnight
_UNLIMITED = ("any", "unlimited", "inf", "∞")
_OF_STATION_ALONE = tuple(
    name for name in headings.STATION_FIELDS if name != "track_to_next"
)  # it has a direction

Stated = dict[str, Any]


@dataclass
class Facts:
    decimal_marks: set[str]
    settings: Stated = field(default_factory=dict)
    stations: dict[str, Stated] = field(default_factory=dict)
    trains: dict[str, Stated] = field(default_factory=dict)
    calls: dict[str, dict[str, Stated]] = field(default_factory=dict)  # by train, then station
    # Each table's own list of stations, which gives their order; and with each its "track to next".
    lists: dict[int, dict[str, Stated]] = field(default_factory=dict)
    rounded: list[str] = field(default_factory=list)

    def add(self, record: Record, table: int) -> None:
        """Take in a record of the table with this number."""
        cells = record.cells
        if "train" in cells:
            train = read_name(cells["train"])
            if train not in self.trains and len(self.trains) == MAX_TRAINS:
                raise InputError(f"there are more trains than the limit of {MAX_TRAINS:,}")
            self.state(self.trains.setdefault(train, {}), record, (*TRAIN_ROWS, "status"))
            calls = self.calls.setdefault(train, {})
        elif stray := cells.keys() & {*TIMES, *TRAIN_ROWS}:
            raise InputError(f"the {min(stray).replace('_', ' ')} belongs to no train")
        if "station" in cells:
            station = self._station(read_name(cells["station"]), is_call="train" in cells)
            self.state(self.stations[station], record, _OF_STATION_ALONE)
            if "train" in cells:
                self._add_call(train, calls, station, record)
            else:
                listed = self.lists.setdefault(table, {}).setdefault(station, {"place": record.place})
                self.state(listed, record, ("track_to_next",))
        elif stray := cells.keys() & {*TIMES, *headings.STATION_FIELDS}:
            raise InputError(f"the {min(stray).replace('_', ' ')} belongs to no station")

    def _add_call(self, train: str, calls: dict[str, Stated], station: str, record: Record) -> None:
        returns = station in calls and station != next(reversed(calls))
        call = calls.setdefault(station, {"place": record.place})
        if returns:  # that may be only the order of the rows, but not if the times differ
            again: Stated = {}
            self.state(again, record, TIMES)
            both = call | again
            differs = any(call[event] != time for event, time in again.items() if event in call)
            if (
                differs
                or 0 < both.get("arrival", -math.inf) - both.get("departure", math.inf) < _PAST_MIDNIGHT
            ):
                raise InputError(
                    f"train {train!r} comes to {station!r} a second time. A train keeps one direction, so if "
                    "it turns back, enter the way back as a train with a name of its own"
                )
        self.state(call, record, (*TIMES, "day", "track_to_next"))

    def state(self, known: Stated, record: Record, fields: tuple[str, ...]) -> None:
        """Take these fields from the record. A fact may be repeated, but not contradicted."""
        for name, cell in record.cells.items():
            blank = is_blank(cell) or (name in TIMES and _AT_AN_END.fullmatch(cell))
            if name in fields and (name in ("name", "kind") or not blank):
                with naming("time" if name in ("upper", "lower") else name.replace("_", " ")):
                    value = self._value(name, cell, record.place)
                    if known.setdefault(name, value) != value:
                        raise InputError(f"{cell!r} contradicts an earlier row for the same train or station")

    def _value(self, name: str, cell: str, place: str) -> object:
        if name in ("name", "kind"):
            return read_name(cell)
        if name in ("times", "status"):
            if name == "times" and cell.lower() not in TIME_STYLES:
                raise InputError(f"{cell!r} is none of {', '.join(TIME_STYLES)}")
            return cell.lower()
        if name == "track_to_next":
            if (track := folded(cell.removesuffix(".0")).removesuffix(" track")) not in _TRACK:
                raise InputError(f"{cell[:40]!r} is neither 'single' nor 'double'")
            return _TRACK[track]
        if name in ("tracks", "tracks_each_way"):
            return None if cell.lower() in _UNLIMITED else _track_count(cell)
        if name in TIMES or (
            is_clock(cell) and name.endswith(("period", "headway", "shift", "delay", "early", "margin"))
        ):
            time = read_time(cell, self.settings.get("times"))
            if time != whole_minutes(time):
                self.rounded.append(place)
            return whole_minutes(time)
        if name == "km":
            return _km(cell)
        return read_number(cell, self.decimal_marks)

    def _station(self, name: str, *, is_call: bool) -> str:
        """The station that is meant: a call may spell it with another case, or without its accents."""
        if name in self.stations:
            return name
        if is_call:
            alike = [other for other in self.stations if folded(other) == folded(name) != ""]
            if len(alike) == 1:
                return alike[0]
            if self.lists:
                raise InputError(f"{name!r} is not in the list of stations.{suggestion(name, self.stations)}")
        if len(self.stations) == MAX_STATIONS:
            raise InputError(f"there are more stations than the limit of {MAX_STATIONS}")
        self.stations[name] = {}
        return name


def gather(grid: Grid, hints: Hints, report: Report) -> Facts:
    """The facts in a grid. `report` is told what was passed over or assumed."""
    above, tables = railway_tables(grid, hints, report)
    facts = Facts(grid.decimal_marks)
    if hints.times:
        facts.state(facts.settings, Record("", {"times": hints.times}), ("times",))
    _read_settings(facts, above, report)
    records = list(records_of(tables, facts.settings.get("times"), report))
    _count_km_alike(records, report)
    long_period = facts.settings.get("period", 0) > 1440
    if not (count_days([record for _, record in records], long_period) and long_period):
        question_days(tables, records, report)
    for table, record in sorted(records, key=lambda pair: "train" in pair[1].cells):  # stations first
        with naming(record.place):
            facts.add(record, table)
    if facts.rounded:
        report(f"Seconds were rounded to the nearest minute: {some(list(dict.fromkeys(facts.rounded)))}.")
    return facts


def _read_settings(facts: Facts, rows: list[Row], report: Report) -> None:
    timed = [row for row in rows for cell in row.cells if is_clock(cell) and not field_of(row[0], SETTINGS)]
    if len(timed) > 2:
        raise InputError(
            f"{timed[0].place}: these times stand under no headings that are understood. Head them 'station' "
            f"and with the trains' names, or leave them out with {option('skip')}"
        )
    unread = []
    for row in rows:
        cells = row.filled if len(row.filled) > 1 else [part.strip() for part in row.filled[0].split(":", 1)]
        if len(cells) == 2 and all(cells):
            label, value = (
                cells if field_of(cells[0], SETTINGS) or not field_of(cells[1], SETTINGS) else cells[::-1]
            )
            with naming(row.place):
                if name := field_of(label, SETTINGS):
                    facts.state(facts.settings, Record(row.place, {name: value}), (name,))
                    continue
                if value[0].isdigit():
                    headings.refuse_misspelling(label, SETTINGS, facts.settings)
            if (
                is_numeric(value)
                and (name := headings.resembled(label))
                and name not in ("km", *facts.settings)
            ):
                raise not_understood(row.place, label, "could change the answer, and is no setting", name)
        if len(cells) > 2 and field_of(cells[0], headings.RAILWAY) in headings.TRAIN_FIELDS:
            raise InputError(f"{row.place}: put the row {cells[0]!r} beneath the one with the trains' names")
        if len(row.filled) > 1:
            unread.append(row.place)
    if unread:
        report(f"Neither a setting nor under any headings, and so ignored: {some(unread)}.")


def _count_km_alike(records: list[tuple[int, Record]], report: Report) -> None:
    """Each table or train may count the km from its own start. Count them all as the first does."""
    counts: dict[object, list[tuple[Record, float]]] = defaultdict(list)
    for table, record in records:
        if {"station", "km"} <= record.cells.keys():
            with suppress(InputError):  # it is refused later, with its place
                counts[table, record.cells.get("train")].append((record, _km(record.cells["km"])))
    known: dict[str, float] = {}
    recounted = []
    groups = list(counts.values())
    for group in groups[:1] + sorted(groups[1:], key=len, reverse=True):
        own = {record.cells["station"]: km for record, km in group}
        shared = [(km, known[station]) for station, km in own.items() if station in known]
        if any(km != ours for km, ours in shared) and 0 in own.values() and len(own) > 1:
            middle = (min(known.values()) + max(known.values())) / 2
            away = 1 if (shared[0][1] > middle) == (shared[0][0] == 0) else -1  # if nothing else tells
            for sign in (away, -away):
                starts = [ours - sign * km for km, ours in shared]
                if max(starts) - min(starts) <= min(1, max(own.values()) / 10):  # each is rounded apart
                    own = {at: known.get(at, round(starts[0] + sign * km, 6)) for at, km in own.items()}
                    for record, _ in group:
                        record.cells["km"] = str(own[record.cells["station"]])
                    recounted.append(group[0][0].place)
                    break
        known = own | known
    if recounted:
        report(f"The km were taken to count from the other end, or from a start, in {some(recounted)}.")


def _km(cell: str) -> float:
    return read_number(re.sub(r"(?i)(?<=\d) ?kms?$", "", cell))


def _track_count(cell: str) -> float:
    count = read_number(cell)
    if count < 1 or not isinstance(count, int):
        raise InputError(f"{cell!r} is not a whole number of at least 1; leave the cell empty for no limit")
    return count
