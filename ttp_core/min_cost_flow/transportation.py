"""The transportation problem: a minimum cost flow that goes straight from sources to customers.

It is usually written as a table, with a row for each source, a column for each customer and a cell for each
arc. Books call its potentials u and v, with u_i + v_j = c_ij in the tree: u_i is π(i), and v_j is −π(j).
"""

from collections.abc import Mapping, Sequence
from typing import Any

import networkx as nx

from ttp_core.errors import InputError
from ttp_core.graphs import Arc, Graph, Network, Node, Number, exact
from ttp_core.min_cost_flow.flows import balanced


def network(
    supplies: Mapping[Any, Number], demands: Mapping[Any, Number], costs: Sequence[Sequence[Number]]
) -> nx.DiGraph:
    """The network of a table: `costs` has a row for each of the `supplies`, and a column for each demand.

    Both map names to amounts of 0 or more. Raises `InputError` if the table has another shape, a name is used
    on both sides, or the totals differ.

    >>> network({"North": 1, "South": 1}, {"Mill": 1, "Port": 1}, [[1, 2], [3, 9]]).edges["South", "Mill"]
    {'cost': 3}
    """
    graph: nx.DiGraph = nx.DiGraph()
    for what, amounts, sign in ("supply", supplies, 1), ("demand", demands, -1):
        if not isinstance(amounts, Mapping) or not amounts:
            raise InputError(f"Give each {what} in a dict from names to amounts, such as {{'Ash': 8}}.")
        for node, amount in amounts.items():
            if node in graph:
                raise InputError(f"{node} names both a row and a column. Give each a name of its own.")
            if exact(amount, f"The {what} of {node}") < 0:
                raise InputError(f"The {what} of {node} is negative. In a table, every amount is 0 or more.")
            graph.add_node(node, supply=sign * amount)
    if len(costs) != len(supplies):
        raise InputError(f"The costs need a row for each of the {len(supplies)} supplies, not {len(costs)}.")
    for source, row in zip(supplies, costs, strict=True):
        if not hasattr(row, "__len__") or len(row) != len(demands):
            raise InputError(f"The row of {source} needs {len(demands)} costs, one for each demand: {row}.")
        graph.add_edges_from((source, j, {"cost": cost}) for j, cost in zip(demands, row, strict=True))
    balanced(graph)
    return graph


def sides(problem: Network) -> tuple[list[Node], list[Node]] | None:
    """The rows and the columns, if there is one arc from each row to each column, and no other; or None."""
    rows = [node for node in problem.nodes if problem.outgoing[node] and problem.supply[node] >= 0]
    columns = [node for node in problem.nodes if not problem.outgoing[node] and problem.supply[node] <= 0]
    is_table = 0 < len(problem.arcs) == len(rows) * len(columns) and len(rows + columns) == len(problem.nodes)
    if is_table and all((i, j) in problem.cost for i in rows for j in columns):
        return rows, columns
    return None


def north_west_corner(graph: Graph) -> list[Arc]:
    """A first tree for a transportation problem: fill the top left cell, and step down or right, to the end.

    If a row and a column are used up together, it steps down to a cell that carries 0. That keeps the tree
    whole, and strongly feasible. Capacities are not looked at. Raises `InputError` if `graph` is no table.

    >>> north_west_corner(network({"A": 1, "B": 1}, {"X": 1, "Y": 1}, [[1, 2], [3, 9]]))
    [('A', 'X'), ('B', 'X'), ('B', 'Y')]
    """
    problem = balanced(graph)
    if not (table := sides(problem)):
        raise InputError(
            "The north-west corner rule needs a table: a DiGraph with an arc from each source to each "
            "customer, and no other."
        )
    (rows, columns), left, tree = table, dict(problem.supply), []
    while rows:
        i, j = rows[0], columns[0]
        amount = min(left[i], -left[j])
        left[i], left[j] = left[i] - amount, left[j] + amount
        tree.append((i, j))
        steps_down = len(columns) == 1 or (left[i] == 0 and len(rows) > 1)
        del (rows if steps_down else columns)[0]
    return tree
