"""Exercises for lesson 01, graph basics."""

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from typing import Any

import networkx as nx

from ttp_core import graphs
from ttp_core.examples import railway
from ttp_core.exercises import Mistake, OpenQuestion, question, spelt_as
from ttp_core.exercises.lesson01.checks import search as search
from ttp_core.views.wording import listed


def require_stations(names: Any) -> Any:
    """The `names`, as the railway spells them. Raises a `Mistake` unless they are all its stations."""
    if isinstance(names, str):
        raise Mistake('Give each station as a string of its own, as in ["Ash", "Bay"].')
    names = spelt_as(names, railway())
    for name in names:
        if name not in railway():
            raise Mistake(f"There is no station {name!r}. They are {listed(railway())}.")
    return names


def network(tracks: Iterable[tuple]) -> nx.DiGraph:
    graph: nx.DiGraph = nx.DiGraph()
    for one_end, other_end, cost, both_ways in tracks:
        graph.add_edge(one_end, other_end, cost=cost)
        if both_ways:
            graph.add_edge(other_end, one_end, cost=cost)
    return graph


@question(
    hint="Make an empty graph, and loop with `for one_end, other_end, cost, both_ways in tracks`.",
    solution="A track that is used both ways becomes two arcs, each with its own cost.",
    answer=network,
)
def build_a_graph(function: Callable[[list[tuple]], nx.DiGraph]) -> None:
    for tracks in [("Elm", "Quay", 1, False)], [("Elm", "Quay", 1, True), ("Quay", "Pier", 4, False)]:
        graph, right = function(tracks), network(tracks)
        if not isinstance(graph, nx.DiGraph):
            raise Mistake("Return an nx.DiGraph. (An nx.Graph has no directions.)")
        for arc in [*right.edges, *graph.edges]:
            if arc not in graph.edges or arc not in right.edges:
                has = "has" if arc in graph.edges else "lacks"
                raise Mistake(f"For {tracks}, your graph {has} the arc {graphs.arc_name(arc)}.")
            if (cost := right.edges[arc]["cost"]) != graph.edges[arc].get("cost"):
                raise Mistake(f"{graphs.arc_name(arc)} should have cost={cost}, but has {graph.edges[arc]}.")


@question(
    hint="A path may use an arc backwards, so ignore the arrowheads. Try it in the playground.",
    solution="""One answer is `["Elm", "Dale", "Ford", "Cove", "Glen", "Bay", "Ash"]`. No answer can be a
    *directed* path, because no arc leaves Elm.""",
    answer=["Elm", "Dale", "Ford", "Cove", "Glen", "Bay", "Ash"],
)
def tour(stops: Sequence[str]) -> str:
    stops = require_stations(stops)
    if not stops or (stops[0], stops[-1]) != ("Elm", "Ash"):
        raise Mistake("The path must start at Elm and end at Ash.")
    verdict = graphs.classify(railway(), stops)
    if verdict.kind != "path":
        raise Mistake(repr(verdict))
    if missed := [station for station in railway() if station not in stops]:
        raise Mistake(f"That is a path, but it misses {listed(missed)}.")
    return repr(verdict)


@question(
    hint="The outdegrees add up to m. Then ask what a single arc adds to each of the other counts.",
    solution=r"""The outdegrees add up to $m$, so $m = 40 \times 3 = 120$. The indegrees add up to $m$ too,
    which makes 240. The matrix has $40 \times 120 = 4800$ entries, of which $2m = 240$ are not zero: that
    leaves 4560. A spanning tree has $n - 1 = 39$ arcs.""",
    answer={"arcs": 120, "sum of degrees": 240, "zeros": 4560, "tree arcs": 39},
)
def counting(counts: Mapping[str, int]) -> None:
    counts = spelt_as(counts, counting.answer)
    if counts["arcs"] != 120:
        raise Mistake("Count the arcs again: each has exactly one tail, so each is in one adjacency list.")
    if counts["sum of degrees"] != 240:
        raise Mistake("The degrees are wrong. To how many degrees does one arc add?")
    if counts["zeros"] == 240:
        raise Mistake("240 is the number of entries that are not zero. How many entries are there in all?")
    if counts["zeros"] != 4560:
        raise Mistake(
            "The zeros are wrong. The matrix is n by m, and a column has two entries that are not 0."
        )
    if counts["tree arcs"] != 39:
        raise Mistake("The tree is wrong. A search's tree has an arc for each node but the source.")


@question(
    hint="Only forward arcs count. A large S can have a small cut.",
    solution="""Put every station but Elm into S. The forward arcs are Dale → Elm and Glen → Elm, with a
    capacity of 6 + 5 = 11, so no plan can bring more than 11 wagons a day from Ash to Elm.""",
    answer=["Ash", "Bay", "Cove", "Dale", "Ford", "Glen"],
)
def narrowest_cut(inside: Collection[str]) -> None:
    inside = require_stations(inside)
    if "Ash" not in inside or "Elm" in inside:
        raise Mistake("S must hold Ash and must not hold Elm.")
    capacity = graphs.cut(railway(), inside).capacity
    if capacity > nx.maximum_flow_value(railway(), "Ash", "Elm"):
        raise Mistake(f"The forward arcs of that cut have a capacity of {capacity}. There is a narrower cut.")


what_is_missing = OpenQuestion(
    hint="Picture a junction. Can a train really leave by any track, whichever track it came in on?",
    discussion="""Here are three gaps. A train that arrives at Cove from Ford may be unable to leave for Ford
    again without reversing, but a graph lets any arc follow any other. The cure is a node for each *end* of
    the station, with arcs only for the moves that the points allow. A station has a limited number of
    platforms, but our nodes have no capacity: lesson 02 splits a node in two to give it one. And the graph
    has no clock, so it cannot say that two trains want one track at the same moment. Lesson 07 makes a node
    for each station *and minute*. Each time we keep the algorithms and build a larger graph.""",
)
