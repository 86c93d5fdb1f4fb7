"""The figures that the prose of lessons 05 and 06 relies on."""

import pytest

from ttp_core import column_generation, lagrangian, multicommodity
from ttp_core.examples import freight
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


def test_what_a_quota_is_worth():
    def alone(name, *quotas):
        own = PROBLEM.changed(name, bounds=dict(zip([BAY_COVE, COVE_DALE], quotas, strict=True)))
        return multicommodity.solve(multicommodity.Problem(own.graph, [own.commodity(name)])).objective

    assert alone("grain", 2.5, 2) - alone("grain", 3.5, 3) == 4
    assert alone("timber", 0, 1) - alone("timber", 0, 2) == 3
    assert [alone(name, 2, 2) - alone(name, 2.5, 2) for name in ["grain", "steel"]] == [0, 0]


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


def test_tolls():
    def route(*tolls):
        return lagrangian.route(PROBLEM, dict(zip([BAY_COVE, COVE_DALE, FORD_DALE], tolls, strict=False)))

    assert [COVE_DALE in route(0, w).paths["timber"].arcs for w in (2.9, 3.1)] == [True, False]
    assert (route(0, 8, 2).bound, positive(route(0, 8, 2).excess)) == (26, {})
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


def test_the_grid_takes_a_few_hundred_paths():
    assert 200 < len(column_generation.solve(freight.grid()).paths) < 700
