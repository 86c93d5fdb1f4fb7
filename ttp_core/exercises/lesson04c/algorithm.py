"""Branch and bound, for a maximisation. A node is a list of extra constraints, such as [("x", "<=", 3)]."""

import math

from ttp_core.exercises.lesson04c.given import relax
from ttp_core.simplex import LinearProgram


def fractional(values: dict, integers: list) -> str | None:
    for name in integers:
        if values[name] % 1 != 0:
            return name
    return None


def branch(node: list, name: str, value: float) -> list:
    down = [*node, (name, "<=", math.floor(value))]
    up = [*node, (name, ">=", math.ceil(value))]
    return [down, up]


def tree_search(lp: LinearProgram) -> tuple | None:
    incumbent = None
    waiting: list = [[]]
    while waiting:
        node = waiting.pop(0)
        relaxed = relax(lp, node)
        if relaxed is None:
            continue  # infeasible
        profit, values = relaxed
        if incumbent is not None and profit <= incumbent[0]:
            continue  # outdone
        name = fractional(values, lp.integers)
        if name is None:
            incumbent = profit, values  # whole
        else:
            waiting += branch(node, name, values[name])
    return incumbent
