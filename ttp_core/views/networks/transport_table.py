"""A transportation problem as its familiar table: a cell for each arc, and the cycle as a closed loop."""

import math
from collections.abc import Mapping, Sequence

import networkx as nx
from matplotlib.axes import Axes
from matplotlib.patches import Rectangle

from ttp_core.errors import InputError
from ttp_core.graphs import Arc, Network, Node, arc_name, checked, written
from ttp_core.min_cost_flow import transportation
from ttp_core.min_cost_flow.network_simplex import AtTree, Entering, Leaving, Pivoted
from ttp_core.views import style
from ttp_core.views.networks import drawing, flows

_MOST_ROWS, _MOST_COLUMNS, _LONGEST_NAME = 5, 6, 8
_IN_TREE, _ON_CYCLE, _LEAVING = "#dcedf8", "#fdeec9", "#fbe3d3"


def suits(network: Network, rows: Sequence[Node], columns: Sequence[Node]) -> bool:
    """Is the table small enough to draw? It has no place for bounds."""
    is_plain = not any(network.lower.values()) and min(network.capacity.values()) == math.inf
    return is_plain and len(rows) <= _MOST_ROWS and len(columns) <= _MOST_COLUMNS


def problem(graph: nx.DiGraph) -> style.Picture:
    """A picture of a transportation problem, as a network and as a table of costs.

    Raises `InputError` unless `graph` is one, of up to 5 rows and 6 columns, and with no bounds.
    """
    network = checked(graph)
    if not (sides := transportation.sides(network)) or not suits(network, *sides):
        raise InputError(f"A table has up to {_MOST_ROWS} rows and {_MOST_COLUMNS} columns, and no bounds.")
    costs = "; ".join(f"{arc_name(arc)}: {written(cost)}" for arc, cost in network.cost.items())
    picture, (left, right) = drawing.panels(f"A transportation problem, with the costs {costs}.", 2)
    drawing.draw(graph, nodes=flows.supply_looks(network), key="at nodes: supply (+) or demand (−)", ax=left)
    draw(right, network, None, {})
    return picture


def signs(step: AtTree | None) -> dict[Arc, int]:
    """The arcs that are about to gain θ (1) or lose it (−1)."""
    if isinstance(step, Entering) and not isinstance(step, Pivoted):
        return {move.arc: move.sign for move in step.cycle}
    return {}


def draw(ax: Axes, network: Network, step: AtTree | None, picks: Mapping[Arc, str]) -> None:
    """Costs in the corners, flows in the tree's cells, and reduced costs, in brackets, in the others."""
    rows, columns = transportation.sides(network) or ([], [])
    size, changes = 11 if len(columns) <= 4 else 9, signs(step)
    ax.set(xlim=(-1.05, len(columns) + 0.85), ylim=(len(rows) + 0.95, -0.85))
    ax.set_axis_off()

    def write(x: float, y: float, text: str, colour: str = style.INK, less: int = 0, **font: str) -> None:
        ax.text(x, y, text, font, color=colour, size=size - less, ha="center", va="center", zorder=4)

    for y, i in enumerate(rows):
        write(-0.52, y + (0.35 if step else 0.5), _short(i), less=1, weight="bold")
        write(len(columns) + 0.42, y + 0.5, written(network.supply[i]))
        write(-0.52, y + 0.7, f"u = {written(step.potentials[i])}" if step else "", less=2)
    for x, j in enumerate(columns):
        write(x + 0.5, -0.55 if step else -0.25, _short(j), less=1, weight="bold")
        write(x + 0.5, len(rows) + 0.25, written(-network.supply[j]))
        write(x + 0.5, -0.2, f"v = {written(-step.potentials[j])}" if step else "", less=2)
    write(len(columns) + 0.42, -0.25, "supply", style.GREY, 2)
    write(-0.52, len(rows) + 0.25, "demand", style.GREY, 2)
    key = "corner: cost c; shaded: flow; in brackets: c − u − v" if step else "in cells: the cost of a unit"
    write(len(columns) / 2 - 0.1, len(rows) + 0.75, key, style.GREY, size - 9)

    for (i, j), cost in network.cost.items():
        x, y, arc = columns.index(j), rows.index(i), (i, j)
        cell = ax.add_patch(Rectangle((x, y), 1, 1, fc=style.PAPER, ec=style.GREY, lw=0.8))
        if arc in picks:
            style.pickable(cell, picks[arc], f"cell {arc_name(arc)}")
        if step is None:
            write(x + 0.5, y + 0.5, written(cost))
            continue
        write(x + 0.8, y + 0.17, written(cost), style.GREY, 2)
        if arc in step.tree or arc in changes:
            leaves = arc in changes and isinstance(step, Leaving) and arc == step.leaving
            cell.set_facecolor(_LEAVING if leaves else _ON_CYCLE if arc in changes else _IN_TREE)
            change = {1: " + θ", -1: " − θ"}.get(changes.get(arc, 0), "")
            write(x + 0.5, y + 0.62, written(step.flow[arc]) + change, weight="bold")
        else:
            write(x + 0.5, y + 0.62, f"({written(cost - step.potentials[i] + step.potentials[j])})", less=1)
    if corners := [(columns.index(j) + 0.12, rows.index(i) + 0.33) for i, j in changes]:
        ax.plot(*zip(*corners, corners[0], strict=True), "o-", color=style.ORANGE, lw=1.8, ms=5, zorder=3)


def _short(node: Node) -> str:
    return str(node) if len(str(node)) <= _LONGEST_NAME else str(node)[: _LONGEST_NAME - 1] + "…"
