"""Drive a real JupyterLab in Chromium, for the browser tests, the benchmarks and screenshots."""

import json
import os
import secrets
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import nbformat
from playwright.sync_api import Browser, Locator, Page, expect, sync_playwright

from tools.serving import stop
from ttp_core.cli.server import LAB_SETTINGS

NOTEBOOKS = Path(__file__).parent.parent / "notebooks"
PATIENCE_MS = 120_000

_BROWSER_FLAGS = ["--disable-gpu", "--disable-quic", "--disable-background-networking"]
_SETTINGS: dict[str, dict] = {
    "@jupyterlab/apputils-extension/notification": {"fetchNews": "false", "checkForUpdates": False},
    "@jupyterlab/notebook-extension/tracker": {"windowingMode": "none"},  # every cell is in the page
}


def lesson_path(number: str) -> Path:
    """The notebook whose name starts with this number, such as "04" or "04b"."""
    found = sorted(NOTEBOOKS.glob(f"{number}_*.ipynb"))
    if len(found) != 1:
        raise SystemExit(f"{len(found)} lessons have a name that starts with {number!r}")
    return found[0]


def find_chromium() -> str | None:
    names = [os.environ.get("CHROMIUM", "chromium"), "chromium-browser", "google-chrome"]
    return next(filter(None, map(shutil.which, names)), None)


@contextmanager
def chromium() -> Iterator[Browser]:
    expect.set_options(timeout=PATIENCE_MS / 4)
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=find_chromium(), args=_BROWSER_FLAGS)


class Lab:
    """A JupyterLab server on a scratch folder. Each `open_` method runs a notebook and returns its page."""

    def __init__(self, browser: Browser, folder: Path, url: str, token: str) -> None:
        self.browser, self.folder, self._url, self._token = browser, folder, url, token
        self._page: Page | None = None

    def open_cells(self, *cells: str, dark: bool = False) -> Page:
        return self._open([nbformat.v4.new_code_cell(cell) for cell in cells], dark)

    def open_lesson(self, number: str, *, dark: bool = False) -> Page:
        cells = nbformat.read(lesson_path(number), as_version=4).cells
        for cell in cells:
            if cell.cell_type == "code":
                cell.outputs, cell.execution_count = [], None
        return self._open(cells, dark)

    def close_notebook(self) -> None:
        if self._page is None:
            return
        requests = self._page.context.request
        for session in requests.get(f"{self._url}api/sessions?token={self._token}").json():
            requests.delete(f"{self._url}api/sessions/{session['id']}?token={self._token}")
        self._page.context.close()
        self._page = None

    def _open(self, cells: list[nbformat.NotebookNode], dark: bool) -> Page:
        self.close_notebook()
        name = secrets.token_hex(4)
        kernel = {"name": "python3", "display_name": "Python 3", "language": "python"}
        closing = nbformat.v4.new_code_cell("print('all cells', 'have run')")
        notebook = nbformat.v4.new_notebook(cells=[*cells, closing], metadata={"kernelspec": kernel})
        nbformat.write(notebook, self.folder / f"{name}.ipynb")
        theme = {"theme": "JupyterLab Dark" if dark else "JupyterLab Light"}
        _write_settings(self.folder, {"@jupyterlab/apputils-extension/themes": theme})

        page = self._page = self.browser.new_page(viewport={"width": 1280, "height": 720})
        page.set_default_timeout(PATIENCE_MS)
        page.goto(f"{self._url}lab/workspaces/{name}/tree/{name}.ipynb?token={self._token}")
        page.wait_for_function(
            "window.jupyterapp?.shell.currentWidget?.sessionContext?.session?.kernel?.status === 'idle'"
        )
        page.evaluate("jupyterapp.commands.execute('notebook:run-all-cells')")
        errors = page.locator("[data-mime-type='application/vnd.jupyter.stderr']", has_text="Traceback")
        page.get_by_text("all cells have run").or_(errors).first.wait_for(state="attached")
        if errors.count():
            raise RuntimeError(errors.first.text_content())
        page.get_by_text("Loading widget...").first.wait_for(state="detached")
        return page


def widgets(page: Page) -> Locator:
    """Each output that is a widget, from the top of the notebook down."""
    return page.locator(".jp-OutputArea-output:has(.jupyter-widgets, .card)")


@contextmanager
def jupyter_lab(browser: Browser) -> Iterator[Lab]:
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        folder, token = Path(scratch), secrets.token_hex()
        _write_settings(folder, _SETTINGS)
        places = [
            "JUPYTER_RUNTIME_DIR",
            "JUPYTER_CONFIG_DIR",
            "JUPYTER_DATA_DIR",
            "JUPYTERLAB_WORKSPACES_DIR",
        ]
        environment = os.environ | {place: str(folder / f".{place.lower()}") for place in places}
        environment |= {"JUPYTERLAB_SETTINGS_DIR": str(folder / ".settings"), "JUPYTER_TOKEN": token}
        command = [sys.executable, "-m", "jupyterlab", "--no-browser", "--allow-root", "--ip=127.0.0.1"]
        command += [f"--port={20_000 + secrets.randbelow(10_000)}", "--expose-app-in-browser"]
        command += ["--LabApp.extension_manager=readonly"]  # the default one looks things up online
        command += [f"--LabApp.{name}={value}" for name, value in LAB_SETTINGS.items()]
        log = folder / ".log"
        with log.open("w") as output:
            server = subprocess.Popen(command, cwd=folder, env=environment, stdout=output, stderr=output)
        try:
            yield Lab(browser, folder, _wait_for_address(server, folder / ".jupyter_runtime_dir", log), token)
        finally:
            stop(server)


def _wait_for_address(server: subprocess.Popen[bytes], runtime: Path, log: Path) -> str:
    deadline = time.monotonic() + PATIENCE_MS / 1000
    while server.poll() is None and time.monotonic() < deadline:
        for note in runtime.glob("jpserver-*.json"):
            with suppress(ValueError):  # half written
                return json.loads(note.read_bytes())["url"]
        time.sleep(0.1)
    raise RuntimeError(f"JupyterLab did not start:\n{log.read_text(encoding='utf-8', errors='replace')}")


def _write_settings(folder: Path, settings: dict[str, dict]) -> None:
    for plugin, values in settings.items():
        path = folder / ".settings" / f"{plugin}.jupyterlab-settings"
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(json.dumps(values), encoding="utf-8")
