"""The words that head a column, and the field that each stands for."""

import re
from collections.abc import Container, Mapping
from difflib import get_close_matches
from functools import lru_cache

from ttp_core.errors import InputError
from ttp_core.files.options import option
from ttp_core.files.stops import folded

Vocabulary = Mapping[str, str]

TRAIN_FIELDS = ("kind", "profit", "shift_penalty", "stretch_penalty", "max_shift", "max_delay", "max_early")
TRACK_FIELDS = ("track_to_next", "crossing_margin", "tracks", "tracks_each_way")
STATION_FIELDS = ("km", "headway", "arrival_headway", "departure_headway", *TRACK_FIELDS)
# A printed sheet has a table for each direction, so "list position" keeps the order of the trains.
TRAIN_ROWS = (*TRAIN_FIELDS, "list_position")
# "upper" and "lower" are a station's two unmarked rows. Which is the arrival depends on the direction.
TIMES = ("arrival", "departure", "time", "upper", "lower")

_UNIT = re.compile(r"[(\[].{0,20}[)\]]$")


def vocabulary(**synonyms: str) -> Vocabulary:
    """The words for each field: its own name, and those given, with commas between them."""
    return {
        _key(word): field for field, words in synonyms.items() for word in [field, *words.split(",")] if word
    }


def field_of(cell: str, words: Vocabulary) -> str | None:
    """The field that a cell names, whatever its case, spacing or unit.

    >>> field_of("Shift-Penalty (per min)", RAILWAY), field_of("DEP.", RAILWAY)
    ('shift_penalty', 'departure')
    """
    return words.get(_key(cell)) if len(cell) < 60 and not cell.startswith("'") else None


def rank(cell: str, words: Vocabulary) -> int:
    """How usual a heading is among those for its field. The field's own name is 0."""
    return [word for word in words if words[word] == words[_key(cell)]].index(_key(cell))


def refuse_misspelling(cell: str, words: Vocabulary, present: Container[str] = ()) -> None:
    """A heading that is nearly one of ours must not be passed over, unless that one is `present` too."""
    known = field_of(cell, words) or field_of(cell, REMARKS)
    if (
        not known
        and (near := get_close_matches(_key(cell[:60]), words, 1, 0.8))
        and words[near[0]] not in present
    ):
        raise InputError(
            f"there is no heading {cell!r}; did you mean {words[near[0]].replace('_', ' ')!r}? "
            f"If not, leave it out with {option('skip')}"
        )


def resembled(cell: str) -> str | None:
    """The field that a heading seems to be about, though it is not one of ours.

    >>> resembled("Revenue per trip"), resembled("Dist. from Ash"), resembled("Max speed km/h")
    ('profit', 'km', None)
    """
    words = "" if cell.lower().startswith(("'", "total")) else folded(cell[:60])
    return next((field for field, sign in _SIGNS.items() if re.search(rf"\b(?:{sign})\b", words)), None)


def is_reserved(name: str) -> bool:
    """Could this name be taken for a heading, or for another name with 'arr' or 'dep' beside it?"""
    return any(field_of(name, words) for words in (RAILWAY, SETTINGS, REMARKS)) or bool(split_event(name)[1])


def event_of(cell: str) -> str | None:
    """Arrival or departure, if that is all the cell says."""
    event = field_of(cell, _EVENTS)
    return event if event in ("arrival", "departure") else None


def split_event(label: str) -> tuple[str, str | None]:
    """A station's or a train's name, and the event that is written beside it.

    >>> [split_event(label) for label in ["Bay arr.", "Bay (d)", "dep Bay", "Terminal A"]]
    [('Bay', 'arrival'), ('Bay', 'departure'), ('Bay', 'departure'), ('Terminal A', None)]
    """
    marked = not label.startswith("'") and (_EVENT_LAST.fullmatch(label) or _EVENT_FIRST.fullmatch(label))
    return (marked["name"], event_of(marked["event"])) if marked else (label, None)


@lru_cache(maxsize=4096)
def _key(cell: str) -> str:
    return folded(_UNIT.sub("", cell)).replace(" ", "")


_SHARED = {
    "profit": "",
    "shift_penalty": "",
    "stretch_penalty": "",
    "max_shift": "maximum shift",
    "max_delay": "maximum delay",
    "max_early": "maximum early",
    "track_to_next": "track to next station",
    "crossing_margin": "",
    "tracks": "station tracks,number of tracks",
    "tracks_each_way": "tracks per direction",
    "headway": "min headway,minimum headway",
    "arrival_headway": "arr headway",
    "departure_headway": "dep headway",
}
RAILWAY = vocabulary(
    train="train no,train number,train id,trip id,vlak,zug,train name,trip,service,id",
    station="stations,station name,stop name,kolodvor,stanica,bahnhof,stop,location",
    arrival="arr,arrive,arrives,arrival time,arr time,scheduled arrival,planned arrival,dolazak,ankunft",
    departure="dep,depart,departs,departure time,dep time,scheduled departure,planned departure,"
    "odlazak,abfahrt",
    time="",
    km="kilometre,kilometres,kilometer,kilometers,distance,dist,miles,mileage,chainage,stacionaza",
    kind="type,train type,category",
    status="",
    list_position="",
    **_SHARED,
)
SETTINGS = vocabulary(name="", period="", times="", total_profit="", upper_bound="", **_SHARED)
# What a printed timetable has among its stations and trains, and is neither.
REMARKS = vocabulary(
    remark="remarks,note,notes,comment,comments,days,days of operation,runs,operator,platform,plat,track,"
    "duration,total,total time,journey time,travel time,running time"
)
DAYS = vocabulary(days="days of operation,runs,runs on", date="service date,operating date,datum")
TRAIN_NAME = re.compile(  # as against a station's
    r"(?i)\d(?!.*\b(st|street|ave?|avenue)\b)|\b(train|local|express|freight|goods|fast|slow|stopping|mail|"
    r"shuttle|early|late|morning|evening|night|ic|ec|ice|re)\b"
)
_SIGNS = {  # words that give a heading away
    "shift_penalty": r"penalt\w+|(delay|lateness|shift) (costs?|weights?)|costs? (per|of) (min\w*|delay)",
    "profit": r"profits?|revenues?|income|earnings|worth|value|priority|importance|costs?",
    "max_delay": r"(max\w*|allowed|permitted) (\w+ )?(late\w*|delay|shift)|(delay|shift) limit|tolerance",
    "headway": r"headways?|min\w* (gap|interval|spacing|separation)",
    "tracks": r"loops?|(no|number|count) (of )?(tracks|platforms)|station capacity",
    "track_to_next": r"(single|double) (track|line|or)|single double|track type",
    "km": r"^(?!.*\b(h|long|speed|next|prev\w*|between)\b).*\b(kms?|kilomet\w+|mi|mile\w*|mp|dist|distance)",
}

_EVENTS = {**RAILWAY, **vocabulary(arrival="a,an,dol", departure="d,ab,odl")}
# The short marks count only in lower case: Terminal A is a station.
_EVENT_LAST = re.compile(
    r"(?P<name>.{0,200}[^\s,(:–-])[\s,(:–-]{0,4}[\s,(]"
    r"(?P<event>(?i:arr|dep|arrival|departure|arrive|depart)|a|d|an|ab|dol|odl)\.?\)?"
)
_EVENT_FIRST = re.compile(r"(?P<event>arr|dep)[.:]?\s+(?P<name>\S.{0,200})", re.I)
