"""Each topic's answers, confirmed without the algorithms that made them. Other right answers must pass."""

import json
import math
import os
import re
from collections import Counter
from fractions import Fraction
from itertools import combinations, combinations_with_replacement, pairwise, permutations

import check_timetable
import networkx as nx
import numpy as np
import pytest
from scipy.optimize import LinearConstraint, linprog, milp
from tiny_instances import as_json

from ttp_core.exercises.practice import forms, topics
from ttp_core.exercises.practice.homework.answers import Answers
from ttp_core.exercises.practice.judges import Key

SEEDS = int(os.environ.get("TTP_PRACTICE_SEEDS", "40"))


def problems(topic, seeds=SEEDS):
    """The first problem of each seed, with its keys as a homework folder gives them back."""
    questions = [next(topics.questions(topic, seed)) for seed in range(seeds)]
    assert len({(q.story, repr(q.tables)) for q in questions}) > 0.85 * seeds
    for question in questions:
        keys = [Key.restored(json.loads(json.dumps(p.key.stored(), allow_nan=False))) for p in question.parts]
        for key in keys:
            typed = Answers.of(["p"], [f"p = {forms.source(key.form, key.right)}"]).found["p"]
            assert passes(key, typed.value)
            for slip, _ in key.slips[:2]:
                assert passes(key, slip) or key.judge(slip).message in [words for _, words in key.slips]
        yield question, keys


def passes(key, answer):
    return key.judge(answer).outcome == "right"


def arrays(lp):
    """The objective, the matrix and the limits of an LP, as floats."""
    matrix = np.array([[row.terms.get(x.name, 0) for x in lp.variables] for row in lp.constraints], float)
    lower = np.array([-np.inf if row.lower is None else row.lower for row in lp.constraints], float)
    upper = np.array([np.inf if row.upper is None else row.upper for row in lp.constraints], float)
    return np.array([x.cost for x in lp.variables], float), matrix, lower, upper


def named(flows):
    return {i + j: x for i, out in flows.items() for j, x in out.items()}


def cheapest(graph):
    peer = graph.copy()
    nx.set_node_attributes(peer, {node: -b for node, b in graph.nodes(data="supply", default=0)}, "demand")
    return nx.network_simplex(peer, weight="cost")


def test_simplex():
    for question, (swaps, solution, prices) in problems("simplex"):
        c, A, _, b = arrays(question.data)
        best = linprog(-c, A, b)
        assert passes(solution, [*best.x, -best.fun]) and passes(prices, -best.ineqlin.marginals)
        assert passes(prices, np.round(-best.ineqlin.marginals, 2))
        assert "sign" in prices.judge(best.ineqlin.marginals).message

        names, basic, pivots = ["x", "y", "s1", "s2", "s3"], [2, 3, 4], []
        matrix, costs = np.hstack([A, np.eye(3)]), np.array([*c, 0, 0, 0])
        while True:
            rows = np.linalg.solve(matrix[:, basic], np.column_stack([matrix, b]))
            gains = costs - costs[basic] @ rows[:, :-1]
            if gains.max() < 1e-9:
                break
            [entering] = np.flatnonzero(gains > gains.max() - 1e-9)
            ratios = np.array([row[-1] / row[entering] if row[entering] > 1e-9 else np.inf for row in rows])
            [row] = np.flatnonzero(ratios < ratios.min() + 1e-9)
            pivots.append((names[entering], names[basic[row]]))
            basic[row] = entering
        assert passes(swaps, pivots) and not passes(swaps, pivots[::-1]) and not passes(swaps, pivots[:-1])
        assert question.kind == f"{len(pivots)}-pivots"


