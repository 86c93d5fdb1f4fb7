"""Lorries on a map (lesson 08c): a plan, the labels of one pricing, the rounds of the LP, and the tree."""

from collections import Counter
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import replace
from itertools import cycle, islice, pairwise
from typing import NamedTuple

from matplotlib.axes import Axes

from ttp_core import routing
from ttp_core.branch_and_bound.tree import Step
from ttp_core.column_generation.outcomes import Progress
from ttp_core.column_generation.tree_search import Values
from ttp_core.routing import Label
from ttp_core.routing.branching import arc_flows
from ttp_core.routing.problem import Arc, Problem
from ttp_core.tables import Cell, Mark, number
from ttp_core.views import Frame, View, style
from ttp_core.views.commodities import own_columns
from ttp_core.views.commodities.shared_track import capped
from ttp_core.views.simplex import search_trees
from ttp_core.views.wording import counted, listed

_PSEUDOCODE = [
    "while a label is waiting: take the earliest",
    "    if one that is kept at its place dominates it: drop it",
    "    otherwise keep it, and extend it along every arc",
    "the labels that are back at the terminal are the routes",
]
_FEW = 9  # places, for there to be room for words on the map
_COLUMNS = ["cost", "time", "load", "closed"]
_CENTRED: dict = {"ha": "center", "va": "center"}
_BACKING = {"fc": style.PAPER, "lw": 0, "pad": 0.5}  # of words that lie over arrows


class Taken(NamedTuple):
    """A `label` has been dropped for its `rival`, or has `made` a label, or None, for each next place."""

    label: Label
    kept: Sequence[Label]  # before it, at any place
    made: dict[int, Label | None]
    rival: Label | None = None


def customers(problem: Problem) -> style.Picture:
    """The depot and the customers, with their windows and demands if there is room."""
    picture, ax = style.canvas(f"A terminal and {counted(len(problem.customers), 'customer')}.", (6.4, 3.6))
    notes = [f"{number(p.ready)}–{number(p.due)}, load {number(p.demand)}" for p in problem.places]
    _places(ax, problem, {j: notes[j] for j in problem.customers})
    return picture


def plan(problem: Problem, values: Values, *, ax: Axes | None = None) -> style.Picture:
    """The routes in these {column: amount}, each in its colour. One that is used in part is dashed."""
    total = number(sum(column.cost * x for column, x in values.items()))
    alt = f"{counted(round(sum(values.values()), 2), 'route')}, of length {total} in all"
    alt = alt if values else "No routes yet"
    few, driven = len(problem.places) <= _FEW, Counter[Arc]()
    if ax is None:
        _, ax = style.canvas(f"{alt}.", style.SIZE if few else (6.4, 5))
    for (column, x), colour in zip(values.items(), cycle(style.SERIES)):
        for arc in pairwise(column.name):
            driven[arc] += 1
            _arrows(ax, problem, [arc], colour, "solid" if x > 1 - 1e-6 else "dashed", lane=driven[arc])
    for (i, j), flow in arc_flows(values).items() if few else ():
        if flow < 1 - 1e-6:
            (x, y), (to_x, to_y) = problem.places[i][:2], problem.places[j][:2]
            at = 0.55 * x + 0.45 * to_x + 0.05 * (to_y - y), 0.55 * y + 0.45 * to_y - 0.05 * (to_x - x)
            ax.text(*at, number(flow, 2), size=9, bbox=_BACKING, **_CENTRED)
    _places(ax, problem, {})
    ax.set_title(alt, size=10)
    return style.adopted(ax)


