"""Pack Python for the browser: what every lesson needs in one file, and the rest in files fetched on import.

Pyodide would compile each module again in every kernel, and load every library of a package that it installs.
So the modules travel as bytecode, and no package is installed: `shipped/start.mjs` only unpacks these files.
"""

import hashlib
import io
import json
import re
import shutil
import subprocess
import tempfile
import zipfile
from collections import defaultdict
from pathlib import Path

import click

from tools.live.sources import CACHE, LOCK, ROOT, RUNTIME

HERE = Path(__file__).parent
SHIPPED = HERE / "shipped"
_UNUSED = re.compile(
    r"(^|/)(tests|sample_data|web_backend|labextension|nbextension|include)/|\.data/|^pulp/solverdir/"
    r"|\.(pyi|pxd|pyx|a|h|c|f90|map)$|linux-gnu\.so$|/RECORD$|^highspy/_core/|^(LICENSE|README|THIRD_PARTY)"
)
# These modules wait until they are imported, as does each part of SciPy. Those that are rare stay as source.
_LATER = "click et_xmlfile highspy jinja2 markupsafe openpyxl pulp scipy numpy.random numpy.fft numpy.ma"
_RARE = "fontTools pytz numpy.f2py numpy.testing dateutil.zoneinfo scipy.stats scipy.signal scipy.io"
_HIGHS = "scipy/optimize/_highspy/_core."


def write(target: Path, pyodide: Path, wheels: list[Path]) -> None:
    """Fill `target` with the runtime, the bundles and their list."""
    key = hashlib.sha256(repr([wheel.name for wheel in wheels]).encode() + bytes(bool(shutil.which("node"))))
    for path in [Path(__file__), HERE / "precompile.py", SHIPPED / "highs_core.py", pyodide / RUNTIME[-1]]:
        key.update(path.read_bytes())
    if not (libraries := CACHE / f"python-{key.hexdigest()[:12]}").exists():
        for stale in CACHE.glob("python-*"):
            shutil.rmtree(stale)
        _libraries(libraries.with_suffix(".part"), pyodide, wheels)
        libraries.with_suffix(".part").rename(libraries)
    shutil.copytree(libraries, target)
    for script in SHIPPED.glob("*.mjs"):
        shutil.copy(script, target)
    listed = json.loads((target / "bundles.json").read_bytes())
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch, "site-packages")
        shutil.copytree(ROOT / "ttp_core", folder / "ttp_core", ignore=shutil.ignore_patterns("__pycache__"))
        for name in ("in_browser.py", "my_work.py"):
            shutil.copy(SHIPPED / name, folder)
        _precompile(Path(scratch), pyodide, [])
        listed["first"].append(_pack(target, "ttp_core", folder, _files(folder)))
    (target / "bundles.json").write_text(json.dumps(listed))


def _libraries(target: Path, pyodide: Path, wheels: list[Path]) -> None:
    target.mkdir(parents=True)
    for name in RUNTIME[:-1]:
        shutil.copy(pyodide / name, target)
    info = json.loads((pyodide / LOCK).read_bytes())["info"]
    (target / LOCK).write_text(json.dumps({"info": info, "packages": {}}))
    with tempfile.TemporaryDirectory() as scratch:
        folder, stdlib = Path(scratch, "site-packages"), Path(scratch, "stdlib")
        shutil.unpack_archive(pyodide / RUNTIME[-1], stdlib)
        for wheel in wheels:
            with zipfile.ZipFile(wheel) as archive:
                archive.extractall(folder, [name for name in archive.namelist() if not _UNUSED.search(name)])
        shutil.copy(SHIPPED / "highs_core.py", folder / "highspy/_core.py")
        (folder / "highspy/__init__.py").write_text("from ._core import *\nfrom .highs import Highs\n")
        if not _precompile(Path(scratch), pyodide, _RARE.split()):
            click.echo("Node.js is not on the path, so the live course is not precompiled: it starts slowly.")
        (target / RUNTIME[-1]).write_bytes(_zipped(stdlib, _files(stdlib)))

        parts = [".".join(path.relative_to(folder).parts) for path in folder.glob("scipy/[a-z]*/")]
        parts = [*set(parts) - {"scipy.sparse"}, "scipy.sparse.linalg", "scipy.sparse.csgraph"]
        modules = sorted({*_LATER.split(), *_RARE.split(), *parts}, key=len, reverse=True)
        groups = defaultdict(list)
        for name in _files(folder):
            groups[_bundle_of(name, modules)].append(name)
        files = {group: _pack(target, group, folder, names) for group, names in groups.items()}
    first, blas = files.pop("first"), files.pop("blas")
    later = {module: [file, *[blas] * (module in parts)] for module, file in files.items()}
    later["scipy.optimize"].append(files["highspy"])
    (target / "bundles.json").write_text(json.dumps({"first": [first], "later": later}))


def _bundle_of(name: str, modules: list[str]) -> str:
    if name.startswith(_HIGHS):
        return "highspy"
    if name.startswith("scipy.libs/"):
        return "blas"
    return next((module for module in modules if name.startswith(f"{module.replace('.', '/')}/")), "first")


def _precompile(folder: Path, pyodide: Path, skipped: list[str]) -> bool:
    """Only Pyodide itself is sure to write its own bytecode, and it takes Node.js to run it."""
    if node := shutil.which("node"):
        script = [HERE / "run_python.mjs", pyodide / RUNTIME[0], folder, HERE / "precompile.py", *skipped]
        subprocess.run([node, *map(str, script)], check=True)
    return bool(node)


def _files(folder: Path) -> list[str]:
    return sorted(path.relative_to(folder).as_posix() for path in folder.rglob("*") if path.is_file())


def _zipped(folder: Path, names: list[str]) -> bytes:
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        for name in names:  # with no dates, so that the same files give the same bytes
            archive.writestr(zipfile.ZipInfo(name), (folder / name).read_bytes(), zipfile.ZIP_DEFLATED)
    return content.getvalue()


def _pack(target: Path, group: str, folder: Path, names: list[str]) -> str:
    """A bundle is named after its content, so that no browser keeps an old one."""
    content = _zipped(folder, names)
    (file := target / f"{group}-{hashlib.sha256(content).hexdigest()[:10]}.zip").write_bytes(content)
    return file.name
