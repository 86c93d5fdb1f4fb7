"""The reader builds the subgradient method (lesson 05)."""

import math
from collections.abc import Callable, Iterator, Mapping
from numbers import Real
from typing import Any

import networkx as nx

from ttp_core import lagrangian
from ttp_core.errors import InputError
from ttp_core.examples import freight
from ttp_core.exercises import Build, Mistake, Trace, plain, question, spelt_as
from ttp_core.exercises.checking.answers import as_mistake
from ttp_core.exercises.lesson05 import algorithm as worked
from ttp_core.graphs import arc_name
from ttp_core.lagrangian import Routing, Step
from ttp_core.multicommodity import Commodity, Path, Problem
from ttp_core.tables import number
from ttp_core.views.commodities import lagrangian_bound

_BAY_COVE, _COVE_DALE, _FORD_DALE = ("Bay", "Cove"), ("Cove", "Dale"), ("Ford", "Dale")
ELSEWHERE = "another network (use only your arguments, and none of the notebook's variables)"


def plain_problem(graph: nx.DiGraph, commodities: list) -> Problem:
    """The problem, if it is of the plain kind that the reader's code is written for."""
    problem = Problem(graph, commodities)
    plain_arcs = all({"cost", "capacity"} <= data.keys() for *_, data in graph.edges(data=True))
    if graph.is_multigraph() or not plain_arcs or len(problem.capacity) < len(graph.edges):
        raise InputError("Your code is written for a DiGraph in which every arc has a cost and a capacity.")
    for k in problem.commodities:
        if k.costs or not k.takes_one_path:
            raise InputError(f"Your code knows only a source, a sink and a demand, but {k.name} has more.")
        if not nx.has_path(graph, k.source, k.sink):
            raise InputError(f"No path takes {k.name} from {k.source} to {k.sink}.")
    return problem


def second_network() -> Problem:
    """It shares no name with the railway, so code that leans on the notebook's variables fails on it."""
    graph: nx.DiGraph = nx.DiGraph()
    costs = {"PQ": 1, "QR": 1, "RS": 2, "PR": 5, "QS": 6, "PS": 9, "RQ": 1}
    capacities = {"PQ": 6, "QR": 3, "RS": 6, "PR": 4, "QS": 3, "PS": 2, "RQ": 1}
    for ends in costs:
        graph.add_edge(ends[0], ends[1], cost=costs[ends], capacity=capacities[ends])
    goods = [Commodity("ore", "P", "S", 2), Commodity("lime", "P", "R", 1.5), Commodity("oil", "Q", "S", 2)]
    return Problem(graph, goods)


def differ(a: float, b: float) -> bool:
    return not math.isclose(a, b, rel_tol=1e-6, abs_tol=1e-6)


def _cases() -> Iterator[tuple[Problem, dict]]:
    problem = freight.shipments()
    for tolls in [{}, {_BAY_COVE: 2, _COVE_DALE: 1.5}, {_COVE_DALE: 5, _FORD_DALE: 0.5}]:
        yield problem, dict.fromkeys(problem.graph.edges, 0) | tolls
    yield (other := second_network()), dict.fromkeys(other.graph.edges, 0) | {("Q", "R"): 3.5}


def _routing(problem: Problem, tolls: Mapping, routes: Any) -> Routing:
    """The reader's routes as the package's record, if they are paths at all."""
    names = [k.name for k in problem.commodities]
    routes = spelt_as(routes, [name for name in [*names, *problem.graph] if isinstance(name, str)])
    if not isinstance(routes, dict) or routes.keys() != set(names):
        raise Mistake(f"Return a dictionary with a route for each commodity's name, such as {names[0]!r}.")
    for name, route in routes.items():
        if route and all(stop in problem.graph for stop in route):
            raise Mistake(f"The route for {name} lists stations. List its arcs: pairwise(stations) has them.")
    with as_mistake():
        paths = {name: problem.checked_path(Path(name, routes[name])) for name in names}
    return Routing(problem, tolls, paths, {name: problem.length(path, tolls) for name, path in paths.items()})


def _require_cheapest(routing: Routing, step: Step | None = None) -> None:
    best = lagrangian.route(routing.problem, routing.tolls)
    for name, length in routing.lengths.items():
        if differ(length, best.lengths[name]):
            raise Mistake(
                f"You sent {name} by {routing.paths[name].route}, of length {number(length)} with the tolls, "
                f"but {best.paths[name].route} has length {number(best.lengths[name])}.",
                step,
            )


@question(
    hint="Inside the function, define `length(i, j, arc)`. It can see `tolls`.",
    solution="No commodity looks at the others, or at any capacity.",
    answer=worked.cheapest_routes,
)
def _routes(cheapest_routes: Callable) -> None:
    for problem, tolls in _cases():
        routes = cheapest_routes(problem.graph, list(problem.commodities), tolls)
        _require_cheapest(_routing(problem, tolls, routes))


def _require_bound(routing: Routing, answer: Any, step: Step | None = None) -> None:
    match plain(answer):
        case (bound, dict(excess)):
            pass
        case _:
            raise Mistake("Return two things: the bound, and then a dictionary of the excesses.", step)
    for arc, right in routing.excess.items():
        if arc not in excess:
            raise Mistake(f"{arc_name(arc)} has no excess. Even an empty arc has one: 0 − capacity.", step)
        if differ(excess[arc], right):
            load, capacity = number(routing.loads[arc]), number(routing.problem.capacity[arc])
            raise Mistake(
                f"{arc_name(arc)} carries {load} and has room for {capacity}, so its excess load is "
                f"{number(right)}, not {number(excess[arc])}.",
                step,
            )
    if differ(bound, routing.bound):
        charge = sum(routing.tolls[arc] * excess for arc, excess in routing.excess.items())
        raise Mistake(
            f"These routes cost {number(routing.bound - charge)}, and toll × excess adds up to "
            f"{number(charge)}. So L(w) is {number(routing.bound)}, not {number(bound)}.",
            step,
        )


