"""The compact model: a variable for each time, where `ilp` has one for each path. It is the usual first try.

Train j runs or not, and has an offset on each of its segments. Two trains on a segment go in one order or the
other, and a 0-1 variable y says which. If k enters g minutes after j,

    g ≥ b^{jk} − M (1 − y)        and        −g ≥ b^{kj} − M y.

M is a *big number*: just large enough that the row says nothing when it is switched off. The model is small,
but its LP is weak. With y = ½ both rows are half off, and trains pass through each other.
"""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import combinations, count, pairwise
from typing import TypeAlias

import pulp

from ttp_core import pulp_models
from ttp_core.errors import InputError
from ttp_core.status import Status
from ttp_core.tables import ShownAsTable, Table
from ttp_core.timetabling.instance import Instance, Train
from ttp_core.timetabling.relaxation import check_run
from ttp_core.timetabling.timetable import Timetable

MAX_SWITCHES = 200_000  # 0-1 variables for the trains' order

Time: TypeAlias = pulp.LpAffineExpression


class Model:
    """An instance's big-M model: PuLP's `problem`, and by train id its `runs` and its list of `offsets`.

    Raises `InputError` if it needs more than MAX_SWITCHES variables for the trains' order.
    """

    def __init__(self, instance: Instance) -> None:
        self.instance, self.problem = instance, pulp.LpProblem("timetabling", pulp.LpMaximize)
        self.runs: dict[str, pulp.LpVariable] = {}
        self.offsets: dict[str, list[pulp.LpVariable]] = {}
        self._switches = count()
        self.problem += pulp.lpSum(self.add_train(train) for train in instance.trains)
        for j, k in combinations(instance.trains, 2):
            for segment in sorted(set(instance.segments(j)) & set(instance.segments(k))):
                self.keep_apart(segment, j, k)
        self.count_tracks()

    def add_train(self, train: Train) -> pulp.LpAffineExpression:
        """Add a train's variables and its own rules. Returns what it earns."""
        name, variable = f"train{len(self.runs)}", self.problem.add_variable
        ranges = [self.instance.shifts(train), *[self.instance.offset_range(train)] * (len(train.calls) - 2)]
        runs = self.runs[train.id] = variable(f"{name}_runs", cat="Binary")
        offsets = self.offsets[train.id] = [
            variable(f"{name}_offset{leg}", allowed[0], allowed[-1], cat="Integer")
            for leg, allowed in enumerate(ranges)
        ]
        shift = variable(f"{name}_shift", 0)
        self.problem += shift >= offsets[0]
        self.problem += shift >= -offsets[0]
        for before, after in pairwise(offsets):
            self.problem += before <= after
        stretch = offsets[-1] - offsets[0]
        return train.profit * runs - train.shift_penalty * shift - train.stretch_penalty * stretch

    def keep_apart(self, segment: int, j: Train, k: Train) -> None:
        """On this segment k enters at least b^{jk} after j, or j at least b^{kj} after k."""
        b_jk, b_kj = self.instance.min_gap(segment, j, k), self.instance.min_gap(segment, k, j)
        if b_jk == b_kj == 0:
            return  # opposed, on double track
        cancelled = 2 - self.runs[j.id] - self.runs[k.id]
        gap = self._enters(k, segment) - self._enters(j, segment)
        for lap in self._laps(gap + b_kj - 1, b_jk - 1 - gap):
            j_first = self._switch()
            self.require(gap + lap - b_jk, unless=1 - j_first + cancelled)
            self.require(-gap - lap - b_kj, unless=j_first + cancelled)

    def require(self, slack: Time, *, unless: pulp.LpAffineExpression) -> None:
        """Add the row slack ≥ 0, in such a way that it is switched off when `unless` is 1 or more."""
        big_m = max(0, -_least(slack))
        self.problem += slack >= -big_m * unless

    def count_tracks(self) -> None:
        """Whenever a train comes into a station, those that have come and not yet gone must fit in."""
        stays = defaultdict(list)
        for train in self.instance.trains:
            for station, comes, goes in self._stays(train):
                for tracks, directions in self.instance.stations[station].track_limits:
                    if self.instance.direction(train) in directions:
                        stays[tracks, directions, station].append((self.runs[train.id], comes, goes))
        for (tracks, *_), visitors in stays.items():
            for runs, now, _ in visitors:
                present = []
                for other_runs, comes, goes in visitors:
                    for lap in self._laps(goes - now, now - comes):
                        if comes is now and lap == 0:
                            continue  # the train itself
                        to_come, gone = self._switch(), self._switch()
                        self.require(comes + lap - now - 1, unless=1 - to_come)
                        self.require(now - goes - lap - 1, unless=1 - gone)
                        self.problem += to_come + gone <= other_runs
                        present.append(other_runs - to_come - gone)
                if len(present) >= tracks:
                    self.problem += pulp.lpSum(present) <= tracks - 1 + (len(present) + 1 - tracks) * (
                        1 - runs
                    )

    def timetable(self) -> Timetable:
        """The timetable that the variables now hold. A train that would earn nothing is cancelled."""
        paths = []
        for train in self.instance.trains:
            offsets = tuple(round(offset.value() or 0) for offset in self.offsets[train.id])
            paths.append(
                offsets if (self.runs[train.id].value() or 0) > 0.5 and train.pays(offsets) else None
            )
        return Timetable.from_offsets(self.instance, paths)

    def _enters(self, train: Train, segment: int) -> Time:
        leg = self.instance.segments(train).index(segment)
        return train.departures[leg] + self.offsets[train.id][leg]

    def _stays(self, train: Train) -> Iterator[tuple[int, Time, Time]]:
        """Each station on the train's way, with its first and its last minute there."""
        leaves = [
            time + offset for time, offset in zip(train.departures, self.offsets[train.id], strict=True)
        ]
        arrives = [time + running for time, running in zip(leaves, train.running_times, strict=True)]
        return zip(self.instance.route(train), [leaves[0], *arrives], [*leaves, arrives[-1]], strict=True)

    def _laps(self, rising: Time, falling: Time) -> range:
        """The multiples of the period for which rising + lap ≥ 0 and falling − lap ≥ 0 can each hold."""
        period, lowest, highest = self.instance.period, _least(-rising), -_least(-falling)
        return range(lowest + -lowest % period, highest + 1, period)

    def _switch(self) -> pulp.LpVariable:
        if (number := next(self._switches)) == MAX_SWITCHES:
            raise InputError(
                f"{self.instance.name!r} needs more than {MAX_SWITCHES:,} variables for the order"
            )
        return self.problem.add_variable(f"y{number}", cat="Binary")


