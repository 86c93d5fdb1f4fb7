"""The door: a networkx graph is read and checked here, once, and every algorithm works on the copy.

Arcs carry `cost` (absent: 0), `capacity` (absent or None: unlimited) and `lower` (absent: 0). Nodes carry
`supply`, positive at a source. networkx's `weight` stands in for a missing cost, and its `demand` is a
supply with the sign turned. An arc is named as networkx names it: (tail, head), or (tail, head, key) in a
MultiDiGraph.
"""

import math
from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from difflib import get_close_matches
from functools import cached_property, lru_cache
from typing import Any, NamedTuple

import networkx as nx

from ttp_core.errors import InputError
from ttp_core.graphs.numbers import Number, exact, written

Node = Hashable
Arc = tuple[Any, ...]

_OTHER_NAMES = {"cap": "capacity", "upper": "capacity", "upper_bound": "capacity", "lower_bound": "lower"}


class Move(NamedTuple):
    """An arc travelled from `start` to `end`: forwards (`sign` is 1) or backwards (`sign` is −1)."""

    start: Node
    end: Node
    arc: Arc
    sign: int

    @classmethod
    def along(cls, arc: Arc) -> "Move":
        return cls(arc[0], arc[1], arc, 1)

    @classmethod
    def against(cls, arc: Arc) -> "Move":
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
        """Refuse a node that is not in the network."""
        for node in nodes:
            if not isinstance(node, Hashable) or node not in self.supply:
                raise InputError(f"The network has no node {node!r}.")

    def plain(self, value: Number) -> Number:
        """An answer as the caller would expect it: floats in, floats out."""
        return float(value) if self.had_floats else value

    def _by_start(self, moves: Iterable[Move]) -> dict[Node, list[Move]]:
        lists: dict[Node, list[Move]] = {node: [] for node in self.nodes}
        for move in moves:
            lists[move.start].append(move)
        return lists

    def __repr__(self) -> str:
        return f"<Network of {len(self.nodes)} nodes and {len(self.arcs)} arcs>"


Graph = nx.DiGraph | Network  # what the algorithms accept; a MultiDiGraph is a DiGraph


def checked(graph: Graph) -> Network:
    """Read a DiGraph or MultiDiGraph, leaving it unchanged. A `Network` passes straight through.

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


def _supply(node: Node, data: Mapping[Any, Any]) -> Number:
    if slip := _misspelling(tuple(data), ("supply", "demand")):
        raise InputError(f"Node {node} {slip}")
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
    if slip := _misspelling(tuple(data), ("cost", "weight", "capacity", "lower")):
        raise InputError(f"Arc {name} {slip}")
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


@lru_cache(maxsize=64)
def _misspelling(given: tuple[Hashable, ...], known: tuple[str, ...]) -> str:
    """A complaint about an attribute that looks like one of ours, and would otherwise be passed over."""
    missing = [name for name in known if name not in given]
    for name in given:
        spelling = str(name).strip().lower()
        if name not in known and (
            close := get_close_matches(_OTHER_NAMES.get(spelling, spelling), missing, cutoff=0.85)
        ):
            return f"has {name!r} but no {close[0]!r}. Is it misspelt?"
    return ""
