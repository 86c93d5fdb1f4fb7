"""Why no timetable can do better: the tree of branch and bound, the clusters' cuts, and the gap."""

from collections.abc import Collection, Mapping, Sequence
from itertools import islice
from typing import NamedTuple

from matplotlib.axes import Axes

from ttp_core.errors import InputError
from ttp_core.tables import Cell, Table, number
from ttp_core.timetabling import Instance, Timetable
from ttp_core.timetabling.solver import Progress, branching
from ttp_core.timetabling.solver.branching import Decision, Node, Tree
from ttp_core.timetabling.solver.clusters import Clusters
from ttp_core.timetabling.solver.cuts import NOTHING, Cut, Floor
from ttp_core.timetabling.solver.grid import Grid
from ttp_core.views import style
from ttp_core.views.frame import Frame, View
from ttp_core.views.simplex import search_trees
from ttp_core.views.simplex.search_trees import Entry, Place
from ttp_core.views.timetables import diagram
from ttp_core.views.timetables.train_labels import shortened
from ttp_core.views.wording import listed

Decisions = tuple[Decision, ...]  # the way down to a node, which names it

_MOST_EXPLORED = 12
_MOST_BARS, _MOST_CUTS_LISTED = 12, 6


def tree(instance: Instance) -> View:
    """For `branching.steps`, on a handful of trains."""
    whole = Tree(Grid(instance), range(len(instance.trains)))
    steps = list(islice(whole.steps(), _MOST_EXPLORED + 1))
    if len(steps) > _MOST_EXPLORED:
        raise InputError(
            f"this tree explores more than {_MOST_EXPLORED} nodes, too many to draw. "
            "Take a few of the trains, with instance.only(...)"
        )
    places: dict[Decisions, Place] = {(): ()}
    for step in steps:
        places |= {
            child.decisions: (*places[step.node.decisions], n) for n, child in enumerate(step.children)
        }
    nodes = {node.decisions: node for step in steps for node in (step.node, *step.children)}
    explored = [step.node.decisions for step in steps]

    def entries(now: int) -> dict[Place, Entry]:
        kinds = {step.node.decisions: "branch" if step.children else "whole" for step in steps[: now + 1]}
        return {
            places[key]: Entry(
                count,
                _in_words(instance, key[-1]) if key else "",
                kinds.get(key, "waiting"),
                f"loses {number(node.loss)}",
                key == explored[now],
            )
            for count, (key, node) in enumerate(nodes.items(), 1)
            if key[:-1] in kinds
        }

    start, end = diagram.busy_window(instance)

    def draw(step: branching.Step) -> Frame:
        now, loss = explored.index(step.node.decisions), number(step.node.loss)
        if step.children:
            sentence = (
                f"The cheapest times here lose {loss}, but {_dispute(instance, step.children)}. "
                f"Every timetable below this node settles that in one of {len(step.children)} ways."
            )
        else:
            sentence = (
                f"These times lose {loss} and have no conflict. No waiting node promises less, "
                f"so {loss} is the least possible loss."
            )
        alt = "The times at this node, beside the tree so far."
        picture, (left, right) = style.panels(alt, 2, (style.WIDE[0], 2.9), width_ratios=(1, 1.15))
        timetable = Timetable.from_offsets(instance, whole.offsets(step.node))
        diagram.draw(instance, timetable, window=(start - 5, end + 5), ax=left, requested=False)
        search_trees.draw_entries(right, entries(now), entries(len(steps) - 1))
        decided = "; ".join(_in_words(instance, decision) for decision in step.node.decisions) or "nothing"
        table = Table.of_facts({"decided": decided, "bound": number(step.bound)})
        question = "Which waiting node is explored next? Will its times be free of conflicts?" if now else ""
        return Frame(sentence, picture, [table], 2 if step.children else 1, question)

    lines = [
        "take the waiting node of least loss",
        "no conflict: it is optimal, stop",
        "else branch: cancel one, or fix who goes first",
    ]
    return View("Branch and bound", lines, draw)


