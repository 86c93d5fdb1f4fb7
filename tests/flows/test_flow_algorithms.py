"""The minimum cost flow algorithms and the decomposition, against certificates, networkx and HiGHS."""

import copy
import random
from collections import Counter
from decimal import Decimal
from fractions import Fraction
from itertools import pairwise

import networkx as nx
import pytest
from flow_cases import AWKWARD, assert_certified, assert_feasible, by_highs, network, networks
from hypothesis import given, settings
from hypothesis import strategies as st
from shared_data import shared
from tqdm import tqdm

from ttp_core import decomposition, files, min_cost_flow
from ttp_core.errors import InputError
from ttp_core.examples import railway
from ttp_core.examples.plans import dispatchers_plan
from ttp_core.min_cost_flow import cycle_cancelling, network_simplex, shortest_paths
from ttp_core.min_cost_flow.residual import Residual

ALGORITHMS = {"paths": min_cost_flow, "cycles": cycle_cancelling, "simplex": network_simplex}
each = pytest.mark.parametrize("algorithm", ALGORITHMS.values(), ids=ALGORITHMS)


def assert_decomposes(graph, flow, found, base=None):
    """Theorem 1.4.1, clause by clause."""
    change = {arc: flow[arc] - (base[arc] if base else 0) for arc in graph.edges}
    rebuilt, imbalance = Counter(), Counter()
    for arc, x in change.items():
        imbalance[arc[0]] -= x
        imbalance[arc[1]] += x
    for piece in found.pieces:
        assert piece.amount > 0
        assert len(set(piece.nodes[1:])) == len(piece.moves)
        for (start, end), move in zip(pairwise(piece.nodes), piece.moves, strict=True):
            assert move.arc[:2] == (start, end)[:: move.sign]
            assert change[move.arc] * move.sign > 0
            rebuilt[move.arc] += move.sign * piece.amount
    assert all(rebuilt[arc] == pytest.approx(x) for arc, x in change.items())
    assert all(imbalance[path.nodes[0]] < 0 < imbalance[path.nodes[-1]] for path in found.paths)
    assert len(found.pieces) <= len(graph) + graph.number_of_edges()
    assert len(found.cycles) <= graph.number_of_edges()


@each
@pytest.mark.parametrize("case", AWKWARD)
def test_awkward_networks(algorithm, case):
    graph, expected = AWKWARD[case]
    untouched = copy.deepcopy(graph)
    result = algorithm.solve(graph)
    assert (result.status if isinstance(expected, str) else result.objective) == expected
    assert_certified(graph, result)
    assert result.status in repr(result)
    if result.status == "optimal":
        found = decomposition.solve(graph, result.flow)
        assert_decomposes(graph, result.flow, found)
        assert found.cost == expected
        assert min_cost_flow.solve(min_cost_flow.split_nodes(graph)).objective == expected
        assert min_cost_flow.solve(min_cost_flow.residual_network(graph, result.flow)).objective == 0
    assert nx.utils.graphs_equal(graph, untouched)


@each
@pytest.mark.parametrize("demand", [-2, -2.999999])
def test_unbalanced_supplies_are_refused(algorithm, demand):
    with pytest.raises(InputError, match=f"supplies add up to 3 and the demands to {-demand}"):
        algorithm.solve(network({1: 3, 2: demand}, (1, 2, 1)))


@each
def test_supplies_that_balance_only_to_rounding(algorithm):
    rng = random.Random(1)
    supplies = {node: rng.random() for node in range(20)}
    sinks = {f"sink {part}": -sum(supplies[node] for node in range(part, 20, 4)) for part in range(4)}
    graph = network(supplies | sinks, *((node, f"sink {node % 4}", rng.random()) for node in supplies))
    result = algorithm.solve(graph)
    assert_certified(graph, result)
    assert not min_cost_flow.violations(graph, result.flow)
    assert len(decomposition.solve(graph, result.flow).pieces) == len(supplies)
    assert cycle_cancelling.solve(graph, start=result.flow).objective == pytest.approx(result.objective)


@settings(max_examples=150)
@given(networks())
def test_random_networks_agree_with_highs(graph):
    status, optimum = by_highs(graph)
    for algorithm in ALGORITHMS.values():
        result = algorithm.solve(graph)
        assert (result.status, result.objective) == (status, pytest.approx(optimum, abs=1e-7))
        assert_certified(graph, result)


@each
@pytest.mark.parametrize("seed", range(15))
def test_networkx_problems_are_read_as_they_are_and_agree(algorithm, seed):
    rng, graph = random.Random(seed), nx.gnm_random_graph(25, 130, seed=seed, directed=True)
    for data in graph.edges.values():
        data.update(weight=rng.randint(-5, 30), capacity=rng.randint(0, 12))
    nx.set_node_attributes(graph, {0: -9, 1: -6, 23: 5, 24: 10}, "demand")
    result = algorithm.solve(graph)
    try:
        optimum, flow = nx.network_simplex(graph)
    except nx.NetworkXUnfeasible:
        assert result.status == "infeasible"
    else:
        assert result.objective == optimum == decomposition.solve(graph, flow).cost


