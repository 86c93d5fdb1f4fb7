"""The reader builds the simplex method on a tableau (lesson 04)."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from fractions import Fraction

import numpy as np

from ttp_core import simplex
from ttp_core.examples import programs
from ttp_core.exercises import Build, Exercise, Mistake, Trace, plain, question
from ttp_core.exercises.lesson04 import algorithm as worked
from ttp_core.exercises.lesson04 import legal_pivots
from ttp_core.exercises.lesson04.given import first_tableau, with_feasible_slacks
from ttp_core.exercises.lesson04.legal_pivots import first_difference, fractions, require_entering, written
from ttp_core.simplex import Step, Tableau
from ttp_core.simplex.parsing import Problem
from ttp_core.views import View
from ttp_core.views.simplex import pivots


@question(
    hint="Find the index of the smallest entry, and then ask whether that entry is below 0.",
    solution="This is Dantzig's rule. Any other negative entry would be legal too.",
    answer=worked.entering_column,
)
def _entering(entering_column: Callable) -> None:
    for costs in [-5, -4, 0, 0], [0, 3, Fraction(-1, 2), 2], [0, 0, 2, 1], [1, 0, -1], [-1, 4], [2, 1]:
        s = plain(entering_column(fractions(costs)))
        with legal_pivots.in_the_case(f"For the reduced costs {written(costs)}"):
            require_entering(s, fractions(costs), [f"column {j}" for j in range(len(costs))])


def judge_leaving(leaving_row: Callable, *, given_as: Callable = fractions) -> str:
    for column, values in [
        ([1, 3, 2], [8, 9, 10]),
        ([1, 4, 1], [3, 8, 5]),
        ([9, 1], [36, 2]),
        ([2, 3], [7, 10]),  # these two differ only after the decimal point
        ([3, 2], [10, 7]),
        ([-1, 2, 1], [1, 8, 3]),
        ([0, 2], [1, 6]),
        ([1, 2], [5, 0]),
        ([-2, 1], [0, 4]),
        ([-1, 0], [2, 3]),
    ]:
        r = plain(leaving_row(given_as(column), given_as(values)))
        with legal_pivots.in_the_case(f"For the column {written(column)} and values {written(values)}"):
            legal_pivots.require_leaving(r, column, values, [f"row {i}" for i in range(len(column))])
    return "It copes with negative entries, zeros, close ratios and unbounded columns."


@question(
    hint="`tableau / tableau[r, s]` is a new array whose row `r` is right. Every other row needs that one.",
    solution="The new row has 1 in column `s`, so `tableau[i, s]` times it clears row `i`.",
    answer=worked.pivot,
)
def _pivot(pivot: Callable) -> str:
    first = first_tableau(programs.train_plan())
    for tableau, r, s in (first, 2, 0), (first, 0, 1), (worked.pivot(first, r=2, s=0), 1, 1):
        with legal_pivots.in_the_case(f"For s = {s} and the tableau {' '.join(map(written, tableau))}"):
            legal_pivots.require_row_operations(plain(pivot(tableau, r, s)), tableau, tableau[:, s], r)
    return legal_pivots.on_whole_numbers(lambda array: pivot(array, 0, 0))


def _referee(trace: Trace) -> Iterator[Step]:
    (lp,) = trace.arguments
    step = next(simplex.steps(lp, method="tableau"))
    seen, chosen = {step.basis.fingerprint}, {}
    yield step
    for call in trace:
        basis = step.basis
        assert isinstance(basis, Tableau)
        chosen[call.name] = call.result
        if call.name == "entering_column":
            legal_pivots.require_given(
                call, 0, basis.reduced_costs, "the latest bottom row, without its last entry"
            )
        elif call.name == "leaving_row":
            legal_pivots.require_given(call, 1, basis.rhs, "the latest values, without the bottom row's")
        elif call.name == "pivot":
            _, r, s = call.arguments
            legal_pivots.require_given(
                call, 0, basis.cells, "the latest tableau, as the last pivot returned it"
            )
            legal_pivots.require_row_first(
                call, chosen.get("leaving_row"), chosen.get("entering_column"), step
            )
            yield from legal_pivots.legal_choices(step, s, r)
            step, cells = step.pivot(r, s), np.array(plain(call.result), dtype=object)
            theirs = replace(step, basis=replace(basis, basic=step.basis.basic, cells=cells))
            legal_pivots.require_row_operations(cells, basis.cells, basis.cells[:, s], r, theirs)
            legal_pivots.require_progress(step, seen)
            yield step
    legal_pivots.require_zero_taken_as_an_index(trace, step)
    if trace.result is None:
        yield legal_pivots.unbounded(step)
        return
    assert isinstance(step.basis, Tableau)
    require_entering(None, step.basis.reduced_costs, step.basis.form.names, step)
    if np.shape(trace.result) != step.basis.cells.shape or first_difference(
        trace.result, step.basis.cells, ""
    ):
        raise Mistake("Every pivot was right, but your loop must return the last tableau.", step)
    yield step.then("optimal")


def _view(lp: Problem) -> View:
    return pivots.tableaus(with_feasible_slacks(lp).lp)


simplex_method = Build(
    parts=[
        _entering,
        Exercise(
            judge_leaving,
            hint="List the rows with a positive entry. `min` takes a `key=`, and a `default=` too.",
            solution="Only a positive entry makes its basic variable fall. The first to reach 0 leaves.",
            answer=worked.leaving_row,
        ),
        _pivot,
    ],
    loop=worked.simplex_method,
    hint="`while True:`, with two ways out. Test `s is None`: column 0 is a column, but `not 0` is true.",
    solution="Each round chooses a column, chooses a row, and replaces the tableau by the pivoted one.",
    referee=_referee,
    trials=legal_pivots.trials,
    view=_view,
    in_place=["pivot"],
    most_calls=300,
)
