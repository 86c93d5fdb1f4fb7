"""How a node is split, and on which variable.

If x is fractional at v, one child has x ≤ ⌊v⌋ and the other x ≥ ⌈v⌉. No whole point lies between them.
A rule is any function that is given the fractional variables, as {name: value}, and returns one name.
"""

import math
from collections import defaultdict
from collections.abc import Callable, Mapping

from ttp_core.branch_and_bound.relaxations import Limits
from ttp_core.branch_and_bound.tree import Node, Number, Relaxed
from ttp_core.tables import number

Rule = Callable[[Mapping[str, Number]], str]

_NOISE = 1e-6


def halves(limits: Limits, name: str, value: Number) -> dict[str, Limits]:
    """The limits of the two children, by label.

    >>> halves({}, "x", 2.5)
    {'x ≤ 2': {'x': (-inf, 2)}, 'x ≥ 3': {'x': (3, inf)}}
    """
    (low, high), below = limits.get(name, (-math.inf, math.inf)), math.floor(value)
    return {
        f"{name} ≤ {number(below)}": {**limits, name: (low, below)},
        f"{name} ≥ {number(below + 1)}": {**limits, name: (below + 1, high)},
    }


def fractional(values: Mapping[str, Number], integers: list[str]) -> dict[str, Number]:
    """Those of the `integers` that are not whole. Mere rounding errors count only if there is no other."""
    off = {name: values[name] for name in integers if values[name] % 1}
    return {name: value for name, value in off.items() if _NOISE < value % 1 < 1 - _NOISE} or off


def most_fractional(candidates: Mapping[str, Number]) -> str:
    """The variable that is furthest from a whole number, and of those the first.

    It is a `rule` for `solve` and `steps`, which give it the fractional `candidates`.

    >>> most_fractional({"x": 3.9, "y": 4.4})
    'y'
    """
    return max(candidates, key=lambda name: min(candidates[name] % 1, -candidates[name] % 1))


class Pseudocosts:
    """A rule that learns: it prefers a variable whose earlier branches, down and up, both moved the bound."""

    def __init__(self) -> None:
        self._rates: dict[tuple[str | None, bool], list[float]] = defaultdict(lambda: [0.0, 0])  # sum, count

    def learn(self, node: Node, relaxed: Relaxed, name: str, before: Number) -> None:
        """Note how far the bound moved at `node`, for each unit that `name` was pushed from `before`."""
        up = relaxed.solution[name] > before
        rate = abs(float(relaxed.objective - node.bound)) / max(_NOISE, -before % 1 if up else before % 1)
        for key in (name, up), (None, up):  # None: all the variables together
            self._rates[key][0] += rate if math.isfinite(rate) else 0
            self._rates[key][1] += 1

    def __call__(self, candidates: Mapping[str, Number]) -> str:
        def score(name: str) -> Number:
            value = candidates[name]
            return self._rate(name, up=False) * (value % 1) * self._rate(name, up=True) * (-value % 1)

        return max(candidates, key=score)

    def _rate(self, name: str, *, up: bool) -> float:
        total, count = self._rates.get((name, up)) or self._rates[None, up]
        return max(total / count, _NOISE) if count else 1
