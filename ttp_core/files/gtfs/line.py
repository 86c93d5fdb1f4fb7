"""The stations between two ends, in order. A feed has no tracks, so the line is pieced together from stops.

Each stopping pattern says that some stations come before others. When no train calls at both of two
stations, the map decides: either one lies on the way to the other, or they are on different routes.
"""

from collections import Counter
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise

import networkx as nx

from ttp_core.errors import InputError
from ttp_core.files.gtfs.stations import Place, distance
from ttp_core.files.stops import some
from ttp_core.timetabling.validation import MAX_STATIONS

Pattern = tuple[Place, ...]

_DETOUR = 1.3  # a station is on the way if calling there makes the way at most this much longer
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


def find_line(patterns: Mapping[Pattern, int], ends: Sequence[Place], *, through_only: bool) -> list[Place]:
    """The line from the first of `ends` to the last, by way of the others. Empty if no train shows the way.

    `patterns` holds the day's stopping patterns, each with its number of trains.
    """
    every = _routes(patterns, ends[0], ends[-1])
    routes = [route for route in every if set(ends) <= set(route.stations)]
    if len(routes) > 1:
        raise _several(routes, patterns)
    if routes:
        rivals = [route for route in every if route is not routes[0]]
        return routes[0].stations if through_only else _with_local_stops(routes[0], rivals, patterns)
    if through_only or len(ends := ends if len(ends) > 2 else _with_change(patterns, *ends)) == 2:
        return []
    legs = [find_line(patterns, leg, through_only=False) for leg in pairwise(ends)]
    line = [ends[0], *(place for leg in legs for place in leg[1:])]
    return line if all(legs) and len(set(line)) == len(line) else []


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


def _on_the_way(places: Sequence[Place]) -> bool:
    calling, direct = distance(places), distance([places[0], places[-1]])
    return calling is not None and direct is not None and calling <= _DETOUR * direct


def _with_local_stops(route: _Route, rivals: list[_Route], patterns: Collection[Pattern]) -> list[Place]:
    """Add the stations on the way at which only trains on a part of the line call."""
    for pattern in sorted(patterns, key=len, reverse=True):
        for part in list(_excursions(pattern, route.stations)):
            direct = _on_the_way(part) or distance(part) is None
            if direct and not any(_turns_off(part, route, rival) for rival in rivals):
                _join(route, part, patterns)
    return route.stations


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
    """The two ends, and between them the most direct place to change trains, if there is one."""
    onward = {place for p in patterns if origin in p for place in p[p.index(origin) + 1 :]}
    changes = [
        place for p in patterns if destination in p for place in p[: p.index(destination)] if place in onward
    ]
    ways = [[origin, change, destination] for change in changes]
    direct = [way for way in ways if distance(way) is None or _on_the_way(way)]
    return min(direct, key=lambda way: distance(way) or 0, default=[origin, destination])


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
        ways.append(f"by {some([repr(place.name) for place in busiest], 3)}")
    return InputError(
        f"{len(routes)} routes lead from {origin.name} to {destination.name}: {'; '.join(ways)}. "
        "Name a station on the one you want with --via (via= in Python)"
    )
