r"""CPLEX's .lp format, as PuLP, HiGHS and Gurobi write it.

    \ a comment
    Maximize    obj: 7 coal + 4 timber
    Subject To  track: 2 coal + timber <= 11
    Bounds      timber <= 5
    General     coal
    End

Each heading starts a line. Only Bounds changes a variable's bounds, and < means ≤.
"""

import math
import re
from collections import deque
from typing import NamedTuple

from ttp_core.errors import InputError
from ttp_core.simplex.program import Constraint, LinearProgram, Number, Variable, exact, named_in_order
from ttp_core.simplex.readers.mps import as_limit

_SECTIONS = {
    "max": r"max(?:imi[sz]e|imum)?",
    "min": r"min(?:imi[sz]e|imum)?",
    "rows": r"subject to|such that|s\.t\.|st\.?",
    "other": r"semi-continuous|semis?|sos[12]?|lazy constraints|user cuts|general constraints",
    "bounds": r"bounds?",
    "integer": r"generals?|gen|integers?",
    "binary": r"binary|binaries|bin",
    "end": r"end",
}
_HEADING = re.compile(
    "(?:" + "|".join(f"(?P<{name}>{words})" for name, words in _SECTIONS.items()) + r")(?::$|$| (?![<>=:]))",
    re.IGNORECASE,
)
_BANNER = re.compile(r"(?s)\A\s*\\\*(?:(?!\n\s*(?i:max|min)).)*?\*\\")  # only this may run over lines
_TOKEN = re.compile(
    r"(?P<label>[^\s:<>=+]+)\s*:|(?P<sign>[-+])|(?P<compare><=?|>=?|=[<>]?)"
    r"|(?P<number>(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?|inf(?:inity)?(?![^\s<>=]))"
    r"|(?P<name>[^-+\s:<>=*^/\[\](),][^-+\s:<>=*^/]*)|(?P<other>\S)",
    re.IGNORECASE,
)


class _Token(NamedTuple):
    line: int
    kind: str
    text: str


def has_end(text: str) -> bool:
    return bool(re.search(r"(?im)^[ \t]*end[ \t]*(\\.*)?$", text))


def is_unlike_typed_text(text: str) -> bool:
    """Has it a comment, a section or a comparison that typed text lacks?"""
    sections = "|".join(_SECTIONS[name] for name in ("bounds", "integer", "binary"))
    return bool(re.search(rf"(?im)\\|^[ \t]*({sections})[ \t]*$|(?<![-=])[<>](?!=)", text))


def has_comment(text: str) -> bool:
    """Does it start with a comment of this format, as a solver's files do?"""
    return bool(re.match(r"\s*\\(?:[*\s]|Problem|ENCODING)", text))


def from_cplex(text: str) -> LinearProgram:
    """The LP in a .lp file's text. Raises `InputError`, with the line, at anything that is not linear."""
    sections = _sections(text.replace("\r\n", "\n"))
    model = _Model()
    for section, tokens in sections:
        while tokens:
            line = tokens[0].line
            try:
                model.read(section, tokens)
            except InputError as error:
                raise InputError(f"line {line}: {error}") from None
    return model.finish(maximise=sections[0][0] == "max")


def _sections(text: str) -> list[tuple[str, deque[_Token]]]:
    sections: list[tuple[str, deque[_Token]]] = []
    text = _BANNER.sub(lambda comment: "\n" * comment[0].count("\n"), text)
    lines = [line.partition("\\")[0] for line in text.split("\n")]
    last = max((place for place, line in enumerate(lines, 1) if line.strip()), default=0)
    by_pulp = {"Subject To", "End"} <= set(lines) and not lines[0]  # which lists variables at the margin
    names = set[str]()
    for place, line in enumerate(lines, 1):
        words = " ".join(line.split())
        if heading := _HEADING.match(words):
            section, rest = str(heading.lastgroup), words[heading.end() :]
            in_list = bool(sections) and sections[-1][0] in ("integer", "binary")
            if len(sections) < 2 and section == ("rows" if sections else section):
                is_variable = False
            elif rest:  # a variable may be called "bin" or "end"
                starts_sum = rest[0] in "+-" and section != "bounds"
                is_variable = heading[section] in names or starts_sum or rest.lower() == "free"
            else:
                stands_as_one = line[0].isspace() or (by_pulp and line.islower())
                is_variable = in_list and stands_as_one and words in names and place < last
            if not is_variable:
                sections.append((section, deque()))
                words = rest
        if line.strip() and (not sections or (sections[-1][0] in ("max", "min")) != (len(sections) == 1)):
            raise InputError(f"line {place}: a .lp file has one objective, first, under Maximize or Minimize")
        for token in _TOKEN.finditer(words):
            kind = str(token.lastgroup)
            sections[-1][1].append(_Token(place, kind, token[kind]))
            names.add(token["name"])
    if not sections or sections[-1][0] != "end":
        raise InputError("there is no End line: the file is cut short, or is not in CPLEX's .lp format")
    return sections


