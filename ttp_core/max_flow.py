"""The maximum flow problem: how much can go from a source s to a sink t?

    maximise    v
    subject to  outflow(i) − inflow(i) = v at s, −v at t, and 0 at every other node
                0 ≤ x_ij ≤ u_ij   on each arc

Augment along paths of the residual network until none is left (Ford and Fulkerson). The nodes that the last
search reaches are one side of a cut whose capacity is v, and no flow can exceed a cut. Paths with the
fewest arcs need at most nm augmentations, whatever the capacities (Edmonds and Karp; Dinitz).
"""

import math
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from itertools import pairwise

from ttp_core.errors import InputError
from ttp_core.graphs import Cut, Number, Tree, cut, written
from ttp_core.graphs.network import Arc, Graph, Move, Network, Node, arc_name, checked, route_name
from ttp_core.min_cost_flow.flows import Flow, checked_flow, surpluses, violations
from ttp_core.min_cost_flow.outcome import first_few
from ttp_core.min_cost_flow.residual import Residual
from ttp_core.runs import Followed, shown_by
from ttp_core.status import Status
from ttp_core.tables import ShownAsTable, Table

__all__ = ["Result", "solve", "steps"]


@dataclass(frozen=True)
class Step:
    """Every step holds a feasible flow, its `value`, and the line of the pseudocode that it has reached."""

    line: int
    flow: Flow
    value: Number


@dataclass(frozen=True)
class Found(Step):
    """The residual network has this `path` from the source to the sink, with room for `amount`."""

    path: tuple[Move, ...]
    amount: Number


@dataclass(frozen=True)
class Sent(Step):
    """That amount has gone along that path."""

    path: tuple[Move, ...]
    amount: Number


@dataclass(frozen=True)
class Optimal(Step):
    """The search reaches only the nodes of this `cut`, whose capacity is the flow's value."""

    cut: Cut


@dataclass(frozen=True)
class Unbounded(Step):
    """No arc of this `path` has a limit."""

    path: tuple[Move, ...]


@dataclass(frozen=True, repr=False)
class Result(ShownAsTable):
    """A maximum `flow`, its value `objective`, and the proof.

    `cut` holds the nodes on the source's side of a minimum cut (the smallest such side), and `cut_arcs` the
    arcs that leave them. An unbounded result has an unlimited `path` instead. A stopped one keeps the flow
    that it had. The numbers are floats if the network had floats, and otherwise exact.
    """

    status: Status
    reason: str
    objective: Number | None = None
    flow: Flow = field(default_factory=dict)
    cut: frozenset[Node] = frozenset()
    cut_arcs: tuple[Arc, ...] = ()
    path: tuple[Move, ...] = ()

    def _table(self) -> Table:
        facts = {"status": self.status, "why": self.reason}
        if self.objective is not None:
            facts["value"] = written(self.objective)
        if used := [f"{arc_name(arc)}: {written(x)}" for arc, x in self.flow.items() if x]:
            facts["flow"] = first_few(used)
        if self.cut_arcs:
            facts["minimum cut"] = first_few([arc_name(arc) for arc in self.cut_arcs])
        return Table.of_facts(facts, "Maximum flow")


@shown_by("networks.max_flows:augmenting")
def steps(
    graph: Graph, source: Node, sink: Node, *, start: Flow | None = None, paths: Iterable[Sequence[Node]] = ()
) -> Iterator[Step]:
    """The start, a `Found` and a `Sent` step for each path, then `Optimal` or `Unbounded`.

    `graph`, `source` and `sink` are as in `solve`. To follow your own work, give a flow to `start` from, as a
    dict by arc, or your own first `paths`, each a list of nodes. Shortest paths take over after those.
    Raises `InputError` as `solve` does, or if that flow is not feasible, or one of those paths has no room.

    >>> from ttp_core.examples import railway
    >>> run = steps(railway(), "Ash", "Elm", paths=[["Ash", "Ford", "Cove", "Dale", "Elm"]])
    >>> [step.value for step in run if isinstance(step, Sent)]
    [3, 7, 9, 10, 11]
    """
    network, own = between(graph, source, sink), iter(paths)
    flow = checked_flow(network, {} if start is None else start)
    value = surpluses(network, flow)[sink]
    if start and (broken := violations(_shipping(network, source, sink, value), start)):
        raise InputError(f"The flow to start from is not feasible. {broken[0]}")
    residual = Residual(network, flow)
    yield Step(0, flow, value)
    while True:
        if (stops := next(own, None)) is not None:
            path = path_through(residual, stops, source, sink)
        elif sink in (reached := search(residual, source, sink)).distance:
            path = reached.path_to(sink)
        else:
            yield Optimal(3, flow, value, cut(network, reached.distance))
            return
        amount = residual.bottleneck(path)
        if amount == math.inf:
            yield Unbounded(2, flow, value, path)
            return
        yield Found(1, flow, value, path, amount)
        residual.send(path, amount)
        flow, value = residual.flow.copy(), value + amount
        yield Sent(2, flow, value, path, amount)


