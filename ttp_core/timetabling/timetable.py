"""A timetable: the actual times of each requested train, or its cancellation."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from ttp_core.timetabling.instance import Call, Instance, Offsets, Train


@dataclass(frozen=True)
class Timetable:
    """What a timetable file states, right or wrong: `check` judges it."""

    calls: Mapping[str, tuple[Call, ...] | None]  # by train id; None for a cancelled train
    profit: float
    upper_bound: float | None = None

    @classmethod
    def from_offsets(
        cls, instance: Instance, offsets: Sequence[Offsets | None], upper_bound: float | None = None
    ) -> "Timetable":
        """The timetable with these offsets, given in the order of the instance's trains."""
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
