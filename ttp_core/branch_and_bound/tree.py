"""The search tree of branch and bound. It knows nothing of LPs: two functions tell it about the problem.

    relax(node)             the best of an easier problem that allows all that the node does, or None
    branch(node, relaxed)   smaller problems, by label, that keep every whole solution but not this one

The best whole solution so far is the incumbent. A node is pruned if it is infeasible, if its relaxed
solution is whole, or if its bound cannot beat the incumbent. Any other node is split.
"""

import time
from bisect import bisect_left, insort
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from fractions import Fraction
from math import inf
from typing import Any, Literal

from ttp_core.errors import InputError
from ttp_core.runs import Followed
from ttp_core.tables import noun_for, number

Number = Fraction | float
Kind = Literal["start", "fractional", "branch", "infeasible", "whole", "outdone", "finished"]

_STEPS_REMEMBERED = 500  # as many as a Stepper shows
DEEPEST_DIVE = 300  # where the region has no end, a dive may have none


@dataclass(frozen=True)
class Relaxed:
    """A relaxation's best `solution` and its `objective`. If it is `whole`, it solves the real problem."""

    objective: Number
    solution: Any
    whole: bool


@dataclass(frozen=True, eq=False)
class Node:
    """A part of the problem. `label` says how it differs from its parent, whose `bound` it inherits."""

    number: int
    problem: Any
    bound: Number
    label: str = ""
    parent: "Node | None" = field(default=None, repr=False)
    depth: int = 0


@dataclass(frozen=True, eq=False, repr=False)
class Step:
    """One moment of a search.

    start       only the root, `node`, is waiting
    fractional  `node` has been `relaxed`, and must be split
    branch      `node` has been split into `children`
    infeasible  pruned: `node` has no solution at all
    whole       pruned: its relaxed solution is whole, and is the new incumbent
    outdone     pruned: it cannot beat the incumbent (`relaxed` is None if its parent's bound showed that)
    finished    no node is waiting
    """

    kind: Kind
    node: Node
    bound: Number  # no solution is better than this
    incumbent: Relaxed | None
    relaxed: Relaxed | None = None
    children: tuple[Node, ...] = ()
    solved: int = 0  # how many relaxations
    waiting: int = 1  # how many nodes
    earlier: tuple["Step", ...] = ()  # the first steps of the search, from which its tree is drawn

    @property
    def gap(self) -> Number:
        """How much better than the incumbent the optimum might be."""
        if self.incumbent is None:
            return inf
        low, high = sorted([self.bound, self.incumbent.objective])
        return high - low if low < high else 0  # both may be infinite

    def __repr__(self) -> str:
        return f"<{self.kind} at node {self.node.number}, with the bound {number(self.bound)}>"


