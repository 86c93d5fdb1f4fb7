"""The Bellman-Ford method: shortest paths where lengths may be negative, or a cycle that rules them out.

A *pass* goes through all the moves, and lowers d(j) wherever d(j) > d(i) + length. Once a pass changes
nothing, each move has length + d(i) − d(j) ≥ 0, so no cycle is negative. If that never happens, the moves
last used close a negative cycle within n passes.
"""

import math
from collections import deque
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import NamedTuple

from ttp_core.errors import InputError
from ttp_core.graphs.network import Graph, Move, Node, checked, route_name
from ttp_core.graphs.numbers import Number, written
from ttp_core.graphs.trees import Tree
from ttp_core.runs import shown_by


def sweep(tree: Tree, length: Mapping[Move, Number], known: Mapping[Node, Number]) -> bool:
    """Lower the labels of `tree` by one more move from the `known` labels, and say whether any fell."""
    distance, lowered = tree.distance, False
    for move, extra in length.items():
        if move.start in known and known[move.start] + extra < distance.get(move.end, math.inf):
            distance[move.end], tree.reached_by[move.end] = known[move.start] + extra, move
            lowered = True
    return lowered


@dataclass(frozen=True)
class Step:
    """The `tree` after a pass, the labels as they were `earlier`, and any negative `cycle` now found."""

    tree: Tree
    earlier: tuple[Mapping[Node, Number], ...] = ()
    cycle: tuple[Move, ...] = ()

    @property
    def finished(self) -> bool:
        """Did this pass change nothing?"""
        return bool(self.earlier) and self.earlier[-1] == self.tree.distance

    @property
    def line(self) -> int:
        return 3 if self.cycle else 2 if self.finished else 1 if self.earlier else 0


@shown_by("networks.sweeps:sweeping")
def steps(graph: Graph, source: Node) -> Iterator[Step]:
    """The start, and one step for each pass over the costs of `graph`, from the node `source`.

    A pass builds only on the labels of the pass before, so that after k passes a label is the length of
    the best walk of at most k arcs. The last step is `finished`, or has a negative `cycle`. Raises
    `InputError` if there is no such source, or no arc has a cost.
    """
    network = checked(graph, uses=["cost"])
    network.require(source)
    length = {Move.along(arc): cost for arc, cost in network.lengths().items()}
    step = Step(Tree.at(source))
    yield step
    while not step.finished and not step.cycle:
        tree, before = step.tree.copy(), step.tree.distance
        sweep(tree, length, known=before)
        step = Step(tree, (*step.earlier, before), cycle_among(tree.reached_by))
        yield step


def solve(graph: Graph, source: Node) -> Tree:
    """The tree of shortest paths in `graph` from `source`. Costs may be negative.

    Raises `InputError` as `steps` does, and names the cycle if a negative one can be reached.

    >>> import networkx as nx
    >>> solve(nx.DiGraph([(1, 2, {"cost": 2}), (1, 3, {"cost": 3}), (3, 2, {"cost": -2})]), 1).distance
    {1: 0, 2: 1, 3: 3}
    """
    network = checked(graph, uses=["cost"])
    last = deque(steps(network, source), maxlen=1)[0]
    if last.cycle:
        lap = written(sum(network.cost[move.arc] for move in last.cycle))
        raise InputError(f"No walk is shortest, for each lap of {route_name(last.cycle)} costs {lap}.")
    return Tree(source, {i: network.plain(d) for i, d in last.tree.distance.items()}, last.tree.reached_by)


class Labels(NamedTuple):
    """A negative `cycle`; or, if that is empty, the length of the shortest path that ends at each node."""

    distance: dict[Node, Number]
    cycle: tuple[Move, ...]


def labels(nodes: Iterable[Node], length: Mapping[Move, Number]) -> Labels:
    """Look for a negative cycle anywhere, by starting all the `nodes` at 0, and return the `Labels`.

    `length` holds each move's exact length. A lowered label is built on at once, which saves passes.
    """
    tree = Tree(None, dict.fromkeys(nodes, 0), {})
    while sweep(tree, length, known=tree.distance):
        if cycle := cycle_among(tree.reached_by):
            return Labels(tree.distance, cycle)
    return Labels(tree.distance, ())


def cycle_among(reached_by: Mapping[Node, Move]) -> tuple[Move, ...]:
    """A cycle among the moves that the nodes were `reached_by`, or (). It is found by walking back."""
    visited_on: dict[Node, int] = {}
    for walk, node in enumerate(reached_by):
        while node in reached_by and node not in visited_on:
            visited_on[node] = walk
            node = reached_by[node].start
        if visited_on.get(node) == walk:
            cycle = [reached_by[node]]
            while cycle[-1].start != node:
                cycle.append(reached_by[cycle[-1].start])
            return tuple(reversed(cycle))
    return ()
