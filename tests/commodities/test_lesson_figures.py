"""The figures that the prose of lessons 05, 06 and 06b relies on."""

from itertools import combinations, pairwise, product
from statistics import mean

import networkx as nx
import pulp
import pytest
from scipy.optimize import linprog

from ttp_core import column_generation, lagrangian, multicommodity, pulp_models
from ttp_core.examples import crews, freight
from ttp_core.exercises import lesson06b
from ttp_core.exercises.lesson05.algorithm import subgradient
from ttp_core.exercises.lesson06.algorithm import generate_paths
from ttp_core.exercises.lesson06b import algorithm as worked
from ttp_core.multicommodity import all_paths

PROBLEM = freight.shipments()
BAY_COVE, COVE_DALE, FORD_DALE = ("Bay", "Cove"), ("Cove", "Dale"), ("Ford", "Dale")


def positive(values):
    return {key: value for key, value in values.items() if value > 0}


def bounds_under(rule):
    return list(lagrangian.steps(PROBLEM, rule=rule))[-1].bounds


def test_sharing_the_track():
    assert positive(lagrangian.route(PROBLEM).excess) == {BAY_COVE: 1, COVE_DALE: 2}
    assert multicommodity.route_alone(PROBLEM).objective == 38
    best = multicommodity.solve(PROBLEM)
    assert (best.objective, positive(best.tolls)) == (45, {BAY_COVE: 1, COVE_DALE: 3})
    assert multicommodity.solve(PROBLEM.changed("steel", size=2)).objective == 52
    assert multicommodity.solve(PROBLEM.changed("steel", demand=3)).objective == 52


def test_a_price_is_what_one_wagon_fewer_would_save():
    """One wagon more would not fit on these paths, so the lesson must not read σ that way."""
    cautious = freight.cautious_paths()
    offered = [PROBLEM.path("steel", "Bay", "Cove", "Dale"), PROBLEM.path("timber", "Ford", "Cove", "Dale")]
    for paths, name, demand, sigma in [(cautious, "steel", 2, 7), (cautious + offered, "grain", 4, 14)]:
        fewer, now, more = (
            column_generation.RestrictedMaster(PROBLEM.changed(name, demand=demand + change), paths).solve()
            for change in (-1, 0, 1)
        )
        assert now.objective - fewer.objective == now.sigma[name] == sigma
        assert not more.feasible


def test_the_cautious_master_is_degenerate_and_any_of_its_duals_will_do():
    cautious = freight.cautious_paths()
    plan = column_generation.RestrictedMaster(PROBLEM, cautious).solve()
    assert PROBLEM.loads(plan.flows)[COVE_DALE] == PROBLEM.capacity[COVE_DALE] and not positive(plan.tolls)
    for t in 0, 2.5, 40:
        tolls, sigma = {COVE_DALE: t}, {"grain": 7 + t, "steel": 7 + t, "timber": 5}
        assert column_generation.check_conditions(PROBLEM, plan.flows, tolls, sigma).failures.keys() == {
            "(2.15)"
        }
        routing = lagrangian.route(PROBLEM, tolls)
        savings = sum(k.demand * (routing.lengths[k.name] - sigma[k.name]) for k in PROBLEM.commodities)
        assert routing.bound == 52 + savings


def test_the_best_tolls_are_unique():
    moves = [
        {a: 0.01 * s, b: 0.01 * t}
        for a, b in combinations(PROBLEM.capacity, 2)
        for s, t in product([-1, 0, 1], repeat=2)
    ]
    best = dict.fromkeys(PROBLEM.capacity, 0) | {BAY_COVE: 1, COVE_DALE: 3}
    for tolls in ({arc: max(0, w + move.get(arc, 0)) for arc, w in best.items()} for move in moves):
        assert tolls == best or lagrangian.route(PROBLEM, tolls).bound < 45


def test_a_subgradient_need_not_point_uphill_but_gets_nearer():
    *_, third = lagrangian.steps(PROBLEM, rounds=3)
    w, g, best = third.routing.tolls, third.routing.excess, {BAY_COVE: 1, COVE_DALE: 3}
    assert positive(w) == {BAY_COVE: 1.5, COVE_DALE: 3}
    assert [PROBLEM.length(path, w) for path in all_paths(PROBLEM) if path.commodity == "timber"].count(
        5
    ) == 2
    for theta in 1e-6, 1e-3, 0.99 * 2 * (45 - 43.5) / sum(x * x for x in g.values()):
        moved = {arc: max(0, w[arc] + theta * g[arc]) for arc in g}
        assert lagrangian.route(PROBLEM, moved).bound < third.routing.bound
        assert sum((moved[arc] - best.get(arc, 0)) ** 2 for arc in g) < 0.5**2


def test_a_commodity_with_limits_of_its_own_leaves_its_shortest_path():
    limited = lagrangian.route(PROBLEM.changed("steel", bounds={BAY_COVE: 1}))
    assert limited.spread["steel"][BAY_COVE] == 1 and limited.bound == 42


def test_negative_costs_need_more_than_dijkstra():
    graph = nx.DiGraph()
    graph.add_weighted_edges_from([("s", "t", 1), ("s", "a", 5), ("a", "b", -10), ("b", "t", 5)], "cost")
    problem = multicommodity.Problem(graph, [multicommodity.Commodity("k", "s", "t", 1)])
    assert column_generation.solve(problem).objective == 0


def test_pi_is_negated_in_a_maximisation():
    model = pulp.LpProblem("toy", pulp.LpMaximize)
    x = model.add_variable("x", lowBound=0)
    model += x
    model += (row := 2 * x <= 4)
    model.solve(pulp.HiGHS(msg=False))
    assert (row.pi, *pulp_models.solve(model).duals.values()) == (-0.5, 0.5)


