"""The reader builds the dual simplex method (lesson 04d)."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ttp_core import simplex
from ttp_core.examples import programs
from ttp_core.exercises import Build, Mistake, Trace, plain, question
from ttp_core.exercises.lesson04 import legal_pivots
from ttp_core.exercises.lesson04.algorithm import pivot
from ttp_core.exercises.lesson04.legal_pivots import first_difference, fractions, is_chosen, written
from ttp_core.exercises.lesson04d import algorithm as worked
from ttp_core.exercises.lesson04d.given import cells, first_step
from ttp_core.simplex import Result, Step
from ttp_core.simplex.parsing import Problem
from ttp_core.tables import number
from ttp_core.views import View
from ttp_core.views.simplex import pivots


def _require_row(r: Any, values: NDArray, names: Sequence[str], step: Step | None = None) -> None:
    """Any row with a negative value may leave. None is right only if there is no such row."""
    if not is_chosen(r, len(values), "row"):
        if values[i := int(values.argmin())] < 0:
            raise Mistake(f"You stopped, but {names[i]} still has the value {number(values[i])}.", step)
    elif values[r] >= 0:
        raise Mistake(f"You chose {names[r]}, but its value {number(values[r])} needs no repair.", step)


def _require_column(
    s: Any, row: NDArray, costs: NDArray, names: Sequence[str], step: Step | None = None
) -> None:
    """Any column with the least ratio may enter. None is right only if no entry is negative."""
    best = worked.cheapest_column(row, costs)
    if not is_chosen(s, len(row), "column"):
        if best is not None:
            raise Mistake(f"You found no column, but {names[best]} has the entry {number(row[best])}.", step)
    elif row[s] >= 0 or best is None:
        raise Mistake(f"You chose {names[s]}, but its entry {number(row[s])} cannot lift the value.", step)
    elif (yours := costs[s] / -row[s]) > (least := costs[best] / -row[best]):
        raise Mistake(
            f"You chose {names[s]}, with the ratio {number(yours)}, but {names[best]} has {number(least)}. "
            "Its reduced cost would turn negative.",
            step,
        )


@question(
    hint="It is lesson 04's `entering_column`, on the values.",
    solution="The most negative value is the usual choice. Any negative one would be legal.",
    answer=worked.negative_row,
)
def _negative_row(negative_row: Callable) -> None:
    for values in [2, 6, -3], [-1, 4], [3, -0.5, 0, 5], [2, 0, 1], [4]:
        r = plain(negative_row(fractions(values)))
        with legal_pivots.in_the_case(f"For the values {written(values)}"):
            _require_row(r, fractions(values), [f"row {i}" for i in range(len(values))])


@question(
    hint="List the columns with a negative entry. Divide by minus the entry, so that no ratio is negative.",
    solution="It is lesson 04's ratio test, along a row in place of down a column.",
    answer=worked.cheapest_column,
)
def _cheapest_column(cheapest_column: Callable) -> None:
    for row, costs in [
        ([-1, -4, 1], [2, 12, 0]),
        ([-1, -4, 1], [3, 8, 0]),
        ([-2, -3], [7, 10]),  # these two differ only after the decimal point
        ([-3, -2], [10, 7]),
        ([0, 2, -1], [0, 1, 9]),
        ([-5, -1], [1, 0]),
        ([1, 0, 3], [0, 2, 1]),
    ]:
        s = plain(cheapest_column(fractions(row), fractions(costs)))
        with legal_pivots.in_the_case(f"For the row {written(row)} and reduced costs {written(costs)}"):
            _require_column(s, fractions(row), fractions(costs), [f"column {j}" for j in range(len(row))])


def _referee(trace: Trace) -> Iterator[Step]:
    step = first_step(*trace.arguments)
    seen, names, chosen = {step.basis.fingerprint}, step.basis.form.names, {}
    yield step
    for call in trace:
        tableau, chosen[call.name] = cells(step.basis), call.result
        if call.name == "negative_row":
            legal_pivots.require_given(
                call, 0, tableau[:-1, -1], "the latest values, without the bottom row's"
            )
        elif call.name == "cheapest_column":
            if isinstance(r := plain(chosen.get("negative_row")), int) and r in range(len(tableau)):
                legal_pivots.require_given(call, 0, tableau[r, :-1], "the row that leaves, without its value")
            legal_pivots.require_given(
                call, 1, tableau[-1, :-1], "the latest bottom row, without its last entry"
            )
        elif call.name == "pivot":
            legal_pivots.require_given(call, 0, tableau, "the latest tableau, as the last pivot returned it")
            legal_pivots.require_row_first(
                call, chosen.get("negative_row"), chosen.get("cheapest_column"), step
            )
            r, s = plain(call.arguments[1:])
            _require_row(r, tableau[:-1, -1], [names[j] for j in step.basis.basic], step)
            yield step.then("leave", row=r)
            _require_column(s, tableau[r, :-1], tableau[-1, :-1], names, step.then("enter", s, r))
            yield step.then("enter", s, r)
            step = step.pivot(r, s)
            legal_pivots.require_row_operations(plain(call.result), tableau, tableau[:, s], r, step)
            legal_pivots.require_progress(step, seen)
            yield step
    basis, tableau = step.basis, cells(step.basis)
    stuck = [r for r, value in enumerate(basis.rhs) if value < 0 and not basis.dual_ratios(r)]
    if trace.result is None and stuck:
        yield step.then("leave", row=stuck[0])
        yield step.then("infeasible", row=stuck[0])
        return
    legal_pivots.require_zero_taken_as_an_index(trace, step)
    if trace.result is None:
        truth = "every negative value can still be lifted" if basis.violated else "this basis is feasible"
        raise Mistake(f"Your loop returned None, which means infeasible, but {truth}.", step)
    _require_row(None, basis.rhs, [names[j] for j in basis.basic], step)
    if np.shape(trace.result) != tableau.shape or first_difference(trace.result, tableau, ""):
        raise Mistake("Every pivot was right, but your loop must return the last tableau.", step)
    yield step.then("optimal")


def _trials() -> dict[str, tuple]:
    best, cover = simplex.solve(programs.train_plan()), "min 2x + 3y; 2x + y >= 8; x + 2y >= 7"
    return {
        "the plan with five trains at most": (programs.train_plan("x + y <= 5"), best),
        "the plan with nine trains at least": (programs.train_plan("x + y >= 9"), best),
        "the plan with eight slots": (programs.train_plan().with_rhs("track", 8), best),
        "the plan with twelve slots": (programs.train_plan().with_rhs("track", 12), best),
        cover: (cover, None),
    }


def _view(lp: Problem, earlier: Result | None) -> View:
    first_step(lp, earlier)
    return pivots.tableaus(lp, method="dual", start=earlier)


dual_simplex = Build(
    parts=[_negative_row, _cheapest_column],
    loop=worked.dual_simplex,
    given=[pivot],
    hint="As in lesson 04, but the row comes first. It is `tableau[r, :-1]`, without its value.",
    solution="The pivot is the same as ever. Only the choice of its place is new.",
    referee=_referee,
    trials=_trials,
    view=_view,
    most_calls=300,
)