class _Model:
    """What the sections have said so far."""

    def __init__(self) -> None:
        self.costs: dict[str, Number] = {}
        self.rows: list[Constraint] = []
        self.bounds: dict[str, list[Number]] = {}  # of every variable, in order of appearance
        self.integers: set[str] = set()

    def read(self, section: str, tokens: deque[_Token]) -> None:
        """Take one statement off the front of a section."""
        if section in ("max", "min"):
            _take(tokens, "label")
            self.costs = self.terms(tokens)
            if tokens:
                _need(tokens, "sign")
        elif section == "rows":
            self.row(tokens)
        elif section == "bounds":
            self.bound(tokens)
        elif section in ("integer", "binary"):
            self.integers.add(name := self.variable(_need(tokens, "name")))
            if section == "binary":
                self.bounds[name] = [max(self.bounds[name][0], 0), min(self.bounds[name][1], 1)]
        else:
            raise InputError("only an objective, constraints, bounds and integer variables can be read")

    def variable(self, name: str) -> str:
        if name.count("(") != name.count(")") or re.search("^[^(\\[]*,|[≤≥−–;]", name):
            raise InputError(f"'{name}' is not a name")
        self.bounds.setdefault(name, [0, math.inf])
        return name

    def terms(self, tokens: deque[_Token]) -> dict[str, Number]:
        """A sum. Its constant goes by the name ""."""
        terms: dict[str, Number] = {}
        while tokens and tokens[0].kind in (("sign",) if terms else ("sign", "number", "name")):
            sign, size, name = _sign(tokens), _take(tokens, "number"), _take(tokens, "name")
            name = name if size else name or _need(tokens, "name")
            terms[name and self.variable(name)] = terms.get(name, 0) + sign * exact(float(size or 1))
        return terms

    def row(self, tokens: deque[_Token]) -> None:
        label, terms = _take(tokens, "label"), self.terms(tokens)
        compare = _need(tokens, "compare")
        limits: list[Number] = [-math.inf, math.inf]
        if terms.keys() == {""} and _is_range(tokens):  # 2 <= x + y <= 5
            _restrict(limits, _mirrored(compare), terms[""])
            terms, compare = self.terms(tokens), _need(tokens, "compare")
        line = tokens[0].line if tokens else 0
        _restrict(limits, compare, _limit(tokens))
        if tokens and tokens[0].line == line and tokens[0].kind != "label":
            raise InputError(f"'{tokens[0].text}' follows the right-hand side, which must be one number")
        shift = terms.pop("", 0)
        self.rows.append(Constraint(label, terms, limits[0] - shift, limits[1] - shift))

    def bound(self, tokens: deque[_Token]) -> None:
        first = None if tokens[0].kind == "name" else (_limit(tokens), _need(tokens, "compare"))
        limits = self.bounds[self.variable(_need(tokens, "name"))]
        if first:
            _restrict(limits, _mirrored(first[1]), first[0])
        if not first and tokens and tokens[0].text.lower() == "free":
            tokens.popleft()
            limits[:] = -math.inf, math.inf
        elif compare := _take(tokens, "compare") if first else _need(tokens, "compare"):
            _restrict(limits, compare, _limit(tokens))

    def finish(self, *, maximise: bool) -> LinearProgram:
        variables = [
            Variable(x, self.costs.get(x, 0), lower, upper, integer=x in self.integers)
            for x, (lower, upper) in self.bounds.items()
        ]
        return LinearProgram(variables, named_in_order(self.rows), maximise, self.costs.get("", 0))


def _take(tokens: deque[_Token], kind: str) -> str:
    return tokens.popleft().text if tokens and tokens[0].kind == kind else ""


def _need(tokens: deque[_Token], kind: str) -> str:
    if text := _take(tokens, kind):
        return text
    wanted = {"sign": "+ or -", "compare": "<=, >= or =", "name": "a variable", "number": "a number"}[kind]
    found = f"'{tokens[0].text}'" if tokens else "the end of the section"
    raise InputError(f"expected {wanted}, but found {found}. Only linear terms can be read, as in 3 x - y")


def _sign(tokens: deque[_Token]) -> int:
    sign = 1
    while text := _take(tokens, "sign"):
        sign *= -1 if text == "-" else 1
    return sign


def _limit(tokens: deque[_Token]) -> Number:
    return as_limit(_sign(tokens) * float(_need(tokens, "number")))


def _is_range(tokens: deque[_Token]) -> bool:
    """After a number and a comparison, does a variable follow on that line?"""
    for token in tokens:
        if token.line != tokens[0].line or token.kind not in ("sign", "number"):
            return token.line == tokens[0].line and token.kind == "name"
    return False


def _mirrored(compare: str) -> str:
    return compare.translate(str.maketrans("<>", "><"))


def _restrict(limits: list[Number], compare: str, limit: Number) -> None:
    if "<" not in compare:
        limits[0] = limit
    if ">" not in compare:
        limits[1] = limit
