"""Shortest paths from A: by Dijkstra's algorithm, or by Bellman-Ford where two costs are negative."""

import math
from collections.abc import Mapping
from dataclasses import replace
from itertools import permutations
from random import Random

import networkx as nx

from ttp_core.exercises.practice import judges
from ttp_core.exercises.practice.question import Part, Question
from ttp_core.exercises.practice.topics import networks
from ttp_core.graphs import Node, Number, Tree, arc_name, bellman_ford, dijkstra
from ttp_core.tables import Table, number
from ttp_core.views.networks import searches
from ttp_core.views.wording import added

_OTHERS = "BCDEF"


def attempt(chance: Random, kind: str) -> Question | None:
    graph = networks.ladder(chance)
    for arc in graph.edges:
        graph.edges[arc]["cost"] = chance.randint(1, 9)
    if not (parts := (_by_dijkstra if kind == "dijkstra" else _by_bellman_ford)(graph, chance)):
        return None
    costs = nx.get_edge_attributes(graph, "cost")
    ending = "." if kind == "dijkstra" else ", and two are negative."
    story = f"A wagon stands at A. Each arc has a cost{ending}"
    tables = [networks.arc_table(graph, "cost")]
    return Question(
        graph, kind, story, tables, parts, lambda: networks.labelled(graph, costs, "on arcs: cost")
    )


def _by_dijkstra(graph: nx.DiGraph, chance: Random) -> list[Part] | None:
    steps = list(dijkstra.steps(graph, "A"))[1:-1]
    tree, d = steps[-1].tree, steps[-1].tree.distance
    first = {node: next(s.tree.distance[node] for s in steps if node in s.tree.distance) for node in _OTHERS}
    i, j = chance.choice(list(graph.edges))
    rest = dijkstra.solve(graph, j).distance["F"]
    cost, worth = graph.edges[i, j]["cost"], d["F"] - d[i] - rest
    if sum(first[node] > d[node] for node in _OTHERS) != 2 or not 0 < worth < cost:
        return None
    orders = [["A", *o] for o in permutations(_OTHERS) if sorted(o, key=d.__getitem__) == list(o)]
    history = [[step.settled[-1], *_labels(step.tree.distance).values()] for step in steps]
    return [
        Part(
            "Run Dijkstra's algorithm from A. In which order are the six nodes settled?",
            steps[-1].settled,
            "Always settle the unsettled node with the smallest label, however it was reached.",
            [
                "Settle the node with the smallest label, and lower the labels that its arcs can lower. "
                "Each line shows the labels after that.",
                Table(["settled", *_OTHERS], history),
            ],
            form="route",
            rule=judges.one_of(orders),
            pictured=lambda: map(searches.labelling(graph).draw, steps),
        ),
        replace(
            _distances(tree), slips=[(first, "Those are first labels. One is final only once it is settled.")]
        ),
        _path(graph, tree),
        Part(
            f"To what must the cost of {arc_name((i, j))} fall for that arc to lie on a shortest path to F?",
            worth,
            f"Find the shortest way to {i}, and the shortest way from {j} on to F.",
            f"The way to {i} costs {d[i]}, and the best way from {j} to F costs {rest}. To match d(F), "
            f"the arc may cost {added([d['F'], -d[i], -rest])}.",
            slips=[(cost - worth, "That is by how much it must fall. Give the new cost.")],
        ),
    ]


def _by_bellman_ford(graph: nx.DiGraph, chance: Random) -> list[Part] | None:
    for arc in chance.sample(list(graph.edges)[2:], 2):
        graph.edges[arc]["cost"] = -chance.randint(1, 5)
    trees = [step.tree for step in bellman_ford.steps(graph, "A")]
    tree, early, back = trees[-1], _labels(trees[2].distance), chance.choice("BC")
    if len(trees) != 6 or len(tree.arcs_to("F")) < 4:  # four passes lower something
        return None
    way = bellman_ford.solve(graph, back)
    rest, route = way.distance["F"], " → ".join(map(str, way.nodes_to("F")))
    history = [[count, *_labels(after.distance).values()] for count, after in enumerate(trees)]
    return [
        Part(
            "Run Bellman-Ford from A, with each pass building only on the labels of the pass before. What "
            "are the labels after two passes? Write inf for a node that has not been reached.",
            early,
            "After k passes, a label is the cost of the best walk of at most k arcs.",
            [
                "In each pass d(j) becomes the least of itself and d(i) + c(i, j), with d(i) from the line "
                "above. The last pass changes nothing.",
                Table(["pass", *_OTHERS], history),
            ],
            slips=[
                (_labels(tree.distance), "Those are the final labels. Two passes see only two arcs ahead.")
            ],
        ),
        _distances(tree),
        _path(graph, tree),
        Part(
            f"A new arc is to run from F to {back}. What is the least that it can cost without making a "
            "negative cycle?",
            -rest,
            f"The cheapest cycle through the new arc takes the shortest path from {back} to F.",
            f"The shortest path {route} costs {number(rest)}. With the new arc it must come to 0 or more.",
            slips=[(rest, "Turn the sign: the new arc and the path must add up to 0.")],
        ),
    ]


def _labels(distance: Mapping[Node, Number]) -> dict[str, Number]:
    return {node: distance.get(node, math.inf) for node in _OTHERS}


def _distances(tree: Tree) -> Part:
    d, came_from = tree.distance, {node: tree.reached_by[node].start for node in _OTHERS}
    rows = [[node, i, added([d[i], d[node] - d[i]])] for node, i in came_from.items()]
    return Part(
        "Give the shortest distance from A to each node.",
        _labels(d),
        "Check every arc: d(j) must be no more than d(i) + c(i, j).",
        ["These are the final labels. Each came by one arc.", Table(["node", "from", "distance"], rows)],
    )


def _path(graph: nx.DiGraph, tree: Tree) -> Part:
    ways = networks.routes(graph, "A", "F")
    costs = {"".join(route): nx.path_weight(graph, route, "cost") for route in ways}
    best = tree.distance["F"]
    return Part(
        "Give a shortest path from A to F.",
        tree.nodes_to("F"),
        "That is not a path from A to F along the arcs' directions.",
        f"Walk back from F along the arcs that gave the labels. That path costs {number(best)}.",
        form="route",
        slips=[
            (route, f"That path costs {number(cost)}, and a cheaper one exists.")
            for route, cost in costs.items()
        ],
        rule=judges.one_of(route for route, cost in costs.items() if cost == best),
    )
