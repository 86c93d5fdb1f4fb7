"""Set a homework: invent each student's problems, store them with their keys, and write the sheets."""

import json
import secrets
from collections import Counter
from collections.abc import Sequence
from itertools import islice
from pathlib import Path
from typing import Any

from tqdm import tqdm

from ttp_core.errors import InputError
from ttp_core.exercises.practice import pages
from ttp_core.exercises.practice import topics as known
from ttp_core.exercises.practice.homework import notebooks
from ttp_core.exercises.practice.homework import roster as rosters
from ttp_core.exercises.practice.homework.folder import INDEX, Folder, Student
from ttp_core.files.disk import Report, to_stderr, write_whole
from ttp_core.views.wording import counted, listed

MAX_PROBLEMS = 50

_TRIES = 20  # to find a problem whose answers no other student has


def set_homework(
    topics: str | Sequence[str],
    roster: str | Path,
    folder: str | Path,
    *,
    count: int = 1,
    title: str = "Homework",
    id_column: str | None = None,
    report: Report = to_stderr,
) -> Path:
    """Give each student of a class their own problems. This is `ttp homework`.

    Args:
        topics: one or more of those that `practice` takes, such as ["simplex", "modelling:blending"].
        roster: a CSV file or a workbook with a column `id`, or a learning platform's export.
        folder: where to write. Keep it to yourself, and keep it: `mark_homework` needs it.
        count: how many problems on each topic, up to 50 in all.
        title: the heading of each sheet.
        id_column: the heading of the column of ids, if the usual ones will not do.
        report: is told what had to be assumed, a sentence at a time.

    Returns:
        The folder `students` within it, which has each one's `ID.ipynb`, and `ID.html` to print. Hand out
        only those. The same notebooks, answered, are in `solved`.

    Raises:
        InputError: a topic is unknown, the roster cannot be read, or the folder holds another homework.

    To add a late student, or to finish after an interrupt, call it again: no sheet that exists is changed.
    """
    wanted = _kinds([topics] if isinstance(topics, str) else topics, count)
    students = rosters.read(roster, id_column, report)
    homework = _opened(Path(folder), title, wanted)
    if gone := [student.id for student in homework.students if student.id not in students]:
        report(f"No longer on the roster, but kept with their sheets: {listed(gone)}.")
    if title not in (homework.title, "Homework"):
        report(f"The title stays {homework.title!r}, as on the sheets that were set before.")
    homework.enrol(students)
    homework.save()
    new = {student for student in homework.students if not homework.file("keys", student, "json").exists()}
    for student in new:
        if homework.file("students", student, "ipynb").exists():
            raise InputError(
                f"{homework.file('keys', student, 'json')} is missing. Restore it; or, to set {student} new "
                f"problems, delete their files in {homework.path / 'students'}"
            )
    kept = [student for student in homework.students if student not in new]
    taken = {_answers(problem) for student in kept for problem in homework.problems_of(student)}
    for student in tqdm(homework.students, desc="Setting", unit=" students", delay=2, leave=False):
        if is_new := student in new:
            homework.keep(student, [_invented(topic, taken) for topic in homework.problems])
        _write_sheets(homework, student, afresh=is_new)
    if kept:
        report(f"Added {counted(len(new), 'student')}. The other {len(kept)} keep their sheets.")
    return homework.path / "students"


def _kinds(topics: Sequence[str], count: int) -> list[str]:
    """Each problem's topic and kind. Several problems on one topic take its kinds in turn."""
    if not 1 <= count * len(topics) <= MAX_PROBLEMS:
        raise InputError(f"a homework has from 1 to {MAX_PROBLEMS} problems, not {count * len(topics)}")
    wanted, so_far = [], Counter[str]()
    for topic in (topic for topic in topics for _ in range(count)):
        kinds = known.named(topic).kinds
        wanted.append(f"{topic.partition(':')[0]}:{kinds[so_far[topic] % len(kinds)]}")
        so_far[topic] += 1
    return wanted


def _opened(path: Path, title: str, wanted: list[str]) -> Folder:
    if not (path / INDEX).exists():
        if any(next((path / part).glob("*"), None) for part in ("keys", "students", "solved")):
            raise InputError(
                f"{path} has sheets in it but no {INDEX}; restore that, or choose another folder"
            )
        return Folder(path, title, wanted)
    homework = Folder.open(path)
    if homework.problems != wanted:
        raise InputError(
            f"{path} holds another homework, on {' '.join(homework.problems)}. To add students to it, give "
            "the same topics and count; or else choose another folder"
        )
    return homework


def _invented(topic: str, taken: set[str]) -> dict[str, Any]:
    """The seed is too long to guess, and is not kept."""
    for question in islice(known.questions(topic, secrets.token_hex()), _TRIES):
        keys = [part.key.stored() for part in question.parts]
        if (answers := _answers({"parts": keys})) not in taken:
            break
    taken.add(answers)
    problem = pages.posed(known.title(topic), question)
    for posed, key, part in zip(problem["parts"], keys, question.parts, strict=True):
        posed |= key | {"working": pages.render("working", frames=part.frames(drawn=False))}
    return problem


def _answers(problem: dict[str, Any]) -> str:
    return json.dumps([part["answer"] for part in problem["parts"]])


def _write_sheets(homework: Folder, student: Student, *, afresh: bool) -> None:
    """They are made from the stored problems, so one that is lost comes back the same."""
    places = ("students", "html"), ("solved", "ipynb"), ("students", "ipynb")
    paths = [homework.file(part, student, suffix) for part, suffix in places]
    if not afresh and all(path.exists() for path in paths):
        return
    problems = homework.problems_of(student)
    page = pages.render("sheet", title=homework.title, student=student, problems=problems)
    books = [notebooks.written(homework.title, student, problems, solved=solved) for solved in (True, False)]
    for path, content in zip(paths, [page, *books], strict=True):
        if afresh or not path.exists():
            write_whole(path, content)
