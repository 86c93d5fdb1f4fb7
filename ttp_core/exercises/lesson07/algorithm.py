"""One train's space-time graph, and the constraints on all the trains' paths, each a set of paths.

A node is SOURCE, SINK, or (kind, station, minute). `visits` maps a minute to the paths through that node.
"""

from collections.abc import Sequence

import networkx as nx

from ttp_core.exercises.lesson07.given import segments
from ttp_core.timetabling.instance import Instance, Train
from ttp_core.timetabling.space_time import SINK, SOURCE


def station_arcs(train: Train, place: int, offsets: Sequence[int]) -> list:
    call = train.calls[place]
    arcs = []
    for before in offsets:
        for after in offsets:
            if after >= before:
                tail = ("arrival", call.station, train.arrivals[place - 1] + before)
                head = ("departure", call.station, train.departures[place] + after)
                arcs.append((tail, head, -train.stretch_penalty * (after - before)))
    return arcs


def train_graph(train: Train, offsets: Sequence[int]) -> nx.DiGraph:
    graph: nx.DiGraph = nx.DiGraph()
    legs = len(train.departures)
    for offset in offsets:
        for leg in range(legs):
            leaves = ("departure", train.calls[leg].station, train.departures[leg] + offset)
            arrives = ("arrival", train.calls[leg + 1].station, train.arrivals[leg] + offset)
            graph.add_edge(leaves, arrives, profit=0)
            if leg == 0:
                graph.add_edge(SOURCE, leaves, profit=train.profit - train.shift_penalty * abs(offset))
        graph.add_edge(arrives, SINK, profit=0)
    for place in range(1, legs):
        for tail, head, profit in station_arcs(train, place, offsets):
            graph.add_edge(tail, head, profit=profit)
    return graph


def window(visits: dict, first: int, last: int, period: int) -> set:
    paths: set = set()
    for minute in range(first, last + 1):
        paths |= visits.get(minute % period, set())
    return paths


def overtaking_rows(visits_j: dict, visits_k: dict, b_jk: int, b_kj: int, period: int) -> list:
    rows = []
    for v1 in visits_j:
        for v2 in range(v1, v1 + b_jk):
            if v2 % period in visits_k:
                of_j = window(visits_j, v1, v2 + b_kj - 1, period)
                of_k = window(visits_k, v2, v1 + b_jk - 1, period)
                rows.append(of_j | of_k)
    return rows


def all_rows(line: Instance, paths: Sequence) -> list:
    q = line.period
    rows = [{path for path in paths if path.train == train.id} for train in line.trains]
    for segment in segments(line, paths):
        for u in segment.arrivals:
            rows.append(window(segment.arrivals, u, u + segment.a - 1, q))
        for v in segment.departures:
            rows.append(window(segment.departures, v, v + segment.d - 1, q))
        visits, b = segment.departures_of, segment.b
        for j, k in b:
            rows += overtaking_rows(visits[j], visits[k], b[j, k], b[k, j], q)
    return rows
