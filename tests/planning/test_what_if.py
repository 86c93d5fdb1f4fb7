from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from tiny_instances import second_opinion, tiny_instances

from ttp_core.timetabling import Call, Instance, Station, Train, ilp, solve, what_if


def shuttle(name, leaves, profit=100, penalty=5):
    return Train(name, [Call("A", None, leaves), Call("B", leaves + 10)], profit, penalty, 5)


def line(*trains):
    return Instance("", 60, [Station("A", 4, 4), Station("B", 4, 4)], trains)


TOGETHER = line(shuttle("Dear", 10), shuttle("Cheap", 10, penalty=1))


@pytest.mark.parametrize(
    ("question", "effect"),
    [
        (what_if.headways(TOGETHER, -1), 1),
        (what_if.headways(TOGETHER, -9), 3),
        (what_if.headways(TOGETHER, 2), -2),
        (what_if.pin(TOGETHER, "Dear"), 0),
        (what_if.pin(TOGETHER, "Cheap"), 4 - 20),
        (what_if.move(TOGETHER, "Cheap", 30), 4),
        (what_if.more_trains(TOGETHER, "Dear", 2), 200),
    ],
    ids=lambda value: getattr(value, "text", None),
)
def test_answers_worked_by_hand(question, effect):
    answer = what_if.ask(solve(TOGETHER, iterations=1000), question, iterations=1000)
    assert (answer.low, answer.found, answer.high) == (effect, effect, effect)
    assert sum(gain for *_, gain in answer.changes().rows) == effect
    assert "exactly" in str(answer)


def test_room_is_counted_and_the_timetable_is_not_touched():
    before = solve(TOGETHER, iterations=1000)
    answer = what_if.ask(before, what_if.room_for(before, "Dear", 20), iterations=2000)
    assert answer.low == 60 // 4 - 2 <= answer.high == int(answer.high)
    assert before.timetable.calls.items() <= answer.after.timetable.calls.items()
    assert second_opinion(answer.question.instance, answer.after.timetable) == []


def test_a_loose_bound_is_not_read_as_an_effect():
    best = solve(TOGETHER, iterations=1000)
    unlucky = replace(best, profit=best.profit - 7, upper_bound=best.profit + 2)
    answer = what_if.Answer(what_if.Question("Nothing", TOGETHER), unlucky, best)
    assert (answer.low, answer.found, answer.high) == (-2, 7, 7)
    assert "may be no effect" in str(answer)


@settings(max_examples=15)
@given(
    tiny_instances().filter(lambda instance: instance.trains), st.sampled_from([0, 200]), st.integers(0, 2)
)
def test_the_range_holds_the_effect_that_the_full_ilp_finds(instance, iterations, choice):
    first = instance.trains[0].id
    question = [
        what_if.headways(instance, -1),
        what_if.pin(instance, first),
        what_if.move(instance, first, 3),
    ][choice]
    answer = what_if.ask(solve(instance, iterations=iterations), question, iterations=iterations)
    truth = ilp.solve(question.instance).objective - question.bonus - ilp.solve(instance).objective
    assert answer.low - 1e-4 <= truth <= answer.high + 1e-4
    if question.pinned:
        assert answer.after.timetable.calls[first] == instance.trains[0].calls


@pytest.mark.parametrize("like", ["Dear", "Cheap"])
def test_a_plan_is_in_real_profits(like):
    spread = line(*TOGETHER.trains, shuttle("Late", 50))
    before = solve(spread, iterations=200)
    pinned = what_if.ask(before, what_if.pin(spread, like), iterations=200)
    filled = what_if.ask(before, what_if.room_for(before, like, 2), iterations=200)
    for answer, profit in [(pinned, {"Dear": 296, "Cheap": 280}[like]), (filled, 496)]:
        instance, timetable = answer.plan()
        assert timetable.profit == profit and second_opinion(instance, timetable) == []
        assert {train.profit for train in instance.trains} == {100}
