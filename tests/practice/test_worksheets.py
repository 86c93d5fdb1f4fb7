"""`ttp worksheet`, and the problems that the releases' seeds give."""

import html
import json
import os
import re
import subprocess
import sys
from itertools import islice
from pathlib import Path

import pytest
from click.testing import CliRunner

from ttp_core.cli import main
from ttp_core.exercises import worksheets
from ttp_core.exercises.practice import topics

RELEASED = json.loads((Path(__file__).parent / "released_answers.json").read_text(encoding="utf-8"))


@pytest.mark.parametrize("topic", RELEASED)
def test_a_released_seed_gives_the_same_problems(topic):
    """The file has the last answer to the first two problems of each seed, as release bb8d6e5 printed it."""
    for seed, printed in enumerate(RELEASED[topic]):
        for question, answer in zip(islice(topics.questions(topic, seed), 2), printed, strict=True):
            key = question.parts[-1].key
            if topic == "column-generation":
                assert re.sub("(grain|steel): ", "", answer) == str(key)
            elif topic == "decomposition":
                assert question.parts[-1].working.endswith(f": {answer}.")
            else:
                assert re.findall(r"= ([−\d/]+)", answer) == re.findall(r"= ([−\d/]+)", str(key))


def test_a_seed_gives_the_same_bytes_in_another_process(tmp_path):
    program = (
        "import sys; from ttp_core.exercises.practice import topics\n"
        "for topic in topics.TOPICS:\n"
        "    question = next(topics.questions(topic, 7))\n"
        "    print(question.story, question.tables, [(p.key.stored(), p.working) for p in question.parts])\n"
        "from ttp_core.exercises import worksheets\n"
        "worksheets.write('conflicts', sys.argv[1], seed=7, count=1)"
    )
    printed = [
        subprocess.check_output(
            [sys.executable, "-Xutf8", "-c", program, tmp_path / name],
            env=os.environ | {"PYTHONHASHSEED": name},
        )
        for name in "12"
    ]
    assert printed[0] == printed[1]
    for page in (tmp_path / "1").iterdir():
        assert page.read_bytes() == (tmp_path / "2" / page.name).read_bytes()


@pytest.mark.parametrize("topic", [*topics.TOPICS, "shortest-paths:dijkstra"])
def test_the_answers_and_the_seed_are_only_among_the_solutions(topic, tmp_path):
    result = CliRunner().invoke(main, ["worksheet", topic, "--seed=7", "--count=1", "-o", str(tmp_path)])
    problems, solutions = map(Path, result.stdout.splitlines())
    assert problems.name == f"{topic.replace(':', '-')}-7-problems.html"
    pages = [
        " ".join(html.unescape(path.read_text(encoding="utf-8")).split()) for path in (problems, solutions)
    ]
    answer = max((str(part.key) for part in next(topics.questions(topic, 7)).parts), key=len)
    assert [answer in page for page in pages] == [False, True]
    assert [bool(re.search(r"[Ss]et 7", page)) for page in pages] == [False, True]


def test_the_released_function_still_writes(tmp_path):
    paths = worksheets.write("conflicts", tmp_path, seed=1, count=2)
    assert [path.read_text(encoding="utf-8").count("<section>") for path in paths] == [2, 2]


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("pivots -o sheets", "choose from simplex, decomposition"),
        ("modelling:baking -o sheets", "choose from production"),
        ("simplex --count 0 -o sheets", "from 1 to 100"),
        ("simplex --count 1000000000 -o sheets", "from 1 to 100"),
        ("simplex -o notes/sheets", "notes/sheets"),
    ],
)
def test_bad_input_writes_nothing(arguments, cause, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("notes").write_text("mine")
    result = CliRunner().invoke(main, ["worksheet", *arguments.split()])
    assert (result.exit_code, os.listdir()) == (2, ["notes"])
    assert cause in result.output
