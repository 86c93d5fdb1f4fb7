"""Exercises for lesson 02b, successive shortest paths."""

from collections.abc import Callable, Mapping, Sequence

from ttp_core import min_cost_flow
from ttp_core.examples import railway
from ttp_core.exercises import Mistake, OpenQuestion, question, spelt_as
from ttp_core.exercises.lesson01.network_checks import a_dict
from ttp_core.exercises.lesson02b.checks import successive_shortest_paths as successive_shortest_paths
from ttp_core.exercises.lesson02b.given import cheapest_path as cheapest_path
from ttp_core.graphs import Arc, Number, arc_name
from ttp_core.min_cost_flow import total_cost


def raised(potentials: dict, settled: dict, sink: object) -> dict:
    new = dict(potentials)
    for node, label in settled.items():
        new[node] += settled[sink] - label
    return new


@question(
    hint="D is the label of the sink. Add to the old potentials, and keep those of the unsettled nodes.",
    solution="The source gains most, and the sink gains nothing, just like the nodes beyond it.",
    answer=raised,
)
def raising(function: Callable) -> None:
    for potentials, settled, sink in [
        ({"North": 0, "South": 0, "Mill": 0, "Port": 0}, {"North": 0, "Mill": 1}, "Mill"),
        ({"a": 5, "b": 3, "c": 1, "d": 2}, {"a": 0, "b": 2, "c": 7}, "c"),
    ]:
        given = a_dict(function(potentials, settled, sink), "from nodes to potentials")
        for node, due in raised(potentials, settled, sink).items():
            if given.get(node) != due:
                why = f"gains {settled[sink]} − {settled[node]}" if node in settled else "was not settled"
                raise Mistake(
                    f"With the labels {settled}, {node} had potential {potentials[node]} and {why}. "
                    f"It should now have {due}, but you give it {given.get(node)}."
                )


many_wagons = OpenQuestion(
    hint="Multiply every supply and capacity of the railway by a million. Does the number of rounds change?",
    discussion="""Not at all: the same paths are found, and each takes a million times as much. The bound of
    one wagon a round is usually far too gloomy. But networks have been contrived on which the rounds grow
    exponentially with the number of nodes. The cure is *capacity scaling*: first use only moves with room
    for 1,024 wagons, then for 512, and so on. Each phase leaves little for the next to do, so the work
    grows with the number of digits in the data, and not with their size.""",
)


@question(
    hint="Write down both residual arcs with their true costs. Then apply the potentials to each.",
    solution="""Forwards the reduced cost is $5 - 9 + 2 = -2$, with room $4 - 1 = 3$. Backwards it is
    $-5 - 2 + 9 = 2$, with room 1. The two are always opposite. So if an arc is neither empty nor full,
    the only way for neither to be negative is for both to be 0.""",
    answer={"Ford to Dale": (-2, 3), "Dale to Ford": (2, 1)},
)
def residual_arcs(arcs: Mapping[str, Sequence[int]]) -> None:
    arcs = spelt_as(arcs, residual_arcs.answer)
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


@question(
    hint="Work out the reduced costs of the full arcs. Which would we most like to use once more?",
    solution="""The full arcs are Bay → Cove, Cove → Dale and Dale → Elm, with reduced costs
    $2 - 10 + 7 = -1$, $1 - 7 + 3 = -3$ and $2 - 3 + 0 = -1$. One more wagon on Cove → Dale saves 3. In
    general a reduced cost gives only the most that one more unit can save, since another arc may be in the
    way. In lesson 05 such numbers come back as *tolls*.""",
    answer=(("Cove", "Dale"), 3),
)
def widening(answer: tuple[Arc, Number]) -> None:
    (tail, head), saving = spelt_as(answer, railway())
    if not railway().has_edge(tail, head):
        raise Mistake(f"The railway has no arc from {tail} to {head}.")
    savings, before = {}, min_cost_flow.solve(railway())
    for arc in railway().edges:
        wider = railway()
        wider.edges[arc]["capacity"] += 1
        after = min_cost_flow.solve(wider)
        savings[arc] = total_cost(wider, before.flow) - total_cost(wider, after.flow)
    name = arc_name((tail, head))
    if before.flow[tail, head] < railway().edges[tail, head]["capacity"]:
        raise Mistake(f"{name} is not full, so more capacity there saves nothing.")
    if savings[tail, head] < max(savings.values()):
        raise Mistake(f"Widening {name} saves {savings[tail, head]}, but another arc saves more.")
    if saving != savings[tail, head]:
        raise Mistake("That is the arc. For the saving, take its reduced cost and turn the sign.")
