"""Instances and timetables on disk."""

import json
from pathlib import Path

from ttp_core.timetabling.instance import Call, Instance, Station, Train


def read_instance(path: str | Path) -> Instance:
    data = json.loads(Path(path).read_bytes())
    stations = tuple(Station(**station) for station in data["stations"])
    trains = tuple(
        Train(**train | {"calls": tuple(Call(**call) for call in train["calls"])}) for train in data["trains"]
    )
    return Instance(data["name"], data["period"], stations, trains)
