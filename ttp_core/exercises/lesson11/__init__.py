"""Exercises for lesson 11, single track."""

import re
from collections.abc import Iterable

from ttp_core.exercises import Mistake, OpenQuestion, compare, question, spelt_as
from ttp_core.exercises.lesson11.checks import Plan as Plan
from ttp_core.exercises.lesson11.checks import checker as checker
from ttp_core.exercises.lesson11.checks import every_gap as every_gap


@question(
    hint="Down wants the track from Cove to Dale. Who is on it, and until when?",
    solution="""Up reaches Cove at 7:27, so Down may leave at 7:29 and not 7:23. Up leaves at 7:28 as it
    asked, for Down has been off the track from Bay since 7:22.""",
    answer=6,
)
def meet(minutes: int) -> str:
    slips = {
        4: "That sends Down off in the very minute that Up arrives. Add the crossing margin.",
        7: "Down's request already has it stand at Cove until 7:23. Count only the minutes after that.",
        18: "That is the cost. Give the minutes.",
        0: "Up need not wait, but Down must: Up is still on the track to Dale.",
    }
    compare(minutes, 6, slips, "When does Up reach Cove, and how soon after that may Down leave?")
    return "That costs 18, half as much as the meet at Dale."


@question(
    hint="The second train waits at the station where the first one arrives.",
    solution="After the local: 9 + 3, for it arrives at Q. After the freight: 14 + 1, for it arrives at P.",
    answer=(12, 15),
)
def least_gaps(gaps: tuple[int, int]) -> None:
    slips = {
        (10, 17): "Each train's margin is that of the station where it arrives, and not where it sets off.",
        (15, 12): "Give the local's first: it is the gap after the local has entered.",
        (9, 14): "Those are the running times. Add the margins.",
    }
    compare(
        gaps, (12, 15), slips, "Each is the first train's running time, plus the margin where it arrives."
    )


_SITES = {"A": (1300, 1320), "B": (1290, 1295), "C": (1240, 1310), "D": (1200, 1280)}


@question(
    hint="Hold each site's bound against the highest profit found. Today's figures do not matter.",
    solution="""A has 1,300 in hand, which B and D can never reach. C stands only third, but may yet be the
    best. B is beaten although the ranges of the true effects overlap: A's is 100 to 170, and B's is
    90 to 145.""",
    answer=["A", "C"],
)
def shortlist(sites: Iterable[str]) -> None:
    given = set(spelt_as(re.findall(r"\w", sites) if isinstance(sites, str) else list(sites), _SITES))
    for stranger in given - _SITES.keys():
        raise Mistake(f'Give a list of letters, such as ["B", "D"]. There is no site {stranger!r}.')
    for site, (_, bound) in _SITES.items():
        if site in given and bound < 1300:
            raise Mistake(f"With {site} no timetable earns more than {bound:,}. Has any site beaten that?")
        if site not in given and bound >= 1300:
            raise Mistake(f"With {site} a timetable might earn {bound:,}. Has any site beaten that?")


report = OpenQuestion(
    hint="""The locals leave every two hours, and always meet in the same place. What would it cost to try
    other departure times? How long does a loop last?""",
    discussion="""The ranking is proved for *these requests*, and the loop will outlive them by decades. The
    locals meet near Ivy only because of the minutes at which they ask to leave. Move every up local with
    `what_if.move`, and the meet moves too: perhaps into a loop that exists, which costs nothing to build. So
    rank the sites under several plausible timetables, and trust one that does well in all. Then set each
    gain against its price. Last, the model knows no lateness. A loop that the timetable never uses is worth
    0 here, and may be just what saves the day when one train is ten minutes late.""",
)
