"""Give a reader a copy of the course, and bring it up to date without losing an answer."""

import hashlib
import json
import os
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

from ttp_core.course import places
from ttp_core.course.carrying import Carried, exercise_place, merged, own_cells
from ttp_core.course.cells import MOST_BYTES, Notebook, check_in, edition_behind, edition_of, parsed, text_of
from ttp_core.errors import InputError
from ttp_core.files.disk import check_target, naming, read_bytes, write_whole
from ttp_core.tables import noun_for


@dataclass
class Updated:
    """What an update did: a sentence for each lesson that `changed`, and for each that was `left` alone."""

    changed: list[str] = field(default_factory=list)
    left: list[str] = field(default_factory=list)
    advice: list[str] = field(default_factory=list)

    def __repr__(self) -> str:
        return "\n".join([*self.changed, *self.left, *self.advice] or ["Every lesson is up to date."])


def lay_out(folder: str | Path) -> int:
    """Copy to `folder` the files of the course that it lacks, and count them. No file is written over."""
    copied = 0
    for name, file in places.published_files(places.PUBLISHED).items():
        target, content = Path(folder, name), file.read_bytes()
        if not os.path.lexists(target) and not _has_conflict(content):
            _write(target, content)
            copied += 1
    return copied


def outdated(folder: Path) -> list[str]:
    """The lessons of a copy that were begun from another edition than the installed one."""
    names = []
    for path in places.lessons_in(places.PUBLISHED / "notebooks"):
        try:
            editions = [
                parsed(read_bytes(file, limit=MOST_BYTES))["metadata"].get("edition")
                for file in (path, folder / "notebooks" / path.name)
            ]
        except InputError:
            editions = [None, ""]
        names += [path.stem] * (editions[0] != editions[1])
    return names


def update(folder: str | Path | None = None, *, source: str | Path | None = None) -> Updated:
    """Bring a copy of the course up to the installed lessons, and carry the reader's own cells over.

    Each answer goes to its exercise, and each added cell beside its old neighbours. What has no place is
    kept at the end of the lesson. Every file that is replaced is first saved in `before-update/`, so it is
    safe to interrupt this, and to run it twice. Save and close the lessons first.

    Args:
        folder: the copy, or its `notebooks` folder. By default, the one that you are working in.
        source: a folder whose `notebooks` and `docs` to take, in place of the installed ones.

    Returns:
        A report. A lesson that cannot be read or written is named in its `left`, and stops no other.

    Raises:
        InputError: `folder` holds no lesson, or cannot be written.
    """
    top = places.own_folder() if folder is None else Path(folder).expanduser()
    lessons = (
        top if places.lessons_in(top) and not places.lessons_in(top / "notebooks") else top / "notebooks"
    )
    if folder is not None and not places.lessons_in(lessons):
        raise InputError(f"{top} holds no lessons. To make a new copy of the course there, use ttp lab")
    top = lessons.resolve().parent if lessons.resolve().name == "notebooks" else top
    published = places.PUBLISHED if source is None else Path(source)
    if top.resolve() == published.resolve():  # a checkout's own lessons are git's to update
        top, lessons = published / "ttp-course", published / "ttp-course/notebooks"
    report = _Update(top, lessons, published).report
    for name, file in places.published_files(published).items():
        is_wanted = name.suffix != ".ipynb" and lessons != top and not (top / ".git").exists()
        if is_wanted and (not (top / name).exists() or (top / name).read_bytes() != file.read_bytes()):
            _replace(top / name, file.read_bytes(), top)
    if report.changed and (top / places.BACKUPS).exists():
        report.advice.insert(0, f"The files as they were are in {places.BACKUPS}/.")
    return report


