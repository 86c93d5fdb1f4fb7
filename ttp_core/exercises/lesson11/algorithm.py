"""The two rules of a single track. A train's time on a segment, or in a station, is a pair of minutes."""

from typing import Any


def head_on(down: tuple, up: tuple, margin: int) -> bool:
    down_enters, down_arrives = down
    up_enters, up_arrives = up
    down_goes_first = up_enters >= down_arrives + margin
    up_goes_first = down_enters >= up_arrives + margin
    return not (down_goes_first or up_goes_first)


def overfull(stays: list, tracks: int) -> list:
    trains_in: dict = {}
    for first, last in stays:
        for minute in range(first, last + 1):
            trains_in[minute] = trains_in.get(minute, 0) + 1
    return [minute for minute in trains_in if trains_in[minute] > tracks]


def conflicts(plan: Any) -> list:
    found: list = []
    for segment, (downs, ups) in plan.segments.items():
        for down in downs:
            for up in ups:
                if head_on(downs[down], ups[up], plan.margin):
                    found.append((segment, down, up))
    for station, (stays, tracks) in plan.stations.items():
        for minute in overfull(stays, tracks):
            found.append((station, minute))
    return found
