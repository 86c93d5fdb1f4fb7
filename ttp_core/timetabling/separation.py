"""Separation (thesis §3.7): find rows (3.3), (3.4) and (3.5) that a fractional solution violates.

Each row says that the trains in one or two *windows* of minutes weigh at most 1 together:

    (3.3)  any train arrives at station i in [u, u + a_i − 1]
    (3.4)  any train leaves station i in [v, v + d_i − 1]
    (3.5)  j leaves station i in [v1, v2 + b^{kj} − 1], or k in [v2, v1 + b^{jk} − 1],
           for 0 ≤ v2 − v1 < b^{jk}

(3.3) and (3.4) count the trains of one direction. In (3.5) j and k may also be opposed on a single track, and
then each leaves its own end of the segment.

Windows wrap round the period. Moving u, v, v1 or v2 on to the first node of its window that is in use
loses no weight, so only the rows that open at such nodes need to be tried.
"""

from collections.abc import Iterator, Sequence
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy.sparse import csr_array

from ttp_core.timetabling.nodes import Floats, Integers, Nodes, count_out
from ttp_core.timetabling.windows import ANY_TRAIN, Clocks, Window

MOST_ROWS = 20_000  # in one round: a crowded line can break millions
_FULL = 1 + 1e-6  # a heavier load violates a row


class Row(NamedTuple):
    """At most one train is in these windows."""

    windows: tuple[Window, ...]
    load: float  # the weight in its windows when it was found

    @property
    def limit(self) -> float:
        """The right-hand side."""
        return 1

    @property
    def kind(self) -> Literal["arrival", "departure", "overtaking", "head-on"]:
        """What the row forbids. The last two are both rows (3.5)."""
        if len(self.windows) == 2:
            return "overtaking" if self.windows[0].direction == self.windows[1].direction else "head-on"
        return "arrival" if self.windows[0].at_arrival else "departure"


