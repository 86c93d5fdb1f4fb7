"""A networkx graph is read and checked here, once, and every algorithm works on the copy.

Arcs carry `cost` (absent: 0), `capacity` (absent or None: unlimited) and `lower` (absent: 0). Nodes carry
`supply`, positive at a source. networkx's `weight` stands in for a missing cost, and its `demand` is a
supply with the sign turned. An arc is named as networkx names it: (tail, head), or (tail, head, key) in a
MultiDiGraph.
"""

import math
from collections.abc import Collection, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import networkx as nx

from ttp_core.errors import InputError
from ttp_core.graphs import lookalikes
from ttp_core.graphs.lookalikes import Quantity
from ttp_core.graphs.numbers import Number, exact, written

Node = Hashable
Arc = tuple[Any, ...]

_EVERYTHING: tuple[Quantity, ...] = ("supply", "cost", "capacity", "lower")


class Move(NamedTuple):
    """An arc travelled from `start` to `end`: forwards (`sign` is 1) or backwards (`sign` is −1)."""

    start: Node
    end: Node
    arc: Arc
    sign: int

    @classmethod
    def along(cls, arc: Arc) -> "Move":
        """The move from the tail of `arc` to its head."""
        return cls(arc[0], arc[1], arc, 1)

    @classmethod
    def against(cls, arc: Arc) -> "Move":
        """The move from the head of `arc` back to its tail."""
        return cls(arc[1], arc[0], arc, -1)


@dataclass(frozen=True, repr=False)
class Network:
    """A checked network, in exact numbers. Nodes and arcs keep the order that the graph gave them."""

    nodes: tuple[Node, ...]
    arcs: tuple[Arc, ...]
    supply: Mapping[Node, Number]
    cost: Mapping[Arc, Number]
    lower: Mapping[Arc, Number]
    capacity: Mapping[Arc, Number]
    had_floats: bool = False
    had_costs: bool = True

    @cached_property
    def outgoing(self) -> Mapping[Node, Sequence[Move]]:
        """The adjacency lists A(i), as forward moves."""
        return self._by_start(map(Move.along, self.arcs))

    @cached_property
    def incoming(self) -> Mapping[Node, Sequence[Move]]:
        """The arcs that end at each node, as backward moves."""
        return self._by_start(map(Move.against, self.arcs))

    def require(self, *nodes: Node) -> None:
        """Raise `InputError` unless all these nodes are in the network."""
        for node in nodes:
            if not isinstance(node, Hashable) or node not in self.supply:
                raise InputError(f"The network has no node {node!r}.")

    def lengths(self) -> Mapping[Arc, Number]:
        """The costs, for use as lengths. Raises `InputError` if the graph gave none at all."""
        if self.arcs and not self.had_costs:
            raise InputError("No arc has a 'cost' or a 'weight' to serve as its length.")
        return self.cost

    def plain(self, value: Number) -> Number:
        """An exact `value` as a float if the graph had floats, and otherwise as it is."""
        return float(value) if self.had_floats else value

    def _by_start(self, moves: Iterable[Move]) -> dict[Node, list[Move]]:
        lists: dict[Node, list[Move]] = {node: [] for node in self.nodes}
        for move in moves:
            lists[move.start].append(move)
        return lists

    def __repr__(self) -> str:
        return f"<Network of {len(self.nodes)} nodes and {len(self.arcs)} arcs>"


Graph = nx.DiGraph | Network  # what the algorithms accept; a MultiDiGraph is a DiGraph


