"""Awkward and random networks, and two second opinions on a flow: its certificate, and HiGHS."""

import math
from collections import Counter
from fractions import Fraction
from itertools import pairwise

import highspy
import networkx as nx
import numpy as np
import pytest
from hypothesis import strategies as st


def network(supplies, *arcs):
    """Arcs are (tail, head, cost, capacity, lower); the last two may be left off."""
    graph = nx.MultiDiGraph()
    graph.add_nodes_from((node, {"supply": supply}) for node, supply in supplies.items())
    for tail, head, *numbers in arcs:
        graph.add_edge(tail, head, **dict(zip(["cost", "capacity", "lower"], numbers, strict=False)))
    return graph


def bounds(graph, arc):
    return graph.edges[arc].get("lower", 0), graph.edges[arc].get("capacity", math.inf)


def assert_feasible(graph, flow):
    balance = Counter()
    for arc in graph.edges:
        lower, capacity = bounds(graph, arc)
        assert lower - 1e-9 <= flow[arc] <= capacity + 1e-9
        balance[arc[0]] += flow[arc]
        balance[arc[1]] -= flow[arc]
    for node, supply in graph.nodes(data="supply", default=0):
        assert abs(balance[node] - supply) < 1e-9


def assert_certified(graph, result):
    """Check the proof that comes with a result, from the graph's own attributes."""
    if result.status == "infeasible":
        inside = set(result.cut.nodes)
        leaving = sum(bounds(graph, a)[1] for a in graph.edges if a[0] in inside and a[1] not in inside)
        entering = sum(bounds(graph, a)[0] for a in graph.edges if a[0] not in inside and a[1] in inside)
        assert sum(graph.nodes[node].get("supply", 0) for node in inside) > leaving - entering
        return
    assert_feasible(graph, result.flow)
    if result.status == "unbounded":
        arcs = [move.arc for move in result.cycle]
        assert all(first[1] == second[0] for first, second in pairwise([*arcs, arcs[0]]))
        assert all(bounds(graph, arc)[1] == math.inf for arc in arcs)
        assert sum(graph.edges[arc]["cost"] for arc in arcs) < 0
        return
    assert result.status == "optimal"
    pi = result.potentials
    dual = sum(pi[node] * supply for node, supply in graph.nodes(data="supply", default=0))
    for arc, x in result.flow.items():
        reduced = graph.edges[arc]["cost"] - pi[arc[0]] + pi[arc[1]]
        if abs(reduced) > 1e-9:
            bound = bounds(graph, arc)[1 if reduced < 0 else 0]
            assert x == pytest.approx(bound)
            dual += reduced * bound
    assert result.objective == pytest.approx(dual)
    assert result.objective == pytest.approx(sum(graph.edges[a]["cost"] * x for a, x in result.flow.items()))


