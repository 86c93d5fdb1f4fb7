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


def script(*names: str, **texts: str) -> str:
    """One module from several files: joining them is all the build there is.

    `texts` names further files, each of which becomes a constant.
    """
    texts = {"STYLE_SHEET": "widgets.css"} | texts
    constants = [f"const {name} = {json.dumps(asset(file))};" for name, file in texts.items()]
    return "\n".join([*constants, *map(asset, names)])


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


def page(title: str, data: dict[str, Any], code: str) -> str:
    """A web page that needs no server and no network, in which this script shows this data."""
    text = json.dumps(data, ensure_ascii=False, separators=(",", ":")).replace("<", "\\u003c")
    return asset("offline.html").format(title=escape(title), data=text, code=code)


def framed(page: str, title: str, height: str, words: str) -> tuple[Bundle, Bundle]:
    """An output for the site that holds this page, with `words` for where it cannot be shown."""
    look = f"width:100%;height:{height};border:0"
    page, title = escape(page), escape(title)
    html = f'<iframe srcdoc="{page}" title="{title}" style="{look}" allow="fullscreen *"></iframe>'
    return {"text/html": html, "text/plain": words}, {}
