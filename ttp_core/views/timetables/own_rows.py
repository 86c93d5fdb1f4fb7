"""A reader's own family of constraints: the tolls that it carries at the LP's optimum, and who pays them."""

from collections.abc import Iterator
from itertools import pairwise

from matplotlib.ticker import FuncFormatter, MaxNLocator

from ttp_core.tables import Table, number
from ttp_core.timetabling import relaxation
from ttp_core.timetabling.instance import Instance
from ttp_core.timetabling.limits import Limit, LimitRow, Passage
from ttp_core.timetabling.space_time import Path
from ttp_core.views import Frame, style
from ttp_core.views.timetables.diagram import Diagram, busy_window
from ttp_core.views.wording import counted

_MOST_LINES = 10  # of the table


def tolls(instance: Instance, limit: Limit) -> Frame:
    """Solve the instance's LP under this limit, and show the paths in use beside the toll on each minute."""
    *_, last = relaxation.steps(instance, limits=[limit])
    solution = last.solution
    duals = zip(solution.rows, solution.w.tolist(), strict=True)
    toll = {row.minute: w for row, w in duals if isinstance(row, LimitRow) and row.kind == "own" and w}

    alt = f"The paths in use, and the tolls of {limit.name}, minute by minute."
    picture, (left, right) = style.panels(alt, 2, width_ratios=[2, 1])
    journeys = [instance.train(path.train).calls_at(path.offsets) for path in solution.weights]
    sheet = Diagram(instance, alt, window=busy_window(instance, journeys), ax=left)
    sheet.fractions(solution.weights)
    counts = {path: list(_counted(instance, limit, path)) for path in solution.weights}
    cells = {(passage.start, passage.end, minute) for spell in counts.values() for passage, minute in spell}
    for here, there, minute in sorted(cells):
        for start in sheet.repeats(minute) if minute in toll else ():
            heights = sheet.y[here], sheet.y[there]
            left.fill_between([start, start + 1], *heights, color=style.ORANGE, alpha=0.4, linewidth=0)
    sheet.explain_patch("a minute with a toll", (style.ORANGE, 0.5))
    sheet.finish()
    right.bar(list(toll), list(toll.values()), color=style.ORANGE)
    right.set_ylabel("toll w")
    right.xaxis.set_major_locator(MaxNLocator(4, integer=True))
    right.xaxis.set_major_formatter(FuncFormatter(lambda minute, _: instance.clock(minute)))

    sentence = f"With {limit.name} the LP gives {number(solution.objective, 2)}. "
    if not toll:
        return Frame(f"{sentence}None of its constraints has a toll.", picture)
    sentence += (
        f"It has a toll on {counted(len(toll), 'minute')}, {number(sum(toll.values()), 2)} in all. "
        f"So it puts {number(limit.at_most)} × {number(sum(toll.values()), 2)} into the Lagrangian bound."
    )
    rows = []
    for path, x in solution.weights.items():
        if paid := sum(toll.get(minute, 0) for _, minute in counts[path]):
            leaves = instance.clock(counts[path][0][0].leaves)
            rows.append([path.train, leaves, round(x, 2), round(paid, 2)])
    caption = f"The first {_MOST_LINES} of {len(rows)} paths that pay" if len(rows) > _MOST_LINES else ""
    return Frame(sentence, picture, [Table(["train", "enters at", "x", "pays"], rows[:_MOST_LINES], caption)])


def _counted(instance: Instance, limit: Limit, path: Path) -> Iterator[tuple[Passage, int]]:
    """Each minute of the period in which a path counts, with the passage that makes it count."""
    train = instance.train(path.train)
    for here, there in pairwise(train.calls_at(path.offsets)):
        passage = Passage(train, here.station, there.station, here.departure or 0, there.arrival or 0)
        minutes = limit.minutes(passage)
        yield from ((passage, minute % instance.period) for minute in (() if minutes is None else minutes))
