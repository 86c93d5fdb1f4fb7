"""The dual simplex method, on the tableau of lesson 04: rows [Ā | b̄], and below them [c^π | −z]."""

from numpy.typing import NDArray

from ttp_core.exercises.lesson04.algorithm import pivot
from ttp_core.exercises.lesson04d.given import warm_tableau
from ttp_core.simplex import Result
from ttp_core.simplex.parsing import Problem


def negative_row(values: NDArray) -> int | None:
    r = min(range(len(values)), key=lambda i: values[i])
    return r if values[r] < 0 else None


def cheapest_column(row: NDArray, reduced_costs: NDArray) -> int | None:
    lifting = [j for j in range(len(row)) if row[j] < 0]
    return min(lifting, key=lambda j: reduced_costs[j] / -row[j], default=None)


def dual_simplex(lp: Problem, earlier: Result | None) -> NDArray | None:
    tableau = warm_tableau(lp, earlier)
    while True:
        r = negative_row(tableau[:-1, -1])
        if r is None:
            return tableau
        s = cheapest_column(tableau[r, :-1], tableau[-1, :-1])
        if s is None:
            return None
        tableau = pivot(tableau, r, s)
