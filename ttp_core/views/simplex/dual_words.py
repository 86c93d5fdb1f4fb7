"""What to say about each step of the dual simplex method, and what to ask before it."""

from ttp_core.simplex import Basis, Step
from ttp_core.tables import number
from ttp_core.views.wording import listed

PSEUDOCODE = [
    "start with no negative reduced cost",
    "while some value is negative:",
    "    choose such a variable to leave",
    "    ratio test: who lifts it cheapest?",
    "    pivot",
    "finish: with the real costs, optimal",
]
_LINES = {"start": 0, "leave": 2, "enter": 3, "infeasible": 3, "pivot": 4, "cycle": 1}


def line(step: Step) -> int:
    return _LINES.get(step.kind, 5) if step.dual else 5


def question(step: Step) -> str:
    if step.kind in ("enter", "infeasible"):
        return "Which variable, if any, should enter to lift this row's value to 0?"
    if step.kind == "pivot":
        return "After this pivot, where do we stand? Is that feasible?"
    return "" if step.kind == "start" else "Read the values. Is this point feasible? If not, who leaves?"


def sentence(step: Step) -> str:
    """For any `dual` step but a cycle or the optimum, which are as in the primal method."""
    basis, names = step.basis, step.basis.form.names
    match step:
        case Step("start") if basis.stand_in is not None:
            return (
                f"{_shortfall(basis)} Some reduced costs were negative too, so for now their signs are "
                "turned. These stand-in costs serve only to reach a feasible basis."
            )
        case Step("start"):
            return f"No reduced cost is negative. {_shortfall(basis)}{_bound(basis)}"
        case Step("leave", row=int(r)):
            return f"{names[basis.basic[r]]} = {number(basis.rhs[r])} is not allowed, so it leaves, for 0."
        case Step("enter", entering=int(s), row=int(r)):
            offers = sorted(basis.dual_ratios(r).items(), key=lambda offer: offer[1])
            return (
                f"A negative entry lifts {names[basis.basic[r]]}. Each unit of that lift costs "
                f"{listed(f'{number(ratio)} by {names[j]}' for j, ratio in offers)}. So {names[s]} enters, "
                "and no reduced cost turns negative."
            )
        case Step("pivot", entering=int(s), left=int(left)):
            return (
                f"Pivot {step.pivots}: {names[s]} replaces {names[left]}. {_shortfall(basis)}{_bound(basis)}"
            )
        case Step("infeasible", row=int(r)):
            return (
                f"No variable can bring {names[basis.basic[r]]} from {number(basis.rhs[r])} to 0, so no "
                "point meets this row. It is a weighted sum of the constraints, so the LP is infeasible."
            )
    return "This point is feasible, so the real costs return. If one is negative, the primal method goes on."


def _shortfall(basis: Basis) -> str:
    values = [f"{basis.form.names[j]} = {number(basis.point[j])}" for j in basis.violated]
    return f"The point is infeasible, with {listed(values)}." if values else "The point is feasible."


def _bound(basis: Basis) -> str:
    if basis.stand_in is not None:
        return ""
    lp = basis.form.lp
    bound = number(lp.objective(basis.form.values(basis.point)))
    return f" No feasible point {'earns more' if lp.maximise else 'costs less'} than {bound}."
