"""The algorithms that the reader builds in lessons 01 to 03 and 04e: right and wrong, in several styles."""

import random

import networkx as nx
import pytest
from building import notebook, survivors, verdict

from ttp_core import InputError, graphs, max_flow, min_cost_flow
from ttp_core.examples import railway
from ttp_core.examples.plans import dispatchers_plan
from ttp_core.examples.small_railway import at_harvest, wagon_pool, with_subsidy
from ttp_core.exercises.lesson01 import search
from ttp_core.exercises.lesson01.network_checks import small
from ttp_core.exercises.lesson01b import bellman_ford, dijkstra
from ttp_core.exercises.lesson02 import flow_lp
from ttp_core.exercises.lesson02b import successive_shortest_paths as paths
from ttp_core.exercises.lesson02c import maximum_flow
from ttp_core.exercises.lesson03 import arc_flow, cycle_cancelling, imbalances, peeling
from ttp_core.exercises.lesson04e import network_simplex, tree_flow
from ttp_core.min_cost_flow.transportation import north_west_corner
from ttp_core.views.listing import as_written_by_hand


def name_of(value):
    return value.loop.__name__ if hasattr(value, "loop") else ""


@pytest.mark.parametrize(
    ("build", "right_programs"),
    [
        (search, set()),
        (bellman_ford, {"if head not in new or new[head] - offer >= 1e-09:"}),
        (flow_lp, {"model.solve(pulp.HiGHS(msg=True))"}),  # it only prints more
        (paths, {"while max(excess.values()) >= 1e-09:"}),
        # The last two differ only on a self-loop, which the lesson's graphs do not have.
        (
            peeling,
            {
                "if left[arc] <= 1e-09:",
                "if end in walk[:-2]:",
                "while imbalance[walk[-1]] <= 0 and walk[-1] not in walk[:-2]:",
            },
        ),
        (maximum_flow, set()),
        (
            network_simplex,
            {
                "if abs(reduced) > 1e-09 and room(graph, flow, move) >= 1e-09:",
                "leaving = max(blocking, key=list(graph.edges).index)",
                "move = (i, j, 'forward') if reduced <= 0 else (j, i, 'backward')",
                "pi = {next(iter(graph)): 1}",
                "while False:",
                "if abs(reduced) >= 1e-09 and room(graph, flow, move) > 1e-09:",
            },
        ),
        (cycle_cancelling, {"while False:"}),  # a function that does nothing is called unanswered
    ],
    ids=name_of,
)
def test_every_mutant_is_caught(build, right_programs):
    assert survivors(build) == right_programs


