"""What travels to the browser: the scripts, the style sheet, and frames as plain data."""

import json
import os
import re
from base64 import b64encode
from dataclasses import replace
from html import escape
from importlib.resources import files
from typing import Any

import anywidget
import ipywidgets

from ttp_core.tables import Table
from ttp_core.views import Frame, style

Bundle = dict[str, Any]  # what Jupyter displays: data by MIME type
_STILL_ROWS = 12


def asset(name: str) -> str:
    return (files("ttp_core.widgets") / "static" / name).read_text(encoding="utf-8")


def script(*names: str) -> str:
    """One module from several files. Joining them, with the style sheet, is all the build there is."""
    return "\n".join([f"const STYLE_SHEET = {json.dumps(asset('widgets.css'))};", *map(asset, names)])


def as_data(frame: Frame) -> dict[str, Any]:
    return {
        "sentence": frame.caption,
        "question": frame.question,
        "line": frame.line,
        "tables": [table.html() for table in frame.tables],
        "picture": frame.picture and _picture_as_data(frame.picture),
    }


def _picture_as_data(picture: style.Picture) -> dict[str, Any]:
    width, height = picture.get_size_inches().tolist()
    return {"svg": picture.svg(), "alt": picture.alt, "width": width, "aspect": width / height}


def still(frame: Frame, heading: str = "") -> Bundle:
    """What a reader without a kernel sees in a widget's place."""
    png = replace(frame, tables=list(map(_first_rows, frame.tables))).render("png", heading=heading)
    alt = frame.picture.alt if frame.picture else ""
    description = " ".join(filter(None, [heading, alt, frame.caption]))
    return {"image/png": b64encode(png).decode(), "text/plain": description}


def _first_rows(table: Table) -> Table:
    if len(table.rows) <= _STILL_ROWS + 1:
        return table
    return replace(table, rows=[*table.rows[:_STILL_ROWS], [f"{len(table.rows) - _STILL_ROWS} more"]])


def displayed(widget: ipywidgets.DOMWidget, picture: Bundle) -> tuple[Bundle, Bundle]:
    """One output that holds both the live widget and its `still` picture.

    The widget's class must set `_ipython_display_ = None`, or ipywidgets 7 never asks for this.
    """
    # anywidget's own method suits any widget, and adds what Colab needs to load our scripts.
    live, metadata = anywidget.AnyWidget._repr_mimebundle_(widget) or ({}, {})
    return live | picture, metadata


def inert(label: str) -> str:
    """A control's label that is never taken for a formula or, by ipywidgets 7, for HTML."""
    return re.sub(r"([<&\\])(?=[\w/#!(\[])", "\\1\u200b", label).replace("$", "\uff04")


def building_site() -> bool:
    """The static site runs the lessons with TTP_STATIC set: its readers will have no kernel."""
    return bool(os.environ.get("TTP_STATIC"))


def standalone_page(run: dict[str, Any], frames: list[dict[str, Any]]) -> str:
    """A whole run as one page that needs no server, stepped by the same script as in the lab."""
    data = json.dumps({"run": run, "frames": frames}, ensure_ascii=False).replace("<", "\\u003c")
    code = script("frame.js", "stepper.js", "page.js", "offline.js")
    return asset("offline.html").format(title=escape(run["title"]), data=data, code=code)
