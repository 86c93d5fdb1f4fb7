"""The exercises of lesson 05: shared track, and prices on it."""

import math
from collections.abc import Callable, Mapping

from ttp_core import column_generation, lagrangian, multicommodity
from ttp_core.examples import freight
from ttp_core.exercises import Mistake, OpenQuestion, compare, question, spelt_as
from ttp_core.exercises.checking.answers import as_mistake
from ttp_core.exercises.lesson05.checks import subgradient as subgradient
from ttp_core.graphs import Arc, arc_name
from ttp_core.tables import number

_BAY_COVE, _COVE_DALE = ("Bay", "Cove"), ("Cove", "Dale")


@question(
    hint="Write cost + toll on each arc. Does grain still like the main line?",
    solution="""Grain's shortest path is now Ash → Ford → Cove → Dale → Elm, of length 4 + 1 + 3 + 2 = 10.
    Steel pays 4 + 3 = 7 and timber 1 + 3 = 4. So L(w) = 4·10 + 2·7 + 2·4 − 2·5 − 2·6 = 40.""",
    answer=40,
)
def bound_by_hand(answer: float) -> None:
    problem = freight.shipments()
    routing = lagrangian.route(problem, {_BAY_COVE: 2, _COVE_DALE: 2})

    def paid(flows: Mapping[multicommodity.Path, float], tolls: Mapping[Arc, float]) -> float:
        return sum(flow * problem.length(path, tolls) for path, flow in flows.items())

    slips = {
        routing.paid: "That is what the shipments pay. Now take off toll × capacity for each tolled arc.",
        routing.paid + routing.refund: "The sum of toll × capacity is taken off, not added.",
        sum(routing.lengths.values()) - routing.refund: "Multiply each path's length by its demand.",
        paid(routing.flows, {}): "That is the routes' cost. The refund is on capacity, not on load.",
        paid(lagrangian.route(problem).flows, routing.tolls) - routing.refund: (
            "You kept the old routes. Under these tolls one shipment has a shorter path."
        ),
    }
    compare(answer, routing.bound, slips, "Find the three shortest paths under cost + toll, and try again.")


@question(
    hint="At the optimum each shipment uses both of its routes. When would it be willing to?",
    solution="""The ring route has length 2 + 2w and the direct one 5, so they tie at w = 1.5.
    There L = 3·5 − 3·1.5 = 10.5. Below it L = 6 + 3w is rising, and above it L = 15 − 3w is falling.""",
    answer=1.5,
)
def ring_toll(answer: float) -> str:
    problem = freight.triangle()
    if answer < 0:
        raise Mistake("A toll cannot be negative: the bound would no longer be safe.")
    routing = lagrangian.route(problem, dict.fromkeys(problem.capacity, answer))
    if not math.isclose(routing.bound, column_generation.solve(problem).bound):
        if max(routing.excess.values()) > 0:
            raise Mistake(f"L is {number(routing.bound)}. The ring is still overloaded, so raise the toll.")
        raise Mistake(f"L is {number(routing.bound)}. The ring is empty, so the toll is too high.")
    return f"L is {number(routing.bound)}, the LP's optimum."


@question(
    hint="For each shipment, compare its best route with its best route that avoids the arc.",
    solution="""A unit of steel saves 4 by using Bay → Cove and 5 by using Cove → Dale, more than the others
    do, so steel gets 3 of each. Grain takes the other 2 of Bay → Cove, with 2 of Cove → Dale to continue on.
    Timber gets the last unit. The cost is 52.""",
    answer={"grain": (2, 2), "steel": (3, 3), "timber": (0, 1)},
)
def quotas(answer: Mapping[str, tuple[float, float]]) -> str:
    problem = shared_out = freight.shipments().changed("steel", demand=3)
    contested, answer = (_BAY_COVE, _COVE_DALE), spelt_as(answer, [k.name for k in problem.commodities])
    for k in problem.commodities:
        if k.name not in answer:
            raise Mistake(f"Give {k.name} a pair of quotas too.")
        with as_mistake():
            shared_out = shared_out.changed(k.name, bounds=dict(zip(contested, answer[k.name], strict=True)))
    result = multicommodity.route_alone(shared_out)
    for arc in contested:
        if (total := sum(k.bounds[arc] for k in shared_out.commodities)) > problem.capacity[arc] + 1e-9:
            raise Mistake(f"The quotas on {arc_name(arc)} add up to {number(total)}, above its capacity.")
    if result.objective is None:
        raise Mistake("With these quotas, one of the shipments cannot get through at all.")
    if result.objective > column_generation.solve(problem).bound + 1e-6:
        raise Mistake(f"That costs {number(result.objective)}. Who would gain most from one more unit?")
    return f"Each shipment, planning alone, now plays its part in the optimum of {number(result.objective)}."


def theta(t: int) -> float:
    return 5 / t


@question(
    hint="Tenfold costs need tenfold tolls. How far can the steps 1/t take a toll in 150 rounds?",
    solution="""The steps 1/t add up to infinity, but slowly: to less than 6 in 150 rounds. A toll that moves
    by 2θ a round cannot reach 30 in that time. Start larger. A constant step of the right size
    passes too, but only shrinking steps are sure to close the whole gap.""",
    answer=theta,
)
def step_rule(theta: Callable[[int], float]) -> str:
    base, rounds = freight.shipments(), 150
    dear = {arc: 10 * base.cost("grain", arc) for arc in base.network.arcs}
    tenfold = base
    for k in base.commodities:
        tenfold = tenfold.changed(k.name, costs=dear)
    sizes = [theta(t) for t in range(1, rounds + 1)]
    if min(sizes) <= 0:
        raise Mistake("Every step size must be above 0.")
    if max(sizes) > 1e6:
        raise Mistake("Those steps are far too long: the tolls that we seek are at most 30.")
    for name, problem in {"the railway": base, "the railway with tenfold costs": tenfold}.items():
        best = column_generation.solve(problem).bound
        *_, last = lagrangian.steps(problem, rule=lambda t: sizes[t - 1], rounds=rounds)
        if (reached := max(last.bounds)) < 0.995 * best:
            why = "stay too long, and jump across the peak"
            if min(last.bounds[-10:]) >= max(last.bounds[:-10], default=math.inf) - 1e-9:  # still climbing
                why = "die away before the tolls arrive"
            raise Mistake(f"On {name} you reach {number(reached)} of {number(best)}. The steps {why}.")
    return "One rule serves both scales."


real_tolls = OpenQuestion(
    hint="At the best tolls, how many shortest paths does timber have? And who knows the costs?",
    discussion="""The tolls make the optimal routes *acceptable* to each operator, but not the only acceptable
    ones. Operators who are indifferent may all pick the same track, so someone must still allot the last
    places. The manager would also need the operators' true costs and demands, which they may prefer not to
    tell; the subgradient method needs only to watch the loads, but real trains would be stuck while it
    learnt. And with indivisible trains there may be no tolls at all that support the best plan, as the
    triangle shows. Prices are good at saying what capacity is worth, and quotas at making things fit.""",
)
