"""The columns and rows that no heading of ours explains. Each is understood by what it holds, or passed
over with a note if it cannot matter, or refused.
"""

import re
from collections.abc import Collection, Sequence
from dataclasses import replace
from itertools import pairwise

from ttp_core.files.disk import Report, naming
from ttp_core.files.sheets import headings
from ttp_core.files.sheets.cells import (
    is_blank,
    is_clock,
    is_half,
    is_numeric,
    is_time,
    time_if_any,
    two_times,
)
from ttp_core.files.sheets.grid import Row
from ttp_core.files.sheets.headings import RAILWAY, REMARKS, TIMES, event_of, field_of, resembled
from ttp_core.files.sheets.tables import Table, not_understood
from ttp_core.files.stops import some

_TRAIN_WORDS = {word: name for word, name in RAILWAY.items() if name in headings.TRAIN_FIELDS}
_DAY = headings.vocabulary(day="day no,day number,journey day")
_ENDS = headings.vocabulary(origin="from,source", destination="to")
_REPEATS = re.compile(r"(?i)\b(every (\S+ )?(min|hour|\d)|hourly|same minutes|frequency|alle \d)")
_TIME_ZONES = re.compile(r"(?i:time.?zone|tz\b|utc\b|gmt\b)|(?i:zone):( [A-Z]{1,3}T)+$")
_ELAPSED = re.compile(r"(?i)\D*\b(elapsed|duration|dwell|mins?|minutes|time from|cumulative)\b\D*")
_MARKED_TIME = re.compile(r"\D{0,4}\d\d?:\d\d\D{0,3}")
_MEANT_AS_TIME = re.compile(r"(?i)\d[:.,h]\d|^\d\d[ a-z]\d\d$|^\d{4}-|\d\d ?[ap]|noon|midnight")
_PLATFORM = re.compile(r"(?i)\d+ ?[a-z]|\d+ ?[-–/&+] ?\d+|[a-w]")
_ASIDE = re.compile(
    r"(?i)\b(zones?|fares?|price|elevation|altitude|height|lat|lon|l\w+itude|id|no|nr|code|seq)\b"
)
_PM = re.compile(  # but not beside AM, nor in a time of day such as 3:15 PM
    r"(?i)(?!'|.*\b(a\.? ?m\b|morning))(.*(?<![\d:] )|.*\b\d{3,} )\b(p\.? ?m\b|afternoon|evening)"
)
_OPPOSITES = "up down, in out, inbound outbound, outward return, northbound southbound, eastbound westbound"
_GRADES = ("yes", "no", "y", "n", "high", "low")


def settled(table: Table, style: str | None, has_calls: bool, report: Report) -> tuple[Table, list[int]]:
    """The table with nothing left in doubt; and if it is a printed one, the columns that are trains."""
    for column, cells in table.unread.items():
        is_distance = resembled(table.header[column]) == "km" and re.fullmatch(r"[\d.,]+", "".join(cells))
        if is_distance and table.columns.keys() & {"km", "station"} == {"station"}:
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
    if not _is_ours(table):
        _refuse_unmarked_afternoon(table, trains)
    read = {*trains, *(c for c, cells in table.unread.items() if trains and all(map(event_of, cells)))}
    others = [column for column in table.unread if column not in read]
    for column in others:
        cells = table.unread[column]
        _refuse_what_matters(table.header.place, table.heading(column), cells, table.columns)
        has_times = any(map(_MARKED_TIME.fullmatch, cells)) if trains else _adds_times(table, column)
        if has_times and not field_of(table.header[column], REMARKS):
            raise table.doubt(column, "holds times, and is not understood", "" if trains else "departure")
    for row in table.captions:
        _refuse_what_matters(row.place, row.filled[0], (), ())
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
    if len(set(cells)) > 1 and _TIME_ZONES.match(f"{part}: {' '.join(cells)}"):
        raise not_understood(place, part, "has several time zones; write all the times by one clock")
    if _REPEATS.search(" ".join((part, *cells))) and not field_of(part, REMARKS):
        raise not_understood(place, part, "seems to stand for further trains; write each one out")


