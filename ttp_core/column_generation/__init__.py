"""Column generation for multi-commodity flow (thesis §2.4). Start reading at `loop.steps`."""

from ttp_core.column_generation.conditions import Conditions, check_conditions
from ttp_core.column_generation.loop import Pricing, solve, steps
from ttp_core.column_generation.records import Added, Bounded, Priced, Result, Round, Solved, Step, Tolled
from ttp_core.column_generation.restricted_master import Plan, RestrictedMaster

__all__ = [
    "Added",
    "Bounded",
    "Conditions",
    "Plan",
    "Priced",
    "Pricing",
    "RestrictedMaster",
    "Result",
    "Round",
    "Solved",
    "Step",
    "Tolled",
    "check_conditions",
    "solve",
    "steps",
]
