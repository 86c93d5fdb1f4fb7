import importlib
import inspect
import io
import itertools
import pkgutil
import subprocess
import sys
from base64 import b64decode
from fractions import Fraction
from xml.etree import ElementTree

import ipywidgets
import matplotlib.image
import numpy as np
import pytest
from front_end.counting import AWKWARD, VIEW, draw
from hypothesis import given
from hypothesis import strategies as st
from matplotlib import pyplot

from ttp_core import widgets
from ttp_core.errors import InputError
from ttp_core.tables import Cell, Table, number
from ttp_core.views import Frame, View, style
from ttp_core.widgets import Playground, Stepper
from ttp_core.widgets.stepper import MAX_FRAMES


@pytest.mark.parametrize(
    ("value", "text"),
    [
        (-1e-12, "0"),
        (np.float64(2.5), "2.5"),
        (np.int64(-3), "−3"),
        (3439373.874323, "3439373.874"),
        ("a-b", "a-b"),
    ],
)
def test_numbers_are_written_plainly(value, text):
    assert number(value) == text


@given(st.text(st.characters(categories=["L", "N", "P", "S"]), min_size=1))
def test_any_text_survives_in_a_table(text):
    table = ElementTree.fromstring(Table([text], [[Cell(text, pick=text)]], text).html())
    assert ["".join(table.find(f".//{tag}").itertext()) for tag in ("caption", "th", "td")] == [text] * 3
    assert table.find(".//td").get("data-pick") == text


def test_latex_has_fractions_a_boxed_pivot_and_no_raw_specials():
    latex = Table(["x₁", "50% & $"], [[Cell(Fraction(-1, 2), "focus"), 3]]).latex()
    assert r"x$_1$ & 50\% \& \$ \\" in latex
    assert r"\fbox{$-\frac{1}{2}$} & 3 \\" in latex


def test_a_saved_frame_holds_its_words_as_text():
    words = "".join(ElementTree.fromstring(draw(0).render("svg")).itertext())
    assert "Counted 0." in words
    assert words.count(AWKWARD) == 2  # the picture's title, and the table


def test_a_frame_without_a_picture_still_has_ink():
    image = matplotlib.image.imread(io.BytesIO(Frame("Only words.").render("png")))
    assert image[..., :3].min() < 0.5


def test_only_the_first_frame_is_drawn_and_an_endless_run_is_cut():
    drawn = []
    stepper = Stepper(
        itertools.count(), View("Endless", [], lambda step: drawn.append(step) or Frame("Again."))
    )
    assert (drawn, len(stepper.steps)) == ([0], MAX_FRAMES)


def test_a_spent_generator_is_explained():
    with pytest.raises(InputError, match="only once"):
        Stepper(iter([]), VIEW)


@pytest.mark.parametrize(
    ("name", "opening"),
    [("a.html", b"<!doctype"), ("a.svg", b"<?xml"), ("a.PDF", b"%PDF"), ("a.tex", b"\\begin{tabular}")],
)
def test_saving(tmp_path, name, opening):
    Stepper(range(2), VIEW).save(tmp_path / name, frame=-1)
    assert (tmp_path / name).read_bytes().startswith(opening)


@pytest.mark.parametrize(
    ("name", "frame", "cause"), [("a.doc", 0, "must end in"), ("a.svg", 2, "no frame 2")]
)
def test_a_bad_save_writes_nothing(tmp_path, name, frame, cause):
    with pytest.raises(InputError, match=cause):
        Stepper(range(2), VIEW).save(tmp_path / name, frame=frame)
    assert not list(tmp_path.iterdir())


def test_widgets_carry_a_picture_for_readers_without_a_kernel():
    for bundle in [
        Stepper(range(2), VIEW)._repr_mimebundle_()[0],
        Playground(lambda: draw(0))._repr_mimebundle_()[0],
    ]:
        assert {"image/png", "application/vnd.jupyter.widget-view+json"} <= set(bundle)
        assert "A line of slope 0" in bundle["text/plain"]


@pytest.mark.parametrize("size", [style.SIZE, style.WIDE])
def test_a_saved_picture_has_the_table_that_its_sentence_speaks_of(size):
    def still(entry, rows=1):
        frame = Frame("Click a cell.", style.canvas("", size)[0], [Table(["x"], [[entry]] * rows)])
        return Playground(lambda: frame)._repr_mimebundle_()[0]["image/png"]

    assert still(1) != still(2)
    assert matplotlib.image.imread(io.BytesIO(b64decode(still(1, 900)))).shape[0] < 700


def test_importing_the_stepper_loads_no_topic():
    code = "import sys; from ttp_core import Stepper; print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout
    assert "ttp_core.widgets.stepper" in loaded
    assert not [
        name for name in ("timetabling", "timetables", "ttp_core.simplex", "highspy") if name in loaded
    ]


def test_a_playground_shows_bad_input_in_words():
    def refuse(key):
        raise InputError(f"{key} is closed")

    playground = Playground(lambda: draw(0), on_pick=refuse)
    playground.pick("Bay")
    assert (playground.frame.sentence, playground.frame.caption) == ("Bay is closed", "✘ Bay is closed")


def test_a_playground_owns_up_to_a_crash():
    playground = Playground(lambda: draw(0), on_pick=lambda key: 1 / 0)
    with pytest.raises(ZeroDivisionError):
        playground.pick("Bay")
    assert playground.frame.caption.startswith("⚠ That could not be done. ZeroDivisionError")


def test_no_playground_hides_a_method_that_ipywidgets_relies_on():
    for module in pkgutil.walk_packages(widgets.__path__, "ttp_core.widgets."):
        importlib.import_module(module.name)
    theirs = {name for name in dir(ipywidgets.VBox) if not name.startswith("__")}
    ours = Playground.__subclasses__()
    assert ours
    for playground in ours:
        methods = {name for name, member in vars(playground).items() if inspect.isfunction(member)}
        assert methods & theirs == set()


@pytest.mark.parametrize("part", ["figure", "axes"])
def test_a_frame_takes_a_plain_matplotlib_figure(part, tmp_path):
    def draw(step):
        figure, axes = pyplot.subplots()
        axes.set_title(f"Round {step}")
        return Frame("Mine.", figure if part == "figure" else axes)

    stepper = Stepper(range(2), View("My own", [], draw))
    assert stepper.frame(1).picture.alt == "Round 1" and "Round 1" in stepper.frame(1).picture.svg()
    assert stepper.frame(0).render("png").startswith(b"\x89PNG") and pyplot.get_fignums() == []
    with pytest.raises(InputError, match="matplotlib figure, not str"):
        Frame("Mine.", "picture.png")
