"""Is an answer right? A `Key` says so from its own data, with no need of the problem or of its algorithm.

Keys are stored in homework folders, so each kind of rule here must keep its meaning.
"""

import json
import math
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, fields
from fractions import Fraction
from itertools import pairwise
from typing import Any, Literal, NamedTuple

from ttp_core.exercises.checking.guard import Mistake
from ttp_core.exercises.practice import forms, models
from ttp_core.simplex import Constraint
from ttp_core.tables import number
from ttp_core.views.wording import counted, listed

Outcome = Literal["right", "wrong", "unanswered", "unreadable"]
Rule = Mapping[str, Any]

ANY_ORDER: Rule = {"kind": "any order"}
SIGNS: dict[Outcome, str] = {"right": "✔", "wrong": "✘", "unanswered": "○", "unreadable": "⚠"}
_NOISE = 1e-4  # a solver may give 444.999999 for 445
_ROUNDING = Fraction(1, 100)
_MOST_NAMED = 3  # of the constraints that an answer violates


class Judgement(NamedTuple):
    outcome: Outcome
    message: str = ""


def one_of(answers: Iterable[Any]) -> Rule:
    return {"kind": "one of", "answers": list(answers)}


def satisfying(
    rules: Iterable[Constraint], best: Iterable[Constraint] = (), *, whole: Iterable[str] = (), sign: str = ""
) -> Rule:
    """Any numbers that keep the `rules`, and then also the constraints that make them `best`.

    A constraint's name says what is wrong if it is violated, with {} for its left-hand side. `sign` is said
    to an answer whose negative would do.
    """
    stages = [models.stored(rules), models.stored(best)]
    return {"kind": "constraints", "stages": stages, "whole": list(whole), "sign": sign}


def cancelling(arcs: Mapping[str, tuple[int, int, int]], saving: int) -> Rule:
    """Any negative cycles that save this much in all. An arc such as "AB" has a cost, capacity and flow."""
    return {"kind": "cycles", "arcs": dict(arcs), "saving": saving}


@dataclass(frozen=True)
class Key:
    """All that is needed to judge one part. `question.Part` explains the fields.

    >>> key = Key("number", "7/3", "Divide.", [("3/7", "Upside down.")], {})
    >>> key.judge(2.33).outcome, key.judge(2.3).message, key.judge(3 / 7).message
    ('right', 'Divide.', 'Upside down.')
    """

    form: forms.Form
    answer: Any
    hint: str
    slips: Sequence[tuple[Any, str]]
    rule: Rule

    @classmethod
    def restored(cls, stored: Mapping[str, Any]) -> "Key":
        return cls(*(stored[each.name] for each in fields(cls)))

    def stored(self) -> dict[str, Any]:
        """As strict JSON holds it. A fraction becomes text such as "7/3", which is read like any answer."""
        text = json.dumps(vars(self) | {"answer": self.right}, default=str)
        return json.loads(text, parse_constant=str)

    @property
    def right(self) -> Any:
        return forms.read(self.form, self.answer)

    def __str__(self) -> str:
        alone = self.rule.get("kind") in (None, "any order") or len(self.rule.get("answers", ())) == 1
        return ("" if alone else "for instance, ") + forms.spoken(self.form, self.right)

    def judge(self, answer: Any) -> Judgement:
        if forms.is_blank(answer):
            return Judgement("unanswered")
        try:
            given = forms.read(self.form, answer)
        except Mistake as mistake:
            return Judgement("unreadable", str(mistake))
        try:
            fault = self._fault(given)
        except Mistake as undecided:
            return Judgement("unreadable", str(undecided))
        if fault is None:
            return Judgement("right")
        slips = (words for slip, words in self.slips if _same(given, forms.read(self.form, slip)))
        return Judgement("wrong", next(slips, f"{fault} {self.hint}".strip()))

    def _fault(self, given: Any) -> str | None:
        """None for a right answer; or else what can be said of it without giving the answer away."""
        match self.rule.get("kind"):
            case None:
                return _differences(given, self.right)
            case "any order":
                return _strays(given, self.right)
            case "one of":
                rights = (forms.read(self.form, answer) for answer in self.rule["answers"])
                return None if any(_same(given, right) for right in rights) else ""
            case "constraints":
                return _violations(given, self.rule)
            case "cycles":
                return _replayed(given, self.rule["arcs"], self.rule["saving"])
            case "model":
                return models.fault(given, self.rule)
        raise ValueError(f"there is no kind of rule {self.rule['kind']!r}")


