"""Flow playgrounds: edit a network, move a potential, and push flow through a residual network."""

import math
from typing import Any

import ipywidgets
import networkx as nx

from ttp_core import min_cost_flow
from ttp_core.errors import InputError
from ttp_core.graphs import Move, Node, Number, arc_name, checked, exact
from ttp_core.min_cost_flow import Flow
from ttp_core.min_cost_flow.residual import Residual
from ttp_core.views import Frame
from ttp_core.views.networks import flow_changes
from ttp_core.views.networks.graph_basics import parts
from ttp_core.widgets.networks.graph_basics import undo_buttons
from ttp_core.widgets.playground import Playground

_SNUG = {"description_width": "initial"}


class Editor(Playground):
    """Edit a cost, a capacity or a supply, and see the optimal flow respond. `graph` is the edited copy.

    So that supplies stay balanced, the node with the largest demand takes up any change; or, if that is
    the one being edited, the node with the largest supply.

    Raises `InputError` unless the network has two nodes and an arc, and its supplies add up to zero.
    """

    def __init__(self, graph: nx.DiGraph) -> None:
        self._original, self._filling = checked(graph), False
        if len(graph) < 2 or not self._original.arcs:
            raise InputError("The network needs two nodes and an arc before it can be edited.")
        self.graph, self._parts = graph.copy(), parts(graph)
        first = min_cost_flow.solve(graph)
        self.arc = _menu("Arc", [(arc_name(arc), arc) for arc in graph.edges])
        self.node = _menu("Node", [(str(node), node) for node in graph])
        self.cost, self.capacity, self.supply = map(_box, ("cost", "capacity", "supply"))
        self.unlimited = ipywidgets.Checkbox(description="unlimited", indent=False, layout={"width": "7.5em"})
        reset = ipywidgets.Button(description="Start again")
        reset.on_click(self._reset)
        for menu in self.arc, self.node:
            menu.observe(self._fill_boxes, "value")
        for box in self.cost, self.capacity, self.unlimited, self.supply:
            box.observe(self._apply_boxes, "value")
        self._reset()
        rows = [[self.arc, self.cost, self.capacity, self.unlimited], [self.node, self.supply, reset]]
        controls = [ipywidgets.VBox([ipywidgets.HBox(row) for row in rows])]
        super().__init__(
            lambda: flow_changes.response(self.graph, first, self.arc.value), controls, self._select
        )

    def refresh(self) -> None:
        if not self._filling:
            super().refresh()

    def _select(self, key: str) -> None:
        (self.node if key.startswith("node") else self.arc).value = self._parts[key]

    def _reset(self, _button: object = None) -> None:
        network = self._original
        ample = sum(amount for amount in network.supply.values() if amount > 0)
        self._limits = {arc: ample if u == math.inf else u for arc, u in network.capacity.items()}  # unticked
        for arc in network.arcs:
            self.graph.edges[arc].update(cost=network.cost[arc], capacity=network.capacity[arc])
        for node, data in self.graph.nodes(data=True):
            data.pop("demand", None)
            data["supply"] = network.supply[node]
        self._fill_boxes()

    def _fill_boxes(self, _change: object = None) -> None:
        data, self._filling = self.graph.edges[self.arc.value], True
        self.cost.value, self.supply.value = data["cost"], self.graph.nodes[self.node.value]["supply"]
        self.unlimited.value = self.capacity.disabled = data["capacity"] == math.inf
        self.capacity.value = self._limits[self.arc.value]
        self._filling = False

    def _apply_boxes(self, _change: object) -> None:
        if self._filling:
            return
        self.capacity.disabled = self.unlimited.value
        self._limits[self.arc.value] = exact(self.capacity.value, "The capacity")
        capacity = math.inf if self.unlimited.value else self._limits[self.arc.value]
        self.graph.edges[self.arc.value].update(cost=exact(self.cost.value, "The cost"), capacity=capacity)
        nodes, edited = self.graph.nodes, self.node.value
        ranked = sorted(nodes, key=self._original.supply.__getitem__)
        partner = ranked[-1] if edited == ranked[0] else ranked[0]
        change = exact(self.supply.value, "The supply") - nodes[edited]["supply"]
        nodes[edited]["supply"] += change
        nodes[partner]["supply"] -= change


def potentials(graph: nx.DiGraph, flow: Flow) -> Playground:
    """A slider for each node's potential in turn, and the costs that it does and does not change.

    Returns a playground on `graph`. `flow` is a dict by arc, whose total cost is shown too.
    """
    values: dict[Node, Number] = dict.fromkeys(graph, 0)
    reach = max(15, 2 * math.ceil(max(map(math.fabs, checked(graph).cost.values()), default=0)))
    node = _menu("Node", [(str(node), node) for node in graph])
    node.value = max(graph, key=graph.degree)
    slider = ipywidgets.IntSlider(
        min=-reach, max=reach, description="potential π", style=_SNUG, layout={"width": "26em"}
    )
    slider.observe(lambda change: values.update({node.value: change["new"]}), "value")
    node.observe(lambda change: setattr(slider, "value", values[change["new"]]), "value")
    return Playground(
        lambda: flow_changes.repriced(graph, flow, values, node.value),
        [node, slider],
        lambda key: setattr(node, "value", parts(graph)[key]),
    )


def residual(graph: nx.DiGraph, flow: Flow) -> Playground:
    """Click an arc of the residual network to send one unit along it, and see both networks change.

    Returns a playground that starts from `flow`, a dict by the arcs of `graph`. Raises `InputError` for an
    unknown arc.
    """
    network = checked(graph)
    start = min_cost_flow.checked_flow(network, flow)
    moves = {
        f"{way.__name__} {place}": way(arc)
        for place, arc in enumerate(network.arcs)
        for way in (Move.along, Move.against)
    }
    made: list[Move] = []

    def now() -> Residual:
        changed = Residual(network, start)
        changed.send(made, 1)
        return changed

    def draw() -> Frame:
        return flow_changes.pushed(graph, start, now().flow, made, {move: key for key, move in moves.items()})

    def push(key: str) -> None:
        if now().room(moves[key]) < 1:
            raise InputError("That arc has no room for a whole unit.")
        made.append(moves[key])

    return Playground(draw, undo_buttons(made), push)


def _menu(name: str, options: list[tuple[str, Any]]) -> ipywidgets.Dropdown:
    look = {"style": {"description_width": "3em"}, "layout": {"width": "14em"}}
    return ipywidgets.Dropdown(options=options, description=name, **look)


def _box(name: str) -> ipywidgets.FloatText:
    return ipywidgets.FloatText(
        description=name, step=1, style={"description_width": "4.5em"}, layout={"width": "11em"}
    )
