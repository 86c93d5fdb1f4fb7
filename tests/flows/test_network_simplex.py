"""What is special to the network simplex method. `test_flow_algorithms.py` tries it beside the other two."""

import random
from itertools import pairwise

import networkx as nx
import pytest
from flow_cases import AWKWARD, assert_certified, assert_feasible, by_highs, networks
from hypothesis import given, settings
from hypothesis import strategies as st

from ttp_core import InputError, Stepper, min_cost_flow
from ttp_core.examples.small_railway import crossing, railway, wagon_pool
from ttp_core.graphs import checked
from ttp_core.min_cost_flow import network_simplex, own_pivots, transportation
from ttp_core.min_cost_flow.first_tree import artificial_tree, own_tree
from ttp_core.min_cost_flow.network_simplex import AtTree, Leaving, Pivoted
from ttp_core.min_cost_flow.spanning_tree import SpanningTree
from ttp_core.widgets.networks import by_hand

CORNER = transportation.north_west_corner(wagon_pool())


def is_strongly_feasible(basis):
    links = [(a, 1 if basis.tail[a] == i else -1) for i, a in enumerate(basis.link) if i != basis.root]
    return all(room > 0 for room in basis.rooms(links))


def degenerate_table(seed, side):
    rng = random.Random(seed)
    amounts = [rng.randint(1, 2) for _ in range(side)]
    costs = [[rng.randint(0, 6) for _ in amounts] for _ in amounts]
    return transportation.network(dict(enumerate(amounts)), dict(enumerate(amounts[::-1], side)), costs)


@settings(max_examples=100)
@given(networks())
def test_every_tree_is_strongly_feasible_and_prices_its_own_arcs_at_0(graph):
    basis = artificial_tree(checked(graph))
    for _ in network_simplex.pivots(basis):
        assert is_strongly_feasible(basis)
        assert not any(map(basis.reduced_cost, basis.arcs()))
    *_, last = network_simplex.steps(graph)
    assert type(last).__name__.replace("Proved", "Optimal").lower() == network_simplex.solve(graph).status


@pytest.mark.parametrize("seed", range(12))
def test_degenerate_tables_from_the_corner_agree_with_highs(seed):
    graph = degenerate_table(seed, side=3 + seed)
    tree = transportation.north_west_corner(graph)
    assert is_strongly_feasible(own_tree(checked(graph), tree))
    steps = list(network_simplex.steps(graph, tree=tree))
    trees = [step.tree for step in steps if type(step) in (AtTree, Pivoted)]
    assert len(set(trees)) == len(trees)
    for before, step in pairwise(steps):
        if isinstance(step, Pivoted):
            assert_feasible(graph, step.flow)
            assert nx.is_tree(nx.Graph(step.tree))
            old, new = (min_cost_flow.total_cost(graph, one.flow) for one in (before, step))
            assert new == old + step.amount * step.cost
    result = network_simplex.solve(graph, tree=tree)
    assert (result.status, result.objective) == by_highs(graph)
    assert_certified(graph, result)


@pytest.mark.parametrize("seed", [0, 1, 4, 5, 7, 8])  # those that stall for long enough
def test_a_tree_that_stalls_still_ends(seed, monkeypatch):
    """With no supplies and no negative cycle, every pivot is degenerate."""
    rng, graph = random.Random(seed), nx.complete_graph(12, nx.DiGraph)
    height = [rng.randint(0, 50) for _ in graph]
    for i, j, data in graph.edges(data=True):
        data.update(cost=rng.randint(0, 20) + height[i] - height[j], capacity=rng.randint(0, 2))
    real, calls = network_simplex._first_that_may_enter, []
    monkeypatch.setattr(
        network_simplex, "_first_that_may_enter", lambda basis: calls.append(1) or real(basis)
    )
    result = network_simplex.solve(graph, tree=list(pairwise(graph)))
    assert (result.objective, bool(calls)) == (0, True)
    assert_certified(graph, result)


@pytest.mark.parametrize("scale", [1, 10**17])  # the second is too much for 64 bits
def test_a_large_degenerate_network_agrees_with_networkx(scale):
    rng, graph = random.Random(1), nx.gnm_random_graph(300, 3000, seed=1, directed=True)
    for data in graph.edges.values():
        data.update(weight=scale * rng.randint(-1, 5), capacity=rng.randint(0, 2))
    nx.set_node_attributes(graph, {node: (-1) ** node for node in range(60)}, "demand")
    assert network_simplex.solve(graph).objective == nx.network_simplex(graph)[0]


def test_an_interrupt_keeps_a_feasible_flow(monkeypatch):
    def pivot(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr(SpanningTree, "pivot", pivot)
    assert network_simplex.solve(railway()).status == "stopped"
    stopped = network_simplex.solve(wagon_pool(), tree=CORNER)
    assert (stopped.status, stopped.objective) == ("stopped", 142)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"tree": CORNER[:-1]}, "does not join Elm to Ash. It needs 6 arcs"),
        ({"tree": [*CORNER, ("Ford", "Bay")]}, "the cycle Ash → Bay ← Ford → Cove ← Ash"),
        ({"tree": [*CORNER, CORNER[0]]}, "Ash → Bay twice"),
        ({"tree": [("Bay", "Ash")]}, "Write its tail first"),
        ({"tree": ["Ash", "Bay"]}, "names 'Ash', which is not an arc"),
        ({"tree": 3}, "must be a list"),
        (
            {"tree": [("Ash", "Elm"), *CORNER[:-1]]},
            "not feasible: to meet the supplies, Ash → Cove carries −4",
        ),
        ({"tree": CORNER, "full": CORNER[:1]}, "is in the tree"),
        ({"tree": CORNER, "full": [("Ash", "Elm")]}, "has no capacity"),
        ({"full": CORNER[:1]}, "give tree="),
    ],
)
def test_a_tree_that_is_not_one_is_named(options, message):
    with pytest.raises(InputError, match=message):
        network_simplex.solve(wagon_pool(), **options)


