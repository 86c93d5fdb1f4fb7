"""Exercises for lesson 01b, shortest paths."""

import math
from collections.abc import Callable, Mapping, Sequence

import networkx as nx

from ttp_core import graphs
from ttp_core.examples import railway
from ttp_core.exercises import Mistake, OpenQuestion, compare, plain, question
from ttp_core.exercises.lesson01 import require_stations
from ttp_core.exercises.lesson01.network_checks import labels_in
from ttp_core.exercises.lesson01b.checks_bellman_ford import bellman_ford as bellman_ford
from ttp_core.exercises.lesson01b.checks_dijkstra import dijkstra as dijkstra
from ttp_core.graphs import written
from ttp_core.views.wording import added


def best_profits(graph: nx.DiGraph, order: Sequence) -> dict:
    best = {order[0]: 0}
    for node in order[1:]:
        best[node] = max(best[tail] + graph[tail][node]["profit"] for tail in graph.predecessors(node))
    return best


@question(
    hint="When you come to a node, the tails of all its incoming arcs already have their final labels.",
    solution="Only `min` has become `max`. With no cycles, a longest path is as easy as a shortest.",
    answer=best_profits,
)
def most_profit(function: Callable) -> None:
    for order, arcs in [
        ("abc", [("a", "b", 2), ("b", "c", 3), ("a", "c", 4)]),
        ("dcba", [("b", "a", 1), ("c", "b", -4), ("d", "c", -1), ("d", "b", -7), ("c", "a", -2)]),
    ]:
        graph: nx.DiGraph = nx.DiGraph()
        graph.add_weighted_edges_from(arcs, weight="profit")
        given, right = labels_in(function(graph, list(order))), best_profits(graph, order)
        for node in order:
            if given.get(node) != right[node]:
                raise Mistake(
                    f"With the profits {arcs}, the best path from {order[0]} to {node} earns {right[node]}, "
                    f"but you have {given.get(node)}."
                )


@question(
    hint="Which of the two paths has the constant added to it twice?",
    solution="""Take 2, 3 and −2. By way of b costs 1 against 2; after adding 2 it costs 5 against 4.
    A constant punishes paths with many arcs. Lesson 02b finds a shift that treats all paths alike.""",
    answer=(2, 3, -2),
)
def shifted_costs(answer: Sequence[float]) -> str:
    direct, first, second = plain(answer)
    if min(direct, first, second) >= 0:
        raise Mistake("None of those is negative, so nothing would be added.")
    shift = -min(direct, first, second)
    before, after = first + second - direct, first + second - direct + shift
    story = (
        f"By way of b costs {added([first, second])} against {written(direct)}. "
        f"Shifted, it costs {added([first + shift, second + shift])} against {direct + shift}."
    )
    if not before < 0 < after:
        raise Mistake(f"{story} Make one path strictly cheaper before, and the other strictly cheaper after.")
    return story


@question(
    hint="Every cycle through that arc is the arc, and then a path from its head back to its tail.",
    solution="""The cheapest way back is through Dale, at 1 + 1 = 2. A cycle of cost exactly 0 does no
    harm: going round it lowers no label.""",
    answer=2,
)
def largest_subsidy(answer: float) -> None:
    graph = railway()
    graph.remove_edge("Glen", "Cove")
    way_back = nx.shortest_path_length(graph, "Cove", "Glen", weight="cost")
    slips = {
        way_back + 2: "That counts the old cost of Glen → Cove, which the subsidy replaces.",
        -way_back: "That is the arc's new cost. The subsidy is what we earn, so turn the sign.",
    }
    compare(answer, way_back, slips, "What does the cheapest way from Cove back to Glen cost?")


other_kinds_of_best = OpenQuestion(
    hint="The proof used only one fact about lengths: a path never gets better by getting longer.",
    discussion="""For the widest route, let a label be the least capacity on the best path so far. Settle the
    *largest* label, and offer min(label, capacity). The proof goes through word for word. For reliability,
    multiply the chances along a path and settle the largest; or take −log of each chance, which is a cost
    of 0 or more. A limit such as "the cheapest route within two hours" is different. One label a node is no
    longer enough, since a dearer path may be quicker. That problem is far harder.""",
)


@question(
    hint="Settle Ford, and label the heads of its two arcs. Then always settle the smallest label.",
    solution="""Ford labels Cove 1 and Dale 5. Cove lowers Dale to 2. Dale labels Glen 3 and Elm 4. Glen
    offers Elm 9, which is no better. No directed path leads to Ash or Bay, so their labels stay infinite.""",
    answer={"Ash": math.inf, "Bay": math.inf, "Cove": 1, "Dale": 2, "Elm": 4, "Glen": 3},
)
def labels_from_ford(labels: Mapping[str, float]) -> None:
    labels = require_stations(labels)
    distance = graphs.dijkstra.solve(railway(), "Ford").distance
    for station in ("Ash", "Bay", "Cove", "Dale", "Glen", "Elm"):
        if station not in labels:
            raise Mistake(f"{station} has no label.")
        if labels[station] == distance.get(station, math.inf):
            continue
        if station not in distance:
            raise Mistake(f"Follow arcs forwards only. Does any directed path lead from Ford to {station}?")
        if (station, labels[station]) == ("Dale", 5):
            raise Mistake("5 is Dale's first label. Settle Cove, and see whether it can be lowered.")
        verdict = "a shorter path exists" if labels[station] > distance[station] else "no path is that short"
        raise Mistake(f"The label of {station} is wrong: {verdict}.")
