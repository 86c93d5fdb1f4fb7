"""Install the package away from the checkout and use it: `python -m tools.try_install wheel|git`.

`git` installs what is committed. Either way the environment is new, and the work is done in an empty folder.
"""

import argparse
import json
import os
import subprocess
import sys
import tempfile
import venv
from pathlib import Path

import nbformat

from tools.serving import serving

ROOT = Path(__file__).resolve().parents[1]
FIRST_LESSON = "00_start_here.ipynb"
WIDGET = "application/vnd.jupyter.widget-view+json"

WIDGETS_TRIAL = """
from base64 import b64encode
from ttp_core import Stepper, examples, graphs
from ttp_core.widgets.timetables.planner import Planner

planner, content = Planner(), open({instance!r}, "rb").read()
sent = {{"name": "line.json", "size": len(content), "ticket": 1, "piece": b64encode(content).decode()}}
planner._upload._handle_custom_msg(sent, [])
assert len(planner.instance.trains) == 12
display(planner, Stepper(graphs.dijkstra.steps(examples.railway(), "Ash")))
"""


def main(route: str, beside_colab: bool, every_lesson: bool) -> None:
    os.environ.pop("PYTHONPATH", None)  # or the checkout could stand in for a file that the wheel lacks
    with tempfile.TemporaryDirectory() as scratch:
        programs = install(route, Path(scratch), beside_colab)
        os.environ["PATH"] = f"{programs}{os.pathsep}{os.environ['PATH']}"
        folder = Path(scratch, "empty")
        folder.mkdir()
        try_lab(programs, folder)
        try_widgets(programs, folder)
        try_commands(programs, folder)
        for lesson in sorted(folder.glob("ttp-course/notebooks/*.ipynb")) if every_lesson else ():
            run_notebook(programs, lesson)
    print(f"Installed from {route}: ttp lab, the lessons, an upload, ttp solve and ttp worksheet work.")


def install(route: str, scratch: Path, beside_colab: bool) -> Path:
    """Return the folder that holds the new environment's programs."""
    pip = [sys.executable, "-m", "pip", "--quiet", "--disable-pip-version-check"]
    source: str | Path = f"git+{ROOT.as_uri()}"
    if route == "wheel":
        run([*pip, "wheel", "--no-deps", "--wheel-dir", scratch, ROOT], scratch)
        [source] = scratch.glob("*.whl")
    venv.create(scratch / "venv", symlinks=os.name != "nt")
    pip += ["--python", str(scratch / "venv")]
    if beside_colab:
        run([*pip, "install", "--no-compile", "--requirement", ROOT / "tools/colab-versions.txt"], scratch)
        before = subprocess.check_output([*pip, "freeze"], text=True).split("\n")
        run([*pip, "install", "--no-compile", source], scratch)
        replaced = set(before) - set(subprocess.check_output([*pip, "freeze"], text=True).split("\n"))
        assert not replaced, f"the course replaced Colab's {replaced}"
    else:
        run([*pip, "install", "--no-compile", "--constraint", ROOT / "requirements.txt", source], scratch)
    return scratch / "venv" / ("Scripts" if os.name == "nt" else "bin")


def try_lab(programs: Path, folder: Path) -> None:
    with serving([programs / "ttp", "lab"], folder) as server:
        served = [entry["name"] for entry in server.get("api/contents/notebooks")["content"]]
    lessons = sorted(path.name for path in ROOT.glob("notebooks/*.ipynb"))
    assert lessons and set(lessons) <= set(served), f"JupyterLab shows {served}"

    lesson = folder / "ttp-course/notebooks" / FIRST_LESSON
    run_notebook(programs, lesson)
    edited = lesson.read_bytes()
    assert edited != (ROOT / "notebooks" / FIRST_LESSON).read_bytes()
    run([programs / "ttp", "lab", "--copy-only"], folder)
    assert lesson.read_bytes() == edited, "a student's copy was overwritten"


def try_widgets(programs: Path, folder: Path) -> None:
    code = WIDGETS_TRIAL.format(instance=str(ROOT / "tests/corridors/synthetic-6x12.json"))
    nbformat.write(nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(code)]), folder / "trial.ipynb")
    assert run_notebook(programs, folder / "trial.ipynb") == 2


def run_notebook(programs: Path, path: Path) -> int:
    """Run a notebook in place, and count its widgets. Each must carry a still picture."""
    run([programs / "jupyter-execute", "--inplace", path], path.parent)
    outputs = [output for cell in nbformat.read(path, 4).cells for output in cell.get("outputs", [])]
    warnings = [output.text for output in outputs if output.get("name") == "stderr"]
    assert not warnings, f"{path.name} warns: {warnings}"
    widgets = [output.data for output in outputs if WIDGET in output.get("data", {})]
    assert all("image/png" in widget for widget in widgets), f"a widget in {path.name} has no picture"
    return len(widgets)


def try_commands(programs: Path, folder: Path) -> None:
    instance = ROOT / "tests/corridors/synthetic-6x12.json"
    outputs = ["-o", "timetable.json", "--plot", "timetable.png"]
    run([programs / "ttp", "solve", instance, "--time-limit", "2", *outputs], folder)
    run([sys.executable, ROOT / "tests/check_timetable.py", instance, "timetable.json"], folder)
    assert json.loads((folder / "timetable.json").read_bytes())["profit"] > 0
    run([programs / "ttp", "worksheet", "simplex", "-o", "sheets"], folder)


def run(command: list[str | Path], folder: Path) -> None:
    subprocess.run(command, cwd=folder, check=True)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(prog="python -m tools.try_install", description=__doc__)
    parser.add_argument("route", choices=["wheel", "git"])
    parser.add_argument(
        "--beside-colab", action="store_true", help="start from Colab's versions, and keep them"
    )
    parser.add_argument("--every-lesson", action="store_true", help="run them all, and not only lesson 00")
    main(**vars(parser.parse_args()))
