"""Files for lesson 10, all invented: a template, a sheet as a person might type it, and a small GTFS feed."""

from pathlib import Path

from ttp_core.examples.small_railway import MAIN_LINE
from ttp_core.files.disk import write_whole
from ttp_core.files.formats import parse_instance
from ttp_core.timetabling.instance import Instance

SHEET = """\
Ash to Elm: morning requests
station;km;;Local 1;Freight 2;Express 3;Local 4
kind;;;local;freight;express;local
profit;;;100;80;150;100
shift penalty;;;5;2;8;5
Ash;0,0;dep;7.00;7.03;7.10;7.20
Bay;12,0;arr;7.10;|;|;7.30
Bay;;dep;7.11;|;|;7.31
Cove;25,0;arr;7.22;|;7.25;7.42
Cove;;dep;7.23;|;7.26;7.43
Dale;33,0;arr;7.30;|;|;7.50
Dale;;dep;7.31;|;|;
Elm;46,0;arr;7.42;7.55;7.38;
"""

_EDGE_LIST = """\
from,to,cost,capacity
Ash,Bay,2,8
Bay,Cove,2,5
Ash,Ford,4,5
Ford,Cove,1,3

node,supply
Ash,7
Cove,-7
"""

# Kilometres east and north of Ash. The feed puts Ash at 0°N 20°W, in the open Atlantic.
_MAP = {name: (km, 0) for name, km in MAIN_LINE.items()} | {"Ford": (15, 11)}
_KM_PER_DEGREE = 111.195

_SERVICES = [  # name, route type, departures in minutes, and each stop's minutes from the start
    ("Local", 2, range(360, 541, 20), {"Ash": 0, "Bay": 10, "Cove": 22, "Dale": 30, "Elm": 42}),
    ("Express", 2, range(372, 541, 30), {"Ash": 0, "Cove": 15, "Elm": 28}),
    ("Shuttle", 2, range(395, 541, 60), {"Cove": 0, "Dale": 7, "Elm": 19}),
    ("Loop", 2, range(385, 541, 60), {"Ash": 0, "Ford": 16, "Cove": 30, "Dale": 38, "Elm": 50}),
    ("Bus", 3, range(420, 541, 120), {"Ash": 0, "Bay": 20, "Cove": 45}),
]


def template() -> Instance:
    """Four trains on the main line: what `ttp template` writes."""
    return parse_instance(SHEET.encode(), "Ash to Elm", report=lambda _note: None)


def feed_tables() -> dict[str, str]:
    """A weekday morning's passenger services in 2026, as the files of a GTFS feed."""
    stops = ["stop_id,stop_name,stop_lat,stop_lon"]
    for name, (east, north) in _MAP.items():
        stops.append(f"{name.upper()},{name},{north / _KM_PER_DEGREE:.5f},{east / _KM_PER_DEGREE - 20:.5f}")
    routes = ["route_id,route_short_name,route_type"]
    trips = ["route_id,service_id,trip_id,trip_short_name"]
    times = ["trip_id,arrival_time,departure_time,stop_id,stop_sequence"]
    for route, kind, departures, minutes in _SERVICES:
        routes.append(f"{route},{route},{kind}")
        for serial, start in enumerate(departures, 1):
            trips.append(f"{route},weekdays,{route}{serial},{route} {serial}")
            for sequence, (stop, minute) in enumerate(minutes.items(), 1):
                standing = 1 < sequence < len(minutes)
                clock = [
                    "{:02}:{:02}:00".format(*divmod(start + minute + wait, 60)) for wait in (0, standing)
                ]
                times.append(f"{route}{serial},{','.join(clock)},{stop.upper()},{sequence}")
    calendar = [
        "service_id,monday,tuesday,wednesday,thursday,friday,saturday,sunday,start_date,end_date",
        "weekdays,1,1,1,1,1,0,0,20260101,20261231",
    ]
    agency = ["agency_name,agency_url,agency_timezone", "The invented railway,https://example.org,Etc/UTC"]
    tables = {
        "agency": agency,
        "stops": stops,
        "routes": routes,
        "trips": trips,
        "stop_times": times,
        "calendar": calendar,
    }
    return {f"{name}.txt": "\n".join(rows) + "\n" for name, rows in tables.items()}


def lay_out(folder: str | Path) -> Path:
    """Put `morning.csv`, `tracks.csv` and `feed/` in this folder. Files already there are left alone."""
    folder = Path(folder)
    (folder / "feed").mkdir(parents=True, exist_ok=True)
    feed = {f"feed/{name}": text for name, text in feed_tables().items()}
    for name, text in ({"morning.csv": SHEET, "tracks.csv": _EDGE_LIST} | feed).items():
        if not (folder / name).exists():
            write_whole(folder / name, text)
    return folder
