"""Whole timetables, with a proof of how good they are. All of this goes past the thesis."""

import math
import time
from collections.abc import Callable, Iterator

from ttp_core.timetabling.instance import Instance
from ttp_core.timetabling.solver.grid import Grid, Path
from ttp_core.timetabling.solver.result import Progress, Result
from ttp_core.timetabling.solver.search import Search, total_loss
from ttp_core.timetabling.timetable import Timetable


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
    began = time.monotonic()
    if time_limit is None:
        time_limit = 10 if iterations is None else math.inf
    grid = Grid(instance)
    search = Search(grid, seed)
    ideal, done, reason = sum(train.profit for train in instance.trains), 0, ""
    try:
        for _ in search.keep(_usable_paths(grid, start)):
            pass
        for _ in search.settle():
            pass
        while total_loss(search.best) > 0:
            seconds = time.monotonic() - began
            if seconds >= time_limit or done == iterations:
                reason = "the iteration budget" if done == iterations else "the time limit"
                break
            temperature = search.temperature(done / iterations if iterations else seconds / time_limit)
            for _ in range(min(500, iterations - done) if iterations else 500):
                search.move(temperature)
                done += 1
            search.recombine(search.paths)
            if progress:
                progress(Progress(ideal - total_loss(search.best), ideal, seconds, done))
    except KeyboardInterrupt:
        reason = "an interrupt"
    for _ in search.settle():
        pass
    timetable = Timetable.from_offsets(instance, [path.offsets for path in search.best], ideal)
    seconds = time.monotonic() - began
    return Result(
        timetable.profit,
        ideal,
        seconds,
        done,
        "stopped" if reason else "optimal",
        reason,
        timetable,
        instance,
    )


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
