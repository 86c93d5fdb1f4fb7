"""The reader writes minimum cost flow as a linear programme (lesson 02)."""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace

import networkx as nx
import pulp

from ttp_core import min_cost_flow
from ttp_core.errors import InputError
from ttp_core.examples import railway
from ttp_core.examples.plans import dispatchers_plan
from ttp_core.exercises import Build, Mistake, Trace, plain, question
from ttp_core.exercises.checking.exercise import brief
from ttp_core.exercises.lesson01.network_checks import a_dict, says, small, with_supplies
from ttp_core.exercises.lesson02 import algorithm as worked
from ttp_core.graphs import Node, arc_name, written
from ttp_core.views import View
from ttp_core.views.networks.modelling import Row, Solved, modelling

_DECIMALS = 7  # HiGHS's tolerance


def _trial_flows() -> dict[str, tuple[nx.DiGraph, dict]]:
    """The first is small enough to check by eye, and is neither on the railway nor feasible."""
    line = small([("b", "c", 3, 9), ("a", "b", 2, 9)], a=1, b=5, c=-6)
    return {
        "7 wagons on a → b (cost 2) and 4 on b → c (cost 3)": (line, {("a", "b"): 7, ("b", "c"): 4}),
        "the dispatcher's plan": (railway(), dispatchers_plan()),
    }


@question(
    hint="Loop over `graph.edges(data='cost')`. The flow on an arc is `flow[i, j]`.",
    solution="It only multiplies and adds, so it works on variables as well as on numbers.",
    answer=worked.total_cost,
)
def _total_cost(total_cost: Callable) -> None:
    for name, (graph, flow) in _trial_flows().items():
        given, right = _number(total_cost(graph, flow)), worked.total_cost(graph, flow)
        if given != right:
            raise Mistake(f"For {name}, the total cost is {right}, but you return {brief(given)}.")


def _number(answer: object) -> object:
    """`pulp.lpSum` wraps even a sum of plain numbers."""
    return answer.value() if isinstance(answer, pulp.LpAffineExpression) else plain(answer)


@question(
    hint="`graph.out_edges(node)` and `graph.in_edges(node)` give arcs that you can look up in `flow`.",
    solution="This is one row of the incidence matrix, times $x$.",
    answer=worked.net_outflow,
)
def mass_balance(net_outflow: Callable) -> None:
    for name, (graph, flow) in _trial_flows().items():
        for node, supply in nx.get_node_attributes(graph, "supply").items():
            given, right = _number(net_outflow(graph, flow, node)), worked.net_outflow(graph, flow, node)
            if given == right:
                continue
            slips = {
                supply: "That is the supply. Work from the flow, which may not be feasible.",
                sum(flow[arc] for arc in graph.out_edges(node)): "That is the outflow alone.",
                -right: "That is inflow minus outflow. Mass balance has it the other way round.",
            }
            fits = [why for slip, why in slips.items() if slip and slip == given]
            raise Mistake(
                f"For {name}, the net outflow at {node} is {right}, but you return {brief(given)}. "
                + (fits[0] if len(fits) == 1 else "")
            )


def _referee(trace: Trace) -> Iterator[Row | Solved]:
    (graph,) = trace.arguments
    rows: dict[Node, Row] = {}
    advice = ""  # only for a wrong result, since a bound may also be written as a row
    for call in trace:
        if call.name == "net_outflow" and isinstance(call.result, pulp.LpAffineExpression):
            _, x, node = call.arguments
            if node not in rows:
                rows[node] = _row(graph, x, node, call.result)
                yield rows[node]
                if any(x[arc].lowBound != 0 for arc in graph.edges):
                    advice = " Give each variable the lower bound 0."
    result, best = trace.result, min_cost_flow.solve(graph)
    if says(result, "infeasible"):
        if best.status != "infeasible":
            raise Mistake(
                f"You report 'infeasible', but a flow of cost {written(best.objective or 0)} exists. Is each "
                f"net outflow equal to the supply, and each variable between 0 and its capacity?{advice}"
            )
        yield Solved(best)
        return
    flow = _amounts(graph, result)
    cost = min_cost_flow.total_cost(graph, flow)
    step = Solved(replace(best, status="optimal", objective=cost, flow=flow, cut=None))
    if broken := min_cost_flow.violations(graph, flow):
        advice = " This problem has no feasible flow, so return 'infeasible'." if best.cut else advice
        raise Mistake(f"Your flow is not feasible. {broken[0]}{advice}", step)
    if not math.isclose(cost, least := best.objective or 0, abs_tol=10**-_DECIMALS):
        raise Mistake(
            f"Your flow is feasible and costs {written(cost)}, but {written(least)} is possible. "
            "Check the objective, and the variables' bounds.",
            step,
        )
    yield step


def _row(graph: nx.DiGraph, x: dict, node: Node, expression: pulp.LpAffineExpression) -> Row:
    """The row as the reader's code made it, which must have the signs of the incidence matrix."""
    for arc in graph.edges:
        if not isinstance(x.get(arc), pulp.LpVariable):
            raise Mistake(f"Your model has no variable for {arc_name(arc)}.")
    row = Row(node, {arc: sign for arc in graph.edges if (sign := expression.get(x[arc], 0))})
    for arc in graph.edges:
        if (given := row.signs.get(arc, 0)) != (due := (arc[0] == node) - (arc[1] == node)):
            raise Mistake(
                f"In the row of {node}, {arc_name(arc)} has the sign {written(given)}, not {written(due)}.",
                row,
            )
    return row


def _amounts(graph: nx.DiGraph, answer: object) -> dict:
    flow = a_dict(answer, "from arcs to amounts")
    for arc, amount in flow.items():
        if arc not in graph.edges:
            raise Mistake(f"The keys of a flow are arcs, such as {next(iter(graph.edges))}, not {arc!r}.")
        if amount is None:
            raise Mistake(
                f"The flow on {arc_name(arc)} is None. Was the model solved, with a row `... == supply` "
                "for each node?"
            )
        if isinstance(amount, pulp.LpVariable) or callable(amount):
            raise Mistake("Those are not numbers yet. A variable's number is `variable.value()`.")
    return {arc: round(flow.get(arc, 0), _DECIMALS) for arc in graph.edges}


def _view(graph: nx.DiGraph) -> View:
    if (best := min_cost_flow.solve(with_supplies(graph))).status == "unbounded":
        raise InputError(f"The lesson's version needs a problem that is bounded. {best.reason}")
    return modelling(graph)


def _trials() -> dict[str, tuple]:
    subsidised = small([("a", "b", 1, 4), ("b", "c", 1, 4), ("a", "c", -1, 2), ("c", "a", 5, 3)], a=3, c=-3)
    return {
        "the railway": (railway(),),
        "a network where a → c has a negative cost": (subsidised,),
        "a line that can take 2 of the 3 wagons": (small([("a", "b", 1, 5), ("b", "c", 1, 2)], a=3, c=-3),),
    }


flow_lp = Build(
    parts=[_total_cost, mass_balance],
    loop=worked.cheapest_flow,
    hint="Keep the variables in a dict with the arcs as keys. Your two functions will take it for a flow.",
    solution="A variable for each arc, the objective, and a row for each node: the model, line for line.",
    referee=_referee,
    trials=_trials,
    view=_view,
)
