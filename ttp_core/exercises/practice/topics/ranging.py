"""What an optimal tableau says about changed data: two ranges, a new product, and one dual simplex pivot."""

import math
from collections.abc import Iterable
from random import Random

from ttp_core import simplex
from ttp_core.exercises.practice.question import Part, Question, products
from ttp_core.exercises.practice.topics import programs
from ttp_core.simplex.program import Number
from ttp_core.tables import number
from ttp_core.views.simplex import pivots
from ttp_core.views.wording import listed


def attempt(chance: Random) -> Question | None:
    if programs.has_parallel_limits(lp := programs.depot(chance)):
        return None
    best = simplex.solve(lp)
    basis = best.basis
    if best.status != "optimal" or not all(best.values.values()) or not programs.is_friendly(basis):
        return None
    report, j = simplex.sensitivity(best), chance.randrange(2)
    i = chance.choice([i for i, row in enumerate(lp.constraints) if best.duals[row.name]])
    x, row = lp.variables[j], lp.constraints[i]
    costs, bounds, limit = report.costs[x.name], report.bounds[row.name], row.upper or 0
    if not all(map(math.isfinite, [*costs, *bounds])):
        return None
    beyond = math.floor(bounds[1]) + chance.randint(1, 6)
    steps = list(simplex.steps(lp.with_rhs(row.name, beyond), method="dual", start=best))
    if steps[-1].pivots != 1 or not programs.is_friendly(steps[-1].basis):
        return None
    after = simplex.solve(lp.with_rhs(row.name, beyond))
    uses = {other.name: chance.randint(1, 4) for other in lp.constraints}
    worth = sum(a * best.duals[name] for name, a in uses.items())
    priced = products((a, best.duals[name]) for name, a in uses.items())
    outside = [k for k in range(len(basis.costs)) if k not in basis.basic]
    reduced = zip(basis.reduced_costs[outside], basis.row(basis.basic.index(j))[outside], strict=True)
    values = zip(basis.rhs, basis.column(2 + i), strict=True)
    infeasible = steps[0].basis
    parts = [
        _range(
            f"Between which values can the profit of a unit of {x.name} move, while this plan stays optimal?",
            f"Add t to it. The reduced costs change by t times the row of {x.name}",
            x.cost,
            costs,
            reduced,
        ),
        _range(
            f"Between which values can the limit on {row.name} move, while this basis stays optimal?",
            f"Add t to it. The basic variables change by t times the column of s{i + 1}",
            limit,
            bounds,
            values,
        ),
        Part(
            f"A third kind of train would use {listed(f'{a} of {name}' for name, a in uses.items())}. Above "
            "what profit is it worth running?",
            worth,
            "Price what it uses at the duals, which are the slacks' reduced costs.",
            f"At the duals, which are the slacks' reduced costs, what it uses is worth {priced} = "
            f"{number(worth)}.",
        ),
        Part(
            f"The limit on {row.name} becomes {beyond}. Find the new optimum by the dual simplex method.",
            {**after.values, "profit": after.objective},
            "Update the basic variables. One that is negative leaves, and the dual ratio test says which "
            "enters.",
            list(programs.in_tableaus(steps)),
            slips=[
                (
                    [*infeasible.point[:2], -infeasible.objective],
                    "That keeps the old basis, in which a variable is now negative. A dual holds only "
                    "within its range.",
                )
            ],
        ),
    ]
    story = (
        "A depot runs x trains of one kind and y of another on an average day. Here are its LP and the "
        "optimal tableau, in which s1, s2 and s3 are the slacks of track, crews and fuel. Each change below "
        "is made alone."
    )
    return Question(
        (lp, x.name, row.name, uses, beyond), "one-pivot", story, [lp.table(), pivots.tableau(basis)], parts
    )


def _range(
    task: str, how: str, now: Number, ends: tuple[Number, Number], lines: Iterable[tuple[Number, Number]]
) -> Part:
    """Each of the `lines` is a number that must stay ≥ 0, and the rate at which it changes."""
    sums = [
        f"{number(level)} {'+' if rate > 0 else '−'} {number(abs(rate))} t".replace(" 1 t", " t")
        for level, rate in lines
        if rate
    ]
    low, high = (end - now for end in ends)
    changes = "Those are the allowable changes. Add them to the present value."
    return Part(
        task,
        {"lowest": ends[0], "highest": ends[1]},
        f"{how}, and must stay ≥ 0.",
        f"{how}, and become {listed(sums)}. They stay ≥ 0 for t from {number(low)} to {number(high)}. "
        f"Add the present {number(now)}.",
        slips=[
            ([low, high], changes),
            ([-low, high], changes),
            ([now - high, now - low], "The change goes the other way: look at the sign of t."),
        ],
    )
