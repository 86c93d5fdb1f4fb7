"""Marking, on a folder that was saved in the format ttp-homework/1. That folder must never be made again."""

import json
import shutil
import zipfile
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from ttp_core import InputError, mark_homework
from ttp_core.exercises.practice import forms, topics
from ttp_core.exercises.practice.homework import submissions
from ttp_core.exercises.practice.homework.answers import Answers
from ttp_core.exercises.practice.homework.folder import Folder, Student
from ttp_core.exercises.practice.judges import Key

SAVED = Path(__file__).parent / "saved"
FOLDER = Folder.open(SAVED / "homework")
ANN, BOB = ((SAVED / "homework" / "solved" / f"{id_}.ipynb").read_text("utf-8") for id_ in ("ann", "bob"))
FULL = 17
KEYS = [Key.restored(part) for problem in FOLDER.problems_of(FOLDER.students[0]) for part in problem["parts"]]


@pytest.fixture
def marked(tmp_path):
    """Hand in these files, and get each student's score and note, and what was said of stray files."""

    def mark(files, *, zipped=False):
        for name, content in files.items():
            (path := tmp_path / "in" / name).parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(content.encode() if isinstance(content, str) else content)
        handed_in = (
            shutil.make_archive(tmp_path / "in", "zip", tmp_path / "in") if zipped else tmp_path / "in"
        )
        strays = []
        grades = mark_homework(FOLDER.path, handed_in, feedback=tmp_path / "feedback", report=strays.append)
        return *((row[2], row[4]) for row in grades.rows), strays

    return mark


def edited(notebook, change):
    cells = json.loads(notebook)
    for cell in cells["cells"]:
        cell["source"] = "".join(cell["source"])
    return json.dumps(cells | {"cells": change(cells["cells"])})


def code(source):
    return {"cell_type": "code", "source": source}


def test_the_saved_folder_is_marked_with_no_problem_made_again(tmp_path, monkeypatch):
    monkeypatch.delattr(topics, "TOPICS")
    mark_homework(FOLDER.path, SAVED / "handed_in", tmp_path / "grades.csv", feedback=tmp_path)
    scores = [line.split(",")[:4] for line in (tmp_path / "grades.csv").read_text("utf-8").splitlines()[1:]]
    assert scores == [["ann", "Ann Ash", str(FULL - 4), str(FULL)], ["bob", "Bob Bay", "0", str(FULL)]]
    page = (tmp_path / "ann.html").read_text("utf-8")
    assert [page.count(sign) for sign in "✔✘○⚠"] == [FULL - 4, 2, 1, 1]
    assert "That breaks this rule: The budget is" in page and "The residual cycle" in page
    assert {key.rule.get("kind") for key in KEYS} == {
        None,
        "any order",
        "one of",
        "constraints",
        "cycles",
        "model",
    }


@pytest.mark.parametrize("zipped", [False, True])
def test_files_under_any_name(marked, zipped, tmp_path):
    with zipfile.ZipFile(tmp_path / "own.zip", "w") as archive:
        archive.writestr("work/final.ipynb", BOB)
    litter = {
        ".ipynb_checkpoints/ann-checkpoint.ipynb": ANN,
        "__MACOSX/._ann.ipynb": "x",
        "notes.txt": "hello",
    }
    files = {
        "week 2.ipynb.txt": ANN.encode("utf-16"),
        "Bob Bay_71_file/own.zip": (tmp_path / "own.zip").read_bytes(),
    }
    ann, bob, strays = marked(files | litter, zipped=zipped)
    assert (ann, bob) == ((FULL, "Handed in as week 2.ipynb.txt."), (FULL, ""))
    assert strays == ["notes.txt is not a notebook, and its name is no student's."]


