"""Find the tables in a grid. Each row of headings starts one; above the first stand titles and settings."""

import re
from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import takewhile

from ttp_core.errors import InputError
from ttp_core.files.disk import Report, naming
from ttp_core.files.options import option
from ttp_core.files.sheets.cells import AS_A_NAME, is_clock, is_numeric, is_time, read_name
from ttp_core.files.sheets.grid import Grid, Row
from ttp_core.files.sheets.headings import TIMES, Vocabulary, field_of, rank, refuse_misspelling, split_event
from ttp_core.files.stops import some, suggestion

_MAY_COME_TWICE = ("train", "station", "kind", "km", "tail", "head", "node")  # as "Train No", "Train Name"


@dataclass(frozen=True)
class Hints:
    """What the user says of a sheet. `files.read_instance` explains each."""

    layout: str | None = None
    columns: Mapping[str, str] | None = None
    skip: Collection[str] = ()
    times: str | None = None

    @cached_property
    def meanings(self) -> dict[str, str]:
        skipped = dict.fromkeys([self.skip] if isinstance(self.skip, str) else self.skip, "skip")
        return {_spelling(str(part)): to for part, to in {**(self.columns or {}), **skipped}.items()}

    def skips(self, part: str) -> bool:
        spellings = (_spelling(name) for name in (part, split_event(part)[0]))
        return bool(self.meanings) and "skip" in map(self.meanings.get, spellings)


@dataclass(frozen=True, slots=True)
class Record:
    """The cells of a row that are not empty, by field."""

    place: str
    cells: dict[str, str]


@dataclass
class Table:
    header: Row
    words: Vocabulary
    rows: list[Row] = field(default_factory=list)
    titles: list[Row] = field(default_factory=list)  # the rows of words just above
    captions: list[Row] = field(default_factory=list)  # and just below

    @cached_property
    def columns(self) -> dict[str, int]:
        """Where each field stands. A field's own name goes before a synonym: "cost" before "weight"."""
        claims = defaultdict(list)
        for column, cell in enumerate(self.header.cells):
            if name := field_of(cell, self.words):
                usual = rank(cell, self.words)
                claims[name].append((usual if name in _MAY_COME_TWICE else min(usual, 1), column))
        for name, rivals in claims.items():
            rivals.sort()
            if len(rivals) > 1 and rivals[0][0] == rivals[1][0]:
                first, second = (self.header[column] for _, column in rivals[:2])
                raise InputError(
                    f"{self.header.place}: {first!r} and {second!r} both head the {name}. "
                    + "If each train has two columns, put its name in both, like 'IC 1 arr'. "
                    * (name in TIMES)
                    + f"To leave out 'column {rivals[1][1] + 1}', say so with {option('skip')}"
                )
        return {name: rivals[0][1] for name, rivals in claims.items()}

    @cached_property
    def unread(self) -> dict[int, list[str]]:
        """The filled cells of each column that has some, and is no field."""
        cells, read = defaultdict(list), set(self.columns.values())
        for row in self.rows:
            for column, cell in enumerate(row.cells):
                if cell and column not in read:
                    cells[column].append(cell)
        return dict(sorted(cells.items()))

    def heading(self, column: int) -> str:
        return self.header[column] or f"column {column + 1}"

    def doubt(self, column: int, doubt: str, meaning: str) -> InputError:
        return not_understood(self.header.place, self.heading(column), doubt, meaning)

    def headed(self, column: int, heading: str) -> "Table":
        return replace(self, header=self.header.changed({column: heading}))

    def without(self, columns: Iterable[int]) -> "Table":
        """With these columns empty. The others keep their numbers."""
        blank = dict.fromkeys(columns, "")
        rows = (row.changed(blank) for row in self.rows)
        return replace(self, header=self.header.changed(blank), rows=[row for row in rows if row.cells])

    def records(self, report: Report) -> Iterator[Record]:
        for row in self.rows:
            if len(row.cells) > len(self.header.cells):
                raise InputError(
                    f"{row.place}: {row.cells[-1][:40]!r} stands under no heading. If a name or a number "
                    f"holds the separator, put it in quotation marks; or leave out 'column {len(row.cells)}' "
                    f"with {option('skip')}"
                )
        self.pass_over(self.unread, report)
        for row in self.rows:
            yield Record(row.place, {name: row[at] for name, at in self.columns.items() if row[at]})

    def pass_over(self, columns: Collection[int], report: Report) -> None:
        """Say that these columns are not read, unless one looks as if it was meant to be."""
        with naming(self.header.place):
            for column in columns:
                refuse_misspelling(self.header[column], self.words, self.columns)
        if columns:
            report(f"These columns were ignored: {some([repr(self.heading(c)) for c in columns])}.")


