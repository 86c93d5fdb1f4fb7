"""MPS and .lp files as solvers write them, and LPs given as arrays. HiGHS is the second opinion."""

import random
from fractions import Fraction

import highspy
import numpy as np
import pulp
import pytest

from ttp_core import files, pulp_models, simplex
from ttp_core.errors import InputError

WAGONS = """\
NAME wagons
ROWS
 N  hours
 N  profit
 L  track
 L  crews
COLUMNS
    coal      profit    7   track     2
    coal      crews     1   hours     1
    timber    profit    4   track     1
    timber    crews     3
RHS
    rhs       track    11   crews    18
ENDATA
"""
LP_FILE = """\
\\* wagons *\\
Maximize
profit: 7 coal + 4 timber
Subject To
crews: coal + 3 timber <= 18
track: 2 coal + timber <= 11
Bounds
 timber <= 5
End
"""
NAMES = ["x", "X", "e1", "bin", "end", "free", "lambda", "flow_('a',_2)", "y.1", "ž", "st", "max", "RHS"]


def random_model(seed):
    chance = random.Random(seed)
    model = pulp.LpProblem("plan", chance.choice([pulp.LpMaximize, pulp.LpMinimize]))
    bounds = [(0, None), (0, 7), (None, None), (None, -1), (-3, 4), (2, 2), (0, 1), (1, None)]
    names = chance.sample(NAMES, chance.randint(1, 9)) if seed % 2 else [f"x{j}" for j in range(12)]
    kinds = [pulp.LpContinuous, pulp.LpContinuous, pulp.LpInteger]
    xs = [model.add_variable(name, *chance.choice(bounds), chance.choice(kinds)) for name in names]
    point = {x: x.lowBound if x.lowBound is not None else x.upBound or 0 for x in xs}
    if seed % 10:
        model += pulp.lpSum(chance.choice([-3, -1, 0, 1, 2.5, 1e-5]) * x for x in xs)
    for x in xs:
        model += x <= 9
        model += x >= -9
    for _ in range(chance.randint(0, 3)):
        terms = {x: chance.choice([-2, -1, 0.25, 1, 12345]) for x in xs}
        model += pulp.LpConstraint(terms, chance.choice([-1, 0, 1]), rhs=sum(terms[x] * point[x] for x in xs))
    return model


def optimum(lp):
    """By HiGHS, so that whole numbers count too."""
    model = pulp.LpProblem("back", pulp.LpMaximize if lp.maximise else pulp.LpMinimize)
    xs = {
        x.name: model.add_variable(f"v{j}", x.lower, x.upper, "Integer" if x.integer else "Continuous")
        for j, x in enumerate(lp.variables)
    }
    model += pulp.lpSum(float(x.cost) * xs[x.name] for x in lp.variables) + float(lp.constant)
    for row in lp.constraints:
        left = pulp.lpSum(float(a) * xs[name] for name, a in row.terms.items())
        if row.lower is not None:
            model += left >= float(row.lower)
        if row.upper is not None:
            model += left <= float(row.upper)
    return pulp_models.solve(model).objective


@pytest.mark.parametrize("seed", range(20))
def test_whatever_pulp_or_highs_writes_comes_back_with_the_same_optimum(seed, tmp_path):
    model = random_model(seed)
    model.writeLP(tmp_path / "pulp.lp")
    model.writeMPS(tmp_path / "pulp.mps")
    model.writeMPS(tmp_path / "renamed.mps", rename=True)
    model.writeMPS(tmp_path / "sense.mps", with_objsense=True)
    best = pulp_models.solve(model).objective
    expected = dict.fromkeys(tmp_path.iterdir(), best)

    highs = model.solverModel  # which holds a maximisation negated
    highs.changeRowBounds(0, -9, 9)
    highs.changeObjectiveOffset(2.5)
    highs.changeObjectiveSense([highspy.ObjSense.kMinimize, highspy.ObjSense.kMaximize][seed % 3 == 0])
    highs.run()
    for path in tmp_path / "highs.lp", tmp_path / "highs.mps":
        highs.writeModel(str(path))
        expected[path] = highs.getInfo().objective_function_value
    for path, value in expected.items():
        assert optimum(simplex.linear_program(path, integers=True)) == pytest.approx(value, abs=1e-4), path


@pytest.mark.parametrize(
    "sense",
    [
        "*SENSE:Maximize",
        "OBJSENSE MAXIMIZE",
        "OBJSENSE\n    MAX",
        "OBJSENSE\nMAXIMISE",
        "objsense\n\tmaximize",
        "OBJSENS    MAX",
    ],
)
@pytest.mark.parametrize("objective", ["OBJNAME profit", "OBJNAME\n    profit"])
@pytest.mark.parametrize("before", ["NAME wagons", "ROWS", "ENDATA"])
def test_every_way_to_state_the_sense_and_the_objective(sense, objective, before, tmp_path):
    (tmp_path / "plan.mps").write_text(WAGONS.replace(before, f"{sense}\n{objective}\n{before}"))
    assert simplex.solve(files.read_mps(tmp_path / "plan.mps")).objective == 41


