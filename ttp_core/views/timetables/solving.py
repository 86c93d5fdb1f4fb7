"""From fractions to timetables: a dive, and ruin and recreate."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import groupby
from typing import NamedTuple

from ttp_core.tables import Cell, Table, number
from ttp_core.timetabling import Instance, space_time
from ttp_core.timetabling.solver import dive, search
from ttp_core.timetabling.solver.grid import Grid
from ttp_core.timetabling.solver.layout import Placement
from ttp_core.timetabling.solver.result import describe
from ttp_core.timetabling.solver.search import total_loss
from ttp_core.views import style
from ttp_core.views.frame import Frame, View
from ttp_core.views.timetables import diagram
from ttp_core.views.timetables.heat_maps import roomy_window
from ttp_core.views.wording import listed


def paths_in_use(weights: Mapping[space_time.Path, float], focus: space_time.Path | None = None) -> Table:
    """A fractional solution, a row for each path."""
    rows = [
        [
            Cell(value, "focus" if path == focus else None)
            for value in (path.train, describe(path.offsets), round(x, 2))
        ]
        for path, x in weights.items()
    ]
    return Table(("train", "path", "x"), rows)


def diving(instance: Instance) -> View:
    """For `dive.steps`."""
    window = roomy_window(instance)

    def draw(step: dive.Step) -> Frame:
        value = number(step.value, 2)
        if step.fixed:
            path = step.fixed[-1]
            sentence = f"With {_named(path)} fixed and all in its way forbidden, the LP earns {value}. "
            question = f"We fix {_named(path)}. Can the LP's value rise? Will every train now be whole?"
        else:
            sentence, question = f"The LP earns {value}. ", ""
        if step.heaviest:
            weight = number(step.weights[step.heaviest], 2)
            sentence += (
                f"Its heaviest fraction is {weight} of {_named(step.heaviest)}, so that is fixed next."
            )
        else:
            sentence += "No train is split any more, so this is a timetable."
        picture = diagram.draw(
            instance, weights=step.weights, window=window, size=style.SIZE, requested=False
        )
        split = {path: x for path, x in step.weights.items() if x < 1 - 1e-6}
        table = paths_in_use(split or step.weights, step.heaviest)
        return Frame(sentence, picture, [table], 2 if split else 1, question)

    lines = ["solve the LP", "no train split: stop", "fix the heaviest fractional path, and repeat"]
    return View("A dive", lines, draw)


def ruin_and_recreate(instance: Instance) -> View:
    """For `search.steps`."""
    grid, window = Grid(instance), roomy_window(instance)

    def draw(step: search.Step) -> Frame:
        sentence, question = _narrate(grid, step)
        alt = "The timetable as it stands. A train that is taken out has a dotted line."
        sheet = diagram.Diagram(instance, alt, window=window, size=style.SIZE)
        newest = step.move.inserted[step.put_back - 1].train if step.move and step.stage == "insert" else None
        for train, path in zip(instance.trains, step.paths, strict=True):
            if path.offsets is None or path.train == newest:
                sheet.request(train, label=None if path.offsets is None else "")
            if path.offsets is not None:
                sheet.path(train, path.offsets, linewidth=3.5 if path.train == newest else 1.6)
        if newest is not None:
            _show_closed_departures(sheet, grid, newest, step.paths)
        line = ["start", "ruin", "insert", "judge"].index(step.stage)
        return Frame(sentence, sheet.finish(), [_losses(grid, step, newest)], line, question)

    lines = [
        "insert the trains one at a time",
        "repeat: take out a few neighbours",
        "  put each back on its best free path",
        "  keep the result, unless much worse",
    ]
    return View("Ruin and recreate", lines, draw)


class Moment(NamedTuple):
    """A `step` of a reader's search, the `incumbent`'s loss, and what was handed to `accept`, if anything."""

    step: search.Step
    incumbent: float
    temperature: float = 0
    luck: float = 0


def own_search(instance: Instance, *_: object) -> View:
    """For the `Moment`s of a reader's search, which judges a move only once it is complete."""
    ours = ruin_and_recreate(instance)

    def draw(moment: Moment) -> Frame:
        step, frame = moment.step, ours.draw(moment.step)
        if step.move is None:
            return replace(frame, sentence=f"The first plan loses {number(moment.incumbent)}.")
        before, after = total_loss(step.move.removed), total_loss(step.move.inserted)
        if step.stage == "ruin":
            names = listed(instance.trains[path.train].id for path in step.move.removed)
            return replace(
                frame, sentence=f"Out, to return in this order: {names}. Their loss was {before:g}."
            )
        if step.stage == "insert":
            return frame
        if after <= before:
            why = "is better" if after < before else "is just as good"
        else:
            chance = math.exp((before - after) / moment.temperature) if moment.temperature else 0
            why = (
                f"is worse by {after - before:g}. At the temperature {number(moment.temperature, 1)} "
                f"its chance is {chance:.2f}, and luck is {moment.luck:.2f}"
            )
        outcome = "it is kept" if step.move.accepted else "the old paths are restored"
        sentence = (
            f"Their loss of {after:g} against {before:g} {why}, so {outcome}. "
            f"The incumbent loses {moment.incumbent:g}."
        )
        return replace(frame, sentence=sentence, question=f"They were losing {before:g}. Is the move kept?")

    lines = ["start from any plan", *ours.pseudocode[1:3], "  keep the result, or restore the old"]
    return View(ours.title, lines, draw)


