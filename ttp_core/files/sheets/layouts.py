"""A railway's tables, each with one row of headings. One with a row for each train is turned on its side."""

import math
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import pairwise
from statistics import median

from ttp_core.errors import InputError
from ttp_core.files.disk import Report
from ttp_core.files.options import option
from ttp_core.files.sheets import headings
from ttp_core.files.sheets.cells import is_blank, is_half, is_numeric, is_time, time_if_any
from ttp_core.files.sheets.grid import Grid, Row
from ttp_core.files.sheets.headings import RAILWAY, REMARKS, event_of, field_of
from ttp_core.files.sheets.marks import are_marks
from ttp_core.files.sheets.tables import Hints, Table, find_tables, with_hints
from ttp_core.files.stops import folded, some

LAYOUTS = {
    "calls": "a row for each call",
    "printed": "a column for each train",
    "trains": "a row for each train",
}


def railway_tables(grid: Grid, hints: Hints, report: Report) -> tuple[list[Row], list[Table]]:
    """The rows that are in no table, and the tables."""
    if hints.layout not in (None, *LAYOUTS):
        raise InputError(f"the layout is 'calls', 'printed' or 'trains', not {hints.layout!r}")
    grid = with_hints(grid, RAILWAY, hints)
    grid = replace(grid, pages=list(map(_with_headings_joined, grid.pages)))
    headers = _headers(grid)
    above, found = find_tables(grid, RAILWAY, lambda row: id(row) in headers, hints, report)
    tables = [part for table in found for part in _side_by_side(table)]
    stations = {name for table in tables for name in _stations(table)}
    for number, table in enumerate(tables):
        tables[number] = _upright(table, stations, hints.layout, report)
        stations |= _stations(tables[number])
    if not any(
        "station" in table.columns or {"train", "departure"} <= table.columns.keys() for table in tables
    ):
        raise InputError(
            "no row of headings was found. Head the columns 'train', 'station', 'arrival' and 'departure'; "
            "or head one 'station' and the others with the trains' names, or one 'train' and the others with "
            f"the stations. Or say which is which with {option('columns')}, such as 'column 1=station'"
        )
    return above, tables


def _with_headings_joined(page: list[Row]) -> list[Row]:
    """Two rows of headings become one. A row of AM and PM goes beneath the trains' names."""
    rows = page[:1]
    for row in page[1:]:
        last = rows.pop()
        halves = 2 * sum(map(is_half, last.cells[1:])) >= len(last.filled) and not _has_heading(last)
        if halves and not _has_time(row):
            rows += [replace(row, after_blank=last.after_blank), replace(last, after_blank=False)]
        else:
            rows += [joined] if (joined := _joined(last, row)) else [last, row]
    return rows


def _joined(upper: Row, lower: Row) -> Row | None:
    """A name may stand over two columns, with 'arr' and 'dep' in the row beneath."""
    if lower.after_blank or any(cell[:1].isdigit() for cell in lower.cells) or _has_time(upper):
        return None
    corner = lower[0] == "" and field_of(upper[0], RAILWAY) in (None, "train") and not upper[0][:1].isdigit()
    fields = {field_of(cell, RAILWAY) for cell in (*upper.cells, *lower.cells)}
    if not ("station" in fields or corner) or "train" in {field_of(cell, RAILWAY) for cell in lower.cells}:
        return None
    cells, paired = list[str](), False
    for column in range(max(len(upper.cells), len(lower.cells))):
        name, mark = upper[column], lower[column]
        if len(cells) > column:  # the second of a train's two
            continue
        if name and upper[column + 1] in ("", name) and (events := _events(upper, lower, column)):
            cells += [f"{name} {event}" for event in events]
            paired = True
        else:
            ours = not event_of(mark) and (field_of(mark, RAILWAY) or field_of(mark, REMARKS))
            cells.append(mark if ours else name or mark)
    joined = replace(upper, cells=tuple(cells))
    return joined if paired and not _is_for_calls(joined) else None


def _is_for_calls(header: Row) -> bool:
    return {"train", "station"} <= {field_of(cell, RAILWAY) for cell in header.cells}


def _events(upper: Row, lower: Row, column: int) -> tuple[str, str] | None:
    """What this column and the next hold, if they are one train's two."""
    left, right = lower[column], lower[column + 1]
    if field_of(upper[column], RAILWAY) or not (left and right) or left == right:
        return None
    if are_marks(right, left) and not are_marks(left, right):
        return "dep", "arr"
    ours = any(field_of(mark, words) for mark in (left, right) for words in (RAILWAY, REMARKS))
    known = are_marks(left, right) or (event_of(left), event_of(right)) == ("arrival", "departure")
    words = all(any(map(str.isalpha, mark)) for mark in (left, right))
    under_headings = not lower[0] and field_of(upper[0], RAILWAY)
    unknown = words and not ours and (under_headings or [*pairwise(lower.cells)].count((left, right)) > 1)
    return ("arr", "dep") if known or unknown else None


