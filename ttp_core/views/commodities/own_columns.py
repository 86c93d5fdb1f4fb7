"""Column generation on rows and columns of your own: the master, its duals, and what pricing finds."""

import math
from collections.abc import Mapping, Sequence

from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from ttp_core.branch_and_bound.tree import Step
from ttp_core.column_generation.columns import Column, Rows
from ttp_core.column_generation.outcomes import Generated, MasterRound, Progress
from ttp_core.tables import Cell, Table
from ttp_core.views import Frame, View, style
from ttp_core.views.commodities.shared_track import capped
from ttp_core.views.simplex import search_trees
from ttp_core.views.wording import counted

_PSEUDOCODE = [
    "solve the master on the columns in hand",
    "give its duals to the pricing function",
    "if some columns improve: add them, and repeat",
    "otherwise stop",
]
_MOST_NAMED_ROWS, _MOST_LISTED, _LONGEST_NAME = 16, 10, 72


def rounds(rows: Rows) -> View:
    """For `column_generation.generate_steps`."""

    def draw(step: Progress) -> Frame:
        if isinstance(step, Generated):
            return _ended(step)
        return _priced(step) if step.rounds[-1].asked else _solved(step)

    return View("Column generation", _PSEUDOCODE, draw)


def tree(rows: Rows | None = None) -> View:
    """For `column_generation.branch_and_price_steps`."""
    pseudocode = ["while some node is waiting: solve its LP by column generation"]
    pseudocode += search_trees.PSEUDOCODE[1:]
    return View("Branch-and-price", pseudocode, lambda step: tree_frame(step, search_trees.draw(step)))


def tree_frame(step: Step, picture: style.Picture) -> Frame:
    """A step of branch-and-price, with the columns that its node uses."""
    shown = step.incumbent if step.kind == "finished" else step.relaxed
    tables = [search_trees.score(step), *([_in_use(shown.solution, most=6)] if shown else [])]
    line = search_trees.LINES.get(step.kind, 0)
    return Frame(search_trees.sentence(step), picture, tables, line, search_trees.question(step))


def swings(runs: Mapping[str, Generated], rows: Sequence[object]) -> style.Picture:
    """The duals that pricing saw for these `rows`, round by round. Each named run has a panel."""
    alt = f"The duals of {counted(len(rows), 'row')} in each round: {', '.join(runs)}."
    picture, axes = style.panels(alt, len(runs), sharex=True, sharey=True)
    for ax, (name, run) in zip(axes, runs.items(), strict=True):
        for place, row in enumerate(rows):
            seen = [(now.asked or now.duals)[row] for now in run.rounds]
            dash = style.DASHES[place % len(style.DASHES)]
            ax.plot(range(1, len(seen) + 1), seen, ls=dash, lw=1.8, label=_short(row))
        ax.set(title=f"{name}: {counted(len(run.rounds), 'round')}", xlabel="round")
        ax.xaxis.set_major_locator(MaxNLocator(integer=True))
    axes[0].set_ylabel("dual")
    picture.legend(*axes[0].get_legend_handles_labels(), loc="outside lower center", ncols=3, frameon=False)
    return picture


def _solved(step: Progress) -> Frame:
    *past, now = step.rounds
    sentence = (
        f"Round {len(step.rounds)}. With {counted(len(now.columns), 'column')} in hand, "
        f"the master's value is {_figure(now.objective)}. "
    )
    if now.missed:
        plan = "The best plan on the columns in hand" if now.columns else "There are no columns yet, which"
        sentence = (
            f"Round {len(step.rounds)}, phase I. {plan} violates {counted(len(now.missed), 'constraint')}, "
            f"by {_figure(now.objective)} in all. "
            "Until that is 0, costs do not count, and the duals say what would help."
        )
    elif past and past[-1].missed:
        sentence += "Every constraint is met, so phase I is over and the costs count."
    elif not past:
        sentence += "Its duals put a price on each constraint."
    elif (before := _figure(past[-1].objective)) == _figure(now.objective):
        sentence += "The new columns have gained nothing yet, but they may change the duals."
    else:
        sentence += f"It was {before}, and the duals have moved with it."
    question = "Which columns will the master use, and which constraints will be dear?"
    return Frame(sentence, _picture(step.rounds), [_in_use(now.values)] if now.values else [], 0, question)


