"""Pivot rules. A rule is any function that is given a basis and picks one of `basis.improving`."""

from collections.abc import Callable

from ttp_core.simplex.basis import Basis

Rule = Callable[[Basis], int]


def dantzig(basis: Basis) -> int:
    """The most negative reduced cost: usually quick, but it can cycle."""
    return min(basis.improving, key=lambda j: basis.reduced_costs[j])


def bland(basis: Basis) -> int:
    """The lowest number, as for ties in the ratio test. It never cycles."""
    return min(basis.improving)
