"""The commands for taking and teaching the course."""

import os
import shutil
from pathlib import Path

import click

from ttp_core.cli.server import launch
from ttp_core.errors import InputError
from ttp_core.tables import noun_for

_PACKAGE = Path(__file__).resolve().parents[1]
_IS_CHECKOUT = not (_PACKAGE / "course").is_dir()  # a wheel carries the lessons inside the package
_COURSE = _PACKAGE.parent if _IS_CHECKOUT else _PACKAGE / "course"
_DEFAULT_FOLDER = Path("ttp-course")


@click.command(context_settings={"ignore_unknown_options": True})
@click.option("--copy-only", is_flag=True, help="Lay the lessons out, and start nothing.")
@click.option("--no-browser", is_flag=True, help="Print the address instead of opening it.")
@click.argument("arguments", nargs=-1, type=click.UNPROCESSED, metavar="[FOLDER] [JUPYTERLAB OPTIONS]...")
def lab(arguments: tuple[str, ...], copy_only: bool, no_browser: bool) -> None:
    """Open the course in JupyterLab.

    The lessons are first copied to FOLDER, never over a file that exists. Without a FOLDER, a checkout is
    opened where it is, and an installed package uses ./ttp-course.
    """
    folder, options = _folder_and_options(arguments)
    if copied := _lay_out(folder):
        click.echo(f"Copied {copied} {noun_for(copied, 'file')} of the course to {folder}")
    if not copy_only:
        launch(folder, options + ["--no-browser"] * no_browser)


def _folder_and_options(arguments: tuple[str, ...]) -> tuple[Path, list[str]]:
    """The folder is the first word that is neither an option nor an option's value."""
    options = list(arguments)
    for place, word in enumerate(options):
        before = options[place - 1] if place else ""
        if not word.startswith("-") and (not before.startswith("-") or "=" in before):
            return Path(options.pop(place)).expanduser(), options
    # Someone standing in their copy wants that copy, not another inside it.
    if not _IS_CHECKOUT and Path("notebooks/00_start_here.ipynb").exists():
        return Path(), options
    return _COURSE if _IS_CHECKOUT else _DEFAULT_FOLDER, options


def _lay_out(folder: Path) -> int:
    """Copy the files that `folder` lacks, and count them."""
    copied = 0
    sources = [
        (_COURSE, "notebooks/**/*"),
        (_COURSE, "docs/**/*"),
        (_PACKAGE.parent, "ttp_core/exercises/*/algorithm.py"),
    ]
    for root, source in sorted((top, file) for top, pattern in sources for file in top.glob(pattern)):
        name = source.relative_to(root)
        target = folder / name
        if source.is_dir() or os.path.lexists(target) or any(part.startswith(".") for part in name.parts):
            continue
        partial = target.with_name(f".{target.name}.partial")  # half a copy must not pass for a student's
        try:
            target.parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(source, partial)
            partial.replace(target)
        except OSError as error:
            raise InputError(f"cannot write {name.as_posix()} in {folder}: {error.strerror}") from error
        copied += 1
    return copied
