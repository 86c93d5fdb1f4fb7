"""The build, widgets and exercises of lesson 04d, and the figures in its prose."""

import math
from fractions import Fraction

import pytest
from building import notebook, slipped, survivors, verdict

from ttp_core import Stepper, simplex
from ttp_core.errors import InputError
from ttp_core.examples import programs
from ttp_core.exercises import lesson04d
from ttp_core.exercises.lesson04d import QUARRY, dual_simplex
from ttp_core.widgets.simplex import pivoting

PLAN, REBUILT = programs.train_plan(), programs.train_plan("platforms: x + y <= 5")
BEST = simplex.solve(PLAN)


def test_the_figures_in_the_prose():
    run = list(simplex.steps(REBUILT, method="dual", start=BEST))
    assert run[0].basis.dual_ratios(3) == {2: 2, 3: 6}
    assert run[-1].path == ((2, 6), (8, -3), (4, 1))
    assert [-step.basis.objective for step in run if step.kind == "pivot"] == [28, 24]
    assert run[0].pivot(3, 3).path[-1] == (-4, 9)
    assert [simplex.solve(PLAN.with_rhs("track", slots)).objective for slots in (12, 8)] == [33, 28]
    week = "max 5x + 4y + t; x + 2y <= 14; 3x + 2y + t = 18; promise: y >= {}; t free"
    five, six = (simplex.solve(week.format(trains)) for trains in (5, 6))
    assert (five.objective, five.values, six.objective) == (36, {"x": 4, "y": 5, "t": -4}, 34)
    assert simplex.solve(simplex.dual(five.lp)).values["promise"] == -2
    both = "max x + y; x - y >= 1; y - x >= 1"
    assert simplex.solve(both).status == simplex.solve(simplex.dual(both)).status == "infeasible"


def test_two_changes_at_once():
    def first(slots):
        lp = PLAN.with_rhs("track", slots).with_rhs("crews", 21)
        return next(simplex.steps(lp, method="dual", start=BEST))

    assert first(11).path[0][0] == 5
    assert not first(17).basis.violated


def test_a_warm_start_takes_a_few_pivots_in_place_of_dozens():
    large = programs.services(40, resources=20)
    root, child = simplex.solve(large), f"{large}\nx1 + x4 + x12 <= 20"
    cold, warm = simplex.solve(child), simplex.solve(child, method="dual", start=root)
    assert 0 < warm.pivots <= 3
    assert cold.pivots >= 24
    assert cold.objective == warm.objective < root.objective


def test_every_mutant_is_caught():
    assert survivors(dual_simplex) == set()


def test_other_choices_pass():
    cell = """
        def negative_row(values):
            return next((i for i in reversed(range(len(values))) if values[i] < 0), None)

        def cheapest_column(row, costs):
            ratios = {abs(c / a): j for j, (a, c) in enumerate(zip(row, costs)) if a < 0}
            return ratios[min(ratios)] if ratios else None

        def dual_simplex(lp, earlier):
            t = warm_tableau(lp, earlier).astype(float)
            while (r := negative_row(t[:-1, -1])) is not None:
                if min(t[r, :-1]) >= 0:
                    return None
                t = pivot(t, s=cheapest_column(t[r, :-1], t[-1, :-1]), r=r)
            return t
        """
    assert verdict(dual_simplex, cell).outcome == "right"


@pytest.mark.parametrize(
    ("right", "slip", "words"),
    [
        ("/ -row[j]", "/ row[j]", "would turn negative"),
        ("row[j] < 0", "row[j] > 0", "cannot lift"),
        ("if r is None", "if not r", "negative_row returned 0"),
        ("if s is None", "if not s", "cheapest_column returned 0"),
        ("tableau[:-1, -1]", "tableau[:, -1]", "without the bottom row's"),
        ("tableau[r, :-1]", "tableau[0, :-1]", "the row that leaves"),
        ("pivot(tableau, r, s)", "pivot(tableau, s, r)", "pivot takes the row first"),
        ("tableau = pivot", "pivot", "latest"),
    ],
)
def test_a_common_slip_is_named(right, slip, words):
    assert words in slipped(dual_simplex, right, slip).message


def test_a_wrong_run_ends_on_a_picture_of_its_mistake():
    cell = "def cheapest_column(row, costs):\n    return 3"
    frame = dual_simplex.watch(notebook(dual_simplex, cell)["dual_simplex"], REBUILT, BEST).frame(-1)
    assert "You chose s2, with the ratio 6, but s1 has 2" in frame.sentence
    assert frame.tables[0].rows[-1][0] == "ratio"


@pytest.mark.parametrize(
    ("problem", "words"),
    [
        (PLAN, "negative reduced cost"),
        ("min x; x + y = 1; x + y = 2", "dependent"),
        ("min x", "no constraints"),
    ],
)
def test_a_problem_that_the_readers_loop_cannot_take_is_refused(problem, words):
    with pytest.raises(InputError, match=words):
        dual_simplex.watch(dual_simplex.loop, problem, None)


