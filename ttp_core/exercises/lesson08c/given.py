"""What lesson 08c hands over: the first label, the search that fails, and the list of all routes."""

from collections.abc import Iterable, Iterator, Mapping

from ttp_core.column_generation import Column
from ttp_core.routing.labels import Label
from ttp_core.routing.problem import Problem, Route

_MOST_COLUMNS = 20


def first_label(problem: Problem) -> Label:
    """An empty lorry at the terminal, when it opens."""
    return Label((0,), 0, problem.places[0].ready, 0, frozenset())


def best_columns(problem: Problem, finished: Iterable[Label]) -> list[Column]:
    """The columns of the best few of these finished labels."""
    best = sorted(finished, key=lambda label: label.cost)[:_MOST_COLUMNS]
    return [problem.column(label.route) for label in best if label.cost < -1e-6]


def one_value(problem: Problem, duals: Mapping[int, float]) -> list[Column]:
    """Lesson 06b's pricing: in order of due time, keep only the cheapest legal way to each customer."""

    def cost(route: Route) -> float:
        return problem.length(route) - sum(duals[j] for j in route if j)

    best: list[Route] = [(0,)]
    for j in sorted(problem.customers, key=lambda j: problem.places[j].due):
        best += sorted(filter(problem.is_legal, [(*route, j) for route in best]), key=cost)[:1]
    return [problem.column((*route, 0)) for route in best if problem.is_legal((*route, 0))]


def all_routes(problem: Problem, route: Route = (0,)) -> Iterator[Column]:
    """The column of every legal route that begins like this one. It is for a handful of customers."""
    for j in problem.successors(route[-1]):
        if j not in route[1:] and problem.is_legal(longer := (*route, j)):
            yield from all_routes(problem, longer) if j else [problem.column(longer)]
