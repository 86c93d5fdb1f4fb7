"""The pictures, widgets and exercises of lessons 04 and 04b, and the figures in their prose."""

from fractions import Fraction
from itertools import pairwise

import networkx as nx
import numpy as np
import pulp
import pytest

from ttp_core import branch_and_bound, min_cost_flow, simplex
from ttp_core.errors import InputError
from ttp_core.examples import programs, railway
from ttp_core.exercises import Mistake, lesson04, lesson04b
from ttp_core.exercises.lesson04 import algorithm
from ttp_core.simplex import certificates
from ttp_core.simplex.result import conclude
from ttp_core.views.simplex import pivot_words, pivots, polyhedra, regions, shadow_prices
from ttp_core.widgets import Stepper
from ttp_core.widgets.simplex import pivoting

PLAN = programs.train_plan()


def press(playground, label):
    button = next(button for button in playground.children[0].children if button.description == label)
    assert not button.disabled
    button.click()
    return playground.frame.sentence


def click(playground, *cells):
    for cell in cells:
        playground.pick(cell)
    return playground.frame.sentence


def test_the_figures_in_the_prose():
    *_, last = simplex.steps(PLAN)
    assert last.path == ((0, 0), (4, 0), (4, 3), (2, 6))
    assert list(last.basis.multipliers) == [Fraction(-1, 2), Fraction(-3, 2), 0]
    profits = [simplex.solve(PLAN.with_rhs("track", slots)).objective for slots in range(25)]
    assert [b - a for a, b in pairwise(profits)] == [5] * 4 + [2] * 6 + [0.5] * 8 + [0] * 6
    assert simplex.solve(PLAN.with_rhs("track", 13)).values["y"] == 5.25
    proof = simplex.solve(
        "max 5x + 4y; track: x + 2y <= 14; crews: 3x + 2y <= 18; promise: x + y >= 9"
    ).farkas
    assert proof == {"track": -0.25, "crews": -0.25, "promise": 1}


@pytest.mark.parametrize(
    ("problem", "ending"),
    [
        (PLAN, "The profit is 34. This optimum is the only one."),
        (programs.train_plan("x + y >= 9"), "infeasible"),
        ("max x + y; x - y <= 2", "unbounded"),
        ("max x + y + z; x + y - z <= 4", "unbounded"),
        ("max x + y + z; -x - y = 0; z <= 3", "The profit is 3."),
        ("max x + y; x + y <= 2; x >= 1; y >= 1", "The profit is 2."),
        ("min x + y + 5; x + y = 2; 2x + 2y = 4; x free", "other optima"),
        ("min x + y + z; x + y + z <= -1", "infeasible"),
        ("min x + y; 0x <= 1", "The cost is 0."),
        ("max x + y; x free; y free", "unbounded"),
        ("max x; x <= 3", "The profit is 3."),
        (programs.beale(), "The cost is −5/4."),
    ],
    ids=lambda value: str(value)[:30],
)
def test_every_kind_of_run_can_be_shown(problem, ending):
    size = len(simplex.linear_program(problem).variables)
    run = list(simplex.steps(problem))
    assert all(len(pivot_words.sentence(step)) <= 280 for step in run)
    for step in {step.kind: step for step in run}.values():
        frame = pivots.tableaus(problem).draw(step)
        assert (frame.picture is not None) == (size in (2, 3))
    assert ending in frame.sentence
    assert frame.render("svg").count(b"<svg") == 1
    for pair in zip(run, simplex.steps(problem, method="revised"), strict=True):
        assert len(pivots.side_by_side().draw(pair).tables) == 3 + ("free" in str(problem))


def test_the_tableau_marks_the_pivot_and_shows_the_ratios():
    table = Stepper(simplex.steps(PLAN), pivots.tableaus(PLAN)).frame(5).tables[0]
    assert [row[-1].value for row in table.rows[:3]] == [5, 3, "–"]
    assert table.latex().count(r"\fbox") == 1
    assert r"s2 & 0 & \fbox{2}" in table.latex()


def test_a_run_in_floating_point_is_refused_in_words():
    with pytest.raises(InputError, match="fractions"):
        Stepper(simplex.steps(PLAN, method="floating"), pivots.tableaus(PLAN))


def test_corners_and_windows():
    found = polyhedra.corners(polyhedra.half_spaces(PLAN), 2)
    assert np.allclose(found, [(0, 0), (0, 7), (2, 6), (4, 0), (4, 3)])
    assert len(polyhedra.corners(polyhedra.half_spaces(programs.klee_minty()), 3)) == 8
    assert "without end" not in regions.draw(PLAN).svg()
    assert "without end" in regions.draw("max x + y; x - y <= 2").svg()
    assert "without end" in regions.draw("max x + y + z; x + y <= 2").svg()
    assert "nothing is" in regions.draw("max x + y; x + y <= -2").svg()


