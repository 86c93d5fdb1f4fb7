"""Separation (thesis §3.7): find rows (3.3), (3.4) and (3.5) that a fractional solution breaks.

Each row says that the trains in one or two *windows* of minutes weigh at most 1 together:

    (3.3)  any train arrives at station i in [u, u + a_i − 1]
    (3.4)  any train leaves station i in [v, v + d_i − 1]
    (3.5)  j leaves station i in [v1, v2 + b^{kj} − 1], or k in [v2, v1 + b^{jk} − 1],  for 0 ≤ v2 − v1 < b^{jk}

Windows wrap round the period. Moving u, v, v1 or v2 on to the first node of its window that is in use
loses no weight, so only the rows that open at such nodes need to be tried.
"""

from typing import Literal, NamedTuple

import numpy as np
from scipy.sparse import csr_array

from ttp_core.timetabling.nodes import Floats, Integers, Nodes, count_out

ANY_TRAIN = -1
_FULL = 1 + 1e-6  # a heavier load breaks a row


class Window(NamedTuple):
    """Some minutes at one end of a segment, as far as they are used by one train or by ANY_TRAIN."""

    segment: int
    at_arrival: bool
    opens: int
    minutes: int
    train: int = ANY_TRAIN


class Row(NamedTuple):
    windows: tuple[Window, ...]
    load: float  # the weight in its windows when it was found

    @property
    def kind(self) -> Literal["arrival", "departure", "overtaking"]:
        if len(self.windows) == 2:
            return "overtaking"
        return "arrival" if self.windows[0].at_arrival else "departure"


class Clocks:
    """Some nodes in the order of the clock on each of several dials, so that a window is a slice."""

    def __init__(self, nodes: Integers, dials: Integers, minutes: Integers, period: int) -> None:
        keys = dials.astype(int) * period + minutes % period
        order = np.argsort(keys, kind="stable")
        self._nodes, self._keys, self._period = nodes[order], keys[order], period

    def within(
        self, dials: Integers, opens: Integers, minutes: Integers
    ) -> tuple[Integers, Integers, Integers]:
        """Each (window, node in it, minutes since it opened). A window longer than the period goes round again."""
        period, midnight = self._period, dials.astype(int) * self._period
        first, end = np.searchsorted(self._keys, [midnight, midnight + period])
        laps, minute = np.divmod([opens, opens + minutes], period)
        low, high = laps * (end - first) + np.searchsorted(self._keys, midnight + minute) - first
        window, further = count_out(high - low)
        lap, place = np.divmod(low[window] + further, (end - first)[window])
        place += first[window]
        return window, self._nodes[place], lap * period + self._keys[place] - (midnight + opens)[window]

    def loads(self, flow: Floats, dials: Integers, opens: Integers, minutes: Integers) -> Floats:
        window, node, _ = self.within(dials, opens, np.minimum(minutes, self._period))
        return np.bincount(window, flow[node], len(dials))


