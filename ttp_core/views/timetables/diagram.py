"""Time-distance diagrams: time runs to the right, the line runs down the page, and a train is a line.

The steeper the line, the faster the train; a level piece is a stop. `draw` makes the usual pictures.
`Diagram` is the sheet that it draws on, for views that add something of their own.
"""

import math
from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from itertools import pairwise
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.text import Text

from ttp_core.errors import InputError
from ttp_core.tables import noun_for
from ttp_core.timetabling.conflicts import Conflict, find_conflicts, route_fault
from ttp_core.timetabling.instance import Call, Instance, Offsets, Train
from ttp_core.timetabling.space_time import Path
from ttp_core.timetabling.timetable import Timetable
from ttp_core.views import fonts, style
from ttp_core.views.timetables import graph_paper
from ttp_core.views.timetables.train_colours import Palette
from ttp_core.views.timetables.train_labels import Label, shortened, write_along_lines

Window = tuple[float, float]

_NAMED_TRAINS = 30  # with more in view, the key names their kinds instead
_CONFLICT_MARKS = {
    "departure": ("^", "leave too close"),
    "overtaking": ("X", "overtake"),
    "arrival": ("o", "arrive too close"),
    "head-on": ("D", "meet head-on"),
    "overfull": ("s", "station overfull"),
}


def draw(
    instance: Instance,
    timetable: Timetable | None = None,
    *,
    weights: Mapping[Path, float] | None = None,
    window: Window | None = None,
    requested: bool = True,
    conflicts: bool = True,
    size: tuple[float, float] | None = None,
    ax: Axes | None = None,
) -> style.Picture:
    """Draw the requests, or a timetable over its dotted requests, with any conflicts marked.

    Args:
        instance: the line and its requests.
        timetable: the trains to draw; by default the requests.
        weights: a fractional solution to draw instead: the x_P of each path.
        window: the first and last minute, such as (6 * 60, 9 * 60), or (23 * 60, 25 * 60) across midnight.
        requested: whether to dot in the requests.
        conflicts: whether to mark the conflicts.
        size: the width and height in inches.
        ax: axes to draw on, in place of a new picture.

    Returns the picture. Raises `InputError` if the window is empty, or longer than three periods.
    """
    shown = timetable or Timetable.requested(instance)
    found = conflicts_to_mark(instance, shown) if conflicts and weights is None else []
    running = [(train, calls) for train in instance.trains if (calls := _drawable(train, shown))]
    if weights is not None:
        subject, running = f"a fractional solution of {len(weights)} paths", []
    else:
        subject = f"{len(running)} {'running' if timetable else 'requested'} trains"
        subject += f" and {len(found)} {noun_for(len(found), 'conflict')}" if found else ""
    alt = f"Time-distance diagram of {instance.name}, with {subject}."
    if window is None:
        others = [instance.train(path.train).calls_at(path.offsets) for path in weights or ()]
        window = busy_window(instance, [calls for _, calls in running] + others)
    sheet = Diagram(instance, alt, window=window, size=size, ax=ax)

    if requested and (timetable or weights is not None):
        sheet.requests(shown if weights is None else None)
    for train, calls in running:
        sheet.run(train, calls)
    if weights is not None:
        sheet.fractions(weights)
    sheet.mark(found)
    return sheet.finish()


def conflicts_to_mark(instance: Instance, timetable: Timetable) -> Sequence[Conflict]:
    """The timetable's conflicts; none if they are too many to list, as they would only cover the sheet."""
    try:
        return find_conflicts(instance, timetable)
    except InputError:
        return []


def checked_window(instance: Instance, window: Window) -> Window:
    """The same two minutes. Raises `InputError` unless they make a window that can be drawn."""
    try:
        start, end = map(float, window)
    except (TypeError, ValueError):
        raise InputError(f"a window is two minutes, such as (6 * 60, 9 * 60), not {window!r}") from None
    if not 0 < end - start <= 3 * instance.period + 4:
        raise InputError(
            f"the window {window} must end after it starts, and span at most three periods. "
            f"To cross the end of the period, count on past {instance.period}"
        )
    return start, end


