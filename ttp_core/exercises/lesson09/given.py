"""What lesson 09 hands its reader: pieces of the solver, on plain data.

A train is its name. A *plan* is a dict from trains to their offsets. A train that is missing from it, or has
None, does not run.
"""

from collections.abc import Iterable, Mapping
from functools import lru_cache
from itertools import islice

from ttp_core.errors import InputError
from ttp_core.exercises.lesson08.given import remembered_by_line
from ttp_core.timetabling.instance import Instance, Offsets, Train
from ttp_core.timetabling.solver.branching import Tree
from ttp_core.timetabling.solver.grid import Grid
from ttp_core.timetabling.solver.layout import Placement
from ttp_core.timetabling.solver.search import total_loss
from ttp_core.timetabling.timetable import Timetable

Plan = Mapping[str, Offsets | None]

_NEAR = 10  # minutes
_MOST_NODES = 2000


def neighbours(line: Instance) -> dict[str, list[str]]:
    """For each train of the `line`, the requests that it meets if moved up to 10 minutes, nearest first."""
    grid, near = grid_of(line), {}
    for j, train in enumerate(line.trains):
        shifts = sorted((shift for shift in grid.shifts[j] if abs(shift) <= _NEAR), key=abs)
        moved = [grid.path(j, (shift,) * len(train.departures)) for shift in shifts]
        met = [k for path in moved for k in sorted(grid.in_the_way(path, grid.requests)) if k != j]
        near[train.id] = [line.trains[k].id for k in dict.fromkeys(met)]
    return near


def best_free_path(line: Instance, train: str, plan: Plan) -> Offsets | None:
    """The offsets of least loss for this `train` among the others of the `plan`; None if none earns anything.

    Raises `InputError` for an unknown train, or offsets that a train may not have.
    """
    day, paths = day_of(line), placements(line, plan)
    j = day.number(train)
    paths[j] = day.grid.cancelled[j]
    return day.grid.insert(j, paths).offsets


def loss(line: Instance, plan: Plan) -> float:
    """What all the trains of the `line` lose under this `plan`. Raises `InputError` if it is not theirs."""
    return total_loss(placements(line, plan))


def as_timetable(line: Instance, plan: Plan) -> Timetable:
    """The `plan` as a `Timetable`, to draw, check or save. Raises `InputError` if it is not this line's."""
    return grid_of(line).timetable(placements(line, plan))


def grid_of(line: Instance) -> Grid:
    """The solver's grid for this `line`."""
    return day_of(line).grid


def placements(line: Instance, plan: Plan) -> list[Placement]:
    """The `plan` as the solver holds it. Raises `InputError` if it is no plan for this `line`."""
    if not isinstance(plan, Mapping):
        raise InputError(f"a plan is a dict from trains to their offsets, not this {type(plan).__name__}")
    day = day_of(line)
    paths = list(day.grid.cancelled)
    for train, offsets in plan.items():
        path = day.place(train, tuple(offsets) if isinstance(offsets, Iterable) else offsets)
        paths[path.train] = path
    return paths


class _Day:
    """One line's grid, with the answers that a search asks for again and again."""

    def __init__(self, line: Instance) -> None:
        self.grid = Grid(line)
        self.place, self.least_loss = lru_cache(5000)(self._place), lru_cache(5000)(self._least_loss)
        self._numbers = {train.id: j for j, train in enumerate(line.trains)}

    def number(self, train: str) -> int:
        if isinstance(train, Train):
            raise InputError(f"a train goes by its name here, such as {train.id!r}: that is train.id")
        if train not in self._numbers:
            raise InputError(f"there is no train {train!r} in {self.grid.instance.name!r}")
        return self._numbers[train]

    def _place(self, train: str, offsets: Offsets | None) -> Placement:
        grid, j = self.grid, self.number(train)
        if offsets is None:
            return grid.cancelled[j]
        if not isinstance(offsets, tuple) or len(offsets) != len(grid.segments[j]):
            raise InputError(f"{train} needs an offset for each of its segments, and not {offsets}")
        in_range = offsets[0] in grid.shifts[j] and all(offset in grid.rows[j] for offset in offsets)
        if not (in_range and list(offsets) == sorted(offsets) and grid.trains[j].pays(offsets)):
            raise InputError(f"{train} cannot have {offsets}: offsets never fall, and must leave a profit")
        return grid.path(j, tuple(map(int, offsets)))

    def _least_loss(self, cluster: tuple[int, ...]) -> float:
        tree = Tree(self.grid, cluster)
        for _ in islice(tree.steps(), _MOST_NODES):
            pass
        return tree.bound


day_of = remembered_by_line(_Day)
