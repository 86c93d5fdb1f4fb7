"""Rows that are no matter of pairs: "at every minute, at most so many trains are in this place".

A station's tracks are such a limit, and a reader can add more with `Limit`. Each node has *spells*: it counts
so much in each minute from one time to another. A row adds up the spells that cover its minute, so a node's
toll is the sum of w over its spells, which is a difference of two prefix sums of w.

A train on a segment is one spell of one node. A train in a station is not: how long it stays depends on two
nodes. So count from the earliest minute e at which it could arrive. Its departure counts +1 from e to the
minute that it leaves, and its arrival −1 from e to the minute before it comes. What is left is its stay.
An arrival's toll is thus negative, but no whole path's is.
"""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from numbers import Integral, Real
from typing import Literal, NamedTuple

import numpy as np
from scipy.sparse import csr_array

from ttp_core.errors import InputError
from ttp_core.timetabling.instance import Train
from ttp_core.timetabling.nodes import Floats, Integers, Nodes
from ttp_core.timetabling.windows import Clocks

_TOLERANCE = 1e-6


class Passage(NamedTuple):
    """One way for a train to run a segment: it `leaves` the station `start`, and `arrives` at `end`."""

    train: Train
    start: str
    end: str
    leaves: int
    arrives: int


@dataclass(frozen=True)
class Limit:
    """Constraints of your own, one for each minute: `at_most` so many trains count in that minute.

    Args:
        name: what is limited, such as "the tunnel".
        at_most: their right-hand side, 0 or more.
        minutes: a function that takes a `Passage`, and returns the minutes in which it counts: a range or a
            list, empty or None if there are none. They are wrapped round the period for you.

    >>> from ttp_core.examples import corridors
    >>> from ttp_core.timetabling import relax
    >>> def inside(passage):
    ...     return range(passage.leaves, passage.arrives) if passage.start == "Bay" else None
    >>> relax(corridors.small(), limits=[Limit("the tunnel", 1, inside)]).objective < 362
    True
    """

    name: str
    at_most: float
    minutes: Callable[[Passage], Iterable[int] | None]

    def __post_init__(self) -> None:
        if not (isinstance(self.at_most, Real) and 0 <= float(self.at_most) < math.inf):
            raise InputError(
                f"limit {self.name!r}: at_most must be a number, 0 or more, not {self.at_most!r}"
            )
        if not callable(self.minutes):
            raise InputError(f"limit {self.name!r}: minutes must be a function, not {self.minutes!r}")


class LimitRow(NamedTuple):
    """At most `limit` trains count in this `minute`, in the family with this `name`."""

    kind: Literal["tracks", "own"]
    name: str  # of a station, or of a reader's limit
    minute: int
    limit: float
    load: float  # the weight in the row when it was found
    family: int  # its place among the LP's families


class _Family(NamedTuple):
    """A limit's spells: `node` counts `amount` in each of so many `minutes` from `opens` on."""

    kind: Literal["tracks", "own"]
    name: str
    limit: float
    node: Integers
    opens: Integers
    minutes: Integers
    amount: Integers


class LimitSeparator:
    """Looks for violated rows among the stations' tracks and these further limits."""

    def __init__(self, nodes: Nodes, limits: Sequence[Limit] = ()) -> None:
        if not isinstance(limits, Sequence) or not all(isinstance(limit, Limit) for limit in limits):
            raise InputError("limits must be a list of Limit objects, as in limits=[Limit(name, 2, minutes)]")
        self._nodes, self._period = nodes, nodes.instance.period
        self._families = [*_station_tracks(nodes), *(_own_family(nodes, limit) for limit in limits)]

    def violated(self, flow: Floats) -> list[LimitRow]:
        """The violated rows at which a family's load peaks."""
        rows = []
        for place, family in enumerate(self._families):
            load = self._loads(family, flow)
            peaks = (load > np.roll(load, 1) + _TOLERANCE) & (load > np.roll(load, -1) - _TOLERANCE)
            peaks[load.argmax()] |= not peaks[load > load.max() - _TOLERANCE].any()  # it may never rise
            for minute in np.flatnonzero(peaks & (load > family.limit + _TOLERANCE)).tolist():
                rows.append(
                    LimitRow(family.kind, family.name, minute, family.limit, float(load[minute]), place)
                )
        return rows

    def nodes_in(self, rows: Sequence[LimitRow]) -> csr_array:
        """The matrix [row, node] of how much each node counts in each row."""
        places, minutes = np.array([(row.family, row.minute) for row in rows], int).reshape(-1, 2).T
        entries = [np.zeros((3, 0), int)]
        for place in np.unique(places).tolist():
            family, own = self._families[place], np.flatnonzero(places == place)
            clock = Clocks(own, 0 * own, minutes[own], self._period)
            spell, row, _ = clock.within(0 * family.node, family.opens % self._period, family.minutes)
            entries.append(np.array([family.amount[spell], row, family.node[spell]]))
        amount, row, node = np.hstack(entries).astype(np.int32)
        return csr_array((amount.astype(float), (row, node)), shape=(len(rows), self._nodes.count))

    def _loads(self, family: _Family, flow: Floats) -> Floats:
        """The weight in each minute of the period: a running total of the spells that open and close."""
        period, used = self._period, np.flatnonzero(flow[family.node])
        weight, opens = flow[family.node[used]] * family.amount[used], family.opens[used] % period
        laps, rest = np.divmod(family.minutes[used], period)
        change = np.bincount(opens, weight, 2 * period) - np.bincount(opens + rest, weight, 2 * period)
        return laps @ weight + change.cumsum().reshape(2, period).sum(axis=0)


