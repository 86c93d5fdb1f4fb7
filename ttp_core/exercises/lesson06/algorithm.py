"""Column generation for multi-commodity flow. A path has a `commodity` (its name) and `arcs`."""

import networkx as nx
import pulp

from ttp_core.exercises.lesson05.algorithm import cheapest_routes
from ttp_core.multicommodity import Path


def master(graph: nx.DiGraph, commodities: list, paths: list) -> tuple:
    model = pulp.LpProblem("master", pulp.LpMinimize)
    f = {P: model.add_variable(f"f{n}", lowBound=0) for n, P in enumerate(paths)}
    model += pulp.lpSum(sum(graph.edges[arc]["cost"] for arc in P.arcs) * f[P] for P in f)
    room, demand = {}, {}
    for arc in graph.edges:
        room[arc] = pulp.lpSum(f[P] for P in f if arc in P.arcs) <= graph.edges[arc]["capacity"]
        model += room[arc]
    for k in commodities:
        demand[k.name] = pulp.lpSum(f[P] for P in f if P.commodity == k.name) == k.demand
        model += demand[k.name]
    model.solve(pulp.HiGHS(msg=False))
    tolls = {arc: -row.pi for arc, row in room.items()}
    sigma = {name: row.pi for name, row in demand.items()}
    return {P: f[P].value() for P in f}, tolls, sigma


def improving_paths(graph: nx.DiGraph, commodities: list, tolls: dict, sigma: dict) -> list:
    paths = []
    for name, arcs in cheapest_routes(graph, commodities, tolls).items():
        length = sum(graph.edges[arc]["cost"] + tolls[arc] for arc in arcs)
        if length - sigma[name] < -1e-6:
            paths.append(Path(name, arcs))
    return paths


def generate_paths(graph: nx.DiGraph, commodities: list, start: list) -> dict:
    paths = list(start)
    while True:
        flows, tolls, sigma = master(graph, commodities, paths)
        entering = improving_paths(graph, commodities, tolls, sigma)
        if not entering:
            return flows
        paths += entering