AWKWARD = {
    "decimal supplies": (network({"a": 0.1, "b": 0.2, "c": -0.3}, ("a", "c", 1), ("b", "c", 1)), 0.3),
    "a sum of decimals": (network({"a": 0.1 + 0.2, "b": -0.3}, ("a", "b", 1, 0.3)), 0.3),
    "decimal costs": (network({}, ("a", "b", -0.1), ("b", "c", -0.2), ("c", "a", 0.3)), 0),
    "thirds": (network({1: 1 / 3, 2: 1 / 3, 3: 1 / 3, 4: -1}, (1, 4, 3), (2, 4, 3), (3, 4, 3)), 3),
    "fractions": (network({1: Fraction(1, 7), 2: Fraction(-1, 7)}, (1, 2, 2)), Fraction(2, 7)),
    "numpy numbers": (network({1: np.int64(2), 2: np.float64(-2)}, (1, 2, np.float64(0.5))), 1),
    "huge numbers": (network({1: 10**20 + 1, 2: -(10**20) - 1}, (1, 2, 3)), 3 * 10**20 + 3),
    "parallel arcs": (network({1: 5, 2: -5}, (1, 2, 3, 9), (1, 2, 1, 2), (1, 2, 2, 2)), 9),
    "opposite arcs": (network({1: 1, 2: -1}, (1, 2, 1, 4), (2, 1, -3, 9)), -5),
    "a negative self-loop": (network({1: 1, 2: -1}, (1, 2, 1), (2, 2, -2, 3), (1, 1, 5)), -5),
    "zero capacity": (network({1: 1, 2: -1}, (1, 2, -9, 0), (1, 2, 4, 1)), 4),
    "unlimited but bounded": (network({1: 2, 3: -2}, (1, 2, -5), (2, 3, -1, math.inf), (3, 1, 6)), -12),
    "unlimited on a limited cycle": (network({}, (1, 2, -5), (2, 1, 1, 3)), -12),
    "lower bounds": (network({1: 3, 2: -3}, (1, 2, 1), (1, 2, 5, 9, 2), (2, 1, 1, 1, 1)), 13),
    "isolated nodes": (network({0: 0, 1: 1, 2: -1, 3: 0}, (1, 2, 7)), 7),
    "several components": (network({1: 1, 2: -1, 3: 2, 4: -2}, (1, 2, 1), (3, 4, 2)), 5),
    "mixed labels": (
        network({"a": 2, (1, 2): -2}, ("a", 0, 1, 1), ("a", 2.5, 1), (0, (1, 2), 1), (2.5, (1, 2), 1)),
        4,
    ),
    "no arcs": (network({1: 0}), 0),
    "no nodes": (network({}), 0),
    "too little capacity": (network({1: 3, 2: -3}, (1, 2, 1, 2)), "infeasible"),
    "unbalanced components": (network({1: 2, 2: -1, 3: 1, 4: -2}, (1, 2, 1), (3, 4, 1)), "infeasible"),
    "a lower bound with no way back": (network({}, (1, 2, 1, 5, 1)), "infeasible"),
    "a negative cycle but no flow": (network({1: 1, 2: -1}, (3, 3, -1)), "infeasible"),
    "an unlimited self-loop": (network({1: 1, 2: -1}, (1, 2, 1), (2, 2, -1)), "unbounded"),
    "an unlimited cycle": (network({}, (1, 2, 1), (2, 1, -1.5)), "unbounded"),
}


@st.composite
def networks(draw):
    nodes = st.integers(0, draw(st.integers(1, 5)))
    unit = draw(st.sampled_from([1, 1, 0.1]))
    arcs, supplies = [], Counter()
    for tail, head in draw(st.lists(st.tuples(nodes, nodes), min_size=1, max_size=12)):
        lower, x = draw(st.sampled_from([0, 0, 0, 1])), draw(st.integers(0, 4))
        capacity = lower + draw(st.sampled_from([0, 2, 3, 5, math.inf]))
        arcs.append((tail, head, draw(st.integers(-4, 9)) * unit, capacity * unit, lower * unit))
        supplies[tail] += x
        supplies[head] -= x
    return network({node: supply * unit for node, supply in supplies.items()}, *arcs)


def by_highs(graph):
    def run(priced):
        highs = highspy.Highs()
        highs.silent()
        highs.setOptionValue("presolve", "off")
        x = {
            a: highs.addVariable(*bounds(graph, a), obj=graph.edges[a]["cost"] * priced) for a in graph.edges
        }
        for node, supply in graph.nodes(data="supply"):
            signs = {
                x[a].index: (a[0] == node) - (a[1] == node) for a in x if (a[0] == node) != (a[1] == node)
            }
            highs.addRow(supply, supply, len(signs), list(signs), list(signs.values()))
        highs.run()
        return (
            highs.getObjectiveValue() if highs.getModelStatus() == highspy.HighsModelStatus.kOptimal else None
        )

    if run(priced=False) is None:
        return "infeasible", None
    optimum = run(priced=True)
    return "unbounded" if optimum is None else "optimal", optimum
