"""What a multi-commodity problem consists of, and the door at which it is checked.

The network gives each arc a cost c_ij and a capacity u_ij, which all the commodities share. Its nodes'
own supplies are not used: each commodity brings its own. The LPs are solved in floating point, so a
number may be at most 10¹² in size, and an amount below 10⁻⁷ counts as nothing.
"""

import math
from collections.abc import Iterable, Mapping
from copy import copy
from dataclasses import KW_ONLY, dataclass, field, replace
from itertools import pairwise
from typing import Any, NamedTuple

import networkx as nx

from ttp_core.errors import InputError
from ttp_core.graphs import Arc, Node, Number, arc_name, checked, exact, written
from ttp_core.tables import Table

NOTHING = 1e-7  # HiGHS's own tolerance
_LARGEST = 1e12
_COMFORTABLE = 1, 2**20  # the sizes between which that tolerance is neither coarse nor out of reach


@dataclass(frozen=True)
class Commodity:
    """A shipment called `name`: `demand` units to go from the node `source` to the node `sink`.

    In place of those three, `supplies` may give b^k(i) by node: positive where units start, negative where
    they end. Column generation takes only the first form.

    `costs` replaces the network's cost on the arcs that it names, `bounds` holds the commodity's own
    limits u^k_ij, and each unit takes up `size` units of an arc's capacity.
    """

    name: str
    source: Node = None
    sink: Node = None
    demand: float = 0
    _: KW_ONLY
    supplies: Mapping[Node, float] = field(default_factory=dict)
    costs: Mapping[Arc, float] = field(default_factory=dict)
    bounds: Mapping[Arc, float] = field(default_factory=dict)
    size: float = 1

    def supply(self, node: Node) -> float:
        """b^k(i), which is positive at a source."""
        return self.supplies.get(node, 0) + self.demand * ((node == self.source) - (node == self.sink))

    @property
    def takes_one_path(self) -> bool:
        """Is this the special case of §2.4, which on its own would send everything along a shortest path?"""
        return not self.supplies and not self.bounds and self.size == 1


class Path(NamedTuple):
    """A route for the commodity of this name: one column of the path model."""

    commodity: str
    arcs: tuple[Arc, ...]

    @property
    def route(self) -> str:
        if not self.arcs:
            return "no arcs"
        return arc_name(self.arcs[0]) + "".join(arc_name(("", *arc[1:])) for arc in self.arcs[1:])

    def __repr__(self) -> str:
        return f"{self.commodity}: {self.route}"


