"""What lesson 08 hands to the reader ready made: the restricted master, in plain data.

A path is (train id, offsets). A headway constraint is (place, minute), such as ("leaving Bay", 425).
"""

from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import cached_property, wraps
from itertools import islice
from operator import index
from typing import Any, NamedTuple, TypeVar

import numpy as np
from scipy.sparse import vstack

from ttp_core.errors import InputError
from ttp_core.exercises.checking.exercise import brief
from ttp_core.master import Master
from ttp_core.tables import ShownAsTable, Table
from ttp_core.timetabling import relaxation
from ttp_core.timetabling.instance import Instance, Offsets
from ttp_core.timetabling.nodes import Nodes
from ttp_core.timetabling.reduced_lp import Solution
from ttp_core.timetabling.separation import Row, Separator
from ttp_core.timetabling.space_time import Path
from ttp_core.timetabling.windows import ANY_TRAIN, Window
from ttp_core.views.timetables.row_words import headway_windows
from ttp_core.views.wording import listed

Toll = tuple[float, str, int, int, str | None]
_Made = TypeVar("_Made")

_ZERO = 1e-9
_MOST_LINES = 4  # that are remembered


class Reduced(ShownAsTable):
    """An optimum of the master. `solution` is the same in the package's form, for the pictures."""

    def __init__(self, solution: Solution) -> None:
        self.solution, self._nodes = solution, solution.nodes
        self.value, self.weights = solution.objective, solution.weights

    @cached_property
    def sigma(self) -> dict[str, float]:
        """{train: the dual of its train constraint}."""
        return dict(zip(self._nodes.number, self.solution.sigma.tolist(), strict=True))

    @cached_property
    def tolls(self) -> list[Toll]:
        """(w, place, first, last, payer) for each window of each constraint whose dual w is above 0."""
        line, tolls = self._nodes.instance, []
        for row, w in zip(self.solution.rows, self.solution.w.tolist(), strict=True):
            for window in row.windows if w and isinstance(row, Row) else ():
                place = _parts(line).places[window.segment, window.direction, window.at_arrival]
                payer = None if window.train == ANY_TRAIN else line.trains[window.train].id
                tolls.append(
                    (w, place, window.opens, window.opens + min(window.minutes, line.period) - 1, payer)
                )
        return tolls

    @cached_property
    def gains(self) -> dict[str, list[dict[int, float]]]:
        """{train: its `gain_table` under these tolls}, for a loop that does without `node_costs`."""
        nodes, gains = self._nodes, self._nodes.profit - self.solution.tolls
        return {
            train: [
                dict(zip(nodes.offset_ranges[j], leg, strict=True))
                for leg in gains[nodes.of_train(j)].tolist()
            ]
            for train, j in nodes.number.items()
        }

    @cached_property
    def headway(self) -> dict[str, int]:
        """{place: the minutes in its window}, for places such as "leaving Bay" and "reaching Cove"."""
        return {place: window.minutes for place, window in _parts(self._nodes.instance).windows.items()}

    @cached_property
    def loads(self) -> dict[str, dict[int, float]]:
        """{place: {minute: the weight of the paths that are there then}}, for the minutes in use."""
        nodes, flow, loads = self._nodes, self.solution.flow, {}
        used = np.flatnonzero(flow)
        for place, window in _parts(nodes.instance).windows.items():
            here = used[(nodes.segment[used] == window.segment) & (nodes.direction[used] == window.direction)]
            minutes = (nodes.departs[here] + window.at_arrival * nodes.running[here]) % nodes.instance.period
            load = np.bincount(minutes, flow[here])
            loads[place] = {minute: float(load[minute]) for minute in np.flatnonzero(load).tolist()}
        return loads

    def _table(self) -> Table:
        facts = {"value": self.value, "paths": len(self.solution.paths)}
        return Table.of_facts(facts | {"constraints between trains": len(self.solution.rows)})


def solve_reduced(line: Instance, paths: Iterable[Any], rows: Iterable[Any]) -> Reduced:
    """Step 2: solve the master that has these `paths`, the train constraints, and the constraints in `rows`.

    The result has `.value`, `.weights`, `.sigma`, `.tolls`, `.loads` and `.headway`.
    Raises `InputError` for a path or a constraint that this `line` does not have.
    """
    nodes, separator, *_ = _parts(line)
    own_paths, own_rows = [read_path(line, path) for path in paths], [read_row(line, row) for row in rows]
    visited, counted = nodes.visited_by(own_paths), separator.nodes_in(own_rows)
    master = Master(maximise=True)
    master.add_rows([[]] * (len(line.trains) + len(own_rows)), upper=1)
    matrix = visited @ vstack([nodes.first_legs(), counted], format="csr").T
    master.add_columns([path.profit for path in own_paths], matrix.tocsr())
    optimum = master.solve()
    x, duals = (np.where(vector > _ZERO, vector, 0) for vector in (optimum.values, optimum.duals))
    sigma, w = np.split(duals, [len(line.trains)])
    return Reduced(
        Solution((optimum.objective,), own_paths, x, own_rows, w, sigma, nodes, x @ visited, w @ counted)
    )


