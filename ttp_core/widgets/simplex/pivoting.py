"""The reader takes over the simplex method: pivots by hand, or moves one number of the LP."""

from dataclasses import replace
from typing import NamedTuple

import ipywidgets

from ttp_core import simplex
from ttp_core.errors import InputError
from ttp_core.simplex import Basis, LinearProgram, Step
from ttp_core.simplex.method import Kind, leave_phase_one
from ttp_core.simplex.parsing import Problem
from ttp_core.simplex.program import Number, exact
from ttp_core.simplex.rules import Mirror
from ttp_core.simplex.starts import Method, Start
from ttp_core.tables import number
from ttp_core.views import Frame
from ttp_core.views.frame import Verdict
from ttp_core.views.simplex import pivot_words, pivots, shadow_prices
from ttp_core.views.wording import counted, listed
from ttp_core.widgets.playground import Playground

_SLIDER_STEPS = 24


def by_hand(problem: Problem, *, method: Method | None = None, start: Start | None = None) -> Playground:
    """Click a cell of the tableau to pivot on it. A wrong one gets its reason, and can be played out.

    `method="dual"` plays the dual simplex method, from the slacks or from `start`, as in `simplex.steps`.
    Raises `InputError` if `problem` cannot be read, or is too large for a tableau of fractions.
    """
    game = _Game(problem, method, start)
    return Playground(game.draw, list(game.buttons.values()), game.pick)


def right_hand_side(problem: Problem, constraint: str, low: Number, high: Number) -> Playground:
    """A slider on one `constraint`'s right-hand side, with the optimum and the prices that follow it.

    It runs from `low` to `high`. Raises `InputError` if there is no such constraint, or it has two limits.
    """
    lp = simplex.linear_program(problem)
    row = lp.constraint(constraint)
    return _slider(shadow_prices.Sensitivity, lp, constraint, row.lower or row.upper or 0, (low, high))


def cost(problem: Problem, variable: str, low: Number, high: Number) -> Playground:
    """A slider on one `variable`'s coefficient in the objective, with the best plan that follows it.

    It runs from `low` to `high`. Raises `InputError` if there is no such variable.
    """
    lp = simplex.linear_program(problem)
    now = next((x.cost for x in lp.variables if x.name == variable), 0)
    return _slider(shadow_prices.CostSensitivity, lp, variable, now, (low, high))


def _slider(
    view: type[shadow_prices.Sensitivity],
    lp: LinearProgram,
    name: str,
    now: Number,
    ends: tuple[Number, Number],
) -> Playground:
    low, high = exact(ends[0], "low"), exact(ends[1], "high")
    if low >= high:
        raise InputError(f"the slider must run upwards, not from {number(low)} to {number(high)}")
    whole = (high - low).denominator == 1 and 8 <= high - low <= 2 * _SLIDER_STEPS
    count = int(high - low) if whole else _SLIDER_STEPS
    values = sorted(
        {low + (high - low) * k / count for k in range(count + 1)} | {min(max(low, exact(now)), high)}
    )
    sensitivity = view(lp, name, values)
    slider = ipywidgets.SelectionSlider(
        options=[(number(value), value) for value in values],
        value=now if now in values else low,
        description=name,
        layout={"width": "32em"},
    )
    return Playground(lambda: sensitivity.frame(slider.value), [slider])


def _dual_objection(basis: Basis, r: int, s: int) -> str:
    """Why the dual simplex method would not pivot in row r and column s. Empty if it might."""
    names, ratios, best = basis.form.names, basis.dual_ratios(r), basis.entering_column(r)
    leaving = names[basis.basic[r]]
    if basis.rhs[r] >= 0:
        return f"Wrong row: {leaving} = {number(basis.rhs[r])} needs no repair. Only a negative value leaves."
    if s not in ratios or best is None:
        return (
            f"Wrong column: the entry {number(basis.row(r)[s])} is not negative, so it cannot lift {leaving}."
        )
    if ratios[s] > ratios[best]:
        return (
            f"Wrong column: a unit of lift costs {number(ratios[s])} by {names[s]}, "
            f"but only {number(ratios[best])} by {names[best]}."
        )
    return ""


def _objection(basis: Basis, r: int, s: int) -> str:
    """Why the simplex method would not pivot in row r and column s. Empty if it might."""
    names, entry, reduced = basis.form.names, basis.column(s)[r], basis.reduced_costs[s]
    entering, leaving, ratios = names[s], names[basis.basic[r]], basis.ratios(s)
    if s in basis.basic:
        return f"Wrong column: {entering} is basic already. Choose a variable that is outside the basis."
    if s >= basis.form.real:
        return f"Wrong column: {entering} is artificial, and the aim is to be rid of it."
    if reduced > 0:
        return (
            f"Wrong column: the reduced cost of {entering} is {number(reduced)}, so raising it makes things "
            "worse."
        )
    if reduced == 0 and basis.improving:
        return f"Wrong column: the reduced cost of {entering} is 0, so raising it gains nothing."
    if entry == 0:
        return (
            f"Wrong row: the entry is 0, so {leaving} does not move as {entering} rises. Nor can we divide "
            "by 0."
        )
    if entry < 0:
        return (
            f"Wrong row: the entry is negative, so {leaving} grows as {entering} rises, and never stops it."
        )
    first = min(ratios, key=ratios.__getitem__)
    if ratios[r] > ratios[first]:
        return (
            f"Wrong row: {leaving} reaches 0 at {entering} = {pivot_words.division(basis.rhs[r], entry)}, "
            f"but {names[basis.basic[first]]} gets there first, at {number(ratios[first])}."
        )
    return ""


class _Position(NamedTuple):
    step: Step
    news: str
    verdict: Verdict | None = None


