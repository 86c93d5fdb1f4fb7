"""The columns and rows that no heading of ours explains. Each is understood by what it holds, or passed
over with a note if it cannot matter, or refused.
"""

import re
from collections.abc import Collection, Sequence
from dataclasses import replace
from itertools import pairwise

from ttp_core.files.disk import Report, naming
from ttp_core.files.sheets import headings
from ttp_core.files.sheets.cells import is_blank, is_clock, is_half, is_numeric, time_if_any, two_times
from ttp_core.files.sheets.headings import RAILWAY, REMARKS, TIMES, TRAIN_ROWS, event_of, field_of, resembled
from ttp_core.files.sheets.tables import Table, not_understood
from ttp_core.files.stops import some

_TRAIN_WORDS = {word: name for word, name in RAILWAY.items() if name in headings.TRAIN_FIELDS}
_DAY = headings.vocabulary(day="day no,day number,journey day")
_ENDS = headings.vocabulary(origin="from,source", destination="to")
_REPEATS = re.compile(r"(?i)\b(every (\S+ )?(min|hour|\d)|hourly|same minutes|frequency|alle \d)")
_ELAPSED = re.compile(r"(?i)\D*\b(elapsed|duration|dwell|mins?|minutes|time from|cumulative)\b\D*")
_PLATFORM = re.compile(r"(?i)\d+ ?[a-z]|\d+ ?[-–/&+] ?\d+|[a-w]")
_GRADES = ("yes", "no", "y", "n", "high", "low")


def settled(table: Table, style: str | None, has_calls: bool, report: Report) -> tuple[Table, list[int]]:
    """The table with nothing left in doubt; and if it is a printed one, the columns that are trains."""
    for column, cells in table.unread.items():
        is_distance = resembled(table.header[column]) == "km" and all(
            re.fullmatch(r"[\d.,]+", c) for c in cells
        )
        if is_distance and "km" not in table.columns and "station" in table.columns:
            report(f"The column {table.header[column]!r} was read as the distance along the line.")
            table = table.headed(column, "km")
    trains = []
    if table.columns.keys() & {"station", "train", *TIMES} == {"station"}:
        clocks = [table.header[c] for c, cells in table.unread.items() if any(map(is_clock, cells))]
        if not has_calls or re.search(r"\d", "".join(clocks)):  # or else it only lists the stations
            trains = _train_columns(table, style)
    if trains:
        table = _without_remarks(_with_halves_applied(table, trains), trains, style, report)
    else:
        table = _with_further_fields(table, report)
    read = {*trains, *(c for c, cells in table.unread.items() if trains and all(map(event_of, cells)))}
    others = [column for column in table.unread if column not in read]
    for column in (
        *others,
        *(c for c, cell in enumerate(table.header.cells) if is_half(cell) and c not in read),
    ):
        _refuse_what_matters(
            table.header.place, table.heading(column), table.unread.get(column, ()), table.columns
        )
        if not trains and table.header[column] and _adds_times(table, column):
            raise table.doubt(column, "holds times, and is not understood", "departure")
    if trains:
        table.pass_over(others, report)
    return table.without(others) if trains and others else table, trains


def _refuse_what_matters(place: str, part: str, cells: Sequence[str], present: Collection[str]) -> None:
    """A column or a row is about to be passed over. It must hold nothing that could change the answer."""
    field = resembled(part) if any(is_numeric(cell) or cell.lower() in _GRADES for cell in cells) else None
    if cells and all(cell.lower() in ("single", "double") for cell in cells):
        field = "track_to_next"
    if field not in (None, "km") and not any(name.endswith(str(field)) for name in present):
        raise not_understood(place, part, "could change the answer, and is not understood", str(field))
    if all(map(is_half, cells or [part])) and "p" in "".join(cells or [part]).lower():
        raise not_understood(place, part, "says PM, but not of which times; write them like 5:00 PM")
    if _REPEATS.search(" ".join((part, *cells))) and not field_of(part, REMARKS):
        raise not_understood(place, part, "seems to stand for further trains; write each one out")


def _adds_times(table: Table, column: int) -> bool:
    """Has the column a time where the row has none, or what may be the other one of a call's two?"""
    ours = [table.columns[name] for name in TIMES if name in table.columns]
    for row in () if field_of(table.header[column], REMARKS) else table.rows:
        if is_clock(row[column]):
            gaps = [
                (time_if_any(row[c]) or 0) - (time_if_any(row[column]) or 0)
                for c in ours
                if not is_blank(row[c])
            ]
            if not gaps or (len(ours) < 2 and 0 < abs(gaps[0]) < 60):
                return True
    return False


def _with_further_fields(table: Table, report: Report) -> Table:
    """In a row for each call, some headings mean something only by what stands under or beside them."""
    times = [table.columns[name] for name in TIMES if name in table.columns]
    if any(
        field_of(table.header[c], _DAY) and set(cells) <= set("0123456789")
        for c, cells in table.unread.items()
    ):
        table = replace(table, words={**table.words, **_DAY})
    if times and "station" not in table.columns:
        table = replace(table, words={**table.words, **_ENDS})
    if {"tracks", "train", "station"} <= table.columns.keys():
        station, tracks = table.columns["station"], table.columns["tracks"]
        stated = {(row[station], row[tracks]) for row in table.rows if row[tracks]}
        if len(dict(stated)) < len(stated) or any(_PLATFORM.fullmatch(cell) for _, cell in stated):
            report("The column 'tracks' was taken for the platforms that the trains use, and ignored.")
            table = table.without([tracks])
    halves = [column for column, cells in table.unread.items() if all(map(is_half, cells))]
    if marks := {c: c + 1 if c + 1 in halves else halves[0] for c in times if len(halves) in (1, len(times))}:
        rows = [
            row.changed({c: _in_half(row[c], row[mark]) for c, mark in marks.items()}) for row in table.rows
        ]
        table = replace(table, rows=rows).without(marks.values())
    return table


