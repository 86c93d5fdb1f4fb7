"""Where the network simplex method starts: at the reader's own tree, or at one of artificial arcs."""

import math
from collections.abc import Hashable, Iterable
from dataclasses import replace
from enum import Enum

import networkx as nx

from ttp_core.errors import InputError
from ttp_core.graphs import Arc, Network, Number, arc_name, route_name
from ttp_core.graphs.structure import cycle_in
from ttp_core.min_cost_flow.flows import broken_bounds, surpluses
from ttp_core.min_cost_flow.spanning_tree import SpanningTree


class _Artificial(Enum):
    ROOT = "root"

    def __str__(self) -> str:
        return self.value


ROOT = _Artificial.ROOT  # a node that no network of the reader's can have


def big_m(network: Network) -> Number:
    """The cost M of an artificial arc: so high that it outweighs any path, and can be told apart in a sum."""
    return 1 + 4 * sum(map(abs, network.cost.values()))  # type: ignore[arg-type]


def artificial_tree(network: Network) -> SpanningTree:
    """A star: each node sends its supply to an extra root, or gets its demand from there, at M a unit.

    An arc that carries nothing points at the root, so the tree is strongly feasible.
    """
    waiting = surpluses(network, {arc: x for arc, x in network.lower.items() if x})
    star = [(node, ROOT) if waiting[node] >= 0 else (ROOT, node) for node in network.nodes]
    extended = replace(
        network,
        nodes=(*network.nodes, ROOT),
        arcs=(*network.arcs, *star),
        supply={**network.supply, ROOT: 0},
        cost={**network.cost, **dict.fromkeys(star, big_m(network))},
        lower={**network.lower, **dict.fromkeys(star, 0)},
        capacity={**network.capacity, **dict.fromkeys(star, math.inf)},
    )
    return SpanningTree(extended, range(len(network.arcs), len(extended.arcs)), (), ROOT)


def own_tree(network: Network, tree: Iterable[Arc], full: Iterable[Arc] = ()) -> SpanningTree:
    """The reader's `tree`, hung from the first node, with the arcs of `full` at their capacities.

    Raises `InputError` unless it is a spanning tree, and the flow that it leads to is within the bounds.
    """
    tree, full = _arcs(network, tree, "tree"), _arcs(network, full, "list of full arcs")
    _require_spanning(network, tree)
    for arc in full:
        if arc in tree:
            raise InputError(f"{arc_name(arc)} is in the tree. List as full only arcs that are outside it.")
        if network.capacity[arc] == math.inf:
            raise InputError(f"{arc_name(arc)} cannot be full, for it has no capacity.")
    number = {arc: a for a, arc in enumerate(network.arcs)}.__getitem__
    basis = SpanningTree(network, map(number, tree), map(number, full), network.nodes[0])
    if broken := broken_bounds(network, dict(zip(network.arcs, basis.flow, strict=True))):
        raise InputError(
            f"That tree is not feasible: to meet the supplies, {broken[0]} Choose another tree, or say which "
            "arcs outside it are full, with full=[...]."
        )
    return basis


def _arcs(network: Network, arcs: Iterable[Arc], what: str) -> list[Arc]:
    example = f" Its arcs are named like {network.arcs[0]!r}." if network.arcs else ""
    if isinstance(arcs, str | nx.Graph) or not isinstance(arcs, Iterable):
        raise InputError(f"The {what} must be a list of the network's arcs, not {arcs}.{example}")
    named: dict[Arc, None] = {}
    for given in arcs:
        arc = tuple(given) if isinstance(given, list) else given
        is_well_formed = isinstance(arc, tuple) and all(isinstance(end, Hashable) for end in arc)
        if not is_well_formed or arc not in network.cost:
            turned = isinstance(arc, tuple) and (*arc[1::-1], *arc[2:]) in network.arcs
            advice = " Write its tail first." if turned else example
            raise InputError(f"The {what} names {given!r}, which is not an arc of the network.{advice}")
        if arc in named:
            raise InputError(f"The {what} names {arc_name(arc)} twice.")
        named[arc] = None
    return list(named)


def _require_spanning(network: Network, tree: list[Arc]) -> None:
    if not network.nodes:
        raise InputError("The network has no nodes, so it has no spanning tree.")
    root, forest = network.nodes[0], nx.empty_graph(network.nodes, nx.MultiGraph)
    forest.add_edges_from(arc[:2] for arc in tree)
    if len(tree) > len(forest) - nx.number_connected_components(forest):
        raise InputError(f"That is not a tree: it contains the cycle {route_name(cycle_in(tree))}.")
    joined = nx.node_connected_component(forest, root)
    if apart := [node for node in network.nodes if node not in joined]:
        raise InputError(
            f"That tree does not join {apart[0]} to {root}. It needs {len(forest) - 1} arcs, even if some "
            f"carry nothing, but it has {len(tree)}."
        )
