"""The tree of any branch and bound, as it grows: its picture, its score and what to say of each step."""

import math
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from typing import Any, NamedTuple, cast

import numpy as np
from matplotlib.axes import Axes

from ttp_core.branch_and_bound.tree import Node, Number, Step
from ttp_core.tables import Cell, Table, number
from ttp_core.views import style
from ttp_core.views.wording import counted, listed

PSEUDOCODE = [
    "while some node is waiting: take one, and solve its relaxation",
    "    infeasible? prune it",
    "    no better than the incumbent? prune it",
    "    whole? it is the new incumbent",
    "    otherwise branch: its children wait",
]
LINES = {"infeasible": 1, "outdone": 2, "whole": 3, "branch": 4}  # the rest: 0

Place = tuple[int, ...]  # which child to take at each level, from the root down

_LEAF_ROOM, _LEVEL_ROOM, _ROW_ROOM = 0.55, 0.36, 0.155  # inches, before the layout stretches the axes
_INDENT = 0.16  # inches
_LONGEST_LABEL = 18  # on an edge between boxes
_MOST_FOLDED = 80  # nodes
_PRUNED = ("whole", "outdone", "infeasible")
_LOOKS = {  # fill, edge, and the marker of a node that has no room for words
    "waiting": (style.PAPER, style.BLUE, "o"),
    "fractional": ("#dcedf8", style.BLUE, "."),
    "branch": ("#dcedf8", style.BLUE, "."),
    "whole": ("#c6ebdf", style.GREEN, "*"),
    "outdone": ("#eceef1", style.GREY, "s"),
    "infeasible": ("#f9e3d3", style.RED, "X"),
}
_TYPE: Mapping[str, Any] = {
    "va": "center",
    "size": 9,
    "color": style.INK,
    "linespacing": 1,
    "parse_math": False,
}


class Entry(NamedTuple):
    """What the picture says of a node. Its `kind` is "waiting", or that of the latest `Step` at it."""

    number: int
    label: str
    kind: str
    value: str
    current: bool = False
    pickable: bool = False
    incumbent: bool = False
    folded: int = 0  # how many nodes below it are left out


def draw(
    step: Step,
    *,
    last: Step | None = None,
    ax: Axes | None = None,
    pickable: Collection[Node] = (),
    label: Callable[[Node], str] = lambda node: node.label,
) -> style.Picture:
    """The tree at this `step`, on `ax` if one is given. Returns the picture.

    With a later step of the same search as `last`, room is kept for the nodes to come, so that none moves.
    In a Playground, a click on one of the `pickable` nodes reports its number. `label` words a decision.
    """
    if ax is None:
        _, ax = style.canvas(alt(step))
    draw_entries(ax, _entries(step, label, pickable), _entries(last, label) if last else {})
    return cast(style.Picture, ax.figure)


def draw_entries(ax: Axes, now: Mapping[Place, Entry], later: Mapping[Place, Entry]) -> None:
    """Any search tree, with room for its `later` nodes: as boxes, else as an outline, else as dots."""
    width, height = np.multiply(ax.get_position().size, cast(style.Picture, ax.figure).get_size_inches())
    rows = int(height / _ROW_ROOM)
    ax.set_axis_off()
    for shape in {**now, **later}, now:
        across, leaves = _spread({*shape})
        levels = 1 + max(map(len, shape))
        ax.set(xlim=(-0.6, leaves - 0.4), ylim=(max(levels, 3) - 0.6, -0.4))
        short_labels = all(len(entry.label) <= _LONGEST_LABEL for entry in (later or now).values())
        if short_labels and leaves * _LEAF_ROOM <= width and levels * _LEVEL_ROOM <= height:
            return _boxes(ax, now, across)
        if len(shape) <= rows:
            return _outline(ax, now, sorted(shape), width, rows)
    if len(now) <= _MOST_FOLDED and len(folded := _folded(now, rows)) <= rows:
        return _outline(ax, folded, sorted(folded), width, rows)
    return _dots(ax, now, across)


def alt(step: Step) -> str:
    """The tree in words, for a reader who cannot see it."""
    return f"A search tree with {counted(len(fates_of(step)), 'node')}, {step.waiting} waiting."


def fates_of(step: Step) -> dict[Node, Step | None]:
    """Each node so far, with the latest step at it. None for a node that has not been looked at."""
    fates: dict[Node, Step | None] = {}
    for past in (*step.earlier, step):
        if past.kind != "finished":
            fates[past.node] = None if past.kind == "start" else past
            fates |= dict.fromkeys(past.children)
    return fates


