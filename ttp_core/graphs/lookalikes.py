"""Attributes that look like a supply, a cost or a bound, but are not called so.

Passing over one would solve another problem than the one meant. So would a guess: `c` is a cost here, but a
capacity in many books. We therefore point it out, and leave the choice to the reader.
"""

import math
import re
from collections.abc import Hashable, Iterable, Mapping
from difflib import get_close_matches
from functools import lru_cache
from typing import Any, Literal, NamedTuple

Quantity = Literal["supply", "cost", "capacity", "lower"]

_ALIKE = 0.8  # the share of a name's letters that a misspelling keeps
_OTHER_WORDS = {"height", "eight", "coast", "power", "tower", "flower", "slower", "lowest", "opacity"}


class _Names(NamedTuple):
    proper: tuple[str, ...]
    if_absent: float
    whole: str  # other names for it
    words: str  # words that give it away even within a longer name, such as "travel_time"


_NAMES: dict[Quantity, _Names] = {
    "supply": _Names(
        ("supply", "demand"),
        0,
        "b bi s d sup dem net netflow rhs excess deficit surplus need needs required requirement stock",
        "supply supplies demand demands balance production consumption",
    ),
    "cost": _Names(
        ("cost", "weight"),
        0,
        "c cij w wt d t l len dist km miles minutes profit",
        "cost costs weight weights length distance time duration price fare toll",
    ),
    "capacity": _Names(
        ("capacity",),
        math.inf,
        "u uij ub up upper upperbound upbound max maximum maxflow limit bound bounds bandwidth",
        "capacity capacities cap caps",
    ),
    "lower": _Names(
        ("lower",), 0, "l lij lb lo low lowerbound lowbound min minimum minflow mincapacity demand", ""
    ),
}


def any_resembles(attributes: Iterable[Hashable], quantity: Quantity, *, is_at_home: bool) -> bool:
    """Might one of these names stand for the `quantity`? At home, its proper names do not count."""
    proper = _NAMES[quantity].proper
    suspects = (name for name in attributes if not (is_at_home and name in proper))
    return any(_misspelt(name, proper) or suggests(name, quantity) for name in suspects)


def find(quantity: Quantity, parts: Mapping[Any, Mapping[Any, Any]]) -> tuple[Any, str] | None:
    """The first node or arc whose `quantity` seems to go by another name, with a complaint; or None.

    `parts` holds the attributes of every node, or of every arc. A name that stands beside the proper one
    anywhere, as `length` may beside `cost`, is taken to mean something else, unless it is a misspelling.
    """
    names = _NAMES[quantity]
    lacking = {part: data for part, data in parts.items() if quantity not in data}
    if not lacking:
        return None
    beside = {name for data in parts.values() if data.keys() & names.proper for name in data}
    for part, data in lacking.items():
        for name, value in data.items():
            if name in names.proper:
                continue
            if (meant := _misspelt(name, names.proper)) and meant not in data:
                return part, f"has {name!r} but no {meant!r}. Is it misspelt?"
            if name not in beside and suggests(name, quantity) and _matters(value, names.if_absent):
                default = "None" if quantity == "capacity" else 0
                return part, (
                    f"has {name!r} but no {quantity!r}. If that is what it means, call it "
                    f"{' or '.join(map(repr, names.proper))}. If not, add {quantity}={default} beside it."
                )
    return None


def misplaced(quantity: Quantity, others: Mapping[Any, Mapping[Any, Any]]) -> tuple[Any, str] | None:
    """The first node with an arc's `quantity`, or arc with a node's, and a complaint; or None."""
    names = _NAMES[quantity]
    advice = {
        "supply": "If so much must flow along it, call that 'lower'",
        "capacity": "To limit what passes a node, split it in two and join them by an arc",
    }.get(quantity, "Split the node in two, and put that on an arc between them")
    for part, data in others.items():
        for name, value in data.items():
            spellings = names.words.split() if quantity == "capacity" else set(names.proper) - {"weight"}
            if str(name).strip().lower() in spellings and _matters(value, names.if_absent):
                return part, f"has {name!r}, which would be passed over. {advice}; or else drop or rename it."
    return None


@lru_cache(maxsize=256)
def _misspelt(name: Hashable, proper: tuple[str, ...]) -> str:
    """The proper name that this one is a slip for, if any."""
    spelling = str(name).strip().lower()
    if spelling in _OTHER_WORDS:
        return ""
    jumbled = [word for word in proper if sorted(word) == sorted(spelling)]
    return next(iter(jumbled + get_close_matches(spelling, proper, cutoff=_ALIKE)), "")


@lru_cache(maxsize=256)
def suggests(name: Hashable, quantity: Quantity) -> bool:
    """Is this a name that people give to the `quantity`?"""
    names = _NAMES[quantity]
    words = [word.lower() for word in re.findall(r"[A-Z]?[a-z]+|[A-Z]+", str(name))]
    telling = tuple(names.words.split())
    whole = "".join(words)
    return (
        whole in names.whole.split()
        or any(word in telling for word in words)
        or any(proper in whole for proper in names.proper if proper in telling)
    )


def _matters(value: Any, if_absent: float) -> bool:
    """Is it a number, or a pair of bounds, that would change the problem? A colour called `c` is not."""
    if isinstance(value, tuple | list) and len(value) == 2:
        return any(_matters(item, if_absent) for item in value)
    try:
        return not isinstance(value, bool) and float(value) != if_absent
    except (TypeError, ValueError, OverflowError):
        return False
