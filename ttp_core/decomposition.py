"""Flow decomposition (thesis §1.4): from a flow on arcs to flows on directed paths and cycles.

A node's imbalance is e(i) = inflow − outflow. Supplies are left out, so the flow runs from deficit nodes,
with e(i) < 0, to excess nodes, with e(i) > 0. Each piece that is peeled off empties an arc or balances a
node, which is why there are at most n + m pieces, and at most m cycles (Theorem 1.4.1).
"""

from collections import deque
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from operator import itemgetter
from typing import TypeVar

from ttp_core.errors import InputError
from ttp_core.graphs.network import Arc, Graph, Move, Network, Node, arc_name, checked, route_name
from ttp_core.graphs.numbers import Number, exact, written
from ttp_core.min_cost_flow.flows import Flow, checked_flow, negligible
from ttp_core.runs import shown_by
from ttp_core.tables import ShownAsTable, Table

__all__ = ["Decomposition", "Peeled", "Piece", "Step", "Traced", "peel", "solve", "steps"]

ChooseStart = Callable[[Sequence[Node]], Node]
ChooseMove = Callable[[Sequence[Move]], Move]
_FIRST = itemgetter(0)
_T = TypeVar("_T")


@dataclass(frozen=True)
class Piece:
    """An `amount` of flow on one path or cycle, which has this `cost` a unit."""

    moves: tuple[Move, ...]
    amount: Number
    cost: Number

    @property
    def nodes(self) -> tuple[Node, ...]:
        return (self.moves[0].start, *(move.end for move in self.moves))

    @property
    def arcs(self) -> tuple[Arc, ...]:
        return tuple(move.arc for move in self.moves)

    @property
    def is_cycle(self) -> bool:
        return self.moves[0].start == self.moves[-1].end


@dataclass(frozen=True)
class Step:
    """The flow that is `remaining`, its `imbalance` at each node, and the `pieces` peeled off so far."""

    line: int
    remaining: Mapping[Move, Number]
    imbalance: Mapping[Node, Number]
    pieces: tuple[Piece, ...]


@dataclass(frozen=True)
class Traced(Step):
    """A `walk` along the flow has found the next `piece`: the whole walk, or the cycle at its end."""

    walk: tuple[Move, ...]
    piece: Piece


@dataclass(frozen=True)
class Peeled(Step):
    """The last of the `pieces` has just been taken away."""


def peel(
    network: Network, remaining: dict[Move, Number], start: ChooseStart, follow: ChooseMove
) -> Iterator[Step]:
    """The main loop, which yields what `steps` does. For an ordinary graph and flow, call that or `solve`.

    `network` comes from `graphs.checked`. `remaining` maps its moves to exact, positive amounts, and is used
    up as the run goes on. `start` picks one of the nodes at which a walk may begin, and `follow` one of the
    moves that carry flow onwards. Raises `InputError` if either picks something that was not on offer.

    >>> import networkx as nx
    >>> *_, last = peel(checked(nx.DiGraph(["ab"])), {Move.along(("a", "b")): 2}, start=min, follow=min)
    >>> [(piece.nodes, piece.amount) for piece in last.pieces]
    [(('a', 'b'), 2)]
    """
    imbalance = _imbalances(network, remaining)
    pieces: tuple[Piece, ...] = ()
    now = Step(line=0, remaining=dict(remaining), imbalance=dict(imbalance), pieces=pieces)
    yield now
    while remaining:
        deficits = [node for node in network.nodes if imbalance[node] < 0]
        origin = _choice(start, deficits or list(dict.fromkeys(move.start for move in remaining)))
        walk = _walk(network, now, origin, follow)
        piece = _piece_at_end(network, now, walk)
        yield Traced(2, dict(remaining), dict(imbalance), pieces, walk, piece)

        for move in piece.moves:
            remaining[move] -= piece.amount
            if not remaining[move]:
                del remaining[move]
        imbalance[piece.nodes[0]] += piece.amount  # on a cycle, these two lines cancel
        imbalance[piece.nodes[-1]] -= piece.amount
        pieces += (piece,)
        now = Peeled(line=3, remaining=dict(remaining), imbalance=dict(imbalance), pieces=pieces)
        yield now
    yield Step(line=4, remaining=remaining, imbalance=imbalance, pieces=pieces)


@shown_by("networks.pieces:peeling")
def steps(
    graph: Graph,
    flow: Flow,
    *,
    start: Node | ChooseStart = _FIRST,
    follow: ChooseMove = _FIRST,
    relative_to: Flow | None = None,
) -> Iterator[Step]:
    """The start, a `Traced` and a `Peeled` step for each piece of `flow`, and the end.

    `flow` maps arcs of `graph` to amounts, and need not match the supplies. `start` is a node to begin at
    whenever the rules allow, or a function that picks one from those allowed. `follow` picks the next move
    from those that carry flow. With `relative_to`, the difference from that flow is decomposed, in its
    residual network: two feasible flows give the cycles of Theorem 1.4.5. Raises `InputError` for an unknown
    arc, a negative amount, or a choice that was not on offer.
    """
    network = checked(graph, uses=["cost"])
    choose_start = start if callable(start) else _preferring(network, start)
    return peel(network, _difference(network, flow, relative_to), choose_start, follow)