def test_branch_and_bound():
    for question, (root, tree, optimum) in problems("branch-and-bound"):
        lp = question.data
        c = np.array([int(x.cost) for x in lp.variables], dtype=object)
        rows = [(int(row.terms["x"]), int(row.terms["y"]), int(row.upper)) for row in lp.constraints]
        rows += [(-1, 0, 0), (0, -1, 0)]

        def best_vertices(rows, c=c):
            """Every crossing of two lines is tried."""
            crossings = {
                (Fraction(r * e - b * s, det), Fraction(a * s - r * d, det))
                for (a, b, r), (d, e, s) in combinations(rows, 2)
                if (det := a * e - b * d)
            }
            inside = [(x, y) for x, y in crossings if all(a * x + b * y <= r for a, b, r in rows)]
            return [point for point in inside if c @ point == max(c @ other for other in inside)]

        [point] = best_vertices(rows)
        assert passes(root, [*point, c @ point])
        queue, incumbent, expected = [rows], -1, []
        for number, node in enumerate(queue, start=1):
            if not (points := best_vertices(node)):
                expected.append((number, None, "infeasible"))
                continue
            [(x, y)] = points
            profit, fate = c @ (x, y), "branch"
            if profit <= incumbent:
                fate = "outdone"
            elif x % 1 == y % 1 == 0:
                fate, incumbent = "whole", profit
            else:
                a, b, below = (1, 0, x // 1) if x % 1 else (0, 1, y // 1)
                queue += [[*node, (a, b, below)], [*node, (-a, -b, -below - 1)]]
            expected.append((number, profit, fate))
        assert passes(tree, expected[1:]) and not passes(tree, expected[1:-1])

        plans = [(x, y) for x in range(31) for y in range(31) if all(a * x + b * y <= r for a, b, r in rows)]
        *_, (second, other), (most, plan) = sorted((c @ plan, plan) for plan in plans)
        assert passes(optimum, [*plan, most]) and not passes(optimum, [*other, second]) and second < most


def test_decomposition():
    for question, (imbalances, pieces, cost) in problems("decomposition"):
        graph, flow = question.data
        left, found = Counter(flow), []

        def e(node, left=left):
            return sum(x * ((head == node) - (tail == node)) for (tail, head), x in left.items())

        assert passes(imbalances, {node: e(node) for node in graph})
        while left:
            walk = [min([node for node in graph if e(node) < 0] or [tail for tail, _ in left])]
            while e(walk[-1]) <= 0 and walk[-1] not in walk[:-1]:
                walk.append(min(head for tail, head in left if tail == walk[-1]))
            is_cycle = walk[-1] in walk[:-1]
            route = walk[walk.index(walk[-1]) :] if is_cycle else walk
            ends = [] if is_cycle else [-e(route[0]), e(route[-1])]
            amount = min(ends + [left[arc] for arc in pairwise(route)])
            found.append(
                ([*route[1:], route[1]] if is_cycle else route, amount)
            )  # a cycle may start anywhere
            left -= Counter(dict.fromkeys(pairwise(route), amount))
        assert passes(pieces, found[::-1]) and not passes(pieces, found[1:]) and not passes(pieces, found * 2)
        assert passes(cost, sum(x * graph.edges[arc]["cost"] for arc, x in flow.items()))


def test_cycle_cancelling():
    others = 0
    for question, (first_cost, cycles, final, potentials) in problems("cycle-cancelling"):
        graph, start = question.data
        flow, sent = dict(start), []
        assert passes(first_cost, before := sum(x * graph.edges[arc]["cost"] for arc, x in flow.items()))
        while True:  # the least negative cycle each time, which is seldom ours
            residual = nx.DiGraph()
            for i, j, arc in graph.edges(data=True):
                moves = (i, j, arc["cost"], arc["capacity"] - flow[i, j]), (j, i, -arc["cost"], flow[i, j])
                residual.add_edges_from((t, h, {"weight": c, "room": r}) for t, h, c, r in moves if r)
            closed = [[*cycle, cycle[0]] for cycle in nx.simple_cycles(residual)]
            if not (negative := [(w, c) for c in closed if (w := nx.path_weight(residual, c, "weight")) < 0]):
                break
            _, cycle = max(negative)
            sent.append((cycle[:-1], min(residual.edges[move]["room"] for move in pairwise(cycle))))
            for move in pairwise(cycle):
                flow[move if move in flow else move[::-1]] += sent[-1][1] * (1 if move in flow else -1)
        others += len(sent) != len(cycles.right)
        assert passes(cycles, sent) and "left" in cycles.judge(sent[:-1]).message
        assert "room" in cycles.judge([(sent[0][0], sent[0][1] + 1), *sent[1:]]).message

        cost, best = cheapest(graph)
        assert passes(final, named(best) | {"cost": cost}) and passes(final, flow | {"cost": cost})
        assert "cheaper" in final.judge(start | {"cost": before}).message
        assert "outflow" in final.judge(dict.fromkeys(flow, 0) | {"cost": cost}).message

        residual.add_edges_from((("root", node) for node in graph), weight=0)
        distance = nx.single_source_bellman_ford_path_length(residual, "root")
        assert passes(potentials, {node: 7 - distance[node] for node in graph})
        assert "signs" in potentials.judge({node: distance[node] for node in graph}).message
    assert others


def test_column_generation():
    for question, (plan, prices, priced, bound, entering) in problems("column-generation"):
        problem, start = question.data
        graph, demand = problem.graph, {k.name: k.demand for k in problem.commodities}
        capacity = nx.get_edge_attributes(graph, "capacity")
        master = linprog(
            [sum(graph.edges[arc]["cost"] for arc in path.arcs) for path in start],
            A_ub=[[arc in path.arcs for path in start] for arc in capacity],
            b_ub=list(capacity.values()),
            A_eq=[[path.commodity == name for path in start] for name in demand],
            b_eq=list(demand.values()),
        )
        assert passes(plan, [*master.x, master.fun])
        assert np.sum(master.x > 1e-9) + np.sum(master.slack > 1e-9) == len(capacity) + 2  # so one dual
        tolls = dict(zip(capacity, -master.ineqlin.marginals, strict=True))
        sigma = dict(zip(demand, master.eqlin.marginals, strict=True))
        assert passes(prices, tolls | sigma)
        routes, lower = relaxed(problem, tolls)
        assert passes(priced, {k: (route, length - sigma[k]) for k, (route, length) in routes.items()})
        assert passes(bound, lower)
        assert passes(entering, [route for k, (route, length) in routes.items() if length < sigma[k] - 1e-9])


def relaxed(problem, tolls, *, unique=True):
    graph, routes = problem.graph, {}
    tolled = nx.DiGraph(
        (i, j, {"weight": c + round(tolls.get((i, j), 0), 6)}) for i, j, c in graph.edges(data="cost")
    )
    lower = -sum(toll * graph.edges[arc]["capacity"] for arc, toll in tolls.items())
    for k in problem.commodities:
        route, *ties = nx.all_shortest_paths(tolled, k.source, k.sink, "weight")
        assert not (unique and ties)
        routes[k.name] = route, nx.path_weight(tolled, route, "weight")
        lower += k.demand * routes[k.name][1]
    return routes, lower


def test_lagrangian():
    for question, (paths, bound, slope, moved, next_bound) in problems("lagrangian"):
        problem, tolls, size = question.data
        routes, lower = relaxed(problem, tolls)
        assert passes(paths, routes) and passes(bound, lower)
        # With one shortest path each, the subgradient is the gradient.
        g = {
            arc: round(1e3 * (relaxed(problem, tolls | {arc: w + 1e-3})[1] - lower))
            for arc, w in tolls.items()
        }
        after = {arc: max(0, w + size * g[arc]) for arc, w in tolls.items()}
        assert passes(slope, g) and passes(moved, after)
        assert passes(next_bound, relaxed(problem, after, unique=False)[1])
        assert "negative" in moved.judge({arc: w + size * g[arc] for arc, w in tolls.items()}).message


def test_conflicts():
    for question, (conflicts, gaps, outcome) in problems("conflicts"):
        instance = question.data
        requests, (freight, *others) = as_json(instance), instance.trains
        kept = [
            {"id": train["id"], "cancelled": False, "calls": train["calls"]}
            for train in requests["trains"][1:]
        ]

        def verdict(offsets, requests=requests, freight=freight, kept=kept):
            calls = [vars(call) for call in freight.calls_at(offsets)]
            trains = [{"id": "Freight", "cancelled": False, "calls": calls}, *kept]
            total, faults = check_timetable.judge(requests, {"trains": trains, "profit": 0})
            return total, [fault for fault in faults if "states a profit" not in fault]

        expected, least_gaps = [], []
        for segment, (here, there) in enumerate(pairwise(instance.stations)):
            for other in others:
                (leave, arrive), (other_leaves, other_arrives) = (
                    (train.calls[segment].departure, train.calls[segment + 1].arrival)
                    for train in (freight, other)
                )
                gap, gap_at_end = other_leaves - leave, other_arrives - arrive
                broken = {
                    "departure": abs(gap) < here.departure_headway,
                    "arrival": abs(gap_at_end) < there.arrival_headway,
                    "overtaking": gap * gap_at_end < 0,
                }
                expected += [(other.id, f"{here.name}-{there.name}", kind) for kind in broken if broken[kind]]
                least_gaps.append(
                    [
                        next(
                            g
                            for g in range(here.departure_headway, 60)
                            if g - gained >= there.arrival_headway
                        )
                        for gained in (gap - gap_at_end, gap_at_end - gap)
                    ]
                )
        assert passes(conflicts, expected) and passes(gaps, least_gaps)

        shift, stretch, profit = map(int, outcome.right.values())
        total, faults = verdict((shift, shift + stretch))
        assert (total - sum(other.profit for other in others), faults) == (profit, [])
        for first, last in combinations_with_replacement(range(-20, 31), 2):
            loss = freight.shift_penalty * abs(first) + freight.stretch_penalty * (last - first)
            if freight.profit - loss >= profit and (first, last - first) != (shift, stretch):
                assert verdict((first, last))[1]


def test_shortest_paths():
    ties = 0
    for question, (first, distances, path, what_if) in problems("shortest-paths"):
        graph = question.data.copy()
        d = nx.single_source_bellman_ford_path_length(graph, "A", weight="cost")
        assert passes(distances, {node: d[node] for node in "BCDEF"})
        routes = list(nx.all_simple_paths(graph, "A", "F"))
        best = [route for route in routes if nx.path_weight(graph, route, "cost") == d["F"]]
        assert [route for route in routes if passes(path, route)] == best
        ties += len(best) > 1
        if question.kind == "dijkstra":
            orders = [order for order in permutations("BCDEF") if sorted(order, key=d.get) == list(order)]
            assert all(passes(first, ["A", *order]) for order in orders) and not passes(first, "AFEDCB")
            arc = re.search("of (.) → (.)", question.parts[-1].task).groups()
            for cost, is_used in (what_if.right, True), (what_if.right + 1, False):
                graph.edges[arc]["cost"] = cost
                assert (
                    any(arc in pairwise(r) for r in nx.all_shortest_paths(graph, "A", "F", "cost")) == is_used
                )
        else:
            near = {node: nx.all_simple_paths(graph, "A", node, cutoff=2) for node in "BCDEF"}
            labels = [
                min((nx.path_weight(graph, r, "cost") for r in rs), default=math.inf) for rs in near.values()
            ]
            assert passes(first, labels)
            for cost, is_negative in (what_if.right, False), (what_if.right - Fraction(1, 2), True):
                graph.add_edge("F", re.search("from F to (.)", question.parts[-1].task)[1], cost=cost)
                assert nx.negative_edge_cycle(graph, "cost") == is_negative
    assert ties


def test_max_flow():
    others = 0
    for question, (capacity, flow, cut) in problems("max-flow"):
        graph, start, asked = question.data

        def size(side, graph=graph):
            return sum(u for *_, u in nx.edge_boundary(graph, side, data="capacity"))

        value, best = nx.maximum_flow(graph, "A", "F")
        others += named(best) | {"value": value} != flow.right
        assert passes(capacity, size(asked)) and passes(flow, named(best) | {"value": value})
        assert "only" in flow.judge(start | {"value": value}).message
        assert not passes(flow, named(best) | {"value": value + 1})
        for side in (set(nodes) for count in range(1, 7) for nodes in combinations("ABCDEF", count)):
            assert passes(cut, side) == ("A" in side and "F" not in side and size(side) == value)
    assert others


def test_network_simplex():
    for question, (potentials, reduced, pivot, final) in problems("network-simplex"):
        graph, tree, full = question.data
        arcs, outside = list(graph.edges), [arc for arc in graph.edges if arc not in tree]
        incidence = -nx.incidence_matrix(graph, oriented=True).toarray()[1:]
        c, u = (np.array([graph.edges[arc][name] for arc in arcs]) for name in ("cost", "capacity"))
        basic, supplies = (
            [arcs.index(arc) for arc in tree],
            np.array([b for _, b in graph.nodes(data="supply")]),
        )
        pi = np.linalg.solve(incidence[:, basic].T, c[basic])
        costs = dict(zip(arcs, np.round(c - pi @ incidence), strict=True))
        assert passes(potentials, [0, *pi]) and passes(reduced, {arc: costs[arc] for arc in outside})

        x = u * [arc == full for arc in arcs]
        x[basic] = np.round(np.linalg.solve(incidence[:, basic], supplies[1:] - incidence @ x))
        assert x.tolist() == question.tables[0].rows[-1][1:]
        savings = {arc: costs[arc] if arc == full else -costs[arc] for arc in outside}
        [entering] = [arc for arc in outside if savings[arc] == max(savings.values())]
        way = np.array([arc == entering for arc in arcs]) * (-1 if entering == full else 1)
        way[basic] = np.round(np.linalg.solve(incidence[:, basic], -incidence @ way))
        rooms = np.where(way > 0, u - x, np.where(way < 0, x, 99))
        [leaving] = np.flatnonzero(rooms == rooms.min())
        assert passes(pivot, [entering, rooms.min(), arcs[leaving]])
        cost, best = cheapest(graph)
        assert passes(final, named(best) | {"cost": cost})


def test_timetable_pricing():
    for question, (gains, table, path, verdict) in problems("timetable-pricing", SEEDS // 2):
        profit, alpha, gamma, tolls, sigma = question.data
        offsets = range(-2, 3)
        worth = {
            (p, q, r): profit
            - alpha * abs(p)
            - gamma * (r - p)
            - tolls[0, p + 2]
            - tolls[1, q + 2]
            - tolls[2, r + 2]
            for p, q, r in combinations_with_replacement(offsets, 3)
        }
        most = max(worth.values())
        assert {o for o in [*worth, (2, 0, 0), (0, 0, 3)] if passes(path, o)} == {
            o for o in worth if worth[o] == most
        }
        assert passes(verdict, [most - sigma, bool(most > sigma)])
        first, last = (list(row.values()) for row in gains.right.values())
        assert all(first[p + 2] - tolls[1, q + 2] + last[r + 2] == worth[p, q, r] for p, q, r in worth)
        assert first[2] == profit - tolls[0, 2]
        at_bay = [max(worth[p, o, o] - last[o + 2] for p in range(-2, o + 1)) for o in offsets]
        assert passes(table, [at_bay, [max(worth[key] for key in worth if key[2] == o) for o in offsets]])


def test_sensitivity():
    for question, (cost_range, limit_range, worth, changed) in problems("sensitivity"):
        lp, variable, row, uses, beyond = question.data
        c, A, _, b = arrays(lp)
        best, j, i = linprog(-c, A, b), "xy".index(variable), ["track", "crews", "fuel"].index(row)
        for end, inwards in ("lowest", 1), ("highest", -1):
            for nudge in 0.01, -0.01:
                costs, limits = c.copy(), b.copy()
                costs[j], limits[i] = (key.right[end] + nudge * inwards for key in (cost_range, limit_range))
                assert np.allclose(linprog(-costs, A, b).x, best.x) == (nudge > 0)
                moved = linprog(-c, A, limits)
                same = moved.success and np.allclose(moved.ineqlin.marginals, best.ineqlin.marginals)
                assert same == (nudge > 0)
        for nudge in 0.01, -0.01:
            wider = linprog([*-c, -float(worth.right) - nudge], np.column_stack([A, list(uses.values())]), b)
            assert (wider.x[2] > 0) == (nudge > 0)
        b[i] = beyond
        after = linprog(-c, A, b)
        assert passes(changed, [*after.x, -after.fun])


def test_duality():
    for question, (dual, slacks, prices, *threshold) in problems("duality"):
        lp, point = question.data
        c, A, lower, upper = arrays(lp)
        b, x = np.where(np.isinf(upper), lower, upper), np.array(list(point.values()), float)
        free = [variable.lower is None for variable in lp.variables]

        def optimum(c, A=A, lower=lower, upper=upper, free=free):
            return -milp(
                -c, constraints=LinearConstraint(A, lower, upper), bounds=(np.where(free, -999, 0), 999)
            ).fun

        assert optimum(c) == pytest.approx(c @ x) and passes(slacks, abs(b - A @ x))

        signs = [
            "free" if lo == hi else ">= 0" if np.isinf(lo) else "<= 0"
            for lo, hi in zip(lower, upper, strict=True)
        ]

        def written(scale=1, signs=signs, free=free, A=A, b=b, c=c):
            def total(terms):
                return " + ".join(f"{a:g} {y}" for a, y in zip(terms * scale, "UVW", strict=True))

            rows = [f"{2 * c[j]:g} {'=' if free[j] else '<='} {total(2 * A[:, j])}" for j in (2, 0, 1)]
            return "; ".join(
                [f"min {total(b)}", *rows, *(f"{y} {s}" for y, s in zip("UVW", signs, strict=True))]
            )

        assert passes(dual, written())
        if "<= 0" in signs:  # the convention that first multiplies a ≥ by −1
            positive = [sign.replace("<=", ">=") for sign in signs]
            assert passes(dual, written(np.where(np.isinf(upper), -1, 1), positive))
            assert dual.judge(written(signs=positive)).outcome == "wrong"
        assert dual.judge(written().replace("min", "max")).outcome == "wrong"

        # The two ends of the set of optimal duals, which differ just if the point is degenerate.
        bounds = [{"free": (None, None), ">= 0": (0, None), "<= 0": (None, 0)}[sign] for sign in signs]
        equal = [*A.T[free], b], [*c[free], c @ x]
        ends = [linprog(way * np.array([1, 3, 7.1]), -A.T, -c, *equal, bounds).x for way in (1, -1)]
        assert np.allclose(*ends) == (question.kind != "degenerate")
        assert all(passes(prices, y) for y in [*ends, sum(ends) / 2])
        assert not passes(prices, ends[0] + 1)
        for key in threshold:
            for nudge in 0.01, -0.01:
                assert (optimum(np.where(x == 0, float(key.right) + nudge, c)) > c @ x + 1e-6) == (nudge > 0)


def read_story(question):
    """Each story as a person reads it, from the words and the table alone: the objective, and the rules."""
    n = [int(digits) for digits in re.findall(r"\d+", question.story)]
    t = np.array([row[1:] for row in question.tables[0].rows])
    inf, eye = np.inf, np.eye(6)
    match question.kind:
        case "production":
            rules = (
                (t[2] / 60, 0, n[0]),
                (t[3] / 60, 0, n[1]),
                ([1, 0, 0], n[2], inf),
                ([0, n[3], -1], 0, inf),
            )
            return t[1] - t[0], rules, [0] * 3
        case "transport":
            sent = [(eye[3 * q : 3 * q + 3].sum(axis=0), 0, n[q]) for q in (0, 1)]
            got = [(eye[s] + eye[3 + s], n[2 + s], n[2 + s]) for s in range(3)]
            return t.ravel(), [*sent, *got, (eye[0] + eye[1], 0, n[5])], [0] * 6
        case "blending":
            shares = (t[1] / n[0], n[1], inf), (t[2] / n[0], 0, n[2]), ([0, 100 / n[0], 0], 0, n[3])
            return t[0], [([1, 1, 1], n[0], n[0]), *shares], [0] * 3
        case "shifts":
            works = np.array([[(day - start) % 5 < 3 for start in range(5)] for day in range(5)])
            return (
                t[0] @ works,
                [(row, need, inf) for row, need in zip(works, n[-9::2], strict=True)],
                [1] * 5,
            )
        case "fixed-charge":
            sizes = [(eye[i] - n[2 + 2 * i] * eye[3 + i], -inf, 0) for i in range(3)]
            least = eye[n[7] - 1] - n[8] * eye[n[7] + 2], 0, inf
            rules = [(eye[:3].sum(axis=0), n[0], n[0]), *sizes, least, *((row, 0, 1) for row in eye[3:])]
            return [*t[1], *t[0]], rules, [0, 0, 0, 1, 1, 1]
    p, q, r, s, q2, r2, last = (np.eye(5)["abcde".index(a)] for a in re.findall(r"\b[a-e]\b", question.story))
    rules = (t[0], 0, n[0]), (q - p, 0, inf), (r + s, 0, 1), (last - q2 - r2, -1, inf)
    return -t[1], [*rules, *((row, 0, 1) for row in np.eye(5))], [1] * 5


@pytest.mark.parametrize("kind", topics.TOPICS["modelling"].kinds)
def test_modelling(kind):
    for question, (model, plan) in problems(f"modelling:{kind}", SEEDS // 5):
        c, rules, whole = read_story(question)
        matrix, lower, upper = (np.array(column, float) for column in zip(*rules, strict=True))
        names, c = list(plan.form)[:-1], np.array(c)

        def solved(keep, c=c, matrix=matrix, lower=lower, upper=upper, whole=whole):
            limits = LinearConstraint(matrix[keep], lower[keep], upper[keep])
            return milp(
                c, constraints=limits, integrality=whole, bounds=(0, 1000), options={"mip_rel_gap": 0}
            )

        def written(keep, c=c, matrix=matrix, lower=lower, upper=upper, whole=whole, names=names):
            def total(terms):
                return " + ".join(
                    f"{Fraction(a).limit_denominator(999)} {x}" for a, x in zip(terms, names, strict=True)
                )

            lines = [f"min {total(c.astype(float))}"]
            lines += [f"{total(matrix[i])} >= {lower[i]:g}" for i in keep[::-1] if np.isfinite(lower[i])]
            lines += [f"{total(matrix[i])} <= {upper[i]:g}" for i in keep if np.isfinite(upper[i])]
            return "\n".join(
                lines + [f"{x} integer" for x, is_whole in zip(names, whole, strict=True) if is_whole]
            )

        every = list(range(len(rules)))
        best = solved(every)
        assert passes(plan, [*np.round(best.x, 6), abs(best.fun)]) and passes(model, written(every))
        sentences = [row[0] for row in question.parts[0].working[1].rows[1:] if row[0] in question.story]
        for left_out, sentence in enumerate(sentences):
            keep = [i for i in every if i != left_out]
            if (cheat := solved(keep)).fun < best.fun - 1e-6:
                assert (
                    f"That plan breaks this rule: {sentence}"
                    in plan.judge([*np.round(cheat.x, 6), 0]).message
                )
                assert f"breaks this rule: {sentence}" in model.judge(written(keep)).message
                break
