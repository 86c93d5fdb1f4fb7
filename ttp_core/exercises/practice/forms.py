"""The form of an answer, and how to read one: forgiving about spelling, and blind to whether it is right.

A form is plain data, and gives nothing away, so a student's notebook can hold it.

    "number"            3, 7/3, "7/3", 2.33 or inf
    "route"             nodes in order: "A B D", "A → B → D" or ["A", "B", "D"]
    "arc", "nodes"      a route of two nodes; nodes in any order
    "yes|no"            one of these words; "number|none" is a number or None
    "model in x, y"     an LP or a MIP as text, in these variables
    {"x": form, ...}    a dict with these names, or its values in this order
    [form]              a list of any length
"""

import json
import math
import re
import reprlib
import unicodedata
from collections.abc import Mapping
from contextlib import suppress
from decimal import Decimal
from fractions import Fraction
from numbers import Real
from typing import Any, TypeAlias

from ttp_core.exercises.checking.answers import plain
from ttp_core.exercises.checking.guard import Mistake
from ttp_core.tables import number
from ttp_core.views.wording import listed

Form: TypeAlias = str | Mapping[str, "Form"] | list["Form"]

MODEL = "model in "
_LARGEST = 10**12
_WIDEST = 70  # characters, for a dict on one line
_NUMBER = re.compile(r"([-+]?(?:\d{1,15}(?:\.\d{0,20})?|\.\d{1,20}))(?:/(\d{1,15}))?")
_ENDLESS = re.compile(r"([-+]?)(?:∞|inf|infinity)")
_OF_NODES = {"route": 'nodes in order, as "A B C"', "arc": 'an arc, as "A B"', "nodes": 'nodes, as "A B C"'}
_GUIDES = {"number": "a number", **_OF_NODES}


def of_numbers(answer: Any) -> Form:
    return {name: of_numbers(item) for name, item in answer.items()} if isinstance(answer, dict) else "number"


def is_blank(answer: Any) -> bool:
    """Is it still as it was handed out, with dots in every place?"""
    parts = list(answer.values()) if isinstance(answer, dict) else answer
    return answer is ... or (isinstance(parts, list | tuple) and bool(parts) and all(map(is_blank, parts)))


def read(form: Form, answer: Any) -> Any:
    """The answer in its one normal spelling. Raises `Mistake` if it is not in this form.

    >>> read({"path": "route", "cost": "number"}, {"Cost": "−7/2", "path": ["a", "b"]})
    {'path': 'AB', 'cost': Fraction(-7, 2)}
    """
    answer = plain(answer)
    if answer is ...:
        raise Mistake("Some dots are still to be filled in.")
    if isinstance(form, list):
        if isinstance(answer, dict) and len(form[0]) == 2:
            answer = tuple(answer.items())
        items = answer if isinstance(answer, tuple | set) else [answer]
        return [read(form[0], item) for item in items if not is_blank(item)]
    if not isinstance(form, str):
        return _named(form, answer)
    if form.startswith(MODEL):
        from ttp_core.exercises.practice import models

        return models.read(answer, form.removeprefix(MODEL).split(", "))
    if form in _OF_NODES:
        return "".join(sorted(set(_nodes(answer)))) if form == "nodes" else _from_its_first(_nodes(answer))
    words = {_folded(word): word for word in form.split("|") if word != "number"}
    said = _folded(("no", "yes")[answer] if isinstance(answer, bool) else answer)
    if said not in words and "number" not in form.split("|"):
        raise Mistake(f"Expected {guide(form)[0]}, not {reprlib.repr(answer)}.")
    return words.get(said) or _number(answer)


def _named(form: Mapping[str, Form], answer: Any) -> dict[str, Any]:
    names = {_folded(name): name for name in form}
    if isinstance(answer, tuple) and len(answer) == len(form):
        answer = dict(zip(form, answer, strict=True))
    if not isinstance(answer, dict):
        raise Mistake(f"Expected a value for each of {', '.join(form)}, not {reprlib.repr(answer)}.")
    given: dict[str, Any] = {}
    for name, value in answer.items():
        if (known := names.get(_folded(name))) is None or known in given:
            raise Mistake(f"{reprlib.repr(name)} is out of place: give each of {', '.join(form)} once.")
        given[known] = value
    if missing := [name for name in form if given.get(name, ...) is ...]:
        raise Mistake(f"There is no value yet for {', '.join(missing)}.")
    return {name: read(form[name], given[name]) for name in form}


def _folded(name: object) -> str:
    """Only the letters, digits and minus signs count: ("A", "B"), "a → b" and "AB" are one name."""
    text = unicodedata.normalize("NFKC", str(name)).casefold().replace("−", "-")
    return re.sub(r"\bto\b|-(?!\d)|[^\w-]|_", "", text)


