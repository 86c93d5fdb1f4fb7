"""Problems and their worked solutions, as two pages to print."""

from itertools import islice
from pathlib import Path

from tqdm import tqdm

from ttp_core.errors import InputError
from ttp_core.exercises.practice import pages, topics
from ttp_core.files.disk import check_target, naming, write_whole

__all__ = ["write"]

_MOST_PROBLEMS = 100


def write(topic: str, folder: str | Path, *, seed: int, count: int = 3) -> list[Path]:
    """Write a page of problems and a page of solutions, and return their paths. This is `ttp worksheet`.

    `topic` is any that `practice` takes. The same `seed` gives the same files. A larger `count`, up to 100,
    adds problems after the same first ones. The seed gives the solutions away. It is not on the page of
    problems, but it is in the names of both files in `folder`, so rename that page before you share it.

    Raises `InputError` for any other topic or count, or if the files cannot be written.
    """
    title, stem = topics.title(topic), f"{topic.replace(':', '-')}-{seed}"
    if not 1 <= count <= _MOST_PROBLEMS:
        raise InputError(f"the count must be from 1 to {_MOST_PROBLEMS}, not {count}")
    questions = list(islice(topics.questions(topic, seed), count))
    paths = {part: Path(folder, f"{stem}-{part}.html") for part in ("problems", "solutions")}
    with naming(folder):
        Path(folder).mkdir(parents=True, exist_ok=True)
    for path in paths.values():
        check_target(path)
    written = {}
    for part, path in paths.items():
        followed = tqdm(questions, desc=part, delay=3, leave=False, disable=None)
        written[path] = pages.render("worksheet", title=title, seed=seed, part=part, questions=followed)
    for path, page in written.items():
        write_whole(path, page)
    return list(written)
