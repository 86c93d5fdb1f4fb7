"""A reader's own copy of the course: lay it out, see how far it has come, and bring it up to date."""

from ttp_core.course.copying import lay_out, update
from ttp_core.course.counting import progress

__all__ = ["lay_out", "progress", "update"]
