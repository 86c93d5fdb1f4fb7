"""Carry a reader's answers and added cells from their copy of a lesson into its new edition.

An answer is found by the exercise that it checks, and any other cell by the course's cells around it.
A tool that merges by position, such as nbdime, cannot follow an exercise through a rewritten lesson.
"""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

from ttp_core.course.cells import Cell, Edition, Notebook, check_in, checks_in, fingerprint, text_of

_HEADING = "## Kept from your earlier copy\n\nThese cells of yours have no place in the lesson as it now is."
_DEFINITION = re.compile(
    r"(?m)^(?:def (\w+)|class (\w+)|(\w+(?:, *\w+)*) *(?::.*)?=[^=]|(?:from \S+ )?import (.*))"
)
_ALIKE, _ALIKE_WITH_ONE_ID = 0.5, 0.2  # the share of their words that two editions of a cell have in common


@dataclass
class Carried:
    """A cell of the reader's. It goes after the new lesson's cell at `place`, or in its stead."""

    cell: Cell
    place: int | None
    replaces: bool = False


def own_cells(copy: Notebook, base: Edition, lesson: Notebook) -> list[Carried]:
    """What the reader wrote in this copy since the edition `base`, each with its place in the new lesson."""
    cells, new = [cell for cell in copy["cells"] if text_of(cell)], lesson["cells"]
    ours = {*base.values(), *map(fingerprint, new)}
    places = [
        exercise_place(cell, lesson) if check_in(cell) else _counterpart(cell, base, new) for cell in cells
    ]
    carried: dict[int, Carried] = {}
    heading = next((number for number, cell in enumerate(cells) if text_of(cell) == _HEADING), len(cells))
    for number, cell in enumerate(cells):
        if fingerprint(cell) in ours or text_of(cell) == _HEADING:
            continue
        place, was, replaces = places[number], base.get(cell.get("id", "")), False
        if check_in(cell):
            replaces = place is not None
        elif (stub := _defining(cell, cells[number:], places[number:])) is not None:
            place = stub
        elif place is not None and (was or (places.count(place) == 1 and number < heading)):  # edited
            replaces = fingerprint(new[place]) in ([was] if was else base.values())
        elif was or number > heading:
            place = None
        else:
            before = (
                carried[number - 1].place if number - 1 in carried else places[number - 1] if number else -1
            )
            after = places[number + 1] if number + 1 < len(cells) else len(new)
            place = after - 1 if before is None and after else before
        carried[number] = Carried(answer_cell(cell), place, replaces)
    _put_helpers_first(list(carried.values()))
    return list(carried.values())


def merged(lesson: Notebook, carried: Sequence[Carried]) -> Notebook:
    """The lesson with these cells in it. Those that have no place are kept at the end."""
    at: dict[int | None, list[Carried]] = defaultdict(list)
    for each in carried:
        at[each.place].append(each)
    cells = [each.cell for each in at[-1]]
    answered = {check for each in carried if each.replaces for check in checks_in(each.cell)}
    for place, cell in enumerate(lesson["cells"]):
        stead = next((each for each in at[place] if each.replaces), None)
        cells += [] if stead or check_in(cell) in answered else [cell]
        marks = {"id": cell.get("id"), "metadata": cell["metadata"]}
        cells += [each.cell | marks if each is stead else each.cell | {"id": None} for each in at[place]]
    if at[None]:
        cells.append({"cell_type": "markdown", "metadata": {}, "source": _HEADING})
        cells += [each.cell | {"id": None} for each in at[None]]
    ids = {cell.get("id") for cell in lesson["cells"]} - {None}
    for place, cell in enumerate(cells):
        if place < len(at[-1]) or cell.get("id") not in ids:
            cells[place] = cell | {"id": f"own-{place}-{fingerprint(cell)}"}
    return lesson | {"cells": cells}


def exercise_place(cell: Cell, lesson: Notebook) -> int | None:
    """Where the lesson checks what this cell checks. A build's cells differ in the function handed over."""
    name, argument = check_in(cell) or ("", "")
    checks = {place: check for place, other in enumerate(lesson["cells"]) if (check := check_in(other))}
    places = [place for place, check in checks.items() if check[0] == name]
    if len(places) > 1:
        places = [place for place in places if checks[place][1] == argument]
    return places[0] if places else None


def answer_cell(cell: Cell) -> Cell:
    """The first release called its exercises `lesson01`, where every lesson now says `exercises`."""
    if cell["cell_type"] != "code" or not check_in(cell):
        return cell
    return cell | {"source": re.sub(r"(?<![\w.])lesson\d\d\.(?=\w)", "exercises.", "".join(cell["source"]))}


def _counterpart(cell: Cell, base: Edition, new: Sequence[Cell]) -> int | None:
    """The place of the new edition's cell that is this one, unchanged or reworded."""
    published, words = base.get(cell.get("id", ""), fingerprint(cell)), _words(cell)

    def likeness(other: Cell) -> float:
        has_its_id = other.get("id") == cell.get("id")
        if fingerprint(other) == published:
            return 2 + has_its_id
        share = len(words & _words(other)) / (len(words | _words(other)) or 1)
        is_alike = share >= (_ALIKE_WITH_ONE_ID if has_its_id else _ALIKE)
        return share if is_alike and other["cell_type"] == cell["cell_type"] else 0

    scores = [likeness(other) for other in new]
    return scores.index(max(scores)) if any(scores) else None


def _defining(cell: Cell, later: Sequence[Cell], places: Sequence[int | None]) -> int | None:
    """The place of the next exercise, if this cell defines its answer, as when it was split in two."""
    checks = ((check[1], place) for check, place in zip(map(check_in, later), places, strict=True) if check)
    argument, place = next(checks, ("", None))
    return place if argument in _defined(cell) else None


def _put_helpers_first(carried: Sequence[Carried]) -> None:
    """A cell that an answer relies on must still come before that answer."""
    for number, helper in reversed(list(enumerate(carried))):
        for user in carried[number + 1 :]:
            is_later = user.place is not None and (helper.place is None or helper.place > user.place)
            if (
                is_later
                and not helper.replaces
                and _defined(helper.cell) & _words(user.cell) - _defined(user.cell)
            ):
                helper.place = user.place


def _defined(cell: Cell) -> set[str]:
    names = " ".join(map("".join, _DEFINITION.findall(text_of(cell))))
    return set(re.findall(r"\w+", names)) - {"as"} if cell["cell_type"] == "code" else set()


def _words(cell: Cell) -> set[str]:
    return set(re.findall(r"\w+", text_of(cell)))
