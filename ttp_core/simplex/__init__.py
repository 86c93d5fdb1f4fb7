"""The simplex method (thesis §1.5). Read `method` first: it holds the loop.

    program             the LP as its author wrote it
    parsing, readers/   how text, a file, arrays or a PuLP model becomes one
    standard            the same LP as  min cx,  Ax = b,  x ≥ 0
    basis               the tableau and the revised method, in exact fractions
    floating            the revised method in floating point, for larger LPs
    starts              the first basis
    rules               which variable enters
    result              the answer and its certificate, in the author's terms
    certificates        the check that an answer in floating point must pass
    duality, ranging    the dual of any LP; how far its numbers can move
    networks            minimum cost flow as an LP

>>> result = solve("max 5x + 4y; track: x + 2y <= 14; crews: 3x + 2y <= 18")
>>> print(result.objective, result.values["x"], result.duals["track"])
34 2 1/2
"""

from ttp_core.simplex.basis import Basis, Revised, Tableau
from ttp_core.simplex.duality import dual
from ttp_core.simplex.method import Step, solve, steps
from ttp_core.simplex.networks import flow_program
from ttp_core.simplex.parsing import linear_program
from ttp_core.simplex.program import Constraint, LinearProgram, Variable
from ttp_core.simplex.ranging import Sensitivity, sensitivity
from ttp_core.simplex.readers.arrays import from_arrays
from ttp_core.simplex.result import Result
from ttp_core.simplex.rules import bland, dantzig
from ttp_core.simplex.standard import StandardForm, standard_form

__all__ = [
    "Basis",
    "Constraint",
    "LinearProgram",
    "Result",
    "Revised",
    "Sensitivity",
    "StandardForm",
    "Step",
    "Tableau",
    "Variable",
    "bland",
    "dantzig",
    "dual",
    "flow_program",
    "from_arrays",
    "linear_program",
    "sensitivity",
    "solve",
    "standard_form",
    "steps",
]
