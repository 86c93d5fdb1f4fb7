"""Check a verdict against the LP as it was written, trusting no pivot. The numbers come from `refinement`.

Weak duality does the work. For any duals y, the objective is Σ_i y_i (row i) + Σ_j (c_j − yA_j) x_j,
and each row and each variable has its limits. So the best that each term can be gives a bound.
"""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import chain

from ttp_core.simplex.program import Constraint, LinearProgram, Number, Variable

_Named = Mapping[str, Number]
_ACCURACY = 1e-25  # of a refined solution, relative to the size of the terms in a sum
_ROUNDED = 1e-11  # the same, if the LP's own numbers may have been rounded
_LONG = 10**10  # a fraction with so long a numerator is taken to be rounded


def proves_optimal(lp: LinearProgram, values: _Named, duals: _Named) -> bool:
    terms = _dual_bound(lp, duals, accuracy := _accuracy(lp))
    if terms is None or not is_feasible(lp, values):
        return False
    terms += [-x.cost * values[x.name] for x in lp.variables if values[x.name]]
    return abs(float(sum(terms))) <= _error(terms, accuracy)


def proves_infeasible(lp: LinearProgram, weights: _Named) -> bool:
    """Without costs, a feasible point would cost 0. So a lower bound above 0 rules them all out."""
    costless = LinearProgram([replace(x, cost=0) for x in lp.variables], lp.constraints)
    terms = _dual_bound(costless, weights, _accuracy(lp))
    return terms is not None and sum(terms) > _error(terms, _ACCURACY)


def proves_unbounded(lp: LinearProgram, values: _Named, ray: _Named) -> bool:
    gains = [x.cost * ray[x.name] * (1 if lp.maximise else -1) for x in lp.variables]
    return sum(gains) > _error(gains, _ACCURACY) and is_feasible(lp, values) and is_feasible(lp, ray, scale=0)


def is_feasible(lp: LinearProgram, point: _Named, *, scale: int = 1) -> bool:
    """A `scale` of 0 moves every limit to zero, which is the test for a ray."""
    accuracy = _accuracy(lp)
    sums: list[tuple[Variable | Constraint, list[Number]]] = [(x, [point[x.name]]) for x in lp.variables]
    sums += [(row, [a * point[x] for x, a in row.terms.items() if point[x]]) for row in lp.constraints]
    return all(
        limit is None
        or (excess := side * (sum(terms) - scale * limit)) <= 0
        or excess <= _error(terms, accuracy)
        for item, terms in sums
        for side, limit in ((-1, item.lower), (1, item.upper))
    )


def _dual_bound(lp: LinearProgram, duals: _Named, accuracy: float) -> list[Number] | None:
    """No feasible point does better than the sum of these terms, plus the constant. None: no bound."""
    columns = {x.name: [x.cost] for x in lp.variables}
    for row in lp.constraints:
        for name, a in row.terms.items() if duals[row.name] else ():
            columns[name].append(-duals[row.name] * a)
    rates: list[tuple[Variable | Constraint, list[Number]]] = [(x, columns[x.name]) for x in lp.variables]
    rates += [(row, [duals[row.name]]) for row in lp.constraints]
    bound = []
    for item, terms in rates:
        limit = item.lower if ((rate := sum(terms)) > 0) != lp.maximise else item.upper
        if limit:
            bound += [term * limit for term in terms]
        elif limit is None and abs(float(rate)) > _error(terms, accuracy):
            return None
    return bound


def _accuracy(lp: LinearProgram) -> float:
    """Supplies such as 1/3 in 15 digits may miss their demands by a hair, and are meant to meet them."""
    numbers = chain(
        *((x.cost, x.lower, x.upper) for x in lp.variables),
        *((row.lower, row.upper, *row.terms.values()) for row in lp.constraints),
    )
    fractions = (a.as_integer_ratio() for a in numbers if a)
    return _ROUNDED if any(abs(top) >= _LONG and bottom > 1 for top, bottom in fractions) else _ACCURACY


def _error(terms: Sequence[Number], accuracy: float) -> float:
    return accuracy * (1 + sum(abs(float(term)) for term in terms))
