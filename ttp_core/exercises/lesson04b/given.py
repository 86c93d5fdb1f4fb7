"""What lesson 04b hands to the reader's own code: an LP, turned into plain data."""

from numpy.typing import NDArray

from ttp_core.exercises.lesson04 import algorithm
from ttp_core.exercises.lesson04.given import with_feasible_slacks
from ttp_core.simplex.parsing import Problem


def first_basis(lp: Problem) -> tuple[NDArray, NDArray, NDArray, list[int], NDArray]:
    """A, b and c of the standard form of `lp`, the list of the slacks' columns, and that basis's inverse.

    The arrays hold fractions. Raises `InputError` if the slacks give no feasible basis.
    """
    form = with_feasible_slacks(lp)
    return form.A, form.b, form.costs(phase=2), list(form.start), form.A[:, list(form.start)]


def leaving_row(column: NDArray, values: NDArray, inverse: NDArray | None = None) -> int | None:
    """The ratio test of lesson 04: the row that leaves, or None if no entry of the `column` is positive.

    Given the `inverse`, it breaks a tie by the same test on each of its columns in turn. That is the
    lexicographic rule, under which a run from `first_basis` cannot cycle, whichever columns enter.
    """
    if inverse is None:
        return algorithm.leaving_row(column, values)
    limiting = [i for i in range(len(column)) if column[i] > 0]
    return min(limiting, key=lambda i: [a / column[i] for a in (values[i], *inverse[i])], default=None)
