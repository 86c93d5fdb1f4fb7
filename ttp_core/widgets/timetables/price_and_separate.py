"""Pricing and separation for a timetable, with the reader in the algorithm's place."""

import ipywidgets

from ttp_core.errors import InputError
from ttp_core.tables import Cell, Mark, Table, number
from ttp_core.timetabling import pricing
from ttp_core.timetabling.instance import Offsets, Train
from ttp_core.timetabling.reduced_lp import Solution
from ttp_core.timetabling.separation import Row
from ttp_core.views import Frame, style
from ttp_core.views.timetables import heat_maps, six_steps
from ttp_core.views.timetables.diagram import Diagram
from ttp_core.views.timetables.row_words import headway_windows, moves, row_words
from ttp_core.views.wording import listed
from ttp_core.widgets.playground import Playground

_SIZE = (style.WIDE[0], 2.8)
_REACH = 9  # the offsets on show, either side of 0


def find_path(solution: Solution, train: str) -> Playground:
    """Steer the `train` with this id between a `solution`'s tolls, by clicking its offset on each leg."""
    instance = solution.nodes.instance
    paths = {train.id: (0,) * len(train.departures) for train in instance.trains}
    choice = ipywidgets.Dropdown(options=list(paths), value=instance.train(train).id, description="train")
    reveal = ipywidgets.Button(description="Show the best")

    def best() -> Offsets:
        _, offsets = pricing.best_path(
            instance, instance.train(choice.value), solution.tolls_of(choice.value)
        )
        return offsets or paths[choice.value]

    def steer(key: str) -> None:
        """The later legs follow the click. The earlier ones give way only if they must."""
        leg, offset = map(int, key.split())
        old, latest_start = paths[choice.value], instance.shifts(instance.train(choice.value))[-1]
        first, *rest = [min(earlier, offset) for earlier in old[:leg]] + [offset] * (len(old) - leg)
        paths[choice.value] = (min(first, latest_start), *rest)

    def draw() -> Frame:
        train, offsets = instance.train(choice.value), paths[choice.value]
        sheet = _sheet(solution, f"The tolls that {train.id} faces, and your path.")
        heat_maps.priced_path(sheet, solution, train, offsets, "your path")
        balance = six_steps.balance(solution, train, offsets)
        profit, tolls, sigma, left = (number(part, 2) for part in balance)
        verdict = "It is profitable." if balance[-1] > 1e-6 else "It is not profitable."
        beaten = six_steps.balance(solution, train, best())[-1] > max(balance[-1], 0) + 1e-6
        sentence = (
            f"{train.id}, {moves(offsets)}: profit {profit}, less tolls {tolls}, less σ {sigma}, "
            f"leaves {left}. {verdict} {'There is a better path.' if beaten else 'No path is better.'}"
        )
        table = _toll_table(solution, train, offsets)
        return Frame(sentence, sheet.finish(), [table], verdict=None if beaten else "right")

    reveal.on_click(lambda _button: paths.update({choice.value: best()}))
    return Playground(draw, [choice, reveal], steer)


def find_window(solution: Solution, at: str) -> Playground:
    """Slide a headway window along a station, and weigh the paths of this `solution` that lie in it.

    `at` is where to start, such as "reaching Cove". Raises `InputError` if no train does that.
    """
    instance = solution.nodes.instance
    ends = headway_windows(instance)
    if at not in ends:
        raise InputError(f"No train is {at!r}. Choose from {listed(map(repr, ends), 'or')}.")
    start, end = map(int, heat_maps.roomy_window(instance))
    place = ipywidgets.Dropdown(options=ends, label=at, description="trains")
    opens = ipywidgets.SelectionSlider(
        options=[(instance.clock(minute), minute) for minute in range(start, end)],
        value=(start + end) // 2,
        description="from",
        layout={"width": "480px"},
    )

    def draw() -> Frame:
        row = Row((place.value._replace(opens=opens.value),), load=0)
        sheet = _sheet(solution, "A window, and the paths that lie in it.")
        inside = heat_maps.paths_in(sheet, solution, row)
        heat_maps.outline(sheet, row)
        load = sum(inside.values())
        found = load > 1 + 1e-6
        sentence = f"The weights of {row_words(instance, row)} add up to {number(load, 2)}. "
        sentence += "You have found a violated constraint." if found else "This constraint holds."
        table = six_steps.row_table(inside, load)
        return Frame(sentence, sheet.finish(), [table], verdict="right" if found else None)

    return Playground(draw, [place, opens])


def _sheet(solution: Solution, alt: str) -> Diagram:
    instance = solution.nodes.instance
    return Diagram(instance, alt, window=heat_maps.roomy_window(instance), size=_SIZE)


def _toll_table(solution: Solution, train: Train, path: Offsets) -> Table:
    offsets, shifts = solution.nodes.instance.offset_range(train), solution.nodes.instance.shifts(train)
    shown = [offset for offset in offsets if abs(offset) <= _REACH or offset in path]
    tolls, lines = solution.tolls_of(train.id).round(1).tolist(), []
    for leg, call in enumerate(train.calls[:-1]):
        line: list[object] = [f"from {call.station}"]
        for offset in shown:
            toll = tolls[leg][offsets.index(offset)]
            mark: Mark | None = "focus" if offset == path[leg] else None if toll else "muted"
            cell = Cell(toll, mark, f"{leg} {offset}", f"leave {call.station} at offset {offset}")
            line.append(cell if leg or offset in shifts else None)
        lines.append(line)
    return Table(["toll at offset", *shown], lines)
