"""The restricted master of `generate`: any rows, by their names and in any units."""

import math
from collections.abc import Hashable, Sequence

from ttp_core.column_generation.columns import Column, Rows, unmet
from ttp_core.column_generation.outcomes import MasterRound
from ttp_core.column_generation.two_phases import TwoPhaseMaster
from ttp_core.master import Unbounded

TRUSTED = 1e-6  # relative error beyond which the master's answer is not believed
_LEEWAY = 64  # a row keeps its unit while its entries are within this factor of it


class NamedMaster:
    """A maximum is found as the minimum of its negative.

    HiGHS's tolerances are absolute, so each row is counted in a power of two near the size of its entries.
    """

    def __init__(self, rows: Rows, maximise: bool, start: Sequence[Column]) -> None:
        self.columns: dict[Column, None] = {}  # a set that keeps its order
        self._rows, self._sign = rows, -1 if maximise else 1
        self._place = {row: place for place, row in enumerate(rows)}
        self._sizes: dict[Hashable, set[float]] = {row: set() for row in rows}
        self._units: dict[Hashable, float] = {}
        self.add(start)

    def add(self, columns: Sequence[Column]) -> None:
        self.columns |= dict.fromkeys(columns)
        for column in columns:
            for row, entry in column.entries.items():
                self._sizes[row].add(abs(entry))
        if (units := {row: self._unit(row) for row in self._rows}) != self._units:
            self._units, columns = units, list(self.columns)
            bounds = [(sense, bound / units[row]) for row, (sense, bound) in self._rows.items()]
            self._lp = TwoPhaseMaster(
                lower=[-math.inf if sense == "<=" else bound for sense, bound in bounds],
                upper=[math.inf if sense == ">=" else bound for sense, bound in bounds],
            )
        entries = [{self._place[row]: a / units[row] for row, a in c.entries.items() if a} for c in columns]
        self._lp.add([self._sign * column.cost for column in columns], entries)

    def solve(self) -> MasterRound | None:
        """The optimum over the columns in hand, of phase I if need be. None if there is no limit to it."""
        try:
            objective, amounts, prices, missed = self._lp.solve()
        except Unbounded:
            return None
        values = {column: x for column, x in zip(self.columns, amounts, strict=True) if x > 1e-12}
        if missed:
            prices = [y if abs(y) > 1e-11 else 0 for y in prices]  # pricing will see them magnified
        duals = {row: self._sign * prices[at] / self._units[row] + 0.0 for row, at in self._place.items()}
        short = {row: missed[at] * self._units[row] for row, at in self._place.items() if at in missed}
        objective = math.fsum(short.values()) if short else self._sign * objective + 0.0
        return MasterRound(objective, tuple(self.columns), values, duals, missed=short)

    def gain(self, column: Column, now: MasterRound) -> float:
        """By how much a unit of the column would improve this round's objective."""
        return -self._sign * now.reduced_cost(column)

    def is_believable(self, now: MasterRound) -> bool:
        """Are the rows met, and is no column in hand left improving? HiGHS's tolerances can hide either."""
        if now.missed:
            return all(self.gain(column, now) <= 0 for column in self.columns)
        dearest = max((abs(column.cost) for column in now.values), default=0)
        return not unmet(self._rows, now.values, TRUSTED) and all(
            self.gain(column, now) <= TRUSTED * max(dearest, abs(column.cost)) for column in self.columns
        )

    def _unit(self, row: Hashable) -> float:
        sizes, unit = self._sizes[row] - {0} or {abs(self._rows[row][1]) or 1}, self._units.get(row, 1.0)
        typical = math.sqrt(min(sizes)) * math.sqrt(max(sizes))
        return unit if 1 / _LEEWAY <= typical / unit <= _LEEWAY else 2.0 ** round(math.log2(typical))
