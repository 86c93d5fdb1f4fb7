"""Column generation for any rows and any pricing function.

    minimise or maximise  Σ_j c_j x_j    subject to  Σ_j a_ij x_j  ≤, ≥ or =  b_i,   x ≥ 0

The dual y_i is the rate at which the optimum changes as b_i rises, in either sense. A column's reduced cost
is c_j − Σ_i y_i a_ij. It improves a minimum if that is negative, and a maximum if it is positive.

Only the pricing function knows which columns exist, so "optimal" rests on its word that none improves.
"""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace

from ttp_core.column_generation.columns import Column, Duals, Rows, checked_columns, checked_rows, named
from ttp_core.column_generation.outcomes import Generated, MasterRound, Progress
from ttp_core.column_generation.two_phases import Solution, TwoPhaseMaster
from ttp_core.errors import InputError
from ttp_core.graphs import exact, written
from ttp_core.lagrangian import require_rounds
from ttp_core.master import Unbounded
from ttp_core.runs import Followed, shown_by
from ttp_core.status import Status

ColumnPricing = Callable[[dict], Iterable[Column]]

_TRUSTED = 1e-6  # relative error beyond which the master's answer is not believed
_IN_WORDS = {">=": "at least", "<=": "at most", "=": "exactly"}


def generate(
    rows: Rows,
    pricing: ColumnPricing,
    start: Iterable[Column] = (),
    maximise: bool = False,
    *,
    smoothing: float = 0,
    rounds: int | None = None,
) -> Generated:
    """Minimise, or `maximise`, an LP whose columns are too many to list.

    `rows` gives each row's sense and bound by its name: `{"7 m": (">=", 40)}`, or "<=", or "=".
    `pricing(duals)` is given each row's dual by name. It returns a list of `Column`s that improve, and []
    or its best column if none does. `start` holds columns that can meet the rows together, however badly.
    With `smoothing`, from 0 to below 1, pricing first tries duals that keep that share of the last ones
    it saw. The run stops after so many `rounds`, or when interrupted, and keeps its plan.

    Returns a result with `status`, `objective`, `values` by column, `duals`, and `whole()`. Raises
    `InputError` if the start cannot meet the rows, or a column names a row that does not exist.

    >>> patterns = [Column(1, {"7 m": 5}), Column(1, {"11 m": 3}), Column(1, {"7 m": 2, "11 m": 2})]
    >>> rows = {"7 m": (">=", 40), "11 m": (">=", 25)}
    >>> result = generate(rows, lambda duals: patterns, start=patterns[:2])
    >>> result.status, round(result.objective, 2), result.whole().objective
    ('optimal', 15.5, 16.0)
    """
    run = generate_steps(rows, pricing, start, maximise, smoothing=smoothing, rounds=rounds)
    step = Followed(run, "column generation", "rounds", lambda step: len(step.rounds)).finish()
    return (
        step
        if isinstance(step, Generated)
        else Generated(step.rows, maximise, step.rounds, "stopped", "interrupted")
    )


@shown_by("commodities.own_columns:rounds")
def generate_steps(
    rows: Rows,
    pricing: ColumnPricing,
    start: Iterable[Column] = (),
    maximise: bool = False,
    *,
    smoothing: float = 0,
    rounds: int | None = None,
) -> Iterator[Progress]:
    """The steps of `generate`, with the same arguments: two a round, and then the result."""
    rows = checked_rows(rows)
    _check_options(pricing, smoothing, rounds)
    master = _Master(rows, maximise, checked_columns(start, rows, "The start"))
    past: tuple[MasterRound, ...] = ()
    while now := master.solve():
        yield Progress(rows, maximise, (*past, now))
        for asked in _duals_to_try(now, past, smoothing):
            offered = checked_columns(pricing(dict(asked)), rows, "The pricing function")
            entering = [c for c in offered if c not in master.columns and master.gain(c, now.duals) > 0]
            if entering:
                break
        past += (replace(now, asked=asked, offered=tuple(offered), entering=tuple(entering)),)
        yield Progress(rows, maximise, past)
        if not entering:
            yield Generated(rows, maximise, past, *master.verdict(past[-1]))
            return
        if len(past) == rounds:
            yield Generated(rows, maximise, past, "stopped", "the limit on rounds")
            return
        master.add(entering)
    yield Generated(rows, maximise, past, "unbounded", "the columns in hand improve without limit")


def _duals_to_try(now: MasterRound, past: Sequence[MasterRound], smoothing: float) -> Iterator[Duals]:
    """Smoothed duals may find nothing that helps. Only the master's own can end the run."""
    if smoothing and past:
        yield {row: smoothing * past[-1].asked[row] + (1 - smoothing) * y for row, y in now.duals.items()}
    yield now.duals


