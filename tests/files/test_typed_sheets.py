"""Sheets as a planner types them who has not read the manual."""

import datetime as dt
from dataclasses import replace

import openpyxl
import pytest

from ttp_core.errors import InputError
from ttp_core.files.formats import instance_bytes, parse_instance
from ttp_core.timetabling import Call

CALLS = (Call("Ash", None, 1325), Call("Bay", 1332, 1334), Call("Cove", 1350))


def read(content, notes=None):
    content = content.encode() if isinstance(content, str) else content
    return parse_instance(content, "line", report=([] if notes is None else notes).append)


@pytest.mark.parametrize(
    "text",
    [
        "Station,501\nAsh (d),22:05\nBay (a),22:12\nBay (d),22:14\nCove (a),22:30",
        "Station,501\nAsh d,22:05\nBay a,22:12\nd,22:14\nCove a,22:30",
        "Station,501\nAsh - dep,22:05\nBay - arr,22:12\ndep.,22:14\nCove - arr,22:30",
        "Station,501\ndep Ash,22:05\narr. Bay,22:12\nDep Bay,22:14\narr Cove,22:30",
        "Bahnhof,501\nAsh ab,22:05\nBay an,22:12\nBay ab,22:14\nCove an,22:30",
        "Station,501 arr,501 dep\nAsh,,22:05\nBay,22:12,22:14\nCove,22:30,",
        "Station,501\nAsh,22:05\nBay,22:12\nBAY.,22:14\nCove,22:30",
        "Train,501\nAsh,22:05\nBay,22:12/22:14\nCove,22:30",
        "Station,501\nDays,Mo-Fr\nAsh,22:05\nBay,22:12/22:14\nCove,22:30\nDuration,0:25",
        "Station,Mileage,Platform,501\nAsh,0.00,1,22:05\nBay,12.30,2,22:12/22:14\nCove,20.45,1,22:30",
        "Service,Location,Scheduled arrival,Dep time\n501,Ash,,22:05\n501,Bay,22:12,22:14\n501,Cove,22:30,",
    ],
)
def test_each_is_the_same_train(text):
    assert [(train.id, train.calls) for train in read(text).trains] == [("501", CALLS)]


def test_a_letter_may_be_part_of_a_name():
    line = read("Station,Local a,Local b\nTerminal A,7:05,8:05\nTerminal D,7:12,8:12")
    assert [station.name for station in line.stations] == ["Terminal A", "Terminal D"]
    assert [train.id for train in line.trains] == ["Local a", "Local b"]


@pytest.mark.parametrize("layout", ["calls", "printed"])
@pytest.mark.parametrize("name", ["Bay a", "dep Bay", "Duration", "Platform", "d", "Service"])
def test_a_name_that_looks_like_a_mark_survives(name, layout):
    line = read("Station,501\nAsh,7:05\nBay,7:12")
    train = replace(line.trains[0], id=name, calls=(Call("Ash", None, 425), Call(name, 432)))
    line = replace(line, stations=(line.stations[0], replace(line.stations[1], name=name)), trains=(train,))
    assert read(instance_bytes(line, ".csv", layout=layout)) == line


@pytest.mark.parametrize(
    ("text", "note"),
    [
        (",Ash,Bay\nIC 1,7:05,7:15\nIC 2,8:05,8:15", "these as the trains: 'Ash', 'Bay'"),
        ("Station,1\nAsh,7:05\nBay,7:30 PM", "More than 6 hours after the time before, so check: '1' at Bay"),
        ("Station,km,1\nAsh,0,7:05\nBay,12,|\nCove,8,7:30", "evenly where the km are out of order"),
        ("Station,1\nAsh,7:05\nBay,7:30\nDuration,0:25", "rows were ignored: 'Duration'"),
    ],
)
def test_a_doubtful_reading_is_reported(text, note):
    read(text, notes := [])
    assert note in " ".join(notes)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Train,Ash,Bay\n1,7:05,7:15\n2,8:05,8:15", "no row of headings"),
        ("Profit,200,50\nStation,1,2\nAsh,7:05,7:10\nBay,7:12,7:20", "row 1: put the row 'Profit' beneath"),
        (",1,,2,\nStation,arr,dep,arr,dep\nAsh,,7:05,,7:10\nBay,7:12,,7:20,", "row 2: .* 'IC 1 arr'"),
        ("Station,1\nProffit,150\nAsh,7:05\nBay,7:12", "row 2: .* did you mean 'profit'"),
        ("Period,60\nStation,1\nAsh,0:55\nBay,0:12", "next period is meant, write 1:12"),
    ],
)
def test_a_refusal_says_what_to_do(text, message):
    with pytest.raises(InputError, match=message):
        read(text)


def test_a_time_that_became_a_date_is_not_midnight(tmp_path):
    book = openpyxl.Workbook()
    for row in [["Station", "1"], ["Ash", dt.date(2026, 5, 7)], ["Bay", dt.time(7, 30)]]:
        book.active.append(row)
    book.save(path := tmp_path / "line.xlsx")
    with pytest.raises(InputError, match=r"row 2.*'2026-05-07' is a date"):
        read(path.read_bytes())
