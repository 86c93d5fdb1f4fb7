"""What a judge uses to read an answer: it forgives the form, and is strict about the substance."""

from collections.abc import Iterable, Iterator, KeysView, Mapping, ValuesView
from contextlib import contextmanager
from typing import Any

import numpy as np

from ttp_core.errors import InputError
from ttp_core.exercises.checking.guard import Mistake


def plain(answer: Any) -> Any:
    """The same answer with tuples for lists, arrays and iterators, and Python's numbers for numpy's.

    >>> plain({"path": np.array([1, 2]), "arcs": [["a", "b"]]})
    {'path': (1, 2), 'arcs': (('a', 'b'),)}
    """
    if isinstance(answer, np.ndarray | np.generic):
        answer = answer.tolist()
    if isinstance(answer, list | tuple | range | Iterator | KeysView | ValuesView):
        return tuple(map(plain, answer))
    if isinstance(answer, Mapping):
        return {plain(key): plain(item) for key, item in answer.items()}
    return set(map(plain, answer)) if isinstance(answer, set | frozenset) else answer


def spelt_as(answer: Any, names: Iterable[str]) -> Any:
    """The `plain` answer, with each of these names in it respelt, whatever its case and outer spaces.

    >>> spelt_as({("ash", " BAY"): 3}, ["Ash", "Bay"])
    {('Ash', 'Bay'): 3}
    """
    spelling = {name.casefold(): name for name in names}

    def respelt(part: Any) -> Any:
        if isinstance(part, dict):
            return {respelt(key): respelt(item) for key, item in part.items()}
        if isinstance(part, tuple | set):
            return type(part)(map(respelt, part))
        return spelling.get(part.strip().casefold(), part) if isinstance(part, str) else part

    return respelt(plain(answer))


def compare(answer: Any, right: Any, slips: Mapping[Any, str], otherwise: str) -> None:
    """Judge a number, or a few in order. A wrong one gets the words of the slip that leads to it.

    >>> compare(0.1 + 0.2, 0.3, {}, "Count again.")
    >>> compare([2, 1], (1, 2), {(2, 1): "The other way round."}, "Count again.")
    Traceback (most recent call last):
    ttp_core.exercises.checking.guard.Mistake: The other way round.
    """
    given = _rounded(plain(answer))
    if given != _rounded(plain(right)):
        raise Mistake(next((why for slip, why in slips.items() if _rounded(slip) == given), otherwise))


@contextmanager
def as_mistake(opening: str = "") -> Iterator[None]:
    """If the package refuses what the reader gave, that is the reader's `Mistake`."""
    try:
        yield
    except InputError as refusal:
        raise Mistake(f"{opening}{refusal}") from None


def _rounded(answer: Any) -> Any:
    if isinstance(answer, str):
        raise Mistake(f"Give a plain number, not the text {answer!r}.")
    return tuple(map(_rounded, answer)) if isinstance(answer, tuple) else round(float(answer), 6)
