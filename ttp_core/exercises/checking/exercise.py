"""The machinery of an exercise: judge an answer, say what is wrong with it, and fold the help away."""

import functools
import inspect
import re
import reprlib
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Literal, get_args

from ttp_core.exercises.checking.copies import changed_argument, copied, rebound
from ttp_core.exercises.checking.grading import own_work, require_right
from ttp_core.exercises.checking.guard import (
    Mistake,
    Unanswered,
    answer_of,
    guarded,
    is_blank,
    printout,
)
from ttp_core.views.listing import as_written_by_hand

Outcome = Literal["right", "wrong", "unanswered"]

_OPENINGS: dict[Outcome, str] = {
    "right": "✔ Right.",
    "wrong": "✘ Not yet.",
    "unanswered": "○ Not answered yet.",
}
UNANSWERED = "Put your answer in place of the three dots, and run the cell again."
_PRINTS = "Your function prints something, but returns None. A check sees only what is returned: use return."
_MOST_SECONDS = 30  # for one call of the reader's function


class _Brief(reprlib.Repr):
    def repr_instance(self, thing: object, level: int) -> str:
        """Where Python would show an address in memory, say what the thing is."""
        shown = super().repr_instance(thing, level)
        return f"<{getattr(thing, '__name__', type(thing).__name__)}>" if " at 0x" in shown else shown


_brief = _Brief()
_brief.maxlist = _brief.maxtuple = _brief.maxdict = _brief.maxset = 12
_brief.maxother = 80
brief = _brief.repr


@dataclass(frozen=True)
class Verdict:
    """What a check says. `outcome` is "right", "wrong" or "unanswered"."""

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
    A reader's function is given copies of plain data, and is stopped after `most_lines` lines in one call.
    If it changes an argument it is told so, and with `must_keep_arguments` that makes it wrong.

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
    most_lines: int = 5_000_000
    must_keep_arguments: bool = False

    def check(self, answer: Any) -> Verdict:
        """Judge an answer, and return the verdict. This never raises, so that Run All reaches the end."""
        calls: list[_LastCall] = []
        help_ = folded_help(self.hint, self.solution, self.answer)
        with printout() as printed:
            try:
                if is_blank(answer):
                    raise Unanswered
                if callable(self.answer) and not callable(answer):
                    raise Mistake("Hand over the function itself: its name, with no brackets after it.")
                if inspect.isfunction(answer):
                    answer = self._watched(answer, calls, lambda: printed.writes)
                remark = self.judge(answer) or ""
                change = on_changing(next((call.changed for call in calls if call.changed), ""))
                if change and self.must_keep_arguments:
                    raise Mistake(change)
                return Verdict("right", f"{remark} {change}".strip(), help_)
            except Unanswered:
                return Verdict("unanswered", UNANSWERED, help_)
            except Mistake as mistake:
                message = str(mistake)
            except Exception as error:
                message = (
                    f"The answer is not in the form that was asked for ({type(error).__name__}: {error})."
                )
        for call in calls[-1:]:
            help_ = _fold("The last call of your function", _as_plain_text(str(call))) + help_
            if call.result is None:
                message = on_returning_none(message, self.answer, call.printed)
        return Verdict("wrong", message, help_)

    def require(self, answer: Any) -> None:
        """The strict `check`, for a grader's test: raises `AssertionError` unless the answer is right.

        It shows no help. A function is refused if it is the course's, or calls the course's solution.
        """
        if not callable(self.answer) or not callable(answer):
            return require_right(self.check(answer).outcome)
        with own_work([answer], [self.answer], lambda: self.check(self.answer)):
            return require_right(self.check(answer).outcome)

    def _watched(
        self, function: Callable[..., Any], calls: list["_LastCall"], writes: Callable[[], int]
    ) -> Callable[..., Any]:
        modules = {function.__module__, getattr(self.answer, "__module__", "")}
        original, function = function, rebound(function)

        @functools.wraps(original)
        def call(*arguments: Any, **options: Any) -> Any:
            last, before = _LastCall(original.__name__, arguments), writes()
            calls[:] = [*[call for call in calls if call.changed][:1], last]
            copies = copied(arguments)
            with guarded(modules, lines=self.most_lines, seconds=_MOST_SECONDS):
                last.result = answer_of(function, *copies, **copied(options))
            last.printed, last.changed = writes() > before, changed_argument(original, arguments, copies)
            return last.result

        return call


def question(**details: Any) -> Callable[[Callable[[Any], str | None]], Exercise]:
    """Make an `Exercise` of the judge below. The keywords are its `hint`, `solution` and `answer`.

    >>> @question(hint="Use your fingers.", solution="It is 4.", answer=4)
    ... def sums(answer):
    ...     if answer != 4:
    ...         raise Mistake("Count again.")
    >>> sums.check(4)
    ✔ Right.
    """
    return functools.partial(Exercise, **details)


@dataclass
class _LastCall:
    name: str
    arguments: tuple[Any, ...]
    result: Any = ...  # until it returns
    printed: bool = False
    changed: str = ""  # the name of an argument

    def __str__(self) -> str:
        ending = "did not return" if self.result is ... else f"returned {brief(self.result)}"
        return f"{self.name}({', '.join(map(brief, self.arguments))}) {ending}"


@dataclass(frozen=True)
class OpenQuestion:
    """A question with no single answer. It shows a hint and a discussion, both folded."""

    hint: str
    discussion: str

    def __repr__(self) -> str:
        return "An open question, with a hint and a discussion."

    def _repr_markdown_(self) -> str:
        return _fold("Hint", self.hint) + _fold("One way to think about it", self.discussion)


def on_returning_none(message: str, worked: object, printed: bool) -> str:
    """The `message` on a function that returned None, which is a slip unless the `worked` one may do so."""
    if type(None) in get_args(getattr(worked, "__annotations__", {}).get("return")):
        return f"{message} {_PRINTS}" if printed else message
    return _PRINTS if printed else f"{message} (It returned None: is a return missing?)"


def on_changing(argument: str) -> str:
    """The words for a function that changed this argument, if it did."""
    advice = "which its caller may still need. Leave it as it is, and work on a copy."
    return argument and f"Your function changes its argument {argument}, {advice}"


def folded_help(hint: str, solution: str, answer: Any) -> str:
    """The hint and the worked solution, each behind a fold. An answer that is a function is listed."""
    solution = inspect.cleandoc(solution)
    if inspect.isfunction(answer):
        solution += f"\n\n```python\n{as_written_by_hand(answer)}```"
    return _fold("Hint", hint) + _fold("Worked solution", solution)


def _fold(summary: str, markdown: str) -> str:
    return f"<details><summary>{summary}</summary>\n\n{inspect.cleandoc(markdown)}\n\n</details>\n\n"


def _as_plain_text(text: str) -> str:
    """A message may quote the student's answer, which must not be read as Markdown, HTML or a formula."""
    escaped = re.sub(r"[\\`*_\[\]<>&~|#]", lambda match: f"&#{ord(match[0])};", " ".join(text.split()))
    return escaped.replace("$", "<span>&#36;</span>")
