"""Exercises that only saved copies of the first release's lessons use. `moved.py` leads to them."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial
from itertools import accumulate, combinations_with_replacement, pairwise
from random import Random

import networkx as nx

from ttp_core import column_generation, decomposition
from ttp_core.errors import InputError
from ttp_core.examples import corridors, freight, railway
from ttp_core.examples.plans import dispatchers_plan
from ttp_core.exercises import Mistake, compare, plain, question
from ttp_core.exercises.lesson03 import Routes, arc_flow
from ttp_core.exercises.lesson04.checks import judge_leaving, simplex_method
from ttp_core.exercises.lesson06 import Tolls
from ttp_core.exercises.lesson07 import DALE_TO_ELM
from ttp_core.graphs import Node, dijkstra
from ttp_core.min_cost_flow import Flow
from ttp_core.multicommodity import Commodity, Path, Problem, shortest_paths
from ttp_core.tables import number
from ttp_core.timetabling import Instance, find_conflicts
from ttp_core.timetabling.solver import branching
from ttp_core.views.wording import listed


def feeders(graph: nx.DiGraph, target: Node) -> set[Node]:
    marked, waiting = {target}, [target]
    while waiting:
        for node in graph.predecessors(waiting.pop()):
            if node not in marked:
                marked.add(node)
                waiting.append(node)
    return marked


@question(
    hint="Keep a set of marked nodes and a list. Never list a node twice, or a cycle will trap you.",
    solution="It is the lesson's search, run against the arrows. The order of the list does not matter.",
    answer=feeders,
)
def backward_search(function: Callable[[nx.DiGraph, Node], Iterable[Node]]) -> None:
    line = nx.path_graph(6, create_using=nx.DiGraph)
    cases = [("a line 0 → 1 → … → 5", line, 3), *(("the railway", railway(), i) for i in railway())]
    for name, graph, target in cases:
        given, right = set(plain(function(graph, target))), nx.ancestors(graph, target) | {target}
        if given == right:
            continue
        if given | {target} == right:
            raise Mistake("Include the target itself: a single node is a directed path.")
        if len(given) > 1 and given | {target} == nx.descendants(graph, target) | {target}:
            raise Mistake("Those are the nodes that can be reached from the target. Search against the arcs.")
        if given | {target} == {target, *graph.predecessors(target)}:
            raise Mistake("Those are only the nodes one arc away. Carry on from each node that you mark.")
        expected, got = (listed(sorted(map(str, nodes))) for nodes in (right, given))
        raise Mistake(f"For target {target} on {name}, the answer is {expected}, but you return {got}.")


@question(
    hint="`zip(stops, stops[1:])` runs through the arcs of a route, and so does `itertools.pairwise(stops)`.",
    solution="This is the easy half of the theorem. There is no choice to make, so the arc flow is unique.",
    answer=arc_flow,
)
def compose(function: Callable[[Routes], Flow]) -> None:
    plan = decomposition.solve(railway(), dispatchers_plan())
    trials: list[Routes] = [
        [(["a", "b", "c"], 2)],
        [(["a", "b"], 2), (["a", "b", "c"], 5)],
        [(["a", "b", "c", "a"], 4)],
        [(list(piece.nodes), int(piece.amount)) for piece in plan.pieces],
    ]
    for routes in trials:
        given, right = defaultdict(int, plain(function(routes))), arc_flow(routes)
        for arc in [*right, *given]:
            if given[arc] == right.get(arc, 0):
                continue
            amounts = [amount for stops, amount in routes if arc in pairwise(stops)]
            if len(amounts) > 1 and given[arc] in amounts:
                raise Mistake("Where two routes share an arc, one overwrites the other. Add them up.")
            raise Mistake(
                f"For {routes}, the flow on {arc} is {right.get(arc, 0)}, but you have {given[arc]}."
            )


ratio_test = replace(simplex_method.parts[1], judge=partial(judge_leaving, given_as=list))


def next_toll(toll: float, load: float, capacity: float, theta: float) -> float:
    return max(0, toll + theta * (load - capacity))


@question(
    hint="Move by θ times the subgradient. What if that takes the toll below zero?",
    solution="The subgradient is load − capacity, and `max` keeps the toll at 0 or above.",
    answer=next_toll,
)
def toll_update(update: Callable[..., float]) -> None:
    for toll, load, capacity, theta in [(3, 8, 6, 1), (1, 8, 6, 0.25), (3, 4, 6, 0.5), (1, 0, 5, 0.5)]:
        got, excess = update(toll, load, capacity, theta), load - capacity
        slips = {
            toll - theta * excess: "An overloaded arc should get dearer, and one with room cheaper.",
            toll + theta * excess: "A toll must not fall below 0.",
            max(0, toll + excess): "The step size θ is missing.",
            theta * excess: "That is the change. Add it to the old toll.",
            toll + theta * max(0, excess): "A toll on an arc with room to spare has to come down.",
        }
        if not math.isclose(got, wanted := next_toll(toll, load, capacity, theta), abs_tol=1e-9):
            case = f"With toll {toll}, load {load}, capacity {capacity} and θ = {theta}"
            raise Mistake(f"{case} you give {number(got)}, not {number(wanted)}. {slips.get(got, '')}")


Sigma = Mapping[str, float]


def _pricing_trials() -> Iterator[tuple[str, Problem, list[Path] | None]]:
    base = freight.shipments()
    yield "the railway", base, freight.cautious_paths()
    yield "the railway, starting in phase I", base, None
    own = base.changed("grain", costs={("Glen", "Elm"): 1}).changed("steel", costs={("Bay", "Cove"): 3})
    yield "a railway where each commodity has its own costs", own, freight.cautious_paths()
    doubled: nx.MultiDiGraph = nx.MultiDiGraph(base.graph)
    doubled.add_edge("Cove", "Dale", cost=2, capacity=1)
    yield "a railway with parallel arcs", Problem(doubled, base.commodities), []
    halves = [
        Commodity(k.name, k.source, k.sink, k.demand, costs={("Ford", "Dale"): 2.25})
        for k in base.commodities
    ]
    yield "a railway where the savings are small", Problem(base.graph, halves), freight.cautious_paths()
    yield "a grid", freight.grid(6, 12), None


def _fault(problem: Problem, tolls: Tolls, sigma: Sigma, paths: list[Path]) -> str:
    """Any paths will do, so long as each has a negative reduced cost and there is one whenever one exists."""

    def reduced(path: Path) -> float:
        return problem.length(path, tolls) - sigma[path.commodity]

    def without_own_costs(path: Path) -> float:
        return sum(float(problem.network.cost[arc]) + tolls[arc] for arc in path.arcs) - sigma[path.commodity]

    shortest = shortest_paths(problem, tolls)
    common_costs = "Take each cost from problem.cost(k.name, arc), which may differ from the network's."
    exact = all(float(value).is_integer() for value in [*tolls.values(), *sigma.values()])
    for path in paths:
        if reduced(path) >= (0 if exact else 1e-6):  # rounding may make a reduced cost of 0 look negative
            why = "Return a path only if its length is strictly below σ."
            if problem.length(path) < sigma[path.commodity] - 1e-6:
                why = "Its cost alone is below σ, so it seems that the tolls are left out or subtracted."
            if without_own_costs(path) < min(0, reduced(path)) - 1e-6:
                why = common_costs
            return f"it returns {path}, whose reduced cost is {number(reduced(path))}. {why}"
    missed = min(shortest.values(), key=reduced)
    if reduced(missed) > -1e-6 or any(reduced(path) < -1e-6 for path in paths):
        return ""
    why = "Is every commodity priced, and is the test length < σ?"
    if without_own_costs(missed) > reduced(missed) + 1e-6:
        why = common_costs
    elif reduced(shortest_paths(problem, {})[missed.commodity]) > -1e-6:
        why = "It is not the cheapest path without tolls. Does your search run on cost + toll?"
    elif reduced(missed) > -1:
        why = "Even a small saving counts."
    return f"it finds nothing, yet {missed} has a reduced cost of {number(reduced(missed))}. {why}"


def price(problem: "Problem", tolls: dict, sigma: dict) -> list[Path]:
    paths = []
    for k in problem.commodities:
        length = {arc: problem.cost(k.name, arc) + tolls[arc] for arc in problem.network.arcs}
        tree = dijkstra.solve(problem.network, k.source, length=length)
        if k.sink in tree.distance and tree.distance[k.sink] < sigma[k.name] - 1e-9:
            paths.append(Path(k.name, tree.arcs_to(k.sink)))
    return paths


@question(
    hint="""For each commodity, build a dictionary from each arc to its cost plus its toll, and give it to
    Dijkstra. Then compare the distance to the sink with σ.""",
    solution="The small margin stops rounding from passing off a reduced cost of 0 as a negative one.",
    answer=price,
)
def path_pricing(pricing: column_generation.Pricing) -> str:
    """Run the real loop, and look over the shoulder of the student's function in every round."""

    def watched(problem: Problem, tolls: Tolls, sigma: Sigma) -> list[Path]:
        returned = pricing(problem, dict(tolls), dict(sigma))
        if isinstance(returned, Path) or not isinstance(returned, list | tuple | set | Iterator):
            raise Mistake(f"it returns {returned!r}. Return a list of paths, empty if none is worth adding.")
        paths = [problem.checked_path(path) for path in returned]
        if fault := _fault(problem, tolls, sigma, paths):
            raise Mistake(fault)
        return paths

    trials = list(_pricing_trials())
    for name, problem, start in trials:
        try:
            column_generation.solve(problem, start=start, pricing=watched)
        except (Mistake, InputError) as fault:
            raise Mistake(f"On {name}: {fault}") from None
    return f"Your function drove the real loop to the optimum of {len(trials)} problems."


