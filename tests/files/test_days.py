"""Dates, days of the week and time zones are obeyed, reported or refused."""

import openpyxl
import pytest

from ttp_core import files
from ttp_core.errors import InputError

DATED = "train,station,time,date|1,Ash,7:00,6.5.2026|1,Bay,7:10,|3,Ash,7:00,7.5.2026|3,Bay,7:10,"


@pytest.fixture
def times(tmp_path):
    def times(text, **said):
        (tmp_path / "a.csv").write_text(text.replace("|", "\n"))
        line = files.read_instance(tmp_path / "a.csv", **said)
        return [(train.departures[0], train.arrivals[-1]) for train in line.trains]

    return times


@pytest.mark.parametrize(
    ("text", "days"),
    [
        (DATED, ["date"]),
        ("station,1,3|days,Mon-Fri,Sat|Ash,7:00,7:00|Bay,7:10,7:10", ["days"]),
        ("station,1,3|,SX,SO|Ash,7:00,7:00|Bay,7:10,7:10", ["row 2"]),
        ("train,days,Ash,Bay|1,12345,7:00,7:10|3,67,7:00,7:10", ["days"]),
        ("train,date,Ash,Bay|1,2026-05-06,7:00,7:10|3,2026-05-07,7:00,7:10", ["date"]),
        ("Weekdays|station,1|Ash,7:00|Bay,7:10||Sundays|station,3|Ash,7:00|Bay,7:10", ["Sundays"]),
    ],
)
def test_one_run_on_two_days_is_refused_until_the_user_chooses(times, text, days):
    with pytest.raises(InputError, match=r"'1' .* and '3' .* one run on different days.*--skip"):
        times(text)
    assert times(text, skip=["3"]) == [(420, 430)]
    assert times(text, skip=days) == [(420, 430)] * 2


def test_a_tab_may_give_the_days(tmp_path):
    book = openpyxl.Workbook(write_only=True)
    for train, title in enumerate(["Mon to Fri", "Sunday"]):
        tab = book.create_sheet(title)
        for row in [["station", train], ["Ash", "7:00"], ["Bay", "7:10"]]:
            tab.append(row)
    book.save(tmp_path / "a.xlsx")
    with pytest.raises(InputError, match="one run on different days"):
        files.read_instance(tmp_path / "a.xlsx")
    assert len(files.read_instance(tmp_path / "a.xlsx", skip=["Sunday"]).trains) == 1


@pytest.mark.parametrize(("days", "second", "noted"), [("Sat", 8, True), ("Mo-Fr", 7, False)])
def test_other_trains_are_read_and_different_days_are_reported(times, days, second, noted):
    notes = []
    text = f"station,1,3|days,Mo-Fr,{days}|Ash,7:00,{second}:00|Bay,7:10,{second}:10"
    assert len(times(text, report=notes.append)) == 2
    assert any("different days" in note for note in notes) == noted


@pytest.mark.parametrize(
    ("rows", "meant"),
    [
        ("1,Ash,20:00,2026-05-06|1,Bay,7:10,2026-05-07", (1200, 1870)),
        ("1,Ash,23:50,2026-05-06|1,Bay,0:10,2026-05-06", (1430, 1450)),
        ("1,Ash,23:50,2026-05-06|1,Bay,24:10,2026-05-07", (1430, 1450)),
        ("1,Ash,7:00,6.5.26|1,Bay,7:10,6.5.26|1,Ash,7:00,7.5.26|1,Bay,7:10,7.5.26", (420, 430)),
        ("1,Ash,7:00,6.5.2026|1,Bay,7:10,2026-05-06", (420, 430)),
        ("1,Ash,7:00,6 May|1,Bay,7:10,6 May", (420, 430)),
        ("1,Ash,2026-05-06T07:00Z,|1,Bay,2026-05-06T07:10+00:00,", (420, 430)),
    ],
)
def test_a_column_of_dates_counts_the_days(times, rows, meant):
    assert times("train,station,time,date|" + rows) == [meant]


def test_a_longer_period_keeps_the_dates_apart(times):
    assert times("period,2880|" + DATED) == [(420, 430), (1860, 1870)]


@pytest.mark.parametrize(
    "text",
    [
        "train,station,time|1,Ash,2026-05-06T07:00+02:00|1,Bay,2026-05-06T06:10+01:00",
        "train,station,time,time zone|1,Ash,7:00,CET|1,Bay,8:10,EET",
        "station,zone,1|Ash,ET,7:00|Bay,CT,7:10",
    ],
)
def test_several_time_zones_are_refused(times, text):
    with pytest.raises(InputError, match="several time zones"):
        times(text)


@pytest.mark.parametrize("time", ["07s10", "07 10"])
def test_a_station_with_oddly_written_times_is_not_dropped(times, time):
    with pytest.raises(InputError, match=f"'{time}' is not a time"):
        times(f"station,1|Ash,7:00|Bay,{time}|Cove,7:20")


def test_a_station_may_be_called_date(times):
    assert times("station,1|Ash,7:00|Date,7.10") == [(420, 430)]
