"""Small linear programmes for lesson 04. The railway's numbers are invented."""

from ttp_core.errors import InputError
from ttp_core.simplex import LinearProgram, linear_program

_TRAIN_PLAN = """
    max 5x + 4y
    track:   x + 2y <= 14
    crews:  3x + 2y <= 18
    coaches: x      <= 4
"""


def train_plan(*more: str) -> LinearProgram:
    """How many expresses x and freight trains y should run from Ash to Elm? `more` adds constraints.

    >>> print(train_plan("promise: x + y >= 3").constraint("promise"))
    x + y ≥ 3
    """
    return linear_program("\n".join([_TRAIN_PLAN, *more]))


def beale() -> LinearProgram:
    """E. M. L. Beale's example of 1955, in its usual textbook form. Dantzig's rule cycles on it."""
    return linear_program("""
        min -3/4 x1 + 20 x2 - 1/2 x3 + 6 x4
        1/4 x1 -  8 x2 -     x3 + 9 x4 <= 0
        1/2 x1 - 12 x2 - 1/2 x3 + 3 x4 <= 0
        x3 <= 1
    """)


def klee_minty(dimensions: int = 3) -> LinearProgram:
    """Klee and Minty's squashed cube. Dantzig's rule visits every one of its corners."""
    if not 1 <= dimensions <= 30:
        raise InputError(f"the cube can have 1 to 30 dimensions, not {dimensions}")
    axes = range(1, dimensions + 1)
    goal = " + ".join(f"{2 ** (dimensions - j)} x{j}" for j in axes)
    rows = ["".join(f"{2 ** (i - j + 1)} x{j} + " for j in range(1, i)) + f"x{i} <= {5**i}" for i in axes]
    return linear_program("\n".join([f"max {goal}", *rows]))