def test_the_choice_among_objective_rows_is_reported(tmp_path):
    (tmp_path / "plan.mps").write_text(WAGONS)
    notes = []
    assert files.read_mps(tmp_path / "plan.mps", report=notes.append).variables[0].cost == 1
    assert notes == ["The objective is the first N row, hours. OBJNAME can choose another."]


def test_names_with_spaces_in_the_fixed_format():
    text = """ROWS
 N  COST
 G  MY ROW
COLUMNS
    MY X      COST               2.0   MY ROW             1.0
RHS
              MY ROW             3.0
BOUNDS
 UP BND       MY X               4.0
ENDATA"""
    assert simplex.solve(text).values == {"MY X": 3}


@pytest.mark.parametrize(
    ("text", "old", "new", "words"),
    [
        (WAGONS, "ROWS", "OBJSENSE MAXX\nROWS", "line 2.*MAX or MIN"),
        (WAGONS, "ROWS", "OBJNAME track\nROWS", "no N row"),
        (WAGONS, "ROWS", "*SENSE:Minimize\nOBJSENSE MAX\nROWS", "disagree"),
        (WAGONS, "timber    crews", "timber    crew", "line 11: crew is not in ROWS"),
        (WAGONS, "RHS", "RSH", "line 12"),
        (WAGONS, "ENDATA", "    other  hours  3\nENDATA", "two sets"),
        (WAGONS, "ENDATA", "BOUNDS\n SC B coal 3\nENDATA", "semi-continuous"),
        (WAGONS, "ENDATA", "BOUNDS\n UP B coal -3\nENDATA", "at least 0 and at most −3"),
        (LP_FILE, "End", "", "cut short"),
        (LP_FILE, "4 timber", "[ timber ^ 2 ] / 2", "line 3"),
        (LP_FILE, "<= 18", "<= 18 h", "line 5: 'h' follows"),
        (LP_FILE, "End", "Semi-continuous\n coal\nEnd", "line 10"),
        (LP_FILE, "Bounds", "Bonds", "line 7"),
    ],
    ids=lambda value: value[:12],
)
def test_a_faulty_file_is_refused(text, old, new, words):
    with pytest.raises(InputError, match=words):
        simplex.linear_program(text.replace(old, new))


def test_only_the_bounds_section_of_an_lp_file_sets_bounds():
    assert simplex.solve(LP_FILE).objective == 41
    lp = simplex.linear_program(
        "min\n x + y + z\nst\n x >= -5\n -2 < y - z < 3\nbounds\n y >= -5\ngeneral\n x\nbinary\n z\nend",
        integers=True,
    )
    meant = "min x + y + z; c1: x >= -5; -2 <= y - z <= 3; y >= -5; x integer; z binary"
    assert lp == simplex.linear_program(meant, integers=True)


def test_a_path_is_read_or_refused_by_name(tmp_path):
    (tmp_path / "plan.lp").write_text(LP_FILE, encoding="utf-16")
    assert simplex.solve(tmp_path / "plan.lp").objective == 41
    (tmp_path / "plan.txt").write_text("max čaj; čaj <= 1", encoding="cp1250")
    assert simplex.solve(tmp_path / "plan.txt").values == {"čaj": 1}
    (tmp_path / "plan.txt").write_text("max чай; чай <= 1", encoding="cp1251")
    for name, words in ("plan.txt", "UTF-8"), ("absent.mps", "No such file"):
        with pytest.raises(InputError, match=f"{name}: .*{words}"):
            simplex.solve(tmp_path / name)


def test_arrays_are_read_as_linprog_reads_them():
    lp = simplex.from_arrays(
        np.array([0.1, -2]), np.array([[1, 2]]), [3], [[Fraction(1, 3), 0]], [1], [(None, 4), (-1, np.inf)]
    )
    meant = "min 0.1x1 - 2x2; x1 + 2x2 <= 3; x1/3 = 1; -inf <= x1 <= 4; x2 >= -1"
    assert lp == simplex.linear_program(meant)
    assert simplex.from_arrays([1, 1], integrality=[0, 1]).integers == ["x2"]


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ({"A_ub": [[1, 2]]}, "go together"),
        ({"A_ub": [[1], [2]], "b_ub": [1]}, r"\(1, 2\), not \(2, 1\)"),
        ({"A_eq": [[1, 2], [1]], "b_eq": [1, 2]}, "shape"),
        ({"A_ub": [[1, np.nan]], "b_ub": [1]}, "x2 in constraint c1"),
        ({"A_ub": [[1, 2]], "b_ub": [None]}, "None"),
        ({"bounds": [(0, 1)] * 3}, "a pair for each"),
        ({"integrality": 2}, "0 or 1"),
    ],
)
def test_arrays_that_do_not_fit_are_refused(arguments, words):
    with pytest.raises(InputError, match=words):
        simplex.from_arrays([1, 1], **arguments)
