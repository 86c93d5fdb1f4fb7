"""The `ttp` command. Results go to standard output, and progress to standard error.

Exit status: 0 done, 1 a checked timetable breaks a rule, 2 bad input.
"""

import io
import sys
from typing import Any

import click

from ttp_core.cli.course import lab, worksheet
from ttp_core.cli.data import convert, import_gtfs, template
from ttp_core.cli.timetables import check, relax, solve
from ttp_core.errors import InputError


class _Commands(click.Group):
    def invoke(self, context: click.Context) -> Any:
        try:
            return super().invoke(context)
        except InputError as error:
            click.echo(f"Error: {error}", err=True)
            context.exit(2)
        except KeyboardInterrupt:
            click.echo("Interrupted.", err=True)
            context.exit(130)  # click's own status, 1, would say that a rule is broken


@click.group(
    cls=_Commands,
    commands=[lab, worksheet, relax, solve, check, convert, template, import_gtfs],
    context_settings={"help_option_names": ["-h", "--help"]},
)
def main() -> None:
    """Open the course, and solve railway timetabling problems."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")  # a Windows pipe may have no letter for Đurđevac
