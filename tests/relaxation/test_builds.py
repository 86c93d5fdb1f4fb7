"""Lesson 08's build: right answers in several styles pass, and slips are caught and explained."""

from dataclasses import replace
from itertools import combinations_with_replacement
from random import Random

import pytest
from building import notebook, slipped, survivors, verdict
from hypothesis import given, settings
from tiny_instances import tiny_instances

from ttp_core.errors import InputError
from ttp_core.examples import corridors, single_track
from ttp_core.exercises.lesson08 import course_run, gain_table, relaxation, solve_reduced, walk_back
from ttp_core.exercises.lesson08.algorithm import node_costs, solve_relaxation, sweep
from ttp_core.timetabling import relax

LINE = corridors.small()
QUICK = replace(relaxation, most_calls=250)  # so that an endless loop is soon stopped

NODE_COSTS = """
def node_costs(tolls, train, period):
    mine = [toll[:4] for toll in tolls if toll[4] in (None, train)]
    return {
        (place, t): sum(w for w, at, a, b in mine if at == place and (t - a) % period <= b - a)
        for place in {toll[1] for toll in tolls} for t in range(period) if period < 100 or 400 < t < 500
    }
"""
SWEEP = """
def sweep(gains):
    for before, leg in zip(gains, gains[1:]):
        for o in leg:
            leg[o] += max(before[earlier] for earlier in before if earlier <= o)
    return gains
"""
PAYING_PATHS = """
def paying_paths(gains, sigma):
    import numpy
    tables = {j: sweep(gains[j]) for j in sorted(gains)}
    paying = [j for j in tables if max(tables[j][-1].values()) - sigma[j] > 1e-6]
    return [[j, numpy.array(walk_back(tables[j]))] for j in paying]
"""
BROKEN_WINDOWS = """
def broken_windows(loads, headway, period):
    return [
        (place, t) for place in loads for t in range(period)
        if sum(x for u, x in loads[place].items() if (u - t) % period < headway[place]) > 1.000001
    ]
"""
ROWS_FIRST = """
def solve_relaxation(line):
    paths, rows = [(t.id, [0] * len(t.arrivals)) for t in line.trains], []
    while True:
        lp = solve_reduced(line, paths, rows)
        broken = broken_windows(lp.loads, lp.headway, line.period) + broken_overtakings(lp)
        paying = [] if broken else paying_paths(lp.gains, lp.sigma)
        if not broken and not paying:
            return lp
        rows = rows + broken
        paths = paths + paying
"""


@pytest.mark.parametrize("cell", [NODE_COSTS, SWEEP, PAYING_PATHS, BROKEN_WINDOWS, ROWS_FIRST], ids=range(5))
def test_another_style_passes_alone_and_in_the_loop(cell):
    assert verdict(relaxation, cell).outcome == "right"
    assert relaxation.check(notebook(relaxation, cell)["solve_relaxation"]).outcome == "right"


@pytest.mark.parametrize(
    ("cell", "words"),
    [
        (SWEEP.replace("earlier <= o", "earlier == o"), "best[1][1] is its gain, −3, plus"),
        (SWEEP.replace("return gains", "return gains[-1]"), "return the whole table"),
        (PAYING_PATHS.replace("> 1e-6", ">= 0"), "must beat σ by more than 1e-6"),
        (
            BROKEN_WINDOWS.replace("(u - t) % period <", "0 <= u - t <"),
            "from 59 add up to 1.25, and you missed",
        ),
        (ROWS_FIRST.replace(" + broken_overtakings(lp)", ""), "Your loop stops, but Shuttle leaving Bay"),
        (ROWS_FIRST.replace("not broken and not paying", "not broken"), "a path is still profitable"),
        (ROWS_FIRST.replace("rows + broken", "broken"), "Add to the list; do not replace it"),
        (ROWS_FIRST.replace("paths + paying", "paths"), "You solve the same master again"),
        (ROWS_FIRST.replace("paths = paths + paying", "paths += [paying] if paying else []"), "with +="),
        (ROWS_FIRST.replace("rows = rows + broken", "rows.append(broken)"), "with +="),
        (PAYING_PATHS.replace("walk_back(tables[j])", "walk_back(tables[j][-1])"), "the sweep's whole table"),
    ],
    ids=range(11),
)
def test_a_slip_is_named(cell, words):
    assert words in verdict(QUICK, cell).message