class Search:
    """A tree as it grows from the problem `root`. `step` is the latest step, and `waiting` the open nodes.

    `least_gain` is the least by which one solution can beat another: 1, if every profit is whole.
    `incumbent` is a whole solution that is known already.
    """

    def __init__(
        self, root: Any, *, maximise: bool, least_gain: Number = 0, incumbent: Relaxed | None = None
    ) -> None:
        self._sign, self.least_gain, self._made = 1 if maximise else -1, least_gain, 1
        node = Node(1, root, self._sign * inf)
        self.waiting = [node]  # the best bound comes last
        self.step = Step("start", node, node.bound, incumbent)

    def steps(
        self,
        relax: Callable[[Node], Relaxed | None],
        branch: Callable[[Node, Relaxed], Mapping[str, Any]],
        choose: Callable[["Search"], Node] | None = None,
    ) -> Iterator[Step]:
        """Every step of the search. `choose` picks the next node: `best_first`, unless you say otherwise."""
        yield self.step
        while self.waiting:
            node = self.waiting[self._place_of((choose or best_first)(self))]
            relaxed = relax(node) if self.promises(node.bound) else None
            yield self.settle(node, relaxed)
            if relaxed and self.step.kind == "fractional":
                yield self.split(node, relaxed, branch(node, relaxed))
        yield self.finish()

    def promises(self, bound: Number) -> bool:
        """Could a node with this bound hold something better than the incumbent?"""
        if self.step.incumbent is None:
            return True
        gain = self._sign * (bound - self.step.incumbent.objective)
        return gain > 0 and gain >= self.least_gain

    def settle(self, node: Node, relaxed: Relaxed | None) -> Step:
        """Prune a waiting node if one of the three reasons holds. Otherwise it waits to be split."""
        if relaxed is None and not self.promises(node.bound):
            return self._close("outdone", node)
        solved = self.step.solved + 1
        if relaxed is None:
            return self._close("infeasible", node, solved=solved)
        if not self.promises(relaxed.objective):
            return self._close("outdone", node, relaxed=relaxed, solved=solved)
        if relaxed.whole:
            return self._close("whole", node, relaxed=relaxed, solved=solved, incumbent=relaxed)
        return self._record("fractional", node, relaxed=relaxed, solved=solved)

    def split(self, node: Node, relaxed: Relaxed, parts: Mapping[str, Any]) -> Step:
        """Replace a waiting node by a child for each of these problems."""
        children = tuple(
            Node(self._made + place, problem, relaxed.objective, label, node, node.depth + 1)
            for place, (label, problem) in enumerate(parts.items(), start=1)
        )
        self._made += len(children)
        for child in children:
            insort(self.waiting, child, key=self._rank)
        return self._close("branch", node, relaxed=relaxed, children=children)

    def finish(self) -> Step:
        """The last step, for when no node is waiting."""
        return self._record("finished", self.step.node)

    def _rank(self, node: Node) -> tuple[Number, int]:
        return self._sign * node.bound, -node.number

    def _close(self, kind: Kind, node: Node, **news: Any) -> Step:
        del self.waiting[self._place_of(node)]
        return self._record(kind, node, **news)

    def _place_of(self, node: Node) -> int:
        if isinstance(node, Node):
            place = bisect_left(self.waiting, self._rank(node), key=self._rank)
            if node in self.waiting[place : place + 1]:
                return place
        raise InputError("the choice is not a waiting node: return one of search.waiting")

    def _record(self, kind: Kind, node: Node, **news: Any) -> Step:
        last = self.step
        incumbent = news.get("incumbent", last.incumbent)
        bounds = [incumbent.objective if incumbent else -self._sign * inf]
        bounds += [news["relaxed"].objective if other is node else other.bound for other in self.waiting[-2:]]
        self.step = replace(
            last,
            kind=kind,
            node=node,
            bound=max(bounds, key=lambda bound: self._sign * bound),
            waiting=len(self.waiting),
            earlier=(*last.earlier, last) if len(last.earlier) < _STEPS_REMEMBERED else last.earlier,
            **{"relaxed": None, "children": (), **news},
        )
        return self.step


def best_first(search: Search) -> Node:
    """The waiting node with the best bound, and of those the oldest. It makes for a small tree."""
    return search.waiting[-1]


def depth_first(search: Search) -> Node:
    """The deepest waiting node, and of those the oldest. It tends to find an incumbent early."""
    return max(search.waiting, key=lambda node: (node.depth, -node.number))


def diving(search: Search) -> Node:
    """The first child of the node that was just split. Each new dive starts at the best bound."""
    children = search.step.children
    return children[0] if children and children[0].depth <= DEEPEST_DIVE else best_first(search)


def run(
    steps: Iterator[Step], *, node_limit: int | None = None, time_limit: float | None = None
) -> tuple[Step, str]:
    """Follow a search until it ends, has solved `node_limit` relaxations, or has had `time_limit` seconds.

    Returns its last step, and what stopped it: "" if nothing did. An interrupt stops it too, and so does
    a `TimeoutError` from a long relaxation. Raises `InputError` if a limit is not a number of at least 0.
    """
    for name, limit in ("node_limit", node_limit), ("time_limit", time_limit):
        if limit is not None and (isinstance(limit, str) or not limit >= 0):
            raise InputError(f"{name} must be a number of at least 0, or None for no limit, not {limit!r}")
    nodes, seconds = (inf if limit is None else limit for limit in (node_limit, time_limit))
    deadline = time.monotonic() + seconds
    run = Followed(
        steps,
        "branch and bound",
        "nodes",
        lambda step: step.solved,
        lambda step: f"gap {float(step.gap):.6g}",
    )
    try:
        with run:
            for step in run:
                if step.kind == "finished":
                    break
                if step.waiting and step.gap and step.solved >= nodes:
                    return step, f"the limit of {nodes} {noun_for(nodes, 'node')}"
                if step.waiting and step.gap and time.monotonic() >= deadline:
                    raise TimeoutError
    except TimeoutError:
        return run.last, f"the time limit of {seconds:g} s"
    return run.last, "an interrupt" if run.interrupted else ""
