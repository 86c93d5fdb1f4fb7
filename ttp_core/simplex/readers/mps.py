"""The MPS format, fixed or free, with RANGES, BOUNDS, integer markers, OBJSENSE and OBJNAME.

Solvers' own readers pass over what they cannot place: a misspelt row, "1,5", or a sense that is stated in
another solver's way. This one refuses it.
"""

import math
import re

from ttp_core.errors import InputError
from ttp_core.simplex.program import Constraint, LinearProgram, Number, Variable, exact

_ENDLESS = 1e20  # solvers write "no limit" as this, or more
_NUMBER = re.compile(r"[-+]?((\d+\.?\d*|\.\d+)([ed][-+]?\d+)?|inf(inity)?)", re.IGNORECASE | re.ASCII)
_SENSE = r"(max|min)(?:imi[sz]e|imum|imi[sz]ation)?"
_SENSE_IN_A_COMMENT = re.compile(rf"\*\s*(?:obj(?:ective)?\s*)?sense\s*[:=\s]\s*{_SENSE}\s*", re.IGNORECASE)
_BY_PULP_4 = re.compile(r"\d\.\d{12}e(\d+|-\d)\b")  # PuLP 3 writes e+00
_SETTINGS = ("NAME", "OBJSENSE", "OBJSENS", "OBJNAME")  # these may have their value on the same line
_SECTIONS = ("ROWS", "COLUMNS", "RHS", "RANGES", "BOUNDS", "ENDATA")
_NOT_LINEAR = dict.fromkeys(["QUADOBJ", "QMATRIX", "QSECTION", "QCMATRIX"], "quadratic terms")
_NOT_LINEAR |= {"SOS": "special ordered sets", "INDICATORS": "indicator constraints", "CSECTION": "cones"}
_FIXED_FIELDS = [(1, 3), (4, 12), (14, 22), (24, 36), (39, 47), (49, 61)]
_BOUNDS_WITH_A_VALUE = ("UP", "LO", "FX", "LI", "UI")


def is_mps(text: str) -> bool:
    return all(re.search(rf"(?im)^[ \t]*{section}\s*$", text) for section in ("ROWS", "COLUMNS"))


def as_limit(value: float) -> Number:
    return exact(value) if abs(value) < _ENDLESS else math.copysign(math.inf, value)


def from_mps(text: str) -> LinearProgram:
    """The LP in an MPS file's text. Raises `InputError`, with the line, at anything it does not know."""
    if not re.search(r"(?im)^[ \t]*ENDATA\s*$", text):
        raise InputError("there is no ENDATA line: the file is cut short, or is not in MPS format")
    model, section = _Model(), ""
    for place, line in enumerate(text.replace("\xa0", " ").replace("−", "-").splitlines(), 1):
        words = line.split()
        if sense := _SENSE_IN_A_COMMENT.fullmatch(line.strip()):  # PuLP's way
            model.hinted_sense = sense[1].lower()
        if not words or words[0].startswith("*"):
            continue
        try:
            first = words[0].upper()
            at_margin = not line[0].isspace()
            if first in _NOT_LINEAR and at_margin and len(words) <= 2:
                raise InputError(f"it has {_NOT_LINEAR[first]}, so it is not a linear programme")
            if first in _SECTIONS and len(words) == 1:
                section = first
            elif first in _SETTINGS and (section in ("", *_SETTINGS) or (at_margin and len(words) <= 2)):
                section = first
                if words[1:]:
                    model.read(section, words[1:], line)
            elif section == "ENDATA":
                break
            else:
                model.read(section, words, line)
        except InputError as error:
            raise InputError(f"line {place}: {error}") from None
    if model.hinted_sense == "max" and not model.sense and _BY_PULP_4.search(text):
        raise InputError(
            "the comment *SENSE says to maximise, but PuLP 4 writes that above costs which it has negated. "
            "If it wrote this file, delete the comment and negate the optimum; if not, add OBJSENSE MAX"
        )
    return model.finish()