def not_understood(place: str, part: str, doubt: str, meaning: str = "") -> InputError:
    """The refusal of a column or a row that could change the answer, with the ways out."""
    example = f"{part}={meaning.replace('_', ' ')}"
    say = f"Say what it is ({example!r}) with {option('columns')}; or leave" if meaning else "Or leave"
    return InputError(f"{place}: {part!r} {doubt}. {say} it out with {option('skip')}")


def parts_of(grid: Grid) -> list[str]:
    """What a hint may be about: the tabs, the first rows' words, and the columns and rows by number."""
    rows = [row for page in grid.pages for row in page]
    words = [cell for page in grid.pages for row in page[:8] for cell in row.filled if not is_time(cell)]
    columns = [f"column {n + 1}" for n in range(max(len(row.cells) for row in rows))]
    labels = [part for row in rows for part in (row.place, row.filled[0]) if not is_time(part)]
    return list(dict.fromkeys(filter(None, [*grid.titles, *words, *columns, *labels])))


def with_hints(grid: Grid, words: Vocabulary, hints: Hints) -> Grid:
    """The grid with the user's words for headings, and without what is skipped by its tab or its number."""
    if not hints.meanings:
        return grid
    cells = {cell for page in grid.pages for row in page for cell in row.filled}
    parts = {*parts_of(grid), *cells, *(row.number for page in grid.pages for row in page)}
    parts |= {split_event(cell)[0] for cell in cells}
    for part, meaning in hints.meanings.items():
        if part not in map(_spelling, parts):
            raise InputError(f"no column, row or tab is called {part!r}.{suggestion(part, parts)}")
        if meaning not in ("skip", "name") and not field_of(meaning, words):
            raise InputError(f"{part!r} cannot be {meaning!r}.{suggestion(meaning, words.values())}")
        is_heading = part.startswith("column ") and meaning != "name"
        if meaning != "skip" and not is_heading and part not in map(_spelling, cells):
            raise InputError(f"{part!r} can be left out; to make it {meaning!r}, go by its heading or label")
    said = {cell: to for cell in cells if (to := hints.meanings.get(_spelling(cell), "skip")) != "skip"}
    said = {cell: AS_A_NAME + cell if to == "name" else to for cell, to in said.items()}
    numbered = {
        int(part[7:]) - 1: to for part, to in hints.meanings.items() if re.fullmatch(r"column \d+", part)
    }
    blank = {column: "" for column, to in numbered.items() if to == "skip"}
    pages = []
    for title, page in zip(grid.titles, grid.pages, strict=True):
        kept = [row for row in page if not any(map(hints.skips, (title, row.place, row.number)))]
        rows = [
            row.changed({c: said.get(cell, cell) for c, cell in enumerate(row.cells)} | blank) for row in kept
        ]
        headings = {column: to for column, to in numbered.items() if to != "skip"}
        pages.append(_headed([row for row in rows if row.cells], headings))
    return replace(grid, pages=pages)


