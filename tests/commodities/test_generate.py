"""`generate` against the whole LP, written out and handed to SciPy."""

import random
from itertools import product

import numpy as np
import pytest
from scipy.optimize import linprog

from ttp_core import InputError, Stepper
from ttp_core.column_generation import Column, generate, generate_steps
from ttp_core.exercises.lesson06b.rail_cutting import best_pattern
from ttp_core.master import Infeasible, Master

ORDERS = {7: (">=", 40), 11: (">=", 25), 16: (">=", 31)}


def patterns(cost=1):
    counts = (c for c in product(range(6), repeat=3) if 0 < np.dot(c, list(ORDERS)) <= 36)
    return [Column(cost, dict(zip(ORDERS, c, strict=True))) for c in counts]


def singles(cost=1):
    return [Column(cost, {length: 1}) for length in ORDERS]


def best_of(pool, maximise=False):
    def reduced(column, duals):
        return column.cost - sum(duals[row] * a for row, a in column.entries.items())

    return lambda duals: [(max if maximise else min)(pool, key=lambda column: reduced(column, duals))]


def written_out(rows, pool, maximise=False, whole=False):
    sign, upper, equal = -1 if maximise else 1, [], []
    for row, (sense, bound) in rows.items():
        line = np.array([*(column.entries.get(row, 0) for column in pool), bound])
        (equal if sense == "=" else upper).append(-line if sense == ">=" else line)
    upper, equal = (np.reshape(lines, (-1, len(pool) + 1)) for lines in (upper, equal))
    costs = [sign * column.cost for column in pool]
    matrices = upper[:, :-1], upper[:, -1], equal[:, :-1], equal[:, -1]
    answer = linprog(costs, *matrices, integrality=int(whole), options={"presolve": whole})
    return sign * answer.fun if answer.status == 0 else None


@pytest.mark.parametrize("seed", range(60))
def test_random_problems_agree_with_the_whole_lp_and_the_duals_prove_it(seed):
    chance, maximise = random.Random(seed), seed % 2 == 1
    pool = [
        Column(chance.randint(-3, 9), {row: chance.randint(-2, 5) for row in chance.sample(range(4), 3)})
        for _ in range(25)
    ]
    rows = {
        row: (chance.choice(["<=", ">=", "="]), sum(column.entries.get(row, 0) for column in pool[:3]))
        for row in range(4)
    }
    result = generate(rows, best_of(pool, maximise), pool[:3], maximise, smoothing=0.6 * (seed % 3 == 0))
    best = written_out(rows, pool, maximise)
    assert result.status == ("unbounded" if best is None else "optimal")
    assert result.objective == pytest.approx(best)
    if best is not None:
        assert sum(result.duals[row] * bound for row, (_, bound) in rows.items()) == pytest.approx(best)
        assert sum(column.cost * x for column, x in result.values.items()) == pytest.approx(best)
    if best is not None and seed < 12:
        assert result.whole().objective == pytest.approx(written_out(rows, result.columns, maximise, True))


@pytest.mark.parametrize("cost", [1e-30, 1e-9, 1e-4, 1, 1e9, 1e25])
def test_cutting_stock_in_any_unit_of_cost(cost):
    result = generate(ORDERS, best_of(patterns(cost)), singles(cost))
    assert result.status == "optimal" and "if the pricing is exact" in result.reason
    assert result.objective / cost == pytest.approx(written_out(ORDERS, patterns()))
    whole = result.whole()
    assert whole.objective / cost == pytest.approx(sum(whole.values.values()))
    assert 0 < whole.gap == pytest.approx(whole.objective / result.objective - 1) and whole.gap < 0.05
    assert whole.status == "stopped"


def test_a_very_dear_start_does_not_drown_small_costs():
    result = generate(ORDERS, best_of(patterns(1e-6)), singles(1e6))
    assert result.objective * 1e6 == pytest.approx(written_out(ORDERS, patterns()))


