"""The linear programme of a flow problem as it is written, a row for each node, and then its solution."""

from collections.abc import Mapping
from dataclasses import dataclass

import networkx as nx

from ttp_core.graphs import Arc, Node, Number, arc_name, checked, written
from ttp_core.min_cost_flow import Result
from ttp_core.tables import Table
from ttp_core.views import Frame, View
from ttp_core.views.networks import drawing, flows
from ttp_core.views.networks.drawing import ArcLook
from ttp_core.views.wording import signed


@dataclass(frozen=True)
class Row:
    """The mass balance row of `node`. `signs` holds the coefficient of each arc that is in it."""

    node: Node
    signs: Mapping[Arc, Number]


@dataclass(frozen=True)
class Solved:
    """What the solver made of the rows."""

    result: Result


def modelling(graph: nx.DiGraph) -> View:
    """The view for the `Row`s of the problem on `graph`, and for the `Solved` step that follows them."""
    network = checked(graph)

    def draw_row(row: Row) -> Frame:
        arcs = {
            arc: ArcLook(signed(sign), "focus" if sign > 0 else "used", dashed=sign < 0)
            for arc, sign in row.signs.items()
        }
        nodes = flows.supply_looks(network, focus=[row.node])
        key = "on arcs: the coefficient in this row; at nodes: supply"
        terms = " ".join(
            f"{'−' if sign < 0 else '+'} x({arc[0]}, {arc[1]})"
            for arc, sign in sorted(row.signs.items(), key=lambda term: term[1] < 0)
        )
        table = Table(
            ["variable", "coefficient", "cost", "at most"],
            [[arc_name(a), sign, network.cost[a], network.capacity[a]] for a, sign in row.signs.items()],
        )
        return Frame(
            f"At {row.node}, {terms.removeprefix('+ ')} must equal {written(network.supply[row.node])}.",
            drawing.draw(graph, arcs=arcs, nodes=nodes, key=key, thinned=True),
            [table],
            line=1,
            question=f"Which variables are in the row of {row.node}, and with which signs?",
        )

    def draw(step: Row | Solved) -> Frame:
        if isinstance(step, Row):
            return draw_row(step)
        result = step.result
        arcs, nodes, key = flows.result_looks(network, result)
        sentence = flows.summary(result)
        if result.objective is not None:
            sentence = f"The solver's flow meets every constraint, and costs {written(result.objective)}."
        table = Table(["arc", "flow"], [[arc_name(arc), x] for arc, x in result.flow.items() if x])
        picture = drawing.draw(graph, arcs=arcs, nodes=nodes, key=key, thinned=True)
        return Frame(sentence, picture, [table], line=2, question="What will the cheapest flow cost?")

    pseudocode = [
        "a variable for each arc, from 0 to its capacity; minimise the total cost",
        "for each node: outflow − inflow = supply",
        "solve",
    ]
    return View("The flow LP", pseudocode, draw)
