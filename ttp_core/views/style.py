"""The look that all pictures share.

Pictures are drawn on white in either theme, as on a slide. The palette is Okabe and Ito's, which
colour-blind readers can tell apart; even so, pair each colour with a width, a dash or a label.
"""

import io
import json
import threading
from typing import Any
from urllib.parse import quote

import matplotlib
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.backend_bases import RendererBase
from matplotlib.figure import Figure
from matplotlib.text import Text

BLUE, ORANGE, GREEN, RED = "#0072b2", "#e69f00", "#009e73", "#d55e00"
PURPLE, SKY, YELLOW = "#cc79a7", "#56b4e9", "#f0e442"
INK, GREY, FAINT, PAPER = "#1f2933", "#6b7580", "#d5dae0", "#ffffff"

SERIES = (BLUE, ORANGE, GREEN, PURPLE, SKY, INK)  # red is kept for what is wrong
DASHES = ("solid", "dashed", "dashdot", "dotted")

# In inches. A Stepper shows either size about 1:1, so type of 10 points or more stays legible.
SIZE, WIDE = (5.6, 3.3), (9.0, 3.2)

_NO_DATE: dict[str, dict[str, None]] = {"svg": {"Date": None, "Creator": None}, "pdf": {"CreationDate": None}}
_SAVING = threading.RLock()  # matplotlib's settings are global, and widgets draw on a thread of their own


class Picture(Figure):
    """A figure that has alt text, shows itself in a notebook, and never reads a `$` as mathematics."""

    alt = ""

    def draw(self, renderer: RendererBase) -> None:
        self._keep_text_plain()
        super().draw(renderer)

    def render(self, kind: str, **options: Any) -> bytes:
        """The picture as "png", "svg" or "pdf". The same picture always gives the same bytes."""
        buffer = io.BytesIO()
        with _SAVING, matplotlib.rc_context({"svg.fonttype": "none", "svg.hashsalt": "ttp"}):
            self.savefig(buffer, format=kind, facecolor=PAPER, metadata=_NO_DATE.get(kind), **options)
        return buffer.getvalue()

    def svg(self) -> str:
        """An `<svg>` element, ready to stand in a page."""
        document = self.render("svg").decode()
        return document[document.index("<svg") :]

    def _keep_text_plain(self) -> None:
        for text in self.findobj(Text):
            text.set_parse_math(False)

    def __repr__(self) -> str:
        return self.alt

    def _repr_png_(self) -> tuple[bytes, dict[str, str]]:
        return self.render("png"), {"alt": self.alt}


def canvas(alt: str, size: tuple[float, float] = SIZE) -> tuple[Picture, Axes]:
    """A new picture with one pair of axes. `alt` describes it to a reader who cannot see it."""
    picture, (ax,) = panels(alt, 1, size)
    return picture, ax


def panels(
    alt: str, count: int, size: tuple[float, float] = WIDE, **options: Any
) -> tuple[Picture, list[Axes]]:
    """A new picture with `count` axes side by side. Further options go to `Figure.subplots`."""
    picture = Picture(figsize=size, dpi=100, facecolor=PAPER, layout="constrained")
    picture.alt = alt
    axes = list(picture.subplots(1, count, squeeze=False, **options).flat)
    for ax in axes:
        ax.spines[["top", "right"]].set_visible(False)
        ax.spines[["left", "bottom"]].set_color(GREY)
        ax.tick_params(color=GREY, labelcolor=INK)
        ax.set_prop_cycle(color=SERIES)
    return picture, axes


def pickable(artist: Artist, key: str, label: str) -> None:
    """In a Playground, make this artist a button named `label` that reports `key`."""
    artist.set_gid("pick:" + quote(json.dumps([key, label]), safe=""))
