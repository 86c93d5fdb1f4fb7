"""Successive shortest paths: send the largest excess to the nearest deficit, again and again.

The flow always keeps within its bounds, and the potentials always keep every reduced cost in the residual
network at 0 or more, so Dijkstra's algorithm can find the routes. Only mass balance is broken. Once that
is mended too, the flow is optimal.
"""

import math
from collections import deque
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace

from ttp_core.graphs import Graph, Move, Network, Node, Number, Tree, bellman_ford, cut, dijkstra
from ttp_core.min_cost_flow.flows import Flow, balanced, negligible, surpluses
from ttp_core.min_cost_flow.outcome import Infeasible, Optimal, Priced, Result, Step, Unbounded, run
from ttp_core.min_cost_flow.residual import Residual
from ttp_core.runs import shown_by


@dataclass(frozen=True)
class Routed(Priced):
    """A cheapest `path` from an excess to a deficit has been found, and can take `amount`."""

    path: tuple[Move, ...]
    amount: Number


@dataclass(frozen=True)
class Sent(Priced):
    """That amount has gone along that path, and the potentials have been raised."""

    path: tuple[Move, ...]
    amount: Number


def serve_shortages(network: Network, potentials: Mapping[Node, Number]) -> Iterator[Step]:
    """The main loop, from `potentials` that leave no unlimited arc with a negative reduced cost."""
    residual = Residual(network, _cheapest_within_bounds(network, potentials))
    flow = residual.flow.copy()
    excess = surpluses(network, flow)
    noise = negligible(network, flow)  # 0, unless the data were floats
    yield Priced(line=0, flow=flow, potentials=potentials)
    while max(excess.values(), default=0) > noise:
        source = max(excess, key=excess.__getitem__)
        tree, settled = _search_to_a_deficit(residual, potentials, source, excess)
        sink = settled[-1]
        if excess[sink] >= 0:  # every arc out of the settled nodes is full
            yield Infeasible(line=2, flow=flow, cut=cut(network, settled))
            return
        path = tree.path_to(sink)
        amount = min(excess[source], -excess[sink], residual.bottleneck(path))
        yield Routed(line=2, flow=flow, potentials=potentials, path=path, amount=amount)

        residual.send(path, amount)
        excess[source] -= amount
        excess[sink] += amount
        d = tree.distance
        raised = {i: potentials[i] + d[sink] - d[i] for i in settled}
        flow, potentials = residual.flow.copy(), {**potentials, **raised}
        yield Sent(line=3, flow=flow, potentials=potentials, path=path, amount=amount)
    yield Optimal(line=4, flow=flow, potentials=potentials)


@shown_by("networks.flow_steps:shortest_paths")
def steps(graph: Graph) -> Iterator[Step]:
    """The start, a `Routed` and a `Sent` step for each path, then `Optimal`, `Infeasible` or `Unbounded`.

    `graph` is a networkx DiGraph or MultiDiGraph. Its nodes may have a `supply` (negative for a demand), and
    its arcs a `cost`, a `capacity` and a `lower` bound. Raises `InputError` if these cannot be read, or the
    supplies do not add up to zero.
    """
    network = balanced(graph)
    # An unlimited arc can never be filled, so its reduced cost must be 0 or more from the start.
    unlimited = {Move.along(a): network.cost[a] for a in network.arcs if network.capacity[a] == math.inf}
    distance, cycle = bellman_ford.labels(network.nodes, unlimited)
    if cycle:
        found = any_feasible_flow(network)
        yield found if isinstance(found, Infeasible) else Unbounded(line=0, flow=found.flow, cycle=cycle)
    else:
        yield from serve_shortages(network, {node: -d for node, d in distance.items()})


def solve(graph: Graph) -> Result:
    """The cheapest flow, or the proof that there is none, as a `Result`.

    `graph` is a networkx DiGraph or MultiDiGraph. Its nodes may have a `supply` (negative for a demand), and
    its arcs a `cost`, a `capacity` and a `lower` bound. Raises `InputError` if these cannot be read, or the
    supplies do not add up to zero.

    >>> from ttp_core.examples import railway
    >>> result = solve(railway())
    >>> result.status, result.objective, result.flow["Ash", "Bay"]
    ('optimal', 74, 6)
    """
    return run(balanced(graph), steps, "successive shortest paths")


def any_feasible_flow(network: Network) -> Step:
    """The last step of a run that ignores the costs: it has a feasible flow, unless it is `Infeasible`."""
    free = replace(network, cost=dict.fromkeys(network.arcs, 0))
    return deque(serve_shortages(free, dict.fromkeys(network.nodes, 0)), maxlen=1)[0]


def _cheapest_within_bounds(network: Network, potentials: Mapping[Node, Number]) -> Flow:
    """Fill each arc whose reduced cost is negative, and give the others the least that they allow."""
    reduced = {arc: cost - potentials[arc[0]] + potentials[arc[1]] for arc, cost in network.cost.items()}
    return {arc: network.capacity[arc] if reduced[arc] < 0 else network.lower[arc] for arc in network.arcs}


def _search_to_a_deficit(
    residual: Residual, potentials: Mapping[Node, Number], source: Node, excess: Mapping[Node, Number]
) -> tuple[Tree, list[Node]]:
    """Dijkstra's algorithm on reduced costs, stopped as soon as it settles a node with a deficit."""

    def moves_from(node: Node) -> list[tuple[Move, Number]]:
        here, moves = potentials[node], residual.leaving[node].items()
        return [(move, cost - here + potentials[j]) for move, cost in moves if (j := move.end) not in done]

    tree, settled = Tree.at(source), []
    done: set[Node] = set()  # a move back to a settled node can never help
    for node in dijkstra.settle(tree, moves_from):
        settled.append(node)
        done.add(node)
        if excess[node] < 0:
            break
    return tree, settled