@question(
    hint="Work out both terms of the maximum, for each order.",
    solution="Freight first: max(2, 3 + 13 − 8) = 8. Intercity first: max(2, 3 + 8 − 13) = 2.",
    answer=(8, 2),
)
def gaps(answer: Sequence[int]) -> None:
    line = corridors.small()
    freight, intercity = line.train("Freight"), line.train("Intercity")
    behind = line.min_gap(DALE_TO_ELM, freight, intercity)
    ahead = line.min_gap(DALE_TO_ELM, intercity, freight)
    first, second = plain(answer)
    if (first, second) == (ahead, behind):
        raise Mistake(
            "The other way round: it is the fast train behind the slow one that needs the long gap."
        )
    if first != behind:
        slips = {
            5: "After 5 minutes they would reach Elm together. Add the arrival headway.",
            7: "At Elm it is the arrival headway that counts, which is 3.",
        }
        raise Mistake(
            slips.get(first, "For the first: when is the earliest that the Intercity may reach Elm?")
        )
    if second != ahead:
        raise Mistake(
            "The first is right. The Freight never catches up, but it must still keep a headway at Dale."
        )


def _in_conflict(t_j: int, t_k: int, b_jk: int, b_kj: int, q: int) -> bool:
    return (t_k - t_j) % q < b_jk or (t_j - t_k) % q < b_kj


