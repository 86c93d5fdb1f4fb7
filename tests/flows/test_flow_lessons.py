"""The exercises of lessons 01 to 03 and 04e, and the figures in their prose that no cell prints."""

import math
from itertools import pairwise

import networkx as nx
import numpy as np
import pytest

from ttp_core import decomposition, graphs, max_flow, min_cost_flow
from ttp_core.examples import country, railway
from ttp_core.examples.plans import dispatchers_plan, grain_plan
from ttp_core.examples.small_railway import at_harvest, crossing, wagon_pool, with_subsidy
from ttp_core.exercises import (
    Exercise,
    legacy,
    lesson01,
    lesson01b,
    lesson02,
    lesson02b,
    lesson02c,
    lesson03,
    lesson04e,
)
from ttp_core.min_cost_flow import cycle_cancelling, network_simplex, transportation

EXERCISES = {
    name + "_for_flow" * (value is lesson02c.widening): value
    for lesson in (lesson01, lesson01b, lesson02, lesson02b, lesson02c, lesson03, lesson04e)
    for name, value in vars(lesson).items()
    if isinstance(value, Exercise)
}
EXERCISES |= {"backward_search": legacy.backward_search, "compose": legacy.compose}


@pytest.mark.parametrize("name", EXERCISES)
def test_the_worked_answer_is_right(name):
    assert EXERCISES[name].check(EXERCISES[name].answer).outcome == "right"


@pytest.mark.parametrize(
    ("name", "answer"),
    [
        ("tour", np.array([stop.lower() for stop in lesson01.tour.answer])),
        ("narrowest_cut", {"ash", "bay", "cove", "dale", "ford", "glen"}),
        ("labels_from_ford", {i.upper(): np.float64(d) for i, d in lesson01.labels_from_ford.answer.items()}),
        ("closed_track", ("ash", "bay", "cove", "ford")),
        ("residual_arcs", {"ford to dale": [-2, 3], "dale to ford": np.array([2, 1])}),
        ("widening", [["cove", "dale"], np.int64(3)]),
        ("digging", [["cove", "dale"], ["dale", "elm"]]),
        ("peel", [(np.char.lower(stops), amount) for stops, amount in lesson03.peel.answer]),
        ("negative_cycle", np.char.lower(lesson03.negative_cycle.answer)),
    ],
)
def test_the_form_of_an_answer_is_forgiven(name, answer):
    assert EXERCISES[name].check(answer).outcome == "right"


def depot_for_ash_alone(graph):
    graph.add_node("Depot", supply=-sum(b for _, b in graph.nodes(data="supply")))
    graph.add_edge("Ash", "Depot", cost=0)
    return graph


def forward_arcs_only(graph, flow, pi):
    return all(
        d["cost"] - pi[i] + pi[j] >= 0 or flow[i, j] == d["capacity"] for i, j, d in graph.edges(data=True)
    )


