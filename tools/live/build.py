"""Assemble the live course in a folder."""

import json
import shutil
import subprocess
import sys
import tempfile
import zipfile
from pathlib import Path

import nbformat

from tools.live import bundles, sources
from tools.live.sources import ROOT
from ttp_core.course.cells import stamp

_READ_THERE = ["README.md", "docs/*", "ttp_core/exercises/*/algorithm.py"]
_INSTALLED_EXTENSIONS = ["@jupyter-widgets/jupyterlab-manager", "anywidget", "jupyterlab_pygments"]
_CONFIG = {
    "appName": "Network optimisation",
    "exposeAppInBrowser": True,
    "showLoadingIndicator": True,
    "litePluginSettings": {
        "@jupyterlite/pyodide-kernel-extension:kernel": {
            "pyodideUrl": "./python/start.mjs",
            "disablePyPIFallback": True,
            # The kernel installs any of these that is not named here.
            "loadPyodideOptions": {
                "packages": ["comm", "ipykernel", "ipython", "jedi", "micropip", "piplite", "pyodide-kernel"]
            },
        }
    },
}
_SETTINGS = {
    "@jupyterlab/docmanager-extension:plugin": {
        "autosaveInterval": 1,
        "defaultViewers": {"markdown": "Markdown Preview"},
    }
}


def build(target: Path, pyodide: str = sources.RELEASE) -> None:
    """Raises `sources.Missing` or `sources.Corrupt` before anything is written."""
    runtime, compiled = sources.pyodide(pyodide)
    pure = sources.pure_wheels()
    kernel = next(wheel for wheel in pure if wheel.name.startswith("jupyterlite"))
    with tempfile.TemporaryDirectory() as scratch:
        lite = Path(scratch)
        editions = _gather(lite / "files")
        with zipfile.ZipFile(kernel) as archive:
            archive.extractall(lite / "kernel")
        extension = next(lite.glob("kernel/*.data/**/pyodide-kernel-extension"))
        extensions = [extension, bundles.SHIPPED / "extension", *ROOT.glob("ttp_core/cli/lab_extensions/*/")]
        extensions += [
            Path(sys.prefix, "share/jupyter/labextensions", name) for name in _INSTALLED_EXTENSIONS
        ]
        settings = {
            "jupyter_lite_config.json": {
                "LiteBuildConfig": {"federated_extensions": list(map(str, extensions))}
            },
            "jupyter-lite.json": {"jupyter-lite-schema-version": 0, "jupyter-config-data": _CONFIG},
            "overrides.json": _SETTINGS,
        }
        for name, values in settings.items():
            (lite / name).write_text(json.dumps(values))
        command = [sys.executable, "-m", "jupyterlite_core", "build", "--no-sourcemaps", "--apps=lab"]
        command.append("--ignore-sys-prefix")  # whatever else is installed here stays here
        done = subprocess.run([*command, f"--output-dir={target.resolve()}"], cwd=lite, capture_output=True)
        if done.returncode:
            raise RuntimeError(
                f"JupyterLite could not be built:\n{(done.stdout + done.stderr).decode()[-3000:]}"
            )
        own = [wheel for wheel in extension.rglob("*.whl") if not wheel.name.startswith("widgetsnb")]
        wheels = sorted({*compiled, *pure, *own} - {kernel}, key=lambda wheel: wheel.name)
        bundles.write(target / "python", runtime, wheels)
    (target / "editions.json").write_text(json.dumps(editions))


def _gather(files: Path) -> dict[str, str]:
    """Copy what the reader can open. Returns each lesson's edition, by its path."""
    for path in (path for pattern in _READ_THERE for path in ROOT.glob(pattern)):
        (copy := files / path.relative_to(ROOT)).parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(path, copy)
    (files / "notebooks").mkdir()
    editions = {}
    for path in sorted(ROOT.glob("notebooks/*.ipynb")):
        notebook = nbformat.read(path, as_version=4)
        notebook.cells = [cell for cell in notebook.cells if cell.get("id") != "colab-set-up"]
        stamp(notebook)
        editions[f"notebooks/{path.name}"] = notebook.metadata.edition
        # Not nbformat.write: outputs that are split into lines break JupyterLite's table of contents.
        (files / "notebooks" / path.name).write_text(json.dumps(notebook))
    return editions
