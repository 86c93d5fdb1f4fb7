"""The reader builds the residual network and successive shortest paths (lesson 02b)."""

from collections.abc import Callable, Container, Iterator, Sequence
from itertools import pairwise

import networkx as nx

from ttp_core import min_cost_flow
from ttp_core.errors import InputError
from ttp_core.examples import railway
from ttp_core.examples.plans import dispatchers_plan
from ttp_core.examples.small_railway import crossing
from ttp_core.exercises import Mistake, Trace, plain, question
from ttp_core.exercises.lesson01.network_checks import (
    ExactBuild,
    a_dict,
    require_call,
    require_flow,
    says,
    small,
    stops_name,
    with_supplies,
)
from ttp_core.exercises.lesson02b import algorithm as worked
from ttp_core.exercises.lesson02b.given import cheapest_path
from ttp_core.graphs import Move, arc_name, checked, written
from ttp_core.min_cost_flow.flows import surpluses
from ttp_core.min_cost_flow.outcome import Infeasible, Optimal, Priced, Step
from ttp_core.min_cost_flow.shortest_paths import Routed, Sent
from ttp_core.views import View
from ttp_core.views.networks import flow_steps

KEEP = "Does your loop keep the new flow of each round?"


def as_moves(path: Sequence[tuple]) -> tuple[Move, ...]:
    return tuple(Move.along((i, j)) if way == "forward" else Move.against((j, i)) for i, j, way in path)


def named(path: Sequence[tuple]) -> str:
    return stops_name([path[0][0], *(move[1] for move in path)])


@question(
    hint="Use two `if`s, and no `else`: an arc that is partly used gives both moves.",
    solution="The backward move starts at the arc's head, and refunds its cost.",
    answer=worked.residual,
)
def _residual(residual: Callable) -> None:
    trials = [(small([("a", "b", 3, 5)]), {("a", "b"): x}) for x in (2, 0, 5, 1, 4)]
    for graph, flow in [*trials, (railway(), dispatchers_plan())]:
        _require_residual(graph, flow, residual(graph, flow))


def _require_residual(graph: nx.DiGraph, flow: dict, answer: object) -> None:
    given, right = a_dict(answer, "from moves to pairs (cost, room)"), worked.residual(graph, flow)
    for move in [*given, *right]:
        if move in right and given.get(move) == right[move]:
            continue
        if not isinstance(move, tuple) or move[2:] not in [("forward",), ("backward",)]:
            raise Mistake(f"A move is (start, end, 'forward') or (start, end, 'backward'), not {move!r}.")
        if (arc := as_moves([move])[0].arc) not in graph.edges:
            raise Mistake(
                f"The move {move} needs an arc {arc_name(arc)}. A backward move starts at the head."
            )
        data = graph.edges[arc]
        facts = f"{arc_name(arc)} costs {written(data['cost'])} and carries {flow[arc]} of {data['capacity']}"
        if move not in right:
            raise Mistake(f"{facts}, so the move {move} has no room. Leave it out.")
        yours = f"you give {given[move]}" if move in given else "you leave it out"
        raise Mistake(f"{facts}, so the move {move} has (cost, room) = {right[move]}, but {yours}.")


@question(
    hint="Copy the flow with `dict(flow)`. A backward move is on the arc `(end, start)`.",
    solution="A node inside the path gains what it loses, so only the two ends notice.",
    answer=worked.augment,
)
def _augment(augment: Callable) -> None:
    flow = dispatchers_plan()
    for path, amount in [
        ([("Ash", "Bay", "forward"), ("Bay", "Cove", "forward")], 2),
        ([("Dale", "Elm", "forward"), ("Elm", "Glen", "backward")], 3),
        ([("Cove", "Ford", "backward")], 1),
    ]:
        whose = f"After sending {amount} along {path} in the dispatcher's plan, your flow"
        require_flow(augment(flow, path, amount), worked.augment(flow, path, amount), whose)


def require_route(moves: Container[tuple], path: Sequence[tuple]) -> None:
    if not path:
        raise Mistake("You sent flow along an empty list of moves.")
    for move in path:
        if move not in moves:
            raise Mistake(f"You used the move {move}, which has no room now. Is your residual network stale?")
    for move, following in pairwise(path):
        if move[1] != following[0]:
            raise Mistake(f"Your moves do not join up: {move} is followed by {following}.")


