"""The reader builds the master, pricing and the loop of column generation (lesson 06)."""

import re
from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from numbers import Real
from typing import Any

import networkx as nx
import pulp

from ttp_core import lagrangian
from ttp_core.column_generation import (
    Added,
    Bounded,
    Plan,
    Priced,
    RestrictedMaster,
    Result,
    Round,
    Solved,
    Step,
    Tolled,
    check_conditions,
)
from ttp_core.errors import InputError
from ttp_core.examples import freight
from ttp_core.exercises import Build, Mistake, Trace, plain, question
from ttp_core.exercises.checking.answers import as_mistake
from ttp_core.exercises.lesson05.checks import ELSEWHERE, differ, plain_problem, second_network
from ttp_core.exercises.lesson06 import algorithm as worked
from ttp_core.graphs import arc_name
from ttp_core.lagrangian import Routing
from ttp_core.multicommodity import Path, Problem, all_paths, shortest_paths
from ttp_core.tables import number
from ttp_core.views import View
from ttp_core.views.commodities import column_rounds

_MARGIN = 1e-5  # a reduced cost this near to 0 may be taken either way
_UNSOLVED = "A .pi or a .value() is None until its constraint is in the model, and the model is solved."


def _plan(problem: Problem, paths: list[Path], answer: Any) -> Plan:
    """The reader's master as the package's record, if it is the optimum and its duals prove that."""
    match plain(answer):
        case (dict(given), dict(tolls), dict(sigma)):
            flows = {path: given.get(path, 0) for path in paths}
        case _:
            raise Mistake("Return three dictionaries: the flows by path, the tolls by arc, and σ by name.")
    for value in [*flows.values(), *tolls.values(), *sigma.values()]:
        if isinstance(value, pulp.LpVariable):
            raise Mistake("Your flows are PuLP's variables. Return each one's .value().")
        if not isinstance(value, Real):
            raise Mistake(f"One of your numbers is {value!r:.40}. {_UNSOLVED}")
    with as_mistake():
        failures = check_conditions(problem, flows, tolls, sigma).failures
    cost = sum(problem.length(P) * f for P, f in flows.items())
    tolls = problem.checked_tolls(tolls, signed=True)
    plan = Plan(problem, cost, flows, {arc: max(0, toll) for arc, toll in tolls.items()}, sigma, {})
    wrong = _round(replace(plan, tolls=tolls))
    if fault := failures.get("feasibility"):
        raise Mistake(f"Your master's plan violates a constraint: {fault}.", Solved(wrong))
    if differ(cost, best := RestrictedMaster(problem, paths).solve().objective):
        said = f"Your master's plan costs {number(cost)}"
        raise Mistake(f"{said}, but these paths allow {number(best)}.", Solved(wrong))
    for arc in (arc for arc, toll in tolls.items() if toll < -_MARGIN):
        said = f"{arc_name(arc)} has a toll of {number(tolls[arc])}."
        raise Mistake(f"{said} A toll is minus its constraint's dual.", Tolled(wrong))
    short = (f"{P} is shorter than its σ" for P in paths if plan.reduced_cost(P) < -_MARGIN)
    if fault := failures.get("(2.14)") or failures.get("(2.16)") or next(short, None):
        raise Mistake(
            f"Your flows are right, but your prices are not the master's duals: {fault}.", Tolled(wrong)
        )
    return plan


def _round(plan: Plan, *paths: Path) -> Round:
    """A round in which these paths were found, right or wrong, so that a mistake can be drawn."""
    found = {path.commodity: path for path in paths}
    lengths = {name: plan.problem.length(path, plan.tolls) for name, path in found.items()}
    return Round(plan, Routing(plan.problem, plan.tolls, found, lengths), ())


def _cautious_elsewhere() -> tuple[Problem, list[Path]]:
    other = second_network()
    return other, [other.path("ore", "P", "S"), other.path("lime", "P", "R"), other.path("oil", "Q", "S")]


