"""The reader builds node costs, the sweep, pricing, separation and the six steps (lesson 08).

The referee lets steps 3 to 5 come in any order. Each round must add something new, and the last must leave
no profitable path and no violated constraint.
"""

import math
from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from itertools import pairwise
from typing import Any

from ttp_core.errors import InputError
from ttp_core.examples import corridors
from ttp_core.exercises import Build, Mistake, Trace, plain, question, spelt_as
from ttp_core.exercises.checking.copies import rebound
from ttp_core.exercises.checking.exercise import brief
from ttp_core.exercises.lesson08 import algorithm as worked
from ttp_core.exercises.lesson08.given import Reduced, broken_overtakings, check_line, read_row, solve_reduced
from ttp_core.tables import number
from ttp_core.timetabling import Call, Instance, Station, Train, pricing
from ttp_core.timetabling.reduced_lp import Solution
from ttp_core.timetabling.relaxation import Optimal, Priced, Separated, Solved, Step
from ttp_core.timetabling.separation import Row, Separator
from ttp_core.views import View
from ttp_core.views.timetables import six_steps
from ttp_core.views.timetables.row_words import path_name, row_words

_ROUNDING, _CLEARLY = 1e-7, 1e-5  # either side of the reader's 1e-6, so that any sound tolerance passes
_MOST_TRAINS, _MOST_NODES = 8, 3000  # beyond these, a right loop could be stopped as endless


def _table(first: int, *legs: list[float]) -> list[dict[int, float]]:
    return [dict(enumerate(leg, first)) for leg in legs]


_TABLES = [
    _table(-1, [2, 5, 1], [0, 2, -3], [6, 2, 6]),
    _table(0, [3, 7]),
    _table(-2, [-4, -9, -2, -math.inf], [-5, 1, -7, 0], [9, 2, 0, 4], [0, 2, -6, 1]),
]


@question(
    hint="Skip a toll that is for another train. For each minute of any other, add w to what "
    "`costs.get(node, 0)` holds so far.",
    solution="Windows overlap, so the tolls must be added up. Only minutes with a toll need an entry.",
    answer=worked.node_costs,
)
def _node_costs(node_costs: Callable) -> None:
    overtaking = [(7, "leaving Bay", 5, 7, "Shuttle"), (7, "leaving Bay", 7, 9, "Express")]
    cases: list[tuple[list, str]] = [
        ([(5, "reaching Cove", 20, 22, None)], "Local"),
        ([(5, "reaching Cove", 20, 22, None), (2.5, "reaching Cove", 22, 24, None)], "Local"),
        ([*overtaking, (4, "leaving Bay", 6, 7, None), (1, "reaching Bay", 6, 6, None)], "Express"),
        (overtaking, "Local"),
        ([(3, "leaving Ash", 59, 60, None)], "Local"),
        ([], "Local"),
    ]
    for tolls, train in cases:
        _require_costs(tolls, train, 60, given=node_costs(tolls, train, 60), case=f"For {tolls = }: ")


def _require_costs(*arguments: Any, given: Any, case: str = "In node_costs, ") -> None:
    (tolls, train, period), right = arguments, worked.node_costs(*arguments)
    if not isinstance(given, Mapping) or not all(isinstance(key, tuple) and len(key) == 2 for key in given):
        raise Mistake(f"{case}return a dict {{(place, minute): cost}}, and not {brief(given)}.")
    for node in {**given, **right}:
        if not math.isclose(cost := given.get(node, 0), due := right.get(node, 0), abs_tol=_ROUNDING):
            place, minute = node
            payers = [payer for _, at, first, last, payer in tolls if at == place and first <= minute <= last]
            if minute not in range(period):
                advice = f"Take each minute modulo the period, {period}."
            elif {*payers} - {None, train} and cost > due:
                advice = "A toll that names a payer is for that train alone."
            elif cost and payers.count(None) > 1:
                advice = "Where windows overlap, their tolls add up."
            else:
                advice = (
                    "A toll is due from its first minute to its last, if its payer is None or this train."
                )
            raise Mistake(
                f"{case}{node} costs {train} {number(due, 2)}, and you have {number(cost, 2)}. {advice}"
            )


