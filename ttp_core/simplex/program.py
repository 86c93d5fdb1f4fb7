"""A linear programme as its author wrote it, with every number an exact fraction.

    min or max  Σ_j c_j x_j + constant
    subject to  lower_i ≤ Σ_j a_ij x_j ≤ upper_i,    lower_j ≤ x_j ≤ upper_j

A limit of None is no limit.
"""

import math
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from itertools import count

from ttp_core import graphs
from ttp_core.errors import InputError
from ttp_core.tables import Table, number

Number = Fraction | float

_MOST_WRITTEN_OUT = 30  # variables, or constraints


@dataclass(frozen=True)
class Variable:
    """One unknown: its `cost` in the objective, its bounds (None for none), and whether it is `integer`.

    Raises `InputError` if a number is not one, or `lower` is above `upper`.

    >>> LinearProgram([Variable("x", cost=2, lower=None)])
    minimise 2 x
    x free
    """

    name: str
    cost: Number = 0
    lower: Number | None = 0
    upper: Number | None = None
    integer: bool = False

    def __post_init__(self) -> None:
        object.__setattr__(self, "cost", exact(self.cost, f"the cost of {self.name}"))
        _settle_limits(self, f"variable {self.name}")


@dataclass(frozen=True)
class Constraint:
    """`lower` ≤ Σ terms[x] · x ≤ `upper`, where `terms` goes by the variables' names. None is no limit.

    Give both limits alike for an equation. Raises `InputError` if a number is not one, or they cross.

    >>> print(Constraint("track", {"x": 1, "y": 2}, upper=14))
    x + 2 y ≤ 14
    """

    name: str
    terms: Mapping[str, Number]
    lower: Number | None = None
    upper: Number | None = None

    def __post_init__(self) -> None:
        place = f"constraint {self.name}"
        terms = {name: exact(a, f"{name} in {place}") for name, a in self.terms.items()}
        object.__setattr__(self, "terms", {name: a for name, a in terms.items() if a})
        _settle_limits(self, place)

    def at(self, values: Mapping[str, Number]) -> Number:
        """The left-hand side at a point."""
        return sum(a * values[name] for name, a in self.terms.items())

    def __str__(self) -> str:
        return _between(self.lower, expression(self.terms), self.upper)


