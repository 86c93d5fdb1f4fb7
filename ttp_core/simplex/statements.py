"""People type an LP in many ways. This cuts their text into plain statements, for `parsing` to read."""

import re
import unicodedata
from collections.abc import Iterator

NAME = r"[^\W\d]\w*"
NAMES = rf"{NAME}(?:\s*,\s*{NAME})*"

_SYMBOLS = str.maketrans(
    dict.fromkeys("≤⩽≦", "<=")
    | dict.fromkeys("≥⩾≧", ">=")
    | {"−": "-", "–": "-", "·": "*", "⋅": "*", "×": "*", "∞": "inf"}
    | {subscript: str(digit) for digit, subscript in enumerate("₀₁₂₃₄₅₆₇₈₉")}
)
_SUBJECT_TO = re.compile(
    r"(?:\b(?:subject to|such that|where)\b|\bs\.t\b\.?"
    r"|^(?:st(?=\s*$|:|\s+\w)|constraints:|objective:))\s*:?",
    re.IGNORECASE,
)
_BETWEEN = re.compile(r"(,(?!\d)|\band\b)")  # a comma before a digit is part of a number
_COMPLETE = re.compile(r"^(max|min)(imi[sz]e)?\b(?!\s*\w+\([^)]*$)|[<>=]|\b(free|unrestricted)\b", re.I)
_SHARED_RANGE = re.compile(rf"([-+\d./]+\s*<=)\s*({NAME}\s*,\s*{NAMES})\s*(<=\s*[-+\d./]+)")
_UNFINISHED = re.compile(r"([-+:=]|^(max|min)(imi[sz]e)?)$", re.IGNORECASE)
_LIST_NUMBER = re.compile(r"(?:\(?(\d+)\)|(\d+)\.)\s+")


def statements(text: str) -> list[tuple[int, str]]:
    """The objective and each constraint or bound, with the number of its line.

    >>> statements("max 3x + y s.t. x + y ≤ 4, x, y ≥ 0  # a plan")
    [(1, 'max 3x + y'), (1, 'x + y <= 4'), (1, 'x, y >= 0')]
    """
    text = "\n".join(line.partition("#")[0] for line in text.translate(_SYMBOLS).splitlines())
    text = re.sub(r"(\d*)([¼-¾⅐-⅞])", _fraction, _free_the_letter_e(text))
    text = re.sub(r"(?<![\w.])\d+(_\d{3})+", lambda digits: digits[0].replace("_", ""), text)
    found: list[tuple[int, str]] = []
    numbered = 0
    for place, line in enumerate(text.splitlines(), 1):
        for part in _parts(" ".join(line.split())):
            if (marker := _LIST_NUMBER.match(part)) and int(marker[1] or marker[2]) == numbered + 1:
                part, numbered = part[marker.end() :], numbered + 1
            if found and _UNFINISHED.search(found[-1][1]):
                found[-1] = found[-1][0], f"{found[-1][1]} {part}"
            elif part.lower() != "end":
                found.append((place, part))
    return found


def _parts(line: str) -> Iterator[str]:
    """A semicolon always ends a statement. A comma or an "and" does so once the statement is complete."""
    for clause in _SUBJECT_TO.sub(";", line).split(";"):
        if shared := _SHARED_RANGE.fullmatch(clause.strip()):  # 0 <= x, y <= 4
            yield from (f"{shared[1]} {name} {shared[3]}" for name in re.findall(NAME, shared[2]))
            continue
        part = ""
        for piece in _BETWEEN.split(clause):
            if piece not in (",", "and"):
                part += piece
            elif _COMPLETE.search(part.strip()):
                yield part.strip()
                part = ""
            elif part.strip():
                part += piece
        if part.strip():
            yield part.strip()


def _free_the_letter_e(text: str) -> str:
    """5e+4f may mean expresses and freight trains, and 2e1 twice e1. The rest of the text tells which."""
    numbered = set(re.findall(r"(?<![\w.])([eE])\d+\b", text))
    plain = set(re.findall(r"(?<![\w.])[eE]\b", text))
    plain |= set(re.findall(r"\d([eE])(?:\b(?![-+]\d)|\+[1-9][\d./]* *[^\W\d])", text))
    return re.sub(
        r"(?<![\w.])([\d.]+)([eE])(\d*)\b(?![-+]0\d)",
        lambda term: (
            f"{term[1]} {term[2]}{term[3]}" if term[2] in (numbered if term[3] else plain) else term[0]
        ),
        text,
    )


def _fraction(mixed: re.Match[str]) -> str:
    fraction = unicodedata.normalize("NFKC", mixed[2]).replace("\N{FRACTION SLASH}", "/")
    return f"({mixed[1]} + {fraction})" if mixed[1] else f"({fraction})"
