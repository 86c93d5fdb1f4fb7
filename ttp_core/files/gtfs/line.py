"""The stations between two ends, in order. A feed has no tracks, so the line is pieced together from stops.

Each stopping pattern says that some stations come before others. When no train calls at both of two
stations, the map decides: either one lies on the way to the other, or they are on different routes.
"""

import math
from collections import Counter
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise

import networkx as nx

from ttp_core.errors import InputError
from ttp_core.files.gtfs.order import Pattern
from ttp_core.files.gtfs.stations import Place, distance
from ttp_core.files.options import option
from ttp_core.files.stops import some
from ttp_core.timetabling.validation import MAX_STATIONS

_DETOUR = 1.3  # a station is on the way if calling there makes the way at most this much longer
_IN_LINE, _IN_LINE_KM = 1.02, 2  # where only the map says so: at most this much, and this many km, longer
_WAY_ROUND = 2  # a way up to this much longer might be the same line, and is worth a note
_MOST_ROUTES = 10


@dataclass
class _Route:
    patterns: list[Pattern]
    stations: list[Place]


def between(pattern: Pattern, origin: Place, destination: Place) -> Pattern:
    """The part of a pattern that leads straight from origin to destination; empty if there is none."""
    start = None
    for number, place in enumerate(pattern):
        if place is origin:
            start = number
        elif place is destination and start is not None:
            part = pattern[start : number + 1]
            return part if len(set(part)) == len(part) else ()
    return ()


def find_line(
    patterns: Mapping[Pattern, int], ends: Sequence[Place], local_trains: Mapping[Pattern, int]
) -> list[Place]:
    """The line from the first of `ends` to the last, by way of the others. Empty if no train shows the way.

    `patterns` holds the day's stopping patterns, each with its number of trains. They choose the route, and
    those in `local_trains` may add stations to it.
    """
    every = _routes(patterns, ends[0], ends[-1])
    routes = [route for route in every if set(ends) <= set(route.stations)]
    routes = [r for r in routes if [place for place in r.stations if place in ends] == list(ends)] or routes
    if len(routes) > 1:
        raise _several(routes, patterns)
    if routes:
        return _with_local_stops(
            routes[0], [route for route in every if route is not routes[0]], local_trains
        )
    if len(ends := ends if len(ends) > 2 else _with_change(patterns, *ends)) == 2:
        return []
    legs = [find_line(patterns, leg, local_trains) for leg in pairwise(ends)]
    line = [ends[0], *(place for leg in legs for place in leg[1:])]
    return line if all(legs) and len(set(line)) == len(line) else []


def way_round(patterns: Collection[Pattern], line: Collection[Place], here: Place, there: Place) -> Pattern:
    """The shortest way by train between two of the line's stations that calls only at others.

    Empty if there is none, or if it is far longer than the straight line.
    """
    reach = _WAY_ROUND * (distance([here, there]) or 0)
    hops: nx.DiGraph = nx.DiGraph()
    for a, b in dict.fromkeys(hop for pattern in patterns for hop in pairwise(pattern)):
        if (a is here or a not in line) and (b is there or b not in line) and (a, b) != (here, there):
            hops.add_edge(a, b)
    try:
        way = nx.dijkstra_path(hops, here, there, weight=lambda a, b, _: distance([a, b]) or 1)
    except (nx.NodeNotFound, nx.NetworkXNoPath):
        return ()
    return tuple(way) if (distance(way) or 0) <= reach else ()


def _routes(patterns: Collection[Pattern], origin: Place, destination: Place) -> list[_Route]:
    """Sort the through trains' patterns into as few routes as will hold them."""
    parts = dict.fromkeys(between(pattern, origin, destination) for pattern in patterns)
    through = sorted(filter(None, parts), key=len, reverse=True)
    if through and (stations := _in_order(through, patterns)):
        return [_Route(through, stations)]
    routes: list[_Route] = []
    for pattern in through:
        fits = [_join(route, pattern, patterns) for route in routes]  # an express may fit several
        if not any(fits) and len(routes) < _MOST_ROUTES:
            routes.append(_Route([pattern], list(pattern)))
    return routes


def _join(route: _Route, pattern: Pattern, evidence: Collection[Pattern]) -> bool:
    """Add the pattern to the route, if it fits."""
    if stations := _in_order([*route.patterns, pattern], evidence):
        route.patterns.append(pattern)
        route.stations = stations
    return bool(stations)


def _in_order(patterns: Sequence[Pattern], evidence: Collection[Pattern]) -> list[Place]:
    """All the stations of these patterns in running order; empty if they cannot lie on one line."""
    before: nx.DiGraph = nx.DiGraph(pair for pattern in patterns for pair in pairwise(pattern))
    if len(before) > MAX_STATIONS:
        raise InputError(
            f"the trains between these ends call at more stations than the limit of {MAX_STATIONS}"
        )
    if not nx.is_directed_acyclic_graph(before):
        return []
    if len(nx.dag_longest_path(before)) < len(before):
        _add_evidence(before, evidence)
    spine = nx.dag_longest_path(before)
    order, waiting = list[Place](), dict(before.in_degree)
    ready = [spine[0]]
    while ready:  # of the stations that could come next, take the nearest
        order.append(place := min(ready, key=lambda place: distance([*order[-1:], place]) or 0))
        ready.remove(place)
        for later in before[place]:
            waiting[later] -= 1
            ready += [later] * (waiting[later] == 0)
    gaps = (order[order.index(here) : order.index(there) + 1] for here, there in pairwise(spine))
    return order if all(len(gap) == 2 or _on_the_way(gap) for gap in gaps) else []


