"""Where the labels of a network drawing go. Each has a list of spots, and takes the one it dislikes least."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ttp_core.graphs import Arc
from ttp_core.views.networks.layout import Points, normals

_ALONG = np.array([0.5, 0.42, 0.58, 0.34, 0.66, 0.26, 0.74, 0.18, 0.82, 0.11])
_COMPASS = np.array([(0, 1), (0, -1), (-0.7, 1), (0.7, 1), (-0.7, -1), (0.7, -1), (-1, 0), (1, 0)])
_SWEEPS = 3
_AMBIGUOUS = 14  # the dislike of a spot where a label could be taken for another arc's or node's
_WORD_SPACE, _ARROWHEAD = 9, 11


class Label(NamedTuple):
    """The `spots` that a label could take, its `dislike` of each, and `half` its width and height."""

    spots: Points
    dislike: Points
    half: Points


class Scenery:
    """The arcs, the nodes and the edges of the page, which labels must keep clear of."""

    def __init__(
        self,
        lines: Mapping[Arc, Points],
        reach: Mapping[Arc, float],
        centres: Points,
        halves: Points,
        page: Points,
    ) -> None:
        """An arc's `reach` is how far its ink spreads to either side, with the routes that run beside it."""
        self._lines, self._centres, self._halves, self._page = lines, centres, halves, page
        self._ink = np.concatenate([line[::2] for line in lines.values()] or [np.empty((0, 2))])
        self._owner = np.repeat(np.arange(len(lines)), [len(line[::2]) for line in lines.values()])
        self._reach = np.array([reach[arc] for arc in lines])
        self._index = {arc: place for place, arc in enumerate(lines)}

    def for_arc(self, arc: Arc, half: Points, may_cover: bool) -> Label:
        """Best on the arc, where it cannot be taken for another's; next best outside its bend, or above."""
        line, clearance = self._lines[arc], self._reach[self._index[arc]] + 2.4
        places = np.round(_ALONG * (len(line) - 1)).astype(int)
        points, side = line[places], normals(line)[places]
        bulge = (points[0] - (line[0] + line[-1]) / 2) @ side[0]
        bent, level = abs(bulge) > 1, abs(side[0, 1]) > 0.94
        side = side * np.sign(bulge if bent else side[0, 1] + 1e-6)
        step = side * (np.abs(side) @ half + clearance)[:, None]

        lengths = np.hypot(*np.diff(line, axis=0).T)
        hidden = lengths[(np.abs(line[1:] - points[0]) < half).all(axis=1)].sum()
        if level or not may_cover or lengths.sum() - hidden < 16:  # a level line would read as a minus sign
            on_top = 18
        else:
            on_top = -1 if lengths.sum() - hidden > max(26, 2.2 * hidden) else 5
        dislike = np.add.outer([2, 16 if bent else 3.5, on_top], np.abs(_ALONG - 0.5) * 6).ravel()
        dislike[-len(points) :] += 5 * (np.abs(points - line[-1]) < half + _ARROWHEAD).all(axis=1)
        spots = np.concatenate([points + step, points - step, points])
        foreign = self._owner != self._index[arc]
        gaps = (np.abs(spots[: -len(points), None] - self._ink[foreign]) - half).max(axis=2)
        dislike[: -len(points)] += _AMBIGUOUS * (gaps.min(axis=1, initial=np.inf) < clearance)
        return self._weighed(Label(spots, dislike, half), foreign)

    def for_node(self, centre: Points, node_half: Points, half: Points) -> Label:
        dislike = np.linspace(0, 2.1, len(_COMPASS), dtype=np.float64)
        if centre[1] < -1:  # below the middle of the picture, there is more room underneath
            dislike[1] = -0.3
        spots = centre + _COMPASS * (node_half + half + 2)
        others = (self._centres != centre).any(axis=1)
        gaps = (np.abs(spots[:, None] - self._centres[others]) - self._halves[others] - half).max(axis=2)
        dislike += _AMBIGUOUS * (gaps.min(axis=1, initial=np.inf) < _WORD_SPACE)
        return self._weighed(Label(spots, dislike, half), self._owner >= 0)

    def _weighed(self, label: Label, foreign: NDArray[np.bool_]) -> Label:
        """Add the trouble that each spot has with the nodes, the page and the `foreign` points of ink."""
        gap = (np.abs(label.spots[:, None] - self._ink[foreign]) - label.half).max(axis=2)
        gap -= self._reach[self._owner[foreign]]
        crossings = (gap < 0.5).sum(axis=1)
        doubt = (9 - gap.min(axis=1, initial=9).clip(min=0)) / 4  # near another arc, whose label would it be?
        off_page = np.maximum(np.abs(label.spots) + label.half - self._page / 2, 0).sum(axis=1)
        trouble = 5 * (crossings > 0) + crossings / 2 + doubt + 10 * off_page
        collisions = _collisions(label, self._centres, self._halves)
        return label._replace(dislike=label.dislike + trouble + collisions)


def arrange(labels: Sequence[Label]) -> Points:
    """A spot for each label. They choose in turn, then choose again now that they can see the others."""
    chosen = np.full((len(labels), 2), np.inf)
    halves = np.array([label.half for label in labels])
    for _ in range(_SWEEPS):
        for place, label in enumerate(labels):
            chosen[place] = np.inf
            dislike = label.dislike + _collisions(label, chosen, halves) + _run_ons(label, chosen, halves)
            chosen[place] = label.spots[np.argmin(np.round(dislike, 6))]
    return chosen


def _collisions(label: Label, centres: Points, halves: Points) -> Points:
    overlap = _overlaps(label, centres, halves + np.array([2.5, 1]))
    return 8 * overlap.any(axis=1) + overlap.sum(axis=1) / 4


def _run_ons(label: Label, centres: Points, halves: Points) -> Points:
    """Two labels that stand close together on one line read as a single label."""
    return np.where(_overlaps(label, centres, halves + np.array([_WORD_SPACE, -2])).any(axis=1), 4.0, 0.0)


def _overlaps(label: Label, centres: Points, halves: Points) -> Points:
    """The area that the label shares with each box, at each of its spots."""
    return np.maximum(label.half + halves - np.abs(label.spots[:, None] - centres), 0).prod(axis=2)
