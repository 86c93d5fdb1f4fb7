"""The two minimum cost flow algorithms, step by step, with the residual network beside the flow."""

from collections.abc import Callable
from functools import partial

import networkx as nx

from ttp_core.graphs import Move, Network, Number, arc_name, checked, route_name, written
from ttp_core.min_cost_flow import Flow, outcome, total_cost
from ttp_core.min_cost_flow.cycle_cancelling import Cancelled, Found
from ttp_core.min_cost_flow.flows import surpluses
from ttp_core.min_cost_flow.outcome import Infeasible, Optimal, Priced, Step, Unbounded
from ttp_core.min_cost_flow.residual import Residual
from ttp_core.min_cost_flow.shortest_paths import Routed, Sent
from ttp_core.tables import Table
from ttp_core.views import Frame, View
from ttp_core.views.networks import flows
from ttp_core.views.wording import added, counted, listed, signed

HOW_MUCH = "How much can this path take, and what stops it from taking more?"


def shortest_paths(graph: nx.DiGraph, *, priced: bool = True) -> View:
    """The view for `min_cost_flow.steps(graph)`; or, unless `priced`, for a run that has no potentials."""
    pseudocode = [
        "start with no reduced cost negative" if priced else "start with no flow",
        "while some node has an excess:",
        "    find a shortest path to a deficit",
        "    send all it takes" + ("; raise the potentials" if priced else ""),
        "shortest paths have made the flow optimal",
    ]
    words = _serving if priced else _serving_unpriced
    return View("Successive shortest paths", pseudocode, partial(_frame, graph, checked(graph), words))


def cycle_cancelling(graph: nx.DiGraph) -> View:
    """The view for `min_cost_flow.cycle_cancelling.steps(graph)`."""
    pseudocode = [
        "start with any feasible flow x",
        "while G(x) has a negative cycle:",
        "    send round it all that there is room for",
        "x is optimal, and potentials prove it",
    ]
    return View("Cycle cancelling", pseudocode, partial(_frame, graph, checked(graph), _cancelling))


def no_optimum(graph: nx.DiGraph, network: Network, step: Step) -> Frame:
    """The cut or the cycle that ends a run."""
    result = outcome.result_of(network, step)
    return Frame(flows.summary(result), flows.result(graph, result), (), step.line, "What happens next?")


def _frame(
    graph: nx.DiGraph, network: Network, words: Callable[[Network, Step], tuple[str, str]], step: Step
) -> Frame:
    if isinstance(step, Infeasible | Unbounded):
        return no_optimum(graph, network, step)
    found = step.path if isinstance(step, Routed) else step.cycle if isinstance(step, Found) else ()
    changed = step.path if isinstance(step, Sent) else step.cycle if isinstance(step, Cancelled) else ()
    potentials = step.potentials if isinstance(step, Priced) else None
    picture = flows.beside_residual(graph, step.flow, potentials=potentials, found=found, changed=changed)
    facts = {"cost of the flow": written(total_cost(network, step.flow))}
    if waiting := sum(amount for amount in surpluses(network, step.flow).values() if amount > 0):
        facts["still to send"] = written(waiting)
    tables = [Table.of_facts(facts), *([moves_table(network, step.flow, found)] if found else [])]
    sentence, question = words(network, step)
    if isinstance(step, Optimal) and not any(network.supply.values()) and not any(step.flow.values()):
        sentence = outcome.NOTHING_TO_SEND
    return Frame(sentence, picture, tables, step.line, question)


def _serving(network: Network, step: Step) -> tuple[str, str]:
    """What happened, and what to ask beforehand."""
    excess, cost = surpluses(network, step.flow), written(total_cost(network, step.flow))
    question = "Where is the largest excess, and what is its cheapest way to a deficit? Or are we done?"
    if isinstance(step, Optimal):
        return (
            f"No excess is left, so the flow is feasible. No residual arc has a negative reduced cost, "
            f"so no change can make it cheaper: {cost} is optimal."
        ), question
    if isinstance(step, Routed):
        source = step.path[0].start
        return (
            f"{source} has the largest excess, {written(excess[source])}. The nearest deficit by reduced "
            f"cost lies along {route_name(step.path, arrows=False)}, whose true cost is "
            f"{added(_costs(network, step.path))} a unit.{undoing(step.path)}"
        ), question
    if isinstance(step, Sent):
        return (
            f"{_sent(network, step)} Each node settled by the search gains D − d(i) in potential, so the "
            "path's arcs have reduced cost 0, and none is negative."
        ), HOW_MUCH
    opening = "Nothing has been sent yet."
    if any(step.flow.values()):
        opening = "Arcs of negative reduced cost start full, and the others at their lower bounds."
    gaps = listed(f"{signed(amount)} at {node}" for node, amount in excess.items() if amount)
    return f"{opening} No reduced cost is negative. The excesses and deficits are {gaps}.", ""


