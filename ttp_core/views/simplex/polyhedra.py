"""The shape of a feasible region in two or three dimensions, cut to a window so that it can be drawn."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import combinations

import numpy as np
from numpy.typing import NDArray

from ttp_core.simplex import Constraint, LinearProgram, Variable
from ttp_core.simplex.program import Number

Point = Sequence[Number]

_MOST_CONSTRAINTS = 20
_CLOSE = 1e-9


@dataclass(frozen=True)
class HalfSpace:
    """normal · x ≤ limit. It comes from a constraint, a variable's bound, or the edge of the window."""

    normal: NDArray
    limit: float
    constraint: str | None = None

    def touches(self, points: NDArray) -> NDArray:
        return abs(points @ self.normal - self.limit) <= _CLOSE * (1 + abs(points) @ abs(self.normal))


@dataclass(frozen=True)
class Window:
    low: NDArray
    high: NDArray

    @classmethod
    def around(
        cls, lp: LinearProgram, points: Iterable[Point] = (), *, margin: float | None = None
    ) -> "Window":
        """Room for the origin, these points and every corner, and a `margin` in parts of all that."""
        spaces, size = half_spaces(lp), len(lp.variables)
        found = corners(spaces, size)
        if not len(found):  # show how the constraints miss each other
            found = corners(spaces, size, within=[space for space in spaces if space.constraint is None])
        shown = np.array([[0] * size, *found, *points], dtype=float)
        low, high = shown.min(axis=0), shown.max(axis=0)
        span = np.where(high > low, high - low, max((high - low).max(), 1))
        margin = margin or (0.55 if size == 2 else 0.2)  # in the plane, room to see a step overshoot
        reach = 2 * margin if len(found) > 1 else 1.5  # how far to follow a region that has no end
        roomy = cls(low - reach * span, high + reach * span)
        shown = np.vstack([shown, corners(spaces + roomy.sides(), size)])
        return cls(
            np.minimum(shown.min(axis=0), low - 0.06 * span),
            np.maximum(shown.max(axis=0), high + margin * span),
        )

    def including(self, points: Iterable[Point]) -> "Window":
        shown, margin = (
            np.array([*points], dtype=float).reshape(-1, len(self.low)),
            (self.high - self.low) / 25,
        )
        return Window(
            np.vstack([self.low, shown - margin]).min(axis=0),
            np.vstack([self.high, shown + margin]).max(axis=0),
        )

    def sides(self) -> list[HalfSpace]:
        return [
            HalfSpace(sign * axis, sign * limit)
            for sign, limits in ((-1, self.low), (1, self.high))
            for axis, limit in zip(np.eye(len(limits)), limits, strict=True)
        ]

    def exit(self, start: NDArray, direction: NDArray) -> NDArray:
        """Where a ray from inside leaves the window."""
        moving = direction != 0
        room = (np.where(direction > 0, self.high, self.low) - start)[moving] / direction[moving]
        return start + direction * (room.min() if room.size else 0)


def drawable(lp: LinearProgram) -> bool:
    return len(lp.variables) in (2, 3) and len(lp.constraints) <= _MOST_CONSTRAINTS


def half_spaces(lp: LinearProgram) -> list[HalfSpace]:
    limited: list[tuple[Mapping[str, Number], Constraint | Variable, str | None]]
    limited = [(row.terms, row, row.name) for row in lp.constraints]
    limited += [({x.name: 1}, x, None) for x in lp.variables]
    return [
        HalfSpace(
            sign * np.array([float(terms.get(x.name, 0)) for x in lp.variables]), sign * float(limit), name
        )
        for terms, item, name in limited
        for sign, limit in ((-1, item.lower), (1, item.upper))
        if limit is not None
    ]


def corners(spaces: Sequence[HalfSpace], size: int, within: Sequence[HalfSpace] | None = None) -> NDArray:
    """Where `size` boundaries meet, inside all the half-spaces, or else inside those of `within`."""
    normals = np.array([space.normal for space in spaces]).reshape(-1, size)
    limits = np.array([space.limit for space in spaces])
    choices = np.array([*combinations(range(len(spaces)), size)], dtype=int).reshape(-1, size)
    volumes = np.linalg.norm(normals[choices], axis=2).prod(axis=1)
    choices = choices[abs(np.linalg.det(normals[choices])) > 1e-12 * volumes]
    points = np.linalg.solve(normals[choices], limits[choices, None])[..., 0]
    for space in spaces if within is None else within:
        points = points[(points @ space.normal <= space.limit) | space.touches(points)]
    return points[np.unique(points.round(9) + 0.0, axis=0, return_index=True)[1]]


def in_turn(points: NDArray) -> NDArray:
    """The corners of a flat convex polygon, in the order of a walk around it."""
    if len(points) < 3:
        return points
    centred = points - points.mean(axis=0)
    across, up = np.linalg.svd(centred)[2][:2] @ centred.T
    return points[np.argsort(np.arctan2(up, across))]
