"""Read a floating-point basis to far more digits than a float has, so that its proof can be held to them.

To solve Bx = b: find what is still missing, b − Bx, exactly, and let the rounded B⁻¹ say how to correct x.
Each round gains about as many digits as that inverse has right. This is iterative refinement.
"""

from fractions import Fraction

import numpy as np
from numpy.typing import NDArray

from ttp_core.simplex.floating import Floating
from ttp_core.simplex.standard import ZERO

_MOST_ROUNDS = 8
_NOTHING = 1e-40  # relative to the largest entry of a solution


def refined(basis: Floating, target: NDArray, *, from_left: bool = False) -> NDArray:
    """B⁻¹ times `target`, or `from_left` `target` times B⁻¹, in fractions and unscaled."""
    form, scaled = basis.unscaled, basis.form
    given = np.array([row.factor / old.factor for row, old in zip(scaled.rows, form.rows, strict=True)])
    found = np.array([scaled.columns[j].factor / form.columns[j].factor for j in basis.basic])
    entries = [(i, k, a) for k, j in enumerate(basis.basic) for i, a in form.columns[j].entries.items()]
    inverse = basis.inverse
    if from_left:
        given, found, inverse, entries = found, given, inverse.T, [(k, i, a) for i, k, a in entries]
    missing, x = list(map(Fraction, target)), np.full(len(target), ZERO)
    for _ in range(_MOST_ROUNDS):
        change = inverse @ (np.array(missing, dtype=float) * given)
        exact = list(map(Fraction, change * found))
        x += exact
        sizes = abs(x.astype(float) / found)
        if abs(change).max(initial=0) <= _NOTHING * sizes.max(initial=0):
            break
        for i, k, a in entries:
            missing[i] -= Fraction(a) * exact[k]
    x[sizes <= _NOTHING * sizes.max(initial=0)] = ZERO
    return x
