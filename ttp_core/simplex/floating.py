"""The revised simplex method in floating point, with the safeguards that rounding calls for.

    scaling         rows and columns are brought near size 1, so that one tolerance suits them all
    ratio test      of the rows that nearly tie, one with a large pivot leaves (Harris)
    degeneracy      at a corner where nothing moves, an imagined random nudge to b̄ breaks the ties (Wolfe)
    steepest edge   a reduced cost is judged by the length of its edge (Goldfarb and Reid)
    re-inversion    B⁻¹ is computed afresh now and then, and before any verdict
    error bounds    a verdict forgives a wrong sign only as far as rounding could have caused it

A is stored sparse, but B⁻¹ dense, which is what limits the number of rows.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import ClassVar, Self

import numpy as np
from numpy.typing import NDArray

from ttp_core.errors import InputError
from ttp_core.simplex.basis import Basis, eliminate
from ttp_core.simplex.rules import Mirror
from ttp_core.simplex.standard import StandardForm

MOST_ROWS = 3_000
_ROUNDING = 1e-12  # a sum this small, relative to its terms, may be nothing but rounding
_DOUBT = 1e-14  # the same, just after B⁻¹ has been computed afresh
_SPECK = 1e-2
_PERTURBATION = 1e-6  # of the costs, to break the dual method's ties
_SMALLEST_PIVOT = 1e-9
_SAFE_PIVOT = 1e-5  # relative to the largest entry of its column
_OVERSHOOTS = (1e-9, 1e-7, 1e-5)  # how far a variable may fall below zero, for the sake of a safe pivot
_PIVOTS_PER_INVERSION = 100
_SMALL_INVERSE = 100  # rows
_CANDIDATES_TRIED = 20
_SCALING_ROUNDS = 10


@dataclass(frozen=True)
class _Sparse:
    """The non-zero entries of A, column by column."""

    rows: NDArray
    columns: NDArray
    values: NDArray
    width: int

    @classmethod
    def of(cls, form: StandardForm) -> Self:
        entries = [(i, j, a) for j, column in enumerate(form.columns) for i, a in column.entries.items()]
        rows, columns, values = np.array(entries, dtype=float).reshape(-1, 3).T
        return cls(rows.astype(int), columns.astype(int), values.copy(), len(form.columns))

    def priced(self, multipliers: NDArray, *, sizes: bool = False) -> NDArray:
        """πA, or with `sizes` the same sums with every term made positive."""
        terms = multipliers[self.rows] * self.values
        return np.bincount(self.columns, abs(terms) if sizes else terms, self.width)

    def entries(self, j: int) -> tuple[NDArray, NDArray]:
        first, last = np.searchsorted(self.columns, [j, j + 1])
        return self.rows[first:last], self.values[first:last]


@dataclass(frozen=True, eq=False, repr=False)
class Floating(Basis):
    """A basis in floating point. Its `form` is scaled, so its numbers are not in the author's units."""

    unscaled: StandardForm
    A: _Sparse
    kept_inverse: NDArray | None  # B⁻¹, unless it has been dropped to save room
    levels: NDArray  # b̄
    nudges: NDArray  # what b̄ is imagined to be raised by, in infinitely small units
    lengths: NDArray  # the squared length of each variable's edge
    age: int = 0  # pivots since B⁻¹ was computed

    tolerance: ClassVar[float] = 1e-9

    @classmethod
    def first(cls, form: StandardForm, phase: int) -> Self:
        p = len(form.rows)
        if p > MOST_ROWS:
            raise InputError(
                f"this LP has {p:,} rows in standard form; the limit is {MOST_ROWS:,}. Use HiGHS"
            )
        unscaled, form = form, _scaled(form)
        A = _Sparse.of(form)
        lengths = 1 + np.bincount(A.columns, A.values**2, A.width)
        return cls(form, phase, form.start, unscaled, A, np.eye(p), form.b, _random_nudges(p), lengths)

    @cached_property
    def inverse(self) -> NDArray:
        return np.linalg.inv(self._matrix()) if self.kept_inverse is None else self.kept_inverse

    def without_inverse(self) -> Self:
        """The same basis, with its prices worked out. A large B⁻¹ is left to be computed again if needed."""
        if len(self.basic) <= _SMALL_INVERSE:
            return self
        light = replace(self, kept_inverse=None)
        vars(light).update(multipliers=self.multipliers)  # as `cached_property` would
        return light

    @property
    def rhs(self) -> NDArray:
        return self.levels

    @cached_property
    def multipliers(self) -> NDArray:
        return self.costs[list(self.basic)] @ self.inverse

    @cached_property
    def reduced_costs(self) -> NDArray:
        reduced = self.costs - self.A.priced(self.multipliers)
        reduced[list(self.basic)] = 0
        return reduced

    @cached_property
    def improving(self) -> list[int]:
        costs = self.reduced_costs[: self.form.real]
        noise = self.tolerance + _ROUNDING * self.A.priced(self.multipliers, sizes=True)
        if not self.age and not np.any(costs < -noise[: len(costs)]):  # look closer before a verdict
            terms = abs(self.multipliers) @ abs(self._matrix()) @ abs(self.inverse)
            noise = self.A.priced(_doubt(terms), sizes=True)
        return np.flatnonzero(costs < -noise[: len(costs)]).tolist()

    @property
    def feasible(self) -> bool:
        noise = _ROUNDING * abs(self.multipliers) @ self.form.b
        return super().feasible or (not self.improving and self.objective <= noise)

    def column(self, s: int) -> NDArray:
        rows, values = self.A.entries(s)
        return self.inverse[:, rows] @ values

    def row(self, r: int) -> NDArray:
        return self.A.priced(self.inverse[r])

    def leaving_row(self, s: int) -> int | None:
        column = self.column(s)
        largest = abs(column).max(initial=0)
        rows = np.flatnonzero(column > _SMALLEST_PIVOT * max(1, largest / 100))
        if not rows.size:
            return None
        a, levels = column[rows], np.maximum(self.levels[rows], 0)
        for overshoot in _OVERSHOOTS:
            tied = levels / a <= ((levels + overshoot) / a).min()
            if a[tied].max() >= _SAFE_PIVOT * largest:
                break
        tied &= a >= a[tied].max() / 100
        stuck = tied & (levels <= self.tolerance)
        if stuck.any():
            return int(rows[stuck][(self.nudges[rows] / a)[stuck].argmin()])
        return int(rows[tied][a[tied].argmax()])

    @cached_property
    def violated(self) -> list[int]:
        basic, levels = np.array(self.basic, dtype=int), self.levels
        wrong = np.where((basic >= self.form.real) & (self.phase == 2), abs(levels), -levels)
        noise = self.tolerance + _ROUNDING * abs(levels).max(initial=0)
        if not self.age:
            noise = _doubt(abs(self.inverse) @ (abs(self._matrix()) @ abs(levels)))
        return basic[wrong > noise].tolist()

    def entering_column(self, r: int) -> int | None:
        row = np.sign(self.levels[r]) * self.row(r)[: self.form.real]
        row[[j for j in self.basic if j < self.form.real]] = 0
        columns = np.flatnonzero(row > _SMALLEST_PIVOT * max(1, abs(row).max(initial=0) / 100))
        if not columns.size:
            return None
        a, costs = row[columns], np.maximum(self.reduced_costs[columns], 0)
        tied = costs / a <= ((costs + self.tolerance) / a).min()
        return int(columns[tied][a[tied].argmax()])

    def dual_feasible(self) -> Self:
        lifts = _PERTURBATION * _random_nudges(self.A.width) * (1 + abs(self.costs))
        lifts[list(self.basic)] = 0
        return self.phase_two(super().dual_feasible().costs + lifts)

    def pivot(self, r: int, s: int) -> Self:
        levels = self.levels.copy()
        levels[r] = max(levels[r], 0) if self.column(s)[r] > 0 else 0  # never step backwards
        basis = replace(self, levels=levels).exchanged(r, s)
        return basis if basis.improving else basis._reinverted()

    def exchanged(self, r: int, s: int) -> Self:
        column = self.column(s)
        column[abs(column) < 1e-14] = 0
        nudges = eliminate(self.nudges, column, r)
        spent = (nudges <= 0) | (self.levels[r] > self.tolerance) | (self.levels > self.tolerance)
        following = replace(
            self,
            basic=self._swapped(r, s),
            kept_inverse=eliminate(self.inverse, column, r),
            levels=eliminate(self.levels, column, r),
            nudges=np.where(spent, _random_nudges(len(nudges), s), nudges),
            lengths=self._lengths_after(r, column),
            age=self.age + 1,
        )
        shaky = abs(column[r]) < _SAFE_PIVOT * abs(column).max()
        return following._reinverted() if shaky or following.age >= _PIVOTS_PER_INVERSION else following

    def phase_two(self, stand_in: NDArray | None = None) -> Self:
        return super().phase_two(stand_in)._reinverted()

    def _lengths_after(self, r: int, column: NDArray) -> NDArray:
        shares = self.row(r) / column[r]
        length = 1 + column @ column
        lengths = self.lengths - 2 * shares * self.A.priced(column @ self.inverse) + shares**2 * length
        lengths = np.maximum(lengths, 1 + shares**2)
        lengths[self.basic[r]] = length / column[r] ** 2
        return lengths

    def _matrix(self) -> NDArray:
        matrix = np.zeros((len(self.basic), len(self.basic)))
        for i, j in enumerate(self.basic):
            rows, values = self.A.entries(j)
            matrix[rows, i] = values
        return matrix

    def _reinverted(self) -> Self:
        matrix = self._matrix()
        inverse = np.linalg.inv(matrix)
        levels = inverse @ self.form.b
        levels += inverse @ (self.form.b - matrix @ levels)  # one round of refinement
        return replace(self, kept_inverse=inverse, levels=levels, age=0)


