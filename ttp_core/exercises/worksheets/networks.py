"""The small random networks that three of the topics are set on."""

from collections.abc import Iterable, Mapping, Sequence
from itertools import pairwise
from random import Random

import networkx as nx

from ttp_core.graphs import Arc, Node, arc_name
from ttp_core.tables import Table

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


def arc_table(graph: nx.DiGraph, rows: Mapping[str, Mapping[Arc, object]]) -> Table:
    header = ["arc", *(arc_name(arc).replace(" ", "") for arc in graph.edges)]
    return Table(header, [[name, *(values[arc] for arc in graph.edges)] for name, values in rows.items()])
