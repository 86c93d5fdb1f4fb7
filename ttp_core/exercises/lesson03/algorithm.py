"""Flow decomposition and cycle cancelling. A piece is a pair: its nodes in order, and its amount."""

from itertools import pairwise

import networkx as nx

from ttp_core.exercises.lesson02b.algorithm import augment, residual
from ttp_core.exercises.lesson03.given import imbalances, negative_cycle_in


def follow(flow: dict, imbalance: dict, start: object) -> list:
    walk = [start]
    while imbalance[walk[-1]] <= 0 and walk[-1] not in walk[:-1]:
        heads = [j for i, j in flow if i == walk[-1] and flow[i, j] > 0]
        walk.append(heads[0])
    return walk


def piece_of(flow: dict, imbalance: dict, walk: list) -> tuple:
    end = walk[-1]
    if end in walk[:-1]:
        cycle = walk[walk.index(end) :]
        return cycle, min(flow[arc] for arc in pairwise(cycle))
    narrowest = min(flow[arc] for arc in pairwise(walk))
    return walk, min(-imbalance[walk[0]], imbalance[end], narrowest)


def decompose(graph: nx.DiGraph, flow: dict) -> list:
    left, pieces = dict(flow), []
    while any(left.values()):
        imbalance = imbalances(graph, left)
        deficits = [node for node in graph if imbalance[node] < 0]
        starts = deficits or [i for i, j in left if left[i, j] > 0]
        stops, amount = piece_of(left, imbalance, follow(left, imbalance, starts[0]))
        for arc in pairwise(stops):
            left[arc] -= amount
            if left[arc] < 1e-9:  # decimals leave crumbs
                left[arc] = 0
        pieces.append((stops, amount))
    return pieces


def cancel(flow: dict, moves: dict, cycle: list) -> dict:
    room = min(moves[move][1] for move in cycle)
    return augment(flow, cycle, room)


def cycle_cancelling(graph: nx.DiGraph, flow: dict) -> dict:
    while True:
        moves = residual(graph, flow)
        cycle = negative_cycle_in(moves)
        if not cycle:
            return flow
        flow = cancel(flow, moves, cycle)
