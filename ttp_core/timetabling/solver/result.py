"""What `solve` reports while it runs, and what it returns."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property
from itertools import islice

from ttp_core.errors import InputError
from ttp_core.status import Status
from ttp_core.tables import ShownAsTable, Table, number
from ttp_core.timetabling.conflicts import find_conflicts
from ttp_core.timetabling.instance import Instance, Offsets
from ttp_core.timetabling.solver.grid import Grid
from ttp_core.timetabling.timetable import Timetable

INTERRUPT = "an interrupt"  # a result's `reason`, after Ctrl-C
_KINDS = {"arrival": "headway", "departure": "headway", "overfull": "station full"}


@dataclass(frozen=True)
class Progress:
    """The best timetable so far earns `profit`, and it is proved that none earns more than `upper_bound`."""

    profit: float
    upper_bound: float
    seconds: float
    iterations: int

    @property
    def gap(self) -> float:
        """The most that a better timetable could add to the profit."""
        return self.upper_bound - self.profit

    def __str__(self) -> str:
        return f"profit {number(self.profit)}, bound {number(self.upper_bound)}, gap {number(self.gap)}"


@dataclass(frozen=True)
class Change:
    """A train that does not run as it asked, and the trains whose actual paths conflict with its request."""

    train: str
    cancelled: bool
    shift: int  # negative if the train leaves early
    stretch: int
    loss: float
    in_the_way: tuple[str, ...]

    @property
    def what(self) -> str:
        return describe(None if self.cancelled else (self.shift, self.shift + self.stretch))


def describe(offsets: Offsets | None) -> str:
    """A path in words.

    >>> describe((-2, -2, 3)), describe((0, 0, 0)), describe(None)
    ('leaves 2 min early, waits 5 min', 'as requested', 'cancelled')
    """
    if offsets is None:
        return "cancelled"
    shift, stretch = offsets[0], offsets[-1] - offsets[0]
    leaves = f"leaves {abs(shift)} min {'early' if shift < 0 else 'late'}" if shift else ""
    waits = f"waits {stretch} min" if stretch else ""
    return ", ".join(filter(None, [leaves, waits])) or "as requested"


@dataclass(frozen=True, repr=False)
class Result(Progress, ShownAsTable):
    """A timetable without conflicts. It is "optimal" if the gap is 0, else "stopped" for a `reason`."""

    status: Status
    reason: str
    timetable: Timetable
    instance: Instance = field(compare=False)

    @property
    def objective(self) -> float:
        return self.profit

    @cached_property
    def changes(self) -> tuple[Change, ...]:
        """Each moved or cancelled train, the greatest loss first."""
        return tuple(self._changes())

    def explain(self, most: int | None = None) -> Table:
        """The `changes` as a table: all of them, or only the `most` costly.

        Each train that is in the way comes with the kinds of conflict that the request would have with it.
        """
        if most is not None and most < 0:
            raise InputError(f"most must be 0 or more, not {most}")
        changes = list(islice(self._changes(), most))
        rows = [(change.train, change.what, change.loss, self._causes(change)) for change in changes]
        total = sum(self.timetable.calls[train.id] != train.calls for train in self.instance.trains)
        caption = f"The {len(rows)} costliest of {total} changes" if len(rows) < total else ""
        return Table(("train", "what happens", "loss", "in the way of its request"), rows, caption)

    def summary(self) -> Table:
        paths = [self.timetable.offsets(train) for train in self.instance.trains]
        cancelled, moved = paths.count(None), sum(any(path) for path in paths if path)
        unchanged = len(paths) - moved - cancelled
        share = f" ({self.gap / self.upper_bound:.2%} of the bound)" if self.gap else ""
        return Table.of_facts(
            {
                "status": f"stopped by {self.reason}" if self.reason else self.status,
                "profit": number(self.profit),
                "upper bound": number(self.upper_bound),
                "gap": number(self.gap) + share,
                "trains": f"{unchanged} as requested, {moved} moved, {cancelled} cancelled",
            }
        )

    _table = summary

    def _causes(self, change: Change) -> str:
        calls = {**self.timetable.calls, change.train: self.instance.train(change.train).calls}
        found = find_conflicts(self.instance.only(change.train, *change.in_the_way), Timetable(calls, 0))
        causes = []
        for other in change.in_the_way:
            kinds = {conflict.kind for conflict in found if {change.train, other} <= {*conflict.trains}}
            words = ", ".join(sorted({_KINDS.get(kind, kind) for kind in kinds or ["overfull"]}))
            causes.append(f"{other} ({words})")
        return ", ".join(causes)

    def _changes(self) -> Iterator[Change]:
        grid = Grid(self.instance)
        paths = grid.paths(map(self.timetable.offsets, grid.trains))
        for path in sorted(paths, key=lambda path: -path.loss):
            if path.offsets is None or any(path.offsets):
                name = grid.trains[path.train].id
                first, last = (path.offsets[0], path.offsets[-1]) if path.offsets else (0, 0)
                others = tuple(grid.trains[k].id for k in grid.in_the_way(grid.requested(path.train), paths))
                yield Change(name, path.offsets is None, first, last - first, path.loss, others)
