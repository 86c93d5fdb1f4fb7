"""What the reader sees of one step, and the view that draws it."""

import textwrap
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, Literal

from ttp_core.errors import InputError
from ttp_core.tables import Table
from ttp_core.views import style

_CHARACTERS_PER_INCH = 13  # of 10-point type
_LINE_HEIGHT, _MARGIN = 0.175, 0.08  # inches
_WIDE = 7.5  # inches: a narrower picture has its tables beside it

Verdict = Literal["right", "wrong", "failed"]
_SIGNS: dict[Verdict, str] = {"right": "✔", "wrong": "✘", "failed": "⚠"}


@dataclass(frozen=True)
class Frame:
    """One sentence that says what happened and why, with its picture and its tables.

    Args:
        sentence: plain text, of about 280 characters at most.
        picture: any matplotlib figure or axes. `style.canvas` gives one in the course's look.
        tables: `Table`s to show beside the picture, or beneath a wide one.
        line: the index of the current line of the view's pseudocode.
        question: what to ask a class *before* this frame is revealed, so it must not give the answer away.
        verdict: "right" or "wrong" for what the reader did, or "failed" for what could not be done.
            The sentence then opens with ✔, ✘ or ⚠, in a box to match. One that opens so by itself needs none.

    Raises:
        InputError: the picture is not a figure, or the verdict is none of the three.

    As the last line of a cell, a frame shows itself.

    >>> Frame("That is the shortest path.", verdict="right").caption
    '✔ That is the shortest path.'
    """

    sentence: str
    picture: style.Picture | None = None
    tables: Sequence[Table] = ()
    line: int | None = None
    question: str = ""
    verdict: Verdict | None = None

    def __post_init__(self) -> None:
        if self.verdict is not None and self.verdict not in _SIGNS:
            raise InputError(f'A verdict is "right", "wrong" or "failed", not {self.verdict!r}.')
        if self.picture is not None:
            object.__setattr__(self, "picture", style.adopted(self.picture))

    @property
    def caption(self) -> str:
        """The sentence as it is shown: after the sign of its verdict, if it has one."""
        if self.verdict is None:
            return self.sentence
        return f"{_SIGNS[self.verdict]} {self.sentence.lstrip(' '.join(_SIGNS.values()))}"

    def render(self, kind: str, *, heading: str = "", with_tables: bool = True) -> bytes:
        """The frame as one "png", "svg" or "pdf" image, with its sentence beneath the picture."""
        picture = self.picture or style.Picture(figsize=(style.SIZE[0], 0.01), dpi=100)
        width, height = picture.get_size_inches()
        sentence = textwrap.fill(self.caption, int(width * _CHARACTERS_PER_INCH))
        blocks = [(heading, {"weight": "bold"}), (sentence, {})]
        texts, depth = [], _MARGIN
        if self.tables and (with_tables or self.picture is None):
            tables, font = "\n\n".join(map(repr, self.tables)), {"family": "monospace"}
            if self.picture and width < _WIDE and _LINE_HEIGHT * len(tables.splitlines()) < height:
                texts.append(picture.text(1.02, 0.97, tables, font, va="top", size=10, color=style.INK))
            else:
                blocks.append((tables, font))
        for words, font in blocks:
            if words:
                place = _MARGIN / width, -depth / height
                texts.append(picture.text(*place, words, font, va="top", size=10, color=style.INK))
                depth += _LINE_HEIGHT * len(words.splitlines()) + _MARGIN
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
    """How to show one algorithm on one problem, as the second argument of a `Stepper`.

    Args:
        title: the Stepper's heading.
        pseudocode: up to about eight lines, indented with spaces. A frame's `line` points at one.
        draw: turns a step into a `Frame`. It is called for the steps in any order, and perhaps twice,
            so a step must hold all that its frame needs.

    >>> view = View("Halving", ["while n > 1:", "    halve n"], lambda n: Frame(f"Now n is {n}.", line=1))
    >>> view.draw(4)
    Now n is 4.
    """

    title: str
    pseudocode: Sequence[str]
    draw: Callable[[Any], Frame]
