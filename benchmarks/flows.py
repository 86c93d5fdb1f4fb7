"""Time both minimum cost flow algorithms against networkx's network simplex, on the same networks.

Prints a Markdown table of CPU times, each the best of several runs. The DIMACS files are third-party
data, read from shared/ beside the checkout if it is there; the random networks are made here.
"""

import random
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import networkx as nx

from ttp_core import files, min_cost_flow

DIMACS = Path(__file__).resolve().parents[2] / "shared" / "data" / "dimacs"


def random_network(nodes: int, seed: int) -> nx.DiGraph:
    """Eight arcs a node, √n sources and √n sinks, and a dear ring that keeps the problem feasible."""
    rng, ends = random.Random(seed), round(nodes**0.5)
    network = nx.gnm_random_graph(nodes, 7 * nodes, seed=seed, directed=True)
    for data in network.edges.values():
        data.update(cost=rng.randint(1, 10_000), capacity=rng.randint(1, 1000))
    nx.add_cycle(network, rng.sample(range(nodes), nodes), cost=10_000, capacity=2000 * ends)
    for source in range(ends):
        amount = rng.randint(1, 2000)
        network.nodes[source]["supply"], network.nodes[nodes - 1 - source]["supply"] = amount, -amount
    return network


def timed(solve: Callable[[nx.DiGraph], Any], network: nx.DiGraph, runs: int) -> tuple[Any, float]:
    """The optimum and the best CPU time."""
    times = []
    for _ in range(runs):
        start = time.process_time()
        optimum = solve(network)
        times.append(time.process_time() - start)
    return optimum, min(times)


def row(name: str, network: nx.DiGraph) -> str:
    theirs = network.copy()
    for data in theirs.nodes.values():
        data["demand"] = -data.get("supply", 0)
    optimum, peer = timed(lambda graph: nx.network_simplex(graph, weight="cost")[0], theirs, runs=7)
    cells = [name, len(network), network.number_of_edges(), optimum, f"{peer * 1000:.1f} ms"]
    for algorithm, runs in (min_cost_flow, 7), (min_cost_flow.cycle_cancelling, 1):
        result, seconds = timed(algorithm.solve, network, runs)
        if result.objective != optimum:
            raise SystemExit(f"{name}: {algorithm.__name__} found {result.objective}, networkx {optimum}")
        cells.append(f"{seconds * 1000:.1f} ms ({seconds / peer:.1f}×)")
    return "| " + " | ".join(map(str, cells)) + " |"


if __name__ == "__main__":
    print("| network | nodes | arcs | optimum | networkx | successive shortest paths | cycle cancelling |")
    print("|---|--:|--:|--:|--:|--:|--:|")
    for path in sorted(DIMACS.glob("*.min")):
        print(row(path.stem, files.read_dimacs(path)), flush=True)
    for nodes in 128, 256, 512:
        print(row(f"random-{nodes}", random_network(nodes, seed=1)), flush=True)
    if not DIMACS.exists():
        print("\nThe DIMACS files were not found in shared/data/dimacs beside the checkout.")
