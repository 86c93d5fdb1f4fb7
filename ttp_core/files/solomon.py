"""Vehicle routing problems in the format of Solomon's instances, which Gehring and Homberger's share.

Among lines of headings stand one line of two numbers, the fleet's size and a lorry's capacity, and then a
line of seven for each place: its number, x, y, demand, ready time, due date and service time.
"""

import pathlib
import re
from numbers import Integral

from ttp_core.errors import InputError
from ttp_core.files.disk import naming, read_text
from ttp_core.routing.problem import MAX_CUSTOMERS, Place, Problem, checked_place

_NUMBER = re.compile(r"[-+]?([0-9]+\.?[0-9]*|\.[0-9]+)(e[-+]?[0-9]+)?", re.IGNORECASE)
_COLUMNS = "number, x, y, demand, ready time, due date and service time"
_HEADINGS = ["xcoord", "ycoord", "demand", "ready", "due", "service"]


def read_solomon(path: str | pathlib.Path, customers: int | None = None) -> Problem:
    """The depot and the first so many `customers` of the file at `path`, or all of them, up to 200.

    Returns a `routing.Problem`. As for the published optima, distances are cut to one decimal, and the
    number of vehicles is no limit. Raises `InputError`, with the file and the line, at a fault.
    """
    if customers is not None and (
        type(customers) is bool or not isinstance(customers, Integral) or customers < 1
    ):
        raise InputError(f"customers must be a whole number from 1 up, or None for all, not {customers!r}.")
    text = read_text(path)
    with naming(path):
        capacity, places = _read(text)
        there = len(places) - 1
        if customers and customers > there:
            raise InputError(f"{customers} customers are asked for, but there are only {there}.")
        if (customers or there) > MAX_CUSTOMERS:
            raise InputError(
                f"the limit is {MAX_CUSTOMERS} customers: take the first few, with customers=25."
            )
        return Problem(places[: 1 + (customers or there)], capacity)


def _read(text: str) -> tuple[float, list[Place]]:
    capacity, places = None, list[Place]()
    for count, line in enumerate(text.replace("−", "-").split("\n"), 1):
        line = line.partition("#")[0].strip().lower()
        fields = re.findall(r'[^\s;"]+' if ";" in line or re.search(r"\d\s+\d", line) else r'[^\s,"]+', line)
        numbers = [float(field) for field in fields if _NUMBER.fullmatch(field)]
        with naming(f"line {count}"):
            if not fields or line == "eof" or not line.strip("-=_"):
                continue
            if places or (capacity is not None and _NUMBER.fullmatch(fields[0])) or len(numbers) == 7:
                places.append(_place(fields, len(places)))
            elif len(numbers) == len(fields) == 2 or ("capacity" in line and numbers):
                capacity = numbers[-1]
            elif re.search(r"^capacity\W+number", line):
                raise InputError("the number of vehicles must come before their capacity.")
            elif len(found := re.findall("|".join(_HEADINGS), line)) == 6 and found != _HEADINGS:
                raise InputError(f"put the columns in the order {_COLUMNS}.")
    if not places:
        raise InputError(f"there are no places: a Solomon file has a line for each, with its {_COLUMNS}.")
    if capacity is None:
        raise InputError(
            "there is no capacity: before the places, give a line such as '25 200' (lorries, capacity)."
        )
    return capacity, places


def _place(fields: list[str], expected: int) -> Place:
    for field in (field for field in fields if not _NUMBER.fullmatch(field)):
        raise InputError(f"expected a number such as 12 or 12.5, not {field[:40]!r}.")
    if len(fields) != 7:
        raise InputError(f"a place has seven numbers ({_COLUMNS}), but here are {len(fields)}.")
    number, *facts = map(float, fields)
    if number != expected:
        raise InputError(
            f"expected place {expected}, not {fields[0][:40]}: they go 0 (the depot), 1, 2, in order."
        )
    return checked_place(facts, expected)