@pytest.mark.parametrize(
    ("table", "message"),
    [
        (({"a": 2}, {"b": 1}, [[1]]), "supplies add up to 2 and the demands to 1"),
        (({"a": 1}, {"a": 1}, [[1]]), "both a row and a column"),
        (({"a": 1}, {"b": -1}, [[1]]), "demand of b is negative"),
        (({"a": 1}, {"b": 1}, [[1], [2]]), "a row for each"),
        (({"a": 1}, {"b": 1}, [1]), "The row of a"),
        (({"a": 1}, {"b": 1}, [["x"]]), "cost of arc a → b must be a number"),
        (([1], [1], [[1]]), "in a dict"),
    ],
)
def test_a_table_that_is_not_one_is_named(table, message):
    with pytest.raises(InputError, match=message):
        transportation.network(*table)


def test_the_corner_rule_needs_a_table_and_copes_with_zeros():
    with pytest.raises(InputError, match="needs a table"):
        transportation.north_west_corner(railway())
    graph = transportation.network({"a": 0, "b": 0.3, "c": 0}, {"x": 0.1, "y": 0.2, "z": 0}, 3 * [[1, 2, 3]])
    assert network_simplex.solve(graph, tree=transportation.north_west_corner(graph)).objective == 0.5


@pytest.mark.parametrize(
    "case",
    [
        "a negative self-loop",
        "lower bounds",
        "several components",
        "no nodes",
        "an unlimited cycle",
        "thirds",
    ],
)
def test_awkward_runs_are_drawn(case):
    stepper = Stepper(network_simplex.steps(AWKWARD[case][0]))
    assert all(stepper.frame(index).sentence for index in range(len(stepper.steps))[-5:])


def test_a_tie_and_a_change_of_bound_are_told():
    stepper = Stepper(network_simplex.steps(crossing(), tree=transportation.north_west_corner(crossing())))
    assert "It ties with" in stepper.frame(2).sentence
    bypass = nx.DiGraph([(1, 2, {"cost": 5}), (2, 3, {"cost": 5}), (1, 3, {"cost": 1, "capacity": 1})])
    nx.set_node_attributes(bypass, {1: 4, 3: -4}, "supply")
    stepper = Stepper(network_simplex.steps(bypass, tree=[(1, 2), (2, 3)]))
    assert isinstance(stepper.steps[2], Leaving)
    assert "the entering arc itself" in stepper.frame(2).sentence


def test_the_reader_clicks_to_the_optimum_and_each_wrong_click_gets_its_reason():
    board = by_hand.pivoting(wagon_pool(), CORNER)
    for arc, verdict, words in [
        ("Ash Bay", "wrong", "in the tree already"),
        ("Ash Dale", "wrong", "would add 8 to the cost"),
        ("Ford Elm", "right", "Ford → Elm ← Glen → Dale ← Ford"),
        ("Ash Bay", "wrong", "not on the cycle"),
        ("Glen Dale", "wrong", "can never stop θ"),
        ("Glen Elm", "wrong", "would stop θ at 6"),
        ("Ford Dale", "right", "The branch with Glen, Dale and Elm"),
        ("Glen Bay", "right", "reduced cost of −11"),
        ("Glen Elm", "right", "1 went round"),
        ("Ford Dale", "right", "reduced cost of −5"),
        ("Ford Cove", "right", "86 is optimal"),
    ]:
        board.pick(f"arc {list(wagon_pool().edges).index(tuple(arc.split()))}")
        assert (board.frame.verdict, words in board.frame.sentence) == (verdict, True), board.frame


@settings(max_examples=300)
@given(networks(), st.randoms(use_true_random=True))
def test_a_warm_start_and_any_legal_pivots_reach_the_new_optimum(graph, rng):
    *_, last = network_simplex.steps(graph)
    if not isinstance(last, AtTree) or len(last.tree) < len(graph) - 1:
        return  # there is no spanning tree to start from
    for data in graph.edges.values():
        data["cost"] = rng.randint(0, 5)
    network, (_, optimum) = checked(graph), by_highs(graph)
    full = [arc for arc, x in last.flow.items() if x > network.lower[arc] and arc not in last.tree]
    assert network_simplex.solve(graph, tree=last.tree, full=full).objective == pytest.approx(optimum)
    step = next(network_simplex.steps(graph, tree=last.tree, full=full))
    while not own_pivots.proof(network, step):
        arc = rng.choice([arc for arc in network.arcs if own_pivots.saving(network, step, arc) > 0])
        step = own_pivots.enter(network, step, arc)
        narrowest = min(step.cycle, key=lambda move: (own_pivots.room(network, step, move), rng.random()))
        step = own_pivots.pivot(network, own_pivots.leave(network, step, narrowest.arc))
    assert min_cost_flow.total_cost(graph, step.flow) == pytest.approx(optimum)
