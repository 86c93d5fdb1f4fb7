"""Exercises for lesson 03, flow decomposition and optimality."""

from collections.abc import Callable, Mapping, Sequence
from itertools import pairwise

import networkx as nx

from ttp_core import graphs, min_cost_flow
from ttp_core.examples import railway
from ttp_core.examples.plans import dispatchers_plan
from ttp_core.exercises import Mistake, OpenQuestion, plain, question
from ttp_core.exercises.lesson01 import require_stations
from ttp_core.exercises.lesson02b.algorithm import augment as augment
from ttp_core.exercises.lesson02b.algorithm import residual as residual
from ttp_core.exercises.lesson03.checks_cancelling import cycle_cancelling as cycle_cancelling
from ttp_core.exercises.lesson03.checks_peeling import peeling as peeling
from ttp_core.exercises.lesson03.given import imbalances as imbalances
from ttp_core.exercises.lesson03.given import negative_cycle_in as negative_cycle_in
from ttp_core.graphs import Arc, Node, Number, arc_name, written
from ttp_core.min_cost_flow import Flow
from ttp_core.views.wording import added

Routes = Sequence[tuple[Sequence[Node], int]]


def arc_flow(routes: Routes) -> dict[Arc, int]:
    flow: dict[Arc, int] = {}
    for stops, amount in routes:
        for arc in pairwise(stops):
            flow[arc] = flow.get(arc, 0) + amount
    return flow


def _flow(*routes: tuple[str, int]) -> dict[Arc, int]:
    return arc_flow([(stops.split(), amount) for stops, amount in routes])


SUNDAY_FLOW = _flow(
    ("Ash Bay Cove Dale Elm", 3), ("Ash Bay Cove Dale Glen Elm", 1), ("Cove Dale Glen Cove", 1)
)
RIVAL_PLAN = dict.fromkeys(railway().edges, 0) | _flow(
    ("Ash Bay Cove Dale", 3),
    ("Ash Bay Cove Dale Elm", 2),
    ("Ash Bay Glen Elm", 3),
    ("Ford Cove Dale Elm", 1),
    ("Ford Dale Elm", 1),
)


@question(
    hint="Start at Ash. After each piece, cross out the numbers on its arcs and write in what is left.",
    solution="""Ash → Bay → Cove → Dale → Elm takes 3, which empties Dale → Elm. Ash → Bay → Cove → Dale →
    Glen → Elm takes the last wagon from Ash. Every node is now balanced, but 1 is left on the cycle
    Cove → Dale → Glen → Cove.""",
    answer=[
        (["Ash", "Bay", "Cove", "Dale", "Elm"], 3),
        (["Ash", "Bay", "Cove", "Dale", "Glen", "Elm"], 1),
        (["Cove", "Dale", "Glen", "Cove"], 1),
    ],
)
def peel(routes: Routes) -> None:
    routes = [(require_stations(stops), amount) for stops, amount in routes]
    for stops, amount in routes:
        verdict = graphs.classify(railway(), stops)
        if verdict.name not in ("directed path", "directed cycle"):
            raise Mistake(f"Each piece must be a directed path or cycle. {verdict!r}")
        if verdict.kind == "path" and (stops[0], stops[-1]) != ("Ash", "Elm"):
            raise Mistake(
                "A path must run from a deficit node to an excess node. A cycle repeats its first stop."
            )
        if amount <= 0:
            raise Mistake("Each piece must carry a positive amount.")
    total = arc_flow(routes)
    for arc in railway().edges:
        given, right = total.get(arc, 0), SUNDAY_FLOW.get(arc, 0)
        if given != right:
            forgotten = given < right and all(stops[0] != stops[-1] for stops, _ in routes)
            advice = " Once every node is balanced, a cycle may still be left." if forgotten else ""
            raise Mistake(
                f"Your pieces put {given} on {arc_name(arc)}, but the flow there is {right}.{advice}"
            )


