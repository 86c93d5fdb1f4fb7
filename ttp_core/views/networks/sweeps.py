"""The Bellman-Ford method, a pass at a time: the labels on the network, and a column for each pass."""

import math
from collections.abc import Mapping

import networkx as nx

from ttp_core.graphs import Network, Node, Number, checked, route_name, written
from ttp_core.graphs.bellman_ford import Step
from ttp_core.tables import Cell, Table
from ttp_core.views import Frame, View
from ttp_core.views.networks import drawing
from ttp_core.views.networks.drawing import ArcLook, NodeLook
from ttp_core.views.wording import added, listed

_MOST_COLUMNS = 8


def sweeping(graph: nx.DiGraph) -> View:
    """The view for `graphs.bellman_ford.steps(graph, source)`."""
    network = checked(graph, uses=["cost"])

    def draw(step: Step) -> Frame:
        tree, lowered = step.tree, _lowered(step)
        arcs = {arc: ArcLook(written(cost)) for arc, cost in network.cost.items()}
        for node, move in tree.reached_by.items():
            is_new = node in lowered and not step.cycle
            arcs[move.arc] = ArcLook(arcs[move.arc].label, "focus" if is_new else "used")
        arcs |= {move.arc: ArcLook(arcs[move.arc].label, "bad") for move in step.cycle}
        nodes = {
            node: NodeLook(f"d={_label(tree.distance, node)}", "focus" if node in lowered else "plain")
            for node in (tree.distance if drawing.is_crowded(graph) else network.nodes)
        }
        key = "on arcs: length; a thick arc gave its head its label"
        alt = f"The Bellman-Ford method after pass {len(step.earlier)}."
        picture = drawing.draw(graph, arcs=arcs, nodes=nodes, key=key, alt=alt, thinned=True)
        question = "Which labels will the next pass lower, if any?" if step.earlier else ""
        return Frame(_sentence(network, step), picture, [_table(network, step)], step.line, question)

    pseudocode = [
        "d(source) = 0, and every other label is ∞",
        "pass: for each arc (i, j), lower d(j) to d(i) + c(i, j) if that is less",
        "if a pass changes nothing, the labels are the shortest distances",
        "if n passes all change something, there is a negative cycle",
    ]
    return View("The Bellman-Ford method", pseudocode, draw)


def _label(labels: Mapping[Node, Number], node: Node) -> str:
    return written(labels.get(node, math.inf))


def _lowered(step: Step) -> list[Node]:
    before = step.earlier[-1] if step.earlier else step.tree.distance
    return [node for node, label in step.tree.distance.items() if label != before.get(node)]


def _table(network: Network, step: Step) -> Table:
    history = [*step.earlier, step.tree.distance]
    shown = range(len(history))[-_MOST_COLUMNS:]

    def cell(node: Node, count: int) -> Cell:
        fell = count > 0 and history[count].get(node) != history[count - 1].get(node)
        return Cell(history[count].get(node, math.inf), "band" if fell else None)

    rows = [[str(node), *(cell(node, count) for count in shown)] for node in network.nodes]
    return Table(["after pass", *shown], rows)


def _sentence(network: Network, step: Step) -> str:
    count, tree = len(step.earlier), step.tree
    if step.cycle:
        lap = added(network.cost[move.arc] for move in step.cycle)
        return (
            f"Walk back along the arcs that gave the labels, and you find {route_name(step.cycle)}. "
            f"It costs {lap}, so the labels would fall for ever."
        )
    if not step.earlier:
        return f"{tree.root} is at distance 0 from itself. No path is known yet to any other node."
    if step.finished:
        return f"Pass {count} changes nothing, so the labels are the shortest distances from {tree.root}."
    changes = [
        f"{node} to {written(tree.distance[node])} (from {tree.reached_by[node].start})"
        for node in _lowered(step)
    ]
    return f"Pass {count} lowers {listed(changes)}."