class Problem:
    """A network and its commodities.

    `graph` is a networkx DiGraph or MultiDiGraph whose arcs have a `cost` and perhaps a `capacity`, and
    `commodities` is a list of `Commodity`. Raises `InputError`, naming the arc or commodity at fault.
    The attribute `capacity` holds the arcs that have a limit, and only those.

    >>> from ttp_core.examples import railway
    >>> problem = Problem(railway(), [Commodity("grain", "Ash", "Cove", 4)])
    >>> path = problem.path("grain", "Ash", "Ford", "Cove")
    >>> path, problem.length(path), problem.length(path, {("Ash", "Ford"): 2})
    (grain: Ash → Ford → Cove, 5.0, 7.0)
    """

    def __init__(self, graph: nx.DiGraph, commodities: Iterable[Commodity]) -> None:
        self.network = network = checked(graph, uses=["cost", "capacity", "lower"])
        self.graph = graph.copy()
        self.capacity = {
            arc: _number(limit, f"The capacity of {arc_name(arc)}")
            for arc, limit in network.capacity.items()
            if limit != math.inf
        }
        self._cost = {arc: _number(c, f"The cost of {arc_name(arc)}") for arc, c in network.cost.items()}
        for arc in filter(network.lower.get, network.arcs):
            raise InputError(f"{arc_name(arc)} has a lower bound, which the multi-commodity model lacks.")
        self._by_name: dict[str, Commodity] = {}
        for commodity in map(self._checked, commodities):
            if self._by_name.setdefault(commodity.name, commodity) is not commodity:
                raise InputError(f"Two commodities are called {commodity.name!r}.")

    @property
    def commodities(self) -> tuple[Commodity, ...]:
        return tuple(self._by_name.values())

    def commodity(self, name: str) -> Commodity:
        """The commodity of this name. Raises `InputError` if there is none."""
        if isinstance(name, Commodity):
            raise InputError(f"Give the commodity's name, {name.name!r}, and not the commodity itself.")
        if name not in self._by_name:
            raise InputError(f"No commodity is called {name!r}.")
        return self._by_name[name]

    def cost(self, name: str, arc: Arc) -> float:
        """c^k_ij: what one unit of this commodity pays to use the arc."""
        return self.commodity(name).costs.get(arc, self._cost[arc])

    def length(self, path: Path, tolls: Mapping[Arc, float] | None = None) -> float:
        """The path's cost c^k(P), plus any tolls along it."""
        own, tolls = self.commodity(path.commodity).costs, tolls or {}
        return sum([own.get(arc, self._cost[arc]) + tolls.get(arc, 0) for arc in path.arcs])

    def loads(self, flows: Mapping[Path, float]) -> dict[Arc, float]:
        """The total that `flows`, an amount for each path, put on each arc."""
        loads = dict.fromkeys(self.network.arcs, 0.0)
        for path, flow in flows.items():
            for arc in path.arcs:
                loads[arc] += flow
        return loads

    def path(self, name: str, *nodes: Node) -> Path:
        """The commodity's path through these nodes. Where arcs are parallel, use `Path(name, arcs)`."""
        self.network.require(*nodes)
        arcs = []
        for tail, head in pairwise(nodes):
            between = [move.arc for move in self.network.outgoing[tail] if move.end == head]
            if len(between) > 1:
                raise InputError(f"Several arcs lead from {tail} to {head}: give the arcs, as a Path.")
            arcs.append(between[0] if between else (tail, head))
        return self.checked_path(Path(name, tuple(arcs)))

    def checked_path(self, path: Path) -> Path:
        """Refuse anything but a path from its commodity's source to its sink."""
        if not isinstance(path, Path):
            raise InputError(f"{path!r} is not a Path. Make one with Path(commodity's name, arcs).")
        commodity = self.commodity(path.commodity)
        what, arcs, nodes = f"The path for {commodity.name}", tuple(path.arcs), [commodity.source]
        for arc in arcs:
            self._require_arc(arc, what)
            if arc[0] != nodes[-1]:
                raise InputError(f"{what} must leave {nodes[-1]}, but takes {arc_name(arc)}.")
            if arc[1] in nodes:
                raise InputError(f"{what} visits {arc[1]} twice.")
            nodes.append(arc[1])
        if nodes[-1] != commodity.sink or not arcs:
            raise InputError(f"{what} ends at {nodes[-1]}, not at {commodity.sink}.")
        return Path(commodity.name, arcs)

    def checked_tolls(self, tolls: Mapping[Arc, float], *, signed: bool = False) -> dict[Arc, float]:
        """A toll for every arc, 0 where none is given. Unless `signed`, a negative one is refused."""
        tolls = self._by_arc(tolls, "The toll", least=-math.inf if signed else 0)
        for arc, toll in tolls.items():
            if toll and arc not in self.capacity:
                raise InputError(f"{arc_name(arc)} has no capacity to charge for, so its toll must be 0.")
        return dict.fromkeys(self.network.arcs, 0.0) | tolls

    def changed(self, name: str, **changes: Any) -> "Problem":
        """A copy in which one commodity differs, as in `problem.changed("grain", demand=9)`."""
        other = replace(self.commodity(name), **changes)
        return Problem(self.graph, [other if k.name == name else k for k in self.commodities])

    def without_costs(self) -> "Problem":
        """A copy in which travel is free, so that only feasibility matters."""
        free = copy(self)
        free._cost = dict.fromkeys(self._cost, 0.0)
        free._by_name = {k.name: replace(k, costs={}) if k.costs else k for k in self.commodities}
        return free

    def __repr__(self) -> str:
        nodes, arcs, count = map(len, (self.network.nodes, self.network.arcs, self._by_name))
        return f"<Problem of {nodes} nodes, {arcs} arcs and {count} commodities>"

    def _repr_html_(self) -> str:
        rows = [
            [k.name, _ends(k, 1), _ends(k, -1), k.demand or sum(b for b in k.supplies.values() if b > 0)]
            for k in self.commodities[:12]
        ]
        more = [[f"and {len(self._by_name) - 12} more"]] if len(self._by_name) > 12 else []
        return Table(["commodity", "from", "to", "demand"], rows + more).html()

    def _checked(self, k: Commodity) -> Commodity:
        if not isinstance(k, Commodity):
            raise InputError(f"{k!r} is not a Commodity. Write Commodity(name, source, sink, demand).")
        what, ends = f"Commodity {k.name}", [node for node in (k.source, k.sink) if node is not None]
        if (ends or k.demand) if k.supplies else len(ends) < 2:
            raise InputError(f"{what} needs either a source, a sink and a demand, or else supplies.")
        for node in (*ends, *k.supplies):
            if node not in self.graph:
                raise InputError(f"{what} names the node {node!r}, which is not in the network.")
        if ends and k.source == k.sink:
            raise InputError(f"{what} starts and ends at {k.source}, so it has nowhere to go.")
        supplies = {i: _number(b, f"{what}: the supply at {i}") for i, b in k.supplies.items()}
        if abs(total := math.fsum(supplies.values())) > NOTHING:
            raise InputError(f"{what} has supplies that add up to {written(total)}, not to 0.")
        bounds = {arc: u for arc, u in k.bounds.items() if u != math.inf}
        return replace(
            k,
            demand=_number(k.demand, f"{what}: the demand", least=0),
            size=_number(k.size, f"{what}: the size", least=0),
            supplies=supplies,
            costs=self._by_arc(k.costs, f"{what}: the cost"),
            bounds=self._by_arc(bounds, f"{what}: the bound", least=0),
        )

    def _by_arc(self, values: Mapping[Arc, float], what: str, least: float = -math.inf) -> dict[Arc, float]:
        if not isinstance(values, Mapping):
            raise InputError(f"{what} must be given for each arc, in a dictionary {{(tail, head): number}}.")
        for arc in values:
            self._require_arc(arc, what)
        return {arc: _number(value, f"{what} on {arc_name(arc)}", least) for arc, value in values.items()}

    def _require_arc(self, arc: Arc, what: str) -> None:
        if not isinstance(arc, tuple) or arc not in self._cost:
            form = "(tail, head, key)" if self.graph.is_multigraph() else "(tail, head)"
            raise InputError(f"{what} names {arc!r}, which is not an arc {form} of the network.")


