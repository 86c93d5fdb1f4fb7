"""Exercises for lesson 02, minimum cost flow."""

from collections.abc import Callable, Collection, Sequence
from itertools import product

import networkx as nx

from ttp_core import graphs, min_cost_flow
from ttp_core.examples import railway
from ttp_core.exercises import Mistake, OpenQuestion, question, spelt_as
from ttp_core.exercises.checking.answers import as_mistake
from ttp_core.exercises.lesson01 import require_stations
from ttp_core.exercises.lesson02.algorithm import net_outflow as net_outflow
from ttp_core.exercises.lesson02.checks import flow_lp as flow_lp
from ttp_core.exercises.lesson02.checks import mass_balance as mass_balance
from ttp_core.graphs import Arc


@question(
    hint="Put both suppliers into S. Then add stations for as long as that makes the way out narrower.",
    solution="""Take S = {Ash, Bay, Cove, Ford}. Its supply is 8 + 2 = 10. With Cove → Dale closed, only
    Ford → Dale and Bay → Glen leave it, and they carry at most 4 + 4 = 8.""",
    answer=["Ash", "Bay", "Cove", "Ford"],
)
def closed_track(inside: Collection[str]) -> str:
    inside = require_stations(inside)
    closed = railway()
    closed.remove_edge("Cove", "Dale")
    cut = graphs.cut(closed, inside)
    if cut.supply > cut.capacity:
        return f"{cut.supply} wagons must leave, and only {cut.capacity} can."
    if cut.supply < 0 and -cut.supply > sum(closed.edges[arc]["capacity"] for arc in cut.backward):
        raise Mistake(
            "Nearly: that set cannot receive enough. Name the other side, which cannot send enough."
        )
    raise Mistake(
        f"That set has a net supply of {cut.supply}, and {cut.capacity} can leave it. It proves nothing."
    )


def with_depot(graph: nx.DiGraph) -> nx.DiGraph:
    supplies = dict(graph.nodes(data="supply"))
    graph.add_node("Depot", supply=-sum(supplies.values()))
    for node, supply in supplies.items():
        if supply > 0:
            graph.add_edge(node, "Depot", cost=0)
    return graph


@question(
    hint="Invent a node that demands exactly the spare wagons. What should it cost to 'send' a wagon there?",
    solution="""A wagon that goes to the invented depot really stays where it is. The arcs are free, so the
    optimiser decides which wagons those are.""",
    answer=with_depot,
)
def spare_wagons(function: Callable[[nx.DiGraph], nx.DiGraph]) -> None:
    for extra in {"Ash": 2, "Ford": 3}, {"Ash": 1}, {"Glen": 12}:
        graph = railway()
        for station, wagons in extra.items():
            graph.nodes[station]["supply"] += wagons
        changed = function(graph.copy())
        if not isinstance(changed, nx.DiGraph):
            raise Mistake("Return the graph.")
        with as_mistake("On a railway with spare wagons: "):
            result = min_cost_flow.solve(changed)
        best = min_cost_flow.solve(with_depot(graph)).objective
        if result.status != "optimal":
            raise Mistake(f"Your network is {result.status}. Can the spare wagons of every supplier get out?")
        if result.objective != best:
            raise Mistake(
                f"On one trial your network costs {result.objective}, but the true answer is {best}. "
                "Can a wagon stay where it is for nothing, at every supplier, and only there?"
            )


@question(
    hint="Widen an arc of the cut, and check. The message will name the next cut that is too narrow.",
    solution="""Ash must send 13 and Elm must receive 12, but the arcs into Elm take only 11: a second cut.
    One widening must cross each. Bay → Glen and Glen → Elm will do.""",
    answer=[("Bay", "Glen"), ("Glen", "Elm")],
)
def digging(arcs: Sequence[Arc]) -> None:
    wider = railway()
    wider.nodes["Ash"]["supply"], wider.nodes["Elm"]["supply"] = 13, -12
    arcs = spelt_as(arcs, wider)
    for arc in arcs:
        if not isinstance(arc, tuple) or arc not in wider.edges:
            raise Mistake(f"Give a list of arcs, such as [('Ash', 'Bay')]. The railway has no arc {arc!r}.")
        wider.edges[arc]["capacity"] += 1
    if (result := min_cost_flow.solve(wider)).status != "optimal":
        raise Mistake(f"It is still infeasible. {result.reason}")
    if len(arcs) > len(digging.answer):
        raise Mistake(f"That works, but {len(digging.answer)} widenings are enough.")


_MINUTES = (4, 6, 9, 5, 9, 14, 8, 7, 12)


def _drivers() -> nx.DiGraph:
    graph: nx.DiGraph = nx.DiGraph()
    graph.add_nodes_from("ABC", supply=1)
    graph.add_nodes_from([1, 2, 3], supply=-1)
    for (driver, train), minutes in zip(product("ABC", [1, 2, 3]), _MINUTES, strict=True):
        graph.add_edge(driver, train, cost=minutes)
    return graph


@question(
    hint="A driver is a node that supplies one unit. What is a train, and what is an entry of the table?",
    solution="""Give each driver a supply of 1 and each train a demand of 1, with an arc from every driver to
    every train. The optimum is 21: A takes train 3, B takes 1 and C takes 2. This is the *assignment
    problem*. No driver is split in half, because whole-number data give a whole-number flow.""",
    answer=_drivers(),
)
def assignment(graph: nx.DiGraph) -> None:
    if not isinstance(graph, nx.DiGraph):
        raise Mistake("Hand over the graph itself, an nx.DiGraph.")
    with as_mistake():
        result = min_cost_flow.solve(graph)
    if result.status != "optimal":
        raise Mistake(f"Your network is {result.status}. {result.reason}")
    if (sent := sum(b for b in graphs.checked(graph).supply.values() if b > 0)) != 3:
        raise Mistake(f"Your network sends {sent} in all, but there are three drivers. Set each `supply`.")
    if sorted(cost for cost in graphs.checked(graph).cost.values() if cost) != sorted(_MINUTES):
        raise Mistake("Each of the nine entries of the table should be the cost of one arc.")
    if result.objective != min_cost_flow.solve(_drivers()).objective:
        raise Mistake(f"Your optimum, {result.objective}, is wrong. Does each driver get exactly one train?")


congestion = OpenQuestion(
    hint="Two arcs may join the same pair of nodes. Which of them would a cheapest flow fill first?",
    discussion="""A rising cost is easy. Use two parallel arcs in a `MultiDiGraph`: one of cost 2 and capacity
    3, and one of cost 5 for the rest. A cheapest flow fills the cheap arc first without being told to.
    A bulk discount cannot be done that way, for the flow would take the discounted arc without ever using
    the dear one. Nor can a fixed charge for opening a track. Both need a yes-or-no decision, and so an
    *integer* programme, which is far harder. Lesson 04c shows how to solve one.""",
)
