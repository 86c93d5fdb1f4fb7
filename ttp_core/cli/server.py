"""Start JupyterLab with the settings that the lessons need."""

import os
import sys
from pathlib import Path

_LAB_OPTIONS = {
    "LabApp.default_url": "/lab/tree/notebooks/00_start_here.ipynb",
    "LabApp.app_settings_dir": Path(__file__).with_name("lab_settings"),  # no pop-up about Jupyter's news
    # Forget which notebooks were trusted when the server stops. A lesson that a student ran and saved then
    # reopens with its widgets' pictures, where a trusted one would say "model not found" until it is run.
    "NotebookNotary.db_file": ":memory:",
    "ServerApp.allow_root": True,
}


def launch(folder: Path, options: list[str]) -> None:
    from jupyterlab.labapp import LabApp

    # The lessons and the terminal must find this Python and this `ttp`, whatever else is installed.
    os.environ["PATH"] = f"{Path(sys.executable).parent}{os.pathsep}{os.environ.get('PATH', '')}"
    os.environ.setdefault("JUPYTER_PREFER_ENV_PATH", "1")
    settings = _LAB_OPTIONS | {"ServerApp.root_dir": folder.resolve()}
    given = {option.partition("=")[0] for option in options}
    ours = [f"--{name}={value}" for name, value in settings.items() if f"--{name}" not in given]
    LabApp.launch_instance(argv=ours + options)
    # Jupyter has cleaned up by now, but a request that was cut short leaves a thread that never ends.
    sys.stdout.flush()
    os._exit(0)
