"""The lorries of a rail freight terminal, and their customers. All the numbers are invented."""

import math
import random
from itertools import permutations

from ttp_core.routing import Place, Problem

_TERMINAL = [
    Place(0, 0, due=180),
    Place(14, -12, demand=2, ready=10, due=50, service=10),
    Place(-6, -9, demand=3, ready=20, due=60, service=10),
    Place(22, 11, demand=5, ready=60, due=80, service=10),
    Place(-19, -11, demand=4, ready=60, due=80, service=10),
    Place(-16, 11, demand=2, ready=70, due=100, service=10),
    Place(-23, 1, demand=4, ready=70, due=110, service=10),
]


def terminal() -> Problem:
    """Six customers, few enough to follow every label. Distances are whole minutes."""
    pairs = permutations(enumerate(_TERMINAL), 2)
    return Problem(_TERMINAL, 10, {(i, j): round(math.dist(a[:2], b[:2])) for (i, a), (j, b) in pairs})


def day(customers: int = 25, *, seed: int = 0, towns: int = 0, window: int = 30, loose: float = 0) -> Problem:
    """A day in the manner of Solomon's series 1, with customers scattered, or gathered in so many `towns`.

    Each has a `window` of so many minutes, except for the share `loose`, who may be served at any time.
    """
    chance, places = random.Random(seed), [Place(40, 40, due=240)]
    centres = [(chance.randint(8, 72), chance.randint(8, 72)) for _ in range(towns)]
    for j in range(customers):
        centre, spread = (centres[j % towns], 7) if towns else ((40, 40), 35)
        x, y = (middle + chance.randint(-spread, spread) for middle in centre)
        first = math.ceil(math.dist((x, y), (40, 40)))
        last = 230 - first
        ready = chance.randint(first, max(first, last - window))
        ready, due = (0, last) if chance.random() < loose else (ready, min(ready + window, last))
        places.append(Place(x, y, chance.choice([10, 10, 20, 20, 30, 40]), ready, due, 10))
    return Problem(places, 200)
