"""`routing.solve` beside CP-SAT's circuit model, on 25 customers. It needs `pip install ortools`.

usage: vehicle_routes.py [SECONDS [SOLOMON_FILE ...]]      Each has that long on an instance (default 60).

Both have one thread. A cell gives the length found, and the CPU seconds of the proof or the bound reached.
CP-SAT runs in a process of its own, since its HiGHS and ours cannot share one.
"""

import json
import subprocess
import sys
import time
from pathlib import Path

KINDS: dict[str, dict] = {
    "scattered, tight": {"window": 10},
    "scattered, mixed": {"window": 10, "loose": 0.25},
    "scattered, wider": {"window": 30, "loose": 0.25},
    "towns, tight": {"towns": 3},
    "towns, mixed": {"towns": 3, "loose": 0.25},
    "towns, wider": {"towns": 3, "window": 60},
}


def circuit_model(places: list, capacity: int, arcs: list, seconds: float) -> tuple[float, float, float]:
    """The length, the bound and the CPU time. Times and distances are in tenths."""
    from ortools.sat.python import cp_model

    model = cp_model.CpModel()
    demand, ready, due, service = ([round(place[n]) for place in places] for n in range(2, 6))
    begins = [model.new_int_var(10 * a, 10 * b, "") for a, b in zip(ready, due, strict=True)]
    load = [model.new_int_var(q, capacity, "") for q in demand]
    driven = []
    for i, j, length in arcs:
        if 10 * (ready[i] + service[i]) + length <= 10 * due[j]:
            driven.append((i, j, x := model.new_bool_var(""), length))
            leaves = begins[i] + 10 * service[i] if i else 10 * ready[0]
            model.add(leaves + length <= (begins[j] if j else 10 * due[0])).only_enforce_if(x)
            if i and j:
                model.add(load[i] + demand[j] <= load[j]).only_enforce_if(x)
    model.add_multiple_circuit([arc[:3] for arc in driven])
    model.minimize(sum(length * x for _, _, x, length in driven))
    solver, started = cp_model.CpSolver(), time.process_time()
    solver.parameters.max_time_in_seconds, solver.parameters.num_workers = seconds, 1
    solver.parameters.linearization_level = 2  # its routing cuts
    solver.solve(model)
    return solver.objective_value / 10, solver.best_objective_bound / 10, time.process_time() - started


def cell(length: float, bound: float, seconds: float) -> str:
    return f"{length:.1f}, " + (f"proved in {seconds:.2f} s" if length - bound < 0.05 else f"≥ {bound:.1f}")


def compare(seconds: float, paths: list[str]) -> None:
    from ttp_core import files, routing
    from ttp_core.examples import lorries

    problems = {Path(path).stem: files.read_solomon(path, customers=25) for path in paths}
    problems |= {name: lorries.day(seed=10, **kind) for name, kind in KINDS.items()}
    print("| instance | `routing.solve` | CP-SAT |\n|---|---|---|")
    for name, problem in problems.items():
        started = time.process_time()
        result = routing.solve(problem, time_limit=seconds)
        ours = result.objective or 0, result.bound, time.process_time() - started
        arcs = [(i, j, round(10 * length)) for (i, j), length in problem.distance.items()]
        task = json.dumps([problem.places, round(problem.capacity), arcs, seconds])
        peer = json.loads(
            subprocess.check_output([sys.executable, __file__, "--peer"], input=task, text=True)
        )
        assert max(ours[1], peer[1]) <= min(ours[0], peer[0]) + 0.05, "a bound is above a plan"
        print(f"| {name} | {cell(*ours)} | {cell(*peer)} |", flush=True)


if __name__ == "__main__":
    if sys.argv[1:] == ["--peer"]:
        print(json.dumps(circuit_model(*json.load(sys.stdin))))
    else:
        compare(float(sys.argv[1]) if sys.argv[1:] else 60, sys.argv[2:])
