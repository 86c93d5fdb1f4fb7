"""The machinery of an exercise: judge an answer, say what is wrong with it, and fold the help away."""

import dis
import functools
import inspect
import re
import textwrap
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, Literal

Outcome = Literal["right", "wrong", "unanswered"]

_OPENINGS: dict[Outcome, str] = {
    "right": "✔ Right.",
    "wrong": "✘ Not yet.",
    "unanswered": "○ Not answered yet.",
}


class Mistake(Exception):
    """Raised by a judge, to say in plain text which mistake it sees."""


class _Unanswered(Exception):
    """The student's function is still a blank."""


@dataclass(frozen=True)
class Verdict:
    outcome: Outcome
    message: str
    folded_help: str

    def __repr__(self) -> str:
        return f"{_OPENINGS[self.outcome]} {self.message}".strip()

    def _repr_markdown_(self) -> str:
        return f"**{_OPENINGS[self.outcome]}** {_as_plain_text(self.message)}\n\n{self.folded_help}"


@dataclass(frozen=True)
class Exercise:
    """`judge` raises `Mistake`, or accepts the answer and may return a remark on it.

    `hint` and `solution` are Markdown. `answer` is a right answer; if it is a function, its source is
    shown with the solution. A blank is `...`, or a function that returns `...` or does nothing yet.

    >>> def judge(answer):
    ...     if answer != 4:
    ...         raise Mistake("Count again.")
    >>> sums = Exercise(judge, hint="Use your fingers.", solution="It is 4.", answer=4)
    >>> sums.check(5)
    ✘ Not yet. Count again.
    >>> sums.check(...).outcome, sums.check(4).outcome
    ('unanswered', 'right')
    """

    judge: Callable[[Any], str | None]
    hint: str
    solution: str
    answer: Any

    def check(self, answer: Any) -> Verdict:
        """Judge an answer. This never raises, so that Run All reaches the end of the lesson."""
        solution = inspect.cleandoc(self.solution)
        if inspect.isfunction(self.answer):
            solution += f"\n\n```python\n{textwrap.dedent(inspect.getsource(self.answer))}```"
        return Verdict(*self._weigh(answer), _fold("Hint", self.hint) + _fold("Worked solution", solution))

    def _weigh(self, answer: Any) -> tuple[Outcome, str]:
        try:
            if _is_blank(answer):
                raise _Unanswered
            if callable(self.answer) and not callable(answer):
                raise Mistake("Hand over the function itself: its name, with no brackets after it.")
            return "right", self.judge(_watched(answer) if inspect.isfunction(answer) else answer) or ""
        except _Unanswered:
            return "unanswered", "Put your answer in place of the three dots, and run the cell again."
        except Mistake as mistake:
            return "wrong", str(mistake)
        except Exception as error:
            return (
                "wrong",
                f"The answer is not in the form that was asked for ({type(error).__name__}: {error}).",
            )


@dataclass(frozen=True)
class OpenQuestion:
    """A question with no single answer. It shows a hint and a discussion, both folded."""

    hint: str
    discussion: str

    def __repr__(self) -> str:
        return "An open question, with a hint and a discussion."

    def _repr_markdown_(self) -> str:
        return _fold("Hint", self.hint) + _fold("One way to think about it", self.discussion)


def compare(answer: Any, right: Any, slips: Mapping[Any, str], otherwise: str) -> None:
    """Judge a number, or a few in order. A wrong one gets the words of the slip that leads to it.

    >>> compare(0.1 + 0.2, 0.3, {}, "Count again.")
    >>> compare([2, 1], (1, 2), {(2, 1): "The other way round."}, "Count again.")
    Traceback (most recent call last):
    ttp_core.exercises.exercise.Mistake: The other way round.
    """
    given = _rounded(answer)
    if given != _rounded(right):
        raise Mistake(next((why for slip, why in slips.items() if _rounded(slip) == given), otherwise))


def _rounded(answer: Any) -> Any:
    if isinstance(answer, str):
        raise Mistake(f"Give a plain number, not the text {answer!r}.")
    return tuple(map(_rounded, answer)) if isinstance(answer, list | tuple) else round(float(answer), 6)


def _is_blank(answer: object) -> bool:
    if isinstance(answer, dict):
        return any(map(_is_blank, answer.values()))
    if isinstance(answer, list | tuple | set):
        return any(map(_is_blank, answer))
    if inspect.isfunction(answer):
        return _does_nothing(answer)
    return answer is ...


def _does_nothing(function: Callable[..., Any]) -> bool:
    """Is its whole body `...`, `pass` or a docstring? Python compiles each to a bare `return None`."""
    operations = [step for step in dis.get_instructions(function) if step.opname not in ("RESUME", "NOP")]
    return len(operations) <= 2 and all(step.argval is None for step in operations)


def _watched(function: Callable[..., Any]) -> Callable[..., Any]:
    """The student's function, with its blanks and crashes told apart from its wrong results."""

    @functools.wraps(function)
    def call(*arguments: Any, **options: Any) -> Any:
        try:
            result = function(*arguments, **options)
        except NotImplementedError:
            raise _Unanswered from None
        except Exception as error:
            if "ellipsis" in str(error).lower():
                raise _Unanswered from None
            raise Mistake(f"Your function stopped with {type(error).__name__}: {error}") from error
        if _is_blank(result):
            raise _Unanswered
        return result

    return call


def _fold(summary: str, markdown: str) -> str:
    return f"<details><summary>{summary}</summary>\n\n{inspect.cleandoc(markdown)}\n\n</details>\n\n"


def _as_plain_text(text: str) -> str:
    """A message may quote the student's answer, which must not be read as Markdown, HTML or a formula."""
    escaped = re.sub(r"[\\`*_\[\]<>&~|#]", lambda match: f"&#{ord(match[0])};", " ".join(text.split()))
    return escaped.replace("$", "<span>&#36;</span>")
