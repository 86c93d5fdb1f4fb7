import os
from html import escape
from pathlib import Path

import pytest
from matplotlib.patheffects import withStroke

from tools.frames import faults, saved_exports
from tools.lab import NOTEBOOKS
from ttp_core.tables import Table
from ttp_core.views import Frame, View, style
from ttp_core.widgets import Stepper


def labelled(*labels):
    picture, ax = style.canvas("Labels")
    for x, y, look in labels:
        ax.text(x, y, "Intercity to Elm", **look).set_in_layout(False)
    return Frame("Labels.", picture)


def tabled(rows, sentence="Rows."):
    return Frame(sentence, style.canvas("Nothing")[0], [Table(["name"], rows)])


def test_each_kind_of_unreadable_frame_is_found_and_no_other(browser, tmp_path):
    slanted, halo = {"rotation": 45}, {"path_effects": [withStroke(linewidth=3, foreground="white")]}
    cases = [
        (Frame("The first frame has no picture, and the others still get theirs."), None),
        (labelled((0.2, 0.5, {}), (0.2, 0.56, {})), None),
        (labelled((0.2, 0.3, slanted), (0.25, 0.3, slanted)), None),  # only their upright boxes meet
        (labelled((0.2, 0.5, {}), (0.3, 0.51, {})), "prints over"),
        (labelled((0.2, 0.5, {}), (0.2, 0.4, slanted)), "prints over"),
        (labelled((0.2, 0.5, {}), (0.3, 0.51, halo)), "a label with a halo prints over"),
        (labelled((0.95, 0.5, {})), "runs off the picture"),
        (tabled([["a"]] * 10), None),
        (tabled([["a"]] * 60), "rows are out of sight"),
        (tabled([["a" * 90]]), "too wide"),
        (tabled([["a; b; …"]]), "cut short"),
        (tabled([["a"], ["11 more cuts"]]), "cut short"),
        (tabled([["a"]], "Words. " * 90), "sentence is too long"),
    ]
    Stepper(cases, View("Cases", [], lambda case: case[0])).save(tmp_path / "run.html")
    page = (tmp_path / "run.html").read_text(encoding="utf-8")
    (tmp_path / "run.html").write_text(f'<iframe srcdoc="{escape(page)}"></iframe>', encoding="utf-8")
    steppers = saved_exports(tmp_path)

    found = {fault.frame: "; ".join(fault.complaints) for fault in faults(browser, steppers)}
    expected = {number: words for number, (_, words) in enumerate(cases, 1) if words}
    assert found.keys() == expected.keys()
    assert all(words in found[number] for number, words in expected.items())


@pytest.mark.skipif(
    not os.environ.get("TTP_RAN"), reason="needs the lessons as the site ran them, in TTP_RAN"
)
def test_every_frame_of_every_lesson_can_be_read(browser):
    ran = Path(os.environ["TTP_RAN"])
    assert {path.name for path in ran.glob("*.ipynb")} >= {path.name for path in NOTEBOOKS.glob("*.ipynb")}
    steppers = saved_exports(ran)
    assert steppers
    assert [str(fault) for fault in faults(browser, steppers)] == []
