"""Build the course as a static site. A warning is an error."""

import os
import shutil
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import click
import nbformat

from tools.lab import NOTEBOOKS, lesson_path
from tools.lessons import execute
from tools.site import pages

ROOT = NOTEBOOKS.parent
# Copied beside the pages, so that a link to any file of the project can be followed.
_FOLDERS = ["benchmarks", "binder", "docs", "hosting", "notebooks", "tests", "tools", "ttp_core"]


@click.command(help=__doc__)
@click.option("-o", "--output", type=click.Path(path_type=Path, file_okay=False), default=ROOT / "build/site")
@click.option("--only", multiple=True, metavar="NUMBER", help="Run only this lesson; the rest keep pictures.")
def main(output: Path, only: tuple[str, ...]) -> None:
    if output.exists() and any(output.iterdir()) and not (output / "searchindex.js").exists():
        raise click.BadParameter(f"{output} holds other files, and would be replaced", param_hint="--output")
    with tempfile.TemporaryDirectory() as scratch:
        source, built = Path(scratch, "source"), Path(scratch, "site")
        gather(source)
        run_lessons([lesson_path(number) for number in only] or sorted(NOTEBOOKS.glob("*.ipynb")), source)
        sphinx = [sys.executable, "-m", "sphinx", "--quiet", "--fail-on-warning", "--jobs=auto"]
        folders = ["--conf-dir", str(Path(__file__).parent), "--doctree-dir", f"{scratch}/trees"]
        failed = subprocess.call([*sphinx, *folders, source, built])
        if (built / "searchindex.js").exists():  # written last, so the site is whole, warnings or not
            shutil.rmtree(output, ignore_errors=True)
            shutil.move(built, output)
    if failed:
        raise click.ClickException("the site has the faults listed above")
    click.echo(f"Open {output / 'index.html'}")


def gather(source: Path) -> None:
    for name in _FOLDERS:
        if (ROOT / name).is_dir():
            shutil.copytree(ROOT / name, source / name, ignore=shutil.ignore_patterns(".*", "__pycache__"))
    for path in filter(Path.is_file, ROOT.glob("[!.]*")):
        shutil.copy(path, source)
    (source / "index.md").write_text(pages.front_page(source), encoding="utf-8")
    (source / "api.md").write_text(pages.reference(), encoding="utf-8")


def run_lessons(lessons: list[Path], source: Path) -> None:
    """Run the lessons again, side by side, with each Stepper showing as a page that steps by itself."""
    os.environ["TTP_STATIC"] = "1"

    def run(lesson: Path) -> None:
        nbformat.write(execute(lesson), source / "notebooks" / lesson.name)
        click.echo(f"Ran {lesson.name}", err=True)

    with ThreadPoolExecutor(min(os.cpu_count() or 1, 4)) as pool:  # each thread only waits for its kernel
        list(pool.map(run, lessons))


if __name__ == "__main__":
    main()
