"""An LP as people type it, or paste it from a book."""

import ast
import keyword
import math
import re

from ttp_core.errors import InputError
from ttp_core.simplex.program import Constraint, LinearProgram, Number, Variable, exact, named_in_order
from ttp_core.simplex.readers.declarations import spelt_out
from ttp_core.simplex.readers.labels import without_labels
from ttp_core.simplex.readers.names import Names
from ttp_core.simplex.readers.slips import refuse_bullets, refuse_slips
from ttp_core.simplex.readers.statements import NAME, SENSE, Statement, statements
from ttp_core.simplex.readers.typography import plain, without_comments

_Terms = dict[str, Number]  # the constant goes by the name ""

_TITLE = r"(?:[^\W\d][\w ,]*?[ ,:]+)??(?P<title>\w+)(?:\s*\([\w, ]*\))?\s*(?P<mark>[:=])"
_GOAL = re.compile(rf"(?P<sense>{SENSE})\s*:?\s*(?:{_TITLE})?(?P<sum>.*)", re.IGNORECASE)
_COEFFICIENT = re.compile(r"(?<![\w.])((?>(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?))\s*(?=[^\W\d]|\()")
_EATEN_BACKSLASH = re.compile(
    r"\x08[a-z]+|\a[a-z]+|\f(rac|orall)|\t(ext[a-z]*\{|imes\b|frac|ag\{)|\r(ight\b|m\b)|\nonumber|\vphantom"
)
_RAW = 'In Python, put an r before the quotation marks of LaTeX: r"""\\max ..."""'
_DIALECTS = {  # the sign of one, and what to change
    r"(?i)@(gin|bin|free|bnd)\b|\b(max|min) *=": "This looks like LINGO: write 'max' without =, 'x integer' "
    "for @gin(x), 'x binary' for @bin(x), <= for <, and # for !",
    r"(?ims)^ *(st|subject to|s\.t\.) *$.*^ *end *\n\s*(gin|int|free|sub|slb) |\A *!": "This looks like "
    "LINDO: write <= for <, 'x integer' for GIN, 'x binary' for INT, 'x <= 4' for SUB, and # for !",
    r"(?s)\A(?!.*\\\\)(?=.*\\[lg]e).* \\ ": _RAW,
}


def from_text(text: str) -> LinearProgram:
    """The LP in a text, with `notes` on what was assumed. Raises `InputError`, with the line."""
    if eaten := _EATEN_BACKSLASH.search(text):
        line = text.count("\n", 0, eaten.start()) + 1
        command = eaten[0].translate(str.maketrans("\a\b\f\n\r\t\v", "abfnrtv"))
        raise InputError(f"line {line}: \\{command} has lost its backslash. {_RAW}")
    names = Names()
    try:
        return _read(statements(plain(names.hidden(without_comments(text)))), _Draft(names))
    except InputError as error:
        advice = next((f". {advice}" for sign, advice in _DIALECTS.items() if re.search(sign, text)), "")
        raise InputError(names.restored(str(error)) + advice) from None


def _read(lines: list[Statement], draft: "_Draft") -> LinearProgram:
    notes: list[str] = []
    lines = without_labels(lines, notes)
    if not lines or not (goal := _GOAL.fullmatch(lines[0].text)):
        cause = "an LP starts with its objective, such as 'max 3x + 2y' or 'min x - y'"
        raise lines[0].fault(f"{cause}; put a title after a #") if lines else InputError(cause)
    refuse_bullets(lines)
    objective = Statement(lines[0].line, goal["sum"])
    groups = spelt_out([objective, *lines[1:]], notes)
    refuse_slips(objective, groups)
    for written, group in zip(lines, [[objective], *groups], strict=True):
        try:
            for statement in group:
                if statement is objective:
                    draft.costs = draft.terms(_syntax(statement.text))
                else:
                    draft.read(statement.text)
        except (InputError, RecursionError) as error:
            cause = str(error) if isinstance(error, InputError) else "it is too long; build this LP in PuLP"
            raise written.fault(cause) from None
    if goal["mark"] == "=" and draft.stands_alone(title := goal["title"]):
        raise lines[0].fault(f"{title} names the objective, so write out its sum where {title} is limited")
    return draft.finish(maximise=goal["sense"].lower().startswith("ma"), notes=notes)


