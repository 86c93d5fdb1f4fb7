"""The answer to an LP and its certificate, in the terms in which the LP was written."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from ttp_core.simplex.basis import Basis
from ttp_core.simplex.program import LinearProgram, Number
from ttp_core.status import Status
from ttp_core.tables import Table

_ACCURACY = 1e-6  # what a certificate in floating point must meet, relative to the size of its terms
_MOST_ROWS_SHOWN = 20


@dataclass(frozen=True)
class Result:
    """Each verdict comes with its proof. The numbers are fractions, unless floating point was used.

    optimal     `values` and `duals`. A dual is the rate at which the optimum changes as its
                constraint's right-hand side rises, whether we minimise or maximise.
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
    def reduced_costs(self) -> dict[str, Number]:
        """c_j − Σ_i dual_i a_ij at an optimum: for a maximisation, the reduced profits."""
        return self.basis.form.lp.reduced_costs(self.duals) if self.status == "optimal" else {}

    @property
    def slacks(self) -> dict[str, Number]:
        """How far each constraint is from its nearer limit, at an optimum."""
        return {
            row.name: min(abs(row.at(self.values) - limit) for limit in limits)
            for row in self.basis.form.lp.constraints
            if self.duals and (limits := [side for side in (row.lower, row.upper) if side is not None])
        }

    def tables(self) -> list[Table]:
        lp = self.basis.form.lp
        facts = {"status": self.status, "stopped by": self.reason or None, "objective": self.objective}
        tables = [Table.of_facts({k: v for k, v in facts.items() if v is not None} | {"pivots": self.pivots})]
        reduced = "reduced profit" if lp.maximise else "reduced cost"
        for subject, columns in {
            "variable": {"value": self.values, reduced: self.reduced_costs, "ray": self.ray},
            "constraint": {"slack": self.slacks, "dual": self.duals, "weight in the proof": self.farkas},
        }.items():
            if columns := {title: column for title, column in columns.items() if column}:
                names = list(max(columns.values(), key=len))
                rows = [[name, *(c.get(name) for c in columns.values())] for name in names[:_MOST_ROWS_SHOWN]]
                caption = f"The first {len(rows)} of {len(names)}" if len(rows) < len(names) else ""
                tables.append(Table([subject, *columns], rows, caption))
        return tables

    def _repr_html_(self) -> str:
        tables = "".join(f"<div>{table.html()}</div>" for table in self.tables())
        return f'<div style="display:flex;flex-wrap:wrap;gap:0 2em;align-items:start">{tables}</div>'


def conclude(
    status: Status, basis: Basis, pivots: int, *, entering: int | None = None, reason: str = ""
) -> Result:
    """Read the answer off the last basis. In floating point, it stands only if its proof holds."""
    form = basis.form
    result = Result(status, None, pivots, basis, reason=reason)
    weights = form.weights(basis.multipliers.tolist())
    if status == "infeasible":
        result = replace(result, farkas=weights)
    elif basis.phase == 2 or basis.feasible:
        values = form.values(basis.point.tolist())
        result = replace(result, values=values, objective=form.lp.objective(values))
    if status == "optimal":
        result = replace(result, duals={name: y / form.factor + 0 for name, y in weights.items()})
    if entering is not None:
        result = replace(result, objective=None, ray=form.direction(basis.edge(entering).tolist()))
    if basis.tolerance and not _holds(result, form.lp):
        return Result(
            "stopped", None, pivots, basis, reason=reason or "rounding errors, which spoilt the proof"
        )
    return result


def _holds(result: Result, lp: LinearProgram) -> bool:
    if result.status == "infeasible":
        costless = replace(
            lp, variables=[replace(x, cost=0) for x in lp.variables], maximise=False, constant=0
        )
        bound = _dual_bound(costless, result.farkas)
        return bound is not None and bound > 0
    if result.values and not _within_limits(lp, result.values):
        return False
    if result.status == "unbounded":
        gain = (lp.objective(result.ray) - lp.constant) * (1 if lp.maximise else -1)
        return bool(result.ray) and gain > 0 and _within_limits(lp, result.ray, scale=0)
    if result.status == "optimal":
        size = 1 + sum(abs(x.cost * result.values[x.name]) for x in lp.variables)
        bound = _dual_bound(lp, result.duals)
        return bound is not None and abs(bound - lp.objective(result.values)) <= _ACCURACY * size
    return True


def _within_limits(lp: LinearProgram, point: Mapping[str, Number], scale: int = 1) -> bool:
    """With a `scale` of 0 every limit is moved to zero, which is the test for a ray."""
    sums = [(x, [point[x.name]]) for x in lp.variables]
    sums += [(row, [a * point[name] for name, a in row.terms.items()]) for row in lp.constraints]
    return all(
        limit is None or side * (sum(terms) - scale * limit) <= _ACCURACY * (1 + sum(map(abs, terms)))
        for item, terms in sums
        for side, limit in ((-1, item.lower), (1, item.upper))
    )


def _dual_bound(lp: LinearProgram, duals: Mapping[str, Number]) -> Number | None:
    """Weak duality: no feasible point does better than this. None if the duals give no bound."""
    noise = _ACCURACY * max([*map(abs, duals.values()), *(abs(x.cost) for x in lp.variables)], default=0)
    reduced = lp.reduced_costs(duals)
    bound = lp.constant
    for item, rate in [
        *((r, duals[r.name]) for r in lp.constraints),
        *((x, reduced[x.name]) for x in lp.variables),
    ]:
        limit = item.lower if (rate > 0) != lp.maximise else item.upper
        if limit is not None:
            bound += rate * limit
        elif abs(rate) > noise:
            return None
    return bound
