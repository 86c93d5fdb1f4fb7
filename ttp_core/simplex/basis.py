"""A basis B, and two ways to keep its books in exact fractions.

    b̄ = B⁻¹b     Ā_j = B⁻¹A_j     π = c_B B⁻¹     c^π_j = c_j − πA_j     z = πb

`Tableau` keeps every Ā_j up to date. `Revised` keeps only B⁻¹, and works out the rest when asked.
Neither ever changes: a pivot makes a new one.
"""

from abc import ABC, abstractmethod
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import ClassVar, Self

import numpy as np
from numpy.typing import NDArray

from ttp_core.simplex.program import Number
from ttp_core.simplex.standard import ZERO, StandardForm


def eliminate(matrix: NDArray, column: NDArray, r: int) -> NDArray:
    """Apply to `matrix` the row operations that turn `column` into a 1 in row r and 0 elsewhere."""
    matrix = matrix.copy()
    matrix[r] /= column[r]
    others = np.flatnonzero(column)
    others = others[others != r]
    matrix[others] -= np.multiply.outer(column[others], matrix[r])
    return matrix


@dataclass(frozen=True, eq=False, repr=False)
class Basis(ABC):
    """What the simplex method asks of a basis. Variables go by their column's number."""

    form: StandardForm
    phase: int
    basic: tuple[int, ...]  # the variable isolated in each row
    stand_in: NDArray | None = field(default=None, kw_only=True)  # costs for the dual method's phase I

    tolerance: ClassVar[float] = 0  # fractions need none

    @property
    @abstractmethod
    def rhs(self) -> NDArray:
        """b̄: the values of the basic variables."""

    @property
    @abstractmethod
    def multipliers(self) -> NDArray:
        """π: one for each row."""

    @property
    @abstractmethod
    def reduced_costs(self) -> NDArray:
        """c^π: one for each column."""

    @abstractmethod
    def column(self, s: int) -> NDArray:
        """Ā_s: how fast each basic variable falls as x_s rises."""

    @abstractmethod
    def row(self, r: int) -> NDArray:
        """Row r of B⁻¹A."""

    @abstractmethod
    def pivot(self, r: int, s: int) -> Self:
        """The basis in which x_s is isolated in row r."""

    def exchanged(self, r: int, s: int) -> Self:
        """The same as `pivot`, for a basis whose values may be negative on purpose."""
        return self.pivot(r, s)

    def phase_two(self, stand_in: NDArray | None = None) -> Self:
        """The same basis, with the real costs, or with these in their place."""
        return replace(self, phase=2, stand_in=stand_in)

    def dual_feasible(self) -> Self:
        """The same basis, with stand-in costs that turn the sign of each negative reduced cost."""
        if not self.improving:
            return self
        costs = self.costs.copy()
        costs[self.improving] -= 2 * self.reduced_costs[self.improving]
        return self.phase_two(costs)

    @property
    def costs(self) -> NDArray:
        """c, for the present phase."""
        return self.form.costs(self.phase) if self.stand_in is None else self.stand_in

    @property
    def objective(self) -> Number:
        """z: the cost of the basic solution, in standard form."""
        return self.costs[list(self.basic)] @ self.rhs

    @property
    def point(self) -> NDArray:
        """The basic solution: b̄ on the basic variables, and zero on the rest."""
        x = self.costs * 0
        x[list(self.basic)] = self.rhs
        return x

    @property
    def feasible(self) -> bool:
        """Have the artificial variables all reached zero?"""
        return self.phase == 2 or bool(np.all(self.point[self.form.real :] <= self.tolerance))

    @property
    def ends_phase_one(self) -> bool:
        return self.phase == 1 and self.feasible

    @cached_property
    def fingerprint(self) -> int:
        """The same for the same basic variables, in any order, and small enough to remember many."""
        return hash(tuple(sorted(self.basic)))

    @cached_property
    def improving(self) -> list[int]:
        """The variables worth bringing in. An artificial variable never comes back."""
        return np.flatnonzero(self.reduced_costs[: self.form.real] < -self.tolerance).tolist()

    def ratios(self, s: int) -> dict[int, Number]:
        """How far x_s can rise before each row's basic variable reaches zero, if it ever does."""
        return {i: self.rhs[i] / a for i, a in enumerate(self.column(s)) if a > 0}

    def leaving_row(self, s: int) -> int | None:
        """The minimum ratio rule. A tie goes to the basic variable with the lowest number."""
        ratios = self.ratios(s)
        return min(ratios, key=lambda i: (ratios[i], self.basic[i]), default=None)

    @cached_property
    def violated(self) -> list[int]:
        """The basic variables that are negative, or in phase II artificial and not 0."""
        real = self.form.real if self.phase == 2 else len(self.costs)
        return [j for j, b in zip(self.basic, self.rhs, strict=True) if b < 0 or (b > 0 and j >= real)]

    def dual_ratios(self, r: int) -> dict[int, Number]:
        """For each variable that would raise row r's value, what one unit of that rise would cost."""
        return {j: self.reduced_costs[j] / -a for j, a in enumerate(self.row(r)[: self.form.real]) if a < 0}

    def entering_column(self, r: int) -> int | None:
        """The dual ratio test. A tie goes to the variable with the lowest number."""
        ratios = self.dual_ratios(r)
        return min(ratios, key=ratios.__getitem__, default=None)

    def edge(self, s: int) -> NDArray:
        """How every variable moves as x_s rises by one."""
        direction = self.costs * 0
        direction[list(self.basic)] = -self.column(s)
        direction[s] += 1
        return direction

    def _swapped(self, r: int, s: int) -> tuple[int, ...]:
        return (*self.basic[:r], s, *self.basic[r + 1 :])

    def __repr__(self) -> str:
        names = ", ".join(self.form.names[j] for j in self.basic)
        return f"<{type(self).__name__} in phase {'I' * self.phase} with basis {names}>"


