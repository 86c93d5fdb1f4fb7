"""What every topic hands to the sheet."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from ttp_core.tables import number
from ttp_core.views import Frame, View


@dataclass(frozen=True)
class Question:
    """`parts` maps each task to its short answer. Drawing is slow, so the frames are made when called for."""

    data: Any  # what was invented, as the algorithm takes it
    statement: Callable[[], Frame]
    parts: Mapping[str, str]
    working: Callable[[], Iterable[Frame]]


def told(view: View, steps: Sequence[Any], *, shown: int = -1) -> Frame:
    """Paper is dearer than clicks: the sentences of several steps, with the picture and tables of one."""
    frames = [view.draw(step) for step in steps]
    return replace(frames[shown], sentence=" ".join(frame.sentence for frame in frames))


def equalities(values: Mapping[Any, object], name: str = "{}") -> str:
    """Some named numbers in a line.

    >>> equalities({"A": -2, "B": 3.0}, "e({})")
    'e(A) = −2, e(B) = 3'
    """
    return ", ".join(f"{name.format(key)} = {number(value)}" for key, value in values.items())
