import networkx as nx
import pytest
from playwright.sync_api import expect

from ttp_core import Stepper, column_generation, lagrangian
from ttp_core.examples import freight
from ttp_core.multicommodity import Commodity, Problem
from ttp_core.views.commodities import column_rounds, lagrangian_bound
from ttp_core.widgets.commodities import set_tolls
from ttp_core.widgets.commodities.pick_routes import HandPricing

PROBLEM = freight.shipments()
CONTESTED = [("Bay", "Cove"), ("Cove", "Dale")]


def controls(playground):
    return {control.description: control for control in playground.children[0].children}


def click_out(playground, *stations):
    for station in stations:
        playground.pick(f"node {PROBLEM.network.nodes.index(station)}")
    return playground.frame.sentence


def test_pricing_by_hand_explains_wrong_clicks_and_useless_paths():
    board = HandPricing(PROBLEM, freight.cautious_paths())
    assert "Now click the next station" in click_out(board, "Bay")
    assert "stands at Bay" in click_out(board, "Elm")
    controls(board)["Add path"].click()
    assert "First take the path" in board.frame.sentence
    assert "2 + 1 + 5 − 7 = 1. Not negative" in click_out(board, "Cove", "Ford", "Dale")
    controls(board)["Add path"].click()
    assert "stays at 52" in board.frame.sentence and len(board.plan.flows) == 4
    controls(board)["Start again"].click()
    assert len(board.plan.flows) == 3


def test_the_live_check_names_the_failing_condition_until_the_prices_are_right():
    board = set_tolls.conditions(PROBLEM, {"best": column_generation.solve(PROBLEM).flows}, CONTESTED)
    assert "Ford → Dale has length 5 but σ is 2" in board.frame.sentence and not board.frame.verdict
    right = {"w Bay → Cove": 1, "w Cove → Dale": 3, "σ grain": 11, "σ steel": 7, "σ timber": 5}
    with board.drawing_once():
        for name, value in right.items():
            controls(board)[name].value = value
    assert "Every condition holds" in board.frame.sentence and board.frame.verdict == "right"
    controls(board)["σ steel"].value = 8
    assert "has length 7 but σ is 8" in board.frame.sentence


@pytest.mark.parametrize("make", [set_tolls.sliders, set_tolls.curve])
def test_the_bound_follows_the_sliders(make):
    board = make(PROBLEM, CONTESTED)
    controls(board)["w Cove → Dale"].value = 2
    assert board.frame.sentence.startswith("L(w) = 42.")


@pytest.mark.parametrize(
    "make", [set_tolls.sliders, set_tolls.curve, lambda p, _: set_tolls.step_rules(p, rounds=3)]
)
def test_the_toll_widgets_take_supplies(make):
    sand = Commodity("sand", supplies={"Ash": 1, "Glen": 1, "Elm": -2}, bounds={("Glen", "Elm"): 0})
    board = make(Problem(PROBLEM.graph, [sand]), CONTESTED)
    assert " 12" in board.frame.sentence  # 7 from Ash and 5 from Glen


@pytest.mark.parametrize("steps", [lagrangian.steps, column_generation.steps])
def test_steps_find_their_view_on_a_network_with_no_map(steps):
    graph = nx.DiGraph([(1, 2, {"cost": 1, "capacity": 1}), (1, 3, {"cost": 1}), (3, 2, {"cost": 1})])
    stepper = Stepper(steps(Problem(graph, [Commodity("ore", 1, 2, 2)])))
    assert " 3" in stepper.frame(-1).sentence


@pytest.mark.parametrize(
    ("sink", "demand", "ending"), [("t", 3, "Optimal"), ("t", 9, "Infeasible"), ("u", 1, "no path")]
)
def test_every_step_of_an_awkward_run_can_be_drawn(sink, demand, ending):
    graph = nx.MultiDiGraph([("s", "t", {"cost": -1, "capacity": 2}), ("s", "t", {"cost": 3, "capacity": 2})])
    graph.add_node("u")
    problem = Problem(graph, [Commodity("ore", "s", sink, demand), Commodity("none", "t", "s", 0)])
    frames = list(map(column_rounds.rounds(problem).draw, column_generation.steps(problem, start=[])))
    assert ending in frames[-1].sentence
    assert "Round 1" in lagrangian_bound.subgradient(problem).draw(next(lagrangian.steps(problem))).sentence


def test_in_the_browser_a_run_is_stepped_through_and_a_path_is_added_by_hand(lab):
    page = lab.open_cells(
        "from ttp_core import column_generation\n"
        "from ttp_core.examples import freight\n"
        "from ttp_core.widgets import Stepper\n"
        "from ttp_core.widgets.commodities import pick_routes\n"
        "problem, start = freight.shipments(), freight.cautious_paths()",
        "Stepper(column_generation.steps(problem, start=start))",
        "pick_routes.HandPricing(problem, start)",
    )
    stepper, board = page.locator(".stepper"), page.locator(".board")
    for words in ["every toll is 0", "for grain", "2 + 1 − 7 = −4", "for timber", "38 and 52", "gains P₄"]:
        stepper.locator("button.next").click()
        expect(stepper.locator(".sentence")).to_contain_text(words)
    stepper.locator(".slider").press("End")
    expect(stepper.locator(".sentence")).to_contain_text("The plan costs 45")

    board.get_by_role("button", name="node Cove").click()
    expect(board.locator(".sentence")).to_contain_text("Bay → Cove has length 2 so far")
    board.get_by_role("button", name="arc Cove → Dale").press("Enter")
    expect(board.locator(".sentence")).to_contain_text("reduced cost 2 + 1 − 7 = −4")
    page.get_by_role("button", name="Add path").click()
    expect(board.locator(".sentence")).to_contain_text("falls from 52 to 48")