@dataclass(frozen=True, repr=False)
class LinearProgram:
    """An LP. `simplex.linear_program` and `simplex.from_arrays` make one.

    `constant` is added to the objective. `notes` say what its reader had to assume. Raises `InputError` if
    a name is used twice, or a constraint uses a variable that is not listed.
    """

    variables: Sequence[Variable]
    constraints: Sequence[Constraint] = ()
    maximise: bool = False
    constant: Number = 0
    notes: Sequence[str] = field(default=(), compare=False)

    def __post_init__(self) -> None:
        object.__setattr__(self, "variables", tuple(self.variables))
        object.__setattr__(self, "constraints", tuple(self.constraints))
        object.__setattr__(self, "notes", tuple(self.notes))
        object.__setattr__(self, "constant", exact(self.constant, "the objective's constant"))
        for kind, items in ("variables", self.variables), ("constraints", self.constraints):
            if twice := [name for name, uses in Counter(item.name for item in items).items() if uses > 1]:
                raise InputError(f"two {kind} are called {twice[0]}")
        known = {x.name for x in self.variables}
        for row in self.constraints:
            if unknown := row.terms.keys() - known:
                raise InputError(f"constraint {row.name} uses {min(unknown)}, which is not a variable")

    @property
    def integers(self) -> list[str]:
        """The names of the variables that must be whole numbers."""
        return [x.name for x in self.variables if x.integer]

    def relaxed(self) -> "LinearProgram":
        """The LP relaxation: a copy in which no variable need be a whole number."""
        return replace(self, variables=[replace(x, integer=False) for x in self.variables])

    def objective(self, values: Mapping[str, Number]) -> Number:
        """The objective at a point, given as a value for each variable's name."""
        return self.constant + sum(x.cost * values[x.name] for x in self.variables)

    def reduced_costs(self, duals: Mapping[str, Number]) -> dict[str, Number]:
        """c_j − Σ_i dual_i a_ij for each variable."""
        reduced = {x.name: x.cost for x in self.variables}
        for row in self.constraints:
            for name, a in row.terms.items():
                reduced[name] -= duals[row.name] * a
        return reduced

    def constraint(self, name: str) -> Constraint:
        """The constraint called `name`. Raises `InputError` if there is none."""
        for row in self.constraints:
            if row.name == name:
                return row
        known = ", ".join(row.name for row in self.constraints[:10]) or "none"
        raise InputError(f"no constraint is called {name}; this LP has {known}")

    def with_rhs(self, name: str, value: Number) -> "LinearProgram":
        """A copy in which the constraint `name` has the right-hand side `value`.

        Raises `InputError` if there is no such constraint, or it has two different limits.
        """
        old = self.constraint(name)
        if len({old.lower, old.upper} - {None}) != 1:
            raise InputError(f"constraint {name} has no single right-hand side: it reads {old}")
        lower, upper = (None if limit is None else value for limit in (old.lower, old.upper))
        new = replace(old, lower=lower, upper=upper)
        return replace(self, constraints=[new if row is old else row for row in self.constraints])

    def with_cost(self, name: str, value: Number) -> "LinearProgram":
        """A copy in which the variable `name` has the coefficient `value` in the objective.

        Raises `InputError` if there is no such variable.
        """
        if name not in (known := [x.name for x in self.variables]):
            raise InputError(f"no variable is called {name}; this LP has {', '.join(known[:10]) or 'none'}")
        return replace(
            self, variables=[replace(x, cost=value) if x.name == name else x for x in self.variables]
        )

    def __repr__(self) -> str:
        """Text that `linear_program` reads back, if the names are plain words."""
        lines = [f"{label} {text}".strip() for label, text in self._lines()]
        return "\n".join(lines + [f"# {note}" for note in self.notes])

    def _repr_html_(self) -> str:
        return self.table().html()

    def table(self, caption: str = "") -> Table:
        """The LP and its notes, under `caption`. Of a large LP, only the sense and the size are given."""
        notes = [("Note:", note) for note in self.notes]
        if max(len(self.variables), len(self.constraints)) <= _MOST_WRITTEN_OUT:
            return Table((), self._lines() + notes, caption)
        sense = "maximise" if self.maximise else "minimise"
        sizes = [("sense", sense), ("variables", len(self.variables)), ("constraints", len(self.constraints))]
        return Table((), [*sizes, *notes], caption or "A linear programme")

    def _lines(self) -> list[tuple[str, str]]:
        goal = expression({x.name: x.cost for x in self.variables if x.cost}, self.constant)
        lines = [("maximise" if self.maximise else "minimise", goal)]
        lines += [(f"{row.name}:", str(row)) for row in self.constraints]
        if plain := [x.name for x in self.variables if (x.lower, x.upper) == (0, None)]:
            lines.append(("", f"{', '.join(plain)} ≥ 0"))
        for x in self.variables:
            if (x.lower, x.upper) == (None, None):
                lines.append(("", f"{x.name} free"))
            elif (x.lower, x.upper) == (None, 0):
                lines.append(("", f"{x.name} ≤ 0"))
            elif (x.lower, x.upper) != (0, None):
                lower, upper = (
                    -math.inf if x.lower is None else x.lower,
                    math.inf if x.upper is None else x.upper,
                )
                lines.append(("", f"{number(lower)} ≤ {x.name} ≤ {number(upper)}"))
        if self.integers:
            lines.append(("", f"{', '.join(self.integers)} integer"))
        return lines


def named_in_order(rows: Sequence[Constraint]) -> list[Constraint]:
    """The rows, with each nameless one called after its place: c1, c2, ..."""
    taken = {row.name for row in rows}
    named = []
    for place, row in enumerate(rows, 1):
        name = row.name or next(f"c{i}" for i in count(place) if f"c{i}" not in taken)
        taken.add(name)
        named.append(row if row.name else replace(row, name=name))
    return named


def exact(value: object, what: str = "A number") -> Fraction:
    """The fraction that was meant, even for a whole number, so that dividing by it stays exact."""
    return value if isinstance(value, Fraction) else Fraction(graphs.exact(value, what))


def expression(terms: Mapping[str, Number], constant: Number = 0) -> str:
    """A sum of `terms` and a `constant`, as a person would write it.

    >>> expression({"x": -1, "y": Fraction(1, 2)}, 3)
    '−x + 1/2 y + 3'
    """
    parts = [(a, name if abs(a) == 1 else f"{number(abs(a))} {name}") for name, a in terms.items()]
    if constant or not parts:
        parts.append((constant, number(abs(constant))))
    text = " ".join(f"{'−' if a < 0 else '+'} {part}" for a, part in parts)
    return text[2:] if text[0] == "+" else "−" + text[2:]


def _between(lower: Number | None, middle: str, upper: Number | None) -> str:
    if lower is None:
        return f"{middle} ≤ {number(math.inf if upper is None else upper)}"
    if upper is None or upper == lower:
        return f"{middle} {'≥' if upper is None else '='} {number(lower)}"
    return f"{number(lower)} ≤ {middle} ≤ {number(upper)}"


def _settle_limits(item: Variable | Constraint, place: str) -> None:
    for side, endless in ("lower", -math.inf), ("upper", math.inf):
        limit = getattr(item, side)
        limit = None if limit in (None, endless) else exact(limit, f"the {side} limit of {place}")
        object.__setattr__(item, side, limit)
    if item.lower is not None and item.upper is not None and item.lower > item.upper:
        raise InputError(
            f"{place} cannot be both at least {number(item.lower)} and at most {number(item.upper)}"
        )