def _same(given: Any, right: Any) -> bool:
    """A number that two decimal places cannot hold may be rounded, or cut, to two places or more."""
    if isinstance(right, dict):
        return all(_same(given[name], right[name]) for name in right)
    if isinstance(right, list):
        return len(given) == len(right) and all(map(_same, given, right))
    if isinstance(given, Fraction) and isinstance(right, Fraction):
        return abs(given - right) < (_ROUNDING if right % _ROUNDING else _NOISE)
    return bool(given == right)


def _differences(given: Any, right: Any) -> str | None:
    if _same(given, right):
        return None
    if isinstance(right, dict):
        wrong = [name for name in right if not _same(given[name], right[name])]
        return f"Look again at {listed(wrong)}. The rest is right." if len(wrong) < len(right) else ""
    if isinstance(right, list):
        if False in (agrees := list(map(_same, given, right))):
            return f"The first entry that is wrong is number {agrees.index(False) + 1}."
        return (
            "That is right so far, but not finished." if len(given) < len(right) else "It goes on too long."
        )
    return ""


def _strays(given: list[Any], right: list[Any]) -> str | None:
    theirs, ours = Counter(map(repr, given)), Counter(map(repr, right))
    if extra := theirs - ours:
        place = max(place for place, item in enumerate(given, 1) if repr(item) == next(iter(extra)))
        return f"Your entry number {place} does not belong."
    return "Those are right, but there is more." if ours - theirs else None


def _violations(given: dict[str, Any], rule: Rule) -> str | None:
    if any(map(math.isinf, given.values())):
        return "Every number must be finite."
    if broken := [name for name in rule["whole"] if abs(given[name] - round(given[name])) > _NOISE]:
        return f"{listed(broken)} must be whole."

    def violated(point: Mapping[str, Fraction]) -> list[str]:
        for rows in map(models.restored, rule["stages"]):
            if found := [row for row in rows if not models.holds(row, point)]:
                return [row.name.replace("{}", forms.spoken("number", row.at(point))) for row in found]
        return []

    nearest = {name: value.limit_denominator(12) for name, value in given.items()}
    unrounded = {
        name: nearest[name] if _same(value, nearest[name]) else value for name, value in given.items()
    }
    if not (found := violated(given)) or not violated(unrounded):
        return None
    if rule["sign"] and not violated({name: -value for name, value in unrounded.items()}):
        return rule["sign"]
    more = f" And {len(found) - _MOST_NAMED} more." if len(found) > _MOST_NAMED else ""
    return " ".join(found[:_MOST_NAMED]) + more


def _replayed(cycles: list[dict[str, Any]], arcs: Mapping[str, Sequence[int]], saving: int) -> str | None:
    flow = {arc: x for arc, (_, _, x) in arcs.items()}
    for place, sent in enumerate(cycles, 1):
        route, amount = sent["cycle"], sent["amount"]
        route += route[0] * (route[0] != route[-1])
        name, cost = f"Your cycle {place}, {' → '.join(route)},", 0
        if not 0 < amount < math.inf:
            return f"{name} must carry a positive amount."
        for i, j in pairwise(route):
            arc, sign = (i + j, 1) if i + j in arcs else (j + i, -1)
            if arc not in arcs:
                return f"{name} goes from {i} to {j}, where there is no arc."
            room = arcs[arc][1] - flow[arc] if sign > 0 else flow[arc]
            if amount > room:
                return f"{name} finds room for {counted(room, 'unit')} from {i} to {j} by then."
            flow[arc] += sign * amount
            cost += sign * arcs[arc][0]
        if cost >= 0:
            return f"{name} costs {number(cost)} a unit, which is not negative."
        saving += cost * amount
    return "So far so good, but a negative cycle is left." if saving else None
