"""Pivot rules. A rule is any function that is given a basis and picks one of `basis.improving`.

The dual method is the simplex method on the dual LP, so the same rules serve it, through a `Mirror`.
"""

from collections.abc import Callable
from typing import Any

from ttp_core.simplex.basis import Basis
from ttp_core.simplex.program import Number

Rule = Callable[[Any], int]  # it is given a `Basis`, or the `Mirror` of one


class Mirror:
    """A `basis` as its dual LP sees it: values for reduced costs, and rows for columns."""

    def __init__(self, basis: Basis) -> None:
        self.basis, self.improving, self.reduced_costs = basis, basis.violated, basis.point

    def ratios(self, j: int) -> dict[int, Number]:
        return self.basis.dual_ratios(self.basis.basic.index(j))


def dantzig(basis: Basis | Mirror) -> int:
    """The column of this `basis` with the most negative reduced cost. Usually quick, but it can cycle.

    Hand it over as `simplex.solve(lp, rule=simplex.dantzig)`. A tie goes to the first column. In the dual
    method, it picks the variable with the most negative value.
    """
    return min(basis.improving, key=lambda j: basis.reduced_costs[j])


def bland(basis: Basis | Mirror) -> int:
    """The first column of this `basis` with a negative reduced cost. It never cycles.

    Hand it over as `simplex.solve(lp, rule=simplex.bland)`. In the dual method, it picks the first variable
    with a negative value.
    """
    return min(basis.improving)
