"""The door: text, a file or a PuLP model becomes a `LinearProgram`."""

import os
import re
from contextlib import suppress
from dataclasses import replace
from typing import TypeAlias

import pulp

from ttp_core import pulp_models
from ttp_core.decoding import decode
from ttp_core.errors import InputError
from ttp_core.simplex.program import Constraint, LinearProgram, Variable
from ttp_core.simplex.readers import cplex, mps, typed

Problem: TypeAlias = LinearProgram | pulp.LpProblem | str | os.PathLike[str]

_MOST_BYTES = 20_000_000


def linear_program(problem: Problem, *, integers: bool = False) -> LinearProgram:
    """Read `problem`: text, a PuLP model, or the `Path` of a file. Text may be LaTeX, CPLEX .lp or MPS too.

    Typed text starts with `max` or `min`. Each further line, or part between semicolons, is a constraint
    with an optional `name:`. Every variable is ≥ 0 unless a line without a name says otherwise:
    `x free`, `x >= -5`, `x <= 0` or `1 <= x <= 4`. A `#` starts a comment. `2e3` is the number 2000,
    unless the text has variables such as `e1`. `x, y integer` and `z binary` need `integers=True`.

    Returns a `LinearProgram`, whose `notes` say what had to be assumed. Raises `InputError`, with the
    line, at whatever is not understood or looks like a slip.

    >>> linear_program("max 3x + y/2; room: 2(x + y) <= 9; x >= y; y free")
    maximise 3 x + 1/2 y
    room: 2 x + 2 y ≤ 9
    c2: x − y ≥ 0
    x ≥ 0
    y free
    """
    if isinstance(problem, pulp.LpProblem):
        problem = _from_pulp(problem)
    elif isinstance(problem, str):
        problem = _from_text(problem)
    elif isinstance(problem, os.PathLike):
        problem = _from_file(problem)
    elif not isinstance(problem, LinearProgram):
        raise InputError(
            f"an LP is text, a Path, a PuLP model or a LinearProgram, not a {type(problem).__name__}. "
            "For vectors and matrices, use simplex.from_arrays(c, A_ub=A, b_ub=b)"
        )
    if problem.integers and not integers:
        raise InputError(
            f"{problem.integers[0]} must be a whole number, and the simplex method cannot promise whole "
            "numbers. Use branch_and_bound.solve, or read it with linear_program(..., integers=True)"
        )
    return problem


def _from_pulp(model: pulp.LpProblem) -> LinearProgram:
    pulp_models.refuse_ordered_sets(model)
    goal = pulp.LpAffineExpression(model.objective)
    variables = [
        Variable(x.name, goal.get(x, 0), x.lowBound, x.upBound, integer=x.cat == pulp.LpInteger)
        for x in model.variables()
        if x is not model.dummyVar
    ]
    constraints = [
        Constraint(name, {x.name: a for x, a in row.items()}, row.getLb(), row.getUb())
        for name, row in pulp_models.constraints(model).items()
    ]
    return LinearProgram(variables, constraints, model.sense == pulp.LpMaximize, goal.constant)


def _from_text(text: str) -> LinearProgram:
    text = text.lstrip("\ufeff")
    if re.fullmatch(r"(?i)[^\n<>=]*\.(mps|lp|txt|tex)", text):
        raise InputError(f"'{text}' looks like the name of a file; pass it as pathlib.Path({text!r})")
    if mps.is_mps(text):
        return mps.from_mps(text)
    if cplex.has_comment(text):
        return cplex.from_cplex(text)
    as_file = None
    with suppress(InputError):  # it may still be typed text that borrows the headings, and may hold slips
        lp = cplex.from_cplex(text)
        as_file = lp if len({x.name.lower() for x in lp.variables}) == len(lp.variables) else None
    if as_file and cplex.is_unlike_typed_text(text):
        return as_file
    try:
        return typed.from_text(text)
    except InputError:
        if as_file:
            return as_file
        raise


def _from_file(path: os.PathLike[str]) -> LinearProgram:
    name, notes = os.fspath(path), list[str]()
    try:
        with open(path, "rb") as file:
            content = file.read(_MOST_BYTES + 1)
        if len(content) > _MOST_BYTES:
            raise InputError(f"the file is larger than the limit of {_MOST_BYTES / 1e6:g} MB")
        in_names = re.search(
            "(?m)^[^*#\\\\\n]*\ufffd", content.decode(errors="replace")
        )  # not just in comments
        text = re.sub(
            r"\r\n?", "\n", decode(content, if_unsure=None if in_names else "cp1252", report=notes.append)
        )
        lp = {".mps": mps.from_mps, ".lp": _from_lp_file}.get(os.path.splitext(name)[1].lower(), _from_text)(
            text
        )
    except (InputError, OSError) as error:
        raise InputError(f"{name}: {getattr(error, 'strerror', error)}") from None
    return replace(lp, notes=[*notes, *lp.notes]) if in_names else lp


def _from_lp_file(text: str) -> LinearProgram:
    """By CPLEX's grammar. Only a file that has neither its End nor its comments may be something else."""
    is_whole = cplex.has_end(text) or cplex.has_comment(text)
    try:
        if is_whole:
            return cplex.from_cplex(text)
        lp, note = cplex.from_cplex(text + "\nEnd"), "The file has no End line. Is it cut short?"
    except InputError as error:
        if is_whole:
            raise InputError(
                f"{error}. If this is typed text, and not CPLEX's, end its name in .txt"
            ) from None
        lp, note = _from_text(text), "The file is not in CPLEX's format, and was read as typed text."
    return replace(lp, notes=[note, *lp.notes])
