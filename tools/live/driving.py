"""Serve a build on loopback, under a sub-path, and drive its lessons in Chromium."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from typing import Any

from playwright.sync_api import BrowserContext, Page

from tools.lab import PATIENCE_MS

_CELLS = "[...jupyterapp.shell.currentWidget.model.cells]"


@dataclass
class Host:
    """Any first part of a path leads to `folder`. `replaced` gives other content for some of its files."""

    folder: Path
    address: str = ""
    replaced: dict[str, Path] = field(default_factory=dict)
    sent: list[Path] = field(default_factory=list)


@contextmanager
def hosting(folder: Path) -> Iterator[Host]:
    host = Host(folder)

    class Handler(SimpleHTTPRequestHandler):
        def translate_path(self, path: str) -> str:
            inner = super().translate_path("/" + path.lstrip("/").partition("/")[2])
            host.sent.append(
                file := host.replaced.get(Path(inner).relative_to(folder).as_posix(), Path(inner))
            )
            return str(file)

        def log_message(self, *_: Any) -> None:
            pass

    server = ThreadingHTTPServer(("127.0.0.1", 0), lambda *given: Handler(*given, directory=str(folder)))
    host.address = f"http://127.0.0.1:{server.server_port}"
    threading.Thread(target=server.serve_forever, daemon=True).start()
    try:
        yield host
    finally:
        server.shutdown()
        server.server_close()


def open_notebook(context: BrowserContext, live: str, path: str) -> Page:
    """`live` is the address of the live course. Returns once the notebook has a kernel, ready or not."""
    page = context.new_page()
    page.set_default_timeout(PATIENCE_MS)
    page.goto(f"{live}/lab/index.html?path={path}")
    wait_for_notebook(page, path)
    return page


def wait_for_notebook(page: Page, path: str) -> None:
    page.wait_for_function(
        """path => { const panel = window.jupyterapp?.shell.currentWidget;
                     return panel?.context?.path === path && panel.sessionContext.session?.kernel; }""",
        arg=path,
        polling=100,
    )


def _command(page: Page, name: str) -> None:
    """Playwright would wait for ever on a promise, but not on a flag."""
    page.evaluate(
        "name => { window.done = false; jupyterapp.commands.execute(name).then(() => done = true); }", name
    )
    page.wait_for_function("done", timeout=3 * PATIENCE_MS, polling=100)


def run_all(page: Page) -> list[dict[str, Any]]:
    """Run the notebook in front, and return its outputs."""
    _command(page, "notebook:run-all-cells")
    return page.evaluate(f"{_CELLS}.flatMap(cell => cell.outputs?.toJSON() ?? [])")


def run_cell(page: Page, code: str) -> list[dict[str, Any]]:
    """Add a cell at the end, run it, and return its outputs."""
    page.evaluate(
        """async source => {
            const { content, model } = jupyterapp.shell.currentWidget;
            model.sharedModel.addCell({ cell_type: "code", source, metadata: { trusted: true } });
            content.deselectAll();
            content.activeCellIndex = model.cells.length - 1;
            await content.scrollToItem(content.activeCellIndex);
        }""",
        code,
    )
    _command(page, "notebook:run-cell")
    return page.evaluate(f"{_CELLS}.at(-1).outputs.toJSON()")
