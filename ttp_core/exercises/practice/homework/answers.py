"""The answers in a notebook's cells, found by their names. Nothing is run: the source is only read.

An answer may be made of literals, arithmetic, a few harmless calls such as `Fraction(7, 3)`, and names that
were given such values. Anything else is unreadable, and is never guessed at.
"""

import ast
import math
import operator
import re
import warnings
from collections.abc import Callable, Collection, Iterable, Iterator
from dataclasses import dataclass, field
from typing import Any

from ttp_core.exercises.checking.guard import Mistake
from ttp_core.exercises.practice import forms

_LONGEST_CELL, _LONGEST_ANSWER, _MOST_LINES = 50_000, 5000, 40  # that are parsed in one piece
_MOST_ITEMS = 1000  # in one value
_MOST_ATTEMPTS = 1000  # to parse an answer on its own, in one notebook
_TYPOGRAPHY = str.maketrans("−–×÷“”‘’\u00a0", "--*/\"\"'' ", "\u200b\ufeff\0\r")
_MAGIC = re.compile(r"(?m)^[%!].*")
_ASSIGNED = re.compile(r"(?m)^[ \t]*(\w+)[ \t]*[-+*/]?=(?!=)")
_MUTATOR = re.compile("append|extend|insert|add|update|pop|remove|discard|clear|sort|reverse")
_CONSTANTS = {"inf": math.inf, "Ellipsis": ...}
_OPERATORS: dict[type, Callable[..., Any]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.Pow: math.pow,
    ast.USub: operator.neg,
    ast.UAdd: operator.pos,
}
_CALLS: dict[str, Callable[..., Any]] = {
    "Fraction": lambda top, bottom=1: float(forms.read("number", top) / forms.read("number", bottom)),
    "float": lambda value: float(forms.read("number", value)),
    "round": lambda value, places=0: round(float(value), int(places)),
    "dict": dict,
    "list": list,
    "tuple": tuple,
    "set": set,
    "array": list,
}
_NOT_RUN = "Your notebook is read, not run, so type the value itself."


@dataclass(frozen=True)
class Answer:
    """What was `written`, and its `value`; or the `fault` that kept it from being read."""

    written: str = ""
    value: Any = ...
    fault: str = ""
    size: int = 1

    @property
    def is_blank(self) -> bool:
        return not self.fault and forms.is_blank(self.value)


