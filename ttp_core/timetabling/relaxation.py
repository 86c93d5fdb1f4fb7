"""The LP relaxation (3.1)-(3.6) of timetabling, solved by the six steps of thesis §3.5.

Train j's constraint has the dual σ_j, and each other constraint r a toll w_r ≥ 0. A path's reduced profit is
its profit, less the tolls of the constraints that count it, less σ_j. In the code a constraint is a *row*.
Whatever the tolls, no timetable earns more than

    L(w) = Σ_r c_r w_r + Σ_j max(0, train j's greatest profit less tolls),

where c_r is the right-hand side: 1 in (3.3)-(3.5), and any number for a station's tracks or a `Limit`.
So every step carries a proved bound. The reduced LP's own value is one only when no path is profitable.
"""

import math
import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from numbers import Real

from ttp_core.errors import InputError
from ttp_core.runs import shown_by
from ttp_core.status import Status
from ttp_core.tables import ShownAsTable, Table, number
from ttp_core.timetabling.instance import Instance
from ttp_core.timetabling.limits import Limit
from ttp_core.timetabling.nodes import OutOfRoom
from ttp_core.timetabling.reduced_lp import AnyRow, ReducedLP, Solution
from ttp_core.timetabling.space_time import Path


def optimise(lp: ReducedLP, *, deadline: float = math.inf) -> Iterator["Step"]:
    """Steps 2 to 6. Step 1 has given the reduced LP each train's ideal path."""
    while True:
        solution = lp.solve(deadline=deadline)  # step 2
        yield Solved(solution, lp.bound)
        if paths := lp.profitable_paths(solution):  # step 3
            yield Priced(solution, lp.bound, paths)
            lp.add_paths(paths)
        elif rows := lp.violated_rows(solution):  # steps 4 and 5
            yield Separated(solution, lp.bound, rows)
            lp.add_rows(rows, solution)
        else:
            yield Optimal(solution, lp.bound)  # step 6
            return


@shown_by("timetables.six_steps:rounds")
def steps(
    instance: Instance,
    *,
    time_limit: float | None = None,
    shortcuts: bool = True,
    limits: Sequence[Limit] = (),
) -> Iterator["Step"]:
    """Solve the LP, and yield two steps a round: `Solved`, then `Priced`, `Separated` or `Optimal`.

    Args:
        instance: the line and its requests.
        time_limit: in seconds. Past it, asking for another step raises TimeoutError.
        shortcuts: False keeps to the thesis's rounds; `reduced_lp` says what else is done.
        limits: families of constraints of your own.

    Raises `InputError` for a bad argument, or an instance with more than `nodes.MAX_LP_NODES` nodes.
    """
    check_run(instance, time_limit, "the LP")
    deadline = time.monotonic() + (math.inf if time_limit is None else time_limit)
    return optimise(ReducedLP(instance, shortcuts=shortcuts, limits=limits), deadline=deadline)


def relax(
    instance: Instance,
    *,
    time_limit: float | None = None,
    shortcuts: bool = True,
    on_step: Callable[["Step"], object] | None = None,
    limits: Sequence[Limit] = (),
) -> "Relaxation":
    """Run `steps`, which has the same arguments, to the end, and return the LP's optimum.

    `on_step` is called with each step. The time limit, an interrupt or a lack of memory stops the run, and
    the result then has the best bound that was proved.

    >>> from ttp_core.examples import corridors
    >>> result = relax(corridors.small())
    >>> result.status, round(result.objective, 6)
    ('optimal', 362.0)
    """
    last, reason = None, ""
    try:
        for step in steps(instance, time_limit=time_limit, shortcuts=shortcuts, limits=limits):
            last = step
            if on_step:
                on_step(step)
    except TimeoutError:
        reason = "time limit"
    except KeyboardInterrupt:
        reason = "interrupted"
    except (MemoryError, OutOfRoom):
        reason = "memory limit"
    if last is None:
        ideal = sum(train.profit for train in instance.trains)
        return Relaxation("stopped", reason, ideal, ideal, {}, 0)
    weights, rounds = last.solution.weights, len(last.solution.history)
    if isinstance(last, Optimal):
        return Relaxation("optimal", "", last.solution.objective, last.bound, weights, rounds)
    return Relaxation("stopped", reason, last.bound, last.bound, weights, rounds)


def check_run(instance: object, time_limit: object, runner: str) -> None:
    """Raise `InputError` unless `runner`, such as "the LP", was given an instance and a sound time limit."""
    if not isinstance(instance, Instance):
        kind = type(instance).__name__
        raise InputError(f"{runner} needs an Instance, not a {kind}: see files.read_instance")
    if time_limit is not None and not (isinstance(time_limit, Real) and float(time_limit) >= 0):
        raise InputError(f"time_limit must be a number of seconds, 0 or more, not {time_limit!r}")


@dataclass(frozen=True, repr=False)
class Step:
    """The reduced LP has this solution, and no timetable earns more than `bound`."""

    solution: Solution
    bound: float

    def __repr__(self) -> str:
        return f"{type(self).__name__}(value {number(self.solution.objective)}, bound {number(self.bound)})"


@dataclass(frozen=True, repr=False)
class Solved(Step):
    """A round begins: nothing has yet been priced or separated."""


@dataclass(frozen=True, repr=False)
class Priced(Step):
    """These paths have a positive reduced profit, and will be added."""

    paths: Sequence[Path]


@dataclass(frozen=True, repr=False)
class Separated(Step):
    """The solution violates these constraints, which will be added."""

    rows: Sequence[AnyRow]


@dataclass(frozen=True, repr=False)
class Optimal(Step):
    """No path is profitable and no constraint is violated: this is the optimum of the whole LP."""


@dataclass(frozen=True, repr=False)
class Relaxation(ShownAsTable):
    """The LP's optimum, with the x_P of the paths in use as `weights`.

    If it was stopped, `objective` is only the proved `bound`, and the weights may still violate constraints.
    """

    status: Status
    reason: str
    objective: float
    bound: float
    weights: Mapping[Path, float]
    rounds: int

    def summary(self) -> Table:
        """The result in a few lines."""
        split = {path.train for path, weight in self.weights.items() if weight < 1 - 1e-6}
        return Table.of_facts(
            {
                "status": f"{self.status} ({self.reason})" if self.reason else self.status,
                "LP value, at most" if self.reason else "LP value": self.objective,
                "rounds": self.rounds,
                "paths in use": len(self.weights),
                "trains in fractions": len(split),
            }
        )

    _table = summary
