"""A lesson as a lecture, or as pages to print: one HTML file that needs no Python and no network.

`running` runs the notebook, `blocks` cuts its cells into paragraphs, pictures and the like, and `deck` and
`paper` each choose among those. `docs/slides.md` says how a cell is marked.
"""

from pathlib import Path

from ttp_core.files.disk import check_target, write_whole

__all__ = ["write"]


def write(lesson: str | Path, output: str | Path | None = None, *, handout: bool = False) -> Path:
    """Run a lesson and write its slides, or with `handout` its pages to print. Returns the file's path.

    `lesson` is a number such as "06", or the path of any notebook. A number means your own copy if there is
    one in this folder, in `notebooks` or in `ttp-course/notebooks`. It is the saved file that is read.
    `output` is the HTML file; by default it is named after the notebook, in this folder.

    Raises `InputError`, and writes nothing, if there is no such lesson or one of its cells fails. It starts
    a second Python, which the course in the browser cannot do.

    >>> write("06", "lecture.html")  # doctest: +SKIP
    PosixPath('lecture.html')
    """
    from ttp_core.slides import deck, paper, running

    path = running.find(lesson)
    target = Path(output or f"{path.stem}-{'handout' if handout else 'slides'}.html")
    check_target(target, inputs=[path])
    notebook = running.run(path, stepping=not handout)
    write_whole(target, (paper if handout else deck).page(notebook, path), inputs=[path])
    return target
