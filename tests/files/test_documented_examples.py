import re
from pathlib import Path

from ttp_core import files, timetabling

DOCS = Path(__file__).parents[2] / "docs"


def saved_examples(page, language, folder):
    text = (DOCS / page).read_text(encoding="utf-8")
    for number, example in enumerate(re.findall(rf"```{language}\n(.*?)```", text, re.S)):
        (folder / str(number)).write_text(example, encoding="utf-8")
        yield folder / str(number)


def test_the_sheets_in_the_manual(tmp_path):
    sheets = saved_examples("your-data.md", "text", tmp_path)
    calls, printed, rows, both_ways = map(files.read_instance, sheets)
    assert calls.trains == printed.trains == rows.trains
    assert [*map(both_ways.direction, both_ways.trains)] == [0, 1]
    assert not timetabling.find_conflicts(both_ways)


def test_the_json_in_the_manual(tmp_path):
    instance, two_way, timetable = saved_examples("formats.md", "json", tmp_path)
    assert timetabling.find_conflicts(files.read_instance(two_way)) == []
    assert timetabling.check(files.read_instance(instance), files.read_timetable(timetable)) == []
