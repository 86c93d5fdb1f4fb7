"""Exercises for lesson 04: the simplex method."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

from ttp_core import simplex
from ttp_core.examples import programs
from ttp_core.exercises import Mistake, OpenQuestion, compare, plain, question, spelt_as
from ttp_core.exercises.lesson04.checks import simplex_method as simplex_method
from ttp_core.exercises.lesson04.given import first_tableau as first_tableau
from ttp_core.simplex import Basis
from ttp_core.simplex.program import Number, exact
from ttp_core.tables import number
from ttp_core.views.wording import counted

QUARRY = programs.quarry()


def named_numbers(answer: Mapping[str, Any], names: Sequence[str]) -> tuple[Number, ...]:
    """The numbers of an answer that is a dictionary with these keys, in their order."""
    answer = spelt_as(answer, names)
    if not isinstance(answer, Mapping) or set(answer) != set(names):
        raise Mistake(f"Give a dictionary with a number for each of {', '.join(names)}.")
    return tuple(exact(answer[name], name) for name in names)


@question(
    hint="The bottom row starts as −3, −5. In the entering column, only positive entries give a ratio.",
    solution="""
        The reduced cost −5 is the most negative, so $y$ enters. The ratios are 24 ÷ 4 = 6 for wagons and
        9 ÷ 1 = 9 for loading; shunting has the entry −1 and sets no limit. So $y = 6$ and $x = 0$, for a
        profit of 30.""",
    answer={"x": 0, "y": 6, "profit": 30},
)
def first_pivot(answer: Mapping[str, Any]) -> str:
    x, y, profit = named_numbers(answer, ["x", "y", "profit"])
    slips: dict[tuple[Number, Number], str] = {
        (6, 0): "That is a fair pivot, but x entered. Dantzig's rule takes the most negative reduced cost.",
        (0, 9): "At y = 9 the wagons have run out. The smallest ratio decides, not the largest.",
        (0, -12): "A negative entry takes no part in the ratio test: that slack grows as y rises.",
        (0, 24): "Divide the row's value by its entry in the entering column.",
        (4, 5): "That is the optimum. The question asks where we stand after just one pivot.",
    }
    compare((x, y), (0, 6), slips, "One of x and y enters, and rises until the first slack reaches 0.")
    if profit != 30:
        raise Mistake(
            f"The point is right, but the profit is 3x + 5y there.{' That is −z, not z.' * (profit == -30)}"
        )
    return "y entered and the slack of the wagons left. One more pivot would finish the job."


def greatest_gain(basis: Basis) -> int:
    def gain(j: int) -> Number:
        return -basis.reduced_costs[j] * min(basis.ratios(j).values())

    return max(basis.improving, key=gain)


@question(
    hint="The step is `min(basis.ratios(j).values())`, and each unit of it gains `-basis.reduced_costs[j]`.",
    solution="""
        The gain is the rate times the step. This rule needs a ratio test for every candidate, so each
        pivot costs far more, and other cubes have been built to fool it.""",
    answer=greatest_gain,
)
def pivot_rule(rule: Callable[[Basis], int]) -> str:
    problems = (
        programs.train_plan(),
        QUARRY,
        "max 9x + y + 2z; x <= 2; y <= 10; z <= 1; x + y + z <= 12",
        "max x + 3y + 2z; x <= 9; y <= 1; z <= 1",
    )

    def is_dantzigs() -> bool:
        bases = [step.basis for lp in problems for step in simplex.steps(lp) if step.kind == "enter"]
        return all(plain(rule(basis)) == simplex.dantzig(basis) for basis in bases)

    def watched(basis: Basis) -> int:
        chosen, best, names = plain(rule(basis)), greatest_gain(basis), basis.form.names
        if chosen not in basis.improving:
            raise Mistake(
                f"Your rule returned {chosen!r}, which is not in basis.improving, {basis.improving}."
            )
        yours, most = (-basis.reduced_costs[j] * min(basis.ratios(j).values()) for j in (chosen, best))
        if yours < most:
            habit = " It always makes Dantzig's choice: multiply by the step." if is_dantzigs() else ""
            raise Mistake(
                f"Your rule chose {names[chosen]}, which gains {number(yours)}, when {names[best]} would "
                f"gain {number(most)}.{habit} The LP was: {'; '.join(repr(basis.form.lp).splitlines())}."
            )
        return chosen

    for lp in problems:
        simplex.solve(lp, rule=watched)
    cube = programs.klee_minty(6)
    ours, usual = simplex.solve(cube, rule=watched).pivots, simplex.solve(cube).pivots
    return (
        f"On the six-dimensional cube it needs {counted(ours, 'pivot')}, where Dantzig's rule needs {usual}."
    )


@question(
    hint="Read the bottom row first. If a column can enter, look for a positive entry in it.",
    solution="""
        In a, $y$ can enter and its column has no positive entry. In b no reduced cost is negative; the −7
        is $-z$. In c, $y$ enters and `s2` leaves, with a step of 0.""",
    answer={"a": "unbounded", "b": "optimal", "c": "pivot"},
)
def ending(answer: Mapping[str, str]) -> str:
    reasons = {
        "a": ("unbounded", "Which column could enter, and does any row stop it?"),
        "b": ("optimal", "Is any reduced cost negative? The last entry of the bottom row is not one."),
        "c": ("pivot", "A ratio of 0 is still a ratio."),
    }
    given = spelt_as(answer, [*reasons, "optimal", "unbounded", "pivot"])
    for name, (right, nudge) in reasons.items():
        if given[name] != right:
            raise Mistake(f"For tableau {name} you said {given[name]!r}. {nudge}")
    return "The pivot in c is degenerate: it changes the basis, and not the point."


inside = OpenQuestion(
    hint="From a point inside the region, which directions are open? And how would you know when to stop?",
    discussion="""
        Heading straight uphill, you soon meet a side, and must slide along it or creep beside it.
        *Interior-point methods* stay well away from the sides, and reach the optimum in a few dozen steps,
        each far dearer than a pivot. They are provably fast, which no known pivot rule is, and they often
        win on very large LPs. But the simplex method ends with a basis, from which a slightly changed LP
        is solved in a few more pivots. Branch and bound and column generation both depend on that.""",
)
