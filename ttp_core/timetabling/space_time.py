"""The space-time graph (thesis §3.3), in which a train's timetable is a path from σ to τ.

A node is an arrival at a station, or a departure from it, at one minute. Each train has four kinds of arc:

    starting   σ → departure          profit π − α × shift
    segment    departure → arrival    profit 0, and always the train's running time
    station    arrival → departure    profit −γ × (minutes stood beyond the request)
    ending     arrival → τ            profit 0

A train uses only nodes that lie on a path of positive profit. Its arcs can still combine into a path
whose profit is not positive, so the graph holds more paths than `paths` lists.
"""

from collections.abc import Iterator, Sequence
from itertools import combinations_with_replacement
from math import comb
from typing import Literal, NamedTuple

import networkx as nx

from ttp_core.errors import InputError
from ttp_core.timetabling.instance import Instance, Offsets, Train

SOURCE, SINK = "σ", "τ"
MAX_ARCS = 300_000  # of a graph that is built; pricing and counting need none


class Node(NamedTuple):
    """An arrival at a station, or a departure from it, at one minute."""

    kind: Literal["arrival", "departure"]
    station: str
    time: int


class Path(NamedTuple):
    """One way to run the `train` with this id: its offset on each segment, and the profit that is left."""

    train: str
    offsets: Offsets
    profit: float


Arc = tuple[str, Node | str, Node | str, float]  # its kind, tail, head and profit


def train_graph(instance: Instance, train: Train) -> nx.DiGraph:
    """One train's nodes N^j and arcs A^j, with times on its own clock. An arc has a `kind` and a `profit`.

    Raises `InputError` if there could be more than MAX_ARCS arcs.
    """
    _refuse_too_many_arcs(instance, train)
    result: nx.DiGraph = nx.DiGraph(name=train.id)
    for kind, tail, head, profit in arcs(train, instance.shifts(train), instance.offset_range(train)):
        result.add_edge(tail, head, kind=kind, profit=profit, train=train.id)
    return result


def graph(instance: Instance) -> nx.MultiDiGraph:
    """The thesis's G. Times lie within the period, trains share nodes, and each arc names its `train`.

    Raises `InputError` if there could be more than MAX_ARCS arcs.
    """
    _refuse_too_many_arcs(instance, *instance.trains)

    def wrapped(node: Node | str) -> Node | str:
        return node._replace(time=node.time % instance.period) if isinstance(node, Node) else node

    result: nx.MultiDiGraph = nx.MultiDiGraph(name=instance.name)
    for train in instance.trains:
        for kind, tail, head, profit in arcs(train, instance.shifts(train), instance.offset_range(train)):
            result.add_edge(wrapped(tail), wrapped(head), kind=kind, profit=profit, train=train.id)
    return result


def nodes_on(train: Train, offsets: Offsets) -> list[Node | str]:
    """The nodes of `train_graph`, from σ to τ, that this train visits when it runs with these offsets."""
    visits = (node for place, offset in enumerate(offsets) for node in _segment_ends(train, place, offset))
    return [SOURCE, *visits, SINK]


def paths(instance: Instance, train: Train) -> Iterator[Path]:
    """The train's paths of positive profit, one at a time. See `count_paths` before making a list of them."""
    for shift in instance.shifts(train):
        later = range(shift, instance.latest_offset(train, shift) + 1)
        for rest in combinations_with_replacement(later, len(train.calls) - 2):
            yield Path(train.id, (shift, *rest), train.earns((shift, *rest)))


def count_paths(instance: Instance, train: Train) -> int:
    """How many paths of positive profit the train has, exactly.

    Once the shift is fixed, at most μ minutes are shared among m stations, in C(μ + m, m) ways.
    """
    stations = len(train.calls) - 2
    stretches = (instance.latest_offset(train, shift) - shift for shift in instance.shifts(train))
    return sum(comb(stretch + stations, stations) for stretch in stretches)


def estimate_paths(instance: Instance, train: Train) -> tuple[int, int]:
    """The two estimates of §3.5: the paths with no shift, and as many again for every shift.

    Under a `max_delay` an early start leaves more room to wait, so the second takes the largest stretch.
    """
    stations, shifts = len(train.calls) - 2, instance.shifts(train)
    unshifted = instance.latest_offset(train, 0)
    largest = max(instance.latest_offset(train, shift) - shift for shift in shifts)
    return comb(unshifted + stations, stations), len(shifts) * comb(largest + stations, stations)


def arcs(train: Train, offsets: Sequence[int], later_offsets: Sequence[int]) -> Iterator[Arc]:
    """The arcs of a train that may start at these `offsets`, and may have the `later_offsets` after that."""
    for shift in offsets:
        yield "starting", SOURCE, _segment_ends(train, 0, shift)[0], train.earns((shift,))
    for place in range(len(train.departures)):
        for offset in offsets:
            departure, arrival = _segment_ends(train, place, offset)
            yield "segment", departure, arrival, 0
            if place == len(train.departures) - 1:
                yield "ending", arrival, SINK, 0
                continue
            for later in (later for later in later_offsets if later >= offset):
                onward = _segment_ends(train, place + 1, later)[0]
                yield "station", arrival, onward, train.stretch_penalty * (offset - later)
        offsets = later_offsets


def _segment_ends(train: Train, place: int, offset: int) -> tuple[Node, Node]:
    return (
        Node("departure", train.calls[place].station, train.departures[place] + offset),
        Node("arrival", train.calls[place + 1].station, train.arrivals[place] + offset),
    )


def _refuse_too_many_arcs(instance: Instance, *trains: Train) -> None:
    most = 0
    for train in trains:
        width, stations = len(instance.offset_range(train)), len(train.calls) - 2
        most += width * (stations + 3) + stations * comb(width + 1, 2)
    if most > MAX_ARCS:
        raise InputError(
            f"this space-time graph would have up to {most:,} arcs, and the limit for building one is "
            f"{MAX_ARCS:,}. Take fewer trains, or cap their shift and delay; relax and solve need no graph"
        )