@question(
    hint="The first leg's best is its gains. On each later leg, go through the offsets in order, and "
    "keep the largest value seen on the leg before. Start that at `-math.inf`, and not at 0.",
    solution="Each entry costs one comparison and one addition.",
    answer=worked.sweep,
)
def _sweep(sweep: Callable) -> None:
    for gains in _TABLES:
        _require_sweep(gains, sweep(gains), f"For gains = {gains}: ")


def _require_sweep(gains: list, given: Any, case: str = "") -> None:
    right = worked.sweep(gains)
    if not isinstance(given, list | tuple) or [*map(_offsets, given)] != [*map(set, gains)]:
        raise Mistake(f"{case}return the whole table: a list with a dict {{offset: best}} for every leg.")
    for leg, entries in enumerate(right):
        for offset, value in entries.items():
            if not math.isclose(given[leg][offset], value, abs_tol=_ROUNDING):
                why = f"its gain, {number(gains[leg][offset], 2)}"
                if leg:
                    before = max(best for earlier, best in right[leg - 1].items() if earlier <= offset)
                    why += f", plus the leg before's best at this offset or earlier, {number(before, 2)}"
                raise Mistake(
                    f"{case}best[{leg}][{offset}] is {why}. You have {number(given[leg][offset], 2)}."
                )


def _offsets(leg: Any) -> set | None:
    return set(leg) if isinstance(leg, dict) else None


@question(
    hint="The most that a train can gain is the largest value on the last leg of its sweep.",
    solution="Without the 1e-6, rounding could make a path in hand seem profitable for ever.",
    answer=worked.paying_paths,
)
def _paying_paths(paying_paths: Callable) -> None:
    gains = dict(zip(["Local", "Shuttle", "Freight"], _TABLES, strict=True))  # their best: 13, 7 and 3
    for sigma in [(5, 9, 2.5), (13, 0, 3 - 1e-9), (20, 7, 4)]:
        duals = dict(zip(gains, sigma, strict=True))
        _require_paying(gains, duals, paying_paths(gains, duals))


def _require_paying(gains: dict, sigma: dict, given: Any) -> None:
    paths = spelt_as(given, gains)
    if not all(isinstance(path, tuple) and len(path) == 2 and path[0] in gains for path in paths):
        raise Mistake(f"Return a list of (train, offsets), and not {given!r}.")
    offered = dict(paths)
    for train, table in gains.items():
        best = max(worked.sweep(table)[-1].values())
        facts = f"{train} can gain {number(best, 2)} at best, and its σ is {number(sigma[train], 2)}"
        if train not in offered:
            if best > sigma[train] + _CLEARLY:
                raise Mistake(f"{facts}, but you offer no path for it.")
        elif best < sigma[train] + _ROUNDING:
            raise Mistake(f"{facts}, yet you offer a path for it. It must beat σ by more than 1e-6.")
        elif not _is_best(table, offered[train], best):
            raise Mistake(
                f"{facts}, but {offered[train]} is not a best path. Give walk_back the sweep's table."
            )


def _is_best(table: list, offsets: Any, best: float) -> bool:
    if (
        not isinstance(offsets, tuple)
        or len(offsets) != len(table)
        or any(a > b for a, b in pairwise(offsets))
    ):
        return False
    return (
        sum(leg.get(offset, -math.inf) for leg, offset in zip(table, offsets, strict=True)) > best - _CLEARLY
    )


@question(
    hint="`load.get(minute % period, 0)` wraps round the clock, and gives 0 for an empty minute.",
    solution="Only the minutes in use are tried, so a long period costs nothing.",
    answer=worked.broken_windows,
)
def _broken_windows(broken_windows: Callable) -> None:
    headway = {"leaving Bay": 2, "reaching Cove": 3}
    cases: list[tuple[dict, dict]] = [
        ({5: 1, 6: 0.5}, {20: 0.5, 21: 0.25, 22: 0.5}),
        ({5: 0.75, 7: 0.75}, {20: 1, 23: 1}),
        ({0: 0.5, 59: 0.75}, {}),
        ({9: 2}, {20: 0.5, 21: 0.5 + 1e-9}),
    ]
    for case in cases:
        loads = dict(zip(headway, case, strict=True))
        _require_broken(loads, headway, 60, broken_windows(loads, headway, 60))


