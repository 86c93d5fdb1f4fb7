"""The reader builds the Bellman-Ford method (lesson 01b)."""

import math
from collections import deque
from collections.abc import Callable, Iterator

import networkx as nx

from ttp_core.examples import railway
from ttp_core.examples.small_railway import with_subsidy
from ttp_core.exercises import Mistake, Trace, question
from ttp_core.exercises.lesson01.network_checks import (
    ExactBuild,
    labels_in,
    require_labels,
    says,
    small,
    suited,
)
from ttp_core.exercises.lesson01b import algorithm as worked
from ttp_core.graphs import Move, Tree, written
from ttp_core.graphs.bellman_ford import Step, cycle_among, steps
from ttp_core.views.networks import sweeps
from ttp_core.views.wording import added


@question(
    hint="Copy the labels with `dict(distance)`. An arc whose tail has no label makes no offer.",
    solution="Offers come from the old labels, and must beat the best that the head has had so far.",
    answer=worked.sweep,
)
def _sweep(sweep: Callable) -> None:
    for distance in [
        {"Ash": 0},
        {"Ash": 0, "Bay": 2, "Ford": 4},
        {"Ash": 0, "Bay": 2, "Ford": 4, "Cove": 4, "Dale": 9, "Glen": 6},
        {"Cove": 4, "Ford": 4, "Dale": 20},
    ]:
        _require_swept(with_subsidy(), distance, labels_in(sweep(with_subsidy(), distance)))
    line = [("a", "b", 5000, 1), ("b", "c", 1, 1)]  # not the railway, and 999 will not do for ∞
    for far in small(line), small(line[::-1]):
        _require_swept(far, {"a": 0}, labels_in(sweep(far, {"a": 0})))


def _entering(graph: nx.DiGraph, node: object) -> list[tuple]:
    """The tail and the cost of each arc into the node."""
    return [(tail, graph[tail][node]["cost"]) for tail in graph.predecessors(node)]


def _require_swept(graph: nx.DiGraph, old: dict, new: dict, step: Step | None = None) -> None:
    for node in graph:
        label, was = new.get(node, math.inf), old.get(node, math.inf)
        if node in old and node not in new:
            raise Mistake(f"Your pass lost the label of {node}. Return all the labels, lowered or not.", step)
        if label > was:
            raise Mistake(f"Your pass raised the label of {node} from {was} to {label}.", step)
        entering = _entering(graph, node)
        for tail, cost in entering:
            if old.get(tail, math.inf) + cost < label:
                offer = added([old[tail], cost])
                raise Mistake(f"Your pass left {node} at {written(label)}, but {tail} offers {offer}.", step)
        if label < was and all(label < new.get(tail, math.inf) + cost for tail, cost in entering):
            raise Mistake(f"You gave {node} the label {written(label)}, but no arc offers so little.", step)
    right = worked.sweep(graph, old)
    for node in (node for node in new if new[node] < right.get(node, math.inf)):
        raise Mistake(
            f"You gave {node} the label {written(new[node])}, from one that this very pass had lowered. That "
            "is a sound short cut, but k passes should mean k arcs: make every offer from the old labels.",
            step,
        )


def _after(graph: nx.DiGraph, step: Step, new: dict) -> Step:
    """The step that has the `new` labels. Each lowered one is credited to the arc that explains it best."""
    old, reached_by = step.tree.distance, dict(step.tree.reached_by)
    for node, label in new.items():
        ranks = {
            (tail, node): (old.get(tail, math.inf) + cost != label, new.get(tail, math.inf) + cost)
            for tail, cost in _entering(graph, node)
        }
        if ranks and label != old.get(node):
            reached_by[node] = Move.along(min(ranks, key=ranks.__getitem__))
    return Step(Tree(step.tree.root, new, reached_by), (*step.earlier, old))


def _referee(trace: Trace) -> Iterator[Step]:
    graph, source = trace.arguments
    step = Step(Tree.at(source))
    yield step
    for call in trace:
        labels, new = labels_in(call.arguments[1]), labels_in(call.result)
        if step.finished or (step.earlier[-1:] == (labels,) and new == step.tree.distance):
            continue  # a pass that is repeated changes nothing
        if len(step.earlier) > len(graph):
            raise Mistake(
                f"Your loop is still making passes, though {len(graph)} passes settle the matter.", step
            )
        require_labels(labels, step.tree.distance, step)
        step = _after(graph, step, new)
        _require_swept(graph, labels, new, step)
        yield step
    result, cycle, done = trace.result, deque(steps(graph, source), maxlen=1)[0].cycle, len(step.earlier)
    if says(result, "negative cycle"):
        if not cycle:
            raise Mistake(
                f"After pass {done} you report a negative cycle, but there is none. "
                f"Only a change in pass number n = {len(graph)} proves one."
            )
        yield Step(step.tree, step.earlier, cycle_among(step.tree.reached_by) or cycle)
    elif cycle:
        raise Mistake("These labels would fall for ever. Return the text 'negative cycle'.")
    elif worked.sweep(graph, step.tree.distance) != step.tree.distance:
        raise Mistake(f"Your loop ended after pass {done}, but another would lower a label.")
    else:
        require_labels(result, step.tree.distance, step)


def _trials() -> dict[str, tuple]:
    line = small([("c", "d", 1, 1), ("b", "c", -2, 1), ("a", "b", 1, 1)])
    return {
        "the subsidised railway, from Ash": (with_subsidy(), "Ash"),
        "the railway, from Ford": (railway(), "Ford"),
        "the line a → b → c → d": (line, "a"),
        "the railway with a subsidy of 2, from Ash": (with_subsidy(2), "Ash"),
    }


bellman_ford = ExactBuild(
    parts=[_sweep],
    loop=worked.bellman_ford,
    hint="Call `sweep` at most `len(graph)` times. Two dicts can be compared with `==`.",
    solution="A path has at most n − 1 arcs, so pass n changes nothing unless a cycle is negative.",
    referee=_referee,
    trials=_trials,
    view=lambda graph, source: sweeps.sweeping(suited(graph, "cost", nodes=[source])),
    most_calls=200,
)
