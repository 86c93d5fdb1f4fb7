"""Pricing: the routes of least reduced cost. It is an elementary shortest path problem with resource limits.

A label is a route so far: its reduced cost, the time at which it leaves its last place, its load, and the
customers that are closed to it. It dominates another at the same place if it is no worse in all four.
Labels are taken in order of time, and one that is dominated is dropped. Three things make that quick enough.

- A customer is closed as soon as it is out of reach, so that more labels can be compared (Feillet's rule).
- Searches that may miss some routes come first: on a few cheap arcs, or comparing only cost and time.
- The exact search lets a label forget where it has been, except for the customers in its place's `memory`.
  If the best route then visits someone twice, the memories grow and the search is repeated (ng-routes).

For speed, the search keeps a label as a bare tuple, and a set as a whole number, with bit j for customer j.
"""

import heapq
import math
import time
from bisect import bisect_left, bisect_right
from collections.abc import Mapping
from itertools import accumulate
from operator import or_
from typing import NamedTuple

import numpy as np

from ttp_core.routing.problem import HAIR, Arc, Problem, Route

_ROUNDING = 1e-7  # relative. Any finer, and a quick search could offer only what the master has already
_ENOUGH = 40  # routes to offer at a time
_PLENTY = 300  # walks, after which an exact search need not go on
_CHEAPEST = 6  # arcs out of each customer, in a sparse search
_NEIGHBOURS = 4  # in a place's first memory


class Label(NamedTuple):
    """A `route` so far, with its reduced `cost`, the `time` when it leaves its last place, and its `load`.

    `closed` holds the customers that it has served, and those whose windows have shut.
    """

    route: Route
    cost: float
    time: float
    load: float
    closed: frozenset[int]

    def __repr__(self) -> str:
        numbers = f"cost={self.cost:g}, time={self.time:g}, load={self.load:g}"
        return f"Label({self.route}, {numbers}, closed={{{', '.join(map(str, sorted(self.closed)))}}})"


def quickest(problem: Problem) -> list[list[float]]:
    """The least time from leaving each place to reaching each other, by Floyd and Warshall's method."""
    times = np.full((len(problem.places),) * 2, math.inf)
    np.fill_diagonal(times, 0)
    for arc, length in problem.distance.items():
        times[arc] = length
    for j in problem.customers:
        times = np.minimum(times, times[:, [j]] + problem.places[j].service + times[[j], :])
    return times.tolist()


class Labelling:
    """The pricing of one problem. Its memories last from call to call."""

    def __init__(self, problem: Problem) -> None:
        self.problem, places, times = problem, problem.places, quickest(problem)
        # The latest start of service from which the depot can still be reached.
        self._latest = [min(p.due, places[0].due - times[j][0] - p.service) for j, p in enumerate(places)]
        self._deadlines, self._missed, self._memory = [], [], []
        for i in range(len(places)):
            reachable = [j for j in problem.customers if times[i][j] < math.inf]
            last = {j: self._latest[j] - times[i][j] + 2 * HAIR for j in reachable}
            order = sorted(last, key=last.__getitem__)
            self._deadlines.append([last[j] for j in order])
            self._missed.append(list(accumulate((1 << j for j in order), or_, initial=0)))
            nearest = sorted(problem.customers, key=times[i].__getitem__)[:_NEIGHBOURS]
            self._memory.append(sum(1 << j for j in nearest))

    def routes(self, prices: Mapping[Arc, float], deadline: float = math.inf) -> list[Route]:
        """Some routes whose arcs' `prices` add up to less than 0. It finds none only if there is none.

        An arc with no price is banned. Raises TimeoutError at the `deadline`, by `time.monotonic`.
        """
        places, arcs = self.problem.places, [list[tuple]() for _ in self.problem.places]
        for (i, j), price in sorted(prices.items(), key=lambda item: item[1]):
            length, to = self.problem.distance[i, j], places[j]
            if places[i].ready + places[i].service + length <= self._latest[j] + HAIR:
                arcs[i].append((j, 1 << j, length, price, to.demand, to.ready, to.service))
        below = -_ROUNDING * max(map(abs, prices.values()), default=0)
        sparse = [
            [arc for n, arc in enumerate(out) if n < _CHEAPEST or not (i and arc[0])]
            for i, out in enumerate(arcs)
        ]
        for among, rough in (sparse, True), (arcs, True), (sparse, False), (arcs, False):
            while walks := self._search(among, below, deadline, rough=rough):
                if routes := [walk for walk in walks if len(set(walk)) == len(walk) - 1 and not walk[-1]]:
                    return routes[:_ENOUGH]
                for walk in walks[:_NEIGHBOURS]:
                    self._remember(walk)
        return []

    def _search(self, arcs: list[list[tuple]], below: float, deadline: float, *, rough: bool) -> list[Route]:
        """Walks whose reduced cost is `below` this, best first; or one that is going round and round."""
        room, back = self.problem.capacity + HAIR, self.problem.places[0].due + HAIR
        memory = [-1] * len(arcs) if rough else self._memory
        waiting: list[tuple] = [(self.problem.places[0].ready, 0.0, 0, 0, (0,))]
        costs: list[list[float]] = [[] for _ in arcs]  # of the labels kept at each place, in order
        kept: list[list[tuple]] = [[] for _ in arcs]
        finished: list[tuple[float, Route]] = []
        while waiting and (rough or len(finished) < _PLENTY):
            leaves, cost, load, closed, route = heapq.heappop(waiting)
            i = route[-1]
            cheaper = bisect_right(costs[i], cost)  # and all that were kept are earlier
            if cheaper and (rough or _is_dominated(load, closed, kept[i][:cheaper])):
                continue
            if len(route) > len(arcs):
                return [route]
            if time.monotonic() > deadline:
                raise TimeoutError
            costs[i].insert(cheaper, cost)
            kept[i].insert(cheaper, (load, closed))
            for j, bit, length, price, demand, ready, service in arcs[i]:
                if closed & bit or load + demand > room:
                    continue
                begins = leaves + length if leaves + length > ready else ready
                if j == 0:
                    if cost + price < below and begins <= back:
                        finished.append((cost + price, (*route, 0)))
                elif begins <= self._latest[j] + HAIR:
                    late = self._missed[j][bisect_left(self._deadlines[j], begins + service)]
                    label = begins + service, cost + price, load + demand, closed & memory[j] | bit | late
                    heapq.heappush(waiting, (*label, (*route, j)))
        return [route for _, route in sorted(finished)]

    def _remember(self, walk: Route) -> None:
        """Make each cycle of the walk impossible: the places on it will remember where it began."""
        for start, j in enumerate(walk):
            if j and j in walk[start + 1 :]:
                for between in walk[start : walk.index(j, start + 1)]:
                    self._memory[between] |= 1 << j


def _is_dominated(load: float, closed: int, cheaper: list[tuple]) -> bool:
    """This is where the time goes, and a loop is quicker than `any`."""
    is_open = ~closed
    for other_load, other_closed in reversed(cheaper):
        if other_load <= load and not other_closed & is_open:
            return True
    return False