@pytest.mark.parametrize(
    ("name", "answer", "diagnosis"),
    [
        ("tour", ["Elm", "Glen", "Bay", "Ash"], "misses Cove, Dale and Ford"),
        ("tour", ["Elm", "Ash"], "No arc joins"),
        ("tour", ["Elm", "Dell", "Ash"], "no station 'Dell'"),
        ("build_a_graph", lambda tracks: nx.Graph(), "no directions"),
        (
            "build_a_graph",
            lambda tracks: lesson01.network((*t[:3], False) for t in tracks),
            "lacks the arc Quay → Elm",
        ),
        ("build_a_graph", lambda tracks: nx.DiGraph(t[:2] for t in tracks), "should have cost=1"),
        ("backward_search", lambda graph, node: print({node}), "use return"),
        ("shifted_costs", [1, 2, 3], "nothing would be added"),
        ("shifted_costs", [9, 1, -1], "strictly cheaper"),
        ("largest_subsidy", 4, "old cost"),
        ("largest_subsidy", -2, "turn the sign"),
        ("most_profit", lambda graph, order: dict.fromkeys(order, 0), "from a to b earns 2"),
        ("digging", [("Cove", "Dale")], "still infeasible"),
        ("digging", [("Bay", "Glen"), ("Glen", "Elm"), ("Ash", "Bay")], "2 widenings are enough"),
        ("assignment", railway(), "three drivers"),
        ("raising", lambda potentials, settled, sink: settled, "North had potential 0 and gains 1 − 0"),
        ("counting", lesson01.counting.answer | {"zeros": 240}, "not zero"),
        ("narrowest_cut", ["Ash"], "capacity of 13"),
        ("labels_from_ford", lesson01.labels_from_ford.answer | {"Dale": 5}, "first label"),
        ("labels_from_ford", lesson01.labels_from_ford.answer | {"Ash": 4}, "forwards only"),
        ("backward_search", lambda graph, node: nx.descendants(graph, node), "against the arcs"),
        ("backward_search", lambda graph, node: nx.ancestors(graph, node), "target itself"),
        ("mass_balance", lambda *arguments: -lesson02.net_outflow(*arguments), "other way round"),
        ("mass_balance", lambda graph, flow, node: graph.nodes[node]["supply"], "That is the supply"),
        ("closed_track", ["Dale", "Elm", "Glen"], "other side"),
        ("closed_track", ["Ash"], "proves nothing"),
        ("residual_arcs", {"Ford to Dale": (12, 3), "Dale to Ford": (-12, 1)}, "swapped"),
        ("widening", (("Ash", "Bay"), 1), "not full"),
        ("widening", (("Dale", "Elm"), 1), "saves 1, but another"),
        ("spare_wagons", lambda graph: graph, "must be equal"),
        ("spare_wagons", depot_for_ash_alone, "every supplier"),
        ("peel", lesson03.peel.answer[:2], "a cycle may still be left"),
        ("compose", lambda routes: {arc: x for stops, x in routes for arc in pairwise(stops)}, "overwrites"),
        ("negative_cycle", ["Ash", "Bay", "Ash"], "that track is full"),
        ("negative_cycle", ["Cove", "Ford", "Cove"], "saves nothing"),
        ("certificate", forward_arcs_only, "should be False"),
        ("most_rounds", 30, "may choose badly"),
        ("across_a_cut", (23, 9), "plays no part"),
        ("across_a_cut", (21, 11), "comes back"),
        ("by_hand", (9, ["s", "b", "d"]), "capacity of 13"),
        ("by_hand", (7, ["s", "a", "b", "d"]), "equals its capacity"),
        ("too_few_trains", ["p", "r", "s"], "proves nothing"),
        ("widening_for_flow", lambda graph, x, *ends: max_flow.solve(graph, *ends).cut_arcs, "gains nothing"),
        ("shifts", lambda knows, limit, needs: min(sum(limit.values()), sum(needs.values())), "two seats"),
        ("corner", {arc: x for arc, x in lesson04e.corner.answer.items() if x}, "has 5 arcs"),
        ("one_pivot", (("P", "Y"), ("Q", "X"), 0), "it gains θ"),
        ("break_even", 7, "how far the price must fall"),
        ("least_cost", transportation.north_west_corner, "cheapest cells first"),
        ("least_cost", lambda graph: lesson04e.least_cost_tree(graph)[:4], "It needs 5 arcs"),
    ],
)
def test_a_usual_mistake_is_named(name, answer, diagnosis):
    verdict = EXERCISES[name].check(answer)
    assert verdict.outcome == "wrong"
    assert diagnosis in verdict.message


def optimum(arc=None, extra=0, **changes):
    graph = railway()
    graph.nodes["Ash"]["supply"] += extra
    graph.nodes["Elm"]["supply"] -= extra
    if arc:
        graph.edges[arc].update(changes)
    return min_cost_flow.solve(graph).objective


