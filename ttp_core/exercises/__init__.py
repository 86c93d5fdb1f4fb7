"""Exercises that check themselves: a folder for each lesson. They hold the solutions, so try first!"""

from ttp_core.exercises.checking.answers import compare, plain, spelt_as
from ttp_core.exercises.checking.build import Build
from ttp_core.exercises.checking.exercise import Exercise, OpenQuestion, Verdict, question
from ttp_core.exercises.checking.guard import Mistake
from ttp_core.exercises.checking.trace import Trace

__all__ = [
    "Build",
    "Exercise",
    "Mistake",
    "OpenQuestion",
    "Trace",
    "Verdict",
    "compare",
    "plain",
    "question",
    "spelt_as",
]
