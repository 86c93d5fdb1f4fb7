"""Play the reader of lessons 05, 06 and 06b, right and wrong."""

import pytest
from building import notebook, slipped, survivors, verdict

from ttp_core import InputError, Stepper, lagrangian
from ttp_core.column_generation import Column
from ttp_core.examples import crews, freight
from ttp_core.exercises.lesson05 import subgradient
from ttp_core.exercises.lesson06 import algorithm as paths
from ttp_core.exercises.lesson06 import path_generation
from ttp_core.exercises.lesson06b import crew_schedule
from ttp_core.views.listing import as_written_by_hand

PROBLEM = freight.shipments()

ALL_PATHS = """
def cheapest_routes(graph, commodities, tolls):
    def length(arcs):
        return sum(graph.edges[a]["cost"] + tolls[a] for a in arcs)
    return {
        k.name.upper(): min(reversed(list(nx.all_simple_edge_paths(graph, k.source, k.sink))), key=length)
        for k in commodities
    }
"""
ASKS_TWICE = """
def subgradient(graph, commodities, first_step, rounds):
    w, seen = {a: 0.0 for a in graph.edges}, []
    while True:
        routes = cheapest_routes(graph, commodities, w)
        seen.append(bound_and_excess(graph, commodities, w, routes)[0])
        if len(seen) == rounds:
            return max(seen)
        w = next_tolls(w, bound_and_excess(graph, commodities, w, routes)[1], first_step / len(seen))
"""
BY_SCIPY = """
def master(graph, commodities, paths):
    from scipy.optimize import linprog
    answer = linprog(
        [sum(graph.edges[a]["cost"] for a in P.arcs) for P in paths],
        [[a in P.arcs for P in paths] for a in graph.edges], [u for *_, u in graph.edges(data="capacity")],
        [[P.commodity == k.name for P in paths] for k in commodities], [k.demand for k in commodities],
    )
    sigma = dict(zip([k.name for k in commodities], answer.eqlin.marginals))
    return [dict(zip(paths, answer.x)), dict(zip(graph.edges, -answer.ineqlin.marginals)), sigma]
"""
ONE_AT_A_TIME = """
def generate_paths(graph, commodities, start):
    while new := improving_paths(graph, commodities, *master(graph, commodities, start)[1:]):
        start = [new[-1]] + start
    return {P: f for P, f in master(graph, commodities, start)[0].items() if f}
"""
BY_LISTING = """
def best_duty(graph, first, duals):
    duties = [duty for duty in crews.all_duties(graph) if duty[0] == first]
    return min(duties, key=lambda duty: duty_column(duty).reduced_cost(duals))
"""
ONLY_THE_GOOD = """
def schedule(graph):
    def price(y):
        columns = (duty_column(best_duty(graph, trip, y)) for trip in reversed(list(graph)))
        return [column for column in columns if column.reduced_cost(y) < 0][:3]
    return generate(start=[duty_column((t,)) for t in graph],
        rows=cover_rows(graph), pricing=price, smoothing=0.3)
"""


@pytest.mark.parametrize(
    ("build", "cells"),
    [
        (subgradient, [ALL_PATHS.replace(".upper()", ""), ASKS_TWICE]),
        (subgradient, [ALL_PATHS]),
        (path_generation, [BY_SCIPY, ONE_AT_A_TIME]),
        (crew_schedule, [BY_LISTING, ONLY_THE_GOOD]),
    ],
)
def test_other_styles_are_right(build, cells):
    for typed in [*cells, "".join(cells)]:
        assert (said := verdict(build, typed)).outcome == "right", said


@pytest.mark.parametrize(
    ("build", "harmless"),
    [
        (subgradient, set()),
        (
            path_generation,
            {
                "if length - sigma[name] <= -1e-06:",  # as good a margin
                "model.solve(pulp.HiGHS(msg=True))",  # only noisier
            },
        ),
        (crew_schedule, set()),
    ],
)
def test_every_slip_is_caught(build, harmless):
    assert survivors(build) == harmless


@pytest.mark.parametrize(
    ("build", "cell", "arguments", "words"),
    [
        (
            subgradient,
            ALL_PATHS.replace(".upper()", "").replace(" + tolls[a]", ""),
            (PROBLEM.graph, PROBLEM.commodities, 2, 5),
            "You sent grain by Ash → Bay → Cove → Dale → Elm, of length 13",
        ),
        (
            subgradient,
            ASKS_TWICE.replace("max(seen)", "seen[-1]"),
            (PROBLEM.graph, PROBLEM.commodities, 1, 4),
            "was 43.5",
        ),
        (
            path_generation,
            ONE_AT_A_TIME.replace("while", "if"),
            (PROBLEM.graph, PROBLEM.commodities, freight.cautious_paths()),
            "ended too soon",
        ),
        (
            path_generation,
            ONE_AT_A_TIME.replace("[new[-1]] + start", "start"),
            (PROBLEM.graph, PROBLEM.commodities, freight.cautious_paths()),
            "the next master was not given it",
        ),
        (
            crew_schedule,
            BY_LISTING.replace("min", "max"),
            (crews.eight_trips(),),
            "has a reduced cost of 0, but",
        ),
        (
            crew_schedule,
            ONLY_THE_GOOD.replace("list(graph)", "list(graph)[:1]"),
            (crews.eight_trips(),),
            "every first",
        ),
    ],
)
def test_a_wrong_run_is_drawn_up_to_its_mistake(build, cell, arguments, words):
    last = build.watch(notebook(build, cell)[build.loop.__name__], *arguments).frame(-1)
    assert last.sentence.startswith("✘") and words in last.sentence and last.picture


