"""A node's LP relaxation: in fractions by our simplex method, or for a larger problem by HiGHS.

A node's problem is its `Limits`: the bounds that branching has put on some of the variables.

If the root's LP is unbounded, so is the integer programme, provided that it has a whole point at all.
The search then looks for one with no costs, and every feasible node has an infinite objective.
"""

import math
import time
from collections.abc import Iterable, Mapping
from dataclasses import replace
from fractions import Fraction

import highspy
import numpy as np
from scipy.sparse import csr_array

from ttp_core import simplex
from ttp_core.branch_and_bound.tree import Node, Number, Relaxed
from ttp_core.errors import SolverError
from ttp_core.simplex import Constraint, LinearProgram

Limits = Mapping[str, tuple[Number, Number]]

DEEP = 12  # a search this deep may be following a strip that has no end, and no whole point in it
_PIVOTS_AT_A_TIME = 2000  # HiGHS holds back Ctrl-C while it runs, so it runs in short stretches
_CLOSE, _ROUNDING = 1e-6, 1e-12  # errors that are allowed: absolute, and relative to the terms of a sum
_STATUS = highspy.HighsModelStatus


def within(lp: LinearProgram, limits: Limits) -> LinearProgram | None:
    """The relaxation of `lp` with these further bounds. None if they leave some variable no value."""
    variables = []
    for x in lp.variables:
        low, high = limits.get(x.name, (-math.inf, math.inf))
        low, high = max(low, _lower(x)), min(high, _upper(x))
        if low > high:
            return None
        variables.append(replace(x, lower=low, upper=high, integer=False))
    return replace(lp, variables=variables)


def grain(numbers: Iterable[Number]) -> Fraction:
    """The largest number of which all these are whole multiples.

    >>> grain([4, 6]), grain([Fraction(1, 2), 3])
    (Fraction(2, 1), Fraction(1, 2))
    """
    exact = [Fraction(value) for value in numbers]
    return Fraction(math.gcd(*(a.numerator for a in exact)), math.lcm(*(a.denominator for a in exact)))


def rounded_rows(lp: LinearProgram) -> LinearProgram:
    """The same whole solutions in a smaller region: in whole numbers, 2x − 2y ≤ 1 says 2x − 2y ≤ 0."""
    integers, rows = set(lp.integers), []
    for row in lp.constraints:
        if not row.terms or not integers.issuperset(row.terms):
            rows.append(row)
            continue
        unit = grain(row.terms.values())
        low = None if row.lower is None else math.ceil(row.lower / unit) * unit
        high = None if row.upper is None else math.floor(row.upper / unit) * unit
        impossible = low is not None and high is not None and low > high
        rows.append(Constraint(row.name, {}, lower=1) if impossible else replace(row, lower=low, upper=high))
    return replace(lp, constraints=rows)


class InFractions:
    """Solves each node's LP afresh, by the simplex method of lesson 04."""

    def __init__(self, lp: LinearProgram) -> None:
        self._lp, self._rounded = lp, rounded_rows(lp)
        self.unbounded = False

    def __call__(self, node: Node) -> Relaxed | None:
        lp = within(self._rounded if node.depth > DEEP else self._lp, node.problem)
        if lp is None:
            return None
        result = simplex.solve(lp)
        if result.status == "stopped":
            raise SolverError(f"the LP of node {node.number} was stopped by {result.reason}")
        if result.status == "infeasible":
            return None
        self.unbounded |= result.status == "unbounded"
        objective = _endless(lp) if self.unbounded else lp.objective(result.values)
        return Relaxed(objective, result.values, all(result.values[x] % 1 == 0 for x in self._lp.integers))


