"""The six steps. A path is (train, offsets), and a table is a list with a dict {offset: number} for each leg.

A toll is (w, place, first, last, payer): a dual w on a window of minutes, for one train or, with None, all.
"""

import math

from ttp_core.exercises.lesson08.given import (
    Reduced,
    broken_overtakings,
    gain_table,
    solve_reduced,
    walk_back,
)
from ttp_core.timetabling.instance import Instance


def node_costs(tolls: list, train: str, period: int) -> dict:
    costs: dict = {}
    for w, place, first, last, payer in tolls:
        if payer is None or payer == train:
            for minute in range(first, last + 1):
                node = (place, minute % period)
                costs[node] = costs.get(node, 0) + w
    return costs


def sweep(gains: list) -> list:
    best = [gains[0]]
    for leg in gains[1:]:
        so_far, entries = -math.inf, {}
        for offset in leg:
            so_far = max(so_far, best[-1][offset])
            entries[offset] = leg[offset] + so_far
        best.append(entries)
    return best


def paying_paths(gains: dict, sigma: dict) -> list:
    paths = []
    for train in gains:
        best = sweep(gains[train])
        if max(best[-1].values()) > sigma[train] + 1e-6:
            paths.append((train, walk_back(best)))
    return paths


def broken_windows(loads: dict, headway: dict, period: int) -> list:
    violated = []
    for place, load in loads.items():
        for opens in load:
            minutes = range(opens, opens + headway[place])
            if sum(load.get(minute % period, 0) for minute in minutes) > 1 + 1e-6:
                violated.append((place, opens))
    return violated


def solve_relaxation(line: Instance) -> Reduced:
    paths = [(train.id, (0,) * len(train.departures)) for train in line.trains]
    constraints: list = []
    while True:
        lp = solve_reduced(line, paths, constraints)
        costs = {j: node_costs(lp.tolls, j, line.period) for j in lp.sigma}
        gains = {j: gain_table(line, j, costs[j]) for j in costs}
        profitable = paying_paths(gains, lp.sigma)
        if profitable:
            paths += profitable
            continue
        violated = broken_windows(lp.loads, lp.headway, line.period) or broken_overtakings(lp)
        if not violated:
            return lp
        constraints += violated
