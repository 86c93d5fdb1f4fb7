"""Branch-and-price: the tree of lesson 04c, with the six steps of lesson 08 at every node.

A node is a list of decisions (see `branching_rule`). One reduced LP serves the whole tree, for its rows hold
in every node, and a path that a node forbids is just held at 0 there. Pricing goes on in each node, so it can
find a path that the root never needed.
"""

import math
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass

from ttp_core.branch_and_bound import tree
from ttp_core.branch_and_bound.tree import Node, Relaxed, Search, Step
from ttp_core.master import Infeasible
from ttp_core.runs import shown_by
from ttp_core.status import Status
from ttp_core.tables import ShownAsTable, Table
from ttp_core.timetabling.branching_rule import (
    Decision,
    Rule,
    check_split,
    widest_split,
)
from ttp_core.timetabling.instance import Instance
from ttp_core.timetabling.limits import Limit
from ttp_core.timetabling.nodes import OutOfRoom
from ttp_core.timetabling.reduced_lp import ReducedLP, Solution
from ttp_core.timetabling.relaxation import check_run, optimise
from ttp_core.timetabling.rounding import rounded
from ttp_core.timetabling.space_time import Path
from ttp_core.timetabling.timetable import Timetable
from ttp_core.timetabling.tree_nodes import children, impose, judged, new_search, shares_of, timetable_of

_SECONDS_TO_ROUND = 1

Choice = Callable[[Search], Node]


@shown_by("timetables.branching:tree_and_diagram")
def steps(
    instance: Instance,
    *,
    rule: Rule = widest_split,
    choose: Choice = tree.diving,
    limits: Sequence[Limit] = (),
) -> Iterator[Step]:
    """Search for the best timetable, and yield each `tree.Step`. A node's solution is its paths' weights.

    Args:
        instance: the line and its requests.
        rule: takes a fractional solution as a list of `Share`, and returns a pair of decisions.
        choose: picks the next node: `diving`, `best_first` or `depth_first` from `branch_and_bound.tree`.
        limits: families of constraints of your own.

    Raises `InputError` for an instance too large for the LP, or a pair that does not split the solution.
    """
    check_run(instance, None, "branch-and-price")
    return _Brancher(instance, rule, limits).steps(choose)


def solve(
    instance: Instance,
    *,
    time_limit: float | None = None,
    node_limit: int | None = None,
    rule: Rule = widest_split,
    choose: Choice = tree.diving,
    limits: Sequence[Limit] = (),
) -> "Result":
    """Run `steps` to the end, and return the best timetable with its proof.

    `time_limit` (seconds), `node_limit` or an interrupt stops it sooner, with what it has found and proved.
    It is meant for a dozen or two trains in each other's way; `timetabling.solve` takes whole days.

    >>> from ttp_core.examples import corridors
    >>> result = solve(corridors.small())
    >>> result.status, result.objective
    ('optimal', 345)
    """
    check_run(instance, time_limit, "branch-and-price")
    deadline = time.monotonic() + (math.inf if time_limit is None else time_limit)
    brancher = _Brancher(instance, rule, limits, deadline)
    try:
        last, reason = tree.run(brancher.steps(choose), node_limit=node_limit, time_limit=time_limit)
    except (MemoryError, OutOfRoom):
        last, reason = brancher.search.step, "the memory limit"
    found = [last.incumbent.solution if last.incumbent else [], brancher.rounded() if reason else []]
    best = max(found, key=lambda paths: timetable_of(instance, paths).profit)
    bound = float(last.bound) if last.bound < math.inf else brancher.root_bound
    timetable = timetable_of(instance, best, bound)
    return Result("stopped" if reason else "optimal", reason, timetable.profit, bound, timetable, last.solved)


class _Brancher:
    """The two things that the tree asks for: a node's relaxation, and its children."""

    def __init__(
        self, instance: Instance, rule: Rule, limits: Sequence[Limit] = (), deadline: float = math.inf
    ) -> None:
        self.instance, self._rule, self._deadline = instance, rule, deadline
        self._lp = ReducedLP(instance, limits=limits)
        self._latest: Solution | None = None
        self.root_bound = self._lp.bound
        self.search = new_search(instance)

    def steps(self, choose: Choice) -> Iterator[Step]:
        """Every step of the search, with `choose` to pick the next node."""
        return self.search.steps(self.relax, self.branch, choose)

    def relax(self, node: Node) -> Relaxed | None:
        """The node's LP, or None if it is infeasible. Once its bound is outdone it stops, with no paths."""
        impose(self._lp, node.problem, bound=min(float(node.bound), self.root_bound))
        try:
            for step in optimise(self._lp, deadline=self._deadline):
                self._latest = step.solution
                if node.parent is None:
                    self.root_bound = step.bound
                if not self.search.promises(step.bound):
                    return Relaxed(step.bound, {}, whole=False)
        except Infeasible:
            return None
        return judged(self.instance, step.solution, step.bound)

    def branch(self, node: Node, relaxed: Relaxed) -> dict[str, tuple[Decision, ...]]:
        """The node's two children, by their labels."""
        answer = self._rule(shares_of(self.instance, relaxed.solution))
        pair = check_split(shares_of(self.instance, relaxed.solution), answer)
        return children(self.instance, node, pair)

    def rounded(self) -> list[Path]:
        """A whole solution near the latest LP's, for a search that has been stopped."""
        with suppress(MemoryError, OutOfRoom):
            if self._latest:
                return rounded(self._lp, self._latest, deadline=time.monotonic() + _SECONDS_TO_ROUND)
        return []


@dataclass(frozen=True, repr=False)
class Result(ShownAsTable):
    """The best `timetable` found, which earns `objective`. None earns more than `bound`.

    `nodes` counts the LPs that were solved. If the status is "stopped", `reason` says by what.
    """

    status: Status
    reason: str
    objective: float
    bound: float
    timetable: Timetable
    nodes: int

    def summary(self) -> Table:
        """The result in a few lines."""
        status = f"stopped by {self.reason}" if self.reason else self.status
        return Table.of_facts(
            {"status": status, "profit": self.objective, "bound": self.bound, "nodes": self.nodes}
        )

    _table = summary
