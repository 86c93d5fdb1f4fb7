"""Two or three pivots of the network simplex method, from a given tree. The first is a plain swap."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from random import Random

import networkx as nx

from ttp_core.exercises.practice.question import Part, Question, negated, told
from ttp_core.exercises.practice.topics import networks
from ttp_core.graphs import Arc, Number, arc_name, route_name
from ttp_core.min_cost_flow import network_simplex
from ttp_core.min_cost_flow.network_simplex import Leaving
from ttp_core.min_cost_flow.outcome import Step
from ttp_core.tables import Table, number
from ttp_core.views import Frame
from ttp_core.views.networks import tree_steps
from ttp_core.views.wording import added, listed, signed


def attempt(chance: Random) -> Question | None:
    graph = networks.ladder(chance)
    *tree, full = chance.sample(list(graph.edges), 6)
    if len(nx.Graph(tree)) < 6 or not nx.is_tree(nx.Graph(tree)):
        return None
    flow: dict[Arc, int] = {arc: chance.randint(1, 5) if arc in (*tree, full) else 0 for arc in graph.edges}
    for arc, x in flow.items():
        graph.edges[arc]["capacity"] = x if arc == full else x + chance.randint(2, 5)
    for node in graph:
        leaving = (x if arc[0] == node else -x for arc, x in flow.items() if node in arc)
        graph.nodes[node]["supply"] = sum(leaving)
    steps = list(network_simplex.steps(graph, tree=tree, full=[full]))
    pivots = [step for step in steps if type(step) is Leaving]
    if len(pivots) not in (2, 3) or not all(step.amount for step in pivots):
        return None
    first, pi = pivots[0], {str(node): p for node, p in pivots[0].potentials.items()}
    costs, capacity = (nx.get_edge_attributes(graph, name) for name in ("cost", "capacity"))
    reduced = {(i, j): c - pi[i] + pi[j] for (i, j), c in costs.items() if (i, j) not in tree}
    savings = [c if arc == full else -c for arc, c in reduced.items()]
    rooms = [capacity[m.arc] - flow[m.arc] if m.sign > 0 else flow[m.arc] for m in first.cycle]
    if savings.count(max(savings)) > 1 or rooms.count(first.amount) > 1 or rooms[0] == first.amount:
        return None
    sums = [[arc_name((i, j)), added([costs[i, j], -pi[i], pi[j]])] for i, j in reduced]
    mixed_up = [costs[i, j] + pi[i] - pi[j] for i, j in reduced]
    best = steps[-1].flow
    last = networks.cheapest_flow(graph, best, "Pivot on to the optimum. Give the flow and its cost.")
    parts = [
        Part(
            "Find the potentials, with π(A) = 0 and c(i, j) − π(i) + π(j) = 0 on each arc of the tree.",
            pi,
            "Work outwards from A. Along a tree arc π falls by the cost, and against one it rises.",
            f"Work outwards from A: {'; '.join(_outwards(tree, pi))}.",
            slips=[(negated(pi), "Turn the signs: along an arc, π(j) = π(i) − c(i, j).")],
        ),
        Part(
            "Find the reduced cost of each arc outside the tree.",
            networks.by_name(reduced),
            "It is c(i, j) − π(i) + π(j), for a full arc too.",
            ["Each is c(i, j) − π(i) + π(j).", Table(["arc", "reduced cost"], sums)],
            slips=[(mixed_up, "π(i) is taken off, and π(j) is added.")],
        ),
        Part(
            "Make one pivot, on the arc that saves most a unit. Which arc enters, what amount θ goes round "
            "the cycle, and which arc leaves?",
            {"enters": first.cycle[0].arc, "amount": first.amount, "leaves": first.leaving},
            "An empty arc saves if its reduced cost is negative, and a full one if it is positive.",
            f"{_pivot_in_words(first)} Its arcs have room for {listed(rooms)}, and θ is the least of those.",
            form={"enters": "arc", "amount": "number", "leaves": "arc"},
            pictured=lambda: _pictured(graph, steps[:4]),
        ),
        replace(
            last,
            working=[*map(_pivot_in_words, pivots[1:]), f"Now no arc can enter. {last.working}"],
            pictured=lambda: _pictured(graph, steps[3:]),
        ),
    ]
    supplies = listed(f"{node} {signed(b)}" for node, b in nx.get_node_attributes(graph, "supply").items())
    story = (
        f"The supplies (+) and demands (−) are {supplies}. The first basis is the spanning tree "
        f"{listed(map(arc_name, sorted(tree)))}. Outside it {arc_name(full)} is full, and the other arcs "
        "are empty."
    )
    labels = {arc: f"{costs[arc]}; {x}/{capacity[arc]}" for arc, x in flow.items()}
    key = "on arcs: cost; flow/capacity. The thick arcs are the tree"
    return Question(
        (graph, tree, full),
        f"{len(pivots)}-pivots",
        story,
        [networks.arc_table(graph, "cost", "capacity", flow=flow)],
        parts,
        lambda: networks.labelled(graph, labels, key, tree),
    )


def _outwards(tree: list[Arc], pi: Mapping[str, Number]) -> Iterator[str]:
    for known, new in nx.bfs_edges(nx.Graph(sorted(tree)), "A"):
        sign = "−" if (known, new) in tree else "+"
        yield f"π({new}) = π({known}) {sign} {abs(pi[new] - pi[known])} = {number(pi[new])}"


def _pivot_in_words(step: Leaving) -> str:
    return (
        f"{arc_name(step.cycle[0].arc)} enters, and saves {-step.cost} a unit. θ = {step.amount} goes round "
        f"the cycle {route_name(step.cycle)}, and {arc_name(step.leaving)} leaves."
    )


def _pictured(graph: nx.DiGraph, steps: list[Step]) -> Iterator[Frame]:
    """A picture for each pivot, and one of the optimum."""
    view = tree_steps.pivoting(graph)
    for first in range(1, len(steps), 3):
        yield told(view, steps[first : first + 2])
