"""The thesis's reduced LP (§3.5): some of the paths, all the rows (3.2), and some of the rows (3.3)-(3.5).

A path is a set of nodes, and a row says how much each node counts in it: matrices P [path, node] and
R [row, node]. So the LP's matrix is R Pᵀ. The flow through the nodes is Pᵀ x, and their tolls are Rᵀ w.
That serves the rows of `limits` too, whose right-hand sides need not be 1.

Four shortcuts go past the thesis. They change the way to the optimum, never its value:

1. Steps 4 and 5 are taken in the same round.
2. Of the violated rows that a path lies in, only the heaviest few are added.
3. Pricing gives way to separation once it has little left to win back.
4. Rows with room to spare, and paths far from profitable, are dropped. They return if they are needed.
"""

import math
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from itertools import compress

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array, vstack

from ttp_core.master import Infeasible, Master
from ttp_core.timetabling.instance import Instance
from ttp_core.timetabling.limits import Limit, LimitRow, LimitSeparator
from ttp_core.timetabling.nodes import Floats, Nodes, check_room
from ttp_core.timetabling.pricing import best_paths
from ttp_core.timetabling.separation import MOST_ROWS, Row, Separator
from ttp_core.timetabling.space_time import Path

AnyRow = Row | LimitRow

_ZERO = 1e-9
_WORTH_ADDING = 1e-6  # a reduced profit; HiGHS itself overlooks one below 1e-7
_ROWS_A_PATH = 4
_LITTLE_LEFT = 0.4  # as a share of what the last rows have cost so far
_ROOM_TO_SPARE = 0.03
_FAR_FROM_PROFIT = 0.02  # as a share of the path's profit


@dataclass(frozen=True, eq=False, repr=False)
class Solution:
    """An optimum of the reduced LP: x for each path, w for each row, σ for each train.

    `flow` and `tolls` have an entry for each of the `nodes`.
    """

    history: tuple[float, ...]  # the LP's value in each round, up to this one
    paths: Sequence[Path]
    x: Floats
    rows: Sequence[AnyRow]
    w: Floats
    sigma: Floats
    nodes: Nodes
    flow: Floats
    tolls: Floats

    @property
    def objective(self) -> float:
        return self.history[-1]

    @property
    def weights(self) -> dict[Path, float]:
        """The paths in use, train by train, with their x_P."""
        used = [(self.paths[place], float(self.x[place])) for place in np.flatnonzero(self.x).tolist()]
        return dict(sorted(used, key=lambda item: (self.nodes.number[item[0].train], item[0].offsets)))

    def tolls_of(self, train: str) -> Floats:
        """What the train with this id must pay, as a table [leg, offset]."""
        return self.tolls[self.nodes.of_train(self.nodes.number[train])]


