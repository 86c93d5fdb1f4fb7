"""Judge a reader's dual of any LP, whatever its names and order, and say which sign or number is wrong.

Their variables are matched to the primal's constraints, and their constraints to its variables, so that as
little as possible is wrong. A variable may stand for minus a price, and a constraint may be multiplied out.
"""

import heapq
import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import count, product
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import linear_sum_assignment

from ttp_core import simplex
from ttp_core.errors import InputError
from ttp_core.exercises import Mistake
from ttp_core.simplex import Constraint, LinearProgram, Variable
from ttp_core.simplex.duality import one_sided
from ttp_core.simplex.parsing import Problem
from ttp_core.simplex.program import Number
from ttp_core.tables import number
from ttp_core.views.wording import listed

Span = tuple[Number, Number]
Partners = dict[str, tuple[str, int]]  # for each price, the reader's variable, and −1 if it is turned round

_MOST_CHECKED = 30  # variables, or constraints
_PATIENCE = 300  # partial matches that are tried, before the rest is matched greedily
_MOST_TOLD = 3
_KINDS = {"≤": "a ≤ constraint", "≥": "a ≥ constraint", "=": "an equation", "": "without a limit"}


def judge_dual(primal: Problem, answer: Problem) -> str:
    """A remark on `answer`, if it is the dual of `primal`. Otherwise raises `Mistake`, with what is wrong.

    Raises `InputError` if `primal` cannot be read, is not an LP, or has over 30 variables or constraints.

    >>> judge_dual("max 3x; room: 2x <= 8", "min 8u; 2u <= 3")
    Traceback (most recent call last):
    ttp_core.exercises.checking.guard.Mistake: Your constraint for x, 2 u ≤ 3, needs ≥, since x is ≥ 0...
    """
    right, lp = checkable_dual(primal), simplex.linear_program(primal)
    try:
        given = simplex.linear_program(answer)
    except InputError as error:
        raise Mistake(f"Your dual cannot be read as an LP: {error}") from None
    if len(given.variables) != len(right.variables):
        due, own = (listed(x.name for x in each.variables) for each in (right, given))
        bounds = ", bounds included" * (len(right.variables) > len(lp.constraints))
        raise Mistake(f"The dual has one variable for each constraint{bounds}: {due}. Yours has {own}.")
    faults, partners, turned = min(_readings(lp, given), key=lambda read: len(read[0]), default=([], {}, 0))
    if not turned:
        raise Mistake(
            f"The dual has one constraint for each variable: {listed(x.name for x in lp.variables)}. "
            f"Yours has {len(given.constraints)}, besides the signs of its variables."
        )
    if faults:
        more = f" There is more: {len(faults)} slips in all." * (len(faults) > _MOST_TOLD)
        raise Mistake(" ".join(faults[:_MOST_TOLD]) + more)
    names = [_meaning(price, *partner) for price, partner in partners.items() if partner != (price, 1)]
    aside = ", with the sign of its objective turned" * (turned < 0)
    return f"That is the dual{aside}: {listed(names)}." if names else f"That is the dual{aside}."


def checkable_dual(primal: Problem) -> LinearProgram:
    """The dual. Raises `InputError` if there is none, or it is too large to be matched with a reader's."""
    right = simplex.dual(primal)
    if max(len(right.variables), len(right.constraints)) > _MOST_CHECKED:
        raise InputError(f"a dual is checked up to {_MOST_CHECKED} variables and constraints")
    return right


def _readings(lp: LinearProgram, given: LinearProgram) -> Iterator[tuple[list[str], Partners, int]]:
    """The faults of `given`, under each fair way to read it."""
    plain = one_sided(lp)
    signed = [  # 1 ≤ x ≤ 5 may be read with x ≥ 0, or with x free
        replace(x, lower=0) if (old.lower or 0) > 0 else replace(x, upper=0) if (old.upper or 0) < 0 else x
        for x, old in zip(plain.variables, lp.variables, strict=True)
    ]
    primals = [plain] if tuple(signed) == plain.variables else [plain, replace(plain, variables=signed)]
    turns = [1, -1] if given.maximise == lp.maximise else [1]
    for primal, folded, turned in product(primals, (False, True), turns):
        match = _Match(primal, given, turned, folded=folded)
        if len(match.rows) == len(match.given_rows):
            faults = match.faults(partners := match.best())
            if not (faults and folded and len(given.constraints) == len(lp.variables)):  # unfolded tells more
                yield faults, partners, turned


