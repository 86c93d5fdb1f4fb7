"""What comes after a lesson's first run: keys after a click, saving, a restart, a reload, a large upload."""

import os
import zipfile

import nbformat
from front_end.test_widgets_in_browser import SETUP
from playwright.sync_api import expect

from ttp_core import files, timetabling
from ttp_core.examples import own_railway
from ttp_core.widgets.file_buttons import MAX_UPLOAD_BYTES

BOARD = """
size = ipywidgets.SelectionSlider(options=[0.1, 0.25, 1], value=1, description="size")
picks = []
def frame(): return Frame(f"{size.value} after {len(picks)}", None, draw(0).tables)
Playground(frame, [size, ipywidgets.IntText()], picks.append)
"""
DIAGRAM = """
from ttp_core import LiveDiagram, examples
live = LiveDiagram(examples.corridors.small())
live
"""
PLANNER = "from ttp_core.widgets.timetables.planner import Planner\nPlanner()"
NOTEBOOK = "jupyterapp.shell.currentWidget"


def active_cell(page):
    return page.evaluate(f"{NOTEBOOK}.content.activeCellIndex")


def run_cell(page, index):
    page.evaluate(f"{NOTEBOOK}.content.activeCellIndex = {index}")
    page.evaluate("jupyterapp.commands.execute('notebook:run-cell')")


def cancel_first_train(page):
    page.locator(".diagram .sheet").click(position={"x": 3, "y": 3})
    page.keyboard.press("t")
    page.keyboard.press("Delete")
    expect(page.locator(".diagram .fate")).to_contain_text("Cancelled")


def test_keys_a_save_a_restart_and_a_reload(lab):
    page = lab.open_cells(SETUP, "Stepper(range(40), VIEW)", BOARD, DIAGRAM, "print(live.replan())")
    board, readout, diagram = (page.locator(part) for part in (".board", ".widget-readout", ".diagram"))
    prompts = page.locator(".jp-InputPrompt")

    board.locator("td[data-pick]").dblclick()
    for typed, shown in [("0,25", "0.25"), ("7", "0.25")]:
        readout.fill(typed)
        readout.press("Enter")
        expect(board.locator(".sentence")).to_have_text("0.25 after 1")
        expect(readout).to_have_text(shown)
    expect(board.locator(".notice")).to_contain_text("It takes 0.1, 0.25, 1")

    for cell, part in [(1, ".stepper .next"), (2, "td[data-pick] >> nth=-1"), (2, ".widget-text input")]:
        before = prompts.nth(cell).inner_text()
        page.locator(part).click()
        for key in "ddxam":  # delete, cut, insert, and make Markdown
            page.keyboard.press(key)
        page.keyboard.press("Shift+Enter")
        expect(prompts.nth(cell)).not_to_have_text(before)
        expect(prompts.nth(cell)).not_to_have_text("[*]:")
        assert active_cell(page) == cell + 1
        expect(page.locator(".jp-Notebook .jp-CodeCell")).to_have_count(6)

    cancel_first_train(page)
    page.keyboard.press("Control+s")
    page.wait_for_function(f"!{NOTEBOOK}.context.model.dirty")
    saved = nbformat.read(lab.folder / page.evaluate(f"{NOTEBOOK}.context.path"), as_version=4)
    assert "application/vnd.jupyter.widget-view+json" in saved.cells[3].outputs[0].data
    page.keyboard.press("Shift+Enter")  # it moves on, and the edit stays
    assert active_cell(page) == 4

    page.reload()  # the kernel lives on, and knows which train was moved by hand
    expect(diagram.get_by_role("button", name="Undo")).to_be_enabled()
    run_cell(page, 4)
    expect(page.locator(".jp-CodeCell").nth(4).locator(".jp-OutputArea")).to_contain_text("Express")
    expect(diagram.locator(".list")).to_contain_text("Express: cancelled")

    page.evaluate(f"{NOTEBOOK}.sessionContext.restartKernel()")
    board.locator("td[data-pick]").click()
    expect(board.locator(".notice")).to_contain_text("run this cell again")
    diagram.get_by_role("button", name="Re-plan").click()
    expect(diagram.locator(".sentence")).to_contain_text("run this cell again")
    page.locator(".stepper").get_by_label("Save").select_option("svg")
    expect(page.locator(".stepper .notice")).to_contain_text("run this cell again")

    page.evaluate("jupyterapp.commands.execute('docmanager:save')")
    page.reload()
    expect(page.locator(".ttp-saved + img")).to_have_count(3)
    expect(page.get_by_role("img", name="Counting: step 1 of 40")).to_be_visible()
    expect(page.get_by_text("model not found")).to_have_count(0)

    run_cell(page, 3)
    expect(diagram.locator(".sentence")).to_contain_text("Undo brings back your earlier edits")
    diagram.get_by_role("button", name="Undo").click()
    expect(diagram.locator(".list")).to_contain_text("Express: cancelled")


def test_the_planner_takes_a_large_feed_and_loses_no_edit(lab, tmp_path):
    page = lab.open_cells(PLANNER)
    sentence, errors = page.locator(".diagram .sentence"), []
    page.on("pageerror", errors.append)

    def press(name):
        page.locator(".jp-OutputArea").get_by_role("button", name=name).click()

    def upload(path):
        with page.expect_file_chooser() as chooser:
            press("Upload")
        chooser.value.set_files(path)

    def download(label):
        with page.expect_download() as saved:
            press(f"Download {label}")
        saved.value.save_as(path := tmp_path / saved.value.suggested_filename)
        return path

    with zipfile.ZipFile(tmp_path / "feed.zip", "w") as feed:
        feed.writestr("shapes.txt", os.urandom(12_000_000))
        for name, text in own_railway.feed_tables().items():
            feed.writestr(name, text)
    with (tmp_path / "huge.zip").open("wb") as huge:
        huge.truncate(MAX_UPLOAD_BYTES + 1_000_000)
    (tmp_path / "mine.csv").write_text(own_railway.SHEET, encoding="utf-8")
    upload(tmp_path / "feed.zip")
    expect(sentence).to_contain_text("Choose the two ends")
    upload(tmp_path / "huge.zip")
    expect(sentence).to_contain_text("huge.zip has 201.0 MB, and Upload takes files of up to 200 MB. Put")
    expect(page.locator(".verdict")).to_have_attribute("data-tone", "failed")
    upload(tmp_path / "mine.csv")
    expect(sentence).to_contain_text("Press Solve")

    cancel_first_train(page)
    press("Re-plan the others")
    expect(page.locator(".diagram .list")).to_contain_text(": cancelled")
    by_hand = download("Timetable")
    assert by_hand.name == "mine-timetable.xlsx"
    by_hand = files.read_timetable(by_hand)
    assert timetabling.check(files.read_instance(tmp_path / "mine.csv", report=print), by_hand) == []

    press("Solve")
    expect(sentence).to_contain_text("Undo brings back your edits by hand")
    press("Ask")
    expect(sentence).to_contain_text("Headways 1 min shorter")
    assert download("Timetable").name == "mine-what-if-timetable.xlsx"
    expect(sentence).to_contain_text("may not fit your own sheet")
    press("Undo")
    expect(page.locator(".diagram .list")).to_contain_text(": cancelled")
    again = download("Timetable")
    assert (again.name, files.read_timetable(again)) == ("mine-timetable.xlsx", by_hand)
    assert errors == []
