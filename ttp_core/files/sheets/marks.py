"""A station's arrival and its departure often have a row each: "Bay arr." and "Bay dep.", in any language.

Two neighbouring labels that differ only in marks we know are one station. If the marks are new to us, the
sheet's structure decides: the same km makes one station, and anything else that looks like one is refused.
"""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

from ttp_core.errors import InputError
from ttp_core.files.disk import Report
from ttp_core.files.options import option
from ttp_core.files.stops import folded, some

# For each language, what marks an arrival and what a departure. Any start of a word will do, as in "przyj."
_MARKS = """
    arrival,arrives,arriving,in departure,departs,departing,leaves,lv,out  ankunft abfahrt,ab
    arrivée départ  arrivo partenza  llegada salida  chegada partida  arribada sortida  aankomst vertrek
    ankomst avgång,afgang  tulo,saapuu,saapuminen lähtö,lähtee  saabub,saabumine väljub,väljumine
    pienāk,pienākšana atiet,atiešana  atvyksta,atvykimas išvyksta,išvykimas  przyjazd odjazd
    příjezd odjezd  príchod odchod  prihod odhod  dolazak odlazak,polazak  érkezés,érkezik indulás,indul
    sosire plecare  varış,geliş kalkış,gidiş  tiba,datang berangkat  đến đi  άφιξη αναχώρηση
    прибытие отправление  прибуття відправлення  пристига заминава,тръгва  долазак одлазак,полазак
    着,到着 発,出発  到,到达,到達,到站 发,發,开,開,出发,出發,发车  도착,착 출발,발  وصول مغادرة  הגעה יציאה
    आगमन प्रस्थान  ถึง ออก
"""
_PAIRS = [
    tuple([folded(word) for word in words.split(",")] for words in language.split())
    for language in re.split(r"\s{2,}", _MARKS.strip())
]
# These tell two real stations of one town apart.
_PARTS_OF_TOWN = re.compile(
    r"\d+|(north|south|east|west)\w*|n[oø]rd|s[uy]d|o?u?est|ost|upper|lower|high|low|central|old|new|"
    r"st|ave?|rd|sq|jn|jct|hbf|hl ?n|zast|gl|"
)
_LETTERED = ("terminal", "concourse", "gate", "pier", "avenue", "sector")  # as in Terminal A
_MARK = r"[^\s/\\_|,:;()\[\]–—-]{1,14}"
_LAST = re.compile(rf"(?P<name>.*?\S)[\s/\\_|,:;(\[–—-]+(?P<mark>{_MARK})[)\]]?")
_FIRST = re.compile(rf"[(\[]?(?P<mark>{_MARK})[\s/\\_|,:;)\]–—-]+(?P<name>\S.*)")
_JOINED = re.compile(
    r"(?P<name>.+?)[.(（]?(?P<mark>到着|出発|到达|出发|도착|출발|[着発到发發开開]|(?<=\.)\w+)[)）]?"
)
_SHORT_STAND = 5  # minutes
_LONGEST_LABEL = 200


@dataclass(frozen=True)
class Labelled:
    """A row of times, as far as it helps to tell what its label means."""

    place: str
    label: str
    km: str = ""
    times: Sequence[float | None] = ()  # one for each train
    event: str | None = None  # if the row is known to hold arrivals, or departures


def are_marks(arrival: str, departure: str) -> bool:
    """Do these two say "arrival" and "departure", in this order, in a language that we know?

    >>> are_marks("przyj.", "odj."), are_marks("An", "Ab"), are_marks("North", "South")
    (True, True, False)
    """
    first, second = folded(arrival), folded(departure)
    return (
        "" not in (first, second)
        and first != second
        and any(_starts(first, arrivals) and _starts(second, departures) for arrivals, departures in _PAIRS)
    )


