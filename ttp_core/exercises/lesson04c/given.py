"""What lesson 04c hands to the reader's own code: an LP, turned into plain data."""

import math
from collections.abc import Callable, Sequence

from ttp_core.branch_and_bound.method import relaxation_of
from ttp_core.branch_and_bound.relaxations import Limits
from ttp_core.branch_and_bound.tree import Node, Number, Relaxed
from ttp_core.errors import InputError
from ttp_core.simplex import LinearProgram

_DECIMALS = 9  # beyond these, a value from HiGHS is rounding error
_latest: list[tuple[LinearProgram, Callable[[Node], Relaxed | None]]] = []  # so that HiGHS starts warm


def relax(lp: LinearProgram, node: Sequence[tuple[str, str, Number]]) -> tuple[Number, dict] | None:
    """Solve `lp` with fractions allowed, and with the extra constraints of `node`, such as [("x", "<=", 3)].

    Returns (profit, {name: value}), or None if that is infeasible. Raises `InputError` if it is unbounded,
    if `lp` minimises, or if the node is not such a list. Deep in the tree it rounds each constraint as far as
    whole numbers allow, so that 2x − 2y = 1 is seen to have no whole solution.
    """
    require_maximisation(lp)
    limits = limits_of(node)
    if unknown := limits.keys() - {x.name for x in lp.variables}:
        raise InputError(f"the node names {unknown.pop()!r}, which is not a variable")
    if not _latest or _latest[0][0] is not lp:
        _latest[:] = [(lp, relaxation_of(lp))]
    relaxed = _latest[0][1](Node(number=0, problem=limits, bound=math.inf, depth=len(node)))
    if relaxed is None:
        return None
    if math.isinf(relaxed.objective):
        raise InputError("the relaxation is unbounded. Is a constraint missing?")
    values = {name: _tidy(value) for name, value in relaxed.solution.items()}
    return _tidy(relaxed.objective), values


def require_maximisation(lp: LinearProgram) -> None:
    """Raises `InputError` unless `lp` is what the reader's search can take."""
    if not isinstance(lp, LinearProgram):
        raise InputError("read the problem first, with simplex.linear_program(text, integers=True)")
    if not lp.maximise:
        raise InputError("your search maximises: negate the objective, or use branch_and_bound.solve")


def limits_of(node: Sequence[tuple[str, str, Number]]) -> Limits:
    """The tightest bounds that these constraints put on each variable."""
    limits: dict[str, tuple[Number, Number]] = {}
    for constraint in node:
        match constraint:
            case (name, "<=" | ">=" as sign, bound):
                low, high = limits.get(name, (-math.inf, math.inf))
                limits[name] = (low, min(high, bound)) if sign == "<=" else (max(low, bound), high)
            case _:
                raise InputError(f"a node is a list of triples such as ('x', '<=', 3), but this is {node!r}")
    return limits


def _tidy(value: Number) -> Number:
    return round(value, _DECIMALS) if isinstance(value, float) else value
