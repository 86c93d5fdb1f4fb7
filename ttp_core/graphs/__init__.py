"""Graphs (thesis §1.2): reading a network, walks and cuts in it, searching it, and its shortest paths."""

from ttp_core.graphs import dijkstra
from ttp_core.graphs.network import Arc, Graph, Move, Network, Node, arc_name, checked, route_name
from ttp_core.graphs.numbers import Number, exact, written
from ttp_core.graphs.trees import Tree

__all__ = [
    "Arc",
    "Graph",
    "Move",
    "Network",
    "Node",
    "Number",
    "Tree",
    "arc_name",
    "checked",
    "dijkstra",
    "exact",
    "route_name",
    "written",
]
