"""Cut a typed LP into statements: its objective, and then each constraint or declaration."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from ttp_core.errors import InputError

NAME = r"[^\W\d]\w*"
NAMES = rf"{NAME}(?:\s*,\s*{NAME})*"
SENSE = r"(?:max|min|maks|mass(?=im))(?:im(?:i[sz]\w*|ier\w*|um|ali[sz]\w*))?\b\.?"
FREE = r"free|urs|u\.r\.s|unrestricted(?: in sign)?|unconstrained|frei|libres?|livres?|slobodn\w"
INTEGER = r"integers?|integral|int|gin|generals?|whole(?: numbers?)?|ganzzahlig|enti[eè]re?s?|"
INTEGER += r"entei?r[oa]s?|inteir[oa]s?|cjelobrojn\w"
BINARY = r"binary|binaries|bin|binär|binaires?|binari[oa]s?|binarn\w"
KIND = rf"(?:{FREE}|{INTEGER}|{BINARY}|non-? ?negative|non-? ?positive)\b"

_OUTSIDE_BRACKETS = r"(?:(?![^()\[\]{}]{0,300}+[)\]}])|(?=\s*\d+\) \S))"  # 2) opens an item of a list
SUBJECT_TO = re.compile(
    r"(?:\b(?:subj(?:ect|ected|\.) to(?: the)?(?: following)?(?: constraints?| conditions| restrictions)?"
    r"|such that|so that|where|sujet[oa] a|sujeito a|soggetto a|sous (?:les )?contraintes"
    r"|unter den nebenbedingungen|uz (?:uvjete|uslove|ograničenja))\b"
    r"|\b(?:s\.t\.c|s\. ?[tac]|u\.d\.n|p\.o)\b\.?"
    r"|^(?:st(?=\s*$|[:.]|\s+\w)|s/t\b(?!\s*[-+<>=])|with(?= )|constraints:|objective(?: function)?:"
    r"|(?:constraints|bounds|nebenbedingungen|restricciones|contraintes)(?=:?$)))"
    rf"{_OUTSIDE_BRACKETS}\s*:?",
    re.IGNORECASE,
)
# A comma before a digit is part of a number, and one before "j = 1, 2" or "for all j" ends nothing.
_INDICES = r"[ijk]\s*(?:=\s*\d+[\s,]*(?:,\s*\d+\s*(?![\w*]| *[-+<>=])|\.\.)|in )"
_BETWEEN = re.compile(rf"(,(?!\d|\s*(?:for\b|\.\.|{_INDICES}))|\band\b){_OUTSIDE_BRACKETS}")
_COMPLETE = re.compile(rf"^{SENSE}|[<>=]|\w {KIND}|\w in ", re.IGNORECASE)
_SHARED_RANGE = re.compile(rf"(?<![\d.])[-+\d./]+\s*<=\s*{NAME}\s*(,\s*({NAME}|\.+)\s*)+<=\s*[-+\d./]+")
_RUN_ON = re.compile(rf"[<>=]\s*[\d.]+ ({NAME})((?:\s*,\s*{NAME})+)\s*>=\s*0$")  # x <= 18 x, y >= 0
_UNFINISHED = re.compile(rf"([-+:=]|^{SENSE})$", re.IGNORECASE)
_SENSE_LAST = re.compile(rf"([^<>]+?)\s*-*->\s*({SENSE})!?(.*)", re.IGNORECASE)
_HEADING = re.compile(rf"({KIND})(?: variables)?:?", re.IGNORECASE)
_NEAR = 150  # what settles the meaning of a comma stands this close to it, or at the statement's start
_BREAK = ""  # stands among the parts where the text says "subject to"


class Statement(NamedTuple):
    line: int
    text: str

    def fault(self, cause: object) -> InputError:
        return InputError(f"line {self.line}, '{self.text[:80]}': {cause}")


def statements(text: str) -> list[Statement]:
    """The statements of a plain text. One may run over several lines, and a line may hold several.

    >>> [statement.text for statement in statements("max 3x + y s.t. x + y <= 4, x, y >= 0")]
    ['max 3x + y', 'x + y <= 4', 'x, y >= 0']
    """
    lines = [Statement(place, " ".join(line.split())) for place, line in enumerate(text.split("\n"), 1)]
    parts = [Statement(line.line, part) for line in lines for part in _parts(line)]
    found: list[Statement] = []
    heading, broken, ended = "", False, False
    for index, (place, part) in enumerate(parts):
        following = parts[index + 1].text if index + 1 < len(parts) else ""
        if part == _BREAK:
            broken = bool(found)
        elif part.lower() == "end":
            ended = True
        elif ended and part.lower().startswith("int "):
            raise parts[index].fault("after END, LINDO means 0 or 1 by this; write 'binary' or 'integer'")
        elif (kind := _HEADING.fullmatch(part)) and _only_names(following):
            heading = kind[1]
        elif heading and _only_names(part):
            found.append(Statement(place, f"{heading} {part}"))
        elif found and (
            _UNFINISHED.search(found[-1].text[-_NEAR:]) or _goes_on(found, part, following, broken)
        ):
            found[-1] = Statement(found[-1].line, f"{found[-1].text} {part}")
        elif not found and (last := _SENSE_LAST.fullmatch(part)):
            found.append(Statement(place, f"{last[2]} {last[1]}{last[3]}"))
        else:
            found.append(Statement(place, part))
    return found


def _only_names(part: str) -> bool:
    return bool(re.fullmatch(rf"{NAME}(?:[\s,]+{NAME})*", part)) and not re.search(
        rf"(?i)\b{KIND}|^end$", part
    )


def _goes_on(found: list[Statement], part: str, following: str, broken: bool) -> bool:
    """Is this part the rest of the last statement, although that did not end in a sign?"""
    if re.fullmatch(r"[-. ]*\([\w. ]+\)", part):  # a label, cut off by a comma or a line's end
        return True
    if len(found) > 1:
        last = found[-1].text
        return part[0] in "+-<>=" and not (_COMPLETE.search(last) or re.match(rf"(?i){KIND} \w", last))
    compares, next_compares = (re.search("[<>=]", text) for text in (part, following))
    may_start_a_constraint = following.startswith(("<", ">", "=")) or (next_compares and following[0] in "+-")
    return part[0] in "+-" and not (broken or compares or may_start_a_constraint)


def _parts(line: Statement) -> Iterator[str]:
    """A semicolon always ends a statement. A comma or an "and" does so once the statement is complete."""
    if (run_on := _RUN_ON.search(line.text)) and run_on[1] not in re.findall(NAME, run_on[2]):
        raise line.fault(f"is {run_on[1]} a factor, or the start of a new line? Part them with * or ;")
    for index, section in enumerate(SUBJECT_TO.split(line.text)):
        if index:
            yield _BREAK
        for clause in section.split(";"):
            pieces, part, at = _BETWEEN.split(clause), "", 0
            ranges = [found.span() for found in _SHARED_RANGE.finditer(clause)]
            if ranges and clause[slice(*ranges[0])] == clause.strip(" ,"):
                pieces = [clause]
            for piece in pieces:
                near, at = clause[at : at + _NEAR], at + len(piece)
                before = (part if len(part) < 2 * _NEAR else f"{part[:_NEAR]} {part[-_NEAR:]}").strip()
                if piece not in (",", "and"):
                    part += piece
                elif any(start == at - len(piece) - len(part.lstrip()) for start, _ in ranges):
                    raise line.fault("is '0 <= x, y <= 4' one range or two limits? Give it its own line")
                elif _ends_here(before, near):
                    yield part.strip()
                    part = ""
                elif before:
                    part += piece
            if part := re.sub(r"(?<!\.)[.,]$", "", part.strip()).strip():
                yield part


def _ends_here(before: str, after: str) -> bool:
    """Not inside "x_j >= 0, j = 1, 2, 3", nor inside "free x, y"."""
    if (each := re.match(r",\s*([ijk])\s*=\s*\d", after)) and re.search(rf"\b[^\W\d]_?{each[1]}\b", before):
        return False
    if re.search(r"\b[ijk]\s*=[\d\s,.]+$", before) and re.match(
        r",\s*(\d+|[nm](?=\.?$))\s*(,|\.?$|\()", after
    ):
        return False
    if re.match(rf"(?i){KIND} \w", before) and re.search(rf"(?i)[<>=]|\b{KIND}", after):
        return True
    return bool(_COMPLETE.search(before))
