import re
from pathlib import Path

import pytest
from front_end.counting import AWKWARD, VIEW
from playwright.sync_api import expect

from ttp_core.widgets import Stepper

SETUP = (Path(__file__).parent / "counting.py").read_text(encoding="utf-8")
SETUP += "\nimport ipywidgets\nfrom ttp_core.widgets import Playground, Stepper"


def press(stepper, name):
    stepper.get_by_role("button", name=name, exact=True).click()


def expect_frame(stepper, count):
    expect(stepper.locator(".sentence")).to_contain_text(f"Counted {count}.")
    expect(stepper.get_by_role("img", name=f"A line of slope {count}")).to_be_visible()
    expect(stepper.locator("[aria-current=step]")).to_contain_text("odd" if count % 2 else "even")


def places(stepper):
    return [stepper.locator(part).bounding_box() for part in (".next", ".picture", ".tables", ".pseudocode")]


LOSES_A_MESSAGE = """
class Unlucky(Stepper):
    lost = False

    def _answer(self, *message):
        if self.lost:
            super()._answer(*message)
        self.lost = True

Unlucky(range(3), VIEW)
"""


def test_two_steppers_in_the_lab(lab):
    page = lab.open_cells(SETUP, "Stepper(range(8), VIEW)", LOSES_A_MESSAGE)
    one, other = page.locator(".stepper").nth(0), page.locator(".stepper").nth(1)
    one.evaluate("stepper => stepper.scrollIntoView()")
    press(one, "Next")
    expect_frame(one, 1)
    before = places(one)
    for name, count in [("Last", 7), ("Back", 6), ("First", 0)]:
        press(one, name)
        expect_frame(one, count)
        assert places(one) == before
    one.get_by_role("slider").fill("4")
    expect_frame(one, 4)

    one.locator(".picture").click()
    for key, count in [("ArrowRight", 5), ("PageDown", 6), ("PageUp", 5), ("ArrowLeft", 4), ("Home", 0)]:
        page.keyboard.press(key)
        expect_frame(one, count)
    expect_frame(other, 0)

    press(other, "Play")
    expect_frame(other, 2)
    expect(other.get_by_role("button", name="Play")).to_be_visible()
    expect_frame(one, 0)

    with page.expect_download() as saving:
        other.get_by_label("Save").select_option("tex")
    assert saving.value.suggested_filename == "counting-step-3.tex"
    assert r"\frac{2}{7}" in Path(saving.value.path()).read_text(encoding="utf-8")

    press(one, "Full screen")
    page.wait_for_function("document.fullscreenElement")
    page.keyboard.press("PageDown")
    expect_frame(one, 1)


def test_a_playground_answers_to_mouse_and_keyboard(lab):
    page = lab.open_cells(
        SETUP,
        "count = ipywidgets.Dropdown(options=range(9), description='$x^$ <b>')\n"
        "def add(key): count.value += {'the cell': 1, 'the line': 3}[key]\n"
        "Playground(lambda: draw(count.value), [count], add)",
    )
    board = page.locator(".board")
    board.locator("td[data-pick]").click()
    expect(board).to_contain_text("Counted 1.")
    page.keyboard.press("Enter")  # the focus outlives the repaint
    expect(board).to_contain_text("Counted 2.")
    board.get_by_role("button", name="Pick the line").click()
    expect(board).to_contain_text("Counted 5.")
    page.locator(".ttp-playground select").press("ArrowDown")  # JupyterLab would move to the next cell
    expect(board).to_contain_text("Counted 6.")
    expect(page.locator(".ttp-playground label")).to_have_text("＄x^＄ <b>")
    expect(board.locator(".notice")).to_be_empty()

    page.evaluate("() => { WebSocket.prototype.send = () => {}; }")  # the kernel no longer hears anything
    board.locator("td[data-pick]").click()
    expect(board.locator(".notice")).to_contain_text("run this cell again")


@pytest.fixture
def saved_run(browser, tmp_path):
    Stepper(range(3), VIEW).save(tmp_path / "run.html")
    context = browser.new_context(offline=True, viewport={"width": 1280, "height": 720})
    page, requests = context.new_page(), []
    page.on("request", lambda request: requests.append(request.url))
    page.goto((tmp_path / "run.html").as_uri())
    yield page
    context.close()
    assert requests == [(tmp_path / "run.html").as_uri()]


def test_a_saved_run_steps_offline_and_keeps_text_as_text(saved_run):
    stepper = saved_run.locator(".stepper")
    expect_frame(stepper, 0)
    saved_run.keyboard.press("End")
    expect_frame(stepper, 2)
    expect(stepper.locator("td").first).to_have_text(AWKWARD)
    expect(stepper.locator(".picture")).to_contain_text(AWKWARD)


def test_predict_first_holds_the_answer_back(saved_run):
    stepper = saved_run.locator(".stepper")
    stepper.get_by_label("Predict first").check()
    saved_run.keyboard.press("PageDown")
    expect(stepper.locator(".sentence")).to_have_text(re.compile(r"^Predict: What follows 0\?"))
    expect(stepper.get_by_role("img", name="A line of slope 0")).to_be_visible()
    saved_run.keyboard.press("PageDown")
    expect_frame(stepper, 1)


def test_the_keys_work_after_a_click_on_the_tick_or_the_margin(saved_run):
    saved_run.get_by_label("Predict first").click()
    saved_run.keyboard.press("Space")
    expect(saved_run.get_by_label("Predict first")).to_be_checked()
    expect(saved_run.locator(".sentence")).to_contain_text("Predict:")
    saved_run.mouse.click(5, 700)
    saved_run.keyboard.press("End")
    expect_frame(saved_run.locator(".stepper"), 2)
    saved_run.keyboard.press("Shift+F")
    saved_run.wait_for_function("document.fullscreenElement")


def test_full_screen_type_is_larger(saved_run):
    size = "element => parseFloat(getComputedStyle(element).fontSize)"
    small = saved_run.locator(".sentence").evaluate(size)
    press(saved_run, "Full screen")
    saved_run.wait_for_function("document.fullscreenElement")
    assert saved_run.locator(".sentence").evaluate(size) > 1.3 * small


def test_in_a_strict_host_keys_stay_inside_and_full_screen_is_not_offered(browser, tmp_path):
    Stepper(range(3), VIEW).save(tmp_path / "run.html")
    (tmp_path / "host.html").write_text(
        "<iframe src=run.html allow=\"fullscreen 'none'\" width=900 height=650>"
    )
    with browser.new_context(offline=True) as context:
        page = context.new_page()
        page.goto((tmp_path / "host.html").as_uri())
        frame = page.frames[1]
        frame.evaluate("window.heard = []; addEventListener('keydown', (event) => heard.push(event.key))")
        stepper = frame.locator(".stepper")
        stepper.locator(".picture").click()
        for key in ["d", "d", "Delete", "f", "ArrowRight", "Escape"]:
            page.keyboard.press(key)
        expect_frame(stepper, 1)
        assert frame.evaluate("heard") == ["Escape"]
        expect(stepper.get_by_role("button", name="Full screen")).to_have_count(0)