@contextmanager
def _explained(problem: Problem) -> Iterator[None]:
    """Add the likely cause to a crash, or to a mistake that is made only away from the railway."""
    try:
        yield
    except Mistake as mistake:
        if "NoneType" in str(mistake):
            raise Mistake(f"{mistake} {_UNSOLVED}") from None
        raise Mistake(str(mistake) if "Ash" in problem.graph else f"On {ELSEWHERE}: {mistake}") from None


def _masters() -> Iterator[tuple[Problem, list[Path]]]:
    problem, cautious = freight.shipments(), freight.cautious_paths()
    yield problem, cautious
    yield problem, list(dict.fromkeys([*cautious, *shortest_paths(problem, {}).values()]))
    yield problem.changed("steel", demand=3.5), all_paths(problem)
    yield second_network(), all_paths(second_network())


@question(
    hint="""Keep the variables in a dictionary by path, and the constraints in two more: by arc, and by
    name. An arc's constraint sums the paths with `arc in P.arcs`.""",
    solution="A constraint that no path enters reads 0 ≤ capacity. It does no harm, and its dual is 0.",
    answer=worked.master,
)
def _master(master: Callable) -> None:
    for problem, paths in _masters():
        with _explained(problem):
            _plan(problem, paths, answer := master(problem.graph, list(problem.commodities), paths))
        for arc in (arc for arc in problem.graph.edges if arc not in answer[1]):
            raise Mistake(f"{arc_name(arc)} has no toll. Pricing needs one for every arc, even if it is 0.")


def _entering(plan: Plan, answer: Any) -> tuple[Path, ...]:
    """Any paths will do, so long as each improves, and there is one whenever one exists."""
    if isinstance(answer, Path) or not isinstance(answer, list | tuple | set | Iterator):
        raise Mistake("Return a list of paths, which is empty if none is worth adding.")
    answer = list(answer)
    with as_mistake():
        paths = tuple(map(plan.problem.checked_path, answer))
    if not all(isinstance(path.arcs, Hashable) for path in answer):
        raise Mistake("The master uses paths as keys, which a list cannot be: write Path(name, tuple(arcs)).")
    for path in paths:
        if plan.reduced_cost(path) >= 0:
            working = column_rounds.reduced_cost_in_numbers(plan, path)
            rounding = plan.problem.length(path, plan.tolls) < plan.sigma[path.commodity]
            why = "apart from rounding. Ask for less than -1e-6" if rounding else "which is not negative"
            raise Mistake(
                f"You offered {path}, but its reduced cost is {working}, {why}.",
                Priced(_round(plan, path), path.commodity),
            )
    if not paths:
        _require_none_missed(plan, "You offered no path, but")
    return paths


def _require_none_missed(plan: Plan, opening: str) -> None:
    best = min(shortest_paths(plan.problem, plan.tolls).values(), key=plan.reduced_cost)
    if plan.reduced_cost(best) < -_MARGIN:
        working = column_rounds.reduced_cost_in_numbers(plan, best)
        raise Mistake(
            f"{opening} {best} has a reduced cost of {working}.", Priced(_round(plan, best), best.commodity)
        )


@question(
    hint="For each name and route from `cheapest_routes`, add up cost plus toll, and compare with σ.",
    solution="Only the shortest path of each commodity needs a look.",
    answer=worked.improving_paths,
)
def _pricing(improving_paths: Callable) -> None:
    problem, plans = freight.shipments(), []
    for charged, prices in [
        ((0, 0), (7, 7, 5)),
        ((1, 3), (11, 7, 5)),
        ((4, 1), (9.5, 7, 3)),
        ((1, 3), (11, 7, 5.5)),
        ((1, 3), (11 + 1e-13, 7, 5)),  # as a solver might round it
    ]:
        tolls = dict.fromkeys(problem.graph.edges, 0.0)
        tolls["Bay", "Cove"], tolls["Cove", "Dale"] = charged
        sigma = {k.name: price for k, price in zip(problem.commodities, prices, strict=True)}
        plans.append(Plan(problem, 0, {}, tolls, sigma, {}))
    for plan in [*plans, RestrictedMaster(*_cautious_elsewhere()).solve()]:
        with _explained(plan.problem):
            data = plan.problem.graph, list(plan.problem.commodities)
            _entering(plan, improving_paths(*data, dict(plan.tolls), dict(plan.sigma)))


