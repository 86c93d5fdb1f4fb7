"""Crew scheduling by column generation. A duty is a list of trips, and each trip names a row."""

import networkx as nx

from ttp_core.column_generation import Column, generate
from ttp_core.examples import crews


def cover_rows(graph: nx.DiGraph) -> dict:
    return dict.fromkeys(graph, (">=", 1))


def duty_column(duty: list) -> Column:
    return Column(cost=crews.pay(duty[0], duty[-1]), entries=dict.fromkeys(duty, 1), name=duty)


def best_duty(graph: nx.DiGraph, first: crews.Trip, duals: dict) -> list:
    worth, duty = {first: duals[first]}, {first: [first]}
    for trip in graph:
        reached = [before for before in graph.predecessors(trip) if before in worth]
        if reached and trip.arrives - first.leaves <= crews.LONGEST_DUTY:
            before = max(reached, key=lambda other: worth[other])
            worth[trip] = worth[before] + duals[trip]
            duty[trip] = [*duty[before], trip]
    last = min(worth, key=lambda trip: crews.pay(first, trip) - worth[trip])
    return duty[last]


def schedule(graph: nx.DiGraph) -> object:
    def pricing(duals: dict) -> list:
        return [duty_column(best_duty(graph, first, duals)) for first in graph]

    start = [duty_column([trip]) for trip in graph]
    return generate(cover_rows(graph), pricing, start)
