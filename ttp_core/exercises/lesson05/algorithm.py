"""The subgradient method. A route is a tuple of arcs, and `tolls` has an entry for every arc."""

from itertools import pairwise

import networkx as nx


def cheapest_routes(graph: nx.DiGraph, commodities: list, tolls: dict) -> dict:
    def length(i: object, j: object, arc: dict) -> float:
        return arc["cost"] + tolls[i, j]

    routes = {}
    for k in commodities:
        stations = nx.shortest_path(graph, k.source, k.sink, weight=length)
        routes[k.name] = tuple(pairwise(stations))
    return routes


def bound_and_excess(graph: nx.DiGraph, commodities: list, tolls: dict, routes: dict) -> tuple:
    cost = 0
    excess = {arc: -graph.edges[arc]["capacity"] for arc in graph.edges}
    for k in commodities:
        for arc in routes[k.name]:
            cost += k.demand * graph.edges[arc]["cost"]
            excess[arc] += k.demand
    return cost + sum(tolls[arc] * excess[arc] for arc in excess), excess


def next_tolls(tolls: dict, excess: dict, theta: float) -> dict:
    return {arc: max(0, tolls[arc] + theta * excess[arc]) for arc in tolls}


def subgradient(graph: nx.DiGraph, commodities: list, first_step: float, rounds: int) -> float:
    tolls = dict.fromkeys(graph.edges, 0)
    bounds = []
    for t in range(1, rounds + 1):
        routes = cheapest_routes(graph, commodities, tolls)
        bound, excess = bound_and_excess(graph, commodities, tolls, routes)
        bounds.append(bound)
        tolls = next_tolls(tolls, excess, first_step / t)
    return max(bounds)
