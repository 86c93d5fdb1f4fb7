"""The exercises of lesson 08: solving the timetabling LP."""

from collections.abc import Sequence

from ttp_core.examples import corridors
from ttp_core.exercises import OpenQuestion, compare, question
from ttp_core.exercises.lesson08.checks import course_run as course_run
from ttp_core.exercises.lesson08.checks import relaxation as relaxation
from ttp_core.exercises.lesson08.checks import steps_of as steps_of
from ttp_core.exercises.lesson08.given import after_rounds as after_rounds
from ttp_core.exercises.lesson08.given import broken_overtakings as broken_overtakings
from ttp_core.exercises.lesson08.given import gain_table as gain_table
from ttp_core.exercises.lesson08.given import solve_reduced as solve_reduced
from ttp_core.exercises.lesson08.given import walk_back as walk_back


@question(
    hint="An arrival has the offset of the leg that it ends. Cove ends the second leg, and Elm the fourth.",
    solution="""
        The profit is 80 − 8 × 1 − 12 × 2 = 48. The Local reaches Cove at 07:39 and pays 21, and it reaches
        Elm at 07:59 and pays 16. So the reduced profit is 48 − 21 − 16 − 17 = −6.
    """,
    answer=-6,
)
def reduced_profit(answer: float) -> str:
    local, offsets, sigma = corridors.small().train("Local"), (-1, -1, 1, 1), 17
    profit, reaches_cove, reaches_elm = local.earns(offsets), 21, 16
    slips = {
        profit - reaches_cove - reaches_elm: "That is the profit less the tolls. Now take off σ.",
        profit - sigma: "The path also pays the toll of each window that it meets.",
        profit
        - reaches_cove
        - reaches_elm
        - 55
        - sigma: "It reaches Cove at 07:39, before one window opens.",
        profit - reaches_elm - sigma: "It waits after reaching Cove, so it gets there 1 minute early.",
        profit - reaches_cove - sigma: "The toll at Elm is due too: it arrives at 07:59.",
        local.earns((-1,)) - reaches_cove - reaches_elm - sigma: "The 2 minutes of waiting cost γ each.",
        local.earns((-1, 0))
        - reaches_cove
        - reaches_elm
        - sigma: "From offset −1 to 1 is 2 minutes of waiting.",
    }
    right = profit - reaches_cove - reaches_elm - sigma
    compare(
        answer, right, slips, "Find the profit, then the two arrival times, then the windows they lie in."
    )
    return "It is negative, so the master has no use for this path."


@question(
    hint="The Shuttle's window ends at v₂ + 2 − 1, and the Express's at v₁ + 8 − 1.",
    solution="""
        The Shuttle's window is 07:04–07:07, which holds ¼ + ¼. The Express's is 07:06–07:11, which holds
        ½ + ¼. Together they make 1.25.
    """,
    answer=1.25,
)
def overtaking_load(answer: float) -> str:
    shuttle, express = {3: 0.25, 4: 0.25, 7: 0.25, 8: 0.25}, {6: 0.5, 11: 0.25, 12: 0.25}

    def load(last_of_shuttle: int, last_of_express: int) -> float:
        first = sum(x for minute, x in shuttle.items() if 4 <= minute <= last_of_shuttle)
        return first + sum(x for minute, x in express.items() if 6 <= minute <= last_of_express)

    slips = {
        load(8, 12): "Each window ends one minute before the first time that would be legal.",
        load(4, 6): "That is only the pair v1, v2. The constraint takes in two whole windows.",
        2: "Some of these departures lie outside the two windows.",
    }
    compare(answer, load(7, 11), slips, "The windows are [v1, v2 + b_kj − 1] and [v2, v1 + b_jk − 1].")
    return "That is more than 1, so the constraint is violated, and separation would add it."


@question(
    hint="Go from the earliest offset to the latest, and carry the largest value seen.",
    solution="The running maximum is 2, 7, 7. Adding the gains 6, 2, 6 gives 8, 9, 13.",
    answer=(8, 9, 13),
)
def next_leg(answer: Sequence[float]) -> str:
    slips = {
        (8, 9, 8): "That uses the same offset only. The train may also have come earlier and waited.",
        (13, 9, 8): "Your offsets fall. Take the maximum over this offset and the earlier ones.",
        (13, 9, 13): "The first entry cannot use the 7. Each may use only those at or before it.",
        (2, 7, 7): "That is the running maximum. Now add the next leg's gains.",
    }
    compare(answer, (8, 9, 13), slips, "First write down the running maximum of 2, 7, 2.")
    return "The best path takes the 7, waits a minute, and takes the last 6."


@question(
    hint="What does the third train do, faced with these tolls?",
    solution="L(w) = (30 + 12 + 8) + 70 + 45 + 0 = 165. The third train does best to stay at home.",
    answer=165,
)
def bound(answer: float) -> str:
    tolls, best = [30, 12, 8], [70, 45, -15]
    right = sum(tolls) + sum(max(0, gain) for gain in best)
    slips: dict[float, str] = {
        sum(tolls) + sum(best): "A train need not run, so it never counts for less than 0.",
        right - sum(tolls): "The tolls must be paid back: add each one, once.",
        right - 2 * sum(tolls): "We are maximising, so the tolls are added back, not taken off.",
        140: "The master's value is no bound while some path is profitable.",
    }
    compare(answer, right, slips, "Add up the tolls, and what each train can gain at best.")
    return "The master's value of 140 played no part."


order_of_steps = OpenQuestion(
    hint="Look at the proof that the six steps end at the optimum. Where does it use their order?",
    discussion="""
        The proof needs only the last round, in which no path is profitable and no constraint is violated.
        So any order reaches the same value, and only the work differs.

        If separation comes first, it finishes with a solution that satisfies every constraint. That is a
        feasible point of the whole LP, so the value is then a *lower* bound on its optimum, where the
        thesis's order gives an *upper* bound each time that pricing finishes. Only the upper one can judge
        a timetable.

        There is a cost, too. With few paths to choose from, the master mixes them in ways that it will
        later abandon, and separation writes constraints against all those mixtures. The thesis reports that
        pricing first converges faster. To see for yourself, reorder the steps in your own loop, and count
        rounds and constraints on a few lines from `corridors.synthetic`.
    """,
)