def _priced(step: Progress) -> Frame:
    now = step.rounds[-1]
    reduced = {column: now.reduced_cost(column) for column in now.offered}
    ranked = sorted(reduced, key=reduced.__getitem__, reverse=step.maximise)
    duals = "these" if now.asked == now.duals or now.missed else "smoothed"
    sentence = f"Round {len(step.rounds)}. At {duals} duals, pricing offers {counted(len(ranked), 'column')}."
    for best in ranked[:1]:
        cost = 0 if now.missed else best.cost
        own = "counts as free" if now.missed else f"{'earns' if step.maximise else 'costs'} {_figure(cost)}"
        sentence += (
            f" The best, {_short(best)}, {own}, "
            f"and the duals value its entries at {_figure(cost - reduced[best])}: a reduced cost of "
            f"{_figure(reduced[best])}."
        )
    sentence += f" {counted(len(now.entering), 'column')} will enter." if now.entering else " Nothing enters."
    rows = [[_short(c), Cell(_figure(reduced[c]), "good" if c in now.entering else "muted")] for c in ranked]
    tables = [capped(["column offered", "reduced cost"], rows, most=_MOST_LISTED)] if rows else []
    question = "At these duals, is any column worth adding?"
    return Frame(sentence, _picture(step.rounds), tables, 2 if now.entering else 1, question)


def _ended(result: Generated) -> Frame:
    sentence, question = f"{result.status.capitalize()}: {result.reason}.", "What do we know now?"
    if result.objective is None:
        return Frame(sentence, line=0, question=question)
    sentence += (
        f" The value is {_figure(result.objective)}, with {len(result.values)} of the "
        f"{counted(len(result.columns), 'column')} in use."
    )
    return Frame(sentence, _picture(result.rounds), [_in_use(result.values)], 3, question)


def dual_table(now: MasterRound) -> Table:
    """Each row's dual."""
    return capped(["constraint", "dual"], [[_short(row), _figure(dual)] for row, dual in now.duals.items()])


def _in_use(values: Mapping[Column, float], most: int = _MOST_LISTED) -> Table:
    rows = [[_short(column), _figure(amount)] for column, amount in values.items()]
    return capped(["column in use", "amount"], rows, most=most)


def _picture(so_far: Sequence[MasterRound]) -> style.Picture:
    in_phase_one = bool(so_far[-1].missed)
    values = [now.objective if bool(now.missed) == in_phase_one else math.nan for now in so_far]
    alt = f"The master's value in each round, now {_figure(values[-1])}, and the dual of each row."
    picture, (left, right) = style.panels(alt, 2, style.SIZE, width_ratios=(2, 3))
    left.plot(range(1, len(values) + 1), values, "o-", ms=4, color=style.BLUE)
    left.set_title("missed" if in_phase_one else "master's value")
    left.set(xlabel="round", xlim=(0.5, max(len(values), 4) + 0.5))
    left.xaxis.set_major_locator(MaxNLocator(4, integer=True))
    _draw_duals(right, so_far)
    return picture


def _draw_duals(ax: Axes, so_far: Sequence[MasterRound]) -> None:
    duals = so_far[-1].duals
    places = range(len(duals))
    ax.barh(places, list(duals.values()), color=style.SKY)
    if len(so_far) > 1 and len(duals) <= _MOST_NAMED_ROWS:
        ax.plot(list(so_far[-2].duals.values()), places, "|", color=style.INK, ms=10, mew=2, clip_on=False)
        ax.set_xlabel("| marks the round before")
    if len(duals) <= _MOST_NAMED_ROWS:
        ax.set_yticks(places, [_short(row, longest=18) for row in duals], size=9)
    else:
        ax.set(yticks=[], ylabel=f"the {len(duals)} constraints")
    ax.set(title="duals", ylim=(len(duals) - 0.4, -0.6))


def _short(name: Column | object, longest: int = _LONGEST_NAME) -> str:
    text = str(name)
    return text if len(text) <= longest else text[: longest - 1] + "…"


def _figure(value: float) -> str:
    """Six significant digits, for the costs may be of any size."""
    return f"{value:.6g}".replace("-", "−")