@pytest.mark.parametrize(
    ("name", "right", "slip"),
    [
        ("master", 'sum(graph.edges[arc]["cost"] for arc in P.arcs)', "problem.length(P)"),
        ("improving_paths", "cheapest_routes(graph,", "cheapest_routes(problem.graph,"),
        ("generate_paths", "list(start)", "list(cautious)"),
    ],
)
def test_leaning_on_the_notebooks_variables_is_caught(name, right, slip):
    lesson = "from ttp_core.examples import freight\nproblem = freight.shipments()\n"
    lesson += "cautious = freight.cautious_paths()\n"
    said = verdict(path_generation, lesson + as_written_by_hand(getattr(paths, name)).replace(right, slip))
    assert said.outcome == "wrong" and "none of the notebook's variables" in said.message


@pytest.mark.parametrize(
    ("name", "right", "slip", "shown"),
    [
        ("master", "-row.pi", "row.pi", "2 − 4"),  # the toll on Bay → Cove
        ("improving_paths", "< -1e-6", "< 1e-6", "Ash → Bay"),  # the first arc of grain's path
    ],
)
def test_the_picture_of_a_failure_shows_the_wrong_thing(name, right, slip, shown):
    names = notebook(path_generation, as_written_by_hand(getattr(paths, name)).replace(right, slip))
    run = path_generation.watch(
        names["generate_paths"], PROBLEM.graph, PROBLEM.commodities, freight.cautious_paths()
    )
    last = run.frame(-1)
    assert last.sentence.startswith("✘") and shown in last.picture.svg() + repr(last.tables)


def test_a_problem_that_the_readers_code_is_not_written_for_is_refused():
    triangle = freight.triangle()
    with pytest.raises(InputError, match="a cost and a capacity"):
        subgradient.watch(subgradient.loop, triangle.graph, triangle.commodities, 1, 5)
    with pytest.raises(InputError, match="no phase I"):
        path_generation.watch(path_generation.loop, PROBLEM.graph, PROBLEM.commodities, [])


@pytest.mark.parametrize(
    ("build", "right", "slip", "words"),
    [
        (subgradient, "return max(bounds)", "return max(bounds), tolls", "Return one number"),
        (
            subgradient,
            "bounds.append(bound)",
            "bounds.append(bound); graph.edges['Glen', 'Elm']['cost'] += 1",
            "changed the costs",
        ),
        (path_generation, "< -1e-6", "< 0", "apart from rounding"),
        (path_generation, "in room.items()", "in room.items() if row.pi", "has no toll"),
        (path_generation, "f[P].value()", "f[P]", "each one's .value()"),
        (path_generation, "model.solve(pulp.HiGHS(msg=False))", "", "the model is solved"),
        (path_generation, "paths += entering", "paths.append(entering)", "not paths.append"),
        (crew_schedule, " and trip.arrives - first.leaves <= crews.LONGEST_DUTY", "", "the limit is 480"),
        (crew_schedule, "trip.arrives - first", "trip.leaves - first", "the limit is 480"),
        (
            crew_schedule,
            "        reached = ",
            "        if trip.arrives - first.leaves > 480: break\n        reached = ",
            "12:50 Ash→Elm] has",
        ),
        (crew_schedule, "duty_column([trip])", "duty_column(trip)", "pay takes two trips"),
    ],
    ids=range(11),
)
def test_a_common_slip_is_named(build, right, slip, words):
    assert words in slipped(build, right, slip).message


@pytest.mark.parametrize(
    ("change", "words"),
    [({"source": "Elm", "sink": "Ash"}, "cannot get through"), ({"demand": 30}, "No plan fits")],
)
def test_the_subgradient_view_says_when_there_is_no_plan(change, words):
    run = lagrangian.steps(PROBLEM.changed("grain", **change), rounds=2)
    assert words in Stepper(run).frame(-1).sentence


def test_pricing_a_column_with_a_misspelt_row_names_the_rows():
    with pytest.raises(InputError, match="entry in '11m', but the rows are '11 m'"):
        Column(1, {"11m": 3}).reduced_cost({"11 m": 0.5})
