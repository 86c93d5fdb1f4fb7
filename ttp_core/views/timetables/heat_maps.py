"""The pictures of lesson 08: tolls as heat on the graph, violated constraints, and the LP's value."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from itertools import groupby
from typing import Any, NamedTuple

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.ticker import MaxNLocator
from scipy.sparse import csr_array

from ttp_core.tables import number
from ttp_core.timetabling.gaps import OUTWARD
from ttp_core.timetabling.instance import Instance, Offsets, Train
from ttp_core.timetabling.limits import LimitRow, LimitSeparator
from ttp_core.timetabling.nodes import Nodes
from ttp_core.timetabling.reduced_lp import AnyRow, Solution
from ttp_core.timetabling.relaxation import Step
from ttp_core.timetabling.separation import Row, Separator
from ttp_core.timetabling.space_time import Path
from ttp_core.timetabling.windows import ANY_TRAIN, Window
from ttp_core.views import style
from ttp_core.views.timetables.diagram import Diagram, busy_window
from ttp_core.views.timetables.train_labels import shortened

_HEAT = colormaps["YlOrBr"]
_BOUND: Mapping[str, Any] = {
    "color": style.INK,
    "linestyle": "dashed",
    "linewidth": 1.2,
    "label": "proved bound",
}
_MOST_NUMBERS = 24  # written on one heat map
_NUMBER_ROOM = 0.36, 0.15  # inches
_ABOVE, _BELOW = -1, 1


class _Spot(NamedTuple):
    """A minute at a station. It is drawn on the `side` of the station's line where its trains run."""

    kind: str  # "arrival", "departure" or "stay"
    station: str
    side: int
    time: int


def roomy_window(instance: Instance) -> tuple[float, float]:
    """The time that the requests take, and a little more for trains that are moved."""
    start, end = busy_window(instance)
    return (start - 2, end + 4) if end - start + 6 < instance.period else (start, end)


def heat(sheet: Diagram, solution: Solution, train: Train | None = None) -> None:
    """Colour each node by the toll that this train would pay there; with no train, by all the tolls."""
    instance, tolls = sheet.instance, _own_tolls(solution, train)
    for place in np.flatnonzero(solution.w).tolist():
        for node in _spots_of(solution, solution.rows[place], train):
            tolls[node] += solution.w[place]
    dearest = max((train.profit for train in instance.trains), default=1)
    for toll, nodes in groupby(sorted(tolls, key=tolls.__getitem__), key=tolls.__getitem__):
        _cells(sheet, nodes, facecolor=_HEAT(0.2 + 0.7 * min(1, toll / dearest) ** 0.5), linewidth=0)
    for words, shade in [("low toll", 0.3), ("high toll", 0.8)]:
        sheet.explain_patch(words, _HEAT(shade))
    _write_tolls(sheet, tolls)


def priced_path(sheet: Diagram, solution: Solution, train: Train, offsets: Offsets, words: str) -> None:
    """One path of a train, among the train's nodes and the tolls that it faces."""
    heat(sheet, solution, train)
    _dots(sheet, train)
    sheet.request(train)
    sheet.path(train, offsets, label="", linewidth=3)
    sheet.explain(f"{shortened(train.id)}: {words}", color=sheet.colour(train), linewidth=3)


def paths_in(sheet: Diagram, solution: Solution, row: AnyRow) -> dict[Path, float]:
    """Draw the paths in use, faintly unless they lie in this row. Returns those that do.

    A reader's own row does not say which paths it counts, so all are drawn in full and none is returned.
    """
    weights = solution.weights
    if row.kind == "own":
        sheet.fractions(weights, numbers=False)
        return {}
    counts = solution.nodes.visited_by([*weights]) @ _nodes_in(solution.nodes, [row]).toarray()[0]
    inside = {path: x for (path, x), count in zip(weights.items(), counts, strict=True) if count > 0.5}
    named = {path.train for path in inside}
    for path, x in weights.items():
        if path not in inside:
            train, label = sheet.instance.train(path.train), "" if path.train in named else None
            sheet.path(train, path.offsets, label=label, linewidth=4 * x, alpha=0.35)
            named.add(path.train)
    sheet.fractions(inside, numbers=False)
    return inside


