"""The notions of lesson 01, each as a frame about what the reader has picked."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from typing import Any

import networkx as nx

from ttp_core import graphs
from ttp_core.graphs import Arc, Node, arc_name, route_name, written
from ttp_core.graphs.structure import cycle_in
from ttp_core.tables import Cell, Mark, Table
from ttp_core.views import Frame, style
from ttp_core.views.frame import Verdict
from ttp_core.views.networks import drawing
from ttp_core.views.networks.drawing import ArcLook, NodeLook
from ttp_core.views.wording import counted, listed, signed


def parts(graph: nx.DiGraph) -> dict[str, Node | Arc]:
    """The node or arc behind each key that a click reports."""
    nodes = {f"node {place}": node for place, node in enumerate(graph)}
    return nodes | {f"arc {place}": arc for place, arc in enumerate(graph.edges)}


def neighbourhood(graph: nx.DiGraph, node: Node) -> Frame:
    """A node's arcs and degrees, and every adjacency list."""
    network = graphs.checked(graph, uses=[])
    leaving, entering = network.outgoing[node], network.incoming[node]
    arcs = {move.arc: ArcLook("in", "used", dashed=True) for move in entering}
    arcs |= {move.arc: ArcLook("out", "focus") for move in leaving}
    rows: list[Sequence[object]] = []
    for i, moves in network.outgoing.items():
        row = i, ", ".join(str(move.end) for move in moves), len(moves), len(network.incoming[i])
        rows.append([Cell(value, "band" if i == node else None) for value in row])
    rows.append(["total", "", len(network.arcs), len(network.arcs)])
    sentence = (
        f"{node} is the tail of {counted(len(leaving), 'arc')} and the head of {len(entering)}, so its "
        f"degree is {len(leaving) + len(entering)}. Its list A(i): {listed(m.end for m in leaving)}. "
        "Click another station."
    )
    picture = clickable_picture(graph, arcs, {node: NodeLook(emphasis="focus")}, clickable=graph.nodes)
    return Frame(sentence, picture, [Table(["i", "A(i)", "out", "in"], rows)])


def walk(graph: nx.DiGraph, stops: Sequence[Node | Arc]) -> Frame:
    """Whether these nodes and arcs make a walk, a path or a cycle, and why not."""
    answers = dict.fromkeys(["walk", "path", "cycle"], ("", ""))
    arcs: dict[Arc, ArcLook] = {}
    nodes: dict[Node, NodeLook] = {}
    sentence = "Click stations or arcs, one after another."
    if stops:
        verdict = graphs.classify(graph, stops)
        sentence = repr(verdict)
        for kind in answers:
            holds = verdict.kind == kind or (kind == "walk" and verdict.kind != "no walk")
            answers[kind] = ("yes" if holds else "no", "yes" if holds and verdict.directed else "no")
        for move in verdict.moves:
            backward = any(other.arc == move.arc and other.sign < 0 for other in verdict.moves)
            arcs[move.arc] = ArcLook("backward" * backward, "focus" if backward else "used", dashed=backward)
        for node in verdict.nodes:
            visits = ", ".join(str(place) for place, i in enumerate(verdict.nodes, start=1) if i == node)
            nodes[node] = NodeLook(visits, "focus" if node == verdict.nodes[-1] else "used")
        if verdict.kind == "no walk" and stops[-1] in graph:
            nodes[stops[-1]] = NodeLook(emphasis="bad")
        elif verdict.kind == "no walk":
            arcs |= {arc: ArcLook(emphasis="bad") for arc in graph.edges if arc == stops[-1]}
    rows = [
        [f"a {kind}?", *(Cell(word, "good" if word == "yes" else "muted") for word in pair)]
        for kind, pair in answers.items()
    ]
    picture = clickable_picture(graph, arcs, nodes, clickable=parts(graph).values())
    table = Table(["Is it", "at all", "a directed one"], rows)
    return Frame(sentence, picture, [table], verdict="wrong" if answers["walk"][0] == "no" else None)


def subgraph(graph: nx.DiGraph, chosen: Collection[Arc]) -> Frame:
    """Whether these arcs make a spanning tree, and why not."""
    kept = nx.empty_graph(graph.nodes)
    kept.add_edges_from(arc[:2] for arc in chosen)
    components, cycle = nx.number_connected_components(kept), cycle_in(chosen)
    arcs = dict.fromkeys(chosen, ArcLook(emphasis="used"))
    if cycle:
        arcs |= {move.arc: ArcLook(emphasis="bad") for move in cycle}
        sentence = (
            f"This is no tree: it contains the cycle {route_name(cycle)}. Click one of its arcs to drop it."
        )
    elif components > 1:
        sentence = f"No cycle, but the nodes lie in {components} components. Click an arc that joins two."
    else:
        arcs = dict.fromkeys(chosen, ArcLook(emphasis="good"))
        sentence = f"A spanning tree: connected, with no cycle and n − 1 = {len(chosen)} arcs. Add one more."
    facts = {"nodes": len(graph), "arcs chosen": len(chosen), "components": components}
    looks = dict.fromkeys(graph.edges, ArcLook(emphasis="muted")) | arcs
    verdict: Verdict | None = "wrong" if cycle else "right" if components == 1 else None
    picture = clickable_picture(graph, looks, {}, clickable=graph.edges)
    return Frame(sentence, picture, [Table.of_facts(facts)], verdict=verdict)