@pytest.mark.parametrize(
    ("right", "slip", "words"),
    [
        ("costs.get(node, 0) + w", "w", "their tolls add up"),
        ("payer is None or payer == train", "True", "for that train alone"),
        ("payer is None or payer == train", "payer is None", "if its payer is None or this train"),
        ("(place, minute % period)", "(place, minute)", "modulo the period"),
        ("(place, minute % period)", "minute % period", "{(place, minute): cost}"),
    ],
)
def test_a_slip_in_the_node_costs_is_named(right, slip, words):
    assert words in slipped(QUICK, right, slip).message


def test_the_picture_of_a_failure_shows_the_missed_window():
    cell = BROKEN_WINDOWS.replace("> 1.000001", "> 1.000001 and t != 460")
    last = relaxation.watch(notebook(relaxation, cell)["solve_relaxation"], LINE).frame(-1)
    assert "reaching Cove in 07:40–07:42 (from minute 460) add up to 2, and you missed" in last.sentence
    assert [row[0] for row in last.tables[0].rows] == ["Local", "Intercity", "in all"]


@pytest.mark.parametrize(
    "line",
    [replace(LINE.only("Express", "Shuttle"), period=427), single_track.two_trains(halts=[])],
    ids=["wrapping", "both ways"],
)
def test_node_costs_give_the_gains_that_the_transposed_matrix_does(line):
    line = replace(line, stations=tuple(replace(s, tracks=None) for s in line.stations))
    run = course_run(line).values()
    assert any(payer for lp in run for *_, payer in lp.tolls)
    for lp in run:
        for train, table in lp.gains.items():
            mine = gain_table(line, train, node_costs(lp.tolls, train, line.period))
            assert mine == [pytest.approx(leg) for leg in table]


def test_only_right_programs_survive_mutation():
    assert survivors(QUICK) == {
        "paths = [(train.id, (1,) * len(train.departures)) for train in line.trains]",  # any start will do
        "if max(best[-1].values()) >= sigma[train] + 1e-06:",
        "if sum((load.get(minute % period, 0) for minute in minutes)) >= 1 + 1e-06:",
    }


def test_the_worked_sweep_agrees_with_listing_every_path():
    random = Random(8)
    for legs in [1, 2, 3, 4] * 10:
        gains = [{offset: random.randint(-9, 9) for offset in range(-2, 3)} for _ in range(legs)]
        paths = combinations_with_replacement(range(-2, 3), legs)
        totals = {path: sum(map(dict.get, gains, path)) for path in paths}
        best = sweep(gains)
        assert totals[walk_back(best)] == max(best[-1].values()) == max(totals.values())


@pytest.mark.parametrize("seed", range(4))
def test_the_worked_loop_meets_the_packages_optimum_when_times_wrap(seed):
    line = corridors.synthetic(stations=4, trains=5, period=45, seed=seed)
    assert solve_relaxation(line).value == pytest.approx(relax(line).objective)


@settings(max_examples=25)
@given(tiny_instances(two_way=True))
def test_the_worked_loop_meets_the_packages_optimum_on_awkward_lines(line):
    line = replace(line, stations=[replace(s, tracks=None, tracks_each_way=None) for s in line.stations])
    assert solve_relaxation(line).value == pytest.approx(relax(line).objective, abs=1e-4)


@pytest.mark.parametrize(
    ("paths", "rows", "words"),
    [
        (["Local"], [], "a path is"),
        ([("Shuttle", (2, 1))], [], "Shuttle has no path"),
        ([], [("Bay", 425)], "'leaving Bay'"),
    ],
)
def test_a_bad_path_or_row_is_refused(paths, rows, words):
    with pytest.raises(InputError, match=words):
        solve_reduced(LINE, paths, rows)


def test_a_line_too_large_to_watch_is_refused_and_the_loop_is_not_blamed():
    with pytest.raises(InputError, match="Solve it with use"):
        relaxation.watch(solve_relaxation, corridors.novska_vinkovci())
