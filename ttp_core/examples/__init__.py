"""Named and seeded problems for the lessons, a module for each kind. All their numbers are invented."""

from ttp_core.examples.small_railway import MAIN_LINE, railway

__all__ = ["MAIN_LINE", "railway"]
