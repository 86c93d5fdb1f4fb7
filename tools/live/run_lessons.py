"""Run inside the live course's Python: each notebook in the working folder, through the browser's own kernel.

Prints a line of JSON for each: its seconds, what went wrong, and how many answers were right.
"""

import json
import sys
import time
from pathlib import Path
from typing import Any


def is_progress(text: str) -> bool:
    """A progress bar shares standard error with the warnings, and appears when the machine is slow."""
    return not text.strip() or "\r" in text


async def main() -> None:
    import pyodide_kernel

    shell, texts, faults = pyodide_kernel.ipython_shell, list[str](), list[str]()

    def shown(data: dict[str, Any], *_: object) -> None:
        texts.append(data.get("text/plain", ""))

    def warned(_stream: str, text: str) -> None:
        if not is_progress(text):
            faults.append(text)

    shell.send_comm = lambda *_: None
    shell.display_pub.display_data_callback = shown
    shell.displayhook.publish_execution_result = lambda _count, data, _metadata: shown(data)
    pyodide_kernel.stdout_stream.publish_stream_callback = lambda _name, text: texts.append(text)
    pyodide_kernel.stderr_stream.publish_stream_callback = warned
    for path in sorted(Path().glob("*.ipynb")):
        start = time.perf_counter()
        for cell in json.loads(path.read_bytes())["cells"]:
            if cell["cell_type"] == "code":
                shell.kernel._parent_header = {"header": {"msg_id": cell.get("id")}}
                result = await shell.kernel.run("".join(cell["source"]))
                if result["status"] != "ok":
                    faults.append(f"{cell.get('id')}: {result['ename']}: {result['evalue']}")
        faults += [text for text in texts if text.startswith(("✘", "○"))]
        right = sum(text.startswith("✔") for text in texts)
        report = {"lesson": path.stem, "seconds": round(time.perf_counter() - start), "right": right}
        print(json.dumps(report | {"faults": faults}), file=sys.__stdout__, flush=True)
        texts.clear()
        faults.clear()
        shell.reset()
