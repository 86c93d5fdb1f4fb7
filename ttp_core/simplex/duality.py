"""The dual of any LP. Each dual variable is the rate at which the optimum changes with a right-hand side.

maximise            minimise
a constraint  ≤     a variable    ≥ 0        Read from left to right for the dual of a maximisation,
a constraint  ≥     a variable    ≤ 0        and from right to left for that of a minimisation.
a constraint  =     a variable    free
a variable    ≥ 0   a constraint  ≥
a variable    ≤ 0   a constraint  ≤
a variable    free  a constraint  =
"""

from dataclasses import replace

from ttp_core.errors import InputError
from ttp_core.simplex.parsing import Problem, linear_program
from ttp_core.simplex.program import Constraint, LinearProgram, Number, Variable
from ttp_core.simplex.standard import unused


def dual(problem: Problem) -> LinearProgram:
    """The dual of `problem`, which is text, a PuLP model, a file's `Path` or a `LinearProgram`.

    It has a variable named after each constraint, and a constraint named after each variable. A constraint
    `r` with two different limits gets two variables, `r_lower` and `r_upper`. A bound on `x` that is more
    than a sign counts as a constraint, `x_lower` or `x_upper`.

    Raises `InputError` if the problem cannot be read, or has integer variables.

    >>> dual("max 5x + 4y; track: x + 2y <= 14; promise: x + y >= 3; y free")
    minimise 14 track + 3 promise
    x: track + promise ≥ 5
    y: 2 track + promise = 4
    track ≥ 0
    promise ≤ 0
    """
    lp = one_sided(continuous(problem, "dual"))
    prices = []
    columns: dict[str, dict[str, Number]] = {x.name: {} for x in lp.variables}
    for row in lp.constraints:
        rising, falling = (row.upper, row.lower) if lp.maximise else (row.lower, row.upper)
        signs = 0 if falling is None else None, 0 if rising is None else None
        prices.append(Variable(row.name, row.lower or row.upper or 0, *signs))
        for name, a in row.terms.items():
            columns[name][row.name] = a
    rows = []
    for x in lp.variables:
        sides = x.cost if x.upper is None else None, x.cost if x.lower is None else None
        rows.append(Constraint(x.name, columns[x.name], *(sides if lp.maximise else sides[::-1])))
    return LinearProgram(prices, rows, not lp.maximise, lp.constant)


def one_sided(lp: LinearProgram) -> LinearProgram:
    """The same LP, with one right-hand side to each constraint, and each variable ≥ 0, ≤ 0 or free."""
    taken, rows, variables = {row.name for row in lp.constraints}, [], []

    def split(row: Constraint) -> list[Constraint]:
        sides = {"lower": replace(row, upper=None), "upper": replace(row, lower=None)}
        return [
            replace(half, name=unused(f"{row.name}_{side}", taken))
            for side, half in sides.items()
            if getattr(half, side) is not None
        ]

    for row in lp.constraints:
        rows += [row] if len({row.lower, row.upper} - {None}) < 2 else split(row)
    for x in lp.variables:
        lower, upper = (0, None) if x.lower == 0 else (None, 0) if x.upper == 0 else (None, None)
        variables.append(replace(x, lower=lower, upper=upper))
        beyond = x.lower if lower is None else None, x.upper if upper is None else None
        rows += split(Constraint(x.name, {x.name: 1}, *beyond))
    return replace(lp, variables=variables, constraints=rows)


def continuous(problem: Problem, wanted: str) -> LinearProgram:
    """The LP in `problem`. Raises `InputError` if it has integer variables, and so lacks what is `wanted`."""
    lp = linear_program(problem, integers=True)
    if lp.integers:
        raise InputError(
            f"{lp.integers[0]} must be a whole number, and an integer programme has no {wanted}. "
            "Its LP relaxation does: simplex.linear_program(problem, integers=True).relaxed()"
        )
    return lp
