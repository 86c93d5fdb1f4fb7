"""What lesson 04d hands to the reader's own code: an old basis of a changed LP, as plain data."""

import numpy as np
from numpy.typing import NDArray

from ttp_core import simplex
from ttp_core.errors import InputError
from ttp_core.simplex import Basis, Result, Step, Tableau
from ttp_core.simplex.parsing import Problem


def warm_tableau(lp: Problem, earlier: Result | None = None) -> NDArray:
    """The tableau of `lp` at the basis of an `earlier` result, with a slack for each new constraint.

    With no earlier result, all the slacks are basic. Values may be negative. Raises `InputError` if a reduced
    cost is, if the equations are dependent, or if the LP is too large for fractions.
    """
    return cells(first_step(lp, earlier).basis)


def first_step(lp: Problem, earlier: Result | None) -> Step:
    step = next(simplex.steps(lp, method="dual", start=earlier))
    basis = step.basis
    for is_so, cause in [
        (basis.tolerance, "is too large for a tableau of fractions"),
        (not basis.basic, "has no constraints"),
        (basis.stand_in is not None or not step.dual, "starts with a negative reduced cost"),
        (max(basis.basic, default=0) >= basis.form.real, "has dependent equations"),
    ]:
        if is_so:
            raise InputError(
                f"this LP {cause}, so your loop cannot take it. simplex.solve can, with method='dual'"
            )
    return step


def cells(basis: Basis) -> NDArray:
    """The tableau without the columns of artificial variables, which the dual method never uses."""
    assert isinstance(basis, Tableau)
    return np.delete(basis.cells, np.s_[basis.form.real : -1], axis=1)
