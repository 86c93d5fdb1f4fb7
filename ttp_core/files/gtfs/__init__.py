"""Cut one corridor, on one day, out of a GTFS feed: the format in which operators publish timetables."""

import datetime as dt
from collections.abc import Collection, Sequence
from itertools import pairwise
from pathlib import Path

from ttp_core.errors import InputError
from ttp_core.files.disk import Report, naming, to_stderr
from ttp_core.files.gtfs.corridor import Corridor
from ttp_core.files.gtfs.days import dates_in_words, dates_of, services_on
from ttp_core.files.gtfs.feed import Feed, open_feed
from ttp_core.files.gtfs.line import between
from ttp_core.files.gtfs.requests import on_single_track, requests
from ttp_core.files.gtfs.stations import Place, Stations, distinct_names
from ttp_core.files.gtfs.trips import RAIL_TYPES, add_calls, add_links, rail_trips, repeats
from ttp_core.files.options import option
from ttp_core.files.stops import DEFAULTS, folded, some
from ttp_core.timetabling.instance import Instance

_ASSUMED = (
    "GTFS has no profits, headways or track counts. Assumed: {track}; for each train a "
    "profit of {profit}, less {shift_penalty} a minute of shift and {stretch_penalty} a minute of stretch; "
    "{arrival_headway} minutes between arrivals and {departure_headway} between departures."
)


def read_gtfs(
    path: str | Path | bytes,
    origin: str,
    destination: str,
    date: str | dt.date,
    *,
    via: str | Sequence[str] = (),
    through_only: bool = False,
    both_ways: bool = False,
    single_track: bool = False,
    route_types: Collection[int] = (),
    encoding: str | None = None,
    report: Report = to_stderr,
) -> Instance:
    """The trains of one service day between two stations, as the requests of an `Instance`.

    Args:
        path: the feed, of up to 2 GB unpacked: a zip, its bytes, or a folder.
        origin: the line's first station, by name, code or id.
        destination: its last station.
        date: the service day, such as "2026-05-06".
        via: one or more stations on the way, to choose between routes.
        through_only: keep just the trains that call at both ends.
        both_ways: take the trains towards `origin` too, on a track of their own. None may start early.
        single_track: take both directions, on one track, with a loop guessed wherever trains meet.
        route_types: further types of route to take for trains, such as 0 for trams.
        encoding: that of any table which is not UTF-8; needed only when the error says so.
        report: is told what was assumed, and which trips were mended, merged or left out.

    Raises:
        InputError: if the feed cannot be read, a station or the route is in doubt, or no train runs.
    """
    day, both_ways = _as_date(date), both_ways or single_track
    notes, types = list[str](), RAIL_TYPES | set(map(str, route_types))
    with naming(_name(path)), open_feed(path, encoding) as feed:
        trips, others = rail_trips(feed, services_on(feed, day), types)
        add_calls(feed, trips)
        add_links(feed, trips)
        hops = {(a.stop, b.stop) for trip in trips.values() for a, b in pairwise(trip.calls)}
        stations = Stations(feed, hops)
        served = dict.fromkeys(stations[call.stop] for trip in trips.values() for call in trip.calls)
        if trips and not served:
            raise InputError(f"stop_times.txt has no stop for any of the {len(trips)} trains of that day")
        if empty := sum(len(trip.calls) < 2 for trip in trips.values()):
            others["because stop_times.txt gives them fewer than two stops"] = empty
        names = [origin, *([via] if isinstance(via, str) else via), destination]
        ends = [stations.find(name, served) for name in names]
        if len(set(ends)) < len(ends):
            raise InputError("the two ends, and any on the way, must all be different stations")
        corridor = Corridor(trips.values(), stations, ends, both_ways)
        runs = corridor.runs(repeats(feed, trips), through_only, notes.append) if corridor.line else []
        if not runs:
            cause = _why_no_trains(feed, stations, ends, day, types)
            advice = f"If the journey needs a change, name the station of each with {option('via')}"
            advice += f", and leave out {option('through_only')}" * through_only
            raise InputError(
                cause or f"no train runs {_way(ends)} on {day}, nor a direct one on any day. {advice}"
            )
        line, title = corridor.line, f"{ends[0].name} to {ends[-1].name}, {day}"
        instance = requests(title, line, runs, max_early=0 if both_ways else None, report=notes.append)
        if single_track:
            instance = on_single_track(instance, line, runs, notes.append)

    notes += _about_stations(line, stations)
    notes += [f"Trips of the whole feed that day left out {why}: {count}." for why, count in others.items()]
    track = "one track in this direction"
    if both_ways:
        track = f"one track for {'both directions' if single_track else 'each direction'}; no early start"
    for note in [*sorted(feed.notes), *notes, _ASSUMED.format(track=track, **DEFAULTS)]:
        report(note)
    return instance


