"""The released name of `practice.worksheets`."""

from ttp_core.exercises.practice.worksheets import write

__all__ = ["write"]
