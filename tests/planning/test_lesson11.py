import re
import shutil
from dataclasses import replace
from itertools import combinations_with_replacement, product

import nbformat
import pytest
from building import notebook, survivors, verdict
from tiny_instances import second_opinion

from tools.lab import lesson_path
from ttp_core import examples, files
from ttp_core.errors import InputError
from ttp_core.examples import single_track
from ttp_core.exercises import lesson11
from ttp_core.exercises.lesson11 import Plan, checker
from ttp_core.exercises.lesson11.algorithm import overfull
from ttp_core.timetabling import Call, Instance, Station, Timetable, Train, find_conflicts, solve, what_if

NO_MARGIN = "def head_on(down, up, margin):\n    return down[0] < up[1] and up[0] < down[1]"


@pytest.mark.parametrize(
    "cell",
    [
        "def head_on(a, b, m):\n    return max(a[0], b[0]) < min(a[1], b[1]) + m",
        "import numpy\ndef head_on(a, b, m):\n    return numpy.less([a[0] - b[1], b[0] - a[1]], m).all()",
        """
        def overfull(stays, tracks):
            return {t for t in range(1440) if sum(a <= t <= b for a, b in stays) > tracks}
        """,
        """
        def conflicts(plan):
            found = [[name.lower(), t] for name, here in plan.stations.items() for t in overfull(*here)]
            for name, (downs, ups) in reversed(plan.segments.items()):
                found += [[name, d, u] for u in ups for d in downs if head_on(ups[u], downs[d], plan.margin)]
            return found
        """,
    ],
)
def test_right_answers_in_other_styles_pass(cell):
    assert verdict(checker, cell).outcome == "right"


@pytest.mark.parametrize(
    ("cell", "words"),
    [
        (NO_MARGIN, "and the margin is 2: a conflict"),
        ("def head_on(a, b, m):\n    return a[0] >= b[1] + m or b[0] >= a[1] + m", "wrong way round"),
        ("def overfull(stays, tracks):\n    return [stays[0][0]]", "That many fit"),
        (
            """
            def overfull(stays, tracks):
                minutes = range(min(stays)[0], 1440)
                return [t for t in minutes if sum(a <= t <= b for a, b in stays) > tracks]
            """,
            "no stays",
        ),
        (
            "def conflicts(plan):\n"
            "    return overfull(*plan.stations['Bay']) + [('Cove-Dale', 'Up', 'Down')]",
            "down train before",
        ),
        ("def overfull(stays, tracks):\n    return len(stays) > tracks", "a list of minutes"),
        ("def conflicts(plan):\n    return [head_on((1, 2), (3, 4), plan.margin)]", "not a down and an up"),
        (
            "def conflicts(plan):\n    return overfull(*plan.stations['Bay'])",
            "('Bay-Cove', 'Down', 'Freight')",
        ),
    ],
)
def test_a_wrong_answer_is_told_why(cell, words):
    assert words in verdict(checker, cell).message


def test_every_slip_is_caught():
    assert survivors(checker) == set()


def test_the_readers_test_is_drawn_right_or_wrong():
    for cell, words in [
        ("", "Your test forbids every gap from −12 to 8"),
        (NO_MARGIN, "✘ Your test misjudges 4 gaps"),
        ("def head_on(down, up, margin):\n    return ...", "stands in"),
        ("def head_on(down, up, margin):\n    return 1 / 0", "stands in"),
    ]:
        assert words in lesson11.every_gap(notebook(checker, cell)["head_on"]).sentence
    run = checker.watch(notebook(checker, NO_MARGIN)["conflicts"], Plan(single_track.three_trains()))
    assert run.frame(-1).sentence.startswith("✘") and run.frame(-1).picture


def test_the_worked_checker_agrees_with_the_independent_one():
    line, verdicts = single_track.two_trains(), set()
    waits = [(0,) * place + (wait,) * (4 - place) for place in (1, 2, 3) for wait in (0, 6, 11, 12)]
    for paths in product(waits, waits):
        timetable = Timetable.from_offsets(line, paths)
        verdicts.add(legal := not checker.loop(Plan(line, timetable)))
        assert legal == (not second_opinion(line, timetable))
    assert verdicts == {True, False}


