"""A frame that answers to controls and clicks."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import replace
from typing import Any

import anywidget
import ipywidgets
import traitlets

from ttp_core.errors import InputError
from ttp_core.views import Frame
from ttp_core.views.frame import Verdict
from ttp_core.widgets import front_end


class _Board(anywidget.AnyWidget):
    _esm = front_end.script("frame.js", "kernel.js", "board.js")
    shown = traitlets.Dict().tag(sync=True)

    def __repr__(self) -> str:
        return "Board()"


class Playground(ipywidgets.VBox):
    """Controls, and beneath them the frame that `draw` returns.

    It is drawn again whenever a control's value changes, a button is pressed (after the button's own
    handlers), or the reader picks something. `frame` is the one on show.

    Args:
        draw: takes no arguments, and returns a `Frame` from the controls' present values.
        controls: ipywidgets, which may sit in boxes.
        on_pick: is given the key of what the reader clicked, before `draw` is called: a table's
            `Cell(value, pick=key)`, or a part of the picture marked by `style.pickable`.

    An `InputError` takes the sentence's place: as a wrong move if `on_pick` raises it, and as a failure if
    `draw` does.

    >>> side = ipywidgets.IntSlider(3, description="side")
    >>> square = Playground(lambda: Frame(f"The area is {side.value**2}."), [side])
    >>> side.value = 4
    >>> square.frame
    The area is 16.
    """

    _ipython_display_ = None

    def __init__(
        self,
        draw: Callable[[], Frame],
        controls: Sequence[ipywidgets.Widget] = (),
        on_pick: Callable[[str], None] | None = None,
    ) -> None:
        self._draw, self._on_pick, self._held = draw, on_pick, False
        self._board = _Board()
        self._sliders: list[ipywidgets.SelectionSlider] = []
        self._board.on_msg(self._answer)
        self.show(draw())
        bar = ipywidgets.Box(list(controls), layout={"flex_flow": "row wrap", "align_items": "center"})
        super().__init__([bar, self._board])
        self.add_class("ttp-playground")
        self._follow(bar)

    def show(self, frame: Frame) -> None:
        """Put this frame on the board; for instance to report progress."""
        self.frame = frame
        self._board.shown = front_end.as_data(frame)

    def refresh(self) -> None:
        """Draw again, after a change that no control made."""
        if not self._held:
            with self._errors_in_words("failed"):
                self.show(self._draw())

    def pick(self, key: str) -> None:
        """Do what a click on the thing with this key does."""
        with self._errors_in_words("wrong"), self.drawing_once():
            if self._on_pick:
                self._on_pick(key)

    @contextmanager
    def drawing_once(self) -> Iterator[None]:
        """Change several controls, and draw only at the end."""
        held, self._held = self._held, True
        try:
            yield
        finally:
            self._held = held
        self.refresh()

    @contextmanager
    def _errors_in_words(self, verdict: Verdict) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            self.show(replace(self.frame, sentence=str(error), verdict=verdict))
        except Exception as error:  # Jupyter would only log it, and the click would seem to be ignored
            words = f"That could not be done. {type(error).__name__}: {error}"
            self.show(replace(self.frame, sentence=words, verdict="failed"))
            raise

    def _follow(self, control: ipywidgets.Widget) -> None:
        if not isinstance(control, ipywidgets.Button) and control.has_trait("description"):
            control.description = front_end.inert(control.description)  # it may hold a reader's own name
        if isinstance(control, ipywidgets.SelectionSlider):
            control.add_class(f"ttp-slider-{len(self._sliders)}")
            self._sliders.append(control)
        if isinstance(control, ipywidgets.Button):
            control.on_click(lambda _button: self.refresh())
        elif control.has_trait("value") and not isinstance(control, _DISPLAYS):
            control.observe(lambda _change: self.refresh(), "value")
        for child in getattr(control, "children", ()):
            self._follow(child)

    def _answer(self, _board: object, message: dict[str, Any], _buffers: object) -> None:
        if "pick" in message:
            self.pick(message["pick"])
        elif "typed" in message:
            self._board.send(message | _slide_to(self._sliders[message["slider"]], message["typed"]))
        else:
            self._board.send({})

    def _repr_mimebundle_(self, **options: Any) -> tuple[front_end.Bundle, front_end.Bundle]:
        if front_end.building_site():
            return front_end.still(self.frame, "Open this lesson in JupyterLab to use its controls"), {}
        return front_end.displayed(self, front_end.still(self.frame))


def _slide_to(slider: ipywidgets.SelectionSlider, typed: str) -> dict[str, str]:
    """Take what was typed into a slider's readout. Returns what it now `reads`, and any `notice`."""
    labels = slider._options_labels
    for index, label in enumerate(labels):
        if _meaning(label) == _meaning(typed):
            slider.index = index
            return {"reads": label}
    choices = ", ".join(labels) if len(labels) <= 8 else f"{labels[0]}, {labels[1]}, … {labels[-1]}"
    return {"reads": slider.label, "notice": f"⚠ The slider has no “{typed.strip()}”. It takes {choices}."}


def _meaning(label: str) -> object:
    """The same for "1/4", ".25" and "0,25", and for "07:05" and "7:05"."""
    text = label.strip().replace("−", "-").replace(",", ".")
    with suppress(ValueError, ZeroDivisionError):
        above, _, below = text.partition("/")
        return float(above) / float(below or 1)
    return text.lstrip("0").casefold()


_DISPLAYS = (ipywidgets.HTML, ipywidgets.Label, ipywidgets.IntProgress, ipywidgets.FloatProgress)
