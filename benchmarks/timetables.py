"""Measure `ttp solve` against CP-SAT on every corridor, and then the thesis's LP.

    python benchmarks/timetables.py [CORRIDOR ...]

Prints Markdown tables, a row as each corridor finishes. It needs ortools and psutil, two quiet cores, and
about 17 minutes. Every run is a process of its own, and the independent checker judges each timetable.
Third-party corridors are read from shared/ beside the checkout, if it is there.
"""

import argparse
import csv
import json
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path
from typing import Any

import psutil

ROOT = Path(__file__).resolve().parents[1]
FOLDERS = [ROOT.parent / "shared" / "corridors", ROOT / "tests" / "corridors"]
SHORT, LONG, RIVAL = 10, 60, 30  # seconds
MUST_BE_PROVED = ("tiny-1", "tiny-4", "tiny-6", "synthetic-6x12", "synthetic-17x40", "novska-vinkovci")
COLUMNS = [
    "corridor", "best known", "CP-SAT profit", f"ours, {SHORT} s", f"ours, {LONG} s", "our bound",
    "CP-SAT bound", "LP", "our gap", "half the LP's gap", "seconds", "MB", "targets missed",
]  # fmt: skip


def corridors() -> dict[str, tuple[Path, dict[str, str]]]:
    """{name: (file, its row of reference.csv)}"""
    found: dict[str, tuple[Path, dict[str, str]]] = {}
    for folder in filter(Path.exists, FOLDERS):
        with (folder / "reference.csv").open(encoding="utf-8") as file:
            for row in csv.DictReader(file):
                if (path := folder / f"{row['instance']}.json").exists():
                    found.setdefault(row["instance"], (path, row))
    return found


def measure(*command: object) -> dict[str, Any]:
    """The JSON that a command prints, with its wall time and the peak memory of all its processes."""
    began, peak = time.monotonic(), 0
    with psutil.Popen(list(map(str, command)), stdout=subprocess.PIPE, cwd=ROOT) as process:
        while process.poll() is None:
            with suppress(psutil.NoSuchProcess):
                peak = max(
                    peak, sum(p.memory_info().rss for p in [process, *process.children(recursive=True)])
                )
            time.sleep(0.1)
        if process.returncode:
            sys.exit(f"failed: {' '.join(map(str, command))}")
        return json.load(process.stdout) | {"wall": time.monotonic() - began, "megabytes": peak / 1e6}


def ours(path: Path, seconds: float) -> dict[str, Any]:
    with tempfile.TemporaryDirectory() as folder:
        timetable = Path(folder, "timetable.json")
        options = ["--time-limit", seconds, "-o", timetable, "--json", "--quiet"]
        result = measure(sys.executable, "-m", "ttp_core", "solve", path, *options)
        checker: list[str | Path] = [sys.executable, ROOT / "tests" / "check_timetable.py", path, timetable]
        result["legal"] = subprocess.run(checker, capture_output=True).returncode == 0
    return result | {"on time": result["wall"] <= 1.1 * seconds + 2}


def rival(path: Path, seconds: float, python: str) -> tuple[float, float]:
    """CP-SAT's best profit and best bound, over runs with 2 and with 8 workers."""
    runs = []
    for workers in (2, 8):
        peer = ROOT / "benchmarks" / "cpsat_peer.py"
        runs.append(measure(python, peer, path, "--seconds", seconds, "--workers", workers))
        if runs[-1]["status"] == "OPTIMAL":
            break
    return max(run["profit"] for run in runs), min(run["bound"] for run in runs)


def row(name: str, path: Path, known: dict[str, str], options: argparse.Namespace) -> list[str]:
    best, lp = float(known["best_profit"]), float(known["lp_value"])
    short = ours(path, SHORT * options.scale)
    long = short if short["status"] == "optimal" else ours(path, LONG * options.scale)
    profit, bound = rival(path, RIVAL * options.scale, options.peer_python)
    megabytes, allowed_gap = max(short["megabytes"], long["megabytes"]), (lp - best) / 2
    met = {
        "legal timetable": short["legal"] and long["legal"],
        "valid bound": min(short["upper_bound"], long["upper_bound"]) >= max(best, profit),
        "time limit": short["on time"] and long["on time"],
        "CP-SAT's profit": short["profit"] >= profit,
        "best known to 0.2 %": long["profit"] >= 0.998 * best,
        "half the gap": long["gap"] <= allowed_gap or int(known["trains"]) > 100,
        "CP-SAT's bound": long["upper_bound"] <= bound,
        "proof": long["status"] == "optimal" or name not in MUST_BE_PROVED,
        "450 MB": megabytes < 450,
    }
    figures = [best, profit, short["profit"], long["profit"], long["upper_bound"], bound, lp, long["gap"]]
    figures += [allowed_gap, long["wall"], round(megabytes)]
    missed = ", ".join(target for target, holds in met.items() if not holds) or "none"
    return [name, *(f"{round(figure, 1):g}" for figure in figures), missed]


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("names", nargs="*", metavar="CORRIDOR", help="default: all")
    parser.add_argument("--scale", type=float, default=1, help="multiply the time limits, for a trial run")
    parser.add_argument("--peer-python", default=sys.executable, help="a Python that has ortools")
    parser.add_argument("--no-lp", action="store_true", help="leave out benchmarks/relaxation.py")
    options, available = parser.parse_args(), corridors()
    if unknown := set(options.names) - set(available):
        parser.error(f"no corridor {', '.join(sorted(unknown))}; choose from {', '.join(available)}")
    if subprocess.run([options.peer_python, "-c", "import ortools"], capture_output=True).returncode:
        parser.error("CP-SAT is missing: pip install ortools")

    if options.scale != 1:
        print(f"A trial run: all time limits are multiplied by {options.scale:g}.\n")
    print("|", " | ".join(COLUMNS), "|\n|---|" + "--:|" * (len(COLUMNS) - 2) + "---|", flush=True)
    for name in options.names or available:
        print("|", " | ".join(row(name, *available[name], options)), "|", flush=True)
    if not options.no_lp:
        print(flush=True)
        subprocess.run([sys.executable, ROOT / "benchmarks" / "relaxation.py", *options.names], check=True)


if __name__ == "__main__":
    main()
