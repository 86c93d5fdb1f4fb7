"""The files that were handed in, in a folder or a zip, and whose each one is. No bad file stops the rest."""

import io
import json
import os
import re
import time
import zipfile
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import combinations, islice
from pathlib import Path
from typing import IO

from ttp_core.errors import InputError
from ttp_core.exercises.practice.homework.folder import CODE, Student
from ttp_core.files.disk import naming
from ttp_core.files.stops import folded

MAX_BYTES = 20_000_000  # in a file; and in all that a student's own zip holds
MAX_SOURCE = 500_000  # characters in a notebook's cells, without their outputs
MAX_FILES = 50_000

_MOST_IN_A_ZIP = 100  # of a student's
_LITTER = re.compile(
    r"(^|/)(\.ipynb_checkpoints/|__MACOSX/|\.git/|\._|\.DS_Store$|Thumbs\.db$|desktop\.ini$)"
)
_SHORT = re.compile(r"\d{1,4}|..?")
_ATTACHED = re.compile(r"data:image/[\w+]+;base64,[\w+/=]+")


@dataclass(frozen=True)
class File:
    name: str  # its path among the submissions
    time: float
    open: Callable[[], IO[bytes]]


@dataclass(frozen=True)
class Submission:
    """The sheets' `codes` in a file, and its cells; or the `fault` that kept it from being read."""

    name: str
    time: float
    codes: Sequence[str] = ()
    code_cells: Sequence[str] = ()
    other_cells: Sequence[str] = ()
    fault: str = ""


def files_in(path: Path) -> list[File]:
    """Raises `InputError` if there is no such folder, zip or notebook, or it has too many files."""
    with naming(path):
        if path.is_dir():
            paths = (Path(folder, name) for folder, _, names in os.walk(path) for name in names)
            plain = (file for file in paths if file.is_file() and not file.is_symlink())
            files = [_on_disk(f, f.relative_to(path).as_posix()) for f in islice(plain, MAX_FILES + 1)]
        elif path.suffix.lower() == ".ipynb":
            files = [_on_disk(path, path.name)]
        else:
            try:
                files = _members(zipfile.ZipFile(path), "")
            except (zipfile.BadZipFile, NotImplementedError, ValueError):
                raise InputError("this is not a folder, a notebook or a zip that can be read") from None
        if len(files) > MAX_FILES:
            raise InputError(f"there are more than {MAX_FILES:,} files here")
    return sorted((file for file in files if not _LITTER.search(file.name)), key=lambda file: file.name)


def _on_disk(path: Path, name: str) -> File:
    return File(name.encode(errors="replace").decode(), path.stat().st_mtime, lambda: path.open("rb"))


def _members(archive: zipfile.ZipFile, within: str) -> list[File]:
    return [
        File(within + member.filename.replace("\\", "/"), _time_of(member), partial(archive.open, member))
        for member in archive.infolist()
        if not member.filename.endswith("/")
    ]


def _time_of(member: zipfile.ZipInfo) -> float:
    return time.mktime((*member.date_time, 0, 0, -1))


def opened(file: File, *, may_be_zip: bool = True) -> Iterator[Submission]:
    """The file; or, if a student has zipped their work, the files within it."""
    try:
        with file.open() as stream:
            content = stream.read(MAX_BYTES + 1)
        inner = None
        if may_be_zip and file.name.lower().endswith(".zip") and len(content) <= MAX_BYTES:
            archive = zipfile.ZipFile(io.BytesIO(content))
            inner = [
                member for member in _members(archive, f"{file.name}/") if not _LITTER.search(member.name)
            ]
            size = sum(member.file_size for member in archive.infolist())
    except Exception:  # a damaged or locked file fails anywhere in the zip's layers
        yield Submission(file.name, file.time, fault="could not be opened")
        return
    if inner is None:
        yield _notebook(file, content)
    elif not 0 < len(inner) <= _MOST_IN_A_ZIP or size > MAX_BYTES:
        yield Submission(file.name, file.time, fault="is a zip with nothing in it, or with too much")
    else:
        for member in inner:
            yield from opened(member, may_be_zip=False)


def _notebook(file: File, content: bytes) -> Submission:
    codes = list(dict.fromkeys(CODE.findall(content.decode("latin-1").replace("\0", ""))))
    unread = partial(Submission, file.name, file.time, codes)
    if len(content) > MAX_BYTES:
        return unread(fault=f"is larger than the limit of {MAX_BYTES / 1e6:g} MB")
    cells: dict[bool, list[str]] = {True: [], False: []}
    try:
        notebook = json.loads(content, strict=False)
        for cell in notebook["cells"]:
            source = _ATTACHED.sub("", "".join(cell.get("source") or ""))
            cells[cell.get("cell_type") == "code"].append(source.encode(errors="replace").decode())
        own = (notebook.get("metadata") or {}).get("ttp_sheet")
    except (ValueError, KeyError, TypeError, AttributeError, RecursionError):
        return unread(fault="is damaged" if file.name.lower().endswith(".ipynb") else "is not a notebook")
    if sum(len(source) + 1 for sources in cells.values() for source in sources) > MAX_SOURCE:
        return unread(fault=f"has more than {MAX_SOURCE:,} characters in its cells")
    codes.sort(key=lambda code: code != own)
    return Submission(file.name, file.time, codes, cells[True], cells[False])


class Register:
    """Finds the students whom a file's path names, by their id or their full name."""

    def __init__(self, students: Sequence[Student]) -> None:
        self._labels: dict[tuple[str, ...], list[Student]] = defaultdict(list)
        for student in students:
            name = _words(student.name)
            ways = {_words(student.file)}
            for turn in range(len(name) * (len(name) > 1)):  # the surname may come first, with no space
                ways |= {name[turn:] + name[:turn], ("".join(name[turn:] + name[:turn]),)}
            for way in ways - {()}:
                self._labels[way].append(student)

    def named_in(self, path: str) -> list[list[Student]]:
        """For each name in the path, the students who have it. "Ann Lee" does not also name the id "ann".

        A short id such as 2 must be a file's or a folder's whole name: "week 2.ipynb" is nobody's.
        """
        found = []
        for part in path.rsplit(".", 1)[0].split("/"):
            words = _words(part[:300])
            spans = [
                (start, end)
                for start, end in combinations(range(len(words) + 1), 2)
                if words[start:end] in self._labels
                and (end - start == len(words) or not _SHORT.fullmatch("".join(words[start:end])))
            ]
            longest = [(a, b) for a, b in spans if sum(c <= a and b <= d for c, d in spans) == 1]
            found += [self._labels[words[start:end]] for start, end in longest]
        return found


def _words(text: str) -> tuple[str, ...]:
    return tuple(folded(text.replace("_", " ")).split())
