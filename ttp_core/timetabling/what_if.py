"""A planner's questions: change the instance, solve it again from the last timetable, and compare.

Each run leaves the best profit somewhere between the profit V that it found and the bound U that it
proved. So the true effect of a change lies in

    V_after − U_before  ≤  effect  ≤  U_after − V_before,

a range as wide as the two gaps together. A difference of profits inside it may be search noise.
"""

import math
from dataclasses import KW_ONLY, dataclass, replace
from html import escape
from itertools import count
from typing import Any, Literal

from ttp_core.errors import InputError
from ttp_core.tables import Table, number
from ttp_core.timetabling.conflicts import find_conflicts
from ttp_core.timetabling.instance import Instance, Train
from ttp_core.timetabling.relaxation import relax
from ttp_core.timetabling.solver import Result, solve
from ttp_core.timetabling.timetable import Timetable
from ttp_core.timetabling.validation import MAX_TRAINS

_ROUNDING = 1e-6
_LP_SECONDS, _LP_TOLERANCE = 10, 0.01


@dataclass(frozen=True)
class Question:
    """A changed instance, and what is known of the change without solving."""

    text: str
    instance: Instance
    _: KW_ONLY
    sign: Literal[-1, 0, 1] = 0  # 1 if it only adds choices, and so cannot hurt; −1 if it only removes some
    bonus: float = 0  # profit that was added only to make trains run, and is no part of the answer
    pinned: str | None = None
    counted: Train | None = None  # the profit beyond the bonus is a number of trains like this one

    @property
    def counts_trains(self) -> bool:
        return self.counted is not None


def ask(before: Result, question: Question, **options: Any) -> "Answer":
    """Solve the changed instance, starting from the last timetable. The options are `solve`'s.

    >>> from ttp_core.examples import own_railway
    >>> line = own_railway.template()
    >>> answer = ask(solve(line, iterations=500), headways(line, -1), iterations=500)
    >>> 0 <= answer.low <= answer.found <= answer.high
    True
    """
    start = before.timetable
    if question.pinned is not None:
        start = _cleared_for(question.instance.train(question.pinned), question.instance, start)
    after = solve(question.instance, start=start, **options)
    if question.counts_trains and after.status != "optimal":  # most trains are fixed, so the LP is sharp
        bound = relax(question.instance, time_limit=options.get("time_limit") or _LP_SECONDS).bound
        after = replace(after, upper_bound=math.floor(min(after.upper_bound, bound) + _LP_TOLERANCE))
        after = after if after.gap else replace(after, status="optimal", reason="")
    return Answer(question, before, after)


def headways(instance: Instance, minutes: int) -> Question:
    """Change every headway by so many minutes. None goes below 1."""
    stations = tuple(
        replace(
            station,
            arrival_headway=max(1, station.arrival_headway + minutes),
            departure_headway=max(1, station.departure_headway + minutes),
        )
        for station in instance.stations
    )
    text = f"Headways {abs(minutes)} min {'shorter' if minutes < 0 else 'longer'}"
    return Question(text, replace(instance, stations=stations), sign=1 if minutes < 0 else -1)


def pin(instance: Instance, train: str) -> Question:
    """Make this train run exactly as it asked: no shift, no delay, and worth more than all the rest."""
    wanted = instance.train(train)
    bonus = math.ceil(sum(other.profit for other in instance.trains))
    pinned = replace(wanted, max_shift=0, max_delay=0, profit=wanted.profit + bonus)
    return Question(f"Pinning {train}", _with_train(instance, pinned), sign=-1, bonus=bonus, pinned=train)


def move(instance: Instance, train: str, minutes: int) -> Question:
    """Let this train ask for a later time, or with negative minutes an earlier one."""
    text = f"{train} asking to leave {abs(minutes)} min {'earlier' if minutes < 0 else 'later'}"
    return Question(text, _with_train(instance, _later(instance.train(train), minutes)))


def more_trains(instance: Instance, like: str, offered: int) -> Question:
    """Add requests like this train's, evenly spread. Every train may be moved or cancelled to make room."""
    trains = instance.trains + _copies(instance, instance.train(like), offered)
    return Question(f"{offered} more requests like {like}", replace(instance, trains=trains), sign=1)


def room_for(before: Result, like: str, offered: int, *, waiting: int = 10) -> Question:
    """How many of the offered trains like this one fit, if no train of the timetable is touched?

    Each may start anywhere in its own share of the busy hours, and end `waiting` minutes later than its
    latest start allows for. Each is worth 1, so the profit counts them and the bound limits the count.
    """
    instance = before.instance
    fixed = tuple(
        replace(train, calls=calls, profit=offered + 1, max_shift=0, max_delay=0)
        for train in instance.trains
        if (calls := before.timetable.calls[train.id])
    )
    leeway = math.ceil(_busy_hours(instance)[1] / max(offered, 1) / 2)
    model = replace(instance.train(like), profit=1, shift_penalty=0, stretch_penalty=0)
    extra = _copies(instance, replace(model, max_shift=leeway, max_delay=leeway + waiting), offered)
    return Question(
        f"Room for more trains like {like}",
        replace(instance, trains=fixed + extra),
        bonus=len(fixed) * (offered + 1),
        counted=instance.train(like),
    )


