"""Playgrounds in which the reader makes an algorithm's choices: augmenting paths, and pivots on a tree."""

from collections.abc import Iterable
from dataclasses import replace
from itertools import islice

import networkx as nx

from ttp_core import max_flow
from ttp_core.errors import InputError
from ttp_core.graphs import Arc, Move, Node, route_name, written
from ttp_core.min_cost_flow import Flow, own_pivots
from ttp_core.min_cost_flow.first_tree import own_tree
from ttp_core.min_cost_flow.flows import balanced
from ttp_core.min_cost_flow.network_simplex import AtTree, Entering, Pivoted, state
from ttp_core.min_cost_flow.residual import Residual
from ttp_core.tables import Table
from ttp_core.views import Frame
from ttp_core.views.networks import max_flows, tree_steps
from ttp_core.views.wording import listed
from ttp_core.widgets.networks.graph_basics import undo_buttons
from ttp_core.widgets.playground import Playground


def augmenting(graph: nx.DiGraph, source: Node, sink: Node, start: Flow | None = None) -> Playground:
    """Click out paths from `source` to `sink` in the residual network. Each takes all that it has room for.

    Returns a playground that begins at the flow `start`, or at 0. Raises `InputError` as `max_flow.steps`
    does, or if the problem is unbounded.
    """
    network = max_flow.between(graph, source, sink)
    if (best := max_flow.solve(network, source, sink)).status == "unbounded":
        raise InputError(best.reason)
    moves = [way(arc) for arc in network.arcs for way in (Move.along, Move.against)]
    parts = {f"part {place}": part for place, part in enumerate([*network.nodes, *moves])}
    history: list[tuple[max_flow.Step, tuple[Move, ...]]] = []  # the flow, and the path begun
    first = next(max_flow.steps(network, source, sink, start=start)), ()

    def draw() -> Frame:
        step, path = history[-1] if history else first
        sentence, cut = max_flows.words(network, step, source, sink)[0], None
        _, following = islice(max_flow.steps(network, source, sink, start=step.flow), 2)
        if isinstance(following, max_flow.Optimal):
            sentence, cut = max_flows.words(network, following, source, sink)[0], following.cut
        elif path:
            sentence = f"Your path so far: {route_name(path, arrows=False)}. Click on, as far as {sink}."
        else:
            sentence += f" On the right, click the stations of a path from {source} to {sink}."
        changed = step.path if isinstance(step, max_flow.Sent) and not path else ()
        picks = {part: key for key, part in parts.items()}
        picture = max_flows.beside_rooms(graph, step.flow, found=path, changed=changed, cut=cut, picks=picks)
        value = Table.of_facts({"value of the flow": written(step.value)})
        return Frame(sentence, picture, [value], verdict="right" if cut else None)

    def extend(key: str) -> None:
        step, path = history[-1] if history else first
        residual, stops = Residual(network, step.flow), [source, *(move.end for move in path)]
        if parts[key] == stops[-1]:
            return
        onward = [move for move in residual.leaving[stops[-1]] if move.end not in stops]
        if not (matches := [move for move in onward if parts[key] in (move, move.end)]):
            ends = listed(dict.fromkeys(move.end for move in onward), "or")
            advice = f"can go on only to {ends}" if onward else "can go no further. Press Undo"
            raise InputError(f"A path needs room, and visits no station twice. From {stops[-1]} it {advice}.")
        path = (*path, max(matches, key=residual.room))
        if path[-1].end == sink:
            residual.send(path, amount := residual.bottleneck(path))
            step, path = max_flow.Sent(2, residual.flow, step.value + amount, path, amount), ()
        history.append((step, path))

    return Playground(draw, undo_buttons(history), extend)


def pivoting(graph: nx.DiGraph, tree: Iterable[Arc], full: Iterable[Arc] = ()) -> Playground:
    """Click the arc that enters the tree, and then the arc that leaves. A wrong choice gets its reason.

    Returns a playground that starts from `tree`, with the arcs of `full` at their capacities. Raises
    `InputError` as `network_simplex.solve` does.
    """
    network = balanced(graph)
    first = AtTree(line=0, **state(own_tree(network, tree, full)))
    keys = {arc: f"arc {place}" for place, arc in enumerate(network.arcs)}
    history: list[AtTree] = []

    def is_open(step: AtTree) -> bool:
        return isinstance(step, Entering) and not isinstance(step, Pivoted)

    def draw() -> Frame:
        step = history[-1] if history else first
        proof = None if is_open(step) else own_pivots.proof(network, step)
        sentence = tree_steps.words(network, proof or step)[0]
        if not proof:
            sentence += " Click the arc that leaves." if is_open(step) else " Click an arc to enter."
        frame = tree_steps.board(graph, step, sentence, keys)
        return replace(frame, verdict="right" if history or proof else None)

    def choose(key: str) -> None:
        step, arc = history[-1] if history else first, network.arcs[int(key.split()[1])]
        if isinstance(step, Entering) and is_open(step):
            history.append(own_pivots.pivot(network, own_pivots.leave(network, step, arc)))
        else:
            history.append(own_pivots.enter(network, step, arc))

    return Playground(draw, undo_buttons(history), choose)
