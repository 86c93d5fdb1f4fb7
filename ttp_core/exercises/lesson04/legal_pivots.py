"""What makes a pivot legal, for the referees of the tableau method and of the revised method."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ttp_core.examples import programs
from ttp_core.exercises import Mistake, Trace, plain
from ttp_core.exercises.checking.trace import Call
from ttp_core.exercises.lesson04 import algorithm as worked
from ttp_core.simplex import Step
from ttp_core.simplex.basis import eliminate
from ttp_core.tables import number
from ttp_core.views.simplex.pivot_words import division

_CLOSE = 1e-9  # for a reader who works in floats


def fractions(numbers: Sequence) -> NDArray:
    """An array of fractions, as the reader's functions are given."""
    return np.array(numbers, dtype=object) + Fraction(0)


def written(numbers: Any) -> str:
    return f"[{', '.join(map(number, numbers))}]"


@contextmanager
def in_the_case(case: str) -> Iterator[None]:
    """Say on which input a `Mistake` was made."""
    try:
        yield
    except Mistake as mistake:
        raise Mistake(f"{case}: {mistake}") from None


def is_chosen(index: Any, count: int, what: str) -> bool:
    """False for None. Raises `Mistake` for anything else that is not the index of a row or a column."""
    if index is not None and (not isinstance(index, int) or index not in range(count)):
        raise Mistake(f"A {what} is an index from 0 to {count - 1}, or None, but you gave {number(index)}.")
    return index is not None


def first_difference(given: Any, right: NDArray, what: str) -> tuple[int, ...] | None:
    """The first place where two arrays differ. Raises `Mistake` if they have different shapes."""
    given = np.array(plain(given), dtype=object)
    if given.shape != right.shape:
        raise Mistake(f"{what} should be an array of shape {right.shape}, but yours has shape {given.shape}.")
    return next(
        (place for place in np.ndindex(right.shape) if not abs(given[place] - right[place]) <= _CLOSE), None
    )


def require_entering(s: Any, reduced: NDArray, names: Sequence[str], step: Step | None = None) -> None:
    """Any column with a negative reduced cost may enter. None is right only if there is no such column."""
    if not is_chosen(s, len(reduced), "column"):
        if min(reduced) < 0:
            j = int(reduced.argmin())
            raise Mistake(
                f"You stopped, but {names[j]} still has the reduced cost {number(reduced[j])}.", step
            )
    elif reduced[s] >= 0:
        raise Mistake(
            f"You chose {names[s]}, whose reduced cost is {number(reduced[s])}. Only a negative one gains.",
            step,
        )


def require_leaving(
    r: Any, column: Sequence, values: Sequence, names: Sequence[str], step: Step | None = None
) -> None:
    """Any row with the least ratio may leave. None is right only if no entry is positive."""
    best = worked.leaving_row(fractions(column), values)
    if not is_chosen(r, len(column), "row"):
        if best is not None:
            raise Mistake(
                f"You found no limit, but {names[best]} falls: its entry is {number(column[best])}.", step
            )
    elif column[r] <= 0 or best is None:
        entry = "a negative entry" if column[r] else "an entry of 0"
        raise Mistake(f"You chose {names[r]}, but with {entry} it never falls, and sets no limit.", step)
    elif values[r] * column[best] > values[best] * column[r]:
        yours, least = (division(Fraction(values[i]), column[i]) for i in (r, best))
        raise Mistake(
            f"You chose {names[r]}, at {yours}, but {names[best]} reaches 0 first, at {least}.", step
        )


def require_row_operations(
    given: Any, before: NDArray, column: NDArray, r: int, step: Step | None = None
) -> None:
    """`given` must be `before`, after the row operations that turn `column` into a 1 in row r and zeros."""
    right = eliminate(before, column, r)
    if first_difference(given, right, "The result") is None:
        return
    for i in [r, *range(len(right))]:
        if place := first_difference(given[i], right[i], "A row"):
            (j,) = place
            old, entry, below, new = map(number, (before[i, j], column[i], right[r, j], right[i, j]))
            due = division(before[i, j], column[r]) if i == r else f"{old} − ({entry}) × ({below}) = {new}"
            raise Mistake(
                f"After the pivot in row {r}, you have {number(given[i][j])} in row {i}, column {j}. "
                f"It should be {due}.",
                step,
            )


