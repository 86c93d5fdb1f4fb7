import math
import time
from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest
import whole_lp
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx
from shared_data import reference
from tiny_instances import load, tiny_instances

from ttp_core.errors import InputError
from ttp_core.examples import corridors
from ttp_core.timetabling import Call, Instance, Limit, Station, Train, nodes, relax, steps
from ttp_core.timetabling.reduced_lp import ReducedLP
from ttp_core.timetabling.relaxation import Optimal, Priced, Separated, optimise
from ttp_core.widgets import Stepper

UP_TO_100_TRAINS = [
    *("tiny-1", "tiny-4", "tiny-6", "caltrain", "novska-vinkovci", "zagreb-dugo-selo"),
    *(f"synthetic-{size}" for size in ("6x12", "17x40", "17x60", "17x93", "48x54", "102x41")),
]


def line(period, *trains, headways=(2, 2)):
    """Each train is (departure, running times, profit, α, γ)."""
    stations = [Station(name, *headways) for name in "ABCD"[: 1 + max(len(train[1]) for train in trains)]]
    requests = []
    for number, (leaves, running, *money) in enumerate(trains):
        times = np.cumsum([leaves, *running]).tolist()
        calls = [Call(station.name, time, time) for station, time in zip(stations, times, strict=False)]
        calls[0], calls[-1] = replace(calls[0], arrival=None), replace(calls[-1], departure=None)
        requests.append(Train(f"T{number}", calls, *money))
    return Instance("awkward", period, stations, requests)


AWKWARD = {
    "across midnight": line(20, (19, [4, 4], 10, 2, 3), (0, [2, 2], 12, 3, 3), (18, [6, 1], 9, 2, 1)),
    "on part of the line": line(20, (3, [5, 5, 5], 10, 2, 3), (4, [2], 12, 3, 3), (5, [2, 2], 9, 3, 3)),
    "no shift penalty": line(8, (0, [3, 3], 10, 0, 4), (0, [1, 1], 10, 3, 4), (1, [2, 5], 10, 0, 4)),
    "no stretch penalty": line(8, (0, [3, 3], 10, 4, 0), (0, [1, 1], 10, 3, 0), (1, [2, 5], 10, 6, 4)),
    "no running time": line(12, (5, [0, 0], 10, 2, 3), (5, [0, 3], 10, 3, 2), (3, [4, 0], 8, 2, 2)),
    "only a profit of zero would fit": line(60, (0, [5], 0.9, 0.3, 0), (0, [5], 5, 5, 0), headways=(3, 3)),
    "slower by more than a period": line(6, (0, [20], 10, 1, 1), (2, [1], 9, 1, 1), (4, [5], 8, 1, 1)),
    "a headway of a whole period": line(4, (0, [1], 10, 1, 1), (2, [2], 9, 1, 1), headways=(4, 1)),
    "a period of one minute": line(1, (0, [1, 1], 10, 1, 1), (2, [2, 0], 9, 1, 1), headways=(1, 1)),
    "a huge stretch penalty": line(30, (0, [5, 5], 10.1, 1, 1e9), (1, [2, 2], 9.3, 1.1, 1e9)),
    "no trains": Instance("empty", 60, [Station("A", 1, 1), Station("B", 1, 1)], []),
}


@pytest.mark.parametrize("name", UP_TO_100_TRAINS)
def test_the_value_is_the_reference(name):
    result = relax(load(name))
    assert result.status == "optimal"
    assert result.objective == approx(float(reference(name)["lp_value"]), abs=1e-3)
    assert result.bound == approx(result.objective, abs=1e-3)


def assert_solves_the_whole_lp(instance, limits=()):
    optimum = whole_lp.optimum(instance, limits=limits)
    for shortcuts in (False, True):
        run = list(steps(instance, shortcuts=shortcuts, limits=limits))
        assert isinstance(run[-1], Optimal)
        assert (run[-1].solution.objective, run[-1].bound) == approx((optimum, optimum), abs=1e-5)
        assert all(earlier.bound >= later.bound for earlier, later in pairwise(run))
        weights = run[-1].solution.weights
        assert sum(path.profit * x for path, x in weights.items()) == approx(optimum, abs=1e-5)
        assert max(whole_lp.heaviest_loads(instance, weights).values()) < 1 + 1e-5
    legal = {(train.id, offsets) for train, offsets, _ in whole_lp.every_path(instance)}
    assert {path[:2] for step in run for path in step.solution.paths} <= legal


@settings(max_examples=60)
@given(tiny_instances())
def test_a_random_instance_has_the_value_of_the_whole_lp(instance):
    assert_solves_the_whole_lp(instance)


@settings(max_examples=50)
@given(tiny_instances(two_way=True))
def test_a_two_way_instance_has_the_value_of_the_whole_lp(instance):
    assert_solves_the_whole_lp(instance)


@settings(max_examples=25)
@given(
    tiny_instances(two_way=True), st.sampled_from([2, 1, 1.5, 0]), st.sampled_from([list, lambda same: same])
)
def test_a_readers_rows_join_the_whole_lp(instance, at_most, spelling):
    tunnel = instance.trains[0].calls[0].station

    def inside(passage):
        if tunnel in (passage.start, passage.end):
            return spelling(range(passage.leaves, passage.arrives + 3))

    assert_solves_the_whole_lp(instance, [Limit("tunnel", at_most, inside)])


