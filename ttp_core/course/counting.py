"""How far a reader, or a class, has come. It reads the verdicts that are saved, and runs no code."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path

from tqdm import tqdm

from ttp_core.course import places
from ttp_core.course.cells import MOST_BYTES, Cell, Notebook, check_in, parsed, text_of
from ttp_core.errors import InputError
from ttp_core.files.disk import naming, read_bytes
from ttp_core.tables import Cell as Marked
from ttp_core.tables import Table

_OUTCOMES = ("right", "wrong", "unanswered")
_SIGNS = {"✔": "right", "✘": "wrong", "○": "unanswered"}
_MOST_STUMBLES = 10


@dataclass(frozen=True)
class Copy:
    """One saved notebook: its file's stem, its lesson's number, and the outcome of each exercise."""

    stem: str
    lesson: str
    outcomes: Mapping[str, str]


@dataclass(frozen=True)
class Progress:
    """The `copies` that were read, and a sentence for each file that is `unread`."""

    copies: list[Copy]
    unread: list[str]

    def counts(self) -> dict[str, dict[str, int]]:
        """For each notebook's stem, how many exercises are right, wrong and unanswered, in all its copies."""
        counts: dict[str, dict[str, int]] = defaultdict(lambda: dict.fromkeys(_OUTCOMES, 0))
        for copy in self.copies:
            for outcome in copy.outcomes.values():
                counts[copy.stem][outcome] += 1
        return dict(counts)

    def __repr__(self) -> str:
        return "\n\n".join(map(repr, self._tables()))

    def _repr_html_(self) -> str:
        return "".join(table.html() for table in self._tables())

    def _tables(self) -> Iterator[Table]:
        lessons: dict[str, list[Copy]] = defaultdict(list)
        for copy in sorted(self.copies, key=lambda copy: copy.lesson):
            lessons[copy.lesson].append(copy)
        if max(map(len, lessons.values()), default=0) > 1 and len(self.copies) >= 1.5 * len(lessons):
            yield from _of_a_class(lessons)
        else:
            yield _of_a_reader(self.copies)
        if self.unread:
            yield Table((), [[sentence] for sentence in self.unread], "Not counted")


def progress(folder: str | Path | None = None) -> Progress:
    """What is right, wrong and untouched in the lessons, as they were last run and saved.

    Args:
        folder: where to look, with the folders within it. By default, the copy that you are working in.
            Over a folder of students' copies, the result shows where the class is stuck.

    Returns:
        A report that displays as a table. Its `counts()` are the same as a dict.

    Raises:
        InputError: there is no saved lesson in `folder`.
    """
    top = Path(folder).expanduser() if folder is not None else places.own_folder()
    if top.resolve() == places.PUBLISHED or (folder is None and not top.exists()):
        top = places.PUBLISHED / "notebooks"
    copies, unread = list[Copy](), []
    paths = [top] if top.is_file() else sorted(top.rglob("*.ipynb"))
    for path in tqdm(paths, "reading", unit=" notebooks", delay=3, leave=False):
        if any(part.startswith(".") or part == places.BACKUPS for part in path.relative_to(top).parts):
            continue
        try:
            content = read_bytes(path, limit=MOST_BYTES)
            with naming(path):
                copies += _counted(path.stem, parsed(content))
        except InputError as error:
            unread.append(str(error))
        except (TypeError, AttributeError):
            unread.append(f"{path}: its outputs are damaged")
    if not copies:
        raise InputError(unread[0] if unread else f"there is no saved lesson in {top}")
    return Progress(copies, unread)


def _counted(stem: str, notebook: Notebook) -> Iterator[Copy]:
    """The notebook's outcomes, if it is a lesson. An exercise checked twice counts once, at its best."""
    checks = [(check, cell) for cell in notebook["cells"] if (check := check_in(cell))]
    code = "\n".join(map(text_of, notebook["cells"]))
    builds, outcomes = set(re.findall(r"\.(\w+)\.(?:listing|watch|use)\(", code)), dict[str, str]()
    for (name, argument), cell in checks:
        label = argument if name in builds else name
        outcomes[label] = min(_outcome(cell), outcomes.get(label, "unanswered"), key=_OUTCOMES.index)
    if outcomes and (lesson := re.search(r"exercises import lesson(\w+)", code)):
        yield Copy(stem, lesson[1], outcomes)


def _outcome(cell: Cell) -> str:
    for output in reversed(cell.get("outputs") or []):
        text = "".join(output.get("data", {}).get("text/plain") or output.get("text") or "")
        if sign := re.search("^[✔✘○]", text, re.MULTILINE):
            return _SIGNS[sign[0]]
        if output.get("output_type") == "error":
            return "wrong"
    return "unanswered"


def _of_a_reader(copies: list[Copy]) -> Table:
    rows = []
    for copy in copies:
        count = Counter(copy.outcomes.values())
        wrong = [name for name, outcome in copy.outcomes.items() if outcome == "wrong"]
        state = Marked("✘ " + ", ".join(wrong), "bad") if wrong else "begun" if count["right"] else ""
        is_done = count["right"] == len(copy.outcomes)
        rows.append(
            [copy.stem, *(count[each] for each in _OUTCOMES), Marked("✔ done", "good") if is_done else state]
        )
    return Table(["lesson", *_OUTCOMES, ""], rows, _what_next(copies))


def _what_next(copies: list[Copy]) -> str:
    """Go on from the furthest lesson that has been begun, and then back to what was left."""
    begun = [place for place, copy in enumerate(copies) if {*copy.outcomes.values()} != {"unanswered"}]
    start = max(begun, default=0)
    for copy in copies[start:] + copies[:start]:
        for name in (name for name, outcome in copy.outcomes.items() if outcome != "right"):
            return f"Next: {copy.stem}, at {name}."
    return "Every exercise is right."


def _of_a_class(lessons: Mapping[str, list[Copy]]) -> Iterator[Table]:
    rows, stumbles = [], []
    for lesson, copies in lessons.items():
        total = Counter(outcome for copy in copies for outcome in copy.outcomes.values())
        rows.append([lesson, len(copies), *(total[outcome] for outcome in _OUTCOMES)])
        begun = [copy for copy in copies if {*copy.outcomes.values()} != {"unanswered"}]
        stops = Counter(
            next((name for name, outcome in copy.outcomes.items() if outcome != "right"), "")
            for copy in begun
        )
        for name in dict.fromkeys(name for copy in begun for name in copy.outcomes):
            count = Counter(copy.outcomes.get(name) for copy in begun)
            if count["wrong"] or stops[name]:
                stumbles.append((lesson, name, count["wrong"], stops[name], count["right"]))
    yield Table(["lesson", "copies", *_OUTCOMES], rows, "The class")
    stumbles.sort(key=lambda row: (-row[2], -row[3]))
    header = ["lesson", "exercise", "wrong", "stopped here", "right"]
    yield Table(header, stumbles[:_MOST_STUMBLES], "Where it is stuck")
