"""Exercises for lesson 04d: ranges, the dual simplex method, and the dual of any LP."""

import math
from collections.abc import Callable, Mapping
from typing import Any

from numpy.typing import NDArray

from ttp_core import simplex
from ttp_core.exercises import Exercise, Mistake, OpenQuestion, compare, plain, question
from ttp_core.exercises.lesson04 import QUARRY as QUARRY
from ttp_core.exercises.lesson04 import named_numbers
from ttp_core.exercises.lesson04.algorithm import pivot as pivot
from ttp_core.exercises.lesson04.legal_pivots import fractions, written
from ttp_core.exercises.lesson04b.own_dual import checkable_dual, judge_dual
from ttp_core.exercises.lesson04d.checks import dual_simplex as dual_simplex
from ttp_core.exercises.lesson04d.given import warm_tableau as warm_tableau
from ttp_core.simplex.parsing import Problem
from ttp_core.simplex.program import Number
from ttp_core.tables import number

DEPOT = simplex.linear_program(
    "min 4x + 3y + z; seats: 2x + y >= 10; yard: x + y - z <= 6; pairs: x - 2y + 3z = 2; z free"
)


def dual_of(problem: Problem) -> Exercise:
    """An exercise on any LP of up to 30 variables and constraints: `dual_of(lp).check(text)`.

    Names and order are yours to choose. Raises `InputError` if `problem` is unreadable, too large or no LP.

    >>> dual_of("max 3x; room: 2x <= 8").check("min 8u; 2u >= 3")
    ✔ Right. That is the dual: u is the price of room.
    """
    right = repr(checkable_dual(problem))
    return Exercise(
        lambda answer: judge_dual(problem, answer),
        hint="Read down each variable's column to get its constraint. Then take the signs from the table.",
        solution=f"With each price named after its constraint:\n\n```text\n{right}\n```",
        answer=right,
    )


signs = dual_of(DEPOT)


def allowed_change(values: NDArray | list, rates: NDArray | list) -> tuple[Number, Number]:
    limits = [(-value / rate, rate) for value, rate in zip(values, rates, strict=True) if rate != 0]
    lowest = max((limit for limit, rate in limits if rate > 0), default=-math.inf)
    highest = min((limit for limit, rate in limits if rate < 0), default=math.inf)
    return lowest, highest


@question(
    hint="An entry reaches 0 at `-value / rate`. If its rate is positive, that is a limit from below.",
    solution="It is the ratio test, made in both directions.",
    answer=allowed_change,
)
def a_range(function: Callable[..., Any]) -> str:
    for values, rates in [
        ([4, 6, 3], [2, 1, -1]),
        ([7, 10, 5, 9], [2, 3, -1, -2]),
        ([5, 2], [0, 1]),
        ([1, 0], [-2, 0]),
        ([0, 3], [1, -1]),
    ]:
        low, high = allowed_change(*(given := (fractions(values), fractions(rates))))
        found = plain(function(*given))
        if not isinstance(found, tuple) or len(found) != 2 or None in found:
            raise Mistake(
                "Return the pair (lowest, highest), with -math.inf or math.inf where there is no end."
            )
        opening = f"For the values {written(values)} and rates {written(rates)} you gave {written(found)}."
        slips = {(-high, -low): f"{opening} The signs are turned: value + δ × rate is 0 at −value ÷ rate."}
        compare(found, (low, high), slips, f"{opening} All stay ≥ 0 from {number(low)} to {number(high)}.")
    return "The same function gives the range of a cost, as you will see next."


