"""Run a command that opens the course, such as `ttp lab`, and talk to the server that it starts."""

import json
import os
import subprocess
import tempfile
import time
import urllib.error
import urllib.request
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any


@dataclass(frozen=True)
class Server:
    address: str
    token: str

    def get(self, path: str) -> Any:
        """One answer of Jupyter's REST API."""
        direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
        with direct.open(f"{self.address}{path}?token={self.token}", timeout=60) as answer:
            return json.load(answer)


@contextmanager
def serving(command: Sequence[str | Path], folder: Path, *, patience: float = 120) -> Iterator[Server]:
    """Run `command` in `folder` as a newcomer would, with none of this user's Jupyter settings."""
    with tempfile.TemporaryDirectory() as home:
        folders = {f"JUPYTER_{kind}_DIR": home for kind in ("CONFIG", "DATA", "RUNTIME")}
        folders |= {f"JUPYTERLAB_{kind}_DIR": f"{home}/{kind}" for kind in ("SETTINGS", "WORKSPACES")}
        process = subprocess.Popen([*command, "--no-browser"], cwd=folder, env=os.environ | folders)
        try:
            yield _wait_for(process, Path(home), time.monotonic() + patience)
        finally:
            stop(process)


def stop(server: subprocess.Popen) -> None:
    """Jupyter can hang on its way out, if it was in the middle of answering a request."""
    server.terminate()
    try:
        server.wait(timeout=20)
    except subprocess.TimeoutExpired:
        server.kill()
        server.wait()


def _wait_for(process: subprocess.Popen, runtime: Path, deadline: float) -> Server:
    while process.poll() is None and time.monotonic() < deadline:
        for note in runtime.glob("jpserver-*.json"):
            with suppress(ValueError, urllib.error.URLError):  # half written, or not listening yet
                facts = json.loads(note.read_bytes())
                server = Server(facts["url"], facts["token"])
                server.get("api/status")
                return server
        time.sleep(0.2)
    raise RuntimeError(f"{process.args!r} started no server")
