"""`routing`, `branch_and_price` and `read_solomon`, against enumeration and published optima."""

import math
import random
from functools import cache
from itertools import combinations, pairwise, permutations

import pytest
from shared_data import shared

from ttp_core import InputError, Stepper, routing
from ttp_core.column_generation import Column, branch_and_price, branch_and_price_steps
from ttp_core.examples import lorries
from ttp_core.files import read_solomon
from ttp_core.routing import Place, Problem
from ttp_core.routing.labels import Labelling

FILE = """TINY

VEHICLE
NUMBER     CAPACITY
  25         10

CUSTOMER
CUST NO.  XCOORD.   YCOORD.    DEMAND   READY TIME  DUE DATE   SERVICE   TIME

    0      0       0          0          0       100          0
    1      3       4          6          0        20          2
    2     -1.5     2          5         30        40          2
"""


def driven(problem, customers):
    """The length of this route, or infinity if it breaks a rule. It shares no code with the package."""
    time, length = problem.places[0].ready, 0
    for i, j in pairwise([0, *customers, 0]):
        arc, place = problem.distance.get((i, j), math.inf), problem.places[j]
        time, length = max(time + arc, place.ready), length + arc
        if time > place.due + 1e-7:
            return math.inf
        time += place.service
    return length if sum(problem.places[j].demand for j in customers) <= problem.capacity else math.inf


def enumerated(problem):
    alone = cache(lambda group: min(driven(problem, order) for order in permutations(group)))

    @cache
    def best(left):
        groups = ((left[0], *more) for size in range(len(left)) for more in combinations(left[1:], size))
        return min(alone(g) + best(tuple(j for j in left if j not in g)) for g in groups) if left else 0

    return best(tuple(problem.customers))


def random_problem(seed):
    """Some have places that coincide, no service or demand, missing arcs, or no triangle inequality."""
    chance = random.Random(seed)
    size, side, width = chance.randint(4, 7), chance.choice([1, 15, 15]), chance.choice([15, 40, 1e6])
    places = [Place(0, 0, 0, chance.choice([0, 5]), chance.choice([110, math.inf]))]
    for _ in range(size):
        x, y, ready = chance.randint(-side, side), chance.randint(-side, side), chance.randint(10, 50)
        places.append(Place(x, y, chance.randint(0, 5), ready, ready + width, chance.choice([0, 0, 6])))
    arcs = [arc for arc in permutations(range(size + 1), 2) if chance.random() < 0.7]
    return Problem(
        places, chance.choice([7, 9, 99]), None if seed % 3 else {a: 25 * chance.random() for a in arcs}
    )


def assert_is_a_plan(problem, result):
    assert sorted(j for route in result.routes for j in route) == list(problem.customers)
    assert sum(driven(problem, route) for route in result.routes) == pytest.approx(result.objective)


@pytest.mark.parametrize("seed", range(90))
def test_it_agrees_with_enumeration(seed):
    problem = random_problem(seed)
    result, best = routing.solve(problem), enumerated(problem)
    if best == math.inf:
        assert result.status == "infeasible" and "customer" in result.reason
    else:
        assert (result.status, result.objective, result.bound) == ("optimal", *[pytest.approx(best)] * 2)
        assert_is_a_plan(problem, result)


@pytest.mark.parametrize("seed", range(40))
def test_the_pricing_finds_a_route_exactly_if_one_improves(seed):
    problem, chance = random_problem(seed), random.Random(seed)
    duals = [0, *(chance.uniform(-5, 30) for _ in problem.customers)]
    orders = (order for size in problem.customers for order in permutations(problem.customers, size))
    least = min(driven(problem, order) - sum(duals[j] for j in order) for order in orders)

    def routes(bonus):
        prices = {(i, j): length - (duals[j] if j else bonus) for (i, j), length in problem.distance.items()}
        return Labelling(problem).routes(prices)

    assert routes(least - 1e-3) == []
    (route, *_) = routes(least + 1e-3)
    assert driven(problem, route[1:-1]) - sum(duals[j] for j in route) == pytest.approx(least, abs=1e-3)


@pytest.mark.parametrize(
    ("name", "best"), [("r101", 617.1), ("r105", 530.5), ("c101", 191.3), ("rc101", 461.1)]
)
def test_the_published_optima(name, best):
    problem = read_solomon(shared(f"data/solomon/{name}.txt"), customers=25)
    result = routing.solve(problem)
    assert (result.status, result.objective) == ("optimal", best)
    assert_is_a_plan(problem, result)


def test_a_stopped_run_keeps_a_plan_and_a_true_bound(monkeypatch):
    problem = lorries.day()
    best = routing.solve(problem).objective
    stopped = [routing.solve(problem, time_limit=0), routing.solve(problem, node_limit=1)]
    monkeypatch.setattr(Labelling, "routes", lambda *_: (_ for _ in ()).throw(KeyboardInterrupt))
    for result in [*stopped, routing.solve(problem)]:
        assert result.status == "stopped" and 0 < result.bound <= best <= result.objective
        assert_is_a_plan(problem, result)
    assert stopped[1].bound > 0.97 * best and "lorry 1" in repr(stopped[1])