def solve(graph: Graph, source: Node, sink: Node) -> Result:
    """The most that can flow from the node `source` to the node `sink`, and a minimum cut, as a `Result`.

    `graph` is a networkx DiGraph or MultiDiGraph whose arcs carry a `capacity`. An arc with none is
    unlimited. Costs and supplies play no part. The arithmetic is exact, and suits some tens of thousands of
    arcs. Raises `InputError` if a capacity cannot be read, an arc has a lower bound, or the two nodes are
    missing or the same.

    >>> from ttp_core.examples import railway
    >>> result = solve(railway(), "Ash", "Dale")
    >>> result.objective, result.cut_arcs
    (10, (('Cove', 'Dale'), ('Ford', 'Dale')))
    """
    network, last = between(graph, source, sink), None
    with suppress(KeyboardInterrupt):  # before the first step
        run = steps(network, source, sink)
        last = Followed(run, "maximum flow", "steps", note=lambda step: written(step.value)).finish()
    if last is None:
        return Result("stopped", "The run was interrupted.")
    value, flow = network.plain(last.value), {arc: network.plain(x) for arc, x in last.flow.items()}
    match last:
        case Optimal(cut=found):
            inside = first_few([str(node) for node in found.nodes])
            reason = f"The arcs out of {{{inside}}} can take {written(value)} in all, and no more."
            if not found.forward:
                reason = f"No directed path leads from {source} to {sink}."
            return Result("optimal", reason, value, flow, frozenset(found.nodes), found.forward)
        case Unbounded(path=path):
            reason = f"The path {route_name(path)} has no limit: none of its arcs has a finite 'capacity'."
            return Result("unbounded", reason, path=path)
    return Result("stopped", "The run was interrupted.", value, flow)


def between(graph: Graph, source: Node, sink: Node) -> Network:
    """The checked network of `graph`, without its supplies. Raises `InputError` as `solve` does."""
    network = checked(graph, uses=["capacity", "lower"])
    for role, node in ("source", source), ("sink", sink):
        if node not in network.nodes:
            known = first_few([repr(other) for other in network.nodes], 8) or "none"
            raise InputError(f"The {role} {node!r} is not a node of the network, which has {known}.")
    if source == sink:
        raise InputError(f"The source and the sink are both {source}. They must be two different nodes.")
    if bounded := [arc for arc, lower in network.lower.items() if lower]:
        raise InputError(
            f"Arc {arc_name(bounded[0])} has a lower bound, which max_flow does not take. Use min_cost_flow, "
            f"with no supplies, and no costs but −1 on a new unlimited arc from {sink} to {source}."
        )
    return _shipping(network, source, sink, 0)


def search(residual: Residual, source: Node, sink: Node) -> Tree:
    """Breadth-first search of the residual network, stopped as soon as it reaches the sink."""
    tree, queue = Tree.at(source), [source]
    distance = tree.distance
    for node in queue:
        for move in residual.leaving[node]:
            if move.end not in distance:
                distance[move.end], tree.reached_by[move.end] = distance[node] + 1, move
                queue.append(move.end)
        if sink in distance:
            break
    return tree


def path_through(residual: Residual, stops: Sequence[Node], source: Node, sink: Node) -> tuple[Move, ...]:
    """The augmenting path with these `stops`. Where two moves join the same stops, it takes the roomier."""
    if not isinstance(stops, list | tuple):
        raise InputError(f"Each path is a list of nodes, such as [{source!r}, ..., {sink!r}], not {stops!r}.")
    residual.network.require(*stops)
    name, path = " → ".join(map(str, stops)), []
    if (*stops[:1], *stops[-1:]) != (source, sink) or len(set(stops)) < len(stops):
        raise InputError(f"The path {name} must lead from {source} to {sink}, and visit no node twice.")
    for start, end in pairwise(stops):
        if not (moves := [move for move in residual.leaving[start] if move.end == end]):
            raise InputError(f"When its turn comes, the path {name} has no room from {start} to {end}.")
        path.append(max(moves, key=residual.room))
    return tuple(path)


def _shipping(network: Network, source: Node, sink: Node, value: Number) -> Network:
    return replace(network, supply=dict.fromkeys(network.nodes, 0) | {source: value, sink: -value})
