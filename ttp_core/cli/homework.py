"""The commands that set problems, and mark them."""

import os
import random

import click

_TOPICS = (
    "\b\nThe topics are\n"
    "  shortest-paths, modelling, max-flow, cycle-cancelling, decomposition,\n"
    "  simplex, duality, branch-and-bound, sensitivity, network-simplex,\n"
    "  lagrangian, column-generation, conflicts and timetable-pricing.\n"
    "A colon picks one kind of problem, as in modelling:blending."
)
_to_folder = click.option(
    "-o",
    "--output",
    required=True,
    type=click.Path(file_okay=False),
    metavar="FOLDER",
    help="Where to write.",
)


@click.command(epilog=_TOPICS)
@click.argument("topic")
@click.option("--seed", type=int, help="The same seed gives the same files. Without one, the set is new.")
@click.option("--count", default=3, show_default=True, help="How many problems, up to 100.")
@_to_folder
def worksheet(topic: str, seed: int | None, count: int, output: str) -> None:
    """Write problems and, apart, their worked solutions, as two pages to print from a browser.

    The seed is in the files' names, and gives away the solutions: rename the problems before you share them.
    """
    from ttp_core.exercises.practice import worksheets

    seed = random.randrange(1_000_000) if seed is None else seed
    for path in worksheets.write(topic, output, seed=seed, count=count):
        click.echo(path)


@click.command(epilog=_TOPICS)
@click.argument("topics", nargs=-1, required=True, metavar="TOPIC...")
@click.option(
    "--roster", required=True, metavar="FILE", help="The class, as CSV or a workbook with a column id."
)
@click.option("--count", default=1, show_default=True, help="How many problems on each topic.")
@click.option("--title", default="Homework", show_default=True, help="The heading of each sheet.")
@click.option("--id-column", metavar="HEADING", help="The roster's column of ids, if it has another heading.")
@_to_folder
def homework(
    topics: tuple[str, ...], roster: str, count: int, title: str, id_column: str | None, output: str
) -> None:
    """Give each student their own problems, as a notebook and as a page to print.

    Hand out only what is in FOLDER/students: the rest holds the solutions, and ttp mark needs it.
    To add a late student, run the same command again. No sheet that exists is changed.
    """
    from ttp_core import set_homework

    click.echo(set_homework(topics, roster, output, count=count, title=title, id_column=id_column))


@click.command()
@click.argument("folder")
@click.argument("submissions")
@click.option(
    "-o", "--output", default="grades.csv", show_default=True, metavar="FILE", help="The gradebook."
)
@click.option("--feedback", metavar="FOLDER", help="Where to write the feedback, if not in FOLDER/feedback.")
def mark(folder: str, submissions: str, output: str, feedback: str | None) -> None:
    """Mark the homework in FOLDER, and write a gradebook and a page of feedback for each student.

    SUBMISSIONS is a folder or a zip of notebooks, under any names. Their code is never run.
    """
    from ttp_core import mark_homework

    grades = mark_homework(folder, submissions, output, feedback=feedback)
    for id_, _, score, out_of, note, *_ in grades.rows:
        if note:
            click.echo(f"{id_}: {note}" if score is None else f"{id_}: {score}/{out_of}. {note}")
    click.echo(
        f"The marks are in {output}, and the feedback in {feedback or os.path.join(folder, 'feedback')}."
    )
