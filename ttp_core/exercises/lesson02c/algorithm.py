"""Shortest augmenting paths. `leaving[i]` maps each move (i, end, way) from node i to its room."""

import networkx as nx

from ttp_core.exercises.lesson02b.algorithm import augment
from ttp_core.exercises.lesson02c.given import rooms


def reach(leaving: dict, source: object) -> dict:
    reached_by: dict = {source: None}
    queue = [source]
    for node in queue:  # the list grows as we go along it
        for move in leaving[node]:
            if move[1] not in reached_by:
                reached_by[move[1]] = move
                queue.append(move[1])
    return reached_by


def path_to(reached_by: dict, node: object) -> list:
    path = []
    while reached_by[node] is not None:
        path.append(reached_by[node])
        node = reached_by[node][0]
    return list(reversed(path))


def maximum_flow(graph: nx.DiGraph, source: object, sink: object) -> tuple:
    flow = dict.fromkeys(graph.edges, 0)
    while True:
        leaving = rooms(graph, flow)
        reached_by = reach(leaving, source)
        if sink not in reached_by:
            return flow, set(reached_by)
        path = path_to(reached_by, sink)
        amount = min(leaving[move[0]][move] for move in path)
        flow = augment(flow, path, amount)
