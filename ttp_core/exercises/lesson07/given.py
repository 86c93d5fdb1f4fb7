"""What lesson 07 hands to the reader ready made: from a graph to its paths, and from rows to an optimum."""

from collections.abc import Collection, Iterable, Sequence
from itertools import permutations
from typing import NamedTuple

import networkx as nx
import numpy as np

from ttp_core.errors import InputError
from ttp_core.master import Master
from ttp_core.timetabling.instance import Call, Instance, Station, Train
from ttp_core.timetabling.space_time import SINK, SOURCE, Path

MAX_PATHS = 100_000  # in one train's graph, whether they earn anything or not

Visits = dict[int, set[Path]]


class Segment(NamedTuple):
    """Who runs on one segment, and when. Minutes lie within the period, and only those in use are keys."""

    departures: Visits  # from its first station
    d: int
    arrivals: Visits  # at its last station
    a: int
    departures_of: dict[str, Visits]  # train by train
    b: dict[tuple[str, str], int]  # b[j, k], for each two trains in either order


def segments(line: Instance, paths: Iterable[Path]) -> list[Segment]:
    """A `Segment` for each segment of the `line`, which says where these `paths` run.

    Raises `InputError` if trains run both ways, or stations limit their tracks: the thesis has neither.
    """
    if any(map(line.direction, line.trains)) or any(station.track_limits for station in line.stations):
        raise InputError(
            "The lesson's version needs trains that all run from the first station towards the last, "
            "and no limit on station tracks. timetabling.ilp takes any line."
        )
    result = []
    for i, (here, there) in enumerate(zip(line.stations, line.stations[1:], strict=False)):
        users = [train for train in line.trains if i in line.segments(train)]
        b = {(j.id, k.id): line.min_gap(i, j, k) for j, k in permutations(users, 2)}
        by_train: dict[str, Visits] = {train.id: {} for train in users}
        result.append(Segment({}, here.departure_headway, {}, there.arrival_headway, by_train, b))
    for path in paths:
        train = line.train(path.train)
        for leg, i in enumerate(line.segments(train)):
            leaves, arrives = (times[leg] + path.offsets[leg] for times in (train.departures, train.arrivals))
            result[i].departures.setdefault(leaves % line.period, set()).add(path)
            result[i].departures_of[train.id].setdefault(leaves % line.period, set()).add(path)
            result[i].arrivals.setdefault(arrives % line.period, set()).add(path)
    return result


def paths_in(graph: nx.DiGraph, train: Train) -> list[Path]:
    """The paths from σ to τ in this `train`'s `graph` whose arcs add up to a positive profit.

    Raises `InputError` if the graph holds more than MAX_PATHS.
    """
    paths = []
    for count, nodes in enumerate(nx.all_simple_paths(graph, SOURCE, SINK)):
        if count == MAX_PATHS:
            raise InputError(f"The graph of {train.id} has more than {MAX_PATHS:,} paths. Try fewer offsets.")
        if (profit := nx.path_weight(graph, nodes, "profit")) > 0:
            times = zip(nodes[1:-1:2], train.departures, strict=True)
            paths.append(Path(train.id, tuple(node[2] - asked for node, asked in times), profit))
    return paths


def lp_optimum(paths: Sequence[Path], rows: Iterable[Collection[Path]]) -> tuple[float, dict[Path, float]]:
    """The most that fractions of these `paths` can earn, if each of the `rows` adds up to at most 1.

    Returns that value, and the weight of each path in use.
    """
    master, column = Master(maximise=True), {path: place for place, path in enumerate(paths)}
    master.add_columns([path.profit for path in paths], [[]] * len(paths))
    master.add_rows(
        [sorted(map(column.__getitem__, row)) for row in dict.fromkeys(map(frozenset, rows))], upper=1
    )
    optimum = master.solve()
    used = np.flatnonzero(optimum.values > 1e-6).tolist()
    return round(optimum.objective, 6), {paths[place]: float(optimum.values[place]) for place in used}


def line_hiding(graph: nx.Graph) -> Instance:
    """A line whose timetables are the independent sets of this undirected `graph`, and earn their sizes.

    Each node is a train that earns 1, and nothing if it is moved. Each edge is a segment. The trains cross it
    three minutes apart, except that the edge's second train leaves one minute behind its first.
    Raises `InputError` for a graph with no edge, or with an edge from a node to itself.

    >>> from ttp_core.timetabling import ilp
    >>> ilp.solve(line_hiding(nx.cycle_graph("ABCDE"))).objective
    2
    """
    edges, turn = list(graph.edges()), {node: 3 * place for place, node in enumerate(graph)}
    if not edges or any(j == k for j, k in edges):
        raise InputError("The graph needs at least one edge, and none from a node to itself.")
    running, wave = 6, 3 * len(graph) + 6  # all have crossed one segment before any enters the next
    names = [f"S{i}" for i in range(len(edges) + 1)]
    trains = []
    for node in graph:
        leaves = [i * wave + (turn[j] + 1 if node == k else turn[node]) for i, (j, k) in enumerate(edges)]
        calls = map(Call, names, [None, *(time + running for time in leaves)], [*leaves, None])
        trains.append(Train(str(node), tuple(calls), profit=1, shift_penalty=1, stretch_penalty=1))
    stations = tuple(Station(name, 1, 2) for name in names)
    return Instance("A hidden graph", (len(edges) + 2) * wave, stations, tuple(trains))
