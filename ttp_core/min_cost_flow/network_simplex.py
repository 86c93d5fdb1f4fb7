"""The network simplex method: a basis is a spanning tree, its duals are potentials, and a pivot is a cycle.

An arc outside the tree may *enter* if it is at its lower bound with a negative reduced cost, or full with a
positive one. It closes one cycle with the tree. As much as possible, θ, goes round it, and an arc that stops
θ from growing *leaves*.

If θ = 0 the pivot is degenerate, and such pivots might go round for ever. They cannot if the tree is
*strongly feasible*: every node could send a little more up to the root. It stays so if, of the arcs that
stop θ, the last one met from the top of the cycle leaves (Cunningham). The artificial first tree is strongly
feasible. The reader's own may not be, so if it stalls, Bland's rule takes over until some flow moves.
"""

import math
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from ttp_core.errors import InputError
from ttp_core.graphs import Arc, Graph, Move, Network, Node, Number, cut
from ttp_core.min_cost_flow.first_tree import ROOT, artificial_tree, own_tree
from ttp_core.min_cost_flow.flows import Flow, balanced, negligible
from ttp_core.min_cost_flow.outcome import Infeasible, Optimal, Result, Step, Unbounded, run
from ttp_core.min_cost_flow.shortest_paths import any_feasible_flow
from ttp_core.min_cost_flow.spanning_tree import Cycle, SpanningTree
from ttp_core.runs import shown_by

_SMALL = 64  # arcs


@dataclass(frozen=True)
class AtTree(Step):
    """The arcs of a `tree`, and its potentials. Those that touch `ROOT` carry the `artificial` flow."""

    tree: tuple[Arc, ...]
    potentials: Mapping[Node, Number]
    artificial: Flow


@dataclass(frozen=True)
class Entering(AtTree):
    """The first move of this `cycle` is on the entering arc. A unit sent round changes the cost by `cost`."""

    cycle: tuple[Move, ...]
    cost: Number


@dataclass(frozen=True)
class Leaving(Entering):
    """The cycle has room for `amount`, which is θ, and then the arc `leaving` is at a bound."""

    amount: Number
    leaving: Arc


@dataclass(frozen=True)
class Pivoted(Leaving):
    """That amount has gone round, and the tree and the potentials are new."""


@dataclass(frozen=True)
class Proved(AtTree, Optimal):
    """No arc can enter, and no flow is artificial."""


class Pivot(NamedTuple):
    """The arguments of `SpanningTree.pivot`."""

    cycle: Cycle
    theta: Number
    entering: int
    leaving: int


def pivots(basis: SpanningTree) -> Iterator[Pivot]:
    """The main loop. Each pivot is yielded just before it is made; one with no limit to θ ends the run."""
    is_strong = ROOT in basis.network.supply
    best, stalled = _entering_arcs(basis), 0
    while True:
        by_bland = not is_strong and stalled > len(basis.network.nodes)
        entering = _first_that_may_enter(basis) if by_bland else next(best, None)
        if entering is None:
            return
        cycle = basis.cycle(entering)
        rooms = basis.rooms(cycle)
        theta = min(rooms)
        blocking = [a for (a, _), room in zip(cycle, rooms, strict=True) if room == theta]
        pivot = Pivot(cycle, theta, entering, min(blocking) if by_bland else blocking[-1])
        yield pivot
        if theta == math.inf:
            return
        basis.pivot(*pivot)
        stalled = 0 if theta else stalled + 1


@shown_by("networks.tree_steps:pivoting")
def steps(graph: Graph, *, tree: Iterable[Arc] | None = None, full: Iterable[Arc] = ()) -> Iterator[Step]:
    """The first tree; `Entering`, `Leaving` and `Pivoted` for each pivot; then how the run ends.

    That is `Proved`, `Infeasible` or `Unbounded`. The arguments and errors are those of `solve`. On up to 64
    arcs, the one that saves most a unit enters. With your own `tree`, the first node has potential 0.

    >>> from ttp_core.examples.small_railway import crossing
    >>> tree = [("North", "Mill"), ("South", "Mill"), ("South", "Port")]
    >>> first, entering, *_ = steps(crossing(), tree=tree)
    >>> first.potentials, entering.cycle[0].arc, entering.cost
    ({'North': 0, 'South': 2, 'Mill': -1, 'Port': -7}, ('North', 'Port'), -5)
    """
    network = balanced(graph)
    basis, made = _first(network, tree, full), dict[str, Any]()
    yield AtTree(line=0, **state(basis))
    for pivot in pivots(basis):
        now = state(basis)
        if made:
            yield Pivoted(line=3, **now, **made)
        change = closing(basis, pivot.entering)
        yield Entering(line=1, **now, **change)
        if pivot.theta == math.inf:
            yield _unbounded(network, basis, pivot)
            return
        made = change | {"amount": pivot.theta, "leaving": basis.network.arcs[pivot.leaving]}
        yield Leaving(line=2, **now, **made)
    if made:
        yield Pivoted(line=3, **state(basis), **made)
    yield _ending(network, basis)