def cut(graph: nx.DiGraph, inside: Collection[Node]) -> Frame:
    """The cut around some nodes, and the subgraph that they induce."""
    network, found = graphs.checked(graph, uses=["capacity"]), graphs.cut(graph, inside)
    arcs = {arc: ArcLook(emphasis="plain" if arc[0] in inside else "muted") for arc in network.arcs}
    arcs |= {arc: ArcLook(written(network.capacity[arc]), "focus") for arc in found.forward}
    arcs |= {arc: ArcLook(emphasis="used", dashed=True) for arc in found.backward}
    sentence = "Click stations to put them into the set S or take them out. A cut needs a node on each side."
    if 0 < len(inside) < len(graph):
        sentence = (
            f"S holds {listed(found.nodes)}. Its cut has {counted(len(found.forward), 'forward arc')} "
            f"(thick) and {counted(len(found.backward), 'backward arc')} (dashed). "
            f"At most {written(found.capacity)} can leave S. Click a station to move it across."
        )
    rows = [[arc_name(arc), "forward", written(network.capacity[arc])] for arc in found.forward]
    rows += [[arc_name(arc), "backward", ""] for arc in found.backward]
    nodes = dict.fromkeys(inside, NodeLook("in S", "focus"))
    picture = clickable_picture(graph, arcs, nodes, clickable=graph.nodes)
    return Frame(sentence, picture, [Table(["arc of the cut", "", "capacity"], rows)])


def incidence(graph: nx.DiGraph, picked: Node | Arc) -> Frame:
    """The incidence matrix, with one column lighting up its arc or one row its node."""
    keys, matrix = pick_keys(graph), graphs.incidence_matrix(graph).tolist()
    arcs: dict[Arc, ArcLook] = {}
    nodes: dict[Node, NodeLook] = {}
    rows = []
    for node, entries in zip(graph, matrix, strict=True):
        row = [Cell(node, "focus" if node == picked else None, keys[node], f"row {node}")]
        for arc, entry in zip(graph.edges, entries, strict=True):
            lit = picked in (node, arc)
            mark: Mark | None = ("focus" if entry else "band") if lit else None if entry else "muted"
            row.append(Cell(signed(entry), mark))
            if arc == picked:
                arcs[arc] = ArcLook(emphasis="focus")
                nodes[node] = NodeLook(signed(entry), "used") if entry else NodeLook()
            elif node == picked:
                nodes[node] = NodeLook(emphasis="focus")
                arcs[arc] = ArcLook(signed(entry), "used", dashed=entry < 0) if entry else ArcLook()
        rows.append(row)
    header = [
        Cell(arc_name(arc), "focus" if arc == picked else None, keys[arc], f"column {arc_name(arc)}")
        for arc in graph.edges
    ]
    sentence = "A column has +1 at its arc's tail and −1 at its head. Click a heading, an arc or a station."
    if picked in graph:
        sentence = (
            f"The row of {picked} has +1 for each arc that leaves it and −1 for each arc that enters it."
        )
    picture = clickable_picture(graph, arcs, nodes, clickable=keys, size=(9.0, 2.3))
    return Frame(sentence, picture, [Table(["", *header], rows)])


def pick_keys(graph: nx.DiGraph) -> dict[Node | Arc, str]:
    """The key that a click on each node or arc reports: the reverse of `parts`."""
    return {part: key for key, part in parts(graph).items()}


def clickable_picture(
    graph: nx.DiGraph,
    arcs: Mapping[Arc, ArcLook],
    nodes: Mapping[Node, NodeLook],
    clickable: Collection[Node | Arc],
    **options: Any,
) -> style.Picture:
    """A drawing in which the `clickable` nodes and arcs are buttons. The `options` go to `drawing.draw`."""
    allowed = set(clickable)
    keys = {part: key for part, key in pick_keys(graph).items() if part in allowed}
    return drawing.draw(
        graph,
        arcs={arc: replace(arcs.get(arc, ArcLook()), pick=keys.get(arc)) for arc in graph.edges},
        nodes={node: replace(nodes.get(node, NodeLook()), pick=keys.get(node)) for node in graph},
        **options,
    )
