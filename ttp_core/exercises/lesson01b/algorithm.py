"""Dijkstra's algorithm and the Bellman-Ford method. `distance` holds the labels found so far."""

import networkx as nx


def nearest(distance: dict, settled: set) -> object:
    waiting = [node for node in distance if node not in settled]
    return min(waiting, key=lambda node: distance[node])


def better_labels(graph: nx.DiGraph, distance: dict, node: object) -> dict:
    better = {}
    for head in graph.successors(node):
        offer = distance[node] + graph[node][head]["cost"]
        if head not in distance or offer < distance[head]:
            better[head] = offer
    return better


def dijkstra(graph: nx.DiGraph, source: object) -> dict:
    distance = {source: 0}
    settled: set = set()
    while len(settled) < len(distance):
        node = nearest(distance, settled)
        settled.add(node)
        distance.update(better_labels(graph, distance, node))
    return distance


def sweep(graph: nx.DiGraph, distance: dict) -> dict:
    new = dict(distance)
    for tail, head, cost in graph.edges(data="cost"):
        if tail in distance:
            offer = distance[tail] + cost
            if head not in new or new[head] - offer > 1e-9:  # not 0, for decimals leave crumbs
                new[head] = offer
    return new


def bellman_ford(graph: nx.DiGraph, source: object) -> dict | str:
    distance = {source: 0}
    for _ in range(len(graph)):
        new = sweep(graph, distance)
        if new == distance:
            return distance
        distance = new
    return "negative cycle"