def _is_ours(table: Table) -> bool:
    """In a sheet that we wrote, a train may be called anything."""
    return any(row[0] == "stretch penalty" for row in table.rows[:5])


def _refuse_unmarked_afternoon(table: Table, trains: list[int]) -> None:
    """Where a title, a heading or a cell says PM, a bare 5:00 near it is in doubt."""
    lone = [row for row in (*table.titles, *table.rows) if len(row.cells) == 1]
    stray = [cell for c, cell in enumerate(table.header.cells) if c not in table.unread]
    stray += [cell for cells in table.unread.values() for cell in cells if is_half(cell)]
    everywhere = [cell for cell in (*(row.filled[0] for row in lone), *stray) if _PM.match(cell[:200])]
    for column in trains or [table.columns[name] for name in TIMES if name in table.columns]:
        above = [row[column] for row in (*table.titles, table.header) if _PM.match(row[column][:200])]
        if signs := [*above, *everywhere]:
            cells = [row[column] for row in table.rows if is_time(row[column])]
            if cells and all(re.fullmatch(r"([1-9]|1[01])[:.][\d:./]+", cell) for cell in cells):
                doubt = f"puts {cells[0]} in doubt: write the afternoon's times like 17:00 or 5:00 PM"
                raise not_understood(table.header.place, signs[0], doubt, "name")


def _adds_times(table: Table, column: int) -> bool:
    """Has the column a time where the row has none, or what may be the other one of a call's two?"""
    ours = [table.columns[name] for name in TIMES if name in table.columns]
    for row in (row for row in table.rows if is_clock(row[column])):
        time, *known = (time_if_any(row[c]) or 0 for c in (column, *ours) if not is_blank(row[c]))
        if not known or (len(ours) < 2 and 0 < abs(known[0] - time) < 60):
            return True
    return False


def _with_further_fields(table: Table, report: Report) -> Table:
    """In a row for each call, some headings mean something only by what stands under or beside them."""
    times = [table.columns[name] for name in TIMES if name in table.columns]
    digits = [table.header[c] for c, cells in table.unread.items() if set(cells) <= set("0123456789")]
    if any(field_of(heading, _DAY) for heading in digits):
        table = replace(table, words={**table.words, **_DAY})
    elif times and len([c for c in table.unread if field_of(table.header[c], headings.DAYS) == "date"]) == 1:
        table = replace(
            table, words={**table.words, **{w: to for w, to in headings.DAYS.items() if to == "date"}}
        )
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
    wordy = [column for column in numbers if not re.search(r"\d|^'", table.header[column])]
    trains = []
    for column, cells in numbers.items():
        heading, is_plain = table.header[column], not any(map(is_clock, cells))
        from_zero = not (cells[0].strip("0.,:") and cells[-1].strip("0.,:"))
        is_odd, is_named = wordy == [column] != list(numbers), headings.TRAIN_NAME.search(heading)
        if column not in wordy or not spans or (is_named and column in spans):
            is_train = True
        elif not is_plain:
            is_train = _is_ours(table) or not (from_zero and (is_odd or _ELAPSED.fullmatch(heading)))
        elif resembled(heading) or _ASIDE.search(heading):
            continue
        else:
            keeps_pace = 0 < spans.get(column, 0) <= 3 * longest[0] + 30
            is_whole = all(map(str.isdigit, cells))
            if is_whole and not (keeps_pace or from_zero):
                continue
            is_train = keeps_pace and not (has_clock and not style and (from_zero or is_odd or is_whole))
        if not is_train:
            doubt = f"runs from {cells[0]} to {cells[-1]}, unlike a train"
            raise table.doubt(column, doubt, "km" if is_plain else "name")
        trains.append(column)
    return trains


