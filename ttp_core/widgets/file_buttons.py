"""Buttons that bring a file from the reader's machine, or take one there."""

from base64 import b64decode
from collections.abc import Callable
from typing import Any

import anywidget
import traitlets

from ttp_core.widgets import front_end

MAX_UPLOAD_BYTES = 200_000_000
_SCRIPT = front_end.script("kernel.js", "download.js", "file_buttons.js")


class Upload(anywidget.AnyWidget):
    """The file comes in small pieces: ipywidgets' own button sends one message, which servers refuse.

    `receive` gets its name and content. `report` gets a sentence on its progress, and `refuse` the reason
    why it will not come, which for a file past the limit ends with the `advice`.
    """

    _esm = _SCRIPT
    accept = traitlets.Unicode().tag(sync=True)

    def __init__(
        self,
        receive: Callable[[str, bytes], None],
        report: Callable[[str], None],
        refuse: Callable[[str], None],
        *,
        accept: str,
        advice: str,
    ) -> None:
        super().__init__(accept=accept, layout={"flex": "none"})
        self._receive, self._report, self._refuse, self._advice = receive, report, refuse, advice
        self._file: dict[str, Any] = {}
        self._content = bytearray()
        self.on_msg(self._answer)

    def _answer(self, _widget: object, message: dict[str, Any], _buffers: object) -> None:
        if "name" in message:
            self._file, self._content = message, bytearray()
        elif message["ticket"] != self._file.get("ticket"):
            return  # of an upload that a later one has replaced
        name, size = self._file["name"], self._file["size"]
        self._content += b64decode(message.get("piece", ""))
        if size > MAX_UPLOAD_BYTES:
            limit = f"Upload takes files of up to {MAX_UPLOAD_BYTES / 1e6:g} MB"
            self._refuse(f"{name} has {size / 1e6:,.1f} MB, and {limit}. {self._advice}")
        elif len(self._content) >= size:
            content, self._content, self._file = bytes(self._content), bytearray(), {}
            self._receive(name, content)
        elif message.get("piece") == "":
            self._refuse(f"The browser could not read {name}. If it has changed or moved, upload it again.")
        else:
            self._report(f"Uploading {name}: {len(self._content) / size:.0%}")
            self.send({"ticket": message["ticket"], "from": len(self._content)})


class Downloads(anywidget.AnyWidget):
    """A button for each of the `labels`, enabled as `ready` says. A press sends its label to `on_msg`."""

    _esm = _SCRIPT
    labels: traitlets.List = traitlets.List().tag(sync=True)
    ready: traitlets.List = traitlets.List().tag(sync=True)

    def hand_over(self, name: str, content: bytes) -> None:
        self.send({"name": name}, [content])
