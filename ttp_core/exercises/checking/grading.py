"""What `require` adds to `check`: the answer must be right, and the work must be the student's own."""

import inspect
import sys
from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager
from types import CodeType, FrameType
from typing import Any

Function = Callable[..., Any]


def require_right(outcome: str) -> None:
    """Raises `AssertionError` for any other outcome. It says no more, for a diagnosis would be help."""
    if outcome != "right":
        raise AssertionError("Not answered." if outcome == "unanswered" else "The answer is not right.")


def is_ours(function: Function) -> bool:
    return getattr(function, "__globals__", {}).get("__name__", "").startswith("ttp_core.")


@contextmanager
def own_work(
    own: Collection[Function], worked: Collection[Function], rehearse: Callable[[], object]
) -> Iterator[None]:
    """Raises `AssertionError` if the student's functions are the course's, or hand the work over to it.

    They may call what a lesson gives them, the methods of its data, and whatever the `worked` functions
    call while we `rehearse` those. A retyped solution cannot be told from an honest one.
    """
    for function in own:
        if is_ours(function) or not inspect.isfunction(function):
            raise AssertionError("Hand over a function that you wrote, not one of the course's.")
    solution = {code for function in worked for code in _with_inner(function.__code__)}
    with _course_calls(lambda frame: frame.f_code in solution) as needed:
        rehearse()
    modules = {function.__globals__.get("__name__") for function in own}
    with _course_calls(lambda frame: frame.f_globals.get("__name__") in modules) as called:
        yield
    for code, module in called.items():
        if code in solution or not (code in needed or _is_given(code, module)):
            raise AssertionError(f"Your code hands its work to the course's {code.co_qualname}.")


def _is_given(code: CodeType, module: str) -> bool:
    is_method = "." in code.co_qualname and "<locals>" not in code.co_qualname
    is_data = is_method or code.co_name == "__getattr__" or module.startswith("ttp_core.examples")
    return module.endswith(".given") or (is_data and ".checking." not in module)


def _with_inner(code: CodeType) -> set[CodeType]:
    return {code}.union(*(_with_inner(inner) for inner in code.co_consts if inspect.iscode(inner)))


@contextmanager
def _course_calls(is_watched: Callable[[FrameType], bool]) -> Iterator[dict[CodeType, str]]:
    """The course's functions, with their modules, that the watched code calls."""
    called: dict[CodeType, str] = {}

    def note(frame: FrameType, event: str, _detail: Any) -> None:
        if event == "call" and frame.f_back and is_watched(frame.f_back):
            module = frame.f_globals.get("__name__", "")
            if module.startswith("ttp_core."):
                called[frame.f_code] = module

    profiler = sys.getprofile()
    sys.setprofile(note)
    try:
        yield called
    finally:
        sys.setprofile(profiler)
