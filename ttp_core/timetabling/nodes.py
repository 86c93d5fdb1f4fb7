"""The space-time graph without its arcs: every train's departure nodes, numbered for numpy.

A departure fixes the arrival that follows it, so one node (train, segment, offset) stands for both. A path is
a set of these nodes and so is a row of the LP. Tolls and flows are plain vectors with an entry for each node.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array

from ttp_core.timetabling.instance import Instance, Offsets, Train

Floats = NDArray[np.float64]
Integers = NDArray[np.int64]


class Path(NamedTuple):
    train: int  # its place among the instance's trains
    offsets: Offsets
    profit: float


@dataclass(frozen=True)
class Block:
    """Trains whose nodes are stored together, padded to one array [leg, train, offset] and priced at once."""

    trains: Integers
    span: slice
    shape: tuple[int, int, int]

    def of(self, vector: Floats) -> Floats:
        return vector[self.span].reshape(self.shape)


class Nodes:
    """Vectors that give each node's `train`, `segment`, `offset`, `running` time, `profit`, and when it `departs`.

    Nodes that merely pad a block have train −1. They earn 0 past a train's last leg, −∞ past its last offset.
    """

    def __init__(self, instance: Instance) -> None:
        self.instance = instance
        self.offset_ranges = [instance.offset_range(train) for train in instance.trains]
        self.blocks = self._blocks()
        self.count = self.blocks[-1].span.stop if self.blocks else 0

        self._first = np.zeros(len(instance.trains), int)  # each train's first node ...
        self._stride = np.zeros(len(instance.trains), int)  # ... and how far apart its legs are stored
        for block in self.blocks:
            _, trains, width = block.shape
            self._first[block.trains] = block.span.start + width * np.arange(trains)
            self._stride[block.trains] = trains * width
        self._earliest = np.array([offsets[0] for offsets in self.offset_ranges], int)

        self.train, self.segment, self.offset, self.departs, self.running = np.full(
            (5, self.count), -1, np.int32
        )
        self.profit = np.zeros(self.count)
        for block in self.blocks:
            widths = np.array([len(self.offset_ranges[j]) for j in block.trains])
            block.of(self.profit)[:, np.arange(block.shape[2]) >= widths[:, None]] = -np.inf
        for j, train in enumerate(instance.trains):
            nodes, offsets = self.of_train(j), np.array(self.offset_ranges[j])
            self.train[nodes], self.offset[nodes] = j, offsets
            self.segment[nodes] = np.array(instance.segments(train))[:, None]
            self.departs[nodes] = (np.array(train.departures)[:, None] + offsets) % instance.period
            self.running[nodes] = np.array(train.running_times)[:, None]
            self.profit[nodes] = node_profits(instance, train)

    def _blocks(self) -> list[Block]:
        """Only trains with about as many offsets share a block, or one with no penalties would slow all."""
        widths = [len(offsets) for offsets in self.offset_ranges]
        blocks, start = [], 0
        by_width = sorted(range(len(widths)), key=widths.__getitem__)
        for _, group in groupby(by_width, key=lambda j: (widths[j] // 32).bit_length()):
            trains = list(group)
            legs = max(len(self.instance.trains[j].departures) for j in trains)
            shape = legs, len(trains), widths[trains[-1]]
            blocks.append(Block(np.array(trains), slice(start, start + int(np.prod(shape))), shape))
            start = blocks[-1].span.stop
        return blocks

    def of_train(self, j: int) -> Integers:
        """The numbers of train j's nodes, as a table [leg, offset]."""
        legs = np.arange(len(self.instance.trains[j].departures))
        return self._first[j] + self._stride[j] * legs[:, None] + np.arange(len(self.offset_ranges[j]))

    def visited_by(self, paths: Sequence[Path]) -> csr_array:
        """The 0-1 matrix [path, node]."""
        lengths = np.array([len(path.offsets) for path in paths], int)
        path, leg = count_out(lengths)
        train = np.array([path.train for path in paths], int)[path]
        offset = np.array([offset for path in paths for offset in path.offsets], int)
        node = self._first[train] + self._stride[train] * leg + offset - self._earliest[train]
        return self.sets(path, node, len(paths))

    def sets(self, owner: Integers, node: Integers, count: int) -> csr_array:
        """The 0-1 matrix [set, node] of `count` sets of nodes. The owners are in ascending order."""
        starts = np.searchsorted(owner, np.arange(count + 1))
        return csr_array((np.ones(len(node)), node, starts), shape=(count, self.count))


def node_profits(instance: Instance, train: Train) -> Floats:
    """A table [leg, offset] whose entries along any path add up to its profit; −∞ where it may not start.

    The profit π − α |first| − γ (last − first) splits into a part for the first leg and one for the last.
    """
    offsets = np.array(instance.offset_range(train))
    stretching = min(train.stretch_penalty, train.profit) * offsets  # any higher rate would only lose digits
    profits = np.zeros((len(train.departures), len(offsets)))
    profits[0] += train.profit - train.shift_penalty * abs(offsets) + stretching
    profits[-1] -= stretching
    profits[0, offsets > instance.shifts(train)[-1]] = -np.inf
    return profits


def count_out(lengths: Integers) -> tuple[Integers, Integers]:
    """Every (i, k) with k < lengths[i]: two nested loops at numpy's speed.

    >>> [column.tolist() for column in count_out(np.array([2, 0, 1]))]
    [[0, 0, 2], [0, 1, 0]]
    """
    outer = np.repeat(np.arange(len(lengths)), lengths)
    return outer, np.arange(len(outer)) - (np.cumsum(lengths) - lengths)[outer]
