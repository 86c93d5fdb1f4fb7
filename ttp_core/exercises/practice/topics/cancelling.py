"""Improve a feasible flow by cancelling two or three negative cycles, and prove the result optimal."""

from collections.abc import Iterator, Mapping
from random import Random

import networkx as nx

from ttp_core.exercises.practice import judges
from ttp_core.exercises.practice.question import Part, Question, products, told_in_groups
from ttp_core.exercises.practice.topics import networks
from ttp_core.graphs import Arc, Number, route_name
from ttp_core.min_cost_flow import cycle_cancelling, total_cost
from ttp_core.min_cost_flow.outcome import Optimal
from ttp_core.simplex import Constraint
from ttp_core.tables import Table
from ttp_core.views.networks import flow_steps, flows
from ttp_core.views.wording import added


def attempt(chance: Random) -> Question | None:
    graph = networks.ladder(chance)
    start = networks.flow_along(graph, chance.sample(networks.routes(graph, "A", "F"), 2), chance)
    for arc, amount in start.items():
        graph.edges[arc]["capacity"] = max(2, amount + chance.randint(0, 4))
    supply = start["A", "B"] + start["A", "C"]
    graph.nodes["A"]["supply"], graph.nodes["F"]["supply"] = supply, -supply
    steps = list(cycle_cancelling.steps(graph, start=start))
    cycles, last = [step for step in steps if isinstance(step, cycle_cancelling.Cancelled)], steps[-1]
    if len(cycles) not in (2, 3) or not isinstance(last, Optimal):
        return None
    costs, capacities = (nx.get_edge_attributes(graph, name) for name in ("cost", "capacity"))
    before, after = total_cost(graph, start), total_cost(graph, last.flow)
    arcs = {arc: (costs[arc], capacities[arc], x) for arc, x in start.items()}
    sent = [
        f"The residual cycle {route_name(step.cycle, arrows=False)} costs "
        f"{added(move.sign * costs[move.arc] for move in step.cycle)} a unit, and has room for "
        f"{step.amount}. Send that much round it."
        for step in cycles
    ]
    pi = last.potentials
    reduced = [
        [f"{i} → {j}", f"{last.flow[i, j]} of {capacities[i, j]}", added([c, -pi[i], pi[j]])]
        for (i, j), c in costs.items()
    ]
    parts = [
        Part(
            "What does this flow cost?",
            before,
            "Multiply each arc's flow by its cost, and add.",
            f"{products((x, costs[arc]) for arc, x in start.items())} = {before}.",
            slips=[(sum(costs[a] for a in start if start[a]), "An arc's cost is for each unit on it.")],
        ),
        Part(
            "Draw its residual network. Cancel negative cycles, one at a time, until none is left. List them "
            "in order, each in the direction in which you send flow round it.",
            [{"cycle": [s.cycle[0].start, *(m.end for m in s.cycle)], "amount": s.amount} for s in cycles],
            "An arc with flow can be used backwards, at minus its cost.",
            sent,
            form=[{"cycle": "route", "amount": "number"}],
            rule=judges.cancelling(networks.by_name(arcs), int(before - after)),
            pictured=lambda: told_in_groups(flow_steps.cycle_cancelling(graph), steps[1:], 2, shown=0),
        ),
        networks.cheapest_flow(graph, last.flow, "State your final flow and its cost."),
        Part(
            "Prove it optimal: find potentials π with c(i, j) − π(i) + π(j) ≥ 0 on every residual arc.",
            dict(pi),
            "Take minus the shortest distances in the final residual network.",
            [
                "Start every node at 0, find the shortest distances d in the final residual network, and "
                "take π = −d. Adding a constant to them all changes nothing. An arc with room then has a "
                "reduced cost ≥ 0, and an arc with flow has one ≤ 0.",
                Table(["arc", "flow", "reduced cost"], reduced),
            ],
            rule=judges.satisfying(
                _no_negative_arc(graph, last.flow), sign="Turn the signs: those are distances, and π = −d."
            ),
        ),
    ]
    return Question(
        (graph, start),
        f"{len(cycles)}-cycles",
        f"{supply} wagons go from A to F. The flow in the table is feasible, but it is not the cheapest.",
        [networks.arc_table(graph, "cost", "capacity", flow=start)],
        parts,
        lambda: flows.problem(graph),
    )


def _no_negative_arc(graph: nx.DiGraph, flow: Mapping[Arc, Number]) -> Iterator[Constraint]:
    """Potentials that prove one optimal flow prove them all, so the student's own flow is not needed."""
    for i, j, arc in graph.edges(data=True):
        for tail, head, cost, room in (
            (i, j, arc["cost"], arc["capacity"] - flow[i, j]),
            (j, i, -arc["cost"], flow[i, j]),
        ):
            if room:
                words = f"At an optimum {tail} → {head} is a residual arc, and its reduced cost is negative."
                yield Constraint(words, {tail: 1, head: -1}, upper=cost)
