"""Every lesson, with its worked solutions typed in, in the Python that is published. Node.js runs it."""

import json
import shutil
import subprocess
from pathlib import Path

import nbformat
import pytest

from tools.answers import answered
from tools.lab import NOTEBOOKS

LESSONS = sorted(path.name for path in NOTEBOOKS.glob("*.ipynb"))
TOOLS = NOTEBOOKS.parent / "tools/live"
SHARES = 4  # lessons share a Python, which takes as long to start as most of them take to run


def reports(site, folder):
    if not shutil.which("node"):
        pytest.skip("needs Node.js")
    command = [
        "node",
        TOOLS / "run_python.mjs",
        site / "live/python/start.mjs",
        folder,
        TOOLS / "run_lessons.py",
    ]
    printed = subprocess.run(command, stdout=subprocess.PIPE, check=True, text=True).stdout
    print(printed)
    return [json.loads(line) for line in printed.splitlines()]


@pytest.mark.parametrize(
    "names", [LESSONS[first::SHARES] for first in range(SHARES)], ids=lambda names: names[0][:3]
)
def test_lessons_run_without_a_warning_and_worked_solutions_pass(site, tmp_path, names):
    (folder := tmp_path / "notebooks").mkdir()
    for name in names:
        nbformat.write(answered(nbformat.read(site / "live/files/notebooks" / name, 4)), folder / name)
    found = reports(site, folder)
    assert {report["lesson"]: report["faults"] for report in found} == {Path(name).stem: [] for name in names}
    assert all(report["right"] for report in found)
