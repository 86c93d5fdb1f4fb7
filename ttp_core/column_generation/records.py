"""What column generation reports: each round, the steps within it, and the result."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

from ttp_core.column_generation.restricted_master import Plan
from ttp_core.graphs import Arc, written
from ttp_core.lagrangian import Routing
from ttp_core.multicommodity import Path
from ttp_core.multicommodity.problem import NOTHING
from ttp_core.status import Status
from ttp_core.tables import ShownAsTable, Table


class Bounds(NamedTuple):
    """A round's L(w) and the master's value. Both speak of the total left behind unless `feasible`."""

    lower: float
    upper: float
    feasible: bool


@dataclass(frozen=True)
class Round:
    """The master's plan, the shortest paths under its tolls, and the bounds up to and including these."""

    plan: Plan
    routing: Routing
    bounds: tuple[Bounds, ...]

    @classmethod
    def after(cls, last: "Round | None", plan: Plan, routing: Routing) -> "Round":
        lower = routing.bound
        if not plan.feasible:  # phase I has one more route: to stay behind, at a cost of 1
            lengths = ((k.demand, routing.lengths.get(k.name, 1)) for k in plan.problem.commodities)
            lower = sum(demand * min(1, length) for demand, length in lengths) - routing.refund
        earlier = last.bounds if last else ()
        return cls(plan, routing, (*earlier, Bounds(lower, plan.objective, plan.feasible)))

    @property
    def number(self) -> int:
        return len(self.bounds)

    @property
    def upper(self) -> float:
        """The cost of the plan in hand. In phase I there is none."""
        return self.plan.objective if self.plan.feasible else math.inf

    @property
    def lower(self) -> float:
        """The best L(w) so far, since L(w) can fall from one round to the next."""
        return max((bounds.lower for bounds in self.bounds if bounds.feasible), default=-math.inf)

    @property
    def gap(self) -> float:
        """(upper − lower) / |lower|: the plan costs at most this share more than the optimum."""
        if math.isclose(self.upper, self.lower, rel_tol=1e-9):
            return 0.0
        return (self.upper - self.lower) / abs(self.lower) if self.plan.feasible and self.lower else math.inf

    @property
    def proves_infeasible(self) -> bool:
        """Whether the demand must pay more in tolls than the whole network's capacity could collect."""
        return not self.plan.feasible and self.routing.bound > NOTHING + 1e-12 * self.routing.refund


@dataclass(frozen=True)
class Solved:
    """The master has put flows on its paths."""

    round: Round


@dataclass(frozen=True)
class Tolled:
    """The master's duals have been read as prices."""

    round: Round


@dataclass(frozen=True)
class Priced:
    """One commodity's shortest path under the tolls has been set against its σ."""

    round: Round
    commodity: str


@dataclass(frozen=True)
class Bounded:
    """The shortest paths' lengths have been summed into L(w)."""

    round: Round


@dataclass(frozen=True)
class Added:
    """These paths have entered the master."""

    round: Round
    paths: tuple[Path, ...]


@dataclass(frozen=True, repr=False)
class Result(ShownAsTable):
    """How the run ended, and its last round.

    The certificate of an optimum is `tolls` and `sigma`. That of infeasibility is `proof`. A stopped run
    keeps its plan, if it had reached one, and its `bound`.
    """

    round: Round
    status: Status
    reason: str

    @property
    def objective(self) -> float | None:
        return self.round.plan.objective if self.round.plan.feasible else None

    @property
    def bound(self) -> float:
        return math.inf if self.status == "infeasible" else min(self.round.lower, self.round.upper)

    @property
    def paths(self) -> tuple[Path, ...]:
        """Every path that was ever in the master."""
        return tuple(self.round.plan.flows)

    @property
    def flows(self) -> dict[Path, float]:
        """The paths that carry something."""
        plan = self.round.plan
        return {path: flow for path, flow in plan.flows.items() if flow > NOTHING and plan.feasible}

    @property
    def tolls(self) -> Mapping[Arc, float]:
        return self.round.plan.tolls

    @property
    def sigma(self) -> Mapping[str, float]:
        return self.round.plan.sigma

    @property
    def proof(self) -> Routing | None:
        """Tolls under which the demand's cheapest trips pay more (`paid`) than any plan can (`refund`)."""
        return self.round.routing if self.status == "infeasible" else None

    def _table(self) -> Table:
        facts: dict[str, object] = {"status": f"{self.status}: {self.reason}"}
        if self.proof:
            facts |= {"tolls that the demand must pay": self.proof.paid}
            facts |= {"tolls that the capacity can collect": self.proof.refund}
        elif self.objective is not None:
            facts |= {"cost": written(self.objective), "lower bound": written(self.bound)}
            facts |= {"paths in use": len(self.flows)}
        return Table.of_facts(facts | {"paths made": len(self.paths), "rounds": self.round.number})


Step = Solved | Tolled | Priced | Bounded | Added | Result
