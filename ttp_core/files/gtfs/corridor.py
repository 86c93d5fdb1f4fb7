"""One day's trips on one corridor: which are used, mended, merged or left out, and why."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Mapping
from itertools import groupby, pairwise

from ttp_core.errors import InputError
from ttp_core.files.disk import Report
from ttp_core.files.gtfs.line import between, find_line, way_round
from ttp_core.files.gtfs.order import Pattern, outvoted, stray_stops
from ttp_core.files.gtfs.runs import Joined, Run, blocks, join_blocks, join_coupled, runs_on
from ttp_core.files.gtfs.stations import Place, Stations
from ttp_core.files.gtfs.times import Visit, visits
from ttp_core.files.gtfs.trips import Trip
from ttp_core.files.options import option
from ttp_core.files.stops import some


class Corridor:
    """The `line` from the first of the `ends` to the last, by the others; empty if no train shows it."""

    def __init__(self, trips: Iterable[Trip], stations: Stations, ends: list[Place], both_ways: bool) -> None:
        self._both_ways = both_ways
        self._patterns: dict[Trip, Pattern] = {}
        self._timed: dict[Trip, list[Visit]] = {}
        self._mended: dict[Trip, set[str]] = {}
        self._faults: dict[Trip, str] = {}
        listed = {trip: tuple(stations[call.stop] for call in trip.calls) for trip in trips}
        strays = stray_stops(list(listed.values()), stations.unlisted)
        for trip, places in listed.items():
            rows = zip(places, trip.calls, strict=True)
            calls = [(place, call.arrival, call.departure) for place, call in rows if place not in strays]
            try:
                self._timed[trip], self._mended[trip] = visits(calls)
                vague = {place for place, call in zip(places, trip.calls, strict=True) if not call.is_exact}
                self._timed[trip] = [
                    v._replace(is_exact=False) if v.place in vague else v for v in self._timed[trip]
                ]
                if len(calls) < len(places):
                    self._mended[trip].add(
                        "a stop is unknown to stops.txt and to other trips, and was skipped"
                    )
                self._patterns[trip] = tuple(visit.place for visit in self._timed[trip])
            except InputError as error:
                self._faults[trip] = str(error)
                self._patterns[trip] = tuple(place for place, _, _ in calls)

        sound = Counter(self._patterns[trip] for trip in self._timed)
        misplaced = outvoted(sound, ends)
        self._trusted = Counter[Pattern]()
        for pattern, count in sound.items():
            doubted = misplaced.get(pattern, set()).difference(ends)
            self._trusted[tuple(place for place in pattern if place not in doubted)] += count
        self.line = self._find_line(ends)

        numbers = {place: number for number, place in enumerate(self.line)}
        for trip in list(self._timed):
            order = [numbers[place] for place in self._patterns[trip] if place in numbers]
            if self._patterns[trip] in misplaced and sorted(order) not in (order, order[::-1]):
                self._faults[trip] = "its stations are in another order than other trips give them"
                del self._timed[trip]

    def _find_line(self, ends: list[Place]) -> list[Place]:
        opposing = Counter({pattern[::-1]: count for pattern, count in self._trusted.items()})
        everything = self._trusted + opposing if self._both_ways else self._trusted
        if line := find_line(self._trusted, ends, everything):
            return line
        # Failing that, a block may show the way; or a faulty trip, though only that the ends are joined.
        calls = ([at for trip in block for at in self._patterns[trip]] for block in blocks(self._timed))
        ways = [between(tuple(at for at, _ in groupby(block)), ends[0], ends[-1]) for block in calls]
        if not any(ways) and any(between(self._patterns[trip], ends[0], ends[-1]) for trip in self._faults):
            ways = [(ends[0], ends[-1])]
        return find_line(everything + Counter(filter(None, ways)), ends, everything)

    def runs(self, repeats: Mapping[str, list[range]], through_only: bool, report: Report) -> list[Run]:
        """The trains. With `through_only`, the line loses the stations at which none of them calls."""
        runs, continued = join_blocks(runs_on(self.line, self._timed, repeats), self._timed)
        ends = {self.line[0], self.line[-1]}
        short = {run for run in runs if through_only and ends != {run.visits[0].place, run.visits[-1].place}}
        every, coupled = join_coupled([run for run in runs if run not in short])
        runs = list(filter(self._in_direction, every))

        on_line = set(self.line)
        faults = [
            f"{trip.id!r}, since {fault}"
            for trip, fault in self._faults.items()
            if len(on_line.intersection(self._patterns[trip])) > 1
        ]
        if faults and not runs:
            raise InputError(f"no trip on the corridor can be used: {some(faults)}")
        if through_only:
            called = {visit.place for run in runs for visit in run.visits}
            self.line = [place for place in self.line if place in called]
        else:
            self._report_doubts(report)

        changes = {"Trips left out as faulty": faults} | self._changes(runs, continued, coupled, repeats)
        for change, trips in changes.items():
            if trips:
                report(f"{change}: {len(trips)} ({some(trips)}).")
        if repeated := sum(run.trip.id in repeats for run in runs):
            report(f"Trains from frequencies.txt, taken to keep exact intervals: {repeated}.")
        if partial := sum(map(self._in_direction, short)):
            report(f"Trains left out because they run on only a part of the line: {partial}.")
        if opposing := len(every) - len(runs):
            report(f"Opposing trains left out: {opposing}. Take them too with {option('both_ways')}.")
        return runs

    def _in_direction(self, run: Run) -> bool:
        return self._both_ways or not run.back

    def _changes(
        self, runs: list[Run], continued: Joined, coupled: Joined, repeated: Collection[str]
    ) -> dict[str, list[str]]:
        """For each way in which trips were mended, merged or split, those trips."""
        continued, coupled = (
            [j for j in joined if self._in_direction(j[0])] for joined in (continued, coupled)
        )
        changes = defaultdict(list)
        for trip in dict.fromkeys(run.trip for run in [*runs, *(part for _, part in continued + coupled)]):
            for mend in sorted(self._mended[trip]):
                changes[f"Trips mended, because {mend}"].append(repr(trip.id))
        pieces = Counter(run.trip for run in runs if run.trip.id not in repeated)
        return changes | {
            "Trips merged, because the train goes on under a new id, linked or in the same block": [
                f"{train.name} as {part.name}" for train, part in continued
            ],
            "Trips merged, because they have the same times and so run coupled": [
                f"{part.name} with {train.name}" for train, part in coupled
            ],
            "Trips split, because they turn back, leave the line, or part from a coupled train": [
                repr(trip.id) for trip, count in pieces.items() if count > 1
            ],
        }

    def _report_doubts(self, report: Report) -> None:
        through = [between(pattern, self.line[0], self.line[-1]) for pattern in self._trusted]
        sure = {self.line[0], self.line[-1]}.union(*through)
        if placed := [place.name for place in self.line if place not in sure]:
            report(
                f"No through train calls at {some(placed)}: other trains and the map put them on the line."
            )
        for here, there in pairwise(self.line):
            if way := way_round(self._trusted, set(self.line), here, there):
                report(
                    f"Other trains go from {here.name} to {there.name} by "
                    f"{some([place.name for place in way[1:-1]])}, which seems to be another line. "
                    f"If it is this one, name a station there with {option('via')}."
                )
