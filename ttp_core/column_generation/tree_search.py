"""Branch-and-price for any problem: the tree of `branch_and_bound`, with `generate` at every node.

A node is a tuple of decisions. What a decision is, is up to you: your branching makes them, and your
pricing obeys them. Phase I finds each node's first plan, or shows that it has none.
"""

import math
import time
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from itertools import filterfalse
from typing import Any

from ttp_core.branch_and_bound import tree
from ttp_core.branch_and_bound.tree import Node, Relaxed, Search, Step
from ttp_core.column_generation.any_problem import ColumnPricing, generate_steps
from ttp_core.column_generation.columns import Column, Rows, checked_columns, unmet
from ttp_core.column_generation.outcomes import Generated, Progress
from ttp_core.errors import InputError
from ttp_core.graphs import written
from ttp_core.runs import shown_by
from ttp_core.status import Status
from ttp_core.tables import ShownAsTable, Table

Values = Mapping[Column, float]
NodePricing = Callable[[dict, tuple], Iterable[Column]]
Branching = Callable[[dict], Mapping[str, Any]]
Allows = Callable[[Any, Column], bool]

_INHERITED = 8  # columns for each row, from a node to its children
_SECONDS_TO_ROUND = 1


def branch_and_price(
    rows: Rows,
    pricing: NodePricing,
    branch: Branching,
    *,
    allows: Allows | None = None,
    maximise: bool = False,
    time_limit: float | None = None,
    node_limit: int | None = None,
) -> "Searched":
    """The best solution that uses each column a whole number of times, over all the columns that exist.

    `rows` and `maximise` are as for `generate`. `branch(values)` is given a fractional {column: amount},
    and returns {label: decision}, with one decision for each child. Every whole solution must obey one of
    them, and this solution none. `pricing(duals, decisions)` offers only columns that obey all the decisions.
    With `allows(decision, column)`, a node starts from those of its parent's columns that pass, which is
    quicker. `time_limit` (seconds), `node_limit` or an interrupt stops the search, which keeps what it has.

    Returns a result with `status`, `objective`, `values`, `bound` and `nodes`. Raises `InputError` as
    `generate` does, and if a decision is made twice or disobeyed.

    >>> teams = [Column(len(who) + 1, dict.fromkeys(who, 1), name=who) for who in "a b c ab bc ac".split()]
    >>> def pricing(duals, decisions):
    ...     return [team for team in teams if all(team.name not in banned for banned in decisions)]
    >>> def branch(values):
    ...     return {"a with b": {"a", "b", "ac", "bc"}, "a apart from b": {"ab"}}
    >>> result = branch_and_price(dict.fromkeys("abc", ("=", 1)), pricing, branch)
    >>> result.status, result.objective, result.nodes
    ('optimal', 5.0, 3)
    """
    search = _OwnSearch(rows, pricing, branch, allows, maximise)
    return search.result(time_limit=time_limit, node_limit=node_limit)


@shown_by("commodities.own_columns:tree")
def branch_and_price_steps(
    rows: Rows,
    pricing: NodePricing,
    branch: Branching,
    *,
    allows: Allows | None = None,
    maximise: bool = False,
) -> Iterator[Step]:
    """The steps of `branch_and_price`, for a Stepper. The arguments are the same, but there are no limits.

    Each is a `branch_and_bound.Step`, in which a node's solution is its {column: amount}. The best bound is
    taken first. Raises `InputError` as `branch_and_price` does, and if a node's LP has no optimum to trust.
    """
    search = _OwnSearch(rows, pricing, branch, allows, maximise)
    return search.steps(search.relax, search.branch)


class _Unsolved(InputError):
    """`generate` gave a node no bound."""


