"""The `ttp` command. Results go to standard output, and progress to standard error.

Exit status: 0 done, 1 a checked timetable breaks a rule, 2 bad input.
"""

from typing import Any

import click

from ttp_core.cli.console import spell_out_missing_letters
from ttp_core.cli.course import lab, progress, update
from ttp_core.cli.data import convert, import_gtfs, template
from ttp_core.cli.homework import homework, mark, worksheet
from ttp_core.cli.pictures import plot
from ttp_core.cli.slides import slides
from ttp_core.cli.timetables import check, relax, solve
from ttp_core.errors import InputError

_COURSE = [lab, update, progress, slides, worksheet, homework, mark]
_DATA = [relax, solve, plot, check, convert, template, import_gtfs]


class _Commands(click.Group):
    def main(self, *args: Any, **options: Any) -> Any:
        spell_out_missing_letters()
        return super().main(*args, **options)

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
    cls=_Commands, commands=_COURSE + _DATA, context_settings={"help_option_names": ["-h", "--help"]}
)
def main() -> None:
    """Open the course, and solve railway timetabling problems."""