class Separator:
    """Looks for violated rows in a flow, which gives each node the weight of the paths through it."""

    def __init__(self, nodes: Nodes) -> None:
        self._nodes, self._period, self._gaps = nodes, nodes.instance.period, nodes.instance.least_gaps
        self._segments = len(nodes.instance.stations) - 1
        self._all = Clocks(*self._events(np.flatnonzero(nodes.train >= 0).astype(np.int32)), self._period)

    def violated_headways(self, flow: Floats) -> list[Row]:
        """The violated rows (3.3) and (3.4) that open at a node in use."""
        used, dials, minutes = self._events(np.flatnonzero(flow > 0))
        clocks = Clocks(used, dials, minutes, self._period)
        once = _first_of_each(dials.astype(int) * self._period + minutes)
        dials, opens = dials[once], minutes[once]
        segment, direction, at_arrival = np.unravel_index(dials, (self._segments, 2, 2))
        way = direction, segment
        headway = np.where(at_arrival, self._gaps.reaching[way], self._gaps.leaving[way])
        loads = clocks.loads(flow, dials, opens, headway)
        broken = np.flatnonzero(loads > _FULL)
        windows = _windows(broken, segment, at_arrival == 1, opens, headway, ANY_TRAIN, direction)
        return [Row((window,), load) for window, load in zip(windows, loads[broken].tolist(), strict=True)]

    def violated_overtakings(self, flow: Floats) -> list[Row]:
        """For each segment and pair of trains the most violated row (3.5), if there is one."""
        nodes, used = self._nodes, np.flatnonzero(flow > 0)
        first, second, apart = self._too_close(used)
        segment, j, k = nodes.segment[first], nodes.train[first], nodes.train[second]
        v1, minutes_j = nodes.departs[first], apart + self._min_gap(second, first)
        v2, minutes_k = nodes.departs[second], self._min_gap(first, second) - apart

        clocks = Clocks(used, self._leg(used), nodes.departs[used], self._period)
        loads = clocks.loads(flow, self._leg(first), v1, minutes_j)
        loads += clocks.loads(flow, self._leg(second), v2, minutes_k)

        broken = np.flatnonzero(loads > _FULL)
        broken = broken[np.argsort(-loads[broken], kind="stable")[:MOST_ROWS]]
        pair = (np.minimum(j, k).astype(int) * len(nodes.number) + np.maximum(j, k)) * self._segments
        broken = broken[_first_of_each((pair + segment)[broken])]
        of_j = _windows(broken, segment, False, v1, minutes_j, j, nodes.direction[first])
        of_k = _windows(broken, segment, False, v2, minutes_k, k, nodes.direction[second])
        return list(map(Row, zip(of_j, of_k, strict=True), loads[broken].tolist()))

    def nodes_in(self, rows: Sequence[Row]) -> csr_array:
        """The 0-1 matrix [row, node]."""
        windows = [(number, *window) for number, row in enumerate(rows) for window in row.windows]
        row, segment, at_arrival, opens, minutes, train, direction = np.array(windows, int).reshape(-1, 7).T
        minutes, shared = np.minimum(minutes, self._period), train == ANY_TRAIN
        dials = _dial(segment, direction, at_arrival)
        window, node, _ = self._all.within(np.where(shared, dials, 0), opens, minutes * shared)
        own, minute = count_out(minutes * ~shared)
        place, own_node = self._nodes.entering(train[own], segment[own], opens[own] + minute)
        owner = row[np.r_[window, own[place]]]
        order = np.argsort(owner, kind="stable")
        return self._nodes.sets(owner[order], np.r_[node, own_node][order], len(rows))

    def _too_close(self, used: Integers) -> tuple[Integers, Integers, Integers]:
        """The pairs of these nodes at which k leaves less than b^{jk} after j, and how long after."""
        nodes = self._nodes
        segment, departs, running = nodes.segment[used], nodes.departs[used], nodes.running[used]
        fastest = np.full(self._segments, running.max(initial=0))
        np.minimum.at(fastest, segment, running)
        reach = self._gaps.widest(segment, nodes.direction[used], running, fastest[segment])
        clocks = Clocks(used, segment, departs, self._period)
        place, second, apart = clocks.within(segment, departs, np.minimum(reach, 2 * self._period))
        first = used[place]
        clash = (nodes.train[first] != nodes.train[second]) & (apart < self._min_gap(first, second))
        return first[clash], second[clash], apart[clash]

    def _min_gap(self, first: Integers, second: Integers) -> Integers:
        """b^{jk} for pairs of nodes on one segment."""
        segment, direction, running = self._nodes.segment, self._nodes.direction, self._nodes.running
        return self._gaps(
            segment[first], direction[first], running[first], direction[second], running[second]
        )

    def _events(self, some: Integers) -> tuple[Integers, Integers, Integers]:
        """These nodes as departures and again as arrivals: each one's node, dial and minute."""
        nodes = self._nodes
        dials, departs = _dial(nodes.segment[some], nodes.direction[some], at_arrival=0), nodes.departs[some]
        arrives = (departs + nodes.running[some]) % self._period
        return np.r_[some, some], np.r_[dials, dials + 1], np.r_[departs, arrives]

    def _leg(self, some: Integers) -> Integers:
        """A dial for each train on each segment."""
        return self._nodes.train[some] * self._segments + self._nodes.segment[some]


def _dial(segment: Integers, direction: Integers, at_arrival: Integers | int) -> Integers:
    """A dial for each end of each segment, in each direction."""
    return np.asarray((2 * segment + direction) * 2 + at_arrival, int)


def _windows(places: Integers, *fields: ArrayLike) -> Iterator[Window]:
    """The windows at these places, from a vector (or one value) for each field."""
    return map(Window, *(field[places].tolist() for field in np.broadcast_arrays(*fields)))


def _first_of_each(keys: Integers) -> Integers:
    return np.unique(keys, return_index=True)[1]
