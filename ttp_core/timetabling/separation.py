"""Separation (thesis §3.7): find rows (3.3), (3.4) and (3.5) that a fractional solution breaks.

Each row says that the trains in one or two *windows* of minutes weigh at most 1 together:

    (3.3)  any train arrives at station i in [u, u + a_i − 1]
    (3.4)  any train leaves station i in [v, v + d_i − 1]
    (3.5)  j leaves station i in [v1, v2 + b^{kj} − 1], or k in [v2, v1 + b^{jk} − 1],
           for 0 ≤ v2 − v1 < b^{jk}

Windows wrap round the period. Moving u, v, v1 or v2 on to the first node of its window that is in use
loses no weight, so only the rows that open at such nodes need to be tried.
"""

from collections.abc import Sequence
from typing import Literal, NamedTuple

import numpy as np
from scipy.sparse import csr_array

from ttp_core.timetabling.nodes import Floats, Integers, Nodes
from ttp_core.timetabling.windows import ANY_TRAIN, Clocks, Window

_FULL = 1 + 1e-6  # a heavier load breaks a row


class Row(NamedTuple):
    windows: tuple[Window, ...]
    load: float  # the weight in its windows when it was found

    @property
    def kind(self) -> Literal["arrival", "departure", "overtaking"]:
        if len(self.windows) == 2:
            return "overtaking"
        return "arrival" if self.windows[0].at_arrival else "departure"


class Separator:
    """Looks for broken rows in a flow, which gives each node the weight of the paths through it."""

    def __init__(self, nodes: Nodes) -> None:
        self._nodes, self._period = nodes, nodes.instance.period
        stations = nodes.instance.stations
        self._leaving = np.array([station.departure_headway for station in stations[:-1]])
        self._reaching = np.array([station.arrival_headway for station in stations[1:]])
        self._all = Clocks(*self._events(np.flatnonzero(nodes.train >= 0)), self._period)

    def violated_headways(self, flow: Floats) -> list[Row]:
        """The broken rows (3.3) and (3.4) that open at a node in use."""
        used, dials, minutes = self._events(np.flatnonzero(flow > 0))
        clocks = Clocks(used, dials, minutes, self._period)
        once = _first_of_each(dials.astype(int) * self._period + minutes)
        dials, opens = dials[once], minutes[once]
        segment, at_arrival = np.divmod(dials, 2)
        headway = np.where(at_arrival, self._reaching[segment], self._leaving[segment])
        loads = clocks.loads(flow, dials, opens, headway)
        broken = loads > _FULL
        found = (column[broken].tolist() for column in (loads, segment, at_arrival == 1, opens, headway))
        return [Row((Window(*window),), load) for load, *window in zip(*found, strict=True)]

    def violated_overtakings(self, flow: Floats) -> list[Row]:
        """For each segment and pair of trains the most broken row (3.5), if there is one."""
        nodes, used = self._nodes, np.flatnonzero(flow > 0)
        first, second, apart = self._too_close(used)
        segment, j, k = nodes.segment[first], nodes.train[first], nodes.train[second]
        v1, minutes_j = nodes.departs[first], apart + self._min_gap(second, first)
        v2, minutes_k = nodes.departs[second], self._min_gap(first, second) - apart

        clocks = Clocks(used, self._leg(used), nodes.departs[used], self._period)
        loads = clocks.loads(flow, self._leg(first), v1, minutes_j)
        loads += clocks.loads(flow, self._leg(second), v2, minutes_k)

        broken = np.flatnonzero(loads > _FULL)
        broken = broken[np.argsort(-loads[broken], kind="stable")]
        pair = (np.minimum(j, k).astype(int) * len(nodes.number) + np.maximum(j, k)) * len(self._leaving)
        broken = broken[_first_of_each((pair + segment)[broken])]
        found = (column[broken].tolist() for column in (loads, segment, v1, minutes_j, j, v2, minutes_k, k))
        return [
            Row((Window(where, False, *both[:3]), Window(where, False, *both[3:])), load)
            for load, where, *both in zip(*found, strict=True)
        ]

    def nodes_in(self, rows: Sequence[Row]) -> csr_array:
        """The 0-1 matrix [row, node]."""
        windows = [(number, *window) for number, row in enumerate(rows) for window in row.windows]
        row, segment, at_arrival, opens, minutes, train = np.array(windows, int).reshape(-1, 6).T
        window, node, _ = self._all.within(2 * segment + at_arrival, opens, np.minimum(minutes, self._period))
        counted = (train[window] == ANY_TRAIN) | (train[window] == self._nodes.train[node])
        return self._nodes.sets(row[window][counted], node[counted], len(rows))

    def _too_close(self, used: Integers) -> tuple[Integers, Integers, Integers]:
        """The pairs of these nodes at which k leaves less than b^{jk} after j, and how long after."""
        nodes = self._nodes
        segment, departs, running = nodes.segment[used], nodes.departs[used], nodes.running[used]
        fastest = np.full(len(self._leaving), running.max(initial=0))
        np.minimum.at(fastest, segment, running)
        reach = np.maximum(self._leaving[segment], self._reaching[segment] + running - fastest[segment])
        clocks = Clocks(used, segment, departs, self._period)
        place, second, apart = clocks.within(segment, departs, np.minimum(reach, 2 * self._period))
        first = used[place]
        clash = (nodes.train[first] != nodes.train[second]) & (apart < self._min_gap(first, second))
        return first[clash], second[clash], apart[clash]

    def _min_gap(self, first: Integers, second: Integers) -> Integers:
        """`Instance.min_gap`, for many pairs of nodes at once."""
        segment, running = self._nodes.segment[first], self._nodes.running
        return np.maximum(self._leaving[segment], self._reaching[segment] + running[first] - running[second])

    def _events(self, some: Integers) -> tuple[Integers, Integers, Integers]:
        """These nodes as departures, on dial 2 × segment, and again as arrivals, on the next dial."""
        segment, departs = self._nodes.segment[some], self._nodes.departs[some]
        arrives = (departs + self._nodes.running[some]) % self._period
        return np.r_[some, some], np.r_[2 * segment, 2 * segment + 1], np.r_[departs, arrives]

    def _leg(self, some: Integers) -> Integers:
        """A dial for each train on each segment."""
        return self._nodes.train[some] * len(self._leaving) + self._nodes.segment[some]


def _first_of_each(keys: Integers) -> Integers:
    return np.unique(keys, return_index=True)[1]