class _Draft:
    """What the lines have said so far."""

    def __init__(self, labels: Names) -> None:
        self.labels = labels
        self.costs: _Terms = {}
        self.names: dict[str, None] = {}  # the variables, in order of appearance
        self.bounds: dict[str, tuple[Number, Number]] = {}
        self.integers: set[str] = set()
        self.free: list[str] = []
        self.rows: list[Constraint] = []

    def read(self, statement: str) -> None:
        label, _, body = (part.strip() for part in statement.rpartition(":"))
        label = self.labels.restored(label)
        run_on = re.fullmatch(r"(.*?)[<>=≤≥]+\s*-?[\d.]+\s+\S.*", label)
        if run_on and self.names.keys() >= set(re.findall(NAME, run_on[1].rpartition(":")[2])):
            raise InputError("a constraint stands before a colon; start each one on a new line")
        if declared := re.fullmatch(rf"({NAME}) (free|integer)", body):
            self.names[declared[1]] = None
            if declared[2] == "free":
                self.bound(declared[1], -math.inf, math.inf)
                self.free.append(declared[1])
            else:
                self.integers.add(declared[1])
        else:
            self.compare(label, _syntax(body))

    def compare(self, label: str, node: ast.expr) -> None:
        lower: Number
        upper: Number
        match node:
            case ast.Compare(left, [ast.LtE() | ast.GtE() | ast.Eq() as sign], [right]):
                endless = _infinity(right)
                terms = _plus(self.terms(left), {} if endless else self.terms(right), -1)
                limit = (endless or 0) - terms.pop("", 0)
                lower = -math.inf if isinstance(sign, ast.LtE) else limit
                upper = math.inf if isinstance(sign, ast.GtE) else limit
                if isinstance(right, ast.Name) and terms == {right.id: -1}:  # 0 <= x is x >= 0
                    terms, lower, upper = {right.id: 1}, -upper, -lower
                is_bound = lower <= 0 and upper == math.inf and not (endless and isinstance(sign, ast.LtE))
            case ast.Compare(left, [ast.LtE(), ast.LtE()], [middle, right]) | ast.Compare(
                right, [ast.GtE(), ast.GtE()], [middle, left]
            ):
                terms = self.terms(middle)
                shift = terms.pop("", 0)
                lower, upper = self.limit(left) - shift, self.limit(right) - shift
                is_bound = True
            case _:
                raise InputError("a constraint compares with <=, >= or =, as in 'x + 2y <= 14'")
        if is_bound and not label and list(terms.values()) == [1]:
            self.bound(next(iter(terms)), lower, upper)
        else:
            self.rows.append(Constraint(label, terms, lower, upper))

    def bound(self, name: str, lower: Number, upper: Number) -> None:
        self.names[name] = None
        old_lower, old_upper = self.bounds.get(name, (lower, upper))
        self.bounds[name] = max(lower, old_lower), min(upper, old_upper)

    def limit(self, node: ast.expr) -> Number:
        value = _infinity(node) or _constant(self.terms(node))
        if value is None:
            raise InputError("the two ends of a double inequality must be numbers")
        return value

    def terms(self, node: ast.expr) -> _Terms:
        match node:
            case ast.Constant(int() | float() as value):
                return {"": exact(value)}
            case ast.Name(name) if name != "inf":
                self.names[name] = None
                return {name: 1}
            case ast.UnaryOp(ast.UAdd() | ast.USub() as sign, operand):
                return _plus({}, self.terms(operand), 1 if isinstance(sign, ast.UAdd) else -1)
            case ast.BinOp(left, ast.Add() | ast.Sub() as sign, right):
                return _plus(self.terms(left), self.terms(right), 1 if isinstance(sign, ast.Add) else -1)
            case ast.BinOp(left, ast.Mult(), right):
                first, second = self.terms(left), self.terms(right)
                for terms, other in (first, second), (second, first):
                    if (factor := _constant(other)) is not None:
                        return _plus({}, terms, factor)
            case ast.BinOp(left, ast.Div(), right):
                terms, divisor = self.terms(left), _constant(self.terms(right))
                if divisor == 0:
                    raise InputError("it divides by zero")
                if divisor:
                    return _plus({}, terms, 1 / divisor)
        raise InputError(f"'{ast.unparse(node)}' is not a linear expression")

    def stands_alone(self, name: str) -> bool:
        """Is this variable limited, and yet tied to nothing else?"""
        rows = [row for row in self.rows if name in row.terms]
        limited = rows or self.bounds.get(name, (0, math.inf))[1] < math.inf
        return bool(limited) and name not in self.costs and all(len(row.terms) == 1 for row in rows)

    def finish(self, *, maximise: bool, notes: list[str]) -> LinearProgram:
        rows: list[Constraint] = []
        for row in self.rows:
            name, *_ = *row.terms, ""
            negative = row.lower is None and row.upper is not None and row.upper <= 0
            if negative and not row.name and row.terms == {name: 1} and name not in self.bounds:
                self.bound(name, -math.inf, row.upper or 0)  # x <= 0 replaces x >= 0; it does not join it
            else:
                rows.append(row)
        names = list(self.names)
        if len({name.rstrip("0123456789") for name in names}) == 1:
            names.sort(key=lambda name: (len(name), name))  # x1, x2, x3, even if x2 was mentioned first
        variables = []
        for x in names:
            lower, upper = self.bounds.get(x, (0, math.inf))
            variables.append(Variable(x, self.costs.get(x, 0), lower, upper, integer=x in self.integers))
        notes = [*dict.fromkeys(notes), *self.assumptions(rows)]
        return LinearProgram(variables, named_in_order(rows), maximise, self.costs.get("", 0), notes)

    def assumptions(self, rows: list[Constraint]) -> list[str]:
        notes = []
        used = self.costs.keys() | {name for row in rows for name in row.terms}
        if idle := [x for x in self.names if x not in used]:
            notes.append(f"In neither the objective nor a constraint: {', '.join(idle)}.")
        if signed := [x for x in self.free if self.bounds[x][0] == 0]:
            notes.append(f"Called both free and ≥ 0, and taken to be ≥ 0: {', '.join(signed)}.")
        # Who writes x ≥ 0 and nothing for y, or a negative limit for y, may have meant y to be free.
        alone = [row for row in rows if list(row.terms.values()) == [1]]
        floors = {x: row.lower for row in alone for x in row.terms if row.lower is not None}
        signs_given = (0, math.inf) in self.bounds.values()
        unsigned = [x for x in self.names if x not in self.bounds]
        if doubtful := [x for x in unsigned if (floors[x] < 0 if x in floors else signs_given)]:
            notes.append(f"Taken to be ≥ 0: {', '.join(doubtful)}. If not, write '{doubtful[0]} free'.")
        return notes