@pytest.mark.parametrize(
    ("name", "content", "note"),
    [
        ("ann.ipynb", ANN[:-500], "ann.ipynb is damaged."),
        ("mine.ipynb", ANN[:-500], "mine.ipynb is damaged."),
        ("ann.ipynb", "", "is damaged"),
        ("ann.ipynb", "[" * 100_000, "is damaged"),
        ("ann.ipynb", '{"cells": [3]}', "is damaged"),
        ("ashann_12_essay.pdf", b"%PDF\xff", "is not a notebook"),
        ("ann.zip", b"PK\3\4", "could not be opened"),
        ("ann.ipynb", ANN + " " * submissions.MAX_BYTES, "larger than the limit"),
        ("ann.ipynb", edited(ANN, lambda cells: [*cells, code("1\n" * 300_000)]), "more than 500,000"),
        ("ann.ipynb", ANN.replace(FOLDER.code, "ttp-00000000"), "is from another homework"),
        ("ann.ipynb", BOB, "ann.ipynb is the sheet of bob, so it does not count."),
        ("Ann Ash_3/bob.ipynb", BOB, "is the sheet of bob"),
        ("other.ipynb", "{}", "Nothing was handed in."),
    ],
    ids=lambda value: str(value)[:25],
)
def test_a_bad_file_is_noted_and_stops_nobody_else(marked, name, content, note, tmp_path):
    ann, bob, _ = marked({name: content, "bob.ipynb": BOB})
    assert (ann[0], bob[0]) == (0, FULL) and note in ann[1]
    assert "bob" not in (tmp_path / "feedback" / "ann.html").read_text("utf-8").split("<img")[0]


def test_of_several_files_the_fullest_is_marked(marked):
    less = edited(ANN, lambda cells: [cell for cell in cells if cell["id"] != "p1a"])
    ann, *_ = marked({"ann (1).ipynb": ANN, "ann.ipynb": less})
    assert ann == (FULL, f"Of 2 notebooks, ann (1).ipynb is marked; ann.ipynb would score {FULL - 1}.")


