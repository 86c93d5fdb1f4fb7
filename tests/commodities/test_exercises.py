import pytest

from ttp_core.exercises import Exercise, legacy, lesson05, lesson06, lesson06b
from ttp_core.exercises.lesson06b import rail_cutting as rail_cutting
from ttp_core.graphs import dijkstra
from ttp_core.multicommodity import Path, all_paths

EXERCISES = {
    name: exercise
    for lesson in (lesson05, lesson06, lesson06b)
    for name, exercise in vars(lesson).items()
    if isinstance(exercise, Exercise)
}
EXERCISES |= {"pricing": legacy.path_pricing, "toll_update": legacy.toll_update}


def pricing(*, toll=1, search_toll=1, own=True, keep=lambda length, sigma: length < sigma - 1e-9):
    """A pricing function, with a fault if any option is given."""

    def price(problem, tolls, sigma):
        paths = []
        for k in problem.commodities:
            cost = {a: problem.cost(k.name, a) if own else problem.network.cost[a] for a in tolls}
            length = {arc: cost[arc] + search_toll * tolls[arc] for arc in tolls}
            arcs = dijkstra.solve(problem.network, k.source, length=length).arcs_to(k.sink)
            if keep(sum(cost[arc] + toll * tolls[arc] for arc in arcs), sigma[k.name]):
                paths.append(Path(k.name, arcs))
        return paths

    return price


def greedy_pattern(stock, lengths, prices):
    pattern = [0] * len(lengths)
    for i in sorted(range(len(lengths)), key=lambda i: -prices[i] / lengths[i]):
        pattern[i], stock = divmod(stock, lengths[i])
    return pattern


@pytest.mark.parametrize("name", EXERCISES)
def test_the_worked_answer_is_right(name):
    verdict = EXERCISES[name].check(EXERCISES[name].answer)
    assert verdict.outcome == "right", verdict


@pytest.mark.parametrize(
    "answer",
    [
        pricing(keep=lambda length, sigma: length < sigma),
        lambda *prices: lesson06.price(*prices)[:1],
    ],
)
def test_other_sound_pricing_is_accepted(answer):
    verdict = lesson06.pricing.check(answer)
    assert verdict.outcome == "right", verdict


@pytest.mark.parametrize(
    ("name", "answer", "words"),
    [
        ("bound_by_hand", 62, "take off toll"),
        ("bound_by_hand", -1, "by its demand"),
        ("bound_by_hand", 44, "old routes"),
        ("ring_toll", 1, "raise the toll"),
        ("ring_toll", 3, "too high"),
        ("quotas", {"grain": (3, 3), "steel": (3, 3), "timber": (0, 0)}, "add up to 6"),
        ("quotas", {"grain": (2, 2), "steel": (3, 2), "timber": (0, 2)}, "That costs"),
        ("toll_update", lambda w, load, u, theta: w + theta * (load - u), "below 0"),
        ("toll_update", lambda w, load, u, theta: max(0, w - theta * (load - u)), "should get dearer"),
        ("toll_update", lambda w, load, u, theta: max(0, w + load - u), "θ is missing"),
        ("step_rule", lambda t: 1 / t, "die away"),
        ("step_rule", lambda t: 1, "jump across"),
        ("duty_by_hand", -90, "taxi"),
        ("halves", [600, 600], "by half"),
        ("reduced_cost", 1, "does not use Bay"),
        ("reduced_cost", 3, "sign is turned"),
        ("lower_bound", 994, "by the demand"),
        ("pricing", pricing(toll=0, search_toll=0), "tolls are left out"),
        ("pricing", pricing(search_toll=0), "cost + toll"),
        ("pricing", pricing(own=False), "problem.cost"),
        ("pricing", pricing(keep=lambda length, sigma: True), "strictly below σ"),
        ("pricing", pricing(keep=lambda length, sigma: length <= sigma), "strictly below σ"),
        ("pricing", pricing(keep=lambda length, sigma: length < -sigma), "length < σ"),
        ("pricing", pricing(keep=lambda length, sigma: length <= sigma - 1), "small saving"),
        ("pricing", lambda problem, tolls, sigma: all_paths(problem)[0], "Return a list"),
        ("pricing", lambda problem, tolls, sigma: [["Bay", "Cove", "Dale"]], "not a Path"),
        ("infeasibility_proof", {("Cove", "Dale"): 1}, "dodges"),
        ("infeasibility_proof", {("Ford", "Cove"): 1, ("Ford", "Dale"): 1}, "no contradiction"),
        ("cutting_pattern", greedy_pattern, "greedy"),
        ("cutting_pattern", lambda *_: 1.08, "not its worth"),
        ("halves", (1.5, 2), "numbers of crews"),
        ("cutting_pattern", lambda stock, lengths, prices: [9] * len(lengths), "longer than the rail"),
        ("cutting_loop", lambda stock, lengths, orders: sum(orders), "stopped early"),
        ("cutting_loop", lambda *case: -(-rail_cutting.fewest_rails(*case) // 1), "LP's value"),
    ],
)
def test_a_usual_mistake_is_named(name, answer, words):
    verdict = EXERCISES[name].check(answer)
    assert verdict.outcome == "wrong" and words in verdict.message, verdict
