"""Students' saved copies of the released lessons. `released/` holds their answers: never edit those."""

import json
import subprocess
from pathlib import Path

import nbformat
import pytest

FOLDER = Path(__file__).with_name("released")
ANSWERS = {
    path.stem.removeprefix("answers-"): json.loads(path.read_text("utf-8"))
    for path in sorted(FOLDER.glob("answers-*.json"))
}
COPIES = [(release, lesson) for release, lessons in ANSWERS.items() for lesson in lessons]


def blank(release, lesson):
    command = ["git", "show", f"{release}:notebooks/{lesson}.ipynb"]
    shown = subprocess.run(command, cwd=FOLDER, capture_output=True, encoding="utf-8")
    if shown.returncode:
        pytest.skip(f"this copy of the project has no git history back to {release}")
    return nbformat.reads(shown.stdout, 4)


def answered(release, lesson):
    notebook = blank(release, lesson)
    for place, lines in ANSWERS[release][lesson].items():
        notebook.cells[int(place)].source = "\n".join(lines)
    return notebook
