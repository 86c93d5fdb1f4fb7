"""The six steps of thesis §3.5 as frames: what was solved, which path is profitable, what is violated."""

from collections.abc import Iterable, Mapping

from matplotlib.ticker import MaxNLocator

from ttp_core.tables import Cell, Table, number
from ttp_core.timetabling import pricing
from ttp_core.timetabling.instance import Instance, Offsets, Train
from ttp_core.timetabling.nodes import Floats
from ttp_core.timetabling.reduced_lp import Solution
from ttp_core.timetabling.relaxation import Priced, Separated, Solved, Step
from ttp_core.timetabling.space_time import Path
from ttp_core.views import Frame, View, style
from ttp_core.views.timetables import heat_maps
from ttp_core.views.timetables.diagram import Diagram, written_weight
from ttp_core.views.timetables.row_words import family_words, moves, row_words
from ttp_core.views.wording import counted, listed

_PSEUDOCODE = [
    "1  start from the requested paths",
    "2  solve the master",
    "3  profitable path? add, go to 2",
    "4  headway violated? add, go to 2",
    "5  overtaking violated? add, go to 2",
    "6  stop: optimal for the whole LP",
]
_MOST_LINES, _MOST_PATHS = 8, 8  # of a table, and in one of its cells
_NEXT = "Is some path profitable? If none is, is some constraint violated?"


def rounds(instance: Instance) -> View:
    """The view for `timetabling.steps(instance)`."""

    def draw(step: Step) -> Frame:
        if isinstance(step, Solved):
            return _solved(instance, step)
        if isinstance(step, Priced):
            return _priced(instance, step)
        return _separated(instance, step) if isinstance(step, Separated) else _optimal(instance, step)

    return View("The six steps", _PSEUDOCODE, draw)


def tolls(solution: Solution) -> style.Picture:
    """A solution's paths by weight, over the heat map of its tolls."""
    instance, alt = solution.nodes.instance, "The paths in use, and the tolls on the space-time graph."
    sheet = Diagram(instance, alt, window=heat_maps.roomy_window(instance))
    heat_maps.heat(sheet, solution)
    sheet.fractions(solution.weights, numbers=False)
    return sheet.finish()


def duals(solution: Solution) -> Table:
    """The constraints that carry a toll."""
    instance, tolled = solution.nodes.instance, zip(solution.rows, solution.w.tolist(), strict=True)
    return Table(
        ["constraint", "it counts", "at most", "toll w"],
        [[family_words(r), row_words(instance, r), r.limit, w] for r, w in tolled if w],
    )


def by_leg(instance: Instance, train: Train, values: Floats, places: Iterable[int] = ()) -> Table:
    """A train's table [leg, offset], near offset 0. `places` marks a cell on each leg."""
    offsets, marked = instance.offset_range(train), dict(enumerate(places))
    shown = [place for place, offset in enumerate(offsets) if abs(offset) <= 6 or place in marked.values()]
    lines = [
        [f"from {call.station}"]
        + [Cell(round(line[place], 2), "focus" if marked.get(leg) == place else None) for place in shown]
        for leg, (call, line) in enumerate(zip(train.calls, values.tolist(), strict=False))
    ]
    return Table(["offset", *(offsets[place] for place in shown)], lines)


def balance(solution: Solution, train: Train, offsets: Offsets) -> tuple[float, float, float, float]:
    """A path's profit, its tolls, its train's σ, and the reduced profit that is left."""
    earliest, table = solution.nodes.instance.offset_range(train)[0], solution.tolls_of(train.id)
    paid = float(sum(table[leg, offset - earliest] for leg, offset in enumerate(offsets)))
    profit, sigma = train.earns(offsets), float(solution.sigma[solution.nodes.number[train.id]])
    return profit, paid, sigma, profit - paid - sigma


