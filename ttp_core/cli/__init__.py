"""The `ttp` command. Results go to standard output, and progress to standard error.

Exit status: 0 done, 1 a checked timetable breaks a rule, 2 bad input.
"""

import importlib
import io
import pkgutil
import sys
from typing import Any

import click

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


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
def main() -> None:
    """Open the course, and solve railway timetabling problems."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")  # a Windows pipe may have no letter for Đurđevac


for _module in pkgutil.iter_modules(__path__):
    for _command in vars(importlib.import_module(f"{__name__}.{_module.name}")).values():
        if isinstance(_command, click.Command):
            main.add_command(_command)
