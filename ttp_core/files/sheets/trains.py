"""The order of the stations, which way each train runs, and its times on a clock that runs past midnight."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import networkx as nx

from ttp_core.errors import InputError
from ttp_core.files.sheets.facts import Facts, Stated
from ttp_core.files.sheets.headings import TIMES
from ttp_core.files.stops import time_text

LONGEST_GAP = 360  # a time that falls back is past midnight only if that makes it this near

_DAY = 1440
_Listing = tuple[str, dict[str, Stated]]  # who lists some stations, and the row of each


@dataclass(frozen=True)
class Journey:
    stops: list[tuple[int, int, int]]  # station number, arrival and departure, in running order
    crosses_midnight: bool  # without the times saying so themselves

    @property
    def back(self) -> bool:
        return self.stops[1][0] < self.stops[0][0]

    @property
    def after_long_gaps(self) -> list[int]:
        """The stations that the train reaches, or leaves, suspiciously long after its time before."""
        return [
            number
            for (_, _, left), (number, arrival, departure) in pairwise(self.stops)
            if max(arrival - left, departure - arrival) > LONGEST_GAP
        ]


def running_order(facts: Facts) -> list[str]:
    """The sheet's list of stations; or else the one order that agrees with every table, or every train.

    The first table or train gives the outward direction. Raises `InputError` if no order agrees, or several.
    """
    order = list(facts.stations)
    if facts.lists:
        listings = [("this table", rows) for rows in facts.lists.values()]
        rank = {station: number for number, station in enumerate(order)}
        if len(listings[0][1]) == len(order) or all(_steady([*map(rank.get, rows)]) for _, rows in listings):
            return order
    else:
        listings = [(f"train {train!r}", calls) for train, calls in facts.calls.items()]
    listings = list({tuple(rows): (who, rows) for who, rows in listings if len(rows) > 1}.values())
    km: Stated = {station: stated.get("km") for station, stated in facts.stations.items()}
    mapped = None not in km.values() and len(set(km.values())) == len(km)
    if listings and mapped and all(_steady([km[station] for station in rows]) for _, rows in listings):
        first, second, *_ = listings[0][1]
        return sorted(order, key=km.__getitem__, reverse=km[first] > km[second])

    follows = _follows(order, listings)
    falling = any(None not in (km[a], km[b]) and km[a] > km[b] for a, b in follows.edges)
    order = list(
        nx.lexicographical_topological_sort(follows, lambda s: (km[s] or 0) * (-1 if falling else 1))
    )
    for here, there in pairwise(order):
        if not follows.has_edge(here, there) and (None in km.values() or km[here] == km[there]):
            raise InputError(
                f"no train tells whether {here!r} or {there!r} comes first. If they are not one station "
                "spelt in two ways, give every station a km, "
                "or list the stations in order under a heading 'station'"
            )
    return order


def _steady(values: Sequence[Any]) -> bool:
    return sorted(values) in (values, values[::-1])


def _follows(stations: list[str], listings: list[_Listing]) -> nx.DiGraph:
    """An arc from each station to the next, with each listing turned to agree with those before it."""
    follows: nx.DiGraph = nx.DiGraph()
    follows.add_nodes_from(stations)
    while listings:
        unsure = []
        for who, rows in listings:
            if (back := _runs_back(follows, list(rows))) is None:
                unsure.append((who, rows))
            else:
                _add(follows, who, rows, back)
        if len(unsure) == len(listings):  # nothing speaks against taking one as it stands
            _add(follows, *unsure.pop(0), back=False)
        listings = unsure
    return follows


def _runs_back(follows: nx.DiGraph, stations: list[str]) -> bool | None:
    """Are these stations listed against the order known so far? None if that does not tell."""
    for here, there in pairwise(station for station in stations if follows.degree[station]):
        if nx.has_path(follows, here, there):
            return False
        if nx.has_path(follows, there, here):
            return True
    return None


def _add(follows: nx.DiGraph, who: str, rows: dict[str, Stated], back: bool) -> None:
    for here, there in pairwise(rows):
        arc = (there, here) if back else (here, there)
        if not follows.has_edge(*arc) and nx.has_path(follows, arc[1], arc[0]):
            raise InputError(
                f"{rows[there]['place']}: {who} turns back at {here!r}, to {there!r}, going by the order of "
                "the stations elsewhere. A train keeps one direction, so enter the way back as a train of "
                "its own; or list the stations in order under a heading 'station'"
            )
        follows.add_edge(*arc)


def journeys(facts: Facts, numbers: dict[str, int]) -> dict[str, Journey]:
    """Each train's journey along the stations with these numbers. Raises `InputError` if one has none.

    A train runs in the order of its rows, unless its times only make sense the other way.
    """
    period = facts.settings.get("period", _DAY)
    readings = {train: _readings(train, facts.calls[train], numbers, period) for train in facts.trains}
    if len({ways[0].back for ways in readings.values()}) < 2:
        return {train: ways[0] for train, ways in readings.items()}
    # With trains both ways, 0:10 above 23:50 is more likely to be read upwards than to take all day.
    return {train: min(ways, key=lambda way: bool(way.after_long_gaps)) for train, ways in readings.items()}


def times_at(call: Stated, upwards: bool = False) -> tuple[int, int] | None:
    """Arrival and departure, if the rows are read downwards or `upwards`. One time alone stands for both."""
    rows = ("lower", "upper") if upwards else ("upper", "lower")
    given = [call[event] for event in ("arrival", rows[0], "time", rows[1], "departure") if event in call]
    return (given[0], given[-1]) if given else None


def _readings(train: str, calls: dict[str, Stated], numbers: dict[str, int], period: float) -> list[Journey]:
    """The one or two directions in which a train's times make sense, the likelier first."""
    listed = [station for station, call in calls.items() if times_at(call)]
    if len(listed) < 2:
        place = next((call["place"] for call in calls.values()), "the list of trains")
        raise InputError(f"{place}: train {train!r} needs times at two stations or more")
    outward = sorted(listed, key=numbers.__getitem__)
    likely = listed if listed == outward[::-1] else outward
    orders = [likely, likely[::-1]]
    # A train that only leaves one end, and only reaches the other, has said which way it runs.
    if told := [o for o in orders if _only(calls[o[0]], "departure") and _only(calls[o[-1]], "arrival")]:
        orders = told
    found, errors = [], []
    for order in orders:
        try:
            way = _journey(train, {s: calls[s] for s in order}, numbers, period, upwards=order is not likely)
        except InputError as error:
            errors.append(error)
            continue
        # Times also fall down a column on a 12-hour clock, and where a short period starts again.
        doubtful = way.after_long_gaps or way.stops[-1][1] < period < _DAY
        if not (way.back and order is not orders[0] and doubtful):
            found.append(way)
    if not found:
        raise errors[0]
    return found


