"""The timetabling model's constraints, drawn on the diagram."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import ListedColormap
from matplotlib.patches import Rectangle
from matplotlib.ticker import FuncFormatter, MultipleLocator

from ttp_core.tables import Cell, Table
from ttp_core.timetabling import Call, Instance, Station, Timetable, Train, find_conflicts, ilp
from ttp_core.timetabling.windows import Window
from ttp_core.views import Frame, style
from ttp_core.views.timetables import diagram


def gap(instance: Instance, i: int, j: Train, k: Train, minutes: int) -> Frame:
    """Two trains alone on segment i, where k leaves this many minutes after j."""
    here, there = instance.ends(i, instance.direction(j))
    other_start = instance.ends(i, instance.direction(k))[0]
    (start, r_j), (_, r_k) = instance.leg(j, i), instance.leg(k, i)
    alone = _segment_alone(instance, i, {j.id: start, k.id: start + minutes})
    conflicts = find_conflicts(alone.only(j.id, k.id))
    b, longest = instance.min_gap(i, j, k), max(r_j, r_k)

    alt = (
        f"{k.id} leaves {other_start.name} {minutes} minutes after {j.id}. A bar marks the first {b} minutes."
    )
    sheet = diagram.Diagram(
        alone, alt, window=(start - 2, start + max(longest, b) + max(r_k + 3, 12)), size=style.SIZE
    )
    sheet.span(other_start.name, range(start, start + b))
    for train in (j, k):
        sheet.path(alone.train(train.id), (0,))

    def note(station: Station, end: int, words: str) -> None:  # outside the segment, where no train runs
        sheet.note(station.name, end, f"← {words}", va="bottom" if station == alone.stations[0] else "top")

    note(other_start, start + b, "too soon to leave")
    caption = f"Minutes that {k.id} must wait"
    rows: list[list[object]] = [["two tracks: they never meet", "b", Cell(b, "focus")]]
    if other_start == here:
        safe = start + r_j + there.arrival_headway
        sheet.span(there.name, range(start - 2, safe), colour=style.GREY)
        note(there, safe, "too soon to arrive")
        terms = [here.departure_headway, there.arrival_headway + r_j - r_k]
        caption += f" (a = {there.arrival_headway})"
        rows = [
            ["to leave safely", "d", Cell(terms[0], "band" if terms[0] == b else None)],
            ["to arrive safely", f"a + {r_j} − {r_k}", Cell(terms[1], "band" if terms[1] == b else None)],
            ["the larger", "b", Cell(b, "focus")],
        ]
    elif b:
        rows = [["for the track to clear", f"b = {r_j} + {there.crossing_margin}", Cell(b, "focus")]]
    sheet.mark(conflicts)

    verdict = " ".join(map(str, conflicts)) or f"{k.id} leaves late enough, and arrives late enough."
    sentence = f"✘ {minutes} < b = {b}. {verdict}" if conflicts else f"✔ {minutes} ≥ b = {b}. {verdict}"
    return Frame(sentence, sheet.finish(), [Table((), rows, caption)])


def one_train(instance: Instance, train_id: str) -> style.Picture:
    """The constraint (3.2): all of one train's paths, on top of each other."""
    train = instance.train(train_id)
    paths = ilp.all_paths(instance.only(train_id))
    alt = f"All {len(paths)} paths of {train.id}. They form a band around its request."
    window = diagram.busy_window(instance.only(train_id), [train.calls_at(P.offsets) for P in paths])
    sheet = diagram.Diagram(instance, alt, window=window)
    for P in paths:
        sheet.path(train, P.offsets, label="", linewidth=0.8, alpha=0.15)
    sheet.path(train, (0,) * len(train.departures), label="", color=style.INK)
    sheet.explain(f"the {len(paths)} paths of {train.id}", color=sheet.colour(train), linewidth=0.8)
    sheet.explain("its request", color=style.INK, linewidth=2)
    return sheet.finish()


def headway(instance: Instance, timetable: Timetable, row: Window) -> Frame:
    """One constraint (3.3) or (3.4), given as its window, and what a timetable puts in it."""
    arriving, place = row.at_arrival, instance.ends(row.segment, row.direction)[row.at_arrival]
    window = range(row.opens, row.opens + row.minutes)

    def inside(train: Train, calls: Sequence[Call] | None) -> bool:
        times = (c.arrival if arriving else c.departure for c in calls or () if c.station == place.name)
        return instance.direction(train) == row.direction and any(
            time is not None and (time - row.opens) % instance.period < row.minutes for time in times
        )

    trains = {train.id: train for train in instance.trains}
    members = [P for P in ilp.all_paths(instance) if inside(j := trains[P.train], j.calls_at(P.offsets))]
    chosen = [train.id for train in instance.trains if inside(train, timetable.calls[train.id])]
    when = f"{'reach' if arriving else 'leave'} {place.name} {_from_to(instance, window)}"
    sheet = diagram.Diagram(instance, f"A bar marks the paths that {when}.", size=style.SIZE)
    rows: list[list[object]] = []
    for train in instance.trains:
        if (offsets := timetable.offsets(train)) is not None:
            sheet.path(train, offsets, linewidth=3 if train.id in chosen else 1.2)
        rows.append([train.id, sum(P.train == train.id for P in members), int(train.id in chosen)])
    sheet.span(place.name, window, colour=style.RED if len(chosen) > 1 else style.INK)
    rows.append(["in all", len(members), Cell(len(chosen), "bad" if len(chosen) > 1 else "good")])

    verdict = (
        f"✘ Violated: {' and '.join(chosen)} make" if len(chosen) > 1 else "✔ It holds: this timetable makes"
    )
    sentence = (
        f"A headway constraint: of the {len(members)} paths that {when}, "
        f"at most one is chosen. {verdict} the sum {len(chosen)}."
    )
    return Frame(sentence, sheet.finish(), [Table(["train", "paths counted", "chosen"], rows)])


