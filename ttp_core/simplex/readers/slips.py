"""Slips that would make another LP than the one meant. Each message says how to insist.

The signs are narrow on purpose: `max 3x + 2X` has two variables, and `x + y = 4 - s` has a slack.
"""

import re
from collections import Counter, defaultdict
from itertools import combinations

from ttp_core.simplex.readers.statements import NAME, Statement

_NUMBER = r"[-+]?\s*(?:[\d./]+(?:[eE][-+]?\d+)?|\([\d +/()]+\))"
_UNIT = re.compile(rf"(?<=[<>=])\s*(?>{_NUMBER})\s*(?P<name>{NAME})(?:[ /]{NAME}|\^\d)*$")
_UNIT_FIRST = re.compile(rf"^\s*(?>{_NUMBER}) (?P<name>{NAME})\s*(?=[<>]=.*[^\W\d])")
_REMARK = re.compile(rf"(?<=>=)\s*{_NUMBER} - (?P<name>(?!slack|surplus)[^\W\d_]{{4,}})$")
_IN_BRACKETS = re.compile(rf"(?<=[<>=])\s*{_NUMBER} \((?P<name>{NAME})(?:[ +*]+[^\W\d]{{2,}})*\)$")
_CONSTANT = re.compile(r"(?<=[<>]=)\s*(?P<name>M|b\d*|(?:Rs|[lIO])\d+)$")  # a big M, or l8 for 18
_NO_UNIT = re.compile(r"[abcefijnopqruvwxyzA-JN-SU-Z]|[^\W\d]_?\d+")  # as h, t, m and s may be
_RATIO = re.compile(rf"\s*{NAME}\s*>?=\s*\d[a-z]")  # x >= 2t
_NUMBERS = re.compile(r"(?<![\w.])(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?")
_LOOK_ALIKE = str.maketrans("авекмнорстухχοαlo", "abekmh0pctyxx0a10")  # Cyrillic, Greek, and l for 1


def refuse_slips(objective: Statement, groups: list[list[Statement]]) -> None:
    """Raise an `InputError` at the first slip. A group is what one statement of the author's stands for."""
    lines = [[objective], *groups]
    names = [{name for statement in group for name in _names(_body(statement))} for group in lines]
    _refuse_units([statement for group in groups for statement in group], objective)
    _refuse_two_spellings(lines, names)
    _refuse_products(lines, names)


def refuse_bullets(lines: list[Statement]) -> None:
    """Dashes are in doubt if some stand before a name or a list, or if the text has no other minus."""
    rest = [lines[0].text, *(line.text[2:] for line in lines[1:])]
    in_doubt = "-" not in "".join(rest) or any(re.search("^-|[:,]", text) for text in rest[1:])
    in_doubt &= not all(":" in text for text in rest[1:])  # before a name, a dash is no minus
    if len(lines) > 2 and all(line.text.startswith("- ") for line in lines[1:]) and in_doubt:
        raise lines[1].fault(
            "every line starts with a dash, which may be a bullet or a minus. "
            "Take the bullets away, or write the minus without a space, as in '-x'"
        )


def _body(statement: Statement) -> str:
    return statement.text.rpartition(":")[2]


def _names(text: str) -> list[str]:
    return re.findall(NAME, _NUMBERS.sub(" ", text))


def _refuse_units(statements: list[Statement], objective: Statement) -> None:
    """In "x + y <= 14 h", h is a unit unless it is a variable somewhere else."""
    known = set(_names(objective.text))
    suspects = []
    for statement in statements:
        body = _body(statement)
        signs = _UNIT, _UNIT_FIRST, _REMARK, _IN_BRACKETS, _CONSTANT
        if unit := next(filter(None, (sign.search(body) for sign in signs)), None):
            if unit.re in (_UNIT, _UNIT_FIRST) and (
                _NO_UNIT.fullmatch(unit["name"]) or _RATIO.fullmatch(body)
            ):
                known.add(unit["name"])
            suspects.append((statement, unit["name"]))
            body = body[: unit.start()] + " " + body[unit.end() :]
        known.update(_names(body))
    for statement, name in suspects:
        if name not in known:
            raise statement.fault(
                f"{name} would be a new variable; put a unit or a remark after a #. "
                f"If it is a variable, add the line '{name} >= 0'"
            )


def _refuse_two_spellings(lines: list[list[Statement]], names: list[set[str]]) -> None:
    """Beside x2 in the objective, an X2 is a slip if it comes once, or if no constraint has x2.

    Not so if some statement has both of such a pair: then the author tells them apart.
    """
    spellings: defaultdict[str, dict[str, set[int]]] = defaultdict(dict)
    for index, found in enumerate(names):
        for name in sorted(found):
            look = re.sub(r"(?<!\d)_|_(?!\d)", "", name.casefold().translate(_LOOK_ALIKE))
            spellings[look].setdefault(name, set()).add(index)
    pairs = [pair for alike in spellings.values() for pair in combinations(alike.items(), 2)]
    if any(here & there for (_, here), (_, there) in pairs):
        return
    for (first, here), (second, there) in pairs:
        alphabets = " (one has a letter of another alphabet)" * (first.isascii() != second.isascii())
        is_slack = (
            len(here) > 1 and re.search(rf"[-+] ?{second} ?=", lines[min(there)][0].text) and len(second) == 1
        )
        if alphabets or (0 in here and 1 in (len(here), len(there)) and not is_slack):
            where = "the objective" if 0 in here else f"line {lines[min(here)][0].line}"
            raise lines[min(there)][0].fault(
                f"{where} has {first} where the constraints have {second}{alphabets}. Spell them alike, "
                f"or if they are two variables, name both in one line: '{first}, {second} >= 0'"
            )


def _refuse_products(lines: list[list[Statement]], names: list[set[str]]) -> None:
    """Beside x and y, an xy that is written only once is their product; unless such names recur elsewhere."""
    uses = Counter(name for found in names for name in found)
    joined = {x: cut for x in uses for cut in range(1, len(x)) if x[:cut] in uses and x[cut:] in uses}
    if joined and all(uses[name] == 1 for name in joined):
        name, cut = min(joined.items())
        raise next(group[0] for group, found in zip(lines, names, strict=True) if name in found).fault(
            f"{name} looks like {name[:cut]} times {name[cut:]}, which is not linear. "
            f"If it is one variable, add the line '{name} >= 0'"
        )
