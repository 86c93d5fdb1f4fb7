"""The Lagrangian bound: as a sum, as a curve, and as the subgradient method climbs it."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from ttp_core import column_generation, lagrangian, multicommodity
from ttp_core.graphs import Arc, arc_name
from ttp_core.multicommodity import Problem
from ttp_core.tables import Cell, Table, number
from ttp_core.views import Frame, View, style
from ttp_core.views.commodities import shared_track

_PSEUDOCODE = [
    "w ← 0",
    "for t = 1, 2, 3, …",
    "    send each commodity on its shortest path",
    "    L(w) ← their cost + Σ w·(load − capacity)",
    "    w ← max(0, w + θ·(load − capacity))",
]


def response(routing: lagrangian.Routing) -> Frame:
    """The routes that some tolls bring about, and the bound that they give."""
    picture = shared_track.draw_routing(routing)
    return Frame(_response_in_words(routing), picture, [bound_table(routing)])


def curve(routing: lagrangian.Routing, arc: Arc, *, highest: float = 8) -> Frame:
    """The routes, beside L as a function of one arc's toll while the other tolls stay as they are."""
    problem, toll = routing.problem, routing.tolls[arc]
    alt = f"L(w) against the toll on {arc_name(arc)}: the lowest of several straight lines."
    picture, ax = _beside_routes(routing, alt)
    along = np.linspace(0, highest, 65)
    others = [lagrangian.route(problem, {**routing.tolls, arc: float(w)}) for w in along]
    bounds = [other.bound for other in others]
    for slope, (w, bound) in {o.excess[arc]: (o.tolls[arc], o.bound) for o in others}.items():
        ax.axline((w, bound), slope=slope, color=style.FAINT, lw=1.2)
    ax.plot(along, bounds, color=style.BLUE, lw=3, label="L(w)")
    here, excess = (toll, routing.bound), routing.excess[arc]
    ax.axline(here, slope=excess, color=style.ORANGE, ls="dashed", label="these routes")
    ax.plot(*here, "o", color=style.ORANGE, mec=style.INK, ms=9, clip_on=False)
    best = _optimum(problem)
    _mark_optimum(ax, best)
    top = max(bounds) if best is None else best
    span = max(top - lagrangian.route(problem).bound, 1)
    ax.set(xlim=(0, highest), ylim=(min(top - 3 * span, routing.bound - span / 3), top + span / 2))
    ax.set_xlabel(f"toll on {arc_name(arc)}")
    legend_above(ax)
    slope_is = f"The dashed line's slope is {number(excess)}: the load on {arc_name(arc)} less its capacity."
    return Frame(f"{_response_in_words(routing)} {slope_is}", picture)


def subgradient(problem: Problem) -> View:
    """For `lagrangian.steps`."""
    best = _optimum(problem)

    def draw(step: lagrangian.Step) -> Frame:
        routing, count = step.routing, len(step.bounds)
        alt = f"The routes in round {count}, and L(w) in each round so far."
        picture, ax = _beside_routes(routing, alt)
        _draw_climb(ax, step.bounds, best)
        sentence = (
            f"Round {count}. L(w) = {number(routing.bound, 2)}, and the best so far is "
            f"{number(max(step.bounds), 2)}. {shared_track.overloads(problem, routing.loads)} "
        )
        if routing.bound == np.inf:
            sentence = f"Round {count}. {_response_in_words(routing)}"
        elif best is None:
            sentence += "No plan fits the capacities, so the right tolls make L(w) as high as we like."
        elif routing.slope:
            theta = number(step.size)
            sentence += f"Each toll now moves by θ = {theta} times its arc's load less its capacity."
        else:
            sentence += "No toll has any reason to move, so the method ends."
        question = "Under the next tolls, who changes route? Will L(w) rise or fall?"
        if count == 1:
            question = "Which arcs will be overloaded?"
        return Frame(sentence, picture, [_toll_table(step)], 4, question)

    return View("The subgradient method", _PSEUDOCODE, draw)


