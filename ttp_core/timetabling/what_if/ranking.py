"""Which of several changes is worth most?

All are measured from the same line, so its unknown optimum cancels when two are compared:

    A is proved to be worth more than B  when  V_A > U_B,

where V is the profit that a run found, and U the bound that it proved. Otherwise the order in which
they stand may be search noise.
"""

import time
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any

from ttp_core.errors import InputError
from ttp_core.runs import Followed
from ttp_core.tables import Cell, Table
from ttp_core.timetabling.relaxation import check_run
from ttp_core.timetabling.solver import Result
from ttp_core.timetabling.solver.result import INTERRUPT
from ttp_core.timetabling.what_if.answers import (
    ROUNDING,
    Answer,
    ask,
    check_question,
    paragraph,
    signed,
    with_bound,
)
from ttp_core.timetabling.what_if.questions import Question, new_loops, second_tracks

_SECONDS_EACH = 3
_SECONDS_FOR_TWO_CORES = 5  # a shorter run would lose much of its time in starting the second process
_MOST_NAMED = 2


def rank(
    before: Result,
    questions: Iterable[Question] | None = None,
    *,
    time_limit: float | None = None,
    progress: Callable[[str], object] | None = None,
    **options: Any,
) -> "Ranking":
    """Ask each question alone, and put the answers in order. An interrupt keeps those so far.

    Args:
        before: the result of `solve` on the line as it is.
        questions: the candidates. By default, all the `new_loops` and `second_tracks`.
        time_limit: about how many seconds all the runs may share. Given no limit, 3 for each.
        progress: is called with a line of text before each run, in place of a progress bar.
        options: those of `solve`, such as `iterations`, for each run.

    Returns a `Ranking`. Raises `InputError` if there is no candidate, or one that counts trains.

    >>> from ttp_core import examples, timetabling
    >>> line = examples.single_track.two_trains()
    >>> rank(timetabling.solve(line, iterations=500), new_loops(line), iterations=500).best.question.text
    'A loop at Cove'
    """
    candidates = _checked(before, questions, time_limit)
    # Each candidate goes on from the last timetable. So must the line as it is, or they would
    # get the credit for the longer search.
    control = Question("Changing nothing", before.instance)
    runs = [control, *candidates] if before.gap else candidates
    if time_limit is None and options.get("iterations") is None:
        time_limit = _SECONDS_EACH * len(runs)
    if time_limit is not None and time_limit < _SECONDS_FOR_TWO_CORES * len(runs):
        options.setdefault("workers", 1)
    began, answers = time.monotonic(), []
    with Followed(iter(runs), "ranking", "runs", shown=progress is None) as followed:
        for done, question in enumerate(followed):
            if progress:
                progress(f"{done + 1} of {len(runs)}: {question.text}")
            if time_limit is not None:
                options["time_limit"] = max(0, time_limit - (time.monotonic() - began)) / (len(runs) - done)
            answer = ask(before, question, **options)
            if question is control:
                before = with_bound(answer.after, before.upper_bound)
            else:
                answers.append(answer)
            if answer.after.reason == INTERRUPT:
                break
    answers.sort(key=lambda answer: (-answer.found, -answer.at_best))
    return Ranking(before, tuple(answers), untried=tuple(candidates[len(answers) :]))


@dataclass(frozen=True, repr=False)
class Ranking:
    """The `answers`, the greatest gain found first, and the questions that an interrupt left `untried`.

    `rank` makes it, and it prints as its `verdict` and its `table()`. The `best` is first by the gain found;
    only its `standing` says whether another is proved to be worth less. Rank the `contenders` again to
    settle the rest.
    """

    before: Result
    answers: tuple[Answer, ...]
    untried: tuple[Question, ...] = ()

    @property
    def best(self) -> Answer:
        """The answer with the greatest gain found. Raises `InputError` if none was tried."""
        if not self.answers:
            raise InputError("the ranking was interrupted before any candidate was tried")
        return self.answers[0]

    @property
    def contenders(self) -> list[Question]:
        """The candidates that may be worth most, for all that is proved: those to rank again, for longer."""
        unbeaten = [answer.question for answer in self.answers if self.standing(answer) != "worth less"]
        return [*unbeaten, *self.untried]

    def standing(self, answer: Answer) -> str:
        """What is proved of one of the answers, against the first."""
        if answer is self.best:
            return "first"
        if answer.at_best > self.best.found + ROUNDING:
            return "may be worth more"
        return "worth less" if answer.at_best < self.best.found - ROUNDING else "no better"

    @property
    def verdict(self) -> str:
        """Which candidate is worth most, and how much of that is proved."""
        if not self.answers:
            return "Interrupted before any candidate was tried."
        count, best = len(self.answers), self.best
        stopped = f"Interrupted, with {len(self.untried)} untried. Of the {count} tried: " * bool(
            self.untried
        )
        if all(answer.high < ROUNDING for answer in self.answers):
            return f"{stopped}No candidate adds anything to the best profit. That is proved."
        exact = best.high - best.low < ROUNDING
        worth = (
            f"exactly {signed(best.low)}" if exact else f"between {signed(best.low)} and {signed(best.high)}"
        )
        doubt = " It may have no effect at all." * (not exact and best.low <= 0 <= best.high)
        if rivals := self._named("may be worth more"):
            return (
                f"{stopped}{best.question.text} did best, and is worth {worth}, but the bounds cannot "
                f"separate it from {rivals}.{doubt} Longer runs may settle it."
            )
        equals = self._named("no better")
        proof = f"None can beat it, but it may share first place with {equals}." if equals else ""
        proof = proof or ("Every other is proved to be worth less." if count > 1 else "It is the only one.")
        return f"{stopped}{best.question.text} is worth most: {worth}. {proof}{doubt}"

    def table(self) -> Table:
        """For each candidate: the gain found, the range that holds its true worth, and its `standing`."""
        rows: list[list[object]] = [
            [answer.question.text, answer.found, answer.low, answer.high, self.standing(answer)]
            for answer in self.answers
        ]
        rows += [[question.text, None, None, None, Cell("not tried", "muted")] for question in self.untried]
        return Table(("candidate", "found", "at least", "at most", "against the first"), rows)

    def __repr__(self) -> str:
        return f"{self.verdict}\n{self.table()}"

    def _repr_html_(self) -> str:
        return paragraph(self.verdict) + self.table().html()

    def _named(self, standing: str) -> str:
        names = [f"“{answer.question.text}”" for answer in self.answers if self.standing(answer) == standing]
        return " and ".join(names) if len(names) <= _MOST_NAMED else f"{len(names)} others"


def _checked(
    before: Result, questions: Iterable[Question] | None, time_limit: float | None
) -> list[Question]:
    check_question(before)
    check_run(before.instance, time_limit, "rank")
    if questions is None:
        questions = new_loops(before.instance) + second_tracks(before.instance)
    candidates = list(questions) if isinstance(questions, Iterable) else [questions]
    check_question(before, *candidates)
    if not candidates:
        raise InputError(
            "there is no candidate to rank. A loop needs a station whose tracks are limited, "
            "and a second track needs a segment that is single"
        )
    if any(question.counts_trains for question in candidates):
        raise InputError("room_for counts trains, not profit, so it cannot be ranked: use what_if.ask")
    return candidates