OTHER_STYLES = [
    (
        search,
        """
        def unmarked_heads(g, i, seen):
            return sorted(set(g[i]) - set(seen), reverse=True)
        def route_to(seen, i):
            return () if i is None else (*route_to(seen, seen[i]), i)
        def search(g, s, t):
            seen, layer = {s: None}, [s]
            while layer and t not in seen:
                layer, older = [], layer
                for i in reversed(older):
                    if unmarked_heads(g, i, seen):
                        new = unmarked_heads(g, i, seen)
                        seen |= dict.fromkeys(new, i)
                        layer += new
            return route_to(seen, t) if t in seen else ()
        """,
    ),
    (
        dijkstra,
        """
        def dijkstra(g, s):
            d, done = {s: 0}, set()
            while d.keys() - done:
                done.add(i := nearest(d, done))
                for j in better_labels(g, d, i):
                    d[j] = d[i] + g[i][j]["cost"]
            return {i: d.get(i, float("inf")) for i in g}
        """,
    ),
    (
        bellman_ford,
        """
        def sweep(g, d):
            d = {i: d.get(i, float("inf")) for i in g}
            return {j: min([d[j]] + [d[i] + g[i][j]["cost"] for i in g.pred[j]]) for j in g}
        def bellman_ford(g, s):
            d = {i: 0 if i == s else float("inf") for i in g}
            for _ in range(len(g) - 1):
                d = sweep(g, d)
            return d if sweep(g, d) == d else "Negative cycle"
        """,
    ),
    (
        flow_lp,
        """
        def total_cost(g, x):
            return pulp.lpSum(g.edges[a]["cost"] * x[a] for a in x)
        def net_outflow(g, x, i):
            return pulp.lpSum(x[a] * ((a[0] == i) - (a[1] == i)) for a in x)
        def cheapest_flow(g):
            lp = pulp.LpProblem("mine", pulp.LpMaximize)
            x = {a: lp.add_variable(f"v{k}", 0) for k, a in enumerate(g.edges)}
            for i in reversed(list(g)):
                lp += g.nodes[i]["supply"] - net_outflow(g, x, i) == 0
            for a in x:
                lp += x[a] <= g.edges[a]["capacity"]
            lp += -total_cost(g, x)
            if pulp.LpStatus[lp.solve(pulp.HiGHS(msg=False))] != "Optimal":
                return "Infeasible"
            return {a: round(v.value()) for a, v in x.items() if v.value()}
        """,
    ),
    (
        paths,
        """
        def augment(x, path, amount):
            x = {**x}
            for i, j, way in path:
                x[(i, j) if way == "forward" else (j, i)] += amount if way == "forward" else -amount
            return x
        def successive_shortest_paths(g):
            x, b = {a: 0 for a in g.edges}, nx.get_node_attributes(g, "supply")
            for s in reversed(list(g)):
                while b[s] > 0:
                    for t in reversed([i for i in g if b[i] < 0]):
                        if path := cheapest_path(residual(g, x), s, {t}):
                            break
                    else:
                        return "infeasible"
                    amount = min([b[s], -b[t]] + [residual(g, x)[move][1] for move in path])
                    x = augment(x, tuple(path), amount=amount)
                    b[s], b[t] = b[s] - amount, b[t] + amount
            return x
        """,
    ),
    (
        peeling,
        """
        def follow(x, e, i):
            seen = []
            while i not in seen and e[i] <= 0:
                seen.append(i)
                i = max((a for a in x if a[0] == i), key=x.get)[1]
            return (*seen, i)
        def decompose(g, x):
            found = []
            while x := {a: amount for a, amount in x.items() if amount}:
                e = imbalances(g, x)
                start = min(e, key=e.get) if min(e.values()) else list(x)[-1][0]
                stops, amount = piece_of(x, e, follow(x, e, start))
                for a in zip(stops, stops[1:]):
                    x[a] -= amount
                found.insert(0, [stops, amount])
            return found
        """,
    ),
    (
        cycle_cancelling,
        """
        def cycle_cancelling(g, x):
            cycle = negative_cycle_in(dict(reversed(residual(g, x).items())))
            return cycle_cancelling(g, cancel(x, residual(g, x), cycle)) if cycle else x
        """,
    ),
    (
        maximum_flow,
        """
        def reach(g, s):
            seen, layer = {s: None}, [s]
            while layer:
                layer = {m[1]: m for i in layer for m in g[i] if m[1] not in seen}
                seen |= layer
            return seen
        def maximum_flow(g, s, t):
            x = {a: 0 for a in g.edges}
            while t in (seen := reach(rooms(g, x), s)):
                path = path_to(seen, t)
                x = augment(x, path, min(rooms(g, x)[m[0]][m] for m in path))
            return [x, list(seen)]
        """,
    ),
    (
        network_simplex,
        """
        def potentials(g, tree):
            pi = {list(g)[-1]: 100}
            for i, j in nx.bfs_edges(nx.Graph(tree), list(g)[-1]):
                pi[j] = pi[i] - g[i][j]["cost"] if (i, j) in tree else pi[i] + g[j][i]["cost"]
            return pi
        def entering_move(g, x, pi):
            costs = {(i, j, "forward"): c - pi[i] + pi[j] for i, j, c in g.edges(data="cost")}
            costs |= {(j, i, "backward"): -c for (i, j, _), c in costs.items()}
            return min((m for m in costs if costs[m] < 0 < room(g, x, m)), key=costs.get, default=None)
        def pivot(g, tree, x, cycle):
            last = min(reversed(cycle), key=lambda m: room(g, x, m))
            return {*tree, arc_of(cycle[0])} - {arc_of(last)}, augment(x, cycle, room(g, x, last))
        """,
    ),
]


