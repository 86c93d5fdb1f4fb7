"""The reader builds the revised simplex method (lesson 04b)."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ttp_core import simplex
from ttp_core.examples import programs
from ttp_core.exercises import Build, Mistake, Trace, plain, question
from ttp_core.exercises.lesson04 import legal_pivots
from ttp_core.exercises.lesson04.given import with_feasible_slacks
from ttp_core.exercises.lesson04.legal_pivots import first_difference, written
from ttp_core.exercises.lesson04b import algorithm as worked
from ttp_core.exercises.lesson04b.given import leaving_row
from ttp_core.simplex import Revised, Step
from ttp_core.simplex.parsing import Problem
from ttp_core.views import View
from ttp_core.views.simplex import pivots


def _steps(kind: str) -> list[tuple[Step, Revised]]:
    """Moments of the train plan's run, on which to try a part."""
    run = simplex.steps(programs.train_plan(), method="revised")
    return [(step, step.basis) for step in run if step.kind == kind and isinstance(step.basis, Revised)]


def _require(given: Any, right: NDArray, what: str, step: Step | None = None) -> None:
    if first_difference(given, right, what):
        if right.ndim == 1:
            raise Mistake(f"{what} should be {written(right)}, but you have {written(plain(given))}.", step)
        raise Mistake(
            f"{what} should have the rows {' '.join(map(written, right))}, but yours has not.", step
        )


@question(
    hint="`c[basis]` is $c_B$, in the order of the rows. It stands on the left of the inverse.",
    solution="A row vector times a matrix is a row vector: one multiplier for each constraint.",
    answer=worked.multipliers,
)
def _multipliers(multipliers: Callable) -> None:
    for _, basis in _steps("pivot"):
        pi = plain(multipliers(basis.costs, list(basis.basic), basis.inverse))
        rows, costs = " ".join(map(written, basis.inverse)), written(basis.costs[list(basis.basic)])
        _require(pi, basis.multipliers, f"With the basic costs {costs} and the inverse {rows}, π")


@question(
    hint="`pi @ A` is the worth of every column at once. An array has the method `argmin()`.",
    solution="The basic columns need no special care: their reduced costs are exactly 0.",
    answer=worked.best_column,
)
def _best_column(best_column: Callable) -> None:
    for _, basis in _steps("start") + _steps("pivot"):
        s = plain(best_column(basis.form.A, basis.costs, basis.multipliers))
        names = [f"column {j} ({name})" for j, name in enumerate(basis.form.names)]
        with legal_pivots.in_the_case(f"In the train plan, at π = {written(basis.multipliers)}"):
            legal_pivots.require_entering(s, basis.reduced_costs, names)


@question(
    hint="It is the pivot of lesson 04, with `column[i]` in the place of `tableau[i, s]`.",
    solution="The column says which row operations to make, and the inverse undergoes them.",
    answer=worked.new_inverse,
)
def _new_inverse(new_inverse: Callable) -> str:
    for step, basis in _steps("leave"):
        column, r = basis.column(step.entering or 0), step.row or 0
        rows = " ".join(map(written, basis.inverse))
        with legal_pivots.in_the_case(f"For the column {written(column)} and the inverse {rows}"):
            new = plain(new_inverse(basis.inverse, column, r))
            legal_pivots.require_row_operations(new, basis.inverse, column, r)
    return legal_pivots.on_whole_numbers(lambda array: new_inverse(array, np.array([2, 1]), 0))


def _referee(trace: Trace) -> Iterator[Step]:
    (lp,) = trace.arguments
    step = next(simplex.steps(lp, method="revised"))
    seen, s = {step.basis.fingerprint}, None
    yield step
    for call in trace:
        basis = step.basis
        assert isinstance(basis, Revised)
        if call.name == "best_column":
            what = "π, from the latest basis and the latest inverse,"
            _require(call.arguments[2], basis.multipliers, what, step)
            s = plain(call.result)
            legal_pivots.require_entering(s, basis.reduced_costs, basis.form.names, step)
        elif call.name == "leaving_row":
            _require(call.arguments[1], basis.rhs, "The values for the ratio test, B⁻¹b,", step)
        elif call.name == "new_inverse":
            inverse, column, r = call.arguments
            if s is None:
                raise Mistake("You changed the inverse before best_column had named a column to enter.", step)
            _require(inverse, basis.inverse, "The inverse that is to be updated", step)
            _require(column, basis.column(s), f"The column of {basis.form.names[s]}, times B⁻¹,", step)
            yield from legal_pivots.legal_choices(step, s, r)
            step, new = step.pivot(r, s), np.array(plain(call.result), dtype=object)
            theirs = replace(step, basis=replace(basis, basic=step.basis.basic, inverse=new))
            legal_pivots.require_row_operations(new, basis.inverse, basis.column(s), r, theirs)
            legal_pivots.require_progress(step, seen)
            s = None
            yield step
    legal_pivots.require_zero_taken_as_an_index(trace, step)
    if trace.result is None:
        yield legal_pivots.unbounded(step)
        return
    legal_pivots.require_entering(None, step.basis.reduced_costs, step.basis.form.names, step)
    if len(result := plain(trace.result)) != 2 or result[0] != step.basis.basic:
        raise Mistake(f"Return the pair (basis, pi), where the basis is now {list(step.basis.basic)}.", step)
    _require(result[1], step.basis.multipliers, "The π that you return", step)
    yield step.then("optimal")


def _view(lp: Problem) -> View:
    with_feasible_slacks(lp)
    return pivots.revised()


revised_simplex = Build(
    parts=[_multipliers, _best_column, _new_inverse],
    loop=worked.revised_simplex,
    given=[leaving_row],
    hint="The ratio test needs `inverse @ A[:, s]` and `inverse @ b`. Remember to change `basis[r]`.",
    solution="A, b and c never change. All that the loop remembers is the basis and its inverse.",
    referee=_referee,
    trials=legal_pivots.trials,
    view=_view,
    in_place=["new_inverse"],
    most_calls=400,
)
