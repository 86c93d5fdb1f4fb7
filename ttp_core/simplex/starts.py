"""The first basis: of slacks and artificial variables, or for the dual method one that may be infeasible."""

from collections.abc import Hashable, Sequence
from dataclasses import replace
from typing import Literal

import numpy as np

from ttp_core.errors import InputError
from ttp_core.simplex.basis import Basis, Revised, Tableau
from ttp_core.simplex.floating import Floating
from ttp_core.simplex.result import Result
from ttp_core.simplex.standard import StandardForm

Method = Literal["tableau", "revised", "floating", "dual"]
Start = Result | Sequence[str]

_EXACT_CELLS = 2_000  # a larger tableau is slow in fractions
_MOST_EXACT_CELLS = 1_000_000
LEAST_PIVOT = 100  # in tolerances, where any pivot but 0 would do


def first_basis(form: StandardForm, method: Method | None, start: Start | None) -> Basis:
    """Raises `InputError` if the `method` is unknown, the LP is too large, or `start` is no basis."""
    cells = len(form.rows) * len(form.columns)
    usual: type[Tableau | Floating] = Tableau if cells <= _EXACT_CELLS else Floating
    books: dict[str, type[Tableau | Revised | Floating]]
    books = {"tableau": Tableau, "revised": Revised, "floating": Floating, "dual": usual}
    if method and method not in books:
        raise InputError(f"the method is one of {', '.join(books)}, not {method!r}")
    if method in ("tableau", "revised") and cells > _MOST_EXACT_CELLS:
        raise InputError(
            f"fractions take a tableau of {_MOST_EXACT_CELLS:,} cells, and this one has {cells:,}"
        )
    if method == "dual":
        return _without_artificials(usual.first(form, phase=2), start)
    if start is not None:
        raise InputError("only method='dual' can begin from a given start, since it need not be feasible")
    return (books[method] if method else usual).first(form, phase=1 if form.real < len(form.columns) else 2)


def _without_artificials(basis: Basis, start: Start | None) -> Basis:
    form = basis.form
    slacks = [j for j in range(form.real) if form.columns[j].variable is None]
    wanted = (
        slacks if start is None else _kept(form, start) if isinstance(start, Result) else _named(form, start)
    )
    for s in wanted:
        sizes = abs(basis.column(s)) * ~np.isin(basis.basic, wanted)
        if sizes.max(initial=0) > LEAST_PIVOT * basis.tolerance:
            basis = basis.exchanged(int(sizes.argmax()), s)
    for r in range(len(form.rows)):
        if basis.basic[r] >= form.real:  # an equation. The least ratio turns no reduced cost negative
            sizes = abs(basis.row(r)[: form.real])
            least = max(LEAST_PIVOT * basis.tolerance, sizes.max(initial=0) / 10 if basis.tolerance else 0)
            if usable := np.flatnonzero(sizes > least).tolist():
                basis = basis.exchanged(r, min(usable, key=lambda j: abs(basis.reduced_costs[j]) / sizes[j]))
    found = sorted(j for j in basis.basic if j < form.real)
    if isinstance(start, list | tuple) and found != sorted(wanted):
        fault = "their columns are dependent" if len(found) == len(wanted) else f"it needs {len(found)}"
        raise InputError(f"the variables {list(start)} are no basis of this LP: {fault}")
    if isinstance(basis, Tableau) and start is not None:  # the rows in the order that the reader knows
        order = sorted(range(len(form.rows)), key=lambda i: [*wanted, *basis.basic].index(basis.basic[i]))
        basis = replace(basis, basic=tuple(basis.basic[i] for i in order), cells=basis.cells[[*order, -1]])
    return basis


def _named(form: StandardForm, names: Sequence[str]) -> list[int]:
    known = form.names[: form.real]
    if not isinstance(names, list | tuple):
        raise InputError(f"a start is an earlier result, or a list of basic variables, not {names!r}")
    if unknown := [name for name in names if name not in known]:
        raise InputError(f"the start names {unknown[0]!r}, but the standard form has {', '.join(known[:20])}")
    return [known.index(name) for name in names]


def _kept(form: StandardForm, earlier: Result) -> list[int]:
    """The columns that were basic in another version of this LP, and the slack of each new constraint."""
    old, new = _roles(earlier.basis.form), {role: j for j, role in enumerate(_roles(form))}
    kept = [new[old[j]] for j in earlier.basis.basic if j < len(old) and old[j] in new]
    return kept + sorted(new[role] for role in new.keys() - set(old) if not form.columns[new[role]].variable)


def _roles(form: StandardForm) -> list[Hashable]:
    """What each real column stands for. Its name and place may change with the LP; this does not."""
    roles: list[Hashable] = []
    for column in form.columns[: form.real]:
        if column.variable is None:
            ((i, sign),) = column.entries.items()
            row = form.rows[i]
            roles.append(
                (row.constraint, row.constraint or row.name.rpartition(" ≤ ")[0], sign * row.factor > 0)
            )
        else:
            roles.append((column.variable, column.factor > 0))
    return roles
