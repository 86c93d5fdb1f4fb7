"""Two ready-made pictures for the first lessons: a network's costs, and a route across a large one."""

from collections.abc import Sequence
from itertools import pairwise

import networkx as nx

from ttp_core.graphs import Node, checked, written
from ttp_core.views import style
from ttp_core.views.networks import drawing
from ttp_core.views.networks.drawing import ArcLook, NodeLook
from ttp_core.views.networks.flows import ROOMY


def costs(graph: nx.DiGraph) -> style.Picture:
    """A picture of `graph` with each arc's cost. Raises `InputError` if the costs cannot be read."""
    arcs = {arc: ArcLook(written(cost)) for arc, cost in checked(graph, uses=["cost"]).cost.items()}
    return drawing.draw(graph, arcs=arcs, key="on arcs: cost", size=ROOMY)


def route(graph: nx.DiGraph, stops: Sequence[Node]) -> style.Picture:
    """A picture of `graph` without its arrowheads, on which the route through these `stops` stands out."""
    tracks: nx.Graph = nx.Graph(graph)
    used = set(map(frozenset, pairwise(stops)))
    arcs = {arc: ArcLook(emphasis="focus", width=7) for arc in tracks.edges if frozenset(arc) in used}
    nodes = dict.fromkeys(stops, NodeLook(emphasis="focus"))
    alt = f"A network of {len(graph)} nodes, and a route through {len(stops)} of them."
    return drawing.draw(tracks, arcs=arcs, nodes=nodes, alt=alt, size=ROOMY, thinned=True)
