"""Branch and bound for an integer programme: the tree of `tree`, with an LP at each node.

A small problem is solved as on paper: in fractions, best bound first, on the most fractional variable.
A larger one has its LPs solved by HiGHS, dives for incumbents, and learns which variables matter.
"""

import math
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import cycle
from numbers import Real

from ttp_core.branch_and_bound import tree
from ttp_core.branch_and_bound.branching import Pseudocosts, Rule, fractional, halves, most_fractional
from ttp_core.branch_and_bound.relaxations import DEEP, ByHighs, InFractions, Limits, grain
from ttp_core.branch_and_bound.tree import Node, Number, Relaxed, Search, Step
from ttp_core.errors import InputError
from ttp_core.runs import shown_by
from ttp_core.simplex import LinearProgram, linear_program
from ttp_core.simplex.one_argument import refusing_arrays
from ttp_core.simplex.parsing import Problem
from ttp_core.simplex.result import MOST_ROWS_SHOWN, in_a_row, shortened
from ttp_core.status import Status
from ttp_core.tables import Table

Choice = Callable[[Search], Node]

_FEW_VARIABLES, _FEW_CONSTRAINTS = 6, 12  # beyond these, fractions are too slow
_NOISE = 1e-6  # in a bound from HiGHS, relative to the largest cost
_TIE = 1e-9  # a gain this small, relative to the smallest cost, is none


@dataclass(frozen=True)
class Result:
    """The end of a search, whose `status` is one of four.

    optimal     `values` is a whole solution, `objective` its worth, and `bound` the same
    stopped     `reason` says by what. `values` and `objective` are the incumbent's, if there is one,
                and no solution is better than `bound`
    unbounded   `values` is a whole solution, and there are ever better ones
    infeasible  there is no whole solution

    `nodes` counts the LPs that were solved, and `lp` is the problem as it was read.
    """

    status: Status
    objective: Number | None
    bound: Number | None
    nodes: int
    lp: LinearProgram = field(repr=False)
    values: dict[str, Number] = field(default_factory=dict, repr=False)
    reason: str = field(default="", repr=False)

    @property
    def gap(self) -> Number | None:
        """The distance from the objective to the bound. None if either is missing."""
        if self.objective is None or self.bound is None:
            return None
        return max(self.bound - self.objective, self.objective - self.bound)

    def tables(self) -> list[Table]:
        """The verdict, and the solution. Of a long one, only the first values that are not 0."""
        facts = {"status": self.status, "stopped by": self.reason or None, "objective": self.objective}
        facts |= {"bound": self.bound, "gap": self.gap, "nodes": self.nodes}
        tables = [Table.of_facts({name: fact for name, fact in facts.items() if fact is not None})]
        rows = list(self.values.items())
        is_long = len(rows) > MOST_ROWS_SHOWN
        shown = [(name, value) for name, value in rows if value or not is_long]
        return tables + [shortened(["variable", "value" + ", if not 0" * is_long], shown)] * bool(rows)

    def _repr_html_(self) -> str:
        return in_a_row([*self.tables(), self.lp.table("The problem, as it was read")])


@refusing_arrays
@shown_by("simplex.branching:tree_and_region")
def steps(problem: Problem, *, rule: Rule | None = None, choose: Choice | None = None) -> Iterator[Step]:
    """Every step of the search, from the root to the proof.

    `problem` is text with a line such as `x, y integer` or `z binary`, a PuLP model, the `Path` of an MPS
    file, or a `LinearProgram`. `rule` is given the fractional variables, as {name: value}, and returns
    the name to branch on. `choose` picks the next node: `best_first`, `depth_first` or `diving`.
    Where the region has no end, each of these alone may miss every solution; the usual choice mixes them.

    Raises `InputError` if the problem cannot be read, or a rule or choice is not one.

    >>> [step.kind for step in steps("max x; 2x <= 3; x integer")]
    ['start', 'fractional', 'branch', 'whole', 'outdone', 'finished']
    """
    return _search(linear_program(problem, integers=True), rule, choose)


