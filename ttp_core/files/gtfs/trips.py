"""A feed's rail trips, as its tables state them."""

from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Container, Iterator
from dataclasses import dataclass, field
from sys import intern
from typing import NamedTuple

from ttp_core.errors import InputError
from ttp_core.files.gtfs.feed import Feed, kept, whole
from ttp_core.files.gtfs.times import seconds
from ttp_core.files.options import option
from ttp_core.files.stops import some

# Rail, metro and monorail; then the extended types for railways and urban railways.
# 110, "replacement rail service", stands in for a train, and is left out with the buses (3, 200s and 700s).
RAIL_TYPES = {"1", "2", "12", *map(str, [*range(100, 118), 300, *range(400, 406), 500, 600])} - {"110"}
_DAY = 24 * 3600


class StopTime(NamedTuple):
    sequence: int
    stop: str
    arrival: str
    departure: str
    is_exact: bool


@dataclass(eq=False)
class Trip:
    id: str
    service: str
    name: str  # the train's number, where the feed has one
    route: str
    mode: str  # its route_type
    block: str  # the trips of one block are run by the same carriages, one after another
    follows: str = ""  # the trip that goes on as this one, by transfers.txt
    calls: list[StopTime] = field(default_factory=list)


def rail_trips(
    feed: Feed, services: Collection[str] | None, types: Container[str] = RAIL_TYPES
) -> tuple[dict[str, Trip], Counter[str]]:
    """The trains of these services (None: all), as yet without calls; and the other trips, by reason."""
    rows = kept(feed.rows("routes", "route_id", "route_type", "route_short_name?"), "routes")
    routes = {route: (whole(kind).lstrip("0") or kind[:1], name) for route, kind, name in rows}
    if not any(kind in types for kind, _ in routes.values()):
        found = some(sorted({repr(kind) for kind, _ in routes.values()})) or "nothing"
        raise InputError(
            f"the feed has no rail routes: their route_type is 2, and routes.txt has {found}. "
            f"Other types can be taken for trains with {option('route_types')}"
        )
    others = Counter[str]()

    def trains() -> Iterator[Trip]:
        columns = "trip_id", "route_id", "service_id", "trip_short_name?", "block_id?"
        for trip, route, service, name, block in feed.rows("trips", *columns):
            if services is None or service in services:
                kind, line = routes.get(route, (None, ""))
                if kind in types:
                    yield Trip(trip, intern(service), whole(name), line, str(kind), block)
                elif kind is None:
                    others["because their route_id is not in routes.txt"] += 1
                elif kind.isdecimal():
                    others["as buses, trams or the like"] += 1
                else:
                    others["because their route_type in routes.txt is not a number (2 is rail)"] += 1

    return {trip.id: trip for trip in kept(trains(), "rail trips")}, others


def add_calls(feed: Feed, trips: dict[str, Trip], wanted: Callable[[str], bool] = bool) -> None:
    """Give the trips their calls, in order: all of them, or those at the `wanted` stops."""
    columns = "trip_id", "stop_id", "stop_sequence", "timepoint?", "arrival_time", "departure_time"
    rows = feed.rows("stop_times", *columns, keys=trips)
    rows = kept((row for row in rows if wanted(row[1])), "rail stop times on one day")
    for trip, stop, sequence, timepoint, arrival, departure in rows:
        if not (whole(sequence).isdecimal() and len(sequence) < 20):
            raise InputError(
                f"stop_times.txt, trip {trip!r}: stop_sequence {sequence!r} is not a whole number"
            )
        times = intern(arrival), intern(departure)
        trips[trip].calls.append(
            StopTime(int(whole(sequence)), intern(stop), *times, whole(timepoint) != "0")
        )
    for train in trips.values():
        train.calls.sort(key=lambda call: (call.sequence, (call.arrival or call.departure).zfill(8)))


def add_links(feed: Feed, trips: dict[str, Trip]) -> None:
    """Transfers of types 4 and 5 say that one trip's carriages go on as another."""
    columns = "to_trip_id?", "from_trip_id?", "transfer_type?"
    for later, earlier, kind in feed.rows("transfers", *columns) if feed.has("transfers") else ():
        if whole(kind) in ("4", "5") and later in trips and earlier in trips:
            trips[later].follows = earlier


def repeats(feed: Feed, trips: Collection[str]) -> dict[str, list[range]]:
    """When each trip in `frequencies.txt` leaves its first stop. The end of an interval is not in it."""
    starts = defaultdict(list)
    if feed.has("frequencies"):
        rows = feed.rows("frequencies", "trip_id", "start_time", "end_time", "headway_secs", keys=trips)
        for trip, start, end, every in kept(rows, "frequencies"):
            try:
                first, last = seconds(start), seconds(end)
                last += _DAY * (last < first and last <= _DAY // 4)  # 23:00 to 01:00
                starts[trip].append(range(first, last + (last == first), max(0, int(whole(every)))))
            except ValueError:
                raise InputError(
                    f"frequencies.txt, trip {trip!r}: "
                    f"cannot run from {start!r} to {end!r} every {every!r} seconds"
                ) from None
    return starts
