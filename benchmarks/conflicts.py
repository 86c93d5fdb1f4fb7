"""Checking a timetable, against the pair-by-pair checker in tests/; and how soon a limit is enforced."""

import sys
import time
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any

sys.path.insert(0, str(Path(__file__).parent.parent / "tests"))

import check_timetable
from tiny_instances import as_json

from ttp_core.errors import InputError
from ttp_core.examples import corridors
from ttp_core.timetabling import Timetable, check


def timed(function: Callable[..., Any], *arguments: Any, **options: Any) -> tuple[Any, float]:
    start = time.process_time()
    try:
        result = function(*arguments, **options)
    except InputError as error:
        result = error
    return result, time.process_time() - start


print("| stations × trains | broken rules | check, CPU s | ÷ pair by pair | size refusal, CPU s |")
print("|---|--:|--:|--:|--:|")
for stations, trains, period in [(28, 100, 1440), (17, 221, 1440), (17, 1000, 14_400)]:
    instance = corridors.synthetic(stations=stations, trains=trains, period=period)
    requests, plain = Timetable.requested(instance), as_json(instance)
    listed = {
        "profit": requests.profit,
        "trains": [train | {"cancelled": False} for train in plain["trains"]],
    }
    faults, ours = timed(check, instance, requests)
    _, theirs = timed(check_timetable.judge, plain, listed)
    free = [replace(train, shift_penalty=0, stretch_penalty=0) for train in instance.trains]
    refusal, seconds = timed(replace, instance, trains=free, period=20_160)
    assert isinstance(refusal, InputError)
    print(f"| {stations} × {trains} | {len(faults)} | {ours:.3f} | {ours / theirs:.2f} | {seconds:.3f} |")