@dataclass(frozen=True, repr=False)
class Decomposition(ShownAsTable):
    """The `pieces` of a flow, in the order in which they were found; or just its `paths`, or its `cycles`.

    Each has its `nodes`, `arcs`, `amount` and `cost` a unit. `cost` here is the total of them all.
    """

    pieces: tuple[Piece, ...]

    @property
    def paths(self) -> tuple[Piece, ...]:
        return tuple(piece for piece in self.pieces if not piece.is_cycle)

    @property
    def cycles(self) -> tuple[Piece, ...]:
        return tuple(piece for piece in self.pieces if piece.is_cycle)

    @property
    def cost(self) -> Number:
        total = sum(exact(piece.amount, "A flow") * exact(piece.cost, "A cost") for piece in self.pieces)
        return float(total) if any(isinstance(piece.amount, float) for piece in self.pieces) else total

    def table(self) -> Table:
        rows = [
            ["cycle" if piece.is_cycle else "path", route_name(piece.moves), piece.amount, piece.cost]
            for piece in self.pieces
        ]
        return Table(["", "route", "flow", "unit cost"], rows, f"Total cost {written(self.cost)}")

    _table = table


def solve(
    graph: Graph,
    flow: Flow,
    *,
    start: Node | ChooseStart = _FIRST,
    follow: ChooseMove = _FIRST,
    relative_to: Flow | None = None,
) -> Decomposition:
    """The `Decomposition` of `flow` into paths and cycles. The arguments and errors are those of `steps`.

    >>> import networkx as nx
    >>> solve(nx.DiGraph(["ab", "bc", "cb"]), {("a", "b"): 2, ("b", "c"): 1, ("c", "b"): 1})
    Total cost 0
           route      flow  unit cost
    path   a → b      2     0
    cycle  b → c → b  1     0
    """
    network = checked(graph, uses=["cost"])
    last = deque(steps(network, flow, start=start, follow=follow, relative_to=relative_to), maxlen=1)[0]
    if any(isinstance(amount, float) for amount in flow.values()):
        network = replace(network, had_floats=True)
    plain, noise = network.plain, negligible(network, flow)
    kept = [piece for piece in last.pieces if piece.amount > noise]
    return Decomposition(tuple(Piece(piece.moves, plain(piece.amount), plain(piece.cost)) for piece in kept))


def _walk(network: Network, now: Step, node: Node, follow: ChooseMove) -> tuple[Move, ...]:
    """Follow the flow to an excess node or to a node already seen. Any other node has a way out."""
    walk, seen = [], set()
    while now.imbalance[node] <= 0 and node not in seen:
        seen.add(node)
        touching = *network.outgoing[node], *network.incoming[node]
        walk.append(_choice(follow, [move for move in touching if move in now.remaining]))
        node = walk[-1].end
    return tuple(walk)


def _piece_at_end(network: Network, now: Step, walk: tuple[Move, ...]) -> Piece:
    passed, end = [move.start for move in walk], walk[-1].end
    if end in passed:
        moves, limits = walk[passed.index(end) :], []
    else:
        moves, limits = walk, [-now.imbalance[passed[0]], now.imbalance[end]]
    amount = min(limits + [now.remaining[move] for move in moves])
    return Piece(moves, amount, sum(move.sign * network.cost[move.arc] for move in moves))


def _difference(network: Network, flow: Flow, base: Flow | None) -> dict[Move, Number]:
    """More flow on an arc is a move along it, and less is a move against it (Lemma 1.3.7)."""
    new, old = checked_flow(network, flow), checked_flow(network, {} if base is None else base)
    for arc, amount in (*new.items(), *old.items()):
        if amount < 0:
            raise InputError(f"The flow on arc {arc_name(arc)} is {written(amount)}. It cannot be negative.")
    moves = (way(arc) for arc in network.arcs for way in (Move.along, Move.against))
    return {move: change for move in moves if (change := move.sign * (new[move.arc] - old[move.arc])) > 0}


def _imbalances(network: Network, remaining: Mapping[Move, Number]) -> dict[Node, Number]:
    imbalance: dict[Node, Number] = dict.fromkeys(network.nodes, 0)
    for move, amount in remaining.items():
        imbalance[move.start] -= amount
        imbalance[move.end] += amount
    return imbalance


def _preferring(network: Network, node: Node) -> ChooseStart:
    network.require(node)
    return lambda allowed: node if node in allowed else allowed[0]


def _choice(choose: Callable[[Sequence[_T]], _T], options: Sequence[_T]) -> _T:
    chosen = choose(options)
    if chosen not in options:
        raise InputError(f"The choice {chosen!r} is not one of {options!r}.")
    return chosen
