"""What lesson 04e hands to the reader ready made, in the same plain data that the reader uses."""

import math
from collections.abc import Iterable, Mapping

import networkx as nx

from ttp_core.min_cost_flow import network_simplex


def arc_of(move: tuple) -> tuple:
    """The arc whose flow a move (start, end, "forward" or "backward") changes."""
    start, end, way = move
    return (start, end) if way == "forward" else (end, start)


def room(graph: nx.DiGraph, flow: Mapping, move: tuple) -> float:
    """How much can be sent along a move, which may be 0. An arc with no capacity is unlimited."""
    arc = arc_of(move)
    if move[2] == "backward":
        return flow[arc]
    capacity = graph.edges[arc].get("capacity")
    return math.inf if capacity is None else capacity - flow[arc]


def tree_flow(graph: nx.DiGraph, tree: Iterable, full: Iterable = ()) -> dict:
    """The flow that a `tree` gives, with these arcs `full`. Raises `InputError` unless it is feasible."""
    return dict(next(network_simplex.steps(graph, tree=tree, full=full)).flow)
