"""Slides and handouts, of a lecturer's own notebook; and in CI, of every lesson."""

import os
import re
from html import unescape
from pathlib import Path

import nbformat
import pytest
from click.testing import CliRunner
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook
from PIL import Image
from playwright.sync_api import expect

from tools.lab import NOTEBOOKS
from tools.slides import examine
from ttp_core.cli import main
from ttp_core.slides import deck, paper, running

each_lesson = pytest.mark.parametrize("lesson", sorted(NOTEBOOKS.glob("*.ipynb")), ids=lambda path: path.stem)


def marked(cell, kind, *tags):
    cell.metadata.update(slideshow={"slide_type": kind}, tags=list(tags))
    return cell


SET_UP = """from ttp_core import Stepper, graphs
from ttp_core.exercises import Exercise, lesson04 as exercises
import networkx as nx
line = nx.DiGraph([("A", "B", {"cost": 1})])"""
CELLS = [
    marked(new_markdown_cell("# Mine\n\n**Why?**\n\nOnly spoken. A **tree** is small."), "slide", "gist"),
    marked(new_code_cell(SET_UP), "skip"),
    marked(new_markdown_cell("A reminder to myself."), "notes"),
    marked(new_markdown_cell("> **Predict.** Is $x^2$ odd?"), "-", "gist"),
    marked(new_markdown_cell("Never said.\n\n<!-- slide Only if $x$ is. -->"), "-", "gist"),
    marked(new_code_cell("Stepper(graphs.dijkstra.steps(line, 'A'))"), "slide", "gist"),
    new_markdown_cell("## Added\n\nIt costs \\$5, `</script>`.\n\n![a map](map.png)"),
    new_markdown_cell("## Long\n\n" + "".join(f"1. item {number}\n" for number in range(1, 41))),
    marked(new_code_cell("print(open('local.txt').read())"), "slide"),
    marked(new_code_cell("Exercise(print, hint='SECRET', solution='SECRET', answer=1);"), "skip"),
    marked(
        new_markdown_cell("Prove it.\n\n<details><summary>Model proof</summary>\n\nSECRET\n\n</details>"),
        "skip",
    ),
    marked(new_markdown_cell("My SECRET proof."), "skip"),
    marked(
        new_code_cell(
            'def entering_column(costs):\n    """Which enters?"""\n    return "SECRET"\n\n\n'
            "exercises.simplex_method.check(entering_column)"
        ),
        "skip",
    ),
    marked(new_code_cell("exercises.simplex_method.listing()"), "skip"),
]


@pytest.fixture(scope="module")
def own(tmp_path_factory):
    """A lecturer's notebook that has been run, and its path."""
    path = tmp_path_factory.mktemp("own") / "mine.ipynb"
    nbformat.write(new_notebook(cells=CELLS), path)
    (path.parent / "local.txt").write_text("a file beside it")
    Image.new("RGB", (400, 300), "teal").save(path.parent / "map.png")
    return running.run(path), path


