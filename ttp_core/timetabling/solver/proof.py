"""The two bounds, from clusters and from the thesis's LP, worked out a little at a time.

Clusters are usually far stronger. The LP wins where many trains crowd into one stretch of the day.
"""

import time
from collections.abc import Sequence

from ttp_core.errors import SolverError
from ttp_core.timetabling import relaxation
from ttp_core.timetabling.solver.clusters import Clusters, Work
from ttp_core.timetabling.solver.grid import Grid, Path
from ttp_core.timetabling.solver.search import total_loss

_LP_MOST_NODES = 1_000_000  # beyond this it needs hundreds of megabytes, and gets nowhere in time


class Proof:
    """No timetable loses less than `least_loss`. Work is counted, not timed, so that a run repeats."""

    def __init__(self, grid: Grid, paths: Sequence[Path], seed: int) -> None:
        self._grid, self._clusters, self._lp_loss = grid, Clusters(grid, paths, seed), 0.0
        self._jobs = {self._clusters.work(): 0.8, self._relax(): 0.2}  # each with its share of the work
        self._done = dict.fromkeys(self._jobs, 0.0)
        self._allowed = 0.0

    @property
    def least_loss(self) -> float:
        return max(self._clusters.least_loss, self._lp_loss)

    @property
    def paths(self) -> Sequence[Path]:
        """The best timetable known here: solving a cluster sometimes finds a better one."""
        return self._clusters.paths

    @property
    def finished(self) -> bool:
        return not self._jobs

    def advance(self, paths: Sequence[Path], moves: float) -> None:
        """Take note of the search's best timetable, and work as long as so many moves."""
        if total_loss(paths) < total_loss(self.paths):
            self._clusters.paths = paths
        self._allowed += moves
        while self._jobs and self._allowed > 0:
            job = min(self._jobs, key=lambda job: self._done[job] / self._jobs[job])
            try:
                work = next(job, None)
            except SolverError:  # amounts of wildly different sizes; what is proved so far still holds
                work = None
            if work is None:
                del self._jobs[job]
            else:
                self._done[job] += work
                self._allowed -= work

    def _relax(self) -> Work:
        grid = self._grid
        nodes = sum(
            len(rows) * len(segments) for rows, segments in zip(grid.rows, grid.segments, strict=True)
        )
        if nodes > _LP_MOST_NODES:
            return
        ideal = sum(train.profit for train in grid.trains)
        for step in relaxation.steps(grid.instance, time_limit=grid.deadline - time.monotonic()):
            self._lp_loss = ideal - step.bound - 1e-13 * ideal  # less what rounding may have added
            yield 15 + nodes / 2000 + len(step.solution.rows) / 20
