"""What lesson 04 hands to the reader's own code: an LP, turned into plain data."""

from numpy.typing import NDArray

from ttp_core import simplex
from ttp_core.errors import InputError
from ttp_core.simplex import StandardForm, Tableau
from ttp_core.simplex.parsing import Problem


def first_tableau(lp: Problem) -> NDArray:
    """The tableau of `lp` in which the slacks are basic, as an array of fractions.

    Its last column holds the values, and its last row the reduced costs. Raises `InputError` if the slacks
    give no feasible basis.
    """
    return Tableau.first(with_feasible_slacks(lp), phase=2).cells


def with_feasible_slacks(lp: Problem) -> StandardForm:
    """The standard form of an LP that needs no phase I. Raises `InputError` for any other."""
    form = simplex.standard_form(lp)
    if form.real < len(form.columns):
        row = form.rows[min(form.columns[form.real].entries)].name
        raise InputError(
            f"constraint {row} has no slack that can start in the basis, so this LP needs a phase I, which "
            "your loop does not have. Use Stepper(simplex.steps(lp)) for it"
        )
    return form
