"""The reader's code works on copies, so that a slip spoils nothing and a change can be seen."""

import inspect
from collections.abc import Callable, Mapping, Sequence
from copy import deepcopy
from numbers import Number
from types import CodeType, FunctionType
from typing import Any

import networkx as nx
import numpy as np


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


def changed_argument(function: Callable[..., Any], originals: Sequence[Any], copies: Sequence[Any]) -> str:
    """The name of the first argument whose copy the function has changed; "" if there is none."""
    names = inspect.signature(function).parameters
    return next((name for name, *pair in zip(names, originals, copies, strict=False) if _differ(*pair)), "")


def _differ(original: Any, copy: Any) -> bool:
    if original is copy:
        return False
    if isinstance(original, Mapping):
        return original.keys() != copy.keys() or any(_differ(original[key], copy[key]) for key in original)
    if isinstance(original, list | tuple):
        return len(original) != len(copy) or any(map(_differ, original, copy))
    if isinstance(original, np.ndarray):
        return not np.array_equal(original, copy)
    if isinstance(original, nx.Graph):
        return not nx.utils.graphs_equal(original, copy)
    return isinstance(original, Number | str | set | None) and bool(original != copy)


def rebound(function: Any, replacements: Mapping[str, Any] = {}) -> Any:
    """The same function, in a notebook of its own: it sees copies of the lesson's data, and `replacements`.

    So do the reader's other functions that it calls.
    """
    notebook = function.__globals__
    scope, done = {**notebook, **replacements}, set(replacements)

    def moved(original: Any) -> Any:
        for name in names_in(original.__code__) & notebook.keys() - done:
            done.add(name)
            value = notebook[name]
            is_neighbour = inspect.isfunction(value) and value.__globals__ is notebook
            scope[name] = moved(value) if is_neighbour else copied(value)
        twin = FunctionType(original.__code__, scope, None, original.__defaults__, original.__closure__)
        twin.__kwdefaults__ = original.__kwdefaults__
        return twin

    return moved(function)


def names_in(code: CodeType) -> set[str]:
    """The global names and attributes that this code, or any within it, mentions."""
    return set(code.co_names).union(*(names_in(inner) for inner in code.co_consts if inspect.iscode(inner)))
