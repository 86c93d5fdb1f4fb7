"""Pictures of a minimum cost flow problem: its data, a flow, a residual network, and a result's proof."""

import math
from collections.abc import Collection, Mapping, Sequence

import networkx as nx
from matplotlib.axes import Axes

from ttp_core import min_cost_flow
from ttp_core.errors import InputError
from ttp_core.graphs import Arc, Move, Network, Node, Number, arc_name, checked, written
from ttp_core.min_cost_flow import Flow, Result
from ttp_core.min_cost_flow.flows import checked_flow, surpluses
from ttp_core.tables import Table
from ttp_core.views import style
from ttp_core.views.networks import drawing
from ttp_core.views.networks.drawing import ArcLook, Emphasis, NodeLook
from ttp_core.views.wording import added, paired, signed

BESIDE_RESIDUAL = "On the left a flow. On the right its residual network, in which backward arcs are dashed."
ROOMY = (6.8, 3.5)
_PAIR, _TALL_PAIR = (9.6, 3.3), (9.8, 4.0)


def problem(graph: nx.DiGraph, *, size: tuple[float, float] = ROOMY, ax: Axes | None = None) -> style.Picture:
    """A picture of each arc's cost and capacity in `graph`, and each node's supply.

    `size` is in inches; or draw on `ax`. Raises `InputError` if the graph cannot be read.
    """
    network = checked(graph)
    arcs = {
        arc: ArcLook(paired(network.cost[arc], network.capacity[arc]) + _at_least(network, arc))
        for arc in network.arcs
    }
    key = "on arcs: cost | capacity; at nodes: supply (+) or demand (−)"
    return drawing.draw(graph, arcs=arcs, nodes=supply_looks(network), key=key, size=size, ax=ax)


def flow(
    graph: nx.DiGraph, amounts: Flow, *, size: tuple[float, float] = ROOMY, ax: Axes | None = None
) -> style.Picture:
    """A picture of a flow on `graph`: the more an arc carries, the wider it is.

    `amounts` maps arcs to their flows. `size` is in inches; or draw on `ax`. Raises `InputError` for an
    unknown arc.
    """
    network = checked(graph)
    arcs, nodes = flow_looks(network, checked_flow(network, amounts)), supply_looks(network)
    key = f"on arcs: flow/capacity; total cost: {written(min_cost_flow.total_cost(network, amounts))}"
    return drawing.draw(graph, arcs=arcs, nodes=nodes, key=key, size=size, ax=ax, thinned=True)


def result(graph: nx.DiGraph, outcome: Result, *, ax: Axes | None = None) -> style.Picture:
    """The optimal flow, the cut that proves there is no flow, or the cycle that proves there is no best.

    `outcome` is what `min_cost_flow.solve(graph)` returned. Returns a new picture, or that of `ax`.
    """
    arcs, nodes, key = result_looks(checked(graph), outcome)
    alt = "" if outcome.status == "optimal" else summary(outcome)  # with none, it reads out each arc's flow
    return drawing.draw(graph, arcs=arcs, nodes=nodes, key=key, alt=alt, size=ROOMY, ax=ax)


def beside_residual(
    graph: nx.DiGraph,
    amounts: Flow,
    *,
    potentials: Mapping[Node, Number] | None = None,
    found: Collection[Move] = (),
    changed: Sequence[Move] = (),
    picks: Mapping[Move, str] | None = None,
    rooms: bool = False,
) -> style.Picture:
    """A flow and its residual network, with reduced costs if there are `potentials`.

    Moves that were `found` stand out on the right, and the arcs that were `changed` on the left. With
    `rooms`, the residual capacities are written in too, which suits a flow that uses few arcs.

    `amounts` maps arcs of `graph` to their flows, and `picks` makes moves clickable. Raises `InputError` if
    the flow breaks a bound.
    """
    network, places = checked(graph), drawing.positions(graph)
    amounts = checked_flow(network, amounts)
    residual = min_cost_flow.residual_network(network, amounts)
    picture, left, right = pair(BESIDE_RESIDUAL, _TALL_PAIR, 0.41) if rooms else pair(BESIDE_RESIDUAL)
    waiting = {node: excess for node, excess in surpluses(network, amounts).items() if excess}
    arcs = flow_looks(network, amounts, focus={move.arc for move in changed})
    nodes = {node: NodeLook(signed(excess)) for node, excess in waiting.items()}
    key = "The flow: flow/capacity" + ("; excess (+) or deficit (−)" if waiting else "")
    drawing.draw(graph, arcs=arcs, nodes=nodes, key=key, pos=places, ax=left, thinned=True)

    shown, looks = ("reduced cost" if potentials else "cost") + " | room" * rooms, {}
    for edge, cost in min_cost_flow.reduced_costs(residual, potentials or {}).items():
        move = edge[2]
        kind: Emphasis = "used" if move.sign < 0 else "plain"  # blue, like the flow that it takes back
        emphasis: Emphasis = "focus" if move in found else "muted" if found else kind
        width = 3 if move in found else None if found else 1.3
        label = paired(cost, residual.edges[edge]["capacity"]) if rooms else written(cost)
        looks[edge] = ArcLook(label, emphasis, (picks or {}).get(move), dashed=move.sign < 0, width=width)
    crowded = drawing.is_crowded(graph)
    nodes = {i: NodeLook(f"π={written(pi)}") for i, pi in (potentials or {}).items() if pi or not crowded}
    key = f"The residual network: {shown}; a dashed arc takes flow back"
    drawing.draw(residual, arcs=looks, nodes=nodes, key=key, pos=places, ax=right, thinned=crowded)
    return picture


