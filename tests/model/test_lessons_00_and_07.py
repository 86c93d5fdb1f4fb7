"""The example corridors, the figures in lesson 07's prose, and its exercises."""

import math
from itertools import pairwise

import networkx as nx
import pytest
from tiny_instances import second_opinion

from ttp_core.errors import InputError
from ttp_core.examples import MAIN_LINE, corridors
from ttp_core.exercises import lesson07
from ttp_core.timetabling import (
    Call,
    Instance,
    Station,
    Timetable,
    Train,
    compact,
    find_conflicts,
    ilp,
    solve,
    space_time,
)
from ttp_core.views.timetables.graph_parts import arcs_of

LINE = corridors.small()
ON_TIME = (0, 0, 0, 0)
BEST = Timetable.from_offsets(LINE, [ON_TIME, (-1,) * 4, (0, 4, 4, 4), ON_TIME, (3, 3)])


def test_the_small_corridor():
    assert {station.name: station.km for station in LINE.stations} == MAIN_LINE
    assert sorted(conflict.kind[0] for conflict in find_conflicts(LINE)) == list("aaadddo")
    assert (Timetable.requested(LINE).profit, BEST.profit, second_opinion(LINE, BEST)) == (410, 345, [])
    assert solve(LINE, iterations=2_000).timetable.calls == BEST.calls
    counts = [space_time.count_paths(LINE, train) for train in LINE.trains]
    assert (counts[1], counts[4], sum(counts)) == (1210, 160, 2356)
    timetables = math.prod(count + 1 for count in counts)
    assert 5.5e12 < timetables < 6e12
    assert timetables / 1e6 / 86_400 > 62  # days, at a million a second


def test_the_integer_programmes_of_lesson_07():
    assert ilp.solve(LINE.only("Local", "Intercity")).objective == 132
    assert ilp.solve(LINE).timetable.calls == BEST.calls


def test_the_relaxations_of_lesson_07():
    assert round(ilp.solve(LINE, families=["3.2", "pairs"], relax=True).objective) == 392
    relaxed = ilp.solve(LINE, relax=True)
    assert relaxed.objective == pytest.approx(362)
    assert ilp.solve(LINE, families=["3.2", "3.5"], relax=True).objective > 363
    for name in ("Local", "Intercity"):
        assert [x for path, x in relaxed.weights.items() if path.train == name] == pytest.approx([1 / 3] * 3)


def test_the_compact_model_of_lesson_07_is_right_but_weak():
    assert (compact.solve(LINE).objective, compact.solve(LINE, relax=True).bound) == (345, 410)


def test_the_path_by_hand_in_lesson_07():
    nodes = ["σ", ("departure", "Bay", 424), ("arrival", "Cove", 435), ("departure", "Cove", 438)]
    arcs = arcs_of(LINE.train("Shuttle"), range(-1, 2))
    assert [arcs[arc] for arc in pairwise([*nodes, ("arrival", "Dale", 445), "τ"])] == [56, 0, -12, 0, 0]
    assert ilp.solve(LINE, paths=lesson07.seven_paths()).objective == 132


def test_the_gaps_of_lesson_07():
    shuttle, express = LINE.train("Shuttle"), LINE.train("Express")
    assert (LINE.min_gap(1, shuttle, express), LINE.min_gap(1, express, shuttle)) == (8, 2)
    pair = LINE.only("Express", "Shuttle")
    two_minutes_behind = find_conflicts(pair, Timetable.from_offsets(pair, [(1,) * 4, (0, 0)]))
    assert [conflict.kind for conflict in two_minutes_behind] == ["overtaking"]
    assert ilp.overtaking_windows(LINE, 1, shuttle, express, 425, 428) == (range(425, 430), range(428, 433))


def test_two_trains_conflict_just_when_their_gap_modulo_the_period_is_too_small():
    stations, clashes = [Station("A", 3, 2), Station("B", 3, 2)], []
    for t_k in range(30):
        j = Train("j", [Call("A", departure=28), Call("B", arrival=39)], 9, 1, 1)
        k = Train("k", [Call("A", departure=t_k), Call("B", arrival=t_k + 6)], 9, 1, 1)
        clashes += [t_k] * bool(find_conflicts(Instance("", 30, stations, [j, k])))
    assert clashes == sorted((28 + gap) % 30 for gap in range(-2 + 1, 8))


