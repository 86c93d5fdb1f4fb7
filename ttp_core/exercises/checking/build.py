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
from ttp_core.exercises.checking.copies import changed_argument, copied
from ttp_core.exercises.checking.exercise import (
    UNANSWERED,
    Exercise,
    Verdict,
    brief,
    folded_help,
    on_changing,
    on_returning_none,
)
from ttp_core.exercises.checking.grading import own_work, require_right
from ttp_core.exercises.checking.guard import Mistake, Unanswered, guarded, printout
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
    called: set[str]
    failure: Mistake | None  # the crash, or the stop of a run that went on too long
    changed: str  # an argument that the loop changed


@dataclass(frozen=True, kw_only=True)
class Build:
    """`check` each function as you write it, `watch` your loop run, and then `use` it on something large.

    `parts` are exercises whose answers are functions, and `loop` is the worked loop that calls them by
    name, with its `hint` and `solution`. `given` are functions that the lesson supplies, and whose calls
    the referee needs too. `referee` turns a `Trace` into steps, and raises `Mistake` at the first illegal
    one. `trials` gives the loop's arguments for each test, by a name that fits "On …". `view` makes the view
    from those arguments. A trial is stopped after `most_calls` calls or `most_lines` lines.
    A part that changes an argument is wrong, unless it is named in `in_place`: then it is only told so.
    `if_idle` is the advice for a loop that calls no part at all.
    """

    parts: Sequence[Exercise]
    loop: Function
    hint: str
    solution: str
    referee: Callable[[Trace], Iterator[Any]]
    trials: Callable[[], Mapping[str, tuple[Any, ...]]]
    view: Callable[..., View]
    given: Sequence[Function] = ()
    in_place: Sequence[str] = ()
    if_idle: str = "Its steps are seen through those."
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
            reached = Assembly(self._worked, _notebook(function)).reached_from(name)
            for earlier in (part for part in self._names[: self._names.index(name)] if part in reached):
                if (cause := self._verdict(earlier, _notebook(function))).outcome == "wrong":
                    return replace(verdict, message=f"Mend {earlier} first. {cause.message}")
        return verdict

    def require(self, function: Function) -> None:
        """The strict `check`, for a grader's test: raises `AssertionError` unless the function is right.

        It shows no help, and nothing stands in. The course's own functions are refused, as are calls to
        them.
        """
        if getattr(function, "__name__", None) not in self._names or not inspect.isfunction(function):
            raise AssertionError(f"Hand over one of {listed(self._names)}, as you wrote it.")
        name, notebook, stand_ins = function.__name__, _notebook(function), set[str]()
        written = [notebook.get(part) for part in self._names[: self._names.index(name) + 1]]
        worked = {part: self._worked[part] for part in self._names}
        with own_work(
            [*filter(inspect.isfunction, written)],
            worked.values(),
            lambda: self._verdict(name, _notebook(worked[name]) | worked),
        ):
            require_right(self._verdict(name, notebook, stand_ins).outcome)
        if missing := [part for part in self._names if part in stand_ins]:
            raise AssertionError(f"Not answered: {listed(missing)}.")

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
        steps, ending = run.steps, ""
        print(self._whose(run.stand_ins))
        if run.mistake:
            steps = [*steps[: MAX_FRAMES - 1], run.mistake]
            ending = self._excuse(run, arguments)
            print(
                ending
                or f"✘ The run goes wrong at step {len(run.steps) + 1}, the last one shown. {run.mistake}"
            )

        def draw(step: Any) -> Frame:
            if not isinstance(step, Mistake):
                return view.draw(step)
            sentence = ending or f"{'⚠' if step is run.failure else '✘'} {step}"
            for shown in filter(None, [None if ending else step.step, *steps[-2:-1]]):
                with suppress(Exception):  # a wrong step may be beyond drawing
                    return replace(view.draw(shown), sentence=sentence, question="", verdict=None)
            return Frame(sentence)

        whose = "The course's run" if run.stand_ins >= {self.loop.__name__, *run.called} else "Your run"
        return Stepper(steps, View(f"{whose}: {view.title}", view.pseudocode, draw))

    def use(self, function: Function) -> Function:
        """Your function, ready to be called on a problem of real size.

        The course's version stands in for whatever is unanswered or still wrong, and a line says so.
        The result raises `Mistake` if your code crashes, or runs for minutes, and `InputError` if the
        problem is refused.
        """
        name, notebook = self._name_of(function), _notebook(function)
        unready = set()
        for part in self._names[: self._names.index(name) + 1]:
            if self._verdict(part, notebook).outcome != "right":
                unready.add(part)
                notebook = {key: value for key, value in notebook.items() if key != part}
        assembly = Assembly(self._worked, notebook)
        reached = assembly.reached_from(name) & {*self._names}
        is_part = name != self.loop.__name__ and not reached & unready
        print(f"This uses your own {name}." if is_part else self._whose(reached & unready))
        modules = {function.__module__} if reached - unready else set()

        @functools.wraps(function)
        def run(*arguments: Any, **options: Any) -> Any:
            try:
                with printout(), guarded(modules, lines=math.inf, seconds=_SECONDS_AT_REAL_SIZE):
                    return assembly.call(name, *copied(arguments), **copied(options))
            except Mistake as mistake:
                # The reader's code has passed its checks, so it is the problem that we refuse.
                if isinstance(refusal := mistake.__cause__, InputError):
                    raise refusal from None
                raise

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

    def _excuse(self, run: _Refereed, arguments: tuple[Any, ...]) -> str:
        """Why this failed run is not the reader's fault, if the worked solution does no better."""
        is_long = run.mistake and run.mistake.is_endless
        # Another way of breaking ties, or of writing a line, may take a right run twice as long as ours.
        margin = 2 if is_long else 1
        rival = replace(self, most_calls=self.most_calls // margin, most_lines=self.most_lines // margin)
        ours = rival._refereed({"__name__": self.loop.__module__}, arguments)
        if is_long and ours.mistake and ours.mistake.is_endless:
            return (
                f"⚠ The first {len(run.steps):,} steps are all legal, but the run is too long to show whole. "
                "The course's own is too: try a smaller input, and one on which the method must end."
            )
        if ours.mistake and not ours.mistake.is_endless:
            cause = ours.mistake.__cause__ or ours.mistake
            return f"⚠ The course's own version fails on this input too. {cause}"
        return ""

    def _verdict(self, name: str, notebook: Mapping[str, Any], stand_ins: set[str] | None = None) -> Verdict:
        """Judge one function. Those of the course that had to run are added to `stand_ins`."""
        stand_ins = set() if stand_ins is None else stand_ins
        if name == self.loop.__name__:
            return self._verdict_on_loop(notebook, stand_ins)
        part, assembly = self.parts[self._names.index(name)], Assembly(self._worked, notebook)

        @functools.wraps(notebook.get(name, part.answer), assigned=["__name__"], updated=[])
        def own(*arguments: Any, **options: Any) -> Any:
            result = assembly.call(name, *arguments, **options)
            stand_ins.update(assembly.stand_ins)
            if name in stand_ins:
                raise Unanswered
            return result

        own.__module__ = notebook["__name__"]
        return replace(
            part,
            most_lines=min(part.most_lines, self.most_lines),
            must_keep_arguments=name not in self.in_place,
        ).check(own)

    def _verdict_on_loop(self, notebook: Mapping[str, Any], stand_ins: set[str]) -> Verdict:
        help_, changed = folded_help(self.hint, self.solution, self.loop), ""
        trials = self.trials()
        for trial, arguments in trials.items():
            run = self._refereed(notebook, arguments)
            stand_ins |= run.stand_ins
            changed = changed or run.changed
            if self.loop.__name__ in stand_ins:
                return Verdict("unanswered", UNANSWERED, help_)
            if run.mistake:
                return Verdict("wrong", f"On {trial}: {run.mistake}", help_)
        remark = f"Every step was legal, on {len(trials)} problems. {self._whose(stand_ins)}"
        return Verdict("right", f"{remark} {on_changing(changed)}".strip(), help_)

    def _refereed(self, notebook: Mapping[str, Any], arguments: tuple[Any, ...]) -> _Refereed:
        trace, steps, name = Trace(arguments), [], self.loop.__name__
        assembly = Assembly(self._worked, notebook, trace.calls, self.most_calls)
        modules, copies = {notebook["__name__"], self.loop.__module__}, copied(arguments)
        with printout() as printed:
            try:
                with guarded(modules, lines=self.most_lines, seconds=_SECONDS_FOR_A_TRIAL):
                    trace.returned = assembly.call(name, *copies)
            except Mistake as failure:
                trace.failure = failure
        try:
            if not trace.calls and not trace.failure and self.parts and not self._may_call_nothing(arguments):
                parts = listed(self._names[:-1])
                raise Mistake(f"Your loop ended before any call to {parts}. {self.if_idle}")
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
        if mistake and trace.failure and trace.failure.is_endless and mistake is not trace.failure:
            endless = f"Your loop seems endless: it was still going after {trace.failure.__cause__}."
            mistake = Mistake(f"{endless} Its first wrong step: {mistake}", mistake.step)
        called = {call.name for call in trace.calls} & {*self._names}
        changed = changed_argument(self.loop, arguments, copies)
        return _Refereed(steps, mistake, assembly.stand_ins, called, trace.failure, changed)

    def _may_call_nothing(self, arguments: tuple[Any, ...]) -> bool:
        """Does the worked loop, too, answer this problem with no call at all?"""
        trace = Trace(arguments)
        Assembly(self._worked, {}, trace.calls, self.most_calls).call(self.loop.__name__, *copied(arguments))
        return not trace.calls


def _notebook(function: Function) -> dict[str, Any]:
    """The names that the reader's function can see."""
    return {**function.__globals__, function.__name__: function}
