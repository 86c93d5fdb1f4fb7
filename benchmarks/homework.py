"""Set and mark homework for some classes: `python benchmarks/homework.py [--all-topics] [SIZE ...]`.

The peer is the least that any tool must do with the same notebooks: read and write each with nbformat.
"""

import json
import shutil
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import nbformat

from ttp_core import Table, mark_homework, set_homework
from ttp_core.exercises.practice.topics import TOPICS

USUAL = ["max-flow", "modelling:fixed-charge", "simplex"]


def seconds(work: Callable[[], object]) -> float:
    start = time.process_time()
    work()
    return time.process_time() - start


def hand_in(folder: Path) -> None:
    """Every third student hands in a neighbour's answers, since a wrong model takes the longest to judge."""
    paths = sorted(shutil.copytree(folder / "solved", folder / "in").iterdir())
    for path, neighbour in zip(paths[::3], paths[1::3], strict=False):
        own, other = (json.loads(each.read_bytes()) for each in (path, neighbour))
        own["cells"][2:] = other["cells"][2:]
        path.write_text(json.dumps(own), encoding="utf-8")


def measured(topics: list[str], size: int) -> list[object]:
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        (folder / "class.csv").write_text("id\n" + "\n".join(f"s{number:04}" for number in range(size)))
        setting = seconds(lambda: set_homework(topics, folder / "class.csv", folder))
        megabytes = sum(path.stat().st_size for path in folder.glob("*/*")) / 1e6
        hand_in(folder)
        marking = seconds(lambda: mark_homework(folder, folder / "in", folder / "grades.csv"))
        peer = seconds(lambda: [nbformat.writes(nbformat.read(path, 4)) for path in folder.glob("in/*")])
    figures = setting, marking, setting / peer, marking / peer, megabytes
    return [size, len(topics), *(round(figure, 1) for figure in figures)]


if __name__ == "__main__":
    chosen = list(TOPICS) if "--all-topics" in sys.argv else USUAL
    sizes = [int(size) for size in sys.argv[1:] if size.isdigit()] or [60, 600]
    header = ["students", "problems", "set, CPU s", "mark, CPU s", "set ÷ peer", "mark ÷ peer", "MB"]
    print(Table(header, [measured(chosen, size) for size in sizes]))