class _Game:
    """`history` holds each position with the news of how we got there. `looking` is a move not yet made."""

    def __init__(self, problem: Problem, method: Method | None, start: Start | None) -> None:
        lp = simplex.linear_program(problem)
        self.window = pivots.window_for(lp, method, start)
        self.history = [_settled(next(simplex.steps(lp, method=method, start=start)))]
        self.looking: _Position | None = None
        actions = {
            "Undo": self.undo,
            "Start again": self.restart,
            "Hint": self.hint,
            "Play it out": self.insist,
        }
        self.buttons = {label: ipywidgets.Button(description=label) for label in actions}
        for label, action in actions.items():
            self.buttons[label].on_click(lambda _button, action=action: action())

    @property
    def step(self) -> Step:
        return self.history[-1][0]

    def pick(self, key: str) -> None:
        r, s = map(int, key.split(","))
        step, basis = self.step, self.step.basis
        if _spoilt(step) or (step.kind, step.row, step.entering) == ("pivot", r, s):  # or a double click
            return
        if step.dual:
            objection, is_open = _dual_objection(basis, r, s), basis.basic[r] in basis.violated
            verdict = step.then("infeasible", row=r) if is_open and not basis.dual_ratios(r) else None
        else:
            objection, is_open = _objection(basis, r, s), s in basis.improving
            verdict = step.then("unbounded", s) if is_open and not basis.ratios(s) else None
        if verdict:
            self.looking = _Position(verdict, pivot_words.sentence(verdict), "right")
        elif objection:
            ratio_test: Kind = "enter" if step.dual else "leave"
            self.looking = _Position(step.then(ratio_test if is_open else "start", s, r), objection, "wrong")
        else:
            self._pivot(r, s, "right")

    def hint(self) -> None:
        step, basis, names = self.step, self.step.basis, self.step.basis.form.names
        if step.dual:
            j = simplex.dantzig(Mirror(basis))
            words = f"Try the row of {names[j]}. Which column, if any, lifts it most cheaply?"
            self.looking = _Position(step.then("enter", row=basis.basic.index(j)), words)
        else:
            words = (
                f"Try the column of {names[s := simplex.dantzig(basis)]}. Which row, if any, stops it first?"
            )
            self.looking = _Position(step.then("leave", s), words)

    def insist(self) -> None:
        if cell := self._playable():
            self._pivot(*cell, "wrong")

    def undo(self) -> None:
        self.history, self.looking = self.history[:-1] or self.history, None

    def restart(self) -> None:
        self.history, self.looking = self.history[:1], None

    def draw(self) -> Frame:
        step, words, verdict = self.looking or self.history[-1]
        basis = step.basis
        self.buttons["Undo"].disabled = self.buttons["Start again"].disabled = len(self.history) == 1
        self.buttons["Hint"].disabled = not _candidates(step) or bool(_spoilt(step))
        self.buttons["Play it out"].disabled = self._playable() is None
        if self._playable():
            words += " Choose again, or play it out to see where it leads."
        marked = (step.entering, step.row) if self.looking else (None, None)
        table = pivots.tableau(basis, *marked, ratios=pivots.is_ratio_test(step), pickable=not _spoilt(step))
        tables = [table, *pivots.substitutions(basis)]
        return Frame(words, pivots.region(step, self.window), tables, verdict=verdict)

    def _playable(self) -> tuple[int, int] | None:
        """The wrong cell that is being looked at, if the arithmetic of a pivot can be done on it."""
        match self.looking:
            case Step(basis=basis, entering=int(s), row=int(r)), *_ if (
                s not in basis.basic and basis.column(s)[r]
            ):
                return r, s
        return None

    def _pivot(self, r: int, s: int, verdict: Verdict) -> None:
        step = self.step.pivot(r, s)
        news = pivot_words.sentence(step)
        if step.dual and _spoilt(step):
            news = news.partition(" No feasible point")[0]  # that bound needs reduced costs ≥ 0
        if any(old.step.basis.fingerprint == step.basis.fingerprint for old in self.history):
            news += " You have been at this basis before."
        self.history, self.looking = [*self.history, _settled(step, news, verdict)], None


def _settled(step: Step, news: str = "", verdict: Verdict | None = None) -> _Position:
    """Move on to phase II if it is time, and say where we stand."""
    if spoilt := _spoilt(step):
        return _Position(step, f"{news} But now {spoilt}. Undo to go back.", verdict)
    if step.basis.ends_phase_one or (step.basis.stand_in is not None and not step.basis.violated):
        *_, step = leave_phase_one(step)
        step, news = replace(step, dual=False), pivot_words.sentence(step)
    if _candidates(step):
        return _Position(step, news or f"{pivot_words.sentence(step)} Click the cell to pivot on.", verdict)
    ending = pivot_words.sentence(step.then("optimal" if step.basis.phase == 2 else "infeasible"))
    return _Position(step, f"Finished after {counted(step.pivots, 'pivot')}. {ending}", verdict)


def _candidates(step: Step) -> list[int]:
    return step.basis.violated if step.dual else step.basis.improving


def _spoilt(step: Step) -> str:
    """What a wrong pivot has broken, of that which the method must keep."""
    basis, names = step.basis, step.basis.form.names
    if step.dual and basis.improving:
        costs = listed(f"{names[j]} has {number(basis.reduced_costs[j])}" for j in basis.improving)
        return f"{costs} in the bottom row: we have given up more than we had to, and lost the proof"
    if not step.dual and basis.violated:
        values = listed(f"{names[j]} = {number(basis.point[j])}" for j in basis.violated)
        return f"{values}, and no variable may be negative: this point is outside the feasible region"
    return ""
