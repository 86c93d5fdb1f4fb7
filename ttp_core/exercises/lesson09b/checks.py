"""The reader builds a bound from clusters, by cutting planes (lesson 09b)."""

from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from numbers import Real
from typing import Any

from ttp_core.examples import corridors
from ttp_core.examples.triangle import triangle
from ttp_core.exercises import Build, Mistake, Trace, plain, question
from ttp_core.exercises.checking.exercise import brief
from ttp_core.exercises.lesson09.given import neighbours
from ttp_core.exercises.lesson09b import algorithm as worked
from ttp_core.exercises.lesson09b.given import least_loss
from ttp_core.timetabling.instance import Instance
from ttp_core.views.timetables.proving import Round, cutting, floor_of

Cluster = frozenset[str]
Cuts = dict[Cluster, float]

_LINE = corridors.small()
_ROUNDING = 1e-5


def _named(cluster: Iterable[str]) -> str:
    return " + ".join(sorted(cluster))


def _written(cuts: Cuts) -> str:
    return "; ".join(f"{_named(cluster)} ≥ {least:g}" for cluster, least in cuts.items()) or "no cuts"


def _clusters(answer: Any, what: str) -> set[Cluster]:
    if not isinstance(answer, Collection) or any(isinstance(part, str) for part in answer):
        raise Mistake(f"{what} must be a set of clusters, each a frozenset of trains, not {brief(answer)}.")
    return {frozenset(cluster) for cluster in answer}


def _cuts(answer: Any, what: str) -> Cuts:
    if not isinstance(answer, Mapping) or not all(isinstance(least, Real) for least in answer.values()):
        raise Mistake(f"{what} must be a dict from clusters to their least losses, not {brief(answer)}.")
    _clusters(answer, f"The keys of {what[0].lower()}{what[1:]}")
    return {frozenset(cluster): least for cluster, least in answer.items()}


def _optimum(trains: list[str], cuts: Cuts) -> dict[str, float]:
    return dict(zip(trains, floor_of(trains, cuts).guess.tolist(), strict=True))


def _require_cheapest(trains: list[str], cuts: Cuts, answer: Any, opening: str) -> dict[str, float]:
    guess = plain(answer)
    if not isinstance(guess, dict) or not all(isinstance(guess.get(train), Real) for train in trains):
        raise Mistake(f"{opening} must be a dict with a number for every train, not {brief(answer)}.")
    for train in trains:
        if guess[train] < -_ROUNDING:
            raise Mistake(f"{opening} has {train} lose {guess[train]:g}. No loss is below 0.")
    for cluster, least in cuts.items():
        if (given := sum(guess[train] for train in cluster)) < least - _ROUNDING:
            raise Mistake(f"{opening} gives {_named(cluster)} only {given:g}, but their cut asks {least:g}.")
    total, right = sum(guess[train] for train in trains), sum(_optimum(trains, cuts).values())
    if total > right + _ROUNDING * (1 + right):
        raise Mistake(f"{opening} loses {total:g} in all, but {right:g} is enough to satisfy the cuts.")
    return {train: max(0, guess[train]) for train in trains}


@question(
    hint="""`model.add_variable(f"loss{n}", lowBound=0)` makes a variable. `model += ...` adds
    the objective, or a constraint. After `model.solve(pulp.HiGHS(msg=False))`, ask each `.value()`.""",
    solution="The LP may have several optimal solutions. Any will do, for the bound is their total.",
    answer=worked.cheapest_losses,
)
def _cheapest_losses(cheapest_losses: Callable) -> None:
    trains = ["Local 1", "Local 2", "Freight", "Express"]
    a, b, c, d = trains
    cases: list[dict] = [
        {(a, b): 10},
        {(a, b): 10, (b, c): 8},
        {(a, b): 5, (b, c): 5, (a, c): 5},
        {(a, b): 5, (b, c): 48, (a, b, c): 53, (c, d): 1},
        {},
    ]
    for rows in cases:
        cuts: Cuts = {frozenset(cluster): least for cluster, least in rows.items()}
        guess = cheapest_losses(trains, cuts)
        try:
            _require_cheapest(trains, cuts, guess, f"With {_written(cuts)}, your solution")
        except Mistake as mistake:
            raise Mistake(
                f"{mistake} Hold your model against the LP: it minimises the sum of all the losses, which "
                "may be fractions and have lowBound=0, with a >= constraint for each cut. "
                "Solve, then ask .value()."
            ) from None


def _require_broken(line: Instance, clusters: set[Cluster], guess: Mapping[str, float], answer: Any) -> Cuts:
    broken = _cuts(answer, "The result of broken_cuts")
    for cluster in sorted(clusters | {*broken}, key=sorted):
        if cluster not in clusters:
            raise Mistake(f"broken_cuts returns {_named(cluster)}, which is not among its clusters.")
        least, given = least_loss(line, cluster), sum(guess[train] for train in cluster)
        facts = f"{_named(cluster)} lose at least {least:g}, and the LP gives them {given:.12g}"
        if cluster not in broken and given < least - 1e-3:
            raise Mistake(f"{facts}. That cut is violated, but broken_cuts leaves it out.")
        if cluster in broken and given > least - 1e-8:
            raise Mistake(f"{facts}. That cut holds (allow 1e-6 for rounding), but broken_cuts returns it.")
        if cluster in broken and abs(broken[cluster] - least) > _ROUNDING:
            raise Mistake(f"{facts}. So their cut asks {least:g}, and not {broken[cluster]:g}.")
    return broken


