"""Lesson 03's playground: the reader makes the choices of the decomposition algorithm."""

from collections.abc import Sequence
from typing import Any

import networkx as nx

from ttp_core import decomposition
from ttp_core.errors import InputError
from ttp_core.graphs import Arc, Move, Node, route_name
from ttp_core.min_cost_flow import Flow
from ttp_core.views import Frame
from ttp_core.views.networks import graph_basics, pieces
from ttp_core.views.wording import listed
from ttp_core.widgets.networks.graph_basics import undo_buttons
from ttp_core.widgets.playground import Playground


class _ReadersTurn(Exception):
    """The algorithm has come to a choice that the reader has not made yet."""


class _Replay:
    """The real algorithm, run with the reader's choices for as far as they go."""

    def __init__(self, graph: nx.DiGraph, flow: Flow, choices: Sequence[Any]) -> None:
        self._choices = list(choices)
        self.options: Sequence[Any] = []
        self.walk: list[Move] = []
        try:
            for step in decomposition.steps(graph, flow, start=self._choose, follow=self._follow):
                self.step, self.walk = step, []
        except _ReadersTurn:
            self.starting = not isinstance(self.options[0], Move)

    def _choose(self, options: Sequence[Any]) -> Any:
        if not self._choices:
            self.options = options
            raise _ReadersTurn
        return self._choices.pop(0)

    def _follow(self, options: Sequence[Move]) -> Move:
        self.walk.append(self._choose(options))
        return self.walk[-1]


def by_hand(graph: nx.DiGraph, flow: Flow) -> Playground:
    """Click where each walk starts and which way it goes. The peeling is done for you.

    Returns a playground for `flow`, a dict from the arcs of `graph` to amounts.
    """
    parts, keys = graph_basics.parts(graph), graph_basics.pick_keys(graph)
    choices: list[Node | Move] = []

    def draw() -> Frame:
        run = _Replay(graph, flow, choices)
        sentence, _ = pieces.words(run.step)
        offered: Sequence[Node | Arc] = ()
        if run.options and run.starting:
            offered = run.options
            sentence += f" Click where the next walk starts: {_alternatives(offered)}."
        elif run.options:
            offered = [move.arc for move in run.options]
            so_far = route_name(run.walk) or run.options[0].start
            sentence = (
                f"The walk so far: {so_far}. Click an arc that carries flow onwards, or the node at its end."
            )
        picture = pieces.remaining(
            graph, run.step, walk=run.walk, piece=run.walk, picks=keys, offered=offered
        )
        tables = pieces.tables(graph, run.step)
        return Frame(sentence, picture, tables, verdict=None if run.options else "right")

    def choose(key: str) -> None:
        run, part = _Replay(graph, flow, choices), parts[key]
        if not run.options:
            raise InputError("Nothing is left to peel. Start again, and choose differently.")
        if run.starting and part not in run.options:
            rule = "a deficit node" if any(run.step.imbalance.values()) else "a node that still has flow"
            raise InputError(f"A walk must start at {rule}: {_alternatives(run.options)}.")
        matches = [part] if run.starting else [move for move in run.options if part in (move.arc, move.end)]
        if not matches:
            ends = _alternatives([move.end for move in run.options])
            raise InputError(
                f"The walk is at {run.options[0].start}, and the flow left there goes only to {ends}."
            )
        choices.append(matches[0])

    return Playground(draw, undo_buttons(choices), choose)


def _alternatives(nodes: Sequence[Node]) -> str:
    return listed(dict.fromkeys(nodes), joined_by="or")
