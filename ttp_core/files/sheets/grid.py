"""A CSV file or a workbook as rows of text, and back."""

import csv
import datetime as dt
import io
import re
import warnings
import zipfile
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import closing
from dataclasses import dataclass, replace
from itertools import islice
from typing import Any

from ttp_core.decoding import decode
from ttp_core.errors import InputError
from ttp_core.files.disk import Report
from ttp_core.files.sheets.cells import decimal_marks, guarded
from ttp_core.files.sheets.headings import Vocabulary, field_of
from ttp_core.files.stops import time_text

MAX_ROWS = 200_000
MAX_CELLS = 3_000_000
MAX_UNPACKED_BYTES = 60_000_000

_END = "\0"  # no text holds it, so it can mark the end of one


@dataclass(frozen=True, slots=True)
class Row:
    """A row that is not blank. Cells are trimmed, and the empty ones at the end dropped."""

    tab: str  # such as "sheet 'Up', ", if there are several
    number: str  # such as "row 3"
    cells: tuple[str, ...]
    after_blank: bool = False

    def __getitem__(self, column: int) -> str:
        return self.cells[column] if column < len(self.cells) else ""

    @property
    def place(self) -> str:
        return self.tab + self.number

    @property
    def filled(self) -> list[str]:
        return [cell for cell in self.cells if cell]

    def changed(self, cells: Mapping[int, str]) -> "Row":
        """With these cells, by column, in place of its own."""
        new = [cells.get(c, self[c]) for c in range(max(len(self.cells), max(cells, default=0) + 1))]
        while new and not new[-1]:
            new.pop()
        return replace(self, cells=tuple(new))


@dataclass(frozen=True)
class Grid:
    pages: list[list[Row]]  # a workbook's visible sheets; a CSV file has one
    titles: list[str]
    decimal_marks: set[str]  # those known to be in use


class Name(str):
    """A user's own text, which a spreadsheet must not take for anything else."""


class Time(int):
    """Minutes, to be shown as a clock time."""


def is_workbook(content: bytes) -> bool:
    return content.startswith((b"PK\3\4", b"\xd0\xcf\x11\xe0"))


def read_grid(
    content: bytes, words: Vocabulary, encoding: str | None, report: Report, *, spaces: bool = False
) -> Grid:
    """Read either kind of file. The separator is the one that brings the most of `words` to light."""
    if is_workbook(content):
        tabs, marks = _workbook_tabs(content, report), {"."}
    else:
        text = decode(content, encoding, report=report)
        separator = max(",;\t" + " " * spaces, key=lambda candidate: _headings_seen(text, candidate, words))
        rows = _tidy(_csv_rows(text, separator), "")
        tabs = {"": _with_comments_marked(rows, words) if separator == " " else rows}
        marks = {"."} if separator in ", " else set()
    if not (pages := {title: page for title, page in tabs.items() if page}):
        raise InputError("the file is empty")
    marks |= decimal_marks({cell for page in pages.values() for row in page for cell in row.cells})
    return Grid(list(pages.values()), list(pages), marks)


def _with_comments_marked(rows: list[Row], words: Vocabulary) -> list[Row]:
    """Where spaces part the cells, a # in front is no cell, unless it heads a column of numbers."""
    marked = []
    for row, below in zip(rows, [*rows[1:], *rows[-1:]], strict=True):
        heads = len(row.cells) == len(below.cells) and below[0].isdigit() and field_of(row[1], words)
        is_comment = row[0] in ("#", "%") and not heads
        marked.append(replace(row, cells=(f"# {row[1]}", *row.cells[2:])) if is_comment else row)
    return marked


def csv_bytes(rows: Sequence[Sequence[object]], separator: str = ",") -> bytes:
    text, width = io.StringIO(), max(map(len, rows))
    for row in rows:
        cells = [_csv_cell(value, separator) for value in row]
        csv.writer(text, delimiter=separator).writerow(cells + [None] * (width - len(row)))
    return text.getvalue().encode("utf-8-sig")  # without the mark, Excel garbles accents