def _serving_unpriced(network: Network, step: Step) -> tuple[str, str]:
    """What happened, and what to ask beforehand."""
    excess = surpluses(network, step.flow)
    question = "Where is there an excess, and what is its cheapest way to a deficit? Or are we done?"
    if isinstance(step, Optimal):
        cost = written(total_cost(network, step.flow))
        return f"No excess is left, so the flow is feasible. It costs {cost}.", question
    if isinstance(step, Routed):
        source, sink = step.path[0].start, step.path[-1].end
        return (
            f"{source} has {written(excess[source])} to send, and {sink} needs {written(-excess[sink])}. "
            f"The cheapest way is {route_name(step.path, arrows=False)}, at "
            f"{added(_costs(network, step.path))} a unit.{undoing(step.path)}"
        ), question
    if isinstance(step, Sent):
        return _sent(network, step), HOW_MUCH
    return "Nothing has been sent yet, so the residual network is the network itself.", ""


def _sent(network: Network, step: Sent) -> str:
    excess = surpluses(network, step.flow)
    ends = [("has no excess left", step.path[0].start), ("has all it needs", step.path[-1].end)]
    limits = [f"{node} {words}" for words, node in ends if not excess[node]]
    limits += used_up(network, step.flow, step.path)
    return f"Send {counted(step.amount, 'unit')}: then {listed(limits)}."


def _cancelling(network: Network, step: Step) -> tuple[str, str]:
    """What happened, and what to ask beforehand."""
    cost = total_cost(network, step.flow)
    question = "Can you find a directed cycle of negative cost in the residual network?"
    if isinstance(step, Found):
        return (
            f"The residual cycle {route_name(step.cycle, arrows=False)} costs "
            f"{added(_costs(network, step.cycle))} a unit, so the flow is not optimal.{undoing(step.cycle)}"
        ), question
    if isinstance(step, Cancelled):
        saving, limits = -step.cost * step.amount, listed(used_up(network, step.flow, step.cycle))
        return (
            f"Send {counted(step.amount, 'unit')} round it: then {limits}. "
            f"Every node still balances. The cost falls by {written(step.amount)} × {written(-step.cost)}, "
            f"from {written(cost + saving)} to {written(cost)}."
        ), "How much can go round this cycle, and what will the flow cost then?"
    if isinstance(step, Optimal):
        return (
            f"No negative cycle is left, so {written(cost)} is optimal. The potentials prove it: the "
            "residual arcs now show their reduced costs, none is negative, and potentials never change "
            "the cost of a cycle."
        ), question
    start = f"This flow is feasible and costs {written(cost)}. Its residual network shows how it can change."
    return start, ""


def moves_table(network: Network, flow: Flow, moves: tuple[Move, ...], *, priced: bool = True) -> Table:
    """The room of each move, and if `priced` its cost."""
    costs, rooms = _costs(network, moves), map(Residual(network, flow).room, moves)
    rows = [["cost", *map(written, costs)]] * priced + [["room", *map(written, rooms)]]
    return Table([f"from {moves[0].start} to", *(move.end for move in moves)], rows)


def _costs(network: Network, moves: tuple[Move, ...]) -> list[Number]:
    return [move.sign * network.cost[move.arc] for move in moves]


def undoing(moves: tuple[Move, ...]) -> str:
    """A sentence on the backward moves, if there are any."""
    backward = [arc_name(move.arc) for move in moves if move.sign < 0]
    return f" It takes flow back from {listed(backward)}." if backward else ""


def used_up(network: Network, flow: Flow, moves: tuple[Move, ...]) -> list[str]:
    """A clause for each of these moves that has no room left."""
    residual = Residual(network, flow)
    spent = [move for move in moves if not residual.room(move)]
    return [f"{arc_name(move.arc)} is {flows.bound_name(network, move.arc, move.sign > 0)}" for move in spent]
