"""Exercises for lesson 04c: branch and bound."""

from collections.abc import Mapping
from itertools import product
from typing import Any

from ttp_core import simplex
from ttp_core.errors import InputError
from ttp_core.exercises import Mistake, OpenQuestion, compare, plain, question
from ttp_core.exercises.lesson04 import named_numbers
from ttp_core.exercises.lesson04c.checks import tree_search as tree_search
from ttp_core.exercises.lesson04c.given import relax as relax
from ttp_core.tables import number

_BRANCH_LINE = "max 5x + 4y; 3x + 7y <= 28; 4x + y <= 24"


@question(
    hint="Every plan lies in exactly one leaf, and is worth no more than that leaf's relaxation.",
    solution="The best whole solution earns 52. The best leaf that is still open promises 57.5.",
    answer={"incumbent": 52, "bound": 57.5},
)
def reading_a_tree(answer: Mapping[str, Any]) -> str:
    incumbent, bound = named_numbers(answer, ["incumbent", "bound"])
    slips = {
        48: "48 is whole, but a better whole solution has been found.",
        57.5: "57.5 belongs to a fractional solution, which is no plan at all.",
    }
    compare(incumbent, 52, slips, "The incumbent is the best whole solution so far.")
    slips = {
        61: "61 was the bound at first, but the root has been split, and its children are worth less.",
        55.2: "Another node that is still open might hold more than 55.2.",
        57: "That rounding is right only if every plan's profit is whole, and we are not told so.",
    }
    compare(bound, 57.5, slips, "Where could a better plan still hide, and how good could it be there?")
    return "The gap is 5.5. The node with 51.3 is outdone, so only two need splitting."


@question(
    hint="With the siding open, y ≤ M must forbid nothing. How large can a whole y be?",
    solution="At $x = 0$ the track gives $y \\le 6.5$ and the crews $y \\le 10$. As $y$ is whole, $M = 6$.",
    answer=6,
)
def smallest_m(answer: float) -> str:
    slips = {
        10: "The crews allow 10, but the track allows fewer.",
        5: "With no expresses, more than 5 freight trains fit. Your M would forbid that plan.",
    }
    m = plain(answer)
    otherwise = (
        "That M forbids a plan that was allowed." if m < 6 else "That M is valid, but not the smallest."
    )
    compare(m, 6, slips, otherwise)
    return "The track allows 6.5 freight trains, and whole numbers allow 6."


@question(
    hint="Lay a ruler along the outermost dots. Or add 7 times the first constraint to the second.",
    solution="""
        Seven times the first constraint plus the second is $25x + 50y \\le 220$. Divide by 25 and round down:
        $x + 2y \\le 8$. The picture suggests a stronger one, $x + y \\le 6$, which closes the gap.""",
    answer="x + 2y <= 8",
)
def a_cut(text: str) -> str:
    try:
        lp = simplex.linear_program(f"max x + y\ncut: {text}")
    except InputError as error:
        raise Mistake(f"That cannot be read as an inequality: {error}") from None
    if len(lp.variables) != 2 or len(lp.constraints) != 1:
        raise Mistake("Give one inequality in x and y, as text, such as 'x + y <= 9'.")
    (cut,) = lp.constraints

    def allows(point: Mapping[str, Any]) -> bool:
        level = cut.at(point)
        return (cut.lower is None or level >= cut.lower) and (cut.upper is None or level <= cut.upper)

    for x, y in product(range(7), range(5)):
        if 3 * x + 7 * y <= 28 and 4 * x + y <= 24 and not allows({"x": x, "y": y}):
            raise Mistake(f"{cut} also cuts off the whole plan ({x}, {y}), so it is not valid.")
    before = simplex.solve(_BRANCH_LINE)
    if allows(before.values):
        raise Mistake(f"{cut} is valid, but the relaxed optimum (5.6, 1.6) still meets it.")
    after = simplex.solve(f"{_BRANCH_LINE}\ncut: {text}").objective
    return (
        f"The bound falls from 34.4 to {number(float(after or 0), decimals=2)}. The best whole plan earns 30."
    )


good_enough = OpenQuestion(
    hint="The gap has two ends. Which of them is more likely to move? And how exact are the profits?",
    discussion="""
        The plan is *at most* 2 % short of the best, and may well be the best: a search often finds its last
        incumbent early, and spends the rest of its time on the proof. If the profits are forecasts, good to
        5 %, the missing 2 % means little. If it does matter, a night's run is a poor bet, since the tree can
        double with each level. Tighten the formulation first: that moves the bound at every node.""",
)
