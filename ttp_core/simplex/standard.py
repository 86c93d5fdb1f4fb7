"""Standard form (thesis 1.10-1.15):  min cx  subject to  Ax = b,  x ≥ 0,  with b ≥ 0.

    max cx         min −cx                     x ≥ l       x = l + x′
    ax ≤ b         ax + s = b                  x ≤ u only  x = u − x′
    ax ≥ b         ax − s = b                  l ≤ x ≤ u   x = l + x′, and a row x′ + s = u − l
    b < 0          the row times −1            x free      x = x⁺ − x⁻

A row whose slack cannot start in the basis also gets an artificial variable, for phase I.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from ttp_core.simplex.parsing import Problem, linear_program
from ttp_core.simplex.program import LinearProgram, Number, Variable, expression
from ttp_core.tables import ShownAsTable, Table, number

ZERO, ONE = Fraction(0), Fraction(1)


@dataclass(frozen=True)
class Column:
    """One unit of this column adds `factor` to the author's `variable`, if it stands for one."""

    name: str
    cost: Number = ZERO
    entries: dict[int, Number] = field(default_factory=dict)
    variable: str | None = None
    factor: Number = ONE


@dataclass(frozen=True)
class Row:
    """This row is `factor` times the author's `constraint`, or else a variable's upper bound."""

    name: str
    rhs: Number
    constraint: str | None
    factor: Number


@dataclass(frozen=True, repr=False)
class StandardForm(ShownAsTable):
    """An LP as `A`, `b` and `costs(phase=2)`, with the `names` of its columns and the way back to `lp`."""

    lp: LinearProgram
    rows: tuple[Row, ...]
    columns: tuple[Column, ...]  # the author's variables, then slacks, then artificial variables
    real: int  # how many columns are not artificial
    start: tuple[int, ...]  # the columns that form an identity matrix: the first basis
    origin: dict[str, Number]  # the author's variables when all columns are zero
    factor: Number  # the costs are this times the author's

    @cached_property
    def names(self) -> list[str]:
        return [column.name for column in self.columns]

    @cached_property
    def A(self) -> NDArray:
        matrix = np.full((len(self.rows), len(self.columns)), ZERO)
        for j, column in enumerate(self.columns):
            for i, a in column.entries.items():
                matrix[i, j] = a
        return matrix

    @cached_property
    def b(self) -> NDArray:
        return np.array([row.rhs for row in self.rows])

    def costs(self, phase: int) -> NDArray:
        """Phase I minimises the sum of the artificial variables, and phase II the real cost."""
        return self._costs[phase - 1]

    @cached_property
    def _costs(self) -> tuple[NDArray, NDArray]:
        real = np.array([column.cost for column in self.columns])
        return real * 0 + (np.arange(len(real)) >= self.real), real

    def direction(self, x: Iterable[Number]) -> dict[str, Number]:
        """How far the author's variables move when the columns move by x."""
        moves: dict[str, Number] = dict.fromkeys(self.origin, self.factor * 0)
        for column, value in zip(self.columns, x, strict=True):
            if column.variable is not None:
                moves[column.variable] += column.factor * value
        return moves

    def values(self, x: Iterable[Number]) -> dict[str, Number]:
        """The author's variables, when the columns have the values x."""
        return {name: self.origin[name] + move for name, move in self.direction(x).items()}

    def weights(self, multipliers: Iterable[Number]) -> dict[str, Number]:
        """Multipliers of these rows, as multipliers of the author's constraints."""
        weights: dict[str, Number] = {row.name: self.factor * 0 for row in self.lp.constraints}
        for row, multiplier in zip(self.rows, multipliers, strict=True):
            if row.constraint is not None:
                weights[row.constraint] += row.factor * multiplier
        return weights

    @cached_property
    def substitutions(self) -> dict[str, str]:
        """Each of the author's variables that is not a column itself, written in the columns."""
        terms: dict[str, dict[str, Number]] = {name: {} for name in self.origin}
        for column in self.columns:
            if column.variable is not None:
                terms[column.variable][column.name] = column.factor
        return {x: expression(own, self.origin[x]) for x, own in terms.items() if own != {x: 1}}

    def _table(self) -> Table:
        real = self.columns[: self.real]
        goal = expression(
            {x.name: x.cost for x in real if x.cost}, self.factor * self.lp.objective(self.origin)
        )
        lines = [("minimise", goal)]
        for i, row in enumerate(self.rows):
            terms = {x.name: x.entries[i] for x in real if i in x.entries}
            lines.append((f"{row.name}:", f"{expression(terms)} = {number(row.rhs)}"))
        lines.append(("", f"{', '.join(x.name for x in real)} ≥ 0"))
        lines += [("where", f"{name} = {written}") for name, written in self.substitutions.items()]
        return Table((), lines)


