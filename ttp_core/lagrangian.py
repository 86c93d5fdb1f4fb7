"""Lagrangian relaxation of multi-commodity flow (thesis §2.3), and the subgradient method.

Drop the shared capacities, and charge a toll w_ij ≥ 0 for each unit that uses an arc. Each commodity then
takes its shortest path under c^k_ij + w_ij, of length l^k(w), and

    L(w) = Σ_k d^k l^k(w) − Σ_ij w_ij u_ij

is a lower bound on the optimum z*. L is concave, and the loads less the capacities are a subgradient. So the
method raises the tolls on overloaded arcs and lowers the others, which need not raise L in every round.

A commodity with supplies, bounds or a size of its own solves a minimum cost flow in place of a shortest path.
"""

import math
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property
from inspect import signature
from numbers import Integral, Real
from typing import Any

import networkx as nx

from ttp_core import min_cost_flow
from ttp_core.errors import InputError
from ttp_core.graphs import Arc, exact
from ttp_core.multicommodity import Commodity, Path, Problem
from ttp_core.multicommodity.paths import shortest_paths_of
from ttp_core.multicommodity.problem import NOTHING, require_problem
from ttp_core.runs import Followed, shown_by
from ttp_core.status import Status
from ttp_core.tables import Table

__all__ = [
    "Result",
    "Routing",
    "Step",
    "constant",
    "halving",
    "harmonic",
    "polyak",
    "route",
    "solve",
    "steps",
]


@dataclass(frozen=True)
class Routing:
    """What the commodities do under some tolls: their `paths`, and those paths' `lengths` l^k(w).

    A commodity that may need several paths has its flow on each arc in `spread`, if it can get through.
    """

    problem: Problem = field(repr=False)
    tolls: Mapping[Arc, float] = field(repr=False)
    paths: Mapping[str, Path]
    lengths: Mapping[str, float]
    spread: Mapping[str, Mapping[Arc, float]] = field(default_factory=dict, repr=False)

    def bill(self, k: Commodity) -> float:
        """What the commodity pays in costs and tolls, d^k l^k(w). It is infinite if it cannot get through."""
        if k.name in self.spread:
            flow = self.spread[k.name].items()
            return sum(x * (self.problem.cost(k.name, arc) + k.size * self.tolls[arc]) for arc, x in flow)
        return k.demand and k.demand * self.lengths.get(k.name, math.inf) if k.takes_one_path else math.inf

    @cached_property
    def paid(self) -> float:
        """Σ d^k l^k(w): what all the commodities pay."""
        return sum(map(self.bill, self.problem.commodities))

    @cached_property
    def refund(self) -> float:
        """Σ w_ij u_ij: the most that a plan within the capacities can pay in tolls."""
        return sum(self.tolls.get(arc, 0) * capacity for arc, capacity in self.problem.capacity.items())

    @property
    def bound(self) -> float:
        """L(w)."""
        return self.paid - self.refund

    @property
    def flows(self) -> dict[Path, float]:
        return {path: self.problem.commodity(name).demand for name, path in self.paths.items()}

    @cached_property
    def loads(self) -> dict[Arc, float]:
        """The room taken up on each arc."""
        loads = self.problem.loads(self.flows)
        for name, flow in self.spread.items():
            for arc, x in flow.items():
                loads[arc] += self.problem.commodity(name).size * x
        return loads

    @cached_property
    def excess(self) -> dict[Arc, float]:
        """Each limited arc's load less its capacity: a subgradient of L."""
        return {arc: self.loads[arc] - capacity for arc, capacity in self.problem.capacity.items()}

    @property
    def slope(self) -> dict[Arc, float]:
        """The excess, on the arcs whose toll can follow it: a toll of 0 cannot fall."""
        return {
            arc: excess
            for arc, excess in self.excess.items()
            if excess > NOTHING or (excess < -NOTHING and self.tolls.get(arc, 0) > 0)
        }


