"""Column generation in which the reader does the pricing, by clicking out paths."""

from collections.abc import Iterable
from dataclasses import replace

import ipywidgets

from ttp_core import lagrangian
from ttp_core.column_generation import RestrictedMaster, Round
from ttp_core.errors import InputError
from ttp_core.graphs import Arc, Node, arc_name
from ttp_core.multicommodity import Commodity, Path, Problem
from ttp_core.tables import number
from ttp_core.views import Frame
from ttp_core.views.commodities import column_rounds, shared_track
from ttp_core.views.frame import Verdict
from ttp_core.views.networks import drawing
from ttp_core.widgets.playground import Playground


class HandPricing(Playground):
    """Choose a commodity, click the arcs or stations of a path, and add it to the restricted master.

    The master of `problem` begins with the paths `start`. `plan` is its latest optimum. Raises `InputError`
    as `column_generation.solve` does.
    """

    def __init__(self, problem: Problem, start: Iterable[Path] = ()) -> None:
        self._problem, self._start = problem, list(start)
        self._begin()
        if not problem.commodities:
            raise InputError("The problem has no commodities to find paths for.")
        names = [k.name for k in problem.commodities]
        self._choice = ipywidgets.Dropdown(options=names, description="commodity", layout={"width": "220px"})
        self._choice.value = self._most_promising().commodity if not self._ending() else names[0]
        self._choice.observe(lambda _change: self._set_trail(()), "value")
        actions = {
            "Add path": self._add,
            "Undo arc": lambda: self._set_trail(self._trail[:-1]),
            "Hint": self._hint,
            "Start again": self._begin,
        }
        buttons = [ipywidgets.Button(description=name, layout={"width": "110px"}) for name in actions]
        for button in buttons:
            button.on_click(lambda pressed: actions[pressed.description]())
        super().__init__(self._frame, [self._choice, *buttons], self._extend)

    def _begin(self) -> None:
        self._master = RestrictedMaster(self._problem, self._start)
        self._newest: Path | None = None
        self._solve()

    def _solve(self) -> None:
        self.plan = self._master.solve()
        self._round = Round.after(None, self.plan, lagrangian.route(self.plan.problem, self.plan.tolls))
        self._set_trail(())

    def _set_trail(self, arcs: tuple[Arc, ...]) -> None:
        self._trail, self._news = arcs, ""
        self._verdict: Verdict | None = None

    @property
    def _commodity(self) -> Commodity:
        return self._problem.commodity(self._choice.value)

    @property
    def _visited(self) -> list[Node]:
        return [self._commodity.source, *(arc[1] for arc in self._trail)]

    def _extend(self, key: str) -> None:
        kind, place = key.split()
        network, here = self._problem.network, self._visited[-1]
        if here == self._commodity.sink:
            raise InputError(f"The path has reached {here}. Add it, or undo an arc.")
        if kind == "arc":
            arc = network.arcs[int(place)]
        else:
            node = network.nodes[int(place)]
            if node == here:  # people begin by clicking the source
                self._news = f"The path stands at {here}. Now click the next station, or the arc to it."
                return
            between = [move.arc for move in network.outgoing[here] if move.end == node]
            if len(between) != 1:
                raise InputError(f"The path stands at {here}. Click one of the arcs that leave it.")
            (arc,) = between
        if arc[0] != here:
            raise InputError(f"The path stands at {here}, and {arc_name(arc)} does not leave from there.")
        if arc[1] in self._visited:
            raise InputError(f"The path has been to {arc[1]} already, and a path visits no station twice.")
        self._set_trail((*self._trail, arc))

    def _add(self) -> None:
        self._verdict = None
        path, before = Path(self._commodity.name, self._trail), self.plan
        if self._visited[-1] != self._commodity.sink:
            self._news = f"First take the path from {self._visited[-1]} on to {self._commodity.sink}."
            return
        if path in before.flows:
            self._news = "The master has that path already. Undo some arcs, or choose another commodity."
            return
        self._master.add([path])
        self._newest = path
        self._solve()
        self._verdict = "right" if before.reduced_cost(path) < 0 else "wrong"
        old, new = number(before.objective), number(self.plan.objective)
        if before.feasible != self.plan.feasible:
            self._news = f"Added. Now everything can be carried, at a cost of {new}."
        elif old != new:
            self._news = f"Added. The master's value falls from {old} to {new}."
        elif before.reduced_cost(path) < 0:
            self._news = (
                f"Added. The value stays at {old}, as something else blocks the way, but the prices move."
            )
        else:
            self._news = f"Added, but the value stays at {old}: its reduced cost was not negative."
        self._news += f" {self._ending() or 'Look at the prices, and find another path.'}"

    def _hint(self) -> None:
        self._verdict = None
        if ending := self._ending():
            self._news = ending
            return
        best = self._most_promising()
        length, sigma = self._round.routing.lengths[best.commodity], self.plan.sigma[best.commodity]
        self._news = f"Try {best.commodity}: σ is {number(sigma)}, and a path has length {number(length)}."

    def _most_promising(self) -> Path:
        return min(self._round.routing.paths.values(), key=self.plan.reduced_cost)

    def _ending(self) -> str:
        if self._round.proves_infeasible:
            return "These tolls prove that no choice of paths can carry the demand."
        if all(self.plan.reduced_cost(path) >= 0 for path in self._round.routing.paths.values()):
            return "No path has a negative reduced cost now: this plan is optimal."
        return ""

    def _sentence(self) -> str:
        k, here = self._commodity, self._visited[-1]
        path, sigma = Path(k.name, self._trail), number(self.plan.sigma[k.name])
        if not self._trail:
            task = f"If you see a shorter path from {here} to {k.sink}, click it out."
            return f"A unit of {k.name} pays σ = {sigma} now. {task} If not, try another commodity."
        if here != k.sink:
            length = number(self.plan.problem.length(path, self.plan.tolls))
            return f"{path.route} has length {length} so far, against σ = {sigma}. Go on to {k.sink}."
        improves = self.plan.reduced_cost(path) < 0
        verdict = "Negative: add it." if improves else "Not negative, so it will not help."
        working = column_rounds.reduced_cost_in_numbers(self.plan, path)
        return f"{path.route} has reduced cost {working}. {verdict}"

    def _frame(self) -> Frame:
        plan, k = self.plan, self._commodity
        arcs = {
            arc: replace(shared_track.toll_look(plan.problem, plan.tolls, arc, k.name), pick=f"arc {place}")
            for place, arc in enumerate(self._problem.network.arcs)
        }
        marks: dict[Node, drawing.Emphasis] = {k.sink: "good", self._visited[-1]: "used"}
        nodes = {
            node: drawing.NodeLook(emphasis=marks.get(node, "plain"), pick=f"node {place}")
            for place, node in enumerate(self._problem.network.nodes)
        }
        value = "The plan costs" if plan.feasible else "Phase I: left behind"
        picture = drawing.draw(
            self._problem.graph,
            arcs=arcs,
            nodes=nodes,
            routes=shared_track.routes(self._problem, [Path(k.name, self._trail)]),
            title=f"{value} {number(plan.objective)}",
            key=shared_track.TOLL_KEY,
            alt=f"Click out a path for {k.name}. Tolls: {shared_track.charges(plan.tolls)}.",
        )
        tables = [column_rounds.flow_table(plan, newest=self._newest), column_rounds.price_table(plan)]
        return Frame(self._news or self._sentence(), picture, tables, verdict=self._verdict)
