"""The exercises of lesson 09b: bounds on a whole day."""

from collections.abc import Sequence

from ttp_core.exercises import OpenQuestion, compare, question
from ttp_core.exercises.lesson09.given import neighbours as neighbours
from ttp_core.exercises.lesson09b.checks import proof as proof
from ttp_core.exercises.lesson09b.given import least_loss as least_loss


@question(
    hint="One of the three figures is no bound at all. And what kind of number is a timetable's profit?",
    solution="""908.2 may still rise, so it proves nothing. The Lagrangian bound is 930.4. Clusters give
    1000 − 87.4 = 912.6. Profits are whole, so none is above 912, and 912 − 905 = 7.""",
    answer=7,
)
def certain_gap(answer: float) -> str:
    slips = {
        7.6: "No timetable earns a fraction here, so the bound can be rounded.",
        8: "Round the bound down: no timetable earns more than 912.6, so none earns 913.",
        25.4: "930.4 is a valid bound, but not the best of them.",
        25: "930.4 is a valid bound, but not the best of them.",
        3.2: "While paths are profitable, the master's value can rise. It is no bound.",
        3: "While paths are profitable, the master's value can rise. It is no bound.",
        95: "The ideal profit is a bound, but the weakest of all.",
    }
    otherwise = "Turn each fact into a bound on the profit, if it is one. Take the least, and subtract 905."
    compare(answer, 7, slips, otherwise)
    return "The optimum lies between 905 and 912."


@question(
    hint="With the slow train first, $b = \\max(2,\\ 3 + 14 - 8)$. The requests are 4 minutes apart.",
    solution="""Slow first: $b = 9$, so 5 minutes are missing. The slow train leaves 5 early and loses 20.
    Fast first: $b = \\max(2,\\ 3 + 8 - 14) = 2$, so the slow train leaves at 08:06, 6 late, and loses 24.""",
    answer=(20, 24),
)
def children(answer: Sequence[float]) -> str:
    slips = {
        (24, 20): "The other way round: first the child in which the slow train leads.",
        (50, 24): "The slow train can give way by leaving early too, and its minutes are cheaper.",
        (50, 60): "Either train may move. Let the one with the cheaper minutes do it.",
        (20, 60): "To be second the slow train can leave late, and its minutes are cheaper.",
        (0, 24): "Behind the slow train, the fast one must also arrive 3 minutes after it.",
        (36, 8): "Those are the whole gaps. The requests are already 4 minutes apart: count from there.",
    }
    otherwise = "Find b for each order, then the minutes that are missing, then who moves them more cheaply."
    compare(answer, (20, 24), slips, otherwise)
    return "Cancelling loses 50 or more, so the least loss is 20."


@question(
    hint="Add up all three inequalities. How often is each train counted?",
    solution="The sum is $2(\\ell_A + \\ell_B + \\ell_C) \\ge 30$. Multipliers of one half prove 15.",
    answer=15,
)
def three_cuts(answer: float) -> str:
    slips = {
        30: "Adding the three cuts counts every train twice.",
        12: "That is the best single cut. A mixture of all three does better.",
        20: "Two of the cuts always have a train in common, so they cannot both be counted in full.",
        22: "Two of the cuts always have a train in common, so they cannot both be counted in full.",
    }
    otherwise = "Give each cut a multiplier, so that no train is counted more than once in all."
    compare(answer, 15, slips, otherwise)
    return "The losses 7, 3 and 5 satisfy all three cuts, so they prove no more."


what_to_report = OpenQuestion(
    hint="Was the profit or the bound still moving at the end? Try other seeds, and a larger budget.",
    discussion="""A gap says how much *might* be missing, not how much is. If several seeds agree
    while the bound keeps falling, the timetable is probably optimal and only the proof is unfinished. If
    they disagree, the search is at fault for at least their difference. On crowded lines both happen:
    conflicts chain through the whole day, so small clusters see too little. An honest report gives both
    numbers. It might add that the penalties are estimates, and are rarely known as closely as the gap.""",
)
