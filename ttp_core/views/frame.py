"""What the reader sees of one step, and the view that draws it."""

import textwrap
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from ttp_core.tables import Table
from ttp_core.views import style

_CHARACTERS_PER_INCH = 13  # of 10-point type


@dataclass(frozen=True)
class Frame:
    """One sentence that says what happened and why, with its picture and its tables.

    `line` is the index of the current line of the pseudocode. `question` is what to ask a class
    *before* this frame is revealed, so it must not give the answer away.
    """

    sentence: str
    picture: style.Picture | None = None
    tables: Sequence[Table] = ()
    line: int | None = None
    question: str = ""

    def render(self, kind: str, *, heading: str = "", with_tables: bool = True) -> bytes:
        """The frame as one "png", "svg" or "pdf" image, with its words set beneath the picture."""
        picture = self.picture or style.Picture(figsize=(style.SIZE[0], 0.01), dpi=100)
        width = int(picture.get_figwidth() * _CHARACTERS_PER_INCH)
        blocks = [
            (heading, "bold", "sans-serif"),
            (textwrap.fill(self.sentence, width), "normal", "sans-serif"),
        ]
        if with_tables or self.picture is None:
            blocks += [(repr(table), "normal", "monospace") for table in self.tables]
        texts, top = [], -0.1
        for words, weight, family in blocks:
            if words:
                font = {
                    "weight": weight,
                    "family": family,
                    "size": 10,
                    "color": style.INK,
                    "linespacing": 1.3,
                }
                texts.append(picture.text(0.1, top, words, font, va="top", transform=picture.dpi_scale_trans))
                top -= 0.185 * len(words.splitlines()) + 0.1
        try:
            return picture.render(kind, bbox_inches="tight")
        finally:
            for text in texts:
                text.remove()

    def __repr__(self) -> str:
        return self.sentence

    def _repr_png_(self) -> bytes:
        return self.render("png")


@dataclass(frozen=True)
class View:
    """How to show one algorithm on one problem: `draw` turns any of its steps into a frame."""

    title: str
    pseudocode: Sequence[str]
    draw: Callable[[Any], Frame]