def _span(cells: list[str], style: str | None) -> float | None:
    """How long such a train would take, if they can be times. 705 can: it is asked about later."""
    if style is None and all(map(str.isdigit, cells)) and min(map(len, cells)) < 3:
        return None
    times = [time_if_any(cell, style or ("hhmm" if cell.isdigit() else "h.mm")) for cell in cells]
    return None if None in times else sum(_apart(a or 0, b or 0) for a, b in pairwise(times))


def _apart(first: float, second: float) -> float:
    return abs((second - first + 720) % 1440 - 720)


def _holds(label: str) -> str | None:
    """What a row of a printed table holds, if its label says that it is no station."""
    name = field_of(label, RAILWAY)
    return name if name in headings.TRAIN_ROWS else field_of(label, REMARKS)


def _without_remarks(table: Table, trains: list[int], style: str | None, report: Report) -> Table:
    """A row of a printed table is a station unless it has words or mere numbers under the trains."""
    side, kept, ignored = table.columns["station"], list[Row](), []
    present = [name for row in table.rows if (name := _holds(row[side]))]
    has_clock = any(is_clock(cell) for row in table.rows for cell in row.cells)
    for row in table.rows:
        label, cells = row[side] or row.number, [row[c] for c in trains if not is_blank(row[c])]
        is_remark = _holds(label) == "remark"
        has_km = "km" in table.columns and is_numeric(row[table.columns["km"]])  # so it is a station
        is_timed = cells and not has_clock and all(time_if_any(cell, style) for cell in cells)
        is_timed = is_timed or (has_km and cells and all(map(str.isdigit, cells)))
        if not (_holds(label) or is_timed or any(is_clock(cell) or event_of(cell) for cell in row.cells)):
            _refuse_what_matters(row.place, label, cells, present)
            _refuse_unused_directions(table, row, trains)
            is_remark = bool(cells) and not any(map(_MEANT_AS_TIME.search, cells))
            is_remark |= bool(cells and field_of(label, headings.DAYS)) and not any(map(is_time, cells))
            if is_remark and all(map(str.isdigit, cells)) and field_of(label, RAILWAY) != "train":
                with naming(row.place):
                    headings.refuse_misspelling(label, _TRAIN_WORDS)
                if has_clock and not style and any(not _holds(other[side]) for other in kept):
                    raise not_understood(row.place, label, "has numbers, but no time like 7:05", "profit")
                is_remark = has_clock and not style
        ignored += [repr(label)] * is_remark
        kept += [row] * (not is_remark)
    if ignored:
        report(f"These rows were ignored: {some(ignored)}.")
    return replace(table, rows=kept)


def _refuse_unused_directions(table: Table, row: Row, trains: list[int]) -> None:
    """The times tell which way a train runs. A row that says 'up' and 'down' must not tell otherwise."""
    if any(set(pair.split()) <= {row[column].lower() for column in trains} for pair in _OPPOSITES.split(",")):
        times = [[time for other in table.rows if (time := time_if_any(other[c]))] for c in trains]
        if len({(run[-1] - run[0]) % 1440 < 720 for run in times if run}) == 1:
            doubt = "has trains both ways, but all the times run one way; put each time beside its station"
            raise not_understood(row.place, row.filled[0], doubt)


def _with_halves_applied(table: Table, trains: list[int]) -> Table:
    """A row of AM and PM marks each train's next time. A mark holds to the right. A train may pass noon."""
    rows, halves, before = [], dict[int, str](), dict[int, float]()
    for row in table.rows:
        if (marks := {c: row[c] for c in trains if row[c]}) and all(map(is_half, marks.values())):
            half = ""
            halves = halves | marks if halves else {c: (half := row[c] or half) for c in trains}
            before = {column: time for column, time in before.items() if column not in marks}
            continue
        cells, is_station = {}, not _holds(row[table.columns["station"]])
        for column in (c for c in halves if halves[c] and is_numeric(row[c]) and is_station):
            possible = ("AM", "PM") if column in before else [halves[column]]
            ways = [_in_half(row[column], half) for half in possible]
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
