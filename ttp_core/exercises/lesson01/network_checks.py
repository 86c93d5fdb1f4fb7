"""What the checks of the lessons on networks share: small networks to try, and ways to read an answer."""

import functools
import math
from collections.abc import Iterable, Mapping
from typing import Any

import networkx as nx

from ttp_core.errors import InputError
from ttp_core.exercises import Build, Mistake, Trace, plain
from ttp_core.exercises.checking.exercise import brief
from ttp_core.exercises.checking.trace import Function
from ttp_core.graphs import arc_name, checked, exact, written
from ttp_core.min_cost_flow.flows import balanced
from ttp_core.widgets.stepper import Stepper


class ExactBuild(Build):
    """Hands the reader's code fractions in place of decimals, since it may well test for exactly 0."""

    def watch(self, loop: Function, *arguments: Any) -> Stepper:
        return super().watch(loop, *map(_exactly, arguments))

    def use(self, function: Function) -> Function:
        run = super().use(function)
        return functools.wraps(run)(
            lambda *arguments, **named: run(*map(_exactly, arguments), **_exactly(named))
        )


def _exactly(data: Any) -> Any:
    """A copy of a graph or a dict, in which each finite float is the number that it stands for."""
    if isinstance(data, nx.Graph):
        data = data.copy()
        for attributes in (*data.nodes.values(), *data.edges.values()):
            attributes.update(_exactly(attributes))
    if not isinstance(data, dict):
        return data
    return {
        key: exact(value, "") if isinstance(value, float) and math.isfinite(value) else _exactly(value)
        for key, value in data.items()
    }


def small(tracks: Iterable[tuple], **supplies: int) -> nx.DiGraph:
    """A network from rows of (tail, head, cost, capacity), and the supplies of its nodes by name."""
    graph: nx.DiGraph = nx.DiGraph()
    graph.add_edges_from((i, j, {"cost": cost, "capacity": capacity}) for i, j, cost, capacity in tracks)
    nx.set_node_attributes(graph, {node: supplies.get(node, 0) for node in graph}, "supply")
    return graph


def suited(graph: nx.DiGraph, *attributes: str, nodes: Iterable[object] = ()) -> nx.DiGraph:
    """The graph, if it is as plain as the reader's code assumes, with these `attributes` and `nodes`."""
    network = checked(graph, uses=[])
    network.require(*nodes)
    if graph.is_multigraph() or ("capacity" in attributes and any(network.lower.values())):
        raise InputError("The lesson's version takes no parallel arcs or lower bounds. The package's does.")
    for arc in network.arcs:
        for name in attributes:
            if graph.edges[arc].get(name) is None:
                raise InputError(
                    f"The lesson's version needs a {name!r} on every arc: {arc_name(arc)} has none."
                )
    return graph


def with_supplies(graph: nx.DiGraph) -> nx.DiGraph:
    """The graph, if it is `suited` to a flow algorithm and every node has a `supply`."""
    balanced(suited(graph, "cost", "capacity"))
    for node in graph:
        if graph.nodes[node].get("supply") is None:
            raise InputError(
                f"The lesson's version needs a 'supply' at every node, if only 0: {node} has none."
            )
    return graph


def a_dict(answer: Any, holding: str) -> dict:
    """The answer, which must be a dict `holding` what this says."""
    if not isinstance(answer, Mapping):
        raise Mistake(f"Return a dict {holding}, not {brief(answer)}.")
    return plain(answer)


def labels_in(answer: Any) -> dict:
    """The finite labels of an answer: to give a node ∞ is the same as to leave it out."""
    return {node: d for node, d in a_dict(answer, "from nodes to labels").items() if d != math.inf}


def says(answer: Any, words: str) -> bool:
    """Is the answer this text, in any letter case?"""
    return isinstance(answer, str) and answer.strip().casefold() == words


def require_call(trace: Trace, name: str) -> None:
    """A loop that does a part's work itself may be right, so it must not be told that it ended too soon."""
    if all(call.name != name for call in trace.calls):
        raise Mistake(f"Your loop ended without calling {name}, and that call is how its steps are seen.")


def require_labels(answer: Any, right: Mapping, step: Any) -> None:
    """Raise a `Mistake` unless the loop's labels are the `right` ones."""
    labels = labels_in(answer)
    for node in [*right, *labels]:
        if (label := labels.get(node, math.inf)) != (due := right.get(node, math.inf)):
            raise Mistake(
                f"Your loop has {node} at {written(label)}, but by now its label is {written(due)}.", step
            )


def require_flow(answer: Any, right: Mapping, whose: str, advice: str = "") -> None:
    """Raise a `Mistake` unless the answer is the `right` flow. `whose` opens the sentence."""
    flow = a_dict(answer, "from arcs to amounts")
    for arc in [*flow, *right]:
        if (given := flow.get(arc, 0)) != (due := right.get(arc, 0)):
            raise Mistake(
                f"{whose} has {written(given)} on {arc_name(arc)}, where there should be {written(due)}."
                + (advice and f" {advice}")
            )


def stops_name(stops: Iterable[object]) -> str:
    return " → ".join(map(str, stops))
