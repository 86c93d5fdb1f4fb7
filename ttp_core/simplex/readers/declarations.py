"""Statements about the variables themselves are spelt out, in three forms that `typed` reads.

x free        x integer        x >= 0, or any other comparison of one variable with numbers
"""

import re
from collections.abc import Collection, Iterator

from ttp_core.errors import InputError
from ttp_core.simplex.readers.statements import BINARY, FREE, INTEGER, KIND, NAME, Statement

_MOST_IN_A_RANGE = 1000
_LIMIT = r"[-+]?\s*(?:[\d./]+(?:e[-+]?\d+)?|inf)"
_LIST = rf"(?:\((?=.*,))?{NAME}(?:(?:\s*,\s*(?:and )?|\s+and\s+|\s*,?\s*\.{{2,}}\s*,?\s*){NAME})*\)?"
_ALL = r"(?:all|both|every|each)(?: (?:the |decision )*(?:variables?|vars))?"
_SUBJECT = rf"(?P<names>{_ALL}(?! *{NAME} *[,<>=])|{_LIST})"
_ZERO_OR_ONE = r"0(?: or | ?[-/] ?)1|1(?: or | ?/ ?)0|\{0, ?1\}(?!\^)"
_SET = rf"in (?:[ZNRB](?![^\W\d_]).*|\{{[^{{}}]*\}}(?:\^\w+)?|\[[^\[\]]*\])|(?:= ?|in )?(?:{_ZERO_OR_ONE})"
_QUALITY = rf"{KIND}|{_SET}"
_FILLER = r"(?:[\s,()]|\b(?:is|are|must be|an?|and|all|both|variables?|valued)\b)*"
_QUALITIES = rf"(?P<qualities>(?:{_FILLER}(?<![^\W\d])(?:{_QUALITY}))*){_FILLER}"
_NAMES_FIRST = re.compile(
    rf"(?:all (?={NAME}))??(?P<before>{_LIMIT}\s*[<>]=\s*)?{_SUBJECT}"
    rf"(?P<after>\s*(?!= ?(?:{_ZERO_OR_ONE})$)[<>=]?=\s*{_LIMIT}(?![\w.]| or))?:?{_QUALITIES}",
    re.IGNORECASE,
)
_NAMES_LAST = re.compile(rf"(?P<qualities>{KIND})(?: variables?)?:?\s+(?P<names>{NAME}[\w\s,.]*)", re.I)
_FOR_EACH = re.compile(
    r"(?P<body>.*?)[\s,(]+(?:for (?:all |each |every )?)?(?P<index>[ijk])"
    r"(?:\s*(?:=|in)\s*\{?(?P<values>\d[\d\s,.]*?)(?P<open>(?<=[.,\s])[nm])?\}?)?\)?"
)


def spelt_out(statements: list[Statement], notes: list[str]) -> list[list[Statement]]:
    """For each statement after the objective, the plain ones that it stands for.

    >>> lines = [Statement(1, "x1 + x2"), Statement(2, "x_j in Z")]
    >>> [statement.text for statement in spelt_out(lines, [])[0]]
    ['x1 integer', 'x2 integer']
    """
    objective, *others = statements
    sums = [objective.text]
    sums += [s.text.rpartition(":")[2] for s in others if not _declaration(_for_each(s.text, []), set())]
    found = dict.fromkeys(name for text in sums for name in re.findall(NAME, text))
    variables = dict.fromkeys(name for name in found if _in_a_sum(name, sums))
    groups: list[list[Statement]] = []
    on_this_line: list[list[str]] = []  # the names in each declaration so far
    for before, statement in zip(statements, others, strict=False):
        if statement.line != before.line:
            on_this_line = []
        try:
            text = _for_each(statement.text, variables)
            has_no_names = not any(x in variables or x in ("all", "All") for x in re.findall(NAME, text))
            if has_no_names and (alone := re.fullmatch(_QUALITIES, text, re.IGNORECASE)):
                if len(on_this_line) != 1:
                    raise InputError("say which variables are meant, as in 'x, y integer'")
                plain = [line for name in on_this_line[0] for line in _qualities(name, alone[1])]
            elif parts := _declaration(text, variables):
                on_this_line.append(names := _names(parts, variables, notes))
                if parts["after"] and parts["qualities"].strip() and len(on_this_line) > 1:
                    raise InputError("say on a line of its own which variables are meant")
                plain = [line for name in names for line in _statements(name, parts)]
            else:
                plain = [statement.text]
        except InputError as error:
            raise statement.fault(error) from None
        groups.append([Statement(statement.line, line) for line in plain])
    return groups


def _in_a_sum(name: str, sums: list[str]) -> bool:
    """A word such as "whole" is a variable only if it has a sign or a number beside it."""
    if not re.fullmatch(rf"{KIND}|all|and|both|are", name, re.IGNORECASE):
        return True
    return any(re.search(rf"[-+\d]\s*{name}\b|\b{name}\s*[-+<>=]", text) for text in sums) or name in sums[0]


def _declaration(text: str, variables: Collection[str]) -> dict[str, str] | None:
    """The parts of a statement that is about a list of variables, each on its own."""
    label, _, body = (part.strip() for part in text.rpartition(":"))
    texts = [text] if re.search("[<>=]", label) else [text, body]
    readings = [found for t in texts for form in (_NAMES_FIRST, _NAMES_LAST) if (found := form.fullmatch(t))]
    if not readings:
        return None
    found = max(readings, key=lambda reading: reading["names"] in variables)  # as in "free bin"
    parts = {"before": "", "after": ""} | found.groupdict("")
    compares = parts["before"] or parts["after"]
    if not (compares or parts["qualities"]) or (compares and parts["qualities"].strip() in variables):
        return None
    is_one_row = label and not parts["qualities"] and re.fullmatch(NAME, parts["names"])
    is_sum = parts["names"].count("(") != parts["names"].count(")")
    return None if is_sum else parts | {"label": f"{label}: " if is_one_row else ""}


