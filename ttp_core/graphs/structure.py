"""How a network hangs together: its incidence matrix, its cuts and its cycles."""

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass

import networkx as nx
import numpy as np
from numpy.typing import NDArray

from ttp_core.graphs.network import Arc, Graph, Move, Node, checked
from ttp_core.graphs.numbers import Number


def incidence_matrix(graph: Graph) -> NDArray[np.int64]:
    """An array with a row for each node of `graph` and a column for each arc, in the graph's own order.

    A column has +1 at its arc's tail and −1 at its head. networkx's `incidence_matrix(oriented=True)` has the
    opposite signs.
    """
    network = checked(graph, uses=[])
    row = {node: place for place, node in enumerate(network.nodes)}
    matrix = np.zeros((len(network.nodes), len(network.arcs)), dtype=np.int64)
    for column, (tail, head, *_) in enumerate(network.arcs):
        matrix[row[tail], column] += 1
        matrix[row[head], column] -= 1
    return matrix


@dataclass(frozen=True)
class Cut:
    """The arcs between a set S of `nodes` and the rest: `forward` arcs leave S, `backward` arcs enter it.

    `supply` is the net amount that must leave S. `capacity` is the most that can: the capacities of the
    forward arcs, less the lower bounds of the backward ones.
    """

    nodes: tuple[Node, ...]
    forward: tuple[Arc, ...]
    backward: tuple[Arc, ...]
    supply: Number
    capacity: Number


def cut(graph: Graph, nodes: Iterable[Node]) -> Cut:
    """The `Cut` that parts `nodes` from the rest of `graph`. Raises `InputError` for an unknown node.

    >>> from ttp_core.examples import railway
    >>> cut(railway(), ["Ash"])
    Cut(nodes=('Ash',), forward=(('Ash', 'Bay'), ('Ash', 'Ford')), backward=(), supply=8, capacity=13)
    """
    network, inside = checked(graph, uses=["supply", "capacity", "lower"]), set(nodes)
    network.require(*inside)
    forward = tuple(arc for arc in network.arcs if arc[0] in inside and arc[1] not in inside)
    backward = tuple(arc for arc in network.arcs if arc[0] not in inside and arc[1] in inside)
    supply = sum(network.supply[node] for node in inside)
    capacity = sum(network.capacity[arc] for arc in forward) - sum(network.lower[arc] for arc in backward)
    ordered = tuple(node for node in network.nodes if node in inside)
    return Cut(ordered, forward, backward, network.plain(supply), network.plain(capacity))


def cycle_in(arcs: Iterable[Arc]) -> tuple[Move, ...]:
    """A cycle among these arcs, directed or not; or (), if they are a forest."""
    graph: nx.MultiDiGraph = nx.MultiDiGraph([(arc[0], arc[1], arc, {}) for arc in arcs])
    with suppress(nx.NetworkXNoCycle):
        edges = nx.find_cycle(graph, orientation="ignore")
        return tuple((Move.along if way == "forward" else Move.against)(arc) for *_, arc, way in edges)
    return ()
