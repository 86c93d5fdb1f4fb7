"""What lesson 04b hands to the reader's own code: an LP, turned into plain data."""

from numpy.typing import NDArray

from ttp_core.exercises.lesson04.given import with_feasible_slacks
from ttp_core.simplex.parsing import Problem


def first_basis(lp: Problem) -> tuple[NDArray, NDArray, NDArray, list[int], NDArray]:
    """A, b and c of the standard form of `lp`, the list of the slacks' columns, and that basis's inverse.

    The arrays hold fractions. Raises `InputError` if the slacks give no feasible basis.
    """
    form = with_feasible_slacks(lp)
    return form.A, form.b, form.costs(phase=2), list(form.start), form.A[:, list(form.start)]
