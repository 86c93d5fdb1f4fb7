"""Crews' trips and duties along the clock (lesson 06b)."""

from collections.abc import Mapping
from dataclasses import replace

import networkx as nx
from matplotlib.axes import Axes
from matplotlib.ticker import FuncFormatter, MultipleLocator

from ttp_core.column_generation import Column
from ttp_core.column_generation.outcomes import Progress
from ttp_core.examples.crews import Trip
from ttp_core.examples.small_railway import MAIN_LINE
from ttp_core.tables import number
from ttp_core.views import Frame, View, style
from ttp_core.views.commodities import own_columns

_MOST_LABELLED = 12  # trips, or duties
_ARROW = {"arrowstyle": "->", "color": style.ORANGE, "ls": "dashed", "lw": 1.5}
_WHOLE: dict = {"fc": style.SKY, "ec": style.BLUE}
_PART: dict = {"fc": style.PAPER, "ec": style.ORANGE, "hatch": "////"}


def trips(graph: nx.DiGraph) -> style.Picture:
    """The trips of these `crews.connections` as a diagram. A small one also shows who can follow whom."""
    picture, ax = style.canvas(f"{len(graph)} trips along the line, through the day.", (9, 2.8))
    stations = dict.fromkeys(station for trip in graph for station in (trip.origin, trip.destination))
    on_our_line = stations.keys() <= MAIN_LINE.keys()
    height = {name: MAIN_LINE[name] if on_our_line else rank for rank, name in enumerate(stations)}
    few, box = len(graph) <= _MOST_LABELLED, {"fc": style.PAPER, "ec": style.FAINT, "pad": 1.5}
    for trip in graph:
        times, ends = (trip.leaves, trip.arrives), (height[trip.origin], height[trip.destination])
        ax.plot(times, ends, color=style.BLUE, lw=2.5 if few else 1)
        if few:
            ax.text(sum(times) / 2, sum(ends) / 2, _clock(trip.leaves), ha="center", va="center", bbox=box)
    for one, other in graph.edges if few else ():
        level = height[other.origin]
        arrow = _ARROW | {"connectionstyle": f"arc3,rad={-0.3 if level else 0.3}"}
        ax.annotate("", (other.leaves, level), (one.arrives, level), arrowprops=arrow)
    ax.set_yticks(list(height.values()), list(height))
    ax.margins(y=0.2)
    ax.grid(axis="y", color=style.FAINT)
    _clock_axis(ax, list(graph))
    return picture


def roster(values: Mapping[Column, float], *, size: tuple[float, float] | None = None) -> style.Picture:
    """A line for each duty in `values`, with a bar for each of its trips. A part of a crew is hatched."""
    duties = sorted(
        (sorted(t for t, a in c.entries.items() if a), amount, c.cost) for c, amount in values.items()
    )
    alt = f"{len(duties)} duties, paid {number(sum(amount * cost for _, amount, cost in duties))} in all."
    picture, ax = style.canvas(alt, size or (9, min(4.5, 1 + 0.4 * len(duties))))
    few = len(duties) <= _MOST_LABELLED
    for line, (duty, amount, _) in enumerate(duties):
        ax.plot([duty[0].leaves, duty[-1].arrives], [line, line], color=style.GREY, lw=1, zorder=0)
        bars = [(trip.leaves, trip.arrives - trip.leaves) for trip in duty]
        ax.broken_barh(bars, (line - 0.35, 0.7), lw=0.6, **(_PART if round(amount, 6) % 1 else _WHOLE))
        for trip in duty if few else ():
            ends = f"{trip.origin[0]}–{trip.destination[0]}"
            ax.text((trip.leaves + trip.arrives) / 2, line, ends, ha="center", va="center", size=9)
    labels = [f"{number(amount, 2)} × {number(cost)}" for _, amount, cost in duties] if few else []
    ax.set_yticks(range(len(labels)), labels)
    ax.set(ylim=(len(duties) - 0.4, -0.6), ylabel="crews × pay" if few else "duties", title=alt)
    _clock_axis(ax, [trip for duty, _, _ in duties for trip in duty])
    return picture


def rounds(graph: nx.DiGraph) -> View:
    """For `generate_steps` on crews: the master's plan is drawn as a roster."""
    general = own_columns.rounds({})

    def draw(step: Progress) -> Frame:
        frame, now = general.draw(step), step.rounds[-1]
        if frame.line in (1, 2) or not now.values:  # pricing, for which the duals matter
            return frame
        duals = own_columns.dual_table(now)
        return replace(frame, picture=roster(now.values, size=style.SIZE), tables=[duals])

    return replace(general, draw=draw)


def _clock_axis(ax: Axes, shown: list[Trip]) -> None:
    span = max(trip.arrives for trip in shown) - min(trip.leaves for trip in shown)
    ax.xaxis.set_major_locator(MultipleLocator(120 if span <= 720 else 180))
    ax.xaxis.set_major_formatter(FuncFormatter(lambda minute, _: _clock(int(minute))))


def _clock(minute: int) -> str:
    return f"{minute // 60:02}:{minute % 60:02}"
