"""The commands for taking the course."""

import json
from pathlib import Path

import click

from ttp_core.cli.server import launch
from ttp_core.tables import noun_for


@click.command(context_settings={"ignore_unknown_options": True})
@click.option("--copy-only", is_flag=True, help="Lay the lessons out, and start nothing.")
@click.option("--no-browser", is_flag=True, help="Print the address instead of opening it.")
@click.argument("arguments", nargs=-1, type=click.UNPROCESSED, metavar="[FOLDER] [JUPYTERLAB OPTIONS]...")
def lab(arguments: tuple[str, ...], copy_only: bool, no_browser: bool) -> None:
    """Open the course in JupyterLab.

    The lessons are first copied to FOLDER, never over a file that exists. The default is ttp-course, in the
    checkout if there is one, and else here.
    """
    from ttp_core import course
    from ttp_core.course.copying import outdated

    folder, options = _folder_and_options(arguments)
    if copied := course.lay_out(folder):
        click.echo(f"Copied {copied} {noun_for(copied, 'file')} of the course to {folder}")
    if count := len(outdated(folder)):
        click.echo(f"There is a new edition of {count} {noun_for(count, 'lesson')}: ttp update brings it in.")
    if not copy_only:
        launch(folder, options + ["--no-browser"] * no_browser)


@click.command()
@click.argument("folder", required=False)
def update(folder: str | None) -> None:
    """Bring your copy up to the installed lessons, and carry your answers over.

    What has no place is kept at the end of its lesson, and each old file in before-update/. Save and close
    the lessons first. FOLDER is as for ttp lab.
    """
    from ttp_core import course

    report = course.update(folder)
    click.echo(report)
    if report.left:
        raise click.exceptions.Exit(2)


@click.command()
@click.argument("folder", required=False)
@click.option("--json", "as_json", is_flag=True, help="Print the counts for each notebook as JSON.")
def progress(folder: str | None, as_json: bool) -> None:
    """Count the exercises that are right, wrong and unanswered in the saved lessons.

    Over a FOLDER of students' copies, it shows where the class is stuck. It runs no code.
    """
    from ttp_core import course

    report = course.progress(folder)
    click.echo(json.dumps(report.counts(), indent=2) if as_json else report)
    for sentence in report.unread if as_json else ():
        click.echo(f"Not counted: {sentence}", err=True)


def _folder_and_options(arguments: tuple[str, ...]) -> tuple[Path, list[str]]:
    """The folder is the first word that is neither an option nor an option's value."""
    from ttp_core.course.places import own_folder

    options = list(arguments)
    for place, word in enumerate(options):
        before = options[place - 1] if place else ""
        if not word.startswith("-") and (not before.startswith("-") or "=" in before):
            return Path(options.pop(place)).expanduser(), options
    return own_folder(), options
