"""Timetabling as set packing: a few paths on the diagram, beside the graph of their conflicts."""

from collections.abc import Collection, Sequence
from itertools import combinations
from typing import Any, NamedTuple

import networkx as nx
import numpy as np

from ttp_core.errors import InputError
from ttp_core.tables import number
from ttp_core.timetabling import Instance, find_conflicts, ilp
from ttp_core.timetabling.space_time import Path
from ttp_core.views import Frame, View, style
from ttp_core.views.timetables import diagram
from ttp_core.views.timetables.row_words import path_name
from ttp_core.views.wording import listed

MAX_PATHS = 12
FAMILIES = {"3.2": "train", "3.3": "arrival headway", "3.4": "departure headway", "3.5": "overtaking"}

Edges = Collection[frozenset[Path]]


class Step(NamedTuple):
    """A `row` of this `family`, and the edges that the rows so far have `covered`."""

    family: str
    row: Collection[Path]
    covered: Edges


def packing(instance: Instance, paths: Sequence[Path], chosen: Collection[Path]) -> Frame:
    """These `paths` and their conflicts, with a verdict on whether those `chosen` are independent."""
    graph = ilp.packing_graph(instance, paths)
    picture = _picture(instance, graph, chosen, style.RED)
    clashes = [pair for pair in combinations([P for P in paths if P in chosen], 2) if graph.has_edge(*pair)]
    if clashes:
        P, Q = clashes[0]
        why = "a train runs only once" if P.train == Q.train else "they are in conflict"
        return Frame(
            f"✘ An edge joins {path_name(P)} and {path_name(Q)}: {why}. Click one to drop it.", picture
        )
    if not chosen:
        return Frame(
            "No path is chosen yet. Click nodes to take them, but never two that are joined.", picture
        )
    total = number(sum(P.profit for P in chosen))
    return Frame(
        f"✔ No edge joins the chosen paths, which earn {total}. Click a node to take it or drop it.", picture
    )


def covering(instance: Instance, paths: Sequence[Path]) -> View:
    """The view of rows that cover the conflicts of these `paths`. Raises `InputError` past MAX_PATHS."""
    if not 0 < len(paths) <= MAX_PATHS:
        raise InputError(f"This picture has room for 1 to {MAX_PATHS} paths, and not for {len(paths):,}.")
    graph = ilp.packing_graph(instance, paths)

    def draw(step: Step) -> Frame:
        edges, names = len(graph.edges), listed(path_name(P) for P in paths if P in step.row)
        so_far = f"{len(step.covered)} of the {edges} edges; the rest are dotted"
        sentence = (
            f"{FAMILIES.get(step.family, 'your').capitalize()} constraint: at most one of {names}. "
            f"The constraints so far cover {so_far if len(step.covered) < edges else f'all {edges} edges'}."
        )
        picture = _picture(instance, graph, step.row, style.BLUE, step.covered)
        return Frame(sentence, picture, line=list(FAMILIES).index(step.family) if step.family else None)

    return View("Each constraint is a clique", [f"{words} constraints" for words in FAMILIES.values()], draw)


def hidden(instance: Instance) -> style.Picture:
    """The requests, beside a graph with a node for each train and an edge for each conflict."""
    found, graph = find_conflicts(instance), nx.empty_graph([train.id for train in instance.trains])
    alt = f"A graph with {len(graph)} nodes and {len(found)} edges, and a line with the same conflicts."
    picture, (left, right) = style.panels(alt, 2, width_ratios=[1, 3])
    sheet, spots = diagram.Diagram(instance, alt, ax=right), nx.circular_layout(graph)
    centred: dict[str, Any] = {"ha": "center", "va": "center", "parse_math": False}
    for conflict in found:
        ends, station = (
            np.array([spots[j] for j in conflict.trains]),
            instance.stations[conflict.segment].name,
        )
        left.plot(*ends.T, color=style.RED)
        left.annotate(station, ends.mean(axis=0), bbox={"color": style.PAPER, "pad": 1}, **centred)
        sheet.note(station, conflict.time + 2, "–".join(conflict.trains), va="bottom", weight="bold")
    for train in instance.trains:
        sheet.run(train, train.calls, label="")
        x, y = spots[train.id]
        left.plot(x, y, "o", ms=25, mfc=style.PAPER, mec=sheet.colour(train), mew=3)
        left.annotate(train.id, (x, y), weight="bold", **centred)
    sheet.mark(found)
    sheet.finish()
    left.set(xlim=(-1.3, 1.3), ylim=(-1.3, 1.3), aspect="equal")
    left.set_axis_off()
    return picture


def _picture(
    instance: Instance, graph: nx.Graph, marked: Collection[Path], colour: str, covered: Edges | None = None
) -> style.Picture:
    """The edges among the `marked` paths are bold, in this `colour`. Those not `covered` are dotted."""
    alt = f"{len(graph)} paths on the diagram, and as the nodes of a graph with {len(graph.edges)} edges."
    picture, (left, right) = style.panels(alt, 2)
    journeys = [instance.train(P.train).calls_at(P.offsets) for P in graph]
    window = diagram.busy_window(instance.only(*{P.train for P in graph}), journeys)
    sheet, spots = diagram.Diagram(instance, alt, window=window, ax=left), nx.circular_layout(graph)

    for P, Q in graph.edges:
        ink, width = (colour, 4) if P in marked and Q in marked else (style.GREY, 1)
        dash = "solid" if covered is None or frozenset((P, Q)) in covered else "dotted"
        right.plot(*zip(spots[P], spots[Q], strict=True), color=ink, linewidth=width, linestyle=dash)
    for place, P in enumerate(graph):
        train, name, taken = instance.train(P.train), path_name(P), P in marked
        label = name if taken and covered is None else ""
        sheet.path(train, P.offsets, label=label, linewidth=2.5 if taken else 0.6)
        ink = sheet.colour(train)
        (dot,) = right.plot(*spots[P], "o", ms=25, mfc=ink if taken else style.PAPER, mec=ink, mew=2)
        if covered is None:
            style.pickable(dot, str(place), name)
        x, y = spots[P]
        right.text(x, y, number(P.profit), ha="center", va="center", weight="bold" if taken else "normal")
        side = "left" if x > 0 else "right"
        right.text(x + 0.3 * np.sign(x), y * 1.08, name, ha=side, va="center", fontsize=9.5)
    sheet.finish()
    right.set(xlim=(-2.7, 2.7), ylim=(-1.25, 1.25))
    right.set_axis_off()
    return picture
