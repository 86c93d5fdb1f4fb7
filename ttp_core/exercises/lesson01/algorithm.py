"""Breadth-first search. `came_from` maps each marked node to the one before it, and the source to None."""

import networkx as nx


def unmarked_heads(graph: nx.DiGraph, node: object, came_from: dict) -> list:
    return [head for head in graph.successors(node) if head not in came_from]


def route_to(came_from: dict, node: object) -> list:
    route = [node]
    while came_from[node] is not None:
        node = came_from[node]
        route.append(node)
    return list(reversed(route))


def search(graph: nx.DiGraph, source: object, target: object) -> list:
    came_from: dict = {source: None}
    waiting = [source]
    while waiting:
        node = waiting.pop(0)
        for head in unmarked_heads(graph, node, came_from):
            came_from[head] = node
            waiting.append(head)
    return route_to(came_from, target) if target in came_from else []
