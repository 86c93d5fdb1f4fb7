"""Exercises for lesson 04e, the network simplex method."""

from collections.abc import Callable, Mapping, Sequence

import networkx as nx

from ttp_core import min_cost_flow
from ttp_core.examples.small_railway import wagon_pool
from ttp_core.exercises import Mistake, OpenQuestion, compare, plain, question, spelt_as
from ttp_core.exercises.checking.answers import as_mistake
from ttp_core.exercises.lesson02b.algorithm import augment as augment
from ttp_core.exercises.lesson04e.checks import network_simplex as network_simplex
from ttp_core.exercises.lesson04e.given import arc_of as arc_of
from ttp_core.exercises.lesson04e.given import room as room
from ttp_core.exercises.lesson04e.given import tree_flow as tree_flow
from ttp_core.graphs import Arc, arc_name
from ttp_core.min_cost_flow import transportation

STONE = transportation.network(
    {"P": 4, "Q": 6, "R": 5}, {"X": 4, "Y": 8, "Z": 3}, [[5, 2, 7], [3, 6, 4], [8, 4, 6]]
)
_CORNER = {("P", "X"): 4, ("Q", "X"): 0, ("Q", "Y"): 6, ("R", "Y"): 2, ("R", "Z"): 3}


@question(
    hint="The first cell uses up its row and its column together. How many cells must a tree have?",
    solution="""P → X takes 4, and we step down to Q → X, which gets 0. Q → Y takes 6, R → Y 2 and R → Z 3.
    Without the 0 there would be four arcs for six nodes, and no way to carry the potentials across.""",
    answer=_CORNER,
)
def corner(cells: Mapping[Arc, int]) -> None:
    cells = spelt_as(cells, STONE)
    for arc in STONE.edges:
        if cells.get(arc, 0) != _CORNER.get(arc, 0):
            raise Mistake(
                f"{arc_name(arc)} is wrong. Each cell in turn takes all that its row and column allow."
            )
    if len(cells) != len(_CORNER):
        raise Mistake(f"The amounts are right, but a tree on 6 nodes has 5 arcs, and you list {len(cells)}.")
    if cells != _CORNER:
        raise Mistake("The amounts are right, but not the cell with the 0. At a tie, our rule steps down.")


@question(
    hint="With u(P) = 0, the tree gives v(X) = 5, and the cell with the 0 then gives u(Q).",
    solution="""The tree gives u = (0, −2, −4) and v = (5, 8, 10). P → Y has 2 − 0 − 8 = −6, the least.
    On its cycle Q → Y loses θ from 6 and P → X from 4, while Q → X gains. So θ = 4, and P → X leaves. The
    cost falls by 24, from 82 to 58. The tree was degenerate, but this pivot is not.""",
    answer=(("P", "Y"), ("P", "X"), 4),
)
def one_pivot(answer: tuple[Arc, Arc, int]) -> None:
    entering, leaving, theta = spelt_as(answer, STONE)
    if entering in _CORNER:
        raise Mistake(f"{arc_name(entering)} is in the tree already.")
    if entering != ("P", "Y"):
        raise Mistake(
            "Another cell has a more negative c − u − v. Does u + v equal c in all five of the tree?"
        )
    if leaving == ("Q", "X"):
        raise Mistake("Q → X holds 0, but on this cycle it gains θ. Only cells that lose can stop θ.")
    if leaving != ("P", "X"):
        raise Mistake("The entering cell is right. Of the cells that lose θ, which is empty first?")
    compare(theta, 4, {}, "Both arcs are right. θ is all that the leaving cell has to lose.")


@question(
    hint="Glen → Cove is outside the last tree, so its cost has no effect on u and v.",
    solution="""The last table has u(Glen) = −1 and v(Cove) = 3, so the reduced cost is 9 − 2 = 7. At 2
    it ties, and below that it enters. This is the *range* of a cost, as in lesson 04d.""",
    answer=2,
)
def break_even(price: int) -> None:
    pi = min_cost_flow.network_simplex.solve(wagon_pool()).potentials
    right = pi["Glen"] - pi["Cove"]
    slips = {9 - right: "That is the reduced cost, which is how far the price must fall. To what?"}
    compare(price, right, slips, "At what cost would c − u − v be 0 in that cell of the last table?")


def least_cost_tree(graph: nx.DiGraph) -> list:
    left = {node: abs(graph.nodes[node]["supply"]) for node in graph}
    rows, tree = {i for i, _ in graph.edges}, []
    for i, j in sorted(graph.edges, key=lambda arc: graph.edges[arc]["cost"]):
        if i in left and j in left:
            amount = min(left[i], left[j])
            left[i], left[j] = left[i] - amount, left[j] - amount
            tree.append((i, j))
            is_last_row, is_last_column = len(rows & left.keys()) == 1, len(left.keys() - rows) == 1
            del left[i if is_last_column or (left[i] == 0 and not is_last_row) else j]
    return tree


@question(
    hint="Sort the arcs by cost. At a tie cross out only one of the two, and never the last row or column.",
    solution="Each cell crosses out one node, and joins it to one that is left. That makes a spanning tree.",
    answer=least_cost_tree,
)
def least_cost(function: Callable[[nx.DiGraph], Sequence[Arc]]) -> None:
    one_each = dict.fromkeys("ABC", 1), dict.fromkeys("XYZ", 1)
    for name, (supplies, demands), costs in [
        ("a table with no ties", ({"A": 7, "B": 9}, {"X": 5, "Y": 8, "Z": 3}), [[6, 3, 7], [8, 1, 4]]),
        ("a table whose amounts are all 1", one_each, [[9, 1, 5], [2, 8, 6], [7, 4, 3]]),
    ]:
        graph = transportation.network(supplies, demands, costs)
        where = f"On {name}, with the costs {costs}"
        with as_mistake(f"{where}: "):
            flow = tree_flow(graph, plain(function(graph)))
        if flow != tree_flow(graph, least_cost_tree(graph)):
            raise Mistake(f"{where}, your tree does not fill the cheapest cells first.")


side_constraint = OpenQuestion(
    hint="Write the rule as a row of the LP. Does every column still have just one +1 and one −1?",
    discussion="""A limit on the sum of two arcs out of one node is still a network: route both through a new
    node, behind one arc with that capacity. A limit on two arcs that have nothing to do with each other is
    not. A basis is then a tree with one more arc, the optimum may be in fractions, and we are back with
    the general simplex method. Or we can put a price on the awkward constraint, and keep the network. That
    is the idea of lesson 05.""",
)
