"""Feeds with the slips and habits of real ones."""

import datetime as dt
import io
import zipfile

import pytest
from small_feeds import CALENDAR, LOCAL, STOPS, along, calling, feed, ids, names, read

from ttp_core import files
from ttp_core.errors import InputError
from ttp_core.timetabling import Call

FIVE = along(*"ABCDE")


def five(folder, trips, stops=FIVE, block=False, **options):
    """The line from A to E, and all the notes. A trip may be given by its stops alone."""
    trips = {t: s if ":" in s else calling(s, hour=n) for n, (t, s) in enumerate(trips.items())}
    rows = "".join(f"{trip},S,{trip},{'b' * block}\n" for trip in trips)
    feed(folder, trips, stops=stops, trips="route_id,service_id,trip_id,block_id\n" + rows)
    line = read(folder, "A", "E", notes=(notes := []), **options)
    return line, " ".join(notes)


def routes(line):
    return {train.id: "".join(call.station[0] for call in train.calls) for train in line.trains}


@pytest.mark.parametrize(
    "faulty",
    [
        "A 9:00:00, C 9:21:00, B 9:10:00, D 9:32:00, E 9:43:00",
        "ACBDE",
        "ADCBE",
        "ACBD",
        "BDCE",
        "EDBCA",
        "A 9:00:00, C 9:21:00, B 9:1o:00, E 9:43:00",
    ],
)
@pytest.mark.parametrize("sound", [["AE", "ABCD", "ABCD", "BCDE"], ["ABCDE"], ["ABCDE", "ABCDE", "ACE"]])
def test_one_faulty_trip_never_decides_the_order(tmp_path, faulty, sound):
    line, notes = five(tmp_path, {f"T{n}": stops for n, stops in enumerate(sound)} | {"999": faulty})
    assert names(line) == list("ABCDE") and ids(line) == [f"T{n}" for n in range(len(sound))]
    assert "left out as faulty: 1 ('999'" in notes


def test_the_only_through_train_may_be_the_faulty_one(tmp_path):
    line, _ = five(tmp_path, {"999": "ACBDE", "1": "ABCD", "3": "ABCD"})
    assert names(line) == list("ABCDE") and routes(line) == {"1": "ABCD", "3": "ABCD"}


def test_two_well_used_orders_are_two_routes(tmp_path):
    trips = {"1": "ABCDE", "2": "ABCDE", "3": "ABCDE", "4": "ACBDE", "5": "ACBDE"}
    with pytest.raises(InputError, match="2 routes"):
        five(tmp_path, trips)
    assert names(five(tmp_path, trips, via=["C", "B"])[0]) == list("ACBDE")


@pytest.mark.parametrize(
    "calls",
    [
        "A 7:00:00, B 7:10:00 7:12:00, B 7:10:00 7:12:00, E 7:40:00",
        "A 7:00:00, B 7:10:00 7:12:00, B 7:11:00, E 7:40:00",
        "A 7:00:00, A 7:00:00, B 7:10:00 7:12:00, E 7:40:00, E 7:40:00",
        "A 7:00:00, B 7:10:00 7:12:00, E 7:40:00, A 7:00:00, B 7:10:00 7:12:00, E 7:40:00",
    ],
)
def test_a_call_listed_twice_counts_once(tmp_path, calls):
    line, notes = five(tmp_path, {"T": calls})
    assert line.train("T").calls == (Call("A", None, 420), Call("B", 430, 432), Call("E", 460))
    assert "listed twice, and was taken once: 1 ('T')" in notes


@pytest.mark.parametrize(
    ("calls", "km", "arrival"),
    [
        ("A 19:15:00, E 08:05:00", 800, 32 * 60 + 5),
        ("A 14:00:00, E 10:00:00", 1500, 34 * 60),
        ("A 20:00:00, B 6:00:00, C 22:00:00, E 7:00:00", 2400, 55 * 60),
        ("A 23:50:00, B 23:58:00 0:02:00, C 24:10:00, E 0:30:00", 40, 24 * 60 + 30),
        ("A 19:15:00, E 07:45:00", 40, None),
        ("A 23:00:00, B 3:10:00, E 23:40:00", 40, None),
    ],
)
def test_a_time_that_falls_back_is_the_next_day_if_the_distance_allows(tmp_path, calls, km, arrival):
    line, notes = five(tmp_path, {"day": "AE", "T": calls}, stops=along(*"ABCDE", step=km / 4))
    assert [train.arrivals[-1] for train in line.trains[1:]] == [arrival] * bool(arrival)
    assert ("the next day's: 1" if arrival else "run backwards") in notes


