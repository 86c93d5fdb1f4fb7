"""The tables of a GTFS feed, in a zip or a folder, read a row at a time."""

import codecs
import csv
import io
import lzma
import re
import zipfile
import zlib
from collections.abc import Callable, Container, Iterable, Iterator
from contextlib import ExitStack, contextmanager
from functools import partial
from operator import itemgetter
from pathlib import Path, PurePosixPath
from typing import IO, TypeVar

from ttp_core.decoding import decode, mostly_utf8
from ttp_core.errors import InputError
from ttp_core.files.disk import naming
from ttp_core.files.stops import some

MAX_UNPACKED_BYTES = 2_000_000_000
MAX_INNER_ZIP_BYTES = 100_000_000  # a zip within a zip is held in memory
MAX_ROWS_KEPT = 1_000_000  # of one table: its stops, its rail trips, or one day's rail stop times

_TABLES = ("stops", "routes", "trips", "stop_times", "calendar", "calendar_dates", "frequencies", "transfers")
_SMALL = 5_000_000  # a table of this size may have been through a spreadsheet, so its encoding is looked into
_LARGEST_STOPS = 50_000_000  # and so is that of the stations' names, up to this size
_LONGEST_LINE = 10_000
_WITH_DECIMALS = re.compile(r"\d+[.,]0+")
_DAMAGE = (zipfile.BadZipFile, zlib.error, lzma.LZMAError, EOFError, RuntimeError, UnicodeError, csv.Error)

_Row = TypeVar("_Row")
_Members = dict[str, tuple[int, Callable[[], IO[bytes]]]]  # by path: a file's size, and a way to open it


class Feed:
    """The tables among these files. `encoding` is that of any table that is not UTF-8."""

    def __init__(self, members: _Members, encoding: str | None = None) -> None:
        self._encoding = encoding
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
                lines = self._lines(file, table)
                first = next((line for line in lines if line.strip() and not line.startswith("sep=")), "")
                reader = partial(csv.reader, delimiter=max(",;\t", key=first.count), skipinitialspace=True)
                header = [name.strip().lower() for name in next(reader([first]), [])]
                for column in columns:
                    if column not in header and not column.endswith("?"):
                        raise InputError(f"{table}.txt has no column {column}")
                names = [column.rstrip("?") for column in columns]
                pick = itemgetter(*(header.index(name) if name in header else -1 for name in names))
                padding, key = [""] * len(header), header.index(names[0]) if keys is not None else 0
                for row in reader(lines):
                    if any(row) if keys is None else len(row) > key and row[key].strip() in keys:
                        yield tuple(map(str.strip, pick(row + padding)))
        except _DAMAGE as error:
            raise InputError(f"{table}.txt is damaged or locked ({error})") from None

    def _lines(self, file: IO[bytes], table: str) -> Iterator[str]:
        text: IO[str]
        size = self._tables[table][0]
        if size <= _SMALL or (table == "stops" and size <= _LARGEST_STOPS):
            content = file.read(size)
            utf8 = mostly_utf8(content)  # then a stray byte spoils one name, and not the whole feed
            with naming(f"{table}.txt"):
                decoded = decode(
                    content,
                    None if utf8 else self._encoding,
                    if_unsure=None if table == "stops" and not utf8 else "cp1252",  # only names matter
                    report=lambda note: self.notes.add(f"{table}.txt: {note}"),
                )
            text = io.StringIO(decoded, newline=None)
        else:
            wide = file.read(2) in (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)
            file.seek(0)
            text = io.TextIOWrapper(file, "utf-16" if wide else "utf-8-sig", errors="replace")
        while line := text.readline(_LONGEST_LINE):
            if len(line) == _LONGEST_LINE:
                raise InputError(f"{table}.txt has a line of more than {_LONGEST_LINE:,} characters")
            yield line


@contextmanager
def open_feed(source: str | Path | bytes, encoding: str | None = None) -> Iterator[Feed]:
    """The feed in a folder, a zip file, or a zip's bytes. Some operators put that zip inside another."""
    with ExitStack() as archives:
        members = _members(io.BytesIO(source) if isinstance(source, bytes) else Path(source), archives)
        if not any(name.lower().endswith("stop_times.txt") for name in members):
            inner = [name for name in members if name.lower().endswith(".zip") and "__MACOSX" not in name]
            if len(inner) > 1:
                raise InputError(f"this holds several zips ({some(inner)}); unpack it, and name one of them")
            for name in inner:
                with naming(name):
                    members = _members(_unpacked(*members[name]), archives)
        yield Feed(members, encoding)


def _members(source: Path | IO[bytes], archives: ExitStack) -> _Members:
    if isinstance(source, Path) and source.is_dir():
        files = [file for file in (*source.glob("*"), *source.glob("*/*")) if file.is_file()]
        return {str(f.relative_to(source)): (f.stat().st_size, partial(_binary, f)) for f in files}
    try:
        archive = archives.enter_context(zipfile.ZipFile(source))
    except (*_DAMAGE, ValueError):
        raise InputError(
            "a GTFS feed is a zip file or a folder, and this is neither, or is cut short"
        ) from None
    return {m.filename: (m.file_size, partial(archive.open, m)) for m in archive.infolist()}


def _unpacked(size: int, opener: Callable[[], IO[bytes]]) -> IO[bytes]:
    if size > MAX_INNER_ZIP_BYTES:
        raise InputError(f"this is past the limit of {MAX_INNER_ZIP_BYTES / 1e6:g} MB; unpack the outer zip")
    try:
        with opener() as file:
            return io.BytesIO(file.read(size))
    except _DAMAGE as error:
        raise InputError(f"this is damaged or locked ({error})") from None


def kept(rows: Iterable[_Row], what: str) -> Iterator[_Row]:
    """Pass on rows that are to be held in memory, up to the limit."""
    for count, row in enumerate(rows):
        if count == MAX_ROWS_KEPT:
            raise InputError(f"the feed has more {what} than the limit of {MAX_ROWS_KEPT:,}")
        yield row


def whole(text: str) -> str:
    """A whole number without the decimals that pandas or a spreadsheet gave it. Other text is unchanged.

    >>> whole("2.0"), whole("2.5"), whole("R2")
    ('2', '2.5', 'R2')
    """
    return text.rstrip("0")[:-1] if _WITH_DECIMALS.fullmatch(text) else text


def _binary(path: Path) -> IO[bytes]:
    return path.open("rb")
