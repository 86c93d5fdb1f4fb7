"""The live time-distance diagram. The browser draws it and judges each move; Python keeps the result."""

from collections.abc import Callable, Collection
from functools import cached_property, partial
from pathlib import Path
from typing import Any

import anywidget
import traitlets

from ttp_core import timetabling
from ttp_core.errors import InputError
from ttp_core.files.disk import write_whole
from ttp_core.tables import number
from ttp_core.timetabling import Instance, Timetable, check
from ttp_core.views import Frame
from ttp_core.views.timetables import diagram, dispatching
from ttp_core.widgets import front_end
from ttp_core.widgets.timetables import diagram_page


class LiveDiagram(anywidget.AnyWidget):
    """A time-distance diagram to zoom into, whose trains can be dragged: `LiveDiagram(instance, timetable)`.

    Drag a train to shift it, or a dot on it to make it wait; the ? button lists the keys. The browser marks
    the conflicts as they arise. `timetable` is always what is on the screen, edits included, and can be set.
    `replan` fits the other trains around the edits, and `save` writes a page that works offline.

    Args:
        instance: the line and its requests.
        timetable: the one to open with; by default the requests, conflicts and all.
        window: the first and last minute in view, such as (6 * 60, 9 * 60); by default all the trains.
        options: those of `show`.

    Raises:
        InputError: the timetable is not one for this instance, or the window is empty.

    >>> from ttp_core.examples import corridors
    >>> live = LiveDiagram(corridors.small())
    >>> bool(check(live.instance, live.timetable))
    True
    >>> _ = live.replan("Local")
    >>> bool(check(live.instance, live.timetable))
    False
    """

    _esm = diagram_page.script("in_lab")
    _ipython_display_ = None
    _line = traitlets.Dict().tag(sync=True)
    _edits = traitlets.Dict().tag(sync=True)  # each train's path, and the places of those moved by hand
    _can_go_back = traitlets.Bool().tag(sync=True)
    _window: traitlets.List = traitlets.List().tag(sync=True)

    def __init__(
        self,
        instance: Instance,
        timetable: Timetable | None = None,
        *,
        window: diagram.Window | None = None,
        **options: Any,
    ) -> None:
        super().__init__()
        self.put_aside: list[Callable[[], None]] = []  # each brings back an edited line that `show` replaced
        self.show(instance, timetable, window=window, **options)
        self.on_msg(self._answer)

    def show(
        self,
        instance: Instance,
        timetable: Timetable | None = None,
        *,
        window: diagram.Window | None = None,
        rival: Timetable | None = None,
        caption: Frame | None = None,
        faint: Collection[str] = (),
        height: int = diagram_page.HEIGHT,
    ) -> None:
        """Start afresh, in the same place. The first three arguments, and the errors, are the class's.

        If the reader has edited what was there, Undo brings it back.

        Args:
            rival: the timetable that the button "Compare with the solver" reveals.
            caption: its sentence stands above the diagram until the first move; "Details" has its tables.
            faint: the ids of trains to draw faintly, so that the others stand out.
            height: in pixels.
        """
        line = diagram_page.as_data(
            instance, timetable, window=window, rival=rival, caption=caption, faint=faint, height=height
        )
        if self._line and self.edited:
            self.put_aside.append(
                partial(self._open, self.instance, self._opening, self._line, self._sound_edits)
            )
        self._open(
            instance, timetable or Timetable.requested(instance), line, {"paths": line["paths"], "held": []}
        )

    def _open(
        self, instance: Instance, opening: Timetable, line: dict[str, Any], edits: dict[str, list]
    ) -> None:
        self.instance, self._opening = instance, opening
        self.__dict__.pop("_free_profit", None)
        self._keep(edits)
        with self.hold_sync():
            self._line, self._edits, self._window = line, edits, list(line["window"])
            self._can_go_back = bool(self.put_aside)

    @property
    def edited(self) -> bool:
        """Whether `timetable` differs from the one that the diagram opened with."""
        return self._kept != self._line["paths"]

    @property
    def timetable(self) -> Timetable:
        """The timetable as the reader has left it. It may have conflicts: `timetabling.check` lists them."""
        return Timetable.from_offsets(self.instance, self._kept)

    @timetable.setter
    def timetable(self, timetable: Timetable) -> None:
        paths = diagram_page.paths_of(self.instance, timetable)
        held = [place for place in self._sound_edits["held"] if paths[place] == self._kept[place]]
        self._edits = {"paths": paths, "held": held}

    @property
    def window(self) -> diagram.Window:
        """The first and last minute in view."""
        start, end = self._window
        return start, end

    @property
    def frame(self) -> Frame:
        """A still picture of what is in view, with the verdict on it."""
        return dispatching.attempt(self.instance, self.timetable, self.window)

    def pick(self, train: str) -> None:
        """Choose the train with this id, and bring it into view. Raises `InputError` if there is none."""
        self.send({"choose": self.instance.trains.index(self.instance.train(train))})

    def say(self, sentence: str) -> None:
        """Put this sentence above the diagram, until the reader's next move."""
        self.send({"say": sentence})

    def replan(self, *held: str) -> str:
        """Keep the trains with these ids as they are, and let the solver place the others around them.

        With no ids, it keeps those that the reader has moved or cancelled on the screen. Returns a sentence
        on what that cost. Raises `InputError` if the held trains break a rule.
        """
        held = held or tuple(self.instance.trains[place].id for place in self._sound_edits["held"])
        before = self.timetable
        self.timetable = after = self._replanned(before, held)
        if not held:
            return f"No train was moved or chosen, so all were planned: this earns {number(after.profit)}."
        return dispatching.cost_of_holding(held, before, after, max(self._free_profit, after.profit))

    def save(self, path: str | Path) -> None:
        """Write the diagram as it stands to one `.html` file, which works offline. Raises `InputError`."""
        if Path(path).suffix.lower() not in (".html", ".htm"):
            raise InputError(f"cannot save {path}: the name must end in .html")
        write_whole(path, self._page())

    @traitlets.observe("_edits")
    def _receive(self, change: Any) -> None:
        """An edit can arrive from the browser after another line has been put on show."""
        paths, trains = change["new"]["paths"], self.instance.trains
        if len(paths) == len(trains) and all(
            not path or len(path) == len(train.departures) for path, train in zip(paths, trains, strict=True)
        ):
            self._keep(change["new"])

    def _keep(self, edits: dict[str, list]) -> None:
        self._sound_edits, self._kept = edits, [path and tuple(path) for path in edits["paths"]]

    @cached_property
    def _free_profit(self) -> float:
        """What the solver earns with no train held."""
        opening = self._opening
        if opening.upper_bound == opening.profit and not check(self.instance, opening):
            return opening.profit
        return max(timetabling.solve(self.instance, time_limit=2).profit, self._replanned(opening, ()).profit)

    def _replanned(self, timetable: Timetable, held: Collection[str]) -> Timetable:
        from ttp_core.timetabling.solver import replan  # at the top, every lesson would wait for HiGHS

        return replan(self.instance, timetable, fixed=held)

    def _answer(self, _widget: object, request: dict[str, Any], _buffers: object) -> None:
        if "back" in request and self.put_aside:
            self.put_aside.pop()()
        if "replan" not in request:  # the browser needs only to hear that a kernel is there
            return self.send({})
        self.say("Re-planning…")
        try:
            self._edits = request["edits"]
            self.send({"say": self.replan(*request["replan"]), "edits": self._edits})
        except Exception as error:  # Jupyter would swallow it, and leave the reader waiting
            self.say(f"⚠ Could not re-plan: {error}.")

    def _page(self) -> str:
        return diagram_page.page(self._line | {"paths": self._kept, "window": self._window})

    def _repr_mimebundle_(self, **options: Any) -> tuple[front_end.Bundle, front_end.Bundle]:
        if front_end.building_site():
            return front_end.framed(self._page(), self.instance.name, self._line["height"], repr(self))
        return front_end.displayed(self, front_end.still(self.frame))

    def __repr__(self) -> str:
        return f"{type(self).__name__}({self.instance.name!r})"