def gain_table(line: Instance, train: str, costs: Mapping[tuple[str, int], float]) -> list[dict[int, float]]:
    """For each leg of this `train` (an id), {offset: its part of the profit, less its nodes' `costs`}.

    A gain is −∞ where the train may not start. Raises `InputError` for an unknown train, or other `costs`.
    """
    if not isinstance(train, str) or not isinstance(costs, Mapping):
        raise InputError("gain_table takes the line, a train's id, and the dict that node_costs returns")
    parts, request, table = _parts(line), line.train(train), []
    j, way = parts.nodes.number[train], line.direction(request)
    offsets, profits = parts.nodes.offset_ranges[j], parts.nodes.profit[parts.nodes.of_train(j)].tolist()
    for leg, segment in enumerate(line.segments(request)):
        gains = dict(zip(offsets, profits[leg], strict=True))
        for at_arrival, asked in [(False, request.departures[leg]), (True, request.arrivals[leg])]:
            place = parts.places[segment, way, at_arrival]
            for offset in offsets:
                gains[offset] -= costs.get((place, (asked + offset) % line.period), 0)
        table.append(gains)
    return table


def walk_back(best: Sequence[Mapping[int, float]]) -> Offsets:
    """The offsets of the best path in a table that `sweep` has filled in. Else raises `InputError`."""
    if isinstance(best, Mapping):
        raise InputError("walk_back takes the sweep's whole table: a list with a dict for every leg")
    offsets = [max(best[-1], key=best[-1].__getitem__)]
    for leg in reversed(best[:-1]):
        offsets.append(max((offset for offset in leg if offset <= offsets[-1]), key=leg.__getitem__))
    return tuple(reversed(offsets))


def broken_overtakings(lp: Reduced) -> list[Row]:
    """Step 5: for each segment and two trains, the overtaking constraint that `lp` violates most, if any."""
    return _parts(lp.solution.nodes.instance).separator.violated_overtakings(lp.solution.flow)


def after_rounds(line: Instance, rounds: int) -> Reduced:
    """The master in this round of the package's run, not the lesson's. Saved copies of the lesson use it."""
    *_, step = islice(relaxation.steps(line, shortcuts=False), 2 * max(1, rounds))
    return Reduced(step.solution)


def read_path(line: Instance, path: Any) -> Path:
    """A reader's (train id, offsets) as a `Path`. Raises `InputError` unless the train can run so."""
    nodes = _parts(line).nodes
    try:
        name, offsets = path[0], tuple(map(index, path[1]))
        j = nodes.number[name]
        train, allowed = line.trains[j], nodes.offset_ranges[j]
        legal = len(offsets) == len(train.departures) and list(offsets) == sorted(offsets)
    except (TypeError, LookupError):
        raise InputError(f"a path is (a train's id, its offsets), and not {_told(path)}") from None
    if not (legal and offsets[0] in line.shifts(train) and all(offset in allowed for offset in offsets)):
        raise InputError(
            f"{name} has no path {offsets}. It needs {len(train.departures)} offsets from {allowed[0]} to "
            f"{allowed[-1]} that never fall, and the first is at most {line.shifts(train)[-1]}"
        )
    return Path(name, offsets, train.earns(offsets))


def read_row(line: Instance, row: Any) -> Row:
    """A reader's (place, minute) as a `Row`. Raises `InputError` if the line has no such place."""
    if isinstance(row, Row):
        return row
    windows = _parts(line).windows
    try:
        place, minute = row
        return Row((windows[place]._replace(opens=int(minute) % line.period),), load=0)
    except (TypeError, ValueError, KeyError):
        places = listed(map(repr, windows), "or")
        raise InputError(
            f"a constraint is (place, minute), and not {_told(row)}. The place is {places}"
        ) from None


def _told(item: Any) -> str:
    """A wrong path or constraint, in short, with the cure if it is a whole list of them."""
    is_many = isinstance(item, list) and all(isinstance(part, tuple) for part in item)
    return brief(item) + (" (add a list with +=, and not with append)" if is_many else "")


def check_line(line: Instance) -> None:
    """Raise `InputError` unless the thesis's constraints say all that this line needs."""
    relaxation.check_run(line, None, "the LP")
    if any(station.track_limits for station in line.stations):
        raise InputError("The lesson's version has no constraints for station tracks. timetabling.relax has.")


def remembered_by_line(make: Callable[[Instance], _Made]) -> Callable[[Instance], _Made]:
    """Cache `make` for the last few lines. It goes by identity, since a whole day is too slow to hash."""
    kept: dict[int, tuple[Instance, _Made]] = {}  # holding the line keeps its id from being used again

    @wraps(make)
    def remembered(line: Instance) -> _Made:
        if id(line) not in kept:
            if not isinstance(line, Instance):
                raise InputError(f"the line comes first, and not a {type(line).__name__}")
            if len(kept) >= _MOST_LINES:
                del kept[next(iter(kept))]
            kept[id(line)] = line, make(line)
        return kept[id(line)][1]

    return remembered


class _Parts(NamedTuple):
    nodes: Nodes
    separator: Separator
    windows: dict[str, Window]
    places: dict[tuple[int, int, bool], str]  # by segment, direction and at_arrival


@remembered_by_line
def _parts(line: Instance) -> _Parts:
    """What is the same in every round."""
    check_line(line)
    nodes, windows = Nodes(line), headway_windows(line)
    places = {(w.segment, w.direction, w.at_arrival): place for place, w in windows.items()}
    return _Parts(nodes, Separator(nodes), windows, places)
