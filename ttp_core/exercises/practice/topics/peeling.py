"""Decompose a flow into four or five pieces, with a rule for each choice so that there is one answer."""

from collections.abc import Iterator
from random import Random

import networkx as nx

from ttp_core import decomposition
from ttp_core.exercises.practice import judges
from ttp_core.exercises.practice.question import Part, Question, negated, products, told_in_groups
from ttp_core.exercises.practice.topics import networks
from ttp_core.graphs import route_name
from ttp_core.tables import Table
from ttp_core.views import Frame
from ttp_core.views.networks import pieces


def attempt(chance: Random) -> Question | None:
    graph = networks.ladder(chance, turned=chance.randint(1, 2))
    paths = [path for ends in ("AF", "AE", "BF") for path in networks.routes(graph, *ends)]
    cycles = [[tail, *back] for tail, head in graph.edges for back in networks.routes(graph, head, tail)]
    if len(paths) < 3 or not cycles:
        return None
    walks = [*chance.sample(paths, min(len(paths), 4)), chance.choice(cycles)]
    flow = networks.flow_along(graph, walks, chance)
    if not all(flow.values()):
        return None
    steps = list(decomposition.steps(graph, flow))  # it takes the first choice, which is the alphabet's
    found = decomposition.Decomposition(steps[-1].pieces)
    if len(found.pieces) not in (4, 5) or len(found.paths) < 2 or not found.cycles:
        return None
    imbalance = {str(node): e for node, e in steps[0].imbalance.items()}
    sums = [
        [node, *(sum(flow[arc] for arc in arcs(node)) for arcs in (graph.in_edges, graph.out_edges)), e]
        for node, e in imbalance.items()
    ]
    balances = Table(["node", "in", "out", "e"], sums)
    peeled = [
        [route_name(p.moves), "cycle" if p.is_cycle else "path", p.amount, p.cost] for p in found.pieces
    ]
    parts = [
        Part(
            "Work out each node's imbalance e(i) = inflow − outflow.",
            imbalance,
            "They must add up to 0.",
            ["Add up the flow into each node, and the flow out of it.", balances],
            slips=[(negated(imbalance), "Those are the supplies, outflow − inflow. Turn the signs.")],
        ),
        Part(
            "Peel off paths and cycles until no flow is left. Start each walk at a node with e(i) < 0, or, "
            "if there is none, at any node that still has flow. Stop at the first node with e(i) > 0, or "
            "when a node repeats. Update e(i) after each piece. Whenever you have a choice, take the letter "
            "that comes first. Write a cycle with its first node again at the end.",
            [{"route": piece.nodes, "amount": piece.amount} for piece in found.pieces],
            "Keep to the rule of the first letter. A path can carry no more than the imbalance at either "
            "end, and when a node repeats, only the cycle is peeled off.",
            [
                "These are the pieces in the order found. Each takes the least flow that is left on its "
                "arcs, and a path no more than the deficit at its start or the excess at its end.",
                Table(["route", "", "amount", "unit cost"], peeled),
            ],
            form=[{"route": "route", "amount": "number"}],
            rule=judges.ANY_ORDER,
            pictured=lambda: _pictured(graph, steps),
        ),
        Part(
            "Add up the cost of the flow piece by piece. Check it arc by arc.",
            found.cost,
            "A piece costs its amount times the sum of its arcs' unit costs.",
            f"Amount × unit cost, for each piece: {products((p.amount, p.cost) for p in found.pieces)} = "
            f"{found.cost}.",
            slips=[
                (sum(piece.cost for piece in found.pieces), "Multiply each piece's unit cost by its amount."),
                (sum(p.amount * p.cost for p in found.paths), "A cycle costs something too."),
            ],
        ),
    ]
    return Question(
        (graph, flow),
        f"{len(found.pieces)}-pieces",
        "Wagons were counted on each track. Which routes could they have taken?",
        [networks.arc_table(graph, "cost", flow=flow)],
        parts,
        lambda: networks.labelled(graph, flow, "on arcs: the flow"),
    )


def _pictured(graph: nx.DiGraph, steps: list[decomposition.Step]) -> Iterator[Frame]:
    view = pieces.peeling(graph)
    for frame in told_in_groups(view, steps[1:-1], 2, shown=0):
        yield Frame(frame.sentence, frame.picture)  # the table of pieces is shown once, at the end
    last = view.draw(steps[-1])
    yield Frame(last.sentence, tables=last.tables)
