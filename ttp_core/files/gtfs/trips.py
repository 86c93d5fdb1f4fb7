"""A feed's rail trips on one day, and their times."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field
from functools import cached_property
from itertools import groupby, pairwise
from sys import intern

from ttp_core.errors import InputError
from ttp_core.files.gtfs.feed import Feed, kept
from ttp_core.files.gtfs.stations import Place, Stations, kilometres
from ttp_core.files.stops import shares

# Rail, metro and monorail; then the extended types for railways and urban railways.
# 110, "replacement rail service", stands in for a train, and is left out with the buses (3, 200s and 700s).
RAIL_TYPES = {"1", "2", "12", *map(str, [*range(100, 118), 300, *range(400, 406), 500, 600])} - {"110"}

_DAY = 86_400
_TIME = re.compile(r"(\d{1,3}):([0-5]\d)(?::([0-5]\d))?")

Visit = tuple[Place, float, float]  # a station, and the seconds of arrival and departure


@dataclass(eq=False)
class Trip:
    id: str
    service: str
    name: str  # the train's number, where the feed has one
    route: str
    calls: list[tuple[int, Place, str, str]] = field(default_factory=list)  # sequence, station, two times

    @cached_property
    def pattern(self) -> tuple[Place, ...]:
        """The stations, in order. Two platforms of one station in a row count once."""
        return tuple(place for place, _ in groupby(call[1] for call in self.calls))

    def visits(self) -> list[Visit]:
        """The times at each station of the pattern, with blank ones interpolated by distance."""
        times: dict[int, tuple[float, float]] = {}
        latest = 0
        for number, (_, place, arrival, departure) in enumerate(self.calls):
            given = []
            for time in map(_seconds, filter(None, (arrival, departure))):
                time += _DAY * (time < latest - _DAY / 2)  # some feeds start again from 00:00
                if time < latest:
                    raise InputError(f"its times run backwards at {place.name}")
                given.append(latest := time)
            if given:
                times[number] = given[0], given[-1]
        if not {0, len(self.calls) - 1} <= times.keys():
            raise InputError("its first or last stop has no time")
        places = [place for _, place, _, _ in self.calls]
        for here, there in pairwise(list(times)):
            left, reached = times[here][1], times[there][0]
            if there > here + 1:
                for number, share in enumerate(shares(kilometres(places[here : there + 1]))[1:-1], here + 1):
                    times[number] = (left + share * (reached - left),) * 2
        visits: list[Visit] = []
        for number, place in enumerate(places):
            arrives = visits.pop()[1] if visits and visits[-1][0] is place else times[number][0]
            visits.append((place, arrives, times[number][1]))
        return visits


def rail_trips(feed: Feed, services: Collection[str] | None) -> tuple[dict[str, Trip], int]:
    """The trains of these services (None: all), as yet without calls; and the number of other trips."""
    rows = list(kept(feed.rows("routes", "route_id", "route_type", "route_short_name?"), "routes"))
    routes = {route: name for route, kind, name in rows if kind in RAIL_TYPES}
    not_rail = {route for route, _, _ in rows} - routes.keys()
    if not routes:
        raise InputError("the feed has no rail routes: only buses, trams or the like")
    others = 0

    def trains() -> Iterator[Trip]:
        nonlocal others
        for trip, route, service, name in feed.rows(
            "trips", "trip_id", "route_id", "service_id", "trip_short_name?"
        ):
            if services is None or service in services:
                if route in routes:
                    yield Trip(trip, intern(service), name, routes[route])
                elif route in not_rail:
                    others += 1
                else:
                    feed.notes.add("Trips whose route_id is not in routes.txt were left out.")

    trips = {trip.id: trip for trip in kept(trains(), "rail trips")}
    return trips, others


def add_calls(feed: Feed, trips: dict[str, Trip], stations: Stations, only: Collection[Place] = ()) -> None:
    """Give the trips their calls, in order: all of them, or `only` those at some stations."""
    rows = feed.rows(
        "stop_times", "trip_id", "stop_id", "stop_sequence", "arrival_time", "departure_time", keys=trips
    )
    wanted = (row for row in rows if row[1] and (not only or stations[row[1]] in only))
    for trip, stop, sequence, arrival, departure in kept(wanted, "rail stop times on one day"):
        if not (sequence.isdecimal() and len(sequence) < 20):
            raise InputError(
                f"stop_times.txt, trip {trip!r}: stop_sequence {sequence!r} is not a whole number"
            )
        trips[trip].calls.append((int(sequence), stations[stop], intern(arrival), intern(departure)))
    for train in trips.values():
        train.calls.sort(key=lambda call: call[0])


def repeats(feed: Feed, trips: Collection[str]) -> dict[str, list[range]]:
    """When each trip in `frequencies.txt` leaves its first stop. The end of an interval is not in it."""
    starts = defaultdict(list)
    if feed.has("frequencies"):
        rows = feed.rows("frequencies", "trip_id", "start_time", "end_time", "headway_secs", keys=trips)
        for trip, start, end, every in kept(rows, "frequencies"):
            try:
                starts[trip].append(range(_seconds(start), _seconds(end), max(0, int(every))))
            except ValueError:
                raise InputError(
                    f"frequencies.txt, trip {trip!r}: "
                    f"cannot run from {start!r} to {end!r} every {every!r} seconds"
                ) from None
    return starts


def _seconds(text: str) -> int:
    if not (time := _TIME.fullmatch(text)):
        raise InputError(f"{text!r} is not a time like 07:05:00")
    return 3600 * int(time[1]) + 60 * int(time[2]) + int(time[3] or 0)
