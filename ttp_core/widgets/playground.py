"""A frame that answers to controls and clicks."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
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
    _esm = front_end.script("frame.js", "board.js")
    shown = traitlets.Dict().tag(sync=True)

    def __repr__(self) -> str:
        return "Board()"


class Playground(ipywidgets.VBox):
    """Controls, and beneath them the frame that `draw` returns.

    It is drawn again whenever a control's value changes, a button is pressed (after the button's own
    handlers), or the reader picks something, whose key goes to `on_pick` first. Controls may sit in
    boxes. An `InputError` from `draw` or `on_pick` takes the sentence's place.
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
        if isinstance(control, ipywidgets.Button):
            control.on_click(lambda _button: self.refresh())
        elif control.has_trait("value") and not isinstance(control, _DISPLAYS):
            control.observe(lambda _change: self.refresh(), "value")
        for child in getattr(control, "children", ()):
            self._follow(child)

    def _answer(self, _board: object, message: dict[str, str], _buffers: object) -> None:
        if "pick" in message:
            self.pick(message["pick"])
        else:
            self._board.send({"listening": True})

    def _repr_mimebundle_(self, **options: Any) -> tuple[front_end.Bundle, front_end.Bundle]:
        if front_end.building_site():
            return front_end.still(self.frame, "Open this lesson in JupyterLab to use its controls"), {}
        return front_end.displayed(self, front_end.still(self.frame))


_DISPLAYS = (ipywidgets.HTML, ipywidgets.Label, ipywidgets.IntProgress, ipywidgets.FloatProgress)