def test_the_figures_of_lesson_01():
    graph = railway()
    assert [graphs.cut(graph, ["Ash", "Bay", "Ford", *more]).capacity for more in ([], ["Cove"])] == [16, 14]
    assert nx.maximum_flow_value(graph, "Ash", "Elm") == 11
    assert graphs.cut(graph, set(graph) - {"Ash"}).forward == ()
    assert [step.tree.distance.get("Dale", math.inf) for step in graphs.dijkstra.steps(graph, "Ash")][
        2:5
    ] == [math.inf, 9, 5]


def test_the_figures_of_lesson_01b():
    sweeps = [step.tree.distance for step in graphs.bellman_ford.steps(with_subsidy(), "Ash")]
    assert sweeps[2] == {"Ash": 0, "Bay": 2, "Ford": 4, "Cove": 3, "Glen": 6, "Dale": 9}
    assert [labels["Elm"] for labels in sweeps[3:]] == [11, 6, 6]


def test_the_figures_of_lesson_02b():
    _, _, first, path, second, _ = min_cost_flow.steps(crossing())
    assert first.potentials == {"North": 1, "South": 0, "Mill": 0, "Port": 0}
    assert graphs.route_name(path.path) == "South → Mill ← North → Port"
    assert second.potentials == {"North": 2, "South": 4, "Mill": 1, "Port": 0}
    assert min_cost_flow.solve(crossing()).objective == 5


@pytest.mark.parametrize("seed", [1, 2])
def test_the_national_railway_has_a_plan_and_twenty_suppliers(seed):
    graph = country.railway(seed)
    assert nx.is_strongly_connected(graph)
    assert sum(supply > 0 for _, supply in graph.nodes(data="supply")) == 20
    assert not min_cost_flow.violations(graph, country.habitual_plan(seed))


def test_the_figures_of_lesson_02():
    assert min_cost_flow.solve(min_cost_flow.split_nodes(railway(), {"Cove": 4})).objective == 82
    for arc in ("Bay", "Glen"), ("Cove", "Dale"), ("Ford", "Dale"):
        assert optimum(arc, extra=5, capacity=99) is None
    assert optimum(("Glen", "Elm"), cost=4) == 74 - 4
    assert optimum(("Ash", "Bay"), capacity=20) == 74
    assert [b - a for a, b in pairwise(optimum(extra=wagons) for wagons in range(5))] == [12, 12, 13, 16]
    assert optimum(extra=5) is None
    *_, last_path, _, end = min_cost_flow.steps(railway())
    assert graphs.route_name(last_path.path) == "Ford ← Ash → Bay → Glen → Elm"
    assert last_path.flow["Cove", "Dale"] == last_path.flow["Dale", "Elm"] == 6
    assert [end.potentials[station] for station in ("Ash", "Bay", "Cove", "Dale", "Elm")] == [12, 10, 7, 3, 0]


def test_the_figures_of_lesson_03():
    graph, plan = railway(), dispatchers_plan()
    best, found = min_cost_flow.solve(graph).flow, decomposition.solve(graph, plan)
    assert (len(found.paths), [cycle.nodes for cycle in found.cycles]) == (6, [("Ford", "Cove", "Ford")])
    for start, end in ("Ash", "Elm"), ("Ford", "Dale"):
        paths = decomposition.solve(graph, best, start=start).paths
        assert {path.nodes[-1] for path in paths if path.nodes[0] == "Ford"} == {end}
    difference = decomposition.solve(graph, best, relative_to=plan)
    assert (len(difference.cycles), difference.cost) == (5, -22)
    steps = list(cycle_cancelling.steps(graph, start=plan))
    assert [min_cost_flow.total_cost(graph, step.flow) for step in steps[::2]] == [96, 86, 81, 77, 75, 74]
    watched = lesson03.cycle_cancelling.watch(lesson03.cycle_cancelling.loop, graph, plan).steps
    cancelled = {frozenset(step.cycle) for step in watched[1:-1]}
    assert cancelled != {frozenset(cycle.moves) for cycle in difference.cycles}
    assert min_cost_flow.total_cost(graph, lesson03.RIVAL_PLAN) == 76
    assert not min_cost_flow.violations(graph, lesson03.RIVAL_PLAN)
    assert lesson03.negative_cycle_in(lesson03.residual(graph, lesson03.RIVAL_PLAN))


