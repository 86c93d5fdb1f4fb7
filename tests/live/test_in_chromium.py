"""The live course as it is published, from a sub-path of a plain file server."""

import json
import zipfile

import pytest
from playwright.sync_api import expect

from tools.diagram import Hand
from tools.lab import PATIENCE_MS
from tools.live.driving import hosting, open_notebook, run_all, run_cell, wait_for_notebook
from tools.live.run_lessons import is_progress
from ttp_core.course.cells import stamp
from ttp_core.examples import own_railway

FIRST, SIXTH = "notebooks/00_start_here.ipynb", "notebooks/06_column_generation.ipynb"
PRACTICE = "from ttp_core import practice\npractice('duality', seed=3).check(b=[0, 0, 0])"
HOMEWORK = """from pathlib import Path
from ttp_core import set_homework
Path("class.csv").write_text("id\\nann\\n")
set_homework(["max-flow"], "class.csv", "hw")"""
SOURCES = "[...jupyterapp.shell.currentWidget.model.cells].map(cell => cell.sharedModel.source)"


@pytest.fixture
def host(site):
    with hosting(site) as host:
        yield host
    # JupyterLite also tries the addresses of a real server's API, and a picture beside the app.
    missing = [path.relative_to(site) for path in host.sent if not path.exists()]
    assert [path for path in missing if "api" not in path.parts and path.suffix != ".png"] == []


@pytest.fixture
def context(browser, host):
    """A reader's browser. No script may fail in it, and it may ask nothing of another host."""
    with browser.new_context(viewport={"width": 1280, "height": 900}) as context:
        asked, faults = [], []
        context.set_default_timeout(PATIENCE_MS)
        context.on("request", lambda request: asked.append(request.url))
        context.on("weberror", lambda error: faults.append(error.error))
        yield context
    assert [url for url in asked if url.startswith("http") and not url.startswith(host.address)] == []
    assert faults == []


def texts(outputs):
    """What these outputs say. None may be an error or a warning."""
    assert [output for output in outputs if "traceback" in output] == []
    assert [out for out in outputs if out.get("name") == "stderr" and not is_progress(out["text"])] == []
    return "\n".join(output.get("text") or output["data"].get("text/plain", "") for output in outputs)


def notice(page, words):
    return page.locator(".jp-toast-message", has_text=words)


def downloaded(page, action, folder):
    with page.expect_download() as download:
        action()
    download.value.save_as(path := folder / download.value.suggested_filename)
    return path


def test_the_site_leads_to_a_lesson_that_runs_steps_and_saves(context, host, tmp_path):
    page = context.new_page()
    page.goto(f"{host.address}/course/notebooks/06_column_generation.html")
    page.get_by_role("link", name="Run in your browser").click()
    expect(notice(page, "Starting Python")).to_be_visible(timeout=PATIENCE_MS)
    wait_for_notebook(page, SIXTH)
    assert "Not answered yet" in texts(run_all(page))

    run_cell(page, "Stepper(column_generation.steps(examples.freight.shipments()))")
    stepper = page.locator(".jp-Cell").last.locator(".stepper")
    first = stepper.locator(".sentence").inner_text()
    stepper.get_by_role("button", name="Next").click()
    expect(stepper.locator(".sentence")).not_to_have_text(first, timeout=PATIENCE_MS)
    saved = downloaded(page, lambda: stepper.get_by_label("Save").select_option("pdf"), tmp_path)
    assert saved.read_bytes().startswith(b"%PDF")

    page.get_by_role("link", name="lesson06/algorithm.py").dispatch_event("click")
    expect(page.locator(".jp-FileEditor")).to_contain_text("def master")


