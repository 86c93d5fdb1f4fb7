"""Instances and timetables on disk."""

from pathlib import Path

from ttp_core.files import json_formats
from ttp_core.files.decoding import decode
from ttp_core.files.disk import Report, naming, read_bytes, to_stderr, write_whole
from ttp_core.timetabling.instance import Instance
from ttp_core.timetabling.timetable import Timetable


def read_instance(path: str | Path, *, encoding: str | None = None, report: Report = to_stderr) -> Instance:
    content = read_bytes(path)
    with naming(path):
        return json_formats.parse_instance(decode(content, encoding), report)


def read_timetable(path: str | Path, *, encoding: str | None = None, report: Report = to_stderr) -> Timetable:
    content = read_bytes(path)
    with naming(path):
        return json_formats.parse_timetable(decode(content, encoding), report)


def write_instance(instance: Instance, path: str | Path) -> None:
    write_whole(path, json_formats.instance_text(instance))


def write_timetable(timetable: Timetable, path: str | Path, instance: Instance | None = None) -> None:
    write_whole(path, json_formats.timetable_text(timetable))
