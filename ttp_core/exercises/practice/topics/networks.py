"""The small random networks that several of the topics are set on."""

from collections.abc import Container, Iterable, Mapping, Sequence
from itertools import pairwise
from random import Random
from typing import Any

import networkx as nx

from ttp_core.exercises.practice import judges
from ttp_core.exercises.practice.question import Part, products
from ttp_core.graphs import Arc, Node, Number, arc_name
from ttp_core.min_cost_flow import total_cost
from ttp_core.simplex import Constraint
from ttp_core.tables import Table, number
from ttp_core.views import style
from ttp_core.views.networks import drawing

_PLACES = {"A": (0, 0), "B": (2, 1.4), "C": (2, -1.4), "D": (5, 1.4), "E": (5, -1.4), "F": (7, 0)}


def ladder(chance: Random, *, turned: int = 0) -> nx.DiGraph:
    """Two lines from A to F with three links between them, and costs. `turned` arcs of the lines run back.

    No arcs cross, and nodes and arcs come in alphabetical order.
    """
    lines = ["AB", "AC", "BD", "CE", "DF", "EF"]
    for place in chance.sample(range(len(lines)), turned):
        lines[place] = lines[place][::-1]
    links = [chance.choice(ways) for ways in (["BC", "CB"], ["BE", "CD"], ["DE", "ED"])]
    graph: nx.DiGraph = nx.DiGraph()
    graph.add_nodes_from((node, {"pos": place}) for node, place in _PLACES.items())
    for tail, head in map(tuple, sorted(lines + links)):
        graph.add_edge(tail, head, cost=chance.randint(1, 7))
    return graph


def routes(graph: nx.DiGraph, source: Node, sink: Node) -> list[list[str]]:
    return sorted(nx.all_simple_paths(graph, source, sink))


def flow_along(graph: nx.DiGraph, walks: Iterable[Sequence[str]], chance: Random) -> dict[Arc, int]:
    """A few units on each walk, added up by arc."""
    flow: dict[Arc, int] = dict.fromkeys(graph.edges, 0)
    for walk in walks:
        amount = chance.randint(1, 5)
        for arc in pairwise(walk):
            flow[arc] += amount
    return flow


def short(arc: Arc) -> str:
    """An arc as an answer names it: AB."""
    return f"{arc[0]}{arc[1]}"


def by_name(values: Mapping[Arc, Any]) -> dict[str, Any]:
    return {short(arc): value for arc, value in values.items()}


def arc_table(graph: nx.DiGraph, *attributes: str, **rows: Mapping[Arc, object]) -> Table:
    """A column for each arc, and a row for each of the arcs' `attributes` and of the other `rows`."""
    rows = {name: nx.get_edge_attributes(graph, name) for name in attributes} | rows
    header = ["arc", *(arc_name(arc).replace(" ", "") for arc in graph.edges)]
    return Table(header, [[name, *(row.get(arc, "–") for arc in graph.edges)] for name, row in rows.items()])


def labelled(
    graph: nx.DiGraph, labels: Mapping[Arc, object], key: str, thick: Container[Arc] = ()
) -> style.Picture:
    looks = {
        arc: drawing.ArcLook(number(text), "used" if arc in thick else "plain")
        for arc, text in labels.items()
    }
    return drawing.draw(graph, arcs=looks, key=key)


def net_outflow(graph: nx.DiGraph, node: Node) -> dict[str, int]:
    return {short(arc): 1 if arc[0] == node else -1 for arc in graph.edges if node in arc}


def feasible(graph: nx.DiGraph, supplies: Mapping[Node, int]) -> list[Constraint]:
    """The constraints on a flow, for a judge: the capacities, and the balance at each node of `supplies`."""
    capacities = [
        Constraint(f"{arc_name((i, j))} carries {{}}, but can take only from 0 to {u}.", {i + j: 1}, 0, u)
        for (i, j), u in nx.get_edge_attributes(graph, "capacity").items()
    ]
    return capacities + [
        Constraint(
            f"At {node}, outflow less inflow is {{}}, not {number(b)}.", net_outflow(graph, node), b, b
        )
        for node, b in supplies.items()
    ]


def cheapest_flow(graph: nx.DiGraph, flow: Mapping[Arc, Number], task: str) -> Part:
    """The part that asks for any optimal flow, such as this one, and its cost."""
    costs, cost = nx.get_edge_attributes(graph, "cost"), total_cost(graph, flow)
    best = [
        Constraint(
            "That flow is feasible, but it costs {} and a cheaper one exists.", by_name(costs), upper=cost
        ),
        Constraint("The cost that you give is not the least.", {"cost": 1}, cost, cost),
    ]
    return Part(
        task,
        by_name(flow) | {"cost": cost},
        "",
        f"Add up flow × cost, arc by arc: {products((x, costs[arc]) for arc, x in flow.items())} = {cost}.",
        rule=judges.satisfying(feasible(graph, dict(graph.nodes(data="supply", default=0))), best),
    )
