"""The one drawing of a network that all the lessons use.

Nodes stay where `pos` puts them. Emphasis always changes a width or a dash as well as a colour.
"""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, Literal, cast

import networkx as nx
import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.lines import Line2D
from matplotlib.patches import FancyBboxPatch, PathPatch
from matplotlib.path import Path

from ttp_core.errors import InputError
from ttp_core.graphs import Arc, Node, arc_name
from ttp_core.views import style
from ttp_core.views.networks import layout
from ttp_core.views.networks.labels import Scenery, arrange
from ttp_core.views.networks.layout import Points
from ttp_core.views.networks.placing import positions

__all__ = ["ArcLook", "Emphasis", "NodeLook", "Route", "draw", "is_crowded", "panels", "positions"]

Emphasis = Literal["plain", "muted", "used", "focus", "good", "bad"]
Places = Mapping[Node, tuple[float, float]]

_MOST_NODES, _MOST_ARCS = 500, 3000
_MOST_NAMES, _MOST_LABELS = 60, 100  # beyond these, words would only hide the picture
_CROWDED = 30  # arcs
_LONGEST_NAME = 14
_TYPE = 10
_TITLE, _KEY = 18, 15  # the heights of the strips above and below
_PALE = "#b4bcc6"
_ARCS: dict[Emphasis, tuple[str, float, str]] = {  # line colour, width, label colour
    "plain": (style.GREY, 1.3, style.INK),
    "muted": (_PALE, 0.9, style.GREY),
    "used": (style.BLUE, 2.6, "#005a8d"),
    "focus": (style.ORANGE, 4.2, "#8a5a00"),
    "good": (style.GREEN, 3.4, "#00694d"),
    "bad": (style.RED, 3.4, "#a84300"),
}
_NODES: dict[Emphasis, tuple[str, float, str]] = {  # rim colour, width, fill
    "plain": (style.INK, 1.2, style.PAPER),
    "muted": (_PALE, 0.9, style.PAPER),
    "used": (style.BLUE, 2.2, "#dcedf8"),
    "focus": (style.ORANGE, 3.2, "#fdeec9"),
    "good": (style.GREEN, 2.6, "#d6f2e9"),
    "bad": (style.RED, 2.6, "#fbe3d3"),
}


@dataclass(frozen=True)
class ArcLook:
    """How to draw an arc. With a `pick` key it is a button in a Playground. A "bad" arc is dotted."""

    label: str = ""
    emphasis: Emphasis = "plain"
    pick: str | None = None
    dashed: bool = False
    width: float | None = None


@dataclass(frozen=True)
class NodeLook:
    """How to draw a node. Its name stands inside it, and the `note` beside it."""

    note: str = ""
    emphasis: Emphasis = "plain"
    pick: str | None = None


@dataclass(frozen=True)
class Route:
    """A line that runs beside some arcs, as on a metro map. Its `series` chooses the colour and dash."""

    arcs: Sequence[Arc]
    label: str = ""
    series: int | None = None


def draw(
    graph: nx.Graph,
    *,
    arcs: Mapping[Arc, ArcLook] | None = None,
    nodes: Mapping[Node, NodeLook] | None = None,
    routes: Sequence[Route] = (),
    key: str = "",
    title: str = "",
    alt: str = "",
    pos: Places | None = None,
    size: tuple[float, float] = style.SIZE,
    ax: Axes | None = None,
    thinned: bool = False,
) -> style.Picture:
    """Draw `graph` on a new picture of this `size` in inches, or on `ax`, and return the picture.

    `arcs` and `nodes` give the looks of those that are not plain, and `routes` run beside arcs. `title`
    stands above, `key` explains the labels beneath, and `alt` describes it all. `pos` overrides the nodes'
    own places. If `thinned`, a crowded graph is labelled only on the arcs that stand out.

    Names are left out above 60 nodes, and labels above 100. Raises `InputError` above 500 nodes or 3,000
    arcs.
    """
    if len(graph) > _MOST_NODES or graph.number_of_edges() > _MOST_ARCS:
        raise InputError(f"A drawing holds at most {_MOST_NODES} nodes and {_MOST_ARCS:,} arcs.")
    arc_looks = {arc: (arcs or {}).get(arc, ArcLook()) for arc in graph.edges}
    if thinned and is_crowded(graph):
        arc_looks = {
            arc: replace(look, label="", emphasis="muted") if look.emphasis in ("plain", "muted") else look
            for arc, look in arc_looks.items()
        }
    node_looks = {node: (nodes or {}).get(node, NodeLook()) for node in graph}
    if ax is None:
        _, (ax,) = panels(alt or _described(arc_looks, node_looks, key), 1, size)
    drawing = _Drawing(ax, graph, pos or positions(graph), title, key, any(route.label for route in routes))
    drawing.arcs(arc_looks, graph.is_directed())
    drawing.routes(routes)
    drawing.nodes(node_looks)
    drawing.labels(arc_looks, node_looks)
    return cast(style.Picture, ax.figure)


