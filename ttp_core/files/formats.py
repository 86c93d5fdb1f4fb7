"""Instances and timetables on disk: JSON, CSV or a workbook.

A file is read by what it holds, and written by the ending of its name.
"""

from collections.abc import Collection, Mapping
from pathlib import Path
from typing import Literal

from ttp_core.decoding import decode
from ttp_core.errors import InputError
from ttp_core.files import json_formats
from ttp_core.files.disk import Report, check_size, naming, read_bytes, to_stderr, write_whole
from ttp_core.files.sheets import grid, reading, writing
from ttp_core.files.sheets.headings import RAILWAY
from ttp_core.files.sheets.tables import Hints
from ttp_core.timetabling.instance import Instance
from ttp_core.timetabling.timetable import Timetable

Layout = Literal["calls", "printed"]

_LAYOUTS = {"calls": writing.row_for_each_call, "printed": writing.column_for_each_train}
_SHEETS = {
    ".csv": grid.csv_bytes,
    ".tsv": lambda rows: grid.csv_bytes(rows, "\t"),
    ".xlsx": grid.workbook_bytes,
}


def read_instance(
    path: str | Path,
    *,
    layout: Literal["calls", "printed", "trains"] | None = None,
    columns: Mapping[str, str] | None = None,
    skip: Collection[str] = (),
    times: Literal["minutes", "hhmm", "h.mm"] | None = None,
    encoding: str | None = None,
    report: Report = to_stderr,
) -> Instance:
    """The `Instance` in a JSON file, a CSV file or a workbook. Most files need only their `path`.

    Args:
        path: the file, of up to 20 MB.
        layout: a sheet has a row for each call ("calls"), a column for each train ("printed"), or a row for
            each train ("trains").
        columns: what a heading, or a row's label, stands for: `{"Halt": "station", "column 2": "km"}`.
            "name" says that it is a train's or a station's own name, whatever it looks like.
        skip: the columns, rows, trains and tabs to leave out: `["Zone", "row 3", "column 5", "Sundays"]`.
        times: how to read a time that is a plain number: as "minutes" (425), "hhmm" (705) or "h.mm" (7.05).
        encoding: such as "cp1251"; needed only when the error says so.
        report: is told what had to be assumed, and then what was understood.

    Raises:
        InputError: if the file cannot be read, or is ambiguous. The message names the row, and the argument
            that settles it.
    """
    hints = Hints(layout, columns, skip, times)
    return parse_instance(read_bytes(path), path, hints=hints, encoding=encoding, report=report)


def read_timetable(path: str | Path, *, encoding: str | None = None, report: Report = to_stderr) -> Timetable:
    """The `Timetable` in a JSON file or a sheet. `timetabling.check` judges what it says.

    `encoding`, `report` and the errors are those of `read_instance`.
    """
    content = read_bytes(path)
    with naming(path):
        if is_json(content, path):
            return json_formats.parse_timetable(decode(content, encoding, report=report), report)
        return reading.timetable_from(grid.read_grid(content, RAILWAY, encoding, report))


def write_instance(instance: Instance, path: str | Path, *, layout: Layout = "calls") -> None:
    """Write the `instance` to `path`, whose ending gives the format: .json, .csv, .tsv or .xlsx.

    A sheet's `layout` is "calls", a row for each call; or "printed", a column for each train and a table for
    each direction. Raises `InputError` if the file cannot be written, and then leaves it as it was.
    """
    with naming(path):
        content = instance_bytes(instance, ending(path), layout=layout)
    write_whole(path, content)


def write_timetable(timetable: Timetable, path: str | Path, instance: Instance | None = None) -> None:
    """Write the `timetable` to `path`, whose ending gives the format: .json, .csv, .tsv or .xlsx.

    Given the `instance`, a sheet shows the requested times too. Raises `InputError` if the file cannot be
    written, and then leaves it as it was.
    """
    with naming(path):
        content = timetable_bytes(timetable, ending(path), instance)
    write_whole(path, content)


def ending(path: str | Path) -> str:
    """The format that a name asks for. Any ending but a spreadsheet's gets JSON."""
    suffix = Path(path).suffix.lower()
    if suffix in (".xls", ".xlsm", ".ods", ".numbers"):
        raise InputError(f"a {suffix} file cannot be written; end the name in .json, .csv, .tsv or .xlsx")
    return suffix


def parse_instance(
    content: bytes,
    name: str | Path,
    *,
    hints: Hints | None = None,
    encoding: str | None = None,
    report: Report = to_stderr,
) -> Instance:
    """`read_instance` for a file that is already in memory."""
    with naming(name):
        check_size(content)
        if is_json(content, name):
            return json_formats.parse_instance(decode(content, encoding, report=report), report)
        cells = grid.read_grid(content, RAILWAY, encoding, report)
        return reading.instance_from(cells, Path(name).stem, hints or Hints(), report)


def instance_bytes(instance: Instance, suffix: str, *, layout: Layout = "calls") -> bytes:
    """What `write_instance` would write to a file whose name ends in `suffix`."""
    if layout not in _LAYOUTS:
        raise InputError(f"the layout is 'calls' or 'printed', not {layout!r}")
    if suffix in _SHEETS:
        return _SHEETS[suffix](_LAYOUTS[layout](instance))
    return json_formats.instance_text(instance).encode()


def timetable_bytes(timetable: Timetable, suffix: str, instance: Instance | None = None) -> bytes:
    """What `write_timetable` would write to a file whose name ends in `suffix`."""
    if suffix in _SHEETS:
        return _SHEETS[suffix](writing.timetable_rows(timetable, instance))
    return json_formats.timetable_text(timetable).encode()


def is_json(content: bytes, name: str | Path) -> bool:
    suffix = Path(name).suffix.lower()
    opens_with_brace = content[:1000].lstrip(b"\xef\xbb\xbf\xff\xfe\0 \t\r\n").startswith(b"{")
    return not grid.is_workbook(content) and (
        suffix == ".json" or (opens_with_brace and suffix not in _SHEETS)
    )