def steepest_edge(basis: Basis | Mirror) -> int:
    """The greatest gain for each unit of distance travelled, passing over dangerously small pivots."""
    if isinstance(basis, Mirror):
        basis = basis.basis
        assert isinstance(basis, Floating)
        rows = np.flatnonzero(np.isin(basis.basic, basis.violated))
        return basis.basic[rows[(basis.levels[rows] ** 2 / (basis.inverse[rows] ** 2).sum(axis=1)).argmax()]]
    assert isinstance(basis, Floating)
    improving = np.array(basis.improving)
    ranked = improving[np.argsort(basis.reduced_costs[improving] / np.sqrt(basis.lengths[improving]))]
    for s in ranked[:_CANDIDATES_TRIED]:
        row, column = basis.leaving_row(s), basis.column(s)
        if row is not None and column[row] >= _SAFE_PIVOT * abs(column).max():
            return s
    return ranked[0]


def _doubt(terms: NDArray) -> NDArray:
    """How far rounding may have moved sums of terms this large. Even a 0 gets a speck from the others."""
    return _DOUBT * (terms + _SPECK * terms.max(initial=0))


def _random_nudges(count: int, seed: int = 0) -> NDArray:
    return np.random.default_rng(seed).uniform(1, 2, count)


def _scaled(form: StandardForm) -> StandardForm:
    """The same LP in floats, in units that bring its numbers near 1. Powers of 2 lose no digits."""
    A, p = _Sparse.of(form), len(form.rows)
    own = np.array([column.variable is not None for column in form.columns], dtype=bool)[A.columns]
    rows, columns, sizes = A.rows[own], A.columns[own], np.log2(abs(A.values[own]))
    up, across = np.zeros(p), np.zeros(A.width)
    for _ in range(_SCALING_ROUNDS):
        up = -_means(rows, sizes + across[columns], p)
        across = -_means(columns, sizes + up[rows], A.width)
    up, across = 2 ** up.round(), 2 ** across.round()
    unit = _typical(form.b.astype(float) * up)
    up, across = up / unit, across * unit
    across[A.columns[~own]] = 1 / up[A.rows[~own]]  # slacks and artificial variables keep their ±1
    money = 1 / _typical(form.costs(phase=2).astype(float) * across)
    row_scales = up.tolist()
    return replace(
        form,
        rows=tuple(
            replace(row, rhs=row.rhs * scale, factor=row.factor * scale)
            for row, scale in zip(form.rows, row_scales, strict=True)
        ),
        columns=tuple(
            replace(
                column,
                cost=column.cost * scale * money,
                entries={i: float(a) * row_scales[i] * scale for i, a in column.entries.items()},
                factor=column.factor * scale,
            )
            for column, scale in zip(form.columns, across.tolist(), strict=True)
        ),
        factor=form.factor * money,
    )


def _means(groups: NDArray, values: NDArray, count: int) -> NDArray:
    return np.bincount(groups, values, count) / np.maximum(np.bincount(groups, minlength=count), 1)


def _typical(values: NDArray) -> float:
    """A power of 2 near the size of a typical non-zero value."""
    sizes = np.log2(abs(values[values != 0]))
    return 2.0 ** round(np.quantile(sizes, 0.25)) if sizes.size else 1.0
