"""Pictures for lesson 11: a head-on test tried at every gap, and a timetable inspected place by place."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import product

import numpy as np
from matplotlib.patches import Rectangle

from ttp_core.timetabling import Instance, Timetable, find_conflicts
from ttp_core.views import Frame, View, style
from ttp_core.views.timetables import diagram
from ttp_core.views.wording import counted

_PSEUDOCODE = (
    "for each segment, down train and up train:",
    "    note it if they meet head-on",
    "for each station with limited tracks:",
    "    note each overfull minute",
    "return the notes",
)


@dataclass(frozen=True)
class Look:
    """One look at a `place`: a station, or the two ends of a segment, or nowhere when all is done.

    `times` has the two minutes of each train there. `found` is the (place, trains) of each conflict so far.
    """

    place: tuple[str, ...]
    times: Sequence[tuple[int, int]]
    sentence: str
    found: frozenset[tuple[tuple[str, ...], frozenset[str]]]


def inspection(line: Instance, timetable: Timetable, margin: int) -> View:
    """The view of each `Look` at this timetable. A train holds a segment until `margin` after it arrives."""
    names = [station.name for station in line.stations]
    marks = {}
    for conflict in find_conflicts(line, timetable):
        if conflict.kind == "head-on":
            marks[conflict] = (
                tuple(names[conflict.segment : conflict.segment + 2]),
                frozenset(conflict.trains),
            )
        elif conflict.kind == "overfull":
            marks[conflict] = (names[conflict.segment + round(conflict.along)],), frozenset()

    def draw(look: Look) -> Frame:
        sheet = diagram.Diagram(line, f"Time-distance diagram of {line.name}.")
        for train in line.trains:
            if calls := timetable.calls[train.id]:
                sheet.run(train, calls)
        for row, (first, last) in enumerate(look.times):
            if len(look.place) == 1:
                sheet.span(look.place[0], range(first, last + 1), colour=style.INK, lift=row % 3 - 1)
            else:
                top, bottom = (sheet.y[name] for name in look.place)
                box = Rectangle((first, top), last + margin - first, bottom - top, zorder=2)
                box.set(facecolor=(style.YELLOW, 0.35), edgecolor=style.INK, hatch=("//", "\\\\")[row])
                sheet.ax.add_patch(box)
                sheet.keep_clear(product(range(first, last + margin + 1), np.linspace(top, bottom, 8)))
        sheet.mark(conflict for conflict, key in marks.items() if key in look.found)
        return Frame(look.sentence, sheet.finish(), line={2: 1, 1: 3, 0: 4}[len(look.place)])

    return View("The rules of a single track", _PSEUDOCODE, draw)


def gaps(said: Mapping[int, bool], running: tuple[int, int], margin: int, whose: str) -> Frame:
    """What a test has `said` of each gap from j's entry to k's, over the gaps that b forbids.

    `running` has the two trains' running times, and `whose` names the test in the sentence.
    """
    (r_j, r_k), (b_jk, b_kj) = running, (time + margin for time in running)
    wrong = [gap for gap in said if said[gap] != (-b_kj < gap < b_jk)]
    sentence = f"{whose} forbids every gap from −{b_kj - 1} to {b_jk - 1}, and no other."
    if wrong:
        sentence = f"✘ {whose} misjudges {counted(len(wrong), 'gap')}: see the crosses."
    picture, ax = style.canvas(
        f"One train j, and an opposing train k at each of many times. {sentence}", (9, 2.9)
    )
    for forbids, colour, dash, words in [
        (True, style.RED, "--", "forbidden"),
        (False, style.GREEN, "-", "allowed"),
    ]:
        for count, gap in enumerate(gap for gap in said if said[gap] == forbids):
            label = None if count else f"k, {words} by the test"
            ax.plot(
                [gap, gap + r_k],
                [0, 1],
                dash,
                color=colour,
                linewidth=1,
                marker="o",
                markevery=[0],
                label=label,
            )
    ax.plot([0, r_j], [1, 0], color=style.BLUE, linewidth=4, label="j")
    if wrong:
        ax.plot(wrong, [-0.11] * len(wrong), "X", color=style.INK, markersize=9, label="misjudged")
    for end, words in [(-b_kj, f"r of k + m = {b_kj}"), (b_jk, f"r of j + m = {b_jk}")]:
        ax.annotate(
            "", (end, -0.25), (0, -0.25), arrowprops={"arrowstyle": "<->", "shrinkA": 0, "shrinkB": 0}
        )
        ax.text(end / 2, -0.31, words, ha="center", va="top", color=style.INK)
    ax.set(
        ylim=(-0.52, 1.05),
        xlabel="Minutes after j enters. Each dot is a gap g: the minute at which k enters.",
    )
    ax.set_yticks([0, 1], ["Dale", "Cove"])
    picture.legend(loc="outside upper left", ncols=4, frameon=False, fontsize=9)
    return Frame(sentence, picture)
