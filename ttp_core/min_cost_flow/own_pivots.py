"""Pivots that the reader chooses. Each function gives the next step, or says why the choice is not legal."""

import math
from dataclasses import replace

from ttp_core.errors import InputError
from ttp_core.graphs import Arc, Move, Network, Number, arc_name, written
from ttp_core.min_cost_flow.first_tree import own_tree
from ttp_core.min_cost_flow.network_simplex import AtTree, Entering, Leaving, Pivoted, Proved, closing, state
from ttp_core.min_cost_flow.spanning_tree import SpanningTree


def reduced_cost(network: Network, step: AtTree, arc: Arc) -> Number:
    return network.cost[arc] - step.potentials[arc[0]] + step.potentials[arc[1]]


def saving(network: Network, step: AtTree, arc: Arc) -> Number:
    """What each unit would save, if this arc left its bound. It may enter if that is positive."""
    if network.lower[arc] == network.capacity[arc]:
        return 0
    return reduced_cost(network, step, arc) * (1 if step.flow[arc] == network.capacity[arc] else -1)


def room(network: Network, step: AtTree, move: Move) -> Number:
    if move.arc in step.artificial:
        return math.inf if move.sign > 0 else step.artificial[move.arc]
    x = step.flow[move.arc]
    return network.capacity[move.arc] - x if move.sign > 0 else x - network.lower[move.arc]


def enter(network: Network, step: AtTree, arc: Arc) -> Entering:
    name, reduced = arc_name(arc), written(reduced_cost(network, step, arc))
    if arc in step.tree:
        raise InputError(f"{name} is in the tree already. The arc that enters comes from outside it.")
    if network.lower[arc] == network.capacity[arc]:
        raise InputError(f"The bounds of {name} leave its flow no room to change.")
    if (saved := saving(network, step, arc)) <= 0:
        way = "less" if step.flow[arc] == network.capacity[arc] else "more"
        effect = f"add {written(-saved)} to the cost" if saved else "save nothing"
        raise InputError(
            f"{name} can only carry {way}. Its reduced cost is {reduced}, so each unit {way} would {effect}."
        )
    basis = _basis(network, step)
    return Entering(line=1, **state(basis), **closing(basis, network.arcs.index(arc)))


def leave(network: Network, step: Entering, arc: Arc) -> Leaving:
    rooms = {move.arc: room(network, step, move) for move in step.cycle}
    theta, name = min(rooms.values()), arc_name(arc)
    if theta == math.inf:
        raise InputError("No arc of this cycle has a limit, so none leaves: the problem is unbounded.")
    if arc not in rooms:
        raise InputError(f"{name} is not on the cycle, so its flow does not change.")
    if rooms[arc] == math.inf:
        raise InputError(f"{name} gains θ and has no capacity, so it can never stop θ.")
    if rooms[arc] > theta:
        raise InputError(
            f"{name} would stop θ at {written(rooms[arc])}, but by then another arc of the cycle would have "
            "gone below empty or above full."
        )
    return Leaving(**vars(replace(step, line=2)), amount=theta, leaving=arc)


def pivot(network: Network, step: Leaving) -> Pivoted:
    basis, entering = _basis(network, step), network.arcs.index(step.cycle[0].arc)
    basis.pivot(basis.cycle(entering), step.amount, entering, network.arcs.index(step.leaving))
    return Pivoted(**vars(replace(step, line=3, **state(basis))))


def proof(network: Network, step: AtTree) -> Proved | None:
    """The last step, if no arc may enter."""
    if any(saving(network, step, arc) > 0 for arc in network.arcs):
        return None
    return Proved(line=4, **state(_basis(network, step)))


def _basis(network: Network, step: AtTree) -> SpanningTree:
    full = [arc for arc, x in step.flow.items() if x > network.lower[arc] and arc not in step.tree]
    return own_tree(network, step.tree, full)
