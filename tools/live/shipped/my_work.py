"""What the page asks of Python: to pack the reader's files, to unpack them, and to update their lessons.

Files come as JupyterLite stores them: by path, a `format` ("json", "text" or "base64") and a `content`.
"""

import io
import json
import tempfile
import zipfile
import zlib
from base64 import b64decode, b64encode
from itertools import count
from pathlib import Path, PurePosixPath
from typing import Any

from ttp_core import course
from ttp_core.course.places import BACKUPS

Files = dict[str, dict[str, str]]
MOST_BYTES = 300_000_000


def zipped(files: Files) -> bytes:
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        for path, file in files.items():
            archive.writestr(path, _bytes(file))
    return content.getvalue()


def restored(given: dict[str, Any]) -> Files:
    """What to store, to bring back an `archive`. Any of the `files` that it replaces is kept."""
    files, found = given["files"], _unzipped(bytes(given["archive"]))
    changes: Files = {}
    for path, file in found.items():
        if path in files and _bytes(_stored(path, _bytes(files[path]))) != _bytes(file):
            old = PurePosixPath(path)
            names = (f"{BACKUPS}/{old.stem}-replaced-{number}{old.suffix}" for number in count(1))
            changes[next(name for name in names if name not in files | changes | found)] = files[path]
        changes[path] = file
    return changes


def _unzipped(content: bytes) -> Files:
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            if sum(entry.file_size for entry in archive.infolist()) > MOST_BYTES:
                raise ValueError(
                    f"This archive holds more than {MOST_BYTES // 10**6} MB. Nothing was changed."
                )
            found = {
                PurePosixPath(name): archive.read(name) for name in archive.namelist() if name[-1] != "/"
            }
    except (zipfile.BadZipFile, zlib.error, RuntimeError):
        raise ValueError(
            "This is not a whole zip file from “Download my work”. Nothing was changed."
        ) from None
    found = {
        path: data for path, data in found.items() if not {"..", "/", "__MACOSX", ".DS_Store"} & {*path.parts}
    }
    # Safari unpacks a download. Packed again, the files lie within one folder more.
    within = {path.parts[0] for path in found}
    depth = len(within) == 1 and within.pop().startswith("my-work")
    return {"/".join(path.parts[depth:]): _stored(path.name, data) for path, data in found.items()}


def updated(given: dict[str, Files]) -> Files:
    """What to store, to carry the answers in the saved `files` over to these `published` lessons."""
    files, published = given["files"], given["published"]
    with tempfile.TemporaryDirectory() as scratch:
        own, source = Path(scratch, "own"), Path(scratch, "source")
        for path, lesson in published.items():
            for folder, file in [(source, lesson), (own, files.get(path, lesson))]:
                (folder / path).parent.mkdir(parents=True, exist_ok=True)
                (folder / path).write_bytes(_bytes(file))
        if left := course.update(own, source=source).left:
            raise ValueError(left[0].replace(f"{own}/", ""))
        changes = {}
        for backup in own.glob(f"{BACKUPS}/*.ipynb"):  # first, in case the page is closed half way
            changes[f"{BACKUPS}/{backup.name}"] = _stored(backup.name, backup.read_bytes())
        for path, lesson in published.items():
            notebook, new = json.loads((own / path).read_bytes()), json.loads(lesson["content"])
            notebook["metadata"]["edition"] = new["metadata"]["edition"]
            if path in files or notebook != new:
                changes[path] = _stored(path, json.dumps(notebook).encode())
    return changes


def _bytes(file: dict[str, str]) -> bytes:
    return b64decode(file["content"]) if file["format"] == "base64" else file["content"].encode()


def _stored(path: str, content: bytes) -> dict[str, str]:
    try:
        if path.endswith(".ipynb"):
            return {"format": "json", "content": json.dumps(json.loads(content), sort_keys=True)}
        return {"format": "text", "content": content.decode()}
    except ValueError:
        return {"format": "base64", "content": b64encode(content).decode()}
