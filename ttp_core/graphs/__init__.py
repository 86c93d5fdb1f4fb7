"""Graphs (thesis §1.2): reading a network, walks and cuts in it, searching it, and its shortest paths."""

from ttp_core.graphs import bellman_ford, dijkstra, search
from ttp_core.graphs.network import Arc, Graph, Move, Network, Node, arc_name, checked, route_name
from ttp_core.graphs.numbers import Number, exact, written
from ttp_core.graphs.structure import Cut, cut, incidence_matrix
from ttp_core.graphs.trees import Tree
from ttp_core.graphs.walks import Verdict, classify

__all__ = [
    "Arc",
    "Cut",
    "Graph",
    "Move",
    "Network",
    "Node",
    "Number",
    "Tree",
    "Verdict",
    "arc_name",
    "bellman_ford",
    "checked",
    "classify",
    "cut",
    "dijkstra",
    "exact",
    "incidence_matrix",
    "route_name",
    "search",
    "written",
]
