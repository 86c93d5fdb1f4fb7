"""A homework folder, in the format ttp-homework/1. It holds all that marking needs, and no seed."""

import json
import re
import secrets
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any

from ttp_core.errors import InputError
from ttp_core.files.disk import naming, read_bytes, write_whole

FORMAT = "ttp-homework/1"
INDEX = "homework.json"
CODE = re.compile(r"ttp-[0-9a-f]{8}-[0-9a-f]{8}")  # the homework's half, then the student's

Problems = list[dict[str, Any]]

_DEVICES = re.compile(r"(?i)(con|prn|aux|nul|com\d|lpt\d)(\.|$)")  # no file can have these names on Windows


@dataclass(frozen=True)
class Student:
    """`file` names their files. Their notebook carries the random `code`, which says whose it is."""

    id: str
    name: str
    file: str
    code: str

    def __str__(self) -> str:
        return f"{self.name} ({self.id})" if self.name else self.id


@dataclass
class Folder:
    """`problems` are the topics with their kinds, the same for all the `students`."""

    path: Path
    title: str
    problems: list[str]
    code: str = field(default_factory=lambda: f"ttp-{secrets.token_hex(4)}")
    students: list[Student] = field(default_factory=list)

    @classmethod
    def open(cls, path: Path) -> "Folder":
        if not (path / INDEX).is_file():
            raise InputError(f"{path}: this is not a homework folder, for it has no {INDEX}")
        index = _loaded(path / INDEX)
        try:
            students = [Student(**student) for student in index["students"]]
            if any(student.file != _file_name(student.file) for student in students):
                raise TypeError
            return cls(path, index["title"], index["problems"], index["code"], students)
        except (KeyError, TypeError):
            raise InputError(f"{path / INDEX}: this file is damaged; restore it from a copy") from None

    def enrol(self, roster: dict[str, str]) -> None:
        """Add those who are new. Raises `InputError` if two would share a file, on any system."""
        files = {student.file.casefold(): student.id for student in self.students}
        for id_, name in roster.items():
            file = _file_name(id_)
            if file.casefold() not in files:
                files[file.casefold()] = id_
                self.students.append(Student(id_, name, file, f"{self.code}-{secrets.token_hex(4)}"))
            elif (other := files[file.casefold()]) != id_:
                raise InputError(f"the ids {other!r} and {id_!r} are too alike to name two files")

    def save(self) -> None:
        with naming(self.path):
            for part in "keys", "students", "solved":
                (self.path / part).mkdir(parents=True, exist_ok=True)
        index = {"title": self.title, "problems": self.problems, "code": self.code}
        _store(self.path / INDEX, index | {"students": list(map(asdict, self.students))})

    def file(self, part: str, student: Student, suffix: str) -> Path:
        return self.path / part / f"{student.file}.{suffix}"

    def problems_of(self, student: Student) -> Problems:
        key = _loaded(path := self.file("keys", student, "json"))
        if key.get("code") != student.code or "problems" not in key:
            raise InputError(f"{path}: this is not the key to the sheet of {student}")
        return key["problems"]

    def keep(self, student: Student, problems: Problems) -> None:
        _store(self.file("keys", student, "json"), {"code": student.code, "problems": problems})


def _file_name(id_: str) -> str:
    name = re.sub(r"[^\w.@+ -]|^[. ]|[. ]$", "_", id_).encode()[:200].decode(errors="ignore")
    return f"_{name}" if _DEVICES.match(name) else name


def _store(path: Path, content: dict[str, Any]) -> None:
    write_whole(path, json.dumps({"format": FORMAT} | content, indent=1, ensure_ascii=False))


def _loaded(path: Path) -> dict[str, Any]:
    content = read_bytes(path, limit=100_000_000)
    try:
        stored = json.loads(content)
        found = stored["format"]
    except (ValueError, KeyError, TypeError, RecursionError):
        raise InputError(f"{path}: this file is damaged; restore it from a copy") from None
    if found != FORMAT:
        raise InputError(
            f"{path}: its format is {found!r}, and this version reads {FORMAT}; upgrade ttp-core"
        )
    return stored
