"""Find the conflicts of a freight train with two others, and then its best way between them."""

from random import Random

from ttp_core.exercises.practice import judges
from ttp_core.exercises.practice.question import Part, Question
from ttp_core.tables import Table, number
from ttp_core.timetabling import Call, Instance, Station, Timetable, Train, space_time
from ttp_core.timetabling.conflicts import find_conflicts
from ttp_core.timetabling.instance import Offsets
from ttp_core.views import Frame, style
from ttp_core.views.timetables import diagram

_LINE = {"Ash": 0, "Bay": 12, "Cove": 25}
_SEGMENTS = ["Ash to Bay", "Bay to Cove"]
_KINDS = "departure|arrival|overtaking"
_SIZE = (6.4, 2.9)


def attempt(chance: Random) -> Question | None:
    instance = _invented(chance)
    freight, *others = instance.trains
    conflicts = find_conflicts(instance)
    if not 2 <= len(conflicts) <= 4 or len({conflict.kind for conflict in conflicts}) < 2:
        return None
    pairs = {frozenset((conflict.first, conflict.second)) for conflict in conflicts}
    if pairs != {frozenset((freight.id, other.id)) for other in others}:
        return None
    free = _free_offsets(instance)
    if len(free) < 2 or freight.earns(free[0]) == freight.earns(free[1]):
        return None
    listed = [
        {"other train": ({*c.trains} - {freight.id}).pop(), "segment": _SEGMENTS[c.segment], "kind": c.kind}
        for c in conflicts
    ]
    compared = " ".join(["Compare the trains in pairs on each segment.", *map(str, conflicts)])
    parts = [
        Part(
            "Draw the requests as a time-distance diagram, and list every conflict of the Freight: with "
            "which train, on which segment, and whether in their departure, their arrival or an overtaking.",
            listed,
            "Exactly the headway is allowed, and one pair of trains can be in conflict in several ways at "
            "once.",
            compared,
            form=[{"other train": "Local|Express", "segment": "|".join(_SEGMENTS), "kind": _KINDS}],
            rule=judges.ANY_ORDER,
            pictured=lambda: [Frame(compared, diagram.draw(instance, size=_SIZE))],
        ),
        _least_gaps(instance),
        _best_way(instance, free),
    ]
    station = instance.stations[0]
    story = (
        f"Three trains ask for one track. At a station, departures must be d = {station.departure_headway} "
        f"minutes apart or more, and arrivals a = {station.arrival_headway}. Passing counts as both. "
        "A train may overtake another only in a station."
    )
    rows = [
        [train.id, *map(instance.clock, sorted(train.departures + train.arrivals))]
        for train in instance.trains
    ]
    table = Table(["", "leaves Ash", "reaches Bay", "leaves Bay", "reaches Cove"], rows)
    return Question(instance, f"{len(conflicts)}-conflicts", story, [table], parts, lambda: _paper(instance))


def _invented(chance: Random) -> Instance:
    arrivals, departures, hour = chance.randint(2, 4), chance.randint(2, 3), 60 * chance.randint(6, 20)
    stations = tuple(Station(name, arrivals, departures, km) for name, km in _LINE.items())

    def train(name: str, running: tuple[int, int], stop: int) -> Train:
        leaves = hour + chance.randint(10, 30)
        halfway = leaves + chance.randint(*running)
        ends = halfway + stop + chance.randint(*running)
        calls = Call("Ash", None, leaves), Call("Bay", halfway, halfway + stop), Call("Cove", ends)
        return Train(name, calls, 10 * chance.randint(4, 6), chance.randint(3, 5), chance.randint(2, 4))

    trains = train("Freight", (12, 16), 1), train("Local", (9, 12), 2), train("Express", (6, 8), 0)
    return Instance("Three requests", 1440, stations, trains)


def _barred(instance: Instance, segment: int, other: Train) -> range:
    """The offsets at which the Freight would be too close to this train, ahead of it or behind."""
    freight = instance.trains[0]
    level = other.departures[segment] - freight.departures[segment]
    ahead, behind = instance.min_gap(segment, freight, other), instance.min_gap(segment, other, freight)
    return range(level - ahead + 1, level + behind)


