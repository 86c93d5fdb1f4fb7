"""What lesson 09b hands to the reader ready made: the least that a few trains must lose."""

from collections.abc import Iterable

from ttp_core.errors import InputError
from ttp_core.exercises.lesson09.given import day_of
from ttp_core.timetabling.instance import Instance


def least_loss(line: Instance, cluster: Iterable[str]) -> float:
    """The least that the trains of a `cluster` lose, alone on the `line`.

    A tree is stopped after 2,000 nodes. Its bound is then returned, which is lower but still true.
    Raises `InputError` for an unknown train.
    """
    if isinstance(cluster, str):
        raise InputError(f"a cluster is several trains, such as ['Local', 'Intercity'], not {cluster!r}")
    day = day_of(line)
    return day.least_loss(tuple(sorted({day.number(train) for train in cluster})))
