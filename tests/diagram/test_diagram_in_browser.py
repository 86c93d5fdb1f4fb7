"""The live diagram, worked with real mouse, touch and key events."""

import itertools
from dataclasses import replace

import pytest
from playwright.sync_api import expect
from tiny_instances import second_opinion

from tools.diagram import Hand
from ttp_core import files, timetabling
from ttp_core.examples import corridors, single_track
from ttp_core.widgets import LiveDiagram
from ttp_core.widgets.timetables.dispatching import Desk

LINE = corridors.small()


@pytest.fixture(scope="module")
def page(browser):
    page = browser.new_page(viewport={"width": 1280, "height": 720}, has_touch=True)
    yield page
    page.close()


@pytest.fixture
def open_page(page, tmp_path):
    def opened(diagram):
        diagram.save(tmp_path / "day.html")
        return Hand.on_file(page, tmp_path / "day.html")

    errors = []
    page.on("pageerror", listener := lambda error: errors.append(error))
    yield opened
    page.remove_listener("pageerror", listener)
    assert errors == []


def path(hand, train):
    return hand.read("editor.plan.paths")[[train.id for train in LINE.trains].index(train)]


def window(hand):
    return hand.read("[editor.paper.start, editor.paper.end]")


def test_a_visitor_to_the_site_matches_the_solver_and_downloads_the_result(page, tmp_path, monkeypatch):
    monkeypatch.setenv("TTP_STATIC", "1")
    frame = Desk(LINE)._repr_mimebundle_()[0]["text/html"].replace("fullscreen *", "fullscreen 'none'")
    (tmp_path / "site.html").write_text(frame, encoding="utf-8")
    page.goto((tmp_path / "site.html").as_uri())
    hand = Hand(page.frame_locator("iframe").locator(".diagram"))
    expect(hand.sentence).to_contain_text("7 conflicts")
    for button in ("Re-plan", "Full screen"):  # there is no kernel, and this frame may not fill the screen
        expect(hand.card.get_by_role("button", name=button)).to_be_hidden()
    hand.drag("Shuttle", 3.3, leg=1)
    expect(hand.sentence).to_contain_text("5 conflicts, so the profit of 398")
    hand.drag("Local", 4, leg=1, handle=True)
    expect(hand.card.locator(".fate")).to_have_text("Waits 4 min. Loses 48 to Intercity.")
    hand.drag("Freight", -1, leg=2)
    expect(hand.sentence).to_contain_text("No conflicts: this timetable earns 345")
    with page.expect_download() as saved:
        hand.press("Download")
    timetable = files.read_timetable(saved.value.path())
    assert (
        timetable.profit == 345
        and timetabling.check(LINE, timetable) == second_opinion(LINE, timetable) == []
    )
    hand.press("Start again")
    hand.press("Compare with the solver")
    expect(hand.sentence).to_contain_text("you have matched it")


def test_a_drag_stays_within_the_caps_and_can_be_undone(open_page):
    capped = replace(LINE.train("Freight"), max_early=1, max_delay=5)
    hand = open_page(
        LiveDiagram(replace(LINE, trains=[capped if t.id == capped.id else t for t in LINE.trains]))
    )
    for train, minutes, options, expected in [
        ("Freight", -6, {}, [-1] * 4),
        ("Freight", 12, {"leg": 2, "handle": True}, [-1, -1, 5, 5]),
        ("Freight", -12, {"leg": 2, "handle": True}, [-1] * 4),  # a stop may not shrink
        ("Shuttle", 20, {"leg": 1}, [14, 14]),  # at 15 it would earn nothing
    ]:
        hand.drag(train, minutes, **options)
        assert path(hand, train) == expected
    hand.press("Cancel train")
    assert path(hand, "Shuttle") is None
    for button, expected in [("Undo", [14, 14]), ("Undo", [0, 0]), ("Redo", [14, 14])]:
        hand.press(button)
        assert path(hand, "Shuttle") == expected


def test_the_keyboard_does_it_all_and_keeps_its_keys(open_page, page):
    hand = open_page(LiveDiagram(LINE))
    page.evaluate("() => { window.leaked = []; document.onkeydown = ({ key }) => leaked.push(key); }")

    def keys(text):
        for key in text.split():
            page.keyboard.press(key)

    keys("t t ArrowRight ArrowRight ArrowRight / l o c Enter ArrowDown Shift+ArrowRight ArrowLeft d d")
    assert (path(hand, "Shuttle"), path(hand, "Local")) == ([3, 3], [0, 4, 4, 4])
    keys("c Delete")
    expect(hand.sentence).to_contain_text("No conflicts")
    assert page.evaluate("leaked") == []
    keys("Control+z")
    expect(hand.sentence).to_contain_text("1 conflict")
    start, end = window(hand)
    keys("+ PageDown")
    assert window(hand)[0] > (start + end) / 2
    keys("0")
    assert window(hand) == [start, end]