@dataclass(frozen=True, repr=False)
class Answer:
    """The effect that the two runs `found`, and the range from `low` to `high` that holds the true one."""

    question: Question
    before: Result
    after: Result

    @property
    def found(self) -> float:
        return self._effect(self.after.profit, self.before.profit)

    @property
    def low(self) -> float:
        low = self._effect(self.after.profit, self.before.upper_bound)
        return max(low, 0) if self.question.sign > 0 else low

    @property
    def high(self) -> float:
        high = self._effect(self.after.upper_bound, self.before.profit)
        if self.question.counts_trains:
            return math.floor(high + _ROUNDING)
        return min(high, 0) if self.question.sign < 0 else high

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
                if old.get(train) != new.get(train) or was != now or abs(earns - earned) > _ROUNDING:
                    rows.append((train, was, now, earns - earned))
            elif train not in old and (calls := new[train]):
                rows.append(
                    (train, was, f"leaves at {self.after.instance.clock(calls[0].departure or 0)}", 1)
                )
        return Table(("train", "before", "after", "gain"), sorted(rows, key=lambda row: -abs(row[3]))[:most])

    def __repr__(self) -> str:
        text, exact = self.question.text, self.high - self.low < _ROUNDING
        if self.question.counts_trains:
            offered = len(self.after.timetable.calls.keys() - self.before.timetable.calls.keys())
            limit = "no more can" if exact else f"at most {number(self.high)} can"
            ending = "; offer more to find the limit" if self.found == offered else f", and {limit}"
            return f"{text}: {number(self.found)} of the {offered} on offer fit{ending}."
        if exact:
            return f"{text}: the best profit changes by exactly {_signed(self.low)}.{self._who_pays()}"
        doubt = " The range includes 0, so there may be no effect at all." * (self.low <= 0 <= self.high)
        return (
            f"{text}: the profit found changes by {_signed(self.found)}. The bounds put the true effect "
            f"between {_signed(self.low)} and {_signed(self.high)}.{doubt}{self._who_pays()}"
        )

    def _repr_html_(self) -> str:
        """As plain text, Jupyter would break the line in the middle of a number."""
        return f'<p class="mathjax_ignore tex2jax_ignore">{escape(repr(self))}</p>'

    def _who_pays(self) -> str:
        if (train := self.question.pinned) is None:
            return ""
        own = self.before.instance.train(train).profit - _fate(self.before, train)[1]
        others = _signed(self.found - own)
        return f" In these two timetables it gains {number(own)}, and the others' total changes by {others}."


def _cleared_for(train: Train, instance: Instance, timetable: Timetable) -> Timetable:
    """Put a train on its request and take out those in its way, so that even the shortest search runs it."""
    timetable = replace(timetable, calls={**timetable.calls, train.id: train.calls})
    in_the_way = {name for c in find_conflicts(instance, timetable) for name in (c.first, c.second)} - {
        train.id
    }
    return replace(timetable, calls={**timetable.calls, **dict.fromkeys(in_the_way)})


def _fate(result: Result, name: str) -> tuple[str, float]:
    """What becomes of a train, in words, and what it earns."""
    if name not in result.timetable.calls:
        return "not requested", 0
    profit = result.instance.train(name).profit
    change = next((change for change in result.changes if change.train == name), None)
    return (change.what, profit - change.loss) if change else ("as requested", profit)


def _signed(value: float) -> str:
    return "+" * (value > 0) + number(value)


def _with_train(instance: Instance, new: Train) -> Instance:
    return replace(instance, trains=tuple(new if train.id == new.id else train for train in instance.trains))


def _later(train: Train, minutes: int) -> Train:
    return replace(train, calls=train.calls_at((minutes,) * len(train.departures)))


def _busy_hours(instance: Instance) -> tuple[int, int]:
    """When the first request leaves, and how long it is until the last does; a lone train gets the period."""
    starts = [train.departures[0] for train in instance.trains]
    return min(starts), min(max(starts) - min(starts), instance.period) or instance.period


def _copies(instance: Instance, model: Train, offered: int) -> tuple[Train, ...]:
    """Copies of a train, one in the middle of each equal share of the busy hours."""
    if not 1 <= offered <= MAX_TRAINS:
        raise InputError(f"offer between 1 and {MAX_TRAINS:,} trains, not {offered}")
    first, span = _busy_hours(instance)
    taken = {train.id for train in instance.trains}
    names = (name for serial in count(1) if (name := f"Extra {serial}") not in taken)
    starts = (first + round((share + 0.5) * span / offered) for share in range(offered))
    return tuple(replace(_later(model, start - model.departures[0]), id=next(names)) for start in starts)
