"""Exercises for lesson 04: the simplex method and duality."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from typing import Any

from ttp_core import simplex
from ttp_core.errors import InputError
from ttp_core.examples import programs
from ttp_core.exercises import Exercise, Mistake, OpenQuestion, compare
from ttp_core.simplex import Basis, LinearProgram
from ttp_core.simplex.program import Number, exact
from ttp_core.tables import number

QUARRY = simplex.linear_program(
    "max 3x + 5y; wagons: x + 4y <= 24; loading: x + y <= 9; shunting: 2x - y <= 12"
)


def _numbers(answer: Mapping[str, Any], names: Sequence[str]) -> tuple[Number, ...]:
    if not isinstance(answer, Mapping) or set(answer) != set(names):
        raise Mistake(f"Give a dictionary with a number for each of {', '.join(names)}.")
    return tuple(exact(answer[name], name) for name in names)


def _judge_first_pivot(answer: Mapping[str, Any]) -> str:
    x, y, profit = _numbers(answer, ["x", "y", "profit"])
    slips: dict[tuple[Number, Number], str] = {
        (6, 0): "That is a fair pivot, but x entered. Dantzig's rule takes the most negative reduced cost.",
        (0, 9): "At y = 9 the wagons have run out. The smallest ratio decides, not the largest.",
        (0, -12): "A negative entry takes no part in the ratio test: that slack grows as y rises.",
        (0, 24): "Divide the row's value by its entry in the entering column.",
        (4, 5): "That is the optimum. The question asks where we stand after just one pivot.",
    }
    compare((x, y), (0, 6), slips, "One of x and y enters, and rises until the first slack reaches 0.")
    if profit != 30:
        raise Mistake("The point is right. The profit is 3x + 5y there, which is −z and not z.")
    return "y entered and the slack of the wagons left. One more pivot would finish the job."


first_pivot = Exercise(
    _judge_first_pivot,
    hint="The bottom row starts as −3, −5. In the entering column, only positive entries give a ratio.",
    solution="""
        The reduced cost −5 is the most negative, so $y$ enters. The ratios are 24 ÷ 4 = 6 for wagons and
        9 ÷ 1 = 9 for loading; shunting has the entry −1 and sets no limit. So $y = 6$ and $x = 0$, for a
        profit of 30.""",
    answer={"x": 0, "y": 6, "profit": 30},
)


def leaving_row(column: Sequence[Number], values: Sequence[Number]) -> int | None:
    limiting = [i for i in range(len(column)) if column[i] > 0]
    return min(limiting, key=lambda i: values[i] / column[i], default=None)


def _judge_ratio_test(function: Callable[..., Any]) -> str:
    trials = [
        ([1, 3, 2], [8, 9, 10], "Return the index of the row whose value ÷ entry is smallest."),
        ([1, 4, 1], [3, 8, 5], "Compare value ÷ entry, not the values alone."),
        ([9, 1], [36, 2], "Compare value ÷ entry, not the entries alone."),
        ([-1, 2, 1], [1, 8, 3], "A row with a negative entry never limits the entering variable."),
        ([0, 2], [1, 6], "A row with an entry of 0 never limits the entering variable."),
        ([1, 2], [5, 0], "A ratio of 0 counts: it makes a degenerate pivot."),
        ([-2, 1], [0, 4], "Test the sign of the entry, not of the ratio: 0 ÷ −2 is no limit."),
        ([-1, 0], [2, 3], "With no positive entry the LP is unbounded: return None."),
    ]
    for column, values, advice in trials:
        given = function(list(column), list(values))
        if given != (right := leaving_row(column, values)):
            raise Mistake(
                f"For the column {column} and values {values} you gave {given}, not {right}. {advice}"
            )
    return "It copes with negative entries, zeros, degeneracy and unbounded columns."


ratio_test = Exercise(
    _judge_ratio_test,
    hint="List the rows with a positive entry. `min` takes a `key=`, and a `default=` for an empty list.",
    solution="Only a positive entry makes its basic variable fall. Of those, the first to reach 0 leaves.",
    answer=leaving_row,
)


def greatest_gain(basis: Basis) -> int:
    def gain(j: int) -> Number:
        return -basis.reduced_costs[j] * min(basis.ratios(j).values())

    return max(basis.improving, key=gain)


def _judge_rule(rule: Callable[[Basis], int]) -> str:
    def watched(basis: Basis) -> int:
        chosen, best = rule(basis), greatest_gain(basis)
        if chosen not in basis.improving:
            raise Mistake(
                f"Your rule returned {chosen!r}, which is not in basis.improving, {basis.improving}."
            )
        gains = [
            basis.objective - basis.pivot(basis.leaving_row(j) or 0, j).objective for j in (chosen, best)
        ]
        if gains[0] < gains[1]:
            names = basis.form.names
            habit = (
                " That is Dantzig's choice: multiply by the step." if chosen == simplex.dantzig(basis) else ""
            )
            raise Mistake(
                f"Your rule chose {names[chosen]}, which gains {number(gains[0])}, when {names[best]} "
                f"would gain {number(gains[1])}.{habit}"
            )
        return chosen

    for lp in programs.train_plan(), QUARRY, "max 9x + y + 2z; x <= 2; y <= 10; z <= 1; x + y + z <= 12":
        simplex.solve(lp, rule=watched)
    cube = programs.klee_minty(6)
    ours, usual = simplex.solve(cube, rule=watched).pivots, simplex.solve(cube).pivots
    return f"On the six-dimensional cube it needs {ours} pivot, where Dantzig's rule needs {usual}."


pivot_rule = Exercise(
    _judge_rule,
    hint="The step is `min(basis.ratios(j).values())`, and each unit of it gains `-basis.reduced_costs[j]`.",
    solution="""
        The gain is the rate times the step. This rule needs a ratio test for every candidate, so each
        pivot costs far more, and other cubes have been built to fool it.""",
    answer=greatest_gain,
)


def _judge_dual(text: str) -> str:
    try:
        dual = simplex.linear_program(text)
    except InputError as error:
        raise Mistake(f"That cannot be read as an LP: {error}") from None
    if dual.maximise and all((x.lower, x.upper) == (None, 0) for x in dual.variables):
        dual = _in_prices(dual)
    if dual.maximise:
        raise Mistake("Prices give upper bounds on the profit, and we want the lowest: the dual minimises.")
    if (len(dual.variables), len(dual.constraints)) != (3, 2):
        raise Mistake(
            "The dual has a variable for each of the three resources, and a constraint for x and for y."
        )
    if sorted(x.cost for x in dual.variables) != [9, 12, 24]:
        raise Mistake("The dual's objective is the worth of all the resources: each limit times its price.")
    if any((x.lower, x.upper) != (0, None) for x in dual.variables):
        raise Mistake("A ≤ constraint of a maximisation has a price that is at least 0, with no other bound.")
    if not _has_the_columns_of_the_quarry(dual):
        result = simplex.solve(dual)
        raise Mistake(
            f"Your LP is {result.status}{f' at {number(result.objective)}' if result.duals else ''}, but it "
            "is not the dual. What one train uses, read down its column, must be worth at least (>=) its "
            "profit."
        )
    return f"Its optimum is {simplex.solve(dual).objective}, the same as the quarry's best profit."


def _in_prices(dual: LinearProgram) -> LinearProgram:
    """The dual of the standard form maximises over multipliers π ≤ 0. Put the prices −π in their place."""
    rows = [replace(row, terms={x: -a for x, a in row.terms.items()}) for row in dual.constraints]
    return LinearProgram([replace(x, lower=0, upper=None) for x in dual.variables], rows)


def _has_the_columns_of_the_quarry(dual: LinearProgram) -> bool:
    price_of = {x.cost: x.name for x in dual.variables}
    columns = [
        ({price_of[row.upper or 0]: row.terms[x.name] for row in QUARRY.constraints}, x.cost)
        for x in QUARRY.variables
    ]
    given = [
        (row.terms, row.lower) if row.upper is None else ({x: -a for x, a in row.terms.items()}, -row.upper)
        for row in dual.constraints
        if None in (row.lower, row.upper)
    ]
    return all(column in given for column in columns)


the_dual = Exercise(
    _judge_dual,
    hint="Call the prices u, v and w. A train of kind x uses 1 of wagons, 1 of loading and 2 of shunting.",
    solution="`min 24u + 9v + 12w; u + v + 2w >= 3; 4u + v - w >= 5`: each column has become a constraint.",
    answer="min 24u + 9v + 12w; u + v + 2w >= 3; 4u + v - w >= 5",
)


def _judge_prices(answer: Mapping[str, Any]) -> str:
    names = [row.name for row in QUARRY.constraints]
    prices = dict(zip(names, _numbers(answer, names), strict=True))
    if min(prices.values()) < 0:
        raise Mistake(
            "More of a resource cannot hurt, so no price is negative. If you found π, the prices are −π."
        )
    if prices["shunting"]:
        raise Mistake("At (4, 5) shunting has slack, and what is left over has a price of 0.")
    for name, reduced in QUARRY.reduced_costs(prices).items():
        if abs(float(reduced)) > 0.02:
            raise Mistake(
                f"Trains of kind {name} do run, so they must break even, but at your prices their "
                f"reduced profit is {number(float(reduced))}."
            )
    return "At these prices the resources are worth 37, which is the profit. So (4, 5) is optimal."


prices = Exercise(
    _judge_prices,
    hint="One constraint has slack at (4, 5). Both variables are positive, which gives two equations.",
    solution="""
        Shunting uses 3 of its 12, so its price is 0. Both kinds of train break even: $u + v = 3$ and
        $4u + v = 5$. Hence $u = 2/3$ for wagons and $v = 7/3$ for loading.""",
    answer={"wagons": Fraction(2, 3), "loading": Fraction(7, 3), "shunting": 0},
)

Services = Mapping[str, tuple[Number, Mapping[str, Number]]]


def best_service(services: Services, prices: Mapping[str, Number]) -> str | None:
    def reduced_profit(name: str) -> Number:
        profit, uses = services[name]
        return profit - sum(prices[resource] * amount for resource, amount in uses.items())

    best = max(services, key=reduced_profit)
    return best if reduced_profit(best) > 0 else None


def _judge_pricing(function: Callable[..., Any]) -> str:
    services: Services = {
        "sleeper": (9, {"track": 2, "crews": 6, "coaches": 2}),
        "parcels": (3, {"track": 1, "crews": 1}),
        "railcar": (4, {"track": 3, "crews": 1}),
        "mail": (6, {"track": 2, "crews": 2, "coaches": 1}),
    }
    trials = [
        ((0.5, 1.5, 0), "Choose the largest profit after paying for the resources, not before."),
        ((0, 2, 1), "Each resource is paid for at its price times the amount used."),
        ((0, 0, 0), "When everything is free, the largest profit wins."),
        ((3, 3, 3), "When every service makes a loss, return None."),
        ((2, 1, 0), "A reduced profit of exactly 0 improves nothing: return None."),
    ]
    for values, advice in trials:
        offer = dict(zip(["track", "crews", "coaches"], values, strict=True))
        given = function(dict(services), dict(offer))
        if given != (right := best_service(services, offer)):
            raise Mistake(f"At the prices {offer} you chose {given!r}, not {right!r}. {advice}")
    return "You have written a pricing routine. In lesson 06, a shortest path search takes its place."


pricing = Exercise(
    _judge_pricing,
    hint="A service's reduced profit is `profit - sum(prices[r] * amount for r, amount in uses.items())`.",
    solution="Charge each service for what it uses. The best one is worth adding only if something is left.",
    answer=best_service,
)

selling_track = OpenQuestion(
    hint="Move the slider from 14 down to 6, and add up what each slot costs you on the way.",
    discussion="""
        A price holds only up to the next kink. The first four slots you give up cost 1/2 each, but
        the next four cost 2 each. So the eight cost you 10, and the offer of 8 is a loss; four slots at
        that rate would be a gain. Then there is what the LP leaves out. With 13 slots its best plan runs
        5¼ freight trains, and with whole trains a single slot can cost more than its price, or less.
        Nor does the model know what a rival on your line will do to your fares.""",
)
