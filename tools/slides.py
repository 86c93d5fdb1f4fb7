"""Mark a lesson's cells for slides, and check the deck that comes of them."""

import io
import re
import tempfile
from dataclasses import dataclass, field
from pathlib import Path

import click
import nbformat
from PIL import Image
from playwright.sync_api import Browser

from tools.lab import PATIENCE_MS, chromium, lesson_path
from ttp_core.slides import blocks, deck, running

FEWEST_SLIDES, MOST_SLIDES = 18, 38
SMALLEST_TYPE = 20  # pixels, on a slide 720 high
MOST_WORDS = 110
_NOT_LECTURED = re.compile(r"## (Your own|Exercises|Read next|Optional)")
_KINDS = ("slide", "-", "fragment", "notes", "skip")
_MEASURE = (Path(__file__).parent / "measure_slide.js").read_text(encoding="utf-8")


@dataclass
class Report:
    slides: int = 0
    smallest_type: float = 99
    faults: list[str] = field(default_factory=list)
    pictures: list[bytes] = field(default_factory=list)


def examine(browser: Browser, file: Path, *, pictures: bool = False) -> Report:
    """Page through a deck at 1280 × 720, with the network switched off."""
    report = Report()
    with browser.new_context(offline=True, viewport={"width": 1280, "height": 720}) as context:
        context.set_default_timeout(PATIENCE_MS)
        page, address = context.new_page(), file.resolve().as_uri()
        asked: list[str] = []
        page.on("request", lambda request: asked.append(request.url))
        page.on("pageerror", lambda error: report.faults.append(f"its script fails: {error}"))
        page.goto(address)
        page.wait_for_selector("body.ready", state="attached")
        report.slides = page.evaluate("Reveal.getTotalSlides()")
        for index in range(report.slides):
            slide = page.evaluate(_MEASURE, index)
            report.smallest_type = min(report.smallest_type, slide["type"])
            if slide["type"] < SMALLEST_TYPE:
                slide["faults"].append(f"has type of {slide['type']} px")
            if slide["words"] > MOST_WORDS:
                slide["faults"].append(f"has {slide['words']} words")
            report.faults += [f"slide {index + 1} ({slide['title']}) {fault}" for fault in slide["faults"]]
            if pictures:
                report.pictures.append(page.screenshot(animations="disabled"))
    report.faults += [f"asks for {other}" for other in asked if other != address]
    if not FEWEST_SLIDES <= report.slides <= MOST_SLIDES:
        report.faults.append(f"has {report.slides} slides, and a lecture about 20 to 35")
    return report


def mark_new_cells(notebook: nbformat.NotebookNode) -> None:
    """Give each cell that has no slide type the likeliest one, judging code by its saved outputs."""
    lectured, asked = True, False
    for cell in notebook.cells:
        if cell.cell_type == "markdown" and cell.source.startswith("## "):
            lectured = not _NOT_LECTURED.match(cell.source)
        if "slideshow" not in cell.metadata:
            _set(cell, _likeliest(cell, asked) if lectured else "skip", gist=True)
        if cell.cell_type == "markdown":
            asked = "> **Predict" in cell.source


def _likeliest(cell: nbformat.NotebookNode, asked: bool) -> str:
    if cell.cell_type != "code":
        return "slide" if cell.source.startswith("#") else "-"
    kinds = {kind for output in cell.outputs for kind in output.get("data", ["text/plain"])}
    if ".listing(" in cell.source:
        return "slide"
    if blocks.verdict(cell) or "folded=True" in cell.source or not kinds:
        return "skip"
    if kinds == {"text/plain"}:
        return "fragment" if asked else "skip"
    return "-"


def _set(cell: nbformat.NotebookNode, kind: str, *, gist: bool) -> None:
    cell.metadata["slideshow"] = {"slide_type": kind}
    tags = [tag for tag in cell.metadata.pop("tags", []) if tag != "gist"] + ["gist"] * (
        gist and kind != "skip"
    )
    if tags:
        cell.metadata["tags"] = tags


@click.group(help=__doc__)
def main() -> None:
    pass


@main.command()
@click.argument("number")
@click.argument("marks", nargs=-1, metavar="[CELL_ID=TYPE[,whole]]...")
def mark(number: str, marks: tuple[str, ...]) -> None:
    """Mark the cells that have no mark, then set those named, and list them all.

    TYPE is slide, -, fragment, notes or skip. With `,whole` the cell is shown as it is, not only its gist.
    """
    path = lesson_path(number)
    notebook = nbformat.read(path, as_version=4)
    mark_new_cells(notebook)
    cells = {cell.id: cell for cell in notebook.cells}
    for name, _, value in (mark.partition("=") for mark in marks):
        kind = value.removesuffix(",whole")
        if name not in cells or kind not in _KINDS:
            raise click.BadParameter(f"{name}={value}: give a cell's id, and one of {', '.join(_KINDS)}")
        _set(cells[name], kind, gist=kind == value)
    nbformat.write(notebook, path)
    for name, cell in cells.items():
        kind = cell.metadata.slideshow.slide_type
        kind += ",whole" * (kind != "skip" and "gist" not in cell.metadata.get("tags", []))
        click.echo(f"{name:24} {kind:14} {cell.cell_type[:4]}  {' '.join(cell.source.split())[:70]}")


@main.command()
@click.argument("number")
@click.argument("folder", type=click.Path(path_type=Path, file_okay=False))
def check(number: str, folder: Path) -> None:
    """Write the deck and its contact sheets to FOLDER, and list its faults.

    The lesson is run again only if its code has changed since the last check in that folder.
    """
    path, file = lesson_path(number), folder / f"{number}-slides.html"
    folder.mkdir(parents=True, exist_ok=True)
    file.write_text(deck.page(_with_outputs(path, folder / f"{number}-ran.ipynb"), path), encoding="utf-8")
    with chromium() as browser:
        report = examine(browser, file, pictures=True)
    for old in folder.glob(f"{number}-sheet-*.png"):
        old.unlink()
    for start in range(0, report.slides, 12):
        sheet = Image.new("RGB", (3 * 650, 4 * 370), "grey")
        for place, png in enumerate(report.pictures[start : start + 12]):
            small = Image.open(io.BytesIO(png)).resize((640, 360), Image.Resampling.LANCZOS)
            sheet.paste(small, (5 + place % 3 * 650, 5 + place // 3 * 370))
        sheet.save(name := folder / f"{number}-sheet-{start // 12 + 1}.png")
        click.echo(name)
    click.echo(
        "\n".join([f"{report.slides} slides, smallest type {report.smallest_type} px", *report.faults])
    )
    raise SystemExit(bool(report.faults))


def _with_outputs(path: Path, kept: Path) -> nbformat.NotebookNode:
    notebook = nbformat.read(path, as_version=4)
    code = [cell for cell in notebook.cells if cell.cell_type == "code"]
    ran = [cell for cell in nbformat.read(kept, 4).cells if cell.cell_type == "code"] if kept.exists() else []
    if [cell.source for cell in ran] == [cell.source for cell in code]:
        for cell, earlier in zip(code, ran, strict=True):
            cell.outputs = earlier.outputs
        return notebook
    with tempfile.TemporaryDirectory() as scratch:
        notebook = running.run(path, folder=Path(scratch))
    nbformat.write(notebook, kept)
    return notebook


if __name__ == "__main__":
    main()
