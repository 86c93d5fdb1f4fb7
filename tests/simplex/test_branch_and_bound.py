"""Branch and bound is held to enumeration, to HiGHS's own integer solver, and to published optima."""

import math
import random
from fractions import Fraction
from itertools import product

import numpy as np
import pulp
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import linprog
from shared_data import shared

from ttp_core import branch_and_bound, files, simplex
from ttp_core.branch_and_bound import tree
from ttp_core.branch_and_bound.relaxations import ByHighs
from ttp_core.errors import InputError
from ttp_core.simplex import Constraint, LinearProgram, Variable

BRANCH_LINE = "max 5x + 4y; 3x + 7y <= 28; 4x + y <= 24; x, y integer"


def invented(seed, size):
    """Any mixture of bounds, senses and kinds of variable."""
    chance = random.Random(seed)
    bounds = [(0, None), (0, None), (0, 1), (-3, 4), (0.5, 5.5), (None, 3), (None, None)]
    variables = [
        Variable(f"x{j}", chance.randint(-9, 9), *chance.choice(bounds), integer=chance.random() < 0.8)
        for j in range(size)
    ]
    rows = []
    for i in range(chance.randint(1, size + 2)):
        terms, side = {x.name: chance.randint(-4, 7) for x in variables}, chance.randint(-5, 25)
        limits = chance.choice([(None, side)] * 3 + [(-side, None), (side, side), (side - 3, side)])
        rows.append(Constraint(f"r{i}", terms, *limits))
    return LinearProgram(variables, rows, chance.random() < 0.5, chance.randint(0, 3))


def by_highs(lp):
    """HiGHS's integer solver, asked one plain thing at a time. None if it cannot tell."""
    sides = [
        (sign, limit, row) for row in lp.constraints for sign, limit in ((1, row.upper), (-1, row.lower))
    ]
    sides = [side for side in sides if side[1] is not None]
    sense = -1 if lp.maximise else 1
    costs = np.array([sense * float(x.cost) for x in lp.variables])
    problem = {
        "A_ub": [[sign * float(row.terms.get(x.name, 0)) for x in lp.variables] for sign, _, row in sides],
        "b_ub": [sign * float(limit) for sign, limit, _ in sides],
        "bounds": [(x.lower, x.upper) for x in lp.variables],
        "options": {"presolve": False, "time_limit": 2, "mip_rel_gap": 0},
    }
    whole = [x.integer for x in lp.variables]
    problem["bounds"] = [
        (low and math.ceil(low), high and math.floor(high)) if integer else (low, high)
        for (low, high), integer in zip(problem["bounds"], whole, strict=True)
    ]
    if (any_point := linprog(0 * costs, integrality=whole, **problem).status) != 0:
        return ("infeasible", None) if any_point == 2 else None
    if linprog(costs, **problem).status == 3:
        return "unbounded", None
    best = linprog(costs, integrality=whole, **problem)
    return ("optimal", pytest.approx(sense * best.fun + lp.constant, abs=1e-4)) if best.status == 0 else None


def is_solution(lp, values):
    levels = [(x, values[x.name]) for x in lp.variables] + [(row, row.at(values)) for row in lp.constraints]
    return all(type(values[name]) is int for name in lp.integers) and all(
        (item.lower is None or level >= item.lower - 1e-6)
        and (item.upper is None or level <= item.upper + 1e-6)
        for item, level in levels
    )


@pytest.mark.parametrize("size", [3, 5, 7])
def test_it_agrees_with_highs(size):
    verdicts = set()
    for seed in range(25):
        lp = invented(seed, size)
        result = branch_and_bound.solve(lp)
        assert (result.status, result.objective) == by_highs(lp), seed
        assert result.status == "infeasible" or is_solution(lp, result.values)
        verdicts.add(result.status)
    assert verdicts == {"optimal", "infeasible", "unbounded"}


@settings(max_examples=40, derandomize=True, deadline=None)
@given(
    st.lists(st.tuples(st.integers(1, 30), st.integers(1, 20)), min_size=1, max_size=8),
    st.integers(0, 50),
    st.sampled_from([tree.best_first, tree.depth_first, tree.diving]),
)
def test_the_optimum_lies_between_incumbent_and_bound_at_every_step(items, room, choose):
    profits, weights = zip(*items, strict=True)
    lp = simplex.from_arrays(
        profits, A_ub=[weights], b_ub=[room], bounds=(0, 1), maximise=True, integrality=1
    )
    best = max(np.dot(x, profits) for x in product([0, 1], repeat=len(items)) if np.dot(x, weights) <= room)
    bound = math.inf
    for step in branch_and_bound.steps(lp, choose=choose):
        assert best - 1e-9 <= step.bound <= bound + 1e-9
        assert step.incumbent is None or step.incumbent.objective <= best
        bound = step.bound
    assert (step.kind, step.incumbent.objective, step.gap) == ("finished", best, 0)


