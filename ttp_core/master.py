"""The restricted master: an LP that gains columns and rows, and is re-solved from its last basis.

    optimise  Σ_j c_j x_j    subject to  lower_i ≤ Σ_j a_ij x_j ≤ upper_i,   x ≥ 0

Signs are settled here. The dual y_i is the rate at which the optimum changes as row i's bound rises,
whether we minimise or maximise. So a column's reduced cost (or profit) is always c_j − Σ_i y_i a_ij.
"""

import math
import time
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, TypeAlias

import highspy
import numpy as np
from numpy.typing import ArrayLike, NDArray

from ttp_core.errors import SolverError

if TYPE_CHECKING:
    from scipy.sparse import csr_array

Indices = Sequence[int] | NDArray[np.integer]
# A line at a time: the places of its 1s, or its entries by place. A sparse matrix's lines are its rows.
Lines: TypeAlias = "Sequence[Indices] | Sequence[Mapping[int, float]] | csr_array"

_PIVOTS_AT_A_TIME = 2000  # HiGHS holds back Ctrl-C while it runs, so it runs in short stretches
_DUAL_SIMPLEX, _PRIMAL_SIMPLEX = 1, 4


class Infeasible(SolverError):
    """No x ≥ 0 satisfies the rows, with the columns that there are."""


class Unbounded(SolverError):
    """The objective can be improved without end."""


_ERRORS = {
    highspy.HighsModelStatus.kInfeasible: Infeasible,
    highspy.HighsModelStatus.kUnbounded: Unbounded,
    highspy.HighsModelStatus.kUnboundedOrInfeasible: Unbounded,
}


@dataclass(frozen=True)
class Solution:
    """An optimum: the `values` x of the columns, and the `duals` y of the rows."""

    objective: float
    values: NDArray[np.float64]
    duals: NDArray[np.float64]


