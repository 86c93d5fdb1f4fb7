"""A feed's stops, merged into stations.

`parent_station` says which platforms make a station. Where a feed does not use it, stops are merged if they
lie close together and their names differ at most in a platform's number.
"""

import math
import re
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, field
from itertools import pairwise

from ttp_core.errors import InputError
from ttp_core.files.gtfs.feed import Feed, kept, whole
from ttp_core.files.stops import folded, some, suggestion

_EARTH_RADIUS_KM = 6371
_SAME_STATION_KM = 1  # stops of one name are platforms if this close, and otherwise namesakes
_SIDE_BY_SIDE_KM = 0.2  # this close, a number is enough to mark a platform, and a train may move between two
_MOST_NAMESAKES = 50  # a stop is compared with no more than these
_STATION = "1"  # as a location_type

_NUMBER = r"(?:\d{1,3}[a-z]?|[a-z]|[ivx]{1,4})"
_ANY_NUMBER = re.compile(rf"[\s(\[]+{_NUMBER}[)\]]?$|\d+", re.I)
_PLATFORM = (
    r"(?:platform|plat|plt|pl|track|trk|gleis|gl|bahnsteig|bstg|voie|quai|binario|bin|v[ií]a|and[eé]n|"
    r"plataforma|linha|spoor|perron|peron|tor|kolosijek|kolosek|tir|kolej|koľaj|n[aá]stupi\w+|v[aá]g[aá]ny|"
    r"sp[oå]r|plattform|laituri|raide|linia|путь|платформа|колія|коловоз|перон)"
)
_PLATFORM_IN_NAME = re.compile(
    rf"[\s,(\[/:–-]+(?:{_PLATFORM}[.\s#]+(?:n[or]\.?\s*)?{_NUMBER}(?:\s*[/&+-]\s*{_NUMBER})?|{_PLATFORM}\d+|"
    rf"\d+\.?\s*{_PLATFORM}|(?:(?:north|south|east|west|in|out)bound|[nsew]b)(?: {_PLATFORM})?)[)\]]?$|"
    rf"^{_PLATFORM}\s+{_NUMBER}\b[\s,:–-]+|\s*\d+\s*(?:番線|番のりば|番ホーム|号?站台|號?月台|번\s*승강장)$",
    re.I,
)


@dataclass(eq=False, slots=True)
class Place:
    """A station, with the ids, codes and names of all its platforms."""

    id: str
    name: str
    position: tuple[float, float] | None = None
    labels: list[str] = field(default_factory=list)
    declared: bool = False  # does the feed itself call it a station?


class Stations:
    """The station of each stop. `hops` holds the pairs of stops at which some trip calls in succession."""

    def __init__(self, feed: Feed, hops: Iterable[tuple[str, str]] = ()) -> None:
        self._places = _by_parent(feed)
        self.unlisted: list[Place] = []
        self.merged: set[Place] = set()  # those that were put together by name and nearness
        runs_between = {frozenset(map(self._places.get, hop)) for hop in hops}
        namesakes: dict[str, list[Place]] = defaultdict(list)
        part_of: dict[Place, Place] = {}
        for new in dict.fromkeys(self._places.values()):
            others = namesakes[folded(_ANY_NUMBER.sub("", new.name))]
            for old in others[-_MOST_NAMESAKES:]:
                if _one_station(old, new, frozenset((old, new)) in runs_between):
                    part_of[new] = old
                    self._merge(old, new)
                    break
            else:
                others.append(new)
        self._places = {stop: part_of.get(place, place) for stop, place in self._places.items()}

    def _merge(self, old: Place, new: Place) -> None:
        if folded(old.name) != folded(new.name):
            old.name = " ".join(_ANY_NUMBER.sub("", old.name).split()).strip(" ,-/#") or old.name
        old.labels += [*new.labels, old.name]
        old.declared |= new.declared
        self.merged.add(old)

    def __getitem__(self, stop: str) -> Place:
        """The station of a stop. One that `stops.txt` forgot becomes a station of its own."""
        if stop not in self._places and whole(stop) in self._places:
            return self._places[whole(stop)]
        if stop not in self._places:
            self._places[stop] = Place(stop, f"stop {stop}", labels=[stop])
            self.unlisted.append(self._places[stop])
        return self._places[stop]

    def find(self, text: str, served: Collection[Place]) -> Place:
        """The station with this id, code or name. Among namesakes, one where trains call is preferred."""
        places, text = list(dict.fromkeys(self._places.values())), text.strip()
        found = [place for place in served if place.name == text]  # before another's id that is spelt so
        if self._places.get(text) in found or not found:
            found = [self._places[text]] if text in self._places else [p for p in places if text in p.labels]
        found = found or [place for place in places if text == f"{place.name} ({place.id})"]
        if not any(place in served for place in found) and (wanted := folded(text)):
            alike = [place for place in places if wanted in map(folded, place.labels)]
            found = [place for place in alike if place in served] or found or alike
        found = [place for place in found if place in served] or found
        if not found:
            near = suggestion(text, (p.name for p in served)) or suggestion(text, (p.name for p in places))
            raise InputError(f"no station has the name, code or id {text!r}.{near}")
        if len(found) > 1:
            choices = some([f"{place.name} (id {place.id})" for place in found], most=8)
            raise InputError(f"{text!r} could be {choices}; give the id")
        return found[0]


