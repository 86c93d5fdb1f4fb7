"""The simplex method, step by step: the tableau beside the region, or beside the revised method."""

from collections.abc import Mapping
from dataclasses import replace
from itertools import islice

from ttp_core import simplex
from ttp_core.errors import InputError
from ttp_core.simplex import Basis, LinearProgram, Revised, Step
from ttp_core.simplex.parsing import Problem
from ttp_core.simplex.program import Number
from ttp_core.simplex.starts import Method, Start
from ttp_core.tables import Cell, Mark, Table, number
from ttp_core.views import Frame, View, style
from ttp_core.views.simplex import dual_words, pivot_words, regions
from ttp_core.views.simplex.polyhedra import Window, drawable

_ROOM_BESIDE = 30  # characters of tableau that fit next to a picture: six columns with short names
_REVISED_PSEUDOCODE = [
    "find a feasible basis, and its inverse B⁻¹",
    "repeat: work out the multipliers π = c_B B⁻¹",
    "    pricing: find a column with c − πA < 0",
    "    work out that one column, B⁻¹A, and do the ratio test",
    "    pivot on B⁻¹ alone",
    "until pricing finds nothing",
]


def tableaus(problem: Problem, method: Method | None = None, start: Start | None = None) -> View:
    """For `simplex.steps` with these arguments. Two or three variables get their region and path drawn."""
    window = window_for(simplex.linear_program(problem), method, start)

    def draw(step: Step) -> Frame:
        frame = _frame(step, pivot_words.sentence(step), [_tableau_of(step)], region(step, window))
        return replace(frame, line=dual_words.line(step)) if method == "dual" else frame

    if method == "dual":
        return View("The dual simplex method", dual_words.PSEUDOCODE, draw)
    return View("The simplex method", pivot_words.PSEUDOCODE, draw)


def side_by_side() -> View:
    """For `zip(simplex.steps(lp), simplex.steps(lp, method="revised"))`."""

    def draw(pair: tuple[Step, Step]) -> Frame:
        return _revised_frame(pair[1], [_tableau_of(pair[0])])

    return View("The tableau and the revised method", _REVISED_PSEUDOCODE, draw)


def revised() -> View:
    """For `simplex.steps(problem, method="revised")`: the inverse, the multipliers and the pricing."""
    return View("The revised simplex method", _REVISED_PSEUDOCODE, lambda step: _revised_frame(step, []))


def tableau(
    basis: Basis,
    entering: int | None = None,
    row: int | None = None,
    *,
    ratios: bool = False,
    pickable: bool = False,
) -> Table:
    """This `basis` as a `Table`, with the column `entering`, the `row` and their pivot marked.

    `ratios` adds the ratio test: the dual one, if the `row` has a negative value. If `pickable`, a click on
    a cell reports "row,column" to a Playground.
    Raises `InputError` for a basis in floating point.
    """
    form, names = basis.form, basis.form.names
    if basis.tolerance:
        raise InputError("a tableau is shown in fractions: use a smaller LP, or method='tableau'")
    columns = range(len(names) if basis.phase == 1 else form.real)
    across = basis.dual_ratios(row) if ratios and row is not None and basis.rhs[row] < 0 else None
    ratios = ratios and across is None
    limits = basis.ratios(entering) if ratios and entering is not None else {}

    def mark(i: int | None, j: int | None) -> Mark | None:
        in_row, in_column = i == row and i is not None, j == entering and j is not None
        return "focus" if in_row and in_column else "band" if in_row or in_column else None

    lines: list[list[object]] = []
    for i, variable in enumerate(basis.basic):
        entries = basis.row(i)
        cells = [
            Cell(
                entries[j],
                mark(i, j),
                f"{i},{j}",
                f"row {names[variable]}, column {names[j]}: {number(entries[j])}",
            )
            if pickable
            else Cell(entries[j], mark(i, j))
            for j in columns
        ]
        value = Cell(basis.rhs[i], "bad" if basis.rhs[i] < 0 else mark(i, None))
        lines.append([Cell(names[variable], mark(i, None)), *cells, value, *[_ratio(limits, i)] * ratios])
    z = basis.objective + (form.factor * form.lp.objective(form.origin) if basis.phase == 2 else 0)
    lines.append(
        ["−z", *(Cell(basis.reduced_costs[j], mark(None, j)) for j in columns), -z, *[None] * ratios]
    )
    if across is not None:
        lines.append(["ratio", *(_ratio(across, j) for j in columns), None])
    header = ["basic", *(Cell(names[j], mark(None, j)) for j in columns), "value", *["ratio"] * ratios]
    return Table(header, lines, _caption(basis))


def substitutions(basis: Basis) -> list[Table]:
    """What y′, w⁺ and w⁻ stand for, and the values of the variables that they replace, if there are any."""
    values, rows = basis.form.values(basis.point), basis.form.substitutions.items()
    lines = [[f"{name} = {written} =", values[name]] for name, written in rows]
    return [Table((), lines, "Your variables")] if lines else []


