"""The simplex method, primal and dual. Every phase of either is the loop in `pivot_to_optimum`.

A basis is optimal if no value is negative (it is feasible) and no reduced cost is (it is dual feasible).

    primal  keeps the values ≥ 0. Phase I gets them so, by minimising the sum of artificial variables
    dual    keeps the reduced costs ≥ 0. If some are not, its phase I runs on stand-in costs, to a feasible
            basis, and the primal method finishes
"""

from collections.abc import Generator, Iterator
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from ttp_core.errors import InputError
from ttp_core.runs import Followed, shown_by
from ttp_core.simplex.basis import Basis
from ttp_core.simplex.floating import Floating, steepest_edge
from ttp_core.simplex.one_argument import refusing_arrays
from ttp_core.simplex.parsing import Problem
from ttp_core.simplex.program import Number
from ttp_core.simplex.result import Result, conclude
from ttp_core.simplex.rules import Mirror, Rule, bland, dantzig
from ttp_core.simplex.standard import standard_form
from ttp_core.simplex.starts import LEAST_PIVOT, Method, Start, first_basis

Kind = Literal[
    "start", "enter", "leave", "pivot", "evict", "feasible", "cycle", "optimal", "infeasible", "unbounded"
]

_MOST_DRAWN_VARIABLES, _MOST_DRAWN_PIVOTS = 3, 200
_MOST_REPAIRS = 20


@dataclass(frozen=True)
class Step:
    """One moment of a run.

    start       the first basis
    enter       `entering` is chosen
    leave       the ratio test picks `row`
    evict       `entering` is to replace the artificial variable that is still in `row`, at zero
    pivot       `basis` is the new one, in which `entering` has replaced `left` in `row`
    feasible    phase I is over, and `basis` has the real costs
    cycle       this basis has been seen before
    optimal, infeasible, unbounded (along `entering`)

    In a `dual` step the order is the other way round: "leave" chooses `row`, then "enter" is the ratio test,
    and "infeasible" has the `row` that proves it.
    """

    kind: Kind
    basis: Basis
    entering: int | None = None
    row: int | None = None
    left: int | None = None
    pivots: int = 0
    path: tuple[tuple[Number, ...], ...] = ()  # the points so far, if there are few enough variables to draw
    objectives: tuple[float, ...] = ()  # z before each of the first pivots of this phase
    dual: bool = False

    def then(self, kind: Kind, entering: int | None = None, row: int | None = None) -> "Step":
        """The next step at the same basis."""
        return replace(self, kind=kind, entering=entering, row=row, left=None)

    def pivot(self, row: int, entering: int) -> "Step":
        """The step in which the variable `entering` has become basic in this `row`."""
        basis = (self.basis.exchanged if self.dual else self.basis.pivot)(row, entering)
        left = self.basis.basic[row]
        path, objectives = self.path + _position(basis), self.objectives
        if self.pivots < _MOST_DRAWN_PIVOTS:
            objectives += (float(self.basis.objective),)
        return Step("pivot", basis, entering, row, left, self.pivots + 1, path, objectives, self.dual)

    def result(self) -> Result:
        """The answer that a last step stands for."""
        assert self.kind in ("optimal", "infeasible", "unbounded")
        return conclude(self.kind, self.basis, self.pivots, entering=self.entering, row=self.row)


Phase = Generator[Step, None, Step]  # it yields its steps, and returns the last


def pivot_to_optimum(step: Step, rule: Rule) -> Phase:
    """One phase. It yields its steps, and returns how it ended."""
    seen = set()
    while step.basis.fingerprint not in seen:
        seen.add(step.basis.fingerprint)
        step = yield from (row_then_column if step.dual else column_then_row)(step, rule)
        if step.row is None or step.entering is None:
            return step
        yield step
        step = step.pivot(step.row, step.entering)
        yield step
    return step.then("cycle")


def column_then_row(step: Step, rule: Rule) -> Phase:
    """The primal method's choice of a pivot, or its verdict if there is none."""
    if not step.basis.improving or step.basis.ends_phase_one:
        return step.then("optimal" if step.basis.feasible else "infeasible")
    s = _choice(rule, step.basis)
    yield step.then("enter", s)
    r = step.basis.leaving_row(s)  # the ratio test
    return step.then("unbounded" if r is None else "leave", s, r)


def row_then_column(step: Step, rule: Rule) -> Phase:
    """The dual method's choice of a pivot, or its verdict if there is none."""
    if not step.basis.violated:
        return step.then("optimal")
    r = step.basis.basic.index(_choice(rule, Mirror(step.basis)))
    yield step.then("leave", row=r)
    s = step.basis.entering_column(r)  # the dual ratio test
    return step.then("infeasible" if s is None else "enter", s, r)


@refusing_arrays
@shown_by("simplex.any_size:fitting")
def steps(
    problem: Problem, *, rule: Rule | None = None, method: Method | None = None, start: Start | None = None
) -> Iterator[Step]:
    """Every step from the first basis to the verdict.

    `problem` is text or a PuLP model (see `linear_program`), or a `LinearProgram` (see `from_arrays`).

    `rule` picks the entering variable, and a run that cycles under it ends there. Without one,
    Dantzig's rule is used (steepest edge in floating point), and Bland's takes over after a cycle.

    `method` is "tableau" or "revised", in exact fractions, or "floating". Without one, a tableau of
    up to 2,000 cells is exact. Floating point takes up to 3,000 rows, counting each upper bound.

    `method="dual"` takes any LP too, and is exact up to the same size. In its pivots, `rule` picks the
    variable that leaves. It begins from the slacks, or from `start`: the `Result` of an earlier version of
    this LP, or a list of the basic variables, as `standard_form` names them.

    Yields `Step`s. Raises `InputError` if the problem cannot be read, is too large, or has integer variables,
    or if `start` is no basis.

    >>> [step.kind for step in steps("max x; x <= 4")]
    ['start', 'enter', 'leave', 'pivot', 'optimal']
    """
    return map(_light, _run(problem, rule, method, start))


