"""Where the browser's Python comes from: Pyodide's own release, and wheels that need no compiler."""

import hashlib
import http.client
import json
import subprocess
import sys
import urllib.request
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
CACHE = ROOT / "build/cache"

VERSION, ABI = "314.0.3", "2026_0"
RELEASE = f"https://cdn.jsdelivr.net/pyodide/v{VERSION}/full/"
LOCK = "pyodide-lock.json"
RUNTIME = ["pyodide.mjs", "pyodide.asm.mjs", "pyodide.asm.wasm", "python_stdlib.zip"]
_FROM_PYODIDE = ["matplotlib", "micropip", "scipy"]  # with what they depend on

# At the versions of requirements.txt, unless one is given. Of highspy and markupsafe only the Python is used.
_FROM_PYPI = """
    anywidget asttokens click comm et-xmlfile executing ipython ipython-pygments-lexers ipywidgets jinja2
    lazy-loader markupsafe matplotlib-inline networkx openpyxl prompt-toolkit psygnal pulp pure-eval pygments
    stack-data tqdm traitlets typing-extensions wcwidth highspy==1.13.1 jupyterlite-pyodide-kernel==0.8.8
"""


class Missing(Exception):
    """Something that the live course needs cannot be had. The static site can do without it."""


class Corrupt(Exception):
    """A file is not the one that Pyodide's makers published."""


def pyodide(source: str, cache: Path = CACHE) -> tuple[Path, list[Path]]:
    """The folder with Pyodide's runtime, and the wheels taken from it. `source` is a folder or an address."""
    is_address = source.startswith(("http://", "https://"))
    folder = cache / f"pyodide-{VERSION}" if is_address else Path(source).resolve()

    def file(name: str) -> Path:
        if is_address and not (folder / name).exists():
            _download(f"{source.rstrip('/')}/{name}", folder / name)
        if not (folder / name).is_file():
            raise Corrupt(f"{folder} has no {name}: it should hold Pyodide {VERSION} and its wheels")
        return folder / name

    try:
        lock = json.loads(file(LOCK).read_bytes())
        abi, entries = lock["info"]["abi_version"], lock["packages"]
    except (ValueError, KeyError, TypeError):
        if is_address:
            (folder / LOCK).unlink()
        raise (Missing if is_address else Corrupt)(f"{source} has no readable {LOCK}") from None
    if abi != ABI:
        raise Corrupt(f"{source} holds another Pyodide than {VERSION}: its ABI is {abi}, not {ABI}")
    for name in RUNTIME:
        file(name)
    wheels, wanted = {}, list(_FROM_PYODIDE)
    while wanted:
        entry = entries[name := wanted.pop().lower().replace("_", "-")]
        wheels[name] = wheel = file(entry["file_name"])
        if hashlib.sha256(wheel.read_bytes()).hexdigest() != entry["sha256"]:
            if is_address:
                wheel.unlink()  # so that the next build fetches it afresh
            raise Corrupt(f"{wheel.name} from {source} does not have the SHA-256 that {LOCK} gives")
        wanted += set(entry["depends"]) - set(wheels)
    return folder, sorted(wheels.values())


def _download(address: str, target: Path) -> None:
    try:
        with urllib.request.urlopen(address, timeout=30) as answer:
            content = answer.read()
    except (OSError, http.client.HTTPException) as error:
        cause = getattr(error, "reason", error)
        raise Missing(
            f"{address} could not be fetched ({cause}); name a copy with --pyodide FOLDER"
        ) from None
    target.parent.mkdir(parents=True, exist_ok=True)
    (draft := target.with_suffix(".part")).write_bytes(content)
    draft.replace(target)


def pure_wheels() -> list[Path]:
    lines = (ROOT / "requirements.txt").read_text(encoding="utf-8").splitlines()
    pins = {line.partition("==")[0]: line.partition(" ;")[0] for line in lines}
    wanted = [pins.get(name, name) for name in _FROM_PYPI.split()]
    folder = CACHE / f"wheels-{hashlib.sha256(' '.join(wanted).encode()).hexdigest()[:12]}"
    if not folder.exists():
        draft = folder.with_suffix(".part")
        pip = [sys.executable, "-m", "pip", "download", "--quiet", "--no-deps", "--dest", str(draft)]
        pip += ["--only-binary=:all:", "--python-version=3.14"]
        native = [name for name in wanted if name.startswith(("highspy", "markupsafe"))]
        for platform, names in [("any", set(wanted) - set(native)), ("manylinux_2_28_x86_64", native)]:
            done = subprocess.run([*pip, f"--platform={platform}", *names], capture_output=True, text=True)
            if done.returncode:
                raise Missing(f"pip could not fetch its wheels ({done.stderr.strip().splitlines()[-1]})")
        draft.rename(folder)
    return sorted(folder.glob("*.whl"))
