"""What docs/teaching.md tells a lecturer to type works."""

import re

from tools.lab import NOTEBOOKS

PAGE = (NOTEBOOKS.parent / "docs/teaching.md").read_text("utf-8")


def test_its_exercise_and_its_example_run():
    names = {}
    for code in re.findall(r"```python\n(.*?)```", PAGE, re.DOTALL):
        exec(code, names)
    assert names["trains_an_hour"].check(15).outcome == "right"
    assert "next hour" in names["trains_an_hour"].check(16).message
    assert names["graphs"].dijkstra.solve(names["local"], "Zagreb").distance["Sunja"] == 73
