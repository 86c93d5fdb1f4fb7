"""The planner's menus for cutting a corridor out of a GTFS feed."""

import datetime as dt
from pathlib import Path
from typing import Any

import ipywidgets

from ttp_core import files
from ttp_core.errors import InputError
from ttp_core.files.disk import Report
from ttp_core.files.options import controls
from ttp_core.timetabling import Instance

_TRACKS: dict[str, dict[str, Any]] = {
    "one way": {},
    "both ways": {"both_ways": True},
    "single track": {"single_track": True},
}
_CONTROLS = {
    "via": "the menu 'via'",
    "both_ways": "the menu 'run'",
    "single_track": "the menu 'run'",
    "encoding": "files.read_gtfs(..., encoding=) in a cell",
}


class FeedChooser(ipywidgets.HBox):
    """Menus of a feed's stations and dates. `feed` is the one that is on offer, or None."""

    def __init__(self, *buttons: ipywidgets.Button) -> None:
        self.feed: bytes | str | Path | None = None
        widths = {"From": 280, "to": 260, "via": 260, "on": 175}
        self._origin, self._destination, self._via, self._date = (
            menu(word, width) for word, width in widths.items()
        )
        self._tracks = menu("run", 145, list(_TRACKS))
        stations = ipywidgets.HBox([self._origin, self._destination, self._via], layout={"width": "100%"})
        super().__init__([stations, self._date, self._tracks, *buttons], layout={"flex_flow": "row wrap"})

    def offer(self, feed: bytes | str | Path) -> str:
        """Offer what this zip, or its bytes, holds. Returns that in words, or raises `InputError`."""
        with controls(**_CONTROLS):
            stations, dates = files.gtfs_choices(feed)
        if len(stations) < 2 or not dates:
            raise InputError("this feed has no train that runs between two stations")
        self.feed = feed
        for place in (self._origin, self._destination, self._via):
            place.options = ["", *stations]
            place.index = 0
        self._date.options = [(f"{date:%a %d %b %Y}", date) for date in dates]
        self._date.value = min(dates, key=lambda date: (date.weekday() > 4, abs(date - dt.date.today())))
        return (
            f"The feed has {len(stations)} stations, and trains from {dates[0]} to {dates[-1]}. "
            "Choose the two ends of your line and a day, then press Import."
        )

    def corridor(self, report: Report) -> Instance:
        """The chosen trains, as requests. `report` is told what was assumed. Raises `InputError`."""
        ends = self._origin.value, self._destination.value
        if self.feed is None or not all(ends):
            raise InputError("choose a station at each end of the line")
        options: dict[str, Any] = {**_TRACKS[self._tracks.value], "via": self._via.value or ()}
        with controls(**_CONTROLS):
            return files.read_gtfs(self.feed, ends[0], ends[1], self._date.value, report=report, **options)


def menu(label: str, width: int, options: Any = (), **more: Any) -> ipywidgets.Dropdown:
    return ipywidgets.Dropdown(options=options, description=label, **sized(width), **more)


def sized(width: int) -> dict[str, Any]:
    """The options for a control of this many pixels, whose label takes no more room than it needs."""
    return {"layout": {"width": f"{width}px"}, "style": {"description_width": "initial"}}