def test_zooming_and_panning_cross_midnight_and_leave_the_plain_wheel_alone(open_page, page):
    hand = open_page(LiveDiagram(corridors.novska_vinkovci()))
    assert page.evaluate("document.documentElement.scrollHeight") <= 720
    page.evaluate("document.body.style.height = '3000px'")
    page.mouse.move(500, 300)
    minute = "editor.paper.minute(500 - card.querySelector('.sheet').getBoundingClientRect().left)"
    under_the_pointer = hand.read(minute)
    page.keyboard.down("Control")
    for _ in range(6):
        page.mouse.wheel(0, -100)
    page.keyboard.up("Control")
    start, end = window(hand)
    assert end - start < 300 and hand.read(minute) == pytest.approx(under_the_pointer)

    strip = hand.card.locator(".strip").bounding_box()
    page.mouse.click(strip["x"] + strip["width"] - 10, strip["y"] + 10)
    assert window(hand)[0] < 1440 < window(hand)[1]
    page.mouse.move(*hand.place("Freight 501", leg=8))  # it leaves just after midnight
    expect(hand.card.locator(".name")).to_have_text("Freight 501")

    before = window(hand)
    page.mouse.wheel(0, 200)
    page.wait_for_function("scrollY > 0")
    assert window(hand) == before


def test_fingers_drag_and_pinch(open_page, page):
    hand = open_page(LiveDiagram(LINE))
    screen = page.context.new_cdp_session(page)

    def swipe(*fingers):
        """Each finger is its place, and how far to the right it moves."""
        for step in range(5):
            points = [{"x": x + far * step / 4, "y": y, "id": n} for n, (x, y, far) in enumerate(fingers)]
            kind = "touchMove" if step else "touchStart"
            screen.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": points})
        screen.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})

    for expected in [[2, 2, 2, 2], [2, 4, 4, 4]]:  # its dots are drawn, and can be had, once it is chosen
        swipe((*hand.place("Local", leg=1, handle=True), 2 * hand.read("editor.paper.scale")))
        assert path(hand, "Local") == expected
    span = hand.read("editor.paper.span")
    x, y = hand.place("Freight", leg=1)
    swipe((x, y, -50), (x + 100, y, 50))
    assert hand.read("editor.paper.span") == pytest.approx(span / 2, rel=0.02)
    assert path(hand, "Freight") == [0] * 4


def test_a_dot_beats_a_line_that_passes_it(open_page, page):
    line = single_track.two_trains()
    hand = open_page(LiveDiagram(line))
    for leg in range(1, len(line.train("Down").departures)):
        x, y = hand.place("Down", leg=leg, handle=True)
        for across, up in itertools.product([-2.8, 0, 2.8], repeat=2):
            page.mouse.click(x + across, y + up)
            assert hand.read("[editor.chosen.id, editor.leg]") == ["Down", leg]
            page.keyboard.press("Escape")


def test_a_saved_page_keeps_its_edits_over_a_reload(open_page, page):
    hand = open_page(LiveDiagram(LINE))
    hand.drag("Local", -2, leg=2)
    expect(hand.card.locator(".fate")).to_contain_text("and is in")
    page.reload()
    expect(hand.sentence).to_contain_text("Your earlier edits are back")
    assert path(hand, "Local") == [-2] * 4
    with page.expect_download() as saved:
        hand.press("Download")
    assert saved.value.suggested_filename == "-".join([*LINE.name.lower().split(), "timetable.json"])
    hand.press("Start again")
    page.reload()
    expect(hand.sentence).to_contain_text("7 conflicts")


def test_names_stay_text_and_the_theme_is_followed(open_page, page):
    name = "</script><img src=x onerror='throw 1'>{0}$x^$<!--"
    trains = [replace(train, id=name + train.id, kind=name) for train in corridors.synthetic(trains=9).trains]
    hand = open_page(LiveDiagram(replace(corridors.synthetic(), name=name, trains=trains)))
    page.keyboard.press("t")
    expect(hand.card.locator(".name")).to_contain_text(name)
    assert page.title() == name and hand.card.locator("img").count() == 0

    corner = "card.querySelector('.sheet').getContext('2d').getImageData(0, 0, 1, 1).data[0]"
    assert hand.read(corner) == 255
    page.emulate_media(color_scheme="dark")
    expect(hand.card).to_contain_class("dark")
    assert hand.read(corner) < 50
    page.emulate_media(color_scheme="light")


def test_in_a_notebook_edits_reach_python_and_the_others_are_replanned(lab):
    page = lab.open_cells(
        "from ttp_core.examples import corridors\n"
        "from ttp_core.widgets.timetables.dispatching import Desk\n"
        "(desk := Desk(corridors.small()))",
        "print('Python has', desk.timetable.profit, desk.best and desk.best.profit)",
    )
    hand = Hand(page.locator(".diagram"))
    hand.card.scroll_into_view_if_needed()
    hand.drag("Intercity", 6, leg=1)
    for key in ["d", "d", "x", "ArrowRight", "Control+z"]:  # the notebook would delete the cell, or cut it
        page.keyboard.press(key)
    hand.press("Re-plan the others")
    expect(hand.sentence).to_contain_text(
        "This earns 338, against 345 with no train held, so your move costs 7"
    )
    assert path(hand, "Shuttle") == [3, 3] and page.locator(".jp-Cell").count() == 3
    hand.press("Undo")
    expect(hand.sentence).to_contain_text("so the profit of 350")
    page.evaluate("() => { jupyterapp.shell.currentWidget.content.activeCellIndex = 1; }")
    page.evaluate("jupyterapp.commands.execute('notebook:run-cell')")
    expect(page.get_by_text("Python has 350 338")).to_be_attached()

    page.evaluate("jupyterapp.shell.currentWidget.sessionContext.shutdown()")
    hand.press("Re-plan the others")
    expect(hand.sentence).to_contain_text("run this cell again")
