"""The reader builds shortest augmenting paths (lesson 02c)."""

from collections.abc import Callable, Iterator

import networkx as nx

from ttp_core import graphs, max_flow
from ttp_core.errors import InputError
from ttp_core.examples.plans import grain_plan
from ttp_core.examples.small_railway import at_harvest
from ttp_core.exercises import Mistake, Trace, plain, question
from ttp_core.exercises.checking.exercise import brief
from ttp_core.exercises.lesson01.network_checks import (
    ExactBuild,
    a_dict,
    require_call,
    require_flow,
    small,
    suited,
)
from ttp_core.exercises.lesson02b.algorithm import augment
from ttp_core.exercises.lesson02b.checks import KEEP, as_moves, named, require_route
from ttp_core.exercises.lesson02c import algorithm as worked
from ttp_core.exercises.lesson02c.given import rooms, rota
from ttp_core.graphs import Node, written
from ttp_core.views import View
from ttp_core.views.networks import max_flows
from ttp_core.views.wording import counted, listed

_DETOUR = [(0, 1, 0, 9), (0, 2, 0, 9), (1, 3, 0, 2), (2, 4, 0, 9), (3, 5, 0, 9), (4, 3, 0, 3), (5, 0, 0, 1)]


@question(
    hint="Begin with `{source: None}` and a queue. Each `move in leaving[node]` ends at `move[1]`.",
    solution="This is the search of lesson 01. It notes the move, for two moves may join the same nodes.",
    answer=worked.reach,
)
def _reach(reach: Callable) -> None:
    detour = small(_DETOUR)
    for graph, flow, source in [
        (at_harvest(), grain_plan(), "Ash"),
        (at_harvest(), dict.fromkeys(grain_plan(), 0), "Ford"),
        (detour, dict.fromkeys(detour.edges, 0), 0),
    ]:
        _require_reached(rooms(graph, flow), source, reach(rooms(graph, flow), source))


def _require_reached(leaving: dict, source: Node, answer: object) -> None:
    given, right = a_dict(answer, "from nodes to moves"), worked.reach(leaving, source)
    if given.get(source, ...) is not None:
        raise Mistake(f"No move is needed to reach the source, so its entry is {source!r}: None.")
    for node, move in given.items():
        if node != source and not any(move in leaving[start] and move[1] == node for start in given):
            raise Mistake(f"You reach {node} by {move!r}, which is no move to {node} from a node reached.")
    if missed := [node for node in right if node not in given]:
        raise Mistake(f"You miss {missed[0]}, which can be reached by the move {right[missed[0]]}.")
    for node in list(right)[1:]:
        path, through = worked.path_to(right, node), given[node][0]
        if len(worked.path_to(right, through)) >= len(path):
            raise Mistake(
                f"You reach {node} from {through}, but {named(path)} has only {counted(len(path), 'move')}. "
                "Work at the oldest node in the queue, and never mark a node twice."
            )


@question(
    hint="The move that reached a node starts at `move[0]`. Go back from there, until you meet None.",
    solution="The moves are found from the last to the first, so the list has to be turned round.",
    answer=worked.path_to,
)
def _path(path_to: Callable) -> None:
    reached_by = {7: None, 0: (7, 0, "forward"), 4: (7, 4, "forward"), 2: (0, 2, "backward")}
    for node in 2, 4, 7:
        answer, right = path_to(reached_by, node), worked.path_to(reached_by, node)
        if isinstance(answer, Iterator) or plain(answer) != tuple(right):
            raise Mistake(
                f"With {reached_by}, the path to {node} is the list {right}, but you return {brief(answer)}."
            )


def _referee(trace: Trace) -> Iterator[max_flow.Step]:
    graph, source, sink = trace.arguments
    flow, value = dict.fromkeys(graph.edges, 0), 0
    yield max_flow.Step(0, flow, value)
    for call in trace:
        if call.name == "rooms":
            require_flow(call.arguments[1], flow, "The flow that you gave to rooms", KEEP)
        if call.name != "augment":
            continue
        (before, path, amount), leaving = plain(call.arguments), rooms(graph, flow)
        require_flow(before, flow, "The flow that you gave to augment", KEEP)
        require_route({move for moves in leaving.values() for move in moves}, path)
        room = min(leaving[move[0]][move] for move in path)
        found = max_flow.Found(1, flow, value, as_moves(path), room)
        if (path[0][0], path[-1][1]) != (source, sink):
            raise Mistake(f"Your path {named(path)} does not lead from {source} to {sink}.", found)
        if len(path) > len(best := worked.path_to(worked.reach(leaving, source), sink)):
            raise Mistake(f"You took {named(path)}, but {named(best)} has fewer moves.", found)
        yield found
        if amount != room:
            raise Mistake(
                f"You sent {written(amount)} along {named(path)}, whose least room is {written(room)}."
            )
        flow, value = augment(flow, path, amount), value + amount
        yield max_flow.Sent(2, flow, value, found.path, amount)
    result, reached_by = plain(trace.result), worked.reach(rooms(graph, flow), source)
    if sink in reached_by:
        require_call(trace, "augment")
        raise Mistake(f"Your loop ended, but {named(worked.path_to(reached_by, sink))} still has room.")
    if not isinstance(result, tuple) or len(result) != 2:
        raise Mistake(f"Return a pair, the flow and a set of nodes, not {brief(trace.result)}.")
    require_flow(result[0], flow, "The flow that you return")
    require_minimum_cut(graph, source, sink, result[1])
    yield max_flow.Optimal(3, flow, value, graphs.cut(graph, reached_by))


def require_minimum_cut(graph: nx.DiGraph, source: Node, sink: Node, inside: set) -> None:
    if source not in inside or sink in inside or not set(inside) <= set(graph):
        raise Mistake(f"Give a set of nodes that holds {source} and not {sink}, rather than {brief(inside)}.")
    capacity = graphs.cut(graph, inside).capacity
    if capacity > max_flow.solve(graph, source, sink).objective:  # type: ignore[operator]
        raise Mistake(
            f"The cut round {listed(inside)} has a capacity of {written(capacity)}, which is not the least. "
            "Which nodes does the last search reach?"
        )


def _view(graph: nx.DiGraph, source: Node, sink: Node) -> View:
    if (best := max_flow.solve(suited(graph), source, sink)).status == "unbounded":
        raise InputError(f"The lesson's version needs a problem that is bounded. {best.reason}")
    return max_flows.augmenting(graph, source, sink)


def _trials() -> dict[str, tuple]:
    return {
        "the railway, from Ash to Elm": (at_harvest(), "Ash", "Elm"),
        "the railway, from Dale to Bay, which it cannot reach": (at_harvest(), "Dale", "Bay"),
        "a network of six nodes, from 0 to 5": (small(_DETOUR), 0, 5),
        "a network that needs a backward move": (rota({"A": [1, 2], "B": [1]}), "start", "end"),
    }


maximum_flow = ExactBuild(
    parts=[_reach, _path],
    loop=worked.maximum_flow,
    given=[rooms, augment],
    hint="Call `rooms` afresh in every round. The room of a move is `leaving[move[0]][move]`.",
    solution="The search that fails is not wasted: the nodes that it reached are the cut.",
    referee=_referee,
    trials=_trials,
    view=_view,
    most_calls=400,
    most_lines=100_000,
)