def pair(
    alt: str, size: tuple[float, float] = _PAIR, share: float = 0.45
) -> tuple[style.Picture, Axes, Axes]:
    """A picture with two panels. The left gets the smaller `share`, for a residual network has more arcs."""
    picture, (left, right) = drawing.panels(alt, 2, size)
    left.set_position((0, 0, share, 1))
    right.set_position((share + 0.01, 0, 0.99 - share, 1))
    return picture, left, right


def certificate(graph: nx.DiGraph, outcome: Result) -> Table:
    """An optimal result's reduced costs beside its flows, to be checked arc by arc.

    `outcome` is what `solve(graph)` returned. Raises `InputError` unless it is optimal.
    """
    if outcome.status != "optimal":
        raise InputError(f"Only an optimal result has potentials, but this one is {outcome.status}.")
    network, rows = checked(graph), []
    for arc, reduced in min_cost_flow.reduced_costs(network, outcome.potentials).items():
        terms = [network.cost[arc], -outcome.potentials[arc[0]], outcome.potentials[arc[1]]]
        demanded = bound_name(network, arc, is_full=reduced < 0) if reduced else "anything"
        carried = f"{written(outcome.flow[arc])} of {written(network.capacity[arc])}"
        rows.append([arc_name(arc), added(terms), demanded, carried])
    return Table(["arc", "c − π(tail) + π(head)", "so it must be", "flow"], rows)


def summary(outcome: Result) -> str:
    return f"The problem is {outcome.status}. {outcome.reason}"


def bound_name(network: Network, arc: Arc, is_full: bool) -> str:
    """What to call an arc that rests at one of its bounds."""
    return "full" if is_full else "at its lower bound" if network.lower.get(arc) else "empty"


def supply_notes(network: Network) -> dict[Node, str]:
    """Each node's supply as a label, or nothing where it is 0."""
    return {node: signed(supply) if supply else "" for node, supply in network.supply.items()}


def supply_looks(network: Network, focus: Collection[Node] = ()) -> dict[Node, NodeLook]:
    """Each node labelled with its supply. Those in `focus` stand out."""
    notes = supply_notes(network)
    return {node: NodeLook(note, "focus" if node in focus else "plain") for node, note in notes.items()}


def flow_looks(network: Network, amounts: Flow, focus: Collection[Arc] = ()) -> dict[Arc, ArcLook]:
    """Each arc labelled flow/capacity, and as wide as its flow. Those in `focus` stand out."""
    most = max(amounts.values(), default=0)
    looks = {}
    for arc, x in amounts.items():
        label = written(x) + ("/" if x % 1 == 0 and network.capacity[arc] % 1 == 0 else " of ")
        label = written(x) if network.capacity[arc] == math.inf else label + written(network.capacity[arc])
        if x > network.capacity[arc] or x < 0:
            looks[arc] = ArcLook(label, "bad")
        elif arc in focus:
            looks[arc] = ArcLook(label, "focus")
        elif x > 0:
            looks[arc] = ArcLook(label, "used", width=1.4 + 2.4 * float(x / most))
        else:
            looks[arc] = ArcLook(label, "muted")
    return looks


def result_looks(network: Network, outcome: Result) -> tuple[dict[Arc, ArcLook], dict[Node, NodeLook], str]:
    """The arcs, the nodes and the key of a result's picture."""
    arcs, nodes = dict.fromkeys(network.arcs, ArcLook(emphasis="muted")), supply_looks(network)
    if cut := outcome.cut:
        arcs |= {arc: ArcLook(f"≤ {written(network.capacity[arc])}", "bad") for arc in cut.forward}
        arcs |= {arc: ArcLook(f"≥ {written(least)}") for arc in cut.backward if (least := network.lower[arc])}
        key = f"{written(cut.supply)} must leave the shaded nodes, but only {written(cut.capacity)} can"
        return arcs, supply_looks(network, focus=cut.nodes), key
    if outcome.cycle:
        for move in outcome.cycle:
            arcs[move.arc] = ArcLook(paired(network.cost[move.arc], math.inf), "bad")
        return arcs, nodes, "a cycle of negative cost and no limit: cost | capacity"
    if outcome.objective is None:
        return arcs, nodes, outcome.reason
    key = f"on arcs: flow/capacity; total cost: {written(outcome.objective)}"
    return flow_looks(network, outcome.flow), nodes, key


def _at_least(network: Network, arc: Arc) -> str:
    return f"\nat least {written(network.lower[arc])}" if network.lower[arc] else ""