def test_rows_too_small_for_floating_point_are_not_called_optimal():
    result = generate({"gold": (">=", 1e-9)}, lambda duals: [], [Column(1, {"gold": 1})])
    assert result.status == "stopped" or result.objective * 1e9 == pytest.approx(1)


def test_whole_claims_no_more_than_it_knows():
    pairs = [Column(1, dict.fromkeys(pair, 1)) for pair in ["ab", "bc", "ac"]]
    covered = generate(dict.fromkeys("abc", (">=", 1)), lambda duals: [], pairs).whole()
    assert (covered.status, covered.objective, covered.bound) == ("stopped", 2, 1.5)
    parted = generate(dict.fromkeys("abc", ("=", 1)), lambda duals: [], pairs).whole()
    assert (parted.status, parted.objective, parted.gap) == ("stopped", None, None)
    assert generate(dict.fromkeys("abc", ("=", 2)), lambda duals: [], pairs).whole().status == "optimal"
    early = generate(ORDERS, best_of(patterns()), singles(), rounds=1)
    assert (early.status, early.whole().status, early.whole().bound) == ("stopped", "stopped", None)


@pytest.mark.parametrize("slip", ["sense", "sign"])
def test_a_slip_in_the_pricing_is_not_called_optimal(slip):
    def pricing(duals):
        if slip == "sense":
            return best_of(patterns(), maximise=True)(duals)
        return best_of(patterns())({row: -y for row, y in duals.items()})

    result = generate(ORDERS, pricing, [Column(1, {length: 2}) for length in ORDERS])
    assert result.status == "stopped" and "Check the sense and the signs" in result.reason


def test_the_best_column_may_make_a_loss():
    idle = generate({"h": ("<=", 10)}, lambda y: [Column(-3, {"h": 1})], maximise=True)
    assert (idle.status, idle.objective) == ("optimal", 0)
    bought_in = generate(ORDERS, best_of(patterns(9)), singles())
    assert (bought_in.status, bought_in.objective) == ("optimal", 96)


@pytest.mark.parametrize("seed", range(150))
def test_from_nothing_in_any_units_it_agrees_with_the_whole_lp(seed):
    chance, maximise = random.Random(seed), seed % 2 == 1
    sign, dear = -1 if maximise else 1, 10.0 ** chance.choice([-9, 0, 0, 15])
    pool = [
        Column(
            sign * chance.randint(1, 9), {row: chance.randint(-1, 5) for row in chance.sample(range(4), 2)}
        )
        for _ in range(9)
    ]
    rows = {row: (chance.choice(["<=", ">=", ">=", "="]), chance.randint(-1, 12)) for row in range(4)}
    unit = [10.0 ** chance.randint(-7, 8) if seed % 3 else 1 for _ in rows]
    scaled = [Column(dear * c.cost, {row: a * unit[row] for row, a in c.entries.items()}) for c in pool]
    bounds = {row: (sense, bound * unit[row]) for row, (sense, bound) in rows.items()}

    def only_if_it_improves(duals):
        return [c for c in best_of(scaled, maximise)(duals) if sign * c.reduced_cost(duals) < 0]

    result = generate(
        bounds, only_if_it_improves, scaled[: seed % 4], maximise, smoothing=0.5 * (seed % 5 == 0)
    )
    if (best := written_out(rows, pool, maximise)) is None:
        assert (result.status, result.objective, result.whole().status) == ("infeasible", None, "infeasible")
        y = {row: sign * dual for row, dual in result.duals.items()}
        assert sum(y[row] * bound for row, (_, bound) in bounds.items()) > 1e-6
        assert all(sum(y[row] * a for row, a in c.entries.items()) < 1e-6 for c in scaled)
        return
    assert (result.status, result.objective / dear) == ("optimal", pytest.approx(best))
    if seed < 40:
        whole = written_out(rows, [pool[scaled.index(c)] for c in result.columns] or pool, maximise, True)
        assert result.whole().objective == (None if whole is None else pytest.approx(whole * dear))


