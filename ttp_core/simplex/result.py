"""The answer to an LP and its certificate, in the terms in which the LP was written."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ttp_core.simplex.basis import Basis
from ttp_core.simplex.certificates import is_feasible, proves_infeasible, proves_optimal, proves_unbounded
from ttp_core.simplex.floating import Floating
from ttp_core.simplex.program import LinearProgram, Number
from ttp_core.simplex.refinement import refined
from ttp_core.simplex.standard import ZERO, StandardForm
from ttp_core.status import Status
from ttp_core.tables import Table

MOST_ROWS_SHOWN = 20
_AS_READ = "The LP as it was read"


@dataclass(frozen=True)
class Result:
    """Each verdict comes with its proof. The numbers are fractions, unless floating point was used.

    optimal     `values` and `duals`. A dual is the rate at which the optimum changes as its
                constraint's right-hand side rises, whether we minimise or maximise. At a kink,
                where the duals are not unique, it lies between the rates on the two sides.
    unbounded   `values` + t · `ray` is feasible for every t ≥ 0, and ever better.
    infeasible  `farkas` weighs the constraints: positive on a ≥, negative on a ≤. Their weighted sum
                is a ≥ that no point within the variables' bounds can meet.
    stopped     `reason` says by what. `values` and `objective` are the best found, if any.
    """

    status: Status
    objective: Number | None
    pivots: int
    basis: Basis = field(repr=False, compare=False)
    values: dict[str, Number] = field(default_factory=dict, repr=False)
    duals: dict[str, Number] = field(default_factory=dict, repr=False)
    ray: dict[str, Number] = field(default_factory=dict, repr=False)
    farkas: dict[str, Number] = field(default_factory=dict, repr=False)
    reason: str = field(default="", repr=False)

    @property
    def lp(self) -> LinearProgram:
        """The LP as it was read. Its `notes` say what had to be assumed."""
        return self.basis.form.lp

    @property
    def reduced_costs(self) -> dict[str, Number]:
        """c_j − Σ_i dual_i a_ij at an optimum: for a maximisation, the reduced profits."""
        return self.lp.reduced_costs(self.duals) if self.status == "optimal" else {}

    @property
    def slacks(self) -> dict[str, Number]:
        """How far each constraint is from its nearer limit, at an optimum."""
        return {
            row.name: min(max(gap, -gap) for gap in (row.at(self.values) - limit for limit in limits))
            for row in self.lp.constraints
            if self.duals and (limits := [side for side in (row.lower, row.upper) if side is not None])
        }

    def tables(self) -> list[Table]:
        """The verdict, the variables and the constraints, as far as there is anything to say of them."""
        facts = {"status": self.status, "stopped by": self.reason or None, "objective": self.objective}
        tables = [Table.of_facts({k: v for k, v in facts.items() if v is not None} | {"pivots": self.pivots})]
        reduced = "reduced profit" if self.lp.maximise else "reduced cost"
        for subject, columns in {
            "variable": {"value": self.values, reduced: self.reduced_costs, "ray": self.ray},
            "constraint": {"slack": self.slacks, "dual": self.duals, "weight in the proof": self.farkas},
        }.items():
            if columns := {title: column for title, column in columns.items() if column}:
                names = list({name: None for column in columns.values() for name in column})
                rows = [[name, *(column.get(name) for column in columns.values())] for name in names]
                tables.append(shortened([subject, *columns], rows))
        return tables

    def __str__(self) -> str:
        return "\n\n".join(map(repr, [*self.tables(), self.lp.table(_AS_READ)]))

    def _repr_html_(self) -> str:
        return in_a_row([*self.tables(), self.lp.table(_AS_READ)])


def shortened(header: Sequence[str], rows: Sequence[Sequence[object]]) -> Table:
    """A table of the first rows, which says so if there are more."""
    shown = rows[:MOST_ROWS_SHOWN]
    return Table(header, shown, f"The first {len(shown)} of {len(rows)}" if len(shown) < len(rows) else "")


def in_a_row(tables: Sequence[Table]) -> str:
    """HTML for tables that stand side by side, as far as there is room."""
    cells = "".join(f"<div>{table.html()}</div>" for table in tables)
    return f'<div style="display:flex;flex-wrap:wrap;gap:0 2em;align-items:start">{cells}</div>'


def conclude(
    status: Status,
    basis: Basis,
    pivots: int,
    *,
    entering: int | None = None,
    row: int | None = None,
    reason: str = "",
) -> Result:
    """Read the answer off the last basis. In floating point, it stands only if its proof holds."""
    form, x, multipliers, edge = _solution(basis, entering, row if status == "infeasible" else None)
    result, weights = Result(status, None, pivots, basis, reason=reason), form.weights(multipliers)
    if status == "infeasible":
        result = replace(result, farkas=weights)
    elif basis.feasible and not (status == "stopped" and basis.violated):
        values = form.values(x)
        result = replace(result, values=values, objective=form.lp.objective(values))
    if status == "optimal":
        result = replace(result, duals={name: y / form.factor for name, y in weights.items()})
    if entering is not None:
        result = replace(result, objective=None, ray=form.direction(edge))
    if not basis.tolerance:
        return result
    if not _proved(result, form.lp):
        why = reason or "rounding errors, which spoilt the proof"
        return Result("stopped", None, pivots, basis, reason=why)
    rounded: dict[str, Any] = {
        part: {name: float(a) for name, a in getattr(result, part).items()}
        for part in ("values", "duals", "ray", "farkas")
    }
    return replace(result, objective=None if result.objective is None else float(result.objective), **rounded)


def _solution(basis: Basis, s: int | None, r: int | None) -> tuple[StandardForm, NDArray, NDArray, NDArray]:
    """The form, and in fractions the point, the multipliers and the edge of column s.

    If row r proves that there is no solution, the multipliers are those that add the rows up to it.
    """
    sign = 1 if r is None or basis.rhs[r] > 0 else -1
    if not isinstance(basis, Floating):
        multipliers = basis.multipliers if r is None else sign * basis.row(r)[list(basis.form.start)]
        return basis.form, basis.point, multipliers, basis.point if s is None else basis.edge(s)
    form, basic = basis.unscaled, list(basis.basic)
    x, edge = np.full((2, len(form.columns)), ZERO)
    x[basic] = refined(basis, form.b)
    if s is not None:
        edge[basic] = refined(
            basis, np.array([-form.columns[s].entries.get(i, 0) for i in range(len(basic))])
        )
        edge[s] += 1
    if r is not None:
        costs = sign * (np.arange(len(basic)) == r).astype(float)
    elif basis.phase == 1:  # the artificial variables cost 1 in their scaled units
        costs = basis.costs[basic] / [basis.form.columns[j].factor for j in basic]
    else:
        costs = form.costs(phase=2)[basic]
    return form, x, refined(basis, costs, from_left=True), edge


def _proved(result: Result, lp: LinearProgram) -> bool:
    if result.status == "infeasible":
        return proves_infeasible(lp, result.farkas)
    if result.status == "unbounded":
        return result.basis.phase == 2 and proves_unbounded(lp, result.values, result.ray)
    if result.status == "optimal":
        return proves_optimal(lp, result.values, result.duals)
    return not result.values or is_feasible(lp, result.values)
