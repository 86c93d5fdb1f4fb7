"""The reader builds the labelling algorithm, and the branching on an arc (lesson 08c)."""

from collections.abc import Callable, Iterator, Mapping
from itertools import pairwise, permutations
from typing import Any

from ttp_core.column_generation.tree_search import Values
from ttp_core.examples import lorries
from ttp_core.exercises import Build, Mistake, Trace, plain, question
from ttp_core.exercises.lesson05.checks import differ
from ttp_core.exercises.lesson08c import algorithm as worked
from ttp_core.exercises.lesson08c.given import all_routes, first_label
from ttp_core.routing import Label, Place, Problem
from ttp_core.tables import number
from ttp_core.views.commodities import routes
from ttp_core.views.commodities.routes import Taken

_DUALS = {1: 27, 2: 8, 3: 40, 4: 38, 5: 19, 6: 46}
# Here a lorry can be just in time, exactly full, or too late home, and the way back is not the way out.
_TIGHT = Problem(
    [Place(0, 0, 0, 5, 38), Place(8, 0, 3, 0, 13, 4), Place(8, 6, 5, 20, 23, 2), Place(0, 6, 2, 0, 34, 3)],
    8,
    {(i, j): 2 + (3 * i + 6 * j) % 7 for i, j in permutations(range(4), 2)},
)
_FIELDS = {
    "route": "Put j at the end of the old route, in a tuple.",
    "cost": "Add the arc's length, and take off the dual of j. The terminal has none.",
    "time": "Drive there, wait for the window if need be, and then serve.",
    "load": "Add the demand of j.",
    "closed": "Keep what was closed, and add j and `problem.shut_by` the new time.",
}


def _trials() -> dict[str, tuple]:
    return {
        "the terminal": (lorries.terminal(), _DUALS),
        "a depot that opens at 5 and shuts at 38": (_TIGHT, {1: 9, 2: 14, 3: -1}),
        "the terminal, with some arcs banned": (lorries.terminal().without({(0, 4), (6, 0), (2, 6)}), _DUALS),
    }


def _require_extended(problem: Problem, label: Label, j: int, duals: Mapping, answer: Any) -> None:
    right, said = worked.extend(problem, label, j, dict(duals)), f"From {label} to {j}:"
    if right is None and answer is not None:
        raise Mistake(f"{said} return None, for that is not legal ({routes.why_not(problem, label, j)}).")
    if right and not isinstance(answer, Label):
        raise Mistake(f"{said} this is legal, so return a Label, not {answer!r}. A limit may be met exactly.")
    for field, cure in _FIELDS.items() if right else ():
        got, due = getattr(answer, field), getattr(right, field)
        if field == "closed" and isinstance(got, set | frozenset):
            got, due = {*got} - {0}, due - {0}
        if differ(got, due) if isinstance(due, int | float) else got != due:
            raise Mistake(f"{said} the new {field} is {plain(due)}, not {plain(got)}. {cure}")


@question(
    hint="Find when service would begin, and the new load. Return None if any of the three tests fails.",
    solution="Only the start of service is held to the window: the lorry may leave after it has shut.",
    answer=worked.extend,
)
def _extend(extend: Callable) -> None:
    for problem, duals in list(_trials().values())[:2]:
        for label in (labels := [first_label(problem)]):  # it grows to hold every label
            for j in problem.successors(label.route[-1]):
                _require_extended(problem, label, j, duals, extend(problem, label, j, duals))
                labels += [new] if j and (new := worked.extend(problem, label, j, duals)) else []


def _require_compared(a: Label, b: Label, answer: Any) -> None:
    if (flaws := routes.flaws(a, b)) and answer:
        raise Mistake(f"You say that {a} dominates {b}. But it is {flaws[0]}, so the other may do better.")
    if not flaws and not answer:
        raise Mistake(f"{a} dominates {b}, for it is worse in nothing. A tie is allowed.")


@question(
    hint="Four comparisons, joined by `and`. For sets, `<=` means “is a subset of”.",
    solution="With `<`, two equal labels would both be kept, and most ties here are from waiting.",
    answer=worked.dominates,
)
def _dominates(dominates: Callable) -> None:
    a = Label((0, 2, 4), -20, 70, 6, frozenset({1, 2, 4}))
    changes: list[dict] = [{}, {"cost": -15}, {"time": 80}, {"load": 7}]
    changes += [{"closed": frozenset(closed)} for closed in ({1, 2, 3, 4}, {1, 3, 4, 5})]
    for b in (a._replace(route=(0, 1, 4), **change) for change in changes):
        _require_compared(a, b, dominates(a, b))
        _require_compared(b, a, dominates(b, a))


