"""The LP (3.1)-(3.6) with every path and every row, built from the thesis with no help from the package."""

from collections import defaultdict
from itertools import permutations

import numpy as np
from scipy.optimize import linprog
from scipy.sparse import csr_array
from tiny_instances import legal_offsets


def every_path(instance):
    """Each (train, offsets, profit) that the independent checker allows."""
    return [
        (
            train,
            offsets,
            train.profit - train.shift_penalty * abs(offsets[0]) - train.stretch_penalty * stretch,
        )
        for train in instance.trains
        for offsets in legal_offsets(instance, train)
        for stretch in [offsets[-1] - offsets[0]]
    ]


def every_row(instance, paths):
    """Each row, as (its equation, the places of its paths). A path is (train, offsets, ...)."""
    q, names = instance.period, [station.name for station in instance.stations]
    leaving, arriving, running = defaultdict(set), defaultdict(set), defaultdict(dict)
    for place, (train, offsets, *_) in enumerate(paths):
        for here, there, offset in zip(train.calls, train.calls[1:], offsets, strict=False):
            i = names.index(here.station)
            for who in (train.id, None):
                leaving[i, who, (here.departure + offset) % q].add(place)
            arriving[i, None, (there.arrival + offset) % q].add(place)
            running[i][train.id] = there.arrival - here.departure

    def window(events, i, who, first, last):
        return frozenset().union(*(events[i, who, minute % q] for minute in range(first, last + 1)))

    for train in instance.trains:
        yield "3.2", frozenset(place for place, path in enumerate(paths) if path[0] == train)
    for i, r in running.items():
        d, a = instance.stations[i].departure_headway, instance.stations[i + 1].arrival_headway
        for v1 in range(q):
            yield "3.3", window(arriving, i, None, v1, v1 + a - 1)
            yield "3.4", window(leaving, i, None, v1, v1 + d - 1)
            for j, k in permutations(r, 2):
                b_jk, b_kj = max(d, a + r[j] - r[k]), max(d, a + r[k] - r[j])
                for v2 in range(v1, v1 + b_jk):
                    of_j, of_k = (
                        window(leaving, i, j, v1, v2 + b_kj - 1),
                        window(leaving, i, k, v2, v1 + b_jk - 1),
                    )
                    yield "3.5", of_j | of_k


def optimum(instance, allowed=lambda train, offsets: True):
    paths = [path for path in every_path(instance) if allowed(*path[:2])]
    if not paths:
        return 0
    rows = list({row for _, row in every_row(instance, paths)})
    places = [place for row in rows for place in row]
    starts = np.cumsum([0, *map(len, rows)])
    matrix = csr_array((np.ones(len(places)), places, starts), shape=(len(rows), len(paths)))
    result = linprog([-profit for *_, profit in paths], A_ub=matrix, b_ub=np.ones(len(rows)))
    assert result.success
    return -result.fun


def heaviest_loads(instance, weights):
    """For each equation, the greatest left-hand side that these weights give any of its rows."""
    paths, x = [(instance.train(path.train), path.offsets) for path in weights], list(weights.values())
    heaviest = dict.fromkeys(["3.2", "3.3", "3.4", "3.5"], 0)
    for equation, row in every_row(instance, paths):
        heaviest[equation] = max(heaviest[equation], sum(x[place] for place in row))
    return heaviest