class _Model:
    """What the lines have said so far."""

    def __init__(self) -> None:
        self.sense = self.hinted_sense = self.objective = ""
        self.kinds: dict[str, str] = {}  # of each row: N, L, G or E
        self.terms: dict[str, dict[str, Number]] = {}
        self.sides: dict[str, dict[str, Number]] = {"RHS": {}, "RANGES": {}}
        self.bounds: dict[str, dict[str, Number]] = {}  # of each column, as far as they are stated
        self.integers: set[str] = set()
        self.among_integers = False
        self.fixed = False  # do names hold spaces, so that only their positions part the fields?
        self.set_names: dict[str, str] = {}

    def read(self, section: str, words: list[str], line: str) -> None:
        self.fixed |= section == "ROWS" and len(words) > 2 and not words[2].startswith("$")
        if section in _SECTIONS and (self.fixed or self.has_spaced_name(section, words, line)):
            words = [field for start, end in _FIXED_FIELDS if (field := line[start:end].strip())]
        if section in ("OBJSENSE", "OBJSENS"):
            if not (sense := re.fullmatch(_SENSE, " ".join(words), re.IGNORECASE)):
                raise InputError(f"the sense must be MAX or MIN, not {' '.join(words)!r}")
            self.sense = sense[1].lower()
        elif section == "OBJNAME":
            self.objective = " ".join(words)
        elif section == "ROWS":
            self.row(words)
        elif section == "COLUMNS":
            self.column(words)
        elif section in self.sides:
            self.one_set(section, words[0] if len(words) % 2 else "")
            for row, value in self.entries(words[len(words) % 2 :]):
                _once(self.sides[section], row, as_limit(value), f"{section} has two entries for {row}")
        elif section == "BOUNDS":
            self.bound(words[0].upper(), words[1:])
        elif section != "NAME" or not line.lstrip().upper().startswith("NAME"):
            raise InputError(f"{words[0][:40]!r} is not a section of an MPS file")

    def has_spaced_name(self, section: str, words: list[str], line: str) -> bool:
        if section == "BOUNDS":
            return " " in line[14:22].strip() and line[14:22].strip() in self.bounds
        in_place = line[12:14] == "  " and line[14:22].strip() in self.kinds
        return section != "ROWS" and in_place and " " in line[4:12].strip() and words[1] not in self.kinds

    def row(self, words: list[str]) -> None:
        if len(words) < 2 or words[0].upper() not in ("N", "L", "G", "E"):
            raise InputError(f"expected N, L, G or E and a row's name, but found {' '.join(words)[:40]!r}")
        if words[1] in self.kinds:
            raise InputError(f"two rows are called {words[1]}")
        self.kinds[words[1]], self.terms[words[1]] = words[0].upper(), {}

    def column(self, words: list[str]) -> None:
        marker = words[-1].strip("'\"").upper()
        if marker in ("INTORG", "INTEND"):
            self.among_integers = marker == "INTORG"
            return
        name = words[0]
        self.bounds.setdefault(name, {})
        if self.among_integers:
            self.integers.add(name)
        for row, value in self.entries(words[1:]):
            _once(self.terms[row], name, exact(value, "a coefficient"), f"{name} has two entries in {row}")

    def entries(self, words: list[str]) -> list[tuple[str, float]]:
        if len(words) > 2 and words[2].startswith("$") and words[2] not in self.kinds:  # a comment
            words = words[:2]
        if not words or len(words) % 2:
            raise InputError("expected a name, then rows and numbers in pairs; or is a heading misspelt?")
        for row in words[::2]:
            if row not in self.kinds:
                raise InputError(f"{row} is not in ROWS")
        return [(row, _number(value)) for row, value in zip(words[::2], words[1::2], strict=True)]

    def bound(self, kind: str, words: list[str]) -> None:
        if kind in ("SC", "SI"):
            raise InputError("it has semi-continuous variables, so it is not a linear programme")
        if kind not in (*_BOUNDS_WITH_A_VALUE, "FR", "MI", "PL", "BV") or not 0 < len(words) <= 3:
            raise InputError(f"expected a bound such as 'UP BND x 4', but found {' '.join([kind, *words])!r}")
        has_value = kind in _BOUNDS_WITH_A_VALUE or len(words) == 3
        has_value |= len(words) == 2 and words[1] not in self.bounds and bool(_NUMBER.fullmatch(words[1]))
        value = as_limit(_number(words.pop())) if has_value else 0
        if not words or words[-1] not in self.bounds:
            raise InputError(f"BOUNDS names {words[-1] if words else 'nothing'}, which is not in COLUMNS")
        self.one_set("BOUNDS", words[0] if len(words) > 1 else "")
        name = words[-1]
        lower = {"LO": value, "LI": value, "FX": value, "FR": -math.inf, "MI": -math.inf, "BV": 0}
        upper = {"UP": value, "UI": value, "FX": value, "FR": math.inf, "PL": math.inf, "BV": 1}
        for side, limits in ("lower", lower), ("upper", upper):
            if kind in limits and self.bounds[name].setdefault(side, limits[kind]) != limits[kind]:
                raise InputError(f"{name} has two different {side} bounds")
        if kind in ("BV", "LI", "UI"):
            self.integers.add(name)

    def one_set(self, section: str, name: str) -> None:
        if name and self.set_names.setdefault(section, name) != name:
            raise InputError(
                f"{section} has two sets, {self.set_names[section]} and {name}; keep one of them"
            )

    def finish(self) -> LinearProgram:
        notes = []
        free_rows = [row for row, kind in self.kinds.items() if kind == "N"]
        if self.objective and self.objective not in free_rows:
            raise InputError(f"OBJNAME is {self.objective}, but ROWS has no N row of that name")
        if self.sense and self.hinted_sense and self.sense != self.hinted_sense:
            raise InputError("OBJSENSE and the comment *SENSE disagree; delete the one that is wrong")
        if not self.bounds:
            raise InputError("there are no COLUMNS")
        goal = self.objective or next(iter(free_rows), "")
        if len(free_rows) > 1 and not self.objective:
            notes.append(f"The objective is the first N row, {goal}. OBJNAME can choose another.")
        if unbounded := [x for x, stated in self.bounds.items() if x in self.integers and not stated]:
            notes.append(
                f"Integer columns without bounds, such as {unbounded[0]}, are 0 or 1. PL lifts that."
            )
            self.bounds |= {x: {"upper": 1} for x in unbounded}
        costs = self.terms.get(goal, {})
        variables = [
            Variable(x, costs.get(x, 0), stated.get("lower", 0), stated.get("upper"), x in self.integers)
            for x, stated in self.bounds.items()
        ]
        rows = [self.constraint(row) for row, kind in self.kinds.items() if kind != "N"]
        maximise = (self.sense or self.hinted_sense) == "max"
        constant = -exact(self.sides["RHS"].get(goal, 0), "the objective's constant")
        return LinearProgram(variables, rows, maximise, constant, notes)

    def constraint(self, row: str) -> Constraint:
        kind, side = self.kinds[row], self.sides["RHS"].get(row, 0)
        width = self.sides["RANGES"].get(row, 0 if kind == "E" else math.inf)
        size = max(width, -width)
        reach = {"L": -size, "G": size, "E": width}[kind]
        other = reach if math.isinf(reach) else side + reach
        lower, upper = (other, side) if reach < 0 else (side, other)
        return Constraint(row, self.terms[row], lower, upper)


def _once(entries: dict[str, Number], key: str, value: Number, complaint: str) -> None:
    if key in entries:
        raise InputError(complaint)
    entries[key] = value


def _number(word: str) -> float:
    if not _NUMBER.fullmatch(word):
        raise InputError(f"expected a number such as 1.5, but found {word!r}")
    return float(word.lower().replace("d", "e"))