def gtfs_choices(path: str | Path | bytes, *, encoding: str | None = None) -> tuple[list[str], list[dt.date]]:
    """What `read_gtfs` may be asked for: the stations where trains call, and the dates on which any runs.

    `path` is a zip, its bytes, or a folder. Both lists are sorted. Namesakes come with their ids, in a form
    that `read_gtfs` accepts. Raises `InputError` if the feed cannot be read.
    """
    with naming(_name(path)), open_feed(path, encoding) as feed:
        stations = Stations(feed)
        trips, _ = rail_trips(feed, None)
        stops = {stop for _, stop in feed.rows("stop_times", "trip_id", "stop_id", keys=trips) if stop}
        dates = dates_of(feed, {trip.service for trip in trips.values()}, near=dt.date.today())
    return sorted(distinct_names(list({stations[stop] for stop in stops})), key=folded), dates


def _about_stations(line: list[Place], stations: Stations) -> list[str]:
    doubts = {
        "Missing from stops.txt, and so named by id": [p.id for p in line if p in stations.unlisted],
        "Without usable coordinates, and so spaced evenly": [p.name for p in line if not p.position],
        "Several stops close together were taken for the platforms of one station": [
            p.name for p in line if p in stations.merged
        ],
    }
    return [f"{doubt}: {some(names)}." for doubt, names in doubts.items() if names]


def _name(path: str | Path | bytes) -> str | Path:
    return "the feed" if isinstance(path, bytes) else path


def _as_date(date: str | dt.date) -> dt.date:
    try:
        return (
            dt.date.fromisoformat(date.strip())
            if isinstance(date, str)
            else dt.date.fromordinal(date.toordinal())
        )
    except ValueError:
        raise InputError(f"{date!r} is not a date; write it as YYYY-MM-DD, like 2026-05-06") from None


def _way(ends: list[Place]) -> str:
    return f"from {ends[0].name} to {ends[-1].name}" + "".join(f" by {place.name}" for place in ends[1:-1])


def _why_no_trains(feed: Feed, stations: Stations, ends: list[Place], day: dt.date, types: set[str]) -> str:
    """Look through the whole feed for dates that would do, or other vehicles. Empty if there are none."""
    trips, _ = rail_trips(feed, None, {str(kind) for kind in range(2000)})
    add_calls(feed, trips, wanted=lambda stop: stations[stop] in ends)
    calls = {trip: tuple(stations[call.stop] for call in trip.calls) for trip in trips.values()}
    direct = [trip for trip, places in calls.items() if set(ends) <= set(between(places, ends[0], ends[-1]))]
    trains = [trip for trip in calls if trip.mode in types]
    if dates := dates_in_words(feed, {trip.service for trip in direct if trip.mode in types}, day):
        return f"no train runs {_way(ends)} on {day}. The nearest dates with such trains are {dates}"
    if modes := sorted({trip.mode for trip in direct} - types):
        return (
            f"the trips {_way(ends)} have route_type {' or '.join(modes)}, which is not rail (0 is a tram, "
            f"3 a bus). To take them for trains, give that number with {option('route_types')}"
        )
    running = services_on(feed, day)
    for where, place in [("at all runs", None), *((f"calls at {place.name}", place) for place in ends)]:
        services = {trip.service for trip in trains if not place or place in calls[trip]}
        if not services & running and (dates := dates_in_words(feed, services, day)):
            return f"no train {where} on {day}. The nearest dates with trains are {dates}"
    return ""