def checked(graph: Graph, *, uses: Collection[Quantity] = _EVERYTHING) -> Network:
    """Read `graph`, a DiGraph or MultiDiGraph, into a `Network`. One that is already read passes through.

    `uses` names the quantities that the caller needs. Raises `InputError`, naming the node or arc, if one of
    them seems to go by another name (`b`, `Cost`, `length`), or if any value is not a number that makes
    sense.

    >>> network = checked(nx.DiGraph([("a", "b", {"weight": 0.1})]))
    >>> network.cost, network.capacity
    ({('a', 'b'): Fraction(1, 10)}, {('a', 'b'): inf})
    """
    if isinstance(graph, Network):
        return graph
    if not isinstance(graph, nx.Graph):
        raise InputError(f"A network is a networkx DiGraph or MultiDiGraph, not a {type(graph).__name__}.")
    if not graph.is_directed():
        raise InputError("The graph is undirected. Use graph.to_directed() to get an arc each way.")
    for quantity in uses:
        _refuse_lookalike(graph, quantity)
    arcs = tuple(graph.edges)
    supply = {node: _supply(node, data) for node, data in graph.nodes(data=True)}
    cost, lower, capacity = {}, {}, {}
    for arc in arcs:
        cost[arc], lower[arc], capacity[arc] = _arc_numbers(arc, graph.edges[arc])
    had_floats = any(
        isinstance(value, float) and math.isfinite(value)
        for data in (*graph.nodes.values(), *graph.edges.values())
        for value in map(data.get, ("supply", "demand", "cost", "weight", "lower", "capacity"))
    )
    had_costs = any("cost" in data or "weight" in data for data in graph.edges.values())
    return Network(tuple(graph), arcs, supply, cost, lower, capacity, had_floats, had_costs)


def arc_name(arc: Arc) -> str:
    """An arc as text. Parallel arcs after the first show their key.

    >>> arc_name(("Ash", "Bay")), arc_name(("Ash", "Bay", 1))
    ('Ash → Bay', 'Ash → Bay (1)')
    """
    return f"{arc[0]} → {arc[1]}" + (f" ({arc[2]})" if len(arc) > 2 and arc[2] != 0 else "")


def route_name(moves: Sequence[Move], *, arrows: bool = True) -> str:
    """A route as text. Each arrow points as its arc does, or with `arrows=False` the way of travel.

    >>> route_name([Move.along(("Ash", "Ford")), Move.against(("Cove", "Ford"))])
    'Ash → Ford ← Cove'
    """
    onward = (f" {'←' if arrows and move.sign < 0 else '→'} {move.end}" for move in moves)
    return f"{moves[0].start}{''.join(onward)}" if moves else ""


def _refuse_lookalike(graph: nx.DiGraph, quantity: Quantity) -> None:
    nodes = dict(graph.nodes.items()), "Node {}".format
    arcs = dict(graph.edges.items()), lambda arc: f"Arc {arc_name(arc)}"
    places = (nodes, arcs) if quantity == "supply" else (arcs, nodes)
    for look, (parts, name) in zip((lookalikes.find, lookalikes.misplaced), places, strict=True):
        if found := look(quantity, parts):
            raise InputError(f"{name(found[0])} {found[1]}")


def _supply(node: Node, data: Mapping[Any, Any]) -> Number:
    demand = exact(data.get("demand", 0), f"The demand of node {node}")
    supply = exact(data.get("supply", -demand), f"The supply of node {node}")
    if "demand" in data and supply != -demand:
        raise InputError(
            f"Node {node} has a supply of {written(supply)} and a demand of {written(demand)}. "
            "Give only one: a demand is a negative supply."
        )
    return supply


def _arc_numbers(arc: Arc, data: Mapping[Any, Any]) -> tuple[Number, Number, Number]:
    name = arc_name(arc)
    cost = exact(data.get("cost", data.get("weight", 0)), f"The cost of arc {name}")
    lower = exact(data.get("lower", 0), f"The lower bound of arc {name}")
    limit = math.inf if data.get("capacity") is None else data["capacity"]
    capacity = exact(limit, f"The capacity of arc {name}", unlimited=True)
    if lower < 0:
        raise InputError(f"Arc {name} has a negative lower bound. For flow the other way, add an arc.")
    if capacity < lower:
        floor = f"its lower bound of {written(lower)}" if lower else "zero"
        raise InputError(f"Arc {name} has a capacity of {written(capacity)}, which is below {floor}.")
    return cost, lower, capacity
