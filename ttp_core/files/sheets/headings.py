"""The words that head a column, and the field that each stands for."""

import re
from collections.abc import Mapping
from difflib import get_close_matches
from functools import lru_cache

from ttp_core.errors import InputError
from ttp_core.files.stops import folded

Vocabulary = Mapping[str, str]

_UNIT = re.compile(r"[(\[].{0,20}[)\]]$")


def vocabulary(**synonyms: str) -> Vocabulary:
    return {
        _key(word): field for field, words in synonyms.items() for word in [field, *words.split(",")] if word
    }


def field_of(cell: str, words: Vocabulary) -> str | None:
    """The field that a cell names, whatever its case, spacing or unit.

    >>> field_of("Shift-Penalty (per min)", RAILWAY), field_of("DEP.", RAILWAY)
    ('shift_penalty', 'departure')
    """
    return words.get(_key(cell)) if len(cell) < 60 and not cell.startswith("'") else None


def refuse_misspelling(cell: str, words: Vocabulary) -> None:
    """A heading that is nearly one of ours must not be passed over as a remark."""
    if not field_of(cell, words) and (near := get_close_matches(_key(cell[:60]), words, 1, 0.8)):
        raise InputError(f"there is no heading {cell!r}; did you mean {words[near[0]].replace('_', ' ')!r}?")


def is_reserved(name: str) -> bool:
    """Could this name be taken for a heading, or for a station with 'arr' or 'dep' after it?"""
    return bool(field_of(name, RAILWAY) or field_of(name, SETTINGS) or WITH_EVENT.fullmatch(name))


@lru_cache(maxsize=4096)
def _key(cell: str) -> str:
    return folded(_UNIT.sub("", cell)).replace(" ", "")


_SHARED = {
    "profit": "",
    "shift_penalty": "",
    "stretch_penalty": "",
    "max_shift": "maximum shift",
    "max_delay": "maximum delay",
    "headway": "",
    "arrival_headway": "arr headway",
    "departure_headway": "dep headway",
}
RAILWAY = vocabulary(
    train="train id,train name,train no,train number,id,vlak",
    station="stations,station name,stop,stop name,kolodvor,stanica",
    arrival="arr,arrive,arrives,arrival time,dolazak",
    departure="dep,depart,departs,departure time,odlazak",
    time="",
    km="kilometre,kilometres,kilometer,kilometers,distance",
    kind="type,train type,category",
    status="",
    **_SHARED,
)
SETTINGS = vocabulary(name="", period="", times="", total_profit="", upper_bound="", **_SHARED)
WITH_EVENT = re.compile(r"(.{0,200}[^\s,(])[\s,(]{1,5}(arr|dep|arrival|departure)\.?\)?", re.I)
