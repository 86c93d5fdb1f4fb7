"""Lorries leave a depot, serve each customer once, and come back. The aim is the least total distance.

A route is a tuple of places that begins and ends at the depot, 0. Its customers' demands must fit on one
lorry. A unit of distance takes a unit of time. A lorry that is early waits, and service must begin by the
due time. There are as many lorries as are wanted.
"""

import copy
import math
from collections.abc import Collection, Iterable, Mapping, Sequence
from itertools import pairwise, permutations
from typing import NamedTuple

from ttp_core.column_generation import Column
from ttp_core.errors import InputError
from ttp_core.graphs import exact, written
from ttp_core.tables import ShownAsTable, Table

Arc = tuple[int, int]
Route = tuple[int, ...]

MAX_CUSTOMERS = 200
HAIR = 1e-9  # sums of tenths are not exact, and must not make a lorry late or overloaded


class Place(NamedTuple):
    """A customer, whose service takes `service` and begins between `ready` and `due`; or the depot.

    Lorries may leave the depot at its `ready`, and must be back by its `due`.
    """

    x: float
    y: float
    demand: float = 0
    ready: float = 0
    due: float = math.inf
    service: float = 0


class Problem(ShownAsTable):
    """The `places`, with the depot first, and the `capacity` of a lorry. Customers are numbered from 1.

    `distance` gives the length of each arc (i, j) that may be driven. Without it, every arc is a straight
    line, cut (not rounded) to one decimal, as for the published optima of Solomon's instances.
    Raises `InputError`, naming the place, for a number that makes no sense, or for over 200 customers.

    >>> problem = Problem([Place(0, 0), Place(3, 4, demand=2, due=9), Place(3, 0, demand=1)], capacity=5)
    >>> problem.length((0, 1, 2, 0)), problem.is_legal((0, 1, 2, 0)), problem.distance[1, 2]
    (12.0, True, 4.0)
    """

    def __init__(
        self, places: Iterable[Sequence[float]], capacity: float, distance: Mapping[Arc, float] | None = None
    ) -> None:
        self.places = tuple(checked_place(place, number) for number, place in enumerate(places))
        self.capacity, self.customers = _amount(capacity, "The capacity"), range(1, len(self.places))
        if not 0 < len(self.customers) <= MAX_CUSTOMERS:
            raise InputError(f"There are {len(self.customers)} customers, and must be 1 to {MAX_CUSTOMERS}.")
        arcs = list(permutations(range(len(self.places)), 2))
        if distance is None:
            lines = (math.dist(self.places[i][:2], self.places[j][:2]) for i, j in arcs)
            distance = {arc: math.floor(10 * line + HAIR) / 10 for arc, line in zip(arcs, lines, strict=True)}
        for arc in distance.keys() - {*arcs, *((i, i) for i in range(len(self.places)))}:
            raise InputError(f"A distance is given for {arc!r}, which is not a pair of places' numbers.")
        self.distance = {a: _amount(distance[a], f"The distance {a}") for a in arcs if a in distance}

    def successors(self, i: int) -> list[int]:
        """The places to which there is an arc from place `i`."""
        return [j for j in range(len(self.places)) if (i, j) in self.distance]

    def shut_by(self, time: float) -> frozenset[int]:
        """The customers whose windows have shut by this time."""
        return frozenset(j for j in self.customers if self.places[j].due + HAIR < time)

    def without(self, *bans: Collection[Arc]) -> "Problem":
        """A copy that lacks the arcs in each of these sets."""
        smaller, banned = copy.copy(self), set().union(*bans)
        smaller.distance = {arc: length for arc, length in self.distance.items() if arc not in banned}
        return smaller

    def length(self, route: Sequence[int]) -> float:
        """The distance along these places."""
        return round(sum(self.distance[arc] for arc in pairwise(route)), 9)

    def is_legal(self, route: Sequence[int]) -> bool:
        """Does a lorry that drives this route keep to the arcs, every window and its capacity?"""
        time = self.places[0].ready
        for i, j in pairwise(route):
            time = max(time + self.distance.get((i, j), math.nan), self.places[j].ready)
            if not time <= self.places[j].due + HAIR:
                return False
            time += self.places[j].service
        return sum(self.places[j].demand for j in route) <= self.capacity + HAIR

    def column(self, route: Sequence[int]) -> Column:
        """The route's length, and a 1 in the row of each of its customers. Its name is the route."""
        return Column(self.length(route), dict.fromkeys(route[1:-1], 1), name=tuple(route))

    def _table(self) -> Table:
        rows = [[number or "depot", *place] for number, place in enumerate(self.places)]
        return Table(["place", *Place._fields], rows, f"A lorry carries {written(self.capacity)}.")


def checked_place(numbers: Sequence[float], number: int) -> Place:
    """The place with this number, in Python's own numbers. Raises `InputError` if it makes no sense."""
    who = f"customer {number}" if number else "the depot"
    if not isinstance(numbers, Collection) or not 2 <= len(numbers) <= len(Place._fields):
        raise InputError(f"Give {who} as Place(x, y, demand, ready, due, service), not as {numbers!r}.")
    given = Place(*numbers)._asdict().items()
    place = Place(*(_amount(value, f"The {what} of {who}", what) for what, value in given))
    if place.due < place.ready:
        raise InputError(f"The window of {who} shuts at {place.due:g}, before it opens at {place.ready:g}.")
    if not number and (place.demand or place.service):
        raise InputError("The depot comes first, and must have no demand and no service time.")
    return place


def _amount(value: float, what: str, field: str = "") -> float:
    if type(value) is not float or not math.isfinite(value):
        number = exact(value, what, unlimited=field == "due")
        value = number if isinstance(number, int) else float(number)
    if value < 0 and field not in ("x", "y"):
        raise InputError(f"{what} must be 0 or more, not {written(value)}.")
    if 1e9 < abs(value) < math.inf:
        raise InputError(f"{what} is beyond the limit of 10⁹. Count it in larger units.")
    return value