class PricedSearch(Search):
    """A `Search` whose relaxation is column generation. A subclass says what a decision means."""

    def __init__(self, **options: Any) -> None:
        super().__init__((), **options)
        # The most promising columns of each node that must be split. The root inherits the incumbent's.
        self.heirlooms: dict[Node | None, list[Column]] = {
            None: list(self.step.incumbent.solution) if self.step.incumbent else []
        }
        self._root: Progress | None = None
        self.deadline = math.inf

    def model(self, node: Node) -> tuple[Rows, ColumnPricing, Iterable[Column]]:
        """The rows, the pricing and the start of this node's LP."""
        raise NotImplementedError

    def branch(self, node: Node, relaxed: Relaxed) -> dict[str, tuple]:
        """The children, by their labels. Each has all the node's decisions, and one more."""
        raise NotImplementedError

    def relax(self, node: Node) -> Relaxed | None:
        """The node's LP, over all the columns that obey its decisions."""
        for lp in generate_steps(*self.model(node), maximise=self._sign > 0):
            self._root = self._root if node.parent else lp
            if time.monotonic() > self.deadline:
                raise TimeoutError
        assert isinstance(lp, Generated)
        if lp.status == "infeasible":
            return None
        if lp.status != "optimal" or lp.objective is None:
            raise _Unsolved(f"the LP of node {node.number} ({lp.status}: {lp.reason})")
        counts = {column: round(x) for column, x in lp.values.items() if round(x)}
        if all(abs(x - round(x)) < 1e-6 for x in lp.values.values()) and not unmet(lp.rows, counts, 1e-9):
            return Relaxed(_tidy(math.fsum(column.cost * x for column, x in counts.items())), counts, True)
        spare = sorted(lp.columns, key=lambda column: abs(lp.rounds[-1].reduced_cost(column)))
        self.heirlooms[node] = list(dict.fromkeys([*lp.values, *spare[: _INHERITED * len(lp.rows)]]))
        return Relaxed(_tidy(lp.objective), lp.values, whole=False)

    def result(self, *, time_limit: float | None, node_limit: int | None) -> "Searched":
        """Search to the end, or to a limit. A stopped search tries the root's columns for a better plan."""

        def steps() -> Iterator[Step]:  # it begins once the limits have been checked
            self.deadline = time.monotonic() + (math.inf if time_limit is None else time_limit)
            yield from self.steps(self.relax, self.branch, tree.diving)

        try:
            last, reason = tree.run(steps(), node_limit=node_limit, time_limit=time_limit)
        except _Unsolved as error:
            last, reason = self.step, str(error)
        plans = [(float(last.incumbent.objective), last.incumbent.solution)] if last.incumbent else []
        if reason and (root := self._root):
            so_far = Generated(root.rows, root.maximise, root.rounds, "stopped", reason)
            if (whole := so_far.whole(time_limit=_SECONDS_TO_ROUND)).objective is not None:
                plans.append((_tidy(whole.objective), whole.values))
        objective, values = max(plans, key=lambda plan: self._sign * plan[0], default=(None, {}))
        result = Searched("stopped", reason, objective, values, float(last.bound), last.solved)
        return result if reason else replace(result, status="optimal" if plans else "infeasible")


class _OwnSearch(PricedSearch):
    """The search for a user's pricing and branching, which looks out for their slips."""

    def __init__(
        self, rows: Rows, pricing: NodePricing, branch: Branching, allows: Allows | None, maximise: bool
    ) -> None:
        super().__init__(maximise=maximise)
        self._rows, self._pricing, self._branch, self._allows = rows, pricing, branch, allows

    def model(self, node: Node) -> tuple[Rows, ColumnPricing, Iterable[Column]]:
        def obeys(column: Column) -> bool:
            return not self._allows or all(self._allows(decision, column) for decision in node.problem)

        def pricing(duals: dict) -> list[Column]:
            offered = checked_columns(self._pricing(duals, node.problem), self._rows, "The pricing function")
            for column in filterfalse(obeys, offered):
                raise InputError(f"The pricing offered {column}, which node {node.number} does not allow.")
            return offered

        return self._rows, pricing, filter(obeys, self.heirlooms[node.parent]) if self._allows else ()

    def branch(self, node: Node, relaxed: Relaxed) -> dict[str, tuple]:
        decisions = self._branch(dict(relaxed.solution))
        if not isinstance(decisions, Mapping) or not decisions:
            raise InputError(f"branch must return a dictionary {{label: decision}}, not {decisions!r}.")
        for label in (label for label, decision in decisions.items() if decision in node.problem):
            raise InputError(
                f"The decision {label!r} is made twice, so the search would never end. "
                "Does it shut out the fractional solution, and does the pricing obey it?"
            )
        return {str(label): (*node.problem, decision) for label, decision in decisions.items()}


def _tidy(value: float) -> float:
    """Without the last digits' noise, so that a bound which ties with the incumbent is seen to."""
    return float(f"{value:.12g}")


@dataclass(frozen=True, repr=False)
class Searched(ShownAsTable):
    """The best whole solution found: its `objective`, or None, and its `values`. None is beyond `bound`.

    `nodes` counts the LPs that were solved. Unless the status is "optimal", `reason` may say why.
    """

    status: Status
    reason: str
    objective: float | None
    values: Values
    bound: float
    nodes: int

    def _table(self) -> Table:
        joint = " by " if self.status == "stopped" else ": "
        facts: dict[str, object] = {"status": joint.join(filter(None, [self.status, self.reason]))}
        if self.status != "infeasible":
            facts["objective"] = "none found" if self.objective is None else written(self.objective)
            facts["bound"] = written(self.bound)
        return Table.of_facts(facts | {"nodes": self.nodes})
