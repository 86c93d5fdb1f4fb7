"""One trip's times, on a clock that runs on past midnight. What is sure to be a slip is mended."""

import math
import re
from collections.abc import Sequence
from functools import lru_cache
from itertools import groupby, pairwise
from typing import NamedTuple

from ttp_core.errors import InputError
from ttp_core.files.gtfs.stations import Place, distance, kilometres
from ttp_core.files.stops import shares

_HOUR = 3600
_DAY = 24 * _HOUR
_TIME = re.compile(r"(\d{1,3}):([0-5]\d)(?::([0-5]\d)(?:\.0+)?)?")

# A time that falls back is the next day's if that leaves a short gap, or a long one with far to go.
_SHORT_GAP = 6 * _HOUR
_LONG_GAP = 18 * _HOUR
_SLOWEST_KM_PER_HOUR = 15

_TWICE = "a call is listed twice, and was taken once"
_OVERNIGHT = "a time falls back, and was taken as the next day's"


class Visit(NamedTuple):
    """A train at a station, in seconds."""

    place: Place
    arrival: float
    departure: float
    published: bool = True
    is_exact: bool = True  # unless the feed calls the times approximate


def visits(calls: Sequence[tuple[Place, str, str]]) -> tuple[list[Visit], set[str]]:
    """A trip's visits, from each call's station and two times; and what had to be mended.

    Blank times are interpolated by distance. Raises `InputError` if the times cannot be used.
    """
    mended = set()
    rows, seen = [], set()
    for call in calls:
        if call in seen and any(call[1:]):
            mended.add(_TWICE)
        else:
            rows.append(call)
            seen.add(call)
    stops = [(place, list(group)) for place, group in groupby(rows, key=lambda call: call[0])]
    known: dict[int, Visit] = {}
    last: Visit | None = None
    for number, (place, group) in enumerate(stops):
        given = [[seconds(time) for time in times if time] for _, *times in group]
        times = [time for pair in given for time in pair]
        if len(group) > 1 and all(pair == sorted(pair) for pair in given) and times != sorted(times):
            mended.add(_TWICE)
            times = sorted(times) if max(times) - min(times) < _SHORT_GAP else times
        counted = []
        for time in times:
            if last and time < last.departure:
                time = _on_a_later_day(time, place, last)
                mended.add(_OVERNIGHT)
            counted.append(time)
            last = known[number] = Visit(place, counted[0], time)
    if not {0, len(stops) - 1} <= known.keys():
        raise InputError("its first or last stop has no time")
    for here, there in pairwise(list(known)):
        if there > here + 1:
            places = [place for place, _ in stops[here : there + 1]]
            left, reached = known[here].departure, known[there].arrival
            for number, share in enumerate(shares(kilometres(places))[1:-1], start=here + 1):
                passes = left + share * (reached - left)
                known[number] = Visit(stops[number][0], passes, passes, published=False)
    return [known[number] for number in range(len(stops))], mended


@lru_cache(maxsize=100_000)
def seconds(text: str) -> int:
    """A time such as 7:05:00 or 25:10:00, in seconds since the start of the service day."""
    if not (time := _TIME.fullmatch(text)):
        raise InputError(f"{text!r} is not a time like 07:05:00")
    return _HOUR * int(time[1]) + 60 * int(time[2]) + int(time[3] or 0)


def _on_a_later_day(time: int, place: Place, last: Visit) -> int:
    time += _DAY * math.ceil((last.departure - time) / _DAY)
    gap, km = time - last.departure, distance([last.place, place])
    if km is None:  # with no map, only an evening followed by a morning will do
        overnight = last.departure % _DAY >= 15 * _HOUR and gap <= _LONG_GAP
    else:
        overnight = km >= _SLOWEST_KM_PER_HOUR * gap / _HOUR and gap < _DAY - _HOUR
    if gap > _SHORT_GAP and not overnight:
        raise InputError(f"its times run backwards at {place.name}")
    return time
