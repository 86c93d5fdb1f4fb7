"""Column generation: `solve` and `steps` for multi-commodity flow (thesis §2.4), `generate` for anything.

Start reading at `loop.steps`, and then at `any_problem.generate_steps`. `branch_and_price` puts
`generate` in a tree, for whole solutions.
"""

from ttp_core.column_generation.any_problem import generate, generate_steps
from ttp_core.column_generation.columns import Column
from ttp_core.column_generation.conditions import Conditions, check_conditions
from ttp_core.column_generation.loop import Pricing, solve, steps
from ttp_core.column_generation.records import Added, Bounded, Priced, Result, Round, Solved, Step, Tolled
from ttp_core.column_generation.restricted_master import Plan, RestrictedMaster
from ttp_core.column_generation.tree_search import branch_and_price, branch_and_price_steps

__all__ = [
    "Added",
    "Bounded",
    "Column",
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
    "branch_and_price",
    "branch_and_price_steps",
    "check_conditions",
    "generate",
    "generate_steps",
    "solve",
    "steps",
]
