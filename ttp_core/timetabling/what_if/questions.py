"""What-if questions. Each is no more than a changed instance, with a name."""

import math
from dataclasses import KW_ONLY, dataclass, replace
from itertools import count, pairwise
from numbers import Integral
from typing import Literal

from ttp_core.errors import InputError
from ttp_core.timetabling.conflicts import find_conflicts
from ttp_core.timetabling.instance import Instance, Station, Train
from ttp_core.timetabling.solver import Result
from ttp_core.timetabling.validation import MAX_TRAINS


@dataclass(frozen=True)
class Question:
    """A changed instance, and what is known of the change without solving.

    For a question of your own, give `ask` a `Question("Closing Bay", changed_line)`.

    Args:
        text: what the answer calls the change.
        instance: the line after the change. Trains are matched with those before it by their ids.
        sign: 1 if the change only adds choices, and so cannot hurt; −1 if it only removes some. It narrows
            the answer's range and is not checked, so leave it 0 if in doubt.
        bonus: profit that was added only to make trains run, and is no part of the answer.
        pinned: the id of the train that `pin` gave that bonus.
        counted: from `room_for`: the profit beyond the bonus is a number of trains like this one.

    Raises:
        InputError: `instance` is not an `Instance`.
    """

    text: str
    instance: Instance
    _: KW_ONLY
    sign: Literal[-1, 0, 1] = 0
    bonus: float = 0
    pinned: str | None = None
    counted: Train | None = None

    def __post_init__(self) -> None:
        _check_line(self.instance)

    @property
    def counts_trains(self) -> bool:
        return self.counted is not None


def headways(instance: Instance, minutes: int) -> Question:
    """The question of changing every headway by so many whole `minutes`: a negative number shortens them.

    None goes below 1, and crossing margins stay as they are.

    >>> from ttp_core.examples import corridors
    >>> headways(corridors.small(), -1).text
    'Headways 1 min shorter'
    """
    _check_line(instance)
    stations = tuple(
        replace(
            station,
            arrival_headway=max(1, station.arrival_headway + minutes),
            departure_headway=max(1, station.departure_headway + minutes),
        )
        for station in instance.stations
    )
    text = f"Headways {abs(minutes)} min {'shorter' if minutes < 0 else 'longer'}"
    text += " (but not the crossing margins)" if instance.least_gaps.single.any() else ""
    return Question(text, replace(instance, stations=stations), sign=1 if minutes < 0 else -1)


def pin(instance: Instance, train: str) -> Question:
    """Make this train run exactly as it asked: no shift, no delay, and worth more than all the rest.

    Raises `InputError` if there is no train with this id, or it cannot run so even on an empty line.
    """
    _check_line(instance)
    wanted = instance.train(train)
    if conflicts := find_conflicts(instance.only(train)):
        raise InputError(f"{train} cannot run as it asked, even on an empty line. {conflicts[0]}")
    bonus = math.ceil(sum(other.profit for other in instance.trains))
    pinned = replace(wanted, max_shift=0, max_delay=0, profit=wanted.profit + bonus)
    return Question(f"Pinning {train}", _with_train(instance, pinned), sign=-1, bonus=bonus, pinned=train)


def move(instance: Instance, train: str, minutes: int) -> Question:
    """The question of letting the `train` with this id ask for a later time: negative `minutes` are earlier.

    Its penalties then count from the new request. Raises `InputError` if there is no such train.

    >>> from ttp_core.examples import corridors
    >>> move(corridors.small(), "Local", -5).text
    'Local asking to leave 5 min earlier'
    """
    _check_line(instance)
    text = f"{train} asking to leave {abs(minutes)} min {'earlier' if minutes < 0 else 'later'}"
    return Question(text, _with_train(instance, _later(instance.train(train), minutes)))


def more_trains(instance: Instance, like: str, offered: int) -> Question:
    """The question of adding `offered` copies of the train whose id is `like`, spread over the busy hours.

    Every train may be moved or cancelled to make room; to forbid that, see `room_for`. Raises `InputError`
    if there is no such train, or the offer is not a whole number from 1 to the limit on trains.

    >>> from ttp_core.examples import corridors
    >>> [train.id for train in more_trains(corridors.small(), "Freight", 2).instance.trains[-2:]]
    ['Extra 1', 'Extra 2']
    """
    _check_line(instance)
    _check_offer(offered)
    trains = instance.trains + _copies(instance, instance.train(like), offered)
    return Question(f"{offered} more requests like {like}", replace(instance, trains=trains), sign=1)


