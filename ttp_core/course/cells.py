"""Saved lessons as plain JSON: their cells, the exercise that a cell answers, and the edition.

An *edition* is a lesson as it was published. Each lesson carries a stamp of its own, with the id and a
fingerprint of every cell, so that what a reader changed can be told from what we changed.
"""

import hashlib
import json
import re
from pathlib import Path
from typing import Any

from ttp_core.errors import InputError

Cell = dict[str, Any]
Notebook = dict[str, Any]
Edition = dict[str, str]  # a fingerprint for each cell's id

MOST_BYTES = 200_000_000
_CHECK = re.compile(r"^[^#\n]*?\b(?:exercises|lesson\d\d\w?)\.(\w+)\.check\(\s*(\w*)", re.MULTILINE)
_UNSTAMPED = Path(__file__).with_name("released.json")  # the editions from before there were stamps


def parsed(content: bytes) -> Notebook:
    """Raises `InputError` if this is not a notebook."""
    try:
        notebook = json.loads(content)
        for cell in notebook["cells"]:
            text_of(cell), cell["cell_type"]
        notebook.setdefault("metadata", {}).keys()
    except (ValueError, KeyError, TypeError, AttributeError, RecursionError):
        raise InputError("this is not a notebook, or it is damaged") from None
    return notebook


def text_of(cell: Cell) -> str:
    return "".join(cell["source"]).replace("\r\n", "\n").strip()


def checks_in(cell: Cell) -> list[tuple[str, str]]:
    """Each exercise that this cell checks, with the first word of what it hands over."""
    return _CHECK.findall(text_of(cell)) if cell["cell_type"] == "code" else []


def check_in(cell: Cell) -> tuple[str, str] | None:
    return next(iter(checks_in(cell)), None)


def fingerprint(cell: Cell) -> str:
    return hashlib.sha256(text_of(cell).encode(errors="replace")).hexdigest()[:8]


def edition_of(lesson: Notebook) -> Edition:
    return {cell.get("id", str(place)): fingerprint(cell) for place, cell in enumerate(lesson["cells"])}


def stamp(lesson: Notebook) -> None:
    """Record in the lesson that it is published as it now stands."""
    lesson["metadata"]["edition"] = " ".join(map(":".join, edition_of(lesson).items()))


def edition_behind(copy: Notebook, name: str) -> Edition:
    """The edition from which a reader began this copy of the lesson called `name`."""
    stamps = [copy["metadata"].get("edition"), *json.loads(_UNSTAMPED.read_bytes()).get(name, [])]
    editions = [dict(re.findall(r"(\S+):(\w+)", text)) for text in stamps if isinstance(text, str)]
    present = set(map(fingerprint, copy["cells"]))
    return max(editions, key=lambda edition: len(present.intersection(edition.values())), default={})
