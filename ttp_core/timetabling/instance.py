"""A timetabling problem (thesis §3.2): stations along a line, and the trains that ask to use it.

Segment i joins station i to station i + 1, and a train may run either way. Running times never change, so
its actual times are fixed by its *offsets*: for each of its segments in turn, how many minutes later than
requested it runs there. A stop can only grow, so offsets never decrease, and

    shift ν = |first offset|,   stretch μ = last offset − first offset,   profit = π − α ν − γ μ.
"""

from bisect import bisect_left
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise

from ttp_core.errors import InputError
from ttp_core.tables import ShownAsTable, Table
from ttp_core.timetabling import validation
from ttp_core.timetabling.gaps import BACK, OUTWARD, LeastGaps

Offsets = tuple[int, ...]

# In floating point 0.9 − 3 × 0.3 is a little above zero. So a profit counts as positive
# only if it is more than this share of the train's ideal profit. Even of the largest profit
# that is far less than 1, so whole numbers are compared exactly.
_ROUNDING = 1e-13
_ROWS_SHOWN = 12


@dataclass(frozen=True)
class Station:
    """A station, and the segment from it to the next in the line's list. A bad field raises `InputError`.

    Args:
        name: different for each station.
        arrival_headway: a_i, the least minutes between two arrivals in one direction.
        departure_headway: d_i, the same for departures. A passing train both arrives and departs.
        km: where to draw it.
        track_to_next: "double", or "single" if the two directions share one track to the next station.
        crossing_margin: the least minutes from an arrival off a single track to a departure onto it.
        tracks: how many trains it holds at once; None for any number, 1 for a halt with no loop.
        tracks_each_way: how many trains of one direction it holds at once.
    """

    name: str
    arrival_headway: int
    departure_headway: int
    km: float | None = None
    track_to_next: str = "double"
    crossing_margin: int = 1
    tracks: int | None = None
    tracks_each_way: int | None = None

    def __post_init__(self) -> None:
        vars(self).update(validation.station_fields(self))

    @property
    def track_limits(self) -> list[tuple[int, tuple[int, ...]]]:
        """Each limit on the trains that are here at once, as (how many, the directions that count)."""
        each_way = self.tracks_each_way
        limits = [(self.tracks, (OUTWARD, BACK)), (each_way, (OUTWARD,)), (each_way, (BACK,))]
        return [(tracks, directions) for tracks, directions in limits if tracks is not None]


@dataclass(frozen=True)
class Call:
    """A train at the `station` of this name: its `arrival` and `departure`, in whole minutes.

    A train's first call has no arrival, and its last no departure. Where it passes, the two are equal.
    """

    station: str
    arrival: int | None = None
    departure: int | None = None


@dataclass(frozen=True)
class Train:
    """A request to run a train. A bad field raises `InputError`.

    Args:
        id: different for each train.
        calls: the ideal times at every station from its first to its last, in either direction.
        profit: π, what it earns at those times.
        shift_penalty: α, what it loses for each minute that it starts early or late.
        stretch_penalty: γ, what it loses for each extra minute that it stands on the way.
        kind: such as "freight"; it gives the train its colour.
        max_shift: the most minutes that it may start early or late; None for no cap.
        max_delay: the most minutes that it may be late at its last station.
        max_early: the most minutes that it may start early; 0 suits a published passenger train.
    """

    id: str
    calls: tuple[Call, ...]
    profit: float
    shift_penalty: float
    stretch_penalty: float
    kind: str | None = None
    max_shift: int | None = None
    max_delay: int | None = None
    max_early: int | None = None

    def __post_init__(self) -> None:
        vars(self).update(validation.train_fields(self, Call))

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
        """The minutes that the train takes over each of its segments."""
        return tuple(end - start for start, end in zip(self.departures, self.arrivals, strict=True))

    def earns(self, offsets: Offsets) -> float:
        """The train's profit, less its penalties, when it runs with these offsets."""
        shift, stretch = abs(offsets[0]), offsets[-1] - offsets[0]
        return self.profit - self.shift_penalty * shift - self.stretch_penalty * stretch

    def pays(self, offsets: Offsets) -> bool:
        """Does the train earn a positive profit with these offsets?"""
        return self.earns(offsets) > _ROUNDING * self.profit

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