def test_farleys_bound_holds_in_every_round():
    graph = crews.eight_trips()
    result, columns = worked.schedule(graph), list(map(worked.duty_column, crews.all_duties(graph)))
    ratios = [max(1 - c.reduced_cost(now.duals) / c.cost for c in columns) for now in result.rounds]
    bounds = [now.objective / ratio for now, ratio in zip(result.rounds, ratios, strict=True)]
    assert max(bounds) == pytest.approx(910) == bounds[-1] and min(result.duals.values()) >= 0


def test_tolls():
    def route(*tolls):
        return lagrangian.route(PROBLEM, dict(zip([BAY_COVE, COVE_DALE, FORD_DALE], tolls, strict=False)))

    assert [COVE_DALE in route(0, w).paths["timber"].arcs for w in (2.9, 3.1)] == [True, False]
    assert (route(0, 8, 2).bound, positive(route(0, 8, 2).excess)) == (26, {})
    assert (route(1, 2).bound, list(route(1, 2).lengths.values())) == (43, [10, 6, 4])
    assert max(route(0, w / 2).bound for w in range(17)) == 44
    assert (route(1, 3).bound, list(positive(route(1, 3).excess))) == (45, [FORD_DALE])


def test_step_rules():
    assert bounds_under(lagrangian.harmonic())[2:4] == pytest.approx([43.5, 39.17], abs=0.01)
    assert bounds_under(lagrangian.constant())[1:10] == (43, 38, 30) * 3
    assert max(bounds_under(lagrangian.halving(0.25))) == pytest.approx(40.5)
    assert max(bounds_under(lagrangian.polyak(45))) > max(bounds_under(lagrangian.harmonic()))
    seen = {path for step in lagrangian.steps(PROBLEM) for path in step.routing.paths.values()}
    assert column_generation.RestrictedMaster(PROBLEM, seen).solve().objective == 45


def test_the_run_from_the_cautious_paths():
    run = list(column_generation.steps(PROBLEM, start=freight.cautious_paths()))
    first, second, last = (step.round for step in run if isinstance(step, column_generation.Solved))
    assert last.bounds == ((38, 52, True), (36, 48, True), (45, 45, True))
    assert (first.plan.sigma["steel"], second.plan.sigma["grain"]) == (7, 14)
    assert positive(second.plan.tolls) == {BAY_COVE: 4, COVE_DALE: 3}
    assert last.plan.sigma == {"grain": 11, "steel": 7, "timber": 5}
    assert (len(last.plan.flows), len(all_paths(PROBLEM))) == (6, 17)


def test_phase_one():
    assert [bounds.feasible for bounds in column_generation.solve(PROBLEM).round.bounds[:2]] == [False, True]
    too_much = PROBLEM.changed("grain", demand=11)
    assert multicommodity.route_alone(too_much).status == "optimal"
    proof = column_generation.solve(too_much).proof
    assert (proof.paid, proof.refund) == (15, 14)
    assert positive(proof.tolls) == {("Bay", "Glen"): 1, COVE_DALE: 1, FORD_DALE: 1}


def test_the_grids():
    grid = freight.grid(16, 20)
    flows = generate_paths(grid.graph, grid.commodities, freight.habitual_paths(16, 20))
    assert sum(grid.length(path) * flow for path, flow in flows.items()) == pytest.approx(4553)
    assert len(flows) < 200 and len(grid.graph.edges) == 480
    assert 0.995 * 4553 < subgradient(grid.graph, grid.commodities, 0.2, 100) <= 4553
    assert column_generation.solve(freight.grid(20, 30)).objective == pytest.approx(8784)


def test_the_eight_trips():
    graph = crews.eight_trips()
    trips, rounds = list(graph), worked.schedule(graph).rounds
    assert [now.objective for now in rounds] == [2400, 1120, 910, 910] and len(rounds[2].entering) == 1
    assert list(rounds[1].duals.values()) == [140, 300, 250, 210, 0, 0, 0, 220]
    assert [crews.pay(trips[0], trips[last]) for last in (0, 2, 3, 4, 5, 6)] == [300, 300, 240, 240, 360, 390]
    assert worked.best_duty(graph, trips[0], rounds[1].duals) == [trips[0], trips[2], trips[4]]


@pytest.mark.parametrize("seed", range(3))
def test_crews_agree_with_the_set_covering_lp_written_out(seed):
    graph = crews.day(every=120, seed=seed)
    duties = list(crews.all_duties(graph))
    covers = [[-(trip in duty) for duty in duties] for trip in graph]
    best = linprog([crews.pay(duty[0], duty[-1]) for duty in duties], covers, [-1] * len(graph))
    assert worked.schedule(graph).objective == pytest.approx(best.fun)


def test_the_whole_day_and_what_smoothing_buys():
    def swing(run):
        return mean(abs(a.asked[trip] - b.asked[trip]) for a, b in pairwise(run.rounds) for trip in day)

    day = crews.day(every=40)
    plain = worked.schedule(day)
    smoothed = column_generation.generate(plain.rows, *lesson06b.pricing_and_start(day), smoothing=0.5)
    assert [plain.objective, smoothed.objective, plain.whole().objective] == pytest.approx(
        [10496, 10496, 10497]
    )
    assert (len(day), len(plain.rounds), len(smoothed.rounds)) == (156, 20, 22)
    assert 106_393 / len(plain.columns) == pytest.approx(75, abs=3)
    assert len(smoothed.columns) / len(plain.columns) == pytest.approx(7 / 8, abs=0.02)
    assert swing(smoothed) / swing(plain) == pytest.approx(0.5, abs=0.05)
