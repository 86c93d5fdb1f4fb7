"""The reader builds a train's space-time graph (lesson 07)."""

import math
from collections.abc import Callable, Iterator, Sequence
from typing import Any

import networkx as nx

from ttp_core.examples import corridors
from ttp_core.exercises import Build, Mistake, Trace, question, spelt_as
from ttp_core.exercises.lesson07 import algorithm as worked
from ttp_core.tables import number
from ttp_core.timetabling.instance import Train
from ttp_core.views.timetables import graph_parts
from ttp_core.views.timetables.graph_parts import Arcs, Step, arcs_of, kind_of

_RULES = {
    "starting": "A starting arc goes to a departure at the first station, and earns π − α × |offset|.",
    "segment": "A segment arc joins a departure to the next station's arrival at the same offset, for 0.",
    "station": "A station arc keeps its offset or raises it, and loses γ for each minute that it rises.",
    "ending": "An ending arc goes from an arrival at the last station to SINK, for 0.",
}


def _read(train: Train, arcs: Any) -> dict:
    """(tail, head, profit) triples as a dict."""
    arcs = spelt_as(list(arcs), ["arrival", "departure", *(call.station for call in train.calls)])
    return {(tail, head): profit for tail, head, profit in arcs}


def _fault(given: Arcs, right: Arcs) -> tuple[tuple, str] | None:
    """The first arc that is surplus, mispriced or missing, and a sentence about it."""
    for arc, profit in given.items():
        if arc not in right:
            return arc, f"There should be no arc from {arc[0]} to {arc[1]}."
        if profit is None or not math.isclose(profit, right[arc], abs_tol=1e-9):
            has = "no profit" if profit is None else f"the profit {number(profit)}"
            return arc, f"The arc from {arc[0]} to {arc[1]} has {has}, but should have {number(right[arc])}."
    for arc in [arc for arc in right if arc not in given]:
        return arc, f"The arc from {arc[0]} to {arc[1]} is missing."
    return None


@question(
    hint="Loop over the offset on arriving, and inside that over the offset on leaving.",
    solution="The requested stop is free. Only the rise in the offset is paid for.",
    answer=worked.station_arcs,
)
def _station_arcs(station_arcs: Callable) -> None:
    line = corridors.small()
    for name, place, offsets in [
        ("Shuttle", 1, range(2)),
        ("Intercity", 2, range(-2, 2)),
        ("Express", 3, [0, 3]),
    ]:
        train = line.train(name)
        call = train.calls[place]
        right = {
            (tail, head): profit
            for (tail, head), profit in arcs_of(train, offsets).items()
            if tail[:2] == ("arrival", call.station)
        }
        if fault := _fault(_read(train, station_arcs(train, place, offsets)), right):
            raise Mistake(
                f"The {name} asks to reach {call.station} at {call.arrival} and leave at {call.departure}. "
                f"With the offsets {list(offsets)}: {fault[1]} {_RULES['station']}"
            )


def _referee(trace: Trace) -> Iterator[Step]:
    train, offsets = trace.arguments
    if not isinstance(graph := trace.result, nx.DiGraph):
        raise Mistake(f"Return the nx.DiGraph itself, and not a {type(graph).__name__}.")
    given, right = _read(train, graph.edges(data="profit")), arcs_of(train, offsets)
    shown: Arcs = {}
    for kind, rule in _RULES.items():
        own, wanted = ({a: p for a, p in arcs.items() if kind_of(*a) == kind} for arcs in (given, right))
        shown = {**shown, **own}
        if fault := _fault(own, wanted):
            drawable = {arc: profit or 0 for arc, profit in shown.items()}
            raise Mistake(f"{fault[1]} {rule}", Step(kind, drawable, fault[0]))
        yield Step(kind, shown)


def _trials() -> dict[str, tuple[Train, Sequence[int]]]:
    line = corridors.small()
    cases = [("Shuttle", range(-1, 2)), ("Local", range(-2, 1))]
    return {f"the {name}, with the offsets {list(some)}": (line.train(name), some) for name, some in cases}


graph = Build(
    parts=[_station_arcs],
    loop=worked.train_graph,
    hint="Leg i runs from `train.calls[i]` to `train.calls[i + 1]`. The first and last calls have no "
    "station arcs.",
    solution="Each offset gives a level line from σ to τ, with gaps that the station arcs fill.",
    referee=_referee,
    trials=_trials,
    view=graph_parts.growing,
)