def window_for(lp: LinearProgram, method: Method | None = None, start: Start | None = None) -> Window | None:
    """One window for a whole run, so that the picture holds still. None if there is nothing to draw."""
    if not drawable(lp):
        return None
    *_, last = islice(simplex.steps(lp, method=method, start=start), 500)
    return Window.around(lp, last.path)


def region(step: Step, window: Window | None) -> style.Picture | None:
    """The path so far, the edge that the entering variable opens, and where each row would stop it."""
    if window is None:
        return None
    basis, form, s = step.basis, step.basis.form, step.entering
    wide = sum(max(len(name), 3) + 2 for name in form.names) > _ROOM_BESIDE
    size = (style.WIDE[0], 2.6) if wide else style.SIZE  # a wide, low picture has its tables beneath it
    if s is None or step.dual or step.kind not in ("enter", "leave", "unbounded"):
        return regions.draw(form.lp, step.path, window=window, size=size)
    edge = basis.edge(s)
    stops = [
        (form.names[basis.basic[i]], tuple(form.values(basis.point + ratio * edge).values()))
        for i, ratio in (basis.ratios(s) if step.kind == "leave" else {}).items()
    ]
    heading = tuple(form.direction(edge).values())
    return regions.draw(form.lp, step.path, heading=heading, stops=stops, window=window, size=size)


def _frame(step: Step, sentence: str, tables: list[Table], picture: style.Picture | None = None) -> Frame:
    tables = tables + substitutions(step.basis)
    return Frame(sentence, picture, tables, pivot_words.LINES.get(step.kind, 0), pivot_words.question(step))


def _revised_frame(step: Step, beside: list[Table]) -> Frame:
    frame = _frame(step, _revised_sentence(step), [*beside, _inverse(step), _pricing(step)])
    return replace(frame, question=frame.question.replace("the bottom row", "the pricing table"))


def _tableau_of(step: Step) -> Table:
    return tableau(step.basis, step.entering, step.row, ratios=is_ratio_test(step))


def is_ratio_test(step: Step) -> bool:
    return step.kind in (("enter", "infeasible") if step.dual else ("leave", "unbounded"))


def _ratio(ratios: Mapping[int, Number], k: int) -> Cell:
    return Cell(ratios.get(k, "–"), "good" if k in ratios and ratios[k] == min(ratios.values()) else None)


def _caption(basis: Basis) -> str:
    if basis.phase == 1:
        return "Phase I: z is the artificial sum"
    if basis.stand_in is not None:
        return "Phase I: the bottom row has stand-in costs"
    return f"Tableau: {'−z is the profit' if basis.form.lp.maximise else 'z is the cost'}"


def _inverse(step: Step) -> Table:
    basis, form = step.basis, step.basis.form
    if not isinstance(basis, Revised):
        raise InputError("the second of each pair of steps must come from method='revised'")
    s = step.entering if step.kind in ("leave", "evict", "unbounded") else None
    column = [None] * len(basis.basic) if s is None else basis.column(s)
    lines = [
        [
            form.names[j],
            basis.costs[j],
            *basis.inverse[i],
            basis.rhs[i],
            Cell(column[i], None if s is None else "focus" if i == step.row else "band"),
        ]
        for i, j in enumerate(basis.basic)
    ]
    lines.append(["π", None, *(Cell(price, "good") for price in basis.multipliers), None, None])
    header = ["basic", "cost", *(row.name for row in form.rows), "value", "column"]
    return Table(header, lines, "Revised: the inverse of B, and the multipliers")


def _pricing(step: Step) -> Table:
    basis, names = step.basis, step.basis.form.names
    lines = []
    for j in range(basis.form.real):
        if j not in basis.basic:
            cost, reduced = basis.costs[j], basis.reduced_costs[j]
            lines.append(
                [names[j], cost, cost - reduced, Cell(reduced, "band" if j == step.entering else None)]
            )
    return Table(["column", "c", "πA", "c − πA"], lines, "Revised: pricing")


def _revised_sentence(step: Step) -> str:
    basis, names = step.basis, step.basis.form.names
    prices = regions.written(basis.multipliers.tolist())
    match step:
        case Step("start") if basis.phase == 2:
            return (
                "The first basis matrix is the identity, and so is its inverse. Slacks cost nothing, so π "
                f"= {prices}."
            )
        case Step("enter", entering=int(s)):
            return (
                f"Pricing: the original column of {names[s]} is "
                f"{regions.written(basis.form.A[:, s].tolist())}. Its cost, less π = {prices} times that "
                f"column, is {number(basis.reduced_costs[s])}. "
                f"{names[s]} enters."
            )
        case Step("leave", entering=int(s), row=int(r)):
            return (
                f"Only now is one column worked out: B⁻¹ times the column of {names[s]} is "
                f"{regions.written(basis.column(s).tolist())}. The same ratio test follows, and "
                f"{names[basis.basic[r]]} leaves."
            )
        case Step("pivot"):
            return (
                f"The row operations of pivot {step.pivots} are applied to B⁻¹ alone. "
                "The costs of the basic variables times B⁻¹ give π "
                f"= {prices}."
            )
    return pivot_words.sentence(step)
