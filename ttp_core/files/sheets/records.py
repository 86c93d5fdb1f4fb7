"""Each table becomes records, as a row for each call would give them."""

from collections.abc import Iterator
from itertools import groupby, pairwise

from ttp_core.errors import InputError
from ttp_core.files.disk import Report
from ttp_core.files.options import option
from ttp_core.files.sheets import headings
from ttp_core.files.sheets.cells import time_if_any, two_times
from ttp_core.files.sheets.grid import Row
from ttp_core.files.sheets.headings import TIMES, event_of, field_of, split_event
from ttp_core.files.sheets.marks import Labelled, train_of_two_columns, without_marks
from ttp_core.files.sheets.tables import Record, Table
from ttp_core.files.sheets.unknowns import settled
from ttp_core.files.stops import folded, some

_DITTO = ('"', "〃", "″", "„", "-", "–", "-||-", '-"-')
_Line = tuple[str, str | None, Row]  # a station, the event if it is marked, and the row of times


def records_of(tables: list[Table], style: str | None, report: Report) -> Iterator[tuple[int, Record]]:
    """Each record, with its table's number. `style` says how times are written that could be numbers."""
    has_calls = any({"train", "station"} <= table.columns.keys() for table in tables)
    unnamed: list[str] = []
    for number, whole in enumerate(tables):
        table, trains = settled(whole, style, has_calls, report)
        train = None
        if not has_calls and "train" not in table.columns and table.columns.keys() & set(TIMES):
            unnamed.append(train := f"Train {len(unnamed) + 1}")
        for record in _printed(table, trains, report) if trains else _calls(table, train, report):
            yield number, record
    if unnamed:
        report(f"No column is headed 'train', so each table is one: {some([*map(repr, unnamed)])}.")


def _calls(table: Table, train: str | None, report: Report) -> Iterator[Record]:
    """A table with a row for each call, each station or each train."""
    records = []
    for record in table.records(report):
        train = record.cells.get("train", train)  # a train's name is often written only once
        cells = record.cells | {"train": train} if train else record.cells
        if {"origin", "destination"} <= cells.keys():  # a whole run in one row
            records.append(Record(record.place, cells | {"station": cells["origin"], "arrival": "-"}))
            cells = cells | {"station": cells["destination"], "departure": "-"}
        records.append(Record(record.place, cells))
    for _, calls in groupby(records, key=lambda record: record.cells.get("train")):
        yield from _with_rows_joined(list(calls), report)


def _with_rows_joined(calls: list[Record], report: Report) -> list[Record]:
    """One train's rows. If each has a single time, two of them may be one station's arrival and departure."""
    events = [[name for name in TIMES if name in call.cells] for call in calls]
    if len(calls) < 3 or any(len(given) != 1 for given in events):
        return calls
    if any(not {"train", "station"} <= call.cells.keys() for call in calls):
        return calls
    rows = []
    for call, (event,) in zip(calls, events, strict=True):
        time = time_if_any(call.cells[event])
        rows.append(Labelled(call.place, call.cells["station"], call.cells.get("km", ""), [time]))
    joined = []
    names = without_marks(rows, report)
    for name, group in groupby(zip(names, calls, strict=True), key=lambda pair: pair[0]):
        same = [call for _, call in group]
        for call, event in zip(same, _unmarked(len(same)), strict=True):
            cells = {event if key == "time" else key: cell for key, cell in call.cells.items()}
            joined.append(Record(call.place, cells | {"station": name}))
    return joined


def _unmarked(rows: int) -> list[str]:
    return ["upper", "lower"] if rows == 2 else ["time"] * rows