class Round(NamedTuple):
    """A moment in a reader's proof: the `cuts` so far, and as `guess` the LP's latest loss for each train.

    The `newest` cut has just been found. Without one, the LP has just been solved.
    """

    cuts: Mapping[frozenset[str], float]
    guess: Mapping[str, float]
    newest: frozenset[str] = frozenset()
    ending: str = ""


def cutting(instance: Instance, *_: object) -> View:
    """For the `Round`s of a reader's proof."""

    def named(cluster: Collection[str]) -> list[str]:
        return [train.id for train in instance.trains if train.id in cluster]

    def draw(step: Round) -> Frame:
        floor = number(sum(step.guess.values()), 1)
        if step.newest:
            names, guessed = listed(named(step.newest)), sum(step.guess[train] for train in step.newest)
            sentence = (
                f"Alone on the line, {names} lose at least {number(step.cuts[step.newest], 1)}. "
                f"The LP gives them only {number(guessed, 1)}, so their cut is added."
            )
            question = "Which cluster will lose more than the LP gives it?"
        else:
            found = "finds the least losses that satisfy the cuts" if step.cuts else "has no cuts yet"
            sentence = step.ending or f"The LP {found}."
            sentence += f" No timetable loses less than {floor}."
            question = "What is the least total loss that satisfies these cuts?"
        alt = "The requests, beside a bar for the loss that the LP gives each train."
        picture, (left, right) = style.panels(alt, 2, (style.WIDE[0], 2.7), width_ratios=(2.2, 1))
        few = len(instance.trains) <= _MOST_BARS
        shown = instance if few or not step.newest else instance.only(*named(step.newest))
        sheet = diagram.Diagram(shown, alt, ax=left)
        for train in shown.trains:
            faint: dict = {"alpha": 0.25, "label": ""} if step.newest and train.id not in step.newest else {}
            sheet.run(train, train.calls, **faint)
        if step.newest:
            sheet.mark(diagram.conflicts_to_mark(only := shown.only(*step.newest), Timetable.requested(only)))
        sheet.finish()
        dearest = sorted(step.guess, key=lambda train: (train not in step.newest, -step.guess[train]))
        _draw_guess(right, named(dearest[:_MOST_BARS]), step, f"the LP's losses: {floor} in all")
        rows = [
            [Cell(" + ".join(named(cluster)), "focus" if cluster == step.newest else None), round(least, 1)]
            for cluster, least in step.cuts.items()
        ]
        caption = f"The last of {len(rows)} cuts" if len(rows) > _MOST_CUTS_LISTED else ""
        table = Table(("the losses of", "are at least"), rows[-_MOST_CUTS_LISTED:], caption)
        line = 2 if step.ending else 1 if step.newest else 0
        return Frame(sentence, picture, [table] if rows else [], line, question)

    lines = ["solve the LP over the cuts", "grow clusters; add each violated cut", "none: stop"]
    return View("A bound from clusters", lines, draw)


def floor_of(trains: Sequence[str], cuts: Mapping[frozenset[str], float]) -> Floor:
    """The LP over a reader's `cuts`, solved. Its variables are the losses of these `trains`, in order."""
    floor = Floor(len(trains))
    for cluster, least in sorted((sorted(map(trains.index, cluster)), cuts[cluster]) for cluster in cuts):
        floor.add(Cut(tuple(cluster), [1] * len(cluster), least))
    return floor


def shares(instance: Instance, cuts: Mapping[frozenset[str], float], most: int = 25) -> Table:
    """The proof that a reader's `cuts` give: the `most` that add most, each with its multiplier."""
    for name in {name for cluster in cuts for name in cluster}:
        instance.train(name)  # which refuses a stranger
    return _shares(instance, floor_of([train.id for train in instance.trains], cuts), most)