def _headers(grid: Grid) -> set[int]:
    """The `id` of each row of headings. One without our words is known by the times beneath it."""
    headers = {id(row) for page in grid.pages for row in page if _has_heading(row)}
    names = set[str]()  # in the tables so far
    for page in grid.pages:
        is_timed = _has_time if any(map(_has_time, page)) else _has_numbers
        header, gap = None, list[Row]()  # the rows since the last with times
        for row in page:
            if id(row) in headers:
                header, gap = row, [row]
            elif not is_timed(row):
                gap.append(row)
            else:
                is_open = gap and gap[0] is not header and not (header and _is_for_calls(header))
                if is_open and (found := _naming(row, gap)):
                    apart = not header or any(other.after_blank for other in gap)
                    corner = found[0] in ("", header and header[0]) or field_of(found[0], RAILWAY) == "train"
                    same_line = not names.isdisjoint(_names([*found.cells, *row.cells]))
                    platforms = header and all(len(cell) < 3 and cell.isdigit() for cell in found.filled)
                    if not headers or (apart + corner + same_line > 1 and (apart or not platforms)):
                        headers.add(id(header := found))
                names.update(_names([*header.cells * bool(gap), *row.cells]) if header else ())
                gap = []
    return headers


def _has_heading(row: Row) -> bool:
    fields = {field_of(cell, RAILWAY) for cell in row.filled} - {None}
    if "station" in fields:  # a remark such as "stop" has times beside it
        return not any(":" in cell and is_time(cell) for cell in row.cells)
    return "train" in fields and (len(fields) > 1 or any(map(headings.resembled, row.filled)))


def _naming(times: Row, gap: list[Row]) -> Row | None:
    """The row in the gap that has names above these times. Of several, the one most like trains'."""
    is_meant = is_time if _has_time(times) else is_numeric
    last = max(column for column, cell in enumerate(times.cells) if is_meant(cell))
    rows = [row for row in gap if not (is_blank(row[last]) or is_half(row[last]) or event_of(row[last]))]
    rows = [
        row
        for row in rows
        if field_of(row[0], {**REMARKS, **headings.SETTINGS, **RAILWAY}) in (None, "train")
    ]
    rows = [row for row in rows if not row[0] or field_of(row[0], RAILWAY)] or rows
    return max(rows, key=lambda row: (len(set(row.filled)), _share_of_trains(row.filled[1:])), default=None)


def _has_time(row: Row) -> bool:
    return any(map(is_time, row.cells))


def _has_numbers(row: Row) -> bool:
    """Times such as 705 are told from the trains' numbers by the name in front of them."""
    ours = field_of(row[0], RAILWAY) or field_of(row[0], headings.SETTINGS)
    return bool(_names(row.cells[:1])) and not ours and any(map(is_numeric, row.cells))


def _names(cells: Iterable[str]) -> list[str]:
    """The different names among these cells, in order, and without their case or a mark such as 'dep'."""
    words = (cell for cell in cells if not (is_time(cell) or is_blank(cell) or event_of(cell)))
    return list(
        dict.fromkeys(folded(headings.split_event(cell)[0]) for cell in words if any(map(str.isalpha, cell)))
    )


def _stations(table: Table) -> set[str]:
    return set(_names(row[table.columns["station"]] for row in table.rows if "station" in table.columns))


def _share_of_trains(names: Sequence[str]) -> float:
    return sum(bool(headings.TRAIN_NAME.search(name)) for name in names) / max(1, len(names))


def _side_by_side(table: Table) -> Iterator[Table]:
    """A second table starts where the first heading comes again, or with another list of stations."""
    fields = [field_of(cell, RAILWAY) for cell in table.header.cells]
    first = next((column for column, field in enumerate(fields) if field in ("train", "station")), 0)
    cells = [[row[column] for row in table.rows if row[column]] for column in range(len(fields))]
    timed = [c for c, column in enumerate(cells) if any(map(is_time, column)) and fields[c] != "km"]
    is_printed, ours = not _is_for_calls(table.header), _names(cells[first])
    start = 0  # of the second table, if an empty column shows it
    for column in range(max(first, timed[0]) + 1, len(fields)) if timed else ():
        start = start if cells[column] or table.header[column] else column + 1
        again = (
            fields[first] and fields[column] == fields[first] and (is_printed or fields.count("station") > 1)
        )
        theirs = _names(cells[column]) if is_printed and not field_of(table.header[column], REMARKS) else []
        if again and cells[column] == cells[first] and fields[first] == "station":  # on both margins
            yield from _side_by_side(table.without([column]))
            return
        reordered = [name for name in ours if name in theirs] != [name for name in theirs if name in ours]
        another = 2 * len(theirs) >= len(ours) and (reordered or (start == column and len(theirs) > 2))
        if (again or another) and (start := start or column) <= timed[-1]:
            yield table.without(range(start, len(fields)))
            yield from _side_by_side(table.without(range(start)).headed(column, fields[first] or ""))
            return
        if reordered and set(ours) == set(theirs):
            raise table.doubt(column, "has the stations in another order; give each direction a table", "")
    yield table


