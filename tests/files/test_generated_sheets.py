"""Generated, valid sheets in every layout, with the clutter that real ones have. No guard may refuse one."""

import csv
import io
import random

from ttp_core.files.formats import parse_instance

LINES = [
    "Ash,Ash halt,Bay,Cove,Dale Road,Elm",
    "Donji Kraljevec,Gornji Kraljevec,Donji Mihaljevec,Gornji Mihaljevec,Kotoriba",
    "Ash Parkway,Ash,Bay Parkway,Bay,Mile End,Long Loop",
    "St. Ives,St. Erth,Terminal A,Terminal D,Costa Verde,Value Park",
    "北京,北京南,廊坊,天津",
    "Kolín,Kolín zastávka,Velim,Cerhenice,Pečky",
]
TRAINS = ["101,103,105,107", "IC 1,IC 3,R 20,R 22", "Local,Express,Freight,Night train", "S1 a,S1 b,S2,1A05"]
CLOCKS = [
    lambda t: f"{t // 60}:{t % 60:02}",
    lambda t: f"{t // 60 % 24:02}:{t % 60:02}:00",
    lambda t: f"{t // 60 % 24}.{t % 60:02}",
    lambda t: f"{(t // 60 - 1) % 12 + 1}:{t % 60:02}{'ap'[t // 720 % 2]}",
    lambda t: f"2026-05-{6 + t // 1440:02} {t // 60 % 24:02}:{t % 60:02}",
    lambda t: f"{5 + t // 1440}/6/2026 {(t // 60 - 1) % 12 + 1}:{t % 60:02} {'AP'[t // 720 % 2]}M",
]


def railway(chance):
    """The stations, and each train's calls as (station, arrival, departure). The first train runs outward."""
    stations = chance.choice(LINES).split(",")[: chance.randint(3, 6)]
    stand, both_ways, trains = chance.choice([0, 2]), chance.random() < 0.5, {}
    runs = [chance.randint(7, 12) for _ in stations]
    for number, name in enumerate(chance.choice(TRAINS).split(",")[: chance.randint(2, 4)]):
        time, calls = chance.randrange(300 + 280 * number, 540 + 299 * number), []
        for station, run in list(zip(stations, runs, strict=True))[:: -1 if both_ways and number % 2 else 1]:
            leaves = time + stand * (station not in (stations[0], stations[-1]))
            calls.append((station, time, leaves))
            time = leaves + run
        trains[name] = calls
    return stations, trains


def row_for_each_call(stations, trains, clock, chance):
    extras = {
        "Platform": lambda n: "3a",
        "Seq": lambda n: n,
        "Distance": lambda n: 10 * n,
        "Halt": lambda n: "0:02",
        "Operator name": lambda n: "Valley Rail",
        "Train Name": lambda n: "Dawn Mail",
        "Seats": lambda n: 240,
    }
    chosen, nothing = chance.sample(list(extras), 2), chance.choice(["", "-", "00:00", "--:--"])
    rows = [[chance.choice(["Train", "Train No"]), "Station", "Arr", "Dep", *chosen]]
    for train, calls in trains.items():
        for n, (station, arrival, departure) in enumerate(calls):
            times = clock(arrival) if n else nothing, nothing if n == len(calls) - 1 else clock(departure)
            rows.append([train, station, *times, *(extras[heading](n) for heading in chosen)])
    return rows


def grid(stations, trains, clock, corner, chance):
    """The stations down the side, in the first train's order, with a remark in a row and in a column."""
    km = {station: f"{4.25 * number:.2f}" for number, station in enumerate(stations)}
    heading, fact = chance.choice(
        [("Milepost", km.get), ("km", km.get), ("Zone", lambda _: 1), ("Code", str.upper)]
    )
    rows = [[corner, heading, *trains]]
    rows += [
        [chance.choice(["Service type", "Days", "Catering"]), "", *["Daily"] * len(trains)]
    ] * chance.randint(0, 1)
    for station, arrival, departure in next(iter(trains.values())):
        for mark in [" arr", " dep"] if arrival != departure else [""]:
            times = []
            for calls in trains.values():
                ((_, *both),) = [call for call in calls if call[0] == station]
                times.append(clock(both[mark == " dep"]))
            rows.append([station + mark, fact(station), *times])
    return rows


def printed(stations, trains, clock, chance, turned=False):
    corner = chance.choice(["Train", "", "Train No"] if turned else ["Station", "", "Stop", "Stazione"])
    ways = [
        {t: calls for t, calls in trains.items() if calls[0][0] == end} for end in (stations[0], stations[-1])
    ]
    tables = [grid(stations, way, clock, corner, chance) for way in ways if way]
    if turned:
        tables = [list(map(list, zip(*table, strict=True))) for table in tables]
    if (
        len(tables) == 2
        and len(tables[0]) == len(tables[1])
        and tables[0][1][0] in (*stations, tables[1][1][0])
        and not turned
    ):
        return [[*left, "", *right] for left, right in zip(*tables, strict=True)]
    return [row for table in tables for row in [[], *table]]


def row_for_each_train(*arguments):
    return printed(*arguments, turned=True)


def sheet(seed):
    chance = random.Random(seed)
    stations, trains = railway(chance)
    layout = chance.choice([row_for_each_call, printed, row_for_each_train])
    rows = layout(stations, trains, chance.choice(CLOCKS), chance)
    titles = chance.choice([[], [["Valley line, winter 2026"], []], [["Valid from", "14.12.2026"]]])
    csv.writer(text := io.StringIO(), delimiter=chance.choice(",;\t")).writerows([*titles, *rows])
    return text.getvalue(), stations, trains


def reading(text):
    line = parse_instance(text.encode(), "line.csv", report=lambda _note: None)
    trains = {
        train.id: [(c.station, c.arrival or c.departure, c.departure or c.arrival) for c in train.calls]
        for train in line.trains
    }
    return [station.name for station in line.stations], trains


def test_a_valid_sheet_is_read_as_it_was_meant():
    for seed in range(400):
        text, *meant = sheet(seed)
        assert list(reading(text)) == meant, text
