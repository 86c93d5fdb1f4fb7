"""Setting a homework: rosters, late students, and what a student's files may hold."""

import csv
import json
import re
import shutil
from pathlib import Path

import nbformat
import pytest
from click.testing import CliRunner
from openpyxl import Workbook

from ttp_core import InputError, mark_homework, set_homework
from ttp_core.cli.homework import homework, mark
from ttp_core.exercises.practice import topics
from ttp_core.exercises.practice.homework import notebooks, roster, setting
from ttp_core.exercises.practice.homework.folder import Folder

CLASS = {"0012": "Ana Šarić", "s2": "Bob Bay"}


def written(path, text, encoding="utf-8"):
    path.write_bytes(text.encode(encoding))
    return path


def contents(folder):
    return {path: path.read_bytes() for path in folder.glob("*/*")}


@pytest.fixture(scope="module")
def every_topic(tmp_path_factory):
    folder = tmp_path_factory.mktemp("homework")
    class_list = written(folder / "class.csv", "id,name\nann,Ann Ash\n")
    result = CliRunner().invoke(homework, [*topics.TOPICS, "--roster", str(class_list), "-o", str(folder)])
    assert result.stdout == f"{folder / 'students'}\n"
    return folder


def test_the_solved_notebook_gets_full_marks_and_the_blank_one_none(every_topic, tmp_path):
    for handed_in, share in ("solved", 1), ("students", 0):
        notebook = every_topic / handed_in / "ann.ipynb"
        nbformat.validate(nbformat.read(notebook, as_version=4))
        CliRunner().invoke(mark, [str(every_topic), str(notebook), "-o", str(tmp_path / "grades.csv")])
        [row] = csv.DictReader((tmp_path / "grades.csv").read_text("utf-8-sig").splitlines())
        assert (row["id"], int(row["score"])) == ("ann", share * int(row["out_of"]))
        assert sum(map(int, list(row.values())[5:])) == int(row["score"]) and int(row["out_of"]) > 40


def test_a_students_files_are_made_without_the_keys(every_topic, tmp_path):
    """With every answer, slip, rule and working struck from the folder, the same bytes come out."""
    folder = Folder.open(every_topic)
    [student] = folder.students
    problems = folder.problems_of(student)
    for problem in problems:
        problem["parts"] = [{"task": part["task"], "form": part["form"]} for part in problem["parts"]]
    blank = notebooks.written(folder.title, student, problems, solved=False)
    page = setting.pages.render("sheet", title=folder.title, student=student, problems=problems)
    assert [blank, page] == [
        (every_topic / "students" / f"ann.{x}").read_text("utf-8") for x in ("ipynb", "html")
    ]


@pytest.mark.parametrize("topic", [f"{name}:{kind}" for name, t in topics.TOPICS.items() for kind in t.kinds])
def test_the_forms_say_nothing_of_the_answers(topic):
    """They differ from one problem to the next only in the arcs that the statement lists."""
    forms = {
        re.sub(
            r"'[A-F]{2}'", "arc", repr([part.key.form for part in next(topics.questions(topic, seed)).parts])
        )
        for seed in range(4)
    }
    assert len(forms) == 1


def test_all_get_the_same_kinds_and_different_answers(tmp_path):
    class_list = written(tmp_path / "class.csv", "id\n" + "\n".join(f"s{n}" for n in range(25)))
    set_homework("simplex", class_list, tmp_path, count=2)
    folder = Folder.open(tmp_path)
    answers = [[[p["answer"] for p in q["parts"]] for q in folder.problems_of(s)] for s in folder.students]
    assert {tuple(len(problem[0]) for problem in sheet) for sheet in answers} == {(2, 3)}  # pivots
    assert len({repr(problem) for sheet in answers for problem in sheet}) == 50


def test_a_late_student_changes_no_other_sheet_and_a_lost_sheet_comes_back(tmp_path):
    set_homework(["duality"], written(tmp_path / "class.csv", "id\nbob\ncy\n"), tmp_path)
    before, notes = contents(tmp_path), []
    (tmp_path / "students/bob.ipynb").unlink()
    set_homework(
        ["duality"], written(tmp_path / "class.csv", "id\nann\nbob\n"), tmp_path, report=notes.append
    )
    after = contents(tmp_path)
    assert before.items() <= after.items() and len(after) == 12
    assert "kept with their sheets: cy" in notes[0] and "Added 1 student" in notes[1]
    assert [row[2] for row in mark_homework(tmp_path, tmp_path / "solved").rows] == [4, 4, 4]

    with pytest.raises(InputError, match="holds another homework"):
        set_homework(["simplex"], tmp_path / "class.csv", tmp_path)
    (tmp_path / "keys/bob.json").unlink()
    with pytest.raises(InputError, match=r"bob\.json is missing"):
        set_homework(["duality"], tmp_path / "class.csv", tmp_path)
    (tmp_path / "homework.json").unlink()
    with pytest.raises(InputError, match="has sheets in it"):
        set_homework(["duality"], tmp_path / "class.csv", tmp_path)
    assert (tmp_path / "students/bob.ipynb").read_bytes() == before[tmp_path / "students/bob.ipynb"]


