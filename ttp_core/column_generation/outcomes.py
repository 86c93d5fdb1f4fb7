"""What `generate` reports: its rounds, its result, and the best whole solution over the columns found."""

import math
import operator
from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field
from fractions import Fraction

import pulp

from ttp_core import pulp_models
from ttp_core.column_generation.columns import Column, Duals, Rows, named, unmet
from ttp_core.errors import InputError
from ttp_core.graphs import exact, written
from ttp_core.multicommodity.problem import fitting_unit
from ttp_core.status import Status
from ttp_core.tables import ShownAsTable, Table

_COMPARE = {"<=": operator.le, ">=": operator.ge, "=": operator.eq}
_ROUNDING = 1e-9  # relative


@dataclass(frozen=True)
class MasterRound:
    """The master's optimum over its `columns`: the `values` that are above 0, and the `duals`.

    Once pricing has answered: the duals that it was `asked` about, what it `offered`, and what is `entering`.
    In phase I some rows are `missed`, by these amounts, and the objective is their total.
    """

    objective: float
    columns: tuple[Column, ...] = field(repr=False)
    values: Mapping[Column, float] = field(repr=False)
    duals: Duals = field(repr=False)
    asked: Duals = field(default_factory=dict, repr=False)
    offered: tuple[Column, ...] = field(default=(), repr=False)
    entering: tuple[Column, ...] = field(default=(), repr=False)
    missed: Mapping[Hashable, float] = field(default_factory=dict, repr=False)

    def reduced_cost(self, column: Column) -> float:
        """At this round's duals. In phase I every column counts as free."""
        return (Column(0, column.entries) if self.missed else column).reduced_cost(self.duals)


@dataclass(frozen=True)
class Progress:
    """A step of `generate`: the problem, and the `rounds` so far."""

    rows: Rows = field(repr=False)
    maximise: bool
    rounds: tuple[MasterRound, ...]


@dataclass(frozen=True, repr=False)
class Whole(ShownAsTable):
    """The best whole solution over some columns: its `objective`, and the `values` that are above 0.

    Other columns might do better, but never better than `bound`, the LP's optimum. So the status is
    "optimal" only if the two meet. `gap` is their distance as a share of the bound, such as 0.01 for 1%.
    What is not known is None.
    """

    status: Status
    reason: str
    objective: float | None
    values: Mapping[Column, int]
    bound: float | None

    @property
    def gap(self) -> float | None:
        if self.objective is None or self.bound is None:
            return None
        if math.isclose(self.objective, self.bound, rel_tol=_ROUNDING):
            return 0.0
        return abs(self.objective - self.bound) / abs(self.bound) if self.bound else math.inf

    def _table(self) -> Table:
        gap = None if self.gap is None else f"{self.gap:.2%}"
        facts = {"objective": self.objective, "the LP's bound": self.bound, "gap": gap}
        return _summary(self, facts | {"columns in use": len(self.values)})


