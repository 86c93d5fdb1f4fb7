"""Time our simplex method against HiGHS, from reading an MPS file to the answer.

Prints a Markdown table of CPU times. The Netlib files are third-party data, read from shared/ beside the
checkout if it is there; the transportation problems are made here. Further MPS files may be named.
"""

import math
import random
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import highspy
import pulp

from ttp_core import files, simplex

NETLIB = Path(__file__).resolve().parents[1].parent / "shared" / "data" / "lp"


def transportation(size: int, folder: str) -> Path:
    """Small whole supplies make it degenerate, and one of its equations is redundant."""
    rng, places = random.Random(size), range(size)
    model = pulp.LpProblem("transportation")
    x = [[model.add_variable(f"x{i}_{j}", 0) for j in places] for i in places]
    model += pulp.lpSum(rng.randint(1, 99) * arc for row in x for arc in row)
    supplies = [rng.randint(1, 5) for _ in places]
    for i, demand in enumerate(rng.sample(supplies, size)):
        model += pulp.lpSum(x[i]) == supplies[i]
        model += pulp.lpSum(row[i] for row in x) == demand
    path = Path(folder, f"transport-{size}.mps")
    model.writeMPS(path)
    return path


def ours(path: Path) -> simplex.Result:
    return simplex.solve(files.read_mps(path))


def peer(path: Path) -> tuple[str, float]:
    highs = highspy.Highs()
    highs.silent()
    highs.readModel(str(path))
    highs.run()
    return highs.modelStatusToString(highs.getModelStatus()).lower(), highs.getObjectiveValue()


def timed(solve: Callable[[Path], Any], path: Path) -> tuple[Any, float]:
    """The answer, and the best CPU time of three runs."""
    times = []
    for _ in range(3):
        start = time.process_time()
        answer = solve(path)
        times.append(time.process_time() - start)
    return answer, max(min(times), 1e-4)


def row(path: Path) -> list[object]:
    (result, seconds), ((status, optimum), peer_seconds) = timed(ours, path), timed(peer, path)
    optimal = status == "optimal"
    if result.status != status or (optimal and not math.isclose(result.objective, optimum, abs_tol=1e-7)):
        raise SystemExit(f"{path.name}: we found {result}, HiGHS {status} at {optimum}")
    form = result.basis.form
    return [
        path.stem,
        f"{len(form.rows)} × {form.real}",
        "floating point" if result.basis.tolerance else "fractions",
        f"{float(result.objective):.11g}" if optimal else status,
        result.pivots,
        f"{seconds:.3f} s",
        f"{peer_seconds:.4f} s",
        f"{seconds / peer_seconds:.0f}×",
    ]


if __name__ == "__main__":
    header = ["LP", "standard form", "numbers", "result", "pivots", "ours", "HiGHS", "ratio"]
    print("|", " | ".join(header), "|\n" + "|---" * len(header) + "|")
    with tempfile.TemporaryDirectory() as scratch:
        made = [transportation(size, scratch) for size in (30, 100)]
        for mps in [*sorted(NETLIB.glob("*.mps")), *made, *map(Path, sys.argv[1:])]:
            print("|", " | ".join(map(str, row(mps))), "|", flush=True)
