"""What lesson 03 hands to the reader ready made, in the same plain data that the reader uses."""

from collections.abc import Mapping

import networkx as nx

from ttp_core.exercises.lesson02b.given import lengths_of
from ttp_core.graphs import bellman_ford

_ROUNDING = 1e-9  # what decimals can leave over


def negative_cycle_in(moves: Mapping) -> list:
    """A cycle of negative cost, as a list of moves; [] if there is none.

    `moves` maps each (start, end, way) to its (cost, room). This is the Bellman-Ford method.
    Raises `InputError` if `moves` is something else.
    """
    length = lengths_of(moves)
    nodes = [node for move in moves for node in move[:2]]
    return [move.arc for move in bellman_ford.labels(nodes, length).cycle]


def imbalances(graph: nx.DiGraph, flow: Mapping) -> dict:
    """A dict with inflow minus outflow for each node of `graph`. `flow` maps arcs to amounts."""
    imbalance = dict.fromkeys(graph, 0)
    for (tail, head), amount in flow.items():
        imbalance[tail] -= amount
        imbalance[head] += amount
    return {node: 0 if abs(e) < _ROUNDING else e for node, e in imbalance.items()}
