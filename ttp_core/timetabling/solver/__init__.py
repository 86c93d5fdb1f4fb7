"""Whole timetables, with a proof of how good they are. All of this goes past the thesis.

A train's *loss* is its ideal profit less what it earns. The search pushes the total loss down, the proof
pushes a floor under it up, and where they meet the timetable is optimal.

    run.py        the main loop                   result.py  what it reports
    search.py     ruin and recreate               grid.py    one train's best path among the others
    clusters.py   a bound from small clusters     gaps.py    which offsets of two trains conflict
    branching.py  one cluster, solved exactly     timing.py  the cheapest times for given orders
    proof.py      clusters and the LP, in turns   worker.py  the proof on a second core
    dive.py       rounding the LP, to compare
"""

from ttp_core.timetabling.solver.result import Change, Progress, Result
from ttp_core.timetabling.solver.run import solve

__all__ = ["Change", "Progress", "Result", "solve"]