def climb(problem: Problem, bounds: Sequence[float]) -> style.Picture:
    """L(w) in each round of a whole run."""
    alt = f"L(w) in each of {len(bounds)} rounds. The best is {number(max(bounds))}."
    picture, ax = style.canvas(alt, (9, 2.8))
    _draw_climb(ax, bounds, _optimum(problem))
    return picture


def bound_table(routing: lagrangian.Routing) -> Table:
    """L(w), term by term."""
    problem = routing.problem
    trips = [(k, routing.lengths[k.name]) for k in problem.commodities if k.name in routing.lengths]
    rows = [[k.name, f"{number(k.demand)} × {number(length)}", k.demand * length] for k, length in trips]
    rows += [[name, "its cheapest flow", routing.bill(problem.commodity(name))] for name in routing.spread]
    rows += [
        [arc_name(arc), f"−{number(toll)} × {number(capacity)}", -toll * capacity]
        for arc, capacity in problem.capacity.items()
        if (toll := routing.tolls[arc])
    ]
    table = shared_track.capped(["", "d × l, or −w × u", ""], rows)
    return Table(table.header, [*table.rows, ["L(w)", None, Cell(routing.bound, "focus")]])


def _toll_table(step: lagrangian.Step) -> Table:
    tolls = step.routing.tolls
    rows = [
        [arc_name(arc), tolls[arc], Cell(excess, "band" if excess > 0 else None), step.next_tolls[arc]]
        for arc, excess in step.routing.excess.items()
        if excess > 0 or tolls[arc]
    ]
    return shared_track.capped(["arc", "toll w", "load − capacity", "next toll"], rows)


def _response_in_words(routing: lagrangian.Routing) -> str:
    if routing.bound == np.inf:
        return "A commodity cannot get through at any tolls, so there is no plan."
    cost = routing.paid - sum(routing.tolls[arc] * load for arc, load in routing.loads.items())
    overloads = shared_track.overloads(routing.problem, routing.loads)
    return f"L(w) = {number(routing.bound)}. Without the tolls these routes cost {number(cost)}. {overloads}"


def _beside_routes(routing: lagrangian.Routing, alt: str) -> tuple[style.Picture, Axes]:
    """The routes on the left, and empty axes on the right. Both have fixed places, so that neither jumps."""
    picture, (left, right) = style.panels(alt, 2)
    picture.set_layout_engine(None)
    left.set_position((0, 0, 0.58, 1))
    right.set_position((0.64, 0.15, 0.345, 0.74))
    shared_track.draw_routing(routing, ax=left)
    return picture, right


def _draw_climb(ax: Axes, bounds: Sequence[float], best: float | None) -> None:
    rounds = range(1, len(bounds) + 1)
    ax.plot(rounds, bounds, "o-", color=style.SKY, mfc=style.BLUE, mew=0, ms=5, lw=1.2, label="L(w)")
    so_far = np.maximum.accumulate(bounds)
    ax.step(rounds, so_far, where="post", color=style.ORANGE, lw=2.2, label="best so far")
    _mark_optimum(ax, best)
    ax.set(xlabel="round", xlim=(0.5, 15 * -(-len(bounds) // 15) + 0.5))
    ax.xaxis.set_major_locator(MaxNLocator(integer=True))
    legend_above(ax)


def _mark_optimum(ax: Axes, best: float | None) -> None:
    if best is not None:
        ax.axhline(best, color=style.INK, ls="dotted", label=f"z* = {number(best)}")


def legend_above(ax: Axes) -> None:
    tight = {"columnspacing": 0.9, "handlelength": 1.5, "handletextpad": 0.4, "borderpad": 0}
    ax.legend(loc="lower center", bbox_to_anchor=(0.5, 1), ncols=3, frameon=False, **tight)


def _optimum(problem: Problem) -> float | None:
    by_paths = all(k.takes_one_path for k in problem.commodities)
    return (column_generation.solve(problem) if by_paths else multicommodity.solve(problem)).objective
