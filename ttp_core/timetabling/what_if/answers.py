"""What one change is worth.

Each run leaves the best profit somewhere between the profit V that it found and the bound U that it
proved. So the true effect of a change lies in

    V_after − U_before  ≤  effect  ≤  U_after − V_before,

a range as wide as the two gaps together. A difference of profits inside it may be search noise.
"""

import math
from dataclasses import dataclass, replace
from html import escape
from typing import Any

from ttp_core.errors import InputError, SolverError
from ttp_core.tables import Table, number
from ttp_core.timetabling.conflicts import find_conflicts
from ttp_core.timetabling.instance import Instance, Train
from ttp_core.timetabling.relaxation import relax
from ttp_core.timetabling.solver import Result, solve
from ttp_core.timetabling.solver.result import INTERRUPT
from ttp_core.timetabling.timetable import Timetable
from ttp_core.timetabling.what_if.questions import Question

ROUNDING = 1e-6
_LP_SECONDS, _LP_TOLERANCE = 10, 0.01


def ask(before: Result, question: Question, **options: Any) -> "Answer":
    """Solve the changed instance, starting from the last timetable.

    Args:
        before: the result of `solve` on the line as it is.
        question: the change to make.
        options: those of `solve`, such as `time_limit` or `iterations`.

    Returns an `Answer`. Raises `InputError` if an argument is of the wrong kind.

    >>> from ttp_core.examples import own_railway
    >>> from ttp_core.timetabling.what_if import headways
    >>> line = own_railway.template()
    >>> answer = ask(solve(line, iterations=500), headways(line, -1), iterations=500)
    >>> 0 <= answer.low <= answer.found <= answer.high
    True
    """
    check_question(before, question)
    start = before.timetable
    if question.pinned is not None:
        start = _cleared_for(question.instance.train(question.pinned), question.instance, start)
    after = solve(question.instance, start=start, **options)
    if question.counts_trains and after.gap and after.reason != INTERRUPT:
        # Most trains are fixed, so the LP is sharp.
        bound = relax(question.instance, time_limit=options.get("time_limit") or _LP_SECONDS).bound
        after = with_bound(after, math.floor(min(after.upper_bound, bound) + _LP_TOLERANCE))
    return Answer(question, before, after)


def with_bound(result: Result, bound: float) -> Result:
    """The same result, with a bound that was proved elsewhere if that is the lower."""
    if bound < result.profit - ROUNDING * max(1, result.profit):
        raise SolverError(
            f"a bound of {number(bound)} lies below a timetable that earns {number(result.profit)}"
        )
    bound = max(result.profit, min(result.upper_bound, bound))
    result = replace(result, upper_bound=bound, timetable=replace(result.timetable, upper_bound=bound))
    return result if result.gap else replace(result, status="optimal", reason="")


def check_question(before: object, *questions: object) -> None:
    """Raise `InputError` unless these are a result and some questions."""
    if not isinstance(before, Result):
        raise InputError(
            f"a question starts from the result of solve(line), not from this {type(before).__name__}"
        )
    for kind in [type(question).__name__ for question in questions if not isinstance(question, Question)]:
        raise InputError(
            f"expected a Question, not this {kind}: `ask` takes one, and `rank` a list of them. "
            "Question(name, changed_line) makes one"
        )