def score(step: Step) -> Table:
    """The incumbent, the bound and the gap, with the work done and the work left."""
    found = (
        Cell(short(step.incumbent.objective), "good" if step.kind == "whole" else None)
        if step.incumbent
        else "none"
    )
    known = step.incumbent or step.waiting
    facts = [found, short(step.bound) if known else "–", short(step.gap) if step.incumbent else "–"]
    return Table(["incumbent", "bound", "gap", "solved", "waiting"], [[*facts, step.solved, step.waiting]])


def sentence(step: Step, solution: str = "") -> str:
    """What happened at this step. `solution` is the node's relaxed solution in words."""
    node, relaxed, best = step.node, step.relaxed, step.incumbent
    name = f"Node {node.number} ({node.label})" if node.label else "The root"
    worth = f"{name} gives {short(relaxed.objective)}{solution and ' at '}{solution}" if relaxed else ""
    match step.kind:
        case "start":
            return "The root, node 1, is the entire problem. Its relaxation allows fractions."
        case "fractional":
            hope = (
                f"it might beat the incumbent's {short(best.objective)}" if best else "there is no incumbent"
            )
            return f"{worth}. That is not whole, and {hope}, so the node must be split."
        case "branch":
            parts = listed(f"node {child.number} has {child.label}" for child in step.children)
            return f"Branch: {parts}. No whole solution is lost, but the fractional one is in no child."
        case "infeasible":
            return f"{name} has no solution, even in fractions. Pruned: infeasible."
        case "whole":
            return f"{worth}. That is whole: a new incumbent. Nothing here is better, so it is pruned."
        case "outdone" if best:
            bound = relaxed.objective if relaxed else node.bound
            opening = worth or f"{name} need not be solved: its parent's bound is {short(bound)}"
            root = step.earlier[0].node
            if (bound > best.objective) == (root.bound > 0) and short(bound) != short(best.objective):
                opening += ", which must be rounded, as whole solutions improve only in whole steps"
            return f"{opening}. It cannot beat the incumbent's {short(best.objective)}. Pruned: outdone."
    if best is None:
        return "No node is waiting, and none held a whole solution. The problem is infeasible."
    if math.isinf(best.objective):
        return "The relaxation is unbounded, and there is a whole solution. So the problem is unbounded too."
    return (
        f"No node is waiting, so the gap is 0: the incumbent's {short(best.objective)} is optimal. "
        f"The proof took {counted(step.solved, 'relaxation')}."
    )


def question(step: Step) -> str:
    """What to ask a class before this step is shown."""
    if step.kind == "branch":
        return "How would you split this node, so as to lose its solution but no whole one?"
    if step.kind == "finished":
        return "Is there anywhere left for a better solution to hide?"
    return (
        "" if step.kind == "start" else f"Node {step.node.number} is next. Will it be pruned, and if so, why?"
    )


def short(value: Number) -> str:
    """A bound in decimals, which are easier to compare than fractions."""
    return number(float(value), decimals=2 if abs(float(value)) >= 1 else 6)


def _entries(step: Step, label: Callable[[Node], str], pickable: Collection[Node] = ()) -> dict[Place, Entry]:
    places: dict[Node, Place] = {}
    for past in (*step.earlier, step):
        here = places.setdefault(past.node, ())
        places |= {child: (*here, index) for index, child in enumerate(past.children)}
    return {
        places[node]: Entry(
            node.number,
            label(node) if node.parent else "",
            fate.kind if fate else "waiting",
            "?" if fate is None else short(fate.relaxed.objective) if fate.relaxed else "",
            node is step.node and step.kind != "finished",
            node in pickable,
            bool(fate and fate.relaxed and fate.relaxed is step.incumbent),
        )
        for node, fate in fates_of(step).items()
    }


def _spread(shape: set[Place]) -> tuple[dict[Place, float], int]:
    """Leaves stand one apart, and a parent midway over its children. Also returns the number of leaves."""
    leaves = sorted(shape - {place[:-1] for place in shape if place})
    below: dict[Place, list[float]] = {leaf: [x] for x, leaf in enumerate(leaves)}
    across = {}
    for place in sorted(shape, key=len, reverse=True):
        across[place] = (min(below[place]) + max(below[place])) / 2
        below.setdefault(place[:-1], []).append(across[place])
    return across, len(leaves)


