"""The reader builds breadth-first search (lesson 01)."""

from collections.abc import Callable, Iterator

import networkx as nx

from ttp_core.examples import railway
from ttp_core.exercises import Build, Mistake, Trace, plain, question
from ttp_core.exercises.checking.exercise import brief
from ttp_core.exercises.lesson01 import algorithm as worked
from ttp_core.exercises.lesson01.network_checks import a_dict, require_call, stops_name, suited
from ttp_core.graphs import Move, Node, Tree
from ttp_core.graphs.search import Step
from ttp_core.views.networks import searches
from ttp_core.views.wording import counted, listed


@question(
    hint="`head in came_from` says whether a node is marked.",
    solution="This reads one adjacency list, and changes nothing.",
    answer=worked.unmarked_heads,
)
def _heads(unmarked_heads: Callable) -> None:
    cases: list[tuple[Node, dict]] = [
        ("Bay", {"Bay": None}),
        ("Glen", {"Bay": None, "Cove": "Bay", "Glen": "Bay"}),
        ("Cove", {"Ford": None, "Cove": "Ford"}),
        ("Elm", {"Elm": None}),
    ]
    for node, came_from in cases:
        _require_heads(railway(), node, came_from, unmarked_heads(railway(), node, came_from))
    fork = nx.DiGraph([(1, 0), (1, 2)])  # not the railway, which the reader's code may have named
    _require_heads(fork, 1, {1: None}, unmarked_heads(fork, 1, {1: None}))


def _require_heads(graph: nx.DiGraph, node: Node, came_from: dict, answer: object) -> None:
    heads = plain(answer)
    if not isinstance(heads, tuple | set):
        raise Mistake(f"Return a list of nodes, even if it has one or none, and not {brief(answer)}.")
    for head in heads:
        if not graph.has_edge(node, head):
            raise Mistake(f"You went from {node} to {head}, but no arc leads that way.")
        if head in came_from:
            raise Mistake(f"You went from {node} to {head}, which is marked already.")
    if missed := [head for head in worked.unmarked_heads(graph, node, came_from) if head not in heads]:
        raise Mistake(f"From {node} you missed {listed(missed)}.")


@question(
    hint="Start a list with the node. Add where it came from, and where that came from, until None.",
    solution="The route is found from its end, so it has to be turned round.",
    answer=worked.route_to,
)
def _route(route_to: Callable) -> None:
    by_name = {"Bay": None, "Cove": "Bay", "Glen": "Bay", "Dale": "Cove", "Elm": "Glen"}
    cases: list[tuple[dict, Node]] = [(by_name, "Elm"), (by_name, "Bay"), ({0: None, 5: 0, 2: 5, 7: 2}, 7)]
    for came_from, node in cases:
        answer = route_to(came_from, node)
        if isinstance(answer, Iterator):  # it has no length, which the lesson goes on to ask for
            raise Mistake("That is an iterator, which can be read only once. Put `list(...)` round it.")
        given, right = plain(answer), tuple(worked.route_to(came_from, node))
        if given == right:
            continue
        advice = ""
        if given == right[::-1]:
            advice = " That is back to front."
        elif given is None:
            advice = " Note that `route.reverse()` turns the list round, but gives back None."
        elif right[0] == 0 and given == right[1:]:
            advice = " Python counts a node called 0 as false, so compare with `is None`."
        raise Mistake(
            f"With {came_from}, the route to {node} is {list(right)}, but you return {brief(answer)}.{advice}"
        )


def _referee(trace: Trace) -> Iterator[Step | searches.Arrived]:
    graph, source, target = trace.arguments
    tree, waiting = Tree.at(source), [source]
    yield Step(tree.copy(), tuple(waiting))
    for call in trace:
        if call.name != "unmarked_heads":
            continue
        _, node, came_from = call.arguments
        if node in tree.distance and node not in waiting:
            continue  # a second look at a node changes nothing
        _require_marks(came_from, tree)
        _require_oldest(node, waiting, tree)
        _require_heads(graph, node, came_from, call.result)
        for head in call.result:
            move = Move.along((node, head))
            tree.distance[head], tree.reached_by[head] = tree.distance[node] + 1, move
            waiting.append(head)
            yield Step(tree.copy(), tuple(waiting), node, move)
        waiting.remove(node)
        yield Step(tree.copy(), tuple(waiting), node)
    route = plain(trace.result)
    if target not in tree.distance and waiting:
        require_call(trace, "unmarked_heads")
        raise Mistake(f"Your search ended while {waiting[0]} was still on the list.")
    right = tree.nodes_to(target) if target in tree.distance else ()
    if route != right:
        found = f"found {stops_name(right)}" if right else f"never reached {target}, so the answer is []"
        raise Mistake(f"Your search {found}, but it returns {brief(trace.result)}.")
    yield searches.Arrived(tree, target)


def _require_marks(answer: object, tree: Tree) -> None:
    came_from = a_dict(answer, "of where each marked node was reached from")
    right = {tree.root: None} | {node: move.start for node, move in tree.reached_by.items()}
    for node, previous in right.items():
        if node not in came_from or came_from[node] != previous:
            raise Mistake(
                f"By now came_from[{node!r}] should be {previous!r}, but you have {brief(came_from)}."
            )
    if extra := [node for node in came_from if node not in right]:
        raise Mistake(f"You marked {listed(extra)}, which the search has not reached.")


def _require_oldest(node: Node, waiting: list[Node], tree: Tree) -> None:
    """Any node that is as few arcs from the source as the oldest will do."""
    if node not in waiting:
        raise Mistake(f"You worked at {node}, which is not on the list.")
    if (depth := tree.distance[node]) > tree.distance[waiting[0]]:
        raise Mistake(
            f"You worked at {node}, {counted(depth, 'arc')} from {tree.root}, but {waiting[0]} is nearer and "
            "was still waiting. Put every node that you mark on the list, and take the oldest off it."
        )


def _trials() -> dict[str, tuple]:
    ends = [("Bay", "Elm"), ("Ash", "Dale"), ("Dale", "Ford")]
    trials: dict[str, tuple] = {f"the railway, from {i} to {j}": (railway(), i, j) for i, j in ends}
    trials["the railway, from Ford to Ash, which it cannot reach"] = (railway(), "Ford", "Ash")
    return trials | {"a ring 0 → 1 → 2 → 3 → 0, from 1 to 0": (nx.cycle_graph(4, nx.DiGraph), 1, 0)}


search = Build(
    parts=[_heads, _route],
    loop=worked.search,
    hint="Begin with `came_from = {source: None}` and `waiting = [source]`. Go on while any node waits.",
    solution="A node joins the list only when it is marked, so each is worked at once.",
    referee=_referee,
    trials=_trials,
    view=lambda graph, *ends: searches.marking(suited(graph, nodes=ends)),
    most_lines=50_000,
)
