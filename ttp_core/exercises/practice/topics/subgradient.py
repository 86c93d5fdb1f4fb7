"""One step of the subgradient method: two commodities, three arcs with a capacity, and first tolls."""

from dataclasses import replace
from itertools import pairwise
from random import Random

from ttp_core import lagrangian
from ttp_core.exercises.practice.question import Part, Question, negated, products
from ttp_core.exercises.practice.topics import networks
from ttp_core.graphs import arc_name
from ttp_core.lagrangian import Routing
from ttp_core.multicommodity import Commodity, Path, Problem, all_paths
from ttp_core.tables import Table, number
from ttp_core.views import Frame
from ttp_core.views.commodities import shared_track


def attempt(chance: Random) -> Question | None:
    graph = networks.ladder(chance)
    source, sink = chance.choice([("A", "D"), ("A", "E"), ("B", "F"), ("C", "F")])
    goods = [
        Commodity("grain", "A", "F", chance.randint(3, 7)),
        Commodity("steel", source, sink, chance.randint(2, 5)),
    ]
    limited = sorted(chance.sample(list(graph.edges), 3))
    for arc in limited:
        graph.edges[arc]["capacity"] = chance.randint(2, 6)
    routes = [networks.routes(graph, k.source, k.sink) for k in goods]
    if not all(len(own) > 1 and any({*limited}.isdisjoint(pairwise(r)) for r in own) for own in routes):
        return None  # a way round every limit makes the problem feasible
    problem, tolls = Problem(graph, goods), {arc: chance.randint(1, 3) for arc in limited}
    size = chance.choice([0.5, 1])
    now = lagrangian.route(problem, tolls)
    slope = {arc: now.loads[arc] - problem.capacity[arc] for arc in limited}
    moved = {arc: tolls[arc] + size * slope[arc] for arc in limited}
    if has_ties(now) or max(slope.values()) <= 0 or min(moved.values()) >= 0:
        return None
    then = lagrangian.route(problem, {arc: max(0, toll) for arc, toll in moved.items()})
    if then.paths == now.paths or min(now.bound, then.bound) <= 0:
        return None
    rows = [
        [arc_name(a), now.loads[a], problem.capacity[a], slope[a], tolls[a], moved[a], then.tolls[a]]
        for a in limited
    ]
    header = ["arc", "load", "capacity", "g", "w", "w + θ g", "new w"]
    untolled = {name: [stops(path), problem.length(path)] for name, path in now.paths.items()}
    downhill = [max(0, tolls[arc] - size * slope[arc]) for arc in limited]
    last = bound(then, "What is L at the new tolls?")
    trend = "L has risen." if then.bound > now.bound else "A step along a subgradient need not raise L."
    parts = [
        Part(
            "Relax the capacities, with the tolls w as their Lagrange multipliers. Find each commodity's "
            "shortest path under c + w, and its length.",
            {name: {"path": stops(path), "length": now.lengths[name]} for name, path in now.paths.items()},
            "Add each toll to its arc's cost first, and pay no heed to the capacities.",
            _routed(now),
            form={k.name: {"path": "route", "length": "number"} for k in goods},
            slips=[(untolled, "The length includes tolls.")],
            pictured=lambda: [Frame(_routed(now), shared_track.draw_routing(now))],
        ),
        bound(now, "What lower bound L(w) on the optimum follows?"),
        Part(
            "Give the subgradient g of L at w.",
            networks.by_name(slope),
            "It is each arc's load less its capacity.",
            [
                "g is load less capacity, when each commodity takes its shortest path.",
                Table(header[:4], [r[:4] for r in rows]),
            ],
            slips=[
                (negated(networks.by_name(slope)), "Turn the signs: g is positive on an overloaded arc."),
                ([max(0, g) for g in slope.values()], "g is negative where there is room to spare."),
            ],
        ),
        Part(
            f"Take one step of size θ = {number(size)}. What are the new tolls?",
            networks.by_name({arc: then.tolls[arc] for arc in limited}),
            "Each toll becomes max(0, w + θ g).",
            ["Move each toll along g, but never below 0.", Table(header, rows)],
            slips=[
                (list(moved.values()), "A toll cannot be negative: stop it at 0."),
                (downhill, "We maximise L, so step along g, not against it."),
            ],
        ),
        replace(
            last, hint="Find the shortest paths afresh.", working=f"{_routed(then)} {last.working} {trend}"
        ),
    ]
    story = f"{wanted(problem)} Three arcs have a capacity, which the two share, and a toll w."
    table = networks.arc_table(graph, "cost", "capacity", toll=tolls)
    return Question(
        (problem, tolls, size), "one-step", story, [table], parts, lambda: shared_track.demands(problem)
    )


def bound(routing: Routing, task: str) -> Part:
    """The part that asks for L(w)."""
    problem, lengths = routing.problem, routing.lengths
    charged = [(k.demand, lengths[k.name]) for k in problem.commodities]
    tolled = [(toll, problem.capacity[arc]) for arc, toll in routing.tolls.items() if toll]
    total, refund = (sum(a * b for a, b in pairs) for pairs in (charged, tolled))
    return Part(
        task,
        routing.bound,
        "L(w) = Σ demand × shortest length − Σ toll × capacity.",
        f"L = Σ demand × length − Σ toll × capacity = {products(charged)} − ({products(tolled)}) = "
        f"{number(routing.bound)}.",
        slips=[
            (total, "Take off Σ toll × capacity."),
            (total + refund, "Σ toll × capacity is taken off, not added."),
            (sum(lengths.values()) - refund, "Multiply each length by its commodity's demand."),
        ],
    )


def has_ties(routing: Routing) -> bool:
    """Has any commodity two shortest paths?"""
    problem = routing.problem
    lengths = [(path.commodity, problem.length(path, routing.tolls)) for path in all_paths(problem)]
    return any(lengths.count(shortest) != 1 for shortest in routing.lengths.items())


def stops(path: Path) -> str:
    return "".join(str(arc[0]) for arc in path.arcs) + str(path.arcs[-1][1])


def wanted(problem: Problem) -> str:
    goods = (
        f"{number(k.demand)} wagons of {k.name} from {k.source} to {k.sink}" for k in problem.commodities
    )
    return f"Send {' and '.join(goods)}."


def _routed(routing: Routing) -> str:
    ways = (
        f"{k} takes {path.route}, of length {number(routing.lengths[k])}" for k, path in routing.paths.items()
    )
    return f"Under c + w, {', and '.join(ways)}."