def is_crowded(graph: nx.Graph) -> bool:
    """Has `graph` too many arcs for a label on everything?"""
    return graph.number_of_edges() > _CROWDED


def panels(
    alt: str, count: int = 2, size: tuple[float, float] = style.WIDE
) -> tuple[style.Picture, list[Axes]]:
    """A picture for `count` networks side by side. It has no layout to work out, so it is quick to draw."""
    picture = style.Picture(figsize=size, dpi=100, facecolor=style.PAPER)
    picture.alt = alt
    return picture, [picture.add_axes((place / count, 0, 1 / count, 1)) for place in range(count)]


class _Drawing:
    """One network on one pair of axes, whose units are points."""

    def __init__(self, ax: Axes, graph: nx.Graph, pos: Places, title: str, key: str, legend: bool) -> None:
        self.ax = ax
        width, height = _size_in_points(ax)
        above, below = _TITLE * bool(title), _KEY * (bool(key) + legend)
        self.page = np.array([width, height - above - below])
        top, bottom = self.page[1] / 2, -self.page[1] / 2
        ax.set(xlim=(-width / 2, width / 2), ylim=(bottom - below, top + above), aspect="equal")
        ax.set_axis_off()
        self._write((0, top + above / 2 - 2), title, style.INK, _TYPE + 1, weight="bold")
        self._write((0, bottom - below + _KEY / 2 + 1), key, style.GREY, _TYPE - 1)
        self.legend_at = (0, bottom - _KEY / 2)

        self.names = {node: _short(node) if len(graph) <= _MOST_NAMES else "" for node in graph}
        # Crowded networks get smaller type, so that their arcs keep some length.
        for self.type in (_TYPE, _TYPE - 1, _TYPE - 2, _TYPE - 3):
            self.half = {node: self._half_of(name) for node, name in self.names.items()}
            widest = max((half[0] for half in self.half.values()), default=0)
            margin = np.array([widest + 6, 44 if nx.number_of_selfloops(graph) else 27])
            self.centre = layout.fitted({node: pos[node] for node in graph}, self.page - 2 * margin)
            if self._is_roomy():
                break
        self.lines = layout.curves(list(graph.edges), self.centre, self.half)
        self.reach: dict[Arc, float] = {}  # how far the ink spreads to either side
        self.passed: Counter[Arc] = Counter()  # by how many routes

    def arcs(self, looks: Mapping[Arc, ArcLook], directed: bool) -> None:
        heads, colours = [], []
        thin = 0.5 if len(looks) > _MOST_LABELS else 1
        for arc, look in looks.items():
            colour, width, _ = _ARCS[look.emphasis]
            width, line = (look.width or width) * thin, self.lines[arc]
            if directed:
                line, head = _with_head(line, 5.5 * thin + 1.3 * width)
                heads.append(head)
                colours.append(colour)
            dash = (0, (0.9, 0.6)) if look.emphasis == "bad" else (0, (2.6, 1.5)) if look.dashed else "solid"
            patch = self._stroke(line, colour, width, dash, zorder=1 + width / 10)
            self.reach[arc] = width / 2
            if look.pick is not None:
                style.pickable(patch, look.pick, f"arc {arc_name(arc)}")
        self.ax.add_collection(PolyCollection(heads, facecolors=colours, lw=0, zorder=2), autolim=False)

    def routes(self, routes: Sequence[Route]) -> None:
        """Routes that share an arc take its two sides in turn."""
        base, handles = dict(self.reach), []
        for place, route in enumerate(routes):
            series = place if route.series is None else route.series
            colour = style.SERIES[series % len(style.SERIES)]
            dash = style.DASHES[series % len(style.DASHES)]
            for arc in route.arcs:
                rank, side = divmod(self.passed[arc], 2)
                self.passed[arc] += 1
                away, (line, _) = base[arc] + 2.8 + 3.6 * rank, _with_head(self.lines[arc], 9)
                self._stroke(line + layout.normals(line) * away * (-1) ** side, colour, 2.6, dash, zorder=1.9)
                self.reach[arc] = away + 1.3
            if route.label:
                handles.append(Line2D([], [], color=colour, lw=2.6, ls=dash, label=route.label))
        if handles:
            self.ax.legend(
                handles=handles,
                loc="center",
                bbox_to_anchor=self.legend_at,
                bbox_transform=self.ax.transData,
                ncols=len(handles),
                frameon=False,
                fontsize=_TYPE - 1,
                columnspacing=1.2,
            ).set_in_layout(False)

    def nodes(self, looks: Mapping[Node, NodeLook]) -> None:
        for node, look in looks.items():
            rim, width, fill = _NODES[look.emphasis]
            centre, half = self.centre[node], self.half[node]
            (x, y), (across, up) = centre - half, 2 * half
            box = FancyBboxPatch((x, y), across, up, f"round,pad=0,rounding_size={half.min()}", zorder=3)
            box.set(fc=fill, ec=rim, lw=width, ls=(0, (1.2, 0.6)) if look.emphasis == "bad" else "solid")
            self.ax.add_artist(box).set(clip_on=False, in_layout=False)
            if look.pick is not None:
                style.pickable(box, look.pick, f"node {node}")
            ink = style.GREY if look.emphasis == "muted" else style.INK
            self._write(centre, self.names[node], ink, self.type, weight="bold")

    def labels(self, arcs: Mapping[Arc, ArcLook], nodes: Mapping[Node, NodeLook]) -> None:
        labelled = sum(bool(look.label) for look in arcs.values())
        if labelled > _MOST_LABELS or not 0 < len(nodes) <= _MOST_NAMES:
            return
        scenery, size = Scenery(self.lines, self.reach, *self._boxes(), self.page), max(self.type - 0.5, 7)
        labels, words = [], []
        for node, look in nodes.items():
            if look.note:
                half = layout.half_size(look.note, size) + 1
                labels.append(scenery.for_node(self.centre[node], self.half[node], half))
                words.append((look.note, style.INK, "#edf0f3", "normal"))
        # Short arcs have the fewest spots to choose from, so they choose first.
        for arc in sorted(arcs, key=lambda arc: round(np.ptp(self.lines[arc], axis=0).sum())):
            if text := arcs[arc].label:
                bold = arcs[arc].emphasis not in ("plain", "muted", "used")
                half = layout.half_size(text, size, bold)
                labels.append(scenery.for_arc(arc, half, may_cover=arc not in self.passed))
                words.append((text, _ARCS[arcs[arc].emphasis][2], style.PAPER, "bold" if bold else "normal"))
        for spot, (text, ink, ground, weight) in zip(arrange(labels), words, strict=True):
            box = {"boxstyle": "round,pad=0.15,rounding_size=0.35", "fc": ground, "lw": 0}
            self._write(spot, text, ink, size, weight=weight, bbox=box)

    def _boxes(self) -> tuple[Points, Points]:
        return np.array(list(self.centre.values())), np.array(list(self.half.values()))

    def _half_of(self, name: str) -> Points:
        if not name:
            return np.array([2.5, 2.5])
        return np.maximum(layout.half_size(name, self.type, True)[0] + np.array([5, -99]), self.type)

    def _is_roomy(self) -> bool:
        if len(self.centre) < 2:
            return True
        centres, halves = self._boxes()
        gaps = (np.abs(centres[:, None] - centres) - halves[:, None] - halves).max(axis=2)
        return bool(gaps[np.triu_indices(len(gaps), 1)].min() > 2.6 * self.type)

    def _stroke(self, line: Points, colour: str, width: float, dash: Any, zorder: float) -> PathPatch:
        few = line[np.unique(np.linspace(0, len(line) - 1, 17).round().astype(int))]
        patch = PathPatch(Path(few), fill=False, ec=colour, lw=width, ls=dash, zorder=zorder, snap=False)
        self.ax.add_artist(patch).set(clip_on=False, in_layout=False)
        return patch

    def _write(self, at: Any, text: str, colour: str, size: float, **font: Any) -> None:
        if text:
            x, y = at
            font |= {"ha": "center", "va": "center_baseline" if "\n" not in text else "center", "zorder": 4}
            self.ax.text(x, y, text, color=colour, size=size, parse_math=False, in_layout=False, **font)