def labels(problem: Problem, duals: Mapping[int, float]) -> View:
    """For the labels that are `Taken` in one pricing. The last step is the list of finished labels."""

    def draw(step: Taken | list[Label]) -> Frame:
        picture, ax = style.canvas("A label's route on the map, with each customer's dual.", (4.8, 3.3))
        notes = {j: f"y = {number(duals[j], 1)}" for j in problem.customers}
        if not isinstance(step, Taken):
            best = sorted(step, key=lambda label: label.cost)
            words = f"No label is waiting, and {counted(len(best), 'route')} came back."
            for label in best[:1]:
                words += f" The best, {_named(label)}, has a reduced cost of {number(label.cost)}."
                _arrows(ax, problem, pairwise(label.route), style.BLUE)
            _places(ax, problem, notes)
            table = capped(["route", *_COLUMNS[:3]], [_row(label)[:4] for label in best])
            return Frame(words, picture, [table], 3, "Which route is the best?")
        label, here = step.label, step.label.route[-1]
        _arrows(ax, problem, pairwise(label.route), style.BLUE)
        _places(ax, problem, notes, grey=label.closed - {*label.route})
        others = [other for other in step.kept if other.route[-1] == here][-6:]
        rows = [_row(other, "good" if other == step.rival else "muted") for other in others]
        rows.append(_row(label, "bad" if step.rival else "band"))
        tables = [capped([f"labels at {here}", *_COLUMNS], rows)]
        question = f"The label {_named(label)} is next. Will it be dropped? If not, where can it go?"
        if step.rival:
            _arrows(ax, problem, pairwise(step.rival.route), style.GREEN, "dashed")
            words = f"The label {_named(label)} is dropped, for {_named(step.rival)} (dashed) dominates "
            words += "it: no dearer, no later, no fuller, and with no other customer closed."
            return Frame(words, picture, tables, 1, question)
        _arrows(ax, problem, [(here, j) for j, new in step.made.items() if new], style.ORANGE, "dotted")
        made = [
            _row(new) if new else [f"to {j}", *[None] * 3, Cell(why_not(problem, label, j), "muted")]
            for j, new in step.made.items()
        ]
        words = f"The label {_named(label)} is kept{_what_saves(label, step.kept)}. "
        words += f"It makes {counted(sum(map(bool, step.made.values())), 'new label')} (dotted)."
        return Frame(words, picture, [*tables, capped(["extended", *_COLUMNS], made, most=8)], 2, question)

    return View("Labelling", _PSEUDOCODE, draw)


def rounds(problem: Problem) -> View:
    """For `generate_steps` on routes: the master's plan on the map, and then the best route that enters."""
    general = own_columns.rounds({})

    def draw(step: Progress) -> Frame:
        frame, now = general.draw(step), step.rounds[-1]
        if frame.line not in (1, 2):
            return replace(frame, picture=plan(problem, now.values))
        picture, ax = style.canvas("The best route that pricing offers, and each customer's dual.")
        for column in sorted(now.entering, key=now.reduced_cost)[:1]:
            _arrows(ax, problem, pairwise(column.name), style.GREEN)
        _places(ax, problem, {j: f"y = {number(now.duals[j], 1)}" for j in problem.customers})
        ax.set_title("the best route on offer" if now.entering else "no route improves", size=10)
        return replace(frame, picture=picture)

    return replace(general, draw=draw)


def split(problem: Problem) -> View:
    """For one branching: a step is the {column: amount}, a child's label, and the arcs that it bans."""

    def draw(step: tuple[Values, str, Collection[Arc]]) -> Frame:
        values, label, banned = step
        picture, (left, right) = style.panels(f"The LP's plan, and the arcs that the child {label} bans.", 2)
        plan(problem, values, ax=left)
        _arrows(right, problem, banned, style.RED, "dotted")
        _places(right, problem, {})
        right.set_title("banned", size=10)
        lost = [str(column) for column in values if not {*banned}.isdisjoint(pairwise(column.name))]
        words = f"The child “{label}” bans {counted(len(banned), 'arc')}. "
        words += f"Of the routes in use it loses {listed(lost)}."
        question = "Which arcs must this child ban, and which routes does it lose?"
        return Frame(words, picture, question=question)

    return View("Branching on an arc", [], draw)


