"""The exercises of lesson 09: whole timetables."""

import math
from collections.abc import Callable, Sequence

from ttp_core.exercises import Mistake, OpenQuestion, compare, plain, question
from ttp_core.exercises.lesson09.checks import search as search
from ttp_core.exercises.lesson09.given import as_timetable as as_timetable
from ttp_core.exercises.lesson09.given import best_free_path as best_free_path
from ttp_core.exercises.lesson09.given import loss as loss
from ttp_core.exercises.lesson09.given import neighbours as neighbours

Free = Sequence[Sequence[int]]


@question(
    hint="Draw a time line. Each train that is in closes the two minutes on either side of its own.",
    solution="""P keeps 08:00. Q moves to 08:03 and loses 8, which pushes R to 08:06 for 1 more: 9.
    In the other order R and Q both get their wishes, and P leaves at 07:58 and loses 10.""",
    answer=(9, 10),
)
def two_orders(answer: Sequence[float]) -> str:
    slips = {
        (10, 9): "The other way round: first the order P, Q, R.",
        (8, 10): "Once Q has moved to 08:03, R is too close behind it.",
        (9, 40): "A train may leave early too.",
    }
    otherwise = "Each train takes the nearest minute that is at least 3 away from every train already there."
    compare(answer, (9, 10), slips, otherwise)
    return "In each order the first train pays nothing, whatever that costs the others."


@question(
    hint="Solve $e^{-6/T} = 1/2$, with the natural logarithm.",
    solution="$T = 6 / \\ln 2 \\approx 8.7$.",
    answer=8.7,
)
def how_hot(answer: float) -> str:
    if answer < 0:
        raise Mistake("A temperature is positive. The logarithm of one half is negative: mind the signs.")
    if not math.isclose(answer, 6 / math.log(2), abs_tol=0.06):
        chance = math.exp(-6 / answer) if answer else 0
        raise Mistake(f"At the temperature {answer:g}, that move is kept with the chance {chance:.3f}.")
    return "So a useful temperature is about the size of the losses that you are willing to risk."


does_heat_help = OpenQuestion(
    hint="Compare `hottest=0` with `hottest=20`. One run of each tells you little. Vary the moves as well.",
    discussion="""Give both settings the same number of moves, and run five seeds or more of each. Compare the
    difference between the settings with the spread among the seeds. With 1,000 moves we found no gain from
    heat: the search was still on its way down, and going uphill wasted its time. With 8,000, the cold runs
    all stopped at one loss and most of the hot ones got just below it. A large neighbourhood has few local
    optima, so heat matters less than it would to a timid search. Try other lines before you believe this.""",
)


def walk(free: Free, shift: int) -> list[int] | None:
    if shift not in free[0]:
        return None
    offsets = [shift]
    for choices in free[1:]:
        later = [offset for offset in choices if offset >= offsets[-1]]
        if not later:
            return None
        offsets.append(min(later))
    return offsets


@question(
    hint="Keep the current offset. On each segment, take the smallest free offset that is not below it.",
    solution="Being earlier never hurts later on, for the train can always wait. So the greedy walk is best.",
    answer=walk,
)
def earliest_path(function: Callable[[Free, int], Sequence[int] | None]) -> str:
    cases: list[tuple[Free, int]] = [
        ([[0, 1], [0, 1], [0, 1]], 0),
        ([[-1, 0, 1], [-1, 3, 4], [0, 1, 4, 6]], 0),
        ([[-2, 0], [-3, -1, 0], [-2, 2, 5], [2, 3]], -2),
        ([[0, 2], [1, 2], [0, 1]], 2),
        ([[1, 2], [0, 1, 2]], 0),
        ([[4]], 4),
    ]
    for free, shift in cases:
        answer, right = function([list(choices) for choices in free], shift), walk(free, shift)
        path = None if answer is None else list(plain(answer))
        if path == right:
            continue
        if path is None:
            why = "there is a path. A train may wait for any number of minutes"
        elif len(path) != len(free):
            why = "a path has one offset for each segment, the first included"
        elif path[0] != shift or shift not in free[0]:
            why = "the first offset is the shift itself, and it must be free"
        elif path != sorted(path):
            why = "offsets never decrease: a train cannot win time back"
        elif any(offset not in choices for offset, choices in zip(path, free, strict=True)):
            why = "that path uses an offset that is not free"
        else:
            why = "that path waits longer than it must"
        raise Mistake(f"For free = {free} and shift = {shift} you return {path}, but {why}.")
    return "Grid.best_path takes this walk for all shifts at once."