@question(
    hint="Find a cheap route with room, and a dearer one in use. Go out by one and back by the other.",
    solution="""Ash → Ford → Dale → Elm costs 11 and has room for 2. Ash → Bay → Glen → Elm costs 12 and is in
    use. Out by the first and back by the second is a cycle of cost −1. Sending 2 round it brings the plan
    from 76 to the optimum, 74.""",
    answer=["Ash", "Ford", "Dale", "Elm", "Glen", "Bay", "Ash"],
)
def negative_cycle(stops: Sequence[str]) -> str:
    stops = require_stations(stops)
    if len(stops) < 3 or stops[0] != stops[-1] or len(set(stops)) != len(stops) - 1:
        raise Mistake("List a cycle: end with the station that you began with, and repeat no other.")
    residual, arcs = min_cost_flow.residual_network(railway(), RIVAL_PLAN), []
    for start, end in pairwise(stops):
        if not residual.has_edge(start, end):
            why = "no track joins them"
            if railway().has_edge(start, end):
                why = "that track is full"
            elif railway().has_edge(end, start):
                why = f"{end} → {start} carries nothing to take back"
            raise Mistake(f"The residual network has no arc from {start} to {end}: {why}.")
        arcs.append(min(residual[start][end].values(), key=lambda data: data["cost"]))
    costs = [arc["cost"] for arc in arcs]
    if sum(costs) >= 0:
        raise Mistake(f"That is an augmenting cycle, but it costs {added(costs)}, which saves nothing.")
    return f"It costs {added(costs)} a wagon, and has room for {written(min(a['capacity'] for a in arcs))}."


def proves_optimal(graph: nx.DiGraph, flow: Flow, potentials: Mapping[Node, Number]) -> bool:
    for i, j, data in graph.edges(data=True):
        reduced = data["cost"] - potentials[i] + potentials[j]
        if reduced < 0 and flow[i, j] < data["capacity"]:
            return False
        if reduced > 0 and flow[i, j] > 0:
            return False
    return True


@question(
    hint="An arc gives a forward residual arc if it is not full, and a backward one if it is not empty.",
    solution="""An arc of negative reduced cost must be full, and one of positive reduced cost must be empty.
    One pass over the arcs checks a claim that took a whole algorithm to find.""",
    answer=proves_optimal,
)
def certificate(function: Callable[[nx.DiGraph, Flow, Mapping[Node, Number]], bool]) -> None:
    # One arc of cost 3 and capacity 2, with each kind of flow against each sign of the reduced cost.
    for price, x in [(3, 1), (3, 0), (3, 2), (1, 0), (1, 1), (1, 2), (5, 2), (5, 1), (5, 0)]:
        graph = nx.DiGraph([("i", "j", {"cost": 3, "capacity": 2})])
        nx.set_node_attributes(graph, {"i": x, "j": -x}, "supply")
        potentials: dict[Node, Number] = {"i": price + 1, "j": 1}
        trial = graph, {("i", "j"): x}, potentials
        right, given = proves_optimal(*trial), function(*trial)
        if given is None:
            raise Mistake("Return True or False.")
        if bool(given) != right:
            raise Mistake(
                f"Take one arc with cost 3, capacity 2 and flow {x}, and π(i) = {price + 1}, π(j) = 1. Its "
                f"reduced cost is {written(3 - price)}, so the answer should be {right}."
            )
    best = min_cost_flow.solve(railway())
    for flow, right in (best.flow, True), (dispatchers_plan(), False), (RIVAL_PLAN, False):
        on_every_arc = {arc: flow.get(arc, 0) for arc in railway().edges}
        if bool(function(railway(), on_every_arc, best.potentials)) != right:
            raise Mistake("It is right for one arc, but not for the railway. Does it look at every arc?")


@question(
    hint="With whole numbers, how close to zero can a negative cycle's cost be? How small can its room be?",
    solution="""A negative cycle costs −1 or less and has room for 1 or more, so each round saves at least 1.
    There is 500 − 380 = 120 to save. The bound grows with the size of the numbers rather than the size of
    the network, which is why serious versions choose their cycles with care.""",
    answer=120,
)
def most_rounds(rounds: int) -> None:
    rounds = plain(rounds)
    if rounds == 500:
        raise Mistake("True, but it can be sharpened: the cost never falls below the optimum.")
    if rounds in (30, 50):
        raise Mistake("A few well-chosen cycles would do, but the algorithm may choose badly.")
    if rounds != 120:
        raise Mistake("What is the least that one cancellation can save, and how much is there to save?")


fewest_trains = OpenQuestion(
    hint="Try in the playground of peeling. Does it help to follow the arc with the most flow?",
    discussion="""Every decomposition has the same total cost, so the model cannot tell them apart, but an
    operator can: fewer routes mean fewer trains and less shunting. Always peeling the path that can take
    the most is a good rule, though not a perfect one, and to find the fewest paths is NP-hard (lesson 07).
    Also, a decomposition may send Ford's wagons to Dale or to Elm as it pleases. If they are loaded for one
    customer, that freedom is false, and we need a separate flow for each shipment. That is the
    multi-commodity problem of lesson 05.""",
)
