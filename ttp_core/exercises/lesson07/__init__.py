"""The exercises of lesson 07: paths, the gap b^{jk}, and strong constraints."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from math import comb

from ttp_core.examples import corridors
from ttp_core.exercises import Mistake, OpenQuestion, compare, plain, question
from ttp_core.exercises.lesson07.checks_graph import graph as graph
from ttp_core.exercises.lesson07.checks_rows import rows as rows
from ttp_core.exercises.lesson07.checks_rows import seven_paths as seven_paths
from ttp_core.exercises.lesson07.given import line_hiding as line_hiding
from ttp_core.exercises.lesson07.given import lp_optimum as lp_optimum
from ttp_core.exercises.lesson07.given import paths_in as paths_in
from ttp_core.exercises.lesson07.given import segments as segments
from ttp_core.timetabling import Call, Instance, Station, Train, ilp, space_time
from ttp_core.timetabling.space_time import SINK as SINK
from ttp_core.timetabling.space_time import SOURCE as SOURCE

DALE_TO_ELM = 3


def capped_shuttle() -> Instance:
    """The small line with only its Shuttle, held to so few offsets that its graph can be drawn to scale."""
    line = corridors.small()
    return replace(line, trains=(replace(line.train("Shuttle"), max_shift=2, max_delay=3),))


def _count(profit: int, alpha: int, gamma: int, m: int) -> int:
    total = 0
    for shift in range(-profit, profit + 1):
        left = profit - alpha * abs(shift)
        if left > 0:
            most_stretch = (left - 1) // gamma  # at least 1 must be left over
            total += comb(most_stretch + m, m)
    return total


def _lone_train(profit: float, alpha: int, gamma: int, m: int) -> tuple[Instance, Train]:
    stations = tuple(Station(f"S{i}", 1, 1) for i in range(m + 2))
    calls = tuple(Call(f"S{i}", i if i > 0 else None, i if i <= m else None) for i in range(m + 2))
    train = Train("alone", calls, profit, alpha, gamma)
    return Instance("one train", 1440, stations, (train,)), train


@question(
    hint="Loop over the shifts. For each, find the largest stretch that leaves a profit, and use math.comb.",
    solution="Add up the binomial coefficient over all shifts, each with its own largest μ.",
    answer=_count,
)
def counting(count: Callable[..., int]) -> None:
    for profit, alpha, gamma, m in [(60, 4, 6, 1), (25, 2, 3, 2), (50, 5, 5, 3), (7, 9, 2, 4), (10, 3, 4, 0)]:
        lone = _lone_train(profit, alpha, gamma, m)
        exact, (least, most) = space_time.count_paths(*lone), space_time.estimate_paths(*lone)
        slips = {
            least: "That counts only the paths with no shift.",
            most: "That is the upper estimate. A shift leaves less profit to spend on stretch.",
            (exact + least) // 2: "A train may be shifted either way, early as well as late.",
            exact + least: "The shift 0 is counted twice.",
            space_time.count_paths(*_lone_train(profit + 0.5, alpha, gamma, m)): (
                "That includes paths which earn exactly 0. The profit must be positive."
            ),
        }
        if (result := count(profit, alpha, gamma, m)) != exact:
            advice = slips.get(result, "For each shift, find the most stretch that leaves more than 0.")
            raise Mistake(f"count{profit, alpha, gamma, m} gives {result}, not {exact}. {advice}")


@question(
    hint="Find both gaps first. How late can the Freight leave and still clash with 07:43?",
    solution="""The Freight's window ends at v₂ + 2 − 1, which is 07:44. The Intercity's ends at v₁ + 8 − 1,
    which is 07:47. The constraint forbids 5 × 5 = 25 pairs of minutes.""",
    answer=(44, 47),
)
def windows(answer: Sequence[int]) -> None:
    line = corridors.small()
    windows = ilp.overtaking_windows(
        line, DALE_TO_ELM, line.train("Freight"), line.train("Intercity"), 40, 43
    )
    ends = tuple(window[-1] for window in windows)
    slips = {
        (ends[0] + 1, ends[1] + 1): "One minute too far: a gap of exactly b is allowed, so take 1 off each.",
        ends[::-1]: "Give the Freight's minute first.",
        (ends[0] + 420, ends[1] + 420): "Those are minutes past midnight. Give them as minutes past seven.",
        (41, 50): "Each window ends a gap after the start of the other train's window, not of its own.",
        (50, 41): "The two gaps are swapped. The Freight's window ends where it could follow the Intercity.",
    }
    if any(isinstance(minute, str) for minute in answer):
        raise Mistake("Give two plain numbers, the minutes past seven: 07:41 is 41.")
    compare(tuple(answer), ends, slips, "Find the last minute that clashes with the other window's first.")


@question(
    hint="Try x = 1/2 for every train, in both models.",
    solution="""Every pair allows 1/2 + 1/2, so the first LP earns 5 × 10 / 2 = 25. It can earn no more: add
    up the five constraints of a ring of pairs, and each x appears twice. One headway constraint holds all
    five, so the second LP earns 10, just as the best timetable does.""",
    answer=(25, 10),
)
def crowd(answer: Sequence[float]) -> str:
    stations = (Station("A", 1, 2), Station("B", 1, 2))
    calls = (Call("A", departure=0), Call("B", arrival=5))
    crowd = Instance(
        "crowd", 60, stations, tuple(Train(name, calls, 10, 1, 1, max_shift=0) for name in "VWXYZ")
    )
    weak, strong = (
        ilp.solve(crowd, families=["3.2", rows], relax=True).objective for rows in ("pairs", "3.4")
    )
    first, second = plain(answer)
    if (first, second) == (strong, weak):
        raise Mistake("The other way round: the weaker constraints allow the larger value.")
    if (10 * first, 10 * second) == (weak, strong):
        raise Mistake("Those are the numbers of trains that run. Each earns 10.")
    if first != weak:
        whole = "With whole trains only one could run, but the LP may take fractions of all five."
        raise Mistake(
            whole if first == strong else "Give all five the same x. How large can it be, pair by pair?"
        )
    if second != strong:
        raise Mistake(
            "The first is right. One headway constraint holds all five paths, so they add up to at most 1."
        )
    return "An overtaking constraint holds only two trains. It takes a headway constraint to see a crowd."


@question(
    hint="Switched off, the first constraint reads t_k − t_j ≥ 2 − M, and must allow t_k = 0 with t_j = 10.",
    solution="""−10 ≥ 2 − M needs M = 12. With t_j = t_k the second reads 0 ≥ 2 − 12 y, so y ≥ 1/6. A
    larger M would only widen the range of y.""",
    answer=(12, 1 / 6),
)
def big_m(answer: Sequence[float]) -> str:
    slips = {
        (10, 0.2): "M must cover the gap of 2 as well as the 10 minutes by which the other train may lead.",
        (12, 0): "With y = 0 the second constraint is fully on, and asks for t_j ≥ t_k + 2.",
        (12, 0.5): "M is right, and y = 1/2 does work. Which constraint fails first as y falls?",
        (12, 5 / 6): "M is right. That is the largest y; give the smallest.",
    }
    big_m, y = plain(answer)
    rounded = 1 / 6 if abs(y - 1 / 6) < 0.005 else 5 / 6 if abs(y - 5 / 6) < 0.005 else y
    otherwise = "Put t_j = t_k into the second constraint." if big_m == 12 else "How low can t_k − t_j be?"
    compare((big_m, rounded), (12, 1 / 6), slips, otherwise)
    return "So even the smallest M lets two trains leave together, for any y from 1/6 to 5/6."


platforms = OpenQuestion(
    hint="Which arcs of a path say that the train is standing in a station at 07:32?",
    discussion="""For each station and minute, add a constraint: the paths that are in the station then sum
    to at most its number of tracks. It is linear, and has the same variables. With two tracks or more the
    right-hand side is no longer 1, so this is no longer set packing, and a conflict may take three trains.

    There is a subtler change. Whether a path counts in our constraints depends on single *nodes*. Whether it
    is standing at 07:32 depends on a station *arc*: on its arrival and its departure together. In lesson 08
    the duals are charged at nodes; these seem to belong on arcs. Either way a best path is still
    easy to find, which is a great virtue of modelling with paths. Lesson 11 has such stations.""",
)