@pytest.mark.parametrize(
    ("cell", "reason", "playable"),
    [
        ("0,0", "basic already", False),
        ("0,4", "makes things worse", True),
        ("2,1", "the entry is 0", False),
        ("0,1", "s2 gets there first, at 3", True),
    ],
)
def test_a_wrong_pivot_gets_its_reason(cell, reason, playable):
    board = pivoting.by_hand(PLAN)
    assert reason in click(board, "2,0", cell)
    assert ("play it out" in board.frame.sentence) == playable
    assert "(4, 0)" in board.frame.picture.alt


def test_playing_out_and_undoing():
    board = pivoting.by_hand(PLAN)
    click(board, "1,0")
    assert "s3 = −2" in press(board, "Play it out")
    assert "(6, 0)" in board.frame.picture.alt
    assert "data-pick" not in board.frame.tables[0].html()
    press(board, "Undo")
    assert "column of x" in press(board, "Hint")
    assert "Finished after 2 pivots" in click(board, "0,1", "1,0")
    assert "The profit is 0" in press(board, "Start again")


def test_by_hand_through_every_ending():
    assert "Phase II" in click(pivoting.by_hand(programs.train_plan("x + y >= 3")), "3,1")
    assert "infeasible" in click(pivoting.by_hand("max x; x <= 1; x >= 2"), "0,0")
    assert "unbounded" in click(pivoting.by_hand("max y + x; x - y <= 2"), "0,0")
    assert "negative" in click(pivoting.by_hand("max x; -x <= 1; x <= 2"), "0,0")
    cycle = ["0,0", "1,1", "0,2", "1,3", "0,4", "1,5"]
    assert "before" in click(pivoting.by_hand(programs.beale()), *cycle)
    tied = pivoting.by_hand("max 6x + 4y; x + 2y <= 14; 3x + 2y <= 18; x <= 4")
    assert "36. There are other optima" in click(tied, "2,0", "1,1")
    assert "36. There are other optima" in click(tied, "0,4")
    assert "(2, 6)" in tied.frame.picture.alt


def test_the_slider_moves_the_price():
    board = pivoting.right_hand_side(PLAN, "track", -2, 24)
    (slider,) = board.children[0].children
    assert slider.value == 14
    for slots, words in {
        7: "price is 2",
        10: "2 to the left and 1/2",
        20: "price is 0",
        0: "Any less would be infeasible",
        -1: "infeasible",
    }.items():
        slider.value = slots
        assert words in board.frame.sentence
    with pytest.raises(InputError, match="track, crews, coaches"):
        pivoting.right_hand_side(PLAN, "trak", 0, 24)


def test_every_basis_of_a_flow_lp_is_a_spanning_tree():
    rail = railway()
    rail.edges["Bay", "Cove"]["cost"] = 7
    run = [step for step in simplex.steps(simplex.flow_program(rail)) if step.basis.phase == 2]
    assert run[-1].basis.objective == min_cost_flow.solve(rail).objective < run[0].basis.objective
    for step in run:
        outside = {row[0] for row in shadow_prices.spanning_trees(rail).draw(step).tables[0].rows}
        tree = [(i, j) for i, j in rail.edges if f"{i} → {j}" not in outside]
        assert len(tree) == 6
        assert nx.is_tree(nx.Graph(tree))
        pi = step.basis.form.weights(step.basis.multipliers)
        assert all(rail.edges[i, j]["cost"] == pi[i] - pi[j] for i, j in tree)


@pytest.mark.parametrize(
    "name", ["first_pivot", "ratio_test", "pivot_rule", "ending", "the_dual", "prices", "pricing"]
)
def test_the_model_answers_are_accepted(name):
    exercise = getattr(lesson04, name)
    assert exercise.check(exercise.answer).outcome == "right"


def test_the_quarrys_answers_are_what_the_solver_finds():
    result = simplex.solve(lesson04.QUARRY)
    assert (result.values, result.objective, result.pivots) == ({"x": 4, "y": 5}, 37, 2)
    assert result.duals == lesson04.prices.answer
    first = simplex.solve(lesson04.QUARRY, max_pivots=1)
    assert first.values | {"profit": first.objective} == lesson04.first_pivot.answer


