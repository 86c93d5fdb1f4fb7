"""Successive shortest paths.

A move is (start, end, "forward" or "backward"), and `moves` maps each to its (cost, room).
"""

import networkx as nx

from ttp_core.exercises.lesson02b.given import cheapest_path


def residual(graph: nx.DiGraph, flow: dict) -> dict:
    moves = {}
    for i, j, data in graph.edges(data=True):
        if flow[i, j] < data["capacity"]:
            moves[i, j, "forward"] = (data["cost"], data["capacity"] - flow[i, j])
        if flow[i, j] > 0:
            moves[j, i, "backward"] = (-data["cost"], flow[i, j])
    return moves


def augment(flow: dict, path: list, amount: float) -> dict:
    new = dict(flow)
    for start, end, way in path:
        if way == "forward":
            new[start, end] += amount
        else:
            new[end, start] -= amount
    return new


def successive_shortest_paths(graph: nx.DiGraph) -> dict | str:
    flow = dict.fromkeys(graph.edges, 0)
    excess = dict(graph.nodes(data="supply"))
    while max(excess.values()) > 1e-9:  # not 0, for decimals leave crumbs
        source = max(excess, key=lambda node: excess[node])
        moves = residual(graph, flow)
        path = cheapest_path(moves, source, [node for node in excess if excess[node] < 0])
        if not path:
            return "infeasible"
        sink = path[-1][1]
        room = min(moves[move][1] for move in path)
        amount = min(excess[source], -excess[sink], room)
        flow = augment(flow, path, amount)
        excess[source] -= amount
        excess[sink] += amount
    return flow
