"""Judging a timetable: the rules for each train on its own, the conflicts, and the totals that it states."""

import math
from collections.abc import Iterator, Sequence

from ttp_core.errors import InputError
from ttp_core.tables import number
from ttp_core.timetabling.conflicts import Leg, find_conflicts, in_minutes, legs_of, route_fault
from ttp_core.timetabling.instance import Instance, Train
from ttp_core.timetabling.timetable import Timetable

_PROFIT_TOLERANCE = 1e-6


def check(instance: Instance, timetable: Timetable) -> list[str]:
    """Every rule of the instance that the timetable breaks, a sentence each: none if it can be run.

    It checks each train's route, running times, stops and caps, the conflicts between trains, and the profit
    and bound that the timetable states. A wrong timetable raises nothing. For the conflicts alone, as
    objects with a place and a time, see `find_conflicts`.

    >>> from ttp_core.examples import corridors
    >>> line = corridors.small().only("Express", "Shuttle")
    >>> check(line, Timetable.requested(line))[-1]
    'Express overtakes Shuttle between Bay and Cove, at about 07:07.'
    >>> check(line, Timetable.from_offsets(line, [(0, 0, 0, 0), (3, 3)]))
    []
    """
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
            faults += _train_faults(instance, train, legs_of(instance, train, calls))
            earnings.append(train.earns(_offsets(train, legs_of(instance, train, calls))))
    try:
        faults += map(str, find_conflicts(instance, timetable))
    except InputError as too_many:
        faults.append(f"The timetable for {too_many}.")
    if can_be_totalled:
        faults += _total_faults(timetable, sum(earnings))
    return faults


def _offsets(train: Train, legs: Sequence[Leg]) -> tuple[int, ...]:
    return tuple(leg.leaves - asked for leg, asked in zip(legs, train.departures, strict=True))


def _train_faults(instance: Instance, train: Train, legs: Sequence[Leg]) -> Iterator[str]:
    """The rules that a train breaks on its own."""
    offsets = _offsets(train, legs)
    for place, (leg, running_time) in enumerate(zip(legs, train.running_times, strict=True)):
        here, there = train.calls[place].station, train.calls[place + 1].station
        if leg.leaves % 1 or leg.arrives % 1:
            yield f"{train.id} has a time between {here} and {there} that is not a whole minute."
        if (taken := leg.arrives - leg.leaves) != running_time:
            trip = f"{in_minutes(taken)} from {here} to {there}"
            yield f"{train.id} takes {trip}; its running time is {running_time}."
        if place > 0 and offsets[place] < offsets[place - 1]:
            cut = in_minutes(offsets[place - 1] - offsets[place])
            yield f"{train.id} makes up {cut} by the time it leaves {here}; a stop may only grow."
    shift, delay = abs(offsets[0]), offsets[-1]
    for name, cap in (("half the period", instance.period // 2), ("its max_shift", train.max_shift)):
        if cap is not None and shift > cap:
            yield f"{train.id} is shifted by {in_minutes(shift)}; {name} is {cap}."
    if train.max_early is not None and -offsets[0] > train.max_early:
        yield f"{train.id} starts {in_minutes(shift)} early; its max_early is {train.max_early}."
    for name, cap in (("the period", instance.period), ("its max_delay", train.max_delay)):
        if cap is not None and delay > cap:
            yield f"{train.id} reaches {train.calls[-1].station} {in_minutes(delay)} late; {name} is {cap}."
    if not train.pays(offsets):
        yield f"{train.id} earns {number(train.earns(offsets))}; a train that runs must earn more than 0."


def _total_faults(timetable: Timetable, earned: float) -> Iterator[str]:
    stated, bound, total = timetable.profit, timetable.upper_bound, number(earned, 6)
    if not math.isclose(stated, earned, rel_tol=1e-12, abs_tol=_PROFIT_TOLERANCE):
        yield f"The timetable states a profit of {number(stated, 6)}, but earns {total}."
    if bound is not None and not bound >= earned - _PROFIT_TOLERANCE:
        yield f"The timetable states an upper bound of {number(bound, 6)}, below the {total} that it earns."
