"""Branch-and-price on the set partitioning model, with a variable for each legal route r.

    minimise  Σ_r length_r x_r    subject to  Σ_{r serves i} x_r = 1  for each customer i,   x whole

Each decision of the search bounds the flow on a set of arcs (see `branching`). That is one more row, whose
dual is a price on those arcs, so pricing stays the same kind of problem.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import pairwise

from ttp_core.branch_and_bound.tree import Node, Relaxed, Step
from ttp_core.column_generation import Column
from ttp_core.column_generation.any_problem import ColumnPricing
from ttp_core.column_generation.columns import Rows
from ttp_core.column_generation.tree_search import PricedSearch, Searched
from ttp_core.errors import InputError
from ttp_core.graphs import written
from ttp_core.routing.branching import best_split
from ttp_core.routing.labels import Labelling, quickest
from ttp_core.routing.problem import HAIR, Problem, Route
from ttp_core.runs import shown_by
from ttp_core.tables import Table


@shown_by("commodities.routes:own_tree")
def steps(problem: Problem) -> Iterator[Step]:
    """The search for the best routes of `problem`, for a Stepper. It takes the best bound first.

    Each is a `branch_and_bound.Step`. A node's solution is its {column: amount}, and a column's name is its
    route. Raises `InputError` if `problem` is not a `Problem`.
    """
    search = _Search(problem)
    return search.steps(search.relax, search.branch)


def solve(problem: Problem, *, time_limit: float | None = None, node_limit: int | None = None) -> "Result":
    """The shortest routes that serve every customer of `problem`, with any number of lorries.

    `time_limit` (seconds), `node_limit` or an interrupt stops it sooner. It then spends up to a second on
    the routes in hand, and keeps its best plan and a true bound. Proofs are for about 25 customers, or more
    if their windows are tight.

    Returns a result with `status`, `objective`, `bound` and `routes`, which are lists of customers. If it is
    "infeasible", its `reason` names the customers. Raises `InputError` for a limit below 0.

    >>> from ttp_core.examples import lorries
    >>> result = solve(lorries.terminal())
    >>> result.status, result.objective, result.routes
    ('optimal', 167.0, [[1, 3], [2, 4], [5, 6]])
    """
    search = _Search(problem)
    if reason := "; ".join(_beyond_serving(problem)):
        return Result("infeasible", reason, None, {}, math.inf, 0)
    result = Result(**vars(search.result(time_limit=time_limit, node_limit=node_limit)))
    if result.status == "infeasible":
        return replace(result, reason=_why_no_plan(problem))
    places = range(len(problem.places))
    ways_in = (min(problem.distance.get((i, j), math.inf) for i in places) for j in problem.customers)
    return replace(result, bound=max(result.bound, round(sum(ways_in), 9)))


class _Search(PricedSearch):
    def __init__(self, problem: Problem) -> None:
        if not isinstance(problem, Problem):
            raise InputError(
                f"Give a routing.Problem, such as files.read_solomon makes, not {problem!r:.60}."
            )
        self._problem, self._labelling = problem, Labelling(problem)
        first = dict.fromkeys(map(problem.column, _savings(problem)), 1)
        in_tenths = all(abs(10 * length - round(10 * length)) < HAIR for length in problem.distance.values())
        incumbent = Relaxed(round(sum(column.cost for column in first), 9), first, True) if first else None
        super().__init__(maximise=False, least_gain=0.099 if in_tenths else 0, incumbent=incumbent)

    def model(self, node: Node) -> tuple[Rows, ColumnPricing, list[Column]]:
        problem, limits = self._problem, [limit for limit in node.problem if limit.lorries]
        banned = {arc for limit in node.problem if not limit.lorries for arc in limit.arcs}
        allowed = problem.without(banned).distance

        def column(route: Route) -> Column:
            uses = {limit: n for limit in limits if (n := limit.used_by(route))}
            return Column(problem.length(route), dict.fromkeys(route[1:-1], 1) | uses, name=route)

        def pricing(duals: dict) -> list[Column]:
            prices = {arc: length - duals.get(arc[1], 0) for arc, length in allowed.items()}
            for limit in limits:
                prices |= {arc: prices[arc] - duals[limit] for arc in limit.arcs - banned}
            return list(map(column, self._labelling.routes(prices, self.deadline)))

        rows = dict.fromkeys(problem.customers, ("=", 1))
        rows |= {limit: (limit.sense, limit.lorries) for limit in limits}
        inherited = (old.name for old in self.heirlooms[node.parent])
        return rows, pricing, [column(route) for route in inherited if banned.isdisjoint(pairwise(route))]

    def branch(self, node: Node, relaxed: Relaxed) -> dict[str, tuple]:
        pair = best_split(self._problem, node.problem, relaxed.solution, self.heirlooms[node])
        return {str(limit): (*node.problem, limit) for limit in pair}


def _savings(problem: Problem) -> list[Route]:
    """Clarke and Wright's plan, or []: from a lorry each, join two routes wherever that saves the most."""
    routes: dict[int, Route] = {j: (0, j, 0) for j in problem.customers}
    if not all(map(problem.is_legal, routes.values())):
        return []
    length = problem.distance
    saved = {(i, j): length[i, 0] + length[0, j] - length[i, j] for i, j in length if i and j}
    for i, j in sorted(saved, key=saved.__getitem__, reverse=True):
        ends_meet = routes[i] != routes[j] and (routes[i][-2], routes[j][1]) == (i, j)
        if ends_meet and saved[i, j] > 0 and problem.is_legal(joined := routes[i][:-1] + routes[j][1:]):
            routes |= dict.fromkeys(joined[1:-1], joined)
    return list(dict.fromkeys(routes.values()))


def _beyond_serving(problem: Problem) -> Iterator[str]:
    """Each customer that no lorry could serve, even with nothing else to do."""
    depot, times = problem.places[0], quickest(problem)
    for j, place in enumerate(problem.places[1:], 1):
        begins = max(depot.ready + times[0][j], place.ready)
        if place.demand > problem.capacity + HAIR:
            yield f"customer {j} needs {written(place.demand)}, which is more than a lorry carries"
        elif times[0][j] + times[j][0] == math.inf:
            yield f"no arcs lead to customer {j} and back"
        elif begins > place.due + HAIR:
            yield f"customer {j} is due by {written(place.due)}, but is not reached until {written(begins)}"
        elif (back := begins + place.service + times[j][0]) > depot.due + HAIR:
            yield f"a lorry that serves customer {j} is back at {written(back)}, after the depot has shut"


def _why_no_plan(problem: Problem) -> str:
    """A lorry each would be a plan, so the trouble is with those who cannot have one."""
    needy = [str(j) for j in problem.customers if not problem.is_legal((0, j, 0))]
    return f"no plan serves customer {' and customer '.join(needy)}, whom no lorry can serve alone"


@dataclass(frozen=True, repr=False)
class Result(Searched):
    """The best `routes` found, whose length is `objective`. No plan is shorter than `bound`."""

    @property
    def routes(self) -> list[list[int]]:
        """Each lorry's customers in order, without the depot."""
        return sorted(list(column.name[1:-1]) for column in self.values)

    def _table(self) -> Table:
        lorries = [[f"lorry {n}", " → ".join(map(str, route))] for n, route in enumerate(self.routes, 1)]
        return Table((), [*super()._table().rows, *lorries])
