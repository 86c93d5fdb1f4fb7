"""Arc flows: reading one, what it costs, and which constraints it breaks."""

import math
from collections.abc import Iterator, Mapping
from typing import Any

from ttp_core.errors import InputError
from ttp_core.graphs import Arc, Graph, Network, Node, Number, arc_name, checked, exact, written

Flow = Mapping[Arc, Number]

_ROUNDING = 1e-13  # the share of a total that adding up floats can lose


def balanced(graph: Graph) -> Network:
    """The checked network of `graph`. Raises `InputError` unless its supplies add up to zero."""
    network = checked(graph)
    supply = sum(amount for amount in network.supply.values() if amount > 0)
    gap = sum(network.supply.values())
    if gap == 0 or math.fabs(gap) <= negligible(network):
        return network
    raise InputError(
        f"The supplies add up to {written(supply)} and the demands to {written(supply - gap)}, but they must "
        f"be equal. Change one, or add a node with a supply of {written(-gap)} to take up the difference."
    )


def negligible(network: Network, flow: Flow | None = None) -> Number:
    """How much of an imbalance to put down to rounding: none, unless some amounts came as decimal floats."""
    amounts = [*network.supply.values(), *network.lower.values(), *(x for _, x in _entries(flow or {}))]
    limits = [capacity for capacity in network.capacity.values() if capacity != math.inf]
    floats = network.had_floats or any(isinstance(amount, float) for amount in amounts)
    if floats and any(amount % 1 for amount in amounts + limits):
        return _ROUNDING * sum(map(math.fabs, amounts))
    return 0


def checked_flow(network: Network, flow: Flow) -> dict[Arc, Number]:
    """An exact amount for every arc. Arcs left out carry nothing. networkx's nested dicts are read too.

    Raises `InputError` if `flow` names an arc that `network` lacks, or holds something other than numbers.
    """
    if not isinstance(flow, Mapping):
        raise InputError(f"A flow is a dict from arcs to amounts, not a {type(flow).__name__}.")
    amounts: dict[Arc, Number] = dict.fromkeys(network.arcs, 0)
    for arc, amount in _entries(flow):
        if arc not in amounts:
            example = f" Its arcs are named like {network.arcs[0]!r}." if network.arcs else ""
            raise InputError(f"The flow names {arc!r}, which is not an arc of the network.{example}")
        amounts[arc] = exact(amount, f"The flow on arc {arc_name(arc)}")
    return amounts


def surpluses(network: Network, flow: Flow) -> dict[Node, Number]:
    """Supply plus inflow minus outflow: what is left waiting at each node. A deficit is negative."""
    excess = dict(network.supply)
    for arc, amount in flow.items():
        excess[arc[0]] -= amount
        excess[arc[1]] += amount
    return excess


def total_cost(graph: Graph, flow: Flow) -> Number:
    """The objective, Σ c_ij x_ij, of a `flow` that maps arcs of `graph` to amounts.

    Arcs left out carry nothing. Raises `InputError` for an unknown arc.
    """
    network = checked(graph, uses=["cost"])
    return network.plain(sum(network.cost[arc] * x for arc, x in checked_flow(network, flow).items()))


def violations(graph: Graph, flow: Flow) -> list[str]:
    """A sentence for each constraint that the flow breaks. A feasible flow has none.

    `flow` maps arcs of `graph` to amounts. Raises `InputError` for an unknown arc.

    >>> import networkx as nx
    >>> violations(nx.DiGraph([("a", "b", {"capacity": 1})]), {("a", "b"): 2})[:2]
    ['a → b carries 2, but its capacity is 1.', 'At a, outflow minus inflow is 2, but the supply is 0.']
    """
    network = checked(graph)
    amounts = checked_flow(network, flow)
    noise = negligible(network, flow)
    return broken_bounds(network, amounts) + [
        f"At {node}, outflow minus inflow is {written(network.supply[node] - excess)}, "
        f"but the supply is {written(network.supply[node])}."
        for node, excess in surpluses(network, amounts).items()
        if math.fabs(excess) > noise
    ]


def broken_bounds(network: Network, flow: Flow) -> list[str]:
    """A sentence for each arc that carries too much or too little."""
    return [
        f"{arc_name(arc)} carries {written(x)}, but its {name} is {written(bound)}."
        for arc, x in flow.items()
        for name, bound, broken in [
            ("capacity", network.capacity[arc], x > network.capacity[arc]),
            ("lower bound", network.lower[arc], x < network.lower[arc]),
        ]
        if broken
    ]


def _entries(flow: Mapping[Any, Any], outer: tuple[Any, ...] = ()) -> Iterator[tuple[Arc, Any]]:
    for key, value in flow.items():
        if isinstance(value, Mapping):
            yield from _entries(value, (*outer, key))
        else:
            yield (*outer, key) if outer else key, value
