"""The network simplex method, step by step: the tree, its potentials, and the cycle that θ goes round."""

import math
from collections.abc import Mapping
from dataclasses import replace
from fractions import Fraction

import networkx as nx
from matplotlib.axes import Axes

from ttp_core.graphs import Arc, Network, Node, Number, arc_name, checked, route_name, written
from ttp_core.min_cost_flow import total_cost, transportation
from ttp_core.min_cost_flow.first_tree import ROOT, big_m
from ttp_core.min_cost_flow.network_simplex import AtTree, Entering, Leaving, Pivoted, Proved
from ttp_core.min_cost_flow.outcome import Step
from ttp_core.min_cost_flow.own_pivots import reduced_cost, room, saving
from ttp_core.tables import Cell, Table
from ttp_core.views import Frame, View, style
from ttp_core.views.networks import drawing, flows, transport_table
from ttp_core.views.networks.drawing import ArcLook, Emphasis, NodeLook
from ttp_core.views.networks.flow_steps import no_optimum
from ttp_core.views.networks.flows import bound_name
from ttp_core.views.wording import added, listed

_MOST_ROWS, _LONGEST_CYCLE = 19, 7
_SIZE = (5.6, 3.9)


def pivoting(graph: nx.DiGraph) -> View:
    """The view for `network_simplex.steps(graph)`. A small transportation problem is shown as a table too."""
    network = checked(graph)

    def draw(step: Step) -> Frame:
        if not isinstance(step, AtTree):
            return no_optimum(graph, network, step)
        sentence, question = words(network, step)
        return replace(board(graph, step, sentence), line=step.line, question=question)

    pseudocode = [
        "start with a feasible tree and its potentials",
        "while an arc may enter, close its cycle:",
        "    the arc with least room, θ, leaves",
        "    send θ round; update the potentials",
        "the potentials prove the flow optimal",
    ]
    return View("The network simplex method", pseudocode, draw)


def board(graph: nx.DiGraph, step: AtTree, sentence: str, picks: Mapping[Arc, str] | None = None) -> Frame:
    """A step's picture and tables. With `picks` the arcs are buttons, and no good one is pointed out."""
    network = checked(graph)
    facts = {"cost of the flow": written(total_cost(network, step.flow))}
    if unsent := sum(x for arc, x in step.artificial.items() if arc[1] is ROOT):
        facts["sent by way of the root"] = written(unsent)
    sides = transportation.sides(network)
    if sides and not step.artificial and transport_table.suits(network, *sides):
        alt = "On the left a spanning tree of a transportation problem. On the right the same, as a table."
        picture, left, right = flows.pair(alt, (9.6, 3.5), 0.42)
        _tree(graph, network, step, picks or {}, left)
        transport_table.draw(right, network, step, picks or {})
        return Frame(sentence, picture, [Table.of_facts(facts)])
    tables = [Table.of_facts(facts), _outside(network, step, picks)]
    return Frame(sentence, _tree(graph, network, step, picks or {}), tables)


def words(network: Network, step: AtTree) -> tuple[str, str]:
    """What happened, and what to ask beforehand."""
    question = "Should any arc outside the tree change its flow? Round which cycle?"
    if isinstance(step, Pivoted):
        return _pivoted(network, step), "What is the new tree, and which potentials change?"
    if isinstance(step, Leaving):
        return _leaving(network, step), "How large can θ be, and which arc stops it?"
    if isinstance(step, Entering):
        first, cycle = step.cycle[0], route_name(step.cycle) if len(step.cycle) <= _LONGEST_CYCLE else "shown"
        return (
            f"{arc_name(first.arc)} is {bound_name(network, first.arc, first.sign < 0)}, with a reduced "
            f"cost of {_price(network, step, first.sign * step.cost)}, so it enters, to carry "
            f"{'more' if first.sign > 0 else 'less'}. With the tree it closes the cycle {cycle}."
        ), question
    cost = written(total_cost(network, step.flow))
    if isinstance(step, Proved):
        return (
            "No empty arc has a negative reduced cost, and no full arc a positive one. So the potentials "
            f"prove that {cost} is optimal."
        ), question
    if step.artificial:
        return (
            "With no tree to start from, every node is joined to an artificial root, at a huge cost M a "
            "unit. The pivots will move the flow on to real arcs, if that can be done."
        ), ""
    return (
        f"This tree meets the supplies at a cost of {cost}. The potentials give each of its arcs a reduced "
        f"cost of 0, starting from {listed(f'π({root}) = 0' for root in network.nodes[:1])}."
    ), ""


def _leaving(network: Network, step: Leaving) -> str:
    blocking = {move.arc: move for move in step.cycle if room(network, step, move) == step.amount}
    state = bound_name(network, step.leaving, blocking[step.leaving].sign > 0)
    sentence = f"θ can rise to {written(step.amount)}, and then {arc_name(step.leaving)} is {state}"
    if not step.amount:
        sentence = f"θ = 0, for {arc_name(step.leaving)} is already {state}"
    if step.leaving == step.cycle[0].arc:
        sentence += ". That is the entering arc itself, so the tree will stay as it is."
    else:
        sentence += ", so it leaves."
    if ties := [arc_name(arc) for arc in blocking if arc != step.leaving]:
        others = listed(ties) if len(ties) < 3 else "others"
        sentence += f" It ties with {others}, but only one arc may leave."
    return sentence


