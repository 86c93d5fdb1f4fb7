"""An update never costs an answer, and progress counts what is saved."""

import json
import re
import subprocess

import nbformat
import pytest
import saved_copies
from click.testing import CliRunner
from hypothesis import given, settings
from hypothesis import strategies as st
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook, new_output, new_raw_cell

from tools.answers import answered, run
from tools.lab import NOTEBOOKS
from ttp_core import course
from ttp_core.cli import main
from ttp_core.course import carrying, cells, copying
from ttp_core.exercises import Verdict

NAME = "01_graph_basics.ipynb"
OPENING = "from ttp_core.exercises import lesson01 as exercises"
STUB = "def search(graph):\n    return ...\n\nexercises.search.check(search)"
OWN = "def search(graph):\n    return helper(graph)\n\nexercises.search.check(search)"


def lesson(**sources):
    """A stamped lesson. A cell is code unless its id begins with "text"."""
    made = [
        (new_markdown_cell if id[:4] == "text" else new_code_cell)(text, id=id)
        for id, text in sources.items()
    ]
    notebook = new_notebook(cells=made)
    cells.stamp(notebook)
    return notebook


def first():
    return lesson(
        top=OPENING, text1="Search the graph.", search=STUB, tour="exercises.tour.check(...)", mine="x = 1"
    )


def second():
    return lesson(
        top=OPENING + "\nimport math",
        text0="A new opening.",
        tour="# go round\nexercises.tour.check(...)",
        text1="Search the graph well.",
        search=STUB.replace("...", "...  # reworded"),
        mine="x = 1",
    )


def save(notebook, folder, name=NAME):
    (folder / "notebooks").mkdir(parents=True, exist_ok=True)
    nbformat.write(notebook, folder / "notebooks" / name)


def read(folder, name=NAME):
    notebook = json.loads((folder / "notebooks" / name).read_bytes())
    nbformat.validate(notebook)
    assert len({cell["id"] for cell in notebook["cells"]}) == len(notebook["cells"])
    return nbformat.read(folder / "notebooks" / name, 4)


def sources(folder, name=NAME):
    return [cell.source for cell in read(folder, name).cells]