def route(problem: Problem, tolls: Mapping[Arc, float] | None = None) -> Routing:
    """Solve the Lagrangian subproblem (2.7)-(2.9). An arc that `tolls` leaves out has none.

    Returns the shortest `paths` and their `bound` L(w). Raises `InputError` for a negative toll.

    >>> from ttp_core.examples import freight
    >>> route(freight.triangle()).bound, route(freight.triangle(), {("North", "East"): 1}).bound
    (6.0, 7.0)
    """
    require_problem(problem)
    tolls = problem.checked_tolls(tolls or {})
    paths = shortest_paths_of([k for k in problem.commodities if k.takes_one_path], problem, tolls)
    lengths = {name: problem.length(path, tolls) for name, path in paths.items()}
    flows = {k.name: _cheapest_flow(problem, k, tolls) for k in problem.commodities if not k.takes_one_path}
    return Routing(problem, tolls, paths, lengths, {name: x for name, x in flows.items() if x is not None})


def _cheapest_flow(problem: Problem, k: Commodity, tolls: Mapping[Arc, float]) -> dict[Arc, float] | None:
    alone: nx.DiGraph = nx.MultiDiGraph() if problem.graph.is_multigraph() else nx.DiGraph()
    alone.add_nodes_from((node, {"supply": k.supply(node)}) for node in problem.graph)
    for arc, toll in tolls.items():
        alone.add_edge(*arc, cost=problem.cost(k.name, arc) + k.size * toll, capacity=k.bounds.get(arc))
    result = min_cost_flow.solve(alone)
    if result.status == "unbounded":
        raise InputError(f"{k.name} has a cycle of negative cost. multicommodity.solve takes such costs.")
    if result.status == "stopped":  # it keeps an interrupt to itself
        raise KeyboardInterrupt
    return None if result.objective is None else {arc: float(x) for arc, x in result.flow.items() if x}


StepRule = Callable[[int, Routing], float]  # the step size θ, from the round's number and its routing
AnyRule = StepRule | Callable[[int], float] | float  # or from the number alone, or always the same


def constant(size: float = 1) -> StepRule:
    """The `rule` θ = `size` in every round, for `solve` or `steps`. `rule=size` says the same.

    The steps never shrink, so the tolls may jump across the peak for ever.
    """
    return lambda number, routing: size


def harmonic(size: float = 1) -> StepRule:
    """The `rule` θ = `size` / t in round t, for `solve` or `steps`. `harmonic(1)` is their default.

    The steps shrink to nothing but add up to infinity, so the best bound tends to L*.
    """
    return lambda number, routing: size / number


def halving(size: float = 1) -> StepRule:
    """The `rule` θ = `size`, size/2, size/4, … in rounds 1, 2, 3, …, for `solve` or `steps`.

    The steps add up to less than twice the first, so the tolls may never arrive.
    """
    return lambda number, routing: size * 0.5 ** (number - 1)


def polyak(target: float) -> StepRule:
    """The `rule` θ = (target − L(w)) / ‖g‖², for `solve` or `steps`: L would reach `target` at its slope g.

    It is best when the target is L* itself. Once L(w) reaches the target, the tolls stop.
    """
    return lambda number, routing: max(0, target - routing.bound) / sum(g * g for g in routing.slope.values())


@dataclass(frozen=True)
class Step:
    """A round: the routing, the step `size` θ taken from it, and L(w) in every round so far."""

    routing: Routing
    size: float
    next_tolls: Mapping[Arc, float]
    bounds: tuple[float, ...]


