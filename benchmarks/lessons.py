"""Each lesson's time and peak memory on one core, beside a kernel that only imports the libraries.

Needs Linux, which is what Binder runs.
"""

import os
import tempfile
import time

import nbformat
from nbclient import NotebookClient

from tools.lab import NOTEBOOKS

IMPORTS = "import anywidget, highspy, matplotlib.figure, networkx, pulp"
PEAK = "print(open('/proc/self/status').read().split('VmHWM:')[1].split()[0])"


def measure(notebook: nbformat.NotebookNode) -> tuple[float, float]:
    """Seconds from starting the kernel to the last cell, and peak megabytes."""
    notebook.cells.append(nbformat.v4.new_code_cell(PEAK))
    began = time.perf_counter()
    with tempfile.TemporaryDirectory() as folder:
        NotebookClient(notebook, kernel_name="python3").execute(cwd=folder)
    return time.perf_counter() - began, int(notebook.cells[-1].outputs[0].text) / 1024


def main() -> None:
    os.sched_setaffinity(0, {min(os.sched_getaffinity(0))})
    bare_seconds, bare_memory = measure(nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(IMPORTS)]))
    print("| lesson | seconds | × bare kernel | peak MB | × bare kernel |\n|---|--:|--:|--:|--:|")
    for path in sorted(NOTEBOOKS.glob("*.ipynb")):
        seconds, memory = measure(nbformat.read(path, as_version=4))
        times, sizes = (
            f"{seconds:.1f} | {seconds / bare_seconds:.1f}",
            f"{memory:.0f} | {memory / bare_memory:.1f}",
        )
        print(f"| {path.stem} | {times} | {sizes} |", flush=True)


if __name__ == "__main__":
    main()
