"""Small turns of phrase for the sentences that go with pictures."""

from collections.abc import Iterable, Sequence

from ttp_core.graphs import Number, written
from ttp_core.tables import noun_for

_MOST_LISTED = 8


def listed(items: Iterable[object], joined_by: str = "and") -> str:
    """A list in words.

    >>> listed(["Ash", "Bay", "Cove"]), listed([])
    ('Ash, Bay and Cove', 'none')
    """
    words = [str(item) for item in items]
    if len(words) > _MOST_LISTED:
        words[_MOST_LISTED - 1 :] = [f"{len(words) - _MOST_LISTED + 1} more"]
    return f" {joined_by} ".join(filter(None, [", ".join(words[:-1]), words[-1]])) if words else "none"


def described(items: Sequence[object], state: str) -> list[str]:
    """One clause about some things, or no clause if there are none.

    >>> described(["Ash", "Bay"], "full"), described([], "empty")
    (['Ash and Bay are full'], [])
    """
    return [f"{listed(items)} {'is' if len(items) == 1 else 'are'} {state}"] if items else []


def counted(count: Number, noun: str) -> str:
    """A number with its noun.

    >>> counted(1, "path"), counted(0, "cycle")
    ('1 path', '0 cycles')
    """
    return f"{written(count)} {noun_for(count, noun)}"


def signed(value: Number) -> str:
    return f"+{written(value)}" if value > 0 else written(value)


def added(terms: Iterable[Number]) -> str:
    """A sum, worked out.

    >>> added([2, -4, 1]), added([3])
    ('2 − 4 + 1 = −1', '3')
    """
    first, *rest = terms
    tail = "".join(f" {'−' if term < 0 else '+'} {written(max(term, -term))}" for term in rest)
    return written(first) + (f"{tail} = {written(first + sum(rest))}" if rest else "")


def paired(first: Number, second: Number) -> str:
    """Two numbers as one short arc label, with thin spaces."""
    return f"{written(first)}\u2009|\u2009{written(second)}"