def _pivoted(network: Network, step: Pivoted) -> str:
    entering, gain = step.cycle[0].arc, _price(network, step, -step.cost)
    sentence = f"{written(step.amount)} went round, and each unit saved {gain}."
    if not step.amount:
        sentence = "The pivot is degenerate: no flow moved, and nothing was saved."
    if entering == step.leaving:
        return f"{sentence} {arc_name(entering)} is now at its other bound. No potential changes."
    rest: nx.Graph = nx.Graph(arc[:2] for arc in step.tree if arc != entering)
    rest.add_nodes_from(step.potentials)
    stays = nx.node_connected_component(rest, ROOT if step.artificial else network.nodes[0])
    way = "rise" if (step.cycle[0].start in stays) else "fall"
    moved = [node for node in network.nodes if node not in stays]
    return (
        f"{sentence} The branch with {listed(moved)} now hangs from {arc_name(entering)}. Its potentials "
        f"{way} by {gain}, which brings that arc's reduced cost to 0."
    )


def _price(network: Network, step: AtTree, value: Number) -> str:
    """A cost or a potential, with any multiple of the artificial arcs' cost written as M."""
    m = big_m(network)
    if not step.artificial or not (times := round(Fraction(value) / Fraction(m))):
        return written(value)
    rest = value - times * m
    multiple = {1: "M", -1: "−M"}.get(times, f"{written(times)}M")
    return multiple + (f" {'+' if rest > 0 else '−'} {written(max(rest, -rest))}" if rest else "")


def _outside(network: Network, step: AtTree, picks: Mapping[Arc, str] | None) -> Table:
    """The arcs outside the tree. If they are too many, those that would save most."""
    arcs, rows = [arc for arc in network.arcs if arc not in step.tree], []
    if len(arcs) > _MOST_ROWS:
        arcs.sort(key=lambda arc: -saving(network, step, arc))
    for arc in arcs[:_MOST_ROWS]:
        reduced = added([network.cost[arc], -step.potentials[arc[0]], step.potentials[arc[1]]])
        if step.artificial:
            reduced = _price(network, step, reduced_cost(network, step, arc))
        state = bound_name(network, arc, step.flow[arc] == network.capacity[arc])
        state = state.replace("its lower bound", "least")  # to keep the column narrow
        is_marked = picks is None and saving(network, step, arc) > 0
        name = Cell(arc_name(arc), pick=(picks or {}).get(arc))
        rows.append([name, state, Cell(reduced, "focus" if is_marked else None)])
    more = f": the best {_MOST_ROWS} of {len(arcs)}" if len(arcs) > _MOST_ROWS else ""
    return Table(["arc", "is", "c − π(tail) + π(head)"], rows, f"Outside the tree{more}")


def _tree(
    graph: nx.DiGraph, network: Network, step: AtTree, picks: Mapping[Arc, str], ax: Axes | None = None
) -> style.Picture:
    """The θ-cycle picture. Beside a table, which has the numbers, only the tree is labelled."""
    signs, looks = transport_table.signs(step), {}
    shown, places, nodes = graph, drawing.positions(graph), dict[Node, NodeLook]()
    if step.artificial:
        shown, places = graph.copy(), places | {ROOT: _place_for_the_root(places)}
        shown.add_edges_from(step.artificial)
        nodes[ROOT] = NodeLook(emphasis="muted")
    for drawn in shown.edges:
        arc = drawn[:2] if ROOT in drawn[:2] else drawn
        x, in_tree = step.flow.get(arc, step.artificial.get(arc, 0)), arc in step.tree
        limit = network.capacity.get(arc, math.inf)
        label = written(x) + {1: "+θ", -1: "−θ"}.get(signs.get(arc, 0), "")
        label += "" if limit == math.inf else f" of {written(limit)}"
        emphasis: Emphasis = "used" if in_tree and arc in step.flow else "plain" if x else "muted"
        if arc in signs:
            emphasis = "bad" if isinstance(step, Leaving) and arc == step.leaving else "focus"
        elif not x and (arc in step.artificial or (not in_tree and (ax or step.artificial))):
            label = ""
        width = 2.8 if arc in signs else None
        looks[drawn] = ArcLook(label, emphasis, picks.get(arc), dashed=not in_tree, width=width)
    if not drawing.is_crowded(graph):
        nodes |= {node: NodeLook(f"π = {_price(network, step, step.potentials[node])}") for node in graph}
    key = "on arcs: flow; solid: the tree" + ("" if ax else "; dashed: at a bound")
    return drawing.draw(shown, arcs=looks, nodes=nodes, key=key, pos=places, size=_SIZE, ax=ax, thinned=True)


def _place_for_the_root(places: drawing.Places) -> tuple[float, float]:
    """Above the network, and off its middle, where lines to it are less likely to pass through nodes."""
    xs, ys = zip(*places.values(), strict=True)
    width, height = max(xs) - min(xs), max(ys) - min(ys)
    return min(xs) + 0.62 * width, max(ys) + (0.35 * height or 0.3 * width or 1)