@pytest.mark.parametrize(
    ("name", "answer", "words"),
    [
        ("first_pivot", {"x": 0, "y": 9, "profit": 45}, "smallest ratio"),
        ("first_pivot", {"x": 0, "y": 6, "profit": -30}, "−z"),
        ("ratio_test", lambda a, b: min(range(len(a)), key=lambda i: b[i] / a[i]), "negative entry"),
        (
            "ratio_test",
            lambda a, b: min((b[i] // a[i], i) for i in range(len(a)) if a[i] > 0)[1],
            "7 ÷ 2 = 7/2",
        ),
        ("ending", {"a": "Unbounded", "b": "pivot", "c": "pivot"}, "For tableau b"),
        ("pivot_rule", simplex.dantzig, "Dantzig's choice"),
        ("pivot_rule", lambda basis: 99, "not in basis.improving"),
        ("the_dual", "max 24u + 9v + 12w; u + v + 2w >= 3; 4u + v - w >= 5", "must minimise"),
        ("the_dual", "min 24u + 9v + 12w; u + v + 2w <= 3; 4u + v - w <= 5", "needs ≥"),
        ("the_dual", "min 9b + 24a + 12c; 5 <= 4a + b - c; a + b + 2c >= 3", "Right"),
        ("prices", {"wagons": 1, "loading": 1, "shunting": 1}, "has slack"),
        ("prices", {"wagons": 0, "loading": 3, "shunting": 0}, "break even"),
        ("prices", {"wagons": 0.67, "loading": 2.33, "shunting": 0}, "Right"),
        ("prices", {"Wagons": 2 / 3, "Loading": 7 / 3, "Shunting": 0}, "Right"),
        ("pricing", lambda *given: print(lesson04b.best_service(*given)), "use return"),
        ("pricing", lambda *given: (name := lesson04b.best_service(*given)) and name.upper(), "Right"),
        ("pricing", lambda services, _: max(services, key=lambda s: services[s][0]), "after paying"),
    ],
)
def test_the_checks_say_what_they_see(name, answer, words):
    assert words in repr(getattr(lesson04, name).check(answer))


def test_the_dual_may_be_written_in_multipliers():
    text = "max 24p + 9q + 12r; p + q + 2r <= -3; 4p + q - r <= -5; p, q, r <= 0"
    assert "37" in lesson04.the_dual.judge(text)
    with pytest.raises(Mistake, match="right-hand side −5"):
        lesson04.the_dual.judge(text.replace("-5", "5"))


def test_a_rule_that_only_happens_to_agree_with_dantzigs_is_not_called_that():
    said = lesson04.pivot_rule.check(simplex.bland)
    assert said.outcome == "wrong"
    assert "Dantzig" not in said.message


def test_blands_rule_leaves_beales_cycle_at_the_fifth_pivot():
    greedy, careful = (
        [step for step in simplex.steps(programs.beale(), rule=rule) if step.kind == "leave"]
        for rule in (simplex.dantzig, simplex.bland)
    )
    assert len(greedy) == 6
    assert [step.basis.basic for step in greedy[:5]] == [step.basis.basic for step in careful[:5]]
    basis = greedy[4].basis
    assert {basis.form.names[j]: basis.reduced_costs[j] for j in basis.improving} == {"x1": -0.5, "s1": -1}
    assert (greedy[4].entering, careful[4].entering) == (4, 0)
    assert careful[5].basis.objective < 0


def test_the_steps_that_are_worked_by_hand():
    first = next(step.basis for step in simplex.steps(PLAN) if step.kind == "pivot")
    assert first.cells.tolist() == [
        [0, 2, 1, 0, -1, 10],
        [0, 2, 0, 1, -3, 6],
        [1, 0, 0, 0, 1, 4],
        [0, -4, 0, 0, 5, 20],
    ]
    one, two, _ = (step.basis for step in simplex.steps(PLAN, method="revised") if step.kind == "pivot")
    assert (one.inverse.tolist(), one.multipliers.tolist()) == (
        [[1, 0, -1], [0, 1, -3], [0, 0, 1]],
        [0, 0, -5],
    )
    assert (two.inverse.tolist(), two.multipliers.tolist()) == (
        [[1, -1, 2], [0, 0.5, -1.5], [0, 0, 1]],
        [0, -2, 1],
    )


def test_a_price_at_a_kink_has_two_sides():
    kink = PLAN.with_rhs("track", 10)
    assert list(simplex.solve(kink).duals.values()) == [2, 0, 3]
    assert [simplex.solve(PLAN.with_rhs("track", slots)).objective for slots in (9, 10, 11)] == [30, 32, 32.5]
    for prices in (2, 0, 3), (0.5, 1.5, 0):
        assert certificates.proves_optimal(
            kink, {"x": 4, "y": 3}, dict(zip(["track", "crews", "coaches"], prices, strict=True))
        )
    fewer, more = (simplex.solve(kink.with_rhs("crews", crews)).objective for crews in (17, 19))
    assert lesson04b.at_a_kink.check({"one more": more - 32, "one fewer": 32 - fewer}).outcome == "right"
    assert "other way" in lesson04b.at_a_kink.check({"one more": 1.5, "one fewer": 0}).message


def test_an_equations_price_has_either_sign():
    assert [simplex.solve(programs.train_plan(f"e: x = {n}")).duals["e"] for n in (1, 3)] == [3, -1]


def test_pulp_turns_the_sign_of_a_maximisations_prices(as_pulp):
    model = as_pulp(PLAN)
    model.solve(pulp.HiGHS(msg=False))
    assert [row.pi for row in model.constraints()] == pytest.approx([-0.5, -1.5, 0])


def test_phase_two_needs_the_artificial_variables_out_first():
    lp = "max x; x <= 1; -x = 0"
    stuck = next(simplex.steps(lp)).basis
    assert stuck.ends_phase_one
    assert stuck.phase_two().pivot(stuck.leaving_row(0), 0).point[0] == 1
    assert simplex.solve(lp).objective == 0


def test_beales_cycle_needs_its_ties_to_go_to_the_top_row():
    def ends(ties):
        tableau = lesson04.first_tableau(programs.beale())
        for _ in range(12):
            if (s := algorithm.entering_column(tableau[-1, :-1])) is None:
                return True
            rows = [i for i in ties if tableau[i, s] > 0]
            tableau = algorithm.pivot(tableau, min(rows, key=lambda i: tableau[i, -1] / tableau[i, s]), s)
        return False

    assert (ends([0, 1, 2]), ends([2, 1, 0])) == (False, True)


def test_the_tableau_gives_the_authors_variables_back():
    last = Stepper(simplex.steps("max y + w; y + w <= 3; w <= -4 + y; 1 <= y <= 5; y >= 5; w free")).frame(-1)
    assert last.tables[1].rows == [["y = y′ + 1 =", 5], ["w = w⁺ − w⁻ =", -2]]


def test_an_endless_region_is_drawn_near_its_corners():
    window = polyhedra.Window.around(
        simplex.linear_program("min x + y; 3x + 2y >= 11; x + 4y >= 9"), margin=0.2
    )
    assert np.all(window.high <= 1.5 * np.array([9, 5.5]))


def test_the_first_picture_names_each_side():
    (ax,) = regions.labelled(PLAN, "expresses", "freight").axes
    assert [text.get_text() for text in ax.texts][1:] == [f"{row.name}: {row}" for row in PLAN.constraints]


@pytest.mark.parametrize(
    ("problem", "method", "title", "ending"),
    [
        (PLAN, None, "The simplex method", "The profit is 34."),
        (PLAN, "revised", "The revised simplex method", "The profit is 34."),
        (programs.train_plan("x + y >= 3", "y >= 1"), "floating", "5 rows", "The profit is 34."),
        (programs.train_plan("x + y >= 9"), "floating", "4 rows", "infeasible"),
        ("max x + y; x - y <= 2", "floating", "1 row", "unbounded"),
        (programs.services(20, resources=14), None, "14 rows and 34 columns", "no feasible point is better"),
    ],
    ids=range(6),
)
def test_any_run_finds_a_view(problem, method, title, ending):
    stepper = Stepper(simplex.steps(problem, method=method))
    assert title in stepper.view.title
    *_, last = (stepper.view.draw(step) for step in {step.kind: step for step in stepper.steps}.values())
    assert ending in last.sentence


def test_the_steps_of_a_large_lp_keep_no_inverse_but_can_make_it(certify):
    lp = programs.services(15, resources=120)
    steps = list(simplex.steps(lp))
    assert all(step.basis.kept_inverse is None for step in steps)
    basis = steps[-1].basis
    assert basis.column(basis.basic[3]) == pytest.approx(np.eye(120)[3])
    certify(lp, conclude("optimal", basis, steps[-1].pivots))


@pytest.mark.parametrize("solver", [simplex.solve, simplex.steps, branch_and_bound.solve])
def test_arrays_are_met_with_the_line_to_write(solver):
    with pytest.raises(InputError, match="from_arrays"):
        solver([1, 2], [[1, 1]], [4])
    with pytest.raises(InputError, match="from_arrays"):
        solver([1, 2], A_ub=[[1, 1]], b_ub=[4])


def test_of_two_close_stops_the_first_is_named():
    stops = [("far", (0, 7)), ("second", (0, 2.1)), ("first", (0, 2))]
    (ax,) = regions.draw(PLAN, [(0, 0)], stops=stops).axes
    assert [text.get_text() for text in ax.texts] == ["first = 0", "far = 0"]
