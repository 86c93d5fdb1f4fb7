"""Branch-and-price on the set partitioning model, with a variable for each legal route r.

    minimise  Σ_r length_r x_r    subject to  Σ_{r serves i} x_r = 1  for each customer i,   x whole

A fractional number of lorries is split first, which changes a row. After that a fractional arc is banned or
forced, which takes arcs away. Pricing stays the same kind of problem under both.
"""

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import NamedTuple

from ttp_core.branch_and_bound.tree import Relaxed, Step
from ttp_core.column_generation import Column
from ttp_core.column_generation.tree_search import PricedSearch, Searched, Values
from ttp_core.errors import InputError
from ttp_core.graphs import written
from ttp_core.routing.labels import Labelling, quickest
from ttp_core.routing.problem import HAIR, Arc, Problem, Route
from ttp_core.runs import shown_by
from ttp_core.tables import Table


class Decision(NamedTuple):
    """What a child adds: arcs that are `banned`, or the `fewest` or the `most` lorries."""

    banned: frozenset[Arc] = frozenset()
    fewest: int = 0
    most: float = math.inf


@shown_by("commodities.routes:own_tree")
def steps(problem: Problem) -> Iterator[Step]:
    """The steps of the search in `solve`, for a Stepper. A node's solution is its {column: amount}."""
    search = _new_search(problem)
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
    search = _new_search(problem)
    if reason := "; ".join(_beyond_serving(problem)):
        return Result("infeasible", reason, None, {}, math.inf, 0)
    result = Result(**vars(search.result(time_limit=time_limit, node_limit=node_limit)))
    if result.status == "infeasible":
        return replace(result, reason=_why_no_plan(problem))
    cheapest_way_in = [
        min(problem.distance.get((i, j), math.inf) for i in range(len(problem.places)))
        for j in problem.customers
    ]
    return replace(result, bound=max(result.bound, round(sum(cheapest_way_in), 9)))


def arc_flows(values: Values) -> dict[Arc, float]:
    """How many lorries drive along each arc in use."""
    flows: dict[Arc, float] = defaultdict(float)
    for column, x in values.items():
        for arc in pairwise(column.name):
            flows[arc] += x
    return dict(flows)


def rivals(problem: Problem, i: int, j: int) -> frozenset[Arc]:
    """The arcs to ban so that i → j is driven: the others out of i and into j, unless that is the depot."""
    return frozenset((a, b) for a, b in problem.distance if a == i != 0 or b == j != 0) - {(i, j)}


def branch(problem: Problem, values: Values) -> dict[str, Decision]:
    """Split the number of lorries if it is fractional, and else a long arc whose flow is near a half."""
    if abs((lorries := sum(values.values())) - round(lorries)) > 1e-6:
        fewer, more = math.floor(lorries), math.ceil(lorries)
        return {f"≥ {more} lorries": Decision(fewest=more), f"≤ {fewer} lorries": Decision(most=fewer)}
    flows = arc_flows(values)
    i, j = max(flows, key=lambda arc: round(min(flows[arc], 1 - flows[arc]), 7) * (1 + problem.distance[arc]))
    return {f"{i}→{j}": Decision(rivals(problem, i, j)), f"no {i}→{j}": Decision(frozenset({(i, j)}))}


def _new_search(problem: Problem) -> PricedSearch:
    if not isinstance(problem, Problem):
        raise InputError(f"Give a routing.Problem, such as files.read_solomon makes, not {problem!r:.60}.")
    labelling = Labelling(problem)

    def column(route: Route) -> Column:
        return replace(plain := problem.column(route), entries={**plain.entries, "fewest": 1, "most": 1})

    def rows(decisions: tuple[Decision, ...]) -> dict:
        fewest = max([0, *(decision.fewest for decision in decisions)])
        most = min([len(problem.places), *(decision.most for decision in decisions)])
        return dict.fromkeys(problem.customers, ("=", 1)) | {"fewest": (">=", fewest), "most": ("<=", most)}

    def pricing(duals: dict, decisions: tuple[Decision, ...]) -> list[Column]:
        prices = [duals["fewest"] + duals["most"], *(duals[j] for j in problem.customers)]
        banned = frozenset().union(*(decision.banned for decision in decisions))
        return list(map(column, labelling.routes(prices, banned, search.deadline)))

    def allows(decision: Decision, column: Column) -> bool:
        return decision.banned.isdisjoint(pairwise(column.name))

    first = dict.fromkeys(map(column, _savings(problem)), 1)
    in_tenths = all(abs(10 * length - round(10 * length)) < HAIR for length in problem.distance.values())
    search = PricedSearch(
        rows,
        pricing,
        lambda values: branch(problem, values),
        allows,
        maximise=False,
        least_gain=0.0999 if in_tenths else 0,
        incumbent=Relaxed(round(sum(column.cost for column in first), 9), first, True) if first else None,
    )
    return search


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