def _free_offsets(instance: Instance) -> list[Offsets]:
    """The Freight's paths that meet no other train, best first."""
    freight, *others = instance.trains
    barred = [{o for other in others for o in _barred(instance, segment, other)} for segment in (0, 1)]
    paths = [path.offsets for path in space_time.paths(instance, freight)]
    free = [offsets for offsets in paths if offsets[0] not in barred[0] and offsets[1] not in barred[1]]
    return sorted(free, key=freight.earns, reverse=True)


def _paper(instance: Instance) -> style.Picture:
    start, end = diagram.busy_window(instance)
    alt = "An empty time-distance diagram to draw on."
    return diagram.Diagram(instance, alt, window=(start - 10, end + 10), size=(8, 3.2)).finish()


def _least_gaps(instance: Instance) -> Part:
    freight, *others = instance.trains
    gaps, rows = {}, []
    for segment, name in enumerate(_SEGMENTS):
        for other in others:
            ahead = instance.min_gap(segment, freight, other)
            behind = instance.min_gap(segment, other, freight)
            gaps[f"{name}, {other.id}"] = {"Freight first": ahead, "Freight second": behind}
            running = [train.arrivals[segment] - train.departures[segment] for train in (freight, other)]
            rows.append([name, other.id, *running, ahead, behind])
    header = ["segment", "other", "Freight's r", "other's r", "b, Freight first", "b, Freight second"]
    swapped = {pair: list(both.values())[::-1] for pair, both in gaps.items()}
    return Part(
        "If train k follows train j, it must leave at least b = max(d, a + r(j) − r(k)) minutes later, "
        "where r is the running time. On each segment, find b for the Freight and each other train, "
        "in both orders.",
        gaps,
        "j is the train in front, and b is never less than d.",
        [
            "A faster train behind a slower one needs the longer gap, since it catches up on the way.",
            Table(header, rows),
        ],
        slips=[(swapped, "The two orders are swapped: j is the train in front.")],
    )


def _best_way(instance: Instance, free: list[Offsets]) -> Part:
    (freight, *others), best, rows = instance.trains, free[0], []
    for segment, name in enumerate(_SEGMENTS):
        for other in others:
            barred = _barred(instance, segment, other)
            times = [instance.clock(freight.departures[segment] + o) for o in (barred[0], barred[-1])]
            rows.append([name, other.id, instance.clock(other.departures[segment]), " to ".join(times)])
    outcome = {"shift": best[0], "stretch": best[1] - best[0], "profit": freight.earns(best)}
    times = [instance.clock(asked + offset) for asked, offset in zip(freight.departures, best, strict=True)]
    losses = f"{freight.shift_penalty} × {abs(best[0])} − {freight.stretch_penalty} × {outcome['stretch']}"
    barring = (
        "The Freight must leave b minutes before each train, or b after it. The minutes between are barred."
    )
    table = Table(["segment", "train", "leaves", "barred to the Freight"], rows)
    choosing = (
        "For each free minute at Ash, take the first free minute at Bay that does not shorten the stop. "
        f"The best pair is {times[0]} and {times[1]}, which earns {number(freight.profit)} − {losses} = "
        f"{number(freight.earns(best))}. The next best earns {number(freight.earns(free[1]))}."
    )
    timetable = Timetable.from_offsets(instance, [best, (0, 0), (0, 0)])
    return Part(
        f"The other two keep their times. The Freight earns {freight.profit}, less {freight.shift_penalty} "
        "for each minute that it leaves Ash early or late (its shift, which is negative if early), and less "
        f"{freight.stretch_penalty} for each extra minute at Bay (its stretch). What is the most that it can "
        "earn without a conflict?",
        outcome,
        "List the minutes that each train bars at Ash and at Bay. The Freight may also leave early.",
        [barring, table, choosing],
        slips=[(outcome | {"shift": -best[0]}, "Only the shift's sign is wrong: early is negative.")],
        pictured=lambda: [
            Frame(barring, tables=[table]),
            Frame(choosing, diagram.draw(instance, timetable, size=_SIZE)),
        ],
    )
