"""A timetabling problem (thesis §3.2): stations along one track, and the trains that ask to use it.

Segment i joins station i to station i + 1. Running times never change, so a train's actual times are
fixed by its *offsets*: for each of its segments, how many minutes later than requested it runs there.
A stop can only grow, so offsets never decrease, and

    shift ν = |first offset|,   stretch μ = last offset − first offset,   profit = π − α ν − γ μ.
"""

from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

Offsets = tuple[int, ...]


@dataclass(frozen=True)
class Station:
    name: str
    arrival_headway: int
    departure_headway: int
    km: float | None = None


@dataclass(frozen=True)
class Call:
    """A train at a station. Its first call has no arrival, and its last no departure."""

    station: str
    arrival: int | None = None
    departure: int | None = None


@dataclass(frozen=True)
class Train:
    id: str
    calls: tuple[Call, ...]
    profit: float
    shift_penalty: float
    stretch_penalty: float
    kind: str | None = None
    max_shift: int | None = None
    max_delay: int | None = None

    @cached_property
    def departures(self) -> tuple[int, ...]:
        """When the train asks to enter each of its segments."""
        return tuple(call.departure for call in self.calls if call.departure is not None)

    @cached_property
    def arrivals(self) -> tuple[int, ...]:
        """When the train asks to reach the end of each of its segments."""
        return tuple(call.arrival for call in self.calls if call.arrival is not None)

    @cached_property
    def running_times(self) -> tuple[int, ...]:
        return tuple(end - start for start, end in zip(self.departures, self.arrivals, strict=True))

    def earns(self, offsets: Offsets) -> float:
        shift, stretch = abs(offsets[0]), offsets[-1] - offsets[0]
        return self.profit - self.shift_penalty * shift - self.stretch_penalty * stretch

    def calls_at(self, offsets: Offsets) -> tuple[Call, ...]:
        """The train's actual times, when it runs with these offsets."""
        return tuple(
            Call(
                call.station,
                None if call.arrival is None else call.arrival + before,
                None if call.departure is None else call.departure + after,
            )
            for call, (before, after) in zip(self.calls, pairwise((0, *offsets, 0)), strict=True)
        )


@dataclass(frozen=True)
class Instance:
    name: str
    period: int
    stations: tuple[Station, ...]
    trains: tuple[Train, ...]

    @cached_property
    def _station_numbers(self) -> dict[str, int]:
        return {station.name: number for number, station in enumerate(self.stations)}

    def segments(self, train: Train) -> range:
        """The segments that this train runs on."""
        first = self._station_numbers[train.calls[0].station]
        return range(first, first + len(train.calls) - 1)
