"""Dates and days of the week. Trains of different days must not compete for one day's track unseen."""

import re
from collections import defaultdict
from contextlib import suppress
from datetime import datetime

from ttp_core.errors import InputError
from ttp_core.files.disk import Report
from ttp_core.files.options import option
from ttp_core.files.sheets.cells import date_in, is_time, time_if_any
from ttp_core.files.sheets.headings import DAYS, TIMES, field_of
from ttp_core.files.sheets.tables import Record, Table
from ttp_core.files.stops import folded, some

_WEEKDAYS = re.compile(
    r"(sheet )?(((mon?|tu(es?)?|we(d|dnes)?|th(u|urs?)?|fri?|sa(t|tur)?|sun?|week|holi)(days?|ends?)?"
    r"|daily|s[xo])( to| and| only| service)?( |$))+"
)


def count_days(records: list[Record], long_period: bool) -> bool:
    """Count any dates from each train's first; or from the sheet's, if the period is more than a day."""
    dated = [(r, name, date) for r in records for name in TIMES if (date := date_in(r.cells.get(name, "")))]
    zones = {zone for r, name, _ in dated if (zone := date_in(r.cells[name], "zone"))}
    if len({int(zone.replace(":", "").replace("z", "0")) for zone in zones}) > 1:
        raise InputError(
            f"the times are in several time zones ({some(sorted(zones))}); write them by one clock"
        )
    beside = [(r, "day", date) for r in records if (date := date_in(r.cells.get("date", "") + " 0:00"))]
    calls = {(r.cells.get("train"), r.cells.get("station")): date for r, _, date in beside}
    repeats = any(calls[r.cells.get("train"), r.cells.get("station")] != date for r, _, date in beside)
    if not (dated := dated or (beside if long_period or not repeats else [])):  # each day repeats anyway
        return False
    numbers, readings = {date: re.sub(r"\D", " ", date) for _, _, date in dated}, []
    for order in ("%Y %m %d", "%d %m %Y", "%m %d %Y", "%d %m %y", "%m %d %y"):
        with suppress(ValueError):
            readings.append({date: datetime.strptime(numbers[date], order).toordinal() for date in numbers})
    if not readings and dated is beside:  # they still tell the trains' days apart
        return False
    if not readings:
        raise InputError(f"{dated[0][0].place}: the dates cannot be read; write them all like 2026-05-06")
    days = min(readings, key=lambda day: max(day.values()) - min(day.values()))  # 7/5 comes a day after 6/5
    first: dict[str | None, int] = {}
    for record, name, date in sorted(dated, key=lambda entry: days[entry[2]]):
        later = days[date] - first.setdefault(None if long_period else record.cells.get("train"), days[date])
        record.cells[name] = str(later + 1) if name == "day" else f"{record.cells[name]}+{later}"
    return True


def question_days(tables: list[Table], records: list[tuple[int, Record]], report: Report) -> None:
    """Refuse one run that is listed for two different days. Otherwise say that the days were merged."""
    said = [_days_said(table) for table in tables]
    runs = defaultdict(list)
    for table, record in records:
        if (time := next(filter(None, map(record.cells.get, TIMES)), "")) and "train" in record.cells:
            days = date_in(time) or said[table].get(record.cells["train"]) or said[table][""]
            if days and is_time(time):
                runs[record.cells["train"]].append((days, record.cells.get("station"), time_if_any(time)))
    seen: dict[object, tuple[str, str]] = {}
    for train, ((days, start, leaves), *calls) in runs.items():
        twin, other = seen.setdefault((start, leaves, *(call[1] for call in calls[-1:])), (train, days))
        if other != days:
            raise InputError(
                f"{twin!r} ({other}) and {train!r} ({days}) are one run on different days, and would compete "
                f"for the track. With {option('skip')}, leave out the other days' trains or tabs; or, to "
                "keep them all, the row, column or title that gives the days"
            )
    if len(kinds := list(dict.fromkeys(repr(run[0][0]) for run in runs.values()))) > 1:
        report(f"Trains of different days were put on one day, and compete for the track: {some(kinds)}.")


def _days_said(table: Table) -> dict[str, str]:
    """The days of each train, by its row or column; and under "", those of the table's title or tab."""
    titles = [*(row.filled[0] for row in table.titles if len(row.filled) == 1), table.header.tab.strip(", ")]
    said = {"": next((title for title in titles if _WEEKDAYS.fullmatch(folded(title[:60]))), "")}
    trains = table.columns.get("train")
    for column in table.unread:
        for row in (row for row in table.rows if row[column] and not is_time(row[column])):
            train, label = (
                (table.header[column], row[0]) if trains is None else (row[trains], table.header[column])
            )
            if field_of(label, DAYS) or _WEEKDAYS.fullmatch(folded(row[column][:60])):
                said.setdefault(train, row[column])
    return said