def test_a_line_hides_every_graph_of_up_to_five_nodes():
    for graph in nx.graph_atlas_g()[:53]:
        if graph.edges:
            line = lesson07.line_hiding(graph)
            found = {frozenset(map(int, conflict.trains)) for conflict in find_conflicts(line)}
            assert found == set(map(frozenset, graph.edges))
            assert [space_time.count_paths(line, train) for train in line.trains] == [1] * len(graph)
    petersen = nx.petersen_graph()
    line = lesson07.line_hiding(petersen)
    best = ilp.solve(line)
    assert best.objective == max(map(len, nx.find_cliques(nx.complement(petersen)))) == 4
    assert second_opinion(line, best.timetable) == []
    ring = lesson07.line_hiding(nx.cycle_graph("ABCDE"))
    assert (ilp.solve(ring).objective, ilp.solve(ring, relax=True).objective) == (2, 2.5)
    for no_line in (nx.empty_graph(3), nx.Graph([(1, 1)])):
        with pytest.raises(InputError, match="at least one edge"):
            lesson07.line_hiding(no_line)


def test_the_last_frame_of_the_cliques_speaks_of_no_dotted_edges():
    run = lesson07.rows.watch(lesson07.rows.loop, LINE, lesson07.seven_paths())
    assert "the rest are dotted" in run.frame(0).sentence and "all 19 edges." in run.frame(-1).sentence


def test_the_day():
    day = corridors.novska_vinkovci()
    assert (len(day.stations), len(day.trains), round(day.stations[-1].km)) == (28, 80, 150)
    assert day.latest_offset(day.train("Freight 501"), 0) == 33


def test_a_synthetic_corridor_depends_on_its_seed_alone():
    one, again, other = (corridors.synthetic(stations=5, trains=30, period=180, seed=s) for s in (1, 1, 2))
    assert one == again
    assert one.trains != other.trains
    assert {len(train.calls) for train in one.trains} == {2, 3, 4, 5}
    assert all(0 <= train.departures[0] < 180 for train in one.trains)
    with pytest.raises(InputError, match="trains must be a whole number between"):
        corridors.synthetic(trains=10**9)


def count_with(positive=lambda left: left > 0, shifts=lambda profit: range(-profit, profit + 1)):
    def count(profit, alpha, gamma, m):
        total = 0
        for shift in shifts(profit):
            stretches = [mu for mu in range(profit + 1) if positive(profit - alpha * abs(shift) - gamma * mu)]
            total += math.comb(max(stretches) + m, m) if stretches else 0
        return total

    return count


SLIPS = [
    (lesson07.gaps, (2, 8), "other way round"),
    (lesson07.gaps, (5, 2), "Add the arrival headway"),
    (lesson07.gaps, (8, -2), "first is right"),
    (lesson07.conflict_test, lambda j, k, jk, kj, q: -kj < k - j < jk, "repeats"),
    (lesson07.conflict_test, lambda j, k, jk, kj, q: abs(k - j) < jk, "b_kj that counts"),
    (lesson07.conflict_test, lambda j, k, jk, kj, q: (k - j) % q <= jk, "exactly b_jk"),
    (lesson07.windows, (45, 48), "One minute too far"),
    (lesson07.windows, (50, 41), "swapped"),
    (lesson07.windows, (464, 467), "past midnight"),
    (lesson07.windows, ("07:44", "07:47"), "plain numbers"),
    (lesson07.counting, count_with(positive=lambda left: left >= 0), "exactly 0"),
    (lesson07.counting, count_with(shifts=range), "either way"),
    (lesson07.counting, count_with(shifts=lambda _: [0]), "no shift"),
    (lesson07.counting, lambda profit, alpha, gamma, m: 160, "count(25, 2, 3, 2) gives 160"),
    (lesson07.big_m, (10, 0.2), "must cover the gap"),
    (lesson07.big_m, [12, 0.83], "the largest y"),
    (lesson07.crowd, (10, 10), "fractions"),
    (lesson07.crowd, (2.5, 1), "Each earns 10"),
    (lesson07.counting, lambda *_: 169, "leaves more than 0"),
    (lesson07.crowd, (25, 25), "One headway constraint"),
]


@pytest.mark.parametrize("exercise", {id(slip[0]): slip[0] for slip in SLIPS}.values())
def test_an_exercise_accepts_its_solution_and_waits_for_a_blank(exercise):
    assert exercise.check(exercise.answer).outcome == "right"
    assert exercise.check(...).outcome == "unanswered"


@pytest.mark.parametrize(("exercise", "answer", "words"), SLIPS)
def test_an_exercise_names_the_slip(exercise, answer, words):
    verdict = exercise.check(answer)
    assert verdict.outcome == "wrong"
    assert words in verdict.message
