"""A commodity's paths (thesis §2.4): the shortest under tolls, or on a small network all of them."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence
from itertools import islice

import networkx as nx

from ttp_core.errors import InputError
from ttp_core.graphs import Arc, Move, Node, Number, Tree, bellman_ford, dijkstra, exact, route_name
from ttp_core.multicommodity.problem import Commodity, Path, Problem, require_problem


def shortest_paths(problem: Problem, tolls: Mapping[Arc, float]) -> dict[str, Path]:
    """Each commodity's shortest path under the lengths c^k_ij + w_ij, if it can reach its sink at all.

    Commodities with the same costs and the same source share one shortest-path tree.
    `tolls` go by arc, and the paths by the commodity's name. Raises `InputError` for a negative cycle.

    >>> from ttp_core.examples import freight
    >>> shortest_paths(freight.shipments(), {("Bay", "Cove"): 2})["grain"]
    grain: Ash → Ford → Cove → Dale → Elm
    """
    require_path_form(problem)
    return shortest_paths_of(problem.commodities, problem, tolls)


def shortest_paths_of(
    commodities: Sequence[Commodity], problem: Problem, tolls: Mapping[Arc, float]
) -> dict[str, Path]:
    """As `shortest_paths`, for only these commodities, each of which `takes_one_path`."""
    paths: dict[str, Path] = {}
    for alike in _grouped(commodities, lambda k: frozenset(k.costs.items())):
        length = {arc: problem.cost(alike[0].name, arc) + tolls.get(arc, 0) for arc in problem.network.arcs}
        usable = _made_nonnegative(length, alike[0])
        moves = {i: [(move, usable[move.arc]) for move in out] for i, out in problem.network.outgoing.items()}
        for leaving in _grouped(alike, lambda k: k.source):
            tree = _tree_as_far_as({k.sink for k in leaving}, leaving[0].source, moves.__getitem__)
            paths |= {k.name: Path(k.name, tree.arcs_to(k.sink)) for k in leaving if k.sink in tree.distance}
    return {k.name: paths[k.name] for k in commodities if k.name in paths}


def all_paths(problem: Problem, *, limit: int = 10_000) -> list[Path]:
    """Every path of every commodity of `problem`. Raises `InputError` if there are more than `limit`.

    >>> from ttp_core.examples import freight
    >>> len(all_paths(freight.shipments()))
    17
    """
    require_path_form(problem)
    paths = list(islice((path for k in problem.commodities for path in _paths_of(problem, k)), limit + 1))
    if len(paths) > limit:
        raise InputError(f"There are more than {limit:,} paths. Column generation needs no list of them.")
    return paths


def require_path_form(problem: Problem) -> None:
    """Refuse a problem that is not the special case of §2.4, in which routing is a shortest path."""
    require_problem(problem)
    for k in problem.commodities:
        if not k.takes_one_path:
            extra = "supplies" if k.supplies else "bounds of its own" if k.bounds else "a size other than 1"
            raise InputError(
                f"Commodity {k.name} has {extra}, but routing by paths takes only Commodity(name, source, "
                "sink, demand) and costs. multicommodity.solve and lagrangian.solve take the general model."
            )


def _grouped(commodities: Sequence[Commodity], by: Callable[[Commodity], Hashable]) -> list[list[Commodity]]:
    groups = defaultdict(list)
    for k in commodities:
        groups[by(k)].append(k)
    return list(groups.values())


def _tree_as_far_as(sinks: set[Node], source: Node, moves_from: dijkstra.MovesFrom) -> Tree:
    """Dijkstra's algorithm, stopped once the last of the sinks is settled."""
    tree, unsettled = Tree.at(source), set(sinks)
    for node in dijkstra.settle(tree, moves_from):
        unsettled.discard(node)
        if not unsettled:
            break
    return tree


def _made_nonnegative(length: dict[Arc, float], commodity: Commodity) -> Mapping[Arc, Number]:
    """Lengths fit for Dijkstra. Reduced costs shift all the paths between two nodes by the same amount."""
    if min(length.values(), default=0) >= 0:
        return length
    moves = {Move.along(arc): exact(c, "A length") for arc, c in length.items()}
    distance, cycle = bellman_ford.labels({node for arc in length for node in arc[:2]}, moves)
    if cycle:
        raise InputError(
            f"For {commodity.name}, {route_name(cycle)} is a cycle of negative cost. Flow would circle "
            "on it, which paths alone cannot express. multicommodity.solve takes such costs."
        )
    return {move.arc: c + distance[move.start] - distance[move.end] for move, c in moves.items()}


def _paths_of(problem: Problem, k: Commodity) -> Iterator[Path]:
    """Depth first, and never into a dead end, so that the next path is never long in coming."""
    unfinished: list[tuple[Arc, ...]] = [()]
    while unfinished:
        arcs = unfinished.pop()
        visited = [k.source, *(arc[1] for arc in arcs)]
        if visited[-1] == k.sink:
            yield Path(k.name, arcs)
            continue
        onward = nx.ancestors(nx.restricted_view(problem.graph, visited, []), k.sink) | {k.sink}
        moves = reversed(problem.network.outgoing[visited[-1]])
        unfinished += [(*arcs, move.arc) for move in moves if move.end in onward]
