"""Solve the path model without listing its paths (thesis §2.4).

The restricted master knows a few paths, and its duals are tolls w_ij ≥ 0 and a price σ^k for each commodity.
A path that it lacks would help only if its reduced cost Σ (c^k_ij + w_ij) − σ^k were negative, and a shortest
path shows whether any is. The same shortest paths give the Lagrangian bound, so in every round

    L(w) ≤ z* ≤ the master's value.

Each commodity has one source and one sink, and its costs make no negative cycle.
"""

from collections.abc import Callable, Iterable, Iterator, Mapping

from ttp_core import lagrangian
from ttp_core.column_generation.records import Added, Bounded, Priced, Result, Round, Solved, Step, Tolled
from ttp_core.column_generation.restricted_master import Plan, RestrictedMaster
from ttp_core.errors import InputError
from ttp_core.graphs import Arc, exact
from ttp_core.multicommodity import Path, Problem, shortest_paths
from ttp_core.runs import Followed, shown_by
from ttp_core.tables import number

Pricing = Callable[[Problem, Mapping[Arc, float], Mapping[str, float]], Iterable[Path]]


@shown_by("commodities.column_rounds:rounds")
def steps(
    problem: Problem,
    *,
    start: Iterable[Path] | None = None,
    pricing: Pricing | None = None,
    gap: float = 0,
    rounds: int | None = None,
) -> Iterator[Step]:
    """The steps of `solve`, for a Stepper. The arguments, and what is raised, are the same.

    A round is `Solved`, `Tolled`, `Priced` for each commodity, `Bounded` and `Added`. Each step holds its
    `round`. The last round ends in the `Result`, and adds nothing.
    """
    _check_limits(gap, rounds)
    cheapest = shortest_paths(problem, {}).values()
    master = RestrictedMaster(problem, cheapest if start is None else start)
    now = None
    while True:
        plan = master.solve()  # flows, tolls and σ
        routing = lagrangian.route(plan.problem, plan.tolls)  # shortest paths
        now = Round.after(now, plan, routing)
        yield from (Solved(now), Tolled(now))
        yield from (Priced(now, name) for name in routing.paths)
        yield Bounded(now)
        offered = _ask(pricing, plan) if pricing else routing.paths.values()
        entering = _improving(plan, offered)  # negative reduced costs
        if result := _verdict(now, entering, gap, rounds):
            yield result
            return
        master.add(entering)
        yield Added(now, entering)


def solve(
    problem: Problem,
    *,
    start: Iterable[Path] | None = None,
    pricing: Pricing | None = None,
    gap: float = 0,
    rounds: int | None = None,
) -> Result:
    """The cheapest way to carry all the commodities of `problem`, as flows on paths.

    The master begins with the paths `start`, or with each commodity's cheapest. Your own
    `pricing(problem, tolls, sigma)` may return the paths that are to enter. The run stops early at a `gap`
    such as 0.01, after so many `rounds`, or when interrupted, and keeps its plan and its best bound.

    Returns a result with `status`, `objective`, `bound`, `flows`, `tolls` and `sigma`. Raises `InputError`
    for a cycle of negative cost, or a commodity with supplies, bounds or a size of its own.

    >>> from ttp_core.examples import freight
    >>> result = solve(freight.triangle())
    >>> result.status, result.objective, result.bound
    ('optimal', 10.5, 10.5)
    """
    run = steps(problem, start=start, pricing=pricing, gap=gap, rounds=rounds)
    step = Followed(run, "column generation", "rounds", lambda step: step.round.number, _still_to_go).finish()
    return step if isinstance(step, Result) else Result(step.round, "stopped", "interrupted")


def _improving(plan: Plan, paths: Iterable[Path]) -> tuple[Path, ...]:
    """The new paths with a negative reduced cost. No path enters twice, so the loop must end."""
    return tuple(dict.fromkeys(p for p in paths if p not in plan.flows and plan.reduced_cost(p) < 0))


def _ask(pricing: Pricing, plan: Plan) -> list[Path]:
    paths = pricing(plan.problem, dict(plan.tolls), dict(plan.sigma))
    if isinstance(paths, Path) or not isinstance(paths, Iterable):
        raise InputError(f"A pricing function must return a list of paths, not {paths!r}.")
    return [plan.problem.checked_path(path) for path in paths]


def _verdict(now: Round, entering: tuple[Path, ...], gap: float, rounds: int | None) -> Result | None:
    """Whether to end. The verdict rests on the shortest paths, whatever a pricing function may say."""
    if now.proves_infeasible:
        return Result(now, "infeasible", _why_infeasible(now))
    if not entering:
        if missed := _improving(now.plan, now.routing.paths.values()):
            cost = number(now.plan.reduced_cost(missed[0]))
            return Result(now, "stopped", f"the pricing missed {missed[0]}, whose reduced cost is {cost}")
        if not now.plan.feasible or now.upper - now.lower > 1e-7 * _scale(now):
            return Result(now, "stopped", "the amounts are too small for HiGHS: count them in smaller units")
        return Result(now, "optimal", "no path has a negative reduced cost")
    if gap and now.gap <= gap:
        return Result(now, "stopped", f"the gap is down to {now.gap:.2%}")
    if now.number == rounds:
        return Result(now, "stopped", "the limit on rounds")
    return None


def _scale(now: Round) -> float:
    """The size of the terms that make up L(w), against which its rounding is judged."""
    costs = (now.plan.problem.cost(p.commodity, arc) * f for p, f in now.plan.flows.items() for arc in p.arcs)
    return now.routing.refund + sum(map(abs, costs)) or 1.0


def _why_infeasible(now: Round) -> str:
    for k in now.plan.problem.commodities:
        if k.demand and k.name not in now.routing.paths:
            return f"no path takes {k.name} from {k.source} to {k.sink}"
    return "the capacities cannot carry the demand"


def _still_to_go(step: Step) -> str:
    now = step.round
    return f"gap {now.gap:.2%}" if now.plan.feasible else f"{number(now.plan.objective)} left behind"


def _check_limits(gap: float, rounds: int | None) -> None:
    if exact(gap, "The gap") < 0:
        raise InputError(f"The gap must be 0 or more, such as 0.01 for 1%, not {gap}.")
    if rounds is not None:
        lagrangian.require_rounds(rounds)