def test_a_zip_that_unpacks_to_too_much_is_not_unpacked(marked, tmp_path):
    with zipfile.ZipFile(tmp_path / "big.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("a.ipynb", bytes(submissions.MAX_BYTES + 1))
    assert "too much" in marked({"ann.zip": (tmp_path / "big.zip").read_bytes()})[0][1]


def test_a_damaged_key_stops_nobody_else(tmp_path):
    folder = shutil.copytree(FOLDER.path, tmp_path / "copy")
    (folder / "keys" / "ann.json").write_text("{")
    ann, bob = mark_homework(folder, folder / "solved", tmp_path / "grades.csv").rows
    assert (ann[2], bob[2]) == (None, FULL) and "damaged" in ann[4]
    for arguments, cause in [
        ((tmp_path, folder), "not a homework folder"),
        ((folder, tmp_path / "nowhere"), "no such file"),
        ((folder, tmp_path / "grades.csv"), "not a folder, a notebook or a zip"),
        ((folder, tmp_path), "also holds the solved notebooks"),
        ((folder, folder, folder / "homework.json"), r"must end in \.csv"),
    ]:
        with pytest.raises(InputError, match=cause):
            mark_homework(*arguments)


@pytest.mark.parametrize(
    "change",
    [
        lambda cells: cells[::-1],
        lambda cells: cells + cells,
        lambda cells: [code("\n".join(cell["source"] for cell in cells if cell["cell_type"] == "code"))],
        lambda cells: [code("\n".join(cell["source"] for cell in cells))],  # with the prose, so not Python
        lambda cells: [cell | {"cell_type": "markdown"} for cell in cells],
        lambda cells: [code(part) for cell in cells for part in cell["source"].split("sheet.check")],
        lambda cells: [*cells, code("p1a = ...\np1c = {'x': ...}"), code("%time f(p1b)\n!ls\nprint(")],
    ],
)
def test_cells_may_be_moved_copied_merged_split_and_retyped(marked, change):
    assert marked({"ann.ipynb": edited(ANN, change)})[0] == (FULL, "")


def test_answers_typed_into_a_new_notebook_are_known_by_its_name(marked):
    cells = [code("".join(cell["source"])) for cell in json.loads(ANN)["cells"] if cell["id"][0] == "p"]
    score, note = marked({"Ash, Ann.ipynb": json.dumps({"cells": cells})})[0]
    assert score == FULL and "known by its name" in note


def test_code_is_never_run_and_what_is_written_stays_text(marked, tmp_path):
    touch = f"open({str(tmp_path / 'ran')!r}, 'w')"
    extra = [code(f"{touch}\nwhile True: pass\np1a = {touch}"), code("p1c = '<img src=x>\\ud800'")]
    score, note = marked({"ann.ipynb": edited(ANN, lambda cells: cells + extra)})[0]
    assert score == FULL - 2 and "Could not be read: p1a and p1c" in note and "the last is marked" in note
    assert not (tmp_path / "ran").exists()
    assert "<img src=x" not in (tmp_path / "feedback" / "ann.html").read_text("utf-8")


@pytest.mark.parametrize(
    "cells",
    [
        ["p = 7/3"],
        ["P = '7/3'"],
        ["p: float = Fraction(7, 3)"],
        ["p = fractions.Fraction('7/3')"],
        ["p = 2.33  # about"],
        ["p = round(7 ÷ 3, 3)"],
        ["p = −(−7/3)"],
        ["p = “7 / 3”"],
        ["a, b = 7, 3", "p = a / b"],
        ["p = a + 1/3", "a = 2"],
        ["p = 1", "p = 7/3", "p = ..."],
        ["p = 7/3\ndef f():\n    p = 2\nq = [p for p in range(3)]"],
        ["  p = (7\n/ 3)\nthis is not Python"],
    ],
)
def test_ways_to_write_a_number(cells):
    assert (
        Key("number", "7/3", "", [], {}).judge(Answers.of(["p"], cells).found["p"].value).outcome == "right"
    )


@pytest.mark.parametrize(
    "source",
    [
        "p = solve(lp).objective",
        "p = 2\np += 1",
        "p = [1]\np.append(2)",
        "p = {'x': 1}\np['x'] = 2",
        "p = 1\nif True:\n    p = 2",
        "a = 1\nfor a in range(3): pass\np = a",
        "p = 1/0",
        "p = 0x" + "f" * 9000,
        "p = 1\n" + "p = [p]\n" * 900,
        "p = 9**9**9**9",
        "p = 'a' * 10**10",
        "p = Fraction('1e999999999')",
        "p = " + "9" * 5000,
        "p = " + "(" * 3000 + "1" + ")" * 3000,
        "p = " + "-" * 40_000 + "1",
        "p = " + "1+" * 20_000 + "1",
        "p = [" + "1," * 100_000 + "]",
        "p = [1, 1]\n" + "p = [p, p]\n" * 100,
        "p = (1,\n" * 20_000,
    ],
    ids=lambda source: source[:30],
)
def test_what_cannot_be_read_is_said_so_and_never_guessed(source):
    assert Answers.of(["p"], [source]).found["p"].fault


VALUES = st.recursive(
    st.none() | st.booleans() | st.floats() | st.integers() | st.text("ABxy1/ -∞", max_size=6) | st.just(...),
    lambda inner: st.lists(inner, max_size=10) | st.dictionaries(st.sampled_from(["x", "AB", 1]), inner),
    max_leaves=12,
)


@settings(derandomize=True, deadline=None, max_examples=150)
@given(VALUES)
def test_no_value_makes_a_judge_fail(value):
    for key in KEYS:
        shaped = dict.fromkeys(key.form, value) if isinstance(key.form, dict) else [["ABC", value]]
        for answer in value, shaped:
            outcome, message = key.judge(answer)
            assert outcome == "right" or bool(message) != forms.is_blank(answer)


def test_who_a_path_names():
    people = {"ann": "Ann Ash", "al": "Ann Lee", "2": "Jo Li", "s3": "Jo Li", "a.b@x.org": "Đuro Šarić"}
    register = submissions.Register([Student(id_, name, id_, "") for id_, name in people.items()])
    for path, ids in {
        "Ann Lee_81_assignsubmission_file/week 2.ipynb": [["al"]],
        "leeann_81_4_ann.ipynb": [["al"], ["ann"]],
        "Jo Li/2.ipynb": [["2", "s3"], ["2"]],
        "hw_a.b@x.org (1).ipynb": [["a.b@x.org"]],
        "SARIC duro.ipynb": [["a.b@x.org"]],
        "annual.ipynb": [],
    }.items():
        assert [[student.id for student in alike] for alike in register.named_in(path)] == ids
