"""What a topic invents. All that a judge needs is plain data, so that it can be stored and marked later."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from string import ascii_lowercase
from typing import Any

from ttp_core.exercises.practice import forms
from ttp_core.exercises.practice.judges import Key
from ttp_core.tables import Table, number
from ttp_core.views import Frame, View, style


@dataclass(frozen=True)
class Part:
    """One task, with a right `answer`. The `form` may be left out where that is a number, or named numbers.

    A wrong answer gets the words of the slip that leads to it, or else the `hint`. Without a `rule` from
    `judges`, only the one answer is right. The `working` is a text, or several with their tables. Where
    there is time to draw, the frames of `pictured` take its place.
    """

    task: str
    answer: Any
    hint: str
    working: str | Sequence[str | Table]
    form: forms.Form | None = None
    slips: Sequence[tuple[Any, str]] = ()
    rule: Mapping[str, Any] = field(default_factory=dict)
    pictured: Callable[[], Iterable[Frame]] | None = None

    @property
    def key(self) -> Key:
        return Key(self.form or forms.of_numbers(self.answer), self.answer, self.hint, self.slips, self.rule)

    def frames(self, *, drawn: bool = True) -> list[Frame]:
        if drawn and self.pictured:
            return list(self.pictured())
        frames: list[Frame] = []
        for item in [self.working] if isinstance(self.working, str) else self.working:
            if isinstance(item, Table):
                frames[-1] = replace(frames[-1], tables=[*frames[-1].tables, item])
            else:
                frames.append(Frame(item))
        return frames


@dataclass(frozen=True)
class Question:
    """The `story` and `tables` state it all. The `picture` is slow to draw, so that waits until called for.

    A topic's questions of one `kind` take about the same work.
    """

    data: Any  # what was invented, as the algorithm takes it
    kind: str
    story: str
    tables: Sequence[Table]
    parts: Sequence[Part]
    picture: Callable[[], style.Picture] | None = None

    @property
    def lettered(self) -> dict[str, Part]:
        return dict(zip(ascii_lowercase, self.parts, strict=False))

    def statement(self) -> Frame:
        return Frame(self.story, self.picture() if self.picture else None, self.tables)


def told(view: View, steps: Sequence[Any], *, shown: int = -1) -> Frame:
    """Paper is dearer than clicks: the sentences of several steps, with the picture and tables of one."""
    frames = [view.draw(step) for step in steps]
    return replace(frames[shown], sentence=" ".join(frame.sentence for frame in frames))


def told_in_groups(view: View, steps: Sequence[Any], size: int, *, shown: int = -1) -> list[Frame]:
    """A whole run, `told` so many steps at a time."""
    return [told(view, steps[first : first + size], shown=shown) for first in range(0, len(steps), size)]


def products(pairs: Iterable[tuple[Any, Any]]) -> str:
    """A sum of products, written out without those that begin with 0.

    >>> products([(2, 3), (0, 5), (0.5, 4)])
    '2 × 3 + 0.5 × 4'
    """
    return " + ".join(f"{number(a)} × {number(b)}" for a, b in pairs if a) or "0"


def negated(values: Mapping[str, Any]) -> dict[str, Any]:
    return {name: -value for name, value in values.items()}
