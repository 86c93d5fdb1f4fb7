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
    surplus = dict(graph.nodes(data="supply"))
    while max(surplus.values()) > 0:
        source = max(surplus, key=lambda node: surplus[node])
        moves = residual(graph, flow)
        path = cheapest_path(moves, source, [node for node in surplus if surplus[node] < 0])
        if not path:
            return "infeasible"
        sink = path[-1][1]
        room = min(moves[move][1] for move in path)
        amount = min(surplus[source], -surplus[sink], room)
        flow = augment(flow, path, amount)
        surplus[source] -= amount
        surplus[sink] += amount
    return flow