def _syntax(text: str) -> ast.expr:
    """Python's parser finds the structure, once 3x reads 3*x and = reads ==. Nothing is run."""
    if "," in text:
        raise InputError("write decimals with a point, and large numbers without commas")
    if re.match(r"\s*(\(?\d+\)|\d+\.)\s", text):
        raise InputError("number the constraints 1, 2, 3 and so on, or give them names, as in 'track: ...'")
    if "^" in text:
        raise InputError("a power is not a linear expression; write a number in full, and an index as x1")
    if reserved := [name for name in re.findall(NAME, text) if keyword.iskeyword(name)]:
        raise InputError(f"'{reserved[0]}' cannot be the name of a variable")
    text = re.sub(r"(?<![<>=!])=(?!=)", "==", text)
    text = re.sub(r"\)\s*(?=[^\W\d]|\()", ")*", _COEFFICIENT.sub(r"\1*", text))
    try:
        return ast.parse(text.strip(), mode="eval").body
    except (SyntaxError, ValueError, MemoryError):
        raise InputError(
            "cannot read it; write terms like '3x - 1/2 y', names as one word, and remarks after a #"
        ) from None


def _plus(terms: _Terms, others: _Terms, factor: Number) -> _Terms:
    return terms | {name: terms.get(name, 0) + factor * a for name, a in others.items()}


def _constant(terms: _Terms) -> Number | None:
    return terms[""] if terms.keys() == {""} else None


def _infinity(node: ast.expr) -> float | None:
    return {"inf": math.inf, "+inf": math.inf, "-inf": -math.inf}.get(ast.unparse(node))
