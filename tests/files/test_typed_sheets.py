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
        (",Ash,Bay\nIC 1,7:05,7:15\nIC 2,8:05,8:15", "2 stations (Ash, Bay); 2 trains towards Bay"),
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
        (",Ash,Bay\nUp,7:05,7:15\nDown,8:15,8:05", "is 'Ash' a train or a station"),
        ("Profit,200,50\nStation,1,2\nAsh,7:05,7:10\nBay,7:12,7:20", "row 1: put the row 'Profit' beneath"),
        ("Station,arr,dep,arr,dep\nAsh,,7:05,,7:10\nBay,7:12,,7:20,", "row 1: .* 'IC 1 arr'"),
        ("Station,1\nProffit,150\nAsh,7:05\nBay,7:12", "row 2: .* did you mean 'profit'"),
        ("Station,1,2\nAsh,11:00,12:50\nBay,11:20,1:10", "row 3, train '2': .* 24-hour clock"),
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


MARKS = """przyj.,odj. Przyjazd,Odjazd p,o příj.,odj. érk.,ind. a,v a.,p. lleg.,sal. Arrivée,Départ ank,avg
Saapuu,Lähtee приб.,отпр. varış,kalkış An,Ab arr,dep ARR,DEP άφ.,αν. 着,発 到,发 도착,출발 in,out"""


@pytest.mark.parametrize("marks", MARKS.split())
def test_two_rows_are_one_station_in_any_language(marks):
    arr, dep = marks.split(",")
    for form in ["{} {}", "{}/{}", "{} ({})", "{}_{}", "{}-{}", "{}: {}", "{} [{}]", "{1} {0}"]:
        labels = [form.format(*pair) for pair in [("Ash", dep), ("Bay", arr), ("Bay", dep), ("Cove", arr)]]
        rows = [f"{a},22:{b}" for a, b in zip(labels, ["05", 12, 14, 30], strict=True)]
        assert read("\n".join(["station,501", *rows])).trains[0].calls == CALLS, form
        assert read("\n501,".join(["train,station,time", *rows])).trains[0].calls == CALLS, form
    times = "\nAsh,,22:05\nBay,22:12,22:14\nCove,22:30,"
    for header in [
        f"station,501 {arr},501 {dep}",
        f"station,501,\n,{arr},{dep}",
        f",501\nstation,{arr},{dep}",
    ]:
        assert [(train.id, train.calls) for train in read(header + times).trains] == [("501", CALLS)], header


@pytest.mark.parametrize(
    "rows",
    [
        "Bay przyj.,,22:12\nodj.,,22:14",
        "Bay,,22:12\nBay odj.,,22:14",
        "Bay przyj.,,22:12\nBay,,22:14",
        "Bay,,22:12\nodj.,,22:14",
        "Bay arr,,22:12\nBay/dep,,22:14",
        "Bay着,,22:12\nBay発,,22:14",
        "Bay,,22:12\n〃,,22:14",
        "Bay Kufika,9,22:12\nBay Kuondoka,9,22:14",
    ],
)
def test_other_ways_to_mark_two_rows(rows):
    assert read(f"station,km,501\nAsh,0,22:05\n{rows}\nCove,20,22:30").trains[0].calls == CALLS


@pytest.mark.parametrize(
    "rows",
    [
        "Bay cyrr.,7:12\nBay gad.,7:34",
        "Bay kufika,7:12\nBay kuondoka,7:14",
        "Bay (x),7:12\nBay (y),7:14",
        "Bay A,7:12\nBay V,7:13",
        "Bay ჩამოსვლა,7:12\nBay გასვლა,7:13",
        "Bay cyrr.,7:12\ngad.,7:14",
        "Bay Kufika,7:12\nBay Kuondoka,7:12",
        "Bay Kufika,7:12\nBay Kuondoka,7:14\nElm Kufika,7:22\nElm Kuondoka,7:24",
    ],
)
def test_marks_that_we_do_not_know_are_refused(rows):
    with pytest.raises(InputError, match=r"row 4: .* may be one station's arrival and departure"):
        read(f"station,501\nAsh,7:05\n{rows}\nCove,7:50")


@pytest.mark.parametrize(
    "stations",
    [
        "Ash North,Ash South,Bay North,Bay South",
        "Zagreb Gl. kol.,Zagreb Zap. kol.,Zagreb Klara",
        "Terminal 1,Terminal 2,Terminal A,Terminal D",
        "Main St.,Main Ave.,Newark (Penn),Newark (Airport)",
        "Kolín,Kolín zastávka,Bay,Bay Park,Hoi An",
        "北京南,北京西,San Bruno,San Mateo,St. Ives,St. Erth",
        "Ash Road,Bay Road,Cove Road,Milano Nord,Milano Porta",
    ],
)
def test_stations_with_like_names_stay_apart(stations):
    rows = [f"{name},7:{10 + 3 * number}" for number, name in enumerate(stations.split(","))]
    assert [station.name for station in read("\n".join(["station,1", *rows])).stations] == stations.split(",")


def test_a_km_each_settles_that_they_are_two():
    assert len(read("station,km,1\nBay x.,0,7:12\nBay y.,1,7:14").stations) == 2


@pytest.mark.parametrize(
    "header",
    [
        "station,km,1,,3,\n,,arr,dep,arr,dep",
        "station,km,1,1,3,3\nstation,km,Arrival,Departure,Arrival,Departure",
        "Train,,1,,3\n,km,arr,dep,arr,dep",
        ",,1,,3\nStation,km,kufika,kuondoka,kufika,kuondoka",
    ],
)
def test_two_rows_of_headings(header):
    line = read(f"{header}\nAsh,0,,22:05,,23:05\nBay,9,22:12,22:14,23:12,23:14\nCove,20,22:30,,23:30,")
    assert (line.train("1").calls, line.train("3").departures) == (CALLS, (1385, 1394))


@pytest.mark.parametrize(
    ("rows", "times"),
    [
        ("Source,22:40,1|23:50,23:55,1|08:15,08:17,2|09:30,Destination,2", [1360, 1430, 1935, 2010]),
        ("Starts,10:00,1|11:00,11:05,2|12:00,Ends,3", [600, 2100, 3600]),
        ("--,22:40,1|23:58,00:03,2|09:30,--,2", [1360, 1438, 2010]),
        ("--,22:40,1|23:58,00:03,1|09:30,--,2", [1360, 1438, 2010]),
        ("Origin,22:40,3|25:30,Terminates,4", [1360, 1530]),
        (",23:40,5|0:30,,5", [1420, 1470]),
    ],
)
def test_one_trains_schedule_with_the_day_of_the_journey(rows, times):
    lines = [f"{n},S{'abcd'[n]},{row},{n}0 km" for n, row in enumerate(rows.split("|"))]
    (train,) = read("\n".join(["S.No,Station Name,Arrives,Departs,Day,Distance", *lines]), notes := []).trains
    assert [train.departures[0], *train.arrivals] == times and "No column is headed 'train'" in str(notes)