def test_an_interrupted_run_is_finished_by_the_next(tmp_path, monkeypatch):
    def interrupt(*_, **__):
        raise KeyboardInterrupt

    class_list = written(tmp_path / "class.csv", "id\nann\nbob\n")
    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(notebooks, "written", interrupt)
        set_homework("simplex", class_list, tmp_path)
    set_homework("simplex", class_list, tmp_path)
    assert [row[2] for row in mark_homework(tmp_path, tmp_path / "solved").rows] == [3, 3]


def test_ids_and_names_stay_text_and_stay_in_the_folder(tmp_path):
    students = {
        "../../up": "<script>x</script>",
        "2017/12": "=1+1",
        "CON": "$a$ *b*",
        "=2+2": "",
        "007": "Cy",
    }
    class_list = written(
        tmp_path / "class.csv", "id,name\n" + "".join(f"{i},{n}\n" for i, n in students.items())
    )
    folder = set_homework("simplex", class_list, tmp_path / "a/b").parent
    mark_homework(folder, folder / "solved", tmp_path / "grades.csv")
    assert {path.parent.parent for path in (tmp_path / "a").rglob("*.html")} == {folder}
    assert not any("<script" in path.read_text("utf-8") for path in folder.glob("[fs]*/*"))
    _, *rows = csv.reader((tmp_path / "grades.csv").read_text("utf-8-sig").splitlines())
    assert [row[0] for row in rows] == ["../../up", "2017/12", "CON", "'=2+2", "007"]
    assert rows[1][1] == "'=1+1" and {(row[2], row[4]) for row in rows} == {("3", "")}


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("id,name\n-,\n0012,Ana Šarić\ns2,Bob Bay\n2,Total\n", "utf-8"),
        (
            "Optimisation, 2027;;\n\nName;ID;\nAna Šarić; 0012;\n;;\nBob Bay;s2;\nAna Šarić;0012\n",
            "utf-8-sig",
        ),
        (
            "First name,Last name,ID number,Email address\nAna,Šarić,0012,a@x.org\nBob,Bay,s2,b@x.org\n",
            "utf-8",
        ),
        ("First name,Surname,ID number,Username\nAna,Šarić,,0012\nBob,Bay,,s2\n", "utf-8"),
        ("Name,Surname,Student number\nAna,Šarić,0012\nBob,Bay,s2\n", "utf-8"),
        (
            '"Last Name"\t"First Name"\t"Username"\t"Student ID"\nŠarić\tAna\tx\t0012\nBay\tBob\ty\ts2\n',
            "utf-16",
        ),
        (
            "Student,ID,SIS User ID,Section,Quiz (1)\n,,,,Manual Posting\n    Points Possible,,,,10\n"
            'Ana Šarić,0012,77,A,\nBob Bay,s2,78,A,\n"Student, Test",999,,A,\n',
            "utf-8",
        ),
        (
            "OrgDefinedId,Last Name,First Name,End-of-Line Indicator\n#0012,Šarić,Ana,#\n#s2,Bay,Bob,#\n",
            "utf-8",
        ),
    ],
)
def test_rosters_in_the_layouts_of_learning_platforms(text, encoding, tmp_path):
    assert roster.read(written(tmp_path / "class.csv", text, encoding), None, print) == CLASS


def test_a_workbook_and_a_column_of_ones_own(tmp_path):
    book = Workbook()
    book.active.append(["Notes on the class"])
    sheet = book.create_sheet()
    for row in ["id", "Seat", "Full name"], [1, 12, "Ana Šarić"], [2, "s2", "Bob Bay"]:
        sheet.append(row)
    sheet["B2"].number_format = "0000"
    book.save(tmp_path / "class.xlsx")
    assert roster.read(tmp_path / "class.xlsx", "seat", print) == CLASS


@pytest.mark.parametrize(
    ("text", "topic", "cause"),
    [
        ("name\nAnn\n", "simplex", "no column headed 'id'"),
        ("id,name\n", "simplex", "no column headed 'id'"),
        ("id,name\n1,Ann\n,Bob\n", "simplex", "row 3: 'Bob' has no id"),
        ("id,name\n1,Ann\n#N/A,Bob\n", "simplex", "row 3: 'Bob' has no id"),
        ("id,name\n1,Ann\n1,Bob\n", "simplex", "row 3: 'Bob' and 'Ann' both have the id '1'"),
        ("id,name\n3.6E+09,Ann\n", "simplex", "row 2: a spreadsheet has rounded the id"),
        ("id\nann\nAnn\n", "simplex", "too alike"),
        ("id\n" + "x" * 101, "simplex", "100 characters"),
        ("id\n" + "\n".join(map(str, range(5001))), "simplex", "5,000 students"),
        ("id\nann\n", "pivots", "there is no topic"),
    ],
    ids=lambda value: value[:20],
)
def test_bad_input_writes_nothing(text, topic, cause, tmp_path):
    with pytest.raises(InputError, match=cause):
        set_homework(topic, written(tmp_path / "class.csv", text), tmp_path / "out")
    assert not (tmp_path / "out").exists()


def test_a_later_format_is_refused_by_name(tmp_path):
    folder = shutil.copytree(Path(__file__).parent / "saved" / "homework", tmp_path / "homework")
    index = json.loads((folder / "homework.json").read_text("utf-8"))
    (folder / "homework.json").write_text(json.dumps(index | {"format": "ttp-homework/2"}))
    with pytest.raises(InputError, match=r"ttp-homework/2.*upgrade"):
        mark_homework(folder, tmp_path)
