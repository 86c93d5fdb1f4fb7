"""JupyterHub for a class: system logins, and a lasting copy of the course each. See docs/hosting.md."""

import os
import sys
from pathlib import Path

from ttp_core.cli.server import LAB_SETTINGS

c = get_config()  # noqa: F821 (JupyterHub provides it)

# Loopback only. Passwords must travel encrypted, so students come in through an HTTPS proxy.
c.JupyterHub.bind_url = "http://127.0.0.1:8000"
c.PAMAuthenticator.allowed_groups = {"ttp-students"}

# This runs as the student. It adds the lessons that they lack, and never touches one that they have.
start = 'umask 077 && ttp lab --copy-only ~/ttp-course && exec jupyterhub-singleuser "$@"'
c.Spawner.cmd = ["/bin/sh", "-c", start, "sh"]
c.Spawner.notebook_dir = "~/ttp-course"
c.Spawner.default_url = "/lab/tree/notebooks/00_start_here.ipynb"
c.Spawner.environment = {
    "PATH": f"{Path(sys.executable).parent}:{os.defpath}",
    "OMP_NUM_THREADS": "1",
    "OPENBLAS_NUM_THREADS": "1",
}
c.Spawner.args = [
    # As in `ttp lab`: no pop-up, and a saved lesson reopens with its widgets' pictures.
    *(f"--LabApp.{name}={value}" for name, value in LAB_SETTINGS.items()),
    # Each open lesson holds a kernel. Give its memory back after an idle hour.
    "--MappingKernelManager.cull_idle_timeout=3600",
    "--MappingKernelManager.cull_connected=True",
]
