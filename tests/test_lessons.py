"""Every lesson runs from the top, and is saved fit to be read without a kernel."""

import os
import re
from pathlib import Path

import nbformat
import pytest
from lesson_stats import describe

from tools.lab import NOTEBOOKS
from tools.lessons import execute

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