class _Partial(NamedTuple):
    """A match of the first few prices. The least in this order is extended next."""

    bound: int  # on the faults of any whole match that begins so
    missing: int
    number: int
    partners: Partners
    in_prices: int  # the faults so far
    in_rows: NDArray  # the same, for each of our rows, each of theirs, and each factor


class _Match:
    """With `turned` at −1, the reader has negated the objective. If `folded`, u ≥ 2 counts as a bound."""

    def __init__(self, primal: LinearProgram, given: LinearProgram, turned: int, *, folded: bool) -> None:
        self.primal, self.right, self.given, self.turned = primal, simplex.dual(primal), given, turned
        self.spans, self.rows = _parts(self.right, folded=folded)
        self.given_spans, self.given_rows = _parts(given, folded=folded)

    def best(self) -> Partners:
        """A best-first search, a price at a time. The faults so far never fall, so they are a bound."""
        prices, own = self.right.variables, self.given.variables
        cases = [(r, other, k) for r in self.rows for other in self.given_rows for k in _factors(r, other)]
        shape, numbers = (len(self.rows), len(self.rows), 4), count(1)
        factors = np.reshape([float(k) for *_, k in cases], shape)
        ours, theirs = _columns(prices, self.rows), _columns(own, self.given_rows)
        in_rows = np.reshape([len(self._side_faults(*case)) for case in cases], shape)
        heap, tried = [_Partial(0, len(prices), 0, {}, 0, in_rows)], 0
        while (last := heapq.heappop(heap)).missing:
            if (tried := tried + 1) > _PATIENCE * (1 if last.bound else 5):
                heap = []
            price, taken = prices[-last.missing], {name for name, _ in last.partners.values()}
            free = sorted((x for x in own if x.name not in taken), key=lambda x: x.name != price.name)
            for sign, x in product((1, -1), free):
                due = sign * factors * ours[price.name][:, None, None]
                in_rows = last.in_rows + (abs(due - theirs[x.name][:, None]) > 1e-12 * abs(due))
                in_prices, least = (
                    last.in_prices + len(self._price_faults(price, x, sign)),
                    in_rows.min(axis=2),
                )
                bound = in_prices + least[linear_sum_assignment(least)].sum()
                partners = last.partners | {price.name: (x.name, sign)}
                heapq.heappush(
                    heap, _Partial(bound, last.missing - 1, next(numbers), partners, in_prices, in_rows)
                )
        return last.partners

    def faults(self, partners: Partners) -> list[str]:
        found, own = [], {x.name: x for x in self.given.variables}
        if (self.given.maximise == self.right.maximise) != (self.turned == 1):
            sense, side = ("maximise", "lower") if self.right.maximise else ("minimise", "upper")
            found.append(f"The dual must {sense}: it looks for the best {side} bound on the primal.")
        if self.given.constant != self.turned * self.right.constant:
            found.append(
                f"The constant in your objective should be {number(self.turned * self.right.constant)}."
            )
        for price in self.right.variables:
            name, sign = partners[price.name]
            found += self._price_faults(price, own[name], sign)
        told = [
            [
                min((self._row_faults(row, other, k, partners) for k in _factors(row, other)), key=len)
                for other in self.given_rows
            ]
            for row in self.rows
        ]
        counts = np.array([[len(faults) for faults in line] for line in told]).reshape(len(told), len(told))
        return found + [
            fault for i, k in zip(*linear_sum_assignment(counts), strict=True) for fault in told[i][k]
        ]

    def _price_faults(self, price: Variable, x: Variable, sign: int) -> list[str]:
        faults, who = [], f"Your {_meaning(price.name, x.name, sign)}"
        if x.cost != (due := sign * self.turned * price.cost):
            faults.append(
                f"{who}, so its coefficient in the objective comes from that right-hand side: "
                f"{number(due)}, not {number(x.cost)}."
            )
        if self.given_spans[x.name] != (span := _times(sign, self.spans[price.name])):
            why = f"which is {_KINDS[_sense(_span(self.primal.constraint(price.name)))]} in a {self._goal}"
            so = "So" if self.spans[price.name] == _span(price) else "With the constraints on it alone,"
            habit = " Unless a line says otherwise, a variable is ≥ 0." * (_span(x) == (0, math.inf))
            faults.append(
                f"{who}, {why}. {so} it must be {_told(span)}, not {_told(self.given_spans[x.name])}.{habit}"
            )
        return faults

    def _row_faults(self, row: Constraint, other: Constraint, k: Number, partners: Partners) -> list[str]:
        return self._side_faults(row, other, k) + [
            f"In your constraint for {row.name}, {other}, the coefficient of {name} should be {number(due)}: "
            f"{row.name} has {number(row.terms.get(price, 0))} in {price}."
            for price, (name, sign) in partners.items()
            if other.terms.get(name, 0) != (due := k * sign * row.terms.get(price, 0))
        ]

    def _side_faults(self, row: Constraint, other: Constraint, k: Number) -> list[str]:
        faults, span, who = [], _times(k, _span(row)), f"Your constraint for {row.name}, {other},"
        if _sense(span) != _sense(_span(other)):
            x = next(x for x in self.primal.variables if x.name == row.name)
            faults.append(
                f"{who} needs {_sense(span)}, since {x.name} is {_told(_span(x))} in a {self._goal}."
            )
        if _rhs(other) != k * _rhs(row):
            faults.append(
                f"{who} needs the right-hand side {number(k * _rhs(row))}, from {row.name} in the objective."
            )
        return faults

    @property
    def _goal(self) -> str:
        return "maximisation" if self.primal.maximise else "minimisation"