def _dots(sheet: Diagram, train: Train) -> None:
    """A dot for each node at which this train may leave a station."""
    for leg, (call, leaves) in enumerate(zip(train.calls, train.departures, strict=False)):
        offsets = sheet.instance.offset_range(train) if leg else sheet.instance.shifts(train)
        minutes = [minute for offset in offsets for minute in sheet.repeats(leaves + offset)]
        sheet.ax.plot(minutes, [sheet.y[call.station]] * len(minutes), ".", ms=3, color=style.INK, zorder=4)
    sheet.explain("its nodes", marker=".", linestyle="", color=style.INK)


def outline(sheet: Diagram, row: AnyRow, *, colour: str | None = None) -> None:
    """Mark a row's minutes, in this `colour` or else red. A single train's window has the train's colour."""

    def mark(spots: Iterable[_Spot], own: str = style.RED) -> None:
        look = {"facecolor": (colour or own, 0.45), "edgecolor": colour or style.RED}
        _cells(sheet, spots, linewidth=0.4 if colour else 1, zorder=2 if colour else 4, **look)

    if isinstance(row, Row):
        for place, window in enumerate(row.windows):
            spots = _spots_in(sheet.instance, window)
            if place and row.kind == "overtaking":  # across the line, clear of the first window
                spots = [spot._replace(side=-spot.side) for spot in spots]
            shared = window.train == ANY_TRAIN
            mark(spots, style.RED if shared else sheet.colour(sheet.instance.trains[window.train]))
    elif row.kind == "tracks":
        mark(_stay(row))
    else:
        for minute in sheet.repeats(row.minute):
            sheet.ax.axvspan(minute - 0.5, minute + 0.5, color=colour or style.RED, alpha=0.3, linewidth=0)


def values(run: Iterable[Step]) -> style.Picture:
    """The master's value and the proved bound, round by round."""
    rounds = {len(step.solution.history): step for step in run}  # the later step of each round
    last = rounds[max(rounds)]
    picture, ax = style.canvas(
        f"Over {len(rounds)} rounds the master's value falls with new constraints and rises with new paths, "
        f"and ends at {number(last.solution.objective)}. The bound only falls.",
        style.WIDE,
    )
    ax.step(list(rounds), [step.bound for step in rounds.values()], where="post", **_BOUND)
    chart(ax, last.solution.history)
    ax.set_ylabel("profit")
    ax.legend(loc="lower right", frameon=False, ncols=3)
    return picture


def chart(ax: Axes, history: Sequence[float], bound: float | None = None) -> None:
    """The LP's value in each round, marked by what moved it."""
    rounds, value = np.arange(1, len(history) + 1), np.array(history)
    change = np.diff(value, prepend=value[0])
    ax.plot(rounds, value, color=style.GREY, linewidth=1, marker=".", markersize=4)
    for moved, marker, colour, words in [
        (change < -1e-6, "v", style.RED, "after new constraints"),
        (change > 1e-6, "^", style.BLUE, "after new paths"),
    ]:
        ax.plot(
            rounds[moved], value[moved], marker, color=colour, ms=6 if len(value) < 40 else 3, label=words
        )
    if bound is not None:
        ax.axhline(bound, **_BOUND)
    ax.set_xlabel("round")
    ax.xaxis.set_major_locator(MaxNLocator("auto", integer=True, steps=[1, 2, 5, 10]))


def _spot(instance: Instance, segment: int, direction: int, at_arrival: bool, minute: int) -> _Spot:
    station = instance.ends(segment, direction)[at_arrival].name
    side = _ABOVE if at_arrival == (direction == OUTWARD) else _BELOW
    return _Spot("arrival" if at_arrival else "departure", station, side, minute % instance.period)


def _spots_in(instance: Instance, window: Window) -> list[_Spot]:
    minutes = range(window.opens, window.opens + min(window.minutes, instance.period))
    return [_spot(instance, window.segment, window.direction, window.at_arrival, m) for m in minutes]


def _stay(row: LimitRow) -> list[_Spot]:
    return [_Spot("stay", row.name, side, row.minute) for side in (_ABOVE, _BELOW)]


