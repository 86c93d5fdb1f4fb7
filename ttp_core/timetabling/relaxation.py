"""The LP relaxation (3.1)-(3.6) of timetabling, solved by the six steps of thesis §3.5.

Train j's row (3.2) has the dual σ_j, and each row (3.3)-(3.5) a toll w ≥ 0. A path's reduced profit is its
profit, less the tolls of the rows that it meets, less σ_j. Whatever the tolls, no timetable earns more than

    L(w) = Σ w + Σ_j max(0, train j's greatest profit less tolls),

so every step carries a proved bound. The reduced LP's own value is one only when no path is profitable.
"""

import math
import time
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from ttp_core.status import Status
from ttp_core.timetabling.instance import Instance
from ttp_core.timetabling.nodes import Path
from ttp_core.timetabling.reduced_lp import ReducedLP, Solution
from ttp_core.timetabling.separation import Row


@dataclass(frozen=True)
class Step:
    """The reduced LP has been solved, and no timetable earns more than `bound`."""

    solution: Solution
    bound: float


@dataclass(frozen=True)
class Priced(Step):
    paths: Sequence[Path]


@dataclass(frozen=True)
class Separated(Step):
    rows: Sequence[Row]


@dataclass(frozen=True)
class Optimal(Step):
    pass


def steps(instance: Instance, *, time_limit: float = math.inf) -> Iterator[Step]:
    deadline = time.monotonic() + time_limit
    yield from optimise(ReducedLP(instance), deadline=deadline)


def optimise(lp: ReducedLP, *, deadline: float = math.inf) -> Iterator[Step]:
    while True:
        solution = lp.solve(deadline=deadline)
        if paths := lp.profitable_paths(solution):
            yield Priced(solution, lp.bound, paths)
            lp.add_paths(paths)
        elif rows := lp.violated_headways(solution) or lp.violated_overtakings(solution):
            yield Separated(solution, lp.bound, rows)
            lp.add_rows(rows)
        else:
            yield Optimal(solution, lp.bound)
            return


@dataclass(frozen=True)
class Relaxation:
    status: Status
    reason: str
    objective: float
    bound: float
    weights: Mapping[Path, float]
    rounds: int


def relax(instance: Instance, *, time_limit: float = math.inf, on_step=None) -> Relaxation:
    last, rounds, reason = None, 0, ""
    try:
        for last in steps(instance, time_limit=time_limit):
            rounds += 1
            if on_step:
                on_step(last)
    except TimeoutError:
        reason = "the time limit"
    except KeyboardInterrupt:
        reason = "an interrupt"
    if last is None:
        return Relaxation("stopped", reason, 0.0, sum(train.profit for train in instance.trains), {}, 0)
    status: Status = "stopped" if reason else "optimal"
    return Relaxation(status, reason, last.solution.objective, last.bound, last.solution.weights, rounds)