def busy_window(instance: Instance, journeys: Iterable[Sequence[Call]] = ()) -> Window:
    """The part of the period that holds the requests and these journeys, or all of it if that is most."""
    period, busy = instance.period, np.zeros(instance.period, dtype=bool)
    for calls in [*(train.calls for train in instance.trains), *journeys]:
        times = [round(time) for time, _ in _events(calls)]
        busy[np.arange(min(times), min(max(times), min(times) + period) + 1) % period] = True
    minutes = np.flatnonzero(busy)
    pauses = np.diff(minutes, append=minutes[:1] + period)
    if not busy.any() or pauses.max() < period / 4:
        return 0, period
    start, length = int(minutes[(pauses.argmax() + 1) % len(minutes)]), period - int(pauses.max())
    margin = max(2, length // 25)
    return start - margin, start + length + margin


class Diagram:
    """A sheet with the stations and the clock on it. Add to it, then call `finish` for the picture.

    On `ax`, x is the minute and y is `y[station name]`: kilometres, or running times where those are lacking.
    """

    def __init__(
        self,
        instance: Instance,
        alt: str,
        *,
        window: Window | None = None,
        size: tuple[float, float] | None = None,
        ax: Axes | None = None,
    ) -> None:
        self.instance, self.window = instance, checked_window(instance, window or busy_window(instance))
        in_view = [train for train in instance.trains if self._laps(*_extent(train.calls))]
        self._crowded = sum(len(self._laps(*_extent(train.calls))) for train in in_view) > _NAMED_TRAINS
        self.ax = ax or style.canvas(alt, size or self._fitting_size())[1]
        self.y = graph_paper.heights(instance)
        self._palette = Palette(instance)
        self._labels: list[Label] = []
        self._marks: list[tuple[float, float]] = []
        self._key: dict[str, Line2D] = {}
        graph_paper.rule(self.ax, instance, self.window, self._inches())
        for kind, train in self._palette.kinds(in_view).items():
            self.explain(shortened(kind), **self._look(train))
        for words, look in graph_paper.key(instance).items():
            self.explain(words, **look)

    def colour(self, train: Train) -> str:
        """The colour of this train's line."""
        return self._palette.colour(train)

    def repeats(self, start: float, end: float | None = None) -> list[float]:
        """This minute in each period in which it, or any of the time from it to `end`, is in view."""
        return [start + lap for lap in self._laps(start, start if end is None else end)]

    def path(self, train: Train, offsets: Offsets, *, label: str | None = None, **look: Any) -> list[Line2D]:
        """Draw a train with these offsets. `look` goes to matplotlib; `label=""` leaves it unnamed."""
        return self.run(train, train.calls_at(offsets), label=label, **look)

    def run(
        self, train: Train, calls: Sequence[Call], *, label: str | None = None, **look: Any
    ) -> list[Line2D]:
        """Draw a train at these times, once for each period in which it is in view."""
        times, places = np.array([(time, self.y[station]) for time, station in _events(calls)]).T
        lines = [
            Line2D(times + lap, places, **self._look(train) | look) for lap in self._laps(*_extent(calls))
        ]
        text = label if label is not None else "" if self._crowded else shortened(train.id)
        for line in lines:
            self.ax.add_line(line)
            self._labels.append(Label(text, line, self.colour(train)))
        return lines

    def request(self, train: Train, label: str | None = "") -> None:
        """Dot in one train's request."""
        dotted: dict[str, Any] = {"linestyle": (0, (1, 2)), "linewidth": 0.7 if self._crowded else 1.2}
        if self.run(train, train.calls, label=label, zorder=2, **dotted):
            self.explain("as requested", color=style.GREY, **dotted)

    def requests(self, timetable: Timetable | None = None) -> None:
        """Dot in the requests: all of them, or those that this timetable changes or cancels."""
        width = 0.7 if self._crowded else 1.2
        struck: dict[str, Any] = {"linestyle": (0, (3, 2)), "linewidth": width, "color": style.RED}
        for train in self.instance.trains:
            calls = timetable.calls.get(train.id) if timetable else ()
            if calls is None:
                label = "" if self._crowded else f"{shortened(train.id)} cancelled"
                if self.run(train, train.calls, label=label, zorder=2, **struck) and self._palette.by_kind:
                    self.explain("cancelled", **struck)
            elif calls != train.calls:
                self.request(train)

    def fractions(self, weights: Mapping[Path, float], *, numbers: bool = True) -> None:
        """Draw each path as thick as its weight. With `numbers` that is written on it, if there is room."""
        named, widest = set(), 1.6 if self._crowded else 4.0
        for path, weight in sorted(weights.items(), key=lambda item: -item[1]):
            train = self.instance.train(path.train)
            share = (
                written_weight(weight) if numbers and weight < 0.995 and len(weights) <= _NAMED_TRAINS else ""
            )
            name = "" if train.id in named or self._crowded else shortened(train.id)
            named.add(train.id)
            look = {
                "linewidth": max(0.3 if self._crowded else 0.6, widest * weight),
                "alpha": 0.6 + 0.4 * min(weight, 1),
            }
            self.path(train, path.offsets, label=f"{name} {share}".strip(), **look)
        self.explain("a whole train", color=style.GREY, linewidth=widest)
        self.explain("half a train", color=style.GREY, linewidth=widest / 2, alpha=0.8)

    def mark(self, conflicts: Iterable[Conflict]) -> None:
        """Mark each conflict where it happens, with a shape for its kind."""
        heights, spots = (
            list(self.y.values()),
            {kind: list[tuple[float, float]]() for kind in _CONFLICT_MARKS},
        )
        for conflict in conflicts:
            top, bottom = heights[conflict.segment : conflict.segment + 2]
            height = top + conflict.along * (bottom - top)
            spots[conflict.kind] += [(time, height) for time in self.repeats(conflict.time)]
        few = sum(map(len, spots.values())) <= 25 and not self._crowded
        for kind, (marker, words) in _CONFLICT_MARKS.items():
            if spots[kind]:
                look: dict[str, Any] = {"marker": marker, "linestyle": "", "markeredgecolor": style.RED}
                look |= {"markerfacecolor": style.RED if kind == "overtaking" else "none"}
                look |= {"markeredgewidth": 0.1 if kind == "overtaking" else 1.8 if few else 0.7}
                points = (12 if few else 4.5) * (0.8 if marker in "Ds" else 1)  # these look larger
                self.ax.plot(*zip(*spots[kind], strict=True), markersize=points, zorder=5, **look)
                self.explain(words, markersize=7, **look)
                self._marks += spots[kind]

    def span(self, station: str, minutes: range, *, colour: str = style.RED, lift: float = 0) -> None:
        """A bar on a station's line that covers these minutes, moved up by `lift` of its own heights."""
        height = 0.04 * abs(np.subtract(*self.ax.get_ylim()))
        bars = [(start, len(minutes)) for start in self.repeats(minutes.start - 0.5, minutes.stop - 0.5)]
        top = self.y[station] - height * (0.5 + lift)
        self._marks += [
            (start + step, top + height / 2) for start, length in bars for step in range(length + 1)
        ]
        self.ax.broken_barh(bars, (top, height), facecolor=(colour, 0.4), edgecolor=colour, zorder=4)

    def note(self, station: str, minute: float, words: str, **look: Any) -> None:
        """Write on a station's line from this minute on. The trains' names keep clear of it."""
        self.ax.text(minute, self.y[station], words, fontsize=9, in_layout=False, parse_math=False, **look)
        letter = 0.075 * (self.window[1] - self.window[0]) / self._inches()[0]  # in minutes
        self._marks += [(minute + place * letter, self.y[station]) for place in range(len(words))]

    def keep_clear(self, points: Iterable[tuple[float, float]]) -> None:
        """Keep the trains' names away from each of these (minute, y)."""
        self._marks += points

    def explain(self, words: str, **look: Any) -> None:
        """Add an entry to the key."""
        if words not in self._key:
            self._key[words] = Line2D([], [], **look)

    def explain_patch(self, words: str, colour: Any) -> None:
        """Add a square of this colour to the key."""
        self.explain(words, marker="s", markersize=8, linestyle="", color=colour)

    def finish(self) -> style.Picture:
        """Write the key and the trains' names. The key's row is kept even when empty, so nothing jumps."""
        key = self._key or {" ": Line2D([], [], linestyle="")}
        rows = math.ceil(sum(0.36 + 0.06 * len(words) for words in key) / self._inches()[0])
        legend = self.ax.legend(
            key.values(),
            [""] * len(key),  # matplotlib would drop a name that starts with an underscore
            loc="lower left",
            bbox_to_anchor=(0, 1),
            ncols=math.ceil(len(key) / rows),
            frameon=False,
            fontsize=9,
            borderpad=0,
            borderaxespad=0.2,
            handlelength=1.5,
            handletextpad=0.4,
            columnspacing=1,
        )
        for text, words in zip(legend.get_texts(), key, strict=True):
            text.set(text=words, parse_math=False)
        write_along_lines(self.ax, self._labels, avoid=self._marks, inches=self._inches())
        picture: Any = self.ax.get_figure(root=True)
        if not isinstance(picture, style.Picture):  # the reader's own figure
            fonts.Apology.make(fonts.lend(self.ax.findobj(Text)))
        return picture

    def _laps(self, start: float, end: float) -> range:
        """The multiples of the period that bring some of this time into view; at most a few hundred."""
        period = self.instance.period
        first, last = -int((end - self.window[0]) // period), int((self.window[1] - start) // period)
        return range(first * period, last * period + 1, period)[:200]

    def _look(self, train: Train) -> dict[str, Any]:
        width = self._palette.width(train) if self._crowded else 2
        return {"color": self.colour(train), "linewidth": width, "zorder": 3}

    def _fitting_size(self) -> tuple[float, float]:
        height = min(max(style.WIDE[1], 0.8 + 0.2 * len(self.instance.stations)), 8)
        return (10.5, max(height, 4.5)) if self._crowded else (style.WIDE[0], height)

    def _inches(self) -> tuple[float, float]:
        """About how large the axes will be, once the layout has made room for what surrounds them."""
        figure: Any = self.ax.get_figure(root=True)
        if (grid := self.ax.get_gridspec()) is None:  # placed by hand, so no layout will move it
            return tuple(figure.get_size_inches() * self.ax.get_position().size)
        rows, columns = grid.get_geometry()
        longest = max(len(shortened(name)) for name in self.y)
        width, height = figure.get_size_inches() / (columns, rows)
        sides = 2 if len(self.y) > 10 else 1  # names that find no room on the left go on the right
        return max(1, width - 0.3 - 0.06 * longest * sides), max(1, height - 0.55)


def written_weight(weight: float) -> str:
    """A path's weight as a simple fraction, if it is one, and else in two digits."""
    simple = Fraction(weight).limit_denominator(12)
    return str(simple) if abs(simple - weight) < 1e-5 else f"{weight:.2g}"


def _events(calls: Sequence[Call]) -> list[tuple[float, str]]:
    legs = [((start.departure, start.station), (end.arrival, end.station)) for start, end in pairwise(calls)]
    return [(time, station) for leg in legs for time, station in leg if time is not None]


def _extent(calls: Sequence[Call]) -> tuple[float, float]:
    times = [time for time, _ in _events(calls)]
    return min(times), max(times)


def _drawable(train: Train, timetable: Timetable) -> Sequence[Call] | None:
    """A train's calls, unless it is cancelled or they are not those of its route."""
    calls = timetable.calls.get(train.id)
    return None if calls is None or route_fault(train, calls) else calls
