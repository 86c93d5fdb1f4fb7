"""Branch-and-price: the tree, beside the diagram of the node that is being looked at."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import islice
from typing import Any

from matplotlib.axes import Axes

from ttp_core.branch_and_bound import tree
from ttp_core.branch_and_bound.tree import Node, Step
from ttp_core.tables import Table
from ttp_core.timetabling import branch_and_price, tree_nodes
from ttp_core.timetabling.branch_and_price import Choice
from ttp_core.timetabling.branching_rule import (
    Cancelled,
    Decision,
    LeavesAfter,
    LeavesBy,
    Rule,
    Runs,
    is_fraction,
    widest_split,
)
from ttp_core.timetabling.instance import Instance
from ttp_core.timetabling.limits import Limit
from ttp_core.timetabling.tree_nodes import Weights
from ttp_core.views import Frame, View, style
from ttp_core.views.simplex import search_trees
from ttp_core.views.simplex.search_trees import short
from ttp_core.views.timetables.diagram import Diagram, busy_window
from ttp_core.views.wording import listed

_PSEUDOCODE = [
    "while a node is waiting: solve its LP by the six steps",
    *search_trees.PSEUDOCODE[1:4],
    "    otherwise split on a departure, or on running at all",
]
_STEPS_AHEAD = 40  # a tree that is still growing by then has no room for words anyway
_MOST_TRAINS_AHEAD = 8  # with more, looking ahead would take too long
_MARGIN = 4  # minutes, either side of the requests
_SIZE = (9.8, 3.7)


def tree_and_diagram(
    instance: Instance, rule: Rule = widest_split, choose: Choice = tree.diving, limits: Sequence[Limit] = ()
) -> View:
    """The view of `branch_and_price.steps`, for the same arguments."""
    ahead = branch_and_price.steps(instance, rule=rule, choose=choose, limits=limits)
    *_, last = islice(ahead, _STEPS_AHEAD if len(instance.trains) <= _MOST_TRAINS_AHEAD else 1)
    return any_search(instance, last)


def any_search(instance: Instance, last: Step | None = None) -> View:
    """The view of any branch-and-price on this instance. With its `last` step, no node of the tree moves."""
    return View("Branch-and-price", _PSEUDOCODE, lambda step: _frame(instance, step, last))


def node(instance: Instance, decisions: Sequence[Decision] = ()) -> Frame:
    """Solve the LP of the node with these decisions, and show its paths and each train's σ."""
    solution = tree_nodes.node_optimum(instance, decisions)
    where = (
        f"Where {listed(in_words(instance, decision) for decision in decisions)}"
        if decisions
        else "At the root"
    )
    picture, ax = style.canvas("The paths in use, and the departures that the decisions close.", style.WIDE)
    _diagram(ax, picture.alt, instance, solution.weights if solution else {}, decisions)
    if solution is None:
        return Frame(f"{where}, the LP is infeasible.", picture)
    found = tree_nodes.judged(instance, solution, solution.objective)
    ids = [train.id for train in instance.trains]
    runs = [round(sum(x for path, x in solution.weights.items() if path.train == j), 2) for j in ids]
    table = Table(["train", *ids], [["runs", *runs], ["σ", *solution.sigma.round(2).tolist()]])
    verdict = "It is whole." if found.whole else f"It has {_in_fractions(found.solution)}."
    return Frame(f"{where}, the LP gives {short(solution.objective)}. {verdict}", picture, [table])


def in_words(instance: Instance, decision: Decision) -> str:
    """A decision, such as "Local leaves Bay by 07:30"."""
    if isinstance(decision, Runs | Cancelled):
        return f"{decision.train} {'runs' if isinstance(decision, Runs) else 'is cancelled'}"
    side = "by" if isinstance(decision, LeavesBy) else "after"
    return f"{decision.train} leaves {decision.station} {side} {instance.clock(decision.minute)}"