def _station_tracks(nodes: Nodes) -> Iterator[_Family]:
    instance = nodes.instance
    limited = {i for i, station in enumerate(instance.stations) if station.track_limits}
    spells: dict[tuple[int, int], list[Integers]] = {}  # by station and direction
    for j, train in enumerate(instance.trains if limited else ()):
        of_leg, offsets = nodes.of_train(j), np.array(nodes.offset_ranges[j])
        for place, (station, call) in enumerate(zip(instance.route(train), train.calls, strict=True)):
            if station not in limited:
                continue
            if call.arrival is None:
                parts = [(of_leg[0], train.departures[0] + offsets, 1, 1)]
            elif call.departure is None:
                parts = [(of_leg[-1], call.arrival + offsets, 1, 1)]
            else:
                earliest = call.arrival + offsets[0]
                parts = [
                    (of_leg[place], earliest, call.departure + offsets + 1 - earliest, 1),
                    (of_leg[place - 1], earliest, call.arrival + offsets - earliest, -1),
                ]
            tables = (np.array(np.broadcast_arrays(*part), np.int32) for part in parts)
            spells.setdefault((station, instance.direction(train)), []).extend(tables)
    for i in sorted(limited):
        for tracks, directions in instance.stations[i].track_limits:
            if counted := [table for direction in directions for table in spells.get((i, direction), ())]:
                yield _Family("tracks", instance.stations[i].name, tracks, *np.hstack(counted))


def _own_family(nodes: Nodes, limit: Limit) -> _Family:
    spells = []
    for j, train in enumerate(nodes.instance.trains):
        for leg, numbers in enumerate(nodes.of_train(j).tolist()):
            ends = train.calls[leg].station, train.calls[leg + 1].station
            for node, offset in zip(numbers, nodes.offset_ranges[j], strict=True):
                passage = Passage(train, *ends, train.departures[leg] + offset, train.arrivals[leg] + offset)
                spells += [(node, run.start, len(run), 1) for run in _runs_of_minutes(limit, passage)]
    if not spells:
        raise InputError(
            f"limit {limit.name!r}: its function gives no minutes for any train. "
            "Does it end in `return`, and are the stations spelt as on the line?"
        )
    return _Family("own", limit.name, limit.at_most, *np.array(spells).T)


def _runs_of_minutes(limit: Limit, passage: Passage) -> list[range]:
    """The minutes in which a passage counts, as unbroken ranges."""
    minutes = limit.minutes(passage)
    if minutes is None:
        return []
    if isinstance(minutes, range) and minutes.step == 1:
        return [minutes] if minutes else []
    # A pair such as (leaves, arrives) is refused: it would be read as two single minutes.
    if isinstance(minutes, Iterable) and not (isinstance(minutes, tuple) and len(minutes) == 2):
        listed = list(minutes)
        if all(isinstance(minute, Integral) for minute in listed):
            return [range(minute, minute + 1) for minute in listed]
    raise InputError(
        f"limit {limit.name!r}: for {passage.train.id} leaving {passage.start} its function returns "
        f"{minutes!r}. It must return whole minutes, such as range(passage.leaves, passage.arrives), or None"
    )
