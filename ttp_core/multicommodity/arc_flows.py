"""The arc model of multi-commodity flow (thesis §2.1), with one variable for each commodity and arc.

    minimise    Σ_k c^k x^k                                        (2.1)
    subject to  Σ_k ρ^k x^k_ij ≤ u_ij    for each arc              (2.2)
                𝒩 x^k = b^k              for each commodity        (2.3)
                0 ≤ x^k_ij ≤ u^k_ij                                (2.4)

The size ρ^k is 1 unless a commodity says otherwise. One more unit of capacity can only lower the cost, so
the dual of a row (2.2) is 0 or less. The toll w_ij is that dual with its sign turned.
"""

import math
import statistics
from collections.abc import Mapping
from dataclasses import dataclass, field
from itertools import product

import pulp

from ttp_core import pulp_models
from ttp_core.graphs import Arc, arc_name
from ttp_core.multicommodity.problem import NOTHING, Problem, fitting_unit, require_problem
from ttp_core.status import Status
from ttp_core.tables import Table, number

Variables = dict[tuple[str, Arc], pulp.LpVariable]
Model = tuple[pulp.LpProblem, Variables]


def arc_model(problem: Problem, *, whole: bool = False) -> Model:
    """The PuLP model of `problem`, and its variables x[commodity's name, arc]: integers, if `whole`.

    The model is not yet solved, so you can add to it. The shared capacities are its constraints "bundle0",
    "bundle1", …, in the order of `problem.capacity`.
    """
    network, commodities = problem.network, problem.commodities
    model = pulp.LpProblem("multicommodity", pulp.LpMinimize)
    kind = pulp.LpInteger if whole else pulp.LpContinuous
    x: Variables = {}
    for k, arc in product(commodities, network.arcs):  # (2.4)
        bound = k.bounds.get(arc)
        x[k.name, arc] = model.add_variable(f"x{len(x)}", 0, bound, kind)
    model += pulp.lpSum(problem.cost(*key) * x[key] for key in x)  # (2.1)
    for row, (arc, capacity) in enumerate(problem.capacity.items()):  # (2.2)
        load = pulp.lpSum(k.size * x[k.name, arc] for k in commodities)
        model += load <= capacity, f"bundle{row}"
    for k, node in product(commodities, network.nodes):  # (2.3)
        leaving = [x[k.name, move.arc] for move in network.outgoing[node]]
        arriving = [x[k.name, move.arc] for move in network.incoming[node]]
        model += pulp.lpSum(leaving) - pulp.lpSum(arriving) == k.supply(node)
    return model, x


@dataclass(frozen=True)
class Result:
    """`flows[name][arc]` holds the positive flows. The `tolls` of an LP's optimum are its certificate."""

    problem: Problem = field(repr=False)
    status: Status
    objective: float | None = None
    flows: Mapping[str, Mapping[Arc, float]] = field(default_factory=dict, repr=False)
    tolls: Mapping[Arc, float] = field(default_factory=dict, repr=False)

    def _repr_html_(self) -> str:
        facts: dict[str, object] = {"status": self.status, "cost": self.objective}
        tolls = [f"{number(w)} on {arc_name(arc)}" for arc, w in self.tolls.items() if w > NOTHING]
        if tolls:
            facts["tolls"] = ", ".join(tolls) if len(tolls) <= 6 else f"on {len(tolls)} arcs"
        return Table.of_facts({name: fact for name, fact in facts.items() if fact is not None}).html()


def solve(problem: Problem, *, whole: bool = False) -> Result:
    """Solve the arc model with HiGHS. Costs of any sign are allowed, and `whole` asks for whole flows.

    Returns a result with `status`, `objective`, `flows[name][arc]` and, unless `whole`, the `tolls`.
    Raises `InputError` if `problem` is not a `Problem`.

    >>> from ttp_core.examples import freight
    >>> solve(freight.triangle()).objective, solve(freight.triangle(), whole=True).objective
    (10.5, 12.0)
    """
    require_problem(problem)
    model, x = arc_model(problem, whole=whole)
    unit = fitting_unit(statistics.median_low([abs(c) for c in model.objective.values() if c] or [1]))
    model.objective /= unit
    answer = pulp_models.solve(model)
    if answer.objective is None:
        return Result(problem, answer.status)
    flows: dict[str, dict[Arc, float]] = {k.name: {} for k in problem.commodities}
    for (name, arc), variable in x.items():
        if (flow := variable.value() or 0) > NOTHING:
            flows[name][arc] = round(flow) if whole else flow
    duals = (unit * answer.duals.get(f"bundle{row}", 0.0) for row in range(len(problem.capacity)))
    tolls = {} if whole else {arc: max(0.0, -dual) for arc, dual in zip(problem.capacity, duals, strict=True)}
    return Result(problem, "optimal", unit * answer.objective, flows, tolls)


def route_alone(problem: Problem) -> Result:
    """Solve each commodity as if it had the network to itself. Together they may overload it.

    Returns a result like that of `solve`, with no tolls.
    """
    require_problem(problem)
    flows: dict[str, Mapping[Arc, float]] = {}
    costs = []
    for commodity in problem.commodities:
        alone = solve(Problem(problem.graph, [commodity]))
        if alone.objective is None:
            return Result(problem, alone.status)
        flows |= alone.flows
        costs.append(alone.objective)
    return Result(problem, "optimal", math.fsum(costs), flows)