@question(
    hint="In Python, `(t_k - t_j) % q` is the time from one to the other, forwards round the clock.",
    solution="On a circle each train follows the other, so there are two gaps to test.",
    answer=_in_conflict,
)
def conflict_test(in_conflict: Callable[..., bool]) -> None:
    cases = [
        (10, 13, "k leaves 3 minutes after j, and needs 8."),
        (10, 30, "They are far apart, in either order."),
        (10, 18, "A gap of exactly b_jk is allowed."),
        (10, 5, "Here k leaves first, so it is b_kj that counts."),
        (10, 9, "Here k leaves first, and j follows too soon."),
        (10, 8, "A gap of exactly b_kj is allowed."),
        (10, 10, "They leave together."),
        (58, 2, "The timetable repeats: minute 2 comes 4 minutes after minute 58."),
        (0, 59, "The timetable repeats: minute 0 comes 1 minute after minute 59."),
    ]
    trials = [((t_j, t_k, 8, 2, 60), why) for t_j, t_k, why in cases]
    trials += [((1, t_k, 3, 5, 20), "Use the b_jk, b_kj and q that are given.") for t_k in range(20)]
    for arguments, why in trials:
        if (result := in_conflict(*arguments)) != _in_conflict(*arguments):
            raise Mistake(f"in_conflict{arguments} gives {result}, not {_in_conflict(*arguments)}. {why}")


Gains = Sequence[Sequence[float]]


def _gain_if(gains: Gains, may_follow: Callable[[int, int], bool]) -> float:
    """The best gain under a mistaken rule for the offsets of one leg and the next."""
    best = list(gains[0])
    for leg in gains[1:]:
        best = [gain + max(b for o, b in enumerate(best) if may_follow(o, at)) for at, gain in enumerate(leg)]
    return max(best)


def best_gain(gains: Gains) -> float:
    best = gains[0]
    for leg in gains[1:]:
        best = [gain + so_far for gain, so_far in zip(leg, accumulate(best, max), strict=True)]
    return max(best)


