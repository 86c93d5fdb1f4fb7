"""A constraint's name is the user's own text. It is put away while the rest is tidied and cut up."""

import re

from ttp_core.simplex.readers.statements import KIND, SENSE, SUBJECT_TO

_STAND_IN = re.compile(r"ǁ(\d+)ǁ")  # a word, of letters that nobody types
_COMPARISON = re.compile(r"[<=≤≥⩽⩾≦≧]|(?<!-)>")
_LIST_MARK = re.compile(r"\s*(?:(?:[-•◦▪●*{⎧⎨⎩⎪]|\(\w+\)|\[\w+\]|\w+\)|(?:\d+|[a-z]|[ivx]+)\.)\s+)?")
_PART_OF_A_NAME = re.compile(r"\s*(with|so that|St|[A-Z]\. ?[A-SU-Z])\b(?!\.?:)")  # and not "subject to"
_LATEX = re.compile(r"(?<![^\W\d])\\|\\(?![^\W\d]+:)")  # but not the name A\B
_SEPARATOR = re.compile(r"(,(?!\d)|\band\b)")


class Names:
    def __init__(self) -> None:
        self._names: list[str] = []
        self._past_objective = False

    def hidden(self, text: str) -> str:
        """The text with a plain word for each name before a colon. LaTeX is left alone.

        >>> Names().hidden("max x s.t. A→B: x <= 4, St. Louis: x >= 1")
        'max x s.t. ǁ0ǁ: x <= 4, ǁ1ǁ: x >= 1'
        """
        return re.sub(r"[^;\n]+", lambda clause: self._clause(clause[0]), text)

    def restored(self, text: str) -> str:
        return _STAND_IN.sub(lambda word: self._names[int(word[1])], text) if self._names else text

    def _clause(self, clause: str) -> str:
        start = 0
        if not self._past_objective:
            self._past_objective = bool(re.search(rf"(?i)\b{SENSE}", clause))
            ends = (mark.end() for mark in re.finditer(rf"(?i){SUBJECT_TO.pattern}|,(?![^()]*\))", clause))
            start = next((end for end in ends if re.search(rf"(?i)\b{SENSE}", clause[:end])), len(clause))
        if ":" not in clause or _LATEX.search(clause):
            return clause
        done, piece, is_complete = [clause[:start]], "", False
        for part in _SEPARATOR.split(clause[start:]):
            if is_complete and _SEPARATOR.fullmatch(part):
                done, piece, is_complete = [*done, self._statement(piece), part], "", False
            else:
                body = part.rpartition(":")[2]
                is_complete = bool(_COMPARISON.search(body) or re.search(rf"(?i)\w {KIND}\s*$", body))
                piece += part
        return "".join([*done, self._statement(piece)])

    def _statement(self, statement: str) -> str:
        front, _, body = statement.rpartition(":")
        opening = SUBJECT_TO.match(statement.strip())
        start = len(statement) - len(statement.lstrip()) + opening.end() if opening else 0
        start = 0 if _PART_OF_A_NAME.match(statement) else start
        start = mark.end() if (mark := _LIST_MARK.match(statement, start)) else start
        name = " ".join(front[start:].split())
        is_heading = re.fullmatch(rf"(?i){KIND}( variables?)?", name) and not _COMPARISON.search(body)
        is_named = _COMPARISON.search(body.strip()[1:]) or re.fullmatch(r"|.*[-+]", body.strip())
        if not (name and is_named) or is_heading or "**" in statement:
            return statement
        self._names.append(name)
        return f"{front[:start]}ǁ{len(self._names) - 1}ǁ:{body}"