def workbook_bytes(rows: Sequence[Sequence[object]]) -> bytes:
    from openpyxl import Workbook
    from openpyxl.styles import Font
    from openpyxl.utils import get_column_letter

    workbook, bold = Workbook(), Font(bold=True)
    sheet = workbook.worksheets[0]
    for number, row in enumerate(rows, 1):
        for column, value in enumerate(row, 1):
            if value is not None:
                cell = _put(sheet.cell(number, column), value)
                if type(value) is str:
                    cell.font = bold
    for column in range(1, sheet.max_column + 1):
        sheet.column_dimensions[get_column_letter(column)].width = 24 if column <= 2 else 17
    workbook.save(content := io.BytesIO())
    return content.getvalue()


def _csv_cell(value: object, separator: str) -> object:
    if isinstance(value, float) and separator != "," and re.fullmatch(r"-?\d+\.\d{3}", str(value)):
        return f"{value}0"  # so that 1.234 cannot be read as a thousand and more
    return (
        guarded(value) if isinstance(value, Name) else time_text(value) if isinstance(value, Time) else value
    )


def _put(cell: Any, value: object) -> Any:
    if isinstance(value, Name):
        if len(value) > 30_000 or re.search("[\0-\x08\x0b-\x1f\ufffe\uffff]", value):
            raise InputError(f"a workbook cannot hold the name {value[:40]!r}; use .json or .csv")
        cell.value = str(guarded(value, typed=True))
        cell.data_type, cell.number_format, cell.quotePrefix = "s", "@", True
    elif isinstance(value, Time):
        cell.value = dt.timedelta(minutes=value) if value >= 0 else time_text(value)
        cell.number_format = "[h]:mm"
    elif isinstance(value, float) and float(f"{value:.16g}") != value:
        cell.value = repr(value)  # a workbook's numbers are saved with one digit too few
    else:
        cell.value = value
    return cell


def _headings_seen(text: str, separator: str, words: Vocabulary) -> tuple[int, int]:
    """The most headings in one of the first rows; then, to break a tie, how many rows are split at all."""
    try:
        rows = list(islice(_split(text[:50_000], separator), 100))
    except csv.Error:
        return 0, 0
    split = [row for row in rows if len(row) > 1]
    known = [len({field_of(cell.strip(), words) for cell in row} - {None}) for row in split]
    return max(known, default=0), len(split)


def _split(text: str, separator: str) -> Iterator[list[str]]:
    return csv.reader(io.StringIO(text, newline=""), delimiter=separator, skipinitialspace=True)


def _csv_rows(text: str, separator: str) -> Iterator[list[str]]:
    if text.count(separator) > MAX_CELLS:
        raise _too_large()
    number = 0
    try:
        for number, row in enumerate(_split(f"{text}\n{_END}", separator), 1):
            if row == [_END]:
                return
            if row and row[-1].endswith(_END):
                raise InputError(f"row {number}: a quotation mark is never closed")
            yield row
    except csv.Error:
        raise InputError(
            f"row {number + 1}: a cell is far too long; is a quotation mark not closed?"
        ) from None


def _tidy(rows: Iterable[Sequence[str]], tab: str) -> list[Row]:
    tidy, after_blank = [], False
    for number, row in enumerate(rows, 1):
        cells = [cell.strip().strip("\u200b\ufeff") for cell in row]
        while cells and not cells[-1]:
            cells.pop()
        if cells:
            tidy.append(Row(tab, f"row {number}", tuple(cells), after_blank))
        if len(tidy) > MAX_ROWS or number > 10 * MAX_ROWS:
            raise _too_large()
        after_blank = not cells
    return tidy


def _too_large() -> InputError:
    return InputError(f"the sheet is past the limit of {MAX_ROWS:,} rows and {MAX_CELLS:,} cells")