def _require_broken(loads: dict, headway: dict, period: int, given: Any, at: Step | None = None) -> None:
    """With the step that these loads belong to, the window is named by the clock, and drawn."""
    found = spelt_as(given, loads)
    if not all(isinstance(row, tuple) and len(row) == 2 and row[0] in loads for row in found):
        raise Mistake(f"Return a list of (place, minute), and not {given!r}.")
    for place, opens in [*found, *((where, minute) for where in loads for minute in loads[where])]:
        total = sum(x for minute, x in loads[place].items() if (minute - opens) % period < headway[place])
        if (place, opens) in found and total < 1 + _ROUNDING:
            fault = ". That constraint holds: it is violated only above 1 + 1e-6."
        elif (place, opens) not in found and total > 1 + _CLEARLY:
            fault = ", and you missed that violated constraint."
        else:
            continue
        if at is None:
            case = f"With the loads {loads[place]} and a period of {period}"
            window = f"the trains {place} in the {headway[place]} minutes from {opens}"
            raise Mistake(f"{case}: {window} add up to {number(total, 4)}{fault}")
        line = at.solution.nodes.instance
        row = read_row(line, (place, opens))._replace(load=total)
        facts = f"{row_words(line, row)} (from minute {opens}) add up to {number(total, 4)}"
        raise Mistake(f"In broken_windows, {facts}{fault}", Separated(at.solution, at.bound, [row]))


def _referee(trace: Trace) -> Iterator[Step]:
    last: Solved | None = None
    for call in trace:
        if call.name == "solve_reduced":
            if last:
                yield from _additions(last, call.result.solution)
            yield (last := _solved(last, call.result))
        elif call.name == "node_costs":
            _require_costs(*call.arguments, given=call.result)
        elif call.name == "sweep":
            _require_sweep(call.arguments[0], call.result, "In your sweep, ")
        elif call.name == "paying_paths":
            _require_paying(call.arguments[0], call.arguments[1], call.result)
        elif call.name == "broken_windows":
            loads, headway, period = call.arguments
            is_latest = last and loads == Reduced(last.solution).loads
            _require_broken(loads, headway, period, call.result, last if is_latest else None)
    result = trace.result
    if last is None:
        raise Mistake("Your loop never calls solve_reduced.")
    _require_finished(last)
    if not isinstance(result, Reduced) or result.solution.x is not last.solution.x:
        raise Mistake(f"Return the last lp that solve_reduced gave you, and not {plain(result)!r}.")
    yield Optimal(last.solution, _bound(last))


def course_run(line: Instance) -> dict[int, Reduced]:
    """{round: its master} in the run of the worked loop on this `line`. Rounds count from 1."""
    run: dict[int, Reduced] = {}

    def noted(*arguments: Any) -> Reduced:
        return run.setdefault(len(run) + 1, solve_reduced(*arguments))

    rebound(worked.solve_relaxation, {"solve_reduced": noted})(line)
    return run


def steps_of(run: Mapping[int, Reduced]) -> Iterator[Step]:
    """A step for each round of a `course_run`, with the best bound that is known once it has been priced."""
    last = None
    for lp in run.values():
        last = _solved(last, lp)
        yield replace(last, bound=_bound(last))


def _solved(last: Step | None, lp: Reduced) -> Solved:
    if last is None:
        return Solved(lp.solution, sum(train.profit for train in lp.solution.nodes.instance.trains))
    return Solved(replace(lp.solution, history=(*last.solution.history, lp.value)), _bound(last))


