"""The reader builds Dijkstra's algorithm (lesson 01b)."""

import math
from collections.abc import Callable, Iterator

import networkx as nx

from ttp_core import graphs
from ttp_core.examples import railway
from ttp_core.exercises import Build, Mistake, Trace, question, spelt_as
from ttp_core.exercises.lesson01.network_checks import labels_in, require_call, require_labels, small, suited
from ttp_core.exercises.lesson01b import algorithm as worked
from ttp_core.graphs import Move, Node
from ttp_core.graphs.dijkstra import Step
from ttp_core.graphs.trees import Tree
from ttp_core.views import View
from ttp_core.views.networks import searches


@question(
    hint="List the nodes that have a label but are not settled. `min` takes a `key`.",
    solution="Among equal labels, any will do.",
    answer=worked.nearest,
)
def _nearest(nearest: Callable) -> None:
    cases: list[tuple[dict, set]] = [
        ({"Ash": 0}, set()),
        ({"Ash": 0, "Dale": 9, "Glen": 7, "Bay": 8}, {"Ash"}),
        ({"Ash": 0, "Bay": 2, "Ford": 4, "Cove": 4, "Elm": 5}, {"Ash", "Bay"}),
        ({1: 0, 0: 2, 2: 5}, {1}),  # a node called 0 counts as false
    ]
    for distance, settled in cases:
        node = spelt_as(nearest(distance, settled), map(str, distance))
        if node not in list(distance):
            raise Mistake(f"Return a node, such as 'Ash', and not {node!r}.")
        _require_nearest(node, distance, settled)


def _require_nearest(node: Node, distance: dict, settled: set, step: Step | None = None) -> None:
    if node in settled:
        raise Mistake(f"You chose {node}, which is settled already.", step)
    best = worked.nearest(distance, settled)
    if distance[node] > distance[best]:
        raise Mistake(
            f"You settled {node} at {distance[node]}, but {best} was waiting at {distance[best]}.", step
        )


@question(
    hint="A head that has no label yet accepts any offer.",
    solution="Each arc out of the node makes one offer: the node's label plus the arc's cost.",
    answer=worked.better_labels,
)
def _better_labels(better_labels: Callable) -> None:
    for distance, node in [
        ({"Ash": 0}, "Ash"),
        ({"Cove": 4, "Dale": 9, "Ford": 4}, "Cove"),
        ({"Ford": 4, "Cove": 5, "Dale": 12}, "Ford"),
        ({"Ford": 1, "Cove": 0, "Dale": 1}, "Ford"),
    ]:
        _require_better(railway(), distance, node, labels_in(better_labels(railway(), distance, node)))
    far = small([("a", "b", 5000, 1)])  # not the railway, and 999 will not do for ∞
    _require_better(far, {"a": 0}, "a", labels_in(better_labels(far, {"a": 0}, "a")))


def _require_better(
    graph: nx.DiGraph, distance: dict, node: Node, given: dict, step: Step | None = None
) -> None:
    right = worked.better_labels(graph, distance, node)
    for head, label in given.items():
        if not graph.has_edge(node, head):
            raise Mistake(f"You labelled {head}, but no arc leads there from {node}. Leave it out.", step)
        cost = graph[node][head]["cost"]
        if label != distance[node] + cost:
            raise Mistake(
                f"You offered {head} {label}, but by way of {node} it is {distance[node]} + {cost}.", step
            )
        if head not in right:
            raise Mistake(
                f"You gave {head} the label {label}, no better than its {distance[head]}. Leave it out.", step
            )
    for head in [head for head in right if head not in given]:
        was = distance.get(head, "∞")
        raise Mistake(f"From {node} you could have lowered {head} from {was} to {right[head]}.", step)


def _referee(trace: Trace) -> Iterator[Step]:
    graph, source = trace.arguments
    step = Step((), Tree.at(source), {})
    yield step
    for call in trace:
        if call.name != "better_labels":
            continue
        _, labels, node = call.arguments
        if step.settled[-1:] == (node,) and labels_in(labels) == step.before:
            continue  # the same question twice
        if labels.get(node) == math.inf:
            continue  # a loop that starts every label at ∞ comes to these last, and they offer nothing
        before, tree = step.tree.distance, step.tree.copy()
        require_labels(labels, before, step)
        for head, label in call.result.items():
            tree.distance[head], tree.reached_by[head] = label, Move.along((node, head))
        settled, step = set(step.settled), Step((*step.settled, node), tree, before)
        _require_nearest(node, before, settled, step)
        _require_better(graph, before, node, call.result, step)
        yield step
    result = trace.result
    for node in [node for node in step.tree.distance if node not in step.settled]:
        require_call(trace, "better_labels")
        raise Mistake(f"Your loop ended while {node} was still waiting to be settled.")
    require_labels(result, step.tree.distance, step)
    yield Step(step.settled, step.tree, step.tree.distance, finished=True)


def _trials() -> dict[str, tuple]:
    return {
        "the railway, from Ash": (railway(), "Ash"),
        "the railway, from Ford, which cannot reach Ash or Bay": (railway(), "Ford"),
        "the railway, from Elm": (railway(), "Elm"),
        "a line 1 → 0 → 2": (small([(1, 0, 0, 1), (0, 2, 3, 1)]), 1),
    }


def _view(graph: nx.DiGraph, source: Node) -> View:
    graphs.dijkstra.solve(suited(graph, "cost"), source)  # it refuses a negative cost
    return searches.labelling(graph)


dijkstra = Build(
    parts=[_nearest, _better_labels],
    loop=worked.dijkstra,
    hint="Go on while some node has a label and is not settled. `dict.update` takes in the better labels.",
    solution="Each round settles one node, so there are at most n rounds.",
    referee=_referee,
    trials=_trials,
    view=_view,
    if_idle="Is the source settled from the start? Then its arcs never make their offers.",
)
