"""A master LP that finds its own way to feasibility, and chooses its own unit of cost.

The columns in hand may be unable to meet the rows. So the master begins in phase I, where columns are free,
any row may be missed, and the objective is the total missed. Once that is 0, missing is forbidden and the
real costs come in. The two objectives are never mixed, so there is no "big M" to guess.

HiGHS takes a saving below 10⁻⁷ for none, whatever the costs. So where the columns in use are very cheap or
very dear, it is given the costs in another unit. That is a power of two, which leaves every digit as it is.
Very small or very large amounts get a unit too.
"""

import math
from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from ttp_core import master
from ttp_core.errors import SolverError
from ttp_core.multicommodity.problem import NOTHING, fitting_unit


class Solution(NamedTuple):
    """`values` go by column and `duals` by row. `missed` is empty once phase I is over."""

    objective: float
    values: list[float]
    duals: list[float]
    missed: dict[int, float]


class TwoPhaseMaster:
    """Minimise over x ≥ 0, with `lower[i]` ≤ row i ≤ `upper[i]`. Each solve starts from the last basis."""

    def __init__(self, lower: Sequence[float], upper: Sequence[float]) -> None:
        self._lp, self._phase_one, self._unit = master.Master(), True, 1.0
        sizes = [abs(bound) for bound in (*lower, *upper) if 0 < abs(bound) < math.inf] or [1]
        largest_lot = max(1, 2 ** math.floor(math.log2(min(sizes))))
        self._lot = lot = min(fitting_unit(max(sizes)), largest_lot)  # the unit of amounts
        self._lp.add_rows([[]] * len(lower), lower=np.divide(lower, lot), upper=np.divide(upper, lot))
        short = [row for row, least in enumerate(lower) if least > 0 or least == upper[row]]
        over = [row for row, most in enumerate(upper) if most < 0]
        self._lp.add_columns(1, [{row: 1} for row in short] + [{row: -1} for row in over])
        self._missable = short + over  # phase I's own columns come first
        self._costs: list[float] = []

    def add(self, costs: Sequence[float], entries: Sequence[Mapping[int, float]]) -> None:
        """Add a column for each cost, with its entries by row."""
        seen = np.zeros(len(costs)) if self._phase_one else np.divide(costs, self._unit)
        self._costs += costs
        self._lp.add_columns(seen, entries)

    def solve(self) -> Solution:
        """The optimum of phase I while something is missed, and else the real one. May raise `Unbounded`."""
        solution, first = self._optimum(), len(self._missable)
        amounts = zip(self._missable, solution.values[:first].tolist(), strict=True)
        missed = {row: x * self._lot for row, x in amounts if x > NOTHING and self._phase_one}
        if self._phase_one and not missed:
            self._phase_one, self._unit = False, math.inf
            self._lp.change_bounds(range(first), upper=0)
        while not missed and (unit := self._cost_unit(solution.values[first:])) < self._unit:
            self._count_costs_in(unit)  # only ever a finer one, so this ends
            solution = self._optimum()
        values, duals = solution.values[first:].clip(min=0) * self._lot, solution.duals * self._unit + 0.0
        return Solution(solution.objective * self._unit * self._lot, values.tolist(), duals.tolist(), missed)

    def _optimum(self) -> master.Solution:
        try:
            return self._lp.solve()
        except master.Unbounded:  # the primal simplex method also says so of a step that is merely huge
            self._lp.change_bounds([])  # has the dual method give a second opinion
            with suppress(SolverError):
                return self._lp.solve()
            raise

    def _cost_unit(self, values: np.ndarray) -> float:
        """A unit for the average cost of the columns in use. If those are free, the cheapest other counts."""
        sizes, values = np.abs(self._costs), values.clip(min=0)
        if spent := sizes @ values:
            return fitting_unit(spent / math.fsum(values))
        return fitting_unit(min(sizes[sizes > 0], default=1))

    def _count_costs_in(self, unit: float) -> None:
        self._unit, costs = unit, [0.0] * len(self._missable) + self._costs
        self._lp.change_costs(range(len(costs)), np.divide(costs, unit))
