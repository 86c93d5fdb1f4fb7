"""The simplex method. A tableau is a NumPy array of fractions: rows [Ā | b̄], and below them [c^π | −z]."""

from collections.abc import Sequence

from numpy.typing import NDArray

from ttp_core.exercises.lesson04.given import first_tableau
from ttp_core.simplex.parsing import Problem


def entering_column(reduced_costs: NDArray) -> int | None:
    s = min(range(len(reduced_costs)), key=lambda j: reduced_costs[j])
    return s if reduced_costs[s] < 0 else None


def leaving_row(column: NDArray | Sequence, values: NDArray | Sequence) -> int | None:
    limiting = [i for i in range(len(column)) if column[i] > 0]
    return min(limiting, key=lambda i: values[i] / column[i], default=None)


def pivot(tableau: NDArray, r: int, s: int) -> NDArray:
    new = tableau / tableau[r, s]  # a new array, in which row r is done
    for i in range(len(tableau)):
        if i != r:
            new[i] = tableau[i] - tableau[i, s] * new[r]
    return new


def simplex_method(lp: Problem) -> NDArray | None:
    tableau = first_tableau(lp)
    while True:
        s = entering_column(tableau[-1, :-1])
        if s is None:
            return tableau
        r = leaving_row(tableau[:-1, s], tableau[:-1, -1])
        if r is None:
            return None
        tableau = pivot(tableau, r, s)
