"""Whole timetables, with a proof of how good they are. All of this goes past the thesis.

A train's *loss* is its ideal profit less what it earns. The search pushes the total loss down, the proof
pushes a floor under it up, and where they meet the timetable is optimal.

    search.py     ruin and recreate             grid.py    one train's best path among the others
    clusters.py   a bound from small clusters   proof.py   that bound and the LP's, a little at a time
    branching.py  one cluster, solved exactly   timing.py  the cheapest times for given orders
    worker.py     the proof on a second core    result.py  what is reported
"""

from ttp_core.timetabling.solver.result import Change, Progress, Result
from ttp_core.timetabling.solver.run import solve

__all__ = ["Change", "Progress", "Result", "solve"]
