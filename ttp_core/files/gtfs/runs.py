"""From trips to trains. A feed's trip is what a passenger can stay seated on, which is not quite a train:

one train may go on under a new trip id, and two trips may run coupled.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import chain, pairwise

from ttp_core.errors import InputError
from ttp_core.files.gtfs.stations import Place
from ttp_core.files.gtfs.times import Visit
from ttp_core.files.gtfs.trips import Trip
from ttp_core.timetabling.validation import MAX_TRAINS

_LONGEST_STAND = 3600  # seconds; after a longer wait, a block's next trip is another train
_MOST_RUNS = 4 * MAX_TRAINS  # before any are merged, and in both directions


@dataclass(eq=False)
class Run:
    """A train on the corridor, in one direction."""

    trip: Trip
    visits: list[Visit]
    back: bool  # does it run towards the line's first station?

    @property
    def name(self) -> str:
        return self.trip.name or self.trip.id


Joined = list[tuple[Run, Run]]  # a train, and a run that became part of it


def runs_on(
    line: Sequence[Place], timed: Mapping[Trip, list[Visit]], repeats: Mapping[str, list[range]]
) -> list[Run]:
    """Each longest part of a trip that keeps to the line and to one direction, as often as it runs."""
    numbers = {place: number for number, place in enumerate(line)}
    runs = []
    for trip, visits in timed.items():
        for part, back in _parts(visits, numbers):
            if not all(repeats.get(trip.id, ())):
                raise InputError(f"frequencies.txt, trip {trip.id!r}: an interval ends before it starts")
            for start in chain(*repeats[trip.id]) if trip.id in repeats else [visits[0].departure]:
                later = start - visits[0].departure
                moved = [v._replace(arrival=v.arrival + later, departure=v.departure + later) for v in part]
                runs.append(Run(trip, moved, back))
                if len(runs) > _MOST_RUNS:
                    raise InputError(f"the corridor has more trains than the limit of {MAX_TRAINS:,}")
    return runs


def _parts(visits: list[Visit], numbers: Mapping[Place, int]) -> Iterator[tuple[list[Visit], bool]]:
    part: list[Visit] = []
    back = False
    for here, there in pairwise(visits):
        on_line = here.place in numbers and there.place in numbers
        if part and not (on_line and back == (numbers[there.place] < numbers[here.place])):
            yield part, back
            part = []
        if on_line:
            part += [there] if part else [here, there]
            back = numbers[there.place] < numbers[here.place]
    if part:
        yield part, back


def blocks(timed: Mapping[Trip, list[Visit]]) -> list[list[Trip]]:
    """The trips of each block, in order of departure; and each two that are linked."""
    found = defaultdict(list)
    for trip in sorted((trip for trip in timed if trip.block), key=lambda trip: timed[trip][0].departure):
        found[trip.block].append(trip)
    by_id = {trip.id: trip for trip in timed}
    return [*found.values(), *([by_id[trip.follows], trip] for trip in timed if trip.follows in by_id)]


def join_blocks(runs: list[Run], timed: Mapping[Trip, list[Visit]]) -> tuple[list[Run], Joined]:
    """Make one train of a trip and the next of its block, if that goes on the same way soon after.

    Returns the trains, and what was joined.
    """
    before = {later: earlier for trips in blocks(timed) for earlier, later in pairwise(trips)}
    trains, joined = [], []
    ending: dict[Trip | None, Run] = {}  # the train whose last call so far is this trip's last
    for run in sorted(runs, key=lambda run: run.visits[0].departure):
        train, start = ending.get(before.get(run.trip)), run.visits[0]
        if (
            train
            and start == timed[run.trip][0]
            and (train.back, train.visits[-1].place) == (run.back, start.place)
            and 0 <= start.departure - train.visits[-1].arrival <= _LONGEST_STAND
        ):
            train.visits = _end_to_end(train.visits, run.visits)
            joined.append((train, run))
        else:
            trains.append(train := run)
        if run.visits[-1] == timed[run.trip][-1]:
            ending[run.trip] = train
    return trains, joined


def join_coupled(runs: list[Run]) -> tuple[list[Run], Joined]:
    """Make one train of trips for as long as they leave and reach the same stations at the same times.

    A portion that runs alone before or after that is a train of its own there. Returns the trains, and what
    was joined.
    """
    trains, joined = [], []
    leaving = defaultdict[tuple[Place, float], list[Run]](list)

    def carrier(here: Visit, there: Visit) -> Run | None:
        for train in leaving[here.place, here.departure]:
            arrives = any((v.place, v.arrival) == (there.place, there.arrival) for v in train.visits[1:])
            if arrives and train.back == run.back:
                return train
        return None

    for run in sorted(runs, key=lambda run: (-len(run.visits), run.name)):
        carriers = [carrier(*leg) for leg in pairwise(run.visits)]
        hosts = [train for train in dict.fromkeys(carriers) if train]
        joined += [(train, run) for train in hosts]
        alone = [leg for leg, train in enumerate(carriers) if not train]
        starts, ends = ([leg for leg in alone if leg + step not in alone] for step in (-1, 1))
        for first, last in zip(starts, ends, strict=True):
            part = run.visits[first : last + 2]
            train = _lengthened(hosts, part)
            if not train:
                trains.append(train := replace(run, visits=part))
            for visit in part[:-1]:
                leaving[visit.place, visit.departure].append(train)
    return trains, joined


def _lengthened(trains: list[Run], part: list[Visit]) -> Run | None:
    """Add the part to a train that ends where it begins, or begins where it ends, if there is one."""
    for train in trains:
        for earlier, later in ((train.visits, part), (part, train.visits)):
            if earlier[-1].place is later[0].place and earlier[-1].arrival <= later[0].departure:
                train.visits = _end_to_end(earlier, later)
                return train
    return None


def _end_to_end(earlier: list[Visit], later: list[Visit]) -> list[Visit]:
    return [*earlier[:-1], earlier[-1]._replace(departure=later[0].departure), *later[1:]]
