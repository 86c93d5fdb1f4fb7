"""Fill a lesson in as a reader would, with the worked solutions, and run it with no kernel."""

import ast
import copy
import inspect
import linecache
import re
from collections.abc import Callable, Iterator
from importlib import import_module
from typing import Any

from nbformat import NotebookNode

from ttp_core.views.listing import as_written_by_hand


def answered(notebook: NotebookNode) -> NotebookNode:
    """A copy of the lesson, with a right answer typed into each cell that checks one."""
    notebook = copy.deepcopy(notebook)
    cells = [cell for cell in notebook.cells if cell.cell_type == "code"]
    lesson = re.findall(r"exercises import (lesson\w+)", "\n".join(cell.source for cell in cells))[0]
    for cell in cells:
        for name, argument in _checks(cell.source):
            exercise = getattr(import_module(f"ttp_core.exercises.{lesson}"), name)
            cell.source = _filled(cell.source, name, exercise, argument)
    return notebook


def run(notebook: NotebookNode) -> Iterator[Any]:
    """The value that each code cell ends in. Nothing is displayed, so no Stepper draws its frames."""
    names: dict[str, Any] = {"__name__": "notebook", "display": lambda *_: None}
    for place, cell in enumerate(cell for cell in notebook.cells if cell.cell_type == "code"):
        file, body = f"<cell {place}>", ast.parse(cell.source).body
        linecache.cache[file] = len(cell.source), None, cell.source.splitlines(keepends=True), file
        last = body.pop() if body and isinstance(body[-1], ast.Expr) else None
        exec(compile(ast.Module(body, []), file, "exec"), names)
        if isinstance(last, ast.Expr):
            yield eval(compile(ast.Expression(last.value), file, "eval"), names)


def _checks(source: str) -> Iterator[tuple[str, str]]:
    """The exercise's name and the argument's text, for each `exercises.NAME.check(ARGUMENT)`."""
    for node in ast.walk(ast.parse(source)):
        match node:
            case ast.Call(ast.Attribute(ast.Attribute(ast.Name(), name), "check"), [argument]):
                yield name, str(ast.get_source_segment(source, argument))


def _filled(source: str, name: str, exercise: Any, argument: str) -> str:
    if hasattr(exercise, "loop"):
        worked = [exercise.loop, *(part.answer for part in exercise.parts)]
        return _written(source, argument, next(each for each in worked if each.__name__ == argument))
    if inspect.isfunction(exercise.answer):
        return _written(source, argument, exercise.answer)
    try:
        typed = repr(ast.literal_eval(repr(exercise.answer)))
    except (ValueError, SyntaxError):  # a timetable, say, which the reader would make in a widget
        typed = f"exercises.{name}.answer"
    if not argument.isidentifier():
        return source.replace(argument, typed) if argument != "..." else source.replace("(...)", f"({typed})")
    return _replaced(source, argument, f"{argument} = {typed}")


def _written(source: str, name: str, worked: Callable[..., Any]) -> str:
    code = re.sub(rf"\b{worked.__name__}\(", f"{name}(", as_written_by_hand(worked))
    return _replaced(source, name, "".join(_imports(code, worked.__globals__)) + code)


def _imports(code: str, known: dict[str, Any]) -> Iterator[str]:
    """What the reader would import for this code. Functions of the exercises are the lesson's to give."""
    for name in sorted(
        {node.id for node in ast.walk(ast.parse(code)) if isinstance(node, ast.Name)} & {*known}
    ):
        home = getattr(known[name], "__module__", "ttp_core.exercises")
        if inspect.ismodule(known[name]):
            yield f"import {known[name].__name__} as {name}\n"
        elif not home.startswith("ttp_core.exercises"):
            yield f"from {home} import {name}\n"


def _replaced(source: str, name: str, code: str) -> str:
    """The cell, with this code in place of the statement that defines `name`."""
    for node in ast.parse(source).body:
        match node:
            case ast.FunctionDef(defined) | ast.Assign([ast.Name(defined)]) if defined == name:
                lines = source.splitlines()
                return "\n".join([*lines[: node.lineno - 1], code.rstrip(), *lines[node.end_lineno :]])
    return f"{code}\n{source}"