@question(
    hint="The slack of loading is `s2`. For the profit of x, use the row of x and the bottom row.",
    solution="""
        With $9 + \\delta$ for loading, the values are $5 - \\delta/3$, $4 + 4\\delta/3$ and $9 - 3\\delta$.
        So $-3 \\le \\delta \\le 3$, and the range is 6 to 12. With a profit of $3 + \\delta$, the reduced
        costs are $2/3 - \\delta/3$ and $7/3 + 4\\delta/3$. So $-7/4 \\le \\delta \\le 2$: from 5/4 to 5.""",
    answer={"loading": (6, 12), "x": (1.25, 5)},
)
def two_ranges(answer: Mapping[str, Any]) -> str:
    report = simplex.sensitivity(QUARRY)
    for name, now, (low, high) in ("loading", 9, report.bounds["loading"]), ("x", 3, report.costs["x"]):
        slips = {
            (2 * now - high, 2 * now - low): f"For {name}, the change has the wrong sign.",
            (low - now, high - now): f"For {name}, that is the range of δ. Add it to the present {now}.",
        }
        compare(answer[name], (low, high), slips, f"For {name}, give (lowest, highest). Who reaches 0 first?")
    return "Within the first range the prices hold, and within the second the plan does."


@question(
    hint="From the new row $x + 2y + s_4 = 12$, subtract the row of $x$ and twice the row of $y$.",
    solution="""
        The new row is $s_4 - \\tfrac13 s_1 - \\tfrac23 s_2 = -2$. The ratios are 2 and 7/2, so $s_1$
        enters, at 6. That gives $x = 6$ and $y = 3$, and the profit falls by $2 \\times 2$, to 33.""",
    answer={"x": 6, "y": 3, "profit": 33},
)
def dual_pivot(answer: Mapping[str, Any]) -> str:
    slips = {
        (0, 6, 30): "You let s2 enter. That point is feasible, but a reduced cost has turned negative.",
        (4, 5, 37): "That is the old optimum, which violates the new constraint.",
    }
    found = named_numbers(answer, ["x", "y", "profit"])
    otherwise = (
        "The point is right, but the profit is 3x + 5y."
        if found[:2] == (6, 3)
        else "Only s4 is negative, so it leaves. Which of s1 and s2 has the least ratio?"
    )
    compare(found, (6, 3, 33), slips, otherwise)
    return "No value is negative now, so this one pivot has found the new optimum."


def dual_lp(c: list, A: list, b: list, senses: list, signs: list) -> tuple:
    columns = [[row[j] for row in A] for j in range(len(c))]
    dual_senses = [{">=": ">=", "<=": "<=", "free": "="}[sign] for sign in signs]
    dual_signs = [{"<=": ">=", ">=": "<=", "=": "free"}[sense] for sense in senses]
    return b, columns, c, dual_senses, dual_signs


@question(
    hint="The costs and right-hand sides change places, and so do the senses and signs, by the table.",
    solution="A variable's sign carries over to its constraint. A constraint's sense is turned round.",
    answer=dual_lp,
)
def any_dual(function: Callable[..., Any]) -> str:
    for lp in [
        ([5, 4], [[1, 2], [3, 7], [6, 0]], [14, 18, 4], ["<="] * 3, [">="] * 2),
        (
            [3, 2, -1],
            [[1, 2, 3], [4, -1, 0], [5, 6, -7]],
            [10, 2, 8],
            ["<=", ">=", "="],
            ["free", "<=", ">="],
        ),
    ]:
        found, right = plain(function(*lp)), plain(dual_lp(*lp))
        if not isinstance(found, tuple) or len(found) != len(right):
            raise Mistake("Return five things, in the order of the arguments: c, A, b, senses and signs.")
        for part, given, due in zip(["c", "A", "b", "senses", "signs"], found, right, strict=True):
            if given != due:
                raise Mistake(f"For the LP {lp}, the dual's {part} should be {due}, but you have {given}.")
    return "simplex.dual does the same, and takes minimisations and bounds too."


both_at_once = OpenQuestion(
    hint="Try 11 slots and 21 crews. Each is in its range. Is the old basis still feasible?",
    discussion="""
        No: it would run five expresses, and we have coaches for four. Each range assumes that nothing else
        moves. But the right-hand sides that keep a basis optimal form a convex set, so any average of
        allowed changes is allowed. That gives the *100 % rule*: write each change as a fraction of the most
        that is allowed in its direction, and if these fractions add up to at most 1, the basis holds. Here
        they add up to 3/4 + 3/4. The rule is only sufficient: 17 slots and 21 crews fail it too, and
        do no harm. To be sure, work out $\\mathcal{B}^{-1}b$, or solve again from the old basis.""",
)