@question(
    hint="Start each arc's excess at minus its capacity. Then add the demand along each route.",
    solution="One pass over the routes gives both their cost and the loads.",
    answer=worked.bound_and_excess,
)
def _bound(bound_and_excess: Callable) -> None:
    for problem, tolls in _cases():
        routing = lagrangian.route(problem, tolls)
        routes = {name: path.arcs for name, path in routing.paths.items()}
        _require_bound(routing, bound_and_excess(problem.graph, list(problem.commodities), tolls, routes))


def _require_moved(
    tolls: Mapping, excess: Mapping, theta: float, given: Any, step: Step | None = None
) -> None:
    for arc, right in worked.next_tolls(dict(tolls), dict(excess), theta).items():
        if arc not in given:
            raise Mistake(f"{arc_name(arc)} has no toll now. Keep one for every arc, even if it is 0.", step)
        if differ(given[arc], right):
            raise Mistake(
                f"{arc_name(arc)} had a toll of {number(tolls[arc])} and excess load {number(excess[arc])}. "
                f"With θ = {number(theta)} its next toll is {number(right)}, not {number(given[arc])}."
                + " A toll must not fall below 0."
                * (given[arc] < 0 == right),
                step,
            )


@question(
    hint="Move by θ times the excess. What if that takes the toll below zero?",
    solution="`max` keeps each toll at 0 or above, and so keeps the bound safe.",
    answer=worked.next_tolls,
)
def _next_tolls(next_tolls: Callable) -> None:
    for problem, tolls in _cases():
        excess = lagrangian.route(problem, tolls).excess
        _require_moved(tolls, excess, 0.25, plain(next_tolls(tolls, excess, 0.25)))


def _referee(trace: Trace) -> Iterator[Step]:
    """A round is a call of `bound_and_excess` at new tolls."""
    graph, commodities, first_step, rounds = trace.arguments
    problem, step, moved = plain_problem(graph, commodities), None, False
    for call in trace:
        if call.name == "next_tolls" and step:
            if differ(theta := call.arguments[2], step.size):
                due = f"{number(first_step)} / {len(step.bounds)}"
                raise Mistake(f"In round {len(step.bounds)}, θ is {due}, but you used {number(theta)}.", step)
            _require_moved(step.routing.tolls, step.routing.excess, step.size, plain(call.result), step)
            moved = True
        elif call.name == "bound_and_excess":
            given, _, tolls, routes = call.arguments
            if list(given.edges(data="cost")) != list(graph.edges(data="cost")):
                raise Mistake(
                    "Your code has changed the costs in the graph, so the tolls pile up from round to round. "
                    "Leave the graph alone, and add each toll in the function that gives an arc's length.",
                    step,
                )
            if step and not moved and tolls == step.routing.tolls != step.next_tolls:
                continue  # the same round, asked again
            step, moved = _next_round(problem, step, first_step, plain(tolls), routes), False
            _require_cheapest(step.routing, step)
            _require_bound(step.routing, call.result, step)
            yield step
    answer, bounds = trace.result, step.bounds if step else ()
    if len(bounds) > rounds or not step or (len(bounds) < rounds and step.routing.slope):
        raise Mistake(f"Your loop found a bound in {len(bounds)} rounds, but was asked for {rounds}.")
    if not isinstance(answer, Real):
        raise Mistake("Return one number: the best bound that you saw.")
    if differ(float(answer), max(bounds)):
        raise Mistake(
            f"You returned {number(answer)}, but the best bound that you saw was {number(max(bounds))}."
        )


def _next_round(problem: Problem, last: Step | None, first_step: float, tolls: dict, routes: Any) -> Step:
    due, before = (last.next_tolls, last.bounds) if last else (dict.fromkeys(problem.capacity, 0), ())
    for arc, toll in due.items():
        if differ(tolls.get(arc, 0), toll):
            raise Mistake(
                f"In round {len(before) + 1} your loop has a toll of {number(tolls.get(arc, 0))} on "
                f"{arc_name(arc)}, but it should be {number(toll)}."
            )
    routing, theta = _routing(problem, due, routes), first_step / (len(before) + 1)
    return Step(routing, theta, worked.next_tolls(dict(due), routing.excess, theta), (*before, routing.bound))


def _trials() -> dict[str, tuple]:
    problem, other = freight.shipments(), second_network()
    return {
        "the railway, with 4 rounds from θ = 1": (problem.graph, list(problem.commodities), 1, 4),
        "the railway, with 3 rounds from θ = 0.5": (problem.graph, list(problem.commodities), 0.5, 3),
        ELSEWHERE: (other.graph, list(other.commodities), 2, 3),
    }


subgradient = Build(
    parts=[_routes, _bound, _next_tolls],
    loop=worked.subgradient,
    hint="Count t from 1. In each round: routes, bound, keep the best, and then move the tolls.",
    solution="The bound can fall from one round to the next, so the last is not always the best.",
    referee=_referee,
    trials=_trials,
    view=lambda graph, commodities, *_: lagrangian_bound.subgradient(plain_problem(graph, commodities)),
)
