"""Start JupyterLab with the settings that the lessons need."""

import os
import sys
from pathlib import Path

# The hub's recipe imports these, and binder/postBuild repeats them.
LAB_SETTINGS = {
    "app_settings_dir": str(Path(__file__).with_name("lab_settings")),  # no pop-up about Jupyter's news
    "extra_labextensions_path": str(Path(__file__).with_name("lab_extensions")),  # no "model not found"
}
_LAB_OPTIONS: dict[str, object] = {
    **{f"LabApp.{name}": value for name, value in LAB_SETTINGS.items()},
    "LabApp.default_url": "/lab/tree/notebooks/00_start_here.ipynb",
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
