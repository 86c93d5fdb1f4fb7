"""The network simplex method, with Bland's rule. A `tree` is a list of arcs. Moves are as in lesson 02b."""

from itertools import pairwise

import networkx as nx

from ttp_core.exercises.lesson02b.algorithm import augment
from ttp_core.exercises.lesson04e.given import arc_of, room


def potentials(graph: nx.DiGraph, tree: list) -> dict:
    pi = {next(iter(graph)): 0}
    while len(pi) < len(graph):
        for i, j in tree:
            if i in pi and j not in pi:
                pi[j] = pi[i] - graph[i][j]["cost"]
            elif j in pi and i not in pi:
                pi[i] = pi[j] + graph[i][j]["cost"]
    return pi


def entering_move(graph: nx.DiGraph, flow: dict, pi: dict) -> tuple | None:
    for i, j, cost in graph.edges(data="cost"):
        reduced = cost - pi[i] + pi[j]
        move = (i, j, "forward") if reduced < 0 else (j, i, "backward")
        if abs(reduced) > 1e-9 and room(graph, flow, move) > 1e-9:  # decimals leave crumbs
            return move
    return None


def cycle_of(tree: list, move: tuple) -> list:
    way_back = nx.shortest_path(nx.Graph(tree), move[1], move[0])
    return [move] + [(i, j, "forward" if (i, j) in tree else "backward") for i, j in pairwise(way_back)]


def pivot(graph: nx.DiGraph, tree: list, flow: dict, cycle: list) -> tuple:
    theta = min(room(graph, flow, move) for move in cycle)
    blocking = [arc_of(move) for move in cycle if room(graph, flow, move) == theta]
    leaving = min(blocking, key=list(graph.edges).index)
    new_tree = [arc for arc in [*tree, arc_of(cycle[0])] if arc != leaving]
    return new_tree, augment(flow, cycle, theta)


def network_simplex(graph: nx.DiGraph, tree: list, flow: dict) -> dict:
    while True:
        move = entering_move(graph, flow, potentials(graph, tree))
        if move is None:
            return flow
        tree, flow = pivot(graph, tree, flow, cycle_of(tree, move))
