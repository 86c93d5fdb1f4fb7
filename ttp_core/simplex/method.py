"""The two-phase simplex method.

Phase I minimises the sum of the artificial variables, to find a feasible basis. Phase II minimises
the real cost from there. Both are the loop in `pivot_to_optimum`.
"""

from collections.abc import Generator, Iterator
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from ttp_core.errors import InputError
from ttp_core.runs import Followed, shown_by
from ttp_core.simplex.basis import Basis, Revised, Tableau
from ttp_core.simplex.floating import Floating, steepest_edge
from ttp_core.simplex.one_argument import refusing_arrays
from ttp_core.simplex.parsing import Problem
from ttp_core.simplex.program import Number
from ttp_core.simplex.result import Result, conclude
from ttp_core.simplex.rules import Rule, bland, dantzig
from ttp_core.simplex.standard import standard_form

Method = Literal["tableau", "revised", "floating"]
Kind = Literal[
    "start", "enter", "leave", "pivot", "evict", "feasible", "cycle", "optimal", "infeasible", "unbounded"
]

_METHODS: dict[str, type[Tableau | Revised | Floating]] = {
    "tableau": Tableau,
    "revised": Revised,
    "floating": Floating,
}
_EXACT_CELLS = 2_000  # a larger tableau is slow in fractions
_MOST_EXACT_CELLS = 1_000_000
_MOST_DRAWN_VARIABLES, _MOST_DRAWN_PIVOTS = 3, 200
_LEAST_EVICTING_PIVOT = 100  # in tolerances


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
    """

    kind: Kind
    basis: Basis
    entering: int | None = None
    row: int | None = None
    left: int | None = None
    pivots: int = 0
    path: tuple[tuple[Number, ...], ...] = ()  # the points so far, if there are few enough variables to draw
    objectives: tuple[float, ...] = ()  # z before each of the first pivots of this phase

    def then(self, kind: Kind, entering: int | None = None, row: int | None = None) -> "Step":
        """The next step at the same basis."""
        return replace(self, kind=kind, entering=entering, row=row, left=None)

    def pivot(self, row: int, entering: int) -> "Step":
        """The step in which the variable `entering` has become basic in this `row`."""
        basis, left = self.basis.pivot(row, entering), self.basis.basic[row]
        path, objectives = self.path + _position(basis), self.objectives
        if self.pivots < _MOST_DRAWN_PIVOTS:
            objectives += (float(self.basis.objective),)
        return Step("pivot", basis, entering, row, left, self.pivots + 1, path, objectives)


def pivot_to_optimum(step: Step, rule: Rule) -> Generator[Step, None, Step]:
    """One phase. It yields its steps, and returns how it ended."""
    seen = set()
    while step.basis.improving and not step.basis.ends_phase_one:
        if step.basis.fingerprint in seen:
            return step.then("cycle")
        seen.add(step.basis.fingerprint)

        s = _choice(rule, step.basis)  # the entering variable
        yield step.then("enter", s)
        r = step.basis.leaving_row(s)  # the ratio test
        if r is None:
            return step.then("unbounded", s)
        yield step.then("leave", s, r)
        step = step.pivot(r, s)
        yield step
    return step.then("optimal" if step.basis.feasible else "infeasible")


@refusing_arrays
@shown_by("simplex.any_size:fitting")
def steps(problem: Problem, *, rule: Rule | None = None, method: Method | None = None) -> Iterator[Step]:
    """Every step from the first basis to the verdict.

    `problem` is text or a PuLP model (see `linear_program`), or a `LinearProgram` (see `from_arrays`).

    `rule` picks the entering variable, and a run that cycles under it ends there. Without one,
    Dantzig's rule is used (steepest edge in floating point), and Bland's takes over after a cycle.

    `method` is "tableau" or "revised", in exact fractions, or "floating". Without one, a tableau of
    up to 2,000 cells is exact. Floating point takes up to 3,000 rows, counting each upper bound.

    Yields `Step`s. Raises `InputError` if the problem cannot be read, is too large, or has integer variables.

    >>> [step.kind for step in steps("max x; x <= 4")]
    ['start', 'enter', 'leave', 'pivot', 'optimal']
    """
    return map(_light, _run(problem, rule, method))


@refusing_arrays
def solve(
    problem: Problem, *, rule: Rule | None = None, method: Method | None = None, max_pivots: int = 100_000
) -> Result:
    """Run `steps` to the end, and return a `Result`: its `status`, `objective`, `values` and `duals`.

    `problem` is text, a PuLP model or a `LinearProgram`. `rule` picks the entering variable, and `method`
    is "tableau", "revised" or "floating": see `steps`. A cycle under your own rule, `max_pivots` or an
    interrupt gives a "stopped" result.

    Raises `InputError` if the problem cannot be read, is too large, or has integer variables.

    >>> solve("max x + y; x - y <= 1").ray
    {'x': Fraction(1, 1), 'y': Fraction(1, 1)}
    """
    run, reason = Followed(_run(problem, rule, method), "simplex", "pivots", lambda step: step.pivots), ""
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
    assert step.kind in ("optimal", "infeasible", "unbounded")
    return conclude(step.kind, step.basis, step.pivots, entering=step.entering)


def _run(problem: Problem, rule: Rule | None, method: Method | None) -> Iterator[Step]:
    basis = _first_basis(problem, method)
    usual = steepest_edge if isinstance(basis, Floating) else dantzig
    return _both_phases(Step("start", basis, path=_position(basis)), [rule] if rule else [usual, bland])


def _light(step: Step) -> Step:
    """A Stepper keeps hundreds of steps, so none may hold a large matrix."""
    return replace(step, basis=step.basis.without_inverse()) if isinstance(step.basis, Floating) else step


def _both_phases(step: Step, rules: list[Rule]) -> Iterator[Step]:
    yield step
    if step.basis.phase == 1:
        step = yield from _phase(step, rules)
        if step.kind != "optimal":
            yield step
            return
        step = yield from leave_phase_one(step)
    yield (yield from _phase(step, rules))


def _phase(step: Step, rules: list[Rule]) -> Generator[Step, None, Step]:
    step = yield from pivot_to_optimum(step, rules[0])
    if step.kind == "cycle" and rules[1:]:
        yield step
        step = yield from _phase(step, rules[1:])
    return step


def leave_phase_one(step: Step) -> Generator[Step, None, Step]:
    """Pivot out the artificial variables that are still basic at zero, and restore the real costs.

    One whose row has no other entry marks a redundant equation. It stays, and no pivot can move it.
    """
    real = step.basis.form.real
    for row, variable in enumerate(step.basis.basic):
        if variable >= real and real:
            sizes = abs(step.basis.row(row)[:real])
            if sizes[entering := int(sizes.argmax())] > _LEAST_EVICTING_PIVOT * step.basis.tolerance:
                yield step.then("evict", entering, row)
                step = step.pivot(row, entering)
                yield step
    step = replace(step.then("feasible"), basis=step.basis.phase_two(), objectives=())
    yield step
    return step


def _first_basis(problem: Problem, method: Method | None) -> Basis:
    form = standard_form(problem)
    cells = len(form.rows) * len(form.columns)
    method = method or ("tableau" if cells <= _EXACT_CELLS else "floating")
    if method not in _METHODS:
        raise InputError(f"the method is one of {', '.join(_METHODS)}, not {method!r}")
    if method != "floating" and cells > _MOST_EXACT_CELLS:
        raise InputError(
            f"fractions take a tableau of {_MOST_EXACT_CELLS:,} cells, and this one has {cells:,}"
        )
    return _METHODS[method].first(form, phase=1 if form.real < len(form.columns) else 2)


def _choice(rule: Rule, basis: Basis) -> int:
    if not callable(rule):
        raise InputError(f"a rule is a function, such as simplex.bland, not {rule!r}")
    if (entering := rule(basis)) not in basis.improving:
        raise InputError(f"the rule chose {entering!r}, but the improving columns are {basis.improving}")
    return int(entering)


def _position(basis: Basis) -> tuple[tuple[Number, ...], ...]:
    drawable = len(basis.form.origin) <= _MOST_DRAWN_VARIABLES
    return (tuple(basis.form.values(basis.point).values()),) if drawable else ()
