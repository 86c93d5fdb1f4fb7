"""`practice` and a homework's form check, as a notebook runs them; and the judge of a model."""

import re

import pulp
import pytest
from IPython.core.interactiveshell import InteractiveShell
from IPython.utils.capture import capture_output

from ttp_core import InputError, Table, practice, simplex
from ttp_core.exercises.practice import models, topics
from ttp_core.exercises.practice.judges import Key
from ttp_core.exercises.practice.problem import Report


@pytest.fixture
def shell(tmp_path):
    shell = InteractiveShell.instance(ipython_dir=str(tmp_path))
    yield shell
    InteractiveShell.clear_instance()


def run(shell, cell):
    with capture_output() as captured:
        result = shell.run_cell(cell, store_history=True)
    result.raise_error()
    tables = [result.result._repr_html_()] if isinstance(result.result, Table | Report) else []
    return [output.data["text/html"] for output in captured.outputs] + tables


def test_a_new_problem_shows_once_and_offers_a_cell_that_runs(shell):
    for cell in "practice('duality')", "problem = practice('duality')":
        [page] = run(shell, f"from ttp_core import practice\n{cell}")
        assert "Write the dual" in page
    assert run(shell, "problem") == [page]
    [verdict] = run(shell, shell.rl_next_input)
    assert verdict.count("Not answered yet") >= 3 and run(shell, "problem") == [page]


@pytest.mark.parametrize("topic", topics.TOPICS)
def test_the_blanks_are_unanswered_and_the_right_answers_pass(topic):
    problem = practice(topic, seed=5)
    assert eval(problem.blanks().partition("\n")[2]).outcome == "unanswered"
    answers = [part.answer for part in next(topics.questions(topic, 5)).parts]
    assert problem.check(*answers).outcome == "right"
    assert problem.check(*answers[:-1]).outcome == "unanswered"
    assert problem.check("?", *answers[1:]).outcome == "wrong"


def test_the_solution_steps_through_every_part():
    problem = practice("duality:inequalities", seed=1)
    stepper = problem.solution()
    assert [frame.line for frame in stepper.steps] == [0, 1, 2, 3]
    assert re.search(r"u = [\d/]+, v = ", repr(problem.solution("c").frame(-1).tables))
    for slip in lambda: problem.check(e=1), lambda: problem.solution("e"), lambda: practice("dual"):
        with pytest.raises(InputError):
            slip()


def test_the_form_check_reads_the_source_as_the_marking_will(shell):
    run(
        shell,
        "from ttp_core.exercises.practice import Sheet\nsheet = Sheet('', {'p1a': 'number', 'p1b': 'route'})",
    )
    for answer, words in {
        "...": "Not answered",
        "7/3": "It is read as: 7/3",
        "2,33": "Expected one number",
        "sum([1, 2])": "read, not run",
    }.items():
        assert words in run(shell, f"p1a = {answer}\nsheet.check('p1a')")[0]
    assert "A → B" in run(shell, "p1b = 'a b'\nsheet.check()")[0]


@pytest.mark.parametrize(
    ("right", "fair", "unfair"),
    [
        ("8/3", [2.67, 2.66, 2.6667, "8/3"], [2.7, 2.65, 3]),
        (3, [2.999999, 3.00001, "3.0"], [2.999, 3.004]),
        ("9/4", [2.25], [2.26]),
    ],
)
def test_a_fair_decimal(right, fair, unfair):
    key = Key("number", right, "", [], {})
    assert [key.judge(x).outcome for x in fair + unfair] == ["right"] * len(fair) + ["wrong"] * len(unfair)


def test_a_plan_may_have_a_solvers_noise():
    problem = practice("modelling:fixed-charge", seed=11)
    assert (
        problem.check(b=[34.999999, 0, 70.000001, 0.999999, 0, 1, 444.999999]).parts["b"].outcome == "right"
    )


YARD = "min 3x + 50y; need: x >= 10; open: x <= 40y; y binary"


@pytest.mark.parametrize(
    ("text", "outcome", "words"),
    [
        ("max -6X - 100Y + 1; 10 <= x <= 40; x <= 1000000 y; x + y >= 3; y binary", "right", ""),
        (
            "min 3x + 50y; x >= 10; x <= 100y; y binary",
            "wrong",
            "allows x = 100, y = 1. That breaks this rule: open",
        ),
        ("min 3x + 50y; x >= 10; x <= 30y; y binary", "wrong", "rules out x = 40, y = 1"),
        ("min 3x + 50y; x >= 10; x <= 5; y binary", "wrong", "rules out"),
        ("min 3x + 50y; x >= 10; x <= 40y; y <= 1", "wrong", "y must be whole"),
        ("min 3x + 50y; x >= 10; x <= 40y; y integer", "wrong", "breaks this rule: 0 ≤ y ≤ 1"),
        (f"{YARD}; x integer", "wrong", "x need not be whole"),
        (YARD.replace("min", "max"), "wrong", "wrong way round"),
        (YARD.replace("50", "5"), "wrong", "look again at y"),
        (YARD.replace("x", "z"), "unreadable", "must be x and y"),
        (YARD.replace("40y", "40 x y"), "unreadable", "cannot be read"),
        (YARD.replace("40", "4e300"), "unreadable", "12 digits"),
        (YARD + "; x + y >= 1" * 40, "unreadable", "30 constraints"),
        (YARD.replace("40", "1e300*" * 99 + "1"), "unreadable", "12 digits"),
        (f"{YARD}; 1 >= x >= {'1e300*' * 99}1", "unreadable", "cannot be read"),
        (f"{YARD}; x1, ..., x999999999 integer", "unreadable", ""),
        ("min 0x + 0y; 0x <= 1; y binary", "wrong", "allows"),
        (YARD.replace("3x + 50y", "0"), "wrong", "look again at x and y"),
        (YARD + " " * 2000, "unreadable", "2000 characters"),
        ("model.lp", "unreadable", "cannot be read"),
    ],
    ids=lambda value: value[:45],
)
def test_a_model_is_judged_by_the_plans_that_it_allows(text, outcome, words):
    judged = model_key().judge(text)
    assert judged.outcome == outcome and words in judged.message


def test_a_model_in_pulp_and_one_that_is_too_hard(monkeypatch):
    model = pulp.LpProblem()
    x, y = model.add_variable("x", 10), model.add_variable("y", cat="Binary")
    model += 3 * x + 50 * y
    model += x <= 40 * y
    assert model_key().judge(model).outcome == "right"
    monkeypatch.setattr(models, "_MOST_NODES", 1)
    assert "too hard" in model_key().judge("min 3x + 50y; 10 <= x <= 40; x <= 99y; y binary").message


def model_key():
    lp = simplex.linear_program(YARD, integers=True)
    return Key("model in x, y", YARD, "", [], models.equivalent(lp, models.rules_of(lp)))
