"""A small space-time graph, laid out for learning its parts: a column for each kind of node, not to scale."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from ttp_core.errors import InputError
from ttp_core.tables import number
from ttp_core.timetabling import space_time
from ttp_core.timetabling.instance import Train
from ttp_core.timetabling.space_time import SINK, SOURCE
from ttp_core.views import Frame, View, style
from ttp_core.views.timetables.graph_in_time import ARC_LOOKS
from ttp_core.views.timetables.train_labels import shortened
from ttp_core.views.wording import counted

MAX_OFFSETS, MAX_LEGS = 6, 4
_MEANINGS = {
    "starting": "Each chooses a shift, and earns the ideal profit less the cost of that shift.",
    "segment": "Each keeps its offset, since running times never change.",
    "station": "Each keeps its offset or raises it, and pays for the extra minutes.",
    "ending": "Every path from σ to τ is now one way to run the train.",
}

Arcs = Mapping[tuple[Any, Any], float]  # (tail, head): profit


class Step(NamedTuple):
    """The `arcs` so far, of which those of this `kind` are the latest. One of them may be `wrong`."""

    kind: str
    arcs: Arcs
    wrong: tuple[Any, Any] | None = None


def kind_of(tail: Any, head: Any) -> str:
    """Which of the four kinds an arc is, to judge by its ends."""
    if tail == SOURCE or head == SINK:
        return "starting" if tail == SOURCE else "ending"
    return "segment" if tail[0] == "departure" else "station"


def arcs_of(train: Train, offsets: Sequence[int]) -> dict[tuple[Any, Any], float]:
    """The profit of each arc in the graph of a `train` that may take any of these `offsets` on any leg."""
    # The slices turn a Node into the plain tuple that the reader writes.
    return {(tail[:], head[:]): profit for _, tail, head, profit in space_time.arcs(train, offsets, offsets)}


def draw(train: Train, offsets: Sequence[int], step: Step | None = None) -> style.Picture:
    """The graph of a `train` that may take these `offsets`, with the arcs' profits; or only a `step`'s arcs.

    Raises `InputError` for more than MAX_OFFSETS offsets or MAX_LEGS legs.
    """
    _check_size(train, offsets)
    spots, arcs = _spots(train, offsets), step.arcs if step else arcs_of(train, offsets)
    alt = f"The space-time graph of {train.id} in columns from σ to τ, with {counted(len(arcs), 'arc')}."
    picture, ax = style.canvas(alt, (8.6, 1.3 + 0.62 * len(offsets)))
    boxes, small = {}, len(train.departures) > 2
    for node, spot in spots.items():
        leaving, end = node[0] == "departure", node in (SOURCE, SINK)
        box = {"boxstyle": "circle" if end else "round", "ec": style.INK}
        boxes[node] = ax.text(
            *spot,
            node if end else "{:02}:{:02}".format(*divmod(node[2] % 1440, 60)),
            bbox=box | {"fc": style.INK if leaving else style.PAPER},
            color=style.PAPER if leaving else style.INK,
            size=12 if end else 8 if small else 10,
            ha="center",
            va="center",
        )
        if not end and spot[1] == min(offsets):
            title = f"{'leave' if leaving else 'reach'}\n{shortened(node[1])}"
            ax.text(spot[0], spot[1] - 0.35, title, ha="center", va="bottom", size=10)
    for (tail, head), profit in arcs.items():
        if tail not in spots or head not in spots:
            continue  # a reader's stray node, which the sentence names
        wrong = step is not None and step.wrong == (tail, head)
        colour, dash = (style.RED, "solid") if wrong else ARC_LOOKS[kind_of(tail, head)]
        look = {"arrowstyle": "-|>", "color": colour, "ls": dash, "lw": 3.5 if wrong else 1.4}
        ends = {"patchA": boxes[tail].get_bbox_patch(), "patchB": boxes[head].get_bbox_patch()}
        ax.annotate("", spots[head], spots[tail], arrowprops=look | ends)
        crowded = len(offsets) > 3 and tail[0] == "arrival" and spots[head][1] > spots[tail][1] + 1
        if wrong or (profit and not crowded):
            middle = [(start + stop) / 2 for start, stop in zip(spots[tail], spots[head], strict=True)]
            if kind_of(tail, head) == "station":  # towards the tail, where arcs of other tails do not cross
                middle = [0.12 * start + 0.88 * at for start, at in zip(spots[tail], middle, strict=True)]
            paper = {"fc": style.PAPER, "lw": 0, "pad": 0.5}
            ax.text(middle[0], middle[1], number(profit), ha="center", va="center", size=9, bbox=paper)
    last = 2 * len(train.departures)
    for column, kind in enumerate(
        ["starting", *["segment", "station"] * (last // 2 - 1), "segment", "ending"]
    ):
        words = kind if small else f"{kind} arcs"
        ax.text(column + 0.5, max(offsets) + 0.55, words, ha="center", va="center", size=9, style="italic")
    ax.set(xlim=(-0.3, last + 1.3), ylim=(max(offsets) + 0.75, min(offsets) - 1), xticks=[])
    ax.set_yticks(list(offsets), [f"offset {number(offset)}" for offset in offsets])
    ax.spines[:].set_visible(False)
    ax.tick_params(length=0)
    return picture


def growing(train: Train, offsets: Sequence[int]) -> View:
    """The view of a graph that gains one kind of arc in each `Step`."""
    _check_size(train, offsets)

    def frame(step: Step) -> Frame:
        count = sum(kind_of(*arc) == step.kind for arc in step.arcs)
        sentence = f"{counted(count, f'{step.kind} arc')}. {_MEANINGS[step.kind]}"
        line, question = list(_MEANINGS).index(step.kind), f"How many {step.kind} arcs will there be?"
        return Frame(sentence, draw(train, offsets, step), line=line, question=question)

    return View("The space-time graph", [f"add the {kind} arcs" for kind in _MEANINGS], frame)


def _spots(train: Train, offsets: Sequence[int]) -> dict[Any, tuple[int, float]]:
    """Each node's column and offset."""
    middle = (min(offsets) + max(offsets)) / 2
    spots: dict[Any, tuple[int, float]] = {SOURCE: (0, middle), SINK: (2 * len(train.departures) + 1, middle)}
    for leg, (leaves, arrives) in enumerate(zip(train.departures, train.arrivals, strict=True)):
        for offset in offsets:
            spots["departure", train.calls[leg].station, leaves + offset] = 2 * leg + 1, offset
            spots["arrival", train.calls[leg + 1].station, arrives + offset] = 2 * leg + 2, offset
    return spots


def _check_size(train: Train, offsets: Sequence[int]) -> None:
    if not isinstance(train, Train):
        raise InputError(f'Give a train, such as line.train("Shuttle"), and not {train!r}.')
    if not offsets or max(offsets) - min(offsets) >= MAX_OFFSETS or len(train.departures) > MAX_LEGS:
        raise InputError(
            f"This picture has room for 1 to {MAX_OFFSETS} offsets in a row, such as range(-1, 2), and for "
            f"{MAX_LEGS} legs. graph_in_time.draw shows larger graphs."
        )
