"""What multipliers mean: prices of resources, and in a flow LP the potentials of a spanning tree."""

from collections.abc import Sequence
from fractions import Fraction

import networkx as nx
from matplotlib.axes import Axes

from ttp_core import graphs, simplex
from ttp_core.simplex import Basis, LinearProgram, Result, Step
from ttp_core.simplex.program import Number, exact
from ttp_core.tables import Cell, Table, number
from ttp_core.views import Frame, View, style
from ttp_core.views.networks import drawing
from ttp_core.views.networks.drawing import ArcLook, Emphasis, NodeLook
from ttp_core.views.simplex import pivot_words, regions
from ttp_core.views.simplex.polyhedra import Window, drawable
from ttp_core.views.wording import listed

_A_LITTLE = Fraction(1, 10**9)
_TREE_QUESTIONS = {
    **dict.fromkeys(
        ["enter", "optimal"], "Should any arc outside the tree change its flow? Round which cycle?"
    ),
    "leave": "How large can θ be, and which arc stops it?",
    "pivot": "What is the new tree, and which potentials change?",
}


class Sensitivity:
    """How the optimum of an LP answers to one right-hand side, over some values of it."""

    def __init__(self, lp: LinearProgram, name: str, values: Sequence[Number]) -> None:
        self.lp, self.name, self.values = lp, name, values
        results = [self._solve(value) for value in values]
        self.optima = [float(r.objective or 0) if r.status == "optimal" else float("nan") for r in results]
        points = [tuple(result.values.values()) for result in results if result.values]
        self.window = Window.around(lp, points) if drawable(lp) else None
        self.goal = "profit" if lp.maximise else "cost"

    def frame(self, value: Number) -> Frame:
        result = self._solve(value)
        alt = f"The best {self.goal} against the {self._subject}, which is {number(value)}."
        picture, axes = style.panels(alt, 2 if self.window else 1, (9.0, 2.8))
        if self.window:
            path = [tuple(result.values.values())] if result.status == "optimal" else []
            regions.draw(result.lp, path, window=self.window, ax=axes[0])
        self._plot(axes[-1], value, result)
        opening = f"With the {self._subject} at {number(value)}, the"
        if result.status != "optimal":
            return Frame(f"{opening} LP is {result.status}, so there are no prices.", picture)
        sentence = f"{opening} best {self.goal} is {number(result.objective)}. {self._slopes(value, result)}"
        return Frame(sentence, picture, [_slackness(result)])

    @property
    def _subject(self) -> str:
        return f"right-hand side of {self.name}"

    def _solve(self, value: Number) -> Result:
        return simplex.solve(self.lp.with_rhs(self.name, value))

    def _slope(self, result: Result) -> tuple[str, Number]:
        return "price", result.duals[self.name]

    def _plot(self, ax: Axes, value: Number, result: Result) -> None:
        ax.plot([float(value) for value in self.values], self.optima, color=style.BLUE, linewidth=2)
        ax.set(xlabel=self._subject, ylabel=f"best {self.goal}")
        ax.set_xlim(float(self.values[0]), float(self.values[-1]))
        ax.margins(y=0.15)
        ax.set_ylim(ax.get_ylim())
        if result.objective is not None:
            here, (word, slope) = (float(value), float(result.objective)), self._slope(result)
            label = f"slope = {word} = {number(slope)}"
            ax.axline(here, slope=float(slope), color=style.ORANGE, linestyle="dashed", label=label)
            ax.plot(*here, "o", color=style.ORANGE, markeredgecolor=style.INK, markersize=10, clip_on=False)
            ax.legend(loc="lower right" if slope >= 0 else "upper right", frameon=False)

    def _slopes(self, value: Number, result: Result) -> str:
        price = result.duals[self.name]
        left, right = (self._solve(exact(value) + side * _A_LITTLE).duals.get(self.name) for side in (-1, 1))
        if left is None or right is None:
            side = "less" if left is None else "more"
            return f"Any {side} would be infeasible, so the price {number(price)} is only one of many."
        if abs(float(left - right)) > _A_LITTLE:
            return (
                f"This is a kink: the slope is {number(left)} to the left and {number(right)} to the right. "
                "Any price between the two proves the optimum; the last basis gave the one shown."
            )
        if not price:
            return "Its price is 0: a little more of it would change nothing."
        return f"Its price is {number(price)}: up to the next kink, that is what each unit adds."


class CostSensitivity(Sensitivity):
    """The same for one variable's coefficient in the objective."""

    @property
    def _subject(self) -> str:
        return f"coefficient of {self.name}"

    def _solve(self, value: Number) -> Result:
        return simplex.solve(self.lp.with_cost(self.name, value))

    def _slope(self, result: Result) -> tuple[str, Number]:
        return self.name, result.values[self.name]

    def _slopes(self, value: Number, result: Result) -> str:
        sides = [self._solve(exact(value) + side * _A_LITTLE) for side in (-1, 1)]
        plans = dict.fromkeys(
            regions.written([*each.values.values()]) for each in [*sides, result] if each.duals
        )
        return f"The best plan is {''.join(plans)}." if len(plans) == 1 else f"{listed(plans)} tie: a kink."


