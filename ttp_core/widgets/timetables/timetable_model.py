"""Playgrounds for the timetabling model: its graph, and each family of its constraints."""

from collections.abc import Mapping, Sequence
from itertools import permutations
from typing import Any

import ipywidgets

from ttp_core.errors import InputError
from ttp_core.timetabling import Instance, Timetable, Train
from ttp_core.timetabling.instance import Offsets
from ttp_core.timetabling.space_time import Path
from ttp_core.views import Frame
from ttp_core.views.timetables import cliques, constraints, diagram, graph_in_time, row_words
from ttp_core.widgets.playground import Playground

_SNUG = {"style": {"description_width": "initial"}}
_BUTTONS = {"style": {"button_width": "auto"}}


def path_picker(instance: Instance, train_id: str) -> Playground:
    """Click departure nodes to lead the train with this id through its graph."""
    train, shifts = instance.train(train_id), instance.shifts(instance.train(train_id))
    offsets = [0] * len(train.departures)

    def leave_at(key: str) -> None:
        time, station = key.split(" ", 1)
        place = [call.station for call in train.calls].index(station)
        offset = int(time) - train.departures[place]
        # The rest of the path gives way, since offsets never decrease.
        offsets[:place] = [min(earlier, offset) for earlier in offsets[:place]]
        offsets[place:] = [offset, *(max(later, offset) for later in offsets[place + 1 :])]
        offsets[0] = min(offsets[0], shifts[-1])

    return Playground(lambda: graph_in_time.path_frame(instance, train, tuple(offsets)), on_pick=leave_at)


def gap_finder(instance: Instance, segment: int, first: str, second: str) -> Playground:
    """Slide the train `second` along behind the train `first`, to find b^{jk} on this `segment`.

    Segments count from 0. Raises `InputError` unless the two ids are different trains that run on it.
    """
    _pair(instance, segment, first, second)
    users = [train for train in instance.trains if segment in instance.segments(train)]
    ids, longest = [train.id for train in users], max(instance.leg(train, segment)[1] for train in users)
    j = ipywidgets.Dropdown(
        options=ids, value=first, description="first, j", layout={"width": "170px"}, **_SNUG
    )
    k = ipywidgets.Dropdown(
        options=ids, value=second, description="then k", layout={"width": "170px"}, **_SNUG
    )

    def keep_apart(change: Any) -> None:  # choosing the other's train swaps the two
        if j.value == k.value:
            (k if change.owner is j else j).value = change.old

    j.observe(keep_apart, "value")
    k.observe(keep_apart, "value")
    widest = max(instance.min_gap(segment, *pair) for pair in permutations(users, 2))
    gap = ipywidgets.IntSlider(4, min=0, max=max(longest, widest), description="minutes later", **_SNUG)
    return Playground(
        lambda: constraints.gap(instance, segment, *_pair(instance, segment, j.value, k.value), gap.value),
        [j, k, gap],
    )


def headway_windows(instance: Instance, timetables: Mapping[str, Timetable], *, minute: int) -> Playground:
    """Slide the window of (3.3) or (3.4) along a station, from this `minute`, over the named `timetables`."""
    rows, (start, end) = row_words.headway_windows(instance), diagram.busy_window(instance)
    row = ipywidgets.Dropdown(options=list(rows), index=min(3, len(rows) - 1), layout={"width": "190px"})
    time = _clock_slider(instance, range(int(start), int(end)), minute, "window opens")
    shown = ipywidgets.ToggleButtons(options=list(timetables), **_BUTTONS)
    return Playground(
        lambda: constraints.headway(
            instance, timetables[shown.value], rows[row.value]._replace(opens=time.value)
        ),
        [row, time, shown],
    )


def overtaking_windows(instance: Instance, segment: int, first: str, second: str) -> Playground:
    """Choose v1 and v2, and widen that one forbidden pair into (3.5). The arguments are `gap_finder`'s."""
    j, k = _pair(instance, segment, first, second)
    asked, b = instance.leg(j, segment)[0], instance.min_gap(segment, j, k)
    if b == 0:
        raise InputError(f"{first} and {second} have a track each there, so no constraint keeps them apart.")
    v1 = _clock_slider(instance, range(asked - 3, asked + 4), asked, "v₁")
    later = ipywidgets.IntSlider(min(3, b - 1), min=0, max=b - 1, description="v₂ − v₁", **_SNUG)
    form = ipywidgets.ToggleButtons(
        options={"one pair": False, "widened to windows": True}, value=True, **_BUTTONS
    )

    def draw() -> Frame:
        return constraints.overtaking(
            instance, segment, j, k, v1.value, v1.value + later.value, widened=form.value
        )

    return Playground(draw, [form, v1, later])


def packing_game(instance: Instance, paths: Sequence[Path] | Mapping[str, Sequence[Offsets]]) -> Playground:
    """Pick an independent set among a few `paths`: a list of them, or {train id: [offsets, ...]}."""
    if isinstance(paths, Mapping):
        paths = [Path(j, offsets, instance.train(j).earns(offsets)) for j in paths for offsets in paths[j]]
    menu = list(paths)
    chosen: set[Path] = set()
    return Playground(
        lambda: cliques.packing(instance, menu, chosen),
        on_pick=lambda place: chosen.symmetric_difference_update({menu[int(place)]}),
    )


def _pair(instance: Instance, segment: int, first: str, second: str) -> tuple[Train, Train]:
    if first == second:
        raise InputError("Choose two different trains.")
    for name in (first, second):
        if segment not in instance.segments(instance.train(name)):
            raise InputError(f"{name} does not run on segment {segment}; the line's first segment is 0.")
    return instance.train(first), instance.train(second)


def _clock_slider(
    instance: Instance, minutes: range, value: int, description: str
) -> ipywidgets.SelectionSlider:
    options = [(instance.clock(minute), minute) for minute in minutes]
    return ipywidgets.SelectionSlider(options=options, value=value, description=description, **_SNUG)
