"""Lesson 08: the figures in its prose, its exercises, its frames and its widgets."""

import re
from dataclasses import replace
from itertools import accumulate

import nbformat
import pytest
from hypothesis import given, settings
from playwright.sync_api import expect
from pytest import approx
from tiny_instances import tiny_instances

from tools.lab import lesson_path
from ttp_core.errors import InputError
from ttp_core.examples import corridors
from ttp_core.exercises import Exercise, legacy, lesson08
from ttp_core.exercises.lesson08.algorithm import (
    broken_windows,
    node_costs,
    paying_paths,
    solve_relaxation,
    sweep,
)
from ttp_core.timetabling import Call, Instance, Limit, Station, Train, relax, steps
from ttp_core.views.timetables import six_steps
from ttp_core.views.timetables.row_words import row_words
from ttp_core.widgets.timetables import price_and_separate

LINE = corridors.small()
RUN = list(steps(LINE, shortcuts=False))
ROUNDS = dict(enumerate(RUN[1::2], start=1))  # the step that ends each round
LESSON = lesson08.course_run(LINE)
PROSE = "\n".join(cell.source for cell in nbformat.read(lesson_path("08"), 4).cells)
CROSSING = Instance(
    "two trains that ask to meet at a halt",
    60,
    [Station(name, 3, 2, track_to_next="single", tracks=1 if name == "B" else None) for name in "ABC"],
    [
        Train("Down", [Call("A", None, 0), Call("B", 4, 5), Call("C", 9)], 80, 8, 6),
        Train("Up", [Call("C", None, 1), Call("B", 5, 5), Call("A", 8)], 90, 9, 5),
    ],
)
EXERCISES = {name: item for name, item in vars(lesson08).items() if isinstance(item, Exercise)}
EXERCISES |= {"pricing": legacy.train_pricing, "overfull_windows": legacy.overfull_windows}


def test_the_first_two_rounds_are_as_the_prose_says():
    first, second = LESSON[1], LESSON[2]
    violated = broken_windows(first.loads, first.headway, LINE.period)
    assert len(violated) == 6 and all(repr(each).replace("'", '"') in PROSE for each in violated)
    assert (first.value, second.value) == approx((410, 250))
    assert [path.train for path in second.weights] == ["Express", "Freight", "Local"]


def test_round_six_is_as_the_prose_says():
    sixth, intercity = LESSON[6], LINE.train("Intercity")
    assert six_steps.balance(sixth.solution, intercity, (0, 0, 0, 0)) == approx((100, 55 + 15 + 5, 25, 0))
    assert six_steps.balance(sixth.solution, intercity, (3, 3, 3, 3)) == approx((70, 0, 25, 45))
    costs = node_costs(sixth.tolls, "Intercity", LINE.period)
    assert [costs.get(("reaching Cove", t), 0) for t in range(458, 464)] == approx([0, 15, 70, 70, 55, 0])
    lines = re.findall(r"^\| from \w+ \|(.*)\|$", PROSE.replace("−", "-").replace("*", ""), re.MULTILINE)
    gains = lesson08.gain_table(LINE, "Intercity", costs)
    right = [[round(leg[offset], 6) for offset in range(-3, 4)] for leg in [*gains, *sweep(gains)]]
    assert [[int(entry) for entry in line.split("|")] for line in lines] == right
    assert paying_paths(sixth.gains, sixth.sigma)[1:] == [("Intercity", (3, 3, 3, 3))]
    assert (
        sixth.solution.w.sum() + sum(max(sweep(table)[-1].values()) for table in sixth.gains.values()) > 410
    )


def test_round_seven_has_the_same_solution_with_other_duals():
    sixth, seventh = LESSON[6], LESSON[7]
    assert seventh.weights == approx(sixth.weights) and seventh.solution.rows == sixth.solution.rows
    at_cove = [
        {toll[2]: toll[0] for toll in lp.tolls if toll[1] == "reaching Cove"} for lp in (sixth, seventh)
    ]
    assert at_cove == [approx({459: 15, 460: 55}), approx({459: 15, 460: 1})]
    assert paying_paths(seventh.gains, seventh.sigma) == []
    assert [seventh.loads["reaching Cove"][minute] for minute in (458, 460)] == approx([1, 1])


