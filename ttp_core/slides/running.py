"""Find a lesson and run it afresh, so that each picture and widget comes as data that a page can hold."""

import os
import sys
import tempfile
from pathlib import Path
from typing import Any

import nbformat
from IPython.core.formatters import JSONFormatter
from IPython.core.interactiveshell import InteractiveShell
from nbformat import NotebookNode
from tqdm import tqdm

from ttp_core.course import places
from ttp_core.course.cells import MOST_BYTES
from ttp_core.errors import InputError
from ttp_core.files.disk import naming, read_bytes

FRAME = "application/vnd.ttp.frame+json"
_MOST_SECONDS = 600  # for a cell


def find(lesson: str | Path) -> Path:
    """The notebook at this path, or with this number or name. The reader's copy comes before the course's."""
    if Path(lesson).is_file() or Path(lesson).suffix == ".ipynb":
        return Path(lesson)
    asked, known = str(lesson).lower(), set[str]()
    for folder in (Path(), places.own_folder() / "notebooks", places.PUBLISHED / "notebooks"):
        numbers = {path: path.name.split("_")[0] for path in places.lessons_in(folder)}
        known.update(numbers.values())
        found = [
            path for path, number in numbers.items() if number in (asked, f"0{asked}") or path.stem == asked
        ]
        if len(found) > 1:
            raise InputError(f"lesson {lesson} could be {' or '.join(map(str, found))}: name the file")
        if found:
            return found[0]
    raise InputError(f"there is no lesson {lesson}: name a notebook, or one of {', '.join(sorted(known))}")


def run(path: Path, *, stepping: bool = True, folder: Path | None = None) -> NotebookNode:
    """The notebook with new outputs. If `stepping`, each Stepper and live diagram is a page that works alone.

    It runs in `folder`; by default beside the file, as it would in JupyterLab.
    """
    if sys.platform == "emscripten":
        raise InputError("slides cannot be made in the browser: the site has them, or install the course")
    from jupyter_client.kernelspec import KernelSpecManager
    from jupyter_client.manager import AsyncKernelManager
    from nbclient import NotebookClient
    from nbclient.exceptions import CellExecutionError, CellTimeoutError, DeadKernelError

    notebook = _read(path)
    this_python = AsyncKernelManager(kernel_spec_manager=KernelSpecManager(kernel_dirs=[]))
    client = NotebookClient(notebook, this_python, timeout=_MOST_SECONDS, coalesce_streams=True)
    client.store_widget_state = client.record_timing = False
    client.extra_arguments = [f"--ext={__name__}", "--HistoryManager.hist_file=:memory:", "--log-level=ERROR"]
    bar = tqdm(desc=str(path), total=len(notebook.cells), unit="cell", leave=False, disable=None)
    client.on_cell_start = lambda cell, cell_index: bar.update()
    started: list[int] = []
    client.on_cell_execute = lambda cell, cell_index: started.append(cell_index)
    environment = os.environ | {"TTP_STATIC": "1" * stepping}
    with bar, tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        folder = folder or (Path(scratch) if path.resolve().is_relative_to(places.PACKAGE) else path.parent)
        try:
            client.execute(cwd=folder, env=environment, cleanup_kc=True)
        except CellExecutionError as error:
            raise _failure(path, notebook, started[-1], f"{error.ename}: {error.evalue}") from None
        except CellTimeoutError:
            raise _failure(path, notebook, started[-1], f"it ran for {_MOST_SECONDS} seconds") from None
        except DeadKernelError:
            raise _failure(path, notebook, started[-1], "Python itself stopped") from None
    for index, cell in enumerate(notebook.cells):  # a fault in drawing does not stop a run
        for output in cell.get("outputs", []):
            if output.output_type == "error" and "raises-exception" not in cell.metadata.get("tags", []):
                raise _failure(path, notebook, index, f"{output.ename}: {output.evalue}")
    return notebook


def _read(path: Path) -> NotebookNode:
    content = read_bytes(path, limit=MOST_BYTES)
    with naming(path):
        try:
            return nbformat.reads(content.decode("utf-8-sig"), as_version=4)
        except (ValueError, AttributeError, TypeError, nbformat.ValidationError):
            raise InputError("this is not a Jupyter notebook") from None


def _failure(path: Path, notebook: NotebookNode, index: int, cause: str) -> InputError:
    opening = notebook.cells[index].source.strip().partition("\n")[0][:60]
    return InputError(f"{path}: cell {index + 1}, which begins `{opening}`, failed: {cause}")


def load_ipython_extension(shell: InteractiveShell) -> None:
    """In the lesson's kernel: whatever has a frame also displays it as data, with its picture as SVG."""
    from ttp_core.views import Frame, style
    from ttp_core.widgets import LiveDiagram, Playground, Stepper, front_end

    def described(frame: Frame, kind: str) -> dict[str, Any]:
        return front_end.as_data(frame) | {"kind": kind}

    formatter = JSONFormatter(print_method="_repr_frame_")
    formatter.for_type(style.Picture, lambda picture: described(Frame("", picture), "still"))
    formatter.for_type(Frame, lambda frame: described(frame, "still"))
    formatter.for_type(Stepper, lambda run: described(run.frame(0), "stepper") | {"steps": len(run.steps)})
    formatter.for_type(LiveDiagram, lambda diagram: described(diagram.frame, "diagram"))
    formatter.for_type(Playground, lambda playground: described(playground.frame, "playground"))
    assert shell.display_formatter
    shell.display_formatter.formatters[FRAME] = formatter
