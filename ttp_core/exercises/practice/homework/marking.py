"""Mark what was handed in against the stored keys: a gradebook, and a page of feedback for each student."""

from collections import defaultdict
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from tqdm import tqdm

from ttp_core.errors import InputError
from ttp_core.exercises.practice import pages
from ttp_core.exercises.practice.homework import notebooks, submissions
from ttp_core.exercises.practice.homework.answers import Answer, Answers
from ttp_core.exercises.practice.homework.folder import Folder, Problems, Student
from ttp_core.exercises.practice.homework.submissions import Register, Submission
from ttp_core.exercises.practice.judges import Judgement, Key, Outcome
from ttp_core.files.disk import Report, check_target, naming, save_result, to_stderr, write_whole
from ttp_core.files.sheets.grid import Name, csv_bytes
from ttp_core.tables import Table
from ttp_core.views.wording import listed

_MOST_COMPARED = 5  # of one student's files
_OPENINGS: dict[Outcome, str] = {
    "right": "✔ Right: 1 mark.",
    "wrong": "✘ Wrong.",
    "unanswered": "○ Not answered.",
    "unreadable": "⚠ This could not be read.",
}


class Mark(NamedTuple):
    """One part: what was `written`, how it was judged, and a `right` answer."""

    name: str
    written: str
    outcome: Outcome
    message: str
    right: str


@dataclass
class Pile:
    """One student's notebooks, and the `faults` of their other files. The `notes` may name other students."""

    notebooks: list[Submission] = field(default_factory=list)
    under_another_name: set[str] = field(default_factory=set)
    faults: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)


Piles = dict[Student, Pile]


def mark_homework(
    folder: str | Path,
    handed_in: str | Path,
    output: str | Path | None = None,
    *,
    feedback: str | Path | None = None,
    report: Report = to_stderr,
) -> Table:
    """Mark a homework, one mark for each right part. This is `ttp mark`. No student's code is run.

    Args:
        folder: the one that `set_homework` wrote.
        handed_in: a folder or a zip of the students' notebooks, under any names; or one notebook.
        output: the CSV file to write for a gradebook, if any.
        feedback: where to write each student's `ID.html`, with the worked solutions. By default that is
            `feedback` within the folder.
        report: is told of each file that belongs to no student.

    Returns:
        The gradebook, as a `Table`: `id`, `name`, `score`, `out_of`, `note` and a column for each problem.
        A file that is missing, damaged, over 20 MB or someone else's is noted there, and stops nothing.

    Raises:
        InputError: the folder is not a homework's, `handed_in` cannot be opened, or nothing can be written.
    """
    homework, files = Folder.open(Path(folder)), submissions.files_in(Path(handed_in))
    if output is not None:
        if Path(output).suffix.lower() != ".csv":
            raise InputError(f"{output}: the gradebook's name must end in .csv")
        check_target(output)
    if homework.path.resolve().is_relative_to(Path(handed_in).resolve()):
        raise InputError(
            f"{handed_in} also holds the solved notebooks; put the students' in a folder of their own"
        )
    pages_at = homework.path / "feedback" if feedback is None else Path(feedback)
    if pages_at.resolve() == (homework.path / "students").resolve():
        raise InputError(
            f"{pages_at}: the feedback would replace the students' sheets; choose another folder"
        )
    with naming(pages_at):
        pages_at.mkdir(parents=True, exist_ok=True)
    piles: Piles = defaultdict(Pile)
    register, by_code = Register(homework.students), {student.code: student for student in homework.students}
    for file in tqdm(files, desc="Reading", unit=" files", delay=2, leave=False):
        for submission in submissions.opened(file):
            names = register.named_in(submission.name)
            if owners := [by_code[code] for code in submission.codes if code in by_code]:
                _by_its_code(submission, owners, names, piles)
            else:
                _by_its_name(submission, names, piles, report)
    rows = []
    for student in tqdm(homework.students, desc="Marking", unit=" students", delay=2, leave=False):
        try:
            rows.append(_row(homework, student, piles[student], pages_at))
        except Exception as error:  # whatever is wrong with one student's key, the others are marked
            cause = error if isinstance(error, InputError) else f"their key may be damaged ({error!r})"
            rows.append([student.id, student.name, None, None, f"Not marked: {cause}."])
    topics = [f"{place} {topic.partition(':')[0]}" for place, topic in enumerate(homework.problems, 1)]
    grades = Table(["id", "name", "score", "out_of", "note", *topics], rows)
    if output is not None:
        save_result(output, csv_bytes([grades.header, *map(_as_text, rows)]), report=report)
    return grades


