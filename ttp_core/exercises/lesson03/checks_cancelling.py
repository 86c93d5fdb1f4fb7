"""The reader builds cycle cancelling (lesson 03)."""

from collections.abc import Callable, Iterator

import networkx as nx

from ttp_core import min_cost_flow
from ttp_core.errors import InputError
from ttp_core.examples import railway
from ttp_core.examples.plans import dispatchers_plan
from ttp_core.examples.small_railway import crossing
from ttp_core.exercises import Mistake, Trace, plain, question
from ttp_core.exercises.lesson01.network_checks import ExactBuild, require_call, require_flow, suited
from ttp_core.exercises.lesson02b.algorithm import augment, residual
from ttp_core.exercises.lesson02b.checks import KEEP, as_moves, named, require_route
from ttp_core.exercises.lesson03 import algorithm as worked
from ttp_core.exercises.lesson03.given import negative_cycle_in
from ttp_core.graphs import arc_name
from ttp_core.min_cost_flow.cycle_cancelling import Cancelled, Found
from ttp_core.min_cost_flow.outcome import Step
from ttp_core.views import View
from ttp_core.views.networks import flow_steps


@question(
    hint="The room of a move is `moves[move][1]`. `augment` does not mind that a cycle is no path.",
    solution="A cycle has no ends, so only the rooms limit the amount.",
    answer=worked.cancel,
)
def _cancel(cancel: Callable) -> None:
    flow = dispatchers_plan()
    for cycle in [
        [("Dale", "Elm", "forward"), ("Elm", "Glen", "backward"), ("Glen", "Dale", "backward")],
        [("Cove", "Ford", "backward"), ("Ford", "Cove", "backward")],
    ]:
        moves = residual(railway(), flow)
        _require_cancelled(flow, moves, cycle, cancel(flow, moves, cycle))


def _require_cancelled(flow: dict, moves: dict, cycle: list, answer: object) -> None:
    room = min(moves[move][1] for move in cycle)
    whose = f"The cycle {named(cycle)} has room for {room}. After it, your flow"
    require_flow(answer, worked.cancel(flow, moves, cycle), whose)


def _referee_of_cycles(trace: Trace) -> Iterator[Step]:
    graph, flow = trace.arguments
    yield Step(line=0, flow=flow)
    for call in trace:
        if call.name != "cancel":
            continue
        (before, _, cycle), moves = plain(call.arguments), residual(graph, flow)
        require_flow(before, flow, "The flow that you gave to cancel", KEEP)
        require_route(moves, cycle)
        cost, room = sum(moves[move][0] for move in cycle), min(moves[move][1] for move in cycle)
        found = Found(line=1, flow=flow, cycle=as_moves(cycle), cost=cost, amount=room)
        if cycle[0][0] != cycle[-1][1] or cost >= 0:
            raise Mistake(f"You cancelled {named(cycle)}, of cost {cost}, which is no negative cycle.", found)
        yield found
        _require_cancelled(flow, moves, cycle, call.result)
        flow = worked.cancel(flow, moves, cycle)
        yield Cancelled(line=2, flow=flow, cycle=found.cycle, cost=cost, amount=room)
    result = trace.result
    if cycle := negative_cycle_in(residual(graph, flow)):
        require_call(trace, "cancel")
        raise Mistake(f"Your loop ended, but {named(cycle)} is still a negative cycle.")
    require_flow(result, flow, "The flow that you return")
    *_, proof = min_cost_flow.cycle_cancelling.steps(graph, start=flow)
    yield proof


def _view_of_cycles(graph: nx.DiGraph, flow: dict) -> View:
    if broken := min_cost_flow.violations(suited(graph, "cost", "capacity"), flow):
        raise InputError(f"The flow to start from is not feasible. {broken[0]}")
    if missing := [arc for arc in graph.edges if arc not in flow]:
        raise InputError(f"The lesson's version needs a flow on every arc: give {arc_name(missing[0])} a 0.")
    return flow_steps.cycle_cancelling(graph)


def _trials_of_cycles() -> dict[str, tuple]:
    crossed = {("North", "Mill"): 1, ("North", "Port"): 0, ("South", "Mill"): 0, ("South", "Port"): 1}
    return {
        "the dispatcher's plan": (railway(), dispatchers_plan()),
        "the greedy plan for lesson 02b's two depots": (crossing(), crossed),
        "a plan that is already optimal": (railway(), dict(min_cost_flow.solve(railway()).flow)),
    }


cycle_cancelling = ExactBuild(
    parts=[_cancel],
    loop=worked.cycle_cancelling,
    given=[residual, augment, negative_cycle_in],
    hint="Work out the residual network afresh in every round. An empty list counts as false.",
    solution="The loop ends only when the search for a cycle fails, and that is the test of optimality.",
    referee=_referee_of_cycles,
    trials=_trials_of_cycles,
    view=_view_of_cycles,
    most_calls=300,
    most_lines=100_000,
)
