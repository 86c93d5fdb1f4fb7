"""The Bellman-Ford method: labels that no move can improve, or a negative cycle that rules them out.

Every label starts at 0, and is lowered whenever d(j) > d(i) + length. If that stops, each move has
length + d(i) − d(j) ≥ 0, so no cycle is negative. If it does not, the moves last used close a cycle.
"""

from collections.abc import Iterable, Mapping
from typing import NamedTuple

from ttp_core.graphs.network import Move, Node
from ttp_core.graphs.numbers import Number


class Labels(NamedTuple):
    """A negative `cycle`; or, if that is empty, the length of the shortest path that ends at each node."""

    distance: dict[Node, Number]
    cycle: tuple[Move, ...]


def labels(nodes: Iterable[Node], length: Mapping[Move, Number]) -> Labels:
    """Correct the labels, pass after pass. The lengths must be exact, and may be negative."""
    distance: dict[Node, Number] = dict.fromkeys(nodes, 0)
    reached_by: dict[Node, Move] = {}
    while True:
        corrected = False
        for move, extra in length.items():
            if distance[move.start] + extra < distance[move.end]:
                distance[move.end], reached_by[move.end] = distance[move.start] + extra, move
                corrected = True
        cycle = _cycle_among(reached_by)
        if cycle or not corrected:
            return Labels(distance, cycle)


def _cycle_among(reached_by: Mapping[Node, Move]) -> tuple[Move, ...]:
    """Walk back from each node in turn, until a walk runs into its own footprints."""
    footprints: dict[Node, int] = {}
    for walk, node in enumerate(reached_by):
        while node in reached_by and node not in footprints:
            footprints[node] = walk
            node = reached_by[node].start
        if footprints.get(node) == walk:
            cycle = [reached_by[node]]
            while cycle[-1].start != node:
                cycle.append(reached_by[cycle[-1].start])
            return tuple(reversed(cycle))
    return ()
