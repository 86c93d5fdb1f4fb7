import re
import shutil
from dataclasses import replace

import nbformat
import pytest

from tools.lab import lesson_path
from ttp_core import InputError, examples, files
from ttp_core.examples import corridors, own_railway
from ttp_core.exercises import lesson10
from ttp_core.timetabling import solve, what_if

SHEET = lesson10.sheet.answer


def in_place(line, _name):
    line.stations[0].arrival_headway -= 1


def everywhere(line, _name):
    return replace(line, stations=[replace(s, arrival_headway=s.arrival_headway - 1) for s in line.stations])


@pytest.mark.parametrize("name", ["passing", "sheet", "ranges", "verdicts", "signals"])
def test_a_check_takes_its_solution_and_waits_for_a_blank(name):
    exercise = getattr(lesson10, name)
    assert [exercise.check(answer).outcome for answer in (exercise.answer, ...)] == ["right", "unanswered"]


@pytest.mark.parametrize(
    ("name", "answer", "words"),
    [
        ("passing", "9:33", "equally"),
        ("passing", "9:34", "counted from Ash"),
        ("passing", 571, "clock time"),
        ("sheet", SHEET.replace("Bay,12,|\n", ""), "Bay needs a row"),
        ("sheet", SHEET.replace("profit,,60\n", ""), "default of 100"),
        ("sheet", SHEET.replace("profit,,60", "profit,60"), "under km empty"),
        ("signals", in_place, "cannot be altered"),
        ("sheet", SHEET.replace("23:50", "2350"), "row 3"),
        ("ranges", lambda p, u, q, v: (q - p, v - u), "like with like"),
        ("ranges", lambda p, u, q, v: (v - p, q - u), "lower end first"),
        ("ranges", lambda p, u, q, v: (p - v, u - q), "sign"),
        ("verdicts", {"A": "helps", "B": "helps", "C": "hurts", "D": "hurts"}, "study A"),
        ("signals", lambda line, name: line, "Nothing changed"),
        ("signals", everywhere, "you changed Ash"),
    ],
)
def test_a_check_names_the_usual_mistakes(name, answer, words):
    verdict = getattr(lesson10, name).check(answer)
    assert verdict.outcome == "wrong" and words in verdict.message


def test_a_verdict_in_other_words_passes():
    assert (
        lesson10.verdicts.check({"A": "Unknown", "B": "help", "C": "hurt", "D": "unknown"}).outcome == "right"
    )


def test_a_line_and_its_result_are_not_taken_for_each_other():
    result = solve(corridors.small(), iterations=0)
    for slip in [
        lambda: what_if.headways(result, -1),
        lambda: what_if.pin(result, "Local"),
        lambda: what_if.move(result, "Local", 1),
        lambda: what_if.more_trains(result, "Local", 1),
        lambda: what_if.new_loops(result),
        lambda: what_if.second_tracks(result),
        lambda: what_if.Question("Mine", result),
        lambda: what_if.room_for(result.instance, "Local", 1),
    ]:
        with pytest.raises(InputError, match=r"give it (the )?result"):
            slip()


def test_what_the_prose_claims(tmp_path):
    published = files.read_gtfs(own_railway.lay_out(tmp_path) / "feed", "Ash", "Elm", "2026-05-06", via="Bay")
    line = replace(published, trains=(*published.trains, own_railway.template().train("Freight 2")))
    before = solve(line, iterations=4000)

    def ask(question, iterations=4000):
        return what_if.ask(before, question, iterations=iterations)

    one, two = ask(what_if.headways(line, -1)), ask(what_if.headways(line, -2))
    assert 0 < two.low - one.high <= two.high - one.low < one.low / 2
    gains = [ask(what_if.Question(s.name, lesson10.better_signals(line, s.name))) for s in line.stations]
    assert [(gain.low, gain.high) for gain in gains] == [(z, z) for z in (0, 0, 0, 15, 18)]
    assert own_railway.template().train("Freight 2").calls[2].arrival == 7 * 60 + 31
    offers = [("Freight 2", 12), ("Local 1", 12), ("Local 1", 36)]
    freight, local, denser = (ask(what_if.room_for(before, *offer), 1000) for offer in offers)
    assert freight.high < local.low <= local.high < denser.low
    assert ask(what_if.pin(line, "Freight 2")).high < 0
    assert (
        ask(what_if.more_trains(line, "Freight 2", 4), 2000).high < 4 * line.train("Freight 2").profit == 320
    )
    day = corridors.novska_vinkovci()
    assert solve(day, iterations=0).profit < solve(day, iterations=4000).profit


def test_a_students_edits_are_kept(tmp_path):
    (own_railway.lay_out(tmp_path) / "morning.csv").write_text("mine")
    assert (own_railway.lay_out(tmp_path) / "morning.csv").read_text() == "mine"


def test_the_python_way_to_a_real_line_works(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    shutil.make_archive("feed", "zip", examples.own_railway.lay_out("given") / "feed")
    prose = "\n".join(cell.source for cell in nbformat.read(lesson_path("10"), 4).cells)
    (code,) = re.findall(r"```python\n(.*?)```", prose, re.DOTALL)
    exec(
        code.replace('"Novska", "Vinkovci"', '"Cove", "Elm"'), names := {"files": files, "examples": examples}
    )
    assert names["real"].trains and files.read_instance("line.xlsx").trains
