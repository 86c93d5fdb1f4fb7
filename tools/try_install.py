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

from tools.serving import serving

ROOT = Path(__file__).resolve().parents[1]
LESSON = "notebooks/00_start_here.ipynb"


def main(route: str) -> None:
    os.environ.pop("PYTHONPATH", None)  # or the checkout could stand in for a file that the wheel lacks
    with tempfile.TemporaryDirectory() as scratch:
        programs = install(route, Path(scratch))
        folder = Path(scratch, "empty")
        folder.mkdir()
        try_lab(programs, folder)
        try_commands(programs, folder)
    print(f"Installed from {route}: ttp lab, lesson 00, ttp solve and ttp worksheet work.")


def install(route: str, scratch: Path) -> Path:
    """Return the folder that holds the new environment's programs."""
    pip = [sys.executable, "-m", "pip", "--quiet", "--disable-pip-version-check"]
    source: str | Path = f"git+{ROOT.as_uri()}"
    if route == "wheel":
        run([*pip, "wheel", "--no-deps", "--wheel-dir", scratch, ROOT], scratch)
        [source] = scratch.glob("*.whl")
    venv.create(scratch / "venv", symlinks=os.name != "nt")
    programs = scratch / "venv" / ("Scripts" if os.name == "nt" else "bin")
    pinned = ["--no-compile", "--constraint", str(ROOT / "requirements.txt")]
    run([*pip, "--python", scratch / "venv", "install", *pinned, source], scratch)
    return programs


def try_lab(programs: Path, folder: Path) -> None:
    with serving([programs / "ttp", "lab"], folder) as server:
        served = [entry["name"] for entry in server.get("api/contents/notebooks")["content"]]
    lessons = sorted(path.name for path in ROOT.glob("notebooks/*.ipynb"))
    assert lessons and set(lessons) <= set(served), f"JupyterLab shows {served}"

    lesson = folder / "ttp-course" / LESSON
    run([programs / "jupyter-execute", "--inplace", lesson], folder)
    edited = lesson.read_bytes()
    assert edited != (ROOT / LESSON).read_bytes()
    run([programs / "ttp", "lab", "--copy-only"], folder)
    assert lesson.read_bytes() == edited, "a student's copy was overwritten"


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
    main(parser.parse_args().route)
