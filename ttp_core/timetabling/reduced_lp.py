"""The thesis's reduced LP (§3.5): some of the paths, all the rows (3.2), and some of the rows (3.3)-(3.5).

Paths and rows are both sets of nodes, kept as 0-1 matrices P [path, node] and R [row, node]. A path meets a
row in at most one node, so the LP's matrix is R Pᵀ, the flow through the nodes is Pᵀ x, and their tolls are Rᵀ w.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import compress
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array, hstack, vstack

from ttp_core.master import Master
from ttp_core.timetabling.instance import Instance
from ttp_core.timetabling.nodes import Floats, Nodes, Path
from ttp_core.timetabling.pricing import best_paths
from ttp_core.timetabling.separation import Row, Separator

_ZERO = 1e-9
_WORTH_ADDING = 1e-6


class Limit(NamedTuple):
    """A row past the thesis: together these trains earn at most so much."""

    trains: tuple[int, ...]
    most: float


@dataclass(frozen=True, eq=False)
class Solution:
    """An optimum of the reduced LP, and what its duals make of every train."""

    nodes: Nodes
    objective: float
    paths: Sequence[Path]
    x: Floats  # for each path
    rows: Sequence[Row | Limit]
    w: Floats  # for each row
    sigma: Floats  # for each train
    flow: Floats  # for each node
    tolls: Floats  # for each node

    @property
    def weights(self) -> dict[Path, float]:
        """The paths in use, with their x_P."""
        return {self.paths[place]: float(self.x[place]) for place in np.flatnonzero(self.x)}


class ReducedLP:
    """`bound` is the least Lagrangian bound that pricing has proved so far."""

    def __init__(self, instance: Instance) -> None:
        self.nodes = Nodes(instance)
        self.separator = Separator(self.nodes)
        self.bound = float(sum(train.profit for train in instance.trains))
        self.paths: tuple[Path, ...] = ()
        self.rows: tuple[Row | Limit, ...] = ()
        self._trains = len(instance.trains)
        self._path_nodes = self._row_nodes = csr_array((0, self.nodes.count))
        self._capacities = np.zeros(0)
        self._closed = np.zeros(self.nodes.count)
        self.master = Master(maximise=True)
        self.master.add_rows([[]] * self._trains, upper=1)
        self.add_paths([Path(j, (0,) * len(t.departures), t.profit) for j, t in enumerate(instance.trains)])

    def solve(self, *, deadline: float = math.inf) -> Solution:
        optimum = self.master.solve(deadline=deadline)
        x = np.where(optimum.values > _ZERO, optimum.values, 0)
        sigma, w = np.split(np.where(optimum.duals > _ZERO, optimum.duals, 0), [self._trains])
        flow, tolls = x @ self._path_nodes, w @ self._row_nodes
        return Solution(self.nodes, optimum.objective, self.paths, x, self.rows, w, sigma, flow, tolls)

    def profitable_paths(self, solution: Solution) -> list[Path]:
        """Each train's best path under the tolls, if it earns more than the train's σ."""
        values, paths = best_paths(self.nodes, solution.tolls + self._closed, solution.sigma + _WORTH_ADDING)
        self.bound = min(self.bound, float(solution.w @ self._capacities + values.sum()))
        return paths

    def violated_headways(self, solution: Solution) -> list[Row]:
        return self.separator.violated_headways(solution.flow)

    def violated_overtakings(self, solution: Solution) -> list[Row]:
        return self.separator.violated_overtakings(solution.flow)

    def add_paths(self, paths: Sequence[Path]) -> None:
        visited = self.nodes.visited_by(paths)
        own_row = csr_array(
            (np.ones(len(paths)), [path.train for path in paths], np.arange(len(paths) + 1)),
            shape=(len(paths), self._trains),
        )
        entries = hstack([own_row, (self._row_nodes @ visited.T).T.tocsr()], format="csr")
        self.master.add_columns([path.profit for path in paths], entries)
        self._path_nodes = vstack([self._path_nodes, visited], format="csr")
        self.paths += tuple(paths)

    def add_rows(self, rows: Sequence[Row]) -> None:
        self._add_rows(rows, self.separator.nodes_in(rows), np.ones(len(rows)))

    def add_limits(self, limits: Sequence[Limit]) -> None:
        """Such a row has each node's profit where a window has 1, so its dual too becomes tolls on nodes."""
        earning = np.flatnonzero(np.isfinite(self.nodes.profit) & (self.nodes.profit != 0))
        by_train = csr_array(
            (self.nodes.profit[earning], (self.nodes.train[earning], earning)),
            (self._trains, self.nodes.count),
        )
        members = np.zeros((len(limits), self._trains))
        for place, limit in enumerate(limits):
            members[place, list(limit.trains)] = 1
        self._add_rows(limits, csr_array(members) @ by_train, np.array([limit.most for limit in limits]))

    def _add_rows(self, rows: Sequence[Row | Limit], covered: csr_array, capacities: Floats) -> None:
        self.master.add_rows((self._path_nodes @ covered.T).T.tocsr(), upper=capacities)
        self._row_nodes = vstack([self._row_nodes, covered], format="csr")
        self._capacities = np.r_[self._capacities, capacities]
        self.rows += tuple(rows)

    def close(self, closed: NDArray[np.bool_], *, bound: float = math.inf) -> None:
        """Let no path visit these nodes, and open all others: a new LP, of which only this bound is known."""
        self._closed, self.bound = np.where(closed, np.inf, 0), bound
        barred = self._path_nodes @ closed > 0
        self.master.change_bounds(np.arange(len(barred)), upper=np.where(barred, 0, np.inf))

    def drop(self, rows, paths) -> None:
        self.master.delete_rows(self._trains + np.flatnonzero(rows))
        self.master.delete_columns(np.flatnonzero(paths))
        self._row_nodes, self._path_nodes = self._row_nodes[~rows], self._path_nodes[~paths]
        self._capacities = self._capacities[~rows]
        self.rows, self.paths = tuple(compress(self.rows, ~rows)), tuple(compress(self.paths, ~paths))
