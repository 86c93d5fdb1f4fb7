"""Solve a PuLP model with HiGHS, and settle what PuLP leaves unclear: the status, and the signs.

A constraint's dual is the rate at which the optimum changes as its right-hand side rises, whether we
minimise or maximise. So a variable's reduced cost (or profit) is always c_j − Σ_i dual_i a_ij.
"""

import math
import threading
from dataclasses import dataclass, field

import highspy
import pulp

from ttp_core.errors import InputError, SolverError
from ttp_core.status import Status
from ttp_core.tables import Table

_SECONDS_BETWEEN_LOOKS = 0.1  # on Windows, an endless wait is deaf to Ctrl-C
_Ended = highspy.HighsModelStatus
_STATUSES: dict[highspy.HighsModelStatus, Status] = {
    _Ended.kOptimal: "optimal",
    _Ended.kInfeasible: "infeasible",
    _Ended.kUnbounded: "unbounded",
    _Ended.kTimeLimit: "stopped",
}


@dataclass(frozen=True)
class Result:
    """`values` and `duals` go by PuLP's names. Only the optimum of an LP has duals.

    `objective` is None if no solution was found. No solution is better than `bound`.
    """

    status: Status
    objective: float | None = None
    bound: float | None = None
    values: dict[str, float] = field(default_factory=dict, repr=False)
    duals: dict[str, float] = field(default_factory=dict, repr=False)

    def _repr_html_(self) -> str:
        facts: dict[str, object] = {"status": self.status, "objective": self.objective}
        if self.status == "stopped":
            facts |= {"stopped by": "the time limit", "bound": self.bound}
        return Table.of_facts({name: fact for name, fact in facts.items() if fact is not None}).html()


def solve(model: pulp.LpProblem, *, relax: bool = False, time_limit: float | None = None) -> Result:
    """Solve the `model`, or with `relax` its LP relaxation, for at most `time_limit` seconds.

    Returns a `Result`, and sets each variable's `.value()` as usual. Raises `SolverError` if HiGHS fails,
    and `InputError` for special ordered sets.

    >>> model = pulp.LpProblem("trains", pulp.LpMaximize)
    >>> x = model.add_variable("x", lowBound=0)
    >>> model += 3 * x
    >>> model += x <= 4, "track"
    >>> result = solve(model)
    >>> result.status, result.objective, result.duals
    ('optimal', 12.0, {'track': 3.0})
    """
    if not pulp.__version__.startswith("3."):  # 4 would get the signs below wrong, in silence
        raise SolverError(f'the course needs PuLP 3, not {pulp.__version__}: pip install "pulp<4"')
    refuse_ordered_sets(model)
    model.solve(InterruptibleHiGHS(msg=False, mip=not relax, timeLimit=time_limit, gapRel=0))
    highs = model.solverModel
    if highs.getModelStatus() == _Ended.kUnboundedOrInfeasible:  # which PuLP calls infeasible
        status = _without_costs(highs)
        return Result(status, bound=-model.sense * math.inf if status == "stopped" else None)
    status = _status(highs)
    if status in ("infeasible", "unbounded"):
        return Result(status)

    sign = model.sense  # −1 for a maximisation, which PuLP hands to HiGHS negated
    constant = model.objective.constant if model.objective is not None else 0
    integer = model.isMIP() and not relax
    info = highs.getInfo()
    bound = sign * (info.mip_dual_bound if integer else -math.inf) + constant
    if status == "stopped" and info.primal_solution_status != highspy.kSolutionStatusFeasible:
        return Result(status, bound=bound)

    objective = sign * info.objective_function_value + constant
    values = {x.name: x.value() + 0.0 for x in model.variables() if x is not model.dummyVar}
    if status == "stopped":
        return Result(status, objective, bound, values)
    duals = {} if integer else {name: sign * row.pi + 0.0 for name, row in constraints(model).items()}
    return Result(status, objective, objective, values, duals)


def refuse_ordered_sets(model: pulp.LpProblem) -> None:
    """PuLP would hand the model to HiGHS without them, and get the optimum of another one."""
    if model.sos1 or model.sos2:
        raise InputError("the model has special ordered sets (sos1, sos2); state them with binary variables")


def constraints(model: pulp.LpProblem) -> dict[str, pulp.LpConstraint]:
    """The constraints by name. Those without one are `_C1`, `_C2`, ..., as PuLP prints them."""
    rows = model.constraints()
    taken = {row.name for row in rows}
    spare = (name for count in range(1, len(rows) + 1) if (name := f"_C{count}") not in taken)
    return {row.name or next(spare): row for row in rows}


class InterruptibleHiGHS(pulp.HiGHS):
    """HiGHS in a thread of its own, so that Ctrl-C and the notebook's stop button are heard."""

    def callSolver(self, lp: pulp.LpProblem) -> None:
        _run(lp.solverModel)


def _run(highs: highspy.Highs) -> None:
    """Run HiGHS in a thread, or where none can be started, right here. Ctrl-C then waits for the end."""
    ended = threading.Event()

    def work() -> None:
        try:
            highs.run()
            highs.resetGlobalScheduler(False)  # HiGHS's own workers must not outlive this thread
        finally:
            ended.set()

    highs.HandleUserInterrupt = True
    try:
        threading.Thread(target=work, daemon=True).start()
    except RuntimeError:
        highs.resetGlobalScheduler(False)
        highs.setOptionValue("threads", 1)
        work()
    try:
        while not ended.wait(_SECONDS_BETWEEN_LOOKS):
            pass
    except BaseException:
        highs.cancelSolve()
        ended.wait()
        raise


def _without_costs(highs: highspy.Highs) -> Status:
    """HiGHS may know only that there is no optimum. If there is a solution, the model is unbounded."""
    for column in range(highs.getNumCol()):
        highs.changeColCost(column, 0)
    _run(highs)
    status = _status(highs)
    return "unbounded" if status == "optimal" else status


def _status(highs: highspy.Highs) -> Status:
    ended = highs.getModelStatus()
    if ended not in _STATUSES:
        raise SolverError(f"HiGHS ended as {highs.modelStatusToString(ended)}")
    return _STATUSES[ended]
