"""The topics. Each module's `attempt` draws random numbers and runs the algorithm on them.

It keeps the problem only if the run takes a few real steps and its numbers stay friendly. What it draws,
and in which order, decides which problem a seed gives: so that must not change.
"""

from collections.abc import Iterator
from importlib import import_module
from random import Random
from typing import NamedTuple

from ttp_core.errors import InputError
from ttp_core.exercises.practice.question import Question


class Topic(NamedTuple):
    title: str
    module: str
    kinds: tuple[str, ...]  # that can be asked for; homework takes them in this order
    is_told_the_kind: bool = False  # otherwise the run shows which kind a problem has turned out to be


TOPICS = {
    "simplex": Topic("The simplex method", "pivoting", ("2-pivots", "3-pivots")),
    "decomposition": Topic("Flow decomposition", "peeling", ("5-pieces",)),
    "cycle-cancelling": Topic("Cycle cancelling", "cancelling", ("2-cycles", "3-cycles")),
    "column-generation": Topic("A round of column generation", "pricing", ("one-round",)),
    "conflicts": Topic("Timetable conflicts", "conflicts", ("4-conflicts",)),
    "branch-and-bound": Topic("Branch and bound", "branching", ("5-nodes",)),
    "shortest-paths": Topic("Shortest paths", "labelling", ("dijkstra", "bellman-ford"), True),
    "max-flow": Topic("Maximum flow", "augmenting", ("2-paths", "3-paths")),
    "modelling": Topic(
        "From a story to a model",
        "modelling",
        ("production", "transport", "blending", "shifts", "fixed-charge", "selection"),
        True,
    ),
    "duality": Topic("Duality", "duality", ("inequalities", "general", "degenerate"), True),
    "sensitivity": Topic("Sensitivity analysis", "ranging", ("one-pivot",)),
    "network-simplex": Topic("The network simplex method", "trees", ("2-pivots", "3-pivots")),
    "lagrangian": Topic("Lagrangian relaxation", "subgradient", ("one-step",)),
    "timetable-pricing": Topic("Pricing a train's paths", "sweeping", ("three-legs",)),
}


def named(topic: str) -> Topic:
    """The topic of a name such as "modelling"; or of "modelling:blending", with that one kind."""
    name, colon, kind = str(topic).partition(":")
    if name not in TOPICS:
        raise InputError(f"there is no topic {name!r}: choose from {', '.join(TOPICS)}")
    if colon and kind not in TOPICS[name].kinds:
        raise InputError(f"{name} has no kind {kind!r}: choose from {', '.join(TOPICS[name].kinds)}")
    return TOPICS[name]._replace(kinds=(kind,)) if colon else TOPICS[name]


def title(topic: str) -> str:
    return named(topic).title


def questions(topic: str, seed: object) -> Iterator[Question]:
    """The endless series of problems that this `seed` gives. Raises `InputError` for an unknown `topic`."""
    chosen, (name, _, kind) = named(topic), topic.partition(":")
    attempt, chance = import_module(f"{__name__}.{chosen.module}").attempt, Random(f"{name} {seed}")
    while True:
        told = [chance.choice(chosen.kinds)] if chosen.is_told_the_kind else []
        while not (question := attempt(chance, *told)) or kind not in ("", question.kind):
            pass
        yield question
