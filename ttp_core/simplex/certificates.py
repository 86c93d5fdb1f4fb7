"""Check a verdict against the LP as it was written, allowing for rounding and trusting no pivot.

Weak duality does the work. For any duals y, the objective is Σ_i y_i (row i) + Σ_j (c_j − yA_j) x_j,
and each row and each variable has its limits. So the best that each term can be gives a bound.
"""

from collections.abc import Mapping
from dataclasses import replace

from ttp_core.simplex.program import Constraint, LinearProgram, Number, Variable

_Named = Mapping[str, Number]
_ACCURACY = 1e-6  # relative to the size of the terms in a sum


def proves_optimal(lp: LinearProgram, values: _Named, duals: _Named) -> bool:
    size = 1 + sum(abs(float(x.cost * values[x.name])) for x in lp.variables)
    bound = _dual_bound(lp, duals)
    closed = bound is not None and abs(float(bound - lp.objective(values))) <= _ACCURACY * size
    return closed and is_feasible(lp, values)


def proves_infeasible(lp: LinearProgram, weights: _Named) -> bool:
    """Without costs, a feasible point would cost 0. So a lower bound above 0 rules them all out."""
    costless = LinearProgram([replace(x, cost=0) for x in lp.variables], lp.constraints)
    bound = _dual_bound(costless, weights)
    return bound is not None and bound > 0


def proves_unbounded(lp: LinearProgram, values: _Named, ray: _Named) -> bool:
    gain = (lp.objective(ray) - lp.constant) * (1 if lp.maximise else -1)
    return gain > 0 and is_feasible(lp, values) and is_feasible(lp, ray, scale=0)


def is_feasible(lp: LinearProgram, point: _Named, *, scale: int = 1) -> bool:
    """A `scale` of 0 moves every limit to zero, which is the test for a ray."""
    sums: list[tuple[Variable | Constraint, list[float]]] = [
        (x, [float(point[x.name])]) for x in lp.variables
    ]
    sums += [(row, [float(a * point[name]) for name, a in row.terms.items()]) for row in lp.constraints]
    return all(
        limit is None or side * (sum(terms) - scale * limit) <= _ACCURACY * (1 + sum(map(abs, terms)))
        for item, terms in sums
        for side, limit in ((-1, item.lower), (1, item.upper))
    )


def _dual_bound(lp: LinearProgram, duals: _Named) -> Number | None:
    """No feasible point does better than this. None if these duals give no bound."""
    reduced = lp.reduced_costs(duals)
    rates: list[tuple[Variable | Constraint, Number]] = [(row, duals[row.name]) for row in lp.constraints]
    rates += [(x, reduced[x.name]) for x in lp.variables]
    noise = _ACCURACY * max((abs(float(rate)) for _, rate in rates), default=0)
    bound = lp.constant
    for item, rate in rates:
        limit = item.lower if (rate > 0) != lp.maximise else item.upper
        if limit is not None:
            bound += rate * limit
        elif abs(float(rate)) > noise:
            return None
    return bound
