"""What the topics on linear programmes share."""

from collections.abc import Iterable, Iterator
from random import Random

from ttp_core.simplex import Basis, Constraint, LinearProgram, Step, Variable
from ttp_core.tables import Table
from ttp_core.views.simplex import pivot_words, pivots

_LARGEST_DENOMINATOR = 4


def depot(chance: Random) -> LinearProgram:
    """Two variables and three limits. Two of those meet at a whole point, so a whole optimum is likely."""
    corner = {"x": chance.randint(1, 8), "y": chance.randint(1, 8)}
    spare = chance.sample([0, 0, chance.randint(1, 6)], 3)
    constraints = []
    for resource, slack in zip(["track", "crews", "fuel"], spare, strict=True):
        uses = {name: chance.choice([0, 1, 1, 1, 2, 2, 3, 4]) for name in corner}
        limit = slack + sum(uses[name] * corner[name] for name in corner)
        constraints.append(Constraint(resource, uses if any(uses.values()) else {"x": 1}, upper=limit))
    return LinearProgram([Variable(name, chance.randint(2, 9)) for name in corner], constraints, True)


def has_parallel_limits(lp: LinearProgram) -> bool:
    """Of two such, one would plainly be idle."""
    directions = {row.terms.get("x", 0) / sum(row.terms.values()) for row in lp.constraints}
    return len(directions) < len(lp.constraints)


def is_friendly(basis: Basis) -> bool:
    """A zero in the values or among the non-basic reduced costs is a tie, now or at the step before."""
    costs = [cost for j, cost in enumerate(basis.reduced_costs) if j not in basis.basic]
    numbers = [*costs, *basis.rhs, *(entry for i in range(len(basis.basic)) for entry in basis.row(i))]
    tied = not all([*costs, *basis.rhs]) or (min(costs) < 0 and costs.count(min(costs)) > 1)
    return not tied and all(value.denominator <= _LARGEST_DENOMINATOR for value in numbers)


def in_tableaus(steps: Iterable[Step]) -> Iterator[str | Table]:
    """One tableau for each basis: how it came about, and the next pivot."""
    words = []
    for step in steps:
        words.append(pivot_words.sentence(step))
        if step.kind == "optimal" or (step.kind != "pivot" and None not in (step.entering, step.row)):
            yield " ".join(words)
            yield pivots.tableau(step.basis, step.entering, step.row)
            words = []