def test_depth_first_search_marks_one_head_at_a_time():
    tree = graphs.search.solve(nx.DiGraph([(1, 2), (1, 3), (2, 3), (3, 2)]), 1, order="depth")
    assert tree.nodes_to(3) == (1, 2, 3)


def test_an_unlimited_negative_cycle_proves_nothing_without_a_flow():
    graph = railway()
    graph["Cove"]["Ford"].update(cost=-3, capacity=None)
    graph["Ford"]["Cove"]["capacity"] = None
    assert min_cost_flow.solve(graph).status == "unbounded"
    nx.set_node_attributes(graph, {"Ash": 13, "Elm": -12}, "supply")
    assert min_cost_flow.solve(graph).status == "infeasible"


def test_a_difference_of_potentials_is_only_a_lower_bound():
    graph, before = crossing(), min_cost_flow.solve(crossing())
    nx.set_node_attributes(graph, {"South": 2, "Port": -2}, "supply")
    assert before.potentials["South"] - before.potentials["Port"] == 4
    assert min_cost_flow.solve(graph).objective - before.objective == 9


def paths_of(steps):
    return [(graphs.route_name(step.path), step.amount) for step in steps if isinstance(step, max_flow.Sent)]


def test_the_figures_of_lesson_02c():
    rail, plan = at_harvest(), grain_plan()
    assert (rail.out_degree("Ash", "capacity"), rail.in_degree("Elm", "capacity")) == (13, 14)
    assert "Elm" not in nx.descendants(
        nx.DiGraph(a for a in plan if plan[a] < rail.edges[a]["capacity"]), "Ash"
    )
    assert paths_of(max_flow.steps(rail, "Ash", "Elm", start=plan)) == [
        ("Ash → Bay → Cove ← Glen → Elm", 2),
        ("Ash → Ford → Cove ← Glen → Elm", 1),
    ]
    best = max_flow.solve(rail, "Ash", "Elm")
    assert (best.objective, best.cut) == (12, set(rail) - {"Glen", "Elm"})
    watched = lesson02c.maximum_flow.watch(lesson02c.maximum_flow.loop, rail, "Ash", "Elm").steps
    assert [(name.count("→"), x) for name, x in paths_of(watched)] == [(3, 4), (3, 4), (4, 2), (5, 2)]
    kite = nx.DiGraph()
    kite.add_edges_from(["sa", "sb", "at", "bt"], capacity=100)
    kite.add_edge("a", "b", capacity=1)
    assert len(paths_of(max_flow.steps(kite, "s", "t", paths=100 * [[*"sabt"], [*"sbat"]]))) == 200
    knows = {"A": "CM", "B": "C", "c": "MrO", "D": "CM", "E": "OW"}
    *_, last = steps = list(max_flow.steps(lesson02c.rota(knows), "start", "end"))
    assert paths_of(steps)[-1] == ("start → D → M ← c → r → end", 1)
    assert (last.value, set(last.cut.nodes)) == (4, {"start", *"ABDCM"})