@pytest.mark.parametrize(("build", "cell"), OTHER_STYLES, ids=name_of)
def test_the_worked_style_and_another_both_pass(build, cell):
    for names in notebook(build), notebook(build, cell):
        for function in [*(part.answer for part in build.parts), build.loop]:
            assert (found := build.check(names[function.__name__])).outcome == "right", found


def slipped(build, right, wrong):
    """The worked function that holds this text, with a slip in its place."""
    sources = map(as_written_by_hand, [*(part.answer for part in build.parts), build.loop])
    return next(source.replace(right, wrong) for source in sources if right in source)


POOL = wagon_pool(), (CORNER := north_west_corner(wagon_pool())), tree_flow(wagon_pool(), CORNER)
WRONG_RUNS = [
    (search, "pop(0)", "pop()", (railway(), "Bay", "Dale"), "but Cove is nearer and was still waiting"),
    (
        bellman_ford,
        "new[head] - offer",
        "offer - new[head]",
        (with_subsidy(), "Ash"),
        "left Cove at 4, but Ford offers 4 − 1 = 3",
    ),
    (flow_lp, "outflow - inflow", "inflow - outflow", (railway(),), "Ash → Bay has the sign −1, not 1"),
    (flow_lp, "0, capacity", "0, None", (railway(),), "Bay → Cove carries 8, but its capacity is 5"),
    (paths, ", room)", ")", (railway(),), "the path has room for 2: so send 2"),
    (paths, "excess[sink] += amount", "pass", (railway(),), "ends at Dale, which is not short of anything"),
    (
        peeling,
        "left[arc] -= amount",
        "left[arc] = 0",
        (railway(), dispatchers_plan()),
        "0 on Ash → Bay, where there should be 3",
    ),
    (maximum_flow, "amount = min(", "amount = max(", (at_harvest(), "Ash", "Elm"), "whose least room is 4"),
    (network_simplex, "tree, flow = pivot", "_, flow = pivot", POOL, "is not the latest"),
    (network_simplex, "pi[i] - graph", "pi[i] + graph", POOL, "so π(Ash) must be that much above π(Bay)"),
    (cycle_cancelling, "min(", "max(", (railway(), dispatchers_plan()), "has room for 1"),
]


@pytest.mark.parametrize(("build", "right", "wrong", "arguments", "sentence"), WRONG_RUNS, ids=name_of)
def test_a_wrong_run_is_drawn_and_explained(build, right, wrong, arguments, sentence):
    cell = slipped(build, right, wrong)
    assert verdict(build, cell).outcome == "wrong"
    last = build.watch(notebook(build, cell)[build.loop.__name__], *arguments).frame(-1)
    assert last.sentence.startswith("✘")
    assert sentence in last.sentence
    assert last.picture is not None


def test_a_sweep_in_place_is_blamed_and_not_the_loop_round_it():
    cell = slipped(bellman_ford, "return new", "distance |= new\n    return new")
    assert "changes its argument distance" in verdict(bellman_ford, cell).message


def decimal_network(seed):
    """Tenths, with a feasible flow, and many cycles that cost exactly 0."""
    chance, graph = random.Random(seed), nx.gnm_random_graph(6, 16, seed=seed, directed=True)
    tenths, height = {arc: chance.randint(0, 4) for arc in graph.edges}, chance.choices(range(9), k=6)
    for (i, j), x in tenths.items():
        cost = chance.choice([0, 0, 3]) + height[i] - height[j]
        graph[i][j].update(cost=cost / 10, capacity=(x + chance.randint(0, 3)) / 10)
    for i in graph:
        graph.nodes[i]["supply"] = sum(x * ((i == arc[0]) - (i == arc[1])) for arc, x in tenths.items()) / 10
    return graph, {arc: x / 10 for arc, x in tenths.items()}