class _Master:
    """The restricted master, by the names of its rows. A maximum is found as the minimum of its negative."""

    def __init__(self, rows: Rows, maximise: bool, start: Sequence[Column]) -> None:
        self.columns: dict[Column, None] = {}  # a set that keeps its order
        self._rows, self._sign = rows, -1 if maximise else 1
        self._place = {row: place for place, row in enumerate(rows)}
        self._lp = TwoPhaseMaster(
            lower=[-math.inf if sense == "<=" else bound for sense, bound in rows.values()],
            upper=[math.inf if sense == ">=" else bound for sense, bound in rows.values()],
        )
        self.add(start)

    def add(self, columns: Sequence[Column]) -> None:
        entries = [{self._place[row]: a for row, a in column.entries.items() if a} for column in columns]
        self._lp.add([self._sign * column.cost for column in columns], entries)
        self.columns |= dict.fromkeys(columns)

    def solve(self) -> MasterRound | None:
        """The optimum over the columns in hand, or None if there is no limit to it."""
        try:
            solution = self._lp.solve()
        except Unbounded:
            return None
        if solution.missed:
            raise InputError(self._why_the_start_fails(solution))
        values = {column: x for column, x in zip(self.columns, solution.values, strict=True) if x > 1e-12}
        duals = {row: self._sign * y + 0.0 for row, y in zip(self._rows, solution.duals, strict=True)}
        return MasterRound(self._sign * solution.objective + 0.0, tuple(self.columns), values, duals)

    def gain(self, column: Column, duals: Duals) -> float:
        """By how much a unit of the column would improve the objective."""
        return -self._sign * column.reduced_cost(duals)

    def verdict(self, last: MasterRound) -> tuple[Status, str]:
        """What is known when no column enters."""
        if not self._is_believable(last):
            return "stopped", "the rows' numbers are too small or too far apart: count them in other units"
        best = max(last.offered, key=lambda column: self.gain(column, last.duals), default=None)
        # The columns in use break even, so a search for the best never ends on one that does worse.
        if best and self.gain(best, last.duals) < -_TRUSTED * abs(best.cost):
            side = "below" if self._sign > 0 else "above"
            return "stopped", (
                f"the pricing offered {best}, which does not improve: its reduced cost is "
                f"{written(best.reduced_cost(last.duals))}, and must be {side} 0. "
                "Check the sense and the signs, or return [] if no column improves"
            )
        return "optimal", "if the pricing is exact, for it found no column that improves"

    def _is_believable(self, last: MasterRound) -> bool:
        """Are the rows met, and is no column in hand left improving? HiGHS's tolerances can hide either."""
        for row, (sense, bound) in self._rows.items():
            terms = [-bound, *(column.entries.get(row, 0) * x for column, x in last.values.items())]
            excess = math.fsum(terms)
            missed = {"<=": excess, ">=": -excess, "=": abs(excess)}[sense]
            if missed > _TRUSTED * (max(map(abs, terms)) if bound else max(1, *map(abs, terms))):
                return False
        dearest = max((abs(column.cost) for column in last.values), default=0)
        return all(self.gain(c, last.duals) <= _TRUSTED * max(dearest, abs(c.cost)) for c in self.columns)

    def _why_the_start_fails(self, solution: Solution) -> str:
        """Phase I's duals are not 0 on just the rows that stand in each other's way."""
        names, cure = list(self._rows), "Add columns that can, however poor they are."
        for row in (names[place] for place in solution.missed):
            if not any(column.entries.get(row) for column in self.columns):
                sense, bound = self._rows[row]
                need = f"{_IN_WORDS[sense]} {written(bound)}"
                return f"The start is infeasible: row {row!r} needs {need}, and no column supplies it. {cure}"
        clash = [row for row, dual in zip(names, solution.duals, strict=True) if abs(dual) > _TRUSTED]
        rows = f"row {named(clash)}" if len(clash) == 1 else f"the rows {named(clash)} together"
        return f"The start is infeasible: its columns cannot meet {rows}. {cure}"


def _check_options(pricing: ColumnPricing, smoothing: float, rounds: int | None) -> None:
    if not callable(pricing):
        raise InputError("pricing must be a function of the duals: give its name, with no brackets after it.")
    if not 0 <= exact(smoothing, "The smoothing") < 1:
        raise InputError(f"The smoothing must be at least 0 and below 1, not {smoothing}.")
    if rounds is not None:
        require_rounds(rounds)
