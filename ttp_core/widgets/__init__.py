"""The `Stepper` replays an algorithm; a `Playground` lets the reader take over. Each topic adds its own."""

from ttp_core.widgets.playground import Playground
from ttp_core.widgets.stepper import Stepper

__all__ = ["Playground", "Stepper"]
