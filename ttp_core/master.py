"""The restricted master: an LP that gains columns and rows, and is re-solved from its last basis.

    optimise  Σ_j c_j x_j    subject to  lower_i ≤ Σ_j a_ij x_j ≤ upper_i,   x ≥ 0

Signs are settled here. The dual y_i is the rate at which the optimum changes as row i's bound rises,
whether we minimise or maximise. So a column's reduced cost (or profit) is always c_j − Σ_i y_i a_ij.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import highspy
import numpy as np
from numpy.typing import ArrayLike, NDArray

from ttp_core.errors import SolverError

Indices = Sequence[int] | NDArray[np.integer]


@dataclass(frozen=True)
class Solution:
    objective: float
    values: NDArray[np.float64]
    duals: NDArray[np.float64]


class Master:
    """Rows and columns are numbered in the order in which they were added.

    >>> master = Master(maximise=True)
    >>> master.add_rows([[]], upper=4)
    >>> master.add_columns([3], [[0]])
    >>> solution = master.solve()
    >>> solution.objective, solution.duals.tolist()
    (12.0, [3.0])
    """

    def __init__(self, *, maximise: bool = False) -> None:
        self._highs = highspy.Highs()
        self._highs.setOptionValue("output_flag", False)
        if maximise:
            self._highs.changeObjectiveSense(highspy.ObjSense.kMaximize)

    def add_rows(
        self, columns: Sequence[Indices], *, lower: ArrayLike = -np.inf, upper: ArrayLike = np.inf
    ) -> None:
        """Add a row for each list of columns, with a 1 in each of those columns."""
        count = len(columns)
        _check(self._highs.addRows(count, _spread(lower, count), _spread(upper, count), *_ones(columns)))

    def add_columns(self, costs: ArrayLike, rows: Sequence[Indices], *, entry: float = 1) -> None:
        """Add a column for each list of rows, with `entry` in each of those rows."""
        count = len(rows)
        size, starts, indices, ones = _ones(rows)
        bounds = np.zeros(count), np.full(count, np.inf)
        _check(
            self._highs.addCols(count, _spread(costs, count), *bounds, size, starts, indices, entry * ones)
        )

    def change_costs(self, columns: Indices, costs: ArrayLike) -> None:
        count = len(columns)
        _check(self._highs.changeColsCost(count, np.asarray(columns, np.int32), _spread(costs, count)))

    def change_bounds(self, columns: Indices, *, lower: ArrayLike = 0, upper: ArrayLike = np.inf) -> None:
        count = len(columns)
        bounds = _spread(lower, count), _spread(upper, count)
        _check(self._highs.changeColsBounds(count, np.asarray(columns, np.int32), *bounds))

    def solve(self) -> Solution:
        """Solve to optimality. The caller keeps the master feasible and bounded."""
        _check(self._highs.run())
        status = self._highs.getModelStatus()
        if status == highspy.HighsModelStatus.kModelEmpty:
            return Solution(0.0, np.zeros(0), np.zeros(self._highs.getNumRow()))
        if status != highspy.HighsModelStatus.kOptimal:
            raise SolverError(f"the master LP ended as {self._highs.modelStatusToString(status)}")
        solution = self._highs.getSolution()
        return Solution(
            self._highs.getObjectiveValue(), np.array(solution.col_value), np.array(solution.row_dual)
        )


def _spread(values: ArrayLike, count: int) -> NDArray[np.float64]:
    return np.array(np.broadcast_to(values, count), dtype=float)


def _ones(lists: Sequence[Indices]) -> tuple[int, NDArray[np.int32], NDArray[np.int32], NDArray[np.float64]]:
    """The 0-1 matrix with these index lists, in the compressed form that HiGHS takes."""
    starts = np.cumsum([0, *map(len, lists)], dtype=np.int32)
    indices = np.concatenate([np.zeros(0), *lists]).astype(np.int32)
    return len(indices), starts[:-1], indices, np.ones(len(indices))


def _check(status: highspy.HighsStatus) -> None:
    if status == highspy.HighsStatus.kError:  # highspy reports errors without raising them
        raise SolverError("HiGHS refused a change to the master LP")
