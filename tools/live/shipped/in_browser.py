"""Runs in each kernel of the live course, before any cell."""

import importlib
import sys
from collections.abc import Callable


class _FetchOnImport:
    """Unpacks a module's bundles when it is first asked for, and leaves the import itself to Python."""

    def __init__(self, bundles: dict[str, list[str]], unpack: Callable[[str], None]) -> None:
        self._bundles, self._unpack, self._unpacked = bundles, unpack, set[str]()

    def find_spec(self, name: str, _path: object = None, _target: object = None) -> None:
        for file in set(self._bundles.get(name, ())) - self._unpacked:
            try:
                self._unpack(file)
            except Exception:
                advice = "Check the network and run the cell again; if that fails, reload the page."
                raise ConnectionError(f"{name} could not be fetched. {advice}") from None
            self._unpacked.add(file)
            importlib.invalidate_caches()


def start(bundles: dict[str, list[str]], unpack: Callable[[str], None]) -> None:
    sys.meta_path.insert(0, _FetchOnImport(bundles, unpack))
    # Each look into the reader's folder is a round trip to the page, so it is the last place to look.
    sys.path[:] = [*filter(None, sys.path), ""]
    import tqdm

    tqdm.tqdm.monitor_interval = 0  # there are no threads


def start_kernel() -> None:
    import pyodide_kernel

    pyodide_kernel.ipython_shell.Completer.use_jedi = False  # it is 5 MB, and is left out
    _carry_nulls()


def _carry_nulls() -> None:
    """Widgets speak JSON. Pyodide would drop a None on its way to the page, and make a null `jsnull`."""
    from pyodide.ffi import jsnull
    from pyodide_kernel.comm import Comm

    publish, handle = Comm.publish_msg, Comm.handle_msg
    Comm.publish_msg = lambda comm, msg_type, data=None, **more: publish(
        comm, msg_type, _swapped(data or {}, None, jsnull), **more
    )
    Comm.handle_msg = lambda comm, message: handle(comm, _swapped(message, jsnull, None))


def _swapped(value: object, old: object, new: object) -> object:
    if isinstance(value, dict):
        return {key: _swapped(item, old, new) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_swapped(item, old, new) for item in value]
    return new if value is old else value
