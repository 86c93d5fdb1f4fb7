"""Exercises for lesson 02c, maximum flow."""

from collections.abc import Callable, Collection, Mapping

import networkx as nx

from ttp_core import max_flow
from ttp_core.examples.small_railway import at_harvest, railway
from ttp_core.exercises import Mistake, OpenQuestion, compare, plain, question, spelt_as
from ttp_core.exercises.lesson01.network_checks import small
from ttp_core.exercises.lesson02b.algorithm import augment as augment
from ttp_core.exercises.lesson02c.algorithm import reach
from ttp_core.exercises.lesson02c.checks import maximum_flow as maximum_flow
from ttp_core.exercises.lesson02c.checks import require_minimum_cut
from ttp_core.exercises.lesson02c.given import rooms as rooms
from ttp_core.exercises.lesson02c.given import rota as rota
from ttp_core.graphs import arc_name
from ttp_core.views.wording import counted, listed

_TRACKS = {"sa": 7, "sb": 6, "ac": 3, "ad": 5, "bd": 4, "cb": 2, "dc": 2, "ct": 8, "dt": 4}
_PLACES = {"s": (0, 1), "a": (2, 2), "b": (2, 0), "c": (5, 2), "d": (5, 0), "t": (7, 1)}
YARD: nx.DiGraph = nx.DiGraph([(ends[0], ends[1], {"capacity": u}) for ends, u in _TRACKS.items()])
nx.set_node_attributes(YARD, _PLACES, "pos")
KNOWS = {"P": [1, 4], "Q": [2, 3, 5], "R": [4, 6], "S": [1, 6], "T": [3, 4, 5], "U": [1, 4, 6]}


@question(
    hint="List the arcs with one end in S. Which of them count towards the capacity, and which are netted?",
    solution="""The forward arcs are Ash → Ford, Bay → Cove, Glen → Cove and Glen → Elm, which can take
    5 + 5 + 3 + 8 = 21. They carry 3 + 2 + 3 + 3 = 11, and Dale → Glen brings 2 back. The net flow is 9, as it
    is across every cut.""",
    answer=(21, 9),
)
def across_a_cut(answer: tuple[int, int]) -> None:
    capacity, net = plain(answer)
    backward = "A backward arc, such as Dale → Glen, plays no part in a cut's capacity."
    slips = {23: backward, 19: backward}
    compare(capacity, 21, slips, "Add up the capacities of all four arcs that leave S.")
    slips = {11: "Some of that comes back, on Dale → Glen.", 13: "What comes back into S is subtracted."}
    compare(net, 9, slips, "The capacity is right. For the net flow, take what leaves S less what enters it.")


@question(
    hint="Augment until no path is left. Then search once more from s, and remember the backward moves.",
    solution="""Send 3 along s, a, c, t, then 4 along s, a, d, t, and 2 along s, b, d, c, t. The search now
    reaches b and d, and then a, by taking flow back from a → d. The arcs a → c, d → c and d → t leave that
    set, and take 3 + 2 + 4 = 9.""",
    answer=(9, ["s", "a", "b", "d"]),
)
def by_hand(answer: tuple[int, Collection[str]]) -> None:
    value, inside = spelt_as(answer, YARD)
    require_minimum_cut(YARD, "s", "t", set(inside))
    compare(value, 9, {}, "That is a minimum cut. The value of a maximum flow equals its capacity.")


@question(
    hint="Match as many as you can. From a driver who is left over, list all whom that one could displace.",
    solution="""P, R, S and U know only the trains 1, 4 and 6 between them. So one of the four stays at home,
    and at most five of the six trains run.""",
    answer=["P", "R", "S", "U"],
)
def too_few_trains(drivers: Collection[str]) -> str:
    drivers = set(spelt_as(drivers, KNOWS))
    if not drivers or not drivers <= KNOWS.keys():
        raise Mistake(f"Give a list of some of the drivers {listed(KNOWS)}.")
    trains = sorted({train for driver in drivers for train in KNOWS[driver]})
    facts = f"With {counted(len(drivers), 'driver')}, that set knows the trains {listed(trains)}"
    if len(trains) >= len(drivers):
        raise Mistake(f"{facts}, which are enough to go round. It proves nothing.")
    return f"{facts}, and no more."


def worth_widening(graph: nx.DiGraph, flow: dict, source: object, sink: object) -> list:
    leaving = rooms(graph, flow)
    near = reach(leaving, source)
    return [(i, j) for i, j in graph.edges if i in near and sink in reach(leaving, j)]


@question(
    hint="Widening an arc adds a forward move. When does that move complete a path from source to sink?",
    solution="""The source must reach the arc's tail, and its head must reach the sink. Such an arc is in
    *every* minimum cut. To be full is not enough, nor is it to be in one minimum cut.""",
    answer=worth_widening,
)
def widening(function: Callable) -> None:
    line = small([("a", "b", 0, 3), ("b", "c", 0, 3)])
    for name, graph, ends in [
        ("the railway at harvest", at_harvest(), ("Ash", "Elm")),
        ("a line a → b → c of capacities 3 and 3", line, ("a", "c")),
        ("the railway of lesson 01, from Bay to Dale", railway(), ("Bay", "Dale")),
    ]:
        trial = graph, dict(max_flow.solve(graph, *ends).flow), *ends
        given, right = set(plain(function(*trial))), set(worth_widening(*trial))
        for arc in sorted(given ^ right):
            slip = "gains nothing, but you list it" if arc in given else "gains, but you leave it out"
            raise Mistake(f"On {name}, widening {arc_name(arc)} alone {slip}.")


def most_shifts(knows: Mapping, limit: Mapping, needs: Mapping) -> object:
    graph = rota(knows)
    for driver in knows:
        graph["start"][driver]["capacity"] = limit[driver]
        for train in knows[driver]:
            graph[driver][train]["capacity"] = 1
            graph[train]["end"]["capacity"] = needs[train]
    return max_flow.solve(graph, "start", "end").objective


@question(
    hint="Keep the shape of `rota(knows)`. Each of the three rules is the capacity of one layer of arcs.",
    solution="The middle arcs now need their capacity of 1: a driver cannot fill two seats on one train.",
    answer=most_shifts,
)
def shifts(function: Callable) -> None:
    trials: list[tuple] = [
        ("Does each driver keep to the limit?", {"A": [1, 2, 3]}, {"A": 2}, {1: 1, 2: 1, 3: 1}),
        ("Is a train's need its limit?", {"A": [1], "B": [1], "C": [1]}, dict.fromkeys("ABC", 1), {1: 2}),
        ("Can a driver take two seats on one train?", {"A": [1]}, {"A": 2}, {1: 2}),
        ("An early choice may need undoing.", {"A": [1, 2], "B": [1]}, {"A": 1, "B": 1}, {1: 1, 2: 1}),
    ]
    for rule, *trial in trials:
        if (given := plain(function(*trial))) != (right := most_shifts(*trial)):
            raise Mistake(f"For {', '.join(map(str, trial))} the answer is {right}, not {given!r}. {rule}")


where_to_cut = OpenQuestion(
    hint="Try capacities other than the true ones. What could a capacity of 1 on every arc count?",
    discussion="""Give every arc a capacity of 1, and a minimum cut is the fewest tracks to close. The
    flow then falls into as many routes that share no track, which is *Menger's theorem*. For stations,
    split each in two as in lesson 02, and let only the new arcs have a limit. If each closure has a price,
    make that the capacity. But to ask which k closures leave the *least* flow is another matter. The best
    ones need not lie in a minimum cut, and no fast method is known: this is *network interdiction*.""",
)
