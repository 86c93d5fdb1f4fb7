"""The exercises of lesson 08c: routes with limits."""

from ttp_core.exercises import Mistake, OpenQuestion, compare, plain, question, spelt_as
from ttp_core.exercises.lesson08c.checks import arc_branching as arc_branching
from ttp_core.exercises.lesson08c.checks import labels as labels
from ttp_core.exercises.lesson08c.wagons import wagons as wagons


@question(
    hint="When does it arrive? Is the window of customer 4 open by then? Service takes 10.",
    solution="""The cost is 3 + 13 − 38 = −22. The lorry arrives at 43 and waits until 60, so it leaves at 70.
    The load is 3 + 4.""",
    answer=(-22, 70, 7),
)
def label_by_hand(answer: tuple[float, float, float]) -> None:
    slips = {
        (-22, 53, 7): "The lorry is early, and must wait for the window to open.",
        (-22, 60, 7): "That is when service begins. A label's time is when the lorry leaves.",
        (16, 70, 7): "Take off the dual of customer 4.",
        (-25, 70, 7): "Add to the cost that the label has already.",
    }
    compare(
        answer, (-22, 70, 7), slips, "Give (cost, time, load). Customer 4 is in the lesson's first table."
    )


@question(
    hint="A label can be dropped only for one that is no worse in all four. Try A against each other.",
    solution="""A dominates C, and ties with it on time. It does not dominate B, which is earlier, nor D, to
    which customer 2 is still open. But B dominates E.""",
    answer={"C", "E"},
)
def dominated(answer: set[str]) -> None:
    given = {*plain(spelt_as(list(answer), "ABCDE"))}
    slips = {
        "A": "A is the cheapest, so nothing can dominate it.",
        "B": "A is cheaper than B, but B is earlier, and may reach a window that A misses.",
        "D": "A and B beat D on all three numbers. But D may still serve customer 2, and they may not.",
    }
    for name in sorted(given - {"C", "E"}):
        raise Mistake(slips.get(name, f"There is no label {name!r}."))
    if given != {"C", "E"}:
        raise Mistake("There is more to drop. A tie is allowed, and the one that dominates need not be A.")


new_rules = OpenQuestion(
    hint="Does the rule speak of one route or of all together? If of one: is less of it always better?",
    discussion="""The fleet is a constraint of the master, `("<=", 2)`, with a 1 in every column. Its dual is
    the same for every route, so it goes into the first label's cost. The driving limit is a resource: add the
    minutes driven to the label, to `extend` and to `dominates`. Pay for waiting needs care, for an earlier
    lorry may wait longer, and so is no longer sure to finish as cheaply. If every lorry leaves at minute 0,
    charge for the time at which it is back, less its driving and service: then earlier is better again.
    Whenever you add a rule, prove the dominance afresh, and test against a list of all the routes.""",
)