def _slackness(result: Result) -> Table:
    rows = result.basis.form.lp.constraints
    slacks, prices = result.slacks, result.duals
    lines = [
        ["slack", *(Cell(slacks.get(row.name), "band" if slacks.get(row.name) else None) for row in rows)],
        ["price", *(Cell(prices[row.name], "good" if prices[row.name] else None) for row in rows)],
    ]
    return Table(["", *(row.name for row in rows)], lines, "Slack × price = 0")


def spanning_trees(graph: nx.DiGraph) -> View:
    """For `simplex.steps(simplex.flow_program(graph))`: each basis as a tree, with its potentials."""
    arcs = {graphs.arc_name(arc): arc for arc in graph.edges}

    def draw(step: Step) -> Frame:
        basis, form = step.basis, step.basis.form
        flow, columns = form.values(basis.point), _arc_columns(basis)
        potentials = form.weights(basis.multipliers)
        costs = {x.name: x.cost if basis.phase == 2 else 0 for x in form.lp.variables}
        moving = step.entering is not None and step.kind in ("enter", "leave", "unbounded")
        cycle = form.direction(basis.edge(step.entering or 0)) if moving else {}
        looks, lines = {}, []
        for name, arc in arcs.items():
            in_tree = bool(columns[name]) and columns[name] <= set(basis.basic)
            emphasis: Emphasis = (
                "focus" if cycle.get(name) else "used" if in_tree else "plain" if flow[name] else "muted"
            )
            change = {1: " + θ", -1: " − θ"}.get(int(cycle.get(name, 0)), "")
            looks[arc] = ArcLook(number(flow[name]) + change, emphasis, dashed=not in_tree)
            if not in_tree:
                reduced = costs[name] - potentials[str(arc[0])] + potentials[str(arc[1])]
                state = "full" if flow[name] > form.origin[name] else "empty"
                lines.append(
                    [name, state, Cell(reduced, "focus" if columns[name] & set(basis.improving) else None)]
                )
        nodes = {node: NodeLook(f"π = {number(potentials[str(node)])}") for node in graph}
        picture = drawing.draw(
            graph, arcs=looks, nodes=nodes, key="Labels: flow. Solid: the tree. Dashed: empty or full."
        )
        table = Table(
            ["arc", "is", "reduced cost"], lines, f"Phase {'I' * basis.phase}: arcs outside the tree"
        )
        asked = _TREE_QUESTIONS.get(step.kind, pivot_words.question(step))
        return Frame(
            _tree_sentence(step, columns), picture, [table], pivot_words.LINES.get(step.kind, 0), asked
        )

    return View("The simplex method on a network", pivot_words.PSEUDOCODE, draw)


def _arc_columns(basis: Basis) -> dict[str, set[int]]:
    """Each arc's own column, and the slack of its capacity. It is in the tree when both are basic."""
    form = basis.form
    capacities = {i: j for i, j in enumerate(form.start) if form.rows[i].constraint is None}
    columns: dict[str, set[int]] = {name: set() for name in form.origin}
    for j, column in enumerate(form.columns):
        if column.variable is not None:
            columns[column.variable] = {j, *(capacities[i] for i in column.entries if i in capacities)}
    return columns


def _tree_sentence(step: Step, columns: dict[str, set[int]]) -> str:
    basis = step.basis
    arc_of = {j: name for name, group in columns.items() for j in group}
    match step:
        case Step("feasible"):
            return (
                "Phase I has found a feasible flow. Its basis is a spanning tree, and the multipliers are "
                f"the potentials that give each tree arc a reduced cost of 0. {pivot_words.standing(basis)}"
            )
        case Step("enter", entering=int(s)) if basis.phase == 2:
            wish = "more" if basis.form.columns[s].variable else "less"
            return (
                f"{arc_of[s]} should carry {wish}. With the tree it closes one cycle, and each unit of θ "
                f"sent round that cycle saves {number(-basis.reduced_costs[s])}."
            )
        case Step("leave", entering=int(s), row=int(r)) if basis.phase == 2:
            leaving = basis.basic[r]
            state = "empty" if basis.form.columns[leaving].variable else "full"
            return (
                f"The ratio test finds the bottleneck: at θ = {number(basis.ratios(s)[r])}, "
                f"{arc_of[leaving]} is {state}."
            )
        case Step("pivot") if basis.phase == 2:
            return (
                "The flow is sent round, and the potentials follow the new basis. "
                f"{pivot_words.standing(basis)}"
            )
        case Step("optimal"):
            return (
                "No empty arc has a negative reduced cost and no full arc a positive one, so these "
                f"potentials certify the flow. {pivot_words.standing(basis)}"
            )
    return pivot_words.sentence(step)
