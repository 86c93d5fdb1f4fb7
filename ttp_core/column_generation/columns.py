"""Rows and columns of your own, and the door at which they are checked."""

import math
from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass, field
from difflib import get_close_matches
from typing import Any

from ttp_core.errors import InputError
from ttp_core.graphs import exact, written

Rows = Mapping[Any, tuple[str, float]]
Duals = Mapping[Any, float]

_SENSES = {"<=": "<=", "≤": "<=", ">=": ">=", "≥": ">=", "=": "=", "==": "="}
_LARGEST = 1e12  # of an entry or a bound. A cost may be of any size
_ROUNDING = 1e-9  # relative error that floating point may leave in a reduced cost
_MOST_NAMED = 5


@dataclass(frozen=True, repr=False)
class Column:
    """One variable of an LP, which may be used in any amount from 0 up.

    `cost` is what one unit of it costs, or earns if you maximise. `entries` says what one unit puts into
    each row, by the row's name; a row that is left out gets 0. `name` is anything by which you want to know
    it again, such as the route that it stands for. It plays no part in telling two columns apart.
    Raises `InputError` if a number is not one.

    >>> Column(cost=1, entries={"7 m": 3, "11 m": 1})
    [3 × 7 m, 11 m]
    >>> Column(cost=9, entries={"Bay": 1, "Cove": 1}, name=["Cove", "Bay"]).name[0]
    'Cove'
    """

    cost: float
    entries: Mapping[Any, float]
    name: Any = field(default=None, compare=False)

    def __post_init__(self) -> None:
        if not isinstance(self.entries, Mapping):
            raise InputError(f"A column's entries are a dictionary {{row: number}}, not {self.entries!r}.")
        entries = {row: _number(a, "A column's entry in row", row) for row, a in self.entries.items()}
        object.__setattr__(self, "entries", entries)
        object.__setattr__(self, "cost", float(exact(self.cost, "A column's cost")))

    def reduced_cost(self, duals: Duals) -> float:
        """The cost, less dual × entry for each row. It is exactly 0 where the rest is only rounding.

        Raises `InputError` if an entry's row has no dual.
        """
        try:
            terms = [self.cost, *(-duals[row] * entry for row, entry in self.entries.items())]
        except KeyError as row:
            raise InputError(f"A column has an entry in {row}, but the rows are {named(duals)}.") from None
        total = math.fsum(terms)
        return total if abs(total) > _ROUNDING * max(map(abs, terms)) else 0.0

    def __hash__(self) -> int:
        return hash((self.cost, frozenset(self.entries.items())))

    def __repr__(self) -> str:
        if self.name is not None:
            return str(self.name)
        parts = (str(row) if a == 1 else f"{written(a)} × {row}" for row, a in self.entries.items() if a)
        return f"[{', '.join(parts)}]"


def checked_rows(rows: Rows) -> dict[Hashable, tuple[str, float]]:
    """The rows, each with one of "<=", ">=" and "=", and a float."""
    if not isinstance(rows, Mapping) or not rows:
        raise InputError(
            'Give the rows as a dictionary with at least one entry, such as {"7 m": (">=", 40)}.'
        )
    checked = {}
    for name, row in rows.items():
        match row:
            case [str(sense), bound] if sense.strip() in _SENSES:
                checked[name] = _SENSES[sense.strip()], _number(bound, "The bound of row", name)
            case _:
                raise InputError(f'Row {name!r} is {row!r}. Write (">=", 40), ("<=", 40) or ("=", 40).')
    return checked


def checked_columns(columns: Any, rows: Rows, whose: str) -> list[Column]:
    """The columns, each once. One column alone will do for a list. `whose` says where they came from."""
    if isinstance(columns, Column):
        columns = [columns]
    if not isinstance(columns, Iterable) or isinstance(columns, str):
        raise InputError(f"{whose} gave {columns!r}. It must give a list of columns, or [] for none.")
    columns = list(columns)
    for column in columns:
        if not isinstance(column, Column):
            raise InputError(f"{whose} gave {column!r}, which is not a Column(cost, entries).")
        for row in column.entries:
            if row not in rows:
                alike = get_close_matches(repr(row), list(map(repr, rows)), n=1)
                help_ = f"Did you mean {alike[0]}?" if alike else f"The rows are {named(rows)}."
                raise InputError(f"{whose} gave a column with an entry in {row!r}, which is no row. {help_}")
    return list(dict.fromkeys(columns))


def unmet(rows: Rows, values: Mapping[Column, float], error: float) -> list[Hashable]:
    """The rows that these amounts miss by more than this share of their largest term."""
    terms = {row: [-bound] for row, (_, bound) in rows.items()}
    for column, x in values.items():
        for row, entry in column.entries.items():
            terms[row].append(entry * x)

    def is_missed(row: Hashable) -> bool:
        (sense, bound), excess = rows[row], math.fsum(terms[row])
        size = max(map(abs, terms[row] if bound else [*terms[row], *(c.entries.get(row, 0) for c in values)]))
        return {"<=": excess, ">=": -excess, "=": abs(excess)}[sense] > error * size

    return list(filter(is_missed, rows))


def named(rows: Iterable[Hashable]) -> str:
    """The first few of these rows' names."""
    names = list(map(repr, rows))
    more = f" and {len(names) - _MOST_NAMED} more" if len(names) > _MOST_NAMED else ""
    return ", ".join(names[:_MOST_NAMED]) + more


def _number(value: Any, what: str, row: Hashable) -> float:
    if type(value) in (int, float) and abs(value) <= _LARGEST:
        return value
    if not -_LARGEST <= (number := exact(value, f"{what} {row!r}")) <= _LARGEST:
        raise InputError(f"{what} {row!r} is beyond the limit of 10¹². Count that row in larger units.")
    return number if isinstance(number, int) else float(number)
