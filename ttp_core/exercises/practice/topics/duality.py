"""Write an LP's dual, and solve it by complementary slackness. The LP is built round its two optima."""

from dataclasses import replace
from fractions import Fraction
from random import Random

from ttp_core import simplex
from ttp_core.exercises.practice import forms, judges, models
from ttp_core.exercises.practice.question import Part, Question
from ttp_core.simplex import Constraint, LinearProgram, Variable
from ttp_core.simplex.program import Number, expression
from ttp_core.tables import Table, number
from ttp_core.views.wording import added, listed

_PRIMAL, _DUAL = "xyz", "uvw"


def attempt(chance: Random, kind: str) -> Question | None:
    if not (invented := _invented(chance, kind)):
        return None
    lp, point, prices = invented
    dual, value = simplex.dual(lp), lp.objective(point)
    rules = [
        replace(row, name=f"The constraint for {row.name} is missing or wrong.") for row in dual.constraints
    ]
    rules += [
        replace(row, name=f"{row.name} Look at the sense of that constraint.")
        for row in models.rules_of(dual)[3:]
    ]
    slacks = {row.name: abs(_limit(row) - row.at(point)) for row in lp.constraints}
    sides = [[row.name, row.at(point), _limit(row), slacks[row.name]] for row in lp.constraints]
    tight = [row for row in dual.constraints if point[row.name]]
    [idle] = [row for row in dual.constraints if not point[row.name]]
    [unpriced] = [name for name, price in prices.items() if not price]
    loose = bool(slacks[unpriced])
    equations = " and ".join(f"{expression(row.terms)} = {number(_limit(row))}" for row in tight)
    opening = (
        f"The constraint for {unpriced} has slack, so {unpriced} = 0."
        if loose
        else f"No constraint has slack, so the dual has many optima. One of them has {unpriced} = 0."
    )
    feasible = [replace(row, name=f"That violates the dual's {row}.") for row in models.rules_of(dual)]
    too_little = "That is feasible for the dual, but its objective is {}, which proves too little."
    best = Constraint(too_little, {y.name: y.cost for y in dual.variables}, value, value)
    parts = [
        Part(
            "Write the dual. Its variables u, v and w belong to the constraints of those names, and each is "
            "the rate at which the optimum changes as that right-hand side rises.",
            repr(dual).replace("≥", ">=").replace("≤", "<=").replace("−∞ <= ", "").replace("−", "-"),
            "Each column becomes a constraint, and each right-hand side a coefficient of the objective.",
            [
                "Each column becomes a constraint. In a maximisation, a ≤ gives a dual variable ≥ 0, a ≥ "
                "gives one ≤ 0, and an equation a free one. A variable ≥ 0 gives a ≥ constraint, and a free "
                "one an equation.",
                dual.table(),
            ],
            form=forms.MODEL + ", ".join(_DUAL),
            rule=models.equivalent(dual, rules, any_signs=True),
        ),
        Part(
            "How much slack does each constraint have at the given point?",
            slacks,
            "A slack is the distance between the two sides, so it is never negative.",
            ["Put the point into each constraint.", Table(["", "left side", "right side", "slack"], sides)],
        ),
        Part(
            "Prove the point optimal: find a solution of the dual by complementary slackness.",
            prices,
            "A constraint with slack has a dual of 0. A variable that is not 0 makes its dual constraint an "
            "equation.",
            f"{opening} {listed(row.name for row in tight)} are not 0, so {equations}. The solution "
            f"also keeps {idle} and the signs, and both objectives are {number(value)}.",
            rule=judges.satisfying(
                feasible, [best], sign="Turn the signs: each is the rate at which the optimum rises."
            ),
        ),
    ]
    if loose:
        worth = [a * prices[name] for name, a in idle.terms.items()]
        parts.append(
            Part(
                f"Above what value must the objective's coefficient of {idle.name} rise before this point "
                "stops being optimal?",
                sum(worth),
                f"Price the column of {idle.name} at your duals.",
                f"At these duals its column is worth {added(worth)}. Above that, its dual constraint is "
                "violated.",
                slips=[
                    (sum(worth) - _limit(idle), "That is by how much it must rise. Give the new coefficient.")
                ],
            )
        )
    story = f"Someone claims that {forms.spoken(forms.of_numbers(point), point)} is optimal for this LP."
    return Question((lp, point), kind, story, [lp.table()], parts)


def _invented(chance: Random, kind: str) -> tuple[LinearProgram, dict[str, Number], dict[str, Number]] | None:
    """Two variables are positive, and two constraints have a dual. The third has slack, unless degenerate."""
    (first, second, idle), (one, other, loose) = chance.sample(_PRIMAL, 3), chance.sample(_DUAL, 3)
    a = {row: {x: chance.choice([1, 1, 2, 2, 3, 4]) for x in _PRIMAL} for row in _DUAL}
    point: dict[str, Number] = {x: 0 if x == idle else chance.randint(1, 6) for x in _PRIMAL}
    prices: dict[str, Number] = {
        y: 0 if y == loose else Fraction(chance.randint(1, 6), chance.randint(1, 2)) for y in _DUAL
    }
    if kind == "general":
        prices[other] = -prices[other]
    costs = {x: sum(a[y][x] * prices[y] for y in _DUAL) - (x == idle) * chance.randint(1, 4) for x in _PRIMAL}
    has_parallel_rows = len({Fraction(a[y][first], a[y][second]) for y in _DUAL}) < 3
    if has_parallel_rows or any(c % 1 or not c for c in costs.values()):
        return None
    if kind != "general" and costs[idle] < 0:
        return None
    rows = []
    for y in _DUAL:
        slack = (y == loose and kind != "degenerate") * chance.randint(1, 6)
        limit = sum(a[y][x] * point[x] for x in _PRIMAL) + slack
        sides = {one: (limit, limit), other: (limit, None)} if kind == "general" else {}
        rows.append(Constraint(y, a[y], *sides.get(y, (None, limit))))
    variables = [Variable(x, costs[x], None if kind == "general" and x == first else 0) for x in _PRIMAL]
    return LinearProgram(variables, rows, maximise=True), point, prices


def _limit(row: Constraint) -> Number:
    return row.lower or row.upper or 0