def _by_its_name(file: Submission, names: list[list[Student]], piles: Piles, report: Report) -> None:
    """A file with no code of this homework is theirs whom its path names, if that is one student."""
    named = list(dict.fromkeys(student for alike in names for student in alike))
    named = [student for student in named if all(student in alike for alike in names)] or named
    fault = file.fault or ("is from another homework" if file.codes else "")
    if not named:
        report(f"{file.name} {fault or 'has no sheet code'}, and its name is no student's.")
    elif fault or named[1:]:
        for student in named:
            piles[student].faults.append(f"{file.name} {fault or 'could be from any of several students'}.")
    else:
        piles[named[0]].notes.append(f"{file.name} has no sheet code, and is known by its name.")
        piles[named[0]].notebooks.append(file)


def _by_its_code(file: Submission, owners: list[Student], names: list[list[Student]], piles: Piles) -> None:
    """A sheet counts only for the student whose numbers it has, whatever it is called."""
    owner, pile = owners[0], piles[owners[0]]
    others = dict.fromkeys(student for alike in names if owner not in alike for student in alike)
    for student in others:
        piles[student].notes.append(f"{file.name} is the sheet of {owner.id}, so it does not count.")
    if file.fault:
        pile.faults.append(f"{file.name} {file.fault}.")
        return
    pile.notebooks.append(file)
    if others:
        pile.under_another_name.add(file.name)
        pile.notes.append(f"{file.name} is their sheet, but bears another student's name.")
    elif not names:
        pile.notes.append(f"Handed in as {file.name}.")
    if owners[1:]:
        pile.notes.append(f"{file.name} also holds the sheet code of {listed(s.id for s in owners[1:])}.")


def _row(homework: Folder, student: Student, pile: Pile, pages_at: Path) -> list[object]:
    problems, notes = homework.problems_of(student), pile.faults[:_MOST_COMPARED]
    names = [name for parts in notebooks.named(problems) for name in parts]
    latest = sorted(pile.notebooks, key=lambda file: (file.name in pile.under_another_name, -file.time))
    read = [(file, Answers.of(names, file.code_cells, file.other_cells)) for file in latest[:_MOST_COMPARED]]
    read.sort(key=lambda pair: (pair[0].name in pile.under_another_name, -len(pair[1].found)))
    answers = read[0][1] if read else Answers(names)
    marks = _marks(problems, answers)
    if not read:
        notes.append("No notebook to mark." if notes or pile.notes else "Nothing was handed in.")
    elif not answers.found:
        notes.append("The notebook has no answers.")
    if read[1:]:
        spare = (
            f"{file.name} would score {sum(_scores(_marks(problems, other)))}" for file, other in read[1:]
        )
        pile.notes.insert(0, f"Of {len(latest)} notebooks, {read[0][0].name} is marked; {listed(spare)}.")
    if answers.changed:
        notes.append(f"Answered more than once, and the last is marked: {listed(sorted(answers.changed))}.")
    if unread := [mark.name for marked in marks for mark in marked if mark.outcome == "unreadable"]:
        notes.append(f"Could not be read: {listed(unread)}.")
    scores = _scores(marks)
    facts = {"title": homework.title, "student": student, "score": sum(scores), "out_of": len(names)}
    page = pages.render("feedback", problems=problems, marks=marks, notes=notes, openings=_OPENINGS, **facts)
    write_whole(pages_at / f"{student.file}.html", page.encode(errors="replace"))
    note = " ".join(pile.notes[:_MOST_COMPARED] + notes)
    return [student.id, student.name, sum(scores), len(names), note, *scores]


def _marks(problems: Problems, answers: Answers) -> list[list[Mark]]:
    def mark(name: str, key: Key) -> Mark:
        answer = answers.found.get(name, Answer())
        judged = Judgement("unreadable", answer.fault) if answer.fault else key.judge(answer.value)
        return Mark(name, answer.written, *judged, str(key))

    return [
        [mark(name, Key.restored(part)) for name, part in parts.items()]
        for parts in notebooks.named(problems)
    ]


def _scores(marks: list[list[Mark]]) -> list[int]:
    return [sum(mark.outcome == "right" for mark in marked) for marked in marks]


def _as_text(row: list[object]) -> list[object]:
    """A gradebook matches ids letter for letter, so only one like a formula gets an apostrophe."""
    id_, *rest = row
    guarded = [Name(cell) if isinstance(cell, str) and cell else cell for cell in rest]
    return [Name(id_) if str(id_).startswith(tuple("=+-@")) else id_, *guarded]
