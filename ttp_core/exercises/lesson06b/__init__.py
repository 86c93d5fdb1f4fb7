"""The exercises of lesson 06b: columns of your own."""

from collections.abc import Callable

import networkx as nx

from ttp_core.column_generation import Column
from ttp_core.examples import crews
from ttp_core.exercises import OpenQuestion, compare, question
from ttp_core.exercises.lesson06b.algorithm import best_duty, duty_column
from ttp_core.exercises.lesson06b.checks import crew_schedule as crew_schedule
from ttp_core.exercises.lesson06b.rail_cutting import cutting_loop as cutting_loop
from ttp_core.exercises.lesson06b.rail_cutting import cutting_pattern as cutting_pattern


def pricing_and_start(graph: nx.DiGraph) -> tuple[Callable[[dict], list[Column]], list[Column]]:
    """The course's pricing function and first columns for these trips, to experiment with."""
    start = [duty_column([trip]) for trip in graph]
    return lambda duals: [duty_column(best_duty(graph, first, duals)) for first in graph], start


@question(
    hint="How long is it from 08:00 to 12:30? Does the crew end where it began?",
    solution="The pay is 270 + 60 for the taxi, and the trips are worth 360. So it is −30.",
    answer=-30,
)
def duty_by_hand(answer: float) -> None:
    trips = list(crews.eight_trips())
    worth, pay = 3 * 120, crews.pay(trips[3], trips[6])
    slips: dict[float, str] = {
        pay - crews.TAXI - worth: "The crew starts at Elm and ends at Ash, so it needs a taxi.",
        worth - pay: "The sign is turned: it is the pay less the duals.",
        pay - 120: "Take off a dual for each of the three trips.",
        pay: "That is the pay. Now take off the duals of its trips.",
    }
    compare(answer, pay - worth, slips, "Find the pay from the first departure and the last arrival.")


@question(
    hint="Add the three rows together. How many duties, at the least, does that ask for?",
    solution="""The rows add up to 2(x₁ + x₂ + x₃) ≥ 3, so the LP needs one and a half duties, and a half
    of each will do: 450. Whole crews need two duties: 600. It is the triangle of lesson 05 again.""",
    answer=(450, 600),
)
def halves(answer: tuple[float, float]) -> None:
    slips = {
        (600, 450): "The other way round: fractions can only make it cheaper.",
        (1.5, 2): "Those are the numbers of crews. What are they paid?",
        (600, 600): "The LP can do better. What if it uses each of the three duties by half?",
        (450, 900): "Two whole duties cover all three trips, with one crew riding along.",
    }
    compare(answer, (450, 600), slips, "Each duty covers two of the three trips. Give (LP, whole).")


meal_break = OpenQuestion(
    hint="Which rule speaks of one duty alone, and which of all the duties together?",
    discussion="""The meal break is a rule of one duty, so the master never hears of it. But `worth[trip]` no
    longer says enough: a duty that has eaten and one that has not may reach the same trip, and the poorer
    may be the only legal one. Keep `worth[trip, has_eaten]`. Such a search is called a *resource-constrained
    shortest path*. The limit on crews ties duties together, so it is a constraint, `("<=", 10)`, with a 1 in
    each column that starts at Ash. Its dual is 0 or less, and counts in the reduced cost like any other.
    A crew for each trip may now violate it, and phase I will look for a start that does not.""",
)
