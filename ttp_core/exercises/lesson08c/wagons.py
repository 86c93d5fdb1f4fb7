"""Lesson 08c's exercise on Ryan and Foster's rule, with no arc in sight: loading containers onto wagons."""

from collections.abc import Callable
from itertools import combinations

from ttp_core.column_generation import Column, branch_and_price
from ttp_core.column_generation.tree_search import Searched
from ttp_core.exercises import Mistake, question
from ttp_core.tables import number

_WEIGHTS = [[9, 14, 22, 23, 24, 28, 29], [11, 12, 14, 18, 21, 23, 26], [9, 13, 15, 19, 20, 22, 23]]


def loadings(weights: dict) -> list[Column]:
    """Each set of containers within a wagon's 50 tonnes. It costs 30, and 1 for each tonne of imbalance."""
    columns = []
    for chosen in (chosen for size in range(1, len(weights) + 1) for chosen in combinations(weights, size)):
        if sum(tonnes := [weights[name] for name in chosen]) <= 50:
            columns.append(Column(30 + max(tonnes) - min(tonnes), dict.fromkeys(chosen, 1), name=set(chosen)))
    return columns


def load_wagons(containers: list, columns: list) -> Searched:
    def obeys(column: Column, a: str, b: str, together: bool) -> bool:
        count = (a in column.name) + (b in column.name)
        return count != 1 if together else count != 2

    def pricing(duals: dict, decisions: tuple) -> list:
        return [column for column in columns if all(obeys(column, *made) for made in decisions)]

    def ryan_foster(values: dict) -> dict:
        def both(pair: tuple) -> float:
            return sum(x for column, x in values.items() if set(pair) <= column.name)

        a, b = min(combinations(containers, 2), key=lambda pair: abs(both(pair) - 0.5))
        return {f"{a} with {b}": (a, b, True), f"{a} apart from {b}": (a, b, False)}

    return branch_and_price(dict.fromkeys(containers, ("=", 1)), pricing, ryan_foster)


@question(
    hint="""Let a decision be `(a, b, together)`. “Together” allows a column that holds both or neither, and
    “apart” any that does not hold both. `itertools.combinations(containers, 2)` gives the pairs.""",
    solution="""With more containers, pricing would be a kind of knapsack problem. “Together” then merges two
    items into one, and “apart” adds a conflict between them, which makes it harder.""",
    answer=load_wagons,
)
def wagons(solve: Callable[[list, list], Searched]) -> str:
    for weights in (dict(zip("abcdefg", tonnes, strict=True)) for tonnes in _WEIGHTS):
        problem, said = (list(weights), loadings(weights)), f"For the weights {weights},"
        result, best = solve(*problem), load_wagons(*problem).objective
        if not isinstance(result, Searched):
            raise Mistake("Return the result that branch_and_price gave you, whole.")
        loaded = sorted(name for column in result.values for name in column.entries)
        if result.values and loaded != list(weights):
            raise Mistake(f"{said} your plan is {list(result.values)}. Load each container exactly once.")
        if result.objective != best:
            raise Mistake(
                f"{said} you find {number(result.objective) or 'no plan'}, but the best is {number(best)}. "
                "Does a decision shut out too much? Both must allow a wagon that carries neither container."
            )
    return "A new pricing and a new branching, and the same tree."
