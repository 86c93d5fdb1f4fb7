"""An input past a limit is refused before it can fill the memory."""

import json
import os
import subprocess
import sys
import zipfile

import pytest

CAPPED_TTP = """
import resource
resource.setrlimit(resource.RLIMIT_AS, (2**30, 2**30))
from ttp_core.cli import main
main()
"""
pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces the cap")


def vast_graph(folder):
    stations = [{"name": f"S{i}", "arrival_headway": 4, "departure_headway": 2} for i in range(20)]
    calls = [{"station": f"S{i}", "arrival": i, "departure": i} for i in range(20)]
    del calls[0]["arrival"], calls[-1]["departure"]
    free = {"profit": 1, "shift_penalty": 0, "stretch_penalty": 0, "calls": calls}
    trains = [free | {"id": f"T{j}"} for j in range(1000)]
    instance = {"format": "ttp-instance/1", "name": "", "period": 20_000, "stations": stations}
    (folder / "vast.json").write_text(json.dumps(instance | {"trains": trains}))
    return folder / "vast.json"


def swollen_workbook(folder):
    with zipfile.ZipFile(folder / "swollen.xlsx", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/worksheets/sheet1.xml", b"<c/>" * 20_000_000)
    return folder / "swollen.xlsx"


@pytest.mark.parametrize("make", [vast_graph, swollen_workbook])
def test_it_is_refused_within_a_gigabyte(make, tmp_path):
    command = [sys.executable, "-c", CAPPED_TTP, "solve", make(tmp_path)]
    one_thread = os.environ | {"OPENBLAS_NUM_THREADS": "1"}  # each thread reserves address space
    run = subprocess.run(command, capture_output=True, text=True, env=one_thread)
    assert run.returncode == 2
    assert "limit" in run.stderr