def _referee_of_paths(trace: Trace) -> Iterator[Step]:
    (graph,) = trace.arguments
    network, flow = checked(graph), dict.fromkeys(graph.edges, 0)
    step: Step = Priced(line=0, flow=flow, potentials={})
    yield step
    for call in trace:
        if call.name == "residual":
            require_flow(call.arguments[1], flow, "The flow that you gave to residual", KEEP)
            _require_residual(graph, flow, call.result)
        if call.name != "augment":
            continue
        before, path, amount = plain(call.arguments)
        require_flow(before, flow, "The flow that you gave to augment", KEEP)
        moves, excess = worked.residual(graph, flow), surpluses(network, flow)
        require_route(moves, path)
        step = Routed(line=2, flow=flow, potentials={}, path=as_moves(path), amount=amount)
        _require_best_path(moves, excess, path, step)
        yield step
        _require_all_it_takes(moves, excess, path, amount)
        flow = worked.augment(flow, path, amount)
        require_flow(call.result, flow, "After augment, your flow")
        yield Sent(line=3, flow=flow, potentials={}, path=as_moves(path), amount=amount)
    result, excess = trace.result, surpluses(network, flow)
    source = max(excess, key=excess.__getitem__)
    if excess[source] <= 0:
        if says(result, "infeasible"):
            raise Mistake("You report 'infeasible', but every wagon has been delivered.")
        require_flow(result, flow, "The flow that you return")
        yield Optimal(line=4, flow=flow, potentials={})
    elif (cut := min_cost_flow.solve(network).cut) and says(result, "infeasible"):
        yield Infeasible(line=2, flow=flow, cut=cut)
    else:
        if not says(result, "infeasible"):
            require_call(trace, "augment")
        advice = "No flow is feasible, so return 'infeasible'." if cut else "There is a way to deliver it."
        raise Mistake(f"Your loop ended while {source} still had an excess of {excess[source]}. {advice}")


def _require_best_path(moves: dict, excess: dict, path: Sequence[tuple], step: Step) -> None:
    """Any excess may serve any deficit, so long as it goes there by a cheapest path."""
    source, sink = path[0][0], path[-1][1]
    advice = "After each round, the excesses at both ends should be nearer to 0."
    if excess[source] <= 0:
        raise Mistake(f"Your path starts at {source}, which has no excess left to send. {advice}", step)
    if excess[sink] >= 0:
        raise Mistake(f"Your path ends at {sink}, which is not short of anything. {advice}", step)
    best = cheapest_path(moves, source, [sink])
    cost, least = (sum(moves[move][0] for move in route) for route in (path, best))
    if cost > least:
        raise Mistake(f"You took {named(path)} at {cost}, but {named(best)} costs {least}.", step)


def _require_all_it_takes(moves: dict, excess: dict, path: Sequence[tuple], amount: float) -> None:
    source, sink, room = path[0][0], path[-1][1], min(moves[move][1] for move in path)
    if amount != (due := min(excess[source], -excess[sink], room)):
        raise Mistake(
            f"You sent {written(amount)} along {named(path)}. {source} has {excess[source]} to send, "
            f"{sink} needs {-excess[sink]}, and the path has room for {room}: so send {due}."
        )


def _view_of_paths(graph: nx.DiGraph) -> View:
    network = checked(with_supplies(graph))
    if min(network.cost.values(), default=0) < 0:
        raise InputError("The lesson's version takes no negative costs. min_cost_flow.steps does.")
    return flow_steps.shortest_paths(graph, priced=False)


def _trials_of_paths() -> dict[str, tuple]:
    return {
        "the two depots of section 1": (crossing(),),
        "the railway": (railway(),),
        "a fork from a to b and c": (small([("a", "b", 1, 9), ("a", "c", 2, 9)], a=5, b=-2, c=-3),),
        "a line that can take 2 of the 3 wagons": (small([("a", "b", 1, 5), ("b", "c", 1, 2)], a=3, c=-3),),
    }


successive_shortest_paths = ExactBuild(
    parts=[_residual, _augment],
    loop=worked.successive_shortest_paths,
    given=[cheapest_path],
    hint="Keep a dict of excesses, which starts as the supplies. The path ends at the node `path[-1][1]`.",
    solution="Three things limit the amount: the excess, the deficit, and the least room on the path.",
    referee=_referee_of_paths,
    trials=_trials_of_paths,
    view=_view_of_paths,
    most_calls=300,
    most_lines=100_000,
)