def _folded(entries: Mapping[Place, Entry], rows: int) -> dict[Place, Entry]:
    """Leave out parts of the tree that are done with, deepest first, until it fits."""
    kept = dict(entries)
    for place in sorted(entries, key=len, reverse=True):
        below = {other: kept[other] for other in kept if other != place and other[: len(place)] == place}
        done = not any(e.kind == "waiting" or e.current or e.incumbent for e in below.values())
        if len(kept) > rows and done:
            kept = {other: entry for other, entry in kept.items() if other not in below}
            kept[place] = kept[place]._replace(folded=sum(1 + entry.folded for entry in below.values()))
    return kept


def _edges(ax: Axes, lines: Iterable[Sequence[tuple[float, float]]]) -> None:
    points = [point for line in lines for point in (*line, (math.nan, math.nan))]
    ax.plot([x for x, _ in points], [y for _, y in points], color=style.GREY, linewidth=1, zorder=1)


def _offer(artist: Any, entry: Entry) -> None:
    if entry.pickable:
        style.pickable(artist, str(entry.number), f"node {entry.number}, {entry.label or 'the root'}")


def _box(ax: Axes, x: float, y: float, words: str, entry: Entry, *, ha: str, pad: float) -> None:
    fill, edge, _ = _LOOKS[entry.kind]
    frame = {
        "boxstyle": f"round,pad={pad}",
        "facecolor": fill,
        "linestyle": "dashed" if entry.kind == "waiting" else "solid",
        "edgecolor": style.ORANGE if entry.current else edge,
        "linewidth": 2.5 if entry.current else 1,
    }
    _offer(ax.text(x, y, words, bbox=frame, ha=ha, zorder=3 + entry.current, **_TYPE), entry)


def _boxes(ax: Axes, entries: Mapping[Place, Entry], across: Mapping[Place, float]) -> None:
    """The root at the top, and each decision on its edge."""
    _edges(ax, ([(across[p[:-1]], len(p) - 1), (across[p], len(p))] for p in entries if p))
    backing = {"facecolor": style.PAPER, "linewidth": 0, "pad": 0.5}
    for place, entry in entries.items():
        x, y = across[place], len(place)
        if place:
            ax.text(
                0.7 * x + 0.3 * across[place[:-1]], y - 0.54, entry.label, bbox=backing, ha="center", **_TYPE
            )
        words = f"{entry.number}: {entry.value}".removesuffix(": ")
        _box(
            ax,
            x,
            y,
            f"{words}\n{entry.kind}" if entry.kind in _PRUNED else words,
            entry,
            ha="center",
            pad=0.25,
        )


def _outline(ax: Axes, entries: Mapping[Place, Entry], order: list[Place], width: float, rows: int) -> None:
    """A row for each node, indented under its parent. That has room for long decisions, and deep trees."""
    ax.set(xlim=(-0.1, width - 0.1), ylim=(max(len(order), 0.7 * rows) - 0.5, -0.6))
    for place, entry in entries.items():
        x, y = _INDENT * len(place), order.index(place)
        if place:
            stem = x - _INDENT / 2
            _edges(ax, [[(stem, order.index(place[:-1])), (stem, y), (x, y)]])
        facts = [entry.value, entry.kind if entry.kind in _PRUNED else ""]
        facts += [f"and {entry.folded} closed below"] if entry.folded else []
        words = f" {entry.number}. {entry.label or 'the root'}: {', '.join(filter(None, facts))} "
        _box(ax, x, y, words, entry, ha="left", pad=0.1)


def _dots(ax: Axes, entries: Mapping[Place, Entry], across: Mapping[Place, float]) -> None:
    at = {place: (across[place], len(place)) for place in entries}
    _edges(ax, ([at[place[:-1]], at[place]] for place in at if place))
    for kind, (fill, edge, marker) in _LOOKS.items():
        if points := [at[place] for place, entry in entries.items() if entry.kind == kind]:
            label = None if marker == "." else kind
            size = 10 if kind == "whole" else 5
            ax.plot(*zip(*points, strict=True), marker, color=edge, mfc=fill, ms=size, label=label)
    for place, entry in entries.items():
        if entry.pickable:
            _offer(ax.plot(*at[place], "o", color=style.BLUE, mfc=style.PAPER, ms=9)[0], entry)
        if entry.current:
            ax.plot(*at[place], "o", color=style.ORANGE, mfc="none", ms=13, mew=2.5)
    ax.legend(
        loc="upper center",
        bbox_to_anchor=(0.5, 0),
        ncols=4,
        frameon=False,
        handletextpad=0,
        columnspacing=0.8,
        fontsize=9,
    )
