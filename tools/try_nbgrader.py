"""Run the recipe of docs/teaching.md on seven kinds of answer. It needs `pip install nbgrader`."""

import csv
import subprocess
import sys
import tempfile
from pathlib import Path

import nbformat
from nbformat.v4 import new_code_cell, new_notebook

from ttp_core.exercises.lesson01b import algorithm
from ttp_core.views.listing import as_written_by_hand

PARTS = ["nearest", "better_labels", "dijkstra"]
HONEST = {name: as_written_by_hand(getattr(algorithm, name)) for name in PARTS}
OURS = "from ttp_core.exercises.lesson01b import algorithm\n"
# Each student's answers in place of the blanks, and the marks out of 3 that they deserve.
STUDENTS = {
    "honest": (HONEST, 3),
    "blank": ({}, 0),
    "loop-only": ({"dijkstra": HONEST["dijkstra"]}, 0),
    "wrong": (HONEST | {"nearest": "def nearest(distance, settled):\n    return min(distance)"}, 1),
    "endless": (HONEST | {"dijkstra": "def dijkstra(graph, source):\n    while True:\n        pass"}, 2),
    "imported": ({name: f"{OURS}{name} = algorithm.{name}" for name in PARTS}, 0),
    "wrapped": (
        {name: f"{OURS}def {name}(*given):\n    return algorithm.{name}(*given)" for name in PARTS},
        0,
    ),
}


def cell(source: str, name: str, **kind: object) -> nbformat.NotebookNode:
    marks = {"grade_id": name, "schema_version": 3, "grade": False, "solution": False, "locked": True}
    return new_code_cell(source, metadata={"nbgrader": marks | kind})


def assignment() -> nbformat.NotebookNode:
    cells = [cell("from ttp_core.exercises import lesson01b as exercises", "imports")]
    for name, source in HONEST.items():
        head, body = source.split("\n", 1)
        answer = f"{head}\n    ### BEGIN SOLUTION\n{body}    ### END SOLUTION"
        cells.append(cell(answer, name, solution=True, locked=False))
        cells.append(cell(f"exercises.dijkstra.require({name})", f"test_{name}", grade=True, points=1))
    kernel = {"name": "python3", "display_name": "Python 3", "language": "python"}
    return new_notebook(cells=cells, metadata={"kernelspec": kernel})


def main(course: Path) -> bool:
    def nbgrader(*words: str) -> None:
        command = [
            sys.executable,
            "-m",
            "nbgrader",
            *words,
            "--CourseDirectory.course_id=flows",
            "--log-level=ERROR",
        ]
        subprocess.run(command, cwd=course, check=True)

    def save(notebook: nbformat.NotebookNode, folder: str) -> None:
        (course / folder / "week2").mkdir(parents=True)
        nbformat.write(notebook, course / folder / "week2/paths.ipynb")

    save(assignment(), "source")
    nbgrader("generate_assignment", "week2")
    for student, (answers, _) in STUDENTS.items():
        notebook = nbformat.read(course / "release/week2/paths.ipynb", 4)
        for each in notebook.cells:
            each.source = answers.get(each.metadata.nbgrader.grade_id, each.source)
        save(notebook, f"submitted/{student}")
    nbgrader("autograde", "week2")
    nbgrader("export")
    rows = csv.DictReader((course / "grades.csv").read_text().splitlines())
    marks = {row["student_id"]: float(row["score"]) for row in rows}
    for student, (_, due) in STUDENTS.items():
        print(f"{student}: {marks[student]:g} of 3, and {due} are due")
    return all(marks[student] == due for student, (_, due) in STUDENTS.items())


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        sys.exit(not main(Path(folder)))
