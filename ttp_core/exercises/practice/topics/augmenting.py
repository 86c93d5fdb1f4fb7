"""From a flow that must be partly undone to a maximum flow, and a minimum cut that proves it."""

from itertools import combinations
from random import Random

import networkx as nx

from ttp_core import graphs, max_flow
from ttp_core.exercises.practice import judges
from ttp_core.exercises.practice.question import Part, Question, told_in_groups
from ttp_core.exercises.practice.topics import networks
from ttp_core.graphs import Arc, arc_name, route_name
from ttp_core.simplex import Constraint
from ttp_core.views.networks import max_flows
from ttp_core.views.wording import added, listed

_INNER = "BCDE"
_SIDES = ["A" + "".join(inner) for size in range(5) for inner in combinations(_INNER, size)]


def attempt(chance: Random) -> Question | None:
    graph = networks.ladder(chance)
    routes = [route for route in networks.routes(graph, "A", "F") if len(route) > 4]
    start = networks.flow_along(graph, [chance.choice(routes)], chance)
    for arc, amount in start.items():
        graph.edges[arc].clear()
        graph.edges[arc]["capacity"] = amount + chance.randint(0, 3) if amount else chance.randint(2, 9)
    steps = list(max_flow.steps(graph, "A", "F", start=start))
    sent, last = [step for step in steps if isinstance(step, max_flow.Sent)], steps[-1]
    if len(sent) not in (2, 3) or not any(move.sign < 0 for step in sent for move in step.path):
        return None
    capacity = nx.get_edge_attributes(graph, "capacity")
    cuts = {side: sum(u for (i, j), u in capacity.items() if i in side and j not in side) for side in _SIDES}
    least = [side for side in _SIDES if cuts[side] == last.value]
    asked = graphs.cut(graph, chance.choice(_SIDES))
    if {"A", "ABCDE"} & {*least} or not asked.backward or asked.capacity == last.value:
        return None
    out, into = [capacity[arc] for arc in asked.forward], sum(capacity[arc] for arc in asked.backward)
    value, sent_out = last.value, networks.net_outflow(graph, "A")
    best = [
        Constraint("That flow is feasible, but its value is only {}.", sent_out, value),
        Constraint("The value that you give is not the maximum.", {"value": 1}, value, value),
    ]
    parts = [
        Part(
            f"What is the capacity of the cut between {{{', '.join(sorted(map(str, asked.nodes)))}}} and "
            "the rest?",
            sum(out),
            "Add the capacities of the arcs that leave the set.",
            f"Only the arcs that leave the set count: {listed(map(arc_name, asked.forward))}. They take "
            f"{added(out)}.",
            slips=[
                (sum(out) + into, "An arc that enters the set does not count."),
                (sum(out) - into, "An arc that enters the set is not taken off. It just does not count."),
            ],
        ),
        Part(
            "Augment the flow until no augmenting path is left. Give the final flow, and its value.",
            networks.by_name(last.flow) | {"value": value},
            "An augmenting path may use an arc backwards, and take flow off it.",
            [
                f"The residual network has the path {route_name(step.path)}, with room for {step.amount}. "
                f"Sending that makes the value {step.value}."
                for step in sent
            ],
            rule=judges.satisfying(networks.feasible(graph, dict.fromkeys(_INNER, 0)), best),
            pictured=lambda: told_in_groups(max_flows.augmenting(graph, "A", "F"), steps[1:], 2, shown=0),
        ),
        Part(
            "Prove it maximum: give the nodes on A's side of a minimum cut.",
            least[0],
            "A's side must hold A, and not F.",
            f"In the final residual network, A reaches only {listed(least[0])}. The arcs that leave "
            f"that set are full, and those that enter it are empty. So its capacity is the value, {value}.",
            form="nodes",
            slips=[(side, f"That cut's capacity is {u}. A smaller one exists.") for side, u in cuts.items()],
            rule=judges.one_of(least),
        ),
    ]
    labels: dict[Arc, object] = {arc: f"{x}/{capacity[arc]}" for arc, x in start.items()}
    used = [arc for arc in start if start[arc]]
    return Question(
        (graph, start, asked.nodes),
        f"{len(sent)}-paths",
        "As many wagons as possible are to go from A to F. A first flow has been sent already.",
        [networks.arc_table(graph, "capacity", flow=start)],
        parts,
        lambda: networks.labelled(graph, labels, "on arcs: flow/capacity", used),
    )