def row_table(inside: Mapping[Path, float], load: float, limit: float = 1) -> Table:
    """The paths that a constraint counts, train by train, and their `load` marked against its `limit`."""
    trains: dict[str, float] = {}
    for path, x in inside.items():
        trains[path.train] = trains.get(path.train, 0) + x
    lines: list[list[object]] = [[train, _mixture(inside, train), round(x, 2)] for train, x in trains.items()]
    if len(rest := list(trains.values())[_MOST_LINES - 2 :]) > 1:
        lines[_MOST_LINES - 2 :] = [[f"{len(rest)} others", None, round(sum(rest), 2)]]
    total: list[object] = ["in all", None, Cell(round(load, 2), "bad" if load > limit + 1e-6 else "good")]
    return Table(["train", "its paths that count", "sum"], [*lines, total])


def _solved(instance: Instance, step: Step) -> Frame:
    solution, history = step.solution, step.solution.history
    sheet = _sheet(instance, step, "The paths in use, over the tolls.")
    heat_maps.heat(sheet, solution)
    sheet.fractions(solution.weights, numbers=False)
    value, tolled = _figure(solution.objective), int((solution.w > 0).sum())
    if len(history) == 1:
        sentence = (
            f"Round 1: each train has only the path that it asked for. Nothing keeps trains apart yet, so "
            f"the master earns {value}. There are no tolls, and each σ is the train's whole profit."
        )
        return Frame(sentence, sheet.finish(), [_trains(instance, solution)], 0)
    change = history[-1] - history[-2]
    if abs(change) < 1e-6:
        news = f"the value stays at {value}"
    else:
        cause = "the new paths raise" if change > 0 else "the new constraints lower"
        news = f"{cause} the value from {_figure(history[-2])} to {value}"
    sentence = (
        f"Round {len(history)}: {news}. The master has {counted(len(solution.paths), 'path')} and "
        f"{counted(len(solution.rows), 'constraint')} between trains, with a toll on {tolled} of them."
    )
    question = "Which way will the master's value move, and where will the tolls be?"
    return Frame(sentence, sheet.finish(), [_trains(instance, solution)], 1, question)


def _priced(instance: Instance, step: Priced) -> Frame:
    solution, entering = step.solution, {path.train for path in step.paths}
    path = max(step.paths, key=lambda path: balance(solution, instance.train(path.train), path.offsets)[-1])
    train = instance.train(path.train)
    sheet = _sheet(instance, step, f"The tolls that {train.id} faces, and its best path among them.")
    heat_maps.priced_path(sheet, solution, train, path.offsets, "best path")

    lines: list[list[object]] = []
    for other in _some(instance, first=entering):
        _, offsets = pricing.best_path(instance, other, solution.tolls_of(other.id))
        if offsets is None:
            lines.append([other.id, "none beats its tolls", None, None, None, None])
            continue
        *parts, reduced = (round(part, 2) for part in balance(solution, other, offsets))
        lines.append(
            [other.id, moves(offsets), *parts, Cell(reduced, "good" if other.id in entering else "muted")]
        )
    table = Table(["train", "best path", "profit", "− tolls", "− σ", "= reduced profit"], lines)

    profit, paid, sigma, left = map(_figure, balance(solution, train, path.offsets))
    others = [other.train for other in step.paths if other is not path]
    sentence = (
        f"{train.id}'s best path ({moves(path.offsets)}) earns {profit} and pays {paid} in tolls. "
        f"That beats its σ of {sigma} by {left}, so it is profitable and joins the master"
        + (
            f", as {'does the best path' if len(others) == 1 else 'do those'} of {listed(others)}."
            if others
            else "."
        )
    )
    return Frame(sentence, sheet.finish(), [table], 2, _NEXT)


