"""The reader builds branch and bound (lesson 04c)."""

import math
from collections.abc import Callable, Iterator
from fractions import Fraction
from typing import Any

from ttp_core import simplex
from ttp_core.branch_and_bound.branching import fractional, halves
from ttp_core.branch_and_bound.method import least_gain
from ttp_core.branch_and_bound.relaxations import Limits
from ttp_core.branch_and_bound.tree import Node, Number, Relaxed, Search, Step
from ttp_core.errors import InputError
from ttp_core.exercises import Build, Mistake, Trace, plain, question, spelt_as
from ttp_core.exercises.checking.trace import Call
from ttp_core.exercises.lesson04c import algorithm as worked
from ttp_core.exercises.lesson04c.given import limits_of, relax, require_maximisation
from ttp_core.simplex import LinearProgram
from ttp_core.tables import number
from ttp_core.views import View
from ttp_core.views.simplex import branching
from ttp_core.views.simplex.search_trees import short
from ttp_core.views.wording import listed


@question(
    hint="`value % 1` is 0 exactly when the value is whole. Look only at the names in `integers`.",
    solution="Any fractional variable will do. The package takes the most fractional one.",
    answer=worked.fractional,
)
def _fractional(function: Callable) -> None:
    cases: list[tuple[dict, list[str]]] = [
        ({"x": Fraction(18, 5), "y": Fraction(21, 5)}, ["x", "y"]),
        ({"x": Fraction(3), "y": Fraction(9, 2)}, ["x", "y"]),
        ({"x": Fraction(3), "y": Fraction(0)}, ["x", "y"]),
        ({"tonnes": 2.5, "trains": 4.0}, ["trains"]),
        ({"x": 1.0, "y": 0.98, "z": 0.0}, ["x", "y", "z"]),
        ({"x": Fraction(-2), "y": Fraction(-3, 2)}, ["x", "y"]),
    ]
    for values, integers in cases:
        name, right = spelt_as(function(values, integers), values), fractional(values, integers)
        if name in list(right) or (name is None and not right):
            continue
        if name is None:
            fault = f"{next(iter(right))} is not whole"
        elif name not in list(values):
            fault = "that is not the name of a variable"
        else:
            fault = f"{name} is whole already" if name in integers else f"{name} need not be whole"
        at = listed(f"{x} = {short(value)}" for x, value in values.items())
        raise Mistake(f"At {at}, with integers = {integers}, you returned {name!r}, but {fault}.")


@question(
    hint="`node + [triple]` is a new list. `math.floor` rounds down and `math.ceil` up, below 0 too.",
    solution="Each child keeps all the constraints of its parent, and adds one.",
    answer=worked.branch,
)
def _branch(branch: Callable) -> None:
    cases: list[tuple[list, str, Number]] = [
        ([], "x", Fraction(18, 5)),
        ([("x", "<=", 3)], "y", 4.25),
        ([("x", "<=", 3), ("y", ">=", 1)], "x", Fraction(-3, 2)),
    ]
    for node, name, value in cases:
        _require_halves(plain(branch(node, name, value)), limits_of(node), name, value)


def _require_halves(children: Any, limits: Limits, name: str, value: Number) -> None:
    opening = f"You split {_told(limits)} at {name} = {short(value)}"
    if not isinstance(children, tuple) or len(children) != 2:
        raise Mistake(f"{opening}. Return a list of two nodes.")
    try:
        given = [limits_of(child) for child in children]
    except InputError as error:
        raise Mistake(f"{opening}. Return two nodes: {error}.") from None
    right = list(halves(limits, name, value).values())
    if given in (right, right[::-1]):
        return
    spans = [child.get(name, (-math.inf, math.inf)) for child in given]
    lost = [n for n in (math.floor(value), math.ceil(value)) if not any(a <= n <= b for a, b in spans)]
    if lost:
        fault = f"No child allows {name} = {number(lost[0])}"
    elif any(low <= value <= high for low, high in spans):
        fault = f"A child still allows {name} = {short(value)}"
    else:
        fault = f"The children should be {' and '.join(map(_told, right))}"
    raise Mistake(f"{opening} into {' and '.join(map(_told, given))}. {fault}.")


def _told(limits: Limits) -> str:
    parts = [
        f"{name} {sign} {short(bound)}"
        for name, span in limits.items()
        for sign, bound in zip("≥≤", span, strict=True)
        if math.isfinite(bound)
    ]
    return f"[{', '.join(parts)}]" if parts else "the root"


