"""The reader builds flow decomposition (lesson 03)."""

from collections.abc import Callable, Iterator
from itertools import pairwise

import networkx as nx

from ttp_core.decomposition import Peeled, Piece, Step, Traced
from ttp_core.examples import railway
from ttp_core.examples.plans import dispatchers_plan
from ttp_core.exercises import Mistake, Trace, plain, question
from ttp_core.exercises.checking.exercise import brief
from ttp_core.exercises.lesson01.network_checks import (
    ExactBuild,
    require_call,
    require_flow,
    stops_name,
    suited,
)
from ttp_core.exercises.lesson03 import algorithm as worked
from ttp_core.exercises.lesson03.given import imbalances
from ttp_core.graphs import Move, Node, arc_name, checked, written
from ttp_core.views.networks import pieces
from ttp_core.views.wording import listed


def _flow(**amounts: int) -> tuple[nx.DiGraph, dict]:
    """A graph and a flow on it, from such as `ab=2` for 2 on the arc a → b."""
    flow: dict = {tuple(arc): amount for arc, amount in amounts.items()}
    return nx.DiGraph(list(flow)), flow


def _trials() -> dict[str, tuple]:
    flows = [
        _flow(ad=0, ab=1, ae=0, bc=3, cd=2, db=2, ce=1),  # a walk meets a cycle on its way
        _flow(ab=2, bc=5, cd=4),  # first the deficit sets the limit, then the excess
        _flow(da=0, ab=1, bc=1, ca=1),
    ]
    trials: dict[str, tuple] = {"the dispatcher's plan": (railway(), dispatchers_plan())}
    for graph, flow in flows:
        amounts = listed(f"{amount} on {arc_name(arc)}" for arc, amount in flow.items() if amount)
        trials[f"a flow of {amounts}"] = graph, flow
    return trials


@question(
    hint="You are at `walk[-1]`, and have been to `walk[:-1]`. Skip arcs whose flow is 0.",
    solution="Any arc with flow will do. The theorem says that there always is one.",
    answer=worked.follow,
)
def _follow(follow: Callable) -> None:
    for (graph, flow), start in zip(_trials().values(), ["Ash", "a", "a", "b"], strict=True):
        imbalance = imbalances(graph, flow)
        _require_walk(flow, imbalance, start, plain(follow(flow, imbalance, start)))


def _require_walk(flow: dict, imbalance: dict, start: Node, walk: tuple) -> None:
    if not isinstance(walk, tuple) or walk[:1] != (start,):
        raise Mistake(f"Return a list of nodes that begins with {start!r}, not {brief(walk)}.")
    yours = f"Your walk {stops_name(walk)}"
    for place, (node, onward) in enumerate(pairwise(walk)):
        if imbalance[node] > 0:
            raise Mistake(f"{yours} should have stopped at {node}, an excess node.")
        if node in walk[:place]:
            raise Mistake(f"{yours} should have stopped when it came back to {node}.")
        if flow.get((node, onward), 0) <= 0:
            raise Mistake(f"{yours} uses {arc_name((node, onward))}, which carries no flow.")
    if imbalance[walk[-1]] <= 0 and walk[-1] not in walk[:-1]:
        raise Mistake(
            f"{yours} ends too soon. Its last node must be an excess node, or be in the list twice, "
            f"and {walk[-1]} is neither."
        )


@question(
    hint="`walk.index(walk[-1])` is where the last node first occurs. A deficit is negative.",
    solution="What comes before a cycle is left for later. A path has two more limits.",
    answer=worked.piece_of,
)
def _piece(piece_of: Callable) -> None:
    for (graph, flow), walk in [
        ((railway(), dispatchers_plan()), ["Ash", "Bay", "Cove", "Dale"]),
        (_flow(ab=3, bc=5), [*"abc"]),
        (_flow(ab=7, bc=4, bd=3, ce=1, fc=0, ag=1), [*"abc"]),
        (_flow(ab=6, bc=9, ca=4), [*"abc"]),
        (_flow(ab=1, bc=4, cd=3, db=3, ce=1), [*"abcdb"]),
        (_flow(ab=2, ba=2), [*"aba"]),
    ]:
        imbalance = imbalances(graph, flow)
        _require_piece(flow, imbalance, walk, plain(piece_of(flow, imbalance, walk)))


