"""The three algorithms that the reader builds in lessons 04, 04b and 04c."""

import numpy as np
import pytest
from building import notebook, slipped, survivors, verdict

from ttp_core import simplex
from ttp_core.errors import InputError
from ttp_core.examples import programs
from ttp_core.exercises.lesson04 import simplex_method
from ttp_core.exercises.lesson04b import revised_simplex
from ttp_core.exercises.lesson04c import tree_search

PLAN = programs.train_plan()
WHOLE = simplex.linear_program("max 6x + 7y; x + 2y <= 12; 4x + 3y <= 27; x, y integer", integers=True)


@pytest.mark.parametrize(
    ("build", "right_programs"),
    [
        (simplex_method, set()),
        (revised_simplex, set()),
        (tree_search, set()),
    ],
    ids=["tableau", "revised", "tree"],
)
def test_every_mutant_is_caught(build, right_programs):
    assert survivors(build) == right_programs


OTHER_STYLES = [
    (
        simplex_method,
        """
        def entering_column(costs):
            return next((j for j in reversed(range(len(costs))) if costs[j] < 0), None)

        def leaving_row(column, values):
            ratios = {b / a: i for i, (a, b) in enumerate(zip(column, values)) if a > 0}
            return ratios[min(ratios)] if ratios else None

        def pivot(t, r, s):
            import numpy as np
            row = t[r] / t[r][s]
            t -= np.outer(t[:, s], row)
            t[r] = row
            return t

        def simplex_method(lp):
            t = first_tableau(lp)
            while (s := entering_column(list(t[-1])[:-1])) is not None:
                if (r := leaving_row([row[s] for row in t[:-1]], t[:-1, -1])) is None:
                    return
                t = pivot(t, s=s, r=r)
            return t.tolist()
        """,
    ),
    (
        simplex_method,
        """
        def entering_column(costs):
            return costs.argmin() if costs.min() < -1e-9 else None

        def simplex_method(lp, t=None):
            t = first_tableau(lp).astype(float) if t is None else t
            while entering_column(t[-1, :-1]) is not None:
                s = entering_column(t[-1, :-1])
                if max(t[:-1, s]) <= 0:
                    return None
                t = pivot(t, leaving_row(t[:-1, s], t[:-1, -1]), s)
            return t
        """,
    ),
    (
        revised_simplex,
        """
        def multipliers(c, basis, inverse):
            return [sum(c[j] * inverse[i][k] for i, j in enumerate(basis)) for k in range(len(basis))]

        def best_column(A, c, pi):
            for j in reversed(range(len(c))):
                if c[j] < pi @ A[:, j]:
                    return j

        def revised_simplex(lp):
            A, b, c, basis, inverse = first_basis(lp)
            while (s := best_column(A, c, multipliers(c, basis, inverse))) is not None:
                r = leaving_row(inverse @ A[:, s], inverse @ b)
                if r is None:
                    return None
                basis[r] = s
                inverse = new_inverse(inverse, inverse @ A[:, s], r)
            return [tuple(basis), multipliers(c, basis, inverse)]
        """,
    ),
    (
        revised_simplex,
        """
        def new_inverse(inverse, column, r):
            row = inverse[r] / column[r]
            inverse -= column[:, None] * row
            inverse[r] = row
            return inverse

        def best_column(A, c, pi):
            return min((j for j, cost in enumerate(c - pi @ A) if cost < 0), default=None)
        """,
    ),
    (
        tree_search,  # best first, with each child solved as it is made
        """
        def fractional(values, integers):
            return next((x for x in reversed(integers) if values[x] != int(values[x])), None)

        def branch(node, name, value):
            return node + [[name, ">=", value // 1 + 1]], node + [[name, "<=", value // 1]]

        def tree_search(lp):
            best, solved, new = None, [], [[]]
            while True:
                for node in new:
                    if (found := relax(lp, node)) and fractional(found[1], lp.integers):
                        solved.append((*found, node))
                    elif found and (not best or found[0] >= best[0]):
                        best = found
                solved.sort(key=lambda entry: entry[0])
                if not solved or (best and solved[-1][0] <= best[0]):
                    return best
                _, values, node = solved.pop()
                name = fractional(values, lp.integers)
                new = branch(node, name, values[name])
        """,
    ),
    (
        tree_search,  # depth first, by recursion
        """
        def visit(lp, node, best):
            found = relax(lp, node)
            if not found or (best and found[0] <= best[0]):
                return best
            if not (name := fractional(found[1], lp.integers)):
                return found
            for child in branch(node, name, found[1][name])[::-1]:
                best = visit(lp, child, best)
            return best

        def tree_search(lp):
            return visit(lp, [], None)
        """,
    ),
]


@pytest.mark.parametrize(("build", "cell"), OTHER_STYLES, ids=range(len(OTHER_STYLES)))
def test_other_styles_and_tie_breaks_pass(build, cell):
    names = notebook(build, cell)
    for function in [*(part.answer for part in build.parts), build.loop]:
        said = build.check(names[function.__name__])
        assert said.outcome == "right", said


