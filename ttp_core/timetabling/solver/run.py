"""`solve`: the search and the proof take turns, or a core each, until they meet or the budget is spent."""

import contextlib
import math
import os
import time
from collections.abc import Callable, Generator, Iterator
from dataclasses import replace
from numbers import Integral

from ttp_core.errors import InputError
from ttp_core.timetabling.instance import Instance
from ttp_core.timetabling.relaxation import check_run
from ttp_core.timetabling.solver.grid import Grid, Path
from ttp_core.timetabling.solver.proof import Proof
from ttp_core.timetabling.solver.result import Progress, Result
from ttp_core.timetabling.solver.search import Search, total_loss
from ttp_core.timetabling.solver.worker import Worker
from ttp_core.timetabling.timetable import Timetable

_DEFAULT_SECONDS = 10
_MOVES_A_TURN = 200
_SECONDS_ALONE = 0.5  # an easy instance is solved before a second process could start
_SECONDS_BETWEEN_REPORTS = 0.2
_GRACE = 0.5  # seconds past the limit, for the first timetable and for the last tidying up


def solve(
    instance: Instance,
    *,
    time_limit: float | None = None,
    seed: int = 0,
    iterations: int | None = None,
    start: Timetable | None = None,
    progress: Callable[[Progress], object] | None = None,
    workers: int | None = None,
) -> Result:
    """Find a timetable without conflicts, and a proved bound on what any timetable can earn.

    The run ends when the two meet, after `time_limit` seconds, after so many `iterations` of ruin and
    recreate, or at an interrupt. Given neither limit, it takes 10 seconds. The same `seed` and `iterations`
    give the same result, for such a run stays on one core. Any other uses two, unless `workers` is 1.

    `start` is a timetable to begin from. It may belong to an earlier version of the instance: whatever
    no longer fits is planned anew. `progress` is called as the run goes on, and once at the end.

    >>> from ttp_core.timetabling import Call, Station, Train
    >>> line = [Station("A", 4, 2), Station("B", 4, 2)]
    >>> calls = [Call("A", departure=600), Call("B", arrival=620)]
    >>> trains = [Train("Express", calls, 120, 6, 9), Train("Freight", calls, 100, 2, 3)]
    >>> result = solve(Instance("Two at once", 1440, line, trains))
    >>> result.status, result.profit, result.changes[0].train, result.changes[0].in_the_way
    ('optimal', 212, 'Freight', ('Express',))
    """
    check_run(instance, time_limit, "solve")
    _check_options(seed, iterations, start, workers)
    if time_limit is None:
        time_limit = _DEFAULT_SECONDS if iterations is None else math.inf
    two_cores = iterations is None and (workers or _cores()) > 1
    run, reason, reported = (
        _Run(instance, time_limit, iterations, int(seed)),
        "the iteration budget",
        -math.inf,
    )
    try:
        run.search.keep(_usable_paths(run.grid, start))
        run.search.settle()
        with contextlib.closing(run.turns(two_cores)) as turns:
            for _ in turns:
                if progress and (iterations or run.seconds >= reported + _SECONDS_BETWEEN_REPORTS):
                    reported = run.seconds
                    progress(run.progress())
    except TimeoutError:
        reason = "the time limit"
    except KeyboardInterrupt:
        reason = "an interrupt"
    result = run.finish(reason)
    if progress:
        with contextlib.suppress(KeyboardInterrupt):
            progress(Progress(result.profit, result.upper_bound, result.seconds, result.iterations))
    return result