def _size_in_points(ax: Axes) -> Points:
    """The room that the axes will have: a layout engine lets them grow to fill their share of the grid."""
    figure, cell = ax.get_figure(root=True), ax.get_subplotspec()
    assert figure is not None
    whole, box = figure.get_size_inches() * 72, ax.get_position(original=True)
    if cell is None or figure.get_layout_engine() is None:
        return whole * box.size
    grid = figure.subplotpars
    return whole * box.size / (grid.right - grid.left, grid.top - grid.bottom) - 6


def _with_head(line: Points, length: float) -> tuple[Points, Points]:
    """The line cut short, and the arrowhead that completes it."""
    tip = line[-1]
    shaft = line[: max(2, int(np.flatnonzero(np.hypot(*(line - tip).T) > length).max(initial=0)) + 1)]
    way = (tip - shaft[-1]) / max(np.hypot(*(tip - shaft[-1])), 1e-9)
    base, notch = tip - way * length, tip - way * length * 0.8
    wing = np.array([-way[1], way[0]]) * length * 0.43
    return np.vstack([shaft, notch + way * 0.5]), np.array([tip, base + wing, notch, base - wing])


def _described(arcs: Mapping[Arc, ArcLook], nodes: Mapping[Node, NodeLook], key: str) -> str:
    """Alt text that reads out the labels of a small network."""
    labels = [f"{node}: {look.note}" for node, look in nodes.items() if look.note]
    labels += [f"{arc_name(arc)}: {look.label}" for arc, look in arcs.items() if look.label]
    size = f"A network of {len(nodes)} nodes and {len(arcs)} arcs"
    return ". ".join(filter(None, [size, key, "; ".join(labels) if len(labels) <= 30 else ""])) + "."


def _short(node: Node) -> str:
    name = " ".join(str(node).split())
    return name if len(name) <= _LONGEST_NAME else name[: _LONGEST_NAME - 1] + "…"