def _referee(trace: Trace) -> Iterator[Step]:
    graph, commodities, start = trace.arguments
    problem, now, entering = plain_problem(graph, commodities), None, tuple(start)
    for call in trace:
        if call.name == "master":
            paths = list(dict.fromkeys(call.arguments[2]))
            if now and not entering and set(paths) == now.plan.flows.keys():
                continue  # the same master, solved again
            _require_grown(paths, now, entering)
            plan, entering = _plan(problem, paths, call.result), ()
            now = Round.after(now, plan, lagrangian.route(problem, plan.tolls))
            yield from (Solved(now), Tolled(now))
        elif call.name == "improving_paths" and now and not entering:
            *_, tolls, sigma = call.arguments
            given, due = {**tolls, **sigma}, dict([*now.plan.tolls.items(), *now.plan.sigma.items()])
            if any(differ(given.get(key, 0), price) for key, price in due.items()):
                raise Mistake("Pricing must be given the tolls and σ of the master that was solved last.")
            entering = _entering(now.plan, call.result)
            yield from (Priced(now, name) for name in now.routing.paths)
            yield Bounded(now)
            if entering:
                yield Added(now, entering)
    if entering and re.search("unhashable type: 'list'|'list' object has no", str(trace.failure)):
        raise Mistake(
            "Your loop put a whole list among the paths. Use paths += new, and not paths.append(new)."
        )
    flows = plain(trace.result)
    if not now:
        raise Mistake("Your loop never solved the master.")
    _require_none_missed(now.plan, "Your loop ended too soon:")
    if not isinstance(flows, dict) or any(differ(flows.get(P, 0), f) for P, f in now.plan.flows.items()):
        raise Mistake("Return the flows of the last master: a dictionary from each path to its flow.")
    yield Result(now, "optimal", "no path has a negative reduced cost")


def _require_grown(paths: list[Path], last: Round | None, entering: tuple[Path, ...]) -> None:
    for path in (path for path, flow in last.plan.flows.items() if flow) if last else entering:
        if path not in paths:
            raise Mistake(f"The master was not given {path}. Keep the paths that you have, and add to them.")
    if entering and not set(entering) & set(paths):
        raise Mistake(f"Pricing found {entering[0]}, but the next master was not given it.")


def _trials() -> dict[str, tuple]:
    problem, (other, start) = freight.shipments(), _cautious_elsewhere()
    little = problem.changed("grain", demand=1)
    return {
        "the railway": (problem.graph, list(problem.commodities), freight.cautious_paths()),
        "the railway, with little grain": (little.graph, list(little.commodities), freight.cautious_paths()),
        ELSEWHERE: (other.graph, list(other.commodities), start),
    }


def _view(graph: nx.DiGraph, commodities: list, start: list[Path]) -> View:
    problem = plain_problem(graph, commodities)
    for name in RestrictedMaster(problem, start).solve().left_behind:
        raise InputError(f"Your loop has no phase I, and the first paths cannot carry all of {name}.")
    return column_rounds.rounds(problem)


path_generation = Build(
    parts=[_master, _pricing],
    loop=worked.generate_paths,
    hint="`while True`: solve, price, and return if the list is empty. Otherwise add it to the paths.",
    solution="A path in the master never has a negative reduced cost, so none comes twice.",
    referee=_referee,
    trials=_trials,
    view=_view,
    most_calls=200,
)
