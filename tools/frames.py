"""Find what cannot be read in a Stepper's frames: text over text, and tables or sentences cut short.

The frames come from HTML exports, and Chromium lays them out as JupyterLab would on a small laptop.
"""

import json
import re
from collections.abc import Iterator
from dataclasses import dataclass
from html import unescape
from pathlib import Path
from typing import Any

import nbformat
from playwright.sync_api import Browser

from ttp_core.widgets import front_end

_OUTPUT_WIDTH = 848  # of a cell's output in a 1280 px window, with the file browser open
_SHOW = """({ run, frames }) => {
  document.body.replaceChildren();
  const stepper = createStepper(document.body, run, { request() {} });
  frames.forEach((frame, index) => stepper.receive(index, frame));
}"""
_JUDGE = """(card, index) => {
  Object.assign(card.querySelector(".slider"), { value: index }).dispatchEvent(new Event("input"));
  return frameFaults(card);
}"""


@dataclass(frozen=True)
class Fault:
    """What is wrong with one frame. It is numbered from 1, as the Stepper's counter is."""

    place: str
    title: str
    frame: int
    complaints: list[str]

    def __str__(self) -> str:
        return f"{self.place}, {self.title!r}, frame {self.frame}: {'; '.join(self.complaints)}"


def exports(html: str) -> Iterator[dict[str, Any]]:
    """The run and frames of each Stepper in this page, or in the pages that its iframes hold."""
    for data in re.findall(r'<script type="application/json" id="run">(.*?)</script>', html, re.DOTALL):
        if "frames" in (export := json.loads(data)):
            yield export
    for inner in re.findall(r'\bsrcdoc="([^"]*)"', html):
        yield from exports(unescape(inner))


def notebook_exports(notebook: nbformat.NotebookNode, name: str) -> dict[str, dict[str, Any]]:
    """The exports in a notebook that was run as for the site, each under `name` and its number."""
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    return _numbered("".join(output.get("data", {}).get("text/html", "") for output in outputs), name)


def saved_exports(path: Path) -> dict[str, dict[str, Any]]:
    """The exports in this page or notebook, or in all those of this folder."""
    found: dict[str, dict[str, Any]] = {}
    for file in sorted(path.iterdir()) if path.is_dir() else [path]:
        if file.suffix == ".ipynb":
            found |= notebook_exports(nbformat.read(file, as_version=4), file.stem)
        elif file.suffix == ".html":
            found |= _numbered(file.read_text(encoding="utf-8"), file.stem)
    return found


def _numbered(html: str, name: str) -> dict[str, dict[str, Any]]:
    return {f"{name}-stepper-{number}": export for number, export in enumerate(exports(html), 1)}


def faults(
    browser: Browser, steppers: dict[str, dict[str, Any]], pictures: Path | None = None
) -> list[Fault]:
    """Judge every frame of these exports. `pictures` is a folder for screenshots of the faulty ones."""
    found = []
    with browser.new_page(viewport={"width": _OUTPUT_WIDTH, "height": 600}) as page:
        page.set_content('<!doctype html><body style="margin: 0">')
        page.add_script_tag(content=front_end.script("frame.js", "stepper.js"))
        page.add_script_tag(path=Path(__file__).with_suffix(".js"))
        for place, export in steppers.items():
            page.evaluate(f"text => ({_SHOW})(JSON.parse(text))", json.dumps(export))  # far faster as text
            card = page.wait_for_selector(".stepper")
            assert card
            for index in range(len(export["frames"])):
                if complaints := card.evaluate(_JUDGE, index):
                    found.append(Fault(place, export["run"]["title"], index + 1, complaints))
                    if pictures:
                        card.screenshot(path=pictures / f"{place}-frame-{index + 1:03}.png")
    return found