class Master:
    """Rows and columns are numbered in the order in which they were added; deleting some closes the gaps.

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
        self._highs.setOptionValue("presolve", "off")  # it would lose the basis between stretches
        self._highs.setOptionValue("simplex_iteration_limit", _PIVOTS_AT_A_TIME)
        self._still_feasible = True  # is the last solution?
        if maximise:
            self._highs.changeObjectiveSense(highspy.ObjSense.kMaximize)

    def add_rows(self, columns: Lines, *, lower: ArrayLike = -np.inf, upper: ArrayLike = np.inf) -> None:
        """Add a row for each line, which says what the row has in which columns."""
        starts, indices, entries = _compressed(columns)
        count = len(starts)
        bounds = _spread(lower, count), _spread(upper, count)
        _check(self._highs.addRows(count, *bounds, len(indices), starts, indices, entries))
        self._still_feasible = False

    def add_columns(self, costs: ArrayLike, rows: Lines, *, entry: float = 1) -> None:
        """Add a column for each line, which says what the column has in which rows, times `entry`."""
        starts, indices, entries = _compressed(rows)
        count, size, entries = len(starts), len(indices), entry * entries
        bounds = np.zeros(count), np.full(count, np.inf)
        _check(self._highs.addCols(count, _spread(costs, count), *bounds, size, starts, indices, entries))

    def change_costs(self, columns: Indices, costs: ArrayLike) -> None:
        """Give the columns with these numbers new costs: one each, or one for all."""
        count = len(columns)
        _check(self._highs.changeColsCost(count, np.asarray(columns, np.int32), _spread(costs, count)))

    def change_bounds(self, columns: Indices, *, lower: ArrayLike = 0, upper: ArrayLike = np.inf) -> None:
        """Keep the columns with these numbers between new bounds: one each, or one for all."""
        count = len(columns)
        bounds = _spread(lower, count), _spread(upper, count)
        _check(self._highs.changeColsBounds(count, np.asarray(columns, np.int32), *bounds))
        self._still_feasible = False

    def change_row_bounds(
        self, rows: Indices, *, lower: ArrayLike = -np.inf, upper: ArrayLike = np.inf
    ) -> None:
        """Keep the rows with these numbers between new bounds: one each, or one for all."""
        for row, *bounds in zip(rows, _spread(lower, len(rows)), _spread(upper, len(rows)), strict=True):
            _check(self._highs.changeRowBounds(int(row), *bounds))
        self._still_feasible = False

    def delete_rows(self, rows: Indices) -> None:
        """Delete the rows with these numbers."""
        _check(self._highs.deleteRows(len(rows), np.sort(rows).astype(np.int32)))

    def delete_columns(self, columns: Indices) -> None:
        """Delete the columns with these numbers."""
        _check(self._highs.deleteCols(len(columns), np.sort(columns).astype(np.int32)))

    @property
    def seconds(self) -> float:
        """The time that HiGHS has spent solving so far."""
        return self._highs.getRunTime()

    def solve(self, *, deadline: float = math.inf) -> Solution:
        """Solve to optimality. Raises `Infeasible` or `Unbounded` if there is no optimum.

        Raises TimeoutError once `time.monotonic()` passes the deadline. Solving again carries on from there.
        """
        # New columns leave the last basis feasible, and new rows leave its duals feasible.
        method = _PRIMAL_SIMPLEX if self._still_feasible else _DUAL_SIMPLEX
        self._highs.setOptionValue("simplex_strategy", method)
        status = highspy.HighsModelStatus.kIterationLimit
        while status in (highspy.HighsModelStatus.kIterationLimit, highspy.HighsModelStatus.kTimeLimit):
            left = deadline - time.monotonic()
            if left <= 0:
                raise TimeoutError("the time limit was reached")
            self._highs.setOptionValue("time_limit", self.seconds + left)  # HiGHS counts over all its runs
            _check(self._highs.run())
            status = self._highs.getModelStatus()
        if status == highspy.HighsModelStatus.kModelEmpty:  # with no columns, HiGHS does not look at the rows
            lp = self._highs.getLp()
            if max(lp.row_lower_, default=0) <= 0 <= min(lp.row_upper_, default=0):
                return Solution(0.0, np.zeros(0), np.zeros(self._highs.getNumRow()))
            status = highspy.HighsModelStatus.kInfeasible
        self._still_feasible = status != highspy.HighsModelStatus.kInfeasible
        if status != highspy.HighsModelStatus.kOptimal:
            ending = self._highs.modelStatusToString(status)
            raise _ERRORS.get(status, SolverError)(f"the master LP ended as {ending}")
        found = self._highs.getSolution()
        return Solution(self._highs.getObjectiveValue(), np.array(found.col_value), np.array(found.row_dual))


def _spread(values: ArrayLike, count: int) -> NDArray[np.float64]:
    return np.array(np.broadcast_to(values, count), dtype=float)


def _compressed(lines: Any) -> tuple[NDArray[np.int32], NDArray[np.int32], NDArray[np.float64]]:
    """`Lines` as HiGHS takes them: where each line starts, then all the indices, then all the entries."""
    if hasattr(lines, "indptr"):  # a sparse matrix, known without the wait for importing scipy
        return lines.indptr[:-1].astype(np.int32), lines.indices.astype(np.int32), lines.data.astype(float)
    starts = np.cumsum([0, *map(len, lines)], dtype=np.int32)[:-1]
    if len(lines) and isinstance(lines[0], Mapping):
        entries = np.array([entry for line in lines for entry in line.values()], float)
        return starts, np.array([place for line in lines for place in line], np.int32), entries
    indices = np.concatenate([np.zeros(0), *lines]).astype(np.int32)
    return starts, indices, np.ones(len(indices))


def _check(status: highspy.HighsStatus) -> None:
    if status == highspy.HighsStatus.kError:  # highspy reports errors without raising them
        raise SolverError("HiGHS refused a change to the master LP")
