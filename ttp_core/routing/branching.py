"""Which flow to split. In a plan, a whole number of lorries drives along any set of arcs.

The sets that we try are those out of the depot, both ways between two places, into a neighbourhood of
customers, and each single arc. If all of those are whole, so are the routes. The choice is by strong
branching: each likely split is tried on the columns in hand, and the one that lifts both children most wins.
"""

import math
from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from ttp_core.column_generation import Column
from ttp_core.column_generation.tree_search import Values
from ttp_core.errors import SolverError
from ttp_core.master import Master
from ttp_core.routing.problem import Arc, Problem, Route

_TRIED = 12  # splits of each kind
_MOST_LIFT = 0.1  # of the LP's value: the columns in hand exaggerate it


class Limit(NamedTuple):
    """At most ("<=") or at least (">=") so many `lorries` drive along these `arcs`, called `name`."""

    name: str
    arcs: frozenset[Arc]
    sense: str
    lorries: int

    def used_by(self, route: Route) -> int:
        return len(self.arcs.intersection(pairwise(route)))

    def __str__(self) -> str:
        return f"{self.name} {'≤' if self.sense == '<=' else '≥'} {self.lorries}"


def arc_flows(values: Values) -> dict[Arc, float]:
    """How many lorries drive along each arc in use."""
    flows: dict[Arc, float] = defaultdict(float)
    for column, x in values.items():
        for arc in pairwise(column.name):
            flows[arc] += x
    return dict(flows)


def best_split(
    problem: Problem, limits: Sequence[Limit], values: Values, columns: Sequence[Column]
) -> tuple[Limit, Limit]:
    """Two limits that shut out these fractional `values`, at a node with these `limits` and `columns`."""
    lp, routes = Master(), [column.name for column in columns]
    value = sum(column.cost * x for column, x in values.items())
    lp.add_columns([column.cost for column in columns], [[]] * len(columns))
    serving = [[n for n, route in enumerate(routes) if j in route] for j in problem.customers]
    lp.add_rows(serving, lower=1, upper=1)

    def impose(limit: Limit) -> None:
        side = "upper" if limit.sense == "<=" else "lower"
        uses = {n: times for n, route in enumerate(routes) if (times := limit.used_by(route))}
        lp.add_rows([uses], **{side: limit.lorries})

    def lift(limit: Limit) -> float:
        impose(limit)
        try:
            lifted = min(lp.solve().objective - value, _MOST_LIFT * value)
        except SolverError:  # with these few columns there is no plan
            lifted = _MOST_LIFT * value
        lp.delete_rows([len(problem.customers) + len(limits)])
        return max(lifted, 1e-6)

    for limit in limits:
        impose(limit)
    return max(_splits(problem, arc_flows(values)), key=lambda pair: lift(pair[0]) * lift(pair[1]))


def _splits(problem: Problem, flows: dict[Arc, float]) -> Iterator[tuple[Limit, Limit]]:
    """Of each kind, those whose flows are furthest from whole."""

    def fraction(arcs: Collection[Arc]) -> float:
        return abs((total := sum(flows.get(arc, 0) for arc in arcs)) - round(total))

    def into(group: Collection[int], arcs: Collection[Arc]) -> set[Arc]:
        return {(i, j) for i, j in arcs if j in group and i not in group}

    groups = sorted(_neighbourhoods(problem), key=lambda item: -round(fraction(into(item[0], flows)), 6))
    kinds = [
        {"lorries": {(0, j) for j in problem.customers}},
        {name: into(group, problem.distance) for group, name in groups[:_TRIED]},
        {f"{min(arc)}–{max(arc)}": {arc, arc[::-1]} for arc in flows},
    ]
    if all(fraction(arcs) < 1e-6 for arcs in kinds[-1].values()):
        kinds.append({f"{i}→{j}": {(i, j)} for i, j in flows})
    for kind in kinds:
        for name in sorted(kind, key=lambda name: -round(fraction(kind[name]), 6))[:_TRIED]:
            if fraction(arcs := frozenset(kind[name] & problem.distance.keys())) > 1e-7:
                fewer = math.floor(sum(flows.get(arc, 0) for arc in arcs))
                yield Limit(name, arcs, ">=", fewer + 1), Limit(name, arcs, "<=", fewer)


def _neighbourhoods(problem: Problem) -> Iterator[tuple[frozenset[int], str]]:
    """The groups that form as the nearest customers are joined, one pair after another."""
    group = {j: frozenset({j}) for j in problem.customers}
    for i, j in sorted(problem.distance, key=problem.distance.__getitem__):
        if i and j and group[i] != group[j]:
            joined = group[i] | group[j]
            group |= dict.fromkeys(joined, joined)
            yield joined, f"into {len(joined)} near {i}"