def _frame(instance: Instance, step: Step, last: Step | None) -> Frame:
    finished = step.kind == "finished"
    shown = step.incumbent if finished else step.relaxed
    decisions = () if finished else step.node.problem
    alt = f"The {'best timetable' if finished else 'paths in use at this node'}. {search_trees.alt(step)}"
    picture, (left, right) = style.panels(alt, 2, _SIZE, width_ratios=[1, 1])
    cut = step.children[0].problem[-1] if step.children else None
    _diagram(left, alt, instance, shown.solution if shown else {}, decisions, cut)
    search_trees.draw(step, last=last, ax=right, label=lambda node: in_words(instance, node.problem[-1]))
    decided = [["; ".join(in_words(instance, decision) for decision in decisions)]]
    tables = [search_trees.score(step), Table([f"in node {step.node.number}"], decided)][
        : 1 + bool(decisions)
    ]
    line = search_trees.LINES.get(step.kind, 0)
    return Frame(_sentence(instance, step), picture, tables, line, search_trees.question(step))


def _sentence(instance: Instance, step: Step) -> str:
    def in_full(node: Node) -> Node:
        return replace(node, label=in_words(instance, node.problem[-1])) if node.problem else node

    if step.kind == "start":
        return "The root, node 1, has no decisions yet. Its relaxation is the LP of the six steps."
    if step.kind == "branch":
        one, other = map(in_full, step.children)
        return (
            f"Branch: in node {one.number} {one.label}, and in node {other.number} {other.label}. "
            "Every timetable is allowed in one of them, but this solution in neither."
        )
    words = search_trees.sentence(replace(step, node=in_full(step.node)))
    if step.kind == "fractional" and step.relaxed:
        return f"{words} It has {_in_fractions(step.relaxed.solution)}."
    if step.kind == "outdone" and step.relaxed and not step.relaxed.solution:
        return words.replace(" gives ", " gives at most ", 1) + " The Lagrangian bound showed that early."
    return words


def _in_fractions(weights: Weights) -> str:
    return (
        f"{listed(dict.fromkeys(path.train for path, x in weights.items() if is_fraction(x)))} in fractions"
    )


def _diagram(
    ax: Axes,
    alt: str,
    instance: Instance,
    weights: Weights,
    decisions: Sequence[Decision],
    cut: Decision | None = None,
) -> None:
    """The paths in use, or with none the requests. A bar covers the departures that a decision closes."""
    start, end = busy_window(instance)
    sheet = Diagram(instance, alt, window=(start - _MARGIN, end + _MARGIN), ax=ax)
    if weights:
        sheet.fractions(weights)
    else:
        for train in instance.trains:
            sheet.request(train, label=None)
    for decision in decisions:
        if isinstance(decision, LeavesBy | LeavesAfter):
            colour = sheet.colour(instance.train(decision.train))
            sheet.span(decision.station, _closed(instance, decision), colour=colour)
            sheet.explain_patch("closed", (style.GREY, 0.6))
    if isinstance(cut, LeavesBy | LeavesAfter):
        look: dict[str, Any] = {"marker": "|", "markeredgewidth": 3, "color": style.RED, "linestyle": ""}
        for minute in sheet.repeats(cut.minute + 0.5):
            ax.plot(minute, sheet.y[cut.station], markersize=18, zorder=6, clip_on=False, **look)
        sheet.explain("split", markersize=10, **look)
    sheet.finish()


def _closed(instance: Instance, decision: LeavesBy | LeavesAfter) -> range:
    """The minutes at which the train could have left the station, but for this decision."""
    train = instance.train(decision.train)
    leg = [call.station for call in train.calls].index(decision.station)
    offsets, asked = instance.offset_range(train) if leg else instance.shifts(train), train.departures[leg]
    if isinstance(decision, LeavesBy):
        return range(decision.minute + 1, asked + offsets.stop)
    return range(asked + offsets.start, decision.minute + 1)