def _train_columns(table: Table, style: str | None) -> list[int]:
    """The columns of a printed table that are trains. Plain numbers under a word have to look like one."""
    rows = [row for row in table.rows if not _holds(row[table.columns["station"]])]
    numbers = {c: [row[c] for row in rows if is_numeric(row[c])] for c in table.unread}
    numbers = {c: cells for c, cells in numbers.items() if cells and not field_of(table.header[c], REMARKS)}
    spans = {column: span for column, cells in numbers.items() if (span := _span(cells, style)) is not None}
    has_clock, longest = any(is_clock(cells[0]) for cells in numbers.values()), sorted(spans.values())[-2:]
    trains = []
    for column, cells in numbers.items():
        heading, span = table.header[column], spans.get(column, 0)
        from_zero = not (cells[0].strip("0.,:") and cells[-1].strip("0.,:"))
        keeps_pace = 0 < span <= 3 * longest[0] + 30 and not (from_zero and has_clock) if spans else False
        if _ELAPSED.fullmatch(heading) and from_zero and any(map(is_clock, cells)):
            raise table.doubt(column, "is a column of durations, by its name", "name")
        if not spans or re.search(r"\d|^'", heading) or any(map(is_clock, cells)):
            trains.append(column)
        elif resembled(heading):
            continue
        elif keeps_pace:
            trains.append(column)
        elif from_zero or not all(map(str.isdigit, cells)):
            raise table.doubt(column, f"is a column from {cells[0]} to {cells[-1]}, unlike a train", "km")
    return trains


def _span(cells: list[str], style: str | None) -> float | None:
    """How long such a train would take, if they can be times. 705 can: it is asked about later."""
    ways = [
        "hhmm" if cell.isdigit() and len(cell) > 2 else None if cell.isdigit() else "h.mm" for cell in cells
    ]
    times = [time_if_any(cell, style or way) for cell, way in zip(cells, ways, strict=True)]
    return None if None in times else sum(_apart(a or 0, b or 0) for a, b in pairwise(times))


def _apart(first: float, second: float) -> float:
    return abs((second - first + 720) % 1440 - 720)


def _holds(label: str) -> str | None:
    """What a row of a printed table holds, if its label says that it is no station."""
    name = field_of(label, RAILWAY)
    return name if name in TRAIN_ROWS else field_of(label, REMARKS)


def _without_remarks(table: Table, trains: list[int], style: str | None, report: Report) -> Table:
    """A row of a printed table is a station unless it has words or mere numbers under the trains."""
    side, kept, ignored = table.columns["station"], [], []
    present = [name for row in table.rows if (name := _holds(row[side]))]
    has_clock = any(is_clock(cell) for row in table.rows for cell in row.cells)
    for row in table.rows:
        label, cells = row[side] or row.number, [row[c] for c in trains if not is_blank(row[c])]
        is_remark = _holds(label) == "remark"
        if not _holds(label) and not any(is_clock(cell) or event_of(cell) for cell in row.cells):
            _refuse_what_matters(row.place, label, cells, present)
            is_remark = bool(cells) and (
                field_of(label, RAILWAY) == "train" or not any(map(is_numeric, cells))
            )
            if cells and not is_remark and not any(time_if_any(cell) for cell in cells):
                with naming(row.place):
                    headings.refuse_misspelling(label, _TRAIN_WORDS)
                if has_clock and not style and not re.match(r"\d{4}-", cells[0]):
                    raise not_understood(row.place, label, "has no time like 7:05", "profit")
        ignored += [repr(label)] * is_remark
        kept += [row] * (not is_remark)
    if ignored:
        report(f"These rows were ignored: {some(ignored)}.")
    return replace(table, rows=kept)


def _with_halves_applied(table: Table, trains: list[int]) -> Table:
    """A row of AM and PM marks each train's next time. A mark holds to the right. A train may pass noon."""
    rows, halves, before = [], dict[int, str](), dict[int, float]()
    for row in table.rows:
        if (marks := {c: row[c] for c in trains if row[c]}) and all(map(is_half, marks.values())):
            half = ""
            halves = halves | marks if halves else {c: (half := row[c] or half) for c in trains}
            before = {column: time for column, time in before.items() if column not in marks}
            continue
        cells = {}
        for column in (
            c
            for c in halves
            if halves[c] and is_numeric(row[c]) and not _holds(row[table.columns["station"]])
        ):
            ways = [
                _in_half(row[column], half)
                for half in (("AM", "PM") if column in before else [halves[column]])
            ]
            cells[column] = min(ways, key=lambda way: _apart(before.get(column, 0), time_if_any(way) or 0))
            if (time := time_if_any(cells[column])) is not None:
                before[column] = time
        rows.append(row.changed(cells) if cells else row)
    return replace(table, rows=rows)


def _in_half(cell: str, half: str) -> str:
    """The time with AM or PM after it, unless it needs none."""
    marked = "/".join(f"{time} {half}" for time in two_times(cell) or [cell])
    marked = re.sub(r"^(\d\d?) ?(\d\d) ", r"\1:\2 ", marked)  # 705 PM
    return marked if half and len(cell) > 2 and time_if_any(marked) is not None else cell