@each
@pytest.mark.parametrize(
    ("name", "optimum"),
    [
        ("netgen_8_08a", 142274536),
        ("circulation_100_0_10", -352582),
        ("transport_2x3", 85),
        ("grid_5x5", 27000),
    ],
)
def test_published_optima(algorithm, name, optimum):
    graph = files.read_dimacs(shared(f"data/dimacs/{name}.min"))
    result = algorithm.solve(graph)
    assert result.objective == optimum
    assert_certified(graph, result)
    assert_decomposes(graph, result.flow, decomposition.solve(graph, result.flow))


@given(networks())
def test_every_step_keeps_its_promise(graph):
    """Steps are collected first, so this also shows that they do not change afterwards."""
    for step in list(min_cost_flow.steps(graph)):
        if hasattr(step, "potentials"):
            residual = min_cost_flow.residual_network(graph, step.flow)
            assert min(min_cost_flow.reduced_costs(residual, step.potentials).values(), default=0) >= 0
    steps = list(cycle_cancelling.steps(graph))
    for before, step in pairwise(steps):
        assert_feasible(graph, step.flow)
        if isinstance(step, cycle_cancelling.Cancelled):
            old, new = (min_cost_flow.total_cost(graph, one.flow) for one in (before, step))
            assert new == pytest.approx(old + step.amount * step.cost)
            assert new < old


@given(networks(), st.randoms(use_true_random=True))
def test_any_flow_decomposes_whatever_the_choices(graph, rng):
    flow, base = ({arc: rng.randint(0, 5) for arc in graph.edges} for _ in range(2))
    for relative_to in None, base:
        found = decomposition.solve(graph, flow, start=rng.choice, follow=rng.choice, relative_to=relative_to)
        assert_decomposes(graph, flow, found, relative_to)


def test_two_feasible_flows_differ_by_augmenting_cycles():
    graph, plan = railway(), dispatchers_plan()
    best = min_cost_flow.solve(graph)
    found = decomposition.solve(graph, best.flow, relative_to=plan)
    assert not found.paths
    assert found.cost == best.objective - min_cost_flow.total_cost(graph, plan)
    residual = min_cost_flow.residual_network(graph, plan)
    assert all(
        residual.has_edge(move.start, move.end, move) for cycle in found.cycles for move in cycle.moves
    )


@pytest.mark.parametrize("sends", range(1, 5))
def test_an_interrupt_keeps_a_true_bound_or_a_feasible_flow(monkeypatch, sends):
    real, calls = Residual.send, Counter()

    def send(self, moves, amount):
        calls["sends"] += 1
        if calls["sends"] > sends:
            raise KeyboardInterrupt
        real(self, moves, amount)

    monkeypatch.setattr(Residual, "send", send)
    stopped = shortest_paths.solve(railway())
    assert stopped.status == "stopped"
    assert 0 < stopped.bound <= 74
    calls.clear()
    stopped = cycle_cancelling.solve(railway(), start=dispatchers_plan())
    assert stopped.status == "stopped"
    assert 74 < stopped.objective < 96
    assert_feasible(railway(), stopped.flow)


def test_decimals_give_floats_and_exact_numbers_stay_exact():
    assert type(min_cost_flow.solve(network({1: 1, 2: -1}, (1, 2, 0.1))).objective) is float
    assert min_cost_flow.solve(network({1: 1, 2: -1}, (1, 2, Decimal("0.1")))).objective == Fraction(1, 10)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda g: cycle_cancelling.solve(g, start={}), "not feasible. At Ash"),
        (lambda g: decomposition.solve(g, {("Ash", "Elm"): 1}), "not an arc"),
        (lambda g: decomposition.solve(g, {("Ash", "Bay"): -1}), "Ash → Bay is −1"),
        (lambda g: decomposition.solve(g, [1, 2]), "dict from arcs"),
        (lambda g: decomposition.solve(g, {}, start="Zed"), "no node 'Zed'"),
        (lambda g: decomposition.solve(g, dispatchers_plan(), start=lambda _: "Bay"), "'Bay' is not one of"),
        (lambda g: min_cost_flow.residual_network(g, {("Ash", "Bay"): 9}), "capacity is 8"),
        (lambda g: min_cost_flow.split_nodes(g, {"Zed": 1}), "no node 'Zed'"),
    ],
)
def test_bad_arguments_are_named(call, message):
    with pytest.raises(InputError, match=message):
        call(railway())


@each
@pytest.mark.parametrize("base", [7, 10**300])  # the second is too long to scale away
def test_fractional_costs_give_potentials_in_the_same_units(algorithm, base):
    rail = railway()
    for place, data in enumerate(rail.edges.values()):
        data["cost"] += Fraction(1, base + place)
    result = algorithm.solve(rail)
    residual = min_cost_flow.residual_network(rail, result.flow)
    assert_feasible(rail, result.flow)
    assert min(min_cost_flow.reduced_costs(residual, result.potentials).values()) == 0
    assert result.objective == sum(rail.edges[arc]["cost"] * x for arc, x in result.flow.items())


def test_only_a_long_run_shows_its_progress(monkeypatch, capsys):
    min_cost_flow.solve(railway())
    assert not capsys.readouterr().err
    monkeypatch.setattr("tqdm.tqdm", lambda **options: tqdm(**options | {"delay": 0, "mininterval": 0}))
    min_cost_flow.solve(railway())
    assert "7 still to send" in capsys.readouterr().err
    cycle_cancelling.solve(railway(), start=dispatchers_plan())
    assert "cost 86" in capsys.readouterr().err
