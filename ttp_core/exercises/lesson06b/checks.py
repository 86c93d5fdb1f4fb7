"""The reader schedules crews by column generation (lesson 06b)."""

import random
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import Any

import networkx as nx

from ttp_core.column_generation import Column, generate
from ttp_core.column_generation.columns import Duals, checked_rows
from ttp_core.column_generation.outcomes import Generated, Progress
from ttp_core.examples import crews
from ttp_core.examples.crews import Trip
from ttp_core.exercises import Build, Mistake, Trace, plain, question
from ttp_core.exercises.checking.answers import as_mistake
from ttp_core.exercises.lesson05.checks import differ
from ttp_core.exercises.lesson06b import algorithm as worked
from ttp_core.tables import number
from ttp_core.views.commodities import duties


def _require_rows(graph: nx.DiGraph, rows: Any) -> None:
    with as_mistake():
        rows = checked_rows(rows)
    if rows.keys() != set(graph):
        raise Mistake("There must be one row for each trip, with the trip itself as its name.")
    for trip, (sense, bound) in rows.items():
        if (sense, bound) != (">=", 1):
            raise Mistake(
                f"The row of {trip} says {sense} {bound}. A trip needs one crew, and may carry more."
            )


@question(
    hint='Looping over the graph gives the trips. Each needs `(">=", 1)`.',
    solution="`dict.fromkeys` gives every key the same value.",
    answer=worked.cover_rows,
)
def _rows(cover_rows: Callable) -> None:
    _require_rows(crews.eight_trips(), cover_rows(crews.eight_trips()))


def _require_column(duty: Sequence[Trip], column: Any) -> None:
    if not isinstance(column, Column):
        raise Mistake(f"Return a Column(cost, entries), and not {column!r}.")
    if {row: entry for row, entry in column.entries.items() if entry} != dict.fromkeys(duty, 1):
        raise Mistake(f"The column of {list(duty)} needs a 1 in the row of each of those trips, and no more.")
    if differ(column.cost, due := crews.pay(duty[0], duty[-1])):
        raise Mistake(f"The duty {list(duty)} is paid {due}, but your column costs {number(column.cost)}.")


@question(
    hint="The pay depends on `duty[0]` and `duty[-1]`. The entries are a dictionary from trip to 1.",
    solution="The rules of a duty appear nowhere in the LP. Only legal duties are ever made.",
    answer=worked.duty_column,
)
def _column(duty_column: Callable) -> None:
    for duty in crews.all_duties(crews.eight_trips()):
        _require_column(duty, duty_column(list(duty)))


def _require_legal(graph: nx.DiGraph, duty: Sequence[Trip]) -> None:
    for one, other in pairwise(duty):
        if not graph.has_edge(one, other):
            raise Mistake(f"In the duty {list(duty)}, the {other} cannot follow the {one}.")
    if (minutes := duty[-1].arrives - duty[0].leaves) > crews.LONGEST_DUTY:
        raise Mistake(
            f"The duty {list(duty)} lasts {minutes} minutes, and the limit is {crews.LONGEST_DUTY}."
        )


def _require_best(graph: nx.DiGraph, first: Trip, duals: Duals, answer: Any) -> None:
    stops = plain(answer)
    if not isinstance(stops, tuple) or not stops or not all(trip in graph for trip in stops):
        raise Mistake(f"Return the duty alone, as a list of trips, and not {answer!r}.")
    duty, best = [Trip(*trip) for trip in stops], worked.best_duty(graph, first, dict(duals))
    if duty[0] != first:
        raise Mistake(f"Your duty {duty} should begin with the {first}.")
    _require_legal(graph, duty)
    yours, least = (worked.duty_column(one).reduced_cost(duals) for one in (duty, best))
    if differ(yours, least):
        raise Mistake(
            f"Your duty {duty} has a reduced cost of {number(yours)}, but {best} has {number(least)}."
        )


@question(
    hint="""Keep two dictionaries: `worth[trip]`, and the duty that achieves it. Begin with `first`.
    Skip a trip if it arrives too late, or if none of its predecessors has a worth.""",
    solution="The pay is left until the end, since it depends only on the first trip and the last.",
    answer=worked.best_duty,
)
def _best_duty(best_duty: Callable) -> None:
    graph, chance = crews.eight_trips(), random.Random(0)
    # After the 06:00, one of these ends a minute too late. The other leaves later, and is just in time.
    late = [Trip(765, "Ash", 841, "Elm"), Trip(770, "Ash", 840, "Elm")]
    graph = crews.connections([*graph, *late])
    menus = [(100,), (0, 20, 40, 200), (0, 10, 60, 150), (5, 300), (0, 30, 90)]
    mixed = [{trip: chance.choice(prices) for trip in graph} for prices in menus]
    tempting = [dict.fromkeys(graph, 10) | {trip: 500} for trip in late]
    for duals in mixed + tempting:
        for first in graph:
            _require_best(graph, first, duals, best_duty(graph, first, duals))


def _referee(trace: Trace) -> Iterator[Progress]:
    """The calls show the rows and each search. What `generate` returned shows the rounds."""
    (graph,) = trace.arguments
    searches, result = [], None
    for call in trace:
        if call.name == "best_duty":
            searches.append(call)
        elif call.name == "generate":
            result = call.result
    if result is None:
        for call in searches:
            _require_best(graph, call.arguments[1], call.arguments[2], call.result)
        raise trace.failure or Mistake("Hand the rows, your pricing function and the start to generate.")
    _require_rows(graph, result.rows)
    if result.maximise:
        raise Mistake("The pay is to be as low as possible, so do not maximise.")
    for count, now in enumerate(result.rounds, 1):
        yield Progress(result.rows, False, (*result.rounds[: count - 1], replace(now, asked={})))
        for call in searches:
            if call.arguments[2] == now.asked:
                _require_best(graph, call.arguments[1], now.asked, call.result)
        for column in now.offered if count > 1 else now.columns + now.offered:
            duty = sorted(trip for trip, entry in column.entries.items() if entry)
            _require_legal(graph, duty)
            _require_column(duty, column)
        yield Progress(result.rows, False, result.rounds[:count])
    for first in graph:
        missed = worked.duty_column(worked.best_duty(graph, first, result.duals))
        if (reduced := missed.reduced_cost(result.duals)) < 0 and differ(reduced, 0):
            raise Mistake(
                f"The run has ended, but {missed} has a reduced cost of {number(reduced)}. Does your pricing "
                "try every first trip, at the duals that it is given?"
            )
    if not isinstance(trace.result, Generated):
        raise Mistake("Return the result that generate gave you, whole.")
    yield result


crew_schedule = Build(
    parts=[_rows, _column, _best_duty],
    loop=worked.schedule,
    hint="Define `pricing(duals)` inside `schedule`, where it can see the graph. `[trip]` alone is a duty.",
    solution="`generate` keeps the columns that improve, so pricing need not sort them out.",
    referee=_referee,
    trials=lambda: {"the eight trips": (crews.eight_trips(),), "a quiet day": (crews.day(every=360),)},
    view=duties.rounds,
    given=[generate],
    most_calls=20_000,
    most_lines=5_000_000,
)
