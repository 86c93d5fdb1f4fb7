"""The exercises of lesson 08b: branch-and-price."""

from collections.abc import Callable, Iterable

from ttp_core.examples import corridors
from ttp_core.exercises import Mistake, OpenQuestion, compare, plain, question
from ttp_core.exercises.lesson08b.checks import search as search
from ttp_core.exercises.lesson08b.given import solve_node as solve_node
from ttp_core.timetabling.branching_rule import Cancelled as Cancelled
from ttp_core.timetabling.branching_rule import LeavesAfter as LeavesAfter
from ttp_core.timetabling.branching_rule import LeavesBy as LeavesBy
from ttp_core.timetabling.branching_rule import Runs as Runs
from ttp_core.timetabling.limits import Passage


@question(
    hint="The formula is that of lesson 08. Only the sign of σ is new.",
    solution="30 − 75 − (−60) = 15. It loses 45 after tolls, but the path in use loses 60.",
    answer=15,
)
def must_run(answer: float) -> str:
    profit, tolls, sigma = 30, 75, -60
    slips = {
        profit - tolls: "That is the profit less the tolls. Now take off σ.",
        profit - tolls + sigma: "σ is negative, so taking it off adds 60.",
        0: "A train that must run cannot stay at home for 0.",
    }
    compare(answer, profit - tolls - sigma, slips, "The reduced profit is still profit − tolls − σ.")
    return "It is positive, so the path joins the master, though its tolls exceed its profit."


@question(
    hint="Which of the two trains whose tolls exceed their profit may stay at home?",
    solution="The tolls give 1 × 10 + 2 × (6 + 4) = 30, and the trains 70 + 0 − 15 = 55. So L(w) = 85.",
    answer=85,
)
def bound(answer: float) -> str:
    headway, tunnel, free, forced = 10, 6 + 4, 70, -15
    right = headway + 2 * tunnel + free + forced
    slips = {
        right - tunnel: "The tunnel's constraints allow 2, so each of their tolls counts twice.",
        right - forced: "The third train must run, so it counts even at a loss.",
        right - tunnel - forced: "That is lesson 08's bound. Mind the right-hand sides, and the third train.",
        right - 5: "The second train need not run, so it never counts for less than 0.",
        right + headway: "The headway constraint allows 1, so its toll counts once.",
    }
    compare(
        answer,
        right,
        slips,
        "Weigh each toll by its constraint's right-hand side, and add what the trains gain.",
    )
    return "No timetable in that node earns more."


def at_work(passage: Passage) -> list[int]:
    if passage.start != "Cove":
        return []
    return [minute for minute in range(passage.leaves, passage.arrives) if 460 <= minute < 465]


@question(
    hint="Start from the tunnel's function, and keep only the minutes that lie in `range(460, 465)`.",
    solution="A constraint that allows 0 closes its nodes, and its toll says what that minute of work costs.",
    answer=at_work,
)
def engineering_work(function: Callable[[Passage], Iterable[int] | None]) -> str:
    local = corridors.small().train("Local")
    times = [(458, 464), (454, 460), (455, 461), (464, 470), (465, 471)]
    passages = [Passage(local, "Cove", "Dale", *ends) for ends in times]
    passages += [Passage(local, "Bay", "Cove", 455, 465), Passage(local, "Dale", "Elm", 461, 471)]
    for passage in passages:
        answer, right = function(passage), at_work(passage)
        if answer is not None and not isinstance(answer, Iterable):
            raise Mistake(f"Return minutes, as a list or a range, and not {answer!r}.")
        if (found := sorted(plain([] if answer is None else list(answer)))) != right:
            _, start, end, leaves, arrives = passage
            raise Mistake(
                f"A train that leaves {start} at {leaves} and reaches {end} at {arrives} counts in "
                f"{right or 'no minute'}, and you give {found or 'none'}."
            )
    return 'Try branch_and_price.solve(line, limits=[timetabling.Limit("the work", 0, at_work)]).'


other_rules = OpenQuestion(
    hint="Is the decision about one train, or two? And does it close nodes of a graph?",
    discussion="""
        It is a sound split, and a strong one: it settles a whole conflict at once, where a split on a
        departure may move a train by only a minute. But "the Local goes first" ties two trains together.
        No node of either graph is impossible by itself, so pricing, which sees one train at a time, cannot
        keep to it.

        It can go into the LP instead, as constraints: for each minute t, the Local's paths that leave at t
        or later and the Intercity's that leave before t + b add up to at most 1. Those are sets of nodes, so
        their duals are node costs, and pricing is safe. The drawback is that these constraints hold only in
        their own part of the tree. The big-M model branches on just this, through its variables y, and that
        is one reason why it does well on small lines.
    """,
)