def solve(graph: Graph, *, tree: Iterable[Arc] | None = None, full: Iterable[Arc] = ()) -> Result:
    """The cheapest flow, or the proof that there is none: the same kind of `Result` as `min_cost_flow.solve`.

    `graph` is read as it is there, and this is the quicker method on large networks. To start from a `tree`
    of your own, list its n − 1 arcs. The others carry their lower bounds, unless they are listed as `full`.
    Without one, the start is a tree of artificial arcs of a huge cost M. Raises `InputError` if the graph
    cannot be read, or the tree is not a spanning tree, or its flow breaks a bound.

    >>> from ttp_core.examples import railway
    >>> result = solve(railway())
    >>> result.objective, result.potentials["Ash"] - result.potentials["Elm"]
    (74, 12)
    """

    def milestones(network: Network) -> Iterator[Step]:
        """To copy the flow takes longer than a pivot, so it is done only now and then."""
        basis = _first(network, tree, full)
        for count, pivot in enumerate(pivots(basis)):
            if pivot.theta == math.inf:
                yield _unbounded(network, basis, pivot)
                return
            if count % 1000 == 0:
                yield Step(line=1, flow=dict(zip(network.arcs, basis.flow, strict=False)))
        yield _ending(network, basis)

    return run(balanced(graph), milestones, "network simplex", "thousand pivots")


def state(basis: SpanningTree) -> dict[str, Any]:
    """The fields of an `AtTree` step, by the nodes' and arcs' own names."""
    network, real = basis.network, _real_arcs(basis)
    return {
        "flow": dict(zip(network.arcs[:real], basis.flow, strict=False)),
        "tree": tuple(network.arcs[a] for a in basis.arcs()),
        "potentials": dict(zip(network.nodes, basis.potential, strict=True)),
        "artificial": {network.arcs[a]: basis.flow[a] for a in basis.arcs() if a >= real},
    }


def closing(basis: SpanningTree, entering: int) -> dict[str, Any]:
    """The further fields of an `Entering` step."""
    arcs, cycle = basis.network.arcs, basis.cycle(entering)
    moves = [Move.along(arcs[a]) if sign > 0 else Move.against(arcs[a]) for a, sign in cycle]
    first = [a for a, _ in cycle].index(entering)
    cost = basis.way[entering] * basis.reduced_cost(entering)
    return {"cycle": (*moves[first:], *moves[:first]), "cost": cost}


def _first(network: Network, tree: Iterable[Arc] | None, full: Iterable[Arc]) -> SpanningTree:
    if tree is not None:
        return own_tree(network, tree, full)
    if full:
        raise InputError("Arcs can start full only beside a tree of your own: give tree=[...] as well.")
    return artificial_tree(network)


def _entering_arcs(basis: SpanningTree) -> Iterator[int]:
    """Each arc to enter, until there is none. In a small network it is the one that saves most a unit.

    In a large one, pricing makes a shortlist of the best √m. Each is taken if it is still half as good when
    its turn comes. An artificial arc is never priced: once it has left the tree, it is gone.
    """
    real, size = _real_arcs(basis), sum(map(abs, basis.cost))  # type: ignore[arg-type]
    kind = np.int64 if type(size) is int and size < 2**61 else object  # exact, either way
    tail, head = np.array(basis.tail[:real], dtype=int), np.array(basis.head[:real], dtype=int)
    cost, way = np.array(basis.cost[:real], dtype=kind), np.asarray(basis.way)[:real]
    length = 1 if real <= _SMALL else math.isqrt(real)
    while True:
        pi = np.array(basis.potential, dtype=kind)
        change = way * (cost - pi[tail] + pi[head])
        if not len(offers := np.flatnonzero(change < 0)):
            return
        if len(offers) > length > 1:
            offers = offers[np.argpartition(change[offers], length)[:length]]
        for promised, a in sorted(zip(change[offers].tolist(), offers.tolist(), strict=True))[:length]:
            if 2 * basis.way[a] * basis.reduced_cost(a) <= promised:
                yield a


def _real_arcs(basis: SpanningTree) -> int:
    """How many arcs are the problem's own. The artificial ones come after them."""
    return len(basis.cost) - (len(basis.parent) - 1 if ROOT in basis.network.supply else 0)


def _first_that_may_enter(basis: SpanningTree) -> int | None:
    return next((a for a, way in enumerate(basis.way) if way * basis.reduced_cost(a) < 0), None)


def _unbounded(network: Network, basis: SpanningTree, pivot: Pivot) -> Step:
    """A cycle with no limit makes the problem unbounded only if there is a feasible flow at all."""
    now = state(basis)
    found = any_feasible_flow(network) if any(now["artificial"].values()) else Step(2, now["flow"])
    if isinstance(found, Infeasible):
        return Infeasible(line=2, flow=found.flow, cut=found.cut)
    return Unbounded(line=2, flow=found.flow, cycle=closing(basis, pivot.entering)["cycle"])


def _ending(network: Network, basis: SpanningTree) -> Step:
    now = state(basis)
    pi = {node: now["potentials"][node] for node in network.nodes}
    stranded = [x for arc, x in now["artificial"].items() if x and arc[1] is ROOT]
    if stranded and max(stranded) > negligible(network, now["flow"]):
        # Potentials near +M lie behind full arcs, or else flow would go on to those near −M.
        return Infeasible(line=4, flow=now["flow"], cut=cut(network, [i for i in pi if pi[i] > 0]))
    if now["artificial"]:  # every potential holds the same M, which can go
        lowest = min(pi.values())
        pi = {node: potential - lowest for node, potential in pi.items()}
    real = tuple(arc for arc in now["tree"] if arc not in now["artificial"])
    return Proved(line=4, flow=now["flow"], potentials=pi, tree=real, artificial={})
