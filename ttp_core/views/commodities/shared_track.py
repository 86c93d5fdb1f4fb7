"""Pictures of commodities on one network: who goes where, how full the arcs are, and what they charge."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from itertools import cycle

from matplotlib.axes import Axes

from ttp_core.errors import InputError
from ttp_core.graphs import Arc, arc_name
from ttp_core.lagrangian import Routing
from ttp_core.multicommodity import Path, Problem, Result, shortest_paths
from ttp_core.multicommodity.problem import NOTHING
from ttp_core.tables import Table, number
from ttp_core.views import style
from ttp_core.views.networks import drawing
from ttp_core.views.networks.drawing import ArcLook, Emphasis, NodeLook, Route
from ttp_core.views.wording import listed

LOAD_KEY = "load/capacity · orange: full · dotted red: overloaded"
TOLL_KEY = "cost + toll"
_SERIES = (0, 9, 2, 11)  # four colours and four dashes, but not orange, which marks full and tolled arcs
_MOST_ROUTES, _MOST_ROWS = len(_SERIES), 16


def demands(problem: Problem) -> style.Picture:
    """The network, with each commodity's supply (+) and demand (−) beside its nodes."""
    looks = {
        arc: ArcLook(f"{number(float(cost))} | {number(problem.capacity.get(arc, float('inf')))}")
        for arc, cost in problem.network.cost.items()
    }
    nodes = {}
    for node in problem.network.nodes:
        here = [
            f"{k.name} {k.supply(node):+g}".replace(" -", " −") for k in problem.commodities if k.supply(node)
        ]
        nodes[node] = NodeLook("\n".join(here[:_MOST_ROUTES]), "used" if here else "plain")
    alt = f"A network on which {len(problem.commodities)} commodities are to be shipped."
    return drawing.draw(problem.graph, arcs=looks, nodes=nodes, key="cost | capacity", alt=alt, size=(7, 3.3))


def overview(problem: Problem) -> style.Picture:
    """A large network without its numbers: where the shipments start and end, and their cheapest routes."""
    nodes = dict.fromkeys(problem.network.nodes, NodeLook(emphasis="muted"))
    nodes |= {k.source: NodeLook(emphasis="good") for k in problem.commodities}
    nodes |= {k.sink: NodeLook(emphasis="focus") for k in problem.commodities}
    cheapest = shortest_paths(problem, {})
    loads = problem.loads({path: problem.commodity(name).demand for name, path in cheapest.items()})
    arcs = {arc: ArcLook(emphasis="used" if load else "muted") for arc, load in loads.items()}
    arcs |= {arc: ArcLook(emphasis="bad", width=6) for arc, u in problem.capacity.items() if loads[arc] > u}
    return drawing.draw(
        problem.graph,
        arcs=arcs,
        nodes=nodes,
        title="If every shipment took its cheapest route",
        key="green: sources · orange: sinks · blue: in use · thick red: overloaded",
        alt=f"{len(cheapest)} shipments on their cheapest routes. {overloads(problem, loads)}",
        size=(5.2, 5.2),
    )


def flows(result: Result) -> style.Picture:
    """A solution of the arc model: each commodity's arcs, and each arc's load against its capacity."""
    if result.objective is None:
        raise InputError(f"The problem is {result.status}, so there are no flows to draw.")
    problem = result.problem
    loads = {
        arc: sum(k.size * result.flows[k.name].get(arc, 0) for k in problem.commodities)
        for arc in problem.network.arcs
    }
    return drawing.draw(
        problem.graph,
        arcs=load_looks(problem, loads),
        routes=_routes(problem, result.flows),
        title=f"Total cost {number(result.objective)}",
        key=LOAD_KEY,
        alt=f"Flows that cost {number(result.objective)}. {overloads(problem, loads)}",
        size=(7, 3.6),
    )


def draw_loads(problem: Problem, flows: Mapping[Path, float], *, ax: Axes | None = None) -> style.Picture:
    """Path flows, and each arc's load against its capacity."""
    lines = routes(problem, [path for path, flow in flows.items() if flow > NOTHING])
    return _draw_loads(problem, problem.loads(flows), lines, ax)