def files(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def updated(copy, tmp_path):
    save(copy, tmp_path / "mine")
    save(second(), tmp_path / "new")
    course.update(tmp_path / "mine", source=tmp_path / "new")
    return sources(tmp_path / "mine")


def test_answers_edits_and_notes_go_to_their_places(tmp_path):
    copy, new = first(), [cell.source for cell in second().cells]
    copy.cells[2].source, copy.cells[3].source, copy.cells[4].source = (
        OWN,
        "exercises.tour.check([1])",
        "x = 2",
    )
    copy.cells[2:2] = [new_markdown_cell("My note."), new_code_cell("def helper(graph): ...")]
    assert updated(copy, tmp_path) == [
        *new[:2], "exercises.tour.check([1])", new[3], "My note.", "def helper(graph): ...", OWN, "x = 2"
    ]  # fmt: skip


def test_a_split_answer_stays_in_order(tmp_path):
    copy = first()
    copy.cells[2].source, check = OWN.split("\n\n")
    copy.cells.insert(3, new_code_cell(check))
    assert updated(copy, tmp_path)[4:6] == OWN.split("\n\n")


def test_what_has_no_place_is_kept_at_the_end(tmp_path):
    copy = first()
    copy.cells.insert(1, new_code_cell("exercises.gone.check(7)"))
    heading, kept = updated(copy, tmp_path)[-2:]
    assert heading.startswith("## Kept from your earlier copy")
    assert kept == "exercises.gone.check(7)"


def test_a_course_cell_that_both_changed_is_kept_both_ways(tmp_path):
    copy = first()
    copy.cells[0].source += "\nimport os"
    assert updated(copy, tmp_path)[:2] == [OPENING + "\nimport math", OPENING + "\nimport os"]


def test_an_edit_still_comes_last_in_a_copy_saved_without_ids(tmp_path):
    copy = json.loads(json.dumps(first())) | {"nbformat_minor": 4}
    copy["cells"][0]["source"] += "\nimport os"
    picture = {"a.png": {"image/png": "AAAA"}}
    copy["cells"].insert(2, new_markdown_cell("![Moj crtež](attachment:a.png)", attachments=picture))
    copy["cells"].insert(3, new_raw_cell("Raw."))
    for cell in copy["cells"]:
        del cell["id"]
    save(first(), tmp_path)
    text = json.dumps(copy, indent=1, ensure_ascii=False)
    (tmp_path / "notebooks" / NAME).write_text(text, "utf-8-sig", newline="\r\n")
    save(second(), tmp_path / "new")
    course.update(tmp_path, source=tmp_path / "new")
    assert sources(tmp_path)[:2] == [OPENING + "\nimport math", OPENING + "\nimport os"]
    note, raw = read(tmp_path).cells[5:7]
    assert (note.attachments, raw.cell_type) == (picture, "raw")


def test_no_blank_comes_back_over_answers_that_were_merged_into_one_cell(tmp_path):
    copy = first()
    copy.cells[2:4] = [new_code_cell(both := f"exercises.tour.check([1])\n{OWN}")]
    assert [text for text in updated(copy, tmp_path) if ".check(" in text] == [both]


def test_a_later_cell_that_reuses_an_answers_name_stays_where_it_was(tmp_path):
    copy = first()
    copy.cells.append(new_code_cell("search = x + 1"))
    assert updated(copy, tmp_path)[-2:] == ["x = 1", "search = x + 1"]


@pytest.mark.parametrize("helper", ["way = [1]", "far, way = 2, [1]", "way: list = [1]", "from a import way"])
def test_what_an_answer_uses_moves_up_with_it(helper, tmp_path):
    copy = first()
    copy.cells[3:4] = [new_code_cell(helper), new_code_cell("exercises.tour.check(way)")]
    assert updated(copy, tmp_path)[2:4] == [helper, "exercises.tour.check(way)"]


def test_what_was_kept_at_the_end_keeps_its_order_through_the_next_update(tmp_path):
    copy = first()
    copy.cells += [new_markdown_cell(carrying._HEADING), *map(new_code_cell, ["a = 1", "b = a", "print(b)"])]
    assert updated(copy, tmp_path)[-4:] == [cell.source for cell in copy.cells[-4:]]


def test_a_notebook_beside_the_lessons_folder_is_not_taken_for_the_course(tmp_path):
    (tmp_path / "mine").mkdir()
    nbformat.write(new_notebook(), tmp_path / "mine/2026_notes.ipynb")
    assert updated(first(), tmp_path) == [cell.source for cell in second().cells]


def test_a_lesson_that_cannot_be_written_stops_no_other(tmp_path, monkeypatch):
    for name in NAME, "02_locked.ipynb":
        save(first(), tmp_path, name)
        save(second(), tmp_path / "new", name)
    monkeypatch.setattr("os.access", lambda path, _: "02_locked" not in path.name)  # root may write anywhere
    report = course.update(tmp_path, source=tmp_path / "new")
    assert report.changed == ["01_graph_basics: updated"]
    assert "02_locked.ipynb: there is no permission" in report.left[0]


@settings(max_examples=150, derandomize=True, deadline=None)
@given(
    st.lists(
        st.tuples(st.sampled_from(["edit", "copy", "add", "delete", "move"]), st.integers(0, 20)), max_size=8
    )
)
def test_no_word_of_the_readers_is_ever_lost_or_doubled(doings):
    copy = first()
    for count, (doing, place) in enumerate(doings):
        cell = copy.cells[place := place % len(copy.cells)]
        if doing == "edit":
            cell.source += f"\n# mine{count}"
        elif doing in ("copy", "add"):
            copy.cells.insert(place, new_code_cell(f"{cell.source * (doing == 'copy')}\n# mine{count}"))
        elif len(copy.cells) > 1:
            copy.cells += [copy.cells.pop(place)] * (doing == "move")
    result = copy
    for _ in range(2):
        own = carrying.own_cells(result, cells.edition_behind(result, ""), second())
        result = carrying.merged(second(), own)
        words = [sorted(re.findall(r"mine\d+", json.dumps(each["cells"]))) for each in (copy, result)]
        assert words[0] == words[1]
        assert len({cell["id"] for cell in result["cells"]}) == len(result["cells"])


@pytest.fixture(params=saved_copies.ANSWERS)
def old_copy(request, tmp_path):
    """A student's whole folder from a release, answered, with a note in each lesson and new cell ids."""
    for name in saved_copies.ANSWERS[request.param]:
        copy = saved_copies.answered(request.param, name)
        copy.cells.insert(5, new_markdown_cell(f"My note on {name}"))
        for place, cell in enumerate(copy.cells):
            cell.id = f"saved-{place}"
        save(copy, tmp_path, f"{name}.ipynb")
    return request.param


def test_a_released_copy_keeps_every_answer_and_no_stale_cell(old_copy, tmp_path):
    before = files(tmp_path)
    assert course.update(tmp_path).left == []
    now = {path.name: sources(tmp_path, path.name) for path in NOTEBOOKS.glob("*.ipynb")}
    published = {cell.source for path in NOTEBOOKS.glob("*.ipynb") for cell in nbformat.read(path, 4).cells}
    extra = [
        text for texts in now.values() for text in texts if text not in published and "## Kept" not in text
    ]
    wanted = [f"My note on {name}" for name in saved_copies.ANSWERS[old_copy]] + [
        re.sub(r"\blesson\d\d\.", "exercises.", "\n".join(lines))
        for answers in saved_copies.ANSWERS[old_copy].values()
        for lines in answers.values()
    ]
    assert sorted(extra) == sorted(wanted)
    assert set(before.values()) == set(files(tmp_path / "before-update").values())

    after = files(tmp_path)
    assert repr(course.update(tmp_path)) == "Every lesson is up to date."
    assert files(tmp_path) == after


@pytest.mark.parametrize(
    "name", ["01b_shortest_paths", "02b_successive_shortest_paths", "04_simplex", "04b_duality"]
)
def test_carried_answers_are_right_in_the_new_lesson(old_copy, name, tmp_path):
    course.update(tmp_path)
    outcomes = [each.outcome for each in run(read(tmp_path, f"{name}.ipynb")) if isinstance(each, Verdict)]
    assert "right" in outcomes
    assert "wrong" not in outcomes


def test_an_interrupt_at_any_write_loses_nothing(tmp_path, monkeypatch):
    def laid_out(folder):
        save(saved_copies.answered("b243686", "04_simplex"), folder, "04_simplex.ipynb")
        return folder

    names, write = ["04_simplex.ipynb", "04b_duality.ipynb"], copying.write_whole
    for name in names:
        save(nbformat.read(NOTEBOOKS / name, 4), tmp_path / "new", name)
    course.update(laid_out(tmp_path / "whole"), source=tmp_path / "new")
    for writes in range(4):
        folder, left = laid_out(tmp_path / str(writes)), iter(range(writes))

        def interrupted(*arguments, left=left):
            if next(left, None) is None:
                raise KeyboardInterrupt
            write(*arguments)

        with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
            patch.setattr(copying, "write_whole", interrupted)
            course.update(folder, source=tmp_path / "new")
        course.update(folder, source=tmp_path / "new")
        assert all(sources(folder, name) == sources(tmp_path / "whole", name) for name in names)


def test_a_damaged_lesson_is_left_and_stops_no_other(tmp_path):
    save(first(), tmp_path)
    (tmp_path / "notebooks" / NAME).write_text("{ my work")
    result = CliRunner().invoke(main, ["update", str(tmp_path)])
    assert result.exit_code == 2
    assert f"{NAME}: this is not a notebook" in result.output
    assert (tmp_path / "notebooks" / NAME).read_text() == "{ my work"
    assert sources(tmp_path, "04_simplex.ipynb")
    assert "holds no lessons" in CliRunner().invoke(main, ["update", str(tmp_path / "nowhere")]).output


@pytest.mark.parametrize("named", ["ttp-course", ".", "notebooks"])
def test_answers_in_a_checkout_survive_a_pull_that_collides(named, tmp_path):
    def git(folder, *words):
        subprocess.run(
            ["git", "-c", "user.name=A", "-c", "user.email=a@example.org", *words], cwd=folder, check=True
        )

    origin, clone = tmp_path / "origin", tmp_path / "clone"
    save(first(), origin)
    for words in ["init", "-q"], ["add", "."], ["commit", "-qm", "First"], ["clone", "-q", ".", clone]:
        git(origin, *words)
    save(second(), origin)
    git(origin, "commit", "-qam", "Second")
    copy = first()
    copy.cells[2].source = OWN
    save(copy, clone)
    git(clone, "pull", "-q", "--autostash")
    assert b"<<<<<<<" in (clone / "notebooks" / NAME).read_bytes()

    save(second(), clone / "ttp-course")
    assert "git checkout HEAD -- notebooks" in repr(course.update(clone / named, source=clone))
    assert sources(clone / "ttp-course") == [
        OWN if cell.id == "search" else cell.source for cell in second().cells
    ]

    later = read(clone / "ttp-course")
    later.cells[4].source += "  # better"
    save(later, clone / "ttp-course")
    course.update(clone / "ttp-course", source=clone)
    assert read(clone / "ttp-course") == later


def judged(**signs):
    notebook = first()
    for cell in (cell for cell in notebook.cells if cell.id in signs):
        cell.outputs = [new_output("execute_result", {"text/plain": signs[cell.id]}, execution_count=1)]
    return notebook


def test_progress_counts_the_saved_verdicts_and_says_where_to_go(tmp_path):
    save(judged(search="✔ Right.", tour="✘ Not yet."), tmp_path)
    save(judged(), tmp_path / "before-update")
    (tmp_path / "broken.ipynb").write_text("[]")
    result = CliRunner().invoke(main, ["progress", str(tmp_path), "--json"])
    assert json.loads(result.stdout) == {"01_graph_basics": {"right": 1, "wrong": 1, "unanswered": 0}}
    assert "broken.ipynb" in result.stderr
    assert "Next: 01_graph_basics, at tour." in repr(course.progress(tmp_path))


def test_progress_counts_an_exercise_once_whatever_its_function_is_called(tmp_path):
    copy = judged(search="✔ Right.")
    copy.cells[2].source = "def mine(graph): ...\nexercises.search.check(mine)"
    copy.cells.append(new_code_cell(STUB))
    save(copy, tmp_path)
    assert course.progress(tmp_path).counts() == {
        "01_graph_basics": {"right": 1, "wrong": 0, "unanswered": 1}
    }


@pytest.mark.parametrize("outputs", [7, ["text"], [{"data": None}], [{"text": [1]}]])
def test_damaged_outputs_in_one_copy_stop_no_count_of_the_class(outputs, tmp_path):
    save(copy := judged(), tmp_path)
    copy.cells[2].outputs = outputs
    (tmp_path / "odd.ipynb").write_text(json.dumps(copy))
    report = course.progress(tmp_path)
    assert (len(report.copies), len(report.unread)) == (1, 1)


def test_progress_shows_where_a_class_is_stuck(tmp_path):
    for student, tour in enumerate(["✘ Not yet.", "✘ Not yet.", "○ Not answered yet.", "✔ Right."]):
        save(judged(search="✔ Right.", tour=tour), tmp_path, f"<student {student}>.ipynb")
    report = course.progress(tmp_path)
    assert repr(report).splitlines()[-1].split() == ["01", "tour", "2", "3", "1"]


def test_progress_finds_every_exercise_of_the_published_lessons():
    counts = course.progress(NOTEBOOKS).counts()
    for path in NOTEBOOKS.glob("*.ipynb"):
        lesson = nbformat.read(path, 4)
        filled = sum(a.source != b.source for a, b in zip(lesson.cells, answered(lesson).cells, strict=True))
        assert counts[path.stem] == {"right": 0, "wrong": 0, "unanswered": filled}, path.stem
