"""Pricing by labels, and branching on arcs. A route is a tuple of places, and the terminal is place 0."""

from itertools import pairwise

from ttp_core.exercises.lesson08c.given import first_label
from ttp_core.routing import Label, Problem


def extend(problem: Problem, label: Label, j: int, duals: dict) -> Label | None:
    place, length = problem.places[j], problem.distance[label.route[-1], j]
    begins = max(label.time + length, place.ready)
    load = label.load + place.demand
    if j in label.closed or begins > place.due or load > problem.capacity:
        return None
    time = begins + place.service
    closed = label.closed | {j} | problem.shut_by(time)
    return Label((*label.route, j), label.cost + length - duals.get(j, 0), time, load, closed)


def dominates(a: Label, b: Label) -> bool:
    return a.cost <= b.cost and a.time <= b.time and a.load <= b.load and a.closed <= b.closed


def labelling(problem: Problem, duals: dict) -> list:
    waiting, finished = [first_label(problem)], []
    kept: dict = {}
    while waiting:
        label = min(waiting, key=lambda other: (other.time, other.cost))
        waiting.remove(label)
        rivals = kept.setdefault(label.route[-1], [])
        if not any(dominates(rival, label) for rival in rivals):
            rivals.append(label)
            for j in problem.successors(label.route[-1]):
                if new := extend(problem, label, j, duals):
                    (waiting if j else finished).append(new)
    return finished


def arc_flows(values: dict) -> dict:
    flows: dict = {}
    for column, x in values.items():
        for arc in pairwise(column.name):
            flows[arc] = flows.get(arc, 0) + x
    return flows


def bans_to_force(problem: Problem, i: int, j: int) -> set:
    out_of_i = {(a, b) for a, b in problem.distance if a == i and i != 0}
    into_j = {(a, b) for a, b in problem.distance if b == j and j != 0}
    return (out_of_i | into_j) - {(i, j)}


def branch(problem: Problem, values: dict) -> dict:
    flows = arc_flows(values)
    i, j = min(flows, key=lambda arc: abs(flows[arc] - 0.5))
    return {f"{i}→{j}": bans_to_force(problem, i, j), f"no {i}→{j}": {(i, j)}}
