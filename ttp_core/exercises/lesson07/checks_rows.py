"""The reader writes the rows (3.2)-(3.5) (lesson 07).

Rows are judged by what they say: none may hold two paths that can run together, and each of the thesis's
rows must lie within one of them. So their order, repeats and smaller extra rows do not matter.
"""

from collections.abc import Callable, Iterator, Sequence
from itertools import combinations, product

from ttp_core.examples import corridors
from ttp_core.exercises import Build, Mistake, Trace, question
from ttp_core.exercises.lesson07 import algorithm as worked
from ttp_core.exercises.lesson07.given import segments
from ttp_core.timetabling import Call, Instance, Station, Train, ilp
from ttp_core.timetabling.space_time import Path
from ttp_core.views import View
from ttp_core.views.timetables import cliques
from ttp_core.views.timetables.cliques import FAMILIES, Step
from ttp_core.views.timetables.row_words import path_name
from ttp_core.views.wording import listed

_WINDOWS = "A constraint joins j's minutes from v1 to v2 + b_kj − 1 with k's from v2 to v1 + b_jk − 1."


def seven_paths() -> list[Path]:
    """Four paths of the small line's Local, and three of its Intercity."""
    menu = {
        "Local": [(-3, -3, -3, -3), (0, 0, 0, 0), (3, 3, 3, 3), (0, 4, 4, 4)],
        "Intercity": [(-1, -1, -1, -1), (0, 0, 0, 0), (3, 3, 3, 3)],
    }
    line = corridors.small()
    return [Path(j, offsets, line.train(j).earns(offsets)) for j in menu for offsets in menu[j]]


@question(
    hint="`visits.get(minute % period, set())` is empty where no path goes. `|` joins two sets.",
    solution="`range` stops short of its end, so it needs `last + 1`.",
    answer=worked.window,
)
def _window(window: Callable) -> None:
    visits = {0: {"P"}, 3: {"Q", "R"}, 4: {"S"}, 6: {"T"}, 9: {"U"}}
    for first, last, right in [
        (3, 4, "QRS"),
        (4, 5, "S"),
        (1, 2, ""),
        (6, 6, "T"),
        (9, 10, "PU"),
        (13, 13, "QR"),
    ]:
        if (given := set(window(visits, first, last, 10))) != set(right):
            raise Mistake(
                f"With visits = {visits} and a period of 10, the minutes {first} to {last}, both included, "
                f"hold {listed(right) or 'no path'}. You have {listed(sorted(given)) or 'none'}."
            )


@question(
    hint="Take v1 from `visits_j`, and v2 from `range(v1, v1 + b_jk)`. Leave v2 unwrapped in the "
    "windows, for `window` does the wrapping.",
    solution="Skipping the minutes that k never uses is not needed, but it saves many constraints.",
    answer=worked.overtaking_rows,
)
def _overtaking_rows(overtaking_rows: Callable) -> None:
    for for_j, for_k, b_jk, b_kj, period in [
        (range(2, 9), range(2, 9), 3, 2, 60),
        ((5, 7), (6, 9, 10), 5, 1, 60),
        ((18, 19, 1, 2), (19, 0, 2, 3), 4, 2, 20),
    ]:
        visits_j, visits_k = {t: {f"j at {t}"} for t in for_j}, {t: {f"k at {t}"} for t in for_k}
        rows = [set(row) for row in overtaking_rows(visits_j, visits_k, b_jk, b_kj, period)]
        case = f"Let j leave at any of {list(for_j)} and k at any of {list(for_k)}, "
        case += f"with {b_jk=}, {b_kj=} and {period=}."
        for row, t_j, t_k in product(rows, for_j, for_k):
            legal = b_jk <= (t_k - t_j) % period <= period - b_kj
            if legal and {f"j at {t_j}", f"k at {t_k}"} <= row:
                raise Mistake(
                    f"{case} One constraint holds j at {t_j} and k at {t_k}, a legal pair. {_WINDOWS}"
                )
        for wanted in worked.overtaking_rows(visits_j, visits_k, b_jk, b_kj, period):
            if not any(wanted <= row for row in rows):
                wraps = "v2 may pass the period's end, and k then uses the minute v2 % period."
                advice = wraps if max(for_j) + b_jk > period else f"v2 starts at v1 itself. {_WINDOWS}"
                raise Mistake(
                    f"{case} None of your constraints holds all of {listed(sorted(wanted))}. {advice}"
                )


