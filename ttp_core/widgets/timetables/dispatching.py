"""The planner's desk: move a few trains by hand, then compare with the solver."""

from ttp_core import timetabling
from ttp_core.errors import InputError
from ttp_core.timetabling import Instance, Timetable
from ttp_core.widgets.timetables.live_diagram import LiveDiagram

MAX_TRAINS, MAX_STATIONS = 12, 10


class Desk(LiveDiagram):
    """The requests of a small `instance` on the live diagram, with the solver's timetable to beat.

    `timetable` is what is on the desk now, and `best` the best without a fault so far, or None.
    Raises `InputError` past MAX_TRAINS or MAX_STATIONS.
    """

    def __init__(self, instance: Instance) -> None:
        if not 1 <= len(instance.trains) <= MAX_TRAINS or len(instance.stations) > MAX_STATIONS:
            raise InputError(
                f"the desk has room for 1 to {MAX_TRAINS} trains on at most {MAX_STATIONS} stations; "
                "instance.only(...) picks some trains, and LiveDiagram(instance) shows any number"
            )
        self.best: Timetable | None = None
        super().__init__(instance, rival=timetabling.solve(instance, iterations=2_000).timetable, height=480)

    def _keep(self, edits: dict[str, list]) -> None:
        super()._keep(edits)
        now = self.timetable
        if not timetabling.check(self.instance, now) and (self.best is None or now.profit > self.best.profit):
            self.best = now
