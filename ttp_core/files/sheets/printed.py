"""The layout of a printed timetable: stations down the side, and a column for each train.

It is turned into the records that a row for each call would give.
"""

import re
from collections.abc import Iterator
from itertools import groupby

from ttp_core.errors import InputError
from ttp_core.files.disk import Report
from ttp_core.files.sheets.blocks import Block, Record
from ttp_core.files.sheets.cells import is_time
from ttp_core.files.sheets.grid import Row
from ttp_core.files.sheets.headings import RAILWAY, WITH_EVENT, field_of

TRAIN_FIELDS = ("kind", "profit", "shift_penalty", "stretch_penalty", "max_shift", "max_delay")
STATION_FIELDS = ("km", "headway", "arrival_headway", "departure_headway")

_EVENTS = {"a": "arrival", "d": "departure", **RAILWAY}


def train_columns(block: Block) -> list[int]:
    """The columns under no heading of ours that hold something like times."""
    numeric = {
        column
        for row in block.rows
        for column, cell in enumerate(row.cells)
        if cell.lstrip("-")[:1].isdigit()
    }
    return sorted(numeric - set(block.columns().values()))


def printed_records(block: Block, report: Report) -> Iterator[Record]:
    columns, trains = block.columns(), train_columns(block)
    _check_names(block, trains)
    others = set(range(len(block.header.cells))) - set(columns.values()) - set(trains)
    marker = next((column for column in sorted(others) if _marks_events(block, column)), None)
    block.pass_over(others - {marker}, report)

    lines: list[tuple[str, str | None, Row]] = []
    for row in block.rows:
        label = row[columns["station"]]
        if (name := field_of(label, RAILWAY)) in TRAIN_FIELDS:
            for column in trains:
                if row[column]:
                    yield Record(row.place, {"train": block.header[column], str(name): row[column]})
            continue
        event = None if marker is None else _event(row[marker])
        if not label.startswith("'") and (suffixed := WITH_EVENT.fullmatch(label)):
            label, event = suffixed[1], _event(suffixed[2])
        if not label and not lines:
            raise InputError(f"{row.place}: the station is missing")
        lines.append((label or lines[-1][0], event, row))

    for station, group in groupby(lines, key=lambda line: line[0]):
        rows = list(group)
        unmarked = ["arrival", "departure"] if len(rows) == 2 else ["time"] * len(rows)
        for (_, event, row), usual in zip(rows, unmarked, strict=True):
            facts = {
                name: row[columns[name]] for name in STATION_FIELDS if name in columns and row[columns[name]]
            }
            yield Record(row.place, {"station": station} | facts)
            for column in trains:
                if row[column]:
                    call = {"train": block.header[column], "station": station} | _times(
                        row[column], event or usual
                    )
                    yield Record(f"{row.place}, train {block.header[column]!r}", call)


def _check_names(block: Block, trains: list[int]) -> None:
    seen = set()
    for column in trains:
        if not (name := block.header[column]):
            raise InputError(
                f"{block.header.place}: column {column + 1} has times, but no train's name above them"
            )
        if name in seen:
            raise InputError(
                f"{block.header.place}: two columns are headed {name!r}; give each train its own name"
            )
        seen.add(name)


def _event(cell: str) -> str | None:
    event = field_of(cell, _EVENTS)
    return event if event in ("arrival", "departure") else None


def _marks_events(block: Block, column: int) -> bool:
    cells = [row[column] for row in block.rows if row[column]]
    return bool(cells) and all(map(_event, cells))


def _times(cell: str, event: str) -> dict[str, str]:
    """One cell may hold both times, as 7:20/7:21."""
    both = re.split(r"[/\n–-]", cell)
    if len(both) == 2 and all(map(is_time, both)):
        return {"arrival": both[0], "departure": both[1]}
    return {event: cell}
