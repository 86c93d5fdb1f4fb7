"""Frames for the flow playgrounds: what happens when the data, a potential or the flow is changed."""

from collections.abc import Mapping, Sequence
from itertools import islice, pairwise

import networkx as nx

from ttp_core import min_cost_flow
from ttp_core.graphs import Arc, Move, Network, Node, Number, arc_name, checked, route_name, written
from ttp_core.min_cost_flow import Flow, Result
from ttp_core.min_cost_flow.flows import checked_flow, surpluses
from ttp_core.tables import Cell, Table
from ttp_core.views import Frame
from ttp_core.views.networks import drawing, flows
from ttp_core.views.networks.drawing import ArcLook, NodeLook
from ttp_core.views.networks.graph_basics import clickable_picture, pick_keys
from ttp_core.views.wording import listed, signed


def response(graph: nx.DiGraph, before: Result, selected: Arc) -> Frame:
    """The solution of an edited network, compared with the solution `before` the edits."""
    network = checked(graph)
    now = min_cost_flow.solve(network)
    arcs, nodes, key = flows.result_looks(network, now)
    sentence, moved = flows.summary(now), []
    if now.objective is not None:
        sentence = f"The cheapest flow costs {written(now.objective)}."
    if now.objective is not None and before.objective is not None:
        moved = [arc for arc in network.arcs if now.flow[arc] != before.flow[arc]]
        if now.objective != before.objective:
            sentence += f" At first it was {written(before.objective)}."
        change = "has changed on the thick orange arcs" if moved else "is as it was at first"
        sentence += f" The flow {change}."
        arcs = flows.flow_looks(network, now.flow, focus=moved)
    rows = [
        [
            Cell(arc_name(arc), "focus" if arc == selected else None),
            *map(written, (network.cost[arc], network.capacity[arc])),
            written(now.flow[arc]) if now.objective is not None else "",
            signed(now.flow[arc] - before.flow[arc]) if arc in moved else "",
        ]
        for arc in network.arcs
    ]
    picture = clickable_picture(graph, arcs, nodes, clickable=pick_keys(graph), key=key)
    return Frame(sentence, picture, [Table(["arc", "c", "u", "x", "change"], rows)])


def repriced(graph: nx.DiGraph, flow: Flow, potentials: Mapping[Node, Number], node: Node) -> Frame:
    """Reduced costs, and what they add up to on some cycles, some paths and a whole flow."""
    network, keys = checked(graph), pick_keys(graph)
    reduced, amounts = min_cost_flow.reduced_costs(network, potentials), checked_flow(network, flow)
    arcs = {
        arc: ArcLook(
            written(cost),
            "focus" if arc[0] == node else "used" if arc[1] == node else "plain",
            dashed=arc[1] == node,
        )
        for arc, cost in reduced.items()
    }
    nodes = {
        i: NodeLook(f"π = {written(potentials[i])}", "focus" if i == node else "plain", keys[i])
        for i in graph
    }
    picture = drawing.draw(graph, arcs=arcs, nodes=nodes, key="on arcs: reduced cost")

    def sums(name: str, weights: Flow) -> list[object]:
        cost, after = (sum(c[arc] * x for arc, x in weights.items()) for c in (network.cost, reduced))
        return [name, written(cost), Cell(written(after), "band" if after != cost else None)]

    rows: list[Sequence[object]] = []
    for kind, routes in _some_routes(network).items():
        rows.append([Cell(kind, "muted"), "", ""])
        rows += [sums(route_name(moves).replace(" → ", "→"), {m.arc: 1 for m in moves}) for moves in routes]
    rows.append(sums("the whole flow", amounts))
    shift = signed(-sum(potentials[i] * supply for i, supply in network.supply.items()))
    sentence = (
        f"Raising π({node}) makes the arcs that leave {node} cheaper, and those that enter it dearer. "
        f"No cycle changes its cost. Every feasible flow changes by the same −πb = {shift}."
    )
    if not any(potentials.values()):
        sentence = (
            "Every potential is 0, so each reduced cost equals the cost. Move the slider, or click a node."
        )
    return Frame(sentence, picture, [Table(["", "cost", "reduced"], rows)])


def pushed(
    graph: nx.DiGraph, start: Flow, flow: Flow, moves: Sequence[Move], picks: Mapping[Move, str]
) -> Frame:
    """A flow beside its residual network, after one unit has been sent along each of these moves."""
    network = checked(graph)
    cost, first = (min_cost_flow.total_cost(network, amounts) for amounts in (flow, start))
    waiting = [f"{node} {signed(gap)}" for node, gap in surpluses(network, flow).items() if gap]
    sentence = f"The flow costs {written(cost)}. Click an arc on the right to send one unit along it."
    if moves:
        move = moves[-1]
        sentence = (
            f"One unit {'more' if move.sign > 0 else 'less'} on {arc_name(move.arc)}. "
            f"The cost is now {written(cost)}; at first it was {written(first)}."
        )
    sentence += (
        f" Out of balance: {listed(waiting)}." if waiting else " Every node balances: the flow is feasible."
    )
    return Frame(sentence, flows.beside_residual(graph, flow, changed=moves[-1:], picks=picks, rooms=True))


def _some_routes(network: Network) -> dict[str, list[list[Move]]]:
    """Up to three directed cycles, and three directed paths from the largest supply to the largest demand."""
    place = {node: index for index, node in enumerate(network.nodes)}  # numbers keep networkx's order fixed
    joining = {(place[arc[0]], place[arc[1]]): Move.along(arc) for arc in network.arcs}
    numbered = nx.DiGraph(list(joining))
    numbered.add_nodes_from(place.values())
    source, sink = (place[pick(network.nodes, key=network.supply.__getitem__)] for pick in (max, min))
    cycles = sorted(([*cycle, cycle[0]] for cycle in islice(nx.simple_cycles(numbered), 20)), key=len)[:3]
    connected = source != sink and nx.has_path(numbered, source, sink)
    paths = list(islice(nx.shortest_simple_paths(numbered, source, sink), 3)) if connected else []
    return {
        kind: [[joining[pair] for pair in pairwise(route)] for route in routes]
        for kind, routes in [("cycles", cycles), ("paths", paths)]
    }