def test_a_published_optimum_and_what_a_stopped_search_keeps():
    path = shared("data/mip/p0033.mps")
    lp = files.read_mps(path, integers=True)
    assert branch_and_bound.solve(path).objective == 3089
    stopped = branch_and_bound.solve(lp, node_limit=150)
    assert (stopped.status, stopped.reason, stopped.nodes) == ("stopped", "the limit of 150 nodes", 150)
    assert stopped.bound < 3089 <= stopped.objective == lp.objective(stopped.values)
    assert is_solution(lp, stopped.values)


@pytest.mark.parametrize(
    ("problem", "status", "objective"),
    [
        ("max x - y; 2x - 2y <= 1; x, y integer", "optimal", 0),
        ("max x + y; 2x - 2y = 1; x, y integer", "infeasible", None),
        ("min x; 3x - 3y >= 1; 3x - 3y <= 2; x, y integer", "infeasible", None),
        ("max x + y; 3x - 2y = 1; x, y integer", "unbounded", None),
        (
            "max 3a + 2b - 2c; -6a - 5b + 4c >= 31; a, b, c integer",
            "optimal",
            -16,
        ),  # the best bound never falls
        ("min 2c - 3a - 2b; 6a + 5b - 4c <= -31; a, b, c integer", "optimal", 16),
        ("max y; 0.2 <= x <= 0.8; x integer", "infeasible", None),
        ("max x; 3x <= 1", "optimal", Fraction(1, 3)),
    ],
)
def test_awkward_regions(problem, status, objective):
    result = branch_and_bound.solve(problem, node_limit=200)
    assert (result.status, result.objective) == (status, objective)


@pytest.mark.parametrize("big", [10**7, 10**12, 10**16])
def test_a_big_m_does_not_let_a_millionth_pass_for_zero(big):
    rows = [f"x{j} <= {big} y{j}" for j in range(4)]
    goal = " + ".join(f"x{j} + {10 + j} y{j}" for j in range(4))
    text = "\n".join([f"min {goal}", *rows, "x0 + x1 + x2 + x3 >= 1", "y0, y1, y2, y3 binary"])
    assert branch_and_bound.solve(text).objective == pytest.approx(11)


def test_a_pulp_model():
    model = pulp.LpProblem("line", pulp.LpMaximize)
    x, y = (model.add_variable(name, 0, cat="Integer") for name in "xy")
    model += 5 * x + 4 * y
    model += 3 * x + 7 * y <= 28
    model += 4 * x + y <= 24
    result = branch_and_bound.solve(model)
    assert (result.objective, result.bound, result.gap, result.values) == (30, 30, 0, {"x": 6, "y": 0})
    assert "optimal" in result._repr_html_()


def test_an_interrupt_keeps_the_incumbent_and_the_bound():
    def impatient(search):
        if search.step.incumbent:
            raise KeyboardInterrupt
        return tree.best_first(search)

    result = branch_and_bound.solve(BRANCH_LINE, choose=impatient)
    assert (result.status, result.reason) == ("stopped", "an interrupt")
    assert (result.objective, result.bound) == (30, Fraction(227, 7))


def test_the_time_limit_holds_between_nodes_and_within_one(monkeypatch):
    result = branch_and_bound.solve(BRANCH_LINE, time_limit=0)
    assert (result.status, result.objective, result.bound) == ("stopped", None, math.inf)
    monkeypatch.setattr("ttp_core.branch_and_bound.relaxations._PIVOTS_AT_A_TIME", 1)
    with pytest.raises(TimeoutError):
        ByHighs(simplex.linear_program(BRANCH_LINE, integers=True), deadline=0)(tree.Node(1, {}, math.inf))


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"node_limit": -1}, "node_limit"),
        ({"time_limit": "5"}, "time_limit"),
        ({"choose": "depth"}, "depth_first"),
        ({"rule": lambda values: "z"}, "the rule chose 'z'"),
        ({"choose": lambda search: search.step.node}, "not a waiting node"),
    ],
)
def test_bad_options_are_named(options, words):
    with pytest.raises(InputError, match=words):
        branch_and_bound.solve(BRANCH_LINE, **options)


def test_the_tree_needs_no_lp():
    """The least of a function on 0 … 99, given that it changes by at most 5 a step."""

    def height(n):
        return abs(n - 71) + 2 * (n % 3)

    def relax(node):
        span = node.problem
        return tree.Relaxed(height(span[0]) - 5 * (len(span) - 1), span[0], whole=len(span) == 1)

    def thirds(node, _relaxed):
        return {f"from {part[0]}": part for part in np.array_split(node.problem, 3) if len(part)}

    last, reason = tree.run(tree.Search(np.arange(100), maximise=False).steps(relax, thirds))
    assert (last.incumbent.objective, reason) == (min(map(height, range(100))), "")
    assert last.solved < 100