class ReducedLP:
    """It starts with each train's ideal path. `bound` is the least Lagrangian bound found so far.

    `shortcuts` and `limits` are as in `relaxation.steps`.
    """

    def __init__(self, instance: Instance, *, shortcuts: bool = True, limits: Sequence[Limit] = ()) -> None:
        self.nodes = Nodes(instance)
        self.bound = float(sum(train.profit for train in instance.trains))
        self.paths: tuple[Path, ...] = ()
        self.rows: tuple[AnyRow, ...] = ()
        self.master = Master(maximise=True)
        self._shortcuts, self._separator = shortcuts, Separator(self.nodes)
        self._limit_separator = LimitSeparator(self.nodes, limits)
        self._node_profits = self.nodes.profit
        self._must_run: list[int] = []  # the trains whose row (3.2) is an equality
        self._right_sides = np.zeros(0)  # of `rows`
        # HiGHS has fixed tolerances, so tiny profits are handed to it in a smaller unit.
        self._unit = min(1, max((train.profit for train in instance.trains), default=1) / 10)
        self._before_last_rows = self._before_last_drop = self.bound  # the LP's value then
        self._history: tuple[float, ...] = ()
        self._separated: tuple[Solution | None, list[AnyRow]] = None, []

        # The rows (3.2) come first. Each holds the nodes of its train's first leg.
        self._trains = len(instance.trains)
        self._path_nodes, self._row_nodes = csr_array((0, self.nodes.count)), self.nodes.first_legs()
        self.master.add_rows([[]] * self._trains, upper=1)
        self.add_paths([Path(t.id, (0,) * len(t.departures), t.profit) for t in instance.trains])

    def solve(self, *, deadline: float = math.inf) -> Solution:
        """The optimum over the paths and rows so far. Raises TimeoutError past the `time.monotonic` deadline.

        Raises `master.Infeasible` if no paths at all can make room for the trains that must run.
        """
        try:
            optimum = self.master.solve(deadline=deadline)
        except Infeasible:
            self._phase_one(deadline)
            optimum = self.master.solve(deadline=deadline)
        x, duals = (np.where(vector > _ZERO, vector, 0) for vector in (optimum.values, optimum.duals))
        duals[self._must_run] = optimum.duals[self._must_run]  # an equality's dual may be negative
        sigma, w = np.split(self._unit * duals, [self._trains])
        flow, tolls = x @ self._path_nodes, np.r_[0 * sigma, w] @ self._row_nodes
        self._history += (self._unit * optimum.objective,)
        return Solution(self._history, self.paths, x, self.rows, w, sigma, self.nodes, flow, tolls)

    def profitable_paths(self, solution: Solution) -> list[Path]:
        """Each train's best path under the tolls, if that leaves it more than its σ."""
        gains = self._node_profits - solution.tolls
        values, paths = best_paths(
            self.nodes, gains, solution.sigma + self._unit * _WORTH_ADDING, self._must_run
        )
        lagrangian = float((self._right_sides * solution.w).sum() + values.sum())
        self.bound = min(self.bound, lagrangian)
        to_win, lost = lagrangian - solution.objective, self._before_last_rows - solution.objective
        if self._shortcuts and to_win < _LITTLE_LEFT * lost and self.violated_rows(solution):
            return []
        return self._new(paths)

    def violated_rows(self, solution: Solution) -> list[AnyRow]:
        """Violated rows (3.3), (3.4) and of the limits, or else violated rows (3.5)."""
        if self._separated[0] is not solution:  # else pricing has asked already
            rows = self.broken_by(solution.flow)
            self._separated = solution, self._heaviest(rows, solution) if self._shortcuts else rows
        return self._separated[1]

    def broken_by(self, flow: Floats) -> list[AnyRow]:
        """The rows that separation finds in this flow, or the MOST_ROWS of them that are most violated."""
        rows: list[AnyRow] = [*self._separator.violated_headways(flow), *self._limit_separator.violated(flow)]
        if self._shortcuts or not rows:
            rows += self._separator.violated_overtakings(flow)
        if self._shortcuts or len(rows) > MOST_ROWS:
            rows.sort(key=lambda row: row.limit - row.load)
        return rows[:MOST_ROWS]

    def add_paths(self, paths: Sequence[Path]) -> None:
        """Add a column for each of these paths."""
        visited = self.nodes.visited_by(paths)
        self.master.add_columns(
            [path.profit / self._unit for path in paths], (self._row_nodes @ visited.T).T.tocsr()
        )
        self._path_nodes = vstack([self._path_nodes, visited], format="csr")
        self.paths += tuple(paths)

    def add_rows(self, rows: Sequence[AnyRow], solution: Solution) -> None:
        """Add the rows that this, the latest solution, violates."""
        self._before_last_rows = solution.objective
        # Dropping only at ever lower values means that no LP can come round again.
        if self._shortcuts and solution.objective < self._before_last_drop - self._unit * _WORTH_ADDING:
            self._before_last_drop = solution.objective
            self._drop_idle(solution)
        covered, right_sides = self.nodes_in(rows), [row.limit for row in rows]
        check_room(self._row_nodes.nnz + covered.nnz)
        self.master.add_rows((self._path_nodes @ covered.T).T.tocsr(), upper=right_sides)
        self._row_nodes = vstack([self._row_nodes, covered], format="csr")
        self._right_sides = np.r_[self._right_sides, right_sides]
        self.rows += tuple(rows)

    def nodes_in(self, rows: Sequence[AnyRow]) -> csr_array:
        """The matrix [row, node] of how much each node counts in each of these rows."""
        windows = self._separator.nodes_in([row for row in rows if isinstance(row, Row)])
        if windows.shape[0] == len(rows):
            return windows
        limits = self._limit_separator.nodes_in([row for row in rows if isinstance(row, LimitRow)])
        stacked = np.argsort([isinstance(row, LimitRow) for row in rows], kind="stable")
        return vstack([windows, limits], format="csr")[np.argsort(stacked)]

    def close(
        self, closed: NDArray[np.bool_], *, must_run: Collection[int] = (), bound: float = math.inf
    ) -> None:
        """Start on a new LP, of which only this `bound` is known. What an earlier call asked is undone.

        No path may visit the `closed` nodes, and the trains with the numbers in `must_run` run in full.
        """
        self._node_profits, self.bound = np.where(closed, -np.inf, self.nodes.profit), bound
        self._before_last_rows, self._before_last_drop = -math.inf, math.inf
        barred = self._path_nodes @ closed > 0
        self.master.change_bounds(np.arange(len(barred)), upper=np.where(barred, 0, np.inf))
        self.master.change_row_bounds(self._must_run, upper=1)
        self._must_run = sorted(must_run)
        self.master.change_row_bounds(self._must_run, lower=1, upper=1)

    def _phase_one(self, deadline: float) -> None:
        """Look for paths that make room for the trains that must run. Each is worth 1, and the rest 0."""
        starts = self.nodes.first_legs()[self._must_run].sum(axis=0)
        worth = np.where(np.isfinite(self._node_profits), starts, -np.inf)
        self.master.change_row_bounds(self._must_run, upper=1)
        try:
            while True:
                self.master.change_costs(range(len(self.paths)), self._path_nodes @ starts)
                optimum = self.master.solve(deadline=deadline)
                sigma, w = np.split(optimum.duals.clip(min=0), [self._trains])
                tolls = np.r_[0 * sigma, w] @ self._row_nodes
                paths = self._new(
                    best_paths(self.nodes, worth - tolls, sigma + _WORTH_ADDING, self._must_run)[1]
                )
                if not paths or optimum.objective > len(self._must_run) - _ZERO:
                    return
                self.add_paths(paths)
        finally:
            self.master.change_costs(
                range(len(self.paths)), [path.profit / self._unit for path in self.paths]
            )
            self.master.change_row_bounds(self._must_run, lower=1, upper=1)

    def _new(self, paths: list[Path]) -> list[Path]:
        known = set(self.paths)  # with huge profits, rounding can make an old path seem profitable
        return [path for path in paths if path not in known]

    def _heaviest(self, rows: list[AnyRow], solution: Solution) -> list[AnyRow]:
        """Of these rows, which come most violated first, the first few that each path in use lies in."""
        meets = self._path_nodes[solution.x > 0] @ self.nodes_in(rows).T
        meets.sort_indices()
        rank = np.arange(meets.nnz) - np.repeat(meets.indptr[:-1], np.diff(meets.indptr))
        return [rows[place] for place in sorted(set(meets.indices[rank < _ROWS_A_PATH].tolist()))]

    def _drop_idle(self, solution: Solution) -> None:
        """Neither the solution nor its duals need what goes, so the basis stays optimal."""
        slack = (
            self._row_nodes @ solution.flow < np.r_[0 * solution.sigma, self._right_sides] - _ROOM_TO_SPARE
        )
        slack[: self._trains] = False
        profits = np.array([path.profit for path in self.paths])
        charges = self._path_nodes @ (np.r_[solution.sigma, solution.w] @ self._row_nodes)
        idle = (solution.x == 0) & (charges > profits + _FAR_FROM_PROFIT * abs(profits) + self._unit * _ZERO)
        self.master.delete_rows(np.flatnonzero(slack))
        self.master.delete_columns(np.flatnonzero(idle))
        self._row_nodes, self._path_nodes = self._row_nodes[~slack], self._path_nodes[~idle]
        self._right_sides = self._right_sides[~slack[self._trains :]]
        self.rows = tuple(compress(self.rows, ~slack[self._trains :]))
        self.paths = tuple(compress(self.paths, ~idle))