@dataclass
class Answers:
    """Reads cells in order. As in Run All the last answer counts, except that a blank never replaces one."""

    names: Collection[str]
    found: dict[str, Answer] = field(default_factory=dict)
    changed: set[str] = field(default_factory=set)  # those that were answered in more than one way
    _values: dict[str, Answer] = field(default_factory=dict)
    _attempts: int = 0
    _size: int = 0

    @classmethod
    def of(cls, names: Collection[str], code: Iterable[str], prose: Iterable[str] = ()) -> "Answers":
        """A cell that was turned into `prose` counts only where the `code` has no answer."""
        code = [_MAGIC.sub("", cell.translate(_TYPOGRAPHY)) for cell in code]
        answers = cls(names)
        for _ in range(2):  # the second time, a name may be used above the cell that gives it a value
            answers = cls(names, _values=answers._values)
            for cell in code:
                answers._read(cell)
        if missing := [name for name in names if name not in answers.found]:
            retyped = cls(missing, _values=answers._values)
            for cell in prose:
                retyped._salvage(cell.translate(_TYPOGRAPHY))
            answers.found |= retyped.found
        return answers

    def _read(self, cell: str) -> None:
        if len(cell) > _LONGEST_CELL or (statements := _parsed(cell)) is None:
            for name in _ASSIGNED.findall(cell):
                self._values[name] = Answer(fault=f"{name} is set in a cell that is not valid Python.")
            self._salvage(cell)
            return
        lines = cell.split("\n")
        for statement in statements:
            self._note(statement, lines)

    def _salvage(self, cell: str) -> None:
        """One slip must not cost a cell's other answers: try each alone, with ever more of its lines."""
        starts = [match for match in _ASSIGNED.finditer(cell) if match[1].lower() in self.names]
        for start, end in zip(starts, [*(match.start() for match in starts[1:]), len(cell)], strict=False):
            lines = cell[start.start(1) : min(end, start.start(1) + _LONGEST_ANSWER)].split("\n")
            is_cut = end - start.start(1) > _LONGEST_ANSWER
            for count in range(1, min(len(lines) - is_cut, _MOST_LINES) + 1):
                self._attempts += 1
                if self._attempts <= _MOST_ATTEMPTS and (statements := _parsed("\n".join(lines[:count]))):
                    self._note(statements[0], lines)
                    break
            else:
                fault = (
                    "It is too long, or is not valid Python. Are its brackets and quotation marks all there?"
                )
                self._set(start[1], Answer("\n".join(lines[:_MOST_LINES]), fault=fault))

    def _note(self, statement: ast.stmt, lines: list[str]) -> None:
        shown = lines[statement.lineno - 1 : statement.end_lineno]
        written = "\n".join(line[:_LONGEST_ANSWER] for line in shown)[:_LONGEST_ANSWER]
        match statement:
            case ast.Assign(targets, value) if all(isinstance(target, ast.Name) for target in targets):
                answer = self._evaluated(value, written)
                for target in targets:
                    self._set(ast.unparse(target), answer)
            case ast.AnnAssign(ast.Name(name), _, ast.expr() as value):
                self._set(name, self._evaluated(value, written))
            case ast.Assign([ast.Tuple(targets)], ast.Tuple(values)) if len(targets) == len(values) and all(
                isinstance(target, ast.Name) for target in targets
            ):
                answers = [self._evaluated(value, written) for value in values]
                for target, answer in zip(targets, answers, strict=True):
                    self._set(ast.unparse(target), answer)
            case _:
                for name in _altered(statement):
                    self._set(name, Answer(written, fault=f"{name} is changed by code. {_NOT_RUN}"))

    def _set(self, name: str, answer: Answer) -> None:
        self._values[name] = answer
        if (name := name.lower()) in self.names and not answer.is_blank:
            if name in self.found and self.found[name].value != answer.value:
                self.changed.add(name)
            self.found[name] = answer

    def _evaluated(self, node: ast.expr, written: str) -> Answer:
        self._size = 0
        try:
            return Answer(written, self._value(node), size=self._size)
        except Mistake as mistake:
            return Answer(written, fault=str(mistake))
        except (ArithmeticError, ValueError, TypeError, RecursionError):
            return Answer(written, fault="Its value cannot be worked out.")

    def _value(self, node: ast.expr | None) -> Any:
        """Arithmetic is in floats, which cannot grow without end."""
        self._grow(1 if isinstance(node, ast.Constant) else 5)  # which also bounds the depth
        match node:
            case ast.Constant(int(value)) if value > 10**15:
                return float(value)
            case ast.Constant(value):
                self._grow(len(value) // 10 if isinstance(value, str | bytes) else 0)
                return value
            case ast.Name(name) if name in self._values:
                if (known := self._values[name]).fault:
                    raise Mistake(f"It depends on {name}, which cannot be read. {_NOT_RUN}")
                self._grow(known.size)
                return known.value
            case ast.Name(name) | ast.Attribute(ast.Name("math" | "np" | "numpy"), name) if (
                name in _CONSTANTS
            ):
                return _CONSTANTS[name]
            case ast.Name(name):
                raise Mistake(f"{name[:40]} has no value that can be read. Put words in quotation marks.")
            case ast.Tuple(items) | ast.List(items):
                return tuple(map(self._value, items))
            case ast.Set(items):
                return set(map(self._value, items))
            case ast.Dict(keys, values):
                return dict(zip(map(self._value, keys), map(self._value, values), strict=True))
            case ast.UnaryOp(sign, operand) if type(sign) in _OPERATORS:
                return _OPERATORS[type(sign)](self._number(operand))
            case ast.BinOp(left, sign, right) if type(sign) in _OPERATORS:
                return _OPERATORS[type(sign)](self._number(left), self._number(right))
            case ast.Call(ast.Name(name) | ast.Attribute(ast.Name(), name), given, named) if name in _CALLS:
                arguments = list(map(self._value, given))
                value = _CALLS[name](*arguments, **{str(k.arg): self._value(k.value) for k in named})
                self._grow(len(value) if isinstance(value, Collection) else 0)
                return value
        raise Mistake(f"This is worked out by code. {_NOT_RUN}")

    def _number(self, node: ast.expr) -> float:
        if not isinstance(value := self._value(node), int | float):
            raise TypeError
        return float(value)

    def _grow(self, items: int) -> None:
        self._size += items
        if self._size > _MOST_ITEMS:
            raise Mistake("It is far too long.")


def _parsed(source: str) -> list[ast.stmt] | None:
    try:
        with warnings.catch_warnings(action="ignore"):
            return ast.parse(source).body
    except (SyntaxError, ValueError, RecursionError, MemoryError):
        return None


def _altered(statement: ast.stmt) -> Iterator[str]:
    """The names that a statement may give a value to, or change in place."""
    waiting: list[ast.AST] = [statement]
    while waiting:
        match node := waiting.pop():
            case ast.FunctionDef() | ast.ClassDef() | ast.Lambda() | ast.comprehension():
                continue
            case ast.Name(name, ast.Store()):
                yield name
            case ast.Subscript(inner, _, ast.Store() | ast.Del()):
                yield from (part.id for part in ast.walk(inner) if isinstance(part, ast.Name))
            case ast.Call(ast.Attribute(inner, method)) if _MUTATOR.fullmatch(method):
                yield from (part.id for part in ast.walk(inner) if isinstance(part, ast.Name))
        waiting += ast.iter_child_nodes(node)
