"""What lesson 08b hands its reader: one node's LP, solved, as plain data."""

import math
from collections.abc import Iterable
from functools import lru_cache

from ttp_core.branch_and_bound.tree import Relaxed
from ttp_core.errors import InputError
from ttp_core.timetabling import tree_nodes
from ttp_core.timetabling.branching_rule import Decision, Share
from ttp_core.timetabling.instance import Instance

_DECIMALS = 9  # so that equal bounds compare as equal


def solve_node(line: Instance, decisions: Iterable[Decision]) -> tuple[float, list[Share]]:
    """The LP of `line` under a list of `decisions`: its value, and its paths in use as (train, leaves, x).

    An infeasible node has the value −∞ and no paths. Raises `InputError` for anything that is no decision.
    """
    relaxed = relaxed_node(line, decisions)
    if relaxed is None:
        return -math.inf, []
    return float(relaxed.objective), tree_nodes.shares_of(line, relaxed.solution)


def relaxed_node(line: Instance, decisions: Iterable[Decision]) -> Relaxed | None:
    """The same optimum as the tree takes it, or None."""
    listed = list(decisions) if isinstance(decisions, Iterable) else None
    if listed is None or not all(isinstance(decision, Decision) for decision in listed):
        raise InputError(f"solve_node takes a list of decisions, such as [Runs('Local')], not {decisions!r}")
    return _remembered(line, frozenset(listed))


@lru_cache(maxsize=1000)  # a check solves the same nodes again and again
def _remembered(line: Instance, decisions: frozenset[Decision]) -> Relaxed | None:
    solution = tree_nodes.node_optimum(line, list(decisions))
    if solution is None:
        return None
    return tree_nodes.judged(line, solution, round(solution.objective, _DECIMALS))