@refusing_arrays
def solve(
    problem: Problem,
    *,
    rule: Rule | None = None,
    method: Method | None = None,
    start: Start | None = None,
    max_pivots: int = 100_000,
) -> Result:
    """Run `steps` to the end, and return a `Result`: its `status`, `objective`, `values` and `duals`.

    `problem` is text, a PuLP model or a `LinearProgram`. `rule` picks the entering variable, `method`
    is "tableau", "revised", "floating" or "dual", and the last can `start` from an earlier result: see
    `steps`. A cycle under your own rule, `max_pivots` or an interrupt gives a "stopped" result.

    Raises `InputError` if the problem cannot be read, is too large, or has integer variables.

    >>> solve("max x + y; x - y <= 1").ray
    {'x': Fraction(1, 1), 'y': Fraction(1, 1)}
    >>> before = solve("max 5x + 4y; x + 2y <= 14; 3x + 2y <= 18")
    >>> solve("max 5x + 4y; x + 2y <= 14; 3x + 2y <= 18; y <= 5", method="dual", start=before)
    Result(status='optimal', objective=Fraction(100, 3), pivots=1)
    """
    run = Followed(_run(problem, rule, method, start), "simplex", "pivots", lambda step: step.pivots)
    reason = ""
    try:
        with run:
            for step in run:
                if step.kind in ("leave", "evict") and step.pivots >= max_pivots:
                    reason = f"the limit of {max_pivots} pivots"
                    break
    except np.linalg.LinAlgError:
        reason = "rounding errors, which made the basis singular"
    step, reason = run.last, "an interrupt" if run.interrupted else reason
    if reason or step.kind == "cycle":
        return conclude("stopped", step.basis, step.pivots, reason=reason or "a cycle")
    return step.result()


def _run(problem: Problem, rule: Rule | None, method: Method | None, start: Start | None) -> Iterator[Step]:
    basis = first_basis(standard_form(problem), method, start)
    usual = steepest_edge if isinstance(basis, Floating) else dantzig
    step = Step("start", basis, path=_position(basis))
    if method == "dual" and (basis.violated or not basis.improving):
        step = replace(step, basis=basis.dual_feasible(), dual=True)
    return _all_phases(step, [rule] if rule else [usual, bland])


def _light(step: Step) -> Step:
    """A Stepper keeps hundreds of steps, so none may hold a large matrix."""
    return replace(step, basis=step.basis.without_inverse()) if isinstance(step.basis, Floating) else step


def _all_phases(step: Step, rules: list[Rule]) -> Iterator[Step]:
    yield step
    step = yield from _both_phases(step, rules)
    for _ in range(_MOST_REPAIRS):  # in floating point, the ratio test lets values slip below 0
        if step.kind in ("optimal", "unbounded") and step.basis.violated:
            repair = replace(step, basis=step.basis.dual_feasible(), objectives=(), dual=True)
            repair = yield from _both_phases(repair, rules)
            if repair.kind == "infeasible" and step.result().status == step.kind:
                break  # it is infeasible only by the rounding of its own numbers
            step = repair
    yield step


def _both_phases(step: Step, rules: list[Rule]) -> Phase:
    if step.basis.phase == 1 or step.basis.stand_in is not None:
        step = yield from _phase(step, rules)
        if step.kind != "optimal":
            return step
        step = yield from leave_phase_one(step)
    return (yield from _phase(step, rules))


def _phase(step: Step, rules: list[Rule]) -> Phase:
    step = yield from pivot_to_optimum(step, rules[0])
    if step.kind == "cycle" and rules[1:]:
        yield step
        step = yield from _phase(step, rules[1:])
    return step


def leave_phase_one(step: Step) -> Phase:
    """Pivot out the artificial variables that are still basic at zero, and restore the real costs.

    One whose row has no other entry marks a redundant equation. It stays, and no pivot can move it.
    """
    real = step.basis.form.real
    for row, variable in enumerate(step.basis.basic):
        if variable >= real and real:
            sizes = abs(step.basis.row(row)[:real])
            if sizes[entering := int(sizes.argmax())] > LEAST_PIVOT * step.basis.tolerance:
                yield step.then("evict", entering, row)
                step = step.pivot(row, entering)
                yield step
    step = replace(step.then("feasible"), basis=step.basis.phase_two(), objectives=())
    yield step
    return replace(step, dual=False)


def _choice(rule: Rule, basis: Basis | Mirror) -> int:
    if not callable(rule):
        raise InputError(f"a rule is a function, such as simplex.bland, not {rule!r}")
    if (entering := rule(basis)) not in basis.improving:
        raise InputError(f"the rule chose {entering!r}, but the improving columns are {basis.improving}")
    return int(entering)


def _position(basis: Basis) -> tuple[tuple[Number, ...], ...]:
    drawable = len(basis.form.origin) <= _MOST_DRAWN_VARIABLES
    return (tuple(basis.form.values(basis.point).values()),) if drawable else ()