def _narrate(grid: Grid, step: search.Step) -> tuple[str, str]:
    """What happened, and what to ask beforehand."""
    move = step.move
    if move is None:
        loss = number(total_loss(step.paths))
        return f"Inserting the trains one at a time, dearest to move first, loses {loss}.", ""
    before, after = number(total_loss(move.removed)), number(total_loss(move.inserted))
    allowed = number(move.allowed, 1)
    if step.stage == "ruin":
        names = listed(grid.trains[path.train].id for path in move.removed)
        return (
            f"Out go {names}, to return in that order. They were losing {before}. "
            f"Chance decides that this time they may lose up to {allowed}."
        ), ""
    if step.stage == "insert":
        path = move.inserted[step.put_back - 1]
        name, best = grid.trains[path.train].id, grid.insert(path.train, step.paths)
        if path.offsets is None:
            sentence = f"{name} finds no free path that is cheap enough, and counts as cancelled."
        elif path.loss > best.loss:
            sentence = f"{name} aims off at random: {describe(path.offsets)}."
        else:
            sentence = f"{name} takes its best free path: {describe(path.offsets)}."
        question = f"{name} goes back in. Can it run as it asked? If not, what is its cheapest way out?"
        return f"{sentence} It loses {number(path.loss)}.", question
    question = f"They were losing {before}, and may lose {allowed}. Is the new timetable kept?"
    if not move.accepted:
        return (
            f"A loss of {after} is more than the {allowed} allowed, so the old paths are restored.",
            question,
        )
    change = total_loss(move.inserted) - total_loss(move.removed)
    verdict = (
        "better" if change < 0 else "worse, but within what was allowed" if change > 0 else "just as good"
    )
    return (
        f"They now lose {after} against {before}. That is {verdict}, so the new timetable is kept.",
        question,
    )


def _show_closed_departures(sheet: diagram.Diagram, grid: Grid, j: int, paths: Sequence[Placement]) -> None:
    full = grid.tracks.full(j, paths) if grid.tracks else 0
    train, tolls = grid.trains[j], grid.as_tolls(j, grid.closed(j, paths) | full)
    for call, asked, row in zip(train.calls, train.departures, tolls, strict=False):
        for closed, run in groupby(zip(grid.rows[j], row, strict=True), key=lambda node: node[1] > 0):
            minutes = [asked + offset for offset, _ in run]
            if closed:
                sheet.span(call.station, range(minutes[0], minutes[-1] + 1))
                sheet.explain("it may not leave", color=style.RED, linewidth=6, alpha=0.4)


def _losses(grid: Grid, step: search.Step, newest: int | None) -> Table:
    out = step.move.removed[step.put_back :] if step.move and step.stage != "judge" else []
    waiting = {path.train for path in out}
    rows: list[Sequence[object]] = [
        [Cell(train.id, "muted"), Cell("taken out", "muted"), None]
        if path.train in waiting
        else [Cell(train.id, "focus" if path.train == newest else None), describe(path.offsets), path.loss]
        for train, path in zip(grid.trains, step.paths, strict=True)
    ]
    total = total_loss(path for path in step.paths if path.train not in waiting)
    return Table(("train", "path", "loss"), [*rows, ["all", "", total]])


def _named(path: space_time.Path) -> str:
    return f"{path.train} ({describe(path.offsets)})"
