"""The reader builds a branching rule, and the search that uses it (lesson 08b)."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from numbers import Real

from ttp_core.branch_and_bound.tree import Node, Relaxed, Step
from ttp_core.errors import InputError
from ttp_core.examples import corridors
from ttp_core.examples.triangle import triangle
from ttp_core.exercises import Build, Mistake, Trace, plain, question, spelt_as
from ttp_core.exercises.lesson08b import algorithm as worked
from ttp_core.exercises.lesson08b.given import relaxed_node, solve_node
from ttp_core.timetabling.branching_rule import (
    Decision,
    LeavesAfter,
    LeavesBy,
    Share,
    check_split,
    is_fraction,
)
from ttp_core.timetabling.instance import Instance
from ttp_core.timetabling.tree_nodes import children, new_search, shares_of
from ttp_core.views.simplex.search_trees import short
from ttp_core.views.timetables import branching
from ttp_core.views.wording import listed

_MOST_REPEATS = 3  # solves of one node in a row: a loop may ask for its value and its paths apart
_EXPRESS = Share("Express", {"Ash": 420, "Bay": 426}, 1.0)
_CASES = [
    [_EXPRESS, Share("Local", {"Ash": 440, "Bay": 450}, 1.0)],
    [_EXPRESS, Share("Local", {"Ash": 440, "Bay": 450}, 0.5)],
    [_EXPRESS, Share("Local", {"Ash": 440, "Bay": 450}, 0.5), Share("Local", {"Ash": 446, "Bay": 456}, 0.5)],
    [Share("Local", {"Ash": 440, "Bay": 451}, 0.25), Share("Local", {"Ash": 440, "Bay": 450}, 0.75)],
    [Share("Local", {"Ash": 440 + n, "Bay": 450 + n}, x) for n, x in enumerate([0.7, 0.2, 0.1])],  # 0.999…
    [Share("Shuttle", {"Bay": 425}, 0.5), _EXPRESS, Share("Shuttle", {"Bay": 428}, 0.4)],
    [],
]


def _on(shares: Sequence[Share]) -> str:
    return f"For {[tuple(share) for share in shares]}:"


@question(
    hint="Add up the weights in a dict, train by train. `total.get(train, 0)` starts a total off.",
    solution="A train with no path in use is not in the list, so look only for totals below 1.",
    answer=worked.partly_run,
)
def _partly_run(partly_run: Callable) -> None:
    for shares in _CASES:
        totals = {train: sum(share.x for share in shares if share.train == train) for train, *_ in shares}
        answer, right = plain(partly_run(shares)), [train for train in totals if is_fraction(totals[train])]
        if answer is None:
            for train in right:
                raise Mistake(
                    f"{_on(shares)} you return None, but {train}'s weights add up to {totals[train]:g}."
                )
        elif not isinstance(answer, str) or (train := spelt_as(answer, totals)) not in totals:
            raise Mistake(f"{_on(shares)} return a train's name, or None, and not {answer!r}.")
        elif train not in right:
            rounding = (
                "" if totals[train] == 1 else f" Python makes it {totals[train]!r}: allow 1e-6 for rounding."
            )
            raise Mistake(f"{_on(shares)} you return {train}, but its weights add up to 1.{rounding}")


@question(
    hint="Collect a set of minutes for each (train, station). Any set with two or more will do.",
    solution="The earliest minute would do too. The middle halves the range in both children.",
    answer=worked.split_departure,
)
def _split_departure(split_departure: Callable) -> None:
    for shares in _CASES:
        answer, possible = plain(split_departure(shares)), worked.split_departure(shares)
        if answer is None:
            if possible:
                raise Mistake(
                    f"{_on(shares)} you return None, but {possible[0]} leaves {possible[1]} at two times."
                )
        elif not (isinstance(answer, list | tuple) and len(answer) == 3 and isinstance(answer[2], Real)):
            raise Mistake(f"{_on(shares)} return (train, station, minute), or None, and not {answer!r}.")
        else:
            _require_split(shares, [LeavesBy(*answer), LeavesAfter(*answer)], f"{_on(shares)} ")


@question(
    hint="Try one of your two functions, and then the other. `LeavesBy(*split)` unpacks a triple.",
    solution="Either order is right. We settle first which trains run, and then when.",
    answer=worked.branch,
)
def _branch(branch: Callable) -> None:
    for shares in _CASES:
        pair = branch(shares)
        if any(is_fraction(share.x) for share in shares):
            _require_split(shares, pair, f"{_on(shares)} ")
        elif pair is not None:
            raise Mistake(f"{_on(shares)} every weight is whole, so return None, and not {pair!r}.")


def _require_split(shares: Sequence[Share], pair: object, opening: str) -> tuple[Decision, Decision]:
    if pair is None:
        raise Mistake(f"{opening}branch returns None, but the solution is not whole.")
    try:
        return check_split(shares, pair)
    except InputError as error:
        raise Mistake(f"{opening}{error}") from None


def _referee(trace: Trace) -> Iterator[Step]:
    (line,) = trace.arguments
    search = new_search(line)
    unsplit: dict[Node, Relaxed] = {}
    closed: dict[frozenset[Decision], Step] = {}
    split: set[frozenset[Decision]] = set()
    latest, times = None, 0
    yield search.step
    for call in trace:
        if call.name == "solve_node":
            decisions = frozenset(call.arguments[1])
            if (times := times + 1 if decisions == latest else 1) > _MOST_REPEATS:
                raise _again(line, decisions)
            latest = decisions
            node = next((node for node in search.waiting if {*node.problem} == decisions), None)
            if node is None:
                _require_harmless(line, decisions, closed, split)
            elif node not in unsplit:
                yield (step := search.settle(node, relaxed_node(line, decisions)))
                if step.kind == "fractional" and step.relaxed:
                    unsplit[node] = step.relaxed
                else:
                    closed[decisions] = step
        elif call.name == "branch":
            shares = call.arguments[0]
            for node in [node for node in unsplit if shares_of(line, unsplit[node].solution) == shares][-1:]:
                pair = _require_split(shares, call.result, f"At node {node.number}: ")
                split.add(frozenset(node.problem))
                yield search.split(node, unsplit.pop(node), children(line, node, pair))
    returned = trace.result
    for node in [*search.waiting]:
        bound = unsplit[node].objective if node in unsplit else node.bound
        if search.promises(bound):
            raise Mistake(
                f"Your loop ended while node {node.number}, with the bound {short(bound)}, was waiting."
            )
        yield search.settle(node, unsplit.get(node))
    best = search.step.incumbent.objective if search.step.incumbent else 0
    if not isinstance(returned, Real) or not math.isclose(returned, best, abs_tol=1e-5):
        raise Mistake(f"Your loop returns {returned!r}, but the best whole solution earns {short(best)}.")
    yield search.finish()


def _require_harmless(
    line: Instance, decisions: frozenset[Decision], closed: dict[frozenset, Step], split: set[frozenset]
) -> None:
    """A node that is not waiting may be one solved before, or lie below one that ties the incumbent."""
    if decisions in closed:
        return
    for above, step in closed.items():
        if above < decisions and step.kind == "outdone" and step.relaxed and step.incumbent:
            bound, best = step.relaxed.objective, step.incumbent.objective
            if bound >= best:
                return
            raise Mistake(
                f"You split node {step.node.number}, though its {short(bound)} cannot beat {short(best)}."
            )
    if decisions in split:
        raise _again(line, decisions)
    raise Mistake(
        f"You solved {_named(line, decisions)}, but no such node is waiting. "
        "A child has all its parent's decisions, and one more."
    )


def _again(line: Instance, decisions: frozenset[Decision]) -> Mistake:
    return Mistake(
        f"You solve {_named(line, decisions)} again, though you have dealt with it. Take a node off the "
        "waiting list when you solve it, as `waiting.pop()` does, and give each child one more decision."
    )


def _named(line: Instance, decisions: frozenset[Decision]) -> str:
    told = listed(sorted(branching.in_words(line, decision) for decision in decisions))
    return f"the node where {told}" if decisions else "the root"


def _trials() -> dict[str, tuple]:
    cheap = [replace(train, profit=train.profit / 100) for train in triangle().trains]
    return {
        "the three trains": (triangle(),),
        "the Local and the Intercity": (corridors.small().only("Local", "Intercity"),),
        "the three trains, with profits below 1": (replace(triangle(), trains=tuple(cheap)),),
    }


search = Build(
    parts=[_partly_run, _split_departure, _branch],
    loop=worked.best_profit,
    hint="Start with `waiting = [[]]`: one node, with no decisions. A child is `decisions + [decision]`.",
    solution="An infeasible node has the bound −∞, so one test prunes both it and a node that is outdone.",
    referee=_referee,
    trials=_trials,
    view=branching.any_search,
    given=[solve_node],
    most_calls=600,
)