def test_one_clicker_drives_answers_steps_and_slides(browser, own, tmp_path):
    (file := tmp_path / "deck.html").write_text(deck.page(*own), encoding="utf-8")
    assert [fault for fault in examine(browser, file).faults if "20 to 35" not in fault] == []
    with browser.new_context(offline=True) as context:
        page = context.new_page()
        page.goto(file.as_uri())
        page.wait_for_selector("body.ready", state="attached")
        slide = page.locator("section.present")
        assert slide.inner_text().split() == ["Mine", "Why?", "A", "tree", "is", "small."]
        assert re.search("Only spoken.*A reminder", page.evaluate("Reveal.getSlideNotes()"), re.S)

        page.keyboard.press("PageDown")
        expect(slide.locator(".predict svg")).to_be_visible()
        expect(slide.locator(".answer")).to_be_hidden()
        page.keyboard.press("PageDown")
        expect(slide.get_by_text("Only if")).to_be_visible()

        page.keyboard.press("PageDown")
        stepper = page.frame_locator(".present iframe")
        steps = int(stepper.locator(".counter").inner_text().split("/")[1])
        stepper.get_by_role("button", name="Next").click()  # the keys now go to the Stepper's own page
        for step in range(2, steps + 1):
            expect(stepper.locator(".counter")).to_have_text(f"{step} / {steps}")
            page.keyboard.press("PageDown")
        expect(slide).to_contain_text("It costs $5, </script>.")
        assert slide.locator("img").evaluate("image => image.naturalWidth") == 400
        page.keyboard.press("PageUp")
        page.keyboard.press("PageUp")
        expect(stepper.locator(".counter")).to_have_text(f"{steps - 1} / {steps}")

        items = "[...list.children].map((item, n) => [list.start + n, item.textContent])"
        numbered = f"lists => lists.flatMap(list => {items})"
        assert page.locator("ol").evaluate_all(numbered) == [[n, f"item {n}"] for n in range(1, 41)]
        expect(page.locator("section").last).to_contain_text("a file beside it")
    assert "SECRET" not in file.read_text(encoding="utf-8")


def test_a_handout_has_the_questions_and_no_answer(own):
    source = paper.page(*own)
    assert not re.search("SECRET|✘|Worked solution|leaving_row|<details|A reminder|<iframe", source)
    assert all(words in source for words in ("Only spoken", "Prove it", "Which enters?", "image/svg+xml"))
    assert source.count('class="room"') == 2


@pytest.mark.parametrize(
    ("lesson", "content", "message"),
    [
        ("99", "", "there is no lesson 99: name a notebook, or one of 00, 01, "),
        ("gone.ipynb", "", "gone.ipynb: there is no such file"),
        ("6", "[]", "06_mine.ipynb: this is not a Jupyter notebook"),
        ("06", "x = 0\n1 / x", "06_mine.ipynb: cell 2, which begins `x = 0`, failed: ZeroDivisionError"),
    ],
)
def test_a_fault_is_named_and_leaves_the_old_file(tmp_path, monkeypatch, lesson, content, message):
    monkeypatch.chdir(tmp_path)
    notebook = nbformat.writes(new_notebook(cells=[new_markdown_cell("# A"), new_code_cell(content)]))
    Path("06_mine.ipynb").write_text(content if content == "[]" else notebook)
    Path("old.html").write_text("last week's")
    result = CliRunner().invoke(main, ["slides", lesson, "-o", "old.html"])
    assert result.exit_code == 2 and message in result.stderr
    assert Path("old.html").read_text() == "last week's" and len(os.listdir()) == 2


@each_lesson
def test_every_cell_is_marked(lesson):
    cells = nbformat.read(lesson, 4).cells
    assert [cell.id for cell in cells if "slideshow" not in cell.metadata and cell.id != "colab-set-up"] == []


@each_lesson
@pytest.mark.skipif("TTP_SITE" not in os.environ, reason="needs the whole site, named in TTP_SITE")
def test_the_deck_fits_and_the_handout_gives_nothing_away(browser, lesson):
    site = Path(os.environ["TTP_SITE"])
    assert examine(browser, site / f"slides/{lesson.stem}.html").faults == []

    def words(text):
        return " ".join(re.findall(r"[a-z]+", text))

    handout = (site / f"handouts/{lesson.stem}.html").read_text(encoding="utf-8")
    assert not re.search("Not answered|<details", handout) and 'class="room"' in handout
    printed = words(unescape(re.sub(r"<[^>]*>", "", handout.partition("<script>")[0])))
    cells = nbformat.read(lesson, 4).cells
    shown = [
        out.get("data", {}).get("text/markdown", "") for cell in cells for out in cell.get("outputs", [])
    ]
    folds = r"<summary>(?:Hint|Worked solution|Model proof)</summary>(.*?)(?:```|</details>)"
    secrets = [words(text) for text in re.findall(folds, "".join(shown + [c.source for c in cells]), re.S)]
    assert secrets and [text for text in secrets if len(text) > 30 and text[:80] in printed] == []
