"""The reader builds the network simplex method (lesson 04e)."""

from collections.abc import Callable, Iterator
from typing import Any

import networkx as nx

from ttp_core import min_cost_flow
from ttp_core.errors import InputError
from ttp_core.examples.small_railway import crossing, railway, wagon_pool
from ttp_core.exercises import Mistake, Trace, plain, question
from ttp_core.exercises.checking.answers import as_mistake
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
from ttp_core.exercises.lesson02b.checks import KEEP
from ttp_core.exercises.lesson04e import algorithm as worked
from ttp_core.exercises.lesson04e.given import arc_of, room, tree_flow
from ttp_core.graphs import Network, arc_name, checked, route_name, written
from ttp_core.min_cost_flow import own_pivots
from ttp_core.min_cost_flow.network_simplex import AtTree, Entering, Leaving, steps
from ttp_core.min_cost_flow.transportation import north_west_corner
from ttp_core.views import View
from ttp_core.views.networks import tree_steps
from ttp_core.views.wording import listed

_TREE_AT = {"potentials": 1, "cycle_of": 0, "pivot": 1}  # which of a part's arguments is the tree


def _trials() -> dict[str, tuple]:
    works = railway()
    works.edges["Bay", "Cove"]["cost"] = 7
    full = [("Bay", "Cove"), ("Cove", "Dale"), ("Dale", "Elm")]
    tree = [
        ("Ash", "Bay"),
        ("Ash", "Ford"),
        ("Bay", "Glen"),
        ("Ford", "Cove"),
        ("Ford", "Dale"),
        ("Glen", "Elm"),
    ]
    bypass = small([("a", "b", 2, 9), ("b", "c", 2, 9), ("a", "c", 3, 1), ("c", "b", -1.5, 1)], a=4, c=-4)
    starts = {
        "the wagon pool": (wagon_pool(), north_west_corner(wagon_pool()), []),
        "the railway with Bay → Cove at a cost of 7": (works, tree, full),
        "a line a → b → c with a narrow short cut": (bypass, [("a", "b"), ("b", "c")], []),
        "the two depots of lesson 02b": (crossing(), north_west_corner(crossing()), []),
    }
    return {name: (graph, arcs, tree_flow(graph, arcs, at)) for name, (graph, arcs, at) in starts.items()}


def _start(graph: nx.DiGraph, tree: list, flow: dict) -> AtTree:
    """Raises `InputError` unless this is the flow of this tree."""
    network = checked(graph)
    amounts, arcs = min_cost_flow.checked_flow(network, flow), plain(tree)
    full = [arc for arc, x in amounts.items() if x == network.capacity[arc] and arc not in arcs]
    step = next(steps(network, tree=tree, full=full))
    if step.flow != flow:
        raise InputError(
            "That flow is not the tree's own. tree_flow(graph, tree, full) gives it, for every arc."
        )
    assert isinstance(step, AtTree)
    return step


def _moments() -> Iterator[tuple[nx.DiGraph, Network, AtTree]]:
    """Each tree of each trial: optimal ones, degenerate ones and ones with full arcs among them."""
    for graph, tree, flow in _trials().values():
        for step in steps(graph, tree=tree, full=[arc for arc in flow if flow[arc] and arc not in tree]):
            if isinstance(step, AtTree) and type(step) is not Leaving:
                yield graph, checked(graph), step


def _plain_moves(step: Entering) -> list[tuple]:
    return [(move.start, move.end, "forward" if move.sign > 0 else "backward") for move in step.cycle]


@question(
    hint="Start with one node at 0. Go through the tree again and again, for arcs with just one end known.",
    solution="A tree has one path to each node, so each potential is set once, and nothing can disagree.",
    answer=worked.potentials,
)
def _potentials(potentials: Callable) -> None:
    for graph, network, step in _moments():
        _require_potentials(network, step, potentials(graph, list(step.tree)[::-1]))


def _require_potentials(network: Network, step: AtTree, answer: object) -> None:
    pi = a_dict(answer, "from nodes to potentials")
    if missed := [node for node in network.nodes if node not in pi]:
        raise Mistake(f"You give {listed(missed)} no potential. One look at each arc may not be enough.")
    for i, j in step.tree:
        if pi[i] - pi[j] != (cost := network.cost[i, j]):
            raise Mistake(
                f"{arc_name((i, j))} is in the tree and costs {written(cost)}, so π({i}) must be that much "
                f"above π({j}). You have {written(pi[i])} and {written(pi[j])}."
            )


@question(
    hint="A negative reduced cost asks for a forward move, a positive one for a backward. Is there room?",
    solution="Arcs of the tree have a reduced cost of 0, so never qualify. This takes the first that does.",
    answer=worked.entering_move,
)
def _entering(entering_move: Callable) -> None:
    for graph, network, step in _moments():
        _require_entering(network, step, plain(entering_move(graph, dict(step.flow), dict(step.potentials))))


