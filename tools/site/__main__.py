"""Build the course as a static site, with the live course in `live/`. A warning is an error."""

import os
import shutil
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import click
import nbformat

from tools.live import build, sources
from tools.site import pages, reference
from ttp_core.errors import InputError
from ttp_core.slides import deck, paper, running

ROOT = Path(__file__).resolve().parents[2]
RAN = ROOT / "build/ran"  # the lessons as they ran, so that CI's tests need not run them again
# Copied beside the pages, so that a link to any file of the project can be followed.
_FOLDERS = ["benchmarks", "binder", "docs", "hosting", "notebooks", "tests", "tools", "ttp_core"]


@click.command(help=__doc__)
@click.option("-o", "--output", type=click.Path(path_type=Path, file_okay=False), default=ROOT / "build/site")
@click.option("--only", multiple=True, metavar="NUMBER", help="Run only this lesson; the rest keep pictures.")
@click.option(
    "--pyodide",
    default=sources.RELEASE,
    metavar="FOLDER",
    help="A copy of Pyodide's release, or its address. By default it is fetched from its makers.",
)
@click.option("--no-live", is_flag=True, help="Leave out the course that runs in the browser.")
def main(output: Path, only: tuple[str, ...], pyodide: str, no_live: bool) -> None:
    if output.exists() and any(output.iterdir()) and not (output / "searchindex.js").exists():
        raise click.BadParameter(f"{output} holds other files, and would be replaced", param_hint="--output")
    lessons = {path.name.split("_")[0]: path for path in sorted(ROOT.glob("notebooks/*.ipynb"))}
    if unknown := set(only) - set(lessons):
        raise click.BadParameter(f"there is no lesson {min(unknown)}", param_hint="--only")
    with tempfile.TemporaryDirectory() as scratch:
        source, built = Path(scratch, "source"), Path(scratch, "site")
        with ThreadPoolExecutor(min(os.cpu_count() or 1, 4)) as pool:  # each thread only waits for a process
            live = pool.submit(lambda: not no_live and build_live(built / "live", pyodide))
            try:
                runs = pool.map(lambda number: run_lesson(lessons[number], built), only or lessons)
                has_live, ran = live.result(), list(runs)
            except (InputError, sources.Corrupt) as error:
                pool.shutdown(cancel_futures=True)
                raise click.ClickException(str(error)) from None
        gather(source, ran, live=has_live)
        sphinx = [sys.executable, "-m", "sphinx", "--quiet", "--fail-on-warning", "--jobs=auto"]
        folders = ["--conf-dir", str(Path(__file__).parent), "--doctree-dir", f"{scratch}/trees"]
        failed = subprocess.call([*sphinx, *folders, source, built], cwd=ROOT)
        if (built / "searchindex.js").exists():  # written last, so the site is whole, warnings or not
            shutil.rmtree(output, ignore_errors=True)
            shutil.move(built, output)
    if failed:
        raise click.ClickException("the site has the faults listed above")
    click.echo(f"Open {output / 'index.html'}")


def build_live(target: Path, pyodide: str) -> bool:
    try:
        build.build(target, pyodide)
    except sources.Missing as lack:
        click.echo(f"The site will have no live course: {lack}.", err=True)
    return target.exists()


def run_lesson(lesson: Path, site: Path) -> Path:
    """Run a lesson, once for its page, its slides and its handout. Returns where it is kept."""
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        notebook = running.run(lesson, folder=Path(folder))
    for place in (RAN, site / "slides", site / "handouts"):
        place.mkdir(parents=True, exist_ok=True)
    nbformat.write(notebook, RAN / lesson.name)
    (site / f"slides/{lesson.stem}.html").write_text(deck.page(notebook, lesson), encoding="utf-8")
    (site / f"handouts/{lesson.stem}.html").write_text(paper.page(notebook, lesson), encoding="utf-8")
    click.echo(f"Ran {lesson.name}", err=True)
    return RAN / lesson.name


def gather(source: Path, ran: list[Path], *, live: bool) -> None:
    for name in _FOLDERS:
        if (ROOT / name).is_dir():
            shutil.copytree(ROOT / name, source / name, ignore=shutil.ignore_patterns(".*", "__pycache__"))
    for path in filter(Path.is_file, ROOT.glob("[!.]*")):
        shutil.copy(path, source)
    for path in source.glob("notebooks/*.ipynb"):
        has_run = RAN / path.name in ran
        notebook = nbformat.read(RAN / path.name if has_run else path, as_version=4)
        for output in (output for cell in notebook.cells for output in cell.get("outputs", [])):
            output.get("data", {}).pop(running.FRAME, None)
        pages.offer_links(notebook, path.stem, live=live, slides=has_run)
        nbformat.write(notebook, path)
    (source / "index.md").write_text(pages.front_page(source, live=live), encoding="utf-8")
    pages.show_algorithms(source)
    reference.write(source / "api")


if __name__ == "__main__":
    main()
