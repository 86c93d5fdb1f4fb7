"""The exercises of lesson 00: the rules of the track, and what a bound is good for."""

from collections.abc import Callable

from ttp_core.examples import corridors
from ttp_core.exercises import Mistake, OpenQuestion, compare, plain, question
from ttp_core.tables import number
from ttp_core.timetabling import Timetable, check, find_conflicts, solve
from ttp_core.timetabling.solver import replan


@question(
    hint="The table in section 2 has the Local's profit and its two penalties.",
    solution="The shift is 2 and the stretch is 3, so it earns 80 − 8 × 2 − 12 × 3 = 28.",
    answer=28,
)
def earnings(answer: float) -> None:
    local = corridors.small().train("Local")
    alpha, gamma = local.shift_penalty, local.stretch_penalty
    slips = {
        local.profit + 2 * alpha - 3 * gamma: "Did you count leaving early as a bonus? It costs too.",
        local.profit - 3 * gamma: "Leaving early is a shift too, and costs as much as leaving late.",
        local.profit - 2 * gamma - 3 * alpha: "The penalties are swapped: the shift is 2, the stretch 3.",
        local.earns((-2, 2)): "The first minute at Cove was in the request. Only the extra ones are stretch.",
        local.earns((-2, -1)): "The Local ends one minute late, but its journey is three minutes longer.",
        2 * alpha + 3 * gamma: "That is what the Local loses. What is left of its profit?",
    }
    compare(
        answer, local.earns((-2, 1)), slips, "Start from the Local's profit, and take off both penalties."
    )


@question(
    hint="The Express gains on the Shuttle all the way, so look at the Shuttle's last station.",
    solution="""The Express reaches Dale at 07:16, so the Shuttle must be there by 07:13. It asked for 07:24,
    and has to run 11 minutes early. Further up the line the gap is then wider still.""",
    answer=11,
)
def head_start(answer: int) -> str:
    pair = corridors.small().only("Express", "Shuttle")
    if not isinstance(answer := plain(answer), int | float) or answer % 1 or not 0 <= answer <= 60:
        raise Mistake("Give the whole number of minutes by which it leaves early, without a minus sign.")

    def conflicts(early: int) -> list[str]:
        return list(map(str, find_conflicts(pair, Timetable.from_offsets(pair, [(0,) * 4, (-early,) * 2]))))

    if found := conflicts(int(answer)):
        raise Mistake(f"With {answer} there is still a conflict. {found[0]}")
    if not conflicts(int(answer) - 1):
        raise Mistake("That is safe, but a smaller head start is safe too.")
    return "Going second takes a shift of only 3. It is cheaper to follow a fast train than to flee from it."


def _too_close(first: int, second: int, headway: int) -> bool:
    gap = (second - first) % 1440  # from the first to the second, going forwards round the clock
    return min(gap, 1440 - gap) < headway


@question(
    hint="There are two ways round a clock from one time to another, and together they make 1440 minutes.",
    solution="Measure the gap both ways round the clock, and take the shorter.",
    answer=_too_close,
)
def round_the_clock(too_close: Callable[[int, int, int], bool]) -> None:
    cases = [
        (600, 601, 2, True, "They are only one minute apart."),
        (600, 700, 2, False, "They are 100 minutes apart."),
        (600, 602, 2, False, "Exactly the headway apart is allowed."),
        (600, 603, 4, True, "Use the headway that is given: here it is 4."),
        (700, 600, 2, False, "Either train may be the earlier one."),
        (602, 600, 3, True, "Either train may be the earlier one."),
        (600, 600, 1, True, "The same minute is always too close."),
        (1439, 1, 3, True, "23:59 and 00:01 are two minutes apart."),
        (0, 1438, 3, True, "23:58 and 00:00 are two minutes apart, whichever is given first."),
        (1438, 1, 3, False, "23:58 and 00:01 are three minutes apart, which is just enough."),
    ]
    for first, second, headway, expected, why in cases:
        call = f"too_close({first}, {second}, {headway})"
        if (result := too_close(first, second, headway)) is None:
            raise Mistake(f"{call} returns nothing. It needs a line that starts with return, not print.")
        if result not in (True, False):
            raise Mistake(f"{call} returns {result!r}. It should say True or False.")
        if result != expected:
            raise Mistake(f"{call} should be {expected}. {why}")


@question(
    hint="If the Local never waits, the Intercity cannot pass it. How far behind must it start?",
    solution="""Run the Intercity 6 minutes late, so that it reaches Elm 3 minutes after the Local. That also
    takes it clear of the Freight, which can stay as it is. With the Shuttle 3 minutes late, the timetable
    earns 120 + 50 + 80 + 40 + 48 = 338.""",
    answer=Timetable.from_offsets(corridors.small(), [(0,) * 4, (0,) * 4, (0,) * 4, (6,) * 4, (3, 3)]),
)
def promise(timetable: Timetable) -> str:
    line = corridors.small()
    if not isinstance(timetable, Timetable):
        raise Mistake("Hand over the timetable that is on the desk: desk.timetable.")
    if faults := check(line, timetable):
        raise Mistake(f"This timetable cannot be run. {faults[0]}")
    if timetable.calls["Local"] != line.train("Local").calls:
        raise Mistake("The promise is broken: the Local must run, at exactly the times that it asked for.")
    best = replan(line, Timetable.requested(line), fixed=["Local"]).profit
    if timetable.profit < best:
        raise Mistake(f"It keeps the promise and earns {number(timetable.profit)}, but more is possible.")
    return f"The promise costs {number(solve(line, iterations=2_000).profit - best)}."


@question(
    hint="Mark all four numbers on a line. Where can the best profit lie?",
    solution="""The best profit is at least 940, since a timetable earns that, and at most 955, since that is
    proved. So at most 15 is left to gain. It may well be nothing: a bound need not be reached.""",
    answer=15,
)
def room_for_improvement(answer: float) -> None:
    profits, bounds = (900, 940), (1000, 955)
    slips: dict[float, str] = {
        max(bounds) - max(profits): "Both bounds are true, so you may use the lower one.",
        min(bounds) - min(profits): "Start from the better of the two timetables.",
        max(bounds) - min(profits): "Use the better timetable and the lower bound.",
        min(bounds): "That is the most a timetable could earn. How much more is it than what you have?",
    }
    compare(
        answer,
        min(bounds) - max(profits),
        slips,
        "The best profit lies between a timetable's profit and a bound.",
    )


fairness = OpenQuestion(
    hint="Look at who pays in the solver's timetable, and at who chose the penalties.",
    discussion="""The Local bears 48 of the 65 that are lost, and the two richest trains bear none. Since the
    timetable repeats, the same passengers wait at Bay every day. A total says nothing about how it is shared.

    You could cap each train's delay, which the model allows, or make the second minute of waiting dearer
    than the first. You could count passengers rather than money. And if operators state their own
    penalties, each gains by exaggerating them, unless they have to pay accordingly. An optimum is only
    as wise as its objective; a good use of a solver is to show what each such choice costs.""",
)
