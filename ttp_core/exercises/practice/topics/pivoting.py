"""Two or three pivots of the simplex method, with no ties and only small fractions."""

from random import Random

from ttp_core import simplex
from ttp_core.exercises.practice.question import Part, Question, negated, products, told_in_groups
from ttp_core.exercises.practice.topics import programs
from ttp_core.tables import number
from ttp_core.views.simplex import pivots

_VARIABLE = "x|y|s1|s2|s3"


def attempt(chance: Random) -> Question | None:
    if programs.has_parallel_limits(lp := programs.depot(chance)):
        return None
    steps = []
    for step in simplex.steps(lp):
        if step.kind not in ("enter", "leave") and not programs.is_friendly(step.basis):
            return None
        steps.append(step)
    if steps[-1].kind != "optimal" or steps[-1].pivots not in (2, 3):
        return None
    result = simplex.solve(lp)
    if any(value % 1 for value in result.values.values()):
        return None
    names, profit = steps[0].basis.form.names, lp.objective(result.values)
    swaps = [
        {"enters": names[step.entering], "leaves": names[step.left]}
        for step in steps
        if step.entering is not None and step.left is not None
    ]
    swapped = [{"enters": swap["leaves"], "leaves": swap["enters"]} for swap in swaps]
    worth = products((row.upper, result.duals[row.name]) for row in lp.constraints)
    parts = [
        Part(
            "Minimise minus the profit. Add the slacks s1, s2 and s3, and pivot from their basis to the "
            "optimum. Let the variable with the most negative reduced cost enter each time. List the pivots.",
            swaps,
            "In the ratio test only positive entries count, and the least ratio wins. Stop when no reduced "
            "cost is negative.",
            list(programs.in_tableaus(steps)),
            form=[{"enters": _VARIABLE, "leaves": _VARIABLE}],
            slips=[(swapped, "Name first the one that enters.")],
            pictured=lambda: told_in_groups(pivots.tableaus(lp), steps, 3),
        ),
        Part(
            "Read off the optimal solution and its profit.",
            {**result.values, "profit": profit},
            "Each basic variable's value is at the end of its own row.",
            "In the last tableau each basic variable equals the value in its row, and the others are 0.",
            slips=[
                (
                    {**result.values, "profit": -profit},
                    "The tableau minimises minus the profit: turn the sign.",
                )
            ],
        ),
        Part(
            "Read off the price of each resource: what one more unit of it would add to the profit.",
            result.duals,
            "Look at the slacks' reduced costs in the last tableau.",
            "A resource's price, or dual, is the reduced cost of its slack in the last tableau. As a "
            f"check, the resources are worth {worth} = {number(profit)} at these prices: the profit.",
            slips=[
                (negated(result.duals), "Turn the signs: more of a resource cannot lower the profit."),
                (result.slacks, "Those are the slacks: what is left over, not what it is worth."),
            ],
        ),
    ]
    story = "A depot runs x trains of one kind and y of another. Three resources limit its profit."
    return Question(lp, f"{len(swaps)}-pivots", story, [lp.table()], parts)