@pytest.mark.parametrize(
    ("other", "expected"),
    [
        ("A 7:00:00, B 7:10:00, C 7:20:00, D 7:30:00", {"1": "ABCD"}),
        ("A 7:00:00, B 7:10:00", {"1": "ABCD"}),
        ("A 7:00:00, D 7:30:00", {"1": "ABCD"}),
        ("B 7:10:00, C 7:20:00, D 7:30:00 7:32:00, E 7:42:00", {"1": "ABCDE"}),
        ("A 7:00:00, B 7:10:00 7:15:00, C 7:25:00, D 7:35:00", {"1": "ABCD", "2": "BCD"}),
        ("A 6:50:00, B 7:00:00 7:10:00, C 7:20:00, D 7:30:00", {"1": "ABCD", "2": "AB"}),
    ],
)
def test_coupled_portions_are_one_train_while_they_are_together(tmp_path, other, expected):
    line, notes = five(tmp_path, {"X": "ABCDE", "1": calling("ABCD", hour=7), "2": other})
    assert routes(line) == {"X": "ABCDE"} | expected
    assert "run coupled: 1 (2 with 1)" in notes


@pytest.mark.parametrize("through_only", [False, True])
def test_a_train_goes_on_under_new_ids(tmp_path, through_only):
    trips = {"3": "D 7:35:00, E 7:45:00", "1": calling("ABC", hour=7), "2": "C 7:23:00, D 7:33:00"}
    line, notes = five(tmp_path, trips, block=True, through_only=through_only)
    assert routes(line) == {"1": "ABCDE"} and line.train("1").calls[2] == Call("C", 440, 443)
    assert "same block: 2 (1 as 2, 1 as 3)" in notes


@pytest.mark.parametrize("after", ["C 7:25:00, B 7:35:00", "C 11:00:00, D 11:10:00", "D 7:35:00, E 7:45:00"])
def test_a_block_that_turns_back_waits_or_jumps_is_two_trains(tmp_path, after):
    trips = {"X": "ABCDE", "1": calling("ABC", hour=7), "2": after}
    assert ids(five(tmp_path, trips, block=True, both_ways=True)[0]) == ["X", "1", "2"]


@pytest.mark.parametrize(
    "local_trains",
    [["ABC", "CDE"], ["AB", "BC", "CD", "DE"], ["ABC", "BCD", "DE"], ["ABCD"], ["BCDE"], ["AB", "CDE"]],
)
def test_locals_are_not_lost_under_an_express(tmp_path, local_trains):
    line, notes = five(tmp_path, {"X": "AE"} | {stops: stops for stops in local_trains})
    assert routes(line) == {"X": "ABCDE"} | {stops: stops for stops in local_trains}
    assert "No through train calls at B, C, D" in notes


def test_locals_far_off_the_straight_line_are_pointed_out(tmp_path):
    stops = FIVE + "F,F,10.18,-29.78\n"
    trips = {"X": "AE", "1": "AF", "2": "FE"}
    line, notes = five(tmp_path, trips, stops=stops)
    assert ids(line) == ["X"] and "from A to E by F" in notes
    assert ids(five(tmp_path, trips, stops=stops, via="F")[0]) == ["X", "1", "2"]