def test_the_stepper_and_the_chart_show_that_same_run():
    stepper = lesson08.relaxation.watch(solve_relaxation, LINE)
    assert "Round 6: the new constraints lower the value from 385.5 to 385." in stepper.frame(10).sentence
    steps = list(lesson08.steps_of(LESSON))
    assert steps[-1].solution.history == tuple(lp.value for lp in LESSON.values())
    assert (steps[1].bound, steps[-1].bound) == approx((410, 362))
    assert all(step.bound > 362 - 1e-6 for step in steps)


def test_step_five_is_first_reached_in_round_twelve():
    overtaking = {
        n: [row for row in lp.solution.rows if row.kind == "overtaking"] for n, lp in LESSON.items()
    }
    assert not overtaking[12]
    assert all(name in row_words(LINE, overtaking[13][0]) for name in ("Shuttle", "Express"))
    last = LESSON[len(LESSON)]
    assert (last.value, len(last.solution.paths)) == (approx(362), 30)
    assert {path.offsets[0] for path in last.weights if path.train == "Local"} == {-3, 0, 3}  # as 08b recalls
    assert [x for path, x in last.weights.items() if path.train == "Intercity"] == approx([1 / 3] * 3)


def test_the_lesson_uses_the_fields_words():
    said = [PROSE, *(six_steps.rounds(LINE).draw(step).sentence for step in RUN[:4] + RUN[-1:])]
    assert not re.findall(r"\bbroken\b|\bweighs?\b|\brows? \(3|\bpaths? (?:that )?pays?[.,?]", " ".join(said))


def test_the_afternoon_is_as_the_prose_says():
    day = corridors.novska_vinkovci()
    afternoon = day.only(*[train.id for train in day.trains if 14 * 60 <= train.departures[0] < 17 * 60])
    assert (len(afternoon.trains), sum(train.profit for train in afternoon.trains)) == (13, 1350)
    assert 45 < 1350 - relax(afternoon).objective < 46


def test_on_the_whole_day_the_shortcuts_save_rounds():
    plain, quick = (relax(corridors.novska_vinkovci(), shortcuts=shortcuts) for shortcuts in (False, True))
    assert quick.objective == approx(plain.objective)
    assert quick.rounds < 0.8 * plain.rounds
    split = {path.train for path, x in quick.weights.items() if x < 0.99}
    pictured = [t for t in corridors.novska_vinkovci().trains if 14.5 * 60 <= t.departures[0] < 16.5 * 60]
    assert len(split & {train.id for train in pictured}) >= 3  # the closing picture does show fractions


def test_a_file_name_is_not_an_instance():
    with pytest.raises(InputError, match="read_instance"):
        relax("line.json")


@pytest.mark.parametrize("name", EXERCISES)
def test_an_exercise_accepts_its_solution_and_not_a_blank(name):
    exercise = EXERCISES[name]
    assert exercise.check(exercise.answer).outcome == "right"
    assert exercise.check((lambda *_: ...) if callable(exercise.answer) else ...).outcome == "unanswered"


def test_the_examples_in_the_exercises_are_right():
    assert legacy.best_gain([[5, 1, 0], [0, 2, 4], [9, 0, 3]]) == 14
    assert legacy.overfull([0, 0, 0.5, 1, 0, 0], 3) == [1, 2]
    assert LINE.train("Local").arrivals[1::2] == (7 * 60 + 40, 7 * 60 + 58)
    shuttle, express = LINE.train("Shuttle"), LINE.train("Express")
    assert (LINE.min_gap(1, shuttle, express), LINE.min_gap(1, express, shuttle)) == (8, 2)


def windows(extra=0, limit=1 + 1e-9, laps=2):
    return lambda load, a: [u for u in range(len(load)) if sum((load * laps)[u : u + a + extra]) > limit]