def _number(answer: Any) -> Fraction | float:
    value: Any = None
    if isinstance(answer, str):
        text = re.sub(r"\s*([-+/])\s*", r"\1", answer[:100].strip().lower().replace("−", "-"))
        if endless := _ENDLESS.fullmatch(text):
            value = float(f"{endless[1]}inf")
        elif (parts := _NUMBER.fullmatch(text)) and int(parts[2] or 1):
            value = Fraction(parts[1]) / int(parts[2] or 1)
    elif isinstance(answer, Real | Decimal) and not isinstance(answer, bool):
        with suppress(OverflowError, ValueError):
            value = float(answer)
    if value in (math.inf, -math.inf):
        return value
    if value is None or not abs(value) <= _LARGEST:
        raise Mistake(f"Expected one number, such as 4, 7/3 or 2.33, not {reprlib.repr(answer)}.")
    return Fraction(value).limit_denominator(10**6)


def _nodes(answer: Any) -> str:
    if isinstance(answer, tuple) and answer and all(isinstance(arc, tuple) for arc in answer):
        arcs = [_folded(arc) for arc in answer]  # a route may be given by its arcs, if they join up
        if all(len(arc) == 2 for arc in arcs) and [arc[1] for arc in arcs[:-1]] == [a[0] for a in arcs[1:]]:
            answer = [arcs[0][0], *(arc[1] for arc in arcs)]
    if not re.fullmatch("[a-f]{1,30}", letters := _folded(answer)):
        raise Mistake(f'Expected nodes from A to F, such as "A B C", not {reprlib.repr(answer)}.')
    return letters.upper()


def _from_its_first(route: str) -> str:
    """A cycle is the same wherever it starts."""
    if len(route) < 3 or route[0] != route[-1]:
        return route
    return min(route[start:-1] + route[: start + 1] for start in range(len(route) - 1))


def guide(form: Form) -> list[str]:
    """The form in words, a line at a time.

    >>> guide([{"path": "route", "amount": "number"}])
    ['a list, of any length, of (path, amount)', 'path: nodes in order, as "A B C"', 'amount: a number']
    """
    if isinstance(form, list):
        entry = f"({', '.join(form[0])})" if isinstance(form[0], dict) else f"{form[0]}s"
        return [f"a list, of any length, of {entry}", *guide(form[0])]
    if not isinstance(form, str):
        inner = next(iter(form.values()))
        if isinstance(inner, dict):
            return guide(inner)
        if set(form.values()) == {"number"}:
            return ["a number for each"]
        return [f"{name}: {guide(item)[0]}" for name, item in form.items()]
    if form.startswith(MODEL):
        return [
            'text, such as "max 2p + q; p + q <= 4; p - q = 1"',
            'a variable is >= 0, unless you add "p free" or "p <= 0"',
            'for whole numbers, add "p, q integer" or "q binary"',
        ]
    return [listed((_GUIDES.get(word) or source(form, word) for word in form.split("|")), "or")]


def source(form: Form, answer: Any = ..., *, in_list: bool = False) -> str:
    """Python for an answer that has been `read`; or, without one, the blank to fill in.

    >>> source({"path": "route", "cost": "number"}), source(["number"], [Fraction(7, 3), 2])
    ('{"path": ..., "cost": ...}', '[7/3, 2]')
    """
    if isinstance(form, list):
        items = [..., ...] if answer is ... else answer
        return _bracketed("[]", [source(form[0], item, in_list=True) for item in items])
    if not isinstance(form, str):
        values = {name: source(form[name], ... if answer is ... else answer[name]) for name in form}
        if in_list:
            return _bracketed("()", list(values.values()))
        return _bracketed("{}", [f'"{name}": {value}' for name, value in values.items()])
    if answer is ...:
        return "..."
    if form.startswith(MODEL):
        return '"""\n' + answer + '\n"""'
    if isinstance(answer, str):
        text = " ".join(answer) if form in _OF_NODES else answer
        return "None" if text == "none" else json.dumps(text, ensure_ascii=False)
    return f'"{answer}"' if isinstance(answer, float) else str(answer)


def _bracketed(brackets: str, items: list[str]) -> str:
    inside = ", ".join(items)
    if len(inside) > _WIDEST:
        inside = "".join(f"\n    {item.replace(chr(10), chr(10) + '    ')}," for item in items) + "\n"
    return brackets[0] + inside + brackets[1]


def spoken(form: Form, answer: Any) -> str:
    """An answer that has been `read`, as a person would write it.

    >>> spoken({"path": "route", "cost": "number"}, {"path": "ABD", "cost": Fraction(-7, 2)})
    'path = A → B → D, cost = −7/2'
    """
    if isinstance(form, list):
        return "; ".join(spoken(form[0], item) for item in answer) or "none"
    if not isinstance(form, str):
        nested = not all(isinstance(item, str) for item in form.values())
        between, sign = ("; ", ": ") if nested else (", ", " = ")
        return between.join(f"{_with_minus(name)}{sign}{spoken(form[name], answer[name])}" for name in form)
    if form in _OF_NODES:
        return " → ".join(answer) if form != "nodes" else "{" + ", ".join(answer) + "}"
    if isinstance(answer, Fraction) and answer.denominator >= 20:
        return number(float(answer), 6)
    return number(answer).replace("\n", "; ")


def _with_minus(name: str) -> str:
    return re.sub(r"-(?=\d)", "−", name)
