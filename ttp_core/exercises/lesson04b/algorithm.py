"""The revised simplex method. `basis[i]` is the column that is basic in row i, and `inverse` is B⁻¹."""

from numpy.typing import NDArray

from ttp_core.exercises.lesson04b.given import first_basis, leaving_row
from ttp_core.simplex.parsing import Problem


def multipliers(c: NDArray, basis: list, inverse: NDArray) -> NDArray:
    return c[basis] @ inverse


def best_column(A: NDArray, c: NDArray, pi: NDArray) -> int | None:
    reduced_costs = c - pi @ A
    s = int(reduced_costs.argmin())
    return s if reduced_costs[s] < 0 else None


def new_inverse(inverse: NDArray, column: NDArray, r: int) -> NDArray:
    new = inverse / column[r]  # row r is done
    for i in range(len(column)):
        if i != r:
            new[i] = inverse[i] - column[i] * new[r]
    return new


def revised_simplex(lp: Problem) -> tuple | None:
    A, b, c, basis, inverse = first_basis(lp)
    while True:
        pi = multipliers(c, basis, inverse)
        s = best_column(A, c, pi)
        if s is None:
            return basis, pi
        column = inverse @ A[:, s]
        r = leaving_row(column, inverse @ b, inverse)
        if r is None:
            return None
        inverse = new_inverse(inverse, column, r)
        basis[r] = s
