"""Time the network simplex method and maximum flow against networkx, from 2,000 arcs to 20,000.

Prints Markdown tables of CPU times. Each is the best of several runs, taken in turn with the peer's, and
includes reading the graph. The networks are invented here, in five shapes; give a seed for others.
"""

import math
import random
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

import networkx as nx

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))

from benchmarks.flows import DIMACS, random_network, timed
from ttp_core import files, max_flow
from ttp_core.min_cost_flow import network_simplex, transportation


def sparse(arcs: int, seed: int) -> nx.DiGraph:
    return random_network(arcs // 8, seed)


def grid(arcs: int, seed: int) -> nx.DiGraph:
    """From the west side of a square to its east side, so the trees are deep."""
    rng, side = random.Random(seed), round(math.sqrt(arcs / 4)) + 1
    network = nx.grid_2d_graph(side, side).to_directed()
    for data in network.edges.values():
        data.update(cost=rng.randint(1, 100), capacity=rng.randint(10, 30))
    for y in range(side):
        network.nodes[0, y]["supply"], network.nodes[side - 1, y]["supply"] = 10, -10
    return network


def table(arcs: int, seed: int, most: int = 100) -> nx.DiGraph:
    rng, side = random.Random(seed), round(math.sqrt(arcs))
    amounts = [rng.randint(1, most) for _ in range(side)]
    demands = dict(enumerate(rng.sample(amounts, side), start=side))
    costs = [[rng.randint(1, 100) for _ in range(side)] for _ in range(side)]
    return transportation.network(dict(enumerate(amounts)), demands, costs)


def assignment(arcs: int, seed: int) -> nx.DiGraph:
    """Most pivots are degenerate."""
    return table(arcs, seed, most=1)


def one_shipment(arcs: int, seed: int) -> nx.DiGraph:
    """So easy that reading the graph counts."""
    rng, nodes = random.Random(seed), arcs // 10
    network = nx.gnm_random_graph(nodes, arcs, seed=seed, directed=True)
    for data in network.edges.values():
        data.update(cost=rng.randint(1, 20), capacity=rng.randint(5, 20))
    nx.set_node_attributes(network, {0: 10, 1: -10}, "supply")
    return network


def race(name: str, network: nx.DiGraph, ours: Callable[[Any], Any], theirs: Callable[[Any], Any]) -> str:
    mine, peers = zip(*((timed(ours, network, 1), timed(theirs, network, 1)) for _ in range(3)), strict=True)
    (optimum, seconds), (their_optimum, peer) = min(mine), min(peers)
    if optimum != their_optimum:
        raise SystemExit(f"{name}: we found {optimum}, and networkx {their_optimum}")
    size = f"{len(network)} | {network.number_of_edges()}"
    return f"| {name} | {size} | {peer * 1000:.0f} ms | {seconds * 1000:.0f} ms | {seconds / peer:.2f} |"


def cheapest(name: str, network: nx.DiGraph) -> str:
    for data in network.nodes.values():
        data["demand"] = -data.get("supply", 0)
    return race(
        name,
        network,
        lambda graph: network_simplex.solve(graph).objective,
        lambda graph: nx.network_simplex(graph, weight="cost")[0],
    )


def largest(name: str, network: nx.DiGraph) -> str:
    source, *_, sink = network
    return race(
        name,
        network,
        lambda graph: max_flow.solve(graph, source, sink).objective,
        lambda graph: nx.maximum_flow(graph, source, sink)[0],
    )


if __name__ == "__main__":
    seed, rule = int(sys.argv[1]) if sys.argv[1:] else 1, "|---|--:|--:|--:|--:|--:|"
    print(f"| network | nodes | arcs | networkx.network_simplex | network_simplex.solve | ratio |\n{rule}")
    if (netgen := DIMACS / "netgen_8_08a.min").exists():
        print(cheapest(netgen.stem, files.read_dimacs(netgen)))
    for shape in sparse, grid, table, assignment, one_shipment:
        for arcs in 2000, 20_000:
            print(cheapest(shape.__name__.replace("_", " "), shape(arcs, seed)), flush=True)
    print(f"\n| network | nodes | arcs | networkx.maximum_flow | max_flow.solve | ratio |\n{rule}")
    for shape in sparse, grid:
        for arcs in 2000, 20_000:
            print(largest(shape.__name__, shape(arcs, seed)), flush=True)
