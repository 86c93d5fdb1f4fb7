"""The six steps. A table is a list with a dict {offset: number} for each leg; a path is (train, offsets)."""

import math

from ttp_core.exercises.lesson08.given import Reduced, broken_overtakings, solve_reduced, walk_back
from ttp_core.timetabling.instance import Instance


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
    rows = []
    for place, load in loads.items():
        for opens in load:
            minutes = range(opens, opens + headway[place])
            if sum(load.get(minute % period, 0) for minute in minutes) > 1 + 1e-6:
                rows.append((place, opens))
    return rows


def solve_relaxation(line: Instance) -> Reduced:
    paths = [(train.id, (0,) * len(train.departures)) for train in line.trains]
    rows: list = []
    while True:
        lp = solve_reduced(line, paths, rows)
        paying = paying_paths(lp.gains, lp.sigma)
        if paying:
            paths += paying
            continue
        broken = broken_windows(lp.loads, lp.headway, line.period) or broken_overtakings(lp)
        if not broken:
            return lp
        rows += broken
