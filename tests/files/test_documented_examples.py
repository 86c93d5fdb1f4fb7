import re
from pathlib import Path

from ttp_core import files, min_cost_flow, timetabling

DOCS = Path(__file__).parents[2] / "docs"


def saved_examples(page, language, folder):
    text = (DOCS / page).read_text(encoding="utf-8")
    for number, example in enumerate(re.findall(rf"```{language}\n(.*?)```", text, re.S)):
        (folder / str(number)).write_text(example, encoding="utf-8")
        yield folder / str(number)


def test_the_sheets_in_the_manual(tmp_path):
    calls, printed, network = saved_examples("your-data.md", "text", tmp_path)
    assert files.read_instance(calls).trains == files.read_instance(printed).trains
    assert min_cost_flow.solve(files.read_network(network)).objective == 20


def test_the_json_in_the_manual(tmp_path):
    instance, timetable = saved_examples("formats.md", "json", tmp_path)
    assert timetabling.check(files.read_instance(instance), files.read_timetable(timetable)) == []