def room_for(before: Result, like: str, offered: int, *, waiting: int = 10) -> Question:
    """How many of the offered trains like this one fit, if no train of the timetable is touched?

    Each may start anywhere in its own share of the busy hours, and end `waiting` minutes later than its
    latest start allows for. Each is worth 1, so the profit counts them and the bound limits the count.
    That limit holds for these offers only: with more of them, closer together, more may fit.

    `before` is the result of `solve`, and `like` a train's id. Raises `InputError` as `more_trains` does.
    """
    if not isinstance(before, Result):
        raise InputError("room_for keeps a timetable as it is, so give it the result of solve(line)")
    instance = before.instance
    _check_offer(offered)
    if waiting < 0:
        raise InputError(f"waiting must be 0 minutes or more, not {waiting}")
    fixed = tuple(
        replace(train, calls=calls, profit=offered + 1, max_shift=0, max_delay=0)
        for train in instance.trains
        if (calls := before.timetable.calls[train.id])
    )
    leeway = math.ceil(_busy_hours(instance)[1] / offered / 2)
    model = replace(instance.train(like), profit=1, shift_penalty=0, stretch_penalty=0, max_early=None)
    extra = _copies(instance, replace(model, max_shift=leeway, max_delay=leeway + waiting), offered)
    return Question(
        f"Room for more trains like {like}",
        replace(instance, trains=fixed + extra),
        bonus=len(fixed) * (offered + 1),
        counted=instance.train(like),
    )


def new_loops(instance: Instance) -> list[Question]:
    """A question for each station whose tracks are limited: what if it had one more?

    The new track serves either direction, so it raises both `tracks` and `tracks_each_way`. To try a site
    on open track, first list it as a station with one track.
    """
    _check_line(instance)
    questions = []
    for station in instance.stations:
        if station.track_limits:
            tracks, each_way = (limit and limit + 1 for limit in (station.tracks, station.tracks_each_way))
            wider = replace(station, tracks=tracks, tracks_each_way=each_way)
            what = "A loop" if station.tracks == 1 else "Another loop" if tracks else "A loop each way"
            questions.append(Question(f"{what} at {station.name}", _with_station(instance, wider), sign=1))
    return questions


def second_tracks(instance: Instance) -> list[Question]:
    """A question for each single-track segment: what if it were double? Its stations stay as they are.

    The list is for `rank`, and is empty on a line that is double throughout.
    """
    _check_line(instance)
    return [
        Question(
            f"Doubling {here.name} to {there.name}",
            _with_station(instance, replace(here, track_to_next="double")),
            sign=1,
        )
        for here, there in pairwise(instance.stations)
        if here.track_to_next == "single"
    ]


def _check_line(instance: object) -> None:
    if not isinstance(instance, Instance):
        advice = ": give it result.instance" if isinstance(instance, Result) else ""
        raise InputError(f"a question is made from a line, not from this {type(instance).__name__}{advice}")


def _with_station(instance: Instance, new: Station) -> Instance:
    return replace(instance, stations=tuple(new if s.name == new.name else s for s in instance.stations))


def _with_train(instance: Instance, new: Train) -> Instance:
    return replace(instance, trains=tuple(new if train.id == new.id else train for train in instance.trains))


def _later(train: Train, minutes: int) -> Train:
    return replace(train, calls=train.calls_at((minutes,) * len(train.departures)))


def _busy_hours(instance: Instance) -> tuple[int, int]:
    """When the first request leaves, and how long it is until the last does; a lone train gets the period."""
    starts = [train.departures[0] for train in instance.trains]
    return min(starts), min(max(starts) - min(starts), instance.period) or instance.period


def _check_offer(offered: int) -> None:
    if not (isinstance(offered, Integral) and 1 <= offered <= MAX_TRAINS):
        raise InputError(f"offer between 1 and {MAX_TRAINS:,} trains, not {offered!r}")


def _copies(instance: Instance, model: Train, offered: int) -> tuple[Train, ...]:
    """Copies of a train, one in the middle of each equal share of the busy hours."""
    first, span = _busy_hours(instance)
    taken = {train.id for train in instance.trains}
    names = (name for serial in count(1) if (name := f"Extra {serial}") not in taken)
    starts = (first + round((share + 0.5) * span / offered) for share in range(offered))
    return tuple(replace(_later(model, start - model.departures[0]), id=next(names)) for start in starts)