class _Update:
    """The lessons' part of an update: gather what the reader wrote, and then write the new copies."""

    def __init__(self, top: Path, folder: Path, published: Path) -> None:
        self.report, self._top, self._folder = Updated(), top, folder
        self._lessons, in_checkout = _published_lessons(published)
        self._carried: dict[str, list[Carried]] = {}
        self._due: set[str] = set()
        for name in self._lessons:
            self._gather(name)
        # Answers typed into a checkout belong in its `ttp-course`. A backup shows that they have got there.
        strays = in_checkout if top.resolve() == (published / "ttp-course").resolve() else {}
        strays = {name: content for name, content in strays.items() if name in self._carried}
        for name, content in strays.items():
            if not _backup_of(folder / name, content, top).exists():
                self._add(name, parsed(content))
        for name in self._carried:
            self._send_to_siblings(name)
        for name in sorted(self._due, reverse=True):  # an answer reaches 04b before it leaves 04
            self._save(name)
        for name, content in strays.items():
            _write(_backup_of(folder / name, content, top), content)
        if strays:
            self.report.advice.append(
                "Your answers in the checkout's notebooks/ are now in ttp-course/notebooks/: work there. "
                "So that git pull never collides again, run: git checkout HEAD -- notebooks"
            )
        self.report.changed.reverse()

    def _gather(self, name: str) -> None:
        path, lesson = self._folder / name, self._lessons[name]
        try:
            content = read_bytes(path, limit=MOST_BYTES) if path.exists() else b""
            with naming(path):
                copy = _readers_version(content, path) if content else None
            is_due = (
                copy is None or edition_behind(copy, name) != edition_of(lesson) or _has_conflict(content)
            )
            if is_due and path.exists():
                check_target(path)
        except InputError as error:
            self.report.left.append(f"{error}. It was left as it is; rename it to get a new one.")
            return
        self._carried[name] = []
        self._add(name, copy or lesson | {"cells": []})
        if not is_due:  # written again only if it is sent an answer
            self._due.remove(name)

    def _add(self, name: str, copy: Notebook) -> None:
        known = {text_of(each.cell) for each in self._carried[name]}
        found = own_cells(copy, edition_behind(copy, name), self._lessons[name])
        taken = {each.place for each in self._carried[name] if each.replaces}
        for each in (each for each in found if text_of(each.cell) not in known):
            self._carried[name].append(
                Carried(each.cell, None) if each.replaces and each.place in taken else each
            )
        self._due.add(name)

    def _send_to_siblings(self, name: str) -> None:
        """An exercise may have moved to a lesson with the same number, as from 04 to 04b."""
        for each in [each for each in self._carried[name] if each.place is None and name in self._due]:
            for sibling in (other for other in self._carried if other > name and other[:2] == name[:2]):
                place = exercise_place(each.cell, self._lessons[sibling])
                there = [text_of(other.cell) for other in self._carried[sibling] if other.place == place]
                if place is not None and there in ([], [text_of(each.cell)]):
                    self._carried[sibling] += [] if there else [Carried(each.cell, place, replaces=True)]
                    self._carried[name].remove(each)
                    self._due.add(sibling)
                    break

    def _save(self, name: str) -> None:
        path, carried = self._folder / name, self._carried[name]
        content = (
            json.dumps(merged(self._lessons[name], carried), indent=1, ensure_ascii=False, sort_keys=True)
            + "\n"
        ).encode(errors="replace")
        if path.exists() and path.read_bytes() == content:
            return
        said = f"{path.stem}: {'updated' if path.exists() else 'new'}"
        _replace(path, content, self._top)
        if carried:
            said += f", with {len(carried)} {noun_for(len(carried), 'cell')} of yours"
        if homeless := sum(each.place is None for each in carried):
            said += f" ({homeless} kept at the end)"
        self.report.changed.append(said)


def _published_lessons(source: Path) -> tuple[dict[str, Notebook], dict[str, bytes]]:
    """The lessons by name; and those that someone has answered in a checkout, where git has the true ones."""
    modified = places.from_git(source, "diff", "HEAD", "--name-only", "--diff-filter=M", "notebooks").decode()
    lessons, answered = {}, {}
    for path in places.lessons_in(source / "notebooks"):
        with naming(path):
            content = path.read_bytes()
            if path.name in modified:
                committed = places.from_git(source, "show", f"HEAD:notebooks/{path.name}")
                own = _readers_version(content, path)
                if _has_conflict(content) or [*_answers(own)] != [*_answers(parsed(committed))]:
                    content, answered[path.name] = committed, json.dumps(own, indent=1).encode()
            lessons[path.name] = parsed(content)
    return lessons, answered


def _answers(lesson: Notebook) -> Iterator[str]:
    return (text_of(cell) for cell in lesson["cells"] if check_in(cell))


def _has_conflict(content: bytes) -> bool:
    return b"\n<<<<<<< " in content


def _readers_version(content: bytes, path: Path) -> Notebook:
    """Where `git pull --autostash` has left a conflict's marks, git still has the reader's side whole."""
    if _has_conflict(content):
        content = places.from_git(path.parent.parent, "show", f":3:notebooks/{path.name}")
    return parsed(content)


def _backup_of(path: Path, content: bytes, top: Path) -> Path:
    return top / places.BACKUPS / f"{path.stem}-{hashlib.sha256(content).hexdigest()[:6]}{path.suffix}"


def _replace(path: Path, content: bytes, top: Path) -> None:
    if path.exists():
        _write(_backup_of(path, old := path.read_bytes(), top), old)
    _write(path, content)


def _write(path: Path, content: bytes) -> None:
    with naming(f"cannot write {path}"):
        path.parent.mkdir(parents=True, exist_ok=True)
    write_whole(path, content)
