"""Ctrl-C while the libraries load, and a full disk, end in one line."""

import subprocess
import sys

import pytest

from ttp_core.examples import own_railway

INTERRUPTED = """
import signal, sys
class Interrupt:
    def find_spec(self, name, *_):
        if name == "click":
            try:
                signal.raise_signal(signal.SIGINT)
            except KeyboardInterrupt:
                raise ImportError("as a half-loaded extension does") from None
signal.signal(signal.SIGINT, signal.default_int_handler)
sys.meta_path.insert(0, Interrupt())
"""
FULL = "import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (900, 900))"


def ttp(prelude, *words):
    code = f"{prelude}\nfrom ttp_core.__main__ import run\nrun()"
    return subprocess.run(
        [sys.executable, "-B", "-c", code, *map(str, words)], capture_output=True, text=True
    )


def test_ctrl_c_during_start_up():
    done = ttp(INTERRUPTED, "--help")
    assert (done.returncode, done.stderr) == (130, "Interrupted.\n")


@pytest.mark.skipif(sys.platform == "win32", reason="Windows cannot limit a file's size")
def test_a_full_disk_still_shows_the_result(tmp_path):
    (sheet := tmp_path / "a.csv").write_text(own_railway.SHEET, encoding="utf-8")
    done = ttp(FULL, "solve", sheet, "-o", tmp_path / "t.xlsx", "--iterations", 1, "--workers", 1, "-q")
    assert done.returncode == 2 and "Traceback" not in done.stderr and "t.xlsx: " in done.stderr
    assert "profit" in done.stdout.lower() and list(tmp_path.iterdir()) == [sheet]
