"""What the live diagram sends to the browser: its script, a line as plain data, and both as one page."""

from collections.abc import Collection
from itertools import pairwise
from typing import Any

from ttp_core.errors import InputError
from ttp_core.timetabling import Instance, Timetable, Train
from ttp_core.timetabling.conflicts import route_fault
from ttp_core.timetabling.instance import Offsets
from ttp_core.views import Frame
from ttp_core.views.timetables import diagram, graph_paper
from ttp_core.views.timetables.train_colours import Palette
from ttp_core.widgets import front_end

HEIGHT = 520  # pixels: with a notebook's toolbars, it fits a screen of 720
_PARTS = "rules plan memory words paper editor ruling paint names strip pointer keys panel card"


def script(host: str) -> str:
    """The diagram as one module. `host` is the file that starts it: "in_lab" or "offline"."""
    shared = ["frame.js", "download.js", "kernel.js" if host == "in_lab" else "page.js"]
    own = [f"diagram/{part}.js" for part in [*_PARTS.split(), host]]
    return front_end.script(*shared, *own, STYLE_SHEET="diagram/card.css", CARD_MARKUP="diagram/card.html")


def page(line: dict[str, Any]) -> str:
    """A web page that needs no server and no network, from what `as_data` returns."""
    return front_end.page(line["name"], line, script("offline"))


def as_data(
    instance: Instance,
    timetable: Timetable | None = None,
    *,
    window: diagram.Window | None = None,
    rival: Timetable | None = None,
    caption: Frame | None = None,
    faint: Collection[str] = (),
    height: int = HEIGHT,
) -> dict[str, Any]:
    """All that the script needs, ready for JSON. The arguments and errors are `LiveDiagram.show`'s."""
    if not isinstance(instance, Instance):
        raise InputError("the diagram takes an instance first: LiveDiagram(instance, result.timetable)")
    shown = timetable or Timetable.requested(instance)
    paths, palette, y = paths_of(instance, shown), Palette(instance), graph_paper.heights(instance)
    start, end = diagram.busy_window(instance, filter(None, shown.calls.values()))
    if end - start < instance.period:
        start, end = start - 4, end + 6  # room to drag the first train and the last
    numbers, length = {name: number for number, name in enumerate(y)}, max(y.values())

    def train_data(train: Train) -> dict[str, Any]:
        terms = ("id", "profit", "shift_penalty", "stretch_penalty", "max_shift", "max_delay", "max_early")
        route = instance.route(train)
        return {name: getattr(train, name) for name in (*terms, "departures", "arrivals")} | {
            "first": route.start,
            "way": route.step,
            "colour": palette.colour(train),
            "width": palette.width(train),
            "faint": train.id in faint,
        }

    kinds = palette.kinds(instance.trains)
    return {
        "name": instance.name,
        "period": instance.period,
        "stations": [vars(station) | {"depth": y[station.name] / length} for station in instance.stations],
        "namedFirst": [numbers[name] for name in graph_paper.by_importance(instance)],
        "trains": list(map(train_data, instance.trains)),
        "kinds": [{"name": kind, "colour": palette.colour(train)} for kind, train in kinds.items()],
        "paths": paths,
        "bound": shown.upper_bound,
        "rival": rival and paths_of(instance, rival),
        "whole": (start, end),
        "window": diagram.checked_window(instance, window) if window else (start, end),
        "note": caption.sentence if caption else "",
        "tables": [table.html() for table in caption.tables] if caption else [],
        "height": f"{height}px",
    }


def paths_of(instance: Instance, timetable: Timetable) -> list[Offsets | None]:
    """Each train's offsets, or None if it is cancelled.

    Raises `InputError` if offsets cannot say what the timetable does, as when a running time has changed.
    """
    if not isinstance(timetable, Timetable):
        raise InputError("the diagram shows a timetable: give it result.timetable, not the result itself")
    if strangers := timetable.calls.keys() ^ {train.id for train in instance.trains}:
        raise InputError(f"train {min(strangers)!r} is not in both the timetable and {instance.name!r}")
    return [_path(train, timetable) for train in instance.trains]


def _path(train: Train, timetable: Timetable) -> Offsets | None:
    if (calls := timetable.calls[train.id]) is None:
        return None
    if fault := route_fault(train, calls):
        raise InputError(fault)
    legs = [(start.departure or 0, end.arrival or 0) for start, end in pairwise(calls)]
    path = tuple(round(leaves) - asked for (leaves, _), asked in zip(legs, train.departures, strict=True))
    if legs != [(start.departure, end.arrival) for start, end in pairwise(train.calls_at(path))]:
        raise InputError(
            f"{train.id} does not keep to whole minutes and its requested running times, which the live "
            "diagram needs; a still picture can show it"
        )
    return path
