from collections import Counter
from itertools import pairwise

import networkx as nx
import pytest
from hypothesis import given, settings
from tiny_instances import legal_offsets, load, tiny_instances

from ttp_core.errors import InputError
from ttp_core.timetabling import space_time
from ttp_core.timetabling.space_time import SINK, SOURCE


def profit(graph, nodes):
    return sum(graph.edges[arc]["profit"] for arc in pairwise(nodes))


@settings(max_examples=30)
@given(tiny_instances(max_trains=2))
def test_the_listing_the_count_and_the_graph_all_hold_the_legal_paths(instance):
    for train in instance.trains:
        legal = list(legal_offsets(instance, train))
        assert [path.offsets for path in space_time.paths(instance, train)] == legal
        least, most = space_time.estimate_paths(instance, train)
        assert least <= space_time.count_paths(instance, train) == len(legal) <= most
        assert least == sum(offsets[0] == 0 for offsets in legal)

        graph = space_time.train_graph(instance, train)
        paying = {
            tuple(p): profit(graph, p)
            for p in nx.all_simple_paths(graph, SOURCE, SINK)
            if profit(graph, p) > 0
        }
        assert paying == {
            tuple(space_time.nodes_on(train, offsets)): train.earns(offsets) for offsets in legal
        }
        assert set(graph) == {node for path in paying for node in path}


@settings(max_examples=20)
@given(tiny_instances())
def test_the_whole_graph_is_acyclic_and_its_arcs_are_shared_out_among_the_trains(instance):
    graph = space_time.graph(instance)
    assert nx.is_directed_acyclic_graph(graph)
    assert all(0 <= node.time < instance.period for node in set(graph) - {SOURCE, SINK})
    assert Counter(train for *_, train in graph.edges(data="train")) == {
        train.id: space_time.train_graph(instance, train).number_of_edges() for train in instance.trains
    }


def test_the_freight_train_of_tiny_1():
    instance = load("tiny-1")
    freight = instance.train("freight 4")
    assert space_time.count_paths(instance, freight) == 385
    assert space_time.estimate_paths(instance, freight) == (45, 25 * 45)
    graph = space_time.train_graph(instance, freight)
    assert len(list(nx.all_simple_paths(graph, SOURCE, SINK))) == 2925  # three rising offsets out of 25
    kinds = Counter(kind for *_, kind in graph.edges(data="kind"))
    assert kinds == {"starting": 25, "segment": 75, "station": 650, "ending": 25}


def test_a_graph_too_large_to_build_is_refused_but_its_paths_are_counted():
    instance = load("synthetic-102x41")
    with pytest.raises(InputError, match="limit for building one"):
        space_time.graph(instance)
    assert max(space_time.count_paths(instance, train) for train in instance.trains) > 10**30