def _spots_of(solution: Solution, row: AnyRow, train: Train | None) -> set[_Spot]:
    """Where this train, or any train, pays the row's toll. For a reader's own rows see `_own_tolls`."""
    instance = solution.nodes.instance
    if isinstance(row, Row):
        windows = [w for w in row.windows if train is None or _binds(instance, w, train)]
        return {spot for window in windows for spot in _spots_in(instance, window)}
    if row.kind == "own":
        return set()
    if train is not None:  # a station may count one direction only
        counts = _nodes_in(solution.nodes, [row]).indices
        if solution.nodes.number[train.id] not in solution.nodes.train[counts]:
            return set()
    return set(_stay(row))


def _own_tolls(solution: Solution, train: Train | None) -> defaultdict[_Spot, float]:
    """What a reader's own rows charge at each departure: the part of its toll that no other row explains."""
    nodes, tolls = solution.nodes, defaultdict[_Spot, float](float)
    tolled = [(row, w) for row, w in zip(solution.rows, solution.w.tolist(), strict=True) if w]
    if all(row.kind != "own" for row, _ in tolled):
        return tolls
    rest = solution.tolls.copy()
    windows = {row: w for row, w in tolled if isinstance(row, Row)}
    for family in (windows, {row: w for row, w in tolled if row.kind == "tracks"}):
        rest -= np.array([*family.values()]) @ _nodes_in(nodes, [*family])
    for node in np.flatnonzero(rest > 1e-6).tolist():
        if train is None or nodes.train[node] == nodes.number[train.id]:
            way = int(nodes.segment[node]), int(nodes.direction[node])
            spot = _spot(nodes.instance, *way, at_arrival=False, minute=int(nodes.departs[node]))
            tolls[spot] = max(tolls[spot], rest[node])
    return tolls


def _nodes_in(nodes: Nodes, rows: Sequence[Any]) -> csr_array:
    """The matrix [row, node], for some rows of windows or else some rows of station tracks."""
    return (Separator(nodes) if rows and isinstance(rows[0], Row) else LimitSeparator(nodes)).nodes_in(rows)


def _binds(instance: Instance, window: Window, train: Train) -> bool:
    if window.train == ANY_TRAIN:
        return window.direction == instance.direction(train)
    return instance.trains[window.train].id == train.id


def _edge(sheet: Diagram, node: _Spot) -> float:
    """The height of a cell's far edge. Its near edge is the station's line."""
    return sheet.y[node.station] + node.side * 0.04 * max(sheet.y.values())


def _cells(sheet: Diagram, nodes: Iterable[_Spot], **look: Any) -> None:
    corners = [
        [(minute - 0.5, line), (minute + 0.5, line), (minute + 0.5, edge), (minute - 0.5, edge)]
        for node in nodes
        for line, edge in [(sheet.y[node.station], _edge(sheet, node))]
        for minute in sheet.repeats(node.time)
    ]
    sheet.ax.add_collection(PolyCollection(corners, **look), autolim=False)


def _write_tolls(sheet: Diagram, tolls: Mapping[_Spot, float]) -> None:
    """Write the highest toll of each unbroken run of minutes. Where numbers would touch, the higher stays."""
    peaks = []
    for _, run in groupby(enumerate(sorted(tolls)), key=lambda item: (item[1][:3], item[1].time - item[0])):
        nodes = [node for _, node in run]
        dearest = [node for node in nodes if tolls[node] == max(map(tolls.__getitem__, nodes))]
        peaks.append(dearest[len(dearest) // 2])
    if len(peaks) > _MOST_NUMBERS:
        return
    ax, written = sheet.ax, list[tuple[float, float]]()
    per_inch = ax.figure.dpi * np.abs(np.divide(ax.viewLim.size, ax.bbox.size))
    width, height = (_NUMBER_ROOM * per_inch).tolist()
    backing = {"facecolor": style.PAPER, "alpha": 0.75, "pad": 0.3, "linewidth": 0}
    look: dict[str, Any] = {"ha": "center", "va": "center", "size": 9, "color": style.INK, "zorder": 6}
    for node in sorted(peaks, key=lambda peak: -tolls[peak]):
        y = _edge(sheet, node) + node.side * height / 2
        for x in sheet.repeats(node.time):
            if all(abs(x - minute) > width or abs(y - level) > height for minute, level in written):
                written.append((x, y))
                ax.text(x, y, number(tolls[node], 1), bbox=backing, **look)
    sheet.keep_clear((x + side * width / 3, y) for x, y in written for side in (-1, 0, 1))
