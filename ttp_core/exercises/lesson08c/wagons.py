"""Lesson 08c's exercise on Ryan and Foster's rule, with no arc in sight: loading containers onto wagons."""

from collections.abc import Callable, Sequence
from itertools import combinations

from ttp_core.column_generation import Column, branch_and_price
from ttp_core.column_generation.tree_search import Searched
from ttp_core.exercises import Mistake, question
from ttp_core.tables import number

_CASES = [
    ({"a": 4, "b": 4, "c": 4}, 9),
    ({"a": 26, "b": 23, "c": 21, "d": 19, "e": 14, "f": 12, "g": 9}, 45),
    ({"a": 3, "b": 3, "c": 3, "d": 5, "e": 5, "f": 5, "g": 9}, 11),
]


def loadings(weights: dict, limit: float) -> list[Column]:
    """A column of cost 1 for each set of containers that one wagon can carry. Its name is that set."""
    sets = (chosen for size in range(1, len(weights) + 1) for chosen in combinations(weights, size))
    fitting = (chosen for chosen in sets if sum(weights[name] for name in chosen) <= limit)
    return [Column(1, dict.fromkeys(chosen, 1), name=set(chosen)) for chosen in fitting]


def fewest_wagons(weights: dict, columns: list) -> Searched:
    def obeys(column: Column, a: str, b: str, together: bool) -> bool:
        count = (a in column.name) + (b in column.name)
        return count != 1 if together else count != 2

    def pricing(duals: dict, decisions: tuple) -> list:
        return [column for column in columns if all(obeys(column, *made) for made in decisions)]

    def ryan_foster(values: dict) -> dict:
        def both(pair: Sequence) -> float:
            return sum(x for column, x in values.items() if set(pair) <= column.name)

        a, b = min(combinations(weights, 2), key=lambda pair: abs(both(pair) - 0.5))
        return {f"{a} with {b}": (a, b, True), f"{a} apart from {b}": (a, b, False)}

    return branch_and_price(dict.fromkeys(weights, ("=", 1)), pricing, ryan_foster)


@question(
    hint="""Let a decision be `(a, b, together)`. “Together” allows a column that holds both or neither, and
    “apart” any that does not hold both. `itertools.combinations(weights, 2)` gives the pairs.""",
    solution="""With more containers, pricing would be a knapsack. “Together” then merges two items into one,
    and “apart” adds a conflict between them, which makes it a harder knapsack.""",
    answer=fewest_wagons,
)
def wagons(solve: Callable[[dict, list], Searched]) -> str:
    for weights, limit in _CASES:
        columns = loadings(weights, limit)
        result, best = solve(weights, columns), fewest_wagons(weights, columns).objective
        if not isinstance(result, Searched):
            raise Mistake("Return the result that branch_and_price gave you, whole.")
        said = f"For {weights}, with {limit} on a wagon,"
        if result.objective is None or result.objective > (best or 0) + 1e-6:
            raise Mistake(
                f"{said} you find {number(result.objective) or 'no plan'}, but {number(best)} wagons will do. "
                "A decision shuts out too much: “together” must allow a wagon that carries neither."
            )
        if sorted(name for column in result.values for name in column.entries) != sorted(weights):
            raise Mistake(f"{said} your plan is {list(result.values)}. Load each container once.")
    return "A new pricing and a new branching, and the same tree."
