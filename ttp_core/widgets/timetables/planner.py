"""The playground of lesson 10: bring a railway, solve it, question it, and take the results home."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import ipywidgets

from ttp_core.errors import InputError
from ttp_core.examples import corridors, own_railway, single_track
from ttp_core.files.formats import instance_bytes, timetable_bytes
from ttp_core.files.stops import understood
from ttp_core.tables import number
from ttp_core.timetabling import what_if
from ttp_core.timetabling.instance import Instance
from ttp_core.timetabling.solver import Result, solve
from ttp_core.timetabling.timetable import Timetable
from ttp_core.views import Frame
from ttp_core.views.timetables import diagram, planning
from ttp_core.widgets.file_buttons import Downloads, Upload
from ttp_core.widgets.playground import Playground
from ttp_core.widgets.timetables.feed_chooser import FeedChooser, menu, sized
from ttp_core.widgets.timetables.live_diagram import LiveDiagram
from ttp_core.widgets.timetables.sheet_chooser import SheetChooser

# Each question: what its number means, the number to start from, and how to put it.
_QUESTIONS: dict[str, tuple[str, int, Callable[[Result, str, int], what_if.Question]]] = {
    "headways changed": ("minutes", -1, lambda last, _, n: what_if.headways(last.instance, n)),
    "we pinned": ("", 0, lambda last, train, _: what_if.pin(last.instance, train)),
    "we moved the request of": ("minutes", 5, lambda last, train, n: what_if.move(last.instance, train, n)),
    "there were more like": (
        "trains",
        4,
        lambda last, train, n: what_if.more_trains(last.instance, train, n),
    ),
    "we filled the gaps with": ("trains", 12, what_if.room_for),
}
# Questions that rank their candidates, which share the seconds.
_RANKINGS: dict[str, Callable[[Instance], list[what_if.Question]]] = {
    "we built one loop": what_if.new_loops,
    "we built a loop or a track": lambda line: what_if.new_loops(line) + what_if.second_tracks(line),
}
_FORMATS = {"Excel, PDF": ("xlsx", "pdf"), "CSV, PNG": ("csv", "png"), "JSON, SVG": ("json", "svg")}
_FEED = "A GTFS feed…"
_DIAGRAM_HEIGHT = 490  # pixels: with two rows of controls, the planner fits a screen of 720
_TOO_LARGE = 'Put a feed of that size beside this notebook, and run Planner(feed="its name.zip") in a cell.'
_DRAWN = ("instance", "result", "answer", "ranking")
_STATE = (*_DRAWN, "_given", "_notes", "_report")  # what Undo restores along with the diagram


class Planner(Playground):
    """Upload a sheet or a GTFS zip, or pick an example; solve it, ask what-if questions, and download.

    `result` holds the last timetable found, `answer` the last question's answer, and `diagram` the
    `LiveDiagram` on show, whose `timetable` has any edits by hand. After a question of where to build,
    `ranking` has all the candidates, and `answer` is the first of them.

    Whatever replaces an edited diagram, Undo brings it back. A download is named after its line, with
    "what-if" added if a question has changed that line. Upload takes a feed of up to 200 MB.

    Args:
        examples: further instances to offer, by name. The first is shown.
        feed: the path of a GTFS zip, for one too large to upload. If unreadable, it raises `InputError`.
    """

    instance: Instance
    children: tuple[ipywidgets.Widget, ...]

    def __init__(
        self, examples: Mapping[str, Instance] | None = None, *, feed: str | Path | None = None
    ) -> None:
        self._examples = dict(examples or {}) | {
            "Template": own_railway.template(),
            "Novska to Vinkovci": corridors.novska_vinkovci(),
            "Single track": single_track.valley_day(),
        }
        self.result: Result | None = None
        self.answer: what_if.Answer | None = None
        self.ranking: what_if.Ranking | None = None
        self._on_show: dict[str, object] = {}
        self._remark, self._said = "", ""

        self._example = menu("Railway", 205, [*self._examples, _FEED])
        self._upload = Upload(
            partial(self._attempt, self._receive),
            self._say,
            self._refuse,
            accept=".csv,.tsv,.txt,.xlsx,.json,.zip",
            advice=_TOO_LARGE,
        )
        self._seconds = menu("Seconds", 115, [2, 5, 15, 60], value=5)
        self._format = menu("as", 135, _FORMATS)
        self._question = menu("What if", 230, [*_QUESTIONS, *_RANKINGS])
        self._train = menu("train", 170)
        self._amount = ipywidgets.IntText(**sized(115))
        solve_it = self._button("Solve", self._solve, button_style="primary")
        self._ask_it, self._keep_it = self._button("Ask", self._ask), self._button("Keep", self._keep)
        self._keep_it.tooltip = "Make this change the starting point of the next question"
        self._downloads = Downloads(labels=["Timetable", "Requests", "Diagram"])
        self._feed = FeedChooser(self._button("Import", self._import, button_style="primary"))
        self._sheet = SheetChooser(lambda: self._attempt(self._read_sheet))
        self._question_row = _row(
            self._question, self._train, self._amount, self._ask_it, self._keep_it, self._format
        )

        self._second_row = self._question_row  # or the menus of a feed or a sheet, until Solve
        self._fit_question()
        self._load(self._examples[self._example.value])
        if feed is not None:
            self._open(feed)
        self._example.observe(lambda _change: self._attempt(self._choose), "value")
        self._question.observe(lambda _change: self._fit_question(), "value")
        self._downloads.on_msg(lambda _widget, asked, _buffers: self._attempt(self._download, asked["label"]))
        self.diagram = LiveDiagram(self.instance, height=_DIAGRAM_HEIGHT)
        self.diagram.observe(lambda _change: self._offer_downloads(), "_edits")
        first_row = _row(self._example, self._upload, self._seconds, solve_it, self._downloads)
        super().__init__(self._frame, [first_row, self._feed, self._sheet, self._question_row])
        self.children = self.children[0], self._board, self.diagram

    def show(self, frame: Frame) -> None:
        """Put a ranking on the board. Otherwise the diagram takes its place, under the frame's sentence."""
        self.frame = frame
        self._board.layout.display = None if self.ranking else "none"
        self.diagram.layout.display = "none" if self.ranking else None
        if self.ranking:
            super().show(replace(frame, tables=()))  # the chart has the figures, and both would not fit
        elif frame.caption != self._said:  # saying it again would cover the verdict on an edit by hand
            self._say(frame.caption)

    def _say(self, sentence: str) -> None:
        self._said = sentence
        self.diagram.say(sentence)

    def _frame(self) -> Frame:
        shown = self._shown()
        self._ask_it.disabled = shown is None or not self.instance.trains
        self._keep_it.disabled = self.answer is None or bool(self.answer.question.bonus)
        for row in (self._feed, self._sheet, self._question_row):
            row.layout.display = None if row is self._second_row else "none"
        if any(getattr(self, name) is not self._on_show.get(name) for name in _DRAWN):
            self._redraw()  # otherwise the reader's edits and zoom stay
        self._offer_downloads()
        return replace(self._report, sentence=self._remark or self._report.sentence)

    def _offer_downloads(self) -> None:
        self._downloads.ready = [self._shown() is not None or self.diagram.edited, True, True]

    def _describe(self) -> Frame:
        if self.ranking:
            return planning.ranked(self.ranking)
        if self.answer:
            return planning.answered(self.answer)
        if shown := self._shown():
            return planning.solved(shown)
        return planning.requests(self.instance, self._notes)

    def _redraw(self, addition: str = "") -> None:
        report, edited = self._describe(), self.diagram.edited
        self._report = replace(report, sentence=f"{report.sentence} {addition}".strip())
        if edited:
            how = "Solve and then Undo bring" if self.ranking else "Undo brings"
            self._remark = f"{self._remark or self._report.sentence} {how} back your edits by hand."
        instance, timetable = self._plan()
        before = self.answer.before.timetable.calls if self.answer else {}
        unchanged = {name for name in before if timetable and timetable.calls.get(name) == before[name]}
        window = self.diagram.window if self.instance is self._on_show.get("instance") else None
        caption = replace(self._report, sentence=self._remark or self._report.sentence)
        self.diagram.show(
            instance, timetable, window=window, caption=caption, faint=unchanged, height=_DIAGRAM_HEIGHT
        )
        if edited:
            self.diagram.put_aside.append(partial(self._go_back, self._on_show, self.diagram.put_aside.pop()))
        self._on_show = {name: getattr(self, name) for name in _STATE}

    def _go_back(self, state: dict[str, Any], restore_diagram: Callable[[], None]) -> None:
        with self.drawing_once():
            given = state["_given"]
            self._example.value = next((name for name, line in self._examples.items() if line is given), None)
            self._load(state["instance"])
            self.__dict__.update(state)
            self._on_show, self._remark, self._said = state, "", state["_report"].sentence
            restore_diagram()

    def _shown(self) -> Result | None:
        """The last run, unless it belongs to an earlier version of the file."""
        if self.answer:
            return self.answer.after
        return self.result if self.result and self.result.instance == self.instance else None

    def _plan(self) -> tuple[Instance, Timetable | None]:
        """What the diagram shows, and the downloads hold. A line that is not the reader's own says so."""
        instance, timetable = self.instance, shown.timetable if (shown := self._shown()) else None
        if self.answer:
            instance, timetable = self.answer.plan()
        if instance != self._given:
            instance = replace(instance, name=f"{instance.name}, what if")
        return instance, timetable

    def _load(self, instance: Instance, notes: Sequence[str] = ()) -> None:
        """An edited copy of the same line keeps the last timetable, to start from and to compare with."""
        if self.result and not _is_edited_copy(instance, self.instance):
            self.result = None
        self.instance = self._given = instance
        self._notes, self.answer, self.ranking = notes, None, None
        self._train.options = [train.id for train in instance.trains]
        self._train.index = 0 if instance.trains else None

    def _choose(self) -> None:
        self._second_row = self._question_row
        if self._example.value == _FEED and self._feed.feed is None:
            self._remark = "Press Upload, and choose the feed's .zip file."
        elif self._example.value == _FEED:
            self._second_row = self._feed
        elif self._example.value in self._examples:
            self.result = None
            self._load(self._examples[self._example.value])

    def _receive(self, name: str, content: bytes) -> None:
        self._say(f"Reading {name}…")
        if name.lower().endswith(".zip"):
            self._open(content)
        else:
            self._sheet.offer(content, name)
            self._read_sheet()

    def _read_sheet(self) -> None:
        notes: list[str] = []
        try:
            instance = self._sheet.instance(notes.append)
            self._example.value = None
        finally:  # a sheet that is refused needs its menus most
            self._second_row = self._sheet if self._sheet.is_sheet else self._question_row
        self._load(instance, notes)
        self._redraw(understood(instance))

    def _open(self, feed: bytes | str | Path) -> None:
        contents = self._feed.offer(feed)
        self._example.value = _FEED
        self._remark, self._second_row = contents, self._feed

    def _import(self) -> None:
        self._say("Reading the feed…")
        notes: list[str] = []
        instance, self.result = self._feed.corridor(notes.append), None
        self._load(instance, notes)

    def _solve(self) -> None:
        last, self.answer, self._second_row = self.result, None, self._question_row
        if self._example.value == _FEED:
            self._example.value = None  # so that choosing it again brings its menus back
        if last and last.instance != self.instance:
            self.answer = what_if.ask(last, what_if.Question("Your edit", self.instance), **self._options())
            self.result = self.answer.after
            self._remark = f"Solved: it earns {number(self.result.profit, 1)}. {self.answer}"
        else:
            self.result = solve(self.instance, start=last.timetable if last else None, **self._options())

    def _ask(self) -> None:
        if self.result and self._question.value in _RANKINGS:
            candidates = _RANKINGS[self._question.value](self.result.instance)
            ranking = what_if.rank(self.result, candidates, **self._options())
            self.answer, self.ranking = ranking.best, ranking
        elif self.result:
            question = _QUESTIONS[self._question.value][2](self.result, self._train.value, self._amount.value)
            self.answer = what_if.ask(self.result, question, **self._options())

    def _keep(self) -> None:
        if self.answer:
            given, result = self._given, self.answer.after
            self._load(result.instance)
            self._given, self.result = given, result

    def _options(self) -> dict[str, Any]:
        self.ranking = None
        self.show(replace(self.frame, sentence="Searching…"))
        return {"time_limit": self._seconds.value, "progress": lambda now: self._say(f"Searching: {now}")}

    def _download(self, label: str) -> None:
        kind, (instance, timetable) = self._format.value[label == "Diagram"], self._plan()
        if self.diagram.edited:
            timetable = self.diagram.timetable
        if label == "Diagram" and self.ranking:
            content = planning.worth(self.ranking).render(kind, dpi=200)
        elif label == "Diagram":
            content = diagram.draw(instance, timetable, window=self.diagram.window).render(kind, dpi=200)
        elif label == "Timetable" and timetable:
            content = timetable_bytes(timetable, f".{kind}", instance)
        else:
            content = instance_bytes(instance, f".{kind}", layout="printed")
        name = "-".join(re.findall(r"\w+", f"{instance.name} {label}".lower())) + f".{kind}"
        self._downloads.hand_over(name, content)
        if label == "Timetable" and instance != self._given:
            self._remark = (
                f"{name} belongs to the line as your questions changed it, and may not fit your own sheet. "
                "Download Requests too, to have that line."
            )

    def _fit_question(self) -> None:
        unit, self._amount.value, _ = _QUESTIONS.get(self._question.value, ("", 0, None))
        self._amount.description, self._amount.disabled = unit or "minutes", not unit
        self._train.disabled = self._question.index == 0 or self._question.value in _RANKINGS

    def _attempt(self, action: Callable[..., None], *arguments: object) -> None:
        """Act, and draw once. Bad input is put into words, and leaves the work on the board as it was."""
        with self._errors_in_words("failed"), self.drawing_once():
            try:
                self._remark = ""
                action(*arguments)
            except InputError as error:
                self._refuse(str(error))

    def _refuse(self, reason: str) -> None:
        self._remark, self._said = f"⚠ That did not work: {reason}", ""
        self.refresh()

    def _button(self, label: str, action: Callable[[], None], **options: Any) -> ipywidgets.Button:
        button = ipywidgets.Button(description=label, layout={"width": "66px"}, **options)
        button.on_click(lambda _button: self._attempt(action))
        return button


def _is_edited_copy(new: Instance, old: Instance) -> bool:
    """Whether it has the same stations, and at least half of the same trains."""
    kept = {train.id for train in new.trains} & {train.id for train in old.trains}
    stations = [[station.name for station in line.stations] for line in (new, old)]
    return stations[0] == stations[1] and 2 * len(kept) >= len(old.trains)


def _row(*controls: ipywidgets.Widget) -> ipywidgets.Box:
    return ipywidgets.Box(controls, layout={"width": "100%", "flex_flow": "row wrap"})
