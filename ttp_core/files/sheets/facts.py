"""Gather what a railway's sheet states, in whichever layout: settings, stations, trains and their times."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import Any

from ttp_core.errors import InputError
from ttp_core.files.disk import Report, naming
from ttp_core.files.sheets.blocks import Block, Record, find_blocks
from ttp_core.files.sheets.cells import TIME_STYLES, is_time, read_name, read_number, read_time
from ttp_core.files.sheets.grid import Grid, Row
from ttp_core.files.sheets.headings import RAILWAY, SETTINGS, event_of, field_of, refuse_misspelling
from ttp_core.files.sheets.printed import STATION_FIELDS, TRAIN_FIELDS, printed_records, train_columns
from ttp_core.files.stops import folded, some, suggestion, whole_minutes
from ttp_core.timetabling.validation import MAX_STATIONS, MAX_TRAINS

# What is printed where there is no value.
_NOTHING = re.compile(r"[-–—|↓.…:·x~ ]+|pass|passes|n/a|none", re.I)
_TIMES = ("arrival", "departure", "time")

Stated = dict[str, Any]


@dataclass
class Facts:
    decimal_marks: set[str]
    settings: Stated = field(default_factory=dict)
    stations: dict[str, Stated] = field(default_factory=dict)
    trains: dict[str, Stated] = field(default_factory=dict)
    calls: dict[str, dict[str, Stated]] = field(default_factory=dict)  # by train, then station
    listed: bool = False  # do the stations have a list of their own, which gives their order?
    rounded: list[str] = field(default_factory=list)

    def add(self, record: Record) -> None:
        cells = record.cells
        if "train" in cells:
            train = read_name(cells["train"])
            if train not in self.trains and len(self.trains) == MAX_TRAINS:
                raise InputError(f"there are more trains than the limit of {MAX_TRAINS:,}")
            self.state(self.trains.setdefault(train, {}), record, (*TRAIN_FIELDS, "status"))
            calls = self.calls.setdefault(train, {})
        elif stray := cells.keys() & {*_TIMES, *TRAIN_FIELDS}:
            raise InputError(f"the {min(stray).replace('_', ' ')} belongs to no train")
        if "station" in cells:
            station = self._station(read_name(cells["station"]), is_call="train" in cells)
            self.state(self.stations[station], record, STATION_FIELDS)
            if "train" in cells:
                self.state(calls.setdefault(station, {"place": record.place}), record, _TIMES)
        elif stray := cells.keys() & {*_TIMES, *STATION_FIELDS}:
            raise InputError(f"the {min(stray).replace('_', ' ')} belongs to no station")

    def state(self, known: Stated, record: Record, fields: tuple[str, ...]) -> None:
        """Take these fields from the record. A fact may be repeated, but not contradicted."""
        for name, cell in record.cells.items():
            if name in fields and (name in ("name", "kind") or not _NOTHING.fullmatch(cell)):
                with naming(name.replace("_", " ")):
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
        if name in _TIMES or (
            ":" in cell and is_time(cell) and name.endswith(("period", "headway", "shift", "delay"))
        ):
            time = read_time(cell, self.settings.get("times"))
            if time != whole_minutes(time):
                self.rounded.append(place)
            return whole_minutes(time)
        return read_number(cell, ".," if name == "km" else self.decimal_marks)

    def _station(self, name: str, *, is_call: bool) -> str:
        """The station that is meant: a call may spell it with another case, or without its accents."""
        if name in self.stations:
            return name
        if is_call:
            alike = [other for other in self.stations if folded(other) == folded(name) != ""]
            if len(alike) == 1:
                return alike[0]
            if self.listed:
                raise InputError(f"{name!r} is not in the list of stations.{suggestion(name, self.stations)}")
        if len(self.stations) == MAX_STATIONS:
            raise InputError(f"there are more stations than the limit of {MAX_STATIONS}")
        self.listed |= not is_call
        self.stations[name] = {}
        return name


def gather(grid: Grid, report: Report) -> Facts:
    above, blocks = find_blocks(grid, RAILWAY, _is_header, report)
    if not blocks:
        above, blocks = find_blocks(_with_corner_headed(grid, report), RAILWAY, _is_header, report)
    for block in blocks:
        if any(event_of(cell) and block.header.cells.count(cell) > 1 for cell in set(block.header.cells)):
            raise InputError(
                f"{block.header.place}: if each train has two columns, put its name in both headings, "
                "like 'IC 1 arr' and 'IC 1 dep'"
            )
    if not any("station" in block.columns() for block in blocks):
        raise InputError(
            "no row of headings was found. Head the columns 'train', 'station', 'arrival' and 'departure'; "
            "or head one column 'station' and each of the others with a train's name"
        )
    facts = Facts(grid.decimal_marks)
    _read_settings(facts, above, report)
    has_calls = any({"train", "station"} <= block.columns().keys() for block in blocks)
    records = [record for block in blocks for record in _records(block, has_calls, report)]
    for record in sorted(records, key=lambda record: "train" in record.cells):  # the list of stations first
        with naming(record.place):
            facts.add(record)
    if facts.rounded:
        report(f"Seconds were rounded to the nearest minute: {some(list(dict.fromkeys(facts.rounded)))}.")
    return facts


def _is_header(row: Row) -> bool:
    fields = {field_of(cell, RAILWAY) for cell in row.filled} - {None}
    if "station" in fields:  # a remark such as "stop" has times beside it
        return not any(":" in cell and is_time(cell) for cell in row.cells)
    return "train" in fields and len(fields) > 1


def _with_corner_headed(grid: Grid, report: Report) -> Grid:
    """Above its stations a printed timetable often has an empty cell, or 'train' and then their numbers."""
    page = list(grid.pages[0])
    for number, row in enumerate(page[:-1]):
        below, names = page[number + 1], [cell for cell in row.cells[1:] if cell]
        trains = [name for name in names if not field_of(name, RAILWAY)]
        numbered = field_of(row[0], RAILWAY) == "train" and all(re.search(r"\d", name) for name in trains)
        if (numbered or not row[0]) and below[0] and len(names) >= len(below.filled) - 1 > 0:
            page[number] = replace(row, cells=("station", *row.cells[1:]))
            report(
                f"No column is headed 'station', so the first was read as the stations, and these as the "
                f"trains: {some([repr(train) for train in trains])}."
            )
            break
    return replace(grid, pages=[page, *grid.pages[1:]])


def _read_settings(facts: Facts, rows: list[Row], report: Report) -> None:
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
                    refuse_misspelling(label, SETTINGS)
        if len(cells) > 2 and field_of(cells[0], RAILWAY) in TRAIN_FIELDS:
            raise InputError(f"{row.place}: put the row {cells[0]!r} beneath the one with the trains' names")
        if len(row.filled) > 1:
            unread.append(row.place)
    if unread:
        report(f"Neither a setting nor under any headings, and so ignored: {some(unread)}.")


def _records(block: Block, has_calls: bool, report: Report) -> Iterator[Record]:
    columns = block.columns()
    if "train" not in columns and not has_calls and not columns.keys() & set(_TIMES) and train_columns(block):
        yield from printed_records(block, report)
        return
    train = None
    for record in block.records(report):
        train = record.cells.get("train", train)  # a train's name is often written only once
        yield Record(record.place, record.cells | {"train": train}) if train else record