def test_a_plan_refuses_what_the_readers_checker_would_misjudge():
    line = single_track.two_trains()
    uneven = replace(line, stations=(replace(line.stations[0], crossing_margin=5), *line.stations[1:]))
    for beyond in (uneven, replace(line, period=30)):
        with pytest.raises(InputError, match="a plan"):
            Plan(beyond)


@pytest.mark.parametrize(
    ("name", "slip", "words"),
    [("meet", 4, "margin"), ("least_gaps", [10, 17], "arrives"), ("shortlist", "a, b", "1,295")],
)
def test_the_exercises(name, slip, words):
    exercise = getattr(lesson11, name)
    assert exercise.check(exercise.answer).outcome == "right" and words in exercise.check(slip).message


def test_what_the_prose_claims():
    loop, halt = (solve(single_track.two_trains(halts), iterations=500) for halts in ([], ["Cove"]))
    assert [(c.train, c.stretch, c.loss) for c in loop.changes + halt.changes] == [
        ("Down", 6, 18),
        ("Up", 12, 36),
    ]
    day = single_track.valley_day()
    head_on = [found for found in find_conflicts(day) if found.kind == "head-on"]
    assert sum(len(note) == 3 for note in checker.loop(Plan(day))) == len(head_on) > 0
    today = solve(day, iterations=20_000)
    assert (sum(train.profit for train in day.trains), today.profit, today.gap) == (2240, 1448, 0)
    ranking = what_if.rank(today, what_if.new_loops(day), iterations=20_000)
    assert [(answer.low, answer.high) for answer in ranking.answers] == [
        (z, z) for z in (326, 74, 4, 0, 0, 0)
    ]
    assert [answer.question.text for answer in ranking.answers[:2]] == ["A loop at Ivy", "A loop at Heath"]
    assert all(answer.high == 0 for answer in ranking.answers if answer.question.text.startswith("Another"))
    cancelled = [{c.train for c in result.changes if c.cancelled} for result in (today, ranking.best.after)]
    assert cancelled == [{"Local 9"}, {"Freight 51"}]
    assert "cannot separate" in what_if.rank(today, what_if.new_loops(day), iterations=0).verdict


STATIONS = [Station(name, 3, 2, track_to_next="single", tracks=1 if name == "B" else None) for name in "ABC"]


def request(way, start, running=10, stop=2):
    times = [(None, start), (start + running, start + running + stop), (start + 2 * running + stop, None)]
    return Train(f"{way} {start}", [Call(name, *at) for name, at in zip(way, times, strict=True)], 100, 3, 3)


def gains(result, since):
    ranking = what_if.rank(result, iterations=500)
    assert all(answer.after.gap == 0 for answer in ranking.answers)
    return {
        answer.question.text: (answer.after.profit - since.profit, answer.after) for answer in ranking.answers
    }


def test_building_the_best_first_can_miss_the_best_pair():
    trains = [request("ABC", 0), request("ABC", 63), request("CBA", 3), request("CBA", 60)]
    today = solve(Instance("", 120, STATIONS, trains), iterations=500)
    first = gains(today, today)
    assert [gain for gain, _ in first.values()] == [108, 102, 102]
    assert max(gain for gain, _ in gains(first["A loop at B"][1], today).values()) == 114
    assert gains(first["Doubling A to B"][1], today)["Doubling B to C"][0] == 120


def test_a_loop_is_worth_something_where_trains_only_overtake():
    trains = [request("ABC", 0, running=20, stop=6), request("ABC", 18, running=5, stop=0)]
    today = solve(Instance("", 120, STATIONS, trains), iterations=500)
    assert gains(today, today)["A loop at B"][0] > 0


def test_a_station_overfills_at_an_arrival_if_at_all():
    stays = list(combinations_with_replacement(range(4), 2))
    for some, tracks in product(combinations_with_replacement(stays, 3), (1, 2)):
        minutes = overfull(some, tracks)
        assert bool(minutes) == any(first in minutes for first, _ in some)


def test_the_python_way_to_a_real_line_works(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    shutil.make_archive("feed", "zip", examples.own_railway.lay_out("given") / "feed")
    prose = "\n".join(cell.source for cell in nbformat.read(lesson_path("11"), 4).cells)
    (code,) = re.findall(r"```python\n(.*?)```", prose, re.DOTALL)
    exec(
        code.replace('"Zabok", "Varaždin"', '"Cove", "Elm"'), names := {"files": files, "examples": examples}
    )
    assert names["real"].trains and files.read_instance("line.xlsx").trains
