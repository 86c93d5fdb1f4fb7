"""A networkx graph is read and checked here, once, and every algorithm works on the copy.

Arcs carry `cost` (absent: 0), `capacity` (absent or None: unlimited) and `lower` (absent: 0). Nodes carry
`supply`, positive at a source. networkx's `weight` stands in for a missing cost, and its `demand` is a
supply with the sign turned. An arc is named as networkx names it: (tail, head), or (tail, head, key) in a
MultiDiGraph.
"""

import math
from collections.abc import Callable, Collection, Hashable, Iterable, Mapping, Sequence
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
    """A checked network, in exact numbers. Nodes and arcs keep the graph's order, in every field."""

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
    nodes, arcs = _Parts(tuple(graph), list(graph.nodes.values()), "node {}".format), _arcs_of(graph)
    for quantity in uses:
        _refuse_lookalike(quantity, *((nodes, arcs) if quantity == "supply" else (arcs, nodes)))
    supply = {node: _supply(node, data) for node, data in zip(nodes.keys, nodes.rows, strict=True)}
    rows = arcs.rows
    cost = arcs.exact("cost", [data["cost"] if "cost" in data else data.get("weight", 0) for data in rows])
    lower: dict[Arc, Number] = dict.fromkeys(cost, 0)
    capacity: dict[Arc, Number] = dict.fromkeys(cost, math.inf)
    if "lower" in arcs.attributes:
        lower = arcs.exact("lower bound", [data.get("lower", 0) for data in rows])
    if "capacity" in arcs.attributes:
        limits = [math.inf if (limit := data.get("capacity")) is None else limit for data in rows]
        capacity = arcs.exact("capacity", limits)
    if any(lower.values()) or min(capacity.values(), default=0) < 0:
        _require_bounds(lower, capacity)
    given = (data.get(name) for data in nodes.rows for name in ("supply", "demand"))
    had_floats = arcs.had_floats or any(isinstance(amount, float) for amount in given)
    had_costs = not arcs.attributes.isdisjoint(["cost", "weight"])
    return Network(nodes.keys, arcs.keys, supply, cost, lower, capacity, had_floats, had_costs)


def arc_name(arc: Arc) -> str:
    """An arc as text. Parallel arcs after the first show their key.

    >>> arc_name(("Ash", "Bay")), arc_name(("Ash", "Bay", 1))
    ('Ash → Bay', 'Ash → Bay (1)')
    """
    if len(arc) > 2 and isinstance(arc[2], Move):  # an arc of a residual network
        return f"{arc[0]} → {arc[1]} ({'forward' if arc[2].sign > 0 else 'backward'})"
    return f"{arc[0]} → {arc[1]}" + (f" ({arc[2]})" if len(arc) > 2 and arc[2] != 0 else "")


def route_name(moves: Sequence[Move], *, arrows: bool = True) -> str:
    """A route as text. Each arrow points as its arc does, or with `arrows=False` the way of travel.

    >>> route_name([Move.along(("Ash", "Ford")), Move.against(("Cove", "Ford"))])
    'Ash → Ford ← Cove'
    """
    onward = (f" {'←' if arrows and move.sign < 0 else '→'} {move.end}" for move in moves)
    return f"{moves[0].start}{''.join(onward)}" if moves else ""


class _Parts:
    """The nodes or the arcs, and a row of attributes for each. A column at a time is much the quicker way."""

    def __init__(self, keys: tuple[Any, ...], rows: list[dict[Any, Any]], name: Callable[[Any], str]) -> None:
        self.keys, self.rows, self.name = keys, rows, name
        self.attributes = set[Hashable]().union(*rows)
        self.had_floats = False

    def exact(self, what: str, column: list[Any]) -> dict[Any, Number]:
        numbers, unlimited = dict(zip(self.keys, column, strict=True)), what == "capacity"
        if set(map(type, column)) == {int}:
            return numbers
        for key, value in numbers.items():
            if type(value) is not int and not (unlimited and value is math.inf):
                numbers[key] = exact(value, f"The {what} of {self.name(key)}", unlimited=unlimited)
                self.had_floats |= isinstance(value, float) and math.isfinite(value)
        return numbers


def _arcs_of(graph: nx.DiGraph) -> _Parts:
    rows = [data for _, heads in graph.adjacency() for data in heads.values()]
    if graph.is_multigraph():
        rows = [data for parallel in rows for data in parallel.values()]
    return _Parts(tuple(iter(graph.edges)), rows, lambda arc: f"arc {arc_name(arc)}")


def _refuse_lookalike(quantity: Quantity, own: _Parts, others: _Parts) -> None:
    for look, parts in (lookalikes.find, own), (lookalikes.misplaced, others):
        is_worth_a_look = lookalikes.any_resembles(parts.attributes, quantity, is_at_home=parts is own)
        if is_worth_a_look and (found := look(quantity, dict(zip(parts.keys, parts.rows, strict=True)))):
            name = parts.name(found[0])
            raise InputError(f"{name[0].upper()}{name[1:]} {found[1]}")


def _supply(node: Node, data: Mapping[Any, Any]) -> Number:
    demand = exact(data.get("demand", 0), f"The demand of node {node}")
    supply = exact(data.get("supply", -demand), f"The supply of node {node}")
    if "demand" in data and supply != -demand:
        raise InputError(
            f"Node {node} has a supply of {written(supply)} and a demand of {written(demand)}. "
            "Give only one: a demand is a negative supply."
        )
    return supply


def _require_bounds(lower: Mapping[Arc, Number], capacity: Mapping[Arc, Number]) -> None:
    for arc, least, most in zip(lower, lower.values(), capacity.values(), strict=True):
        if least < 0:
            raise InputError(
                f"Arc {arc_name(arc)} has a negative lower bound. For flow the other way, add an arc."
            )
        if most < least:
            limit = f"its lower bound of {written(least)}" if least else "zero"
            raise InputError(
                f"Arc {arc_name(arc)} has a capacity of {written(most)}, which is below {limit}."
            )