def cuts(clusters: Clusters, most: int = 5) -> Table:
    """The cuts that add most to the bound."""
    return _shares(clusters.grid.instance, clusters, most)


def _shares(instance: Instance, proof: Clusters | Floor, most: int) -> Table:
    used = [(share * cut.least_loss, share, cut) for cut, share in zip(proof.cuts, proof.shares, strict=True)]
    used = sorted((entry for entry in used if entry[1] > NOTHING), key=lambda entry: -entry[0])
    rows: list[Sequence[object]] = []
    for adds, share, cut in used[:most]:
        terms = [
            f"{'' if weight == 1 else number(weight) + ' × '}{instance.trains[j].id}"
            for j, weight in zip(cut.cluster, cut.weights, strict=True)
        ]
        rows.append(
            [" + ".join(terms), round(cut.least_loss, 1), round(float(share), 2), round(float(adds), 1)]
        )
    if rest := used[most:]:
        rows.append(
            [Cell(f"{len(rest)} more cuts", "muted"), None, None, round(float(sum(e[0] for e in rest)), 1)]
        )
    rows.append(["all trains", None, None, round(proof.least_loss, 1)])
    return Table(("the losses of", "are at least", "multiplier", "adds"), rows)


def closing_gap(reports: Sequence[Progress], lp_value: float) -> style.Picture:
    """Profit and bound as a run goes on, beside the value of the thesis's LP."""
    last = reports[-1]
    picture, ax = style.canvas(f"The profit rises and the bound falls, ending at {last}.", style.WIDE)
    moves = [report.iterations for report in reports]
    profits, bounds = [report.profit for report in reports], [report.upper_bound for report in reports]
    ax.fill_between(moves, profits, bounds, step="post", color=style.FAINT, label="the optimum is in here")
    ax.step(moves, bounds, where="post", color=style.ORANGE, linestyle="dashed", label="proved bound")
    ax.step(moves, profits, where="post", color=style.BLUE, label="best timetable")
    ax.axhline(lp_value, color=style.INK, linestyle="dotted", label="the thesis's LP")
    ax.set(xlabel="moves of ruin and recreate", ylabel="profit")
    ax.legend(frameon=False, ncols=2)
    return picture


def _draw_guess(ax: Axes, trains: Sequence[str], step: Round, title: str) -> None:
    losses = [step.guess[train] for train in trains]
    colours = [style.ORANGE if train in step.newest else style.BLUE for train in trains]
    bars = ax.barh(range(len(trains)), losses, color=colours)
    ax.bar_label(bars, [number(loss, 1) for loss in losses], padding=2, fontsize=9)
    ax.set_yticks(range(len(trains)), map(shortened, trains), fontsize=9)
    for label, train in zip(ax.get_yticklabels(), trains, strict=True):
        label.set_fontweight("bold" if train in step.newest else "normal")
    ax.set(xlim=(0, 1.3 * max([*losses, 1])), ylim=(max(len(trains), 1) - 0.4, -0.6), xticks=[])
    ax.spines["bottom"].set_visible(False)
    ax.set_title(title, fontsize=9, color=style.GREY)


def _in_words(instance: Instance, decision: Decision) -> str:
    name = instance.trains[decision.train].id
    if decision.before is None:
        return f"{name} is cancelled"
    when = "first" if decision.segment is not None else f"before {instance.trains[decision.before].id} comes"
    return f"{name} leaves {instance.stations[decision.station or 0].name} {when}"


def _dispute(instance: Instance, children: Sequence[Node]) -> str:
    """What the branching into these children settles."""
    decisions = [child.decisions[-1] for child in children]
    names = listed(instance.trains[j].id for j in sorted({decision.train for decision in decisions}))
    segment, station = decisions[-1].segment, decisions[-1].station
    if segment is None:
        return f"{instance.stations[station or 0].name} has too few tracks for {names}"
    start, end = instance.stations[segment : segment + 2]
    return f"{names} conflict between {start.name} and {end.name}"
