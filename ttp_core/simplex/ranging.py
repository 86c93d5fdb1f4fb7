"""How far one number of an LP can move before its optimal basis stops being optimal.

A basis is optimal while b̄ ≥ 0 and c^π ≥ 0. A right-hand side moves only b̄, and a cost only c^π,
each along a straight line. So each range ends where the first entry reaches 0: a ratio test both ways.
"""

import math
from dataclasses import dataclass

from numpy.typing import NDArray

from ttp_core.errors import InputError
from ttp_core.simplex.basis import Basis
from ttp_core.simplex.duality import continuous
from ttp_core.simplex.method import solve
from ttp_core.simplex.one_argument import refusing_arrays
from ttp_core.simplex.parsing import Problem
from ttp_core.simplex.program import Constraint, Number, Variable
from ttp_core.simplex.result import Result, in_a_row, shortened
from ttp_core.tables import Table, number

Range = tuple[Number, Number]

_DEGENERATE = "The basis is degenerate: a dual may hold on one side only, and the plan beyond a cost's range."
_TIED = "A nonbasic reduced cost is 0: there may be other optima, and a dual may hold beyond its range."


@dataclass(frozen=True, repr=False)
class Sensitivity:
    """An optimal `result`, and the ranges (lowest, highest) in which its basis stays optimal.

    costs   for each variable's coefficient in the objective. Within it, `result.values` stay optimal
    bounds  for each constraint's right-hand side. Within it, `result.duals` stay optimal

    Each range is for one change alone, includes its ends, and has ±`math.inf` where it has no end.
    """

    result: Result
    costs: dict[str, Range]
    bounds: dict[str, Range]

    def tables(self) -> list[Table]:
        """The report: the optimum with any warning, the variables, and the constraints."""
        best, basis, lp = self.result, self.result.basis, self.result.lp
        reduced, slacks, word = best.reduced_costs, best.slacks, "profit" if lp.maximise else "cost"
        variables = [
            [x.name, best.values[x.name], reduced[x.name], x.cost, *self.costs[x.name]] for x in lp.variables
        ]
        rows = [
            [r.name, slacks.get(r.name), best.duals[r.name], _limit(r, best), *self.bounds[r.name]]
            for r in lp.constraints
        ]
        free = _free_columns(basis)
        signed = [j for j in range(len(basis.costs)) if j not in free]
        point, costs, basic = basis.point, basis.reduced_costs, set(basis.basic)
        notes = [_DEGENERATE] * any(point[j] <= basis.tolerance for j in signed if j in basic)
        notes += [_TIED] * any(
            costs[j] <= basis.tolerance and not basic & free.get(j, {j}) for j in range(basis.form.real)
        )
        return [
            shortened(["variable", "value", f"reduced {word}", word, "lowest", "highest"], variables),
            shortened(["constraint", "slack", "dual", "right-hand side", "lowest", "highest"], rows),
            Table((), [[f"The best {word} is {number(best.objective)}."], *([note] for note in notes)]),
        ]

    def __repr__(self) -> str:
        return "\n\n".join(map(repr, self.tables()))

    def _repr_html_(self) -> str:
        return in_a_row(self.tables())


@refusing_arrays
def sensitivity(problem: Problem | Result) -> Sensitivity:
    """Solve `problem`, and find the range of each cost and each right-hand side, as a solver's report does.

    `problem` is whatever `solve` takes, or a `Result` of it. Returns a `Sensitivity`. The ranges belong to
    one optimal basis: if there are several, another solver may give others. Of a constraint with two limits,
    the one that is nearer at the optimum moves.

    Raises `InputError` if the problem cannot be read, has integer variables, or has no optimum.

    >>> report = sensitivity("max 5x + 4y; track: x + 2y <= 14; crews: 3x + 2y <= 18")
    >>> print(*report.costs["x"], "and", *report.bounds["track"])
    2 6 and 6 18
    """
    best = problem if isinstance(problem, Result) else solve(continuous(problem, "ranges"))
    if best.status != "optimal":
        why = f"was stopped by {best.reason}" if best.reason else f"is {best.status}"
        raise InputError(f"ranges belong to an optimal basis, and this LP {why}")
    free = _free_columns(best.basis)
    signed = [i for i, j in enumerate(best.basis.basic) if j not in free]
    return Sensitivity(
        best,
        {x.name: _cost_range(best.basis, x) for x in best.lp.variables},
        {row.name: _rhs_range(best, row, signed) for row in best.lp.constraints},
    )


def _cost_range(basis: Basis, x: Variable) -> Range:
    form = basis.form
    own, rates = [j for j, column in enumerate(form.columns) if column.variable == x.name], basis.costs * 0
    for j, sign in zip(own, (1, -1), strict=False):  # a free variable has two columns, and a fixed one none
        rates[j] += sign
        if j in basis.basic:
            rates -= sign * basis.row(basis.basic.index(j))
    unit = form.factor * form.columns[own[0]].factor if own else 1
    return _range(x.cost, unit, basis.reduced_costs[: form.real], rates[: form.real], basis.tolerance)


def _rhs_range(best: Result, row: Constraint, signed: list[int]) -> Range:
    basis, form, limit = best.basis, best.basis.form, _limit(row, best)
    if limit is None:
        return -math.inf, math.inf
    own = [i for i, equation in enumerate(form.rows) if equation.constraint == row.name]
    i = own[0] if limit == row.lower else own[-1]
    rates = basis.column(form.start[i])  # a column of B⁻¹
    if any(abs(rate) > basis.tolerance for j, rate in zip(basis.basic, rates, strict=True) if j >= form.real):
        return limit, limit  # the other equations imply this one, so it cannot move alone
    return _range(limit, form.rows[i].factor, basis.rhs[signed], rates[signed], basis.tolerance)


def _range(now: Number, unit: Number, levels: NDArray, rates: NDArray, tolerance: float) -> Range:
    """The values of t for which levels + (t − now) · unit · rates ≥ 0."""
    moving = abs(rates) > tolerance
    pairs = list(zip(levels[moving].tolist(), (unit * rates[moving]).tolist(), strict=True))
    return (
        max((now - max(level, 0) / rate for level, rate in pairs if rate > 0), default=-math.inf),
        min((now - max(level, 0) / rate for level, rate in pairs if rate < 0), default=math.inf),
    )


def _limit(row: Constraint, best: Result) -> Number | None:
    limits, level = [side for side in (row.lower, row.upper) if side is not None], row.at(best.values)
    return min(limits, key=lambda side: abs(float(side - level)), default=None)


def _free_columns(basis: Basis) -> dict[int, set[int]]:
    """x⁺ and x⁻ of each free variable, each with the pair. When one falls through 0, the other takes over."""
    owners = [column.variable for column in basis.form.columns]
    pairs = [{j, j + 1} for j, owner in enumerate(owners[:-1]) if owner and owner == owners[j + 1]]
    return {j: pair for pair in pairs for j in pair}