def standard_form(problem: Problem) -> StandardForm:
    """The `problem` (text, a PuLP model or a `LinearProgram`) as  min cx,  Ax = b,  x ≥ 0.

    Returns a `StandardForm`. Raises `InputError` if the problem cannot be read, or has integer variables.

    >>> standard_form("max x + y; room: x - y >= -2; 1 <= x <= 4")
    minimise  −x′ − y − 1
    room:     −x′ + y + s1 = 3
    x ≤ 4:    x′ + s2 = 3
              x′, y, s1, s2 ≥ 0
    where     x = x′ + 1
    """
    lp = linear_program(problem)
    sense = -ONE if lp.maximise else ONE
    taken = {x.name for x in lp.variables}
    origin = {x.name: next(v for v in (x.lower, x.upper, ZERO) if v is not None) for x in lp.variables}
    parts = {
        x.name: [
            Column(unused(x.name + mark, taken) if mark else x.name, sense * sign * x.cost, {}, x.name, sign)
            for mark, sign in _substitution(x)
        ]
        for x in lp.variables
    }

    rows, slacks, artificials, starters = [], [], [], []
    for i, (name, constraint, terms, slack, limit) in enumerate(_equations(lp)):
        rhs = limit - sum(a * origin[x] for x, a in terms.items() if origin[x])
        sign = -ONE if rhs < 0 or (rhs == 0 and slack < 0) else ONE
        rows.append(Row(name, sign * rhs, constraint, sign))
        for x, a in terms.items():
            for column in parts[x]:
                column.entries[i] = a if sign == column.factor else -a
        if slack:
            slacks.append(Column(unused(f"s{i + 1}", taken), entries={i: sign * slack}))
        if sign * slack != 1:
            artificials.append(Column(unused(f"a{i + 1}", taken), entries={i: ONE}))
        starters.append((slacks if sign * slack == 1 else artificials)[-1].name)

    columns = (*(column for group in parts.values() for column in group), *slacks, *artificials)
    place = {column.name: j for j, column in enumerate(columns)}
    start = tuple(place[name] for name in starters)
    return StandardForm(lp, tuple(rows), columns, len(columns) - len(artificials), start, origin, sense)


def _substitution(x: Variable) -> list[tuple[str, Fraction]]:
    """The non-negative columns that replace a variable: a mark for the name, and a sign."""
    if x.lower is None:
        return [("⁺", ONE), ("⁻", -ONE)] if x.upper is None else [("′", -ONE)]
    if x.lower == x.upper:
        return []  # a constant
    return [("′" if x.lower else "", ONE)]


def _equations(lp: LinearProgram) -> Iterator[tuple[str, str | None, dict[str, Number], int, Number]]:
    """Each row's name, its constraint, its terms, its slack's coefficient and its right-hand side."""
    for row in lp.constraints:
        sides = [(0, row.lower)] if row.lower == row.upper else [(-1, row.lower), (1, row.upper)]
        for slack, limit in sides:
            if limit is not None:
                yield row.name, row.name, dict(row.terms), slack, limit
    for x in lp.variables:
        if x.lower is not None and x.upper is not None and x.lower < x.upper:
            yield f"{x.name} ≤ {number(x.upper)}", None, {x.name: ONE}, 1, x.upper


def unused(name: str, taken: set[str]) -> str:
    """The `name`, with primes added until it is not `taken`. Then it is."""
    while name in taken:
        name += "′"
    taken.add(name)
    return name
