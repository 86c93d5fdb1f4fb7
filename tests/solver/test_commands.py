"""`ttp relax`, `ttp solve` and `ttp check`."""

import json
import shutil
import signal
import subprocess
import sys

import check_timetable
import pytest
from click.testing import CliRunner
from shared_data import TESTS, corridor

from ttp_core.cli import main


def ttp(*arguments):
    return CliRunner().invoke(main, list(map(str, arguments)), catch_exceptions=False)


def test_relax():
    assert json.loads(ttp("relax", corridor("tiny-1"), "--json").stdout)["lp_value"] == pytest.approx(
        126.1875
    )
    assert "123.8" in ttp("relax", corridor("tiny-6")).stdout


def test_a_stopped_relax_states_a_bound_but_no_lp_value():
    stopped = json.loads(ttp("relax", corridor("tiny-1"), "--json", "--time-limit", 0).stdout)
    assert (stopped["status"], stopped["lp_value"], stopped["upper_bound"]) == ("stopped", None, 160)


def test_solve_writes_draws_and_explains_and_check_judges(tmp_path):
    source, output, plot = corridor("tiny-4"), tmp_path / "out.json", tmp_path / "day.PNG"
    done = ttp("solve", source, "-o", output, "--plot", plot, "--seed", 3, "--time-limit", 200)
    assert done.exit_code == 0
    assert "optimal" in done.stdout
    assert "in the way" in done.stdout
    assert "gap" in done.stderr
    assert plot.read_bytes().startswith(b"\x89PNG")
    written = check_timetable.read(output)
    assert check_timetable.judge(check_timetable.read(source), written) == (87, [])
    assert written["upper_bound"] == 87
    assert ttp("check", source, output).exit_code == 0

    written["trains"] = [{**train, "cancelled": False} for train in check_timetable.read(source)["trains"]]
    output.write_text(json.dumps(written))
    broken = ttp("check", source, output)
    assert broken.exit_code == 1
    assert "Rules broken" in broken.stdout


def test_a_sheet_can_be_checked_and_started_from(tmp_path):
    source, sheet = corridor("synthetic-17x60"), tmp_path / "out.csv"
    first = ttp("solve", source, "-o", sheet, "--iterations", 400, "--json", "--quiet")
    assert first.stderr == ""
    assert ttp("check", source, sheet).exit_code == 0
    again = ttp("solve", source, "--start", sheet, "--iterations", 0, "--json")
    assert json.loads(again.stdout)["profit"] == json.loads(first.stdout)["profit"]


@pytest.mark.parametrize(
    ("options", "words"),
    [
        (["-o", "in.json"], "also an input"),
        (["-o", "nowhere/out.json"], "no folder"),
        (["-o", "out.ods"], "cannot be written"),
        (["--plot", "day.txt"], ".png, .svg or .pdf"),
        (["-o", "day.png", "--plot", "day.png"], "a file each"),
        (["--start", "missing.json"], "missing.json"),
        (["--time-limit", "-1"], "--time-limit"),
        (["--time-limit", "nan"], "--time-limit"),
    ],
)
def test_bad_options_are_refused_before_any_work(tmp_path, monkeypatch, options, words):
    monkeypatch.chdir(tmp_path)
    shutil.copy(corridor("tiny-1"), "in.json")
    refused = ttp("solve", "in.json", *options)
    assert (refused.exit_code, refused.stdout) == (2, "")
    assert words in refused.stderr
    assert [path.name for path in tmp_path.iterdir()] == ["in.json"]


@pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals")
def test_ctrl_c_still_writes_the_best_timetable(tmp_path):
    source, output = corridor("synthetic-17x221"), tmp_path / "out.json"
    command = [sys.executable, "-m", "ttp_core", "solve", source, "-o", output, "--time-limit", "300"]
    with subprocess.Popen(
        command,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
        cwd=TESTS.parent,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),  # a background job inherits "ignore"
    ) as process:
        assert "profit" in process.stderr.readline() + process.stderr.readline()
        process.send_signal(signal.SIGINT)
        printed, complaints = process.communicate()
    assert process.returncode == 0
    assert "stopped by an interrupt" in printed
    assert "Traceback" not in complaints
    profit, faults = check_timetable.judge(check_timetable.read(source), check_timetable.read(output))
    assert (profit > 0, faults) == (True, [])