def test_dragging_uploading_progress_and_the_stop_button(context, host, tmp_path):
    page = open_notebook(context, f"{host.address}/course/live", FIRST)
    texts(run_all(page))
    page.locator(".jp-Notification-Toast-Close").first.dispatch_event("click")

    page.wait_for_function("document.querySelector('img[alt^=\"Which lesson\"]').naturalWidth > 0")

    desk = page.locator(".diagram").first  # it is drawn only once it is in view
    desk.evaluate("card => card.scrollIntoView({ block: 'center' })")
    hand = Hand(desk)
    hand.card.evaluate("card => card.scrollIntoView({ block: 'center' })")
    before = hand.sentence.inner_text()
    hand.drag("Shuttle", 3)
    expect(hand.sentence).not_to_have_text(before)

    assert "00_start_here" in texts(run_cell(page, "from ttp_core import course\ncourse.progress()"))

    assert "✔ Right" in texts(run_cell(page, PRACTICE))

    run_cell(page, "from ttp_core.widgets.timetables.planner import Planner\nPlanner()")
    planner = page.locator(".jp-Cell").last
    (tmp_path / "mine.csv").write_text(own_railway.SHEET, encoding="utf-8")
    with page.expect_file_chooser() as chooser:
        planner.get_by_role("button", name="Upload").click()
    chooser.value.set_files(tmp_path / "mine.csv")
    expect(planner.locator(".diagram .sentence")).to_contain_text("mine: 4 requests")
    planner.get_by_role("button", name="Solve", exact=True).click()
    expect(planner.locator(".diagram .sentence")).to_contain_text("earns 364", timeout=PATIENCE_MS)
    expect(planner.get_by_role("button", name="Ask", exact=True)).to_be_visible()  # a None has arrived
    workbook = downloaded(page, planner.get_by_role("button", name="Download Timetable").click, tmp_path)
    assert zipfile.is_zipfile(workbook)

    kernel = "jupyterapp.shell.currentWidget.sessionContext.session.kernel"
    page.evaluate(f"void {kernel}.requestExecute({{code: 'while True: pass'}})")
    page.wait_for_function(f"{kernel}.status === 'busy'")
    page.locator("[data-command='notebook:interrupt-kernel']").click()
    page.get_by_role("button", name="Restart Python").click()
    expect(notice(page, "cannot be stopped")).to_have_count(0)
    assert texts(run_cell(page, "6 * 7")) == "42"


def test_a_homework_notebook_is_set_and_answered(context, host):
    page = open_notebook(context, f"{host.address}/course/live", FIRST)
    texts(run_cell(page, HOMEWORK))
    page.evaluate(
        "void jupyterapp.commands.execute('docmanager:open', {path: 'notebooks/hw/solved/ann.ipynb'})"
    )
    wait_for_notebook(page, "notebooks/hw/solved/ann.ipynb")
    assert "In the right form" in texts(run_all(page))


def test_work_survives_a_reload_a_move_and_a_new_edition(context, host, site, tmp_path):
    page = open_notebook(context, f"{host.address}/course/live", SIXTH)
    expect(notice(page, "only in this browser")).to_be_visible()
    answer = "exercises.reduced_cost.check(1234)"
    place = page.evaluate(SOURCES).index("exercises.reduced_cost.check(...)")
    page.evaluate(
        f"jupyterapp.shell.currentWidget.model.cells.get({place}).sharedModel.setSource({answer!r})"
    )
    own = "from ttp_core import Stepper, examples, graphs\nopen('Žuti.csv', 'w').close()\n"
    run_cell(page, own + "Stepper(graphs.dijkstra.steps(examples.railway(), 'Ash'))")
    page.wait_for_function("!jupyterapp.shell.currentWidget.model.dirty")  # with no Ctrl+S
    page.reload()
    wait_for_notebook(page, SIXTH)
    assert answer in page.evaluate(SOURCES)
    expect(page.locator(".ttp-saved + img")).to_be_attached(timeout=PATIENCE_MS)
    expect(notice(page, "only in this browser")).to_have_count(0)
    archive = downloaded(page, page.get_by_role("button", name="Download my work").click, tmp_path)
    assert sorted(zipfile.ZipFile(archive).namelist()) == [SIXTH, "notebooks/Žuti.csv"]
    page.close()

    page = open_notebook(context, f"{host.address}/another/live", SIXTH)  # one host, but a store of its own
    assert answer not in page.evaluate(SOURCES)
    (tmp_path / "cut.zip").write_bytes(archive.read_bytes()[:-30])
    for file, words in [(tmp_path / "cut.zip", "not a whole zip file"), (archive, "Your work is back")]:
        with page.expect_file_chooser() as chooser:
            page.get_by_role("button", name="Bring it back").click()
        chooser.value.set_files(file)
        expect(notice(page, words)).to_be_visible(timeout=PATIENCE_MS)
    wait_for_notebook(page, SIXTH)
    assert answer in page.evaluate(SOURCES)
    page.close()

    lesson = json.loads((site / "live/files" / SIXTH).read_bytes())
    lesson["cells"].insert(1, {"cell_type": "markdown", "id": "new", "metadata": {}, "source": "A new word."})
    stamp(lesson)
    editions = json.loads((site / "live/editions.json").read_bytes()) | {SIXTH: lesson["metadata"]["edition"]}
    for name, content in [(f"live/files/{SIXTH}", lesson), ("live/editions.json", editions)]:
        host.replaced[name] = tmp_path / name.rpartition("/")[2]
        host.replaced[name].write_text(json.dumps(content))
    page = open_notebook(context, f"{host.address}/course/live", SIXTH)
    sources = page.evaluate(SOURCES)
    assert (sources[1], sources[place + 1]) == ("A new word.", answer) and sources[-1].startswith(own)
    listed = "jupyterapp.serviceManager.contents.get('before-update', {content: true})"
    assert len(page.evaluate(listed)["content"]) == 1