def _meaning(price: str, name: str, sign: int) -> str:
    return f"{name} is {'minus ' * (sign < 0)}the price of {price}"


def _columns(variables: Sequence[Variable], rows: list[Constraint]) -> dict[str, NDArray]:
    return {x.name: np.array([float(row.terms.get(x.name, 0)) for row in rows]) for x in variables}


def _parts(lp: LinearProgram, *, folded: bool) -> tuple[dict[str, Span], list[Constraint]]:
    """Each variable's span, and the constraints. Typed text cannot tell u ≥ 0 as a constraint from a sign."""
    spans, rows = {x.name: _span(x) for x in lp.variables}, []
    for row in lp.constraints:
        low, high = _span(row)
        if folded and len(row.terms) == 1:
            ((name, a),) = row.terms.items()
            low, high = _times(1 / a, (low, high))
            spans[name] = max(low, spans[name][0]), min(high, spans[name][1])
        elif not folded or row.terms or not low <= 0 <= high:
            rows.append(row)
    return spans, rows


def _factors(row: Constraint, other: Constraint) -> list[Number]:
    """What the reader may have multiplied `row` by."""
    ours, theirs = (max(max(a, -a) for a in [*each.terms.values(), _rhs(each)]) for each in (row, other))
    ratio = theirs / ours if ours and theirs else 1
    return [1, -1, ratio, -ratio]


def _span(item: Variable | Constraint) -> Span:
    return -math.inf if item.lower is None else item.lower, math.inf if item.upper is None else item.upper


def _times(k: Number, span: Span) -> Span:
    return (k * span[0], k * span[1]) if k > 0 else (k * span[1], k * span[0])


def _rhs(row: Constraint) -> Number:
    return row.lower or row.upper or 0


def _sense(span: Span) -> str:
    low, high = map(math.isfinite, span)
    return "=" if span[0] == span[1] else "" if low == high else "≥" if low else "≤"


def _told(span: Span) -> str:
    ends = [f"{sign} {number(end)}" for sign, end in zip("≥≤", span, strict=True) if math.isfinite(end)]
    return " and ".join(ends) or "free"
