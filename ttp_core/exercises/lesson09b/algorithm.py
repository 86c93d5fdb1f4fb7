"""A bound from clusters. A cluster is a frozenset of trains, and `cuts` maps clusters to least losses."""

import pulp

from ttp_core.exercises.lesson09.given import neighbours
from ttp_core.exercises.lesson09b.given import least_loss
from ttp_core.timetabling.instance import Instance


def cheapest_losses(trains: list, cuts: dict) -> dict:
    model = pulp.LpProblem("lower_bound", pulp.LpMinimize)
    loss = {train: model.add_variable(f"loss{n}", lowBound=0) for n, train in enumerate(trains)}
    model += pulp.lpSum(loss.values())
    for cluster, least in cuts.items():
        model += pulp.lpSum(loss[train] for train in cluster) >= least
    model.solve(pulp.HiGHS(msg=False))
    return {train: loss[train].value() for train in trains}


def broken_cuts(line: Instance, clusters: set, guess: dict) -> dict:
    violated = {}
    for cluster in sorted(clusters, key=sorted):  # any order will do; this one repeats
        least = least_loss(line, cluster)
        if sum(guess[train] for train in cluster) < least - 1e-6:
            violated[cluster] = least
    return violated


def grown(clusters: set, near: dict) -> set:
    larger = set()
    for cluster in clusters:
        for train in cluster:
            for other in near[train]:
                if other not in cluster:
                    larger.add(cluster | {other})
    return larger


def find_cuts(line: Instance, rounds: int) -> dict:
    near = neighbours(line)
    clusters = {frozenset([train]) for train in near}
    cuts: dict = {}
    for _ in range(rounds):
        guess = cheapest_losses(list(near), cuts)
        violated = broken_cuts(line, grown(clusters, near), guess)
        if not violated:
            break
        cuts.update(violated)
        clusters = set(cuts)
    return cuts