def test_by_hand():
    board = pivoting.by_hand(REBUILT, method="dual", start=BEST)
    undo, _, hint, insist = board.children[0].children
    for cell, words in {"0,3": "needs no repair", "3,0": "cannot lift", "3,3": "only 2 by s1"}.items():
        board.pick(cell)
        assert (words in board.frame.sentence, board.frame.verdict) == (True, "wrong")
    insist.click()
    assert "s1 has −1 in the bottom row" in board.frame.sentence
    assert "No feasible point" not in board.frame.sentence
    undo.click()
    hint.click()
    assert "row of s4" in board.frame.sentence
    for cell in "3,2", "3,2", "1,3", "0,1":  # a double click, and then the longer way
        board.pick(cell)
        assert board.frame.verdict == "right"
    assert "Finished after 3 pivots" in board.frame.sentence
    assert "The profit is 24" in board.frame.sentence


def test_by_hand_through_the_other_endings():
    board = pivoting.by_hand(programs.train_plan("x + y >= 9"), method="dual", start=BEST)
    board.pick("3,2")
    assert "infeasible" in board.frame.sentence
    board = pivoting.by_hand("max x; x >= 1; x <= 3", method="dual")
    for cell, words in ("0,0", "real costs return"), ("1,1", "The profit is 3"):
        board.pick(cell)
        assert words in board.frame.sentence


def test_the_cost_slider():
    board = pivoting.cost(PLAN, "x", 0, 10)
    for cost, words in {
        1: "best plan is (0, 7)",
        6: "(2, 6) and (4, 3) tie",
        7: "best plan is (4, 3)",
    }.items():
        board.children[0].children[0].value = cost
        assert words in board.frame.sentence
    with pytest.raises(InputError, match="this LP has x, y"):
        pivoting.cost(PLAN, "z", 0, 10)


@pytest.mark.parametrize(
    ("problem", "ending"),
    [
        (programs.train_plan("x + y >= 3"), "The profit is 34."),
        (programs.train_plan("x + y >= 9"), "infeasible"),
        ("max x + y; x - y >= 2", "unbounded"),
        ("min x; x + y = 1; x + y = 2", "infeasible"),
        (lesson04d.DEPOT, "The cost is"),
        (f"{programs.services(20, resources=14)}\nx1 >= 3", "no feasible point is better"),
        (f"{programs.services(60, resources=30)}\nx1 >= 300", "infeasible"),
    ],
    ids=range(7),
)
def test_every_kind_of_dual_run_finds_a_view(problem, ending):
    stepper = Stepper(simplex.steps(problem, method="dual"))
    assert "dual simplex" in stepper.view.title
    frames = [stepper.view.draw(step) for step in {(s.kind, s.dual): s for s in stepper.steps}.values()]
    assert all(len(frame.sentence) <= 280 for frame in frames)
    assert ending in frames[-1].sentence


def test_the_quarrys_answers_are_what_the_solver_finds():
    after = simplex.solve(f"{QUARRY}\nx + 2y <= 12", method="dual", start=simplex.solve(QUARRY))
    assert (after.values | {"profit": after.objective}, after.pivots) == (lesson04d.dual_pivot.answer, 1)
    assert lesson04d.allowed_change([2, 6, 2], [Fraction(1, 2), Fraction(3, 4), Fraction(-1, 2)]) == (-4, 4)
    assert lesson04d.allowed_change([1], [0]) == (-math.inf, math.inf)


@pytest.mark.parametrize(
    ("name", "answer", "words"),
    [
        *((name, getattr(lesson04d, name).answer, "Right") for name in ("a_range", "two_ranges", "any_dual")),
        ("a_range", lambda values, rates: lesson04d.allowed_change(values, -rates), "signs are turned"),
        ("a_range", lambda *_: (None, 3), "math.inf"),
        ("two_ranges", {"loading": (-3, 3), "x": (1.25, 5)}, "range of δ"),
        ("two_ranges", {"loading": [6, 12], "x": (1, 4.75)}, "wrong sign"),
        ("dual_pivot", {"x": 0, "y": 6, "profit": 30}, "You let s2 enter"),
        ("signs", "max 10a + 6b + 2c; 2a + b + c <= 4; a + b - 2c <= 3; 3c - b = 1; b <= 0; c free", "Right"),
        ("signs", "max 10a + 6b + 2c; 2a + b + c <= 4; a + b - 2c <= 3; 3c - b = 1; c free", "must be ≤ 0"),
        ("any_dual", lambda c, A, b, *rest: (b, A, c, *rest), "the dual's A"),
    ],
)
def test_the_checks_say_what_they_see(name, answer, words):
    assert words in repr(getattr(lesson04d, name).check(answer))
