"""A problem in a notebook: it shows itself, checks each part, and steps through its solution."""

import random
import re
import textwrap
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

from IPython import get_ipython
from IPython.display import display

from ttp_core.errors import InputError
from ttp_core.exercises.practice import forms, pages, topics
from ttp_core.exercises.practice.judges import SIGNS, Judgement
from ttp_core.tables import ShownAsTable, Table
from ttp_core.views import View

if TYPE_CHECKING:
    from ttp_core.widgets import Stepper

_OPENINGS = {"right": "Right.", "wrong": "Not yet.", "unanswered": "Not answered yet.", "unreadable": ""}


def practice(topic: str, seed: int | None = None, *, show: bool = True) -> "Problem":
    """A new problem to do by hand. In a notebook it shows at once, with a cell for your answers.

    Args:
        topic: "shortest-paths", "modelling", "max-flow", "cycle-cancelling", "decomposition", "simplex",
            "duality", "branch-and-bound", "sensitivity", "network-simplex", "lagrangian",
            "column-generation", "conflicts" or "timetable-pricing". A colon picks one kind of problem, as in
            "modelling:blending".
        seed: the same whole number gives the same problem. Without one, it is new each time.
        show: False fetches the problem without showing it.

    Returns:
        A `Problem`. Its `check(a=..., b=...)` judges your answers, and `solution()` steps through ours.

    Raises:
        InputError: there is no such topic or kind. The message lists those that there are.

    >>> problem = practice("decomposition", seed=3, show=False)
    >>> problem.check(c=1).parts["c"].outcome
    'wrong'
    """
    problem = Problem(topic, random.randrange(1_000_000) if seed is None else seed)
    if show and (shell := get_ipython()):
        display(problem)
        problem.shown_in = shell.execution_count
        if seed is None:
            shell.set_next_input(problem.blanks())
    return problem


@dataclass(frozen=True, repr=False)
class Report(ShownAsTable):
    """What `check` says. `parts` has each letter's `outcome` and `message`."""

    parts: Mapping[str, Judgement]

    @property
    def outcome(self) -> str:
        """It is "right" once every part is, "wrong" while any is, and otherwise "unanswered"."""
        outcomes = {part.outcome for part in self.parts.values()}
        return "wrong" if outcomes & {"wrong", "unreadable"} else max(outcomes)

    def _table(self) -> Table:
        rows = [
            [f"({letter})", " ".join(filter(None, [SIGNS[outcome], _OPENINGS[outcome], message]))]
            for letter, (outcome, message) in self.parts.items()
        ]
        return Table((), rows + [["", "problem.solution() shows the working."]] * (self.outcome == "wrong"))


class Problem:
    """What `practice(topic, seed)` gives. It is also the first problem of the worksheet with that seed."""

    def __init__(self, topic: str, seed: int) -> None:
        self.topic, self.seed, self.shown_in = topic, seed, None
        self._question = next(topics.questions(topic, seed))

    def check(self, *answers: Any, **by_letter: Any) -> Report:
        """Judge any of the parts, by letter or in order: `check(a=12, c="A B D")`.

        Any right answer passes. Write a fraction as 7/3, or to two decimal places or more.
        Returns a `Report`. Raises `InputError` only for a part that the problem does not have.
        """
        parts = self._question.lettered
        if len(answers) > len(parts) or by_letter.keys() - parts.keys():
            raise InputError(f"the parts are {', '.join(parts)}: write check(a=..., b=...)")
        given = dict(zip(parts, answers, strict=False)) | by_letter
        return Report({letter: part.key.judge(given.get(letter, ...)) for letter, part in parts.items()})

    def solution(self, part: str | None = None) -> "Stepper":
        """Step through the worked solution; or only through that of one `part`, such as "b"."""
        from ttp_core.widgets import Stepper

        parts = self._question.lettered
        if part is not None and part not in parts:
            raise InputError(f"the parts are {', '.join(parts)}, not {part!r}")
        letters, frames = [part] if part else list(parts), []
        given = self._question.statement().picture
        for line, letter in enumerate(letters):
            working = [
                replace(frame, sentence=words, picture=frame.picture or given, line=line, question="")
                for frame in parts[letter].frames()
                for words in _boxfuls(frame.sentence)
            ]
            working[0] = replace(working[0], question=parts[letter].task)
            answer = Table([f"The answer to ({letter})"], [[row] for row in _lines(str(parts[letter].key))])
            frames += [*working[:-1], replace(working[-1], tables=[*working[-1].tables, answer])]
        tasks = [
            f"({letter}) {textwrap.shorten(parts[letter].task, 70, placeholder=' …')}" for letter in letters
        ]
        return Stepper(frames, View(f"{topics.title(self.topic)}: a solution", tasks, lambda frame: frame))

    def blanks(self) -> str:
        """The Python in which to answer."""
        lines = []
        for letter, part in self._question.lettered.items():
            lines += [pages.comment(part.key.form), f"{letter}={forms.source(part.key.form)},"]
        fetch = f'problem = practice("{self.topic}", seed={self.seed!r}, show=False)'
        return "\n".join([fetch, "problem.check(", textwrap.indent("\n".join(lines), "    "), ")"])

    def __repr__(self) -> str:
        tasks = "\n".join(f"({letter}) {part.task}" for letter, part in self._question.lettered.items())
        return "\n\n".join([self._question.story, *map(repr, self._question.tables), tasks, self.blanks()])

    def _repr_html_(self) -> str:
        problem = pages.posed(topics.title(self.topic), self._question)
        return pages.render("practice", problem=problem, blanks=self.blanks())

    def _ipython_display_(self) -> None:
        """As the last line of the cell that has just shown it, it does not show again."""
        if self.shown_in != get_ipython().execution_count:
            display({"text/html": self._repr_html_(), "text/plain": repr(self)}, raw=True)


def _boxfuls(text: str) -> list[str]:
    """Whole sentences, as many at a time as a Stepper's box holds."""
    return re.findall(r"\S.{0,260}(?:\.(?= )|$)|\S.*?(?:\.(?= )|$)", text)


def _lines(answer: str) -> list[str]:
    return [line for entry in answer.split("; ") for line in textwrap.wrap(entry, 60)]