def _upright(table: Table, stations: set[str], said: str | None, report: Report) -> Table:
    """The table with its stations down a column headed 'station', if it has times under names."""
    columns = table.columns
    if said == "calls" or {"train", "station"} <= columns.keys() or columns.keys() & {"arrival", "departure"}:
        return table
    others = {c: cells for c, cells in table.unread.items() if not field_of(table.header[c], REMARKS)}
    numbers = [
        c
        for c, cells in others.items()
        if c and any(map(is_numeric, cells)) and not headings.resembled(table.header[c])
    ]
    if not (timed := [column for column, cells in others.items() if any(map(is_time, cells))] or numbers):
        return table
    named = {c: (len(set(others[c])), len(_names(others[c]))) for c in sorted(others.keys() - timed)}
    side = columns.get("station", columns.get("train", max(named, key=named.__getitem__, default=None)))
    layout = said or _layout(table, side, timed, stations)
    if layout == "calls":
        return table
    if not said and (layout == "trains" or "station" not in columns):
        report(f"The table at {table.header.place} was read as having {LAYOUTS[layout]}.")
    table = (
        _turned(table, side).headed(0, "station")
        if layout == "trains"
        else table.headed(side or 0, "station")
    )
    return _with_trains_numbered(table, report) if said or layout == "trains" else table


def _layout(table: Table, side: int | None, timed: list[int], stations: set[str]) -> str:
    """Are the trains the columns or the rows? Other tables tell, or the names; or else the times."""
    rows = [row for row in table.rows if any(is_numeric(row[column]) for column in timed)]
    top, down = [table.header[c] for c in timed], [row[side] for row in rows if side is not None]
    corner = next((field for field in ("station", "train") if field in table.columns), None)
    if corner == "station" or not stations.isdisjoint(_names(down)):
        numbered = all(
            re.search(r"\d{3}$", n) or headings.TRAIN_NAME.search(n.rstrip("0123456789")) for n in down
        ) and not _share_of_trains(top)
        if not (numbered and len(table.header.cells) == len(top) + 1 > 2):
            return "printed"
    elif side is None and _share_of_trains(top) >= 0.5:
        raise InputError(f"{table.header.place}: no column beneath it names the stations")
    elif side is None or not stations.isdisjoint(_names(top)):
        return "trains"
    elif stations and corner == "train":  # facts about the trains
        return "calls"
    else:
        times = [[time_if_any(row[column]) for column in timed] for row in rows]
        closer = _usual_step(times) < _usual_step(zip(*times, strict=True))  # as stations are, than trains
        lead = _share_of_trains(down) - _share_of_trains(top)
        if (corner == "train") + (lead >= 0.5) + closer > 1 and lead > -0.5:
            return "trains"
        if _share_of_trains(top) >= 0.5 or not (corner or lead >= 0.5 or closer):
            return "printed"
    raise InputError(
        f"{table.header.place}: is {top[0]!r} a train or a station? Say with {option('layout')} whether the "
        "sheet has a column for each train ('printed') or a row for each train ('trains')"
    )


def _usual_step(lines: Iterable[Sequence[float | None]]) -> float:
    steps = [abs(b - a) for line in lines for a, b in pairwise(line) if a is not None and b is not None]
    return median(steps) if steps else math.inf


def _turned(table: Table, side: int | None) -> Table:
    rows = [table.header, *table.rows]
    columns = [tuple(row[c] for row in rows) for c in range(max(len(row.cells) for row in rows))]
    turned = [Row(table.header.tab, f"column {c + 1}", cells) for c, cells in enumerate(columns)]
    header = replace(table.header, cells=() if side is None else turned.pop(side).cells)
    return replace(table, header=header, rows=[row.changed({}) for row in turned if row.filled])


def _with_trains_numbered(table: Table, report: Report) -> Table:
    """Trains with no name, or with that of their route, get a number."""
    if any(event_of(cell) for row in table.rows for cell in row.cells[1:] if not row[0]):
        return table  # two with one name are its arrivals and its departures
    names = {c: table.header[c].strip() for c, cells in table.unread.items() if any(map(is_time, cells))}
    uses = Counter(names.values())
    numbered = {
        column: f"{name} ({number})" if name else f"Train {number}"
        for number, (column, name) in enumerate(names.items(), 1)
        if not name or uses[name] > 1
    }
    if numbered:
        report(f"Trains without a name of their own were numbered: {some([*map(repr, numbered.values())])}.")
    return replace(table, header=table.header.changed(numbered))