def _require_entering(network: Network, step: AtTree, move: tuple | None) -> Entering | None:
    if move is None:
        for arc in network.arcs:
            if (saved := own_pivots.saving(network, step, arc)) > 0:
                way = "less on the full" if step.flow[arc] else "more on the empty"
                raise Mistake(
                    f"You stop, but each unit {way} arc {arc_name(arc)} would save {written(saved)}."
                )
        return None
    if not isinstance(move, tuple) or move[2:] not in [("forward",), ("backward",)]:
        raise Mistake(f"Return None, or a move (start, end, 'forward' or 'backward'), not {brief(move)}.")
    if (arc := arc_of(move)) not in network.cost:
        raise Mistake(f"The move {move} needs an arc {arc_name(arc)}. A backward move starts at the head.")
    with as_mistake():
        entering = own_pivots.enter(network, step, arc)
    if move != (right := _plain_moves(entering)[0]):
        raise Mistake(f"{arc_name(arc)} may enter, but the move that has room is {right}.")
    return entering


@question(
    hint="The way back starts at `move[1]`. A step from i to j is forward if `(i, j)` is in the tree.",
    solution="A tree has only one path between two nodes, so any search finds the same one.",
    answer=worked.cycle_of,
)
def _cycle(cycle_of: Callable) -> None:
    for _, _, step in _moments():
        if type(step) is Entering:
            _require_cycle(step, cycle_of(list(step.tree), _plain_moves(step)[0]))


def _require_cycle(step: Entering, answer: object) -> None:
    if plain(answer) != tuple(right := _plain_moves(step)):
        raise Mistake(
            f"The cycle is {route_name(step.cycle)}, which is {right}. You have {brief(answer)}.", step
        )


@question(
    hint="Put the entering arc into the tree first, and then take the leaving arc out: they may be the same.",
    solution="Of the arcs that tie, just one leaves. The others stay in the tree, at a bound.",
    answer=worked.pivot,
)
def _pivot(pivot: Callable) -> None:
    for graph, network, step in _moments():
        if type(step) is Entering:
            _require_pivot(network, step, pivot(graph, list(step.tree), dict(step.flow), _plain_moves(step)))


def _require_pivot(network: Network, step: Entering, answer: object) -> Leaving:
    if not isinstance(pair := plain(answer), tuple) or len(pair) != 2 or isinstance(pair[0], dict):
        raise Mistake(f"Return a pair, the new tree and the new flow, not {brief(answer)}.", step)
    (tree, flow), both = pair, {*step.tree, step.cycle[0].arc}
    theta: Any = min(own_pivots.room(network, step, move) for move in step.cycle)
    name = route_name(step.cycle)
    whose = f"The cycle {name} has room for θ = {written(theta)}. After the pivot, your flow"
    require_flow(flow, augment(dict(step.flow), _plain_moves(step), theta), whose)
    if len(tree) != len(step.tree) or len(gone := both - set(tree)) != 1:
        raise Mistake(
            f"After a pivot round {name}, the tree is the old one with the entering arc, less just one arc, "
            f"which may be that same one. You have {listed(map(arc_name, tree))}.",
            step,
        )
    with as_mistake():
        return own_pivots.leave(network, step, gone.pop())


def _referee(trace: Trace) -> Iterator[AtTree]:
    network, step = checked(trace.arguments[0]), _start(*trace.arguments)
    yield step
    for call in trace:
        arguments = plain(call.arguments)
        if call.name in _TREE_AT and set(arguments[_TREE_AT[call.name]]) != set(step.tree):
            raise Mistake(f"The tree that you gave to {call.name} is not the latest. Does your loop keep it?")
        if call.name == "potentials":
            _require_potentials(network, step, call.result)
        elif call.name == "entering_move":
            require_flow(arguments[1], step.flow, "The flow that you gave to entering_move", KEEP)
            _require_potentials(network, step, arguments[2])
            _require_entering(network, step, plain(call.result))
        elif call.name == "pivot" and (entering := _require_entering(network, step, arguments[3][0])):
            _require_cycle(entering, arguments[3])
            yield entering
            yield (leaving := _require_pivot(network, entering, call.result))
            yield (step := own_pivots.pivot(network, leaving))
    result = trace.result
    if not (proof := own_pivots.proof(network, step)):
        require_call(trace, "pivot")
        _require_entering(network, step, None)
    require_flow(result, step.flow, "The flow that you return")
    yield proof or step


def _view(graph: nx.DiGraph, tree: list, flow: dict) -> View:
    _start(suited(graph, "cost"), tree, flow)
    if (best := min_cost_flow.solve(graph)).status == "unbounded":
        raise InputError(f"The lesson's version needs a problem that is bounded. {best.reason}")
    return tree_steps.pivoting(graph)


network_simplex = ExactBuild(
    parts=[_potentials, _entering, _cycle, _pivot],
    loop=worked.network_simplex,
    given=[arc_of, room, augment],
    hint="Work out the potentials afresh in every round, and keep both things that `pivot` returns.",
    solution="It is the loop of lesson 04: price, choose, test the ratios, pivot.",
    referee=_referee,
    trials=_trials,
    view=_view,
    most_calls=5000,
    most_lines=100_000,
)
