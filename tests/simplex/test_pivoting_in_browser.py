from playwright.sync_api import expect

SETUP = """
from ttp_core import simplex
from ttp_core.examples import programs
from ttp_core.views.simplex import pivots
from ttp_core.widgets import Stepper
from ttp_core.widgets.simplex import pivoting
plan = programs.train_plan()
"""


def test_clicking_pivots_right_and_wrong(lab):
    page = lab.open_cells(SETUP, "pivoting.by_hand(plan)")
    board = page.locator(".board")
    sentence = board.locator(".sentence")

    board.get_by_label("row s2, column x:").click()
    expect(sentence).to_contain_text("Wrong row: s2 reaches 0 at x = 18 ÷ 3 = 6")
    page.get_by_role("button", name="Play it out").click()
    expect(sentence).to_contain_text("s3 = −2")
    expect(board.get_by_label("current point at (6, 0)")).to_be_visible()
    page.get_by_role("button", name="Undo", exact=True).click()

    board.get_by_label("row s1, column y:").click()
    expect(sentence).to_contain_text("✔ Pivot 1: y replaces s1")
    board.get_by_label("row y, column s1:").click()
    expect(sentence).to_contain_text("Wrong column")
    board.get_by_label("row s2, column x:").press("Enter")
    expect(sentence).to_contain_text("The profit is 34")


def test_the_slider_and_the_revised_method(lab):
    both = "zip(simplex.steps(plan), simplex.steps(plan, method='revised'))"
    page = lab.open_cells(
        SETUP, "pivoting.right_hand_side(plan, 'track', 0, 24)", f"Stepper({both}, pivots.side_by_side())"
    )
    for slots in 15, 16, 17, 18:
        page.locator(".noUi-handle").press("ArrowRight")
        expect(page.locator(".board .sentence")).to_contain_text(f"of track at {slots}")
    expect(page.locator(".board .sentence")).to_contain_text("This is a kink")
    page.locator(".stepper .slider").fill("9")
    expect(page.locator(".stepper .sentence")).to_contain_text("π = (−1/2, −3/2, 0)")


def test_a_wide_tableau_needs_no_scrolling(lab):
    wide = "lp = 'min 3x + 5y; 2x + 7y >= 9; 5x + 3y >= 11; x + y >= 1; x + 2y <= 13'"
    page = lab.open_cells(SETUP, wide, "Stepper(simplex.steps(lp), pivots.tableaus(lp))")
    page.locator(".stepper .slider").fill("5")
    expect(page.locator(".stepper .tables")).to_contain_text("ratio")
    assert page.locator(".stepper .tables").evaluate("pane => pane.scrollWidth <= pane.clientWidth")


def test_clicking_nodes_and_variables(lab):
    page = lab.open_cells(
        "from ttp_core.widgets.simplex import branching",
        "branching.by_hand('max 6x + 7y; x + 2y <= 12; 4x + 3y <= 27; x, y integer')",
    )
    board = page.locator(".board")
    board.get_by_label("node 1, the root").click()
    board.get_by_label("branch on y").click()
    board.get_by_label("node 3, y ≥ 5").press("Enter")
    expect(board.locator(".sentence")).to_contain_text("gives 47 at x = 2 and y = 5")
