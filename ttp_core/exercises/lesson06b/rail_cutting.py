"""Lesson 06b's exercises on column generation with no network in sight: cutting long rails to order."""

import math
from collections.abc import Callable, Sequence
from itertools import product
from numbers import Real
from operator import mul

import pulp

from ttp_core.column_generation import Column, generate
from ttp_core.exercises import Mistake, plain, question
from ttp_core.tables import number

Pattern = Sequence[int]


def best_pattern(stock: int, lengths: list[int], prices: list[float]) -> list[int]:
    model = pulp.LpProblem("pattern", pulp.LpMaximize)
    a = [model.add_variable(f"a{i}", lowBound=0, cat="Integer") for i in range(len(lengths))]
    model += pulp.lpDot(prices, a)
    model += pulp.lpDot(lengths, a) <= stock
    model.solve(pulp.HiGHS(msg=False))
    return [round(count.value()) for count in a]


def fewest_rails(stock: int, lengths: list[int], orders: list[int]) -> float | None:
    def pricing(duals: dict) -> list[Column]:
        pattern = best_pattern(stock, lengths, [duals[length] for length in lengths])
        return [Column(1, dict(zip(lengths, pattern, strict=True)))]

    rows = {length: (">=", order) for length, order in zip(lengths, orders, strict=True)}
    return generate(rows, pricing).objective


def _dot(numbers: Sequence[float], pattern: Pattern) -> float:
    return sum(map(mul, numbers, pattern))


def _patterns(stock: int, lengths: list[int]) -> list[Pattern]:
    counts = product(*(range(stock // length + 1) for length in lengths))
    return [pattern for pattern in counts if _dot(lengths, pattern) <= stock]


@question(
    hint="""It is an integer programme with one constraint, known as a *knapsack* problem. In PuLP, make the
    counts with `cat="Integer"`, and maximise.""",
    solution="""Taking the best price per metre first is not enough: from a rail of 10, one piece of 6 at 0.7
    loses to two pieces of 5 at 0.5. Pricing has to be exact, or the loop may stop too soon.""",
    answer=best_pattern,
)
def cutting_pattern(choose: Callable[[int, list[int], list[float]], Pattern]) -> None:
    cases = [(36, [7, 11, 16], [0.2, 0.34, 0.5]), (10, [6, 5], [0.7, 0.5]), (30, [4, 9, 13], [0.14, 0, 0.4])]
    for stock, lengths, prices in cases:
        answer = plain(choose(stock, list(lengths), list(prices)))
        if isinstance(answer, Real):
            raise Mistake("Return the pattern, and not its worth: a list with a count for each length.")
        got = list(answer)
        said = f"For a rail of {stock}, lengths {lengths} and prices {prices} you give {got}."
        if len(got) != len(lengths) or any(n < -1e-6 or abs(n - round(n)) > 1e-6 for n in got):
            raise Mistake(f"{said} A pattern has a whole number of pieces, 0 or more, for each length.")
        if _dot(lengths, got) > stock + 1e-4:
            raise Mistake(f"{said} Those pieces are longer than the rail.")
        best = max(_patterns(stock, lengths), key=lambda pattern: _dot(prices, pattern))
        if _dot(prices, got) < _dot(prices, best) - 1e-5:
            why = "A length may be cut several times, to the rail's very end, and a greedy choice can miss."
            worth = f"It is worth {number(_dot(prices, got))}, but {list(best)} is worth"
            raise Mistake(f"{said} {worth} {number(_dot(prices, best))}. {why}")


@question(
    hint="The master has a constraint for each length, and their duals are the prices. Every column costs 1.",
    solution="A pattern's reduced cost is 1, for the rail, less the prices of the pieces that it yields.",
    answer=fewest_rails,
)
def cutting_loop(solve: Callable[[int, list[int], list[int]], float]) -> str:
    cases = [(36, [7, 11, 16], [40, 25, 31]), (60, [13, 17, 22, 31], [9, 30, 14, 21]), (10, [6, 7], [3, 4])]
    for stock, lengths, orders in cases:
        every = [Column(1, dict(enumerate(pattern))) for pattern in _patterns(stock, lengths)]
        rows = {i: (">=", order) for i, order in enumerate(orders)}
        best = generate(rows, lambda _: [], every).objective or 0
        got = solve(stock, list(lengths), list(orders))
        if not isinstance(got, Real):
            raise Mistake("Return the number of rails alone: the master's objective.")
        if math.isclose(got, best, rel_tol=1e-5):
            continue
        why = "That is above the LP's optimum. Has the loop stopped early, or did you ask for whole rails?"
        if got < best:
            why = "That is below the optimum. Does every pattern fit on one rail, and is every order met?"
        elif got == math.ceil(best):
            why = "Give the LP's value, and keep the master's variables continuous: it needs duals."
        raise Mistake(
            f"For {stock}, {lengths} and {orders} you give {number(got)}, not {number(best)}. {why}"
        )
    return "The same loop, and not a network in sight."
