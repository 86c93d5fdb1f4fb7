"""Pivot rules. A rule is any function that is given a basis and picks one of `basis.improving`."""

from collections.abc import Callable

from ttp_core.simplex.basis import Basis

Rule = Callable[[Basis], int]


def dantzig(basis: Basis) -> int:
    """The most negative reduced cost. It is usually quick, but it can cycle."""
    return min(basis.improving, key=lambda j: basis.reduced_costs[j])


def bland(basis: Basis) -> int:
    """The lowest number. With ties in the ratio test settled in the same way, it never cycles."""
    return min(basis.improving)
