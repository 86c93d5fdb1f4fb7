"""The integer programme (3.1)-(3.7), written out in full. It is for reading, and for tiny instances.

There is a variable x_P for each path P of positive profit. Every constraint says "at most one of these
paths", so this is a *set packing* problem, and a constraint is no more than a set of paths:

    (3.2)  the paths of one train
    (3.3)  the paths that reach a station within a window of a_i minutes
    (3.4)  the paths that leave a station within a window of d_i minutes
    (3.5)  the paths of train j that leave a station in one window, and those of train k in another

"pairs" is the weak rule that (3.5) improves on: j leaving at one minute, and k too soon after it.

On a line with both directions, (3.3) and (3.4) count one direction at a time, and (3.5) also holds for
opposing trains on a single track. "tracks" is the one family that is not packing: a station may hold several.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations, permutations

import networkx as nx
import pulp

from ttp_core.errors import InputError, SolverError
from ttp_core.pulp_models import InterruptibleHiGHS
from ttp_core.tables import ShownAsTable, Table, number
from ttp_core.timetabling import space_time
from ttp_core.timetabling.gaps import BACK, OUTWARD
from ttp_core.timetabling.instance import Instance, Station, Train
from ttp_core.timetabling.space_time import Path
from ttp_core.timetabling.timetable import Timetable

MAX_PATHS = 5_000
MAX_ENTRIES = 3_000_000  # ones in the matrix, repeated rows included
MAX_SECONDS = 300
THESIS = ("3.2", "3.3", "3.4", "3.5")
EVERY_RULE = (*THESIS, "tracks")


def model(
    instance: Instance, *, families: Sequence[str] = EVERY_RULE, paths: Sequence[Path] | None = None
) -> tuple[pulp.LpProblem, dict[Path, pulp.LpVariable]]:
    """The ILP with these families of constraints, over these paths or else all; and each path's variable."""
    paths = all_paths(instance) if paths is None else paths
    problem = pulp.LpProblem("timetabling", pulp.LpMaximize)
    # Each x_P is at least 0 (3.6), and whole (3.7).
    x = {P: problem.add_variable(f"x{n}", 0, cat="Integer") for n, P in enumerate(paths)}
    problem += pulp.lpSum(P.profit * x[P] for P in paths)  # (3.1)
    for members in constraints(instance, paths, families=families):  # (3.2)-(3.5)
        problem += pulp.lpSum(x[P] for P in members) <= 1
    for members, tracks in track_constraints(instance, paths) if "tracks" in families else ():
        problem += pulp.lpSum(x[P] for P in members) <= tracks
    return problem, x


@dataclass(frozen=True, repr=False)
class Solution(ShownAsTable):
    """An optimum of the written-out model."""

    objective: float
    weights: dict[Path, float]  # the x_P above zero
    timetable: Timetable | None  # None if some x_P is a fraction

    def _table(self) -> Table:
        rows = [
            [P.train, ", ".join(map(number, P.offsets)), P.profit, weight]
            for P, weight in self.weights.items()
        ]
        return Table(["train", "offsets", "profit", "x"], [*rows, ["in all", None, self.objective, None]])


def solve(
    instance: Instance,
    *,
    families: Sequence[str] = EVERY_RULE,
    relax: bool = False,
    paths: Sequence[Path] | None = None,
) -> Solution:
    """Solve `model` or, with `relax`, the LP that is left without (3.7). An interrupt abandons it.

    Raises `InputError` if the model is too large to write out, and `SolverError` after MAX_SECONDS.

    >>> from ttp_core.examples import corridors
    >>> solve(corridors.small(), relax=True).objective
    362.0
    """
    problem, x = model(instance, families=families, paths=paths)
    # Presolve takes minutes over these long, overlapping rows, and the search itself seconds.
    highs = InterruptibleHiGHS(msg=False, mip=not relax, presolve="off", gapRel=0, timeLimit=MAX_SECONDS)
    problem.solve(highs)
    if x and problem.sol_status != pulp.LpSolutionOptimal:
        raise SolverError(f"HiGHS proved no optimum in {MAX_SECONDS} s; timetabling.solve is far quicker")
    weights = {P: weight for P in x if (weight := round(x[P].value(), 9)) > 1e-6}
    if any(weight < 1 - 1e-6 for weight in weights.values()):
        return Solution(round(sum(P.profit * x[P].value() for P in x), 6), weights, None)
    chosen = {P.train: P.offsets for P in weights}
    timetable = Timetable.from_offsets(instance, [chosen.get(train.id) for train in instance.trains])
    return Solution(timetable.profit, weights, timetable)


def all_paths(instance: Instance) -> list[Path]:
    """Every train's paths of positive profit. Raises `InputError` if there are more than MAX_PATHS."""
    if sum(space_time.count_paths(instance, train) for train in instance.trains) > MAX_PATHS:
        raise InputError(f"{instance.name!r} has more than {MAX_PATHS:,} paths, {_TOO_LARGE}")
    return [path for train in instance.trains for path in space_time.paths(instance, train)]


def constraints(
    instance: Instance, paths: Sequence[Path], *, families: Sequence[str] = THESIS
) -> list[tuple[Path, ...]]:
    """Each "at most one" constraint, as the paths in it. Repeats are left out, as is all that (3.2) says."""
    rules = {"3.3": _arrivals, "3.4": _departures, "3.5": _overtakings, "pairs": _pairs}
    if unknown := [family for family in families if family not in (*EVERY_RULE, *rules)]:
        raise InputError(
            f"there is no family {unknown[0]!r}: choose from {', '.join(map(repr, EVERY_RULE))}, 'pairs'"
        )
    if "3.2" not in families:
        raise InputError("family '3.2' is always needed: without it a train could run many times")
    visits, entries = _Visits(instance, paths), 0
    rows = [tuple(P for P in paths if P.train == train.id) for train in instance.trains]
    for family in families:
        for members in rules[family](instance, visits) if family in rules else ():
            if members and members[0].train != members[-1].train:  # they come train by train
                rows.append(tuple(sorted(members)))
            if (entries := entries + len(members)) > MAX_ENTRIES:
                raise InputError(
                    f"{instance.name!r} has more than {MAX_ENTRIES:,} coefficients, {_TOO_LARGE}"
                )
    return list(dict.fromkeys(filter(None, rows)))


