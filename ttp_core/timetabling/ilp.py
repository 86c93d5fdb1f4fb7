"""The integer programme (3.1)-(3.7), written out in full. It is for reading, and for tiny instances.

There is a variable x_P for each path P of positive profit. Every constraint says "at most one of these
paths", so this is a *set packing* problem, and a constraint is no more than a set of paths:

    (3.2)  the paths of one train
    (3.3)  the paths that reach a station within a window of a_i minutes
    (3.4)  the paths that leave a station within a window of d_i minutes
    (3.5)  the paths of train j that leave a station in one window, and those of train k in another

"pairs" is the weak rule that (3.5) improves on: j leaving at one minute, and k too soon after it.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations, permutations

import networkx as nx
import pulp

from ttp_core.errors import InputError, SolverError
from ttp_core.pulp_models import InterruptibleHiGHS
from ttp_core.tables import Table, number
from ttp_core.timetabling import space_time
from ttp_core.timetabling.instance import Instance, Train
from ttp_core.timetabling.space_time import Path
from ttp_core.timetabling.timetable import Timetable

MAX_PATHS = 5_000
MAX_ENTRIES = 3_000_000  # ones in the matrix, repeated rows included
MAX_SECONDS = 300
THESIS = ("3.2", "3.3", "3.4", "3.5")


def model(
    instance: Instance, *, families: Sequence[str] = THESIS
) -> tuple[pulp.LpProblem, dict[Path, pulp.LpVariable]]:
    """The ILP with these families of constraints, and the variable of each path."""
    paths = all_paths(instance)
    problem = pulp.LpProblem("timetabling", pulp.LpMaximize)
    # Each x_P is at least 0 (3.6), and whole (3.7).
    x = {P: problem.add_variable(f"x{n}", 0, cat="Integer") for n, P in enumerate(paths)}
    problem += pulp.lpSum(P.profit * x[P] for P in paths)  # (3.1)
    for members in constraints(instance, paths, families=families):  # (3.2)-(3.5)
        problem += pulp.lpSum(x[P] for P in members) <= 1
    return problem, x


@dataclass(frozen=True)
class Solution:
    objective: float
    weights: dict[Path, float]  # the x_P above zero
    timetable: Timetable | None  # None if some x_P is a fraction

    def __repr__(self) -> str:
        return repr(self._table())

    def _repr_html_(self) -> str:
        return self._table().html()

    def _table(self) -> Table:
        rows = [
            [P.train, ", ".join(map(number, P.offsets)), P.profit, weight]
            for P, weight in self.weights.items()
        ]
        return Table(["train", "offsets", "profit", "x"], [*rows, ["in all", None, self.objective, None]])


def solve(instance: Instance, *, families: Sequence[str] = THESIS, relax: bool = False) -> Solution:
    """Solve the ILP or, with `relax`, the LP that is left without (3.7). An interrupt abandons it.

    >>> from ttp_core.examples import corridors
    >>> solve(corridors.small(), relax=True).objective
    362.0
    """
    problem, x = model(instance, families=families)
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
    if sum(space_time.count_paths(instance, train) for train in instance.trains) > MAX_PATHS:
        raise InputError(f"{instance.name!r} has more than {MAX_PATHS:,} paths, {_TOO_LARGE}")
    return [path for train in instance.trains for path in space_time.paths(instance, train)]


def constraints(
    instance: Instance, paths: Sequence[Path], *, families: Sequence[str] = THESIS
) -> list[tuple[Path, ...]]:
    """Each constraint, as the paths in it. Repeats are left out, and so is all that (3.2) says already."""
    rules = {"3.3": _arrivals, "3.4": _departures, "3.5": _overtakings, "pairs": _pairs}
    if unknown := [family for family in families if family not in ("3.2", *rules)]:
        raise InputError(
            f"there is no family {unknown[0]!r}: choose from '3.2', {', '.join(map(repr, rules))}"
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


def packing_graph(instance: Instance, paths: Sequence[Path]) -> nx.Graph:
    """These paths as nodes, joined where a constraint holds both. A timetable is a stable set in it."""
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


def _arrivals(instance: Instance, visits: _Visits) -> Iterator[list[Path]]:
    for i, trains in enumerate(visits.trains):
        a, r = instance.stations[i + 1].arrival_headway, {j.id: instance.leg(j, i)[1] for j in trains}
        for u in sorted({v + r[j.id] for j in trains for v in visits.minutes(i, j)}):
            yield [P for j in trains for P in visits.leaving(i, j, range(u - r[j.id], u - r[j.id] + a))]


def _departures(instance: Instance, visits: _Visits) -> Iterator[list[Path]]:
    for i, trains in enumerate(visits.trains):
        d = instance.stations[i].departure_headway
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
