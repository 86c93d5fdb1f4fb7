"""Maximum flow, against its own cut, networkx and enumeration."""

import math
import random
from itertools import combinations

import networkx as nx
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from shared_data import shared

from ttp_core import InputError, Stepper, files, max_flow, min_cost_flow
from ttp_core.examples.plans import grain_plan
from ttp_core.examples.small_railway import at_harvest
from ttp_core.min_cost_flow.residual import Residual
from ttp_core.views.networks import max_flows
from ttp_core.widgets.networks import by_hand


def capacity_of(graph, inside):
    edges = graph.edges(data="capacity", default=math.inf)
    return sum(u for i, j, u in edges if i in inside and j not in inside)


def assert_certified(graph, source, sink, result):
    net = dict.fromkeys(graph, 0)
    for arc in graph.edges:
        assert 0 <= result.flow[arc] <= graph.edges[arc].get("capacity", math.inf) + 1e-9
        net[arc[0]] += result.flow[arc]
        net[arc[1]] -= result.flow[arc]
    assert net == pytest.approx(dict.fromkeys(graph, 0) | {source: result.objective, sink: -result.objective})
    assert source in result.cut
    assert sink not in result.cut
    assert capacity_of(graph, result.cut) == pytest.approx(result.objective)
    assert set(result.cut_arcs) == {a for a in graph.edges if a[0] in result.cut and a[1] not in result.cut}


@settings(max_examples=200)
@given(
    st.lists(
        st.tuples(st.integers(0, 5), st.integers(0, 5), st.sampled_from([0, 1, 1, 2, 5, None])), max_size=16
    ),
    st.sampled_from([1, 0.1]),
)
def test_the_flow_equals_the_least_of_all_cuts(arcs, unit):
    graph = nx.empty_graph(6, nx.MultiDiGraph)
    graph.add_edges_from((i, j, {} if u is None else {"capacity": u * unit}) for i, j, u in arcs)
    result = max_flow.solve(graph, 0, 5)
    sides = [{0, *more} for size in range(5) for more in combinations(range(1, 5), size)]
    least = min(capacity_of(graph, side) for side in sides)
    if least == math.inf:
        assert (result.status, result.objective) == ("unbounded", None)
        assert (result.path[0].start, result.path[-1].end) == (0, 5)
        assert not any(graph.edges[move.arc] for move in result.path)
    else:
        assert (result.status, result.objective) == ("optimal", pytest.approx(least))
        assert_certified(graph, 0, 5, result)
        assert all(result.cut <= side for side in sides if capacity_of(graph, side) < least + 1e-9)


@pytest.mark.parametrize("seed", range(10))
def test_it_agrees_with_networkx_and_no_path_is_shorter_than_the_last(seed):
    rng, graph = random.Random(seed), nx.gnm_random_graph(40, 300, seed=seed, directed=True)
    nx.set_edge_attributes(graph, {arc: rng.randint(0, 9) for arc in graph.edges}, "capacity")
    assert max_flow.solve(graph, 0, 1).objective == nx.maximum_flow_value(graph, 0, 1)
    lengths = [len(step.path) for step in max_flow.steps(graph, 0, 1) if isinstance(step, max_flow.Found)]
    assert lengths == sorted(lengths)


@pytest.mark.parametrize("name", ["netgen_8_08a", "grid_5x5", "transport_2x3"])
def test_dimacs_networks_whose_costs_and_supplies_play_no_part(name):
    graph = files.read_dimacs(shared(f"data/dimacs/{name}.min"))
    source, *_, sink = graph
    assert_certified(graph, source, sink, max_flow.solve(graph, source, sink))


@pytest.mark.parametrize(
    ("ends", "options", "message"),
    [
        (("Oak", "Elm"), {}, "The source 'Oak' is not a node of the network, which has 'Ash'"),
        (("Ash", ["Elm"]), {}, r"The sink \['Elm'\] is not a node"),
        (("Ash", "Ash"), {}, "both Ash"),
        (("Ash", "Elm"), {"start": {("Ash", "Bay"): 1}}, "not feasible. At Ash"),
        (("Ash", "Elm"), {"start": {("Ash", "Bay"): 9}}, "its capacity is 8"),
        (("Ash", "Elm"), {"paths": ["Ash", "Elm"]}, "Each path is a list"),
        (("Ash", "Elm"), {"paths": [["Ash", "Bay"]]}, "must lead from Ash to Elm"),
        (("Ash", "Elm"), {"paths": 2 * [["Ash", "Bay", "Glen", "Elm"]]}, "no room from Bay to Glen"),
    ],
)
def test_bad_input_is_named(ends, options, message):
    with pytest.raises(InputError, match=message):
        list(max_flow.steps(at_harvest(), *ends, **options))


@pytest.mark.parametrize(
    ("data", "message"),
    [
        ({"cap": 3}, "call it 'capacity'"),
        ({"capacity": -1}, "below zero"),
        ({"lower": 1}, "has a lower bound"),
    ],
)
def test_an_arc_that_cannot_be_used_is_named(data, message):
    with pytest.raises(InputError, match=f"Arc 1 → 2 .*{message}"):
        max_flow.solve(nx.DiGraph([(1, 2, data)]), 1, 2)


def test_a_network_of_capacities_alone_is_pointed_here():
    result = min_cost_flow.solve(at_harvest())
    assert (result.status, result.objective) == ("optimal", 0)
    assert "max_flow.solve" in repr(result)
    assert "max_flow.solve" in Stepper(min_cost_flow.steps(at_harvest())).frame(-1).sentence


def test_an_interrupt_keeps_the_flow_so_far(monkeypatch):
    def send(self, moves, amount, real=Residual.send):
        if any(self.flow.values()):
            raise KeyboardInterrupt
        real(self, moves, amount)

    monkeypatch.setattr(Residual, "send", send)
    result = max_flow.solve(at_harvest(), "Ash", "Elm")
    assert (result.status, result.objective, result.cut) == ("stopped", 4, set())


def test_each_ending_is_drawn():
    for graph, words in [(nx.DiGraph([(1, 2)]), "unbounded"), (nx.DiGraph([(2, 1)]), "capacity of 0")]:
        assert words in Stepper(max_flow.steps(graph, 1, 2)).frame(-1).sentence
        assert max_flows.result(graph, max_flow.solve(graph, 1, 2)).alt


def test_the_reader_clicks_past_the_dispatchers_plan():
    board = by_hand.augmenting(at_harvest(), "Ash", "Elm", start=grain_plan())
    keys = {node: f"part {place}" for place, node in enumerate(at_harvest())}
    for clicks, verdict, words in [
        ("Ash Bay Glen", "wrong", "From Bay it can go on only to Cove"),
        ("Cove Glen Elm", None, "from 9 to 11"),
        ("Ford Cove Glen Elm", "right", "4 + 6 + 2 = 12"),
    ]:
        for node in clicks.split():
            board.pick(keys[node])
        assert (board.frame.verdict, words in board.frame.sentence) == (verdict, True), board.frame
