"""A search and Dijkstra's algorithm, step by step: a tree grows from the source."""

from dataclasses import dataclass

import networkx as nx

from ttp_core.graphs import Node, Tree, checked, dijkstra, route_name, search, written
from ttp_core.tables import Cell, Mark, Table
from ttp_core.views import Frame, View
from ttp_core.views.networks import drawing
from ttp_core.views.networks.drawing import ArcLook, Emphasis, NodeLook
from ttp_core.views.wording import added, counted, listed


@dataclass(frozen=True)
class Arrived:
    """A search is over, and its `tree` is asked for the way to `target`."""

    tree: Tree
    target: Node


def marking(graph: nx.DiGraph) -> View:
    """The view for `graphs.search.steps(graph, source)`."""

    def draw(step: search.Step | Arrived) -> Frame:
        if isinstance(step, Arrived):
            return _arrival(graph, step)
        tree = step.tree
        arcs = {
            move.arc: ArcLook(emphasis="focus" if move == step.move else "used")
            for move in tree.reached_by.values()
        }
        nodes = {
            node: NodeLook(f"#{place}", "focus" if node == step.node else "used")
            for place, node in enumerate(tree.distance, start=1)
        }
        alt = f"A search that has marked {listed(tree.distance)}."
        key = "at nodes: the order of marking"
        picture = drawing.draw(graph, arcs=arcs, nodes=nodes, key=key, alt=alt, thinned=True)
        rows = [
            [
                str(node),
                str(tree.reached_by[node].start) if node != tree.root else "",
                depth,
                "yes" if node in step.waiting else Cell("done", "muted"),
            ]
            for node, depth in tree.distance.items()
        ]
        table = Table(["marked", "from", "depth", "on the list"], rows)
        question = f"The search works at {step.node}. Is there a node to mark from there, and which?"
        return Frame(_searching(graph, step), picture, [table], step.line, question if step.line else "")

    pseudocode = [
        "mark the source and put it on the list",
        "while the list is not empty, look at its oldest node i (for a stack: its newest):",
        "    if an arc leads to an unmarked node j: mark j and list it",
        "    otherwise: take i off the list",
    ]
    return View("Search", pseudocode, draw)


def labelling(graph: nx.DiGraph) -> View:
    """The view for `graphs.dijkstra.steps(graph, source)`."""
    network = checked(graph, uses=["cost"])

    def draw(step: dijkstra.Step) -> Frame:
        tree, latest = step.tree, () if step.finished else step.settled[-1:]
        arcs = {
            arc: ArcLook(written(cost), "muted" if step.finished else "plain")
            for arc, cost in network.cost.items()
        }
        for node, move in tree.reached_by.items():
            emphasis: Emphasis = "focus" if move.start in latest else "used"
            arcs[move.arc] = ArcLook(arcs[move.arc].label, emphasis, dashed=node not in step.settled)
        nodes, rows = {}, []
        for node in network.nodes:
            label = written(tree.distance[node]) if node in tree.distance else "∞"
            nodes[node] = NodeLook(
                f"d={label}" if node in tree.distance or not drawing.is_crowded(graph) else "",
                "focus" if node in latest else "used" if node in step.settled else "plain",
            )
            mark: Mark | None = "focus" if tree.distance.get(node) != step.before.get(node) else None
            came_from = str(tree.reached_by[node].start) if node in tree.reached_by else ""
            rows.append([str(node), Cell(label, mark), came_from, "settled" if node in step.settled else ""])
        key = "on arcs: length; a dashed arc may still be replaced"
        alt = f"Dijkstra's algorithm, with {counted(len(step.settled), 'node')} settled."
        picture = drawing.draw(graph, arcs=arcs, nodes=nodes, key=key, alt=alt, thinned=True)
        table = Table(["node", "label d", "from", ""], rows)
        question = "Which node is settled next, if any, and which labels will it lower?"
        return Frame(_settling(step), picture, [table], step.line, question if step.settled else "")

    pseudocode = [
        "d(source) = 0, and every other label is ∞",
        "repeat: settle the unsettled node i with the smallest finite label, "
        "and for each arc (i, j) lower d(j) to d(i) + c(i, j) if that is less",
        "the labels are the shortest distances",
    ]
    return View("Dijkstra's algorithm", pseudocode, draw)


def _arrival(graph: nx.DiGraph, step: Arrived) -> Frame:
    tree, target = step.tree, step.target
    arcs = {move.arc: ArcLook(emphasis="used") for move in tree.reached_by.values()}
    nodes = dict.fromkeys(tree.distance, NodeLook(emphasis="used"))
    if target in tree.distance:
        route = route_name(tree.path_to(target)) or target
        sentence = f"Walking back from {target} gives the route {route}. No route has fewer arcs."
        arcs |= dict.fromkeys(tree.arcs_to(target), ArcLook(emphasis="good"))
        nodes |= dict.fromkeys(tree.nodes_to(target), NodeLook(emphasis="good"))
    else:
        sentence = f"No arc leads out of the marked nodes, so there is no route to {target}."
        nodes[target] = NodeLook(emphasis="bad")
    picture = drawing.draw(graph, arcs=arcs, nodes=nodes, key="thick arcs: the search's tree", alt=sentence)
    return Frame(sentence, picture, question=f"Which route to {target} has the search found, if any?")


def _searching(graph: nx.DiGraph, step: search.Step) -> str:
    if step.node is None:
        return f"Mark {step.tree.root} and put it on the list."
    if step.move:
        way = "an arc leads" if step.move.sign > 0 else "an arc used backwards leads"
        return f"From {step.node}, {way} to the unmarked node {step.move.end}. Mark it and list it."
    done = f"Nothing is left to mark from {step.node}, so it leaves the list."
    if step.waiting:
        return done
    missed = [node for node in graph if node not in step.tree.distance]
    verdict = f"{listed(missed)} cannot be reached" if missed else "every node can be reached"
    return f"{done} The list is empty: {verdict} from {step.tree.root}."


def _settling(step: dijkstra.Step) -> str:
    distance = step.tree.distance
    if step.finished:
        return f"All that can be reached is settled. The thick arcs are shortest paths from {step.tree.root}."
    if not step.settled:
        return f"{step.tree.root} is at distance 0 from itself. No path is known yet to any other node."
    node = step.settled[-1]
    lowered = [
        f"{other} to {added([distance[node], label - distance[node]])}"
        + (f" (it was {written(step.before[other])})" if other in step.before else "")
        for other, label in distance.items()
        if label != step.before.get(other)
    ]
    effect = f"Its arcs lower {listed(lowered)}." if lowered else "It lowers no label."
    least = written(distance[node])
    return f"Settle {node}: no unsettled node has a label smaller than its {least}. {effect}"
