"""Take a textbook's labels off the statements: (1), (a), ----(2), (labour).

"18 (2)" might also be 36, and "4 (b)" four times b. Where the text does not settle it, we refuse.
"""

import re
from itertools import pairwise

from ttp_core.simplex.readers.statements import NAME, Statement

_ROMAN = ["i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix", "x", "xi", "xii"]
_LEADING = re.compile(r"(?:\((\w+)\)|\[(\w+)\]|(\w+)[.)])\s+(?=\S)")
_LEADER = r"(?:-{2,}>?|(?:- ){2,}-?|->|\.{2,}|(?:\. ){2,}\.?|_{2,})"
_TRAILING = re.compile(
    rf"(?P<rest>.*?(?:[^\W_]|[)}}\]])\.?)(?P<gap>\s*(?:{_LEADER}|-)?\s*)"
    r"(?P<label>[(\[](?P<inside>[^()\[\]<>=+*]+)[)\]])"
)
_REMARK = re.compile(rf"(?P<rest>.*?[<>=].*?[\w)])\s*{_LEADER}\s*(?P<inside>\w[\w .]*)")
_HOW_TO_SETTLE = "Put a label after a #, or write a product with *"


def without_labels(statements: list[Statement], notes: list[str]) -> list[Statement]:
    """The statements, bare. A label that was taken from the end of one is named in `notes`."""
    statements = _without_leading(statements)
    ends = [_trailing(statement) for statement in statements]
    rests = [end["rest"] if end else statement.text for end, statement in zip(ends, statements, strict=True)]
    variables = {name for rest in rests for name in re.findall(NAME, rest.rpartition(":")[2])}
    numbers = [end["inside"] for end in ends if end and re.fullmatch(r"[\d.]+", end["inside"])]
    bare, dropped, counted = [], [], _count_up(numbers)
    for statement, end in zip(statements, ends, strict=True):
        if end and _is_label(statement, end, variables, counted):
            dropped.append(statement.text[end.end("rest") :].strip(" -.>_"))
            statement = statement._replace(text=end["rest"])
        bare.append(statement)
    if dropped:
        notes.append(f"Taken for labels, and left out: {', '.join(dropped)}.")
    return bare


def _trailing(statement: Statement) -> re.Match[str] | None:
    if re.search(r"\bin \[[^\]]*\]$|\([ijk] in [^()]*\)$|\(for .*\)$", statement.text):  # a range
        return None
    return _TRAILING.fullmatch(statement.text) or _REMARK.fullmatch(statement.text)


def _is_label(statement: Statement, end: re.Match[str], variables: set[str], counted: bool) -> bool:
    inside, gap = end["inside"].strip(), end.groupdict().get("gap")
    words = re.findall(NAME, inside)
    is_number = bool(re.fullmatch(r"[\d.]+", inside))
    has_prose = any(word not in variables for word in words)
    after_a_limit = re.search(r"[<>=]\s*[-+]?[\d./]+$", end["rest"])
    if gap is None:  # no brackets: "4 ---- labour", or else "4 --y"
        if is_number and "---" in statement.text:
            raise statement.fault(f"{inside} may be a label or a term. {_HOW_TO_SETTLE}")
        return has_prose and bool(after_a_limit) and not re.search(r"[^-]--\w+$", statement.text)
    if gap.strip() == "-" and not (counted if is_number else has_prose and len(inside) > 2):  # 10 - (y)
        return False
    if len(gap.strip()) > 1 or end["label"].startswith("["):
        return True
    is_arithmetic = not is_number and (not has_prose and not re.fullmatch(NAME, inside))
    if (
        is_arithmetic
        or re.search(r"(?i)^(max|min)\w*$", end["rest"])
        or re.search(r"^-|\s-\s|^\d+\s*-", inside)
    ):
        return False
    if has_prose and "-" in inside and variables & set(re.findall(NAME, inside)):  # 2 (y-s)
        return False
    if gap == " " and (counted if is_number else has_prose):
        return bool(after_a_limit) or is_number or not re.search(r"(?<![\w.])[\d./]+$", end["rest"])
    if after_a_limit and (has_prose or (gap or counted if is_number else gap and inside in ("a", "i"))):
        raise statement.fault(f"{end['label']} may be a label or a part of the sum. {_HOW_TO_SETTLE}")
    return is_number and gap == " " and bool(re.search(rf"{NAME}$", end["rest"]))


def _count_up(numbers: list[str]) -> bool:
    """Are these 1, 2, 3, or 2.4, 2.5, as labels are?"""
    parts = [number.rpartition(".") for number in numbers]
    return len(parts) > 1 and all(
        a[0] == b[0] and a[2] and b[2] and int(b[2]) == int(a[2]) + 1 for a, b in pairwise(parts)
    )


def _without_leading(statements: list[Statement]) -> list[Statement]:
    """A list must count from 1, a or i, unless its marks cannot be arithmetic, as "2)" and "[2]" cannot."""
    bare, count = [], 0
    for statement in statements:
        if mark := _LEADING.match(statement.text):
            label = (mark[1] or mark[2] or mark[3]).lower()
            is_next = label in (str(count + 1), chr(ord("a") + count), *_ROMAN[count : count + 1])
            is_no_sum = mark[2] or (mark[3] and ")" in mark[0]) or re.fullmatch(r"[cr]\d+", label)
            rest = statement.text[mark.end() :]
            if is_next and mark[1] and label.isalpha() and mark[1] in re.findall(NAME, statements[0].text):
                is_next = rest[0] not in "+*/<>="  # the letter is a variable too
                if rest[0] == "-":
                    raise statement.fault(
                        f"({mark[1]}) may be a label or a variable; write '{mark[1]}:' for a label"
                    )
            if is_next or is_no_sum:
                statement, count = statement._replace(text=rest), count + 1
        bare.append(statement)
    sections = [(s, mark[1]) for s in bare if (mark := re.match(r"\(([1-9]\d*\.\d+)\) ", s.text))]
    if _count_up([number for _, number in sections]):
        raise sections[0][0].fault(f"({sections[0][1]}) may be a label or a factor. {_HOW_TO_SETTLE}")
    return bare
