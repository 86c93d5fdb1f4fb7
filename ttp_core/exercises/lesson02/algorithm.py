"""Minimum cost flow as a linear programme. A `flow` holds a number or a PuLP variable for each arc."""

from collections.abc import Mapping
from typing import Any

import networkx as nx
import pulp


def total_cost(graph: nx.DiGraph, flow: Mapping) -> Any:
    return sum(cost * flow[i, j] for i, j, cost in graph.edges(data="cost"))


def net_outflow(graph: nx.DiGraph, flow: Mapping, node: object) -> Any:
    outflow = sum(flow[arc] for arc in graph.out_edges(node))
    inflow = sum(flow[arc] for arc in graph.in_edges(node))
    return outflow - inflow


def cheapest_flow(graph: nx.DiGraph) -> dict | str:
    model = pulp.LpProblem("wagons", pulp.LpMinimize)
    x = {}
    for i, j, capacity in graph.edges(data="capacity"):
        x[i, j] = model.add_variable(f"x_{i}_{j}", 0, capacity)
    model += total_cost(graph, x)
    for node, supply in graph.nodes(data="supply"):
        model += net_outflow(graph, x, node) == supply
    model.solve(pulp.HiGHS(msg=False))
    if model.status == pulp.LpStatusInfeasible:
        return "infeasible"
    return {arc: x[arc].value() for arc in x}