def _referee(trace: Trace) -> Iterator[Taken | list[Label]]:
    """Labels may be taken in any order, and compared when they are made or when they are taken."""
    problem, duals = trace.arguments
    made, kept, dropped = {(0,): first_label(problem)}, list[Label](), set[tuple]()
    taken: Taken | None = None
    for call in trace:
        if call.name == "dominates":
            a, b = call.arguments
            if a.route[-1] != b.route[-1] or a.route == b.route:
                raise Mistake(f"You compared {a} with {b}. Compare only different labels at the same place.")
            _require_compared(a, b, call.result)
            if call.result and b.route not in dropped:
                yield from filter(None, [taken])
                taken, dropped = None, dropped | {b.route}
                yield Taken(b, [*(other for other in kept if other not in (a, b)), a], {}, a)
            continue
        _, label, j, _ = call.arguments
        if label.route not in made:
            raise Mistake(f"You extended {label}, which extend never made. Begin with first_label(problem).")
        if label.route[1:] and not label.route[-1]:
            raise Mistake(f"You extended {label}, which is back at the terminal. That route is finished.")
        if not taken or taken.label != label:
            yield from filter(None, [taken])
            if label.route in dropped and label not in kept:
                raise Mistake(f"You extended {label}, though you had found that it is dominated.")
            taken, kept = Taken(label, kept, {}), [*kept, label]
        _require_extended(problem, label, j, duals, call.result)
        taken.made[j] = call.result
        made |= {call.result.route: call.result} if call.result else {}
    yield from filter(None, [taken])
    finished = [trace.result] if isinstance(trace.result, Label) else list(trace.result)
    for label in (label for label in made.values() if label.route[-1] or not label.route[1:]):
        for j in () if label.route in dropped else problem.successors(label.route[-1]):
            if worked.extend(problem, label, j, duals) and (*label.route, j) not in made:
                raise Mistake(f"You never extended {label} to {j}, though nothing was found to dominate it.")
    for a, b in permutations(kept, 2):
        if a.route[-1] == b.route[-1] and worked.dominates(a, b) and kept.index(a) < kept.index(b):
            raise Mistake(f"You extended {b}, though {a} dominates it. Test each label against those kept.")
    back = [label for label in made.values() if label.route[1:] and not label.route[-1]]
    if any(label not in back for label in finished) or bool(back) != bool(finished):
        raise Mistake("Return a list of the labels that have come back to the terminal, and no others.")
    least = min((column.reduced_cost(duals) for column in all_routes(problem)), default=0)
    if differ(best := min((label.cost for label in finished), default=0), least):
        raise Mistake(f"Your best route has a reduced cost of {number(best)}, but one has {number(least)}.")
    yield finished


labels = Build(
    parts=[_extend, _dominates],
    loop=worked.labelling,
    hint="""Keep a list of the labels that wait, a list of those finished, and for each place a list of those
    kept there. `min(waiting, key=lambda label: label.time)` is the earliest.""",
    solution="Among labels of the same time we take the cheapest first, as it is the likeliest to dominate.",
    referee=_referee,
    trials=_trials,
    view=routes.labels,
    most_calls=5000,
)


def _plans() -> dict[str, tuple[Problem, Values]]:
    problem = lorries.terminal()
    root = {(1, 3): 1, (2, 4, 5): 0.5, (2, 6, 5): 0.5, (4, 6): 0.5}
    rounded = {(1, 3): 1 - 1e-12, (2, 4, 5): 0.8, (6,): 0.8, (2, 5): 0.2, (4, 6): 0.2}
    plans = {"the root's plan": root, "a plan with rounding in it": rounded}
    return {
        name: (problem, {problem.column((0, *route, 0)): x for route, x in plan.items()})
        for name, plan in plans.items()
    }


@question(
    hint="`pairwise(column.name)` gives a route's arcs. `flows.get(arc, 0)` starts a total off.",
    solution="Two half routes that share an arc make a whole lorry on it.",
    answer=worked.arc_flows,
)
def _arc_flows(arc_flows: Callable) -> None:
    for _, values in _plans().values():
        got, right = plain(arc_flows(values)), worked.arc_flows(dict(values))
        for arc in (arc for arc in [*right, *got] if differ(got.get(arc, 0), right.get(arc, 0))):
            raise Mistake(
                f"For {values}, the flow on {arc} is {number(right.get(arc, 0))}, not {got.get(arc, 0)}."
            )


@question(
    hint="Go through the pairs `(a, b)` in `problem.distance`. Which leave i, and which enter j?",
    solution="Many lorries leave the terminal and come back to it, so its other arcs must stay.",
    answer=worked.bans_to_force,
)
def _bans_to_force(bans_to_force: Callable) -> None:
    problem = lorries.terminal()
    for i, j in (2, 4), (0, 4), (5, 0):
        got, right = {*plain(bans_to_force(problem, i, j))}, worked.bans_to_force(problem, i, j)
        for a, b in sorted(right - got):
            raise Mistake(
                f"To force {i} → {j}, ban {a} → {b} too: a plan that drives it cannot drive {i} → {j}."
            )
        for a, b in sorted((got - right) & {*problem.distance}):
            raise Mistake(
                f"To force {i} → {j} you ban {a} → {b}, but a plan that drives {i} → {j} may need it."
            )


def _split_referee(trace: Trace) -> Iterator[tuple]:
    (problem, values), children = trace.arguments, trace.result
    if not isinstance(children, Mapping) or len(children) != 2:
        raise Mistake(
            "Return a dictionary with two entries, each from a child's label to the arcs that it bans."
        )
    bans = [{*plain(banned)} & {*problem.distance} for banned in children.values()]
    for label, banned in zip(children, bans, strict=True):
        if all(banned.isdisjoint(pairwise(column.name)) for column in values):
            why = "Choose an arc whose flow is not within 1e-6 of 0 or 1."
            raise Mistake(f"The child {label!r} still allows this plan. {why}", (values, label, banned))
        yield values, label, banned
    forcing = [worked.bans_to_force(problem, *min(banned)) if len(banned) == 1 else None for banned in bans]
    if forcing[0] != bans[1] and forcing[1] != bans[0]:
        raise Mistake("One child must ban a single arc, and the other must force that same arc.")


arc_branching = Build(
    parts=[_arc_flows, _bans_to_force],
    loop=worked.branch,
    hint="`min(flows, key=...)` finds the flow that is nearest to a half. One arc alone is `{(i, j)}`.",
    solution="Any fractional arc is legal. The one nearest to a half asks both children to move far.",
    referee=_split_referee,
    trials=_plans,
    view=lambda problem, _: routes.split(problem),
)
