"""An algorithm that the reader builds, a function at a time, and then watches.

The reader's code is plain: it draws nothing and yields nothing. We note each call that their loop makes to
its parts. A *referee* reads those calls, holds each to the algorithm's invariants, and yields the same steps
as the package's own run would, so the same view draws them.
"""

import functools
import inspect
import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

from IPython.display import Markdown

from ttp_core.errors import InputError
from ttp_core.exercises.checking.exercise import (
    UNANSWERED,
    Exercise,
    Verdict,
    brief,
    folded_help,
    on_returning_none,
)
from ttp_core.exercises.checking.guard import Mistake, Unanswered, copied, guarded, printout
from ttp_core.exercises.checking.trace import Assembly, Function, Trace
from ttp_core.views import Frame, View
from ttp_core.views.listing import as_written_by_hand
from ttp_core.views.wording import listed
from ttp_core.widgets.stepper import MAX_FRAMES, Stepper

_SECONDS_FOR_A_TRIAL, _SECONDS_AT_REAL_SIZE = 20, 120


@dataclass(frozen=True)
class _Refereed:
    """The legal steps of a run, and the mistake that ended it, if any."""

    steps: list[Any]
    mistake: Mistake | None
    stand_ins: set[str]


@dataclass(frozen=True, kw_only=True)
class Build:
    """`check` each function as you write it, `watch` your loop run, and then `use` it on something large.

    `parts` are exercises whose answers are functions, and `loop` is the worked loop that calls them by
    name, with its `hint` and `solution`. `given` are functions that the lesson supplies, and whose calls
    the referee needs too. `referee` turns a `Trace` into steps, and raises `Mistake` at the first illegal
    one. `trials` gives the loop's arguments for each test, by a name that fits "On …". `view` makes the view
    from those arguments. A trial is stopped after `most_calls` calls or `most_lines` lines.
    """

    parts: Sequence[Exercise]
    loop: Function
    hint: str
    solution: str
    referee: Callable[[Trace], Iterator[Any]]
    trials: Callable[[], Mapping[str, tuple[Any, ...]]]
    view: Callable[..., View]
    given: Sequence[Function] = ()
    most_calls: int = 1000
    most_lines: int = 300_000

    def check(self, function: Function) -> Verdict:
        """Judge one of the algorithm's functions, which is known by its name. This never raises."""
        try:
            name = self._name_of(function)
        except InputError as error:
            return Verdict("wrong", str(error), "")
        verdict = self._verdict(name, _notebook(function))
        if verdict.outcome == "wrong":
            for earlier in self._names[: self._names.index(name)]:
                if (cause := self._verdict(earlier, _notebook(function))).outcome == "wrong":
                    return replace(verdict, message=f"Mend {earlier} first. {cause.message}")
        return verdict

    def watch(self, loop: Function, *arguments: Any) -> Stepper:
        """Run your `loop` on these arguments, and return a Stepper of the run, up to its first wrong step.

        Raises `InputError` if `loop` is not the algorithm's loop, or the arguments do not suit it.
        """
        if self._name_of(loop) != self.loop.__name__:
            raise InputError(f"Only the whole loop can be watched: hand over {self.loop.__name__}.")
        try:
            inspect.signature(self.loop).bind(*arguments)
        except TypeError as error:
            raise InputError(f"Give the arguments of {self.loop.__name__} after its name: {error}.") from None
        view = self.view(*arguments)
        run = self._refereed(_notebook(loop), arguments)
        steps = run.steps
        print(self._whose(run.stand_ins))
        if run.mistake:
            steps = [*steps[: MAX_FRAMES - 1], run.mistake]
            print(f"✘ The run goes wrong at step {len(run.steps) + 1}, the last one shown. {run.mistake}")

        def draw(step: Any) -> Frame:
            if not isinstance(step, Mistake):
                return view.draw(step)
            for shown in filter(None, [step.step, *run.steps[-1:]]):
                with suppress(Exception):  # a wrong step may be beyond drawing
                    return replace(view.draw(shown), sentence=f"✘ {step}", question="")
            return Frame(f"✘ {step}")

        whose = "The course's run" if run.stand_ins >= {*self._names} else "Your run"
        return Stepper(steps, View(f"{whose}: {view.title}", view.pseudocode, draw))

    def use(self, function: Function) -> Function:
        """Your function, ready to be called on a problem of real size.

        The course's version stands in for whatever is unanswered or still wrong, and a line says so.
        The result raises `Mistake` if your code crashes, or runs for minutes.
        """
        name, notebook = self._name_of(function), _notebook(function)
        stand_ins = []
        for part in self._names[: self._names.index(name) + 1]:
            if self._verdict(part, notebook).outcome != "right":
                stand_ins.append(part)
                notebook = {key: value for key, value in notebook.items() if key != part}
        print(self._whose({*stand_ins}))
        modules = {function.__module__} if len(stand_ins) <= self._names.index(name) else set()
        assembly = Assembly(self._worked, notebook)

        @functools.wraps(function)
        def run(*arguments: Any, **options: Any) -> Any:
            with printout(), guarded(modules, lines=math.inf, seconds=_SECONDS_AT_REAL_SIZE):
                return assembly.call(name, *copied(arguments), **copied(options))

        return run

    def listing(self) -> Markdown:
        """The worked solution, whole, behind a fold, with a link to its file."""
        code = "\n\n".join(as_written_by_hand(self._worked[name]) for name in self._names)
        summary = "The whole algorithm, as we wrote it"
        listing = f"<details><summary>{summary}</summary>\n\n```python\n{code}```\n\n</details>"
        if self.loop.__module__.startswith("ttp_core."):
            file = f"{self.loop.__module__.replace('.', '/')}.py"
            listing += f"\n\nIt is the module [`{file.removeprefix('ttp_core/exercises/')}`](../{file})."
        return Markdown(listing)

    def __repr__(self) -> str:
        return f"An algorithm to build from {listed(self._names)}."

    @property
    def _names(self) -> list[str]:
        """What the reader writes, in order."""
        return [*(part.answer.__name__ for part in self.parts), self.loop.__name__]

    @property
    def _worked(self) -> dict[str, Function]:
        functions = [*self.given, *(part.answer for part in self.parts), self.loop]
        return {function.__name__: function for function in functions}

    def _name_of(self, function: Function) -> str:
        if not inspect.isfunction(function):
            raise InputError("Hand over the function itself: its name, with no brackets after it.")
        if function.__name__ not in self._names:
            raise InputError(f"The functions find each other by name, so keep to {listed(self._names)}.")
        return function.__name__

    def _whose(self, stand_ins: set[str]) -> str:
        if names := [name for name in self._names if name in stand_ins]:
            return f"The course's version stands in for {listed(names)}, until yours is ready."
        return "This is all your own code."

    def _verdict(self, name: str, notebook: Mapping[str, Any]) -> Verdict:
        if name == self.loop.__name__:
            return self._verdict_on_loop(notebook)
        part, assembly = self.parts[self._names.index(name)], Assembly(self._worked, notebook)

        def own(*arguments: Any, **options: Any) -> Any:
            result = assembly.call(name, *arguments, **options)
            if name in assembly.stand_ins:
                raise Unanswered
            return result

        own.__name__, own.__module__ = name, notebook["__name__"]
        return replace(part, most_lines=min(part.most_lines, self.most_lines)).check(own)

    def _verdict_on_loop(self, notebook: Mapping[str, Any]) -> Verdict:
        help_, stand_ins = folded_help(self.hint, self.solution, self.loop), set()
        trials = self.trials()
        for trial, arguments in trials.items():
            run = self._refereed(notebook, arguments)
            stand_ins |= run.stand_ins
            if self.loop.__name__ in stand_ins:
                return Verdict("unanswered", UNANSWERED, help_)
            if run.mistake:
                return Verdict("wrong", f"On {trial}: {run.mistake}", help_)
        return Verdict(
            "right", f"Every step was legal, on {len(trials)} problems. {self._whose(stand_ins)}", help_
        )

    def _refereed(self, notebook: Mapping[str, Any], arguments: tuple[Any, ...]) -> _Refereed:
        trace, steps, name = Trace(arguments), [], self.loop.__name__
        assembly = Assembly(self._worked, notebook, trace.calls, self.most_calls)
        modules = {notebook["__name__"], self.loop.__module__}
        with printout() as printed:
            try:
                with guarded(modules, lines=self.most_lines, seconds=_SECONDS_FOR_A_TRIAL):
                    trace.returned = assembly.call(name, *copied(arguments))
            except Mistake as failure:
                trace.failure = failure
        try:
            if not trace.calls and not trace.failure and self.parts and not self._may_call_nothing(arguments):
                parts = listed(self._names[:-1])
                raise Mistake(
                    f"Your loop ended before any call to {parts}. Its steps are seen through those."
                )
            for step in self.referee(trace):
                steps.append(step)
            mistake = trace.failure
        except Mistake as illegal:
            mistake = illegal
        except Exception as error:
            call = trace.latest
            what = f"{call.name}({brief(call.arguments)[1:-1]}) gave {brief(call.result)}" if call else ""
            what = what or f"{name} returned {brief(trace.returned)}"
            mistake = Mistake(
                f"{what}, which is not in the form asked for ({type(error).__name__}: {error})."
            )
        if mistake and not trace.failure and not trace.latest and trace.returned is None:
            mistake = Mistake(on_returning_none(str(mistake), self.loop, bool(printed.writes)), mistake.step)
        return _Refereed(steps, mistake, assembly.stand_ins)

    def _may_call_nothing(self, arguments: tuple[Any, ...]) -> bool:
        """Does the worked loop, too, answer this problem with no call at all?"""
        trace = Trace(arguments)
        Assembly(self._worked, {}, trace.calls, self.most_calls).call(self.loop.__name__, *copied(arguments))
        return not trace.calls


def _notebook(function: Function) -> dict[str, Any]:
    """The names that the reader's function can see."""
    return {**function.__globals__, function.__name__: function}
