"""Is a student's LP or MIP the right one? It is, if it allows the same plans and ranks them alike.

So its constraints may come in any order and on any scale, some may be redundant, and a big-M may be any that
is large enough. Each constraint of either model is pushed as far as the other model allows. If it gives way,
that plan shows the student the difference.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from typing import Any

from ttp_core import branch_and_bound, simplex
from ttp_core.exercises.checking.guard import Mistake
from ttp_core.simplex import Constraint, LinearProgram, Variable
from ttp_core.simplex.program import Number
from ttp_core.tables import number
from ttp_core.views.wording import listed

_LONGEST, _MOST_CONSTRAINTS, _MOST_DIGITS = 2000, 30, 12
_MOST_NODES = 500  # of all the searches for one answer
_BOXES = (1000, 100, 10)  # no variable is taken beyond the first; the others find a plan in smaller numbers
_NOISE = 1e-6


def stored(rows: Iterable[Constraint]) -> list[dict[str, Any]]:
    return [{"says": row.name, "terms": row.terms, "lower": row.lower, "upper": row.upper} for row in rows]


def restored(rows: Iterable[Mapping[str, Any]]) -> list[Constraint]:
    return [
        Constraint(
            row["says"],
            {name: Fraction(a) for name, a in row["terms"].items()},
            *(None if row[side] is None else Fraction(row[side]) for side in ("lower", "upper")),
        )
        for row in rows
    ]


def holds(row: Constraint, point: Mapping[str, Number]) -> bool:
    return all(side.at(point) <= limit + _NOISE for side, limit in _sides(row))


def rules_of(lp: LinearProgram) -> list[Constraint]:
    """Its constraints, and then its bounds as constraints that are named after what they say."""
    bounds = [Constraint("", {x.name: 1}, x.lower, x.upper) for x in lp.variables]
    limited = [row for row in bounds if (row.lower, row.upper) != (None, None)]
    return [*lp.constraints, *(Constraint(f"{row}.", row.terms, row.lower, row.upper) for row in limited)]


def equivalent(lp: LinearProgram, rules: Iterable[Constraint], *, any_signs: bool = False) -> dict[str, Any]:
    """The rule of a `Key` for any model with the objective and the integers of `lp`, and these `rules`.

    With `any_signs`, a variable may stand for minus ours, as in a dual written by another convention.
    """
    model = {"gains": _gains(lp), "whole": lp.integers, "rules": stored(rules), "any signs": any_signs}
    return {"kind": "model"} | model


def read(answer: Any, names: Sequence[str]) -> str:
    """The model as text. Raises `Mistake` unless it is a small one, in just these variables."""
    if isinstance(answer, str) and len(answer) > _LONGEST:
        raise Mistake(f"A model may have {_LONGEST} characters at most.")
    try:
        lp = simplex.linear_program(answer.lower() if isinstance(answer, str) else answer, integers=True)
    except (ValueError, ArithmeticError) as error:
        words = error if isinstance(answer, str) else "write it as text, between quotation marks"
        raise Mistake(f"The model cannot be read: {words}.") from None
    if sorted(x.name for x in lp.variables) != sorted(names):
        found = listed(x.name for x in lp.variables)
        raise Mistake(f"The variables must be {listed(names)}, but yours are {found}.")
    numbers = [a for row in rules_of(lp) for a in (*row.terms.values(), row.lower, row.upper) if a]
    numbers += [x.cost for x in lp.variables]
    longest = max(abs(part) for a in numbers for part in a.as_integer_ratio())
    if len(lp.constraints) > _MOST_CONSTRAINTS or longest > 10**_MOST_DIGITS:
        raise Mistake(f"Use at most {_MOST_CONSTRAINTS} constraints, and numbers of {_MOST_DIGITS} digits.")
    return answer.lower().strip() if isinstance(answer, str) else repr(lp)


def fault(text: str, rule: Mapping[str, Any]) -> str | None:
    """The first difference from the right model, in words. Raises `Mistake` if the search takes too long."""
    lp = simplex.linear_program(text, integers=True)
    if loose := [name for name in rule["whole"] if name not in lp.integers]:
        return f"Nothing in your model says that {listed(loose)} must be whole."
    if tight := [name for name in lp.integers if name not in rule["whole"]]:
        return f"{listed(tight)} need not be whole."
    theirs, ours = rules_of(lp), restored(rule["rules"])
    given, right = _gains(lp), {name: Fraction(gain) for name, gain in rule["gains"].items()}
    turned = {name for name in right if given[name] * right[name] < 0}
    if rule["any signs"] and turned and not fault(text, _with_signs_turned(rule, turned)):
        return None
    search = _Search(list(rule["gains"]), lp.integers)
    for row in ours:
        if plan := search.plan_that_violates(row, theirs):
            return f"Your model allows {plan}. That breaks this rule: {row.name}"
    for row in theirs:
        if plan := search.plan_that_violates(row, ours):
            return f"Your {row} rules out {plan}, which should be allowed."
    if _direction(given) == _direction(right):
        return None
    if _direction(given) == _direction({name: -gain for name, gain in right.items()}):
        return "The constraints are right, but max and min are the wrong way round."
    wrong = [name for name in right if given[name] != right[name]]
    return f"The constraints are right. In the objective, look again at {listed(wrong)}."


def _with_signs_turned(rule: Mapping[str, Any], names: set[str]) -> dict[str, Any]:
    def turn(terms: Mapping[str, Any]) -> dict[str, Fraction]:
        return {name: -Fraction(a) if name in names else Fraction(a) for name, a in terms.items()}

    rules = [row | {"terms": turn(row["terms"])} for row in rule["rules"]]
    return {**rule, "gains": turn(rule["gains"]), "rules": rules, "any signs": False}


def _gains(lp: LinearProgram) -> dict[str, Number]:
    return {x.name: x.cost if lp.maximise else -x.cost for x in lp.variables}


def _largest(terms: Mapping[str, Number]) -> Number:
    return max((max(a, -a) for a in terms.values()), default=1)


def _direction(terms: Mapping[str, Number]) -> dict[str, Number]:
    largest = _largest(terms)
    return {name: a / largest for name, a in terms.items() if a}


def _sides(row: Constraint) -> Iterator[tuple[Constraint, Number]]:
    """Each limit as  terms ≤ limit, scaled so that the largest coefficient is ±1."""
    largest = _largest(row.terms)
    for sign, limit in (1, row.upper), (-1, row.lower):
        if limit is not None:
            terms = {name: sign * a for name, a in _direction(row.terms).items()}
            yield Constraint("", terms), sign * limit / largest


class _Search:
    def __init__(self, names: Sequence[str], whole: Sequence[str]) -> None:
        self.names, self.whole, self.nodes_left = names, whole, _MOST_NODES

    def plan_that_violates(self, row: Constraint, rules: Sequence[Constraint]) -> str:
        """In words, a plan that keeps all the `rules` but not the `row`, if there is one."""
        known = [side for rule in rules for side in _sides(rule)]
        for side, limit in _sides(row):
            if any(side == other and tighter <= limit for other, tighter in known):
                continue
            found = ""
            for box in _BOXES:
                if not (plan := self._furthest(side, known, box)) or side.at(plan) <= limit + _NOISE:
                    break
                found = ", ".join(f"{name} = {number(value)}" for name, value in plan.items())
            if found:
                return found
        return ""

    def _furthest(
        self, side: Constraint, known: Sequence[tuple[Constraint, Number]], box: int
    ) -> Mapping[str, Number]:
        """Limits on one variable become its bounds, which keeps the LP small enough for exact fractions."""
        variables = []
        for name in self.names:
            lower = max([-box, *(-limit for row, limit in known if row.terms == {name: -1})])
            upper = min([box, *(limit for row, limit in known if row.terms == {name: 1})])
            if lower > upper:
                return {}
            variables.append(Variable(name, side.terms.get(name, 0), lower, upper, name in self.whole))
        rows = [
            Constraint(f"r{place}", row.terms, upper=limit)
            for place, (row, limit) in enumerate(known)
            if len(row.terms) != 1
        ]
        result = branch_and_bound.solve(LinearProgram(variables, rows, True), node_limit=self.nodes_left)
        self.nodes_left = max(0, self.nodes_left - result.nodes)
        if result.reason.startswith("an interrupt"):
            raise KeyboardInterrupt
        if result.status == "stopped":
            raise Mistake("This model is too hard to compare with the right one. Write it more plainly.")
        return result.values
