"""A view for any run of the simplex method: its tableaus if they can be read, and otherwise its progress."""

from dataclasses import replace

from matplotlib.ticker import MaxNLocator

from ttp_core import simplex
from ttp_core.simplex import Basis, Step
from ttp_core.simplex.parsing import Problem
from ttp_core.simplex.starts import Method, Start
from ttp_core.tables import Cell, Table, number
from ttp_core.views import Frame, View, style
from ttp_core.views.simplex import dual_words, pivot_words, pivots
from ttp_core.views.simplex.polyhedra import drawable
from ttp_core.views.wording import counted

_MOST_ROWS, _MOST_COLUMNS = 12, 24  # of a tableau that is worth showing
_MOST_CANDIDATES = 8
_LEAST_PIVOTS_ACROSS = 10


def fitting(problem: Problem, method: Method | None = None, start: Start | None = None) -> View:
    """The view that `Stepper(simplex.steps(...))` finds for itself, for the same arguments."""
    basis = next(simplex.steps(problem, method=method, start=start)).basis
    form = basis.form
    legible = len(form.rows) <= _MOST_ROWS and len(form.columns) <= _MOST_COLUMNS
    if basis.tolerance or not (legible or drawable(form.lp)):
        title = f"The simplex method, on {counted(len(form.rows), 'row')} and {counted(form.real, 'column')}"
        if method == "dual":
            title = title.replace("The", "The dual")
            return View(
                title,
                dual_words.PSEUDOCODE,
                lambda step: replace(_progress(step), line=dual_words.line(step)),
            )
        return View(title, pivot_words.PSEUDOCODE, _progress)
    return pivots.revised() if method == "revised" else pivots.tableaus(form.lp, method, start)


def _progress(step: Step) -> Frame:
    words, tables = _sentence(step), [] if step.dual else [_candidates(step)]
    if step.kind in ("optimal", "infeasible", "unbounded"):
        result = step.result()
        tables = result.tables()
        if result.status == "stopped":
            words = f"The run is stopped by {result.reason}."
    question = "" if step.kind == "start" else "What does the method do next?"
    return Frame(words, _curve(step), tables, pivot_words.LINES.get(step.kind, 0), question)


def _sentence(step: Step) -> str:
    basis, names = step.basis, step.basis.form.names
    standing = f"The {_goal(basis)} is {number(_level(basis, float(basis.objective)))}."
    match step:
        case Step("start"):
            first = (
                "Phase I must first find a feasible point." if basis.phase == 1 else "The start is feasible."
            )
            first = f"{counted(len(basis.violated), 'value')} must be repaired." if step.dual else first
            return f"In place of the tableau, we follow the objective from pivot to pivot. {first} {standing}"
        case Step("leave", row=int(r), dual=True):
            return (
                f"{names[basis.basic[r]]} leaves, out of {counted(len(basis.violated), 'negative variable')}."
            )
        case Step("enter", entering=int(s), dual=True):
            return f"{names[s]} lifts it most cheaply, so it enters."
        case Step("infeasible", dual=True):
            return "No variable can lift it: the LP is infeasible."
        case Step("feasible", dual=True):
            return f"{dual_words.sentence(step)} {standing}"
        case Step("enter", entering=int(s)):
            rivals = counted(len(basis.improving), "column")
            return f"{names[s]} enters, out of {rivals} with a negative reduced cost."
        case Step("leave", entering=int(s), row=int(r)):
            return f"As {names[s]} rises, {names[basis.basic[r]]} is the first to reach 0, so it leaves."
        case Step("pivot", entering=int(s), row=int(r), left=int(left)):
            still = "" if basis.rhs[r] > basis.tolerance else "It is degenerate: the point has not moved. "
            return f"Pivot {step.pivots}: {names[s]} replaces {names[left]}. {still}{standing}"
        case Step("feasible"):
            return f"Phase I has found a feasible point, and phase II turns to the real costs. {standing}"
        case Step("optimal"):
            return f"No reduced cost is negative, so no feasible point is better. {standing}"
        case Step("infeasible"):
            return (
                "No reduced cost is negative, yet some artificial variable is above 0: the LP is infeasible."
            )
        case Step("unbounded", entering=int(s)):
            return f"Nothing stops {names[s]} from rising: the LP is unbounded."
    return pivot_words.sentence(step)


def _goal(basis: Basis) -> str:
    if basis.phase == 1:
        return "scaled artificial sum" if basis.tolerance else "artificial sum"
    if basis.stand_in is not None:
        return "stand-in objective"
    return "profit" if basis.form.lp.maximise else "cost"


def _level(basis: Basis, z: float) -> float:
    """The objective of the standard form, in the author's terms."""
    form = basis.form
    return z if basis.phase == 1 else float(z / form.factor + form.lp.objective(form.origin))


def _curve(step: Step) -> style.Picture:
    basis = step.basis
    picture, ax = style.canvas(f"The {_goal(basis)} after each pivot of this phase.")
    start = _level(basis, 0)
    unit = 1 if basis.phase == 1 else float(basis.form.factor)
    levels = [start + z / unit for z in (*step.objectives, float(basis.objective))]
    first = step.pivots - len(step.objectives)
    ax.plot(range(first, step.pivots + 1), levels, ".-", color=style.BLUE)
    ax.plot(step.pivots, levels[-1], "o", color=style.ORANGE, markeredgecolor=style.INK, markersize=10)
    ax.set(xlabel=f"pivots (phase {'I' * basis.phase})", ylabel=_goal(basis))
    ax.set_xlim(first - 0.5, first + 1.05 * max(len(levels), _LEAST_PIVOTS_ACROSS))
    ax.xaxis.set_major_locator(MaxNLocator(integer=True))
    return picture


def _candidates(step: Step) -> Table:
    basis, form = step.basis, step.basis.form
    money = abs(form.factor) if basis.phase == 2 else 1
    reduced = {
        j: float(basis.reduced_costs[j] / money / abs(form.columns[j].factor)) for j in basis.improving
    }
    shown = sorted(reduced, key=lambda j: (j != step.entering, reduced[j]))[:_MOST_CANDIDATES]
    rows = [[Cell(form.names[j], "band" if j == step.entering else None), reduced[j]] for j in shown]
    return Table(["column", "reduced cost"], rows, f"{counted(len(reduced), 'column')} could enter")
