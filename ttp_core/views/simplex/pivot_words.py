"""What to say about each step of the simplex method, and what to ask before it."""

from ttp_core.simplex import Basis, Step
from ttp_core.simplex.program import Number
from ttp_core.tables import number
from ttp_core.views.simplex import dual_words
from ttp_core.views.wording import listed

PSEUDOCODE = [
    "find a feasible basis (phase I: this loop, on artificial costs)",
    "while some reduced cost is negative:",
    "    choose such a variable to enter",
    "    ratio test: who reaches 0 first? If nobody: unbounded",
    "    pivot",
    "the basis is optimal",
]
LINES = {"enter": 2, "leave": 3, "unbounded": 3, "pivot": 4, "cycle": 1, "optimal": 5}  # the rest: 0


def question(step: Step) -> str:
    if step.dual:
        return dual_words.question(step)
    match step.kind:
        case "start":
            return ""
        case "leave" | "unbounded":
            return f"As {step.basis.form.names[step.entering or 0]} rises, what stops it, and at what value?"
        case "pivot":
            return "After this pivot, what is the new basic solution, and how good is it?"
        case "evict" | "feasible":
            return "The artificial variables sum to 0. What is left to do before we turn to the real costs?"
    return "Read the bottom row. Can we do better, and if so, which variable should enter?"


def sentence(step: Step) -> str:
    basis, names = step.basis, step.basis.form.names
    if step.dual and step.kind not in ("cycle", "optimal"):
        return dual_words.sentence(step)
    match step:
        case Step("start") if basis.phase == 1:
            return (
                f"The slacks alone give no feasible basis, so we borrow artificial variables: "
                f"{listed(names[basis.form.real :])}. Phase I drives their sum, now "
                f"{number(basis.objective)}, to 0."
            )
        case Step("start"):
            first = "The slacks form a" if basis.basic == basis.form.start else "This is a"
            return f"{first} feasible basis, and every other variable is 0. {standing(basis)}"
        case Step("enter", entering=int(s)):
            rivals = [f"{names[j]} ({number(basis.reduced_costs[j])})" for j in basis.improving if j != s]
            return (
                f"{names[s]} enters. Its reduced cost is {number(basis.reduced_costs[s])}, so each unit of "
                f"it {_gain(basis)} by {number(-basis.reduced_costs[s])}. "
                + (f"Also negative: {listed(rivals)}." if rivals else "No other is negative.")
            )
        case Step("leave", entering=int(s), row=int(r)):
            return _ratio_test(basis, r, s)
        case Step("evict", entering=int(s), row=int(r)):
            return (
                f"The artificial variable {names[basis.basic[r]]} is 0 but still basic, so a later pivot "
                f"could raise it. We swap it for {names[s]}. The row's value is 0, so any non-zero pivot "
                "will do."
            )
        case Step("pivot", entering=int(s), row=int(r), left=int(left)):
            still = "" if basis.rhs[r] else "The pivot is degenerate: a new basis, but the same point. "
            return (
                f"Pivot {step.pivots}: {names[s]} replaces {names[left]}, with the value "
                f"{number(basis.rhs[r])}. {still}{standing(basis)}"
            )
        case Step("feasible"):
            spare = [basis.form.rows[i].name for i, j in enumerate(basis.basic) if j >= basis.form.real]
            note = f"Row {listed(spare)} follows from the others, and just stays 0. " if spare else ""
            return (
                "Every artificial variable is 0, so this point is feasible. Phase II drops them and puts "
                f"the real costs in the bottom row. {note}{standing(basis)}"
            )
        case Step("cycle"):
            return (
                f"Caught: after {step.pivots} pivots we are back at the basis "
                f"{listed([names[j] for j in basis.basic])}. This rule would go round for ever. "
                "Bland's rule, which always takes the first candidate, cannot."
            )
        case Step("unbounded", entering=int(s)):
            ray = basis.form.direction(basis.edge(s))
            moves = [f"{name} by {number(move)}" for name, move in ray.items() if move]
            return (
                f"No entry in the column of {names[s]} is positive, so nothing stops it: the LP is "
                f"unbounded. Each unit along this ray changes {listed(moves)}, and {_gain(basis)} by "
                f"{number(-basis.reduced_costs[s])}."
            )
        case Step("infeasible"):
            weights = basis.form.weights(basis.multipliers)
            proof = [f"{number(weight)} × {name}" for name, weight in weights.items() if weight]
            return (
                "No reduced cost is negative, yet the artificial variables still sum to "
                f"{number(basis.objective)}: the LP is infeasible. The proof: add up {listed(proof)}, and "
                "no point can meet the result."
            )
    return "No value is negative. " * step.dual + _optimum(basis)


def standing(basis: Basis) -> str:
    """How good the basic solution is, in the author's terms."""
    if basis.phase == 1:
        return f"The artificial variables sum to {number(basis.objective)}."
    lp = basis.form.lp
    return (
        f"The {'profit' if lp.maximise else 'cost'} is "
        f"{number(lp.objective(basis.form.values(basis.point)))}."
    )


def division(top: Number, bottom: Number) -> str:
    parts = (f"({text})" if "/" in text else text for text in map(number, (top, bottom)))
    return f"{' ÷ '.join(parts)} = {number(top / bottom)}"


def _gain(basis: Basis) -> str:
    if basis.phase == 1:
        return "lowers the artificial sum"
    return "raises the profit" if basis.form.lp.maximise else "lowers the cost"


def _ratio_test(basis: Basis, r: int, s: int) -> str:
    names, column, ratios = basis.form.names, basis.column(s), basis.ratios(s)
    order = sorted(ratios, key=ratios.__getitem__)
    limits = [f"{names[basis.basic[i]]} at {names[s]} = {division(basis.rhs[i], column[i])}" for i in order]
    tie = ", as the lowest-numbered of those that tie" if list(ratios.values()).count(ratios[r]) > 1 else ""
    return (
        f"As {names[s]} rises, these reach 0: {listed(limits)}. So {names[basis.basic[r]]} leaves{tie}, "
        f"and the pivot is {number(column[r])}."
    )


def _optimum(basis: Basis) -> str:
    form = basis.form
    free = [j for j in range(form.real) if j not in basis.basic and basis.reduced_costs[j] == 0]
    moving = [j for j in free if any(form.direction(basis.edge(j)).values())]  # x⁺ and x⁻ may rise together
    others = [form.names[j] for j in moving if all(basis.ratios(j).values())]
    verdict = f"No reduced cost is negative, so no feasible point is better. {standing(basis)}"
    if others:
        return f"{verdict} There are other optima too: {listed(others)} can enter at a reduced cost of 0."
    return verdict if moving else f"{verdict} This optimum is the only one."