def on_whole_numbers(pivot_in_the_corner: Callable[[NDArray], Any]) -> str:
    """A warning, if a right pivot drops the fractions on an array of NumPy's integers."""
    with suppress(Mistake):  # a crash is at least no silent error
        if plain(pivot_in_the_corner(np.array([[2, 1], [1, 3]]))) != ((1, 0.5), (0, 2.5)):
            return (
                "But beware, outside this lesson: a copy of an array of plain integers holds only integers, "
                "so on one your function drops the fractions. Dividing makes an array that keeps them."
            )
    return ""


def require_given(call: Call, place: int, right: NDArray, what: str) -> None:
    """The argument in this `place` must be `right`."""
    given = call.arguments[place]
    if np.shape(given) != right.shape or first_difference(given, right, what):
        is_flat = np.ndim(given) == right.ndim == 1
        shown = f", {written(right)}, but you handed over {written(given)}" if is_flat else ""
        raise Mistake(f"The {('first', 'second')[place]} argument of {call.name} must be {what}{shown}.")


def require_row_first(call: Call, r: Any, s: Any, step: Step) -> None:
    """The reader has chosen row r and column s, and this is their call of `pivot`."""
    if r != s and call.arguments[1:] == (s, r):
        raise Mistake(f"You chose row {r} and column {s}, but pivot takes the row first.", step)


def legal_choices(step: Step, s: Any, r: Any) -> Iterator[Step]:
    """The steps in which s enters and row r leaves, if they may."""
    basis, names, s, r = step.basis, step.basis.form.names, plain(s), plain(r)
    require_entering(s, basis.reduced_costs, names, step.then("start", s))
    yield step.then("enter", s)
    rows = [names[j] for j in basis.basic]
    require_leaving(r, basis.column(s).tolist(), basis.rhs.tolist(), rows, step.then("leave", s, r))
    yield step.then("leave", s, r)


def require_progress(step: Step, seen: set[int]) -> None:
    if step.basis.fingerprint in seen:
        raise Mistake(
            f"Each pivot was legal, but after {step.pivots} you are back at an old basis: a cycle.", step
        )
    seen.add(step.basis.fingerprint)


def require_zero_taken_as_an_index(trace: Trace, step: Step) -> None:
    """`if not s` ends a loop at column 0, and `if not r` at row 0."""
    last = trace.calls[-1] if trace.calls and not trace.failure else None
    if trace.returned is None and not all(map(step.basis.ratios, step.basis.improving)):
        return  # the loop may have seen for itself that the LP is unbounded
    if last and isinstance(index := plain(last.result), int) and index == 0:
        raise Mistake(
            f"Your loop ended when {last.name} returned 0, which is an index like any other. "
            "Test for None with 'is None', since 'not 0' is true.",
            step,
        )


def unbounded(step: Step) -> Step:
    """The last step of a loop that has returned None, if it was right to."""
    for s in step.basis.improving:
        if not step.basis.ratios(s):
            return step.then("unbounded", s)
    truth = "every column that could enter has a limit" if step.basis.improving else "this basis is optimal"
    raise Mistake(f"Your loop returned None, which means unbounded, but {truth}.", step)


def trials() -> dict[str, tuple]:
    """The LPs on which a loop is tried: ordinary, unbounded, optimal at once, and long."""
    return {
        "the train plan": (programs.train_plan(),),
        "max x + y; x - y <= 2": ("max x + y; x - y <= 2",),
        "min x + y; x + y <= 4": ("min x + y; x + y <= 4",),
        "the squashed cube": (programs.klee_minty(),),
    }