class _Run:
    def __init__(self, instance: Instance, time_limit: float, iterations: int | None, seed: int) -> None:
        self.began, self.time_limit, self.iterations, self.seed = (
            time.monotonic(),
            time_limit,
            iterations,
            seed,
        )
        self.grid = Grid(instance, deadline=self.began + time_limit + _GRACE)
        self.search = Search(self.grid, seed)
        self.moves, self.least_loss = 0, 0.0
        self.ideal = sum(train.profit for train in instance.trains)
        amounts = [(train.profit, train.shift_penalty, train.stretch_penalty) for train in instance.trains]
        self.whole = all(amount % 1 == 0 for train in amounts for amount in train)

    def turns(self, two_cores: bool) -> Generator[None, None, None]:
        """The main loop. Pauses after each turn."""
        search = self.search
        self.grid.deadline = self.began + self.time_limit
        proof: Proof | Worker = Proof(self.grid, search.best, self.seed)
        with contextlib.ExitStack() as on_leaving:
            while not self.proved and self.moves != self.iterations:
                temperature = search.temperature(self._share_spent())
                for _ in range(min(_MOVES_A_TURN, (self.iterations or 10**18) - self.moves)):
                    self.grid.check_time()
                    search.move(temperature)
                    self.moves += 1
                search.recombine(search.paths)

                try:
                    if two_cores and self.seconds > _SECONDS_ALONE:
                        two_cores = False
                        proof = on_leaving.enter_context(
                            contextlib.closing(Worker(self.grid, search.best, self.seed))
                        )
                    proof.advance(search.best, _MOVES_A_TURN)
                except ChildProcessError:  # one core will do
                    proof = Proof(self.grid, search.best, self.seed)
                self.least_loss = max(self.least_loss, proof.least_loss)
                if total_loss(proof.paths) < total_loss(search.best):
                    search.recombine(proof.paths)
                yield

    @property
    def seconds(self) -> float:
        return time.monotonic() - self.began

    @property
    def proved(self) -> bool:
        return self._gap() == 0

    def progress(self) -> Progress:
        profit = self.ideal - total_loss(self.search.best)
        return Progress(profit, profit + self._gap(), self.seconds, self.moves)

    def finish(self, reason: str) -> Result:
        self.grid.deadline = time.monotonic() + _GRACE if reason != "the iteration budget" else math.inf
        with contextlib.suppress(TimeoutError, KeyboardInterrupt):
            self.search.settle()
        timetable = Timetable.from_offsets(self.grid.instance, [path.offsets for path in self.search.best])
        bound = timetable.profit + self._gap()
        return Result(
            timetable.profit,
            bound,
            self.seconds,
            self.moves,
            status="optimal" if self.proved else "stopped",
            reason="" if self.proved else reason,
            timetable=replace(timetable, upper_bound=bound),
            instance=self.grid.instance,
        )

    def _gap(self) -> float:
        loss = total_loss(self.search.best)
        noise = 1e-6 * min(1, loss) + 1e-11 * loss  # what floating point may have added to the bound
        if self.whole:  # then so is every timetable's loss
            return max(0, round(loss) - math.ceil(self.least_loss - noise))
        return loss - self.least_loss if loss - self.least_loss > noise else 0

    def _share_spent(self) -> float:
        if self.iterations:
            return self.moves / self.iterations
        return self.seconds / min(self.time_limit or 1, 3600)  # past 1, longer coolings simply follow


def _usable_paths(grid: Grid, timetable: Timetable | None) -> Iterator[Path]:
    """The paths of an earlier timetable that the trains, as they are now, are still allowed to take."""
    for j, train in enumerate(grid.trains):
        calls = timetable.calls.get(train.id) if timetable else None
        if not timetable or not calls or len(calls) != len(train.calls):
            continue
        offsets = tuple(
            round((call.departure or 0) - asked) for call, asked in zip(calls, train.departures, strict=False)
        )
        in_range = offsets[0] in grid.shifts[j] and offsets[-1] in grid.rows[j]
        if in_range and list(offsets) == sorted(offsets) and train.pays(offsets):
            yield grid.path(j, offsets)


def _cores() -> int:
    """The cores that we may use. A container, as on Binder, can be rationed to fewer than it sees."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    with contextlib.suppress(OSError, ValueError), open("/sys/fs/cgroup/cpu.max", encoding="ascii") as file:
        quota, period = map(int, file.read().split())
        cores = min(cores, quota // period)
    return cores


def _check_options(seed: object, iterations: object, start: object, workers: object) -> None:
    if not isinstance(start, Timetable | None):
        raise InputError(f"start must be a Timetable, such as result.timetable, not a {type(start).__name__}")
    if not isinstance(seed, Integral):
        raise InputError(f"seed must be a whole number, not {seed!r}")
    for name, value, least in (("iterations", iterations, 0), ("workers", workers, 1)):
        if value is not None and not (isinstance(value, Integral) and int(value) >= least):
            raise InputError(f"{name} must be a whole number, {least} or more, not {value!r}")