@dataclass(frozen=True, repr=False)
class Answer:
    """The effect that the two runs `found`, and the range from `low` to `high` that holds the true one.

    `ask` makes it, and it prints as a sentence. `before` and `after` are the results of the two runs.
    All effects are in profit, or for `room_for` in trains. `changes()` lists the trains that fare
    differently, and `plan()` gives the requests and the timetable to save.
    """

    question: Question
    before: Result
    after: Result

    @property
    def found(self) -> float:
        return self._effect(self.after.profit, self.before.profit)

    @property
    def at_best(self) -> float:
        """The most that `found` could be, if the second run had found the best timetable."""
        return self._effect(self.after.upper_bound, self.before.profit)

    @property
    def low(self) -> float:
        low = self._effect(self.after.profit, self.before.upper_bound)
        return max(low, 0) if self.question.sign > 0 else low

    @property
    def high(self) -> float:
        if self.question.counts_trains:
            return math.floor(self.at_best + ROUNDING)
        return min(self.at_best, 0) if self.question.sign < 0 else self.at_best

    def _effect(self, after: float, before: float) -> float:
        return round(after - self.question.bonus - (0 if self.question.counts_trains else before), 6)

    def plan(self) -> tuple[Instance, Timetable]:
        """The requests and the new timetable in real profits, without the bonus: the pair to save.

        A pinned train keeps its old request. A train that fills a gap requests the times that it was given.
        """
        old, new, like = self.before, self.after.timetable, self.question.counted
        if like:
            extra = tuple(
                replace(like, id=train, calls=calls)
                for train, calls in new.calls.items()
                if calls and train not in old.timetable.calls
            )
            runs = {**old.timetable.calls, **{train.id: train.calls for train in extra}}
            timetable = Timetable(runs, old.profit + len(extra) * like.profit)
            return replace(old.instance, trains=old.instance.trains + extra), timetable
        if self.question.pinned is not None:
            return old.instance, Timetable(new.calls, round(old.profit + self.found, 6), old.upper_bound)
        return self.after.instance, new

    def changes(self, most: int | None = None) -> Table:
        """Each train that fares differently: all of them, or the `most` whose earnings change most."""
        rows, old, new = [], self.before.timetable.calls, self.after.timetable.calls
        for train in {**old, **new}:
            (was, earned), (now, earns) = _fate(self.before, train), _fate(self.after, train)
            earns -= self.question.bonus * (train == self.question.pinned)
            if not self.question.counts_trains:
                if old.get(train) != new.get(train) or was != now or abs(earns - earned) > ROUNDING:
                    rows.append((train, was, now, earns - earned))
            elif train not in old and (calls := new[train]):
                rows.append(
                    (train, was, f"leaves at {self.after.instance.clock(calls[0].departure or 0)}", 1)
                )
        return Table(("train", "before", "after", "gain"), sorted(rows, key=lambda row: -abs(row[3]))[:most])

    def __repr__(self) -> str:
        text, exact = self.question.text, self.high - self.low < ROUNDING
        if self.question.counts_trains:
            return f"{text}: {self._count_in_words()}"
        if exact:
            return f"{text}: the best profit changes by exactly {signed(self.low)}.{self._who_pays()}"
        doubt = " The range includes 0, so there may be no effect at all." * (self.low <= 0 <= self.high)
        return (
            f"{text}: the profit found changes by {signed(self.found)}. The bounds put the true effect "
            f"between {signed(self.low)} and {signed(self.high)}.{doubt}{self._who_pays()}"
        )

    def _repr_html_(self) -> str:
        return paragraph(repr(self))

    def _count_in_words(self) -> str:
        offered = len(self.after.timetable.calls.keys() - self.before.timetable.calls.keys())
        fit = f"{number(self.found)} of the {offered} on offer fit"
        if self.found == offered:
            return f"{fit}; offer more to find the limit."
        limit = "no more" if self.high == self.found else f"at most {number(self.high)}"
        return (
            f"{fit}, and {limit} of these {offered} can. That need not be the line's limit: each offer has "
            "its own slot and may wait only so long, and other offers may fit better."
        )

    def _who_pays(self) -> str:
        if (train := self.question.pinned) is None:
            return ""
        own = self.before.instance.train(train).profit - _fate(self.before, train)[1]
        others = signed(self.found - own)
        return f" In these two timetables it gains {number(own)}, and the others' total changes by {others}."


def _cleared_for(train: Train, instance: Instance, timetable: Timetable) -> Timetable:
    """Put a train on its request and take out those in its way, so that even the shortest search runs it."""
    timetable = replace(timetable, calls={**timetable.calls, train.id: train.calls})
    in_the_way = {name for found in find_conflicts(instance, timetable) for name in found.trains} - {train.id}
    return replace(timetable, calls={**timetable.calls, **dict.fromkeys(in_the_way)})


def _fate(result: Result, name: str) -> tuple[str, float]:
    """What becomes of a train, in words, and what it earns."""
    if name not in result.timetable.calls:
        return "not requested", 0
    profit = result.instance.train(name).profit
    change = next((change for change in result.changes if change.train == name), None)
    return (change.what, profit - change.loss) if change else ("as requested", profit)


def paragraph(text: str) -> str:
    """The text as HTML. As plain text, Jupyter would break the line in the middle of a number."""
    return f'<p class="mathjax_ignore tex2jax_ignore">{escape(text)}</p>'


def signed(value: float) -> str:
    """Such as "+3", "0" or "−2"."""
    return "+" * (value > 0) + number(value)
