"""Files that users have saved must open in every later release. Never regenerate those in `saved/`."""

from pathlib import Path

import pytest

from ttp_core import files
from ttp_core.timetabling import Call, Instance, Station, Timetable, Train

SAVED = Path(__file__).parent / "saved"


@pytest.mark.parametrize("name", ["instance.json", "instance.csv", "instance.xlsx", "printed.csv"])
def test_a_saved_instance_opens(name):
    stations = Station("Križevci", 4, 2, 0), Station("Bay", 3, 2, 12.5), Station("Đurđevac", 4, 1, 30)
    night = Call("Križevci", None, 1430), Call("Bay", 1439, 1441), Call("Đurđevac", 1455)
    trains = (
        Train("Night 1", night, 100, 5, 6, kind="local"),
        Train("007", (Call("Bay", None, 1), Call("Đurđevac", 20)), 80.5, 1.5, 0, max_shift=10, max_delay=20),
        Train("=1+1", (Call("Križevci", None, 1430), Call("Bay", 1439)), 1, 5, 6),
    )
    assert files.read_instance(SAVED / name, report=pytest.fail) == Instance(
        "Three stations", 1440, stations, trains
    )


@pytest.mark.parametrize("name", ["timetable.json", "timetable.csv", "timetable.xlsx"])
def test_a_saved_timetable_opens(name):
    calls = {
        "Night 1": (Call("Križevci", None, 1430), Call("Bay", 1439, 1441), Call("Đurđevac", 1455)),
        "007": (Call("Bay", None, -2), Call("Đurđevac", 17)),
        "=1+1": None,
    }
    assert files.read_timetable(SAVED / name) == Timetable(calls, 176, 177)
