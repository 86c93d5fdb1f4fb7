"""One widget that steps through any algorithm.

The steps are collected at once, which is cheap. Drawing is not, so only the first frame travels with
the widget, and the browser asks for the others ahead of the reader.
"""

import inspect
from collections.abc import Iterable
from itertools import islice
from pathlib import Path
from pkgutil import resolve_name
from typing import Any

import anywidget
import traitlets

from ttp_core.errors import InputError
from ttp_core.files.disk import check_target, write_whole
from ttp_core.runs import Run
from ttp_core.views import Frame, View
from ttp_core.widgets import front_end

MAX_FRAMES = 500
_KINDS = ("html", "svg", "pdf", "png", "tex")


class Stepper(anywidget.AnyWidget):
    """Step through a run: `Stepper(algorithm.steps(problem))`.

    Click it, and the arrow keys or a presenter's clicker step, Space plays, and F fills the screen.
    "Predict first" asks each frame's question before it shows the answer.

    Args:
        steps: what an algorithm's `steps(...)` returns, or any iterable of steps. A run is cut after
            `MAX_FRAMES` (500) of them, and says so. The attribute `steps` keeps those that are shown.
        view: turns each step into a frame. An algorithm's steps know their own, so name one only to see
            them otherwise, or to show a list of steps.

    Raises:
        InputError: there are no steps, or no view.

    >>> from ttp_core import examples, min_cost_flow
    >>> stepper = Stepper(min_cost_flow.cycle_cancelling.steps(examples.railway()))
    >>> stepper.frame(0)
    This flow is feasible and costs 93. Its residual network shows how it can change.
    >>> Stepper([8, 4, 2, 1], View("Halving", [], lambda n: Frame(f"Now n is {n}.")))
    Stepper('Halving', 4 steps)
    """

    _esm = front_end.script("frame.js", "stepper.js", "kernel.js", "download.js", "stepper_in_lab.js")
    _run = traitlets.Dict().tag(sync=True)
    _ipython_display_ = None

    def __init__(self, steps: Iterable[Any], view: View | None = None) -> None:
        if not isinstance(steps, Iterable):
            raise InputError("a Stepper shows steps: write Stepper(algorithm.steps(problem)), not solve(...)")
        collected = list(islice(steps, MAX_FRAMES + 1))
        if not collected:
            raise InputError(
                "there are no steps to show: a generator runs only once, so call steps(...) again"
            )
        view = view or _own_view(steps)
        self.steps, self.view = collected[:MAX_FRAMES], view
        first = self.frame(0)
        run = {
            "title": view.title,
            "pseudocode": list(view.pseudocode),
            "count": len(self.steps),
            "cut": len(collected) > MAX_FRAMES,
            "first": front_end.as_data(first),
        }
        self._still = front_end.still(first, f"{view.title}: step 1 of {len(self.steps)}")
        super().__init__(_run=run)
        self.on_msg(self._answer)

    def frame(self, index: int) -> Frame:
        """Draw one step. As in a list, 0 is the first and −1 the last. Raises `InputError` past the end."""
        if not -len(self.steps) <= index < len(self.steps):
            raise InputError(f"there is no frame {index}: this run has frames 0 to {len(self.steps) - 1}")
        return self.view.draw(self.steps[index])

    def save(self, path: str | Path, *, frame: int = 0) -> None:
        """Save the whole run as `.html`, one frame as `.svg`, `.pdf` or `.png`, or its tables as `.tex`.

        The ending of `path` chooses, and `frame` is the index of that one frame. The HTML page steps with no
        kernel and no network. Raises `InputError` for another ending, or a place that cannot be written.
        """
        kind = Path(path).suffix.lower().lstrip(".")
        if kind not in _KINDS:
            raise InputError(f"cannot save {path}: the name must end in one of .{', .'.join(_KINDS)}")
        check_target(path)
        write_whole(path, self._export(kind, frame))

    def _export(self, kind: str, index: int) -> bytes:
        if kind == "html":
            return self._page().encode()
        if kind == "tex":
            return "".join(table.latex() + "\n\n" for table in self.frame(index).tables).encode()
        return self.frame(index).render(kind)

    def _page(self) -> str:
        frames = []
        for index in range(len(self.steps)):
            self.send({"drawn": index})
            frames.append(front_end.as_data(self.frame(index)))
        code = front_end.script("frame.js", "stepper.js", "page.js", "offline.js")
        return front_end.page(self.view.title, {"run": self._run, "frames": frames}, code)

    def _answer(self, _widget: object, request: dict[str, Any], _buffers: object) -> None:
        index = request["index"]
        try:
            if kind := request.get("save"):
                self.send({"saved": request}, [self._export(kind, index)])
            else:
                self.send({"index": index, "frame": front_end.as_data(self.frame(index))})
        except Exception as error:  # Jupyter would swallow it, and leave the reader waiting
            cause = f"{type(error).__name__}: {error}"
            if request.get("save"):
                self.send({"unsaved": f"Could not save. {cause}"})
            else:
                apology = Frame(f"This step could not be drawn. {cause}", verdict="failed")
                self.send({"index": index, "frame": front_end.as_data(apology)})

    def _repr_mimebundle_(self, **options: Any) -> tuple[front_end.Bundle, front_end.Bundle]:
        if front_end.building_site():
            return front_end.framed(self._page(), self.view.title, "600px", self._still["text/plain"])
        return front_end.displayed(self, self._still)

    def __repr__(self) -> str:
        return f"Stepper({self.view.title!r}, {len(self.steps)} steps)"


def _own_view(steps: Iterable[Any]) -> View:
    if not isinstance(steps, Run):
        raise InputError(
            "these steps do not say how to draw them: hand over algorithm.steps(problem) itself, "
            "or name a view as the second argument"
        )
    make_view = resolve_name(f"ttp_core.views.{steps.view}")
    (_, problem), *others = steps.arguments.items()
    wanted = inspect.signature(make_view).parameters
    return make_view(problem, **{name: value for name, value in others if name in wanted})