@pytest.mark.parametrize(
    ("place", "words"),
    [
        (Place(3, 4, demand=11), "customer 2 needs 11"),
        (Place(3, 4, due=4), "customer 2 is due by 4"),
        (Place(3, 4, ready=96), "customer 2 is back at 101"),
    ],
)
def test_a_customer_who_cannot_be_served_is_named(place, words):
    result = routing.solve(Problem([Place(0, 0, due=100), Place(1, 1), place], 10))
    assert (result.status, result.objective, result.routes) == (
        "infeasible",
        None,
        [],
    ) and words in result.reason


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (([Place(0, 0)], 5), "0 customers"),
        (([Place(0, 0), Place(1, 1, -2)], 5), "demand of customer 1 must be 0 or more"),
        (([Place(0, 0), Place(1, math.nan)], 5), "y of customer 1 must be a finite"),
        (([Place(0, 0, 3), Place(1, 1)], 5), "depot comes first"),
        (([Place(0, 0), 7], 5), "Give customer 1 as Place"),
        (([Place(0, 0), Place(1, 1)], 5, {(0, 2): 1}), r"\(0, 2\)"),
    ],
)
def test_a_problem_that_makes_no_sense_is_refused(arguments, words):
    with pytest.raises(InputError, match=words):
        Problem(*arguments)


@pytest.mark.parametrize(
    "saved",
    [
        FILE.encode(),
        FILE.replace("\n", "\r\n").encode("utf-16"),
        FILE.lower().replace("    ", "\t").encode("utf-8-sig") + b"EOF",
        "\n".join(",".join(line.split()) for line in FILE.splitlines()).encode(),
        FILE.replace("TINY", "Day 3 of 12")
        .replace("NUMBER     CAPACITY\n  25 ", "NUMBER 25\nCAPACITY:")
        .encode(),
    ],
)
def test_a_file_reads_alike_however_it_was_saved(tmp_path, saved):
    (path := tmp_path / "tiny.txt").write_bytes(saved)
    problem = read_solomon(path)
    assert (problem.capacity, problem.places[2]) == (10, (-1.5, 2, 5, 30, 40, 2))
    assert problem.distance[1, 2] == 4.9 and len(read_solomon(path, customers=1).places) == 2


@pytest.mark.parametrize(
    ("old", "new", "customers", "words"),
    [
        ("", "", 3, "only 2"),
        ("", "", 0, "from 1 up"),
        ("  25         10", "", None, "no capacity"),
        ("40          2", "40", None, "line 12: a place has seven numbers"),
        ("    0      0 ", "    0      O ", None, "line 10: expected a number"),
        ("    1      3", "    3      3", None, "line 11: expected place 1"),
        ("30        40", "50        40", None, "line 12: The window of customer 2"),
        ("READY TIME  DUE DATE", "DUE DATE  READY TIME", None, "line 8: put the columns"),
        (FILE, "", None, "no places"),
    ],
)
def test_a_fault_in_a_file_is_named(tmp_path, old, new, customers, words):
    (path := tmp_path / "tiny.txt").write_text(FILE.replace(old, new))
    with pytest.raises(InputError, match=words):
        read_solomon(path, customers)


def on_pairs(pool, **options):
    """The arguments of `branch_and_price` for Ryan and Foster's rule on these columns."""

    def allows(decision, column):
        pair, together = decision
        return len(pair & column.entries.keys()) != (1 if together else 2)

    def branch(values):
        def both(pair):
            return sum(x for column, x in values.items() if pair <= column.entries.keys())

        pair = min(map(set, combinations(range(6), 2)), key=lambda pair: abs(both(pair) - 0.5))
        return {"together": (pair, True), "apart": (pair, False)}

    def pricing(duals, decisions):
        return [column for column in pool if all(allows(decision, column) for decision in decisions)]

    return {
        "rows": dict.fromkeys(range(6), ("=", 1)),
        "pricing": pricing,
        "branch": branch,
        "allows": allows,
    } | options


@pytest.mark.parametrize("seed", range(30))
def test_branch_and_price_agrees_with_enumeration(seed):
    chance, maximise = random.Random(seed), seed % 2 == 1
    groups = chance.sample([group for size in (1, 2, 3) for group in combinations(range(6), size)], 13)
    pool = [Column(chance.randint(-3, 9) / 7, dict.fromkeys(group, 1)) for group in groups]
    plans = (plan for size in range(2, 7) for plan in combinations(pool, size))
    costs = [sum(c.cost for c in p) for p in plans if sorted(r for c in p for r in c.entries) == [*range(6)]]
    result = branch_and_price(**on_pairs(pool, maximise=maximise, **{"allows": None} if seed % 3 else {}))
    assert result.status == ("optimal" if costs else "infeasible")
    assert result.objective == pytest.approx((max if maximise else min)(costs, default=None))


def test_a_search_that_would_never_end_is_refused_and_a_sound_one_is_drawn():
    pool = [
        Column(1, dict.fromkeys(pair, 1)) for odd in ([0, 1, 2], [3, 4, 5]) for pair in combinations(odd, 2)
    ]
    with pytest.raises(InputError, match="made twice"):
        branch_and_price(**on_pairs(pool, pricing=lambda *_: pool, allows=None))
    with pytest.raises(InputError, match="does not allow"):
        branch_and_price(**on_pairs(pool, pricing=lambda *_: pool))
    assert "infeasible" in Stepper(branch_and_price_steps(**on_pairs(pool))).frame(-1).sentence
    assert "167 is optimal" in Stepper(routing.steps(lorries.terminal())).frame(-1).sentence
