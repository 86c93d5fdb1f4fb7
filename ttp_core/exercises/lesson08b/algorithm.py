"""Branch-and-price. `shares` lists the paths in use, each as (train, {station: minute it leaves}, weight)."""

from ttp_core.exercises.lesson08b.given import solve_node
from ttp_core.timetabling.branching_rule import Cancelled, LeavesAfter, LeavesBy, Runs
from ttp_core.timetabling.instance import Instance


def partly_run(shares: list) -> str | None:
    total: dict = {}
    for train, _, x in shares:
        total[train] = total.get(train, 0) + x
    for train in total:
        if total[train] < 1 - 1e-6:
            return train
    return None


def split_departure(shares: list) -> tuple | None:
    minutes: dict = {}
    for train, leaves, _ in shares:
        for station in leaves:
            minutes.setdefault((train, station), set()).add(leaves[station])
    for (train, station), times in minutes.items():
        if len(times) > 1:
            return train, station, (min(times) + max(times)) // 2
    return None


def branch(shares: list) -> list | None:
    train = partly_run(shares)
    if train is not None:
        return [Runs(train), Cancelled(train)]
    split = split_departure(shares)
    if split is not None:
        return [LeavesBy(*split), LeavesAfter(*split)]
    return None


def best_profit(line: Instance) -> float:
    best = 0.0
    waiting: list = [[]]
    while waiting:
        decisions = waiting.pop()
        bound, shares = solve_node(line, decisions)
        if bound > best:
            pair = branch(shares)
            if pair is None:
                best = bound
            else:
                waiting += [[*decisions, decision] for decision in pair]
    return best
