"""The commands that set problems."""

import random

import click


@click.command()
@click.argument("topic")
@click.option("--seed", type=int, help="The same seed gives the same files. Without one, the set is new.")
@click.option("--count", default=3, show_default=True, help="How many problems, up to 100.")
@click.option(
    "-o",
    "--output",
    required=True,
    type=click.Path(file_okay=False),
    metavar="FOLDER",
    help="Where to write.",
)
def worksheet(topic: str, seed: int | None, count: int, output: str) -> None:
    """Write problems and, apart, their worked solutions, as two pages to print from a browser.

    TOPIC is simplex, decomposition, cycle-cancelling, branch-and-bound, column-generation or conflicts.
    The seed is in the files' names, and gives away the solutions: rename the problems before you share them.
    """
    from ttp_core.exercises import worksheets

    seed = random.randrange(1_000_000) if seed is None else seed
    for path in worksheets.write(topic, output, seed=seed, count=count):
        click.echo(path)