def without_marks(rows: Sequence[Labelled], report: Report) -> list[str]:
    """The station of each row. Raises `InputError` if two rows may or may not be one station."""
    names = [row.label for row in rows]
    used, by_km, doubts = set(), [], []
    pairs = [(n, *pair, *split) for n, pair in enumerate(pairwise(rows)) for split in _splits(*pair)]
    recurring = Counter(marks for *_, marks in pairs)
    has_km = 2 * sum(bool(row.km) for row in rows) > len(rows)
    for number, above, below, name, marks in pairs:
        if names[number] == names[number + 1] or (above.km and below.km and above.km != below.km):
            continue
        known, same_km = _known(*marks), has_km and above.km == below.km != ""
        if known or (same_km and all(marks) and not _parts_of_town(marks)):
            names[number] = names[number + 1] = name
            used |= set(map(folded, marks))
            by_km += [] if known else [f"{above.label!r} and {below.label!r}"]
        elif not _parts_of_town(marks) and folded(name).split(" ")[-1] not in _LETTERED:
            doubts.append((number, above, below, marks))
    alike = []
    for number, above, below, marks in doubts:
        if (names[number], names[number + 1]) != (above.label, below.label):
            continue
        stands = _minutes(above, below)
        runs = [
            gap
            for n in (number - 1, number + 1)
            if 0 <= n < len(rows) - 1
            for gap in _minutes(*rows[n : n + 2])
        ]
        if _look_like_marks(marks, stands, runs, recurring[marks] > 1):
            raise InputError(
                f"{below.place}: {above.label!r} and {below.label!r} may be one station's arrival and "
                "departure. If so, give both rows the same name; if they are two stations, give each a km, "
                f"or say {f'{below.label}=name'!r} with {option('columns')}"
            )
        if max(stands, default=_SHORT_STAND + 1) <= _SHORT_STAND:
            alike.append(f"{above.label!r} and {below.label!r}")
    if by_km:
        report(f"Read as one station's arrival and departure, since the km is the same: {some(by_km)}.")
    if alike:
        report(f"Read as two stations: {some(alike)}. If they are one, give both rows the same name.")
    uses = Counter(names)
    return [
        next((bare for bare, mark in _cuts(name) if mark and folded(mark) in used), name)
        if name == row.label and uses[name] == 1
        else name
        for name, row in zip(names, rows, strict=True)
    ]


def train_of_two_columns(left: str, right: str) -> str | None:
    """The train's name, if these two headings are it with the marks for arrival and departure."""
    splits = _splits(Labelled("", left), Labelled("", right))
    return next((name for name, marks in splits if all(marks) and are_marks(*marks) and _known(*marks)), None)


def _cuts(label: str) -> list[tuple[str, str]]:
    """The ways to read a label as a name and a mark. The last has no mark."""
    if label.startswith("'") or len(label) > _LONGEST_LABEL:
        return []
    matches = (pattern.fullmatch(label) for pattern in (_LAST, _FIRST, _JOINED))
    return [*((match["name"], match["mark"]) for match in matches if match), (label, "")]


def _splits(above: Labelled, below: Labelled) -> Iterator[tuple[str, tuple[str, str]]]:
    """The name that two labels may share, with the mark of each. The second may be a mark alone."""
    if above.label == below.label or (above.event and below.event):
        return
    for name, first in _cuts(above.label):
        seconds = [mark for other, mark in _cuts(below.label) if folded(other) == folded(name) != ""]
        if re.fullmatch(_MARK, below.label) and (
            are_marks(first, below.label) or (below.label.islower() and not name.islower())
        ):
            seconds.append(below.label)
        yield from ((name, (first, second)) for second in dict.fromkeys(seconds) if first != second)


def _known(first: str, second: str) -> bool:
    """One mark may be missing. A capital letter alone is none: Terminal A is a station."""
    if all(len(mark) == 1 and mark.isupper() for mark in (first, second) if mark):
        return False
    if first and second:
        return are_marks(first, second) or are_marks(second, first)
    mark, side = folded(first or second), 0 if first else 1
    words = [word for pair in _PAIRS for word in pair[side]]
    shortened = (first or second).islower() or (first or second).endswith(".")
    return mark in words or (shortened and len(mark) > 2 and _starts(mark, words))


def _starts(mark: str, words: list[str]) -> bool:
    return any(word.startswith(mark) for word in words)


def _parts_of_town(marks: tuple[str, str]) -> bool:
    return all(_PARTS_OF_TOWN.fullmatch(folded(mark)) and (not mark or folded(mark)) for mark in marks)


def _minutes(above: Labelled, below: Labelled) -> list[float]:
    """How long each train takes from one row to the other."""
    times = zip(above.times, below.times, strict=False)
    return [abs(later - earlier) for earlier, later in times if earlier is not None and later is not None]


def _look_like_marks(marks: tuple[str, str], stands: list[float], runs: list[float], recur: bool) -> bool:
    """Marks are abbreviated; or they have no capital or come again, and the trains hardly move between."""
    if all(mark.endswith(".") and mark.islower() for mark in marks) or (
        stands and not any(stands) and any(runs)
    ):
        return True
    brief = min(stands, default=0) <= min(_SHORT_STAND, min(runs, default=0) / 2)
    if "" in marks:  # Ash halt is a station, and so is Ash
        return brief and "".join(marks).islower() and "".join(marks).endswith(".")
    return brief and (
        recur or are_marks(*marks) or not any(mark[0].isupper() and mark[-1] != "." for mark in marks)
    )
