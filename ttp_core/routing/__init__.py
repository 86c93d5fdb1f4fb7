"""Vehicle routing with time windows, by branch-and-price (lesson 08c).

problem     the depot, the customers, and what makes a route legal
labels      pricing: the cheapest route at the duals, by labels and dominance
branching   which flow to split
method      the rows, the search, and the result
"""

from ttp_core.routing.labels import Label
from ttp_core.routing.method import Result, solve, steps
from ttp_core.routing.problem import Place, Problem

__all__ = ["Label", "Place", "Problem", "Result", "solve", "steps"]
