"""Every lesson runs from the top, and is saved fit to be read without a kernel."""

import os
import re
from pathlib import Path

import nbformat
import pytest
from lesson_stats import describe
from PIL import Image

from tools import lesson_map
from tools.lab import NOTEBOOKS
from tools.lessons import execute
from ttp_core.course import cells

LESSONS = sorted(NOTEBOOKS.glob("*.ipynb"))
each_lesson = pytest.mark.parametrize("path", LESSONS, ids=lambda path: path.stem)


@each_lesson
def test_it_runs_cleanly_and_no_blank_exercise_complains(path):
    ran = (
        nbformat.read(Path(os.environ["TTP_RAN"], path.name), 4) if "TTP_RAN" in os.environ else execute(path)
    )
    outputs = [output for cell in ran.cells for output in cell.get("outputs", [])]
    assert [output.text for output in outputs if output.get("name") == "stderr"] == []
    texts = [output.get("data", {}).get("text/plain", "") for output in outputs]
    assert [text for text in texts if text.startswith("✘")] == []
    assert any(text.startswith("○ Not answered") for text in texts)


@each_lesson
def test_it_is_saved_executed_and_clean(path):
    assert describe(path) == []


@each_lesson
def test_its_links_lead_somewhere(path):
    prose = "\n".join(cell.source for cell in nbformat.read(path, 4).cells if cell.cell_type == "markdown")
    targets = re.findall(r"\]\((?!https?:)([^)#\s]+\.\w+)", prose)
    assert targets
    assert [target for target in targets if not (NOTEBOOKS / target).exists()] == []


@each_lesson
def test_its_stamp_is_that_of_its_cells(path):
    lesson = nbformat.read(path, 4)
    lesson.cells = [cell for cell in lesson.cells if cell.id != "colab-set-up"]  # added on publishing
    saved = lesson.metadata.get("edition")
    cells.stamp(lesson)
    assert saved == lesson.metadata.edition, "it was edited: run python -m tools.lessons refresh"


@each_lesson
def test_its_builds_and_the_readme_lead_to_its_algorithm(path):
    module = f"ttp_core/exercises/lesson{path.name.split('_')[0]}/algorithm.py"
    saved, readme = path.read_text("utf-8"), (NOTEBOOKS.parent / "README.md").read_text("utf-8")
    builds = set(re.findall(r"exercises\.(\w+)\.(?:watch|use|listing)\(", saved))
    assert f"(notebooks/{path.name})" in readme
    assert saved.count(f"](../{module})") == len(builds)
    assert (f"]({module})" in readme) == bool(builds) == (NOTEBOOKS.parent / module).exists()


def test_the_picture_of_the_lessons_is_up_to_date():
    drawn = Image.open(lesson_map.PICTURE).info["Description"]
    assert drawn == lesson_map.summary(lesson_map.needs()), "run python -m tools.lesson_map"


def test_a_core_lesson_needs_no_branch():
    needs = lesson_map.needs().edges
    assert [(a, b) for a, b in needs if a in lesson_map.BRANCHES and b not in lesson_map.BRANCHES] == []