@dataclass(frozen=True, repr=False)
class Instance(ShownAsTable):
    """A line's `stations`, in order, and the `trains` requested, which repeat every `period` minutes.

    Anything wrong, or past the limits in `validation`, raises an `InputError` at once.

    >>> line = [Station("A", 4, 2), Station("B", 4, 2)]
    >>> slow = Train("slow", [Call("A", departure=0), Call("B", arrival=15)], 20, 2, 3)
    >>> fast = Train("fast", [Call("A", departure=5), Call("B", arrival=12)], 50, 9, 9)
    >>> instance = Instance("Two trains", 60, line, [slow, fast])
    >>> instance.shifts(slow), instance.min_gap(0, slow, fast), instance.min_gap(0, fast, slow)
    (range(-9, 10), 12, 2)
    """

    name: str
    period: int
    stations: tuple[Station, ...]
    trains: tuple[Train, ...]

    def __post_init__(self) -> None:
        vars(self).update(validation.instance_fields(self, Station, Train))
        validation.check_graph_size(self)

    def train(self, id: str) -> Train:
        """The train with this id. Raises `InputError` if there is none."""
        for train in self.trains:
            if train.id == id:
                return train
        raise InputError(f"there is no train {id!r} in {self.name!r}")

    def only(self, *ids: str) -> "Instance":
        """The same line, with only the trains of these ids."""
        return replace(self, trains=tuple(map(self.train, ids)))

    @cached_property
    def _station_numbers(self) -> dict[str, int]:
        return {station.name: number for number, station in enumerate(self.stations)}

    def route(self, train: Train) -> range:
        """The numbers of the stations that this train visits, in the order of its calls."""
        first, second = (self._station_numbers[call.station] for call in train.calls[:2])
        return range(first, first + (second - first) * len(train.calls), second - first)

    def direction(self, train: Train) -> int:
        """OUTWARD (0) if the train visits the stations in the order of their list, or else BACK (1)."""
        return OUTWARD if self.route(train).step > 0 else BACK

    def segments(self, train: Train) -> range:
        """The segments that this train runs on, in its own order: they count down if it runs BACK."""
        route = self.route(train)
        return route[:-1] if route.step > 0 else route[1:]

    def ends(self, segment: int, direction: int) -> tuple[Station, Station]:
        """The station at which a train of this direction enters the segment, and the one that it reaches."""
        return self.stations[segment + direction], self.stations[segment + 1 - direction]

    def shifts(self, train: Train) -> range:
        """The first offsets that the caps allow, and that leave a positive profit. 0 is always one."""
        cap = _least(self.period // 2, train.max_shift)
        furthest = _last_true(range(cap + 1), lambda shift: train.pays((shift,)))
        return range(-_least(furthest, train.max_early), _least(furthest, train.max_delay) + 1)

    def latest_offset(self, train: Train, shift: int) -> int:
        """How late the train may end, if its first offset is this one of its `shifts`."""
        if len(train.calls) == 2:
            return shift  # no station on the way to wait in
        cap = _least(self.period, train.max_delay)
        return _last_true(range(shift, cap + 1), lambda last: train.pays((shift, last)))

    def offset_range(self, train: Train) -> range:
        """Every offset that the train has on some path. On its first segment it has only its `shifts`."""
        shifts = self.shifts(train)
        # Lateness is cheapest either all as stretch or with as much shift as possible.
        latest = max(self.latest_offset(train, 0), self.latest_offset(train, shifts[-1]))
        return range(shifts[0], latest + 1)

    def leg(self, train: Train, segment: int) -> tuple[int, int]:
        """When the train asks to enter this segment, and its running time there."""
        place = self.segments(train).index(segment)
        return train.departures[place], train.running_times[place]

    @cached_property
    def least_gaps(self) -> LeastGaps:
        """`min_gap` for many segments or trains at once."""
        return LeastGaps(self.stations)

    def min_gap(self, segment: int, first: Train, second: Train) -> int:
        """b_i^{jk}: how many minutes after the train `first` enters this segment `second` may enter it.

        In one direction that is max(d_i, a_{i+1} + r_j − r_k). For opposing trains, see `gaps`.
        """
        j, k = ((self.direction(train), self.leg(train, segment)[1]) for train in (first, second))
        return int(self.least_gaps(segment, *j, *k))

    def clock(self, minute: float) -> str:
        """A minute as the time of day, or of the period: 1445 is 00:05."""
        return "{:02}:{:02}".format(*divmod(round(minute) % self.period, 60))

    def _table(self) -> Table:
        header = ["train", "from", "at", "to", "at", "profit", "shift penalty", "stretch penalty"]
        rows = [
            [
                *(train.id, train.calls[0].station, self.clock(train.departures[0])),
                *(train.calls[-1].station, self.clock(train.arrivals[-1])),
                *(train.profit, train.shift_penalty, train.stretch_penalty),
            ]
            for train in self.trains[:_ROWS_SHOWN]
        ]
        shown = f" (the first {len(rows)} are shown)" if len(rows) < len(self.trains) else ""
        caption = f"{self.name}: {len(self.stations)} stations, {len(self.trains)} trains{shown}"
        return Table(header, rows, caption)


def _least(limit: int, cap: int | None) -> int:
    return limit if cap is None else min(limit, cap)


def _last_true(minutes: range, holds: Callable[[int], bool]) -> int:
    """The last of these minutes for which something holds that, once false, stays false."""
    return minutes[bisect_left(minutes, True, key=lambda minute: not holds(minute)) - 1]