@refusing_arrays
def solve(
    problem: Problem,
    *,
    rule: Rule | None = None,
    choose: Choice | None = None,
    node_limit: int | None = None,
    time_limit: float | None = 60,
) -> Result:
    """Run `steps`, which explains the first three arguments, to the end. Returns a `Result`.

    After `node_limit` LPs, `time_limit` seconds or an interrupt, the result is "stopped", and keeps the
    incumbent and the bound. None is no limit; but if the region has no end, the search may have none.

    Raises `InputError` if the problem cannot be read, or a limit is negative.

    >>> result = solve("max 5x + 8y; x + y <= 6; 5x + 9y <= 45; x, y integer")
    >>> print(result.status, result.objective, result.values)
    optimal 40 {'x': 0, 'y': 5}
    """
    lp = linear_program(problem, integers=True)
    deadline = time.monotonic() + float(time_limit) if isinstance(time_limit, Real) else math.inf
    last, reason = tree.run(_search(lp, rule, choose, deadline), node_limit=node_limit, time_limit=time_limit)
    if last.incumbent is None:
        if reason:
            return Result("stopped", None, last.bound, last.solved, lp, reason=reason)
        return Result("infeasible", None, None, last.solved, lp)
    found = last.incumbent.solution
    values = {x.name: int(found[x.name]) if x.integer else found[x.name] for x in lp.variables}
    if math.isinf(last.incumbent.objective):
        return Result("unbounded", None, None, last.solved, lp, values)
    status: Status = "stopped" if reason else "optimal"
    return Result(status, last.incumbent.objective, last.bound, last.solved, lp, values, reason)


def is_small(lp: LinearProgram) -> bool:
    """Is it solved as on paper?"""
    few = len(lp.variables) <= _FEW_VARIABLES and len(lp.constraints) <= _FEW_CONSTRAINTS
    return few or not lp.variables


def relaxation_of(lp: LinearProgram, deadline: float = math.inf) -> Callable[[Node], Relaxed | None]:
    """The function that solves a node's LP."""
    return InFractions(lp) if is_small(lp) else ByHighs(lp, deadline)


def least_gain(lp: LinearProgram) -> Number:
    """The least by which one whole solution can beat another, with room for rounding errors."""
    costs = [abs(float(x.cost)) for x in lp.variables if x.cost]
    stepwise = all(x.integer for x in lp.variables if x.cost)
    gain = grain(x.cost for x in lp.variables) if stepwise else Fraction(0)
    if is_small(lp) or not costs:
        return gain
    return max(gain - _NOISE * max(costs), _TIE * min(costs))


def _usual_choice(lp: LinearProgram) -> Choice:
    """Best first, or diving. But if the region has no end, the best bound may lead on for ever.

    So once that lies deep, every other dive starts at the shallowest node. Then no node waits for ever, and
    an optimum, if there is one, is found in the end.
    """
    deep, turns = DEEP + len(lp.integers), cycle([True, False])

    def choose(search: Search) -> Node:
        if is_small(lp) and tree.best_first(search).depth <= DEEP:
            return tree.best_first(search)
        node = tree.diving(search)
        is_new_dive = node not in search.step.children[:1] or node.depth > tree.DEEPEST_DIVE
        if is_new_dive and node.depth > deep and next(turns):
            return min(search.waiting, key=lambda other: other.depth)
        return node

    return choose


def _search(
    lp: LinearProgram, rule: Rule | None, choose: Choice | None, deadline: float = math.inf
) -> Iterator[Step]:
    for name, given, example in ("rule", rule, "most_fractional"), ("choose", choose, "depth_first"):
        if given is not None and not callable(given):
            raise InputError(f"{name} is a function, such as branch_and_bound.{example}, not {given!r}")
    small, integers, learnt = is_small(lp), lp.integers, Pseudocosts()
    solve_lp = relaxation_of(lp, deadline)
    search = Search({}, maximise=lp.maximise, least_gain=least_gain(lp))
    branched_on: dict[Node | None, tuple[str, Number]] = {}

    def relax(node: Node) -> Relaxed | None:
        relaxed = solve_lp(node)
        if relaxed and node.parent and not small:
            learnt.learn(node, relaxed, *branched_on[node.parent])
        return relaxed

    def branch(node: Node, relaxed: Relaxed) -> dict[str, Limits]:
        candidates = fractional(relaxed.solution, integers)
        name = (rule or (most_fractional if small else learnt))(dict(candidates))
        if not isinstance(name, str) or name not in candidates:
            raise InputError(f"the rule chose {name!r}, but the fractional variables are {list(candidates)}")
        branched_on[node] = name, candidates[name]
        parts = halves(node.problem, name, candidates[name])
        return parts if small else dict(reversed(parts.items()))  # rounding up settles more, so dive that way

    return search.steps(relax, branch, choose or _usual_choice(lp))
