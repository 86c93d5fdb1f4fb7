"""Commands that bring your own railway in: `ttp convert` and `ttp import-gtfs`."""

from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from ttp_core import files
from ttp_core.errors import InputError
from ttp_core.files.disk import check_target
from ttp_core.tables import noun_for

if TYPE_CHECKING:
    from ttp_core.timetabling import Instance

_layout = click.option(
    "--layout",
    type=click.Choice(["calls", "printed"]),
    default="calls",
    show_default=True,
    help="For the sheet that is written: a row for each call, or a column for each train.",
)
_ENCODING = "The input's encoding, if it cannot be told: cp1250, cp1251, gbk, ..."


def sheet_options(command: Callable[..., None]) -> Callable[..., None]:
    """Give a command the options that say what a sheet is. `read_source` obeys them."""

    def keep(context: click.Context, option: click.Parameter, value: Any) -> None:
        if option.name == "column" and any("=" not in pair for pair in value):
            raise click.BadParameter("write the heading, = and what it is, such as Milepost=km")
        context.meta[f"sheet {option.name}"] = value

    options: dict[str, dict[str, Any]] = {
        "--read-as": {
            "type": click.Choice(["calls", "printed", "trains"]),
            "help": "The sheet has a row for each call, a column for each train, or a row for each train.",
        },
        "--column": {"multiple": True, "metavar": "HEADING=FIELD", "help": "Such as Halt=station."},
        "--skip": {"multiple": True, "metavar": "PART", "help": "A heading, a tab, 'row 3' or 'column 2'."},
        "--times": {"type": click.Choice(["hhmm", "h.mm", "minutes"]), "help": "7:05 is 705, 7.05 or 425."},
        "--encoding": {"help": _ENCODING},
    }
    for flag, settings in reversed(options.items()):
        command = click.option(flag, callback=keep, expose_value=False, **settings)(command)
    return command


def read_source(source: Path) -> "Instance":
    said = {key.removeprefix("sheet "): value for key, value in click.get_current_context().meta.items()}
    return files.read_instance(
        source,
        layout=said["read_as"],
        columns=dict(pair.rsplit("=", 1) for pair in said["column"]),
        **{name: said[name] for name in ("skip", "times", "encoding")},
    )


@click.command()
@click.argument("source", metavar="IN", type=Path)
@click.argument("target", metavar="OUT", type=Path)
@_layout
@sheet_options
def convert(source: Path, target: Path, layout: Any) -> None:
    """Rewrite an instance between .json, .csv and .xlsx."""
    _check_output(target, [source])
    _write(read_source(source), target, layout)


@click.command()
@click.argument("target", metavar="OUT", type=Path)
@_layout
@click.option("--both-ways", "--single-track", is_flag=True, help="Trains both ways, partly on one track.")
def template(target: Path, layout: Any, both_ways: bool) -> None:
    """Write a small invented railway as .xlsx or .csv, to type your own over."""
    from ttp_core.examples import own_railway, two_way_sheet

    _check_output(target, [])
    if target.exists():
        raise InputError(f"{target}: this file exists, and may hold your work; choose another name")
    _write((two_way_sheet if both_ways else own_railway).template(), target, layout)


@click.command("import-gtfs")
@click.argument("feed", type=Path)
@click.option(
    "--from", "origin", required=True, metavar="STATION", help="The first station: name, code or id."
)
@click.option("--to", "destination", required=True, metavar="STATION", help="The last station.")
@click.option("--date", required=True, metavar="YYYY-MM-DD", help="The service day.")
@click.option("--via", multiple=True, metavar="STATION", help="A station on the way, to choose a route.")
@click.option("--through-only", is_flag=True, help="Keep just the trips that call at both ends.")
@click.option("--both-ways", is_flag=True, help="Take the opposing trains too, on a track of their own.")
@click.option("--single-track", is_flag=True, help="Both ways on one track, with loops where trains meet.")
@click.option(
    "--route-type", "route_types", type=int, multiple=True, help="Take these for trains too: 0 is trams."
)
@click.option("--encoding", help=_ENCODING)
@click.option("-o", "--output", required=True, type=Path, metavar="INSTANCE", help="A .json, .csv or .xlsx.")
@_layout
def import_gtfs(feed: Path, output: Path, layout: Any, **corridor: Any) -> None:
    """Cut a corridor out of a GTFS feed, which is a zip or a folder."""
    _check_output(output, [feed])
    _write(files.read_gtfs(feed, **corridor), output, layout)


def _check_output(target: Path, inputs: list[Path]) -> None:
    check_target(target, inputs=inputs)
    if target.suffix.lower() not in (".json", ".csv", ".tsv", ".xlsx"):
        raise InputError(
            f"{target}: end the name in .json, .csv, .tsv or .xlsx, to say which format you want"
        )


def _write(instance: "Instance", target: Path, layout: Any) -> None:
    files.write_instance(instance, target, layout=layout)
    trains = len(instance.trains)
    click.echo(f"Wrote {target}: {trains} {noun_for(trains, 'train')}, {len(instance.stations)} stations.")