def _workbook_tabs(content: bytes, report: Report) -> dict[str, list[Row]]:
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            if sum(member.file_size for member in archive.infolist()) > MAX_UNPACKED_BYTES:
                raise InputError(f"unpacked, it is larger than the limit of {MAX_UNPACKED_BYTES / 1e6:g} MB")
            if sum(archive.read(member).count(b"<") for member in archive.infolist()) > MAX_CELLS:
                raise InputError(
                    f"the workbook is past the limit of {MAX_CELLS:,} XML tags, about four to a cell"
                )
            if "stop_times.txt" in archive.namelist():
                raise InputError(
                    "this is a GTFS feed; cut a corridor out of it with `ttp import-gtfs` or files.read_gtfs"
                )
        with warnings.catch_warnings(action="ignore"):  # openpyxl warns of styles that do not concern us
            pages = _worksheets(content, results=False)
            if any(cell.startswith("=") for rows in pages.values() for row in rows or () for cell in row):
                for title, results in _worksheets(content, results=True).items():
                    pages[title] = results and list(map(_with_results, pages[title], results))
    except InputError:
        raise
    except Exception:  # a damaged workbook fails anywhere in the zip, XML and openpyxl layers
        raise InputError(
            "this is not a readable .xlsx workbook. "
            "If it is .xls or .ods, or has a password, save it as plain .xlsx"
        ) from None
    if hidden := [repr(title) for title, rows in pages.items() if rows is None]:
        report(f"Hidden sheets were ignored: {', '.join(hidden)}. To have one read, unhide it.")
    several = len(pages) - len(hidden) > 1
    return {title: _tidy(rows or [], f"sheet {title!r}, " * several) for title, rows in pages.items()}


def _with_results(formulas: list[str], results: list[str | None]) -> list[str]:
    """A formula that was never worked out stays as its text, and so cannot pass for an empty cell."""
    return [formula if result is None else result for formula, result in zip(formulas, results, strict=True)]


def _worksheets(content: bytes, *, results: bool) -> dict[str, Any]:
    """The rows of each sheet, or None for a hidden one."""
    from openpyxl import load_workbook

    room = MAX_CELLS
    with closing(load_workbook(io.BytesIO(content), read_only=True, data_only=results)) as workbook:
        pages: dict[str, Any] = dict.fromkeys(sheet.title for sheet in workbook.worksheets)
        sheets: list[Any] = [sheet for sheet in workbook.worksheets if sheet.sheet_state == "visible"]
        for sheet in sheets:
            sheet.reset_dimensions()  # the stated size is often wrong
            rows = pages[sheet.title] = []
            for row in sheet.iter_rows():
                if (room := room - len(row) - 1) < 0:
                    raise _too_large()
                rows.append([None if results and _has_no_result(cell) else _cell_text(cell) for cell in row])
    return pages


def _has_no_result(cell: Any) -> bool:
    return cell.value is None and cell.data_type == "n"


def _cell_text(cell: Any) -> str:
    """A workbook's cell as it would be typed."""
    value = cell.value
    if isinstance(value, dt.datetime):
        if value.year > 1900 and value.time() == dt.time.min and "h" not in cell.number_format.lower():
            return f"{value:%Y-%m-%d}"  # many spreadsheets turn a typed 7.05 into the 7th of May
        if value.year > 1904 and "d" in cell.number_format.lower():
            return f"{value + dt.timedelta(seconds=0.5):%Y-%m-%d %H:%M:%S}"
        # 25:10 in a clock format is 01:10 on the workbook's first day.
        value = value - dt.datetime(1899, 12, 31) if value.year == 1900 else value.time()
    if isinstance(value, dt.time):
        value = dt.datetime.combine(dt.date.min, value) - dt.datetime.min
    if isinstance(value, dt.timedelta):
        minutes, seconds = divmod(abs(round(value.total_seconds())), 60)
        return f"{'-' * (value.days < 0)}{time_text(minutes)}:{seconds:02}"
    if type(value) in (int, float) and (zeros := re.fullmatch(r"(0+)(?:\.(0+))?", cell.number_format)):
        shown = f"{value:0{len(zeros[0])}.{len(zeros[2] or '')}f}"  # 007 and 7.10 are more than 7 and 7.1
        return shown if float(shown) == value else str(value)
    if cell.data_type == "f" and not isinstance(value, str):
        return "=(an array formula)"
    return "" if value is None else str(value)