def draw_routing(routing: Routing, *, ax: Axes | None = None) -> style.Picture:
    """Where the commodities go under some tolls, and each arc's load against its capacity."""
    arcs = {name: path.arcs for name, path in routing.paths.items() if routing.flows[path]}
    lines = _routes(routing.problem, {**arcs, **routing.spread})
    return _draw_loads(routing.problem, routing.loads, lines, ax)


def _draw_loads(
    problem: Problem, loads: Mapping[Arc, float], lines: Sequence[Route], ax: Axes | None
) -> style.Picture:
    alt = f"The paths in use, and the load on each arc. {overloads(problem, loads)}"
    looks = load_looks(problem, loads)
    return drawing.draw(problem.graph, arcs=looks, routes=lines, key=LOAD_KEY, alt=alt, ax=ax)


def draw_tolls(
    problem: Problem, tolls: Mapping[Arc, float], paths: Sequence[Path], *, name: str | None = None
) -> style.Picture:
    """Costs and tolls, with some paths. The costs are those of the commodity `name`, if one is given."""
    looks = {arc: toll_look(problem, tolls, arc, name) for arc in problem.network.arcs}
    alt = f"The network with its costs and tolls: {charges(tolls)}."
    return drawing.draw(problem.graph, arcs=looks, routes=routes(problem, paths), key=TOLL_KEY, alt=alt)


def load_looks(problem: Problem, loads: Mapping[Arc, float]) -> dict[Arc, ArcLook]:
    looks = {}
    for arc, load in loads.items():
        capacity = problem.capacity.get(arc, float("inf"))
        emphasis: Emphasis = "plain" if load > NOTHING else "muted"
        if load > capacity - NOTHING:
            emphasis = "bad" if load > capacity + NOTHING else "focus"
        looks[arc] = ArcLook(f"{number(load, 2)}/{number(capacity, 2)}", emphasis)
    return looks


def toll_look(problem: Problem, tolls: Mapping[Arc, float], arc: Arc, name: str | None) -> ArcLook:
    cost = number(float(problem.network.cost[arc]) if name is None else problem.cost(name, arc))
    if (toll := tolls.get(arc, 0)) < -NOTHING:  # a reader's slip
        return ArcLook(f"{cost} − {number(-toll, 2)}", "bad")
    return ArcLook(f"{cost} + {number(toll, 2)}", "focus") if toll > NOTHING else ArcLook(cost)


def routes(problem: Problem, paths: Iterable[Path]) -> list[Route]:
    """One line for each commodity that has any of these paths."""
    arcs: dict[str, dict[Arc, None]] = {}
    for path in paths:
        arcs.setdefault(path.commodity, {}).update(dict.fromkeys(path.arcs))
    return _routes(problem, arcs)


def _routes(problem: Problem, arcs: Mapping[str, Collection[Arc]]) -> list[Route]:
    """A commodity keeps its colour from picture to picture. Too many lines would only hide the arcs."""
    if len(arcs) > _MOST_ROUTES:
        return []
    looks = zip(problem.commodities, cycle(_SERIES))
    return [Route(list(arcs[k.name]), k.name, series) for k, series in looks if k.name in arcs]


def overloads(problem: Problem, loads: Mapping[Arc, float]) -> str:
    over = [
        f"{arc_name(arc)} by {number(loads[arc] - capacity)}"
        for arc, capacity in problem.capacity.items()
        if loads[arc] > capacity + NOTHING
    ]
    return f"Overloaded: {listing(over)}." if over else "No arc is overloaded."


def charges(tolls: Mapping[Arc, float]) -> str:
    return listing([f"{number(w, 2)} on {arc_name(arc)}" for arc, w in tolls.items() if w > NOTHING])


def listing(items: Sequence[str], most: int = 4) -> str:
    """The items as a phrase: a, b, c and 5 more."""
    return listed([*items[:most], f"{len(items) - most} more"] if len(items) > most else items)


def compact(path: Path) -> str:
    """A route that fits a narrow table."""
    return path.route.replace(" → ", "→")


def capped(header: Sequence[object], rows: Sequence[Sequence[object]], *, most: int = _MOST_ROWS) -> Table:
    """A table of at `most` so many rows, whatever the size of the problem."""
    more = [[f"and {len(rows) - most} more"]] * (len(rows) > most)
    return Table(header, [*rows[:most], *more])
