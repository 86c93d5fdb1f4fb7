"""What lesson 02c hands to the reader ready made, in the same plain data that the reader uses."""

import math
from collections.abc import Mapping

import networkx as nx

_ROUNDING = 1e-9  # what decimals can leave over


def rooms(graph: nx.DiGraph, flow: Mapping) -> dict:
    """The residual network: for each node, a dict from each move that starts there to its room.

    A move is (start, end, "forward" or "backward"). An arc with no capacity is unlimited.
    """
    leaving: dict = {node: {} for node in graph}
    for i, j, data in graph.edges(data=True):
        forward = math.inf if data.get("capacity") is None else data["capacity"] - flow[i, j]
        for move, room in ((i, j, "forward"), forward), ((j, i, "backward"), flow[i, j]):
            if room > _ROUNDING:
                leaving[move[0]][move] = room
    return leaving


def rota(knows: Mapping) -> nx.DiGraph:
    """The network "start" → drivers → trains → "end". `knows` lists the trains that each driver can take."""
    trains = list(dict.fromkeys(train for some in knows.values() for train in some))
    graph: nx.DiGraph = nx.DiGraph()
    for x, column in enumerate([["start"], list(knows), trains, ["end"]]):
        for y, node in enumerate(column):
            graph.add_node(node, pos=(x * len(knows) / 2, (len(column) - 1) / 2 - y))
    graph.add_edges_from([("start", driver) for driver in knows], capacity=1)
    graph.add_edges_from((driver, train) for driver in knows for train in knows[driver])
    graph.add_edges_from([(train, "end") for train in trains], capacity=1)
    return graph
