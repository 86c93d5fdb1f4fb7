"""A planner's questions: change the instance, solve it again from the last timetable, and compare.

A `Question` is a changed line. `headways`, `pin`, `move`, `more_trains` and `room_for` each make one, and
`new_loops` and `second_tracks` a list. `ask` says what one is worth, as a range that the bounds prove, and
`rank` which of several is worth most. None of them alters the line that it is given.

>>> from ttp_core import examples, timetabling
>>> line = examples.single_track.two_trains()
>>> today = timetabling.solve(line, iterations=500)
>>> ask(today, new_loops(line)[1], iterations=500)
A loop at Cove: the best profit changes by exactly +18.
"""

from ttp_core.timetabling.what_if.answers import Answer, ask
from ttp_core.timetabling.what_if.questions import (
    Question,
    headways,
    more_trains,
    move,
    new_loops,
    pin,
    room_for,
    second_tracks,
)
from ttp_core.timetabling.what_if.ranking import Ranking, rank

__all__ = [
    "Answer",
    "Question",
    "Ranking",
    "ask",
    "headways",
    "more_trains",
    "move",
    "new_loops",
    "pin",
    "rank",
    "room_for",
    "second_tracks",
]