def track_constraints(instance: Instance, paths: Sequence[Path]) -> list[tuple[tuple[Path, ...], int]]:
    """For each station and minute that could be overfull: the paths that are there, and how many may be.

    A path that stands for more than a period is there twice, and listed twice.
    """
    present = defaultdict(list)
    for P in paths:
        train = instance.train(P.train)
        for i, call in zip(instance.route(train), train.calls_at(P.offsets), strict=True):
            times = [time for time in (call.arrival, call.departure) if time is not None]
            for tracks, directions in instance.stations[i].track_limits:
                for minute in (
                    range(times[0], times[-1] + 1) if instance.direction(train) in directions else ()
                ):
                    present[tracks, directions, i, minute % instance.period].append(P)
    rows = ((tuple(members), tracks) for (tracks, *_), members in present.items() if len(members) > tracks)
    return list(dict.fromkeys(rows))


def packing_graph(instance: Instance, paths: Sequence[Path]) -> nx.Graph:
    """These paths as nodes, joined where one of the `constraints` holds both. A timetable is a stable set."""
    result: nx.Graph = nx.Graph()
    result.add_nodes_from(paths)
    for members in constraints(instance, paths):
        result.add_edges_from(combinations(members, 2))
    return result


def overtaking_windows(
    instance: Instance, i: int, j: Train, k: Train, v1: int, v2: int
) -> tuple[range, range]:
    """The minutes of (3.5), for v1 ≤ v2 < v1 + b^{jk}: j may leave in the first or k in the second."""
    return range(v1, v2 + instance.min_gap(i, k, j)), range(v2, v1 + instance.min_gap(i, j, k))


_TOO_LARGE = "too many to write out. timetabling.relax and timetabling.solve do without the list"


class _Visits:
    """The thesis's P^j_w: the paths of train j that enter segment i at minute w of the period."""

    def __init__(self, instance: Instance, paths: Iterable[Path]) -> None:
        self.period = instance.period
        self.paths: dict[tuple[int, str], dict[int, list[Path]]] = defaultdict(dict)
        self.trains: list[list[Train]] = [[] for _ in instance.stations[1:]]  # on each segment
        for train in instance.trains:
            for i in instance.segments(train):
                self.trains[i].append(train)
        for path in paths:
            train = instance.train(path.train)
            for i, asked, offset in zip(
                instance.segments(train), train.departures, path.offsets, strict=True
            ):
                self.paths[i, train.id].setdefault((asked + offset) % self.period, []).append(path)

    def minutes(self, i: int, train: Train) -> list[int]:
        return sorted(self.paths[i, train.id])

    def leaving(self, i: int, train: Train, window: range) -> list[Path]:
        by_minute = self.paths[i, train.id]
        return [path for minute in window[: self.period] for path in by_minute.get(minute % self.period, ())]


def _each_way(
    instance: Instance, visits: _Visits
) -> Iterator[tuple[int, tuple[Station, Station], list[Train]]]:
    """Each segment in each direction: its number, the stations from and to, and the trains."""
    for i, trains in enumerate(visits.trains):
        for way in (OUTWARD, BACK):
            yield i, instance.ends(i, way), [j for j in trains if instance.direction(j) == way]


def _arrivals(instance: Instance, visits: _Visits) -> Iterator[list[Path]]:
    for i, (_, there), trains in _each_way(instance, visits):
        a, r = there.arrival_headway, {j.id: instance.leg(j, i)[1] for j in trains}
        for u in sorted({v + r[j.id] for j in trains for v in visits.minutes(i, j)}):
            yield [P for j in trains for P in visits.leaving(i, j, range(u - r[j.id], u - r[j.id] + a))]


def _departures(instance: Instance, visits: _Visits) -> Iterator[list[Path]]:
    for i, (here, _), trains in _each_way(instance, visits):
        d = here.departure_headway
        for v in sorted({v for j in trains for v in visits.minutes(i, j)}):
            yield [P for j in trains for P in visits.leaving(i, j, range(v, v + d))]


def _overtakings(instance: Instance, visits: _Visits) -> Iterator[list[Path]]:
    for i, j, k, v1, v2 in _too_soon(instance, visits):
        for_j, for_k = overtaking_windows(instance, i, j, k, v1, v2)
        yield visits.leaving(i, j, for_j) + visits.leaving(i, k, for_k)


def _pairs(instance: Instance, visits: _Visits) -> Iterator[list[Path]]:
    for i, j, k, v1, v2 in _too_soon(instance, visits):
        yield visits.leaving(i, j, range(v1, v1 + 1)) + visits.leaving(i, k, range(v2, v2 + 1))


def _too_soon(instance: Instance, visits: _Visits) -> Iterator[tuple[int, Train, Train, int, int]]:
    """Each way in which j can enter segment i at v1, and k less than b^{jk} later, at v2."""
    for i, trains in enumerate(visits.trains):
        for j, k in permutations(trains, 2):
            b, k_minutes = min(instance.min_gap(i, j, k), instance.period), set(visits.minutes(i, k))
            for v1 in visits.minutes(i, j):
                yield from (
                    (i, j, k, v1, v2) for v2 in range(v1, v1 + b) if v2 % instance.period in k_minutes
                )