@question(
    hint="For each cluster, compare `least_loss(line, cluster)` with its trains' total in `guess`.",
    solution="Without the 1e-6, rounding could have us find the same cut again in every round.",
    answer=worked.broken_cuts,
)
def _broken_cuts(broken_cuts: Callable) -> None:
    near = neighbours(_LINE)
    pairs = worked.grown({frozenset([train]) for train in near}, near)
    clusters = pairs | worked.grown(pairs, near)
    cases: list[dict] = [
        {},
        {"Intercity": 48, "Shuttle": 12},
        {"Local": 30, "Intercity": 18 - 1e-9, "Shuttle": 11.5},
    ]
    for losses in cases:
        guess = dict.fromkeys(near, 0.0) | losses
        _require_broken(_LINE, clusters, guess, broken_cuts(_LINE, clusters, guess))
    other, everyone = triangle(), {frozenset(train.id for train in triangle().trains)}
    guess = {train.id: 0.0 for train in other.trains}
    _require_broken(other, everyone, guess, broken_cuts(other, everyone, guess))


def _require_grown(clusters: set[Cluster], near: dict, answer: Any) -> None:
    larger, right = _clusters(answer, "The result of grown"), worked.grown(clusters, near)
    on = f"From {', '.join(sorted(map(_named, clusters)))}, grown"
    for cluster in sorted(right - larger, key=sorted):
        raise Mistake(f"{on} misses {_named(cluster)}. A neighbour of any of a cluster's trains may join it.")
    for cluster in sorted(larger - right, key=sorted):
        if cluster in clusters:
            raise Mistake(f"{on} returns {_named(cluster)} as it was. Skip a neighbour that is in already.")
        raise Mistake(f"{on} makes {_named(cluster)}, which is none of those with just one neighbour more.")


@question(
    hint="Three loops: a cluster, a train of it, a neighbour of that. Add `cluster | {other}`.",
    solution="Two clusters can grow into the same one. A set keeps it once.",
    answer=worked.grown,
)
def _grown(grown: Callable) -> None:
    near = {"A1": ["B1"], "B1": ["A1", "C1"], "C1": ["B1", "D1"], "D1": ["C1"], "E1": []}
    for groups in [[["A1"], ["E1"]], [["B1", "C1"]], [["A1", "B1"], ["B1", "C1"]], []]:
        clusters = {frozenset(group) for group in groups}
        try:
            _require_grown(clusters, near, grown(clusters, near))
        except Mistake as mistake:
            raise Mistake(f"For near = {near}: {mistake}") from None


def _referee(trace: Trace) -> Iterator[Round]:
    line, rounds = trace.arguments
    near = neighbours(line)
    trains, made, stalled = list(near), 0, False
    cuts: Cuts = {}
    yield Round({}, dict.fromkeys(trains, 0))
    for call in trace:
        if call.name == "broken_cuts":
            made += 1
            if stalled or made > rounds:
                why = "the last one found no violated cut" if stalled else f"rounds is {rounds}"
                raise Mistake(f"You begin round {made}, though {why}.")
            guess = _require_cheapest(trains, cuts, call.arguments[2], f"The LP's solution in round {made}")
            if cuts:
                yield Round(cuts, guess)
            clusters = _clusters(call.arguments[1], "What you hand to broken_cuts")
            # A cut that is slack does not hold the bound up, and need not grow.
            tight = {old for old in cuts if sum(guess[train] for train in old) < cuts[old] + 1e-7}
            due = worked.grown(tight if cuts else {frozenset([train]) for train in trains}, near)
            for cluster in sorted(due - clusters - {*cuts}, key=sorted):
                raise Mistake(
                    f"Round {made} never tries {_named(cluster)}. Grow the clusters of all the cuts."
                )
            broken = _require_broken(line, clusters, guess, call.result)
            for cluster in sorted(broken, key=sorted):
                cuts = {**cuts, cluster: broken[cluster]}
                yield Round(cuts, guess, cluster)
            stalled = not broken
    returned = _cuts(trace.result, "What your loop returns")
    if made < rounds and not stalled:
        raise Mistake(f"Your loop stops after {made} of {rounds} rounds, while cuts are still being found.")
    for cluster in sorted({*cuts, *returned}, key=sorted):
        if returned.get(cluster) != cuts.get(cluster):
            raise Mistake(f"Return all the cuts that you found, and no others. Look at {_named(cluster)}.")
    ending = "No grown cluster gives a violated cut." if stalled else "The rounds are used up."
    yield Round(cuts, guess if stalled else _optimum(trains, cuts), ending=ending)


def _trials() -> dict[str, tuple]:
    return {
        "the five trains": (_LINE, 5),
        "the five trains, with one round": (_LINE, 1),
        "eight trains in three hours": (corridors.synthetic(stations=6, trains=8, period=180, seed=1), 3),
        "a train that is alone": (_LINE.only("Local"), 2),
    }


proof = Build(
    parts=[_cheapest_losses, _broken_cuts, _grown],
    loop=worked.find_cuts,
    hint="Begin with `{frozenset([train]) for train in near}` and no cuts. Later, grow `set(cuts)`.",
    solution="With no cuts the LP's losses are all 0, so the first round finds the pairs that conflict.",
    referee=_referee,
    trials=_trials,
    view=cutting,
)