@pytest.mark.parametrize(
    "platforms",
    [
        ("Bay Platform 1", "Bay Platform 2"),
        ("Bay", "Bay (Track 12a)"),
        ("Bay Gleis 1", "Bay Gl. 2"),
        ("Bay - voie A", "Bay - voie B"),
        ("Bay peron I", "Bay peron II"),
        ("Bay 1. vágány", "Bay 2. vágány"),
        ("Bay Northbound", "Bay SB"),
        ("Platform 1 Bay", "Platform 2 Bay"),
        ("Bay1番線", "Bay2番線"),
        ("Bay 1", "Bay 2"),
        ("Bay [1]", "Bay [2]"),
    ],
)
def test_platforms_merge(tmp_path, platforms):
    stops = along("A", ("B", platforms[0], 10), ("C", platforms[1], 10.05), ("E", "E", 20))
    line, notes = five(tmp_path, {"1": "ABE", "2": "ACE"}, stops=stops)
    assert names(line) == ["A", "Bay", "E"] and "platforms of one station: Bay" in notes
    assert ids(read(tmp_path, "Bay", "E")) == ["1", "2"]


@pytest.mark.parametrize(
    ("one", "other", "trips"),
    [
        (("Bay", 10, "1"), ("Bay", 10.8, "1"), ["ABCE"]),
        (("Bay", 10, "1.0"), ("Bay", 10.3, "1.0"), ["ABE", "ACE"]),
        (("Bay", 10), ("Bay", 10.8), ["ABCE"]),
        (("Terminal 1", 10), ("Terminal 2", 10.15), ["ABCE"]),
        (("Terminal 1", 10), ("Terminal 2", 10.7), ["ABE", "ACE"]),
        (("Bay North", 10), ("Bay South", 10.1), ["ABE", "ACE"]),
    ],
)
def test_distinct_stations_do_not(tmp_path, one, other, trips):
    stops = along("A", ("B", *one), ("C", *other), ("E", "E", 20))
    line, _ = five(tmp_path, {stops: stops for stops in trips}, stops=stops)
    assert [station.km for station in line.stations] == [0, one[1], other[1], 20]


def test_whole_numbers_as_pandas_writes_them(tmp_path):
    stops = along("A", ("7", "Bay", 10, "1.0"), ("B", "x", 10, "0.0", "7.0"), ("E", "E", 20))
    times = "trip_id,stop_id,stop_sequence,arrival_time,departure_time\n"
    times += "".join(
        f"T,{stop},{n}.0,7:{n}:00,7:{n}:00\n" for n, stop in zip((10, 20, 30), "ABE", strict=True)
    )
    calendar = CALENDAR.replace("1,", "1.0,")
    trips = "route_id,service_id,trip_id,trip_short_name\nT,S,T,100.0\n"
    feed(tmp_path, {"T": "A"}, stops=stops, stop_times=times, calendar=calendar, trips=trips)
    assert routes(read(tmp_path, "A", "E")) == {"100": "ABE"}


def test_a_weekday_that_is_not_understood_is_not_a_day_off(tmp_path):
    with pytest.raises(InputError, match="1 or 0, not 'yes'"):
        read(feed(tmp_path, {"L": LOCAL}, calendar=CALENDAR.replace("S,1,", "S,yes,")))


def zipped(members):
    with zipfile.ZipFile(content := io.BytesIO(), "w") as archive:
        for name, member in members.items():
            archive.writestr(name, member)
    return content.getvalue()


def test_a_zip_within_a_zip(tmp_path):
    inner = zipped({table.name: table.read_bytes() for table in feed(tmp_path, {"L": LOCAL}).iterdir()})
    assert read(zipped({"2026/RAIL.ZIP": inner, "readme.txt": "hello"})) == read(tmp_path)
    with pytest.raises(InputError, match=r"several zips \(bus.zip, rail.zip\)"):
        read(zipped({"bus.zip": inner, "rail.zip": inner}))


def test_every_choice_offered_can_be_asked_for(tmp_path):
    feed(
        tmp_path, {"L": LOCAL, "far": "Z 9:00:00, D 9:50:00", "bus": "A 7:00:00, F 8:00:00"}, types={"bus": 3}
    )
    stations, dates = files.gtfs_choices(tmp_path)
    assert stations == ["Bay (B)", "Bay (Z)", "Cove", "Đurđevac", "Križevci"]
    assert (len(dates), dates[0]) == (21, dt.date(2026, 5, 1))
    assert [ids(read(tmp_path, bay, date=dates[-1])) for bay in stations[:2]] == [["L"], ["far"]]