def _for_each(text: str, variables: Collection[str]) -> str:
    """Write "x_j >= 0, j = 1, 2" as "x_1, x_2 >= 0", and "x_j >= 0 for all j" as "x_j >= 0"."""
    text = re.sub(r"[\s,]+for (all|each|every) [ijk](\s*(,|and)\s*[ijk])+$", "", text)
    each = _FOR_EACH.fullmatch(text)
    if not each or not (each["values"] or "for " in text):
        return text
    general = list(re.finditer(rf"\b({NAME}){each['index']}\b", each["body"]))
    if len(general) != 1 or general[0][0] in variables or not _NAMES_FIRST.fullmatch(each["body"]):
        return text
    if not each["values"] or each["open"]:
        return each["body"] if (each["values"] or "1").startswith("1") else text
    stem = general[0][1]
    stem = stem if any(name.startswith(stem) for name in variables) else stem.rstrip("_")
    return each["body"].replace(general[0][0], re.sub(r"\d+", rf"{stem}\g<0>", each["values"]))


def _names(parts: dict[str, str], variables: Collection[str], notes: list[str]) -> list[str]:
    """The variables meant by "x, y", "x1, ..., x4", "x_j" or "all variables"."""
    listed = parts["names"]
    says_nothing_new = re.sub(r"\s", "", parts["before"] + parts["after"] + parts["qualities"]) in (
        ">=0",
        "0<=",
    )
    if listed not in variables and re.fullmatch(rf"{_ALL}|variables", listed, re.IGNORECASE):
        return [] if says_nothing_new else list(variables)
    names = []
    for name in re.findall(NAME, re.sub(r"\band\b", ",", _without_dots(listed))):
        stem = re.sub(r"(?<=.)_?[ijk]{1,2}$", "", name)
        is_plain = name in variables or stem[-1].isdigit()
        family = [] if is_plain else [x for x in variables if re.fullmatch(rf"{stem}_?\d[\d_]*", x)]
        if not family:
            names.append(name)
        elif name == stem and not (says_nothing_new or parts["qualities"] or parts["before"]):
            raise InputError(f"{name} is in no sum; write {name}_j if you mean each of {', '.join(family)}")
        elif not says_nothing_new:
            notes.append(f"{name} was taken for each of {', '.join(family)}.")
            names += family
    return names


def _without_dots(listed: str) -> str:
    def written_out(dots: re.Match[str]) -> str:
        stem, first, last = dots[1], int(dots[2]), dots[3]
        if not last.isdecimal() or not 0 < int(last) - first <= _MOST_IN_A_RANGE:
            raise InputError(f"list the variables, or write a range such as {stem}1, ..., {stem}4")
        return ", ".join(f"{stem}{index}" for index in range(first, int(last) + 1))

    listed = re.sub(r"\b([^\W\d]+)(\d+)[\s,]*\.{2,}[\s,]*\1(\w+)", written_out, listed)
    if ".." in listed:
        raise InputError("list the variables, or write a range such as x1, ..., x4")
    return listed


def _statements(name: str, parts: dict[str, str]) -> Iterator[str]:
    if parts["before"] or parts["after"]:
        yield f"{parts['label']}{parts['before']}{name}{parts['after']}"
    yield from _qualities(name, parts["qualities"])


def _qualities(name: str, qualities: str) -> Iterator[str]:
    for quality in re.findall(rf"(?i)(?<![^\W\d])(?:{_QUALITY})", qualities):
        if re.fullmatch(FREE, quality, re.IGNORECASE):
            yield f"{name} free"
        elif re.fullmatch(INTEGER, quality, re.IGNORECASE):
            yield f"{name} integer"
        elif re.fullmatch(rf"{BINARY}|(= ?|in )?({_ZERO_OR_ONE})|in B(\^\w+)?", quality, re.IGNORECASE):
            yield from (f"{name} integer", f"0 <= {name} <= 1")
        elif quality.lower().startswith("non"):
            yield f"{name} >= 0" if quality.lower().endswith("negative") else f"{name} <= 0"
        else:
            yield from _member_of(name, re.sub(r"\s|(?<![\w+])\^\w+$|\^[\dnm]+", "", quality[3:]))


def _member_of(name: str, space: str) -> Iterator[str]:
    if numbers := re.fullmatch(r"([ZNR])([_^]*(?:0?[_^]*\+[_^]*0?|>=0|0))?", space):
        yield from [f"{name} integer"] * (numbers[1] != "R")
        if numbers[2] or numbers[1] == "N":
            yield f"{name} >= 0"
        elif numbers[1] == "R":
            yield f"{name} free"
    elif interval := re.fullmatch(rf"\[({_LIMIT}),({_LIMIT})\]", space):
        yield f"{interval[1]} <= {name} <= {interval[2]}"
    elif listed := re.fullmatch(r"\{(-?\d+(?:,-?\d+)*)(,?\.{2,},?(\d*))?\}", space):
        values = sorted(map(int, listed[1].split(",")))
        if values != list(range(values[0], values[0] + len(values))):
            raise InputError("a set of values must have no gaps; model a choice with binary variables")
        last = (listed[3] or "inf") if listed[2] else values[-1]
        yield from (f"{name} integer", f"{values[0]} <= {name} <= {last}")
    else:
        raise InputError("the sets that can be read are Z, N, R, Z+, R+, {0, 1}, {0, ..., 5} and [0, 5]")
