"""Lesson 07's builds: right answers in several styles pass, and slips are caught and explained."""

import networkx as nx
import pytest
from building import notebook, slipped, survivors, verdict

from ttp_core.errors import InputError
from ttp_core.examples import corridors
from ttp_core.exercises import lesson07
from ttp_core.exercises.lesson07 import graph, rows
from ttp_core.exercises.lesson07.algorithm import all_rows, train_graph
from ttp_core.timetabling import ilp

LINE = corridors.small()

STATION_ARCS = """
def station_arcs(train, place, offsets):
    name, comes, goes = train.calls[place].station, train.arrivals[place - 1], train.departures[place]
    return [
        [("Arrival", name.lower(), comes + a), ("departure", name, goes + b), train.stretch_penalty * (a - b)]
        for b in offsets for a in offsets if a <= b
    ]
"""
TRAIN_GRAPH = """
def train_graph(train, offsets):
    arcs = [arc for place in range(1, len(train.calls) - 1) for arc in station_arcs(train, place, offsets)]
    for o in offsets:
        nodes = [SOURCE]
        for here, there in zip(train.calls, train.calls[1:]):
            nodes.append(("departure", here.station, here.departure + o))
            nodes.append(("arrival", there.station, there.arrival + o))
        arcs += [(SOURCE, nodes[1], train.earns((o,))), (nodes[-1], SINK, 0.0)]
        arcs += [(tail, head, 0) for tail, head in zip(nodes[1::2], nodes[2::2])]
    result = nx.DiGraph()
    result.add_weighted_edges_from(arcs, weight="profit")
    return result
"""
WINDOW = """
def window(visits, first, last, period):
    return {P for minute in visits if (minute - first) % period <= last - first for P in visits[minute]}
"""
OVERTAKING_ROWS = """
def overtaking_rows(visits_j, visits_k, b_jk, b_kj, period):
    for v1 in sorted(visits_j, reverse=True):
        for gap in range(b_jk):
            of_j = window(visits_j, v1, v1 + gap + b_kj - 1, period)
            yield list(of_j) + list(window(visits_k, v1 + gap, v1 + b_jk - 1, period))
"""
ALL_ROWS = """
def all_rows(line, paths):
    found, q = [], line.period
    for s in segments(line, paths):
        for (j, k), b in s.b.items():
            found.extend(overtaking_rows(s.departures_of[j], s.departures_of[k], b, s.b[k, j], q))
        for visits, width in [(s.departures, s.d), (s.arrivals, s.a)]:
            found += [window(visits, t, t + width - 1, q) for u in visits for t in (u - 1, u)]
    return found + [[P for P in paths if P.train == train.id] for train in line.trains]
"""


@pytest.mark.parametrize(
    ("build", "cell"),
    [(graph, STATION_ARCS), (graph, TRAIN_GRAPH), (rows, WINDOW), (rows, OVERTAKING_ROWS), (rows, ALL_ROWS)],
    ids=["station_arcs", "train_graph", "window", "overtaking_rows", "all_rows"],
)
def test_another_style_passes(build, cell):
    assert verdict(build, cell).outcome == "right"


@pytest.mark.parametrize(
    ("build", "cell", "words"),
    [
        (graph, STATION_ARCS.replace("a <= b", "a < b"), "is missing"),
        (graph, STATION_ARCS.replace("(a - b)", "(b - a)"), "has the profit 6, but should have −6"),
        (graph, TRAIN_GRAPH.replace('weight="profit"', 'weight="weight"'), "has no profit"),
        (rows, WINDOW.replace("<=", "<"), "the minutes 3 to 4, both included"),
        (rows, OVERTAKING_ROWS.replace("b_kj - 1", "b_kj"), "a legal pair"),
        (rows, ALL_ROWS.replace(", (s.arrivals, s.a)", ""), "arrival headway constraint is missing"),
        (rows, ALL_ROWS.replace("width - 1", "width"), "can run together"),
        (rows, ALL_ROWS.replace("== train.id", "== train"), "train constraint is missing"),
        (rows, ALL_ROWS.replace("found.extend(", "found.append(list(").replace("], q))", "], q)))"), "+="),
    ],
    ids=range(9),
)
def test_a_slip_is_named(build, cell, words):
    assert words in verdict(build, cell).message


@pytest.mark.parametrize(
    ("right", "slip", "words"),
    [
        ("= set()", "= visits.get(first % period, set())", "changes its argument visits"),
        ("if v2 % period in", "if v2 in", "v2 may pass the period's end"),
        ("range(v1, v1 + b_jk)", "range(v1 + 1, v1 + b_jk)", "v2 starts at v1 itself"),
    ],
)
def test_a_slip_in_the_worked_rows_is_named(right, slip, words):
    assert words in slipped(rows, right, slip).message


def test_a_headway_window_may_open_at_every_minute():
    every_minute = ALL_ROWS.replace("for u in visits for t in (u - 1, u)", "for t in range(q)")
    assert verdict(rows, every_minute).outcome == "right"


def test_only_right_programs_survive_mutation():
    assert survivors(graph) == set()
    assert survivors(rows) == set()


def test_a_wrong_run_is_drawn_up_to_its_mistake():
    wrong = notebook(graph, TRAIN_GRAPH.replace("SINK, 0.0", "SINK, 1"))["train_graph"]
    last = graph.watch(wrong, LINE.train("Shuttle"), range(2)).frame(-1)
    assert last.sentence.startswith("✘ The arc from ('arrival', 'Dale', 444) to τ has the profit 1")
    assert last.picture.alt


def test_a_window_too_long_is_not_blamed_on_another_family():
    wrong = notebook(rows, ALL_ROWS.replace("width - 1", "width"))["all_rows"]
    last = rows.watch(wrong, LINE, lesson07.seven_paths()).frame(-1)
    assert "can run together" in last.sentence
    assert last.picture.alt
    assert last.line is None


def test_the_worked_code_writes_the_packages_model():
    graphs = {train: train_graph(train, LINE.offset_range(train)) for train in LINE.trains}
    assert all(map(nx.is_directed_acyclic_graph, graphs.values()))
    paths = [path for train in graphs for path in lesson07.paths_in(graphs[train], train)]
    assert sorted(paths) == sorted(ilp.all_paths(LINE))
    assert lesson07.lp_optimum(paths, all_rows(LINE, paths))[0] == 362


@pytest.mark.parametrize("seed", range(4))
def test_the_worked_rows_give_the_packages_bound_when_times_wrap(seed):
    line = corridors.synthetic(stations=3, trains=4, period=30, seed=seed)
    paths = [path for path in ilp.all_paths(line) if max(map(abs, path.offsets)) <= 3]
    bound = ilp.solve(line, paths=paths, relax=True).objective
    assert lesson07.lp_optimum(paths, all_rows(line, paths))[0] == pytest.approx(bound)


def test_what_is_too_large_to_draw_is_refused():
    with pytest.raises(InputError, match="room for 1 to 6 offsets"):
        graph.watch(train_graph, LINE.train("Local"), range(9))
    with pytest.raises(InputError, match="room for 1 to 12 paths"):
        rows.watch(all_rows, LINE, ilp.all_paths(LINE))
