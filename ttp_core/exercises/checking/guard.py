"""Run a reader's function so that nothing it does can stop the lesson, and say what went wrong."""

import dis
import functools
import inspect
import io
import linecache
import math
import signal
import sys
import threading
import time
import traceback
import weakref
from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager, nullcontext, redirect_stdout
from types import FrameType
from typing import Any, Self

_LINES_BETWEEN_LOOKS_AT_THE_CLOCK = 16
_MOST_PRINTED = 2000  # characters


class Mistake(Exception):
    """Raised by a judge or a referee, to say in plain text which mistake it sees.

    A referee may add the wrong `step`, to have it drawn.
    """

    def __init__(self, message: str = "", step: Any = None) -> None:
        super().__init__(message)
        self.step = step

    @property
    def is_endless(self) -> bool:
        """Was the reader's code stopped for running too long?"""
        return isinstance(self.__cause__, Endless)

    def _render_traceback_(self) -> list[str]:
        return [f"✘ {self}"]


class Unanswered(Exception):
    """The reader's function is still a blank."""


class Endless(BaseException):
    """Stops a loop. It is no `Exception`, so that the reader's own `except` lets it through."""


def is_blank(answer: object) -> bool:
    """Is it `...`, a collection that holds `...`, or a function that does nothing yet?"""
    if isinstance(answer, dict):
        return any(map(is_blank, answer.values()))
    if isinstance(answer, list | tuple | set):
        return any(map(is_blank, answer))
    if inspect.isfunction(answer):  # a body of `...`, `pass` or a docstring compiles to `return None`
        body = [step for step in dis.get_instructions(answer) if step.opname not in ("RESUME", "NOP")]
        return len(body) <= 2 and all(step.argval in (None, ...) for step in body)
    return answer is ...


def answer_of(function: Callable[..., Any], *arguments: Any, **options: Any) -> Any:
    """What the function returns. Raises `Unanswered` if it meets a blank on the way."""
    try:
        result = function(*arguments, **options)
        if inspect.isgenerator(result):  # its body must run now, while it is guarded
            result = (item for item in list(result))
    except Exception as error:
        if isinstance(error, NotImplementedError) or "ellipsis" in str(error).lower():
            raise Unanswered from None
        raise
    if is_blank(result):
        raise Unanswered
    return result


@contextmanager
def guarded(modules: Collection[str], *, lines: float, seconds: float) -> Iterator[None]:
    """Turn a crash, or too many `lines` or `seconds` of the code in these modules, into a `Mistake`."""
    can_ring = hasattr(signal, "setitimer") and threading.current_thread() is threading.main_thread()
    try:
        with _Brake() as brake, _alarm(modules, seconds, brake) if modules and can_ring else nullcontext():
            # Counting slows code down severalfold. With no limit on the lines, the alarm alone will do.
            if modules and (lines < math.inf or not can_ring):
                _count_lines(modules, lines, seconds, brake)
            yield
    except (Mistake, Unanswered):
        raise
    except Endless as error:
        raise Mistake(
            f"Your code was still going after {error}, so it was stopped{_place(error, modules)}. "
            "Does every round of the loop bring it nearer to its end?"
        ) from error
    except (Exception, SystemExit) as error:
        where = _place(error, modules)
        raise Mistake(f"Your function stopped with {type(error).__name__}: {error}{where}.") from error


class _Brake:
    """Raises `Endless` at every further line of a function, so that not even a bare `except:` runs on.

    Python drops a trace function that raises. A weak reference tells us so, and we put another in its place.
    """

    def __enter__(self) -> Self:
        self._tracer, self._applied = sys.gettrace(), list[weakref.ref]()
        return self

    def __exit__(self, *_: object) -> None:
        self._applied.clear()
        sys.settrace(self._tracer)

    def apply(self, frame: FrameType, why: str) -> None:
        def stop(_frame: FrameType, event: str, _detail: Any) -> None:
            # Raising at the very edge of an `except` would leave its exception behind as "being handled".
            if event == "line" and "_EXC" not in dis.opname[frame.f_code.co_code[frame.f_lasti]]:
                raise Endless(why)

        frame.f_trace = droppable = functools.partial(stop)
        self._applied.append(weakref.ref(droppable, lambda _: self.apply(frame, why)))
        sys.settrace(sys.gettrace() or (lambda *_: None))


@contextmanager
def _alarm(modules: Collection[str], seconds: float, brake: _Brake) -> Iterator[None]:
    def ring(_signal: int, running: FrameType | None) -> None:
        why = f"{seconds:g} seconds"
        for frame, _ in traceback.walk_stack(running):
            if frame is outside:
                break
            if frame.f_globals.get("__name__") in modules:
                brake.apply(frame, why)
        raise Endless(why)

    frames = (
        frame for frame, _ in traceback.walk_stack(sys._getframe())
    )  # the cell that asked for the check
    outside = next((frame for frame in frames if frame.f_globals.get("__name__") in modules), None)
    handler = signal.signal(signal.SIGVTALRM, ring)
    timer = signal.setitimer(signal.ITIMER_VIRTUAL, seconds, 1)
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_VIRTUAL, *timer)
        signal.signal(signal.SIGVTALRM, handler)


def _count_lines(modules: Collection[str], lines: float, seconds: float, brake: _Brake) -> None:
    lines_run, deadline, why = 0, time.process_time() + seconds, ""

    def count(frame: FrameType, _event: str, _detail: Any) -> None:
        nonlocal lines_run, why
        lines_run += 1
        if lines_run > lines:
            why = f"{lines:,.0f} lines"
        elif lines_run % _LINES_BETWEEN_LOOKS_AT_THE_CLOCK == 0 and time.process_time() > deadline:
            why = f"{seconds:g} seconds"
        if why:
            brake.apply(frame, why)

    def enter(frame: FrameType, _event: str, _detail: Any) -> Any:
        return count if frame.f_globals.get("__name__") in modules else None

    sys.settrace(enter)


def _place(error: BaseException, modules: Collection[str]) -> str:
    """The last line of the reader's own that was running."""
    own = [
        (frame.f_code, number)
        for frame, number in traceback.walk_tb(error.__traceback__)
        if (module := frame.f_globals.get("__name__", "")) in modules and not module.startswith("ttp_core.")
    ]
    if not own:
        return ""
    code, number = own[-1]
    name, text = code.co_qualname.partition(".")[0], linecache.getline(code.co_filename, number).strip()
    return f", in {name}, at line {number} of its cell" + (f": {text}" if text else "")


class _Printout(io.StringIO):
    """Keeps the start of what is printed, for an endless loop may print without end."""

    writes = 0

    def write(self, text: str) -> int:
        self.writes += 1
        if self.tell() < _MOST_PRINTED:
            super().write(text)
        return len(text)


@contextmanager
def printout() -> Iterator[_Printout]:
    """Note what the reader's code prints, and show the start of it afterwards."""
    printed = _Printout()
    try:
        with redirect_stdout(printed):
            yield printed
    finally:
        if text := printed.getvalue():
            print(text.rstrip() if len(text) < _MOST_PRINTED else f"{text[:_MOST_PRINTED]}\n… and so on.")