@dataclass(frozen=True, eq=False, repr=False)
class Tableau(Basis):
    """The canonical form (thesis 1.5.3) written out: rows [Ā | b̄], and below them [c^π | −z]."""

    cells: NDArray

    @classmethod
    def first(cls, form: StandardForm, phase: int) -> Self:
        rows = np.column_stack([form.A, form.b])
        return cls(form, phase, form.start, _priced_out(rows, form.costs(phase), form.start))

    def pivot(self, r: int, s: int) -> Self:
        return replace(self, basic=self._swapped(r, s), cells=eliminate(self.cells, self.cells[:, s], r))

    def phase_two(self, stand_in: NDArray | None = None) -> Self:
        basis = super().phase_two(stand_in)
        return replace(basis, cells=_priced_out(self.cells[:-1], basis.costs, self.basic))

    @property
    def rhs(self) -> NDArray:
        return self.cells[:-1, -1]

    @property
    def reduced_costs(self) -> NDArray:
        return self.cells[-1, :-1]

    @property
    def multipliers(self) -> NDArray:
        start = list(self.form.start)  # their columns in A are unit vectors, so c^π_j = c_j − π(i)
        return self.costs[start] - self.reduced_costs[start]

    def column(self, s: int) -> NDArray:
        return self.cells[:-1, s]

    def row(self, r: int) -> NDArray:
        return self.cells[r, :-1]


@dataclass(frozen=True, eq=False, repr=False)
class Revised(Basis):
    """The revised method: B⁻¹ and the original data are enough."""

    inverse: NDArray

    @classmethod
    def first(cls, form: StandardForm, phase: int) -> Self:
        return cls(form, phase, form.start, form.A[:, list(form.start)])

    @cached_property
    def multipliers(self) -> NDArray:
        return self.costs[list(self.basic)] @ self.inverse

    @cached_property
    def reduced_costs(self) -> NDArray:
        return self.costs - self.multipliers @ self.form.A

    @cached_property
    def rhs(self) -> NDArray:
        return self.inverse @ self.form.b

    def column(self, s: int) -> NDArray:
        return self.inverse @ self.form.A[:, s]

    def row(self, r: int) -> NDArray:
        return self.inverse[r] @ self.form.A

    def pivot(self, r: int, s: int) -> Self:
        inverse = eliminate(self.inverse, self.column(s), r)
        return replace(self, basic=self._swapped(r, s), inverse=inverse)


def _priced_out(rows: NDArray, costs: NDArray, basic: tuple[int, ...]) -> NDArray:
    """Add the objective row, less the multiples of `rows` that clear it of basic variables."""
    costs = np.array([*costs, ZERO])
    return np.vstack([rows, costs - costs[list(basic)] @ rows])
