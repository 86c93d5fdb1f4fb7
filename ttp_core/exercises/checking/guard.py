"""Run a reader's function so that nothing it does can stop the lesson, and say what went wrong."""

import dis
import inspect
import io
import linecache
import math
import signal
import sys
import threading
import time
import traceback
from collections.abc import Callable, Collection, Iterator, Mapping
from contextlib import contextmanager, redirect_stdout
from copy import deepcopy
from types import CodeType, FrameType, FunctionType
from typing import Any

import networkx as nx
import numpy as np

_LINES_BETWEEN_LOOKS_AT_THE_CLOCK = 16
_MOST_PRINTED = 2000  # characters


class Mistake(Exception):
    """Raised by a judge or a referee, to say in plain text which mistake it sees.

    A referee may add the wrong `step`, to have it drawn.
    """

    def __init__(self, message: str = "", step: Any = None) -> None:
        super().__init__(message)
        self.step = step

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
    except Exception as error:
        if isinstance(error, NotImplementedError) or "ellipsis" in str(error).lower():
            raise Unanswered from None
        raise
    if is_blank(result):
        raise Unanswered
    return result


class Uncopied(dict):
    """A dict that `copied` hands over as it is, so that a judge can see what the reader does to it."""


def copied(value: Any) -> Any:
    """A copy of plain data, to any depth. Anything else, such as a frozen record, is handed over as it is."""
    if type(value) in (list, tuple):
        return type(value)(map(copied, value))
    if type(value) is dict:
        return {key: copied(item) for key, item in value.items()}
    if isinstance(value, type({}.keys())):
        return dict.fromkeys(value).keys()
    if isinstance(value, set | np.ndarray | nx.Graph):
        return value.copy()
    return deepcopy(value) if type(value).__module__ == "collections" else value


def rebound(function: Any, replacements: Mapping[str, Any] = {}) -> Any:
    """The same function, in a notebook of its own: it sees copies of the lesson's data, and `replacements`.

    So do the reader's other functions that it calls.
    """
    notebook = function.__globals__
    scope, done = {**notebook, **replacements}, set(replacements)

    def moved(original: Any) -> Any:
        for name in _names(original.__code__) & notebook.keys() - done:
            done.add(name)
            value = notebook[name]
            is_neighbour = inspect.isfunction(value) and value.__globals__ is notebook
            scope[name] = moved(value) if is_neighbour else copied(value)
        twin = FunctionType(original.__code__, scope, None, original.__defaults__, original.__closure__)
        twin.__kwdefaults__ = original.__kwdefaults__
        return twin

    return moved(function)


def _names(code: CodeType) -> set[str]:
    return set(code.co_names).union(*(_names(inner) for inner in code.co_consts if inspect.iscode(inner)))


@contextmanager
def guarded(modules: Collection[str], *, lines: float, seconds: float) -> Iterator[None]:
    """Turn a crash, or too many `lines` or `seconds` of the code in these modules, into a `Mistake`."""
    # Counting lines slows code down severalfold. With no limit on them, an alarm on the CPU's clock will do.
    can_ring = hasattr(signal, "setitimer") and threading.current_thread() is threading.main_thread()
    by_alarm = modules and can_ring and lines == math.inf
    try:
        with _alarm(seconds) if by_alarm else _counting(modules, lines, seconds):
            yield
    except (Mistake, Unanswered):
        raise
    except Endless as error:
        raise Mistake(
            f"Your code was still going after {error}, so it was stopped{_place(error, modules)}. "
            "Does every round of the loop bring it nearer to its end?"
        ) from None
    except (Exception, SystemExit) as error:
        where = _place(error, modules)
        raise Mistake(f"Your function stopped with {type(error).__name__}: {error}{where}.") from error


@contextmanager
def _alarm(seconds: float) -> Iterator[None]:
    def ring(*_: object) -> None:
        raise Endless(f"{seconds:g} seconds")

    handler = signal.signal(signal.SIGVTALRM, ring)
    timer = signal.setitimer(signal.ITIMER_VIRTUAL, seconds, 1)
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_VIRTUAL, *timer)
        signal.signal(signal.SIGVTALRM, handler)


@contextmanager
def _counting(modules: Collection[str], lines: float, seconds: float) -> Iterator[None]:
    lines_run, deadline = 0, time.process_time() + seconds

    def count(_frame: FrameType, event: str, _detail: Any) -> Any:
        nonlocal lines_run
        lines_run += 1
        if event == "line" and lines_run > lines:
            raise Endless(f"{lines:,.0f} lines")
        if lines_run % _LINES_BETWEEN_LOOKS_AT_THE_CLOCK == 0 and time.process_time() > deadline:
            raise Endless(f"{seconds:g} seconds")
        return count

    def enter(frame: FrameType, _event: str, _detail: Any) -> Any:
        return count if frame.f_globals.get("__name__") in modules else None

    tracer = sys.gettrace()
    sys.settrace(enter if modules else tracer)
    try:
        yield
    finally:
        sys.settrace(tracer)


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
