"""Exercises for lesson 02, minimum cost flow."""

from collections.abc import Callable, Collection, Mapping, Sequence

import networkx as nx

from ttp_core import graphs, min_cost_flow
from ttp_core.errors import InputError
from ttp_core.examples import railway
from ttp_core.examples.plans import dispatchers_plan
from ttp_core.exercises import Exercise, Mistake, OpenQuestion
from ttp_core.exercises.lesson01 import require_stations
from ttp_core.graphs import Arc, Node, Number, arc_name
from ttp_core.min_cost_flow import Flow


def net_outflow(graph: nx.DiGraph, flow: Flow, node: Node) -> Number:
    outflow = sum(flow[arc] for arc in graph.out_edges(node))
    inflow = sum(flow[arc] for arc in graph.in_edges(node))
    return outflow - inflow


def _judge_net_outflow(function: Callable[[nx.DiGraph, Flow, Node], Number]) -> None:
    unbalanced = {arc: place**2 for place, arc in enumerate(railway().edges, start=1)}
    for flow in unbalanced, dispatchers_plan():
        for node in reversed(list(railway())):
            given, right = function(railway(), dict(flow), node), net_outflow(railway(), flow, node)
            if given == right:
                continue
            if given == -right:
                raise Mistake("That is inflow minus outflow. Mass balance has it the other way round.")
            if given == sum(flow[arc] for arc in railway().out_edges(node)):
                raise Mistake("That is the outflow alone. Take away what flows in.")
            if given == railway().nodes[node]["supply"]:
                raise Mistake("That is the supply. Work from the flow, which may not be feasible.")
            raise Mistake(f"At {node} a trial flow has a net outflow of {right}, but you return {given}.")


mass_balance = Exercise(
    _judge_net_outflow,
    hint="`graph.out_edges(node)` and `graph.in_edges(node)` give arcs that you can look up in `flow`.",
    solution="This is the left-hand side of (1.2), or one row of the incidence matrix times $x$.",
    answer=net_outflow,
)


def _judge_cut(inside: Collection[str]) -> str:
    require_stations(inside)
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


closed_track = Exercise(
    _judge_cut,
    hint="Put both suppliers into S. Then add stations for as long as that makes the way out narrower.",
    solution="""Take S = {Ash, Bay, Cove, Ford}. Its supply is 8 + 2 = 10. With Cove → Dale closed, only
    Ford → Dale and Bay → Glen leave it, and they carry at most 4 + 4 = 8.""",
    answer=["Ash", "Bay", "Cove", "Ford"],
)


def _judge_residual(arcs: Mapping[str, Sequence[int]]) -> None:
    forward, backward = arcs["Ford to Dale"], arcs["Dale to Ford"]
    if (forward[0], backward[0]) == (12, -12):
        raise Mistake("The signs are swapped: subtract the potential of the tail, and add that of the head.")
    if forward[0] == 5:
        raise Mistake("5 is the cost. The reduced cost also takes in the two potentials.")
    if forward[0] != -2:
        raise Mistake("The reduced cost from Ford to Dale is c − π(Ford) + π(Dale).")
    if backward[0] != 2:
        raise Mistake("The backward arc costs −5, its tail is Dale and its head is Ford.")
    if forward[1] != 3:
        raise Mistake("The room forwards is what the flow leaves of the capacity.")
    if backward[1] != 1:
        raise Mistake("The room backwards is the flow that could be taken back.")


residual_arcs = Exercise(
    _judge_residual,
    hint="First write down both residual arcs with their true costs. Then apply (1.7) to each.",
    solution="""Forwards the reduced cost is $5 - 9 + 2 = -2$, with room $4 - 1 = 3$. Backwards it is
    $-5 - 2 + 9 = 2$, with room 1. The two are always opposite. So if an arc is neither empty nor full,
    the only way for neither to be negative is for both to be 0.""",
    answer={"Ford to Dale": (-2, 3), "Dale to Ford": (2, 1)},
)