def test_names_in_another_code_page_are_not_garbled(tmp_path):
    feed(tmp_path, {"T": calling("AE", hour=7)})
    (tmp_path / "stops.txt").write_bytes(along(("A", "白杨", 0), ("E", "山谷", 9)).encode("gbk"))
    with pytest.raises(InputError, match=r"stops\.txt: .*--encoding"):
        read(tmp_path, "A", "E")
    assert names(read(tmp_path, "A", "E", encoding="gbk")) == ["白杨", "山谷"]


def test_a_stray_byte_at_another_station_does_not_spoil_the_feed(tmp_path):
    clean = read(feed(tmp_path, {"L": LOCAL}))
    (tmp_path / "stops.txt").write_bytes(b"sep=,\n" + STOPS.encode().replace(b"Ford", b"F\xf8rd"))
    assert read(tmp_path) == clean


def test_a_mistyped_stop_is_no_second_route_and_a_trip_without_stops_is_counted(tmp_path):
    line, notes = five(tmp_path, {"1": "ABCDE", "2": "ABxDE", "3": "A"})
    assert routes(line) == {"1": "ABCDE", "2": "ABCDE"}
    assert "was skipped: 1 ('2')" in notes and "fewer than two stops: 1" in notes


def test_trips_that_transfers_link_are_one_train(tmp_path):
    trips = {"t": "A 7:00:00, B 7:10:00", "u": "B 7:12:00, D 7:30:00"}
    feed(tmp_path, trips, transfers="from_trip_id,to_trip_id,transfer_type\nt,u,4\n")
    assert read(tmp_path, through_only=True).trains[0].calls[1] == Call("Bay", 430, 432)


def test_a_frequency_may_run_past_midnight_but_not_backwards(tmp_path):
    table = "trip_id,start_time,end_time,headway_secs\nt,23:00:00,{},1800\n"
    line = read(feed(tmp_path, {"t": LOCAL}, frequencies=table.format("01:00:00")))
    assert [train.departures[0] for train in line.trains] == [1380, 1410, 1440, 1470]
    with pytest.raises(InputError, match="trip 't': an interval ends before it starts"):
        read(feed(tmp_path, {"t": LOCAL}, frequencies=table.format("21:00:00")))


def test_a_name_goes_before_another_stations_id(tmp_path):
    feed(
        tmp_path,
        {"t": calling(["x", "Ash", "D"], 7)},
        stops=along(("x", "Ash", 0), ("Ash", "Ashford", 9), "D"),
    )
    assert names(read(tmp_path, "Ash")) == ["Ash", "Ashford", "D"]


def test_approximate_times_may_be_moved_to_make_a_meet(tmp_path):
    rows = "t,A,1,7:00:00,1 t,B,2,7:12:00,0 t,D,3,7:30:00,1 u,D,1,7:00:00,1 u,B,2,7:18:00,0 u,A,3,7:30:00,1"
    times = "\n".join(["trip_id,stop_id,stop_sequence,arrival_time,timepoint,departure_time", *rows.split()])
    line = read(
        feed(tmp_path, dict.fromkeys("tu", LOCAL), stops=along(*"ABD"), stop_times=times), single_track=True
    )
    assert line.stations[1].tracks == 2 and line.train("t").arrivals == (435, 450)


def test_trams_are_named_and_can_be_taken(tmp_path):
    feed(tmp_path, {"t": LOCAL, "u": calling("CF", 8)}, types={"t": 0})
    with pytest.raises(InputError, match=r"route_type 0.*--route-type"):
        read(tmp_path)
    assert ids(read(tmp_path, route_types=[0])) == ["t"]


def test_the_date_is_blamed_when_a_journey_with_a_change_fails_on_it(tmp_path):
    trips = "route_id,service_id,trip_id\nt,S,t\nu,W,u\n"
    calendar = CALENDAR + "W,0,0,0,0,0,1,1,20260501,20260531\n"
    feed(tmp_path, {"t": calling("AB", 7), "u": calling("BD", 8)}, trips=trips, calendar=calendar)
    with pytest.raises(InputError, match=r"no train calls at Đurđevac on 2026-05-06.*2026-05-09"):
        read(tmp_path)