@pytest.mark.parametrize("seed", range(40))
def test_the_worked_solutions_cope_with_decimals(seed):
    graph, flow = decimal_network(seed)
    assert bellman_ford.loop(graph, 0) == pytest.approx(graphs.bellman_ford.solve(graph, 0).distance)
    pieces = peeling.loop(graph, flow)
    assert arc_flow(pieces) == pytest.approx({arc: x for arc, x in flow.items() if x})
    assert min(x for _, x in pieces) > 0.09
    most, _ = maximum_flow.loop(graph, 0, 1)
    assert imbalances(graph, most)[1] == pytest.approx(max_flow.solve(graph, 0, 1).objective)
    for data in graph.edges.values():
        data["cost"] = abs(data["cost"])
    *_, last = min_cost_flow.network_simplex.steps(graph)
    best = pytest.approx(min_cost_flow.total_cost(graph, last.flow))
    for found in paths.loop(graph), cycle_cancelling.loop(graph, flow):
        assert sum(graph.edges[arc]["cost"] * x for arc, x in found.items()) == best
    if len(last.tree) == 5:
        nx.set_edge_attributes(graph, flow, "cost")
        found = network_simplex.loop(graph, list(last.tree), {a: float(x) for a, x in last.flow.items()})
        assert sum(flow[arc] * x for arc, x in found.items()) == pytest.approx(
            min_cost_flow.solve(graph).objective
        )


CRUMBS = {(1, 2): 0.4, (2, 3): 0.1, (2, 4): 0.3, (3, 1): 0.1, (4, 1): 0.3}


@pytest.mark.parametrize(
    ("build", "arguments"),
    [
        (peeling, (nx.DiGraph(list(CRUMBS)), CRUMBS)),
        (bellman_ford, (small([(1, 2, 0.3, 1), (2, 3, -0.1, 1), (3, 1, -0.2, 1)]), 1)),
        (paths, (small([("a", "c", 1, 1), ("b", "c", 1, 1)], a=0.1, b=0.2, c=-0.3),)),
    ],
    ids=name_of,
)
def test_code_that_tests_for_exactly_0_is_watched_and_used_on_decimals(build, arguments):
    names = notebook(build, slipped(build, "1e-9", "0"))
    last = build.watch(names[build.loop.__name__], *arguments).frame(-1)
    assert last.sentence[0] not in "✘⚠"
    assert len(build.use(names[build.loop.__name__])(*arguments)) == len(build.loop(*arguments)) <= 3


@pytest.mark.parametrize("seed", range(8))
def test_the_worked_solutions_agree_with_networkx(seed):
    chance, graph = random.Random(seed), nx.gnm_random_graph(7, 22, seed=seed, directed=True)
    for arc in graph.edges:
        graph.edges[arc].update(cost=chance.randint(0, 9), capacity=chance.randint(1, 4))
    for node, supply in enumerate([3, 2, 0, 0, 0, -1, -4]):
        graph.add_node(node, supply=supply, demand=-supply)
    try:
        best = nx.min_cost_flow_cost(graph, weight="cost")
    except nx.NetworkXUnfeasible:
        assert paths.loop(graph) == flow_lp.loop(graph) == "infeasible"
        return
    start = min_cost_flow.checked_flow(
        min_cost_flow.flows.balanced(graph), nx.min_cost_flow(graph, weight=None)
    )
    for flow in paths.loop(graph), flow_lp.loop(graph), cycle_cancelling.loop(graph, start):
        assert min_cost_flow.total_cost(graph, flow) == best
    pieces = peeling.loop(graph, start)
    assert sum(x * nx.path_weight(graph, stops, "cost") for stops, x in pieces) == min_cost_flow.total_cost(
        graph, start
    )


@pytest.mark.parametrize(
    ("build", "arguments", "message"),
    [
        (search, (railway(), "Ash", "Nowhere"), "no node 'Nowhere'"),
        (dijkstra, (with_subsidy(), "Ash"), "no negative length"),
        (bellman_ford, (nx.DiGraph([(1, 2, {"weight": 1})]), 1), "needs a 'cost' on every arc"),
        (paths, (with_subsidy(),), "no negative costs"),
        (flow_lp, (nx.MultiDiGraph(railway()),), "no parallel arcs"),
        (cycle_cancelling, (railway(), {}), "not feasible"),
    ],
    ids=name_of,
)
def test_a_problem_beyond_the_lessons_version_is_refused(build, arguments, message):
    with pytest.raises(InputError, match=message):
        build.watch(notebook(build)[build.loop.__name__], *arguments)