def _only(call: Stated, event: str) -> bool:
    return call.keys() & set(TIMES) == {event}


def _journey(
    train: str, calls: dict[str, Stated], numbers: dict[str, int], period: float, upwards: bool
) -> Journey:
    stops, latest, crossed = list[tuple[int, int, int]](), None, False
    first_day = next((call["day"] for call in calls.values() if "day" in call), 0)
    first_day = min(first_day, 1) if period > _DAY else first_day  # a longer period has room for later starts
    for station, call in calls.items():
        times = times_at(call, upwards) or (0, 0)
        if len(stops) == len(calls) - 1 and times[1] == 0:  # 00:00 often fills a departure that is none
            times = times[0], times[0]
        counted: list[int] = []
        for time in times:
            stated = time
            if time < _DAY and not counted:  # for a stand over midnight, "day" may be that of either time
                time += _DAY * max(0, call.get("day", 0) - first_day - (times[0] > times[1]))
            if latest is not None and time < latest:
                time -= _DAY * ((time - latest) // _DAY)
                on_stated_day = "day" in call and time // _DAY == call["day"] - first_day
                if time - latest > LONGEST_GAP and not on_stated_day:
                    raise _falls_back(train, station, call["place"], (latest, stated, time), period)
                crossed = True
            counted.append(latest := time)
        stops.append((numbers[station], counted[0], counted[1]))
    return Journey(stops, crossed)


def _falls_back(
    train: str, station: str, place: str, times: tuple[int, int, int], period: float
) -> InputError:
    latest, stated, next_day = times
    cycle, later = ("period", stated + int(period)) if latest - stated < period < _DAY else ("day", next_day)
    return InputError(
        f"{place}: train {train!r} is at {station!r} at {time_text(stated)}, earlier than its time before, "
        f"{time_text(latest)}. Use the 24-hour clock; if the next {cycle} is meant, "
        f"write {time_text(later)}. If the train turns back, enter the way back as a train of its own"
    )