def test_phase_one_needs_no_guess_at_how_dear_a_column_is():
    pool = [Column(1, {"a": 1}), Column(1e40, {"b": 1})]
    result = generate({"a": ("=", 1), "b": ("=", 1)}, best_of(pool), pool[:1])
    assert (result.status, result.objective) == ("optimal", 1e40)


def test_the_rows_that_cannot_be_met_are_named():
    def by_highs(duals):
        return [Column(1, dict(zip(duals, best_pattern(15, list(duals), list(duals.values())), strict=True)))]

    too_long = generate(ORDERS, by_highs)
    assert too_long.status == "infeasible" and "row 16 needs at least 31, and no column" in too_long.reason
    clash = generate({7: ("<=", 3), 11: (">=", 25)}, lambda duals: [Column(1, {7: 1, 11: 1})])
    assert "7, 11 together" in clash.reason
    assert Stepper(generate_steps(ORDERS, by_highs)).frame(-1).sentence.startswith("Infeasible")
    early = generate(ORDERS, best_of(patterns()), rounds=1)
    assert (early.status, early.objective, early.values) == ("stopped", None, {})


@pytest.mark.parametrize(
    ("bound", "entry", "count"), [(7e-7, 2e-7, 4), (3.0000005, 1, 4), (0.3, 0.1, 3), (7e9, 2e9, 4)]
)
def test_whole_meets_its_rows_in_any_unit(bound, entry, count):
    assert generate({"a": (">=", bound)}, lambda duals: [Column(1, {"a": entry})]).whole().objective == count


def test_a_master_with_no_columns_looks_at_its_rows():
    master = Master()
    master.add_rows([[]], lower=4)
    with pytest.raises(Infeasible):
        master.solve()
    master.add_columns([2], [[0]])
    assert master.solve().objective == 8


def test_a_maximum_may_start_from_nothing():
    result = generate({"room": ("<=", 6)}, lambda duals: Column(3, {"room": 2}), maximise=True)
    assert (result.status, result.objective, result.duals) == ("optimal", 9, {"room": 1.5})
    assert result.values == {Column(3, {"room": 2}): 3}


def test_an_interrupt_keeps_the_plan():
    def pricing(duals):
        raise KeyboardInterrupt

    result = generate(ORDERS, pricing, singles())
    assert (result.status, result.reason, result.objective) == ("stopped", "interrupted", 96)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"start": [Column(1, {"7": 1})]}, "The start gave a column with an entry in '7', which is no row"),
        ({"pricing": lambda duals: [Column(1, {111: 1})]}, "pricing function .* Did you mean 11"),
        ({"pricing": lambda duals: None}, "gave None. It must give a list"),
        ({"pricing": lambda duals: [[1, 2, 0]]}, "not a Column"),
        ({"pricing": lambda duals: [Column(1, {7: float("nan")})]}, "entry in row 7 must be a finite"),
        ({"pricing": []}, "must be a function"),
        ({"rows": {7: 40}}, "Row 7 is 40"),
        ({"rows": {7: (">", 40)}}, "Row 7 is"),
        ({"smoothing": 1}, "below 1"),
    ],
)
def test_what_is_wrong_is_named(changes, words):
    with pytest.raises(InputError, match=words):
        generate(**{"rows": ORDERS, "pricing": best_of(patterns()), "start": singles()} | changes)


def test_the_steps_find_their_view():
    stepper = Stepper(generate_steps(ORDERS, best_of(patterns()), singles()))
    assert "the master's value is 96" in stepper.frame(0).sentence
    assert "a reduced cost of −4" in stepper.frame(1).sentence
    assert stepper.frame(-1).sentence.startswith("Optimal: if the pricing is exact")
    endless = Stepper(
        generate_steps({"a": (">=", 1)}, lambda duals: [], [Column(1, {"a": 1})], maximise=True)
    )
    assert endless.frame(0).sentence.startswith("Unbounded")
