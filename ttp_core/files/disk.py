"""The one place that reads a user's file, and the one place that writes one."""

import errno
import os
import secrets
import shutil
import sys
import tempfile
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from itertools import count
from pathlib import Path

from ttp_core.decoding import EncodingError, decode
from ttp_core.errors import InputError
from ttp_core.files.options import option

MAX_FILE_BYTES = 20_000_000

Report = Callable[[str], object]  # is told, a sentence at a time, what a reader had to assume


def to_stderr(note: str) -> None:
    """The usual `Report`: print the note on standard error."""
    print(f"Note: {note}", file=sys.stderr)


@contextmanager
def naming(place: str | Path) -> Iterator[None]:
    """Put a place in front of any `InputError`, and turn the system's complaints into one."""
    try:
        yield
    except EncodingError as error:
        raise InputError(f"{place}: {error}, or name its encoding with {option('encoding')}") from None
    except InputError as error:
        raise InputError(f"{place}: {error}") from None
    except OSError as error:
        cause = "there is no such file" if error.errno == errno.ENOENT else error.strerror or error
        raise InputError(f"{place}: {cause}") from None


def read_bytes(path: str | Path, *, limit: int = MAX_FILE_BYTES) -> bytes:
    """The content of a file. Raises `InputError` if it cannot be read, or has more than `limit` bytes."""
    with naming(path):
        if Path(path).is_dir():
            raise InputError("this is a folder, not a file")
        with open(path, "rb") as file:
            content = file.read(limit + 1)
        check_size(content, limit)
    return content


def check_size(content: bytes, limit: int = MAX_FILE_BYTES) -> None:
    if len(content) > limit:
        raise InputError(f"the file is larger than the limit of {limit / 1e6:g} MB")


def read_text(path: str | Path, *, limit: int = MAX_FILE_BYTES) -> str:
    """The text of a file whose accents carry no meaning, as in DIMACS or MPS. Lines end in a line feed."""
    content = read_bytes(path, limit=limit)
    with naming(path):
        return decode(content, if_unsure="cp1252").replace("\r\n", "\n").replace("\r", "\n")


def check_target(path: str | Path, *, inputs: Iterable[str | Path] = ()) -> None:
    """Raise `InputError` if `path` cannot be written, or is one of the `inputs`. Call it before long work."""
    target = Path(path)
    with naming(path):
        if target.is_dir():
            raise InputError("this is a folder; name a file to write")
        if not target.parent.is_dir():
            raise InputError(f"there is no folder {target.parent} to write in")
        if target.is_file() and any(Path(source).exists() and target.samefile(source) for source in inputs):
            raise InputError("this is also an input, which would be lost; choose another name")
        if not os.access(target if target.exists() else target.parent, os.W_OK):
            raise InputError("there is no permission to write here")
        if target.is_file():
            try:
                target.open("r+b").close()  # only trying shows a lock, and this mode changes nothing
            except PermissionError:
                raise InputError(
                    "this file is locked, perhaps because it is open in Excel; "
                    "close it, or choose another name"
                ) from None


def write_whole(path: str | Path, content: str | bytes, *, inputs: Iterable[str | Path] = ()) -> None:
    """Write all of the content, or leave things as they were. Text is written as UTF-8."""
    check_target(path, inputs=inputs)
    data = content.encode() if isinstance(content, str) else content
    with naming(path):
        if Path(path).exists() and not Path(path).is_file():  # a pipe or a device must not be replaced
            Path(path).write_bytes(data)
            return
        target = Path(os.path.realpath(path))
        draft = target.with_name(f".ttp-{secrets.token_hex(6)}.part")
        try:
            with draft.open("xb") as file:
                file.write(data)
                file.flush()
                os.fsync(file.fileno())
            if target.exists():
                shutil.copymode(target, draft)
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)


def save_result(path: str | Path, content: str | bytes, *, report: Report = to_stderr) -> Path:
    """Write the result of long work, which must not be lost, and return where it went.

    If `path` cannot be written, as when it is open in Excel, the content goes to a new file beside it,
    or failing that in the folder for temporary files, and `report` is told. Raises `InputError` only if
    all three fail.
    """
    target = Path(path)
    try:
        write_whole(target, content)
    except InputError as error:
        for folder in (lambda: target.parent, tempfile.gettempdir):  # which fails if every disk is full
            with suppress(InputError, OSError):
                names = (Path(folder(), f"{target.stem}-{number}{target.suffix}") for number in count(2))
                write_whole(spare := next(name for name in names if not os.path.lexists(name)), content)
                report(f"Saved as {spare} instead of {error}.")
                return spare
        raise
    return target
