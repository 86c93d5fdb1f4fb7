"""A timetable: the actual times of each requested train, or its cancellation."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from ttp_core.tables import Cell, Table
from ttp_core.timetabling.instance import Call, Instance, Offsets, Train


@dataclass(frozen=True)
class Timetable:
    """What a timetable file states, right or wrong: `check` judges it.

    `calls` has each train's actual times. `profit` is what they earn, and none can earn over `upper_bound`.
    """

    calls: Mapping[str, tuple[Call, ...] | None]  # by train id; None for a cancelled train
    profit: float
    upper_bound: float | None = None
    repeated: tuple[str, ...] = ()  # the ids that a file lists more than once

    @classmethod
    def from_offsets(
        cls, instance: Instance, offsets: Sequence[Offsets | None], upper_bound: float | None = None
    ) -> "Timetable":
        """The timetable with these offsets, in the order of the instance's trains; None cancels one.

        A train's offsets say how many minutes later than requested it enters each of its segments. Nothing is
        checked for conflicts: `check` does that.

        >>> from ttp_core.examples import corridors
        >>> Timetable.from_offsets(corridors.small().only("Express", "Shuttle"), [None, (3, 3)]).profit
        48
        """
        paths = list(zip(instance.trains, offsets, strict=True))
        calls = {train.id: None if path is None else train.calls_at(path) for train, path in paths}
        return cls(calls, sum(train.earns(path) for train, path in paths if path is not None), upper_bound)

    @classmethod
    def requested(cls, instance: Instance) -> "Timetable":
        """Every train at the times that it asked for, conflicts and all."""
        return cls.from_offsets(instance, [(0,) * len(train.departures) for train in instance.trains])

    def offsets(self, train: Train) -> Offsets | None:
        """How late this train enters each of its segments; None if it does not run."""
        calls = self.calls.get(train.id)
        if calls is None:
            return None
        actual = [call.departure for call in calls if call.departure is not None]
        return tuple(time - asked for time, asked in zip(actual, train.departures, strict=True))

    def table(self, instance: Instance) -> Table:
        """What became of each of the instance's requests: its shift, its stretch and what it earns."""
        rows: list[list[object]] = []
        for train in instance.trains:
            if (path := self.offsets(train)) is None:
                rows.append([train.id, Cell("cancelled", "muted"), None, None, 0, train.profit])
            else:
                leaves = instance.clock(train.departures[0] + path[0])
                rows.append([train.id, leaves, path[0], path[-1] - path[0], train.earns(path), train.profit])
        rows.append(["in all", None, None, None, self.profit, sum(train.profit for train in instance.trains)])
        return Table(["train", "leaves", "shift", "stretch", "earns", "out of"], rows)

    def _repr_html_(self) -> str:
        running = sum(calls is not None for calls in self.calls.values())
        facts: dict[str, object] = {
            "trains running": f"{running} of {len(self.calls)}",
            "profit": self.profit,
        }
        if self.upper_bound is not None:
            facts["no timetable earns more than"] = self.upper_bound
        return Table.of_facts(facts, "A timetable").html()
