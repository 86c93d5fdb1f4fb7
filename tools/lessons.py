"""Refresh the lessons' saved outputs, look at them in a real JupyterLab, or check their frames."""

import io
import tempfile
from base64 import b64decode, b64encode
from pathlib import Path

import click
import nbformat
from nbclient import NotebookClient
from PIL import Image

from tools.frames import faults, notebook_exports, saved_exports
from tools.lab import NOTEBOOKS, chromium, jupyter_lab, lesson_path, widgets
from ttp_core.course.cells import stamp
from ttp_core.slides import running

_METADATA = {
    "kernelspec": {"display_name": "Python 3", "language": "python", "name": "python3"},
    "language_info": {"name": "python"},
}
_WIDGET = "application/vnd.jupyter.widget-view+json"


def execute(path: Path) -> nbformat.NotebookNode:
    """Run a lesson in an empty folder. No widget state is kept, so readers without a kernel get pictures."""
    notebook = nbformat.read(path, as_version=4)
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        client = NotebookClient(notebook, kernel_name="python3", timeout=600, coalesce_streams=True)
        client.store_widget_state = client.record_timing = False
        client.execute(cwd=folder)
    notebook.metadata = nbformat.from_dict(_METADATA)
    for cell in notebook.cells:
        for output in cell.get("outputs", []):
            shown = output.get("data", {})
            if "image/png" in shown:
                shown["image/png"] = _with_palette(shown["image/png"])
                shown.pop(
                    _WIDGET, None
                )  # its model dies with the kernel: "model not found" would hide the picture
    return notebook


def _with_palette(png: str) -> str:
    """The same picture in 256 colours, at about a third of the size."""
    smaller = io.BytesIO()
    image = Image.open(io.BytesIO(b64decode(png))).convert("RGB")
    image.quantize(method=Image.Quantize.MAXCOVERAGE).save(smaller, "png", optimize=True)
    return b64encode(smaller.getvalue()).decode()


@click.group(help=__doc__)
def main() -> None:
    pass


@main.command()
@click.argument("numbers", nargs=-1)
def refresh(numbers: tuple[str, ...]) -> None:
    """Run these lessons (all of them by default), and save them with their outputs."""
    for path in map(lesson_path, numbers) if numbers else sorted(NOTEBOOKS.glob("*.ipynb")):
        click.echo(path.name)
        notebook = execute(path)
        stamp(notebook)
        nbformat.write(notebook, path)


@main.command()
@click.argument("number")
@click.argument("folder", type=click.Path(path_type=Path))
@click.option("--dark", is_flag=True, help="Use the dark theme.")
@click.option("--pages", is_flag=True, help="Also save the whole lesson, a screenful at a time.")
def look(number: str, folder: Path, dark: bool, pages: bool) -> None:
    """Save a screenshot of each widget at 1280 × 720; of a Stepper, the first, middle and last frames."""
    with chromium() as browser, jupyter_lab(browser) as lab:
        page = lab.open_lesson(number, dark=dark)
        for place, widget in enumerate(widgets(page).all(), 1):
            name = f"{number}-widget-{place:02}"
            widget.evaluate("widget => widget.scrollIntoView()")
            widget.screenshot(path=folder / f"{name}.png")
            for slider in widget.locator(".stepper .slider").all():
                last = int(slider.get_attribute("max") or 0)
                for label, index in [("middle", last // 2), ("last", last)]:
                    slider.fill(str(index))
                    widget.locator(".stepper[aria-busy=false]").wait_for()
                    widget.screenshot(path=folder / f"{name}-{label}.png", animations="disabled")
        if pages:
            scroller = page.locator(".jp-WindowedPanel-outer")
            for place, top in enumerate(range(0, scroller.evaluate("pane => pane.scrollHeight"), 560), 1):
                scroller.evaluate("(pane, top) => pane.scrollTo(0, top)", top)
                page.screenshot(path=folder / f"{number}-page-{place:02}.png")
    click.echo("\n".join(map(str, sorted(folder.glob(f"{number}-*.png")))))


@main.command()
@click.argument("sources", nargs=-1, required=True)
@click.option("--pictures", type=click.Path(path_type=Path), help="Save the faulty frames in this folder.")
def frames(sources: tuple[str, ...], pictures: Path | None) -> None:
    """Check every frame of every Stepper for text over text, and for tables or sentences cut short.

    A source is a lesson's number, a page from `Stepper.save`, or a folder of such pages or of
    the notebooks that the site's build has run (build/ran).
    """
    steppers: dict[str, dict] = {}
    for source in sources:
        if Path(source).exists():
            steppers |= saved_exports(Path(source))
        else:
            with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
                steppers |= notebook_exports(running.run(lesson_path(source), folder=Path(folder)), source)
    with chromium() as browser:
        found = faults(browser, steppers, pictures)
    count = sum(len(export["frames"]) for export in steppers.values())
    click.echo(
        "\n".join([*map(str, found), f"{len(found)} faulty of {count} frames in {len(steppers)} Steppers"])
    )
    raise SystemExit(bool(found))


if __name__ == "__main__":
    main()
