"""Draw docs/lessons.png, which lesson needs which, from the links in each lesson's "It builds on"."""

import re
from pathlib import Path

import nbformat
import networkx as nx
from matplotlib.figure import Figure
from matplotlib.text import Text

ROOT = Path(__file__).resolve().parents[1]
PICTURE = ROOT / "docs/lessons.png"
# Each lesson's short name, and its place across and down.
PLACES = {
    "00": ("Start here", 0.2, 7),
    "01": ("Graph basics", 2, 0),
    "01b": ("Shortest paths", 2, 1),
    "02": ("Minimum cost flow", 2, 2),
    "02b": ("Successive paths", 1, 3),
    "02c": ("Maximum flow", 0, 4),
    "03": ("Decomposition", 0.85, 4),
    "04": ("Simplex", 3, 3),
    "04b": ("Duality", 2.7, 4),
    "04c": ("Branch and bound", 4.05, 4),
    "04d": ("Sensitivity", 3.25, 5),
    "04e": ("Network simplex", 1.85, 5),
    "05": ("Shared track", 2.5, 6),
    "06": ("Column generation", 1.5, 7),
    "06b": ("Your own columns", 2.7, 8),
    "07": ("Timetabling model", 1, 8),
    "08": ("Timetabling LP", 1, 9),
    "08b": ("Branch-and-price", 3.45, 10),
    "08c": ("Vehicle routes", 2.55, 11),
    "09": ("Real timetables", 1, 11),
    "09b": ("Proving it", 4.05, 12.4),
    "10": ("Your own railway", 1, 12),
    "11": ("Single track", 1, 13),
}
BRANCHES = {"02c", "04d", "04e", "06b", "08c", "09b", "10", "11"}


def needs() -> nx.DiGraph:
    """An arc leads from a lesson to each that builds on it, unless a longer way says as much."""
    graph: nx.DiGraph = nx.DiGraph()
    for path in sorted((ROOT / "notebooks").glob("*.ipynb")):
        prose = "\n".join(cell.source for cell in nbformat.read(path, 4).cells)
        sentence = re.findall(r"\*\*It builds on\*\*(.*?)(?:Allow|The optional end|\n)", prose)[0]
        graph.add_node(lesson := path.name.split("_")[0])
        graph.add_edges_from((needed, lesson) for needed in re.findall(r"\]\((\d\d\w?)_", sentence))
    return nx.transitive_reduction(graph)


def summary(graph: nx.DiGraph) -> str:
    """What the picture shows. It is saved in the file, so that a test can tell when it is stale."""
    return " ".join(f"{tail}>{head}" for tail, head in sorted(graph.edges))


def draw(graph: nx.DiGraph) -> Figure:
    figure = Figure(figsize=(9, 7), facecolor="white")
    ax = figure.add_axes((0, 0, 1, 1), xlim=(-0.5, 4.55), ylim=(13.5, -0.5))
    ax.set_axis_off()

    def box(x: float, y: float, text: str, is_branch: bool) -> Text:
        look = {"boxstyle": "round", "ec": "#333", "fc": "white" if is_branch else "#cfe6f7"}
        look["ls"] = "--" if is_branch else "-"
        return ax.text(x, y, text, ha="center", va="center", size=10, bbox=look)

    at = {lesson: PLACES[lesson][1:] for lesson in graph}
    boxes = {
        lesson: box(*at[lesson], f"{lesson} {PLACES[lesson][0]}", lesson in BRANCHES) for lesson in graph
    }
    box(4.1, 0, "core", False), box(4.1, 0.8, "branch", True)
    for tail, head in graph.edges:
        arrow = {"arrowstyle": "-|>", "color": "#555", "shrinkA": 0, "shrinkB": 0}
        lean = 0.12 * (at[head][0] - at[tail][0])  # so that the arrows at one box do not share a point
        ax.annotate(
            "", (0.5 - lean, 1.3), (0.5 + lean, -0.3), boxes[head], boxes[tail], arrow, annotation_clip=False
        )
    return figure


if __name__ == "__main__":
    lessons = needs()
    draw(lessons).savefig(PICTURE, dpi=130, metadata={"Description": summary(lessons), "Software": None})