def test_the_answers_of_lesson_02c():
    cut, plan = graphs.cut(at_harvest(), ["Ash", "Bay", "Glen"]), grain_plan()
    net = sum(map(plan.get, cut.forward)) - sum(map(plan.get, cut.backward))
    assert (cut.capacity, net) == lesson02c.across_a_cut.answer
    worked = max_flow.steps(lesson02c.YARD, "s", "t", paths=[[*"sact"], [*"sadt"], [*"sbdct"]])
    assert [x for _, x in paths_of(worked)] == [3, 4, 2]
    assert nx.maximum_flow_value(lesson02c.rota(lesson02c.KNOWS), "start", "end") == 5
    assert lesson02c.worth_widening(
        at_harvest(), max_flow.solve(at_harvest(), "Ash", "Elm").flow, "Ash", "Elm"
    ) == [
        ("Bay", "Glen"),
        ("Dale", "Elm"),
        ("Dale", "Glen"),
    ]


def pivots_of(graph, **start):
    """The first step, each (entering, leaving, θ, new cost), and the last step."""
    steps = list(network_simplex.steps(graph, **start or {"tree": transportation.north_west_corner(graph)}))
    made = [s for s in steps if isinstance(s, network_simplex.Pivoted)]
    pivots = [(s.cycle[0].arc, s.leaving, s.amount, min_cost_flow.total_cost(graph, s.flow)) for s in made]
    return steps[0], pivots, steps[-1]


def test_the_figures_of_lesson_04e():
    first, pivots, last = pivots_of(pool := wagon_pool())
    assert [first.flow[arc] for arc in first.tree] == [5, 2, 4, 5, 2, 6]
    assert list(first.potentials.values()) == [0, 5, 4, -6, -3, 1, -4]
    assert (pivots[0], pivots[-1][-1]) == ((("Ford", "Elm"), ("Ford", "Dale"), 5, 112), 86)
    assert (last.potentials["Glen"], last.potentials["Cove"]) == (-1, -3)
    reduced = min_cost_flow.reduced_costs(pool, last.potentials)
    assert all(reduced[arc] > 0 for arc in pool.edges if arc not in last.tree)

    *_, old = network_simplex.steps(rail := railway())
    full = [arc for arc in rail.edges if old.flow[arc] and arc not in old.tree]
    assert min_cost_flow.reduced_costs(rail, old.potentials)["Bay", "Cove"] == -1
    rail["Bay"]["Cove"]["cost"] = 7
    first, pivots, last = pivots_of(rail, tree=old.tree, full=full)
    assert [min_cost_flow.total_cost(rail, first.flow), *(pivot[-1] for pivot in pivots)] == [99, 91, 90, 88]
    assert all(last.flow[arc] == rail.edges[arc]["capacity"] for _, arc, *_ in pivots[:2])

    ones = [dict.fromkeys(names, 1) for names in ("ABC", "xyz")]
    first, pivots, _ = pivots_of(drivers := transportation.network(*ones, [[4, 6, 9], [5, 3, 8], [2, 7, 6]]))
    assert min_cost_flow.reduced_costs(drivers, first.potentials)["C", "x"] == -7
    assert {theta for _, _, theta, _ in pivots} == {0}


def test_the_answers_of_lesson_04e():
    first, pivots, _ = pivots_of(lesson04e.STONE)
    assert {arc: first.flow[arc] for arc in first.tree} == lesson04e.corner.answer
    assert list(first.potentials.values()) == [0, -2, -4, -5, -8, -10]
    assert pivots[0] == (*lesson04e.one_pivot.answer, 58)


def test_the_large_table_of_lesson_04e_gains_by_its_pivots():
    km = dict(nx.shortest_path_length(country.railway(), weight="cost"))
    yards, stations = dict.fromkeys(range(3, 200, 20), 6), {74 * k % 200: 3 for k in range(20)}
    large = transportation.network(yards, stations, [[km[i][j] for j in stations] for i in yards])
    start = lesson04e.tree_flow(large, corner := transportation.north_west_corner(large))
    flow = lesson04e.network_simplex.loop(large, corner, start)
    assert [min_cost_flow.total_cost(large, x) for x in (start, flow)] == [14091, 5301]
    assert min_cost_flow.solve(large).objective == 5301