def _separated(instance: Instance, step: Separated) -> Frame:
    row = max(step.rows, key=lambda row: round(row.load - row.limit, 6))
    sheet = _sheet(instance, step, "One constraint, and the paths that it counts.")
    inside = heat_maps.paths_in(sheet, step.solution, row)
    for other in step.rows:
        heat_maps.outline(sheet, other, colour=None if other is row else style.GREY)
    sheet.explain_patch("this constraint", (style.RED, 0.5))
    if step.rows[1:]:
        sheet.explain_patch("others violated", (style.GREY, 0.5))

    solution = step.solution
    profitable = pricing.best_paths(
        solution.nodes, solution.nodes.profit - solution.tolls, solution.sigma + 1e-6
    )[1]
    sentence = (
        f"{'Pricing is left for later, since' if profitable else 'No path is profitable. But'} "
        f"{row_words(instance, row)} add up to {_figure(row.load)}, more than {_figure(row.limit)}. "
        f"This violated constraint ({family_words(row)}) joins the master"
        + (f", with {len(step.rows) - 1} more." if step.rows[1:] else ".")
    )
    line = 4 if row.kind in ("overtaking", "head-on") else 3
    return Frame(sentence, sheet.finish(), [row_table(inside, row.load, row.limit)], line, _NEXT)


def _optimal(instance: Instance, step: Step) -> Frame:
    weights = step.solution.weights
    sheet = _sheet(instance, step, "The LP's optimum, with each path as thick as its weight.")
    sheet.fractions(weights)
    split = list(dict.fromkeys(path.train for path, x in weights.items() if x < 1 - 1e-6))
    verdict = (
        f"But it runs {listed(split)} in fractions." if split else "It is whole, so it is a best timetable."
    )
    sentence = (
        f"No path is profitable and no constraint is violated, so {_figure(step.solution.objective)} is the "
        f"optimum of the whole LP, and no timetable earns more. {verdict}"
    )
    return Frame(sentence, sheet.finish(), [_trains(instance, step.solution)], 5, _NEXT)


def _sheet(instance: Instance, step: Step, alt: str) -> Diagram:
    """A diagram to draw on, with the chart of the LP's value beside it. Neither moves from frame to frame."""
    picture = style.Picture(figsize=(8.4, 2.6), dpi=100, facecolor=style.PAPER)
    picture.alt = alt
    left, right = picture.add_axes((0.07, 0.1, 0.7, 0.8)), picture.add_axes((0.835, 0.18, 0.155, 0.72))
    right.spines[["top", "right"]].set_visible(False)
    history = step.solution.history
    heat_maps.chart(right, history, step.bound)
    right.set_xlim(0, max(10, 1.05 * len(history)))
    right.set_ylim(min(0.55 * history[0], 0.95 * min(history)), 1.05 * history[0] or 1)
    right.set_title(f"value {_figure(history[-1])}, bound {_figure(step.bound)}", size=9, loc="right")
    sheet = Diagram(instance, alt, window=heat_maps.roomy_window(instance), ax=left)
    left.xaxis.set_major_locator(MaxNLocator(8, steps=[1, 2, 3, 6, 10], integer=True))
    return sheet


def _trains(instance: Instance, solution: Solution) -> Table:
    lines = []
    for train in _some(instance, first={path.train for path, x in solution.weights.items() if x < 1 - 1e-6}):
        sigma = round(float(solution.sigma[solution.nodes.number[train.id]]), 2)
        lines.append([train.id, sigma, _mixture(solution.weights, train.id) or "does not run"])
    return Table(["train", "σ", "paths in use (minutes)"], lines)


def _mixture(weights: Mapping[Path, float], train: str) -> str:
    """A train's paths with their weights, such as "1/3 × 2 early; 2/3 × on time"."""
    used = [
        f"{written_weight(x)} × {moves(path.offsets)}" for path, x in weights.items() if path.train == train
    ]
    rest = len(used) - _MOST_PATHS
    return "; ".join(used[:_MOST_PATHS]) + (f"; {rest} more" if rest > 0 else "")


def _some(instance: Instance, *, first: set[str]) -> list[Train]:
    """All the trains if they fit in a table; else as many as do, with these in front."""
    if len(instance.trains) <= _MOST_LINES:
        return list(instance.trains)
    return sorted(instance.trains, key=lambda train: train.id not in first)[:_MOST_LINES]


def _figure(value: float) -> str:
    return number(value, 2)