class Separator:
    def __init__(self, nodes: Nodes) -> None:
        self._nodes, self._period = nodes, nodes.instance.period
        stations = nodes.instance.stations
        self._leaving = np.array([station.departure_headway for station in stations[:-1]])
        self._reaching = np.array([station.arrival_headway for station in stations[1:]])
        self._all = Clocks(*self._events(np.flatnonzero(nodes.train >= 0)), self._period)

    def _events(self, some: Integers) -> tuple[Integers, Integers, Integers]:
        """These nodes as departures, on dial 2 × segment, and again as arrivals, on the next dial."""
        segment, departs = self._nodes.segment[some], self._nodes.departs[some]
        arrives = (departs + self._nodes.running[some]) % self._period
        return np.r_[some, some], np.r_[2 * segment, 2 * segment + 1], np.r_[departs, arrives]

    def violated_headways(self, flow: Floats) -> list[Row]:
        """Rows (3.3) and (3.4) that this flow through the nodes breaks."""
        used, dials, minutes = self._events(np.flatnonzero(flow))
        clocks = Clocks(used, dials, minutes, self._period)
        dials, opens = np.divmod(np.unique(dials.astype(int) * self._period + minutes), self._period)
        segment, at_arrival = np.divmod(dials, 2)
        headway = np.where(at_arrival, self._reaching[segment], self._leaving[segment])
        loads = clocks.loads(flow, dials, opens, headway)
        broken = np.flatnonzero(loads > _FULL)
        windows = np.c_[segment, at_arrival, opens, headway][broken].tolist()
        return [Row((Window(*w),), load) for w, load in zip(windows, loads[broken].tolist(), strict=True)]

    def violated_overtakings(self, flow: Floats) -> list[Row]:
        """Rows (3.5) that this flow through the nodes breaks."""
        nodes, used = self._nodes, np.flatnonzero(flow)
        first, second, apart = self._too_close(used)
        segment, j, k = nodes.segment[first], nodes.train[first], nodes.train[second]
        v1, v2 = nodes.departs[first], nodes.departs[second]
        minutes_j = apart + self._min_gap(second, first)
        minutes_k = self._min_gap(first, second) - apart
        segments = len(self._leaving)  # each train has a dial of its own on each segment
        clocks = Clocks(
            used, nodes.train[used] * segments + nodes.segment[used], nodes.departs[used], self._period
        )
        loads = clocks.loads(flow, j * segments + segment, v1, minutes_j)
        loads = loads + clocks.loads(flow, k * segments + segment, v2, minutes_k)
        broken = np.flatnonzero(loads > _FULL)
        broken = broken[np.argsort(-loads[broken], kind="stable")]
        _, best = np.unique(
            np.c_[segment, np.minimum(j, k), np.maximum(j, k)][broken], axis=0, return_index=True
        )
        broken = broken[best]
        found = np.c_[segment, v1, minutes_j, j, v2, minutes_k, k][broken].tolist()
        return [
            Row((Window(row[0], False, *row[1:4]), Window(row[0], False, *row[4:])), load)
            for row, load in zip(found, loads[broken].tolist(), strict=True)
        ]

    def _too_close(self, used: Integers) -> tuple[Integers, Integers, Integers]:
        """The pairs of these nodes at which k leaves less than b^{jk} after j, and how long after."""
        nodes = self._nodes
        segment, departs = nodes.segment[used], nodes.departs[used]
        fastest = np.full(len(self._leaving), np.iinfo(np.int32).max)
        np.minimum.at(fastest, segment, nodes.running[used])
        reach = np.maximum(
            self._leaving[segment], self._reaching[segment] + nodes.running[used] - fastest[segment]
        )
        clocks = Clocks(used, segment, departs, self._period)
        place, second, apart = clocks.within(segment, departs, np.minimum(reach, 2 * self._period))
        first = used[place]
        clash = (nodes.train[first] != nodes.train[second]) & (apart < self._min_gap(first, second))
        return first[clash], second[clash], apart[clash]

    def _min_gap(self, first: Integers, second: Integers) -> Integers:
        """`Instance.min_gap`, for many pairs of nodes at once."""
        segment, running = self._nodes.segment[first], self._nodes.running
        return np.maximum(self._leaving[segment], self._reaching[segment] + running[first] - running[second])

    def nodes_in(self, rows: list[Row]) -> csr_array:
        """The 0-1 matrix [row, node]."""
        windows = [(number, *window) for number, row in enumerate(rows) for window in row.windows]
        row, segment, at_arrival, opens, minutes, train = np.array(windows, int).reshape(-1, 6).T
        window, node, _ = self._all.within(2 * segment + at_arrival, opens, np.minimum(minutes, self._period))
        counted = (train[window] == ANY_TRAIN) | (train[window] == self._nodes.train[node])
        return self._nodes.sets(row[window][counted], node[counted], len(rows))
