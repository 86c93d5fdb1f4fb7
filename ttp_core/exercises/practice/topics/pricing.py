"""One round of column generation, in which the tolls matter and every number has only one right value."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise
from random import Random

import networkx as nx

from ttp_core import column_generation
from ttp_core.column_generation import Added, Priced, Round, Solved, Step, Tolled
from ttp_core.exercises.practice import judges
from ttp_core.exercises.practice.question import Part, Question, negated, products
from ttp_core.exercises.practice.topics import networks, subgradient
from ttp_core.graphs import arc_name
from ttp_core.multicommodity import Commodity, Path, Problem
from ttp_core.tables import Table, number
from ttp_core.views import Frame
from ttp_core.views.commodities import column_rounds, shared_track

_LABELS = ["P1", "P2", "P3"]


def attempt(chance: Random) -> Question | None:
    if not (invented := _invented(chance)):
        return None
    problem, start = invented
    steps = []
    for step in column_generation.steps(problem, start=start):
        steps.append(step)
        if isinstance(step, Added):
            break
    added = steps[-1]
    if not isinstance(added, Added) or added.round.lower <= 0 or not any(added.round.plan.tolls.values()):
        return None
    if subgradient.has_ties(added.round.routing):  # the master's flows and duals are unique as invented
        return None
    now = added.round
    parts = [
        replace(_master(now), pictured=lambda: _pictured(problem, steps, Solved)),
        replace(_duals(now), pictured=lambda: _pictured(problem, steps, Tolled)),
        replace(_shortest(now), pictured=lambda: _pictured(problem, steps, Priced)),
        subgradient.bound(now.routing, "What lower bound L(w) on the true optimum follows?"),
        Part(
            "Which paths enter the master?",
            [subgradient.stops(path) for path in added.paths],
            "A path enters if its reduced cost is negative. Zero is not enough.",
            "Each shortest path with a negative reduced cost enters. Its column holds its cost without "
            "tolls, a 1 in its commodity's constraint, and a 1 in that of each arc that it uses.",
            form=["route"],
            rule=judges.ANY_ORDER,
        ),
    ]
    rows = [[label, path.commodity, path.route] for label, path in zip(_LABELS, start, strict=True)]
    return Question(
        invented,
        "one-round",
        f"{subgradient.wanted(problem)} They share the arcs' capacities. So far the master has three paths.",
        [Table(["", "commodity", "path"], rows), networks.arc_table(problem.graph, "cost", "capacity")],
        parts,
        lambda: shared_track.demands(problem),
    )


def _master(now: Round) -> Part:
    plan = now.plan
    [full] = [arc for arc, toll in plan.tolls.items() if toll]
    costs = products((x, plan.problem.length(path)) for path, x in plan.flows.items())
    return Part(
        "Solve the restricted master by inspection: the cheapest flows on these paths alone.",
        dict(zip(_LABELS, plan.flows.values(), strict=True)) | {"cost": plan.objective},
        "Steel has only one path. Grain takes its cheaper path as far as the shared capacity allows.",
        f"All the steel takes P3. Grain takes the cheaper P1 until {arc_name(full)} is full, and the "
        f"rest takes P2. The cost is {costs} = {number(plan.objective)}.",
    )


def _duals(now: Round) -> Part:
    plan, sigma = now.plan, dict(now.plan.sigma)
    tolls = networks.by_name({arc: plan.tolls.get(arc, 0) for arc in plan.problem.graph.edges})
    first, second, third = (plan.problem.length(path) for path in plan.flows)
    toll = number(second - first)
    return Part(
        "Find each arc's toll w (its dual price), and each commodity's price σ. Only a full arc has a toll, "
        "and each path in use has length σ under c + w.",
        tolls | sigma,
        "Grain uses two paths, so the toll must make them equally long.",
        f"P2 meets no full arc, so σ(grain) is its cost, {number(second)}. P1 must be as long, so the "
        f"full arc's toll is {number(second)} − {number(first)} = {toll}. P3 is charged that too, so "
        f"σ(steel) = {number(third)} + {toll} = {number(sigma['steel'])}.",
        slips=[
            (negated(tolls) | sigma, "A toll is minus the dual of its capacity, so it is never negative."),
            (tolls | sigma | {"steel": third}, "σ includes the tolls on the path."),
        ],
    )


def _shortest(now: Round) -> Part:
    plan, paths = now.plan, now.routing.paths
    found = {
        k: {"path": subgradient.stops(p), "reduced cost": plan.reduced_cost(p)} for k, p in paths.items()
    }
    lengths = {name: [best["path"], now.routing.lengths[name]] for name, best in found.items()}
    return Part(
        "Find each commodity's shortest path under c + w, and its reduced cost.",
        found,
        "A path's reduced cost is its length under c + w, less its commodity's σ.",
        [
            f"The shortest path for {name} is {path.route}. Its reduced cost is its length less σ: "
            f"{number(now.routing.lengths[name])} − {number(plan.sigma[name])} = "
            f"{number(plan.reduced_cost(path))}."
            for name, path in paths.items()
        ],
        form={name: {"path": "route", "reduced cost": "number"} for name in paths},
        slips=[(lengths, "The paths are right, but those are their lengths: take off σ.")],
    )


def _invented(chance: Random) -> tuple[Problem, list[Path]] | None:
    """Both goods start on their cheapest paths, so that only a toll can make another worth adding.

    The two share an arc that is too small for both, and grain has a second path to overflow onto.
    """
    graph = networks.ladder(chance)
    grain = Commodity("grain", "A", "F", chance.randint(3, 7))
    source, sink = chance.choice([("A", "D"), ("A", "E"), ("B", "F"), ("C", "F")])
    steel = Commodity("steel", source, sink, chance.randint(2, 4))

    def by_cost(k: Commodity) -> list[list[str]]:
        ways = networks.routes(graph, k.source, k.sink)
        return sorted(ways, key=lambda route: nx.path_weight(graph, route, "cost"))

    cheapest, *dearer = by_cost(grain)
    routes = [cheapest, chance.choice(dearer), by_cost(steel)[0]]
    shared = set(pairwise(routes[0])) & set(pairwise(routes[2])) - set(pairwise(routes[1]))
    if not shared:
        return None
    narrow, wagons = chance.choice(sorted(shared)), grain.demand + steel.demand
    for arc in graph.edges:
        spare = -chance.randint(1, int(grain.demand) - 1) if arc == narrow else chance.randint(1, 3)
        graph.edges[arc]["capacity"] = wagons + spare
    problem = Problem(graph, [grain, steel])
    names = "grain", "grain", "steel"
    return problem, [problem.path(name, *route) for name, route in zip(names, routes, strict=True)]


def _pictured(problem: Problem, steps: list[Step], kind: type) -> Iterator[Frame]:
    for frame in map(column_rounds.rounds(problem).draw, (step for step in steps if isinstance(step, kind))):
        yield Frame(frame.sentence.removeprefix("Round 1. "), frame.picture, frame.tables)
