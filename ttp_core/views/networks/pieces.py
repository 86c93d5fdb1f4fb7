"""Flow decomposition, step by step: the flow that is left, and the paths and cycles peeled off so far."""

from collections.abc import Collection, Mapping, Sequence

import networkx as nx

from ttp_core.decomposition import Decomposition, Peeled, Step, Traced, steps
from ttp_core.graphs import Arc, Move, Node, arc_name, route_name, written
from ttp_core.min_cost_flow import Flow
from ttp_core.tables import Cell, Table
from ttp_core.views import Frame, View, style
from ttp_core.views.networks import drawing
from ttp_core.views.networks.drawing import ArcLook, Emphasis, NodeLook
from ttp_core.views.wording import counted, described, listed, signed


def peeling(graph: nx.DiGraph) -> View:
    """The view for `decomposition.steps(graph, flow)`, with or without `relative_to`."""

    def draw(step: Step) -> Frame:
        sentence, question = words(step)
        walk, piece = (step.walk, step.piece.moves) if isinstance(step, Traced) else ((), ())
        picture = remaining(graph, step, walk=walk, piece=piece)
        return Frame(sentence, picture, tables(graph, step), step.line, question)

    pseudocode = [
        "work out each imbalance e(i) = inflow − outflow",
        "while any flow is left, start at a deficit node (or, if none, on any flow):",
        "    follow the flow to an excess node, or to a node already seen",
        "    peel off as much of that path or cycle as possible",
        "the pieces add up to the flow",
    ]
    return View("Flow decomposition", pseudocode, draw)


def imbalances(graph: nx.DiGraph, flow: Flow) -> style.Picture:
    """A picture of `flow`, a dict by the arcs of `graph`, and its imbalances: ready to be peeled by hand."""
    return remaining(graph, next(steps(graph, flow)))


def remaining(
    graph: nx.DiGraph,
    step: Step,
    *,
    walk: Sequence[Move] = (),
    piece: Collection[Move] = (),
    picks: Mapping[Node | Arc, str] | None = None,
    offered: Collection[Node | Arc] = (),
) -> style.Picture:
    """The flow that is left. `offered` nodes and arcs are those that the reader may choose next."""
    picks = picks or {}
    arcs = {arc: ArcLook(emphasis="muted", pick=picks.get(arc)) for arc in graph.edges}
    for move, amount in step.remaining.items():
        emphasis: Emphasis = "focus" if move in walk else "good" if move.arc in offered else "used"
        label = written(move.sign * amount)
        width = 2 if emphasis == "used" or (emphasis == "focus" and move not in piece) else None
        arcs[move.arc] = ArcLook(label, emphasis, picks.get(move.arc), dashed=move.sign < 0, width=width)
    nodes = {}
    for node, imbalance in step.imbalance.items():
        emphasis = "focus" if walk and node == walk[0].start else "good" if node in offered else "plain"
        nodes[node] = NodeLook(f"e = {signed(imbalance)}" if imbalance else "", emphasis, picks.get(node))
    backwards = any(move.sign < 0 for move in step.remaining)
    key = "change in flow; follow dashed arcs backwards" if backwards else "the flow that is left"
    alt = f"The flow still to be decomposed, on {counted(len(step.remaining), 'arc')}."
    return drawing.draw(graph, arcs=arcs, nodes=nodes, key=f"on arcs: {key}", alt=alt, thinned=True)


def tables(graph: nx.DiGraph, step: Step) -> list[Table]:
    """The pieces so far, and their count against the limits of the flow decomposition theorem."""
    found, n, m = Decomposition(step.pieces), len(graph), graph.number_of_edges()
    latest = len(step.pieces) if isinstance(step, Peeled) else None
    rows = [
        [Cell(route_name(piece.moves), "focus" if place == latest else None), piece.amount, piece.cost]
        for place, piece in enumerate(step.pieces, start=1)
    ]
    counts = [
        ["pieces", len(found.pieces), f"of at most n + m = {n + m}"],
        ["cycles", len(found.cycles), f"of at most m = {m}"],
    ]
    return [Table((), counts), Table(["path or cycle", "flow", "unit cost"], rows)]


def words(step: Step) -> tuple[str, str]:
    """What happened, and what to ask beforehand."""
    question = "Where may the next walk start, and where could it end? Or are we done?"
    if isinstance(step, Traced):
        origin, end = step.walk[0].start, step.walk[-1].end
        opening = f"Start at the deficit node {origin}."
        if not step.imbalance[origin]:
            opening = f"Every node is balanced, so only cycles are left. Start at {origin}."
        if step.piece.is_cycle:
            return f"{opening} The walk {route_name(step.walk)} comes back to {end}: a cycle.", question
        return f"{opening} The walk {route_name(step.walk)} reaches the excess node {end}: a path.", question
    if isinstance(step, Peeled):
        piece = step.pieces[-1]
        ends = () if piece.is_cycle else (piece.nodes[0], piece.nodes[-1])
        emptied = [arc_name(move.arc) for move in piece.moves if move not in step.remaining]
        limits = described([node for node in ends if not step.imbalance[node]], "balanced")
        limits += described(emptied, "used up")
        return (
            f"Peel {counted(piece.amount, 'unit')} off {route_name(piece.moves)}. "
            f"It can take no more: {', and '.join(limits)}."
        ), "How much can be peeled off, and what sets the limit?"
    if step.remaining:
        deficits, excesses = ([i for i, e in step.imbalance.items() if e * sign > 0] for sign in (-1, 1))
        if not deficits:
            return "Every node is balanced: this is a circulation, and it will fall into cycles.", ""
        return (
            f"More flows out than in at {listed(deficits)} (deficit), "
            f"and more flows in than out at {listed(excesses)} (excess)."
        ), ""
    found = Decomposition(step.pieces)
    groups = {"path": found.paths, "cycle": found.cycles}
    kinds = [counted(len(some), kind) for kind, some in groups.items() if some]
    return (
        f"Nothing is left. The pieces are {listed(kinds)}, and their costs add up to {written(found.cost)}."
    ), question
