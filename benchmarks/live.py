"""Lesson 01's first picture in the live course, beside one matplotlib plot in an untuned JupyterLite.

usage: python -m benchmarks.live SITE PYODIDE_FOLDER

Each visit is a new browser profile, on loopback. The clock runs from the click until the picture is drawn.
"""

import gzip
import hashlib
import json
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import nbformat
import psutil
from playwright.sync_api import Browser

from tools.lab import chromium
from tools.live import sources
from tools.live.driving import hosting, open_notebook

LESSON = "notebooks/01_graph_basics.ipynb"
VISITS = 3
# IPython and what it needs. Pyodide's own builds of these are the same pure Python.
IPYTHON = """asttokens comm executing ipython_pygments_lexers jedi matplotlib_inline parso prompt_toolkit
pure_eval pygments stack_data traitlets wcwidth ipython"""
FIRST_PICTURE = """async () => {
    const { content } = jupyterapp.shell.currentWidget;
    for (const [index, cell] of content.widgets.entries()) {
        if (cell.model.type !== "code") continue;
        content.activeCellIndex = index;
        await jupyterapp.commands.execute("notebook:run-cell");
        if (cell.model.outputs.toJSON().some(output => output.data?.["image/png"])) return;
    }
    throw new Error("no picture");
}"""


def untuned(live: Path, pyodide: Path, target: Path) -> None:
    """The same JupyterLite, with Pyodide as it comes, and a notebook of one plot in the lesson's place."""
    shutil.copytree(live, target, ignore=shutil.ignore_patterns("python"))
    shutil.copytree(pyodide, target / "python")
    pip = [sys.executable, "-m", "pip", "download", "--quiet", "--no-deps", "--dest", str(target / "python")]
    subprocess.run(
        [*pip, "--constraint", str(sources.ROOT / "requirements.txt"), *IPYTHON.split()], check=True
    )
    lock = json.loads((pyodide / sources.LOCK).read_bytes())
    names = [name.replace("_", "-") for name in IPYTHON.split()]
    for module, name in zip(IPYTHON.split(), names, strict=True):
        wheel = next(target.glob(f"python/{module}-*.whl"))
        lock["packages"][name] = lock["packages"]["micropip"] | {
            "name": name,
            "version": wheel.name.split("-")[1],
            "file_name": wheel.name,
            "sha256": hashlib.sha256(wheel.read_bytes()).hexdigest(),
            "imports": [module],
            "depends": {"ipython": names[:-1], "jedi": ["parso"]}.get(name, []),
        }
    (target / "python" / sources.LOCK).write_text(json.dumps(lock))
    config = json.loads((target / "jupyter-lite.json").read_bytes())
    data = config["jupyter-config-data"]
    kernel = {"pyodideUrl": "./python/pyodide.mjs", "disablePyPIFallback": True}
    data["litePluginSettings"] = dict.fromkeys(data["litePluginSettings"], kernel)
    data["federated_extensions"] = [one for one in data["federated_extensions"] if "pyodide" in one["name"]]
    (target / "jupyter-lite.json").write_text(json.dumps(config))
    notebook = nbformat.read(target / "files" / LESSON, 4)
    notebook.cells = [
        nbformat.v4.new_code_cell("import matplotlib.pyplot as plt\nplt.plot([1, 2])\nplt.show()")
    ]
    nbformat.write(notebook, target / "files" / LESSON)


def processor_seconds() -> float:
    return sum(sum(child.cpu_times()[:4]) for child in psutil.Process().children(recursive=True))


def visit(browser: Browser, live: Path) -> tuple[float, float, float]:
    """Seconds by the clock and of the processor, and megabytes with gzip."""
    with hosting(live) as host, browser.new_context() as context:
        began, used = time.perf_counter(), processor_seconds()
        open_notebook(context, f"{host.address}/live", LESSON).evaluate(FIRST_PICTURE)
        seconds, used = time.perf_counter() - began, processor_seconds() - used
    files = filter(Path.is_file, set(host.sent))
    return seconds, used, sum(len(gzip.compress(path.read_bytes(), 6)) for path in files) / 1e6


def main(site: Path, pyodide: Path) -> None:
    with tempfile.TemporaryDirectory() as scratch, chromium() as browser:
        builds = {"lesson 01": site / "live", "untuned, one plot": Path(scratch, "live")}
        untuned(site / "live", pyodide, Path(scratch, "live"))
        visits = [[visit(browser, live) for live in builds.values()] for _ in range(VISITS)]
    medians = [[*map(statistics.median, zip(*own, strict=True))] for own in zip(*visits, strict=True)]
    print("| | seconds | processor seconds | MB with gzip |\n|---|---|---|---|")
    for name, figures in zip(builds, medians, strict=True):
        print(f"| {name} | " + " | ".join(f"{figure:.1f}" for figure in figures) + " |")
    print("| ratio | " + " | ".join(f"{ours / peer:.2f}" for ours, peer in zip(*medians, strict=True)) + " |")


if __name__ == "__main__":
    main(*(Path(argument).resolve() for argument in sys.argv[1:]))
