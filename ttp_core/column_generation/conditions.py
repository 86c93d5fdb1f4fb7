"""The path complementary slackness conditions (thesis Proposition 2.4.2), checked one by one.

Feasible path flows are optimal exactly when there are tolls w ≥ 0 and prices σ such that

    (2.14)  an arc with capacity to spare has no toll,
    (2.15)  no path has a negative reduced cost, and
    (2.16)  every path in use has a reduced cost of 0.
"""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from ttp_core.errors import InputError
from ttp_core.graphs import Arc, arc_name, exact
from ttp_core.multicommodity import Path, Problem, shortest_paths
from ttp_core.multicommodity.problem import NOTHING, fitting_unit
from ttp_core.tables import Cell, ShownAsTable, Table, number

_MEANINGS = {
    "feasibility": "(2.11)-(2.13) are met",
    "w ≥ 0": "no toll is negative",
    "(2.14)": "only full arcs have tolls",
    "(2.15)": "no path is shorter than σ",
    "(2.16)": "paths in use have length σ",
}


@dataclass(frozen=True, repr=False)
class Conditions(ShownAsTable):
    """`failures` names each condition that fails, and a place where it does."""

    failures: Mapping[str, str]

    @property
    def hold(self) -> bool:
        return not self.failures

    def table(self, *, reasons: bool = True) -> Table:
        rows = []
        for name, meaning in _MEANINGS.items():
            verdict = Cell("✗", "bad") if name in self.failures else Cell("✓", "good")
            rows.append([verdict, name, meaning, *[self.failures.get(name)] * reasons])
        return Table((), rows)

    _table = table


def check_conditions(
    problem: Problem, flows: Mapping[Path, float], tolls: Mapping[Arc, float], sigma: Mapping[str, float]
) -> Conditions:
    """Check a claimed optimum. (2.15) speaks of all the paths, but the shortest settles it.

    `flows` go by path, `tolls` by arc, and `sigma` by the commodity's name. Returns which conditions fail
    and where. Raises `InputError` for a path, an arc or a price that does not fit `problem`.

    >>> from ttp_core import column_generation
    >>> from ttp_core.examples import freight
    >>> problem = freight.triangle()
    >>> best = column_generation.solve(problem)
    >>> check_conditions(problem, best.flows, best.tolls, best.sigma).hold
    True
    """
    flows = {problem.checked_path(p): float(exact(f, f"The flow on {p}")) for p, f in flows.items()}
    tolls, loads = problem.checked_tolls(tolls, signed=True), problem.loads(flows)
    for k in problem.commodities:
        if k.name not in sigma:
            raise InputError(f"No price σ is given for {k.name}.")
        exact(sigma[k.name], f"The price σ of {k.name}")

    unit = fitting_unit(max((abs(sigma[k.name]) for k in problem.commodities), default=1))

    def lengths(path: Path) -> tuple[float, float]:
        return problem.length(path, tolls) / unit, sigma[path.commodity] / unit

    def against_sigma(path: Path) -> str:
        length, price = number(problem.length(path, tolls)), number(sigma[path.commodity])
        return f"for {path.commodity}, {path.route} has length {length} but σ is {price}"

    # A negative toll is a failure already, and could make a negative cycle.
    shortest = shortest_paths(problem, {arc: max(0, w) for arc, w in tolls.items()}).values()
    in_use = [path for path, flow in flows.items() if flow > NOTHING]
    faults = {
        "feasibility": _infeasibilities(problem, flows, loads),
        "w ≥ 0": (f"{arc_name(arc)} has a toll of {number(w)}" for arc, w in tolls.items() if w < 0),
        "(2.14)": (
            f"{arc_name(arc)} has a toll, but carries only {number(loads[arc])} of {number(u)}"
            for arc, u in problem.capacity.items()
            if _differ(tolls[arc] / unit, 0) and _below(loads[arc], u)
        ),
        "(2.15)": (against_sigma(path) for path in shortest if _below(*lengths(path))),
        "(2.16)": (against_sigma(path) for path in in_use if _differ(*lengths(path))),
    }
    return Conditions({name: first for name, found in faults.items() if (first := next(found, None))})


def _infeasibilities(
    problem: Problem, flows: Mapping[Path, float], loads: Mapping[Arc, float]
) -> Iterator[str]:
    shipped = {k.name: 0.0 for k in problem.commodities}
    for path, flow in flows.items():
        shipped[path.commodity] += flow
        if _below(flow, 0):
            yield f"{path} has a flow of {number(flow)}"
    for k in problem.commodities:
        if _differ(shipped[k.name], k.demand):
            yield f"{k.name} ships {number(shipped[k.name])}, not {number(k.demand)}"
    for arc, capacity in problem.capacity.items():
        if _below(capacity, loads[arc]):
            yield f"{arc_name(arc)} carries {number(loads[arc])}, but has room for {number(capacity)}"


def _differ(a: float, b: float) -> bool:
    return not math.isclose(a, b, rel_tol=NOTHING, abs_tol=10 * NOTHING)


def _below(a: float, b: float) -> bool:
    return a < b and _differ(a, b)
