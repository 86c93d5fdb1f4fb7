"""What lesson 02b hands to the reader ready made, in the same plain data that the reader uses."""

from collections.abc import Iterable, Mapping
from numbers import Number

from ttp_core.errors import InputError
from ttp_core.graphs import Move, Node, Tree, bellman_ford, exact


def cheapest_path(moves: Mapping, source: Node, targets: Iterable[Node]) -> list:
    """The cheapest path from `source` to any of the `targets`, as a list of moves; [] if there is none.

    `moves` maps each (start, end, way) to its (cost, room). This is the Bellman-Ford method, so costs may be
    negative. Raises `InputError` if a cycle is, or if `moves` or `targets` is something else.
    """
    if isinstance(targets, str) or not isinstance(targets, Iterable):
        raise InputError(f"the targets are a list of nodes, even if there is one: [{targets!r}]")
    tree, length = Tree.at(source), lengths_of(moves)
    while bellman_ford.sweep(tree, length, known=tree.distance):
        if bellman_ford.cycle_among(tree.reached_by):
            raise InputError("these moves have a negative cycle, so no path is the cheapest")
    reached = [node for node in targets if node in tree.distance]
    return list(tree.arcs_to(min(reached, key=tree.distance.__getitem__))) if reached else []


def lengths_of(moves: Mapping) -> dict:
    """Each move's cost, exactly: in floats, a move and its twin can look like a negative cycle."""
    if not isinstance(moves, Mapping) or any(isinstance(entry, Number) for entry in moves.values()):
        raise InputError("the moves are the dict that `residual` returns, not a graph or a flow")
    return {Move.along(move): exact(cost, f"The cost of {move}") for move, (cost, _room) in moves.items()}