@pytest.mark.parametrize(
    ("build", "right", "wrong", "diagnosis"),
    [
        (search, "graph.successors", "rail.successors", "not in the digraph"),
        (search, "list(reversed(route))", "reversed(route)", "Put `list(...)` round it"),
        (search, "list(reversed(route))", "route.reverse()", "gives back None"),
        (search, "in unmarked_heads(graph, node, came_from)", "in graph[node].keys() - came_from", "calling"),
        (dijkstra, "head not in distance or offer < distance[head]", "offer < distance.get(head, 999)", "∞"),
        (dijkstra, "< len(distance)", "< len(graph)", "which cannot reach Ash"),
        (dijkstra, "set()", "{source}", "Is the source settled from the start?"),
        (bellman_ford, "new[head] = offer", "new[head] = min(offer, 999)", "no arc offers so little"),
        (
            bellman_ford,
            "in distance:\n            offer = distance",
            "in new:\n            offer = new",
            "this very pass",
        ),
        (
            maximum_flow,
            "queue.append(move[1])",
            "queue.insert(queue.index(node) + 1, move[1])",
            "the oldest node",
        ),
        (maximum_flow, "set(reached_by)", "{source}", "has a capacity of 13"),
        (
            network_simplex,
            "[*tree, arc_of(cycle[0])] if arc != leaving]",
            "tree if arc != leaving] + [arc_of(cycle[0])]",
            "that same one",
        ),
        (network_simplex, "if arc != leaving", "if arc not in blocking", "less just one arc"),
        (network_simplex, "abs(reduced) >", "-reduced >", "less on the full arc Bay → Cove"),
        (flow_lp, "x[arc].value()", "x[arc].value", "not numbers yet"),
        (flow_lp, "0, capacity", "None, capacity", "lower bound 0"),
        (flow_lp, "outflow - inflow", "outflow", "the outflow alone"),
        (paths, "[node for node in excess if excess[node] < 0]", "min(excess, key=excess.get)", "a list"),
        (paths, "cheapest_path(moves", "cheapest_path(graph", "that `residual` returns"),
        (paths, "flow = augment", "augment", "keep the new flow"),
        (peeling, " and flow[i, j] > 0]", "][::-1]", "carries no flow"),
        (peeling, "    return walk\n", "    return walk[:-1]\n", "ends too soon"),
        (cycle_cancelling, "negative_cycle_in(moves", "negative_cycle_in(flow", "that `residual` returns"),
        (
            cycle_cancelling,
            "= cancel(flow, moves, cycle)",
            "= augment(flow, cycle, min(moves[move][1] for move in cycle))",
            "without calling cancel",
        ),
    ],
    ids=name_of,
)
def test_a_slip_is_refused_for_its_own_reason(build, right, wrong, diagnosis):
    found = verdict(
        build, "from ttp_core.examples import railway\nrail = railway()\n" + slipped(build, right, wrong)
    )
    assert found.outcome == "wrong"
    assert diagnosis in found.message


def test_dijkstra_may_start_every_label_at_infinity():
    cell = slipped(dijkstra, "{source: 0}", "dict.fromkeys(graph, float('inf')) | {source: 0}")
    assert verdict(dijkstra, cell).outcome == "right"
    last = dijkstra.watch(notebook(dijkstra, cell)["dijkstra"], railway(), "Ford").steps[-1]
    assert last.tree.distance == nx.shortest_path_length(railway(), "Ford", weight="cost")


def test_a_node_called_0_is_a_node():
    cell = """
    def nearest(distance, settled):
        best = None
        for node in sorted(distance.keys() - settled):
            if not best or distance[node] < distance[best]:
                best = node
        return best
    """
    assert "but 0 was waiting at 2" in verdict(dijkstra, cell).message