def _headed(page: list[Row], headings: dict[int, str]) -> list[Row]:
    """Put these headings in the row above the data, or in a new one if the sheet has none."""
    if not headings or not page:
        return page
    tests = (is_clock, is_numeric)
    top = next((n for test in tests for n, row in enumerate(page) if any(map(test, row.cells[1:]))), 0)
    if top and len(page[top - 1].filled) >= max(2, len(page[top].filled) - len(headings)):
        return [*page[: top - 1], page[top - 1].changed(headings), *page[top:]]
    unnamed = dict.fromkeys(range(max(len(row.cells) for row in page)), " ")
    return [*page[:top], replace(page[top], cells=()).changed(unnamed | headings), *page[top:]]


def _spelling(part: str) -> str:
    return read_name(part).casefold()


def find_tables(
    grid: Grid, words: Vocabulary, is_header: Callable[[Row], bool], hints: Hints, report: Report
) -> tuple[list[Row], list[Table]]:
    """The rows above each page's first headings, and the tables."""
    above: list[Row] = []
    tables: list[Table] = []
    for page in grid.pages:
        table = None
        for number, (row, below) in enumerate(zip(page, [*page[1:], None], strict=False)):
            if _is_comment(row):  # though programs often write their headings as one
                heads_data = below and not _is_comment(below) and not is_header(below)
                known = 2 * sum(bool(field_of(cell, words)) for cell in row.filled) > len(row.filled)
                if not (heads_data and known and (not table or row.after_blank) and is_header(row)):
                    continue
            if is_header(row):
                titles = takewhile(
                    lambda r: not any(map(is_time, r.cells)), page[max(0, number - 3) : number][::-1]
                )
                tables.append(
                    table := Table(row, words, titles=[r for r in titles if not hints.skips(r.filled[0])])
                )
            elif table or not hints.skips(row.filled[0]):
                (table.rows if table else above).append(row)
    for table in tables:
        if caption := _take_caption(table) or _take_title(table, tables):
            table.captions = [row for row in caption if not hints.skips(row.filled[0])]
            report(f"Read as a caption, and ignored: {some([row.place for row in caption])}.")
    tables = [_without_skipped(table, hints) for table in tables] if hints.meanings else tables
    return above, [table for table in tables if table.header.cells]


def _is_comment(row: Row) -> bool:
    return row.filled[0].startswith("# ") or row.filled in (["```"], ["```csv"])


def _take_caption(table: Table) -> list[Row]:
    """Take away the lone cells that follow a table after a gap: a footnote, or the next table's title."""
    start = len(table.rows)
    if len(table.header.filled) > 1:
        for number, row in reversed(list(enumerate(table.rows))):
            if len(row.filled) > 1:
                break
            if row.after_blank and number > 0:
                start = number
    caption, table.rows = table.rows[start:], table.rows[:start]
    return caption


def _take_title(table: Table, tables: list[Table]) -> list[Row]:
    """Take away a lone cell that stands between two tables with no gap, and names nothing in either."""
    lone = [row for row in table.rows if len(row.filled) == 1]
    if table is tables[-1] or len(table.rows) < 3 or lone != table.rows[-1:]:
        return []
    uses = sum(row.cells.count(lone[0].filled[0]) for other in tables for row in other.rows)
    return [table.rows.pop()] if uses == 1 else []


def _without_skipped(table: Table, hints: Hints) -> Table:
    """A column goes by its heading, and a row by any word. With a name go the rows that leave it blank."""
    table = table.without(column for column, cell in enumerate(table.header.cells) if hints.skips(cell))
    names = [
        c for c, cell in enumerate(table.header.cells) if field_of(cell, table.words) in ("train", "station")
    ]
    kept, skipped = [], list[int]()
    for row in table.rows:
        skipped = [column for column in skipped if column in names and not row[column]]
        words = [c for c, cell in enumerate(row.cells) if c in (names or [0]) or not is_numeric(cell)]
        skipped += [column for column in words if hints.skips(row[column])]
        kept += [] if skipped else [row]
    return replace(table, rows=kept)