def _require_piece(flow: dict, imbalance: dict, walk: list, answer: tuple) -> None:
    if not isinstance(answer, tuple) or len(answer) != 2 or not isinstance(answer[0], tuple):
        raise Mistake(f"Return a pair, the list of nodes and the amount, not {brief(answer)}.")
    stops, amount = worked.piece_of(flow, imbalance, list(walk))
    if answer[0] != tuple(stops):
        raise Mistake(f"The piece of {stops_name(walk)} is {stops_name(stops)}, not {stops_name(answer[0])}.")
    if answer[1] != amount:
        limits = f"Its narrowest arc has {min(flow[arc] for arc in pairwise(stops))}"
        first, last = stops[0], stops[-1]
        if first != last:
            limits += f", {first} sends {-imbalance[first]} and {last} keeps {imbalance[last]}"
        raise Mistake(f"You peeled {written(answer[1])} off {stops_name(stops)}. {limits}: so take {amount}.")


def _referee(trace: Trace) -> Iterator[Step]:
    graph, left = trace.arguments[0], dict(trace.arguments[1])
    cost, found = checked(graph, uses=["cost"]).cost, list[Piece]()

    def state() -> dict:
        remaining = {Move.along(arc): amount for arc, amount in left.items() if amount}
        return {"remaining": remaining, "imbalance": imbalances(graph, left), "pieces": tuple(found)}

    yield Step(line=0, **state())
    for call in trace:
        if call.name == "imbalances":
            continue
        flow, imbalance, place = plain(call.arguments)
        require_flow(flow, left, f"The flow that you gave to {call.name}", "It should be what is left.")
        start = place if call.name == "follow" else place[0]
        _require_start(imbalance, imbalances(graph, left), start)
        walk = plain(call.result) if call.name == "follow" else place
        _require_walk(left, imbalance, start, walk)
        if call.name == "piece_of":
            stops, amount = worked.piece_of(left, imbalance, list(walk))
            arcs = list(pairwise(stops))
            piece = Piece(tuple(map(Move.along, arcs)), amount, sum(cost[arc] for arc in arcs))
            yield Traced(line=2, **state(), walk=tuple(map(Move.along, pairwise(walk))), piece=piece)
            _require_piece(left, imbalance, walk, plain(call.result))
            left |= {arc: left[arc] - amount for arc in arcs}
            found.append(piece)
            yield Peeled(line=3, **state())
    result = plain(trace.result)
    for arc in filter(left.get, left):
        require_call(trace, "piece_of")
        raise Mistake(f"Your loop ended with {left[arc]} still on {arc_name(arc)}.")
    pairs = [(piece.nodes, piece.amount) for piece in found]
    if not isinstance(result, tuple) or sorted(result, key=str) != sorted(pairs, key=str):
        raise Mistake(
            f"Return the list of all {len(found)} pairs that piece_of gave, not {brief(trace.result)}."
        )
    yield Step(line=4, **state())


def _require_start(given: dict, imbalance: dict, start: Node) -> None:
    for node, due in imbalance.items():
        if given.get(node, 0) != due:
            raise Mistake(f"Your loop has e({node}) = {given.get(node, 0)}, but in what is left it is {due}.")
    deficits = [node for node, e in imbalance.items() if e < 0]
    if deficits and start not in deficits:
        raise Mistake(f"You started at {start}, which is no deficit node, while {deficits[0]} still is one.")


peeling = ExactBuild(
    parts=[_follow, _piece],
    loop=worked.decompose,
    given=[imbalances],
    hint="Work on a copy of the flow, and call `imbalances` on it afresh in every round.",
    solution="When no deficit is left, the tail of any arc with flow leads to a cycle.",
    referee=_referee,
    trials=_trials,
    view=lambda graph, _flow: pieces.peeling(suited(graph)),
    most_calls=300,
    most_lines=50_000,
)