@pytest.mark.parametrize(
    ("build", "problem", "cell", "words"),
    [
        (
            simplex_method,
            PLAN,
            "def leaving_row(column, values):\n    return 0",
            "You chose s1, at 14 ÷ 1 = 14, but s3 reaches 0 first, at 4 ÷ 1 = 4.",
        ),
        (
            simplex_method,
            PLAN,
            "def pivot(t, r, s):\n    t[:r] -= t[:r, [s]] * t[r]\n    return t",
            "you have −5 in row 3, column 0. It should be −5 − (−5) × (1) = 0.",
        ),
        (simplex_method, programs.beale(), "", "after 6 you are back at an old basis"),
        (
            revised_simplex,
            PLAN,
            "def multipliers(c, basis, inverse):\n    return -c[basis] @ inverse",
            "should be [0, 0, −5], but you have [0, 0, 5]",
        ),
        (
            tree_search,
            WHOLE,
            "def branch(node, x, v):\n    return [[(x, '<=', v // 1 - 1)], [(x, '>=', v // 1 + 1)]]",
            "No child allows x = 3.",
        ),
    ],
    ids=range(5),
)
def test_a_wrong_run_ends_on_a_picture_of_its_mistake(build, problem, cell, words):
    frame = build.watch(notebook(build, cell)[build.loop.__name__], problem).frame(-1)
    assert words in frame.sentence
    assert frame.tables


def test_a_search_that_stops_at_its_first_whole_solution_is_told_what_it_left():
    cell = """
        def tree_search(lp):
            waiting = [[]]
            while waiting:
                if found := relax(lp, node := waiting.pop(0)):
                    if not (name := fractional(found[1], lp.integers)):
                        return found
                    waiting += branch(node, name, found[1][name])
        """
    assert "still waiting, at a bound of 49.67" in verdict(tree_search, cell).message


@pytest.mark.parametrize(
    ("build", "problem", "words"),
    [
        (simplex_method, programs.train_plan("promise: x + y >= 3"), "promise .* needs a phase I"),
        (revised_simplex, "max x; x = 3", "needs a phase I"),
        (tree_search, "max x; x <= 1", "read the problem first"),
        (tree_search, programs.yards(), "your search maximises"),
    ],
    ids=range(4),
)
def test_a_problem_that_the_readers_loop_cannot_take_is_refused(build, problem, words):
    with pytest.raises(InputError, match=words):
        build.watch(build.loop, problem)


@pytest.mark.parametrize(
    ("build", "right", "slip", "words"),
    [
        (simplex_method, "if s is None", "if not s", "entering_column returned 0"),
        (simplex_method, "if r is None", "if not r", "leaving_row returned 0"),
        (revised_simplex, "if s is None", "if not s", "best_column returned 0"),
        (simplex_method, "= pivot(tableau, r, s)", "= pivot(tableau, s, r)", "pivot takes the row first"),
        (simplex_method, "tableau[:-1, -1]", "tableau[:, -1]", "second argument of leaving_row"),
        (tree_search, "values[name] % 1 != 0", "values[name] > int(values[name])", "y is not whole"),
        (tree_search, "relax(lp,", "relax(LinearProgram(lp.variables, lp.constraints[:1], True),", "another"),
        (tree_search, "lp.integers", "list(values)", "only ['x'] must be whole"),
        (tree_search, "branch(node, name, values", "branch([], name, values", "is x = 3.6 and y = 4.2"),
        (tree_search, "profit <= incumbent", "profit >= incumbent", "48. That beats the incumbent's 47"),
    ],
    ids=range(10),
)
def test_a_common_slip_is_named(build, right, slip, words):
    assert words in slipped(build, right, slip).message


def test_the_worked_solutions_end_on_what_their_lessons_invite():
    basis, pi = revised_simplex.loop(programs.beale())
    assert (sorted(basis), pi[2]) == (sorted(simplex.solve(programs.beale()).basis.basic), -1.25)
    assert (
        tree_search.loop(simplex.linear_program("max -x; 2x - 2y = 1; x, y integer", integers=True)) is None
    )


@pytest.mark.parametrize(
    ("build", "right", "older"),
    [
        (
            simplex_method,
            "new = tableau / tableau[r, s]",
            "new = tableau.copy(); new[r] = new[r] / new[r, s]",
        ),
        (revised_simplex, "new = inverse / column[r]", "new = inverse.copy(); new[r] = new[r] / column[r]"),
    ],
    ids=["pivot", "new_inverse"],
)
def test_a_pivot_that_would_truncate_integers_is_right_but_warned(build, right, older):
    assert "drops the fractions" in (said := slipped(build, right, older)).message
    assert said.outcome == "right"
    assert "drops" not in slipped(build, right, right).message
    assert simplex_method.parts[2].answer(np.array([[2, 1], [1, 3]]), 0, 0).tolist() == [[1, 0.5], [0, 2.5]]


def test_a_loop_may_see_for_itself_that_column_0_is_unbounded():
    loop = notebook(*OTHER_STYLES[1])["simplex_method"]
    assert simplex_method.watch(loop, "max x; y <= 1").steps[-1].kind == "unbounded"
