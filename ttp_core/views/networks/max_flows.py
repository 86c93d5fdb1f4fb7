"""Maximum flow: the capacities, a flow beside the room that it leaves, and the cut that ends the search."""

from collections.abc import Collection, Mapping, Sequence

import networkx as nx

from ttp_core import max_flow, min_cost_flow
from ttp_core.graphs import Arc, Cut, Move, Network, Node, checked, route_name, written
from ttp_core.max_flow import Found, Optimal, Result, Sent, Step, Unbounded
from ttp_core.min_cost_flow import Flow
from ttp_core.tables import Table
from ttp_core.views import Frame, View, style
from ttp_core.views.networks import drawing, flows
from ttp_core.views.networks.drawing import ArcLook, Emphasis, NodeLook
from ttp_core.views.networks.flow_steps import HOW_MUCH, moves_table, undoing, used_up
from ttp_core.views.wording import added, counted, listed

_LONGEST_SUM = 8  # terms


def augmenting(graph: nx.DiGraph, source: Node, sink: Node) -> View:
    """The view for `max_flow.steps(graph, source, sink)`."""
    network = max_flow.between(graph, source, sink)

    def draw(step: Step) -> Frame:
        found = step.path if isinstance(step, Found | Unbounded) else ()
        changed = step.path if isinstance(step, Sent) else ()
        cut = step.cut if isinstance(step, Optimal) else None
        picture = beside_rooms(graph, step.flow, found=found, changed=changed, cut=cut)
        tables = [Table.of_facts({"value of the flow": written(step.value)})]
        if found:
            tables.append(moves_table(network, step.flow, found, priced=False))
        sentence, question = words(network, step, source, sink)
        return Frame(sentence, picture, tables, step.line, question)

    pseudocode = [
        "start with a feasible flow, such as 0",
        "while there is an augmenting path:",
        "    send along it all that there is room for",
        "the last search gives a minimum cut",
    ]
    return View("Augmenting paths", pseudocode, draw)


def capacities(graph: nx.DiGraph, *, size: tuple[float, float] = flows.ROOMY) -> style.Picture:
    """A picture of `graph` with each arc's capacity. Raises `InputError` if those cannot be read."""
    arcs = {arc: ArcLook(written(u)) for arc, u in checked(graph, uses=["capacity"]).capacity.items()}
    return drawing.draw(graph, arcs=arcs, key="on arcs: capacity", size=size)


def result(graph: nx.DiGraph, outcome: Result, *, size: tuple[float, float] = flows.ROOMY) -> style.Picture:
    """A picture of what `max_flow.solve` returned for `graph`: the flow and cut, or the unlimited path."""
    network = checked(graph, uses=["capacity"])
    if outcome.path:
        arcs = {move.arc: ArcLook("∞", "bad") for move in outcome.path}
        return drawing.draw(graph, arcs=arcs, key="a path with no limit", size=size, thinned=True)
    arcs = flows.flow_looks(network, min_cost_flow.checked_flow(network, outcome.flow), outcome.cut_arcs)
    nodes = dict.fromkeys(outcome.cut, NodeLook(emphasis="focus"))
    key = "on arcs: flow/capacity; the thick arcs out of the shaded nodes are a minimum cut"
    return drawing.draw(graph, arcs=arcs, nodes=nodes, key=key, size=size, thinned=True)


def beside_rooms(
    graph: nx.DiGraph,
    flow: Flow,
    *,
    found: Collection[Move] = (),
    changed: Sequence[Move] = (),
    cut: Cut | None = None,
    picks: Mapping[Move | Node, str] | None = None,
) -> style.Picture:
    """A flow, with the `changed` arcs or the `cut`; and its residual network, with moves `found`."""
    network, places, picks = checked(graph, uses=["capacity"]), drawing.positions(graph), picks or {}
    picture, left, right = flows.pair(flows.BESIDE_RESIDUAL)
    inside = dict.fromkeys(cut.nodes if cut else (), NodeLook(emphasis="focus"))
    arcs = flows.flow_looks(network, flow, cut.forward if cut else {move.arc for move in changed})
    key = "The flow: flow/capacity" + ("; thick: the cut" if cut else "")
    drawing.draw(graph, arcs=arcs, nodes=inside, key=key, pos=places, ax=left, thinned=True)

    residual, looks = min_cost_flow.residual_network(network, flow), dict[Arc, ArcLook]()
    for start, end, move, data in residual.edges(keys=True, data=True):
        emphasis: Emphasis = "focus" if move in found else "used" if move.sign < 0 else "plain"
        room, width = written(data["capacity"]), 3 if move in found else 1.3
        looks[start, end, move] = ArcLook(room, emphasis, picks.get(move), move.sign < 0, width)
    nodes = {node: NodeLook("", "focus" if node in inside else "plain", picks.get(node)) for node in graph}
    key = "The residual network: room; " + ("shaded: reached" if cut else "a dashed arc takes flow back")
    drawing.draw(residual, arcs=looks, nodes=nodes, key=key, pos=places, ax=right, thinned=True)
    return picture


def words(network: Network, step: Step, source: Node, sink: Node) -> tuple[str, str]:
    """What happened, and what to ask beforehand."""
    question = f"Is there a path from {source} to {sink} in the residual network? Which has the fewest arcs?"
    match step:
        case Found(path=path):
            way = f"{route_name(path, arrows=False)} is an augmenting path of {counted(len(path), 'move')}."
            return way + undoing(path), question
        case Sent(path=path, amount=amount):
            return (
                f"Send {counted(amount, 'unit')}: then {listed(used_up(network, step.flow, path))}. "
                f"The value rises from {written(step.value - amount)} to {written(step.value)}."
            ), HOW_MUCH
        case Unbounded(path=path):
            return f"No arc of {route_name(path)} has a capacity, so the problem is unbounded.", question
        case Optimal(cut=cut):
            terms = [network.capacity[arc] for arc in cut.forward]
            total = added(terms) if 0 < len(terms) <= _LONGEST_SUM else written(cut.capacity)
            return (
                f"The search reaches only {listed(cut.nodes)}. Every arc out of that set is full, and every "
                f"arc into it is empty. Its cut has a capacity of {total}, so no flow can beat this one."
            ), question
    if any(step.flow.values()):
        return f"This flow is feasible, and takes {written(step.value)} from {source} to {sink}.", ""
    return "Nothing has been sent yet, so each arc has room for its whole capacity.", ""