@pytest.mark.parametrize(
    ("at_most", "minutes", "message"),
    [
        (-1, lambda passage: [1], "at_most must be a number"),
        (1, range(3), "must be a function"),
        (1, lambda passage: None, "no minutes for any train"),
        (1, lambda passage: True, "for Express leaving Ash its function returns True"),
        (1, lambda passage: (passage.leaves, passage.arrives), "must return whole minutes"),
        (1, lambda passage: [0.5], "must return whole minutes"),
    ],
)
def test_a_faulty_limit_is_named(at_most, minutes, message):
    with pytest.raises(InputError, match=f"limit 'tunnel': .*{message}"):
        relax(corridors.small(), limits=[Limit("tunnel", at_most, minutes)])


def test_an_lp_that_cannot_fit_is_refused_or_stopped(monkeypatch):
    monkeypatch.setattr(nodes, "MAX_LP_ENTRIES", 3000)
    result = relax(load("synthetic-17x40"))
    assert (result.status, result.reason) == ("stopped", "memory limit")
    assert 4290.5257 < result.bound <= 4480
    monkeypatch.setattr(nodes, "MAX_LP_NODES", 100)
    with pytest.raises(InputError, match="the LP's limit is 100"):
        relax(corridors.small())


def test_the_steps_find_their_own_view():
    assert (
        "each train has only the path that it asked for"
        in Stepper(steps(corridors.small())).frame(0).sentence
    )


@pytest.mark.parametrize("name", AWKWARD)
def test_an_awkward_instance_has_the_value_of_the_whole_lp(name):
    assert_solves_the_whole_lp(AWKWARD[name])


@pytest.mark.parametrize("scale", [1e-6, 0.01, 1 / 3, 4e6 + 0.1])
def test_the_unit_of_money_does_not_matter(scale):
    instance, money = load("tiny-1"), ("profit", "shift_penalty", "stretch_penalty")
    trains = [replace(t, **{field: scale * getattr(t, field) for field in money}) for t in instance.trains]
    assert relax(replace(instance, trains=trains)).objective / scale == approx(126.1875, abs=1e-4)


def test_a_train_that_must_run_does_not_drown_the_others():
    instance = corridors.small()
    express = replace(instance.trains[0], profit=1e9, max_shift=0, max_delay=0)
    result = relax(replace(instance, trains=[express, *instance.trains[1:]]))
    assert result.objective - 1e9 == approx(362 - 120, abs=1e-3)  # the Express was on time anyway


def test_without_shortcuts_the_steps_come_in_the_order_of_the_thesis():
    instance = load("tiny-1")
    run = list(steps(instance, shortcuts=False))
    assert [path.offsets for path in run[0].solution.paths] == [(0, 0, 0)] * 5
    assert not run[0].solution.rows
    for step, following in pairwise(run):
        change = following.solution.objective - step.solution.objective
        if isinstance(step, Priced):
            assert change > -1e-7
        elif isinstance(step, Separated):
            assert change < 1e-7
            assert step.bound == approx(step.solution.objective)  # pricing had finished
            loads = whole_lp.heaviest_loads(instance, step.solution.weights)
            headways_broken = max(loads["3.3"], loads["3.4"]) > 1 + 1e-6
            assert {row.kind != "overtaking" for row in step.rows} == {headways_broken}


@settings(max_examples=25)
@given(tiny_instances(), st.integers(2, 4))
def test_closed_nodes_are_avoided_until_they_are_opened(instance, every):
    lp = ReducedLP(instance)
    *_, before = optimise(lp)
    lp.close(lp.nodes.offset % every == 0)
    *_, during = optimise(lp)
    expected = whole_lp.optimum(instance, lambda train, offsets: all(offset % every for offset in offsets))
    assert (during.solution.objective, during.bound) == approx((expected, expected), abs=1e-5)
    lp.close(np.zeros(lp.nodes.count, bool))
    *_, after = optimise(lp)
    assert after.solution.objective == approx(before.solution.objective, abs=1e-5)


@pytest.mark.parametrize("rounds", [1, 4, 20])
def test_an_interrupt_keeps_a_proved_bound(rounds):
    def interrupt(step):
        if len(step.solution.history) == rounds:
            raise KeyboardInterrupt

    result = relax(load("synthetic-17x40"), on_step=interrupt)
    assert (result.status, result.reason, result.rounds) == ("stopped", "interrupted", rounds)
    assert 4290.5257 < result.objective == result.bound <= 4480
    assert "at most" in repr(result)


def test_with_no_time_the_bound_is_the_ideal_profit():
    result = relax(corridors.small(), time_limit=0)
    assert (result.status, result.reason, result.bound) == ("stopped", "time limit", 410)


def test_a_run_can_go_on_after_its_deadline():
    lp = ReducedLP(corridors.small())
    with pytest.raises(TimeoutError):
        next(optimise(lp, deadline=time.monotonic()))
    *_, last = optimise(lp)
    assert last.bound == approx(362)


@pytest.mark.parametrize("limit", [-1, math.nan, "10"])
def test_a_bad_time_limit_is_refused(limit):
    with pytest.raises(InputError, match="time_limit"):
        relax(corridors.small(), time_limit=limit)