def _referee(trace: Trace) -> Iterator[Step]:
    line, paths = trace.arguments
    given, graph = [list(row) for row in trace.result], ilp.packing_graph(line, paths)
    if not all(path in graph for row in given for path in row):
        raise Mistake(
            "Return one flat list of constraints, each a set of the given paths. "
            "Add one with append, but a list of them with +=."
        )
    rows = list(dict.fromkeys(map(frozenset, given)))
    wanted: dict[frozenset, str] = {}
    for family in FAMILIES:
        for members in ilp.constraints(
            line, paths, families=["3.2", family] if family != "3.2" else [family]
        ):
            wanted.setdefault(frozenset(members), family)
    covered: set[frozenset] = set()
    shown: list[frozenset] = []
    for row in rows:
        family = next((name for other, name in wanted.items() if row <= other), "3.5")
        pairs = list(combinations(sorted(row), 2))
        for P, Q in [pair for pair in pairs if not graph.has_edge(*pair)]:
            raise Mistake(
                f"One constraint holds both {path_name(P)} and {path_name(Q)}, which can run together. "
                "Is a window too long, or are the two gaps swapped?",
                Step("", row, covered),  # nothing says which family was meant
            )
        if pairs and not any(row <= earlier for earlier in shown):
            shown.append(row)
            covered = covered | set(map(frozenset, pairs))
            yield Step(family, row, covered)
    for row, family in wanted.items():
        if not any(row <= own for own in rows):
            names = listed(map(path_name, sorted(row)))
            raise Mistake(
                f"One {FAMILIES[family]} constraint is missing: none of yours holds {names}.",
                Step(family, row, covered),
            )


def _trials() -> dict[str, tuple]:
    # With three trains, a headway window says more than any row (3.5).
    stations = (Station("A", 1, 2), Station("B", 3, 1))
    requests = [("Slow", 10, 5), ("Middling", 11, 3), ("Fast", 12, 1), ("Late", 12, 6)]
    trains = tuple(
        Train(name, (Call("A", departure=start), Call("B", arrival=start + running)), 10, 1, 1, max_shift=3)
        for name, start, running in requests
    )
    short = Instance("A to B", 12, stations, trains)
    long = Instance("A to B", 60, stations, trains)
    alone = long.only("Slow")  # no other train's row (3.5) can hide a missing (3.2)
    return {
        "seven paths of the Local and the Intercity": (corridors.small(), seven_paths()),
        "one train from A to B": (alone, ilp.all_paths(alone)),
        "four trains from A to B": (long, ilp.all_paths(long)),
        "four trains from A to B, in a period of 12 minutes": (short, ilp.all_paths(short)),
    }


def _view(line: Instance, paths: Sequence[Path]) -> View:
    segments(line, ())  # it refuses a line that is not the thesis's kind
    return cliques.covering(line, paths)


rows = Build(
    parts=[_window, _overtaking_rows],
    loop=worked.all_rows,
    hint="A window of `a` minutes that opens at `u` closes at `u + a - 1`. `for j, k in segment.b` gives "
    "each two trains in both orders.",
    solution="A window need only open at a minute that some path uses.",
    referee=_referee,
    trials=_trials,
    view=_view,
    most_calls=20_000,  # enough to open a headway window at every minute of the day
    most_lines=1_000_000,
)
