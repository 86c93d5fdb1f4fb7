"""From the stops that people write down to the requests that the model needs.

A sheet or a feed lists where each train stops. The model wants one order of the stations, a time at every
station on the way, and profits and headways that nobody publishes.
"""

import math
import unicodedata
from collections.abc import Iterable, Sequence
from difflib import get_close_matches
from functools import lru_cache
from itertools import pairwise

from ttp_core.timetabling.instance import Call, Instance, Station

DEFAULTS = {
    "period": 1440,
    "profit": 100,
    "shift_penalty": 5,
    "stretch_penalty": 6,
    "arrival_headway": 4,
    "departure_headway": 2,
}

_STROKES = str.maketrans("đłøðı", "dlodi")  # Unicode does not count a stroke as an accent


@lru_cache(maxsize=4096)
def folded(name: str) -> str:
    """A name without its case, accents and punctuation.

    >>> folded("Đurđevac  (Gl. kol.)")
    'durdevac gl kol'
    """
    letters = unicodedata.normalize("NFKD", name.casefold().translate(_STROKES))
    bare = (letter if letter.isalnum() else " " for letter in letters if not unicodedata.combining(letter))
    return " ".join("".join(bare).split())


def suggestion(name: str, names: Iterable[str]) -> str:
    """A question that offers the nearest names, or nothing if none is near."""
    wanted, by_fold = folded(name[:100]), {folded(other): other for other in names}
    containing = sorted((fold for fold in by_fold if wanted and wanted in fold), key=len)
    near = list(dict.fromkeys(containing + get_close_matches(wanted, by_fold)))[:8]
    return f" Did you mean {' or '.join(repr(by_fold[fold]) for fold in near)}?" if near else ""


def some(names: Sequence[str], most: int = 4) -> str:
    """The first few of a list, for a message."""
    return ", ".join(names[:most]) + (f" and {len(names) - most} more" if len(names) > most else "")


def understood(line: Instance) -> str:
    """What to hold against the source: the stations in order, the trains each way, and their times."""
    names = [station.name for station in line.stations]
    shown = names if len(names) < 9 else [*names[:4], "…", *names[-3:]]
    parts = [f"{len(names)} stations ({', '.join(shown)})"]
    for way, end in enumerate((names[-1], names[0])):
        trains = [train for train in line.trains if line.direction(train) == way]
        parts.append(f"{len(trains) or 'no'} train{'s' * (len(trains) != 1)} towards {end}")
        if trains:
            first, last = min(t.departures[0] for t in trains), max(t.arrivals[-1] for t in trains)
            parts[-1] += f", from {time_text(first)} to {time_text(last)}"
    return f"Understood: {'; '.join(parts)}."


def time_text(minutes: int) -> str:
    """Minutes as a clock time that runs on past midnight: 1510 is 25:10."""
    hours, past = divmod(abs(minutes), 60)
    return f"{'-' * (minutes < 0)}{hours}:{past:02}"


def whole_minutes(minutes: float) -> int:
    """Halves go up, so that equal gaps stay equal."""
    return math.floor(minutes + 0.5 + 1e-9)


def shares(places: Sequence[float | None]) -> list[float]:
    """How far along each place is, from 0 to 1: by distance if all are known and in order, else evenly."""
    known = [place for place in places if place is not None]
    if len(known) < len(places) or known[0] == known[-1] or sorted(known) not in (known, known[::-1]):
        known = list(range(len(places)))
    return [(place - known[0]) / (known[-1] - known[0]) for place in known]


def with_passing_times(
    stops: Sequence[tuple[int, int, int]], stations: Sequence[Station]
) -> tuple[Call, ...]:
    """A train's calls, from its stops as (station number, arrival, departure), in either direction.

    Between two stops it keeps a steady speed.

    >>> line = [Station(name, 4, 2, km) for name, km in [("A", 0), ("B", 10), ("C", 40)]]
    >>> with_passing_times([(0, 60, 60), (2, 80, 80)], line)[1]
    Call(station='B', arrival=65, departure=65)
    """
    first, _, departure = stops[0]
    calls = [Call(stations[first].name, None, departure)]
    for (here, _, left), (there, arrival, departure) in pairwise(stops):
        stretch = stations[here : there + 1] if here < there else stations[there : here + 1][::-1]
        for station, share in list(zip(stretch, shares([s.km for s in stretch]), strict=True))[1:-1]:
            passes = whole_minutes(left + share * (arrival - left))
            calls.append(Call(station.name, passes, passes))
        calls.append(Call(stations[there].name, arrival, None if there == stops[-1][0] else departure))
    return tuple(calls)
