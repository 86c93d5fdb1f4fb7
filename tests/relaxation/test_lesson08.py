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
from ttp_core.exercises.lesson08.algorithm import solve_relaxation, sweep
from ttp_core.timetabling import Call, Instance, Limit, Station, Train, pricing, relax, steps
from ttp_core.timetabling.nodes import node_profits
from ttp_core.timetabling.relaxation import Separated
from ttp_core.views.timetables import six_steps
from ttp_core.views.timetables.row_words import row_words
from ttp_core.widgets.timetables import price_and_separate

LINE = corridors.small()
RUN = list(steps(LINE, shortcuts=False))
ROUNDS = dict(enumerate(RUN[1::2], start=1))  # the step that ends each round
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


def test_the_second_round_is_as_the_prose_says():
    ideal = [(train.id, (0,) * len(train.departures)) for train in LINE.trains]
    rows = [("leaving Bay", 425), ("reaching Cove", 460), ("reaching Elm", 473)]
    second = lesson08.solve_reduced(LINE, ideal, rows)
    assert ROUNDS[2].solution.history == approx((410, 250))
    assert second.value == approx(250)
    assert [path.train for path in second.weights] == ["Express", "Freight", "Local"]
    assert six_steps.balance(second.solution, LINE.train("Freight"), (0, 0, 0, 0)) == approx((50, 20, 30, 0))
    assert second.solution.w[1:] == approx([80, 20])


def test_the_tables_of_the_sweep_by_hand_are_those_of_round_six():
    prose = "\n".join(cell.source for cell in nbformat.read(lesson_path("08"), 4).cells)
    lines = re.findall(r"^\| from \w+ \|(.*)\|$", prose.replace("−", "-").replace("*", ""), re.MULTILINE)
    gains = lesson08.after_rounds(LINE, 6).gains["Local"]
    right = [[round(leg[offset], 6) for offset in range(-3, 4)] for leg in [*gains, *sweep(gains)]]
    assert [[int(entry) for entry in line.split("|")] for line in lines] == right


def test_the_worked_loop_first_needs_step_five_for_the_express_and_the_shuttle():
    lp = solve_relaxation(LINE)
    first = next(row for row in lp.solution.rows if row.kind == "overtaking")
    assert all(name in row_words(LINE, first) for name in ("Shuttle", "Express"))
    assert lp.value == approx(362)
    assert 24 <= len(lp.solution.paths) <= 60
    assert {path.offsets[0] for path in lp.weights if path.train == "Local"} == {-3, 0, 3}  # as 08b recalls


def test_the_afternoon_is_as_the_prose_says():
    day = corridors.novska_vinkovci()
    afternoon = day.only(*[train.id for train in day.trains if 14 * 60 <= train.departures[0] < 17 * 60])
    assert (len(afternoon.trains), sum(train.profit for train in afternoon.trains)) == (13, 1350)
    assert 45 < 1350 - relax(afternoon).objective < 46


def test_the_pricing_example_is_as_the_prose_says():
    sixth, local = ROUNDS[6].solution, LINE.train("Local")
    assert pricing.best_path(LINE, local, sixth.tolls_of("Local")) == (approx(56), (3, 3, 3, 3))
    assert six_steps.balance(sixth, local, (3, 3, 3, 3)) == approx((56, 0, 17, 39))
    gains, on_time = node_profits(LINE, local) - sixth.tolls_of("Local"), LINE.offset_range(local).index(0)
    assert (gains[1, on_time], pricing.sweep(gains)[1, on_time]) == approx((-76, 4))
    best = [pricing.best_path(LINE, train, sixth.tolls_of(train.id))[0] for train in LINE.trains]
    assert sixth.w.sum() + sum(best) > 410


def test_the_separation_examples_are_as_the_prose_says():
    known = {row_words(LINE, row) for row in ROUNDS[5].solution.rows}
    broken = {row_words(LINE, row): row.load for row in ROUNDS[5].rows}
    assert "the trains reaching Cove in 07:40–07:42" in known
    assert broken["the trains reaching Cove in 07:38–07:40"] == approx(1.5)
    assert any("Elm" in words for words in broken)
    separated = {number: step.rows for number, step in ROUNDS.items() if isinstance(step, Separated)}
    assert min(number for number, rows in separated.items() if rows[0].kind == "overtaking") == 10
    assert any(row_words(LINE, row).startswith("Shuttle leaving Bay") for row in separated[10])
    assert "Shuttle" not in {path.train for path in ROUNDS[11].solution.weights}
    assert [x for path, x in RUN[-1].solution.weights.items() if path.train == "Intercity"] == approx(
        [1 / 3] * 3
    )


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
    assert lesson08.overfull([0, 0, 0.5, 1, 0, 0], 3) == [1, 2]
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
    for words in ["weigh 2, and (3.4) allows 1", "from 410 to 250", "That beats its σ of 0 by 80"]:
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
    expect(window.locator(".sentence")).to_contain_text("07:38–07:40 weigh 1.5")