def _by_parent(feed: Feed) -> dict[str, Place]:
    """The place of each stop, as far as `parent_station` tells."""
    columns = "stop_name", "stop_code?", "stop_lat?", "stop_lon?", "location_type?", "parent_station?"
    stops = {stop: row for stop, *row in kept(feed.rows("stops", "stop_id", *columns), "stops")}
    places: dict[str, Place] = {}
    tops: dict[str, Place] = {}
    for stop, (name, code, *_, parent) in stops.items():
        top = stop
        for _ in range(2):  # a boarding area lies on a platform, which lies in a station
            above = stops[top][-1]
            top = next((id for id in (above, whole(above)) if id and id in stops), top)
        if top not in tops:
            title, _, latitude, longitude, kind, _ = stops[top]
            title = _PLATFORM_IN_NAME.sub("", " ".join(title.split())[:200]) or title or f"stop {top}"
            tops[top] = Place(top, title, _position(latitude, longitude), [title], whole(kind) == _STATION)
        places[stop] = tops[top]
        places[stop].labels += filter(None, (stop, code, name, parent))
    return places


def _one_station(old: Place, new: Place, train_runs_between: bool) -> bool:
    """Are these two, whose names differ at most in a number, platforms of one station?"""
    apart = distance([old, new])
    if old.declared and new.declared:
        return False
    if folded(old.name) != folded(new.name):
        return not train_runs_between and apart is not None and apart < _SIDE_BY_SIDE_KM
    return (apart or 0) < (_SIDE_BY_SIDE_KM if train_runs_between else _SAME_STATION_KM)


def distinct_names(places: Sequence[Place]) -> list[str]:
    """Each place's name, with its id if another has the same name."""
    uses = Counter(place.name for place in places)
    return [f"{place.name} ({place.id})" if uses[place.name] > 1 else place.name for place in places]


def distance(places: Sequence[Place]) -> float | None:
    """Kilometres from each place to the next as the crow flies, in all; None if a position is unknown."""
    positions = [place.position for place in places if place.position]
    if len(positions) < len(places):
        return None
    total = 0.0
    for (north, east), (north2, east2) in pairwise(positions):
        haversine = math.sin((north2 - north) / 2) ** 2
        haversine += math.cos(north) * math.cos(north2) * math.sin((east2 - east) / 2) ** 2
        total += 2 * _EARTH_RADIUS_KM * math.asin(min(1, math.sqrt(haversine)))
    return total


def kilometres(places: Sequence[Place]) -> list[float | None]:
    """How far along each place lies. Those with no position are spread evenly between their neighbours."""
    marks: list[float | None] = [None] * len(places)
    known = [number for number, place in enumerate(places) if place.position]
    so_far = 0.0
    for here, there in pairwise(known):
        length = distance([places[here], places[there]]) or 0
        for number in range(here, there + 1):
            marks[number] = round(so_far + length * (number - here) / (there - here), 2)
        so_far += length
    return marks


def _position(latitude: str, longitude: str) -> tuple[float, float] | None:
    try:
        north, east = (float(text.replace(",", ".").replace("−", "-")) for text in (latitude, longitude))
    except ValueError:
        return None
    plausible = abs(north) <= 90 and abs(east) <= 180 and (north, east) != (0, 0)
    return (math.radians(north), math.radians(east)) if plausible else None
