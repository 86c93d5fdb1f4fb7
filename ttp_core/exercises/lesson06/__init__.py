"""The exercises of lesson 06: column generation."""

from collections.abc import Mapping

from ttp_core import lagrangian
from ttp_core.examples import freight
from ttp_core.exercises import Mistake, OpenQuestion, compare, question, spelt_as
from ttp_core.exercises.checking.answers import as_mistake
from ttp_core.exercises.lesson05.algorithm import cheapest_routes as cheapest_routes
from ttp_core.exercises.lesson06.checks import path_generation as path_generation
from ttp_core.graphs import Arc
from ttp_core.tables import number

Tolls = Mapping[Arc, float]


@question(
    hint="Only one of the two tolls lies on this path.",
    solution="4 + 1 + (1 + 1) + 2 − 12 = −3.",
    answer=-3,
)
def reduced_cost(answer: float) -> str:
    problem, tolls, sigma = freight.shipments(), {("Bay", "Cove"): 4, ("Cove", "Dale"): 1}, 12
    path = problem.path("grain", "Ash", "Ford", "Cove", "Dale", "Elm")
    cost, length = problem.length(path), problem.length(path, tolls)
    slips = {
        length: "That is the path's length. Now take off σ.",
        cost - sigma: "The path also pays the tolls on its own arcs.",
        cost + sum(tolls.values()) - sigma: "The path does not use Bay → Cove, so it does not pay that toll.",
        sigma - length: "The sign is turned: it is the length less σ.",
        4 * (length - sigma): "A reduced cost is for one unit, not for the whole demand.",
    }
    compare(answer, length - sigma, slips, "Add cost + toll over the path's four arcs, then take off σ.")
    return "It is negative, so the path should enter."


@question(
    hint="The master's value equals its dual's, Σ dσ − Σ wu. Subtract that from L(w) = Σ d·l(w) − Σ wu.",
    solution="""L(w) is the master's value plus Σ d·(l − σ), and l − σ is the best reduced cost. So
    L(w) = 1000 + 10·(−2) + 20·0 + 5·(−4) = 960, and the plan is within 40/960, or about 4%, of the best.""",
    answer=960,
)
def lower_bound(answer: float) -> None:
    value, demands, reduced = 1000, [10, 20, 5], [-2, 0, -4]
    saving = -sum(d * c for d, c in zip(demands, reduced, strict=True))
    slips: dict[float, str] = {
        value + sum(reduced): "A reduced cost is a saving for each unit. Multiply it by the demand.",
        value + saving: "A lower bound cannot lie above the master's value.",
        saving: "That is the most that could be saved. Take it off the master's value.",
    }
    compare(answer, value - saving, slips, "What if every unit of every commodity made its best saving?")


@question(
    hint="How many wagons must end at Dale, and how many can get there?",
    solution="""Put a toll of 1 on the two arcs into Dale. Steel and timber must pay 4 + 7 = 11, but those
    arcs can collect only 6 + 4 = 10. Grain escapes through Glen, and pays nothing.""",
    answer={("Cove", "Dale"): 1, ("Ford", "Dale"): 1},
)
def infeasibility_proof(answer: Tolls) -> str:
    problem = freight.shipments().changed("steel", demand=4).changed("timber", demand=7)
    with as_mistake():
        routing = lagrangian.route(problem.without_costs(), spelt_as(answer, problem.graph))
    sums = f"The demand must pay {number(routing.paid)}, and the arcs can collect {number(routing.refund)}."
    if routing.bound > 1e-9:
        return f"{sums} No plan can do both."
    if not routing.paid:
        raise Mistake(f"{sums} Every shipment has a path that dodges your tolls.")
    raise Mistake(f"{sums} That is no contradiction. Find fewer or narrower arcs that more must cross.")


own_problem = OpenQuestion(
    hint="What would one train's whole journey be? What do two trains compete for, and when?",
    discussion="""A column could be one train's complete journey, with all its times. A constraint for each
    train would let it run at most once, and its dual would play the part of σ. Others would stop two trains
    from using one track within a few minutes of each other, so their duals would be tolls on a place *and a
    time*. If the nodes of a graph are (station, minute) pairs, a journey is a path in it, and pricing is a
    shortest path again. Two things are new: the constraints are also too many to write down, and half a train
    cannot run. Those are the subjects of lessons 07 to 09.""",
)
