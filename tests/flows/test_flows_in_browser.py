from playwright.sync_api import expect

SETUP = """
from ttp_core import decomposition
from ttp_core.examples import plans, railway, small_railway
from ttp_core.min_cost_flow import transportation
from ttp_core.views.networks import pieces
from ttp_core.widgets import Stepper
from ttp_core.widgets.networks import by_hand, flows
from ttp_core.widgets.networks import graph_basics
from ttp_core.widgets.networks import peeling
rail, plan, pool = railway(), plans.dispatchers_plan(), small_railway.wagon_pool()
"""


def test_a_decomposition_steps_forwards_and_back(lab):
    page = lab.open_cells(SETUP, "Stepper(decomposition.steps(rail, plan), pieces.peeling(rail))")
    stepper = page.locator(".stepper")
    for button, sentence, rows, imbalance in [
        ("Next", "Ash → Bay → Cove → Dale reaches the excess node", 0, "e = −8"),
        ("Next", "Peel 2 units", 1, "e = −6"),
        ("Back", "reaches the excess node", 0, "e = −8"),
        ("Last", "6 paths and 1 cycle", 7, "Ash"),
        ("Back", "Peel 2 units off Ford", 7, "Ash"),
        ("Back", "Start at the deficit node Ford", 6, "e = −2"),
    ]:
        stepper.get_by_role("button", name=button).click()
        expect(stepper.locator(".sentence")).to_contain_text(sentence)
        expect(stepper.locator("table").last.locator("tbody tr")).to_have_count(rows)
        expect(stepper.locator(".picture")).to_contain_text(imbalance)


def test_clicks_on_nodes_and_arcs_make_walks_peel_flows_and_edit_networks(lab):
    page = lab.open_cells(
        SETUP, "graph_basics.walks(rail)", "peeling.by_hand(rail, plan)", "flows.Editor(rail)"
    )
    walks, peeler, editor = (page.locator(".board").nth(place) for place in range(3))
    for board, name, sentence in [
        (walks, "node Ash", "Ash is a directed path"),
        (walks, "arc Ash → Ford", "Ash → Ford is a directed path"),
        (walks, "node Cove", "Ash → Ford → Cove is"),
        (walks, "node Bay", "It is not directed: it uses Bay → Cove backwards"),
        (walks, "node Elm", "No arc joins Bay and Elm"),
        (peeler, "node Bay", "must start at a deficit node"),
        (peeler, "node Ford", "The walk so far: Ford"),
        (peeler, "arc Ford → Dale", "Peel 2 units off Ford → Dale"),
        (peeler, "node Ash", "The walk so far: Ash"),
        (peeler, "node Bay", "The walk so far: Ash → Bay"),
    ]:
        board.get_by_role("button", name=name).click()
        expect(board.locator(".sentence")).to_contain_text(sentence)
    page.get_by_role("button", name="Undo").first.click()
    expect(walks.locator(".sentence")).to_contain_text("Cove ← Bay is a path")

    editor.get_by_role("button", name="arc Glen → Elm").click()
    cost = page.get_by_role("spinbutton", name="cost")
    expect(cost).to_have_value("6")
    cost.fill("4")
    cost.press("Enter")
    expect(editor.locator(".sentence")).to_contain_text("costs 70. At first it was 74")


def test_clicks_on_cells_pivot_and_clicks_on_stations_augment(lab):
    page = lab.open_cells(
        SETUP,
        "by_hand.pivoting(pool, transportation.north_west_corner(pool))",
        "by_hand.augmenting(small_railway.at_harvest(), 'Ash', 'Elm', plans.grain_plan())",
    )
    table, paths = (page.locator(".board").nth(place) for place in range(2))
    for board, name, sentence in [
        (table, "cell Ash → Elm", "would add 4 to the cost"),
        (table, "cell Ford → Elm", "Click the arc that leaves"),
        (table, "cell Ford → Dale", "5 went round"),
        (paths, "node Bay", "so far: Ash → Bay"),
        (paths, "node Cove", "so far: Ash → Bay → Cove"),
        (paths, "node Glen", "Cove → Glen"),
        (paths, "node Elm", "from 9 to 11"),
    ]:
        board.get_by_role("button", name=name).click()
        expect(board.locator(".sentence")).to_contain_text(sentence)
