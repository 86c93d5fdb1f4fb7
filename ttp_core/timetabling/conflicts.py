"""The rules of the track, and which of them a timetable breaks.

Two trains on one segment can be in conflict in three ways: they leave its first station less than d_i
apart, they reach its second less than a_{i+1} apart, or one overtakes the other on the way. If k leaves
g minutes after j, none of these happens exactly when g ≥ b_i^{jk} (`Instance.min_gap`). The timetable
repeats, so j also leaves q − g minutes after k, and that must be at least b_i^{kj}.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import islice, pairwise
from typing import Literal, NamedTuple

from ttp_core.errors import InputError
from ttp_core.tables import Table, noun_for, number
from ttp_core.timetabling.instance import Call, Instance, Train
from ttp_core.timetabling.timetable import Timetable

MAX_CONFLICTS = 200_000  # that are listed
_PROFIT_TOLERANCE = 1e-6


@dataclass(frozen=True)
class Conflict:
    """One rule that two trains break on one segment. `str` gives it in words."""

    kind: Literal["departure", "arrival", "overtaking"]
    segment: int
    first: str  # the train that leaves or arrives first, or is overtaken
    second: str
    time: float  # within the period: midway between the two trains, or when they meet
    along: float  # how far along the segment: 0 for a departure, 1 for an arrival
    sentence: str

    def __str__(self) -> str:
        return self.sentence


class Conflicts(list[Conflict]):
    """A list of conflicts that shows itself as a table."""

    def _repr_html_(self) -> str:
        rows = [[place, conflict.kind, conflict.sentence] for place, conflict in enumerate(self, 1)]
        return Table(["", "kind", "conflict"], rows).html() if self else "No conflicts."

    def __repr__(self) -> str:
        return "\n".join(map(str, self)) or "No conflicts."


class _Leg(NamedTuple):
    """A train on one segment."""

    train: str
    leaves: int
    arrives: int


def find_conflicts(instance: Instance, timetable: Timetable | None = None) -> Conflicts:
    """Every conflict of a timetable, or of the requests themselves, from the top of the line down.

    >>> from ttp_core.timetabling import Station
    >>> slow = Train("Slow", [Call("A", departure=600), Call("B", arrival=620)], 20, 2, 3)
    >>> fast = Train("Fast", [Call("A", departure=605), Call("B", arrival=612)], 50, 9, 9)
    >>> find_conflicts(Instance("Two trains", 1440, [Station("A", 4, 2), Station("B", 4, 2)], [slow, fast]))
    Fast overtakes Slow between A and B, at about 10:08.
    """
    found = list(islice(_conflicts(instance, timetable or Timetable.requested(instance)), MAX_CONFLICTS + 1))
    if len(found) > MAX_CONFLICTS:
        raise InputError(f"{instance.name!r} has more than {MAX_CONFLICTS:,} conflicts, too many to list")
    return Conflicts(
        sorted(found, key=lambda found: (found.segment + found.along, found.segment, found.time))
    )


def check(instance: Instance, timetable: Timetable) -> list[str]:
    """Every rule that the timetable breaks, a sentence each. The list is empty if it can be run."""
    requested = {train.id for train in instance.trains}
    faults = [f"{name} was not requested." for name in timetable.calls if name not in requested]
    faults += [f"{name} is listed more than once." for name in timetable.repeated]
    earnings: list[float] = []
    can_be_totalled = not faults
    for train in instance.trains:
        if train.id not in timetable.calls:
            faults.append(f"{train.id} is not listed, as running or as cancelled.")
            can_be_totalled = False
        elif (calls := timetable.calls[train.id]) is None:
            continue
        elif fault := route_fault(train, calls):
            faults.append(fault)
            can_be_totalled = False
        else:
            faults += _train_faults(instance, train, _legs(train, calls))
            earnings.append(train.earns(_offsets(train, _legs(train, calls))))
    try:
        faults += map(str, find_conflicts(instance, timetable))
    except InputError as too_many:
        faults.append(f"The timetable for {too_many}.")
    if can_be_totalled:
        faults += _total_faults(timetable, sum(earnings))
    return faults


def _conflicts(instance: Instance, timetable: Timetable) -> Iterator[Conflict]:
    legs: list[list[_Leg]] = [[] for _ in instance.stations[1:]]
    for train in instance.trains:
        calls = timetable.calls.get(train.id)
        if calls is not None and not route_fault(train, calls):
            for segment, leg in zip(instance.segments(train), _legs(train, calls), strict=True):
                legs[segment].append(leg)
    for segment, on_segment in enumerate(legs):
        for one, other in _near_pairs(instance, segment, on_segment):
            yield from _conflicts_between(instance, segment, one, other)


def _conflicts_between(instance: Instance, segment: int, one: _Leg, other: _Leg) -> Iterator[Conflict]:
    here, there = instance.stations[segment], instance.stations[segment + 1]
    period, clock = instance.period, instance.clock

    def too_close(kind: Literal["departure", "arrival"], times: tuple[int, int]) -> Iterator[Conflict]:
        verb, station, headway = (
            ("leave", here, here.departure_headway)
            if kind == "departure"
            else ("reach", there, there.arrival_headway)
        )
        orders = [(one, other, times[0], times[1] - times[0]), (other, one, times[1], times[0] - times[1])]
        first, second, time, gap = min(orders, key=lambda order: (order[3] % period, order[0].train))
        gap %= period
        if gap < headway:
            when = f"{_minutes(gap)} apart ({clock(time)} and {clock(time + gap)})"
            sentence = (
                f"{first.train} and {second.train} {verb} {station.name} "
                f"{when if gap else f'together at {clock(time)}'}; {kind}s need {_minutes(headway)}."
            )
            middle = (time + gap / 2) % period
            yield Conflict(
                kind, segment, first.train, second.train, middle, float(kind == "arrival"), sentence
            )

    yield from too_close("departure", (one.leaves, other.leaves))

    fast, slow = sorted((one, other), key=lambda leg: leg.arrives - leg.leaves)
    head_start = (fast.leaves - slow.leaves) % period or period
    gained = (slow.arrives - slow.leaves) - (fast.arrives - fast.leaves)
    if head_start < gained:
        along = head_start / gained
        time = (slow.leaves + along * (slow.arrives - slow.leaves)) % period
        where = f"between {here.name} and {there.name}, at about {clock(time)}"
        sentence = f"{fast.train} overtakes {slow.train} {where}."
        yield Conflict("overtaking", segment, slow.train, fast.train, time, along, sentence)

    yield from too_close("arrival", (one.arrives, other.arrives))


def _near_pairs(instance: Instance, segment: int, legs: Sequence[_Leg]) -> Iterator[tuple[_Leg, _Leg]]:
    """The pairs worth a look: those in which even the fastest train would be too soon behind the first."""
    here, there = instance.stations[segment], instance.stations[segment + 1]
    legs = sorted(legs, key=lambda leg: leg.leaves % instance.period)
    fastest = min((leg.arrives - leg.leaves for leg in legs), default=0)
    seen = set()
    for place, leg in enumerate(legs):
        reach = max(here.departure_headway, there.arrival_headway + leg.arrives - leg.leaves - fastest)
        for step in range(1, len(legs)):
            behind = (place + step) % len(legs)
            if (legs[behind].leaves - leg.leaves) % instance.period >= reach:
                break
            if (behind, place) not in seen:  # in a short period each may be close behind the other
                seen.add((place, behind))
                yield leg, legs[behind]


def route_fault(train: Train, calls: Sequence[Call]) -> str | None:
    """Why these calls cannot be compared with the request at all, if so."""
    if [call.station for call in calls] != [call.station for call in train.calls]:
        start, end = train.calls[0].station, train.calls[-1].station
        return f"{train.id} does not list the stations requested, which are all from {start} to {end}."
    for call, asked in zip(calls, train.calls, strict=True):
        for field in ("arrival", "departure"):
            time = getattr(call, field)
            if getattr(asked, field) is not None and not (time is not None and abs(time) < 2**53):
                return f"{train.id} has no {field} time at {call.station}."
    return None


def _legs(train: Train, calls: Sequence[Call]) -> list[_Leg]:
    return [_Leg(train.id, start.departure or 0, end.arrival or 0) for start, end in pairwise(calls)]


def _offsets(train: Train, legs: Sequence[_Leg]) -> tuple[int, ...]:
    return tuple(leg.leaves - asked for leg, asked in zip(legs, train.departures, strict=True))


def _train_faults(instance: Instance, train: Train, legs: Sequence[_Leg]) -> Iterator[str]:
    """The rules that a train breaks on its own."""
    offsets = _offsets(train, legs)
    for place, (leg, running_time) in enumerate(zip(legs, train.running_times, strict=True)):
        here, there = train.calls[place].station, train.calls[place + 1].station
        if leg.leaves % 1 or leg.arrives % 1:
            yield f"{train.id} has a time between {here} and {there} that is not a whole minute."
        if (taken := leg.arrives - leg.leaves) != running_time:
            trip = f"{_minutes(taken)} from {here} to {there}"
            yield f"{train.id} takes {trip}; its running time is {running_time}."
        if place > 0 and offsets[place] < offsets[place - 1]:
            cut = _minutes(offsets[place - 1] - offsets[place])
            yield f"{train.id} makes up {cut} by the time it leaves {here}; a stop may only grow."
    shift, delay = abs(offsets[0]), offsets[-1]
    for name, cap in (("half the period", instance.period // 2), ("its max_shift", train.max_shift)):
        if cap is not None and shift > cap:
            yield f"{train.id} is shifted by {_minutes(shift)}; {name} is {cap}."
    for name, cap in (("the period", instance.period), ("its max_delay", train.max_delay)):
        if cap is not None and delay > cap:
            yield f"{train.id} reaches {train.calls[-1].station} {_minutes(delay)} late; {name} is {cap}."
    if not train.pays(offsets):
        yield f"{train.id} earns {number(train.earns(offsets))}; a train that runs must earn more than 0."


def _total_faults(timetable: Timetable, earned: float) -> Iterator[str]:
    stated, bound, total = timetable.profit, timetable.upper_bound, number(earned, 6)
    if not math.isclose(stated, earned, rel_tol=1e-12, abs_tol=_PROFIT_TOLERANCE):
        yield f"The timetable states a profit of {number(stated, 6)}, but earns {total}."
    if bound is not None and not bound >= earned - _PROFIT_TOLERANCE:
        yield f"The timetable states an upper bound of {number(bound, 6)}, below the {total} that it earns."


def _minutes(count: float) -> str:
    return f"{number(count)} {noun_for(count, 'minute')}"
