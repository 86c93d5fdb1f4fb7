"""Exercises that check themselves: a module for each lesson. They hold the solutions, so try first!"""

from ttp_core.exercises.exercise import Exercise, Mistake, OpenQuestion, Verdict, compare

__all__ = ["Exercise", "Mistake", "OpenQuestion", "Verdict", "compare"]
