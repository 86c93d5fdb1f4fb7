"""The three transformations of thesis §1.3. Each gives an equivalent problem, and leaves its input alone."""

import math
from collections.abc import Mapping
from typing import NamedTuple

import networkx as nx

from ttp_core.errors import InputError
from ttp_core.graphs import Arc, Graph, Node, Number, checked, exact
from ttp_core.min_cost_flow.flows import Flow, broken_bounds, checked_flow, surpluses
from ttp_core.min_cost_flow.residual import Residual


class _Side(NamedTuple):
    node: Node
    side: str

    def __str__(self) -> str:
        return f"{self.node} {self.side}"


def split_nodes(graph: nx.DiGraph, throughput: Mapping[Node, Number] | None = None) -> nx.DiGraph:
    """Replace node i by (i, "in") and (i, "out"), joined by a free arc that carries all that i handles.

    `throughput` names the nodes to split, with a capacity for each new arc. Without it, every node is
    split and the new arcs are unlimited.

    Returns a new graph. Raises `InputError` if `throughput` names a node that `graph` lacks.

    >>> from ttp_core.examples import railway
    >>> split_nodes(railway(), {"Cove": 4}).edges[("Cove", "in"), ("Cove", "out")]
    {'cost': 0, 'capacity': 4}
    """
    network = checked(graph)
    limits = dict.fromkeys(network.nodes, math.inf) if throughput is None else throughput
    network.require(*limits)
    split: nx.DiGraph = nx.MultiDiGraph() if graph.is_multigraph() else nx.DiGraph()
    places = nx.get_node_attributes(graph, "pos")
    for node, data in graph.nodes(data=True):
        if node not in limits:
            split.add_nodes_from([(node, data)])
            continue
        sides, supply = (_Side(node, "in"), _Side(node, "out")), network.plain(network.supply[node])
        if any(side in graph for side in sides):
            raise InputError(
                f"Node {node} cannot be split: the network already has a node for one of its sides."
            )
        split.add_node(sides[0], supply=max(supply, 0))
        split.add_node(sides[1], supply=min(supply, 0))
        split.add_edge(*sides, cost=0, capacity=limits[node])
        if node in places:
            x, y = places[node]
            gap = min((math.dist((x, y), places[other]) for other in places if other != node), default=1)
            nx.set_node_attributes(split, {sides[0]: (x - gap / 3, y), sides[1]: (x + gap / 3, y)}, "pos")
    for arc in network.arcs:
        tail = _Side(arc[0], "out") if arc[0] in limits else arc[0]
        head = _Side(arc[1], "in") if arc[1] in limits else arc[1]
        renamed: Arc = (tail, head, *arc[2:], graph.edges[arc])
        split.add_edges_from([renamed])
    return split


def reduced_costs(graph: Graph, potentials: Mapping[Node, Number]) -> dict[Arc, Number]:
    """c_ij − π(i) + π(j) for each arc (thesis 1.3.3). A node that is left out has potential 0.

    `potentials` maps nodes of `graph` to numbers. Raises `InputError` for an unknown node.

    >>> from ttp_core.examples import railway
    >>> reduced_costs(railway(), {"Ash": 5})["Ash", "Bay"]
    -3
    """
    network = checked(graph, uses=["cost"])
    network.require(*potentials)
    pi = {node: exact(potentials.get(node, 0), f"The potential of node {node}") for node in network.nodes}
    return {arc: network.plain(cost - pi[arc[0]] + pi[arc[1]]) for arc, cost in network.cost.items()}


def residual_network(graph: Graph, flow: Flow) -> nx.MultiDiGraph:
    """G(x) as a problem of its own (thesis 1.3.6), whose flows are the changes that can be made to x.

    An arc's key is the `Move` that it stands for. Its supplies are what x leaves unserved: all zero if x
    is feasible.

    `flow` maps arcs of `graph` to amounts. Raises `InputError` if it breaks an arc's bounds.
    """
    network = checked(graph)
    amounts = checked_flow(network, flow)
    if broken := broken_bounds(network, amounts):
        raise InputError(f"A residual network needs a flow within its bounds. {broken[0]}")
    residual = Residual(network, amounts)
    changes: nx.MultiDiGraph = nx.MultiDiGraph()
    for node, excess in surpluses(network, amounts).items():
        changes.add_node(node, supply=network.plain(excess))
    if isinstance(graph, nx.DiGraph):
        nx.set_node_attributes(changes, nx.get_node_attributes(graph, "pos"), "pos")
    for move, cost in residual.costs().items():
        room = network.plain(residual.room(move))
        changes.add_edge(move.start, move.end, move, cost=network.plain(cost), capacity=room)
    return changes