def _bound(step: Step) -> float:
    """The best Lagrangian bound, once this step's tolls have been priced."""
    solution = step.solution
    gains, _ = pricing.best_paths(
        solution.nodes, solution.nodes.profit - solution.tolls, solution.sigma + math.inf
    )
    return min(step.bound, float(solution.w.sum() + gains.sum()))


def _additions(last: Step, now: Solution) -> Iterator[Step]:
    """What the reader added between two solves."""
    before, line = last.solution, now.nodes.instance
    for kind, old, new in [("path", before.paths, now.paths), ("constraint", before.rows, now.rows)]:
        if not set(old) <= set(new):
            raise Mistake(
                f"Your next master lacks a {kind} that this one has. Add to the list; do not replace it."
            )
    old_paths, old_rows = set(before.paths), set(before.rows)
    paths = [path for path in now.paths if path not in old_paths]
    rows = [row for row in now.rows if isinstance(row, Row) and row not in old_rows]
    if not paths and not rows:
        raise Mistake(
            "You solve the same master again. Add the new paths or constraints first, or else stop."
        )
    if paths:
        step = Priced(before, _bound(last), paths)
        if max(six_steps.balance(before, line.train(P.train), P.offsets)[-1] for P in paths) < _ROUNDING:
            raise Mistake(f"You add {path_name(paths[0])}, which is not profitable under this round's tolls.")
        yield step
    if rows:
        loads = (Separator(now.nodes).nodes_in(rows) @ before.flow).tolist()
        if max(loads) < 1 + _ROUNDING:
            raise Mistake(
                f"You add a constraint on {row_words(line, rows[0])}, which this round does not violate."
            )
        yield Separated(before, _bound(last), [r._replace(load=x) for r, x in zip(rows, loads, strict=True)])


def _require_finished(last: Step) -> None:
    solution, separator = last.solution, Separator(last.solution.nodes)
    gains = solution.nodes.profit - solution.tolls
    if paths := pricing.best_paths(solution.nodes, gains, solution.sigma + _CLEARLY)[1]:
        step = Priced(solution, _bound(last), paths)
        raise Mistake(f"Your loop stops, but a path is still profitable: {path_name(paths[0])}.", step)
    rows = separator.violated_headways(solution.flow) or separator.violated_overtakings(solution.flow)
    if rows and (row := max(rows, key=lambda row: row.load)).load > 1 + _CLEARLY:
        words = f"{row_words(solution.nodes.instance, row)} add up to {number(row.load, 2)}"
        raise Mistake(
            f"Your loop stops, but {words}: a violated constraint.", Separated(solution, _bound(last), [row])
        )


def _trials() -> dict[str, tuple]:
    calls = (Call("A", departure=9), Call("B", arrival=12))
    crowd = tuple(Train(name, calls, 10, 3, 1, max_shift=1) for name in ("First", "Second", "Third"))
    stations = (Station("A", 1, 2), Station("B", 1, 1))
    return {
        "the Express and the Shuttle": (corridors.small().only("Express", "Shuttle"),),
        "three trains that ask for the same minute": (Instance("A to B", 10, stations, crowd),),
    }


def _view(line: Instance) -> View:
    check_line(line)
    nodes = sum(len(train.departures) * len(line.offset_range(train)) for train in line.trains)
    if len(line.trains) > _MOST_TRAINS or nodes > _MOST_NODES:
        raise InputError(
            f"Only a line of up to {_MOST_TRAINS} trains and {_MOST_NODES:,} departure nodes can be watched, "
            f"and this has {len(line.trains)} and {nodes:,}. Solve it with use(solve_relaxation)."
        )
    return six_steps.rounds(line)


relaxation = Build(
    parts=[_node_costs, _sweep, _paying_paths, _broken_windows],
    loop=worked.solve_relaxation,
    hint="In `while True:`, solve and then try the three searches in turn. An empty list counts as false.",
    solution="`or` tries its right side only if its left is empty, so step 5 waits for step 4.",
    referee=_referee,
    trials=_trials,
    view=_view,
    given=[solve_reduced, broken_overtakings],
    in_place=["sweep"],
    most_calls=2500,
    most_lines=3_000_000,
)