@dataclass(frozen=True, repr=False)
class Generated(ShownAsTable, Progress):
    """How `generate` ended, and why. A stopped run keeps its plan, if it had reached one."""

    status: Status
    reason: str

    @property
    def objective(self) -> float | None:
        return None if self.status == "unbounded" or self.rounds[-1].missed else self.rounds[-1].objective

    @property
    def values(self) -> dict[Column, float]:
        """The amount of each column that is in use."""
        return {} if self.objective is None else dict(self.rounds[-1].values)

    @property
    def duals(self) -> dict:
        """For each row, the rate at which the objective changes as its bound rises.

        If it is infeasible they are the proof: Σ y_i b_i > 0, but Σ y_i a_ij ≤ 0 for every column j.
        For a maximum, both are the other way round.
        """
        return {} if self.status == "unbounded" else dict(self.rounds[-1].duals)

    @property
    def columns(self) -> tuple[Column, ...]:
        """Every column that was started with or found."""
        return self.rounds[-1].columns + self.rounds[-1].entering if self.rounds else ()

    def whole(self, *, time_limit: float | None = 60) -> Whole:
        """The best solution that uses each of the columns found a whole number of times, by HiGHS.

        The search stops after `time_limit` seconds, and keeps what it has. Returns a result with `status`,
        `objective`, `values`, `bound` and `gap`. Raises `InputError` if the LP is unbounded.
        """
        if self.status == "unbounded":
            raise InputError("The LP is unbounded, so there is no best solution to make whole.")
        if time_limit is not None and exact(time_limit, "The time limit", unlimited=True) <= 0:
            raise InputError(f"The time limit must be above 0 seconds, not {time_limit}.")
        if self.status == "infeasible":
            return Whole("infeasible", self.reason, None, {}, None)
        model, x = self._integer_model()
        answer = pulp_models.solve(model, time_limit=time_limit)
        bound, these = self.objective if self.status == "optimal" else None, f"these {len(x)} columns"
        if answer.objective is None:
            why = f"{these} make no whole solution, though others may"
            if answer.status != "infeasible":
                why = "the time limit" if answer.status == "stopped" else f"{these} improve without limit"
            return Whole("stopped", why, None, {}, bound)
        values = {column: count for column in x if (count := round(x[column].value() or 0))}
        if missed := unmet(self.rows, values, _ROUNDING):
            return Whole("stopped", f"HiGHS's answer misses {named(missed)} by a hair", None, {}, bound)
        objective = math.fsum(column.cost * count for column, count in values.items())
        if bound is not None and math.isclose(objective, bound, rel_tol=_ROUNDING):
            why = "if the pricing is exact, for it meets the LP's bound"
            return Whole("optimal", why, objective, values, bound)
        why = f"the best over {these}; others may do better"
        if answer.status == "stopped":
            why = "the time limit"
        elif bound is not None and abs(objective - bound) < 1 - 1e-6 and all(c.cost.is_integer() for c in x):
            why = f"the best over {these}, and over all if every cost is whole, as the gap is below 1"
        return Whole("stopped", why, objective, values, bound)

    def _integer_model(self) -> tuple[pulp.LpProblem, dict[Column, pulp.LpVariable]]:
        model = pulp.LpProblem("whole", pulp.LpMaximize if self.maximise else pulp.LpMinimize)
        x = {c: model.add_variable(f"x{j}", 0, cat=pulp.LpInteger) for j, c in enumerate(self.columns)}
        unit = fitting_unit(max((abs(column.cost) for column in self.values), default=1))
        model += pulp.lpSum(column.cost / unit * x[column] for column in x)
        for row, (sense, bound) in self.rows.items():
            used = [column for column in x if column.entries.get(row)]
            entries, bound = _in_whole_numbers([column.entries[row] for column in used], sense, bound)
            model += _COMPARE[sense](pulp.lpSum(map(operator.mul, entries, map(x.get, used))), bound)
        return model, x

    def _table(self) -> Table:
        counts = {"columns in use": len(self.values), "columns made": len(self.columns)}
        return _summary(self, {"objective": self.objective, **counts, "rounds": len(self.rounds)})


def _in_whole_numbers(entries: list[float], sense: str, bound: float) -> tuple[list[float], float]:
    """The row in a unit at which HiGHS's tolerance cannot pass a miss: its entries' greatest common divisor.

    Whole amounts then give a whole total, so the bound is rounded. Failing that, its smallest entry is 1.
    """
    if not entries:
        return [], bound and math.copysign(1, bound)
    least = min(map(abs, entries))
    parts = math.lcm(*(Fraction(size / least).limit_denominator(1000).denominator for size in set(entries)))
    unit = least / min(parts, 10**7)
    if any(abs(a / unit) > 1e6 or abs(a / unit - round(a / unit)) > _ROUNDING for a in entries):
        return [a / least for a in entries], bound / least
    bound /= unit
    if math.isclose(bound, round(bound), rel_tol=1e-12):
        bound = round(bound)
    down, up = math.floor(bound), math.ceil(bound)
    rounded = {">=": up, "<=": down, "=": (down + up) / 2}
    return [round(a / unit) for a in entries], rounded[sense]


def _summary(result: Whole | Generated, facts: Mapping[str, object]) -> Table:
    known = {name: written(v) if isinstance(v, float) else v for name, v in facts.items() if v is not None}
    return Table.of_facts({"status": f"{result.status}: {result.reason}", **known})
