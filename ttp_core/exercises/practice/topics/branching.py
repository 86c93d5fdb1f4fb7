"""A tree of five or seven nodes in two variables, with small fractions and a rule for each choice."""

from collections.abc import Iterator
from fractions import Fraction
from random import Random

from ttp_core import branch_and_bound
from ttp_core.branch_and_bound.tree import Node, Search, Step
from ttp_core.exercises.practice.question import Part, Question, told
from ttp_core.simplex import Constraint, LinearProgram, Variable
from ttp_core.tables import Table
from ttp_core.views import Frame
from ttp_core.views.simplex import branching, regions

_LARGEST_DENOMINATOR = 4
_FEWEST_NODES, _MOST_NODES = 5, 7
_WIDEST = 9  # the region must fit on squared paper


def attempt(chance: Random) -> Question | None:
    if (lp := _invented(chance)) is None:
        return None
    steps = []
    for step in branch_and_bound.steps(lp, rule=min, choose=_oldest):
        if step.solved + step.waiting - (step.kind == "fractional") > _MOST_NODES or not _plain(step):
            return None
        steps.append(step)
    root, best = steps[1].relaxed, steps[-1].incumbent
    if root is None or best is None or steps[-1].solved < _FEWEST_NODES:
        return None
    verdicts = [step for step in steps[2:-1] if step.kind != "branch"]
    nodes = [
        {"node": s.node.number, "profit": s.relaxed and s.relaxed.objective, "fate": _fate(s)}
        for s in verdicts
    ]
    first = {"node": 1, "profit": root.objective, "fate": "branch"}
    optimum = {**best.solution, "profit": best.objective}
    rounded = {name: value // 1 for name, value in root.solution.items()}
    parts = [
        Part(
            "Solve the relaxation, which is node 1.",
            {**root.solution, "profit": root.objective},
            "Compare the profits at the region's vertices. They need not be whole.",
            "The objective's slope lies between those of the two constraints, so the best vertex is "
            f"where both hold with equality: at {regions.written(list(root.solution.values()))}.",
            slips=[(optimum, "In the relaxation, x and y need not be whole.")],
        ),
        Part(
            "Grow the tree. Branch on x if it is fractional, and otherwise on y. Number the nodes as you "
            "make them, the ≤ child first, and solve them in that order. From node 2 on, give each node's "
            "profit (None if it has none), and say whether you branch, or prune it as infeasible, outdone "
            "(no better than the incumbent) or whole.",
            nodes,
            "A child keeps all of its parent's limits. Compare a node with the incumbent before anything "
            "else.",
            [
                "Solve each node's LP in turn. A whole solution that beats the incumbent takes its place.",
                Table(["node", "parent", "new limit", "point", "profit", ""], list(map(_row, verdicts))),
            ],
            form=[{"node": "number", "profit": "number|none", "fate": "branch|infeasible|outdone|whole"}],
            slips=[([first, *nodes], "Right, but begin at node 2.")],
            pictured=lambda: _pictured(lp, steps),
        ),
        Part(
            "Give the best whole solution.",
            optimum,
            "It is the last incumbent.",
            "No node is left waiting, so nothing can beat the last incumbent.",
            slips=[
                ({**rounded, "profit": lp.objective(rounded)}, "Rounding down is feasible, but not the best.")
            ],
        ),
    ]
    story = "A depot runs x trains of one kind and y of another. Only whole trains can run."
    return Question(
        lp, f"{steps[-1].solved}-nodes", story, [lp.table()], parts, lambda: branching.whole_points(lp)
    )


def _invented(chance: Random) -> LinearProgram | None:
    """Two limits that cross at a fractional point, which is the relaxation's only optimum."""
    a, b, d, e = (chance.randint(1, _LARGEST_DENOMINATOR) for _ in range(4))
    p, q, r, s = chance.randint(2, 9), chance.randint(2, 9), chance.randint(7, 24), chance.randint(7, 24)
    if not (d * q < p * e and p * b < a * q) or max(r / a, s / e) > _WIDEST:
        return None
    x, y = Fraction(r * e - b * s, a * e - b * d), Fraction(a * s - r * d, a * e - b * d)
    if min(x, y) < 1 or not 1 < max(x.denominator, y.denominator) <= _LARGEST_DENOMINATOR:
        return None
    profits = sorted(
        p * i + q * j
        for i in range(r // a + 1)
        for j in range(s // e + 1)
        if a * i + b * j <= r and d * i + e * j <= s
    )
    if profits[-1] == profits[-2]:  # there must be one answer
        return None
    rows = [Constraint("track", {"x": a, "y": b}, upper=r), Constraint("crews", {"x": d, "y": e}, upper=s)]
    variables = [Variable("x", p, integer=True), Variable("y", q, integer=True)]
    return LinearProgram(variables, rows, maximise=True)


def _oldest(search: Search) -> Node:
    return min(search.waiting, key=lambda node: node.number)


def _plain(step: Step) -> bool:
    """A student who rounds bounds down, or prunes on a parent's bound, must get the same tree."""
    if step.kind != "outdone" or step.incumbent is None:
        return True
    return step.relaxed is not None and step.relaxed.objective <= step.incumbent.objective


def _fate(step: Step) -> str:
    return "branch" if step.kind == "fractional" else step.kind


def _row(step: Step) -> list[object]:
    node, relaxed = step.node, step.relaxed
    found = [regions.written(list(relaxed.solution.values())), relaxed.objective] if relaxed else ["", ""]
    return [node.number, node.parent and node.parent.number, node.label, *found, _fate(step)]


def _pictured(lp: LinearProgram, steps: list[Step]) -> Iterator[Frame]:
    """A picture after each split, and one of the finished tree."""
    view, first = branching.tree_and_region(lp, rule=min, choose=_oldest), 1
    for place, step in enumerate(steps, start=1):
        if step.kind in ("branch", "finished"):
            frame = told(view, steps[first:place])
            yield Frame(frame.sentence, frame.picture)
            first = place