@pytest.mark.parametrize(
    ("name", "answer", "words"),
    [
        ("reduced_profit", 11, "take off σ"),
        ("reduced_profit", 31, "also pays the toll"),
        ("reduced_profit", 18, "cost γ"),
        ("reduced_profit", 15, "1 minute early"),
        ("pricing", lambda gains: sum(map(max, gains)), "may not fall"),
        ("pricing", lambda gains: max(map(sum, zip(*gains, strict=True))), "may wait"),
        ("pricing", lambda gains: legacy.best_gain(gains[::-1]), "only rise"),
        ("pricing", lambda gains: max(accumulate(gains[0])), "the best is"),
        ("overfull_windows", windows(laps=1), "wrap round"),
        ("overfull_windows", windows(limit=0.999), "exactly 1"),
        ("overfull_windows", windows(extra=1), "the answer is"),
        ("overfull_windows", windows(limit=1), "rounding"),
        ("next_leg", [8, 9, 8], "same offset only"),
        ("next_leg", (2, 7, 7), "Now add"),
        ("overtaking_load", 1.75, "one minute before"),
        ("overtaking_load", 0.75, "only the pair"),
        ("bound", 150, "need not run"),
        ("bound", 140, "no bound"),
        ("bound", 115, "paid back"),
    ],
)
def test_an_exercise_names_the_usual_mistakes(name, answer, words):
    verdict = EXERCISES[name].check(answer)
    assert verdict.outcome == "wrong"
    assert words in verdict.message


@settings(max_examples=6)
@given(tiny_instances(two_way=True))
def test_every_kind_of_step_can_be_drawn(instance):
    for step in {type(step): step for step in steps(instance)}.values():
        assert six_steps.rounds(instance).draw(step).picture.alt


def test_every_kind_of_row_is_drawn_with_the_paths_that_fill_it():
    line, tunnel = CROSSING, Limit("the tunnel", 0.75, lambda p: range(p.leaves, p.leaves + 1))
    found, run = {}, list(steps(line, shortcuts=False, limits=[tunnel]))
    for step in run:
        found |= {row.kind: replace(step, rows=[row]) for row in getattr(step, "rows", ())}
    assert {"head-on", "tracks", "own"} <= set(found)
    for kind, step in found.items():
        *paths, total = six_steps.rounds(line).draw(step).tables[0].rows
        assert kind == "own" or sum(x for *_, x in paths) == approx(total[-1].value, abs=0.03)
    tolled = next(s.solution for s in run if "your limit" in repr(six_steps.duals(s.solution)))
    assert six_steps.tolls(tolled).axes[0].texts


def test_a_click_keeps_the_offsets_in_order():
    board = price_and_separate.find_path(ROUNDS[6].solution, "Local")
    board.pick("3 2")
    assert board.frame.sentence.startswith("Local, on time, waits 2: profit 56, less tolls 76")
    board.pick("1 -3")
    assert board.frame.sentence.startswith("Local, 3 early: profit 56, less tolls 15")


def test_in_the_browser_a_run_is_stepped_through_and_a_path_is_steered(lab):
    page = lab.open_cells(
        "from ttp_core import timetabling\n"
        "from ttp_core.examples import corridors\n"
        "from ttp_core.views import six_steps\n"
        "from ttp_core.widgets import Stepper\n"
        "from ttp_core.widgets.timetables import price_and_separate\n"
        "line = corridors.small()\n"
        "run = list(timetabling.steps(line, shortcuts=False))",
        "Stepper(run, six_steps.rounds(line))",
        "price_and_separate.find_path(run[10].solution, 'Local')",
        "price_and_separate.find_window(run[8].solution, 'reaching Cove')",
    )
    stepper, (path, window) = page.locator(".stepper"), (page.locator(".board").nth(n) for n in (0, 1))
    for words in ["add up to 2, more than 1", "from 410 to 250", "That beats its σ of 0 by 80"]:
        stepper.locator("button.next").click()
        expect(stepper.locator(".sentence")).to_contain_text(words)
    stepper.locator(".slider").press("End")
    expect(stepper.locator(".sentence")).to_contain_text("362 is the optimum")

    path.get_by_role("button", name="leave Ash at offset -3").click()
    expect(path.locator(".sentence")).to_contain_text("leaves 24")
    page.get_by_role("button", name="Show the best").click()
    expect(path.locator(".sentence")).to_contain_text("leaves 39")

    for _ in range(8):
        page.locator(".noUi-handle").press("ArrowRight")
    expect(window.locator(".sentence")).to_contain_text("07:38–07:40 add up to 1.5")
