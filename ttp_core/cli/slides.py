"""The command that makes a lecture of a lesson."""

import click


@click.command()
@click.argument("lesson")
@click.option(
    "-o", "--output", metavar="FILE", help="The HTML file. By default it is named after the lesson."
)
@click.option("--handout", is_flag=True, help="Write pages to print, with no hint or solution.")
def slides(lesson: str, output: str | None, handout: bool) -> None:
    """Write a lesson's slides, as one file that needs no Python and no network.

    LESSON is a number such as 06, or the path of any notebook. A number means your own copy, if there is one
    in this folder, in ./notebooks or in ./ttp-course/notebooks. The lesson is run afresh.
    """
    from ttp_core.slides import running, write

    path = running.find(lesson)
    click.echo(f"Running {path}", err=True)
    click.echo(write(path, output, handout=handout))