def require_problem(problem: Problem) -> None:
    """Raise `InputError` for anything else, such as a bare graph."""
    if not isinstance(problem, Problem):
        raise InputError(f"Expected a Problem(network, commodities), not a {type(problem).__name__}.")


def fitting_unit(typical: float) -> float:
    """A power of two in which to count numbers of about this size, so that HiGHS can tell them apart.

    >>> fitting_unit(7), fitting_unit(0.3)
    (1.0, 0.25)
    """
    least, most = _COMFORTABLE
    if not typical or least <= typical <= most:
        return 1.0
    return 2.0 ** math.floor(math.log2(typical if typical < least else typical / most))


def _number(value: Any, what: str, least: float = -math.inf) -> float:
    number: Number = value if type(value) is float and math.isfinite(value) else exact(value, what)
    if number < least:
        raise InputError(f"{what} must be {written(least)} or more, not {written(number)}.")
    if not -_LARGEST <= number <= _LARGEST:
        raise InputError(
            f"{what} is beyond the limit of 10¹². Use larger units, or no capacity for no limit."
        )
    return float(number)


def _ends(commodity: Commodity, sign: int) -> str:
    if not commodity.supplies:
        return str(commodity.source if sign > 0 else commodity.sink)
    return ", ".join(f"{i} ({written(abs(b))})" for i, b in commodity.supplies.items() if sign * b > 0)
