#!/usr/bin/env python3
"""Open the course, setting it up in .venv on first use. Needs nothing but Python.

python3 start.py [JUPYTERLAB OPTIONS]     open lesson 00
python3 start.py update [FOLDER]          bring your copy up to date, with your answers
python3 start.py test [PYTEST OPTIONS]    run the tests, every lesson among them
python3 start.py site [OPTIONS]           build the course as a static site
python3 start.py setup                    only install, with the tools for working on the course
"""

import sys

# First, and in a file that old Pythons can parse, so that they get this far.
if sys.version_info < (3, 11):  # noqa: UP036
    sys.exit(
        f"The course needs Python 3.11 or newer, and this is Python {sys.version.split()[0]}.\n"
        "Install a newer one from https://www.python.org/downloads/ and run start.py with that."
    )

import hashlib
import json
import math
import os
import signal
import sqlite3
import subprocess
import venv
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path

ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
PYTHON = VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
INSTALLED = VENV / "course-installed.json"  # a record of the last install that finished
UNFINISHED = VENV / "course-unfinished"  # exists while an install runs, and after one that was cut short
PINS = ["requirements.txt", "requirements-dev.txt"]
LONGEST_INSTALLED_PATH = 170  # characters, within .venv; JupyterLab's scripts have very long names


def main(arguments: list[str]) -> int:
    task, options = (arguments[0] if arguments else ""), arguments[1:]
    if task in ("-h", "--help"):
        print(__doc__)
        return 0
    if task == "setup":
        set_up({"dev", "test", "site"})
        return 0
    if task == "test":
        set_up({"test", "site"})
        return hand_over(["pytest", "--numprocesses=auto", "--maxprocesses=4", "--dist=worksteal", *options])
    if task == "site":
        set_up({"site"})
        return hand_over(["tools.site", *options])
    if task == "update":
        set_up(set())
        return hand_over(["ttp_core", "update", *(str(Path(word).resolve()) for word in options)])
    if task and not task.startswith("-"):
        sys.exit(f"There is no task {task!r}.\n\n{__doc__}")
    set_up(set())
    return hand_over(["ttp_core", "lab", *arguments])


def set_up(extras: set[str]) -> None:
    """Bring .venv up to date. When it is, this only reads a few files."""
    with one_at_a_time():
        if UNFINISHED.exists() or has_moved() or not succeeds("-c", "import pip"):
            make_environment()
        last = last_install()
        if last.get("fingerprint") != fingerprint() or not extras.issubset(last["extras"]):
            install(extras.union(last.get("extras", [])))


@contextmanager
def one_at_a_time() -> Iterator[None]:
    """Keep a second start from taking a running install for a broken one."""
    # SQLite's is the standard library's one lock that works everywhere and ends with its process.
    with closing(sqlite3.connect(ROOT / ".venv.lock", timeout=1)) as lock:
        waited = False
        while True:
            try:
                lock.execute("BEGIN EXCLUSIVE")
                break
            except sqlite3.OperationalError as error:
                if error.sqlite_errorname != "SQLITE_BUSY":
                    raise
            if not waited:
                say("Another start.py is setting the course up. Waiting for it.")
            waited = True
        yield


def make_environment() -> None:
    say(
        "Making .venv afresh: it cannot be used as it is."
        if VENV.exists()
        else "Making .venv for the course."
    )
    try:
        venv.create(VENV, clear=True, symlinks=os.name != "nt")
        UNFINISHED.touch()
    except OSError as error:
        sys.exit(f"Could not make {VENV}: {error}")
    if not succeeds("-m", "ensurepip", "--default-pip"):
        sys.exit("This Python cannot install pip. On Debian or Ubuntu: sudo apt install python3-venv")


def install(extras: set[str]) -> None:
    say("Installing. This needs the network and a few minutes; later starts need neither.")
    project = f".[{','.join(sorted(extras))}]" if extras else "."
    pip = [str(PYTHON), "-m", "pip", "install", "--disable-pip-version-check", "--editable", project]
    pip.append("--only-binary=:all:")  # a pin that is not built for this Python then fails at once
    UNFINISHED.touch()
    status = subprocess.call([*pip, *(f"--constraint={name}" for name in PINS)], cwd=ROOT)
    if status == 1:
        say("The pinned versions could not be installed here. Trying the ranges in pyproject.toml instead.")
        status = subprocess.call(pip, cwd=ROOT)
    if status == 0:
        record = {"folder": str(ROOT), "fingerprint": fingerprint(), "extras": sorted(extras)}
        INSTALLED.write_text(json.dumps(record))
        UNFINISHED.unlink()
        return
    if status == 1 and INSTALLED.exists() and succeeds("-m", "pip", "check"):
        UNFINISHED.unlink()  # nothing was added, say for want of a network, and what was there still works
    advice = "Check the network, then run start.py again."
    if len(str(VENV)) + LONGEST_INSTALLED_PATH > path_limit():
        advice = (
            f"The likely cause is Windows's limit of {path_limit()} characters in a path. Move this folder "
            "to a short one, such as C:\\course, or turn on LongPathsEnabled. Then run start.py again."
        )
    sys.exit(f"The install failed: pip's message above says why. {advice}")


def path_limit() -> float:
    if sys.platform != "win32":
        return math.inf
    import winreg

    settings = r"SYSTEM\CurrentControlSet\Control\FileSystem"
    with suppress(OSError), winreg.OpenKey(winreg.HKEY_LOCAL_MACHINE, settings) as key:
        if winreg.QueryValueEx(key, "LongPathsEnabled")[0]:
            return math.inf
    return 259


def last_install() -> dict:
    return json.loads(INSTALLED.read_text()) if INSTALLED.exists() else {}


def has_moved() -> bool:
    """An environment holds absolute paths, so it does not survive a move or a copy of its folder."""
    return last_install().get("folder", str(ROOT)) != str(ROOT)


def fingerprint() -> str:
    """Changes with the requirements."""
    files = b"".join((ROOT / name).read_bytes() for name in ["pyproject.toml", *PINS])
    return hashlib.sha256(files).hexdigest()


def succeeds(*arguments: str) -> bool:
    try:
        return subprocess.run([str(PYTHON), *arguments], capture_output=True).returncode == 0
    except OSError:
        return False


def hand_over(module_and_options: list[str]) -> int:
    """Run a module of the environment in this process's place, so that Ctrl-C is its own to answer."""
    os.chdir(ROOT)
    os.environ["PATH"] = f"{PYTHON.parent}{os.pathsep}{os.environ.get('PATH', '')}"
    command = [str(PYTHON), "-m", *module_and_options]
    if os.name != "nt":
        os.execv(PYTHON, command)
    signal.signal(signal.SIGINT, lambda *_: None)  # Windows cannot replace a process: wait quietly
    return subprocess.call(command)


def say(message: str) -> None:
    print(f"==> {message}", file=sys.stderr, flush=True)


if __name__ == "__main__":
    try:
        sys.exit(main(sys.argv[1:]))
    except KeyboardInterrupt:
        sys.exit("\nStopped. Run start.py again and it will finish setting up.")
