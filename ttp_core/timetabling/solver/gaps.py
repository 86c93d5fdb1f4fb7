"""Which offsets of two trains conflict: the gaps b_i^{jk}, for all segments at once."""

import numpy as np
from numpy.typing import NDArray

from ttp_core.timetabling.instance import Instance

Trains = int | NDArray[np.intp]


class Gaps:
    """Trains are known by their numbers, and `offsets` are those that each can have."""

    def __init__(self, instance: Instance, offsets: list[range]) -> None:
        trains, stations, self._period = instance.trains, instance.stations, instance.period
        self._earliest, self._latest = (np.array([choices[end] for choices in offsets]) for end in (0, -1))
        self._leaves, self._runs = np.full((2, len(trains), len(stations) - 1), np.nan)
        for j, train in enumerate(trains):
            segments = instance.segments(train)
            self._leaves[j, segments.start : segments.stop] = train.departures
            self._runs[j, segments.start : segments.stop] = train.running_times
        self._departure_headways = np.array([station.departure_headway for station in stations[:-1]])
        self._arrival_headways = np.array([station.arrival_headway for station in stations[1:]])
        headway = max(self._departure_headways.max(), self._arrival_headways.max())
        self._appears = self._earliest + [train.departures[0] for train in trains]
        self._stays = self._latest + [train.arrivals[-1] for train in trains] + headway - self._appears

    def forbidden(self, j: Trains, k: Trains) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
        """On each segment, trains j and k conflict if  low < offset of j − offset of k < high.

        The same holds any number of periods away. Both are NaN where the two do not share the segment.
        """
        catching_up = self._runs[j] - self._runs[k]
        together = self._leaves[k] - self._leaves[j]
        return (
            together - np.maximum(self._departure_headways, self._arrival_headways + catching_up),  # b^{jk}
            together + np.maximum(self._departure_headways, self._arrival_headways - catching_up),  # b^{kj}
        )

    def table(self, j: int, k: int) -> tuple[int, NDArray[np.bool_]]:
        """The least forbidden difference, and a table [difference, segment] of those from there up."""
        low, high = self.forbidden(j, k)
        least, most = int(np.fmin.reduce(low)) + 1, int(np.fmax.reduce(high)) - 1
        low, span = np.nan_to_num([low, high - low]).astype(int)
        differences = np.arange(least, min(most + 1, least + self._period))[:, None]
        return least, (differences - low - 1) % self._period < span - 1

    def neighbours(self, j: int) -> list[int]:
        """The trains that j could conflict with, nearest first."""
        period, ahead = self._period, self._appears - self._appears[j]
        others = np.flatnonzero((ahead % period <= self._stays[j]) | (-ahead % period <= self._stays))
        low, high = self.forbidden(j, others)
        low, high = np.fmin.reduce(low, axis=1), np.fmax.reduce(high, axis=1)  # over the whole line
        # How much later, or else earlier, j would have to run than it asked, to meet each of the others.
        meets = (-low - 1) % period < high - low - 1
        later, earlier = np.where(meets, 0, [(low + 1) % period, (1 - high) % period])
        near = later <= self._latest[j] - self._earliest[others]
        near |= earlier <= self._latest[others] - self._earliest[j]
        order = np.argsort(np.fmin(later, earlier)[near], kind="stable")
        return [k for k in others[near][order].tolist() if k != j]
