"""The arc LP, the enumerated path LP and column generation must tell one story."""

import math

import networkx as nx
import pulp
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from ttp_core import column_generation, lagrangian, multicommodity, pulp_models
from ttp_core.errors import InputError
from ttp_core.examples import freight
from ttp_core.multicommodity import Commodity, Path, Problem, all_paths


@st.composite
def problems(draw, least_cost=0):
    """Parallel arcs, loops, no limit, no room, zero demand, own costs and unreachable sinks all occur."""
    count = draw(st.integers(2, 5))
    node, cost = st.integers(0, count - 1), st.integers(least_cost, 9) | st.sampled_from([0.1, 2.7])
    graph = nx.MultiDiGraph()
    graph.add_nodes_from(range(count))
    for _ in range(draw(st.integers(0, 3)) * count):
        capacity = draw(st.sampled_from([2, 1, 3, 2.5, 0, None]))
        graph.add_edge(draw(node), draw(node), cost=draw(cost), capacity=capacity)
    if draw(st.integers(0, 3)):  # a dear ring, so that most problems are feasible
        nx.add_cycle(graph, range(count), cost=12)
    commodities = []
    for name in "abcd"[: draw(st.integers(1, 4))]:
        source, sink = draw(st.lists(node, min_size=2, max_size=2, unique=True))
        own = (
            draw(st.dictionaries(st.sampled_from(list(graph.edges)), cost, max_size=3)) if graph.edges else {}
        )
        commodities.append(Commodity(name, source, sink, draw(st.sampled_from([3, 1, 4.5, 0])), costs=own))
    return Problem(graph, commodities)


def paths_by_networkx(problem, k):
    return [Path(k.name, tuple(arcs)) for arcs in nx.all_simple_edge_paths(problem.graph, k.source, k.sink)]


def cost_of(problem, path):
    own = problem.commodity(path.commodity).costs
    return sum(own.get(arc, problem.graph.edges[arc]["cost"]) for arc in path.arcs)


def enumerated_optimum(problem):
    paths = [path for k in problem.commodities for path in paths_by_networkx(problem, k)]
    model = pulp.LpProblem()
    f = {path: model.add_variable(f"f{i}", 0) for i, path in enumerate(paths)}
    model += pulp.lpSum(cost_of(problem, path) * f[path] for path in paths)
    for k in problem.commodities:
        model += pulp.lpSum(f[path] for path in paths if path.commodity == k.name) == k.demand
    for arc, capacity in problem.capacity.items():
        model += pulp.lpSum(f[path] for path in paths if arc in path.arcs) <= capacity
    return pulp_models.solve(model).objective


def least_payment(problem, tolls, cost):
    """Σ d^k l^k(w), by trying every path."""
    total = 0
    for k in problem.commodities:
        lengths = [cost(p) + sum(tolls[arc] for arc in p.arcs) for p in paths_by_networkx(problem, k)]
        total += k.demand and k.demand * min(lengths, default=math.inf)
    return total


def assert_all_agree(problem, start=None):
    by_arcs, run = multicommodity.solve(problem), list(column_generation.steps(problem, start=start))
    result, best = run[-1], by_arcs.objective
    assert result.status == by_arcs.status
    assert result.objective == pytest.approx(best, abs=1e-7)
    assert enumerated_optimum(problem) == pytest.approx(best, abs=1e-7)
    refund = sum(result.tolls[arc] * capacity for arc, capacity in problem.capacity.items())
    assert min(result.tolls.values(), default=0) >= 0
    if result.status == "infeasible":
        assert least_payment(problem, result.proof.tolls, lambda path: 0) > refund + 1e-7
        return
    assert least_payment(problem, result.tolls, lambda p: cost_of(problem, p)) - refund == pytest.approx(best)
    assert column_generation.check_conditions(problem, result.flows, result.tolls, result.sigma).hold
    assert len(result.flows) <= len(problem.commodities) + len(problem.capacity)
    assert lagrangian.route(problem, by_arcs.tolls).bound == pytest.approx(best, abs=1e-7)
    for lower, upper, feasible in result.round.bounds:
        assert not feasible or lower - 1e-7 <= best <= upper + 1e-7


@settings(max_examples=150)
@given(problems(), st.booleans())
@example(freight.shipments(), False)
@example(freight.triangle(), True)
@example(Problem(nx.DiGraph(), []), False)
def test_the_three_models_agree(problem, from_nothing):
    assert_all_agree(problem, start=[] if from_nothing else None)


def has_negative_cycle(problem, k):
    graph = problem.graph.copy()
    for arc in graph.edges:
        graph.edges[arc]["weight"] = round(10 * problem.cost(k.name, arc))
    return nx.negative_edge_cycle(graph)


@settings(max_examples=100)
@given(problems(least_cost=-3))
def test_negative_costs_are_right_unless_they_make_a_cycle(problem):
    if any(has_negative_cycle(problem, k) for k in problem.commodities):
        with pytest.raises(InputError, match="cycle of negative cost"):
            column_generation.solve(problem)
    else:
        assert_all_agree(problem)


@given(problems())
def test_all_paths_are_those_of_networkx(problem):
    expected = [path for k in problem.commodities for path in paths_by_networkx(problem, k)]
    assert sorted(all_paths(problem)) == sorted(expected)


@given(problems())
def test_every_subgradient_round_gives_a_true_bound(problem):
    best = multicommodity.solve(problem).objective
    for step in lagrangian.steps(problem, rounds=5):
        tolls = step.routing.tolls
        refund = sum(tolls[arc] * capacity for arc, capacity in problem.capacity.items())
        paid = least_payment(problem, tolls, lambda path: cost_of(problem, path))
        assert step.routing.bound == pytest.approx(paid - refund)
        assert best is None or step.routing.bound <= best + 1e-7
    result = lagrangian.solve(problem, rounds=5)
    if result.status != "stopped":
        assert result.objective == pytest.approx(math.inf if best is None else best)


@pytest.mark.parametrize("seed", range(3))
def test_grids_agree_with_the_arc_model(seed):
    problem = freight.grid(7, 14, seed=seed)
    assert column_generation.solve(problem).objective == pytest.approx(
        multicommodity.solve(problem).objective
    )