def _judge_widening(answer: tuple[Arc, Number]) -> None:
    (tail, head), saving = answer
    if not railway().has_edge(tail, head):
        raise Mistake(f"The railway has no arc from {tail} to {head}.")
    savings, before = {}, min_cost_flow.solve(railway())
    for arc in railway().edges:
        wider = railway()
        wider.edges[arc]["capacity"] += 1
        savings[arc] = min_cost_flow.total_cost(wider, before.flow) - min_cost_flow.total_cost(
            wider, min_cost_flow.solve(wider).flow
        )
    name = arc_name((tail, head))
    if before.flow[tail, head] < railway().edges[tail, head]["capacity"]:
        raise Mistake(f"{name} is not full, so more capacity there saves nothing.")
    if savings[tail, head] < max(savings.values()):
        raise Mistake(f"Widening {name} saves {savings[tail, head]}, but another arc saves more.")
    if saving != savings[tail, head]:
        raise Mistake("That is the arc. For the saving, take its reduced cost and turn the sign.")


widening = Exercise(
    _judge_widening,
    hint="Work out the reduced costs of the full arcs. Which would we most like to use once more?",
    solution="""The full arcs are Bay → Cove, Cove → Dale and Dale → Elm, with reduced costs
    $2 - 10 + 7 = -1$, $1 - 7 + 3 = -3$ and $2 - 3 + 0 = -1$. One more wagon on Cove → Dale saves 3. In
    general a reduced cost gives only the most that one more unit can save, since another arc may be in the
    way. In lesson 05 such numbers come back as *tolls*.""",
    answer=(("Cove", "Dale"), 3),
)


def with_depot(graph: nx.DiGraph) -> nx.DiGraph:
    supplies = dict(graph.nodes(data="supply"))
    graph.add_node("Depot", supply=-sum(supplies.values()))
    for node, supply in supplies.items():
        if supply > 0:
            graph.add_edge(node, "Depot", cost=0)
    return graph


def _judge_depot(function: Callable[[nx.DiGraph], nx.DiGraph]) -> None:
    for extra in {"Ash": 2, "Ford": 3}, {"Ash": 1}, {"Glen": 12}:
        graph = railway()
        for station, wagons in extra.items():
            graph.nodes[station]["supply"] += wagons
        changed = function(graph.copy())
        if not isinstance(changed, nx.DiGraph):
            raise Mistake("Return the graph.")
        try:
            result = min_cost_flow.solve(changed)
        except InputError as error:
            raise Mistake(f"On a railway with spare wagons: {error}") from None
        best = min_cost_flow.solve(with_depot(graph)).objective
        if result.status != "optimal":
            raise Mistake(f"Your network is {result.status}. Can the spare wagons of every supplier get out?")
        if result.objective != best:
            raise Mistake(
                f"On one trial your network costs {result.objective}, but the true answer is {best}. "
                "Leaving a wagon where it is must cost nothing, at every supplier."
            )


spare_wagons = Exercise(
    _judge_depot,
    hint="Invent a node that demands exactly the spare wagons. What should it cost to 'send' a wagon there?",
    solution="""A wagon that goes to the invented depot really stays where it is. The arcs are free, so the
    optimiser decides which wagons those are.""",
    answer=with_depot,
)

congestion = OpenQuestion(
    hint="Two arcs may join the same pair of nodes. Which of them would a cheapest flow fill first?",
    discussion="""A rising cost is easy. Use two parallel arcs in a `MultiDiGraph`: one of cost 2 and capacity
    3, and one of cost 5 for the rest. A cheapest flow fills the cheap arc first without being told to.
    A bulk discount cannot be done that way, for the flow would take the discounted arc without ever using
    the dear one. Nor can a fixed charge for opening a track. Both need a yes-or-no decision, and so an
    *integer* programme, which is far harder. We meet one in lesson 07.""",
)
