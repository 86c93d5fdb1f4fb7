"""How a run ends: the last step of any of the algorithms, and the result that `solve` makes of it."""

import math
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from fractions import Fraction

from ttp_core.graphs import Cut, Move, Network, Node, Number, arc_name, exact, route_name, written
from ttp_core.min_cost_flow.flows import Flow, surpluses, total_cost, violations
from ttp_core.runs import Followed
from ttp_core.status import Status
from ttp_core.tables import ShownAsTable, Table

_MOST_BITS = 2000  # beyond this, scaled whole numbers are no quicker than fractions
NOTHING_TO_SEND = (
    "No node has a supply, and it is cheapest to send nothing. For the most that the network can carry from "
    "one node to another, use max_flow.solve(graph, source, sink)."
)


@dataclass(frozen=True)
class Step:
    """Every step holds the flow at that moment, and the line of the pseudocode that it has reached."""

    line: int
    flow: Flow


@dataclass(frozen=True)
class Priced(Step):
    """A step whose potentials leave no move of the residual network with a negative reduced cost."""

    potentials: Mapping[Node, Number]


@dataclass(frozen=True)
class Optimal(Priced):
    """The flow is feasible too, so the potentials prove it optimal."""


@dataclass(frozen=True)
class Infeasible(Step):
    """More must leave the nodes of the cut than its arcs can carry."""

    cut: Cut


@dataclass(frozen=True)
class Unbounded(Step):
    """The flow is feasible, and any amount more can go round a cycle of negative cost."""

    cycle: tuple[Move, ...]


@dataclass(frozen=True, repr=False)
class Result(ShownAsTable):
    """An answer and its proof: `potentials` if optimal, a `cut` if infeasible, a `cycle` if unbounded.

    `flow` is feasible, or else empty. A stopped run keeps what it had: a lower `bound` from successive
    shortest paths, or a feasible flow and its `objective` from the other methods. The numbers are floats if
    the network had floats, and otherwise whole numbers or fractions.
    """

    status: Status
    reason: str
    objective: Number | None = None
    bound: Number | None = None
    flow: Flow = field(default_factory=dict)
    potentials: Mapping[Node, Number] = field(default_factory=dict)
    cut: Cut | None = None
    cycle: tuple[Move, ...] = ()

    def _table(self) -> Table:
        facts = {"status": self.status, "why": self.reason}
        if self.objective is not None:
            facts["cost"] = written(self.objective)
        elif self.bound is not None:
            facts["lower bound"] = written(self.bound)
        if used := [f"{arc_name(arc)}: {written(x)}" for arc, x in self.flow.items() if x]:
            facts["flow"] = first_few(used)
        if self.potentials:
            facts["potentials"] = first_few([f"{i}: {written(pi)}" for i, pi in self.potentials.items()])
        return Table.of_facts(facts, "Minimum cost flow")


def run(
    network: Network, steps: Callable[[Network], Iterator[Step]], name: str, unit: str = "steps"
) -> Result:
    """Run to the end, or until interrupted, and keep only the last step.

    Whole numbers add up far faster than fractions, so the costs are scaled up for the run (Remark 1.3.1).

    `steps` is the algorithm to run on `network`, and `name` and `unit` label its progress bar.
    """
    scale = _common_denominator(network.cost.values())
    scaled, last = network, None
    if scale > 1:
        scaled = replace(network, cost={arc: int(cost * scale) for arc, cost in network.cost.items()})
    with suppress(KeyboardInterrupt):  # before the first step
        last = Followed(steps(scaled), name, unit, note=lambda step: _how_far(network, step.flow)).finish()
    if isinstance(last, Priced) and scale > 1:
        prices = {i: exact(Fraction(price) / scale, "A potential") for i, price in last.potentials.items()}
        last = replace(last, potentials=prices)
    return result_of(network, last)


def result_of(network: Network, last: Step | None) -> Result:
    """What can be said of the problem after this step."""
    if last is None:
        return Result("stopped", "The run was interrupted.")
    flow = {arc: float(x) for arc, x in last.flow.items()} if network.had_floats else dict(last.flow)
    cost = network.plain(sum(network.cost[arc] * x for arc, x in last.flow.items() if x))
    match last:
        case Optimal(potentials=potentials):
            reason = "No arc of the residual network has a negative reduced cost."
            if not any(network.supply.values()) and not any(flow.values()):
                reason = NOTHING_TO_SEND
            prices = {node: network.plain(price) for node, price in potentials.items()}
            return Result("optimal", reason, cost, cost, flow, prices)
        case Infeasible(cut=cut):
            inside = first_few([str(node) for node in cut.nodes])
            reason = (
                f"A net {written(cut.supply)} must leave {{{inside}}}, "
                f"but the arcs of that cut allow at most {written(cut.capacity)}."
            )
            return Result("infeasible", reason, cut=cut)
        case Unbounded(cycle=cycle):
            lap = written(sum(network.cost[move.arc] for move in cycle))
            reason = f"The cycle {route_name(cycle)} costs {lap} a unit, and has no limit."
            return Result("unbounded", reason, flow=flow, cycle=cycle)
    if not violations(network, last.flow):
        return Result("stopped", "The run was interrupted.", cost, flow=flow)
    if not isinstance(last, Priced):
        return Result("stopped", "The run was interrupted.")
    # By Proposition 1.3.4, no way of clearing the excesses can cost less than the potentials say.
    to_come = sum(last.potentials[node] * amount for node, amount in surpluses(network, last.flow).items())
    return Result("stopped", "The run was interrupted.", bound=cost + network.plain(to_come))


def _common_denominator(numbers: Iterable[Number]) -> int:
    """The least scale that makes all the numbers whole; or 1, if that scale is too long to be of any help."""
    scale = 1
    for number in set(numbers):
        scale = math.lcm(scale, number.as_integer_ratio()[1])
        if scale.bit_length() > _MOST_BITS:
            return 1
    return scale


def _how_far(network: Network, flow: Flow) -> str:
    waiting = sum(amount for amount in surpluses(network, flow).values() if amount > 0)
    return f"{written(waiting)} still to send" if waiting else f"cost {written(total_cost(network, flow))}"


def first_few(items: list[str], limit: int = 15) -> str:
    """A list for a result's table, cut short if it is long."""
    return ", ".join(items[:limit]) + (f" and {len(items) - limit} more" if len(items) > limit else "")