def overtaking(
    instance: Instance, i: int, j: Train, k: Train, v1: int, v2: int, *, widened: bool = True
) -> Frame:
    """One row (3.5), or only the pair it grows from: on the diagram, and among all pairs of minutes."""
    for_j, for_k = ilp.overtaking_windows(instance, i, j, k, v1, v2)
    if not widened:
        for_j, for_k = for_j[:1], for_k[:1]
    asked, r_j = instance.leg(j, i)
    station = {train.id: instance.ends(i, instance.direction(train))[0].name for train in (j, k)}
    minutes = range(asked - 4, asked + max(instance.min_gap(i, j, k), instance.min_gap(i, k, j)) + 6)
    words = f"{j.id} leaving {station[j.id]} {_from_to(instance, for_j)}"
    words += f", or {k.id} leaving {station[k.id]} {_from_to(instance, for_k)}"
    alt = "The two windows of one constraint. In a grid of all pairs of minutes they make a rectangle."
    picture, (left, right) = style.panels(alt, 2, width_ratios=[3, 2])

    alone = _segment_alone(instance, i, {j.id: 0, k.id: 0})
    sheet = diagram.Diagram(alone, alt, window=(minutes.start, minutes.stop + r_j), ax=left)
    for train, window, lift in ((j, for_j, 0.5), (k, for_k, -0.5)):
        sheet.span(station[train.id], window, colour=sheet.colour(train), lift=lift)
        sheet.explain(train.id, color=sheet.colour(train), linestyle="solid" if train is k else "dashed")
        for minute in window:
            sheet.path(
                alone.train(train.id),
                (minute,),
                label="",
                linestyle="solid" if train is k else "dashed",
                linewidth=1.5,
            )
    sheet.finish()

    _clashing_minutes(right, instance, i, j, k, minutes)
    corner = (for_j.start - 0.5, for_k.start - 0.5)
    right.add_patch(
        Rectangle(corner, len(for_j), len(for_k), facecolor=(style.INK, 0.3), edgecolor=style.INK, lw=2)
    )
    pairs = len(for_j) * len(for_k)
    forbids = (
        f"{len(for_j)} × {len(for_k)} = {pairs} pairs of minutes" if widened else "a single pair of minutes"
    )
    return Frame(
        f"At most one path is chosen among those with {words}. This constraint forbids {forbids}.", picture
    )


def _clashing_minutes(ax: Axes, instance: Instance, i: int, j: Train, k: Train, minutes: range) -> None:
    """A cell for each pair of departure times, shaded where the two trains would be in conflict."""
    lead = np.subtract.outer(minutes, minutes)
    clash = (-instance.min_gap(i, k, j) < lead) & (lead < instance.min_gap(i, j, k))
    edges = np.arange(minutes.start, minutes.stop + 1) - 0.5
    shades = ListedColormap([style.PAPER, (style.RED, 0.4)])
    ax.pcolormesh(edges, edges, clash, cmap=shades, edgecolors=style.FAINT, linewidth=0.4)
    ax.set(xlabel=f"{j.id} leaves", ylabel=f"{k.id} leaves")
    ax.set_title("shaded: in conflict", fontsize=9, loc="left")
    for axis in (ax.xaxis, ax.yaxis):
        axis.set_major_locator(MultipleLocator(5))
        axis.set_major_formatter(FuncFormatter(lambda minute, _: instance.clock(minute)))


def _segment_alone(instance: Instance, i: int, leaves: dict[str, int]) -> Instance:
    """Segment i as a line of its own. Every train stays in it, and so keeps its colour."""
    trains = []
    for train in instance.trains:
        here, there = instance.ends(i, instance.direction(train))
        start = leaves.get(train.id, 0)
        running = instance.leg(train, i)[1] if train.id in leaves else 0
        trains.append(
            replace(train, calls=(Call(here.name, departure=start), Call(there.name, start + running)))
        )
    stations = tuple(replace(s, tracks=None, tracks_each_way=None) for s in instance.stations[i : i + 2])
    return replace(instance, stations=stations, trains=tuple(trains))


def _from_to(instance: Instance, minutes: range) -> str:
    first, last = instance.clock(minutes[0]), instance.clock(minutes[-1])
    return f"at {first}" if len(minutes) == 1 else f"from {first} to {last}"
