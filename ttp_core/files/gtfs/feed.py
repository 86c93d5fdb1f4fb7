"""The tables of a GTFS feed, in a zip or a folder, read a row at a time."""

import codecs
import csv
import io
import lzma
import zipfile
import zlib
from collections.abc import Callable, Container, Iterable, Iterator
from contextlib import contextmanager
from functools import partial
from operator import itemgetter
from pathlib import Path, PurePosixPath
from typing import IO, TypeVar

from ttp_core.errors import InputError
from ttp_core.files.decoding import decode
from ttp_core.files.disk import Report

MAX_UNPACKED_BYTES = 2_000_000_000
MAX_ROWS_KEPT = 1_000_000  # of one table: its stops, its rail trips, or one day's rail stop times

_TABLES = ("stops", "routes", "trips", "stop_times", "calendar", "calendar_dates", "frequencies")
_SMALL = 5_000_000  # a table of this size may have been through a spreadsheet, so its encoding is looked into
_LONGEST_LINE = 10_000
_DAMAGE = (zipfile.BadZipFile, zlib.error, lzma.LZMAError, EOFError, RuntimeError, UnicodeError, csv.Error)

_Row = TypeVar("_Row")


class Feed:
    def __init__(self, members: dict[str, tuple[int, Callable[[], IO[bytes]]]]) -> None:
        """`members` has each file's size and a way to open it, by its path within the feed."""
        self.notes: set[str] = set()
        paths = {name: PurePosixPath(name.lower().replace("\\", "/")) for name in members}
        folders = [path.parent for path in paths.values() if path.name == "stop_times.txt"]
        if not folders:
            raise InputError("this is not a GTFS feed: it has no stop_times.txt")
        home = min(folders, key=lambda folder: len(folder.parts))
        if sum(len(folder.parts) == len(home.parts) for folder in folders) > 1:
            raise InputError("this holds several feeds; unpack it, and name the folder of one")
        wanted = {home / f"{table}.txt" for table in _TABLES}
        self._tables = {path.stem: members[name] for name, path in paths.items() if path in wanted}
        if sum(size for size, _ in self._tables.values()) > MAX_UNPACKED_BYTES:
            raise InputError(f"unpacked, it is larger than the limit of {MAX_UNPACKED_BYTES / 1e9:g} GB")

    def has(self, table: str) -> bool:
        return table in self._tables and self._tables[table][0] > 0

    def rows(
        self, table: str, *columns: str, keys: Container[str] | None = None
    ) -> Iterator[tuple[str, ...]]:
        """These columns of each row, trimmed. A column that ends in "?" may be absent, and is then blank.

        With `keys`, only the rows that have one of them in the first of the columns.
        """
        if not self.has(table):
            raise InputError(f"the feed has no {table}.txt, or it is empty")
        try:
            with self._tables[table][1]() as file:
                lines = _lines(file, self._tables[table][0], table, self.notes.add)
                first = next((line for line in lines if line.strip()), "")
                reader = partial(csv.reader, delimiter=max(",;\t", key=first.count), skipinitialspace=True)
                header = [name.strip().lower() for name in next(reader([first]), [])]
                for column in columns:
                    if column not in header and not column.endswith("?"):
                        raise InputError(f"{table}.txt has no column {column}")
                names = [column.rstrip("?") for column in columns]
                pick = itemgetter(*(header.index(name) if name in header else -1 for name in names))
                padding, key = [""] * len(header), header.index(names[0])
                for row in reader(lines):
                    if any(row) if keys is None else len(row) > key and row[key].strip() in keys:
                        yield tuple(map(str.strip, pick(row + padding)))
        except _DAMAGE as error:
            raise InputError(f"{table}.txt is damaged or locked ({error})") from None


@contextmanager
def open_feed(path: str | Path) -> Iterator[Feed]:
    path = Path(path)
    if path.is_dir():
        files = [file for file in (*path.glob("*"), *path.glob("*/*")) if file.is_file()]
        yield Feed({str(f.relative_to(path)): (f.stat().st_size, partial(_binary, f)) for f in files})
        return
    try:
        archive = zipfile.ZipFile(path)
    except (*_DAMAGE, ValueError):
        raise InputError(
            "a GTFS feed is a zip file or a folder, and this is neither, or is cut short"
        ) from None
    with archive:
        yield Feed({m.filename: (m.file_size, partial(archive.open, m)) for m in archive.infolist()})


def kept(rows: Iterable[_Row], what: str) -> Iterator[_Row]:
    """Pass on rows that are to be held in memory, up to the limit."""
    for count, row in enumerate(rows):
        if count == MAX_ROWS_KEPT:
            raise InputError(f"the feed has more {what} than the limit of {MAX_ROWS_KEPT:,}")
        yield row


def _binary(path: Path) -> IO[bytes]:
    return path.open("rb")


def _lines(file: IO[bytes], size: int, table: str, report: Report) -> Iterator[str]:
    text: IO[str]
    if size <= _SMALL:
        try:
            text = io.StringIO(
                decode(
                    file.read(_SMALL), if_unsure="cp1252", report=lambda note: report(f"{table}.txt: {note}")
                ),
                newline=None,
            )
        except InputError as error:
            raise InputError(f"{table}.txt: {error}") from None
    else:
        wide = file.read(2) in (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)
        file.seek(0)
        text = io.TextIOWrapper(file, "utf-16" if wide else "utf-8-sig", errors="replace")
    while line := text.readline(_LONGEST_LINE):
        if len(line) == _LONGEST_LINE:
            raise InputError(f"{table}.txt has a line of more than {_LONGEST_LINE:,} characters")
        yield line