def tree(problem: Problem, last: Step | None = None) -> View:
    """For any branch-and-price on these routes. With the search's `last` step, no node of the tree moves."""
    general = own_columns.tree()

    def draw(step: Step) -> Frame:
        shown = step.incumbent if step.kind == "finished" else step.relaxed
        alt = f"The routes in use. {search_trees.alt(step)}"
        picture, (left, right) = style.panels(alt, 2)
        plan(problem, shown.solution if shown else {}, ax=left)
        search_trees.draw(step, last=last, ax=right)
        return own_columns.tree_frame(step, picture)

    return replace(general, draw=draw)


def own_tree(problem: Problem) -> View:
    """For `routing.steps`. A small problem is searched once beforehand, so that the tree keeps still."""
    *_, last = islice(routing.steps(problem), 40 if len(problem.places) <= _FEW else 1)
    return tree(problem, last)


def _places(ax: Axes, problem: Problem, notes: Mapping[int, str], grey: Collection[int] = ()) -> None:
    few = len(problem.places) <= _FEW
    for j, place in enumerate(problem.places):
        fill = style.FAINT if j in grey else style.PAPER if j else style.YELLOW
        ax.plot(*place[:2], "o" if j else "s", ms=17 if few else 5, mfc=fill, mec=style.INK, zorder=4)
        if few:
            ax.text(*place[:2], str(j), ha="center", va="center_baseline", zorder=5)
        if few and j in notes:
            up = 1 if place.y >= problem.places[0].y else -1
            box = _BACKING | {"alpha": 0.8}
            ax.annotate(notes[j], place[:2], (0, 17 * up), textcoords="offset points", bbox=box, **_CENTRED)
    ax.set_aspect("equal", adjustable="datalim")
    ax.margins(0.14 if few else 0.05)
    ax.set_axis_off()


def _arrows(
    ax: Axes, problem: Problem, arcs: Iterable[Arc], colour: str, dash: str = "solid", lane: int = 1
) -> None:
    """Each bends to its right, so that opposite arcs are drawn apart. A later `lane` bends further."""
    gap, bend = (10, 0.2 * lane - 0.1) if len(problem.places) <= _FEW else (2, 0)
    look = {"arrowstyle": "-|>", "color": colour, "ls": dash, "lw": 1.8, "shrinkA": gap, "shrinkB": gap}
    for i, j in arcs:
        ends = problem.places[j][:2], problem.places[i][:2]
        ax.annotate("", *ends, arrowprops=look | {"connectionstyle": f"arc3,rad={bend}"})


def _named(label: Label) -> str:
    return "→".join(map(str, label.route))


def _row(label: Label, mark: Mark | None = None) -> list[Cell]:
    closed = " ".join(str(j) for j in sorted(label.closed) if j)
    return [Cell(value, mark) for value in (_named(label), label.cost, label.time, label.load, closed)]


def why_not(problem: Problem, label: Label, j: int) -> str:
    """Why this label cannot be extended to place j."""
    if j in label.closed:
        return "served" if j in label.route else "shut"
    return "too heavy" if label.load + problem.places[j].demand > problem.capacity else "too late"


def flaws(a: Label, b: Label) -> list[str]:
    """Each way in which label a is worse than label b."""
    worse = {"dearer": a.cost > b.cost, "later": a.time > b.time, "fuller": a.load > b.load}
    worse[f"shut out of {listed(sorted(a.closed - b.closed))}"] = not a.closed <= b.closed
    return [word for word, holds in worse.items() if holds]


def _what_saves(label: Label, kept: Sequence[Label]) -> str:
    rivals = [other for other in kept if other.route[-1] == label.route[-1]]
    if not rivals:
        return ", as the first at its place"
    if (best := min(rivals, key=lambda other: other.cost)).cost > label.cost:
        return ", as the cheapest so far at its place"
    flaw = " and ".join(flaws(best, label))
    return f": {_named(best)} costs no more, but is {flaw}" if flaw else ""