@dataclass(frozen=True, repr=False)
class Result(ShownAsTable):
    """What the best `timetable` found earns, and a `bound` on them all. The LP alone has no timetable."""

    status: Status
    objective: float
    bound: float
    timetable: Timetable | None

    def _table(self) -> Table:
        return Table.of_facts({"status": self.status, "profit": self.objective, "bound": self.bound})


def solve(instance: Instance, *, relax: bool = False, time_limit: float | None = None) -> Result:
    """Hand the instance's `Model` to HiGHS, for at most `time_limit` seconds; with `relax`, only its LP.

    The result has a `status`, the profit found as `objective`, a proved `bound` and a `timetable`. It suits a
    dozen trains or so. Raises `InputError` for a bad argument, or a model too large to write out.

    >>> from ttp_core.examples import corridors
    >>> solve(corridors.small()).objective, round(solve(corridors.small(), relax=True).objective)
    (345, 410)
    """
    check_run(instance, time_limit, "the compact model")
    model, ideal = Model(instance), sum(train.profit for train in instance.trains)
    if not instance.trains:
        return Result("optimal", 0, 0, None if relax else model.timetable())
    found = pulp_models.solve(model.problem, relax=relax, time_limit=time_limit)
    bound = ideal if found.bound is None else min(ideal, found.bound)
    if relax:
        return Result(found.status, bound, bound, None)
    timetable = Timetable.from_offsets(instance, [None] * len(instance.trains))
    if found.objective is not None:
        timetable = model.timetable()
    bound = timetable.profit if found.status == "optimal" else bound
    return Result(found.status, timetable.profit, bound, timetable)


def _least(time: Time) -> int:
    """The least value that the variables' bounds allow."""
    return round(time.constant + sum(min(a * x.lowBound, a * x.upBound) for x, a in time.items()))
