"""The best path of one train among fixed others, found with Python's integers as sets of bits.

This is the pricing problem of §3.6 with every toll 0 or ∞. A path's profit then depends only on its
first and last offset, so all we need to know is which nodes can reach which.

A train's nodes form a grid, with a row for each offset and a column for each segment, and a set of
nodes is one integer: bit `row * width + segment`. The train runs along a row, and waits by going up one.
"""

import math
import time
from collections.abc import Callable, Iterable, Sequence
from itertools import groupby
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ttp_core.timetabling.instance import Instance, Offsets

_CACHE_BYTES = 40_000_000


class Path:
    """One train's offsets, or None if it is cancelled, and its *loss*: ideal profit less what it earns."""

    __slots__ = ("loss", "nodes", "offsets", "shadows", "train")

    def __init__(self, train: int, offsets: Offsets | None, loss: float, nodes: int) -> None:
        self.train, self.offsets, self.loss, self.nodes = train, offsets, loss, nodes
        self.shadows: dict[int, int] = {}  # for another train, the nodes that this path closes to it


class Grid:
    """The nodes of every train of an instance. Trains are known by their numbers.

    What is slow to work out is cached. Past the `deadline`, on `time.monotonic`, it raises TimeoutError instead.
    """

    def __init__(self, instance: Instance, deadline: float = math.inf) -> None:
        self.instance, self.deadline = instance, deadline
        self.trains = instance.trains
        self.width = len(instance.stations)  # one column more than there are segments: the finish
        self.segments = [instance.segments(train) for train in self.trains]
        self.shifts = [instance.shifts(train) for train in self.trains]
        self.rows = [instance.offset_range(train) for train in self.trains]
        self.cancelled = [Path(j, None, train.profit, 0) for j, train in enumerate(self.trains)]
        self.neighbours = _Memo(self._find_neighbours)
        self._frames = _Memo(self._frame)
        self._bands = _Memo(self._band)
        self._paths: dict[tuple[int, ...], Path] = {}
        self._casting: set[Path] = set()  # the paths whose shadows are cached
        self._cached_bytes = 0

        self._earliest = np.array([rows[0] for rows in self.rows])
        self._latest = np.array([rows[-1] for rows in self.rows])
        self._leaves = np.full((len(self.trains), self.width - 1), np.nan)
        self._runs = self._leaves.copy()
        for j, (train, segments) in enumerate(zip(self.trains, self.segments, strict=True)):
            self._leaves[j, segments.start : segments.stop] = train.departures
            self._runs[j, segments.start : segments.stop] = train.running_times
        self._departure_headways = np.array([station.departure_headway for station in instance.stations[:-1]])
        self._arrival_headways = np.array([station.arrival_headway for station in instance.stations[1:]])

    def best_path(
        self, j: int, closed: int, *, budget: float = math.inf, aim: int = 0, wait_near: int = 0
    ) -> Path:
        """Train j's path of least loss that avoids the closed nodes; cancelled if none loses under `budget`.

        The train behaves as if it had asked for the shift `aim`. Any waiting is done as near
        to the station `wait_near` as possible.
        """
        train, width = self.trains[j], self.width
        nodes, starts, finishes = self._frames[j]
        free = nodes & ~closed
        taken = ~free
        least, ends = min(budget, train.profit), None

        walkers = starts & free  # one for each shift, all moved at once
        stretch = 0
        while walkers and train.stretch_penalty * stretch < least:
            # Adding 1 to a run of ones carries to its end: each walker runs until something is in its way.
            walkers = (walkers + free) & taken
            if arrived := walkers & finishes:
                shift = self._nearest(j, arrived >> stretch * width, aim)
                loss = train.shift_penalty * abs(shift - aim) + train.stretch_penalty * stretch
                if loss < least and train.pays((shift, shift + stretch)):
                    least, ends = loss, (shift, shift + stretch)
                walkers ^= arrived
            walkers = (walkers << width) & nodes  # the others wait a minute
            stretch += 1
        return self.cancelled[j] if ends is None else self._trace(j, taken, *ends, wait_near)

    def closed(self, j: int, paths: Sequence[Path]) -> int:
        """The nodes of train j that conflict with the others' paths, given by train number."""
        closed = 0
        for k in self.neighbours[j]:
            shadow = paths[k].shadows.get(j)
            closed |= self.shadow(paths[k], j) if shadow is None else shadow
        return closed

    def in_the_way(self, path: Path, paths: Sequence[Path]) -> list[int]:
        """The trains whose paths conflict with this one."""
        return [k for k in self.neighbours[path.train] if self.shadow(paths[k], path.train) & path.nodes]

    def close_by(self, j: int, paths: Sequence[Path]) -> list[int]:
        """The trains that j would run into within four minutes of its path, or of its request if it has none."""
        nodes = paths[j].nodes or self.requested(j).nodes
        for minutes in (1, 3):
            nodes |= nodes << minutes * self.width | nodes >> minutes * self.width
        return [k for k in self.neighbours[j] if self.shadow(paths[k], j) & nodes]

    def path(self, j: int, offsets: Offsets | None) -> Path:
        if offsets is None:
            return self.cancelled[j]
        nodes = 0
        for offset, columns in self._pieces(j, offsets):
            nodes |= columns << (offset - self.rows[j][0]) * self.width
        return Path(j, offsets, self.trains[j].profit - self.trains[j].earns(offsets), nodes)

    def paths(self, offsets: Iterable[Offsets | None]) -> list[Path]:
        """A whole timetable, from each train's offsets."""
        return [self.path(j, path) for j, path in enumerate(offsets)]

    def requested(self, j: int) -> Path:
        return self._trace(j, 0, 0, 0, 0)

    def shadow(self, path: Path, j: int) -> int:
        """The nodes of train j that conflict with another train's path."""
        if (shadow := path.shadows.get(j)) is None:
            self.check_time()
            k, shadow = path.train, 0
            if path.offsets is not None:
                every_row = self._frames[j][2] >> self.segments[j].stop
                for offset, columns in self._pieces(k, path.offsets):
                    band = self._bands[j, k] >> (self.rows[k][-1] - offset) * self.width
                    shadow |= band & every_row * columns
            path.shadows[j] = self._remember(shadow)
            self._casting.add(path)
        return shadow

    def forbidden(self, j: Any, k: Any) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
        """On each segment, trains j and k conflict if  low < offset of j − offset of k < high.

        The same holds any number of periods away. Both are NaN where the two do not share the segment.
        Either train may be an array of trains.
        """
        catching_up = self._runs[j] - self._runs[k]
        together = self._leaves[k] - self._leaves[j]
        return (
            together - np.maximum(self._departure_headways, self._arrival_headways + catching_up),  # b^{jk}
            together + np.maximum(self._departure_headways, self._arrival_headways - catching_up),  # b^{kj}
        )

    def as_tolls(self, j: int, closed: int) -> NDArray[np.float64]:
        """The closed nodes as `pricing.best_path` takes them: a table [leg, offset] of tolls 0 and ∞."""
        rows = range(len(self.rows[j]))
        bits = [[closed >> row * self.width + segment & 1 for row in rows] for segment in self.segments[j]]
        return np.where(bits, np.inf, 0)

    def check_time(self) -> None:
        if time.monotonic() > self.deadline:
            raise TimeoutError("the time limit was reached")

    def _find_neighbours(self, j: int) -> list[int]:
        """The trains that j could conflict with, nearest first."""
        self.check_time()
        low, high = self.forbidden(j, slice(None))
        low, high = np.fmin.reduce(low, axis=1), np.fmax.reduce(high, axis=1)  # over the whole line
        # How much later, or else earlier, j would have to run than it asked, to meet each of the others.
        period = self.instance.period
        meets = (-low - 1) % period < high - low - 1
        later, earlier = np.where(meets, 0, [(low + 1) % period, (1 - high) % period])
        near = (later <= self._latest[j] - self._earliest) | (earlier <= self._latest - self._earliest[j])
        order = np.argsort(np.fmin(later, earlier), kind="stable")
        return [k for k in order[near[order]].tolist() if k != j]

    def _frame(self, j: int) -> tuple[int, int, int]:
        """All of train j's nodes, those where it may start, and the column past its last segment."""
        segments, shifts = self.segments[j], self.shifts[j]
        every_row = self._column(len(self.rows[j]))
        nodes = every_row * ((1 << segments.stop) - (1 << segments.start))
        return nodes, self._column(len(shifts)) << segments.start, every_row << segments.stop

    def _band(self, pair: tuple[int, int]) -> int:
        """The shadow on j of k's latest path, with enough extra rows to slide down for any earlier one."""
        j, k = pair
        period = self.instance.period
        lowest, count = self.rows[j][0] - self.rows[k][-1], len(self.rows[j]) + len(self.rows[k])
        low, high = self.forbidden(j, k)
        shared = ~np.isnan(low)
        low, high = low[shared].astype(int), high[shared].astype(int)
        bits = np.zeros((count, self.width), bool)
        differences = np.arange(lowest, lowest + count)[:, None]
        bits[:, np.flatnonzero(shared)] = (differences - low - 1) % period < high - low - 1
        return self._remember(int.from_bytes(np.packbits(bits, bitorder="little").tobytes(), "little"))

    def _nearest(self, j: int, nodes: int, aim: int) -> int:
        """The offset nearest to `aim` at which one of these nodes lies."""
        split = max(0, aim - self.rows[j].start) * self.width
        above = nodes >> split
        below = nodes ^ above << split
        up = self.rows[j].start + (split + (above & -above).bit_length() - 1) // self.width
        down = self.rows[j].start + (below.bit_length() - 1) // self.width
        return up if above and (not below or up - aim <= aim - down) else down

    def _trace(self, j: int, taken: int, first: int, last: int, wait_near: int) -> Path:
        """A path from one offset to another that is known to exist."""
        segments, width = self.segments[j], self.width
        waits = []  # the station of each minute's wait
        if last > first:
            taken >>= (first - self.rows[j].start) * width
            rows = [taken >> row * width & (1 << width) - 1 for row in range(last - first + 1)]
            station = segments.start
            for row in rows[:-1]:  # as late as possible, running forwards...
                ahead = row >> station
                station += (ahead & -ahead).bit_length() - 1
                waits.append(station)
            station = segments.stop
            for minute in reversed(range(last - first)):  # ...and as early as possible, running backwards
                station = max(segments.start + 1, (rows[minute + 1] & (1 << station) - 1).bit_length())
                waits[minute] = max(station, min(wait_near, waits[minute]))
        key = (j, first, *waits)
        if key not in self._paths:
            offsets = first + np.searchsorted(waits, segments, side="right")
            path = self.path(j, tuple(offsets.tolist()))
            self._remember(path.nodes, 300 + 8 * (len(key) + len(segments)))
            self._paths[key] = path
        return self._paths[key]

    def _pieces(self, j: int, offsets: Offsets) -> Iterable[tuple[int, int]]:
        """Each offset of a path, with the columns where the path has it."""
        start = self.segments[j].start
        for offset, run in groupby(offsets):
            stop = start + len(list(run))
            yield offset, (1 << stop) - (1 << start)
            start = stop

    def _column(self, height: int) -> int:
        """The first bit of so many rows: a geometric series."""
        return ((1 << height * self.width) - 1) // ((1 << self.width) - 1)

    def _remember(self, nodes: int, overhead: int = 80) -> int:
        """Count a set that is about to be cached, and empty the caches when they are full."""
        self._cached_bytes += overhead + nodes.bit_length() // 7
        if self._cached_bytes > _CACHE_BYTES:
            while self._casting:
                self._casting.pop().shadows.clear()
            self._paths.clear()
            self._bands.clear()
            self._cached_bytes = 0
        return nodes


class _Memo(dict):
    """A dictionary that works out a missing value, and keeps it."""

    def __init__(self, work_out: Callable[[Any], Any]) -> None:
        self._work_out = work_out

    def __missing__(self, key: Any) -> Any:
        self[key] = value = self._work_out(key)
        return value
