"""Search: which nodes can be reached from a source?

A list holds the marked nodes that may still have unmarked neighbours. Each step marks one neighbour of one
of them. Working at the oldest (a queue) gives breadth-first search, and at the newest (a stack) depth-first.
"""

from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

from ttp_core.errors import InputError
from ttp_core.graphs.network import Graph, Move, Node, checked
from ttp_core.graphs.trees import Tree
from ttp_core.runs import shown_by

Order = Literal["breadth", "depth"]


@dataclass(frozen=True)
class Step:
    """The search after working at `node`: it made a `move`, or found none and took the node off the list."""

    tree: Tree
    waiting: tuple[Node, ...]
    node: Node | None = None
    move: Move | None = None

    @property
    def line(self) -> int:
        return 0 if self.node is None else 2 if self.move else 3


@shown_by("networks.searches:marking")
def steps(graph: Graph, source: Node, *, order: Order = "breadth", directed: bool = True) -> Iterator[Step]:
    """Search `graph` from the node `source`, with a step for each node marked and each that leaves the list.

    `order` is "breadth" or "depth". With `directed=False`, arcs may also be used backwards. Raises
    `InputError` if there is no such source or order.
    """
    network = checked(graph, uses=[])
    network.require(source)
    if order not in ("breadth", "depth"):
        raise InputError(f"The order of a search is 'breadth' or 'depth', not {order!r}.")
    tree, waiting = Tree.at(source), deque([source])
    end = 0 if order == "breadth" else -1
    yield Step(tree.copy(), tuple(waiting))
    while waiting:
        node = waiting[end]
        moves = [*network.outgoing[node], *([] if directed else network.incoming[node])]
        move = next((move for move in moves if move.end not in tree.distance), None)
        if move:
            tree.distance[move.end], tree.reached_by[move.end] = tree.distance[node] + 1, move
            waiting.append(move.end)
        else:
            del waiting[end]
        yield Step(tree.copy(), tuple(waiting), node, move)


def solve(graph: Graph, source: Node, *, order: Order = "breadth", directed: bool = True) -> Tree:
    """The tree of the nodes that the search reaches. Its distances count arcs.

    The arguments and errors are those of `steps`.

    >>> from ttp_core.examples import railway
    >>> solve(railway(), "Dale").distance
    {'Dale': 0, 'Elm': 1, 'Glen': 1, 'Cove': 2, 'Ford': 3}
    """
    return deque(steps(graph, source, order=order, directed=directed), maxlen=1)[0].tree
