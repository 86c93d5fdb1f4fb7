"""The planner's menus for saying what a sheet is, where the reader cannot tell or has it wrong."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any

import ipywidgets

from ttp_core.errors import InputError
from ttp_core.files.disk import Report, check_size
from ttp_core.files.formats import is_json, parse_instance
from ttp_core.files.options import controls
from ttp_core.files.sheets.grid import read_grid
from ttp_core.files.sheets.headings import RAILWAY, STATION_FIELDS, TRAIN_FIELDS
from ttp_core.files.sheets.layouts import LAYOUTS
from ttp_core.files.sheets.tables import Hints, parts_of
from ttp_core.timetabling import Instance
from ttp_core.widgets.timetables.feed_chooser import sized

_FIELDS = ("train", "station", "arrival", "departure", "time", *STATION_FIELDS, *TRAIN_FIELDS)
_MEANINGS = {"left out": "skip", "just a name": "name"} | {name.replace("_", " "): name for name in _FIELDS}
_TIMES = {"705": "hhmm", "7.05": "h.mm", "425": "minutes"}
_ENCODINGS = (
    "cp1250",
    "cp1251",
    "cp1252",
    "cp1253",
    "cp1254",
    "cp1257",
    "iso8859-2",
    "gbk",
    "big5",
    "cp932",
    "cp949",
)
_MOST_PARTS = 300


class SheetChooser(ipywidgets.Box):
    """Menus for the arguments of `files.read_instance`. `on_change` is called when the user has set one."""

    def __init__(self, on_change: Callable[[], object]) -> None:
        self.is_sheet = False
        self._file, self._said, self._quiet, self._on_change = (b"", ""), dict[str, str](), False, on_change
        self._layout = _menu("Layout", {words: name for name, words in LAYOUTS.items()}, 215)
        self._part = ipywidgets.Dropdown(description="Part", **sized(175))
        self._meaning = _menu("is", _MEANINGS, 135)
        self._times = _menu("7:05 is", _TIMES, 120)
        self._encoding = _menu("Encoding", {name: name for name in _ENCODINGS}, 150)
        menus = [self._layout, self._part, self._meaning, self._times, self._encoding]
        super().__init__(menus, layout={"flex_flow": "row wrap"})
        for menu in menus:
            menu.observe(self._changed, "value")

    def offer(self, content: bytes, name: str) -> None:
        """Start on this file. What was said of an earlier one of that name still holds, where it can."""
        self._quiet = True
        if name != self._file[1]:
            self._said = {}
            self._layout.value = self._times.value = self._encoding.value = ""
        self._file, self.is_sheet = (content, name), not is_json(content, name)
        self._list_parts()

    def instance(self, report: Report) -> Instance:
        """The requests in the file. Raises `InputError`, and then the menus show the part that it names."""
        hints = Hints(self._layout.value or None, dict(self._said), (), self._times.value or None)
        menus = "the menus 'Part' and 'is'"
        try:
            with controls(
                layout="the menu 'Layout'",
                columns=menus,
                skip="the choice 'left out'",
                times="the menu '7:05 is'",
                encoding="the menu 'Encoding'",
            ):
                return parse_instance(
                    *self._file, hints=hints, encoding=self._encoding.value or None, report=report
                )
        except InputError as error:
            places = {str(error).find(repr(part)): part for part in self._part.options}
            self._part.value = places[min(places.keys() - {-1})] if places.keys() - {-1} else self._part.value
            raise

    def _list_parts(self) -> None:
        self._quiet, parts = True, []
        with suppress(InputError):  # `instance` will say why
            check_size(self._file[0])
            if self.is_sheet:
                parts = parts_of(
                    read_grid(self._file[0], RAILWAY, self._encoding.value or None, lambda _note: None)
                )
        self._said = {part: meaning for part, meaning in self._said.items() if part in parts}
        self._part.options = parts[:_MOST_PARTS]
        self._part.index = 0 if parts else None
        self._meaning.value, self._quiet = self._said.get(self._part.value, ""), False

    def _changed(self, change: Any) -> None:
        if self._quiet:
            return
        if change.owner is self._part:
            self._quiet = True
            self._meaning.value, self._quiet = self._said.get(change.new, ""), False
            return
        if change.owner is self._meaning and self._part.value:
            self._said = {
                part: to for part, to in (self._said | {self._part.value: change.new}).items() if to
            }
        elif change.owner is self._encoding:
            self._list_parts()
        self._on_change()


def _menu(label: str, options: dict[str, str], width: int) -> ipywidgets.Dropdown:
    return ipywidgets.Dropdown(options={"auto": ""} | options, description=label, **sized(width))
