"""`ttp plot`, and the pictures that `ttp solve --plot` shares with it."""

from __future__ import annotations

import re
from pathlib import Path
from typing import TYPE_CHECKING

import click

from ttp_core import files
from ttp_core.cli.data import read_source, sheet_options
from ttp_core.errors import InputError
from ttp_core.files.disk import check_target, naming, write_whole

if TYPE_CHECKING:  # `ttp --help` should not wait for numpy
    from ttp_core.timetabling import Instance, Timetable

_KINDS = ("png", "svg", "pdf", "html")
_TIME = r"\s*(\d{1,4})[:.]([0-5]\d)\s*"

window_option = click.option(
    "--window", metavar="6:00-9:00", help="Draw only these hours; 23:00-2:00 crosses midnight."
)


@click.command()
@click.argument("source", metavar="INSTANCE", type=Path)
@click.argument("timetable", type=Path, required=False)
@click.option("-o", "--output", type=Path, required=True, metavar="FILE", help=".png, .svg, .pdf or .html.")
@window_option
@sheet_options
def plot(source: Path, timetable: Path | None, output: Path, window: str | None) -> None:
    """Draw the requests, or a timetable. An .html page is live: zoom in, and drag the trains."""
    check_picture(output, inputs=[source, timetable])
    instance = read_source(source)
    minutes, shown = read_window(window, instance), files.read_timetable(timetable) if timetable else None
    with naming(timetable or source):
        if shown and (strangers := shown.calls.keys() ^ {train.id for train in instance.trains}):
            raise InputError(f"train {min(strangers)!r} is not in both this timetable and {source}")
        content = picture(output, instance, shown, minutes)
    write_whole(output, content)


def check_picture(path: Path, inputs: list[Path | None]) -> None:
    """Raise `InputError` unless a picture can be written to this `path` without harm to the `inputs`."""
    check_target(path, inputs=filter(None, inputs))
    if path.suffix.lower()[1:] not in _KINDS:
        raise InputError(f"{path}: end the picture's name in .png, .svg or .pdf, or in .html for a live page")


def read_window(text: str | None, instance: Instance) -> tuple[float, float] | None:
    """The first and last minute of a `text` such as "6:00-9:00". Raises `InputError` if it is no window."""
    if text is None:
        return None
    if not (times := re.fullmatch(f"{_TIME}[-–−]{_TIME}", text)):
        raise InputError(f"--window {text}: write two times of day, such as 6:00-9:00")
    start, end = (60 * int(times[place]) + int(times[place + 1]) for place in (1, 3))
    if end < start:
        end = start + (end - start) % instance.period
    if not 0 < end - start <= 3 * instance.period:
        longest = f"three periods of {instance.period} minutes"
        raise InputError(f"--window {text}: the two times must differ, by at most {longest}")
    return start, end


def picture(
    path: Path, instance: Instance, timetable: Timetable | None, window: tuple[float, float] | None
) -> bytes:
    """The diagram of a `timetable`, or of the requests, as a file of the kind that `path` names."""
    if (kind := path.suffix.lower()[1:]) == "html":  # imported late, or every command would wait for them
        from ttp_core.widgets.timetables import diagram_page

        return diagram_page.page(diagram_page.as_data(instance, timetable, window=window)).encode()
    from ttp_core.views.timetables import diagram

    return diagram.draw(instance, timetable, window=window).render(kind, dpi=150)