@shown_by("commodities.lagrangian_bound:subgradient")
def steps(
    problem: Problem,
    *,
    rule: AnyRule | None = None,
    rounds: int = 30,
    start: Mapping[Arc, float] | None = None,
) -> Iterator[Step]:
    """The subgradient method, for a Stepper. The arguments, and what is raised, are those of `solve`.

    Each `Step` is a round, with its `routing`, the step `size`, the `next_tolls` and the `bounds` so far.

    >>> from ttp_core.examples import freight
    >>> [step.routing.bound for step in steps(freight.shipments(), rounds=3)]
    [38.0, 43.0, 43.5]
    """
    require_rounds(rounds)
    rule, tolls = _as_step_rule(rule), start or {}
    bounds: tuple[float, ...] = ()
    for t in range(1, rounds + 1):
        routing = route(problem, tolls)  # shortest paths under c + w
        bounds += (routing.bound,)
        settled = not routing.slope or routing.bound == math.inf
        theta = 0 if settled else _step_size(rule, t, routing)
        tolls = {
            arc: max(0, routing.tolls[arc] + theta * excess)
            for arc, excess in routing.excess.items()  # load − capacity
        }
        yield Step(routing, theta, tolls, bounds)
        if settled:
            return


@dataclass(frozen=True)
class Result:
    """The best bound found, as `objective`, and the routing that gave it.

    It is "optimal" only if those routes fit and every tolled arc is full (Remark 2.3.4). That is rare.
    """

    status: Status
    objective: float
    routing: Routing = field(repr=False)
    rounds: int
    reason: str

    def _repr_html_(self) -> str:
        overloaded = sum(excess > NOTHING for excess in self.routing.excess.values())
        facts = {"status": f"{self.status}: {self.reason}", "best bound L(w)": self.objective}
        return Table.of_facts(facts | {"rounds": self.rounds, "arcs overloaded at w": overloaded}).html()


def solve(
    problem: Problem,
    *,
    rule: AnyRule | None = None,
    rounds: int = 200,
    start: Mapping[Arc, float] | None = None,
) -> Result:
    """The best lower bound on `problem` that the subgradient method finds in so many `rounds`.

    `rule` gives the step size θ in round t = 1, 2, …: a function such as `lambda t: 1 / t` (the default),
    one of the round and its routing such as `polyak(45)`, or a number. The tolls begin at `start`, or at 0.

    Returns a result whose `objective` is the bound, with the `routing` that gave it; an interrupt keeps
    both. Raises `InputError` for a negative step or toll, or a cycle of negative cost.
    """
    method = steps(problem, rule=rule, rounds=rounds, start=start)
    with Followed(method, "subgradient method", "rounds") as run:
        best = run.last.routing
        for step in run:
            best = max(best, step.routing, key=lambda routing: routing.bound)
    last, done = run.last.routing, len(run.last.bounds)
    reason = "interrupted" if run.interrupted else "the limit on rounds"
    if last.bound == math.inf:
        return Result("infeasible", math.inf, last, done, "a commodity cannot reach its sink")
    if not last.slope:
        return Result("optimal", last.bound, last, done, "the routes fit, and every tolled arc is full")
    return Result("stopped", best.bound, best, done, reason)


def require_rounds(rounds: int) -> None:
    """Raise `InputError` unless this is a whole number, 1 or more."""
    if not isinstance(rounds, Integral) or rounds < 1:
        raise InputError(f"The number of rounds must be a whole number, 1 or more, not {rounds!r}.")


def _as_step_rule(rule: Any) -> StepRule:
    if not callable(rule):
        return harmonic() if rule is None else constant(rule)
    if rule in (constant, harmonic, halving, polyak):
        raise InputError(f"Give lagrangian.{rule.__name__}(...), brackets included.")
    with suppress(TypeError):
        signature(rule).bind("t", "routing")
        second = [*signature(rule).parameters.values()][1:2]
        if not any(isinstance(parameter.default, Real) for parameter in second):  # as in `t, size=5`
            return rule
    try:
        signature(rule).bind("t")
    except TypeError:
        raise InputError(
            "A step rule is a function of the round's number, such as lambda t: 1 / t."
        ) from None
    return lambda number, routing: rule(number)


def _step_size(rule: StepRule, number: int, routing: Routing) -> float:
    size = rule(number, routing)
    if exact(size, "The step size") < 0:
        raise InputError(f"The step size must be 0 or more, not {size}.")
    return size