@question(
    hint="Keep a list `best` for the legs so far. Its running maximum is `itertools.accumulate(best, max)`.",
    solution="Start from the first leg's gains. For each later leg, add its gains to the running maximum.",
    answer=best_gain,
)
def train_pricing(function: Callable[[Gains], float]) -> str:
    random = Random(8)
    sizes = [(2, 3), (3, 3), (1, 4), (3, 4), (4, 5), (5, 6)] * 4
    tables = [[[random.randint(-9, 9) for _ in range(width)] for _ in range(legs)] for legs, width in sizes]
    # On the first table each of the usual mistakes gives a different number.
    for gains in [[[6, 0, 8], [5, 1, 7], [9, 2, 0], [0, 2, 6]], *tables]:
        paths = combinations_with_replacement(range(len(gains[0])), len(gains))
        right = max(sum(leg[place] for leg, place in zip(gains, path, strict=True)) for path in paths)
        found = function([list(leg) for leg in gains])
        slips = {
            _gain_if(gains, lambda before, after: True): "An offset may not fall from one leg to the next.",
            _gain_if(gains, lambda before, after: before == after): "The train may wait: offsets can rise.",
            _gain_if(gains, lambda before, after: before >= after): "Your offsets fall. They may only rise.",
            _gain_if(gains, lambda before, after: 0 <= after - before <= 1): "It may wait over a minute.",
        }
        seen = f"For {gains} the best is {right}, not {number(found)}."
        compare(found, right, {slip: f"{seen} {why}" for slip, why in slips.items()}, seen)
    return "That is the whole of pricing, apart from the walk back."


def overfull(load: Sequence[float], headway: int) -> list[int]:
    q = len(load)
    return [u for u in range(q) if sum(load[(u + t) % q] for t in range(headway)) > 1 + 1e-9]


@question(
    hint="The window that opens at `u` holds `load[(u + t) % len(load)]` for each t below the headway.",
    solution="Try each opening minute. (The package tries only the minutes in use.)",
    answer=overfull,
)
def overfull_windows(function: Callable[[Sequence[float], int], Sequence[int]]) -> None:
    # The load, the headway, and what a mistake that first shows here is likely to be.
    cases: list[tuple[list[float], int, str]] = [
        ([0, 0, 0, 1, 1, 0, 0, 0], 2, "Return the minutes at which overfull windows open."),
        ([0, 0, 0, 0.75, 0, 0.75, 0, 0, 0], 2, "A window of 2 minutes covers u and u + 1, and no more."),
        ([0, 0, 0, 0, 0.5, 0.25, 0.5, 0, 0, 0], 3, "A window of 3 minutes covers u, u + 1 and u + 2."),
        ([0, 0, 0, 0, 1, 0.5, 0, 0, 0], 3, "A window may open at a minute with no load."),
        ([0.5, 0, 0, 0, 0, 0.75], 2, "The period repeats, so a window can wrap round its end."),
        ([0, 0, 0, 0, 0.2, 0.4, 0.3, 0.1, 0, 0, 0, 0], 4, "These add up to 1. Allow 1e-9 for rounding."),
    ]
    for load, headway, why in cases:
        found, right = sorted(plain(function(list(load), headway))), overfull(load, headway)
        if found != right:
            full = [u for u in range(len(load)) if math.isclose(sum((load * 2)[u : u + headway]), 1)]
            if found == sorted(right + full) and set(load) <= {0, 1}:
                why = "A window that holds exactly 1 is full, but its row is not broken."
            raise Mistake(f"For {load} and a headway of {headway} the answer is {right}, not {found}. {why}")


def disjoint_pairs(instance: Instance) -> float:
    pairs: nx.Graph = nx.Graph()
    for conflict in find_conflicts(instance):
        ids = conflict.first, conflict.second
        if not pairs.has_edge(*ids):
            pairs.add_edge(*ids, weight=branching.least_loss(instance.only(*ids)))
    lost = sum(pairs.edges[pair]["weight"] for pair in nx.max_weight_matching(pairs))
    return sum(train.profit for train in instance.trains) - lost


@question(
    hint="""`timetabling.find_conflicts(instance)` names the pairs, as `.first` and `.second`. Sort them by
    `branching.least_loss(instance.only(first, second))`, dearest first. Skip a pair with a used train.""",
    solution="""Taking the dearest pairs first is good enough. The best choice of pairs is a maximum weight
    matching, which networkx can find:""",
    answer=disjoint_pairs,
)
def pair_bound(function: Callable[[Instance], float]) -> str:
    invented = [corridors.synthetic(stations=4, trains=6, period=60, seed=seed) for seed in (1, 2)]
    for instance in [corridors.small(), *invented]:
        bound, ideal = function(instance), sum(train.profit for train in instance.trains)
        best_by_pairs = disjoint_pairs(instance)
        said = f"On '{instance.name}' you return {number(bound)}."
        if bound < ideal / 2:
            raise Mistake(f"{said} Is that the loss? Take it off the ideal profit, {number(ideal)}.")
        if bound < best_by_pairs - 1e-6:
            raise Mistake(f"{said} Pairs that share no train cannot prove that much: one is counted twice.")
        if bound > (ideal + best_by_pairs) / 2 + 1e-6:
            raise Mistake(f"{said} That is valid, but the dearest pairs prove far more.")
    return "On the small railway the best pairs prove 350, which already beats the LP's 362."