def _referee(trace: Trace) -> Iterator[Step]:
    (lp,) = trace.arguments
    search = Search({}, maximise=True)
    solved: dict[Node, Step] = {}
    yield search.step
    for call in trace:
        if call.name == "relax":
            if call.arguments[0] != lp:
                raise Mistake("You relaxed another problem. Hand relax the lp that your loop was given.")
            limits = limits_of(call.arguments[1])
            if any(node.problem == limits for node in solved):
                continue
            node = next((node for node in search.waiting if node.problem == limits), None)
            if node is None:
                raise Mistake(
                    f"You solved {_told(limits)}, which is neither the root nor a child from branch."
                )
            profit, values = call.result or (0, None)
            relaxed = values and Relaxed(profit, values, whole=not fractional(values, lp.integers))
            solved[node] = search.settle(node, relaxed)
            yield solved[node]
        elif call.name == "branch":
            yield _split(search, solved, lp, call)
    result, search.least_gain = plain(trace.result), least_gain(lp)
    for node in search.waiting[::-1]:
        relaxed = solved[node].relaxed if node in solved else None
        if search.promises(bound := relaxed.objective if relaxed else node.bound):
            state = "unsplit" if relaxed else "waiting"
            best = search.step.incumbent
            why = f"That beats the incumbent's {short(best.objective)}" if best else "There is no incumbent"
            raise Mistake(
                f"Your loop ended with node {node.number} still {state}, at a bound of {short(bound)}. "
                f"{why}, so it cannot be pruned."
            )
        yield search.settle(node, relaxed)
    _require_incumbent(result, search.step.incumbent, list(solved.values()))
    yield search.finish()


def _split(search: Search, solved: dict[Node, Step], lp: LinearProgram, call: Call) -> Step:
    parent, name, value = call.arguments
    limits, best = limits_of(parent), search.step.incumbent
    node = next((node for node in solved if node.problem == limits), None)
    if node is None or (relaxed := solved[node].relaxed) is None:
        raise Mistake(f"You split {_told(limits)}, but you have no relaxed solution of it.")
    if name in relaxed.solution and name not in lp.integers:
        raise Mistake(f"You split node {node.number} on {name}, but only {lp.integers} must be whole.")
    if fractional(relaxed.solution, lp.integers).get(name) != value:
        at = listed(f"{x} = {short(amount)}" for x, amount in relaxed.solution.items())
        raise Mistake(f"You split {_told(limits)} at {name} = {number(value)}, but its solution is {at}.")
    if best and not search.promises(relaxed.objective):
        raise Mistake(
            f"You split node {node.number}, but its {short(relaxed.objective)} cannot beat the incumbent's "
            f"{short(best.objective)}. It should be pruned."
        )
    if node not in search.waiting:
        raise Mistake(f"You split node {node.number} a second time. Was it taken off the waiting list?")
    _require_halves(plain(call.result), limits, name, value)
    return search.split(node, relaxed, halves(limits, name, value))


def _require_incumbent(result: Any, best: Relaxed | None, steps: list[Step]) -> None:
    if best is None:
        if result is not None:
            raise Mistake("No node held a whole solution, so your loop should return None.")
        return
    found = [step.relaxed for step in steps if step.relaxed and step.relaxed.whole]
    if result not in [
        (whole.objective, whole.solution) for whole in found if whole.objective == best.objective
    ]:
        profit = result[0] if isinstance(result, tuple) and result else None
        given = f"a profit of {number(profit)}" if profit not in (None, best.objective) else "something else"
        raise Mistake(
            f"Return (profit, values) for the best whole solution, {short(best.objective)}. You gave {given}."
        )


def _trials() -> dict[str, tuple]:
    texts = [
        "max 6x + 7y; x + 2y <= 12; 4x + 3y <= 27; x, y integer",
        "max 5x + 4y; 2x + y <= 5; 3x + 4y <= 14; x, y integer",  # a fractional node ties with the incumbent
        "max -2x - 3y; 2x + 2y >= 3; x integer",  # every profit is negative, and the best y is a fraction
        "max x; 2x = 1; x integer",
    ]
    return {text: (simplex.linear_program(text, integers=True),) for text in texts}


def _view(lp: LinearProgram) -> View:
    require_maximisation(lp)
    return branching.tree_and_region(lp)


tree_search = Build(
    parts=[_fractional, _branch],
    loop=worked.tree_search,
    given=[relax],
    hint="Start with `waiting = [[]]`: one node, with no constraints. `continue` prunes a node.",
    solution="`pop(0)` takes the oldest node, and `pop()` would go depth first. Either gives the optimum.",
    referee=_referee,
    trials=_trials,
    view=_view,
    most_calls=400,
)