def _add_evidence(before: nx.DiGraph, evidence: Collection[Pattern]) -> None:
    """Let the other trains, in either direction, settle what the through trains leave open."""
    later = {place: nx.descendants(before, place) for place in before}
    for pattern in evidence:
        pairs = list(pairwise(place for place in pattern if place in later))
        forwards, backwards = any(b in later[a] for a, b in pairs), any(a in later[b] for a, b in pairs)
        if forwards and backwards:
            continue
        for a, b in [(b, a) for a, b in pairs] if backwards else pairs:
            if (forwards or backwards) and b not in later[a] and not nx.has_path(before, b, a):
                before.add_edge(a, b)


def _on_the_way(places: Sequence[Place], detour: float = _DETOUR, extra_km: float = math.inf) -> bool:
    calling, direct = distance(places), distance([places[0], places[-1]])
    return calling is not None and direct is not None and calling <= min(detour * direct, direct + extra_km)


def _with_local_stops(route: _Route, rivals: list[_Route], patterns: Mapping[Pattern, int]) -> list[Place]:
    """Add the stations on the way at which only trains on a part of the line call."""

    def add(part: Pattern) -> None:
        direct = _on_the_way(part) or distance(part) is None
        if direct and not any(_turns_off(part, route, rival) for rival in rivals):
            _join(route, part, patterns)

    longest_first = sorted(patterns, key=lambda pattern: (len(pattern), patterns[pattern]), reverse=True)
    size = 0
    while size < len(route.stations):  # a new station may bring more trains onto the line
        size = len(route.stations)
        for pattern in longest_first:
            for part in list(_excursions(pattern, route.stations)):
                add(part)
        for here, there in pairwise(list(route.stations)):
            for way in _ways_through_gap(longest_first, set(route.stations), here, there):
                add(way)
    return route.stations


def _ways_through_gap(patterns: list[Pattern], line: set[Place], here: Place, there: Place) -> list[Pattern]:
    """Ways between two neighbours that no one train covers.

    Several locals may share one, changing within the gap. Otherwise it must be all but straight: in a city,
    many a way made of bits of other lines is not much longer.
    """
    out = [p[p.index(here) :] for p in patterns if here in p[:-1]]
    out = [part for part in out if line.isdisjoint(part[1:])]
    into = [p[: p.index(there) + 1] for p in patterns if there in p[1:]]
    into = [part for part in into if line.isdisjoint(part[:-1])]
    pieces = [*out, *into, *(p for p in patterns if line.isdisjoint(p))] if out and into else []
    within = [p for p in pieces if distance(p) is None or all(_on_the_way([here, at, there]) for at in p)]
    if shared := way_round(within, line, here, there):
        return [shared]
    ways = [way_round(pieces, line, here, there), *((*p, there) for p in out), *((here, *p) for p in into)]
    return [way for way in ways if way and _on_the_way(way, detour=_IN_LINE, extra_km=_IN_LINE_KM)]


def _turns_off(part: Pattern, route: _Route, rival: _Route) -> bool:
    """Does this part follow the rival, over a stretch on which the two routes differ?"""
    ours, theirs = (between(tuple(way.stations), part[0], part[-1]) for way in (route, rival))
    return set(part) <= set(theirs) and not _in_order([ours, theirs], ())


def _excursions(pattern: Pattern, line: list[Place]) -> Iterator[Pattern]:
    """The parts of a pattern that leave the line's known stations and come back to a later one."""
    numbers = {place: number for number, place in enumerate(line)}
    for start, end in pairwise(index for index, place in enumerate(pattern) if place in numbers):
        if end > start + 1 and numbers[pattern[start]] < numbers[pattern[end]]:
            yield pattern[start : end + 1]


def _with_change(patterns: Collection[Pattern], origin: Place, destination: Place) -> list[Place]:
    """The two ends, and between them the most direct place to change trains; failing one, several."""
    onward = {place for p in patterns if origin in p for place in p[p.index(origin) + 1 :]}
    changes = [
        place for p in patterns if destination in p for place in p[: p.index(destination)] if place in onward
    ]
    ways = [[origin, change, destination] for change in changes]
    direct = [way for way in ways if distance(way) is None or _on_the_way(way)]
    if direct:
        return min(direct, key=lambda way: distance(way) or 0)
    way = way_round(patterns, {origin, destination}, origin, destination)
    return list(way) if way and _on_the_way(way) else [origin, destination]


def _several(routes: list[_Route], patterns: Mapping[Pattern, int]) -> InputError:
    origin, destination = routes[0].stations[0], routes[0].stations[-1]
    calling: Counter[Place] = Counter()
    for pattern, count in patterns.items():
        calling.update(dict.fromkeys(between(pattern, origin, destination), count))
    shared = Counter(place for route in routes for place in route.stations)
    ways = []
    for route in routes:
        own = [place for place in route.stations if shared[place] == 1] or route.stations[1:-1]
        busiest = sorted(own, key=lambda place: -calling[place])
        ways.append(f"by {some([repr(place.name) for place in busiest], most=3)}")
    return InputError(
        f"{len(routes)} routes lead from {origin.name} to {destination.name}: {'; '.join(ways)}. "
        f"Name a station on the one you want with {option('via')}, or two in running order"
    )
