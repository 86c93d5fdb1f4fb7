"""What the planner's playground shows: the requests, a timetable, an answer, and a ranking."""

import textwrap
from collections.abc import Sequence
from typing import Any

from ttp_core.tables import Table, number
from ttp_core.timetabling.conflicts import find_conflicts
from ttp_core.timetabling.instance import Instance
from ttp_core.timetabling.solver import Result
from ttp_core.timetabling.what_if import Answer, Ranking
from ttp_core.views import Frame, style
from ttp_core.views.timetables import diagram
from ttp_core.views.wording import counted

_MOST_ROWS, _MOST_BARS = 40, 14
_LONGEST_LABEL = 44
_SIZE = (10, 3.1)
_UNCHANGED: dict[str, Any] = {"color": style.FAINT, "linewidth": 1.5, "linestyle": "solid"}
_BEFORE: dict[str, Any] = {"color": style.INK, "linewidth": 1, "linestyle": ":"}


def requests(instance: Instance, notes: Sequence[str] = (), window: diagram.Window | None = None) -> Frame:
    conflicts = find_conflicts(instance)
    sentence = (
        f"{instance.name}: {len(instance.trains)} requests on {len(instance.stations)} stations, "
        f"with {counted(len(conflicts), 'conflict')}. Press Solve."
    )
    sentence += f" Details has {counted(len(notes), 'note')} on what was assumed." * bool(notes)
    lists = {"What was assumed": notes, "Conflicts": conflicts}
    tables = [
        Table((), [(str(item),) for item in items[:_MOST_ROWS]], _caption(title, len(items)))
        for title, items in lists.items()
        if items
    ]
    return Frame(sentence, diagram.draw(instance, window=window, size=_SIZE), tables)


def solved(result: Result, window: diagram.Window | None = None) -> Frame:
    proof = (
        "No timetable earns more."
        if result.status == "optimal"
        else f"None earns more than {number(result.upper_bound, 1)}."
    )
    sentence = f"Solved: a timetable without conflicts that earns {number(result.profit, 1)}. {proof}"
    picture = diagram.draw(result.instance, result.timetable, window=window, size=_SIZE)
    return Frame(sentence, picture, [result.summary(), result.explain(_MOST_ROWS)])


def answered(answer: Answer, window: diagram.Window | None = None) -> Frame:
    before, after, bonus = answer.before, answer.after, answer.question.bonus
    runs = [
        ("before", before.profit, before.upper_bound),
        ("after", after.profit - bonus, after.upper_bound - bonus),
    ]
    bounds = Table(("run", "found", "bound"), runs[1:] if answer.question.counts_trains else runs)
    return Frame(str(answer), what_changed(answer, window), [bounds, answer.changes(_MOST_ROWS)])


def ranked(ranking: Ranking) -> Frame:
    return Frame(ranking.verdict, worth(ranking) if ranking.answers else None, [ranking.table()])


def worth(ranking: Ranking) -> style.Picture:
    """A bar for each of the first candidates: solid up to the gain found, and hatched on to its bound.

    A candidate is beaten only if all of its bar ends short of the dashed line, which is the best gain found.
    A grey band is the gap of today's timetable, so a gain inside it may be search noise.
    Raises `InputError` if no candidate was tried.
    """
    best, answers = ranking.best, ranking.answers[:_MOST_BARS]
    alt = f"Bar chart of what {counted(len(answers), 'candidate')} would add to the profit. {ranking.verdict}"
    picture, ax = style.canvas(alt, (style.WIDE[0], 1.15 + 0.19 * max(len(answers), 4)))
    places, found = range(len(answers)), [answer.found for answer in answers]
    colours = [style.GREY if ranking.standing(answer) == "worth less" else style.BLUE for answer in answers]
    ax.barh(places, found, 0.65, color=colours, label="gain found")
    for place, answer in enumerate(answers):
        unproved = answer.at_best - answer.found
        if answer.after.gap:
            look: dict[str, Any] = {
                "fill": False,
                "hatch": "///",
                "linewidth": 0.6,
                "edgecolor": style.ORANGE,
            }
            ax.barh(place, unproved, 0.65, answer.found, label="not ruled out", **look)
        words = number(answer.found, 1) + f" to {number(answer.at_best, 1)}" * bool(answer.after.gap)
        box = {"facecolor": style.PAPER, "linewidth": 0, "pad": 1}
        end = max(answer.at_best, 0), place
        ax.annotate(words, end, (4, 0), textcoords="offset points", va="center", size=9, bbox=box)
    ax.axvline(best.found, color=style.INK, linestyle="dashed", linewidth=1, label="to beat")
    if ranking.before.gap:
        ax.axvspan(0, ranking.before.gap, color=style.FAINT, zorder=0, label="today's own gap")
    ax.set_yticks(
        places,
        [textwrap.shorten(answer.question.text, _LONGEST_LABEL, placeholder="…") for answer in answers],
    )
    ax.set_ylim(len(answers) - 0.4, -0.6)
    low, high = min(0, *found), max(1, ranking.before.gap, *(answer.at_best for answer in answers))
    ax.set_xlim(low, high + 0.2 * (high - low))
    ax.set_xlabel(_caption("Profit above that of today's timetable", len(ranking.answers), _MOST_BARS))
    key = dict(zip(*ax.get_legend_handles_labels()[::-1], strict=True))
    picture.legend(key.values(), key, loc="outside upper right", ncols=4, frameon=False, fontsize=9)
    return picture


def what_changed(answer: Answer, window: diagram.Window | None = None) -> style.Picture:
    """The new timetable. Trains whose times changed stand out, with their old paths dotted."""
    instance, old, new = answer.after.instance, answer.before.timetable.calls, answer.after.timetable.calls
    changed = {train for train in new if new[train] != old.get(train)}
    alt = f"Time-distance diagram of {instance.name}, in which {len(changed)} trains have changed."
    window = window or diagram.busy_window(instance, filter(None, new.values()))
    sheet = diagram.Diagram(instance, alt, window=window, size=_SIZE)
    for train in instance.trains:
        if (calls := new[train.id]) and train.id in changed:
            sheet.run(train, calls, linewidth=2.2, zorder=4)
        elif calls:
            sheet.run(train, calls, label="", **_UNCHANGED)
        if train.id in changed and (calls := old.get(train.id)):
            sheet.run(train, calls, label="", **_BEFORE)
    sheet.explain("unchanged", **_UNCHANGED)
    sheet.explain("before", **_BEFORE)
    return sheet.finish()


def _caption(title: str, count: int, most: int = _MOST_ROWS) -> str:
    return title if count <= most else f"{title}: the first {most} of {count}"
