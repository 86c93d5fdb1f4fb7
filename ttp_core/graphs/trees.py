"""A tree that grows from a root: what a search and Dijkstra's algorithm leave behind."""

from dataclasses import dataclass

from ttp_core.errors import InputError
from ttp_core.graphs.network import Arc, Move, Node
from ttp_core.graphs.numbers import Number


@dataclass(frozen=True)
class Tree:
    """Each node reached has its `distance` from the root, and the move that it was `reached_by`.

    Both are dicts by node. For a route, ask `nodes_to`, `arcs_to` or `path_to`.
    """

    root: Node
    distance: dict[Node, Number]
    reached_by: dict[Node, Move]

    @classmethod
    def at(cls, root: Node) -> "Tree":
        """The tree that holds only its root."""
        return cls(root, {root: 0}, {})

    def copy(self) -> "Tree":
        """A tree that can grow without changing this one."""
        return Tree(self.root, dict(self.distance), dict(self.reached_by))

    def path_to(self, node: Node) -> tuple[Move, ...]:
        """The moves from the root to `node`. Raises `InputError` if the tree does not reach it."""
        if node not in self.distance:
            raise InputError(f"No path leads from {self.root} to {node}.")
        moves = []
        while node != self.root:
            moves.append(self.reached_by[node])
            node = moves[-1].start
        return tuple(reversed(moves))

    def arcs_to(self, node: Node) -> tuple[Arc, ...]:
        """The arcs of `path_to(node)`."""
        return tuple(move.arc for move in self.path_to(node))

    def nodes_to(self, node: Node) -> tuple[Node, ...]:
        """The nodes of `path_to(node)`, with both its ends."""
        return (self.root, *(move.end for move in self.path_to(node)))
