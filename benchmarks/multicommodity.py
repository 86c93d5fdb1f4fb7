"""Column generation against two arc LPs, on the TNTP road networks at twice their capacity.

Each run has a process of its own, so that its peak memory (imports and reading included) is its own. The
time is CPU time to build and solve the model, the best of three where that takes under two seconds.
"""

import resource
import sys
import time
from collections import defaultdict
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import Any

import highspy
import numpy as np
from scipy import sparse

from ttp_core import column_generation, files, multicommodity
from ttp_core.examples import freight

DATA = Path(__file__).parents[2] / "shared" / "data" / "tntp"
GRID = "grid 30 × 30 (invented)"


def merged_by_origin(problem: multicommodity.Problem) -> float:
    """The arc LP with one commodity for each origin, handed to HiGHS as a matrix."""
    nodes, arcs = problem.network.nodes, problem.network.arcs
    row = {node: place for place, node in enumerate(nodes)}
    supplies: dict[object, np.ndarray] = defaultdict(lambda: np.zeros(len(nodes)))
    for k in problem.commodities:
        supplies[k.source][[row[k.source], row[k.sink]]] += k.demand, -k.demand
    ends = [row[end] for arc in arcs for end in arc[:2]]
    incidence = sparse.coo_array((np.tile([1.0, -1.0], len(arcs)), (ends, np.repeat(range(len(arcs)), 2))))
    bundles = sparse.hstack([sparse.eye_array(len(arcs))] * len(supplies))
    matrix = sparse.vstack([sparse.block_diag([incidence] * len(supplies)), bundles]).tocsr()
    balance, count = np.concatenate(list(supplies.values())), matrix.shape[1]
    lower = np.concatenate([balance, np.full(len(arcs), -np.inf)])
    upper = np.concatenate([balance, [problem.capacity[arc] for arc in arcs]])
    costs = np.tile([float(problem.network.cost[arc]) for arc in arcs], len(supplies))

    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.addVars(count, np.zeros(count), np.full(count, np.inf))
    highs.changeColsCost(count, np.arange(count), costs)
    highs.addRows(len(lower), lower, upper, matrix.nnz, matrix.indptr[:-1], matrix.indices, matrix.data)
    highs.run()
    return highs.getObjectiveValue()


METHODS: dict[str, Callable[[multicommodity.Problem], Any]] = {
    "column generation": lambda problem: column_generation.solve(problem).objective,
    "arc LP merged by origin, straight to HiGHS": merged_by_origin,
    "arc model of lesson 05, in PuLP": lambda problem: multicommodity.solve(problem).objective,
}


def measure(name: str, method: str) -> tuple[float, float, float]:
    if name == GRID:
        problem = freight.grid(30, 60)
    else:
        problem = files.read_tntp(DATA / f"{name}_net.tntp", DATA / f"{name}_trips.tntp", capacity_factor=2)
    times: list[float] = []
    while len(times) < 3 and min(times, default=0) < 2:
        began = time.process_time()
        objective = METHODS[method](problem)
        times.append(time.process_time() - began)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    return objective, min(times), peak / 1e6


def main() -> None:
    if not DATA.exists():
        print("The road networks are left out: they need shared/data/tntp beside the checkout.\n")
    print("| network | method | optimum | CPU seconds | ratio to column generation | peak MB |")
    print("|---|---|--:|--:|--:|--:|")
    for name in ["SiouxFalls", "Anaheim", GRID] if DATA.exists() else [GRID]:
        ours = None
        for method in list(METHODS)[: 2 if name == "Anaheim" else 3]:  # 1.3 million variables in PuLP
            with ProcessPoolExecutor(1) as process:
                objective, seconds, megabytes = process.submit(measure, name, method).result()
            ours = ours or seconds
            figures = f"{objective:.6f} | {seconds:.2f} | {seconds / ours:.1f} | {megabytes:.0f}"
            print(f"| {name} | {method} | {figures} |", flush=True)


if __name__ == "__main__":
    main()