def _printed(table: Table, columns: list[int], report: Report) -> Iterator[Record]:
    """A record for each of the table's stations, each train's row of facts, and each time."""
    side, markers = table.columns["station"], sorted(table.unread.keys() - columns)
    trains = _trains(table, columns, marks_in_headings=not markers)
    lines: list[_Line] = []
    for row in table.rows:
        if (name := field_of(row[side], headings.RAILWAY)) in headings.TRAIN_ROWS:
            for column, (train, _) in trains.items():
                if row[column]:
                    yield Record(row.place, {"train": train, str(name): row[column]})
        else:
            lines.append(_line(row, row[side], event_of(row[markers[0]]) if markers else None, lines))
    if not any(event for _, event in trains.values()) and not all(event for _, event, _ in lines):
        lines = _with_marks_removed(lines, table.columns, list(trains), report)
    marker = {column: _marker(column, markers, side) for column in columns if markers[1:]}
    near = [column for column in columns if markers and (column < side) == (markers[0] < side)]
    beyond = set(columns) - set(near) if near and not marker else ()  # the marks are not meant for these
    for station, group in groupby(lines, key=lambda line: line[0]):
        rows = list(group)
        for (_, event, row), usual in zip(rows, _unmarked(len(rows)), strict=True):
            facts = {
                name: row[c]
                for name, c in table.columns.items()
                if name in headings.STATION_FIELDS and row[c]
            }
            yield Record(row.place, {"station": station} | facts)
            for column, (train, headed) in trains.items():
                if cell := row[column]:
                    marked = headed or (event_of(row[marker[column]]) if marker else event)
                    marked = None if column in beyond else marked
                    times = dict(zip(TIMES, two_times(cell), strict=False)) or {marked or usual: cell}
                    call = {"train": train, "station": station}
                    yield Record(f"{row.place}, train {train!r}", call | times)


def _marker(column: int, markers: list[int], side: int) -> int:
    """Each direction may have its own 'arr' and 'dep'. A train goes by those on its way to the stations."""
    between = [c for c in markers if min(column, side) < c < max(column, side)]
    return min(between or markers, key=lambda c: ((c < side) != (column < side), abs(c - column)))


def _with_marks_removed(
    lines: list[_Line], columns: dict[str, int], trains: list[int], report: Report
) -> list[_Line]:
    """Join the rows that are marked as arrival and departure in some way that `_line` does not know."""
    rows = []
    for station, event, row in lines:
        label, km = row[columns["station"]], row[columns["km"]] if "km" in columns else ""
        as_written = label if split_event(label)[1] else station
        rows.append(Labelled(row.place, as_written, km, [time_if_any(row[c]) for c in trains], event))
    return [
        (station if name == row.label else name, event, times)
        for name, row, (station, event, times) in zip(without_marks(rows, report), rows, lines, strict=True)
    ]


def _trains(table: Table, numbers: list[int], marks_in_headings: bool) -> dict[int, tuple[str, str | None]]:
    """Each column's train, and its event if the train has two columns: 'IC 1 arr' and 'IC 1 dep'."""
    columns: dict[tuple[str, str | None], int] = {}
    headings = {column: table.header[column].strip() for column in numbers}
    for left, right in pairwise(headings) if marks_in_headings else ():
        if train := train_of_two_columns(headings[left], headings[right]):
            headings[left], headings[right] = f"{train} arr", f"{train} dep"
    for column, heading in headings.items():
        if not heading or columns.setdefault(split_event(heading), column) != column:
            fault = (
                f"two columns are headed {heading!r}" if heading else f"column {column + 1} has no heading"
            )
            raise InputError(
                f"{table.header.place}: {fault}. Give each train a name of its own; or to have them "
                f"numbered, say 'printed' with {option('layout')}"
            )
    # 'Local a' and 'Local b' are two trains, so a mark counts only if the other one is there too.
    return {
        column: (train, event)
        if {(train, "arrival"), (train, "departure")} <= columns.keys()
        else (table.header[column], None)
        for (train, event), column in columns.items()
    }


def _line(row: Row, label: str, event: str | None, above: list[_Line]) -> _Line:
    """A row with no station, or with just 'dep' in its place, belongs to the station above."""
    if not event and above and above[-1][1] == "arrival" and event_of(label) == "departure" and label != "D":
        label, event = "", "departure"
    if label in _DITTO and above and event != "arrival":
        label = ""
    if not label and not above:
        raise InputError(f"{row.place}: the station is missing")
    station, beside = split_event(label)
    event = beside or event
    may_go_on = above and above[-1][1] != "departure" and event != "arrival"
    if not station or (may_go_on and folded(station) == folded(above[-1][0]) != ""):
        station = above[-1][0]
    return station, event, row