class ByHighs:
    """Keeps one LP, changes its bounds, and solves it again from the last basis.

    Raises `TimeoutError` once `time.monotonic()` passes the `deadline`.
    """

    def __init__(self, lp: LinearProgram, deadline: float = math.inf) -> None:
        lp = rounded_rows(lp)
        self._lp, self._deadline, self._second_opinion = lp, deadline, InFractions(lp)
        self._column = {x.name: j for j, x in enumerate(lp.variables)}
        self._integer = np.array([x.integer for x in lp.variables])
        self._costs = np.array([x.cost for x in lp.variables], dtype=float)
        self._bounds, self._sides = _limits_of(lp.variables), _limits_of(lp.constraints)
        self._A = A = _matrix(lp, self._column)
        self._all = np.arange(len(lp.variables), dtype=np.int32)

        self._highs = highs = highspy.Highs()
        highs.setOptionValue("output_flag", False)
        highs.setOptionValue("presolve", "off")  # it would lose the basis
        highs.setOptionValue("simplex_iteration_limit", _PIVOTS_AT_A_TIME)
        lower, upper = self._sides
        scale = min(1, abs(self._costs).max() or 1)  # HiGHS would take tiny costs for zero
        outcomes = [
            highs.addVars(len(self._all), *self._bounds),
            highs.addRows(len(lower), lower, upper, A.nnz, A.indptr[:-1], A.indices, A.data),
            highs.changeColsCost(len(self._all), self._all, self._costs / (-scale if lp.maximise else scale)),
        ]
        self._faithful = all(outcome == highspy.HighsStatus.kOk for outcome in outcomes)

    def __call__(self, node: Node) -> Relaxed | None:
        low, high = self._bounds.copy()
        for name, (least, most) in node.problem.items():
            j = self._column[name]
            low[j], high[j] = max(low[j], least), min(high[j], most)
        if not self._faithful:  # HiGHS has dropped a coefficient as too small or too large
            return self._second_opinion(node)
        if np.any(low > high):
            return None
        self._highs.changeColsBounds(len(self._all), self._all, low, high)
        status = self._solve()
        if status == _STATUS.kUnbounded:
            self._second_opinion.unbounded = True
            self._highs.changeColsCost(len(self._all), self._all, 0 * self._costs)
            status = self._solve()
        if status == _STATUS.kInfeasible:
            return None
        if status != _STATUS.kOptimal:
            return self._second_opinion(node)
        x = np.clip(self._highs.getSolution().col_value, low, high)
        nearest = np.where(self._integer, x.round(), x) + 0.0
        if whole := self._as_good(nearest, x):
            x = nearest
        elif np.array_equal(nearest, x):  # it looks whole, but breaks a constraint
            return self._second_opinion(node)
        objective = float(self._costs @ x + self._lp.constant)
        values = dict(zip(self._column, x.tolist(), strict=True))
        return Relaxed(_endless(self._lp) if self._second_opinion.unbounded else objective, values, whole)

    def _solve(self) -> highspy.HighsModelStatus:
        while True:
            self._highs.run()
            if (status := self._highs.getModelStatus()) != _STATUS.kIterationLimit:
                return status
            if time.monotonic() > self._deadline:
                raise TimeoutError

    def _as_good(self, nearest: np.ndarray, x: np.ndarray) -> bool:
        """Is rounding harmless? Beside a coefficient of a million, a millionth is not nothing."""
        if abs(nearest - x).max() > _CLOSE or abs(self._costs @ (nearest - x)) > _CLOSE:
            return False
        levels, error = self._A @ nearest, _CLOSE + _ROUNDING * (abs(self._A) @ abs(nearest))
        return bool(np.all((self._sides[0] - error <= levels) & (levels <= self._sides[1] + error)))


def _lower(item: simplex.Variable | Constraint) -> Number:
    return -math.inf if item.lower is None else item.lower


def _upper(item: simplex.Variable | Constraint) -> Number:
    return math.inf if item.upper is None else item.upper


def _limits_of(items: Iterable[simplex.Variable | Constraint]) -> np.ndarray:
    """A row of lower limits, and a row of upper limits."""
    return np.array([(_lower(item), _upper(item)) for item in items], dtype=float).reshape(-1, 2).T.copy()


def _matrix(lp: LinearProgram, column: Mapping[str, int]) -> csr_array:
    entries = [float(a) for row in lp.constraints for a in row.terms.values()]
    columns = [column[name] for row in lp.constraints for name in row.terms]
    starts = np.cumsum([0, *(len(row.terms) for row in lp.constraints)])
    arrays = np.array(entries), np.array(columns, dtype=np.int32), starts.astype(np.int32)
    return csr_array(arrays, shape=(len(lp.constraints), len(column)))


def _endless(lp: LinearProgram) -> float:
    return math.inf if lp.maximise else -math.inf
