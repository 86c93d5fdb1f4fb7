"""Commands that timetable a corridor: `ttp relax`, `ttp solve` and `ttp check`."""

import json
import math
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import click

from ttp_core import files, timetabling
from ttp_core.cli import pictures
from ttp_core.cli.data import read_source, sheet_options
from ttp_core.errors import InputError
from ttp_core.files.disk import check_target, naming, save_result
from ttp_core.tables import Table, number

_CHANGES_SHOWN = 10

_instance = click.argument("source", metavar="INSTANCE", type=Path)
_as_json = click.option("--json", "as_json", is_flag=True, help="Print the result as JSON.")
_quiet = click.option("-q", "--quiet", is_flag=True, help="Show no progress.")


class _Seconds(click.FloatRange):
    name = "number of seconds"

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> float:
        seconds = super().convert(value, param, ctx)
        return self.fail("nan is not a number of seconds.", param, ctx) if math.isnan(seconds) else seconds


@click.command()
@_instance
@click.option("--time-limit", type=_Seconds(0), default=math.inf, metavar="SECONDS", help="Default: none.")
@_as_json
@_quiet
@sheet_options
def relax(source: Path, time_limit: float, as_json: bool, quiet: bool) -> None:
    """Solve the thesis's LP (3.1)-(3.6). No timetable earns more than its value."""
    instance = read_source(source)
    with _status_line(quiet) as show:
        result = timetabling.relax(
            instance, time_limit=time_limit, on_step=lambda step: show(f"bound {number(step.bound)}")
        )
    facts = {
        "status": result.status,
        "reason": result.reason,
        "lp_value": result.objective if result.status == "optimal" else None,
        "upper_bound": result.bound,
        "rounds": result.rounds,
    }
    known = {name.replace("_", " "): value for name, value in facts.items() if value not in (None, "")}
    click.echo(json.dumps(facts) if as_json else Table.of_facts(known))


@click.command()
@_instance
@click.option("-o", "--output", type=Path, metavar="TIMETABLE", help="Write it as .json, .csv or .xlsx.")
@click.option(
    "--time-limit", type=_Seconds(0), metavar="SECONDS", help="Default: 10, or none with --iterations."
)
@click.option("--seed", type=int, default=0, metavar="N", help="For the random choices.")
@click.option(
    "--iterations", type=click.IntRange(0), metavar="N", help="A budget that makes a run repeatable."
)
@click.option("--start", type=Path, metavar="TIMETABLE", help="Begin from this timetable.")
@click.option(
    "--workers", type=click.IntRange(1), metavar="N", help="1 keeps to one core. At most 2 are used."
)
@click.option("--plot", type=Path, metavar="FILE", help="Draw it as .png, .svg, .pdf or a live .html page.")
@pictures.window_option
@click.option("--explain", is_flag=True, help=f"List every changed train, not just {_CHANGES_SHOWN}.")
@_as_json
@_quiet
@sheet_options
def solve(
    source: Path,
    output: Path | None,
    start: Path | None,
    plot: Path | None,
    window: str | None,
    explain: bool,
    as_json: bool,
    quiet: bool,
    **budget: Any,
) -> None:
    """Find a timetable, and prove how far from the best it can be. Ctrl-C keeps the best so far."""
    began = time.monotonic()
    from ttp_core.files.formats import ending, timetable_bytes  # not at the top: it loads numpy

    _check_outputs(source, start, output, plot)
    if window and not plot:
        raise InputError("--window chooses the hours of a picture: add --plot FILE")
    instance = read_source(source)
    minutes = pictures.read_window(window, instance)
    earlier = files.read_timetable(start) if start else None
    run = timetabling.solve  # loading the solver and reading the files count towards the time limit
    if budget["time_limit"]:
        budget["time_limit"] = max(0, budget["time_limit"] - (time.monotonic() - began))
    with _status_line(quiet) as show:
        result = run(instance, start=earlier, progress=lambda now: show(str(now)), **budget)

    try:
        if output:
            with naming(output):  # a workbook is put together in temporary files
                content = timetable_bytes(result.timetable, ending(output), instance)
            save_result(output, content)
    finally:  # even on a full disk
        if as_json:
            names = ("status", "reason", "profit", "upper_bound", "gap", "seconds", "iterations")
            click.echo(json.dumps({name: getattr(result, name) for name in names}))
        else:
            click.echo(result.summary())
            if (changes := result.explain(None if explain else _CHANGES_SHOWN)).rows:
                click.echo(f"\n{changes}")
    if plot:
        save_result(plot, pictures.picture(plot, instance, result.timetable, minutes))


@click.command()
@_instance
@click.argument("timetable", type=Path)
@sheet_options
def check(source: Path, timetable: Path) -> None:
    """List the rules that a timetable breaks. The exit status is 1 if there are any."""
    instance, stated = read_source(source), files.read_timetable(timetable)
    if faults := timetabling.check(instance, stated):
        click.echo("\n".join([*faults, f"Rules broken: {len(faults)}."]))
        sys.exit(1)
    click.echo(f"No rule is broken. The profit is {number(stated.profit)}.")


def _check_outputs(source: Path, start: Path | None, output: Path | None, plot: Path | None) -> None:
    """Refuse now what could not be written after the long wait."""
    from ttp_core.files.formats import ending

    if output:
        check_target(output, inputs=filter(None, (source, start)))
        with naming(output):
            ending(output)
    if plot:
        pictures.check_picture(plot, inputs=[source, start])
    if output and plot and output.resolve() == plot.resolve():
        raise InputError(f"{plot}: the timetable and the picture need a file each")


@contextmanager
def _status_line(quiet: bool) -> Iterator[Callable[[str], None]]:
    """Progress on standard error: one line that a terminal rewrites, or in a log a new one every second."""
    began, shown, terminal = time.monotonic(), -math.inf, sys.stderr.isatty()

    def show(text: str) -> None:
        nonlocal shown
        seconds = time.monotonic() - began
        if not quiet and seconds >= shown + (0.1 if terminal else 1):
            shown, line = seconds, f"{seconds:5.1f} s  {text}"
            click.echo(f"\r{line:70}" if terminal else line, err=True, nl=not terminal)

    try:
        yield show
    finally:
        if terminal and not quiet:
            click.echo(f"\r{'':70}\r", err=True, nl=False)
