"""Put the reader's functions together, run them, and note each call that their loop makes."""

import functools
import inspect
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

from ttp_core.exercises.checking.copies import copied, names_in, rebound
from ttp_core.exercises.checking.guard import Endless, Mistake, Unanswered, answer_of, is_blank

Function = Callable[..., Any]


@dataclass(frozen=True)
class Call:
    """One call of a part: its `arguments` in order, as they were when it began, and its `result`."""

    name: str
    arguments: tuple[Any, ...]
    result: Any


@dataclass
class Trace:
    """What a referee sees of a run: the loop's `arguments`, its calls as they returned, and its `result`.

    Loop over the trace to get the calls.
    """

    arguments: tuple[Any, ...]
    calls: list[Call] = field(default_factory=list)
    returned: Any = None
    failure: Mistake | None = None
    latest: Call | None = None  # the call that the referee is looking at

    def __iter__(self) -> Iterator[Call]:
        for self.latest in self.calls:  # noqa: B020
            yield self.latest
        self.latest = None

    @property
    def result(self) -> Any:
        """What the loop returned. Raises the `Mistake` that ended it, if it crashed or had to be stopped."""
        if self.failure:
            raise self.failure
        return self.returned


class Assembly:
    """The functions of one algorithm, by name: the reader's where written, and else the course's.

    `stand_ins` names those of the course that have had to run. Calls are added to `calls`, if it is given.
    """

    def __init__(
        self,
        worked: Mapping[str, Function],
        notebook: Mapping[str, Any],
        calls: list[Call] | None = None,
        most_calls: int = 0,
    ) -> None:
        self.stand_ins: set[str] = set()
        self._worked, self._calls, self._most_calls = worked, calls, most_calls
        self._notebook = notebook
        self._own = {
            name: own
            for name in worked
            if inspect.isfunction(own := notebook.get(name)) and not is_blank(own)
        }
        self._linked = {name: self._link(name) for name in worked}
        self._ready: dict[Function, Function] = {}

    def call(self, name: str, /, *arguments: Any, **options: Any) -> Any:
        if name in self._own:
            try:
                return answer_of(self._bound(self._own[name]), *arguments, **options)
            except Unanswered:
                del self._own[name]
        self.stand_ins.add(name)
        return self._bound(self._worked[name])(*arguments, **options)

    def reached_from(self, name: str) -> set[str]:
        """The functions of the algorithm that this one can call, however indirectly, and itself."""
        seen, waiting = {name}, [name]
        while waiting:
            name = waiting.pop()
            function = self._own.get(name) or self._worked.get(name) or self._notebook.get(name)
            if inspect.isfunction(function):
                waiting += names_in(function.__code__) - seen
                seen.update(waiting)
        return seen & self._worked.keys()

    def _bound(self, function: Function) -> Function:
        if function not in self._ready:
            self._ready[function] = rebound(function, self._linked)
        return self._ready[function]

    def _link(self, name: str) -> Function:
        calls, signature = self._calls, inspect.signature(self._own.get(name, self._worked[name]))
        if calls is None:
            return functools.partial(self.call, name)

        def noted(*arguments: Any, **options: Any) -> Any:
            if len(calls) >= self._most_calls:
                raise Endless(f"{self._most_calls:,} calls")
            before = copied((arguments, options))
            result = self.call(name, *arguments, **options)
            if inspect.isgenerator(result):
                result = list(result)
            given = signature.bind(*before[0], **before[1])
            given.apply_defaults()
            calls.append(Call(name, tuple(given.arguments.values()), copied(result)))
            return result

        return noted
