import json
from pathlib import Path

import pytest

from ttp_core import files
from ttp_core.errors import InputError
from ttp_core.timetabling import check

SAVED = Path(__file__).parent / "saved"


def edited(tmp_path, name, old, new):
    text = (SAVED / name).read_text(encoding="utf-8")
    assert old in text
    (tmp_path / name).write_text(text.replace(old, new, 1), encoding="utf-8")
    return tmp_path / name


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be"])
@pytest.mark.parametrize(
    ("name", "read"), [("instance", files.read_instance), ("timetable", files.read_timetable)]
)
def test_marks_and_utf16(tmp_path, encoding, name, read):
    (tmp_path / "unnamed").write_text((SAVED / f"{name}.json").read_text(encoding="utf-8"), encoding=encoding)
    assert read(tmp_path / "unnamed") == read(SAVED / f"{name}.json")


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        (
            '"arrival": 1439',
            '"arrival": "23:59"',
            "train 'Night 1'.*station 'Bay'.*'arrival' must be a whole",
        ),
        ('"arrival": 1439', '"arrival": 1439.5', "train 'Night 1'.*station 'Bay'.*'arrival' must be a whole"),
        ('"arrival": 1439, ', "", "train 'Night 1'.*station 'Bay'.*arrival is missing"),
        ('"arrival": 1439', '"arrival": 1400', "train 'Night 1'.*station 'Bay'.*arrival 1400 is earlier"),
        ('"max_shift"', '"max_shfit"', "train '007'.*did you mean 'max_shift'"),
        ('"max_delay"', '"maxDelay"', "train '007'.*did you mean 'max_delay'"),
        ('"km"', '"KM"', "station 'Križevci'.*did you mean 'km'"),
        ('"profit": 100', '"profit": true', "train 'Night 1'.*'profit' must be a number"),
        ('"profit": 100', '"profit": NaN', "train 'Night 1'.*'profit'"),
        ('"profit": 100', '"profit": ' + "9" * 5000, "train 'Night 1'.*'profit'"),
        ('"profit": 100', '"profit": 100, "profit": 5', "'profit' is given twice for \"Night 1\""),
        ('"id": "007", ', "", "train number 2.*'id' is missing"),
        ("instance/1", "instance/2", 'has "ttp-instance/2"'),
        ("1440,", "1440", "line 5, column 2"),
        ("1440", "[" * 100_000, "nested too deeply"),
    ],
    ids=lambda text: text[:25],
)
def test_a_malformed_instance_names_the_place(tmp_path, old, new, message):
    with pytest.raises(InputError, match=message):
        files.read_instance(edited(tmp_path, "instance.json", old, new))


def test_an_unknown_field_is_reported(tmp_path):
    notes = []
    files.read_instance(edited(tmp_path, "instance.json", '"kind"', '"operator"'), report=notes.append)
    files.read_timetable(edited(tmp_path, "timetable.json", "upper_bound", "upperbound"), report=notes.append)
    assert "operator" in notes[0] and "did you mean 'upper_bound'" in notes[1]


def test_further_keys_are_welcome_in_a_timetable(tmp_path):
    path = edited(tmp_path, "timetable.json", '"cancelled"', '"shift": 0, "cancelled"')
    assert files.read_timetable(path, report=pytest.fail) == files.read_timetable(SAVED / "timetable.json")


@pytest.mark.parametrize(
    ("old", "new"),
    [("1439", "1439.5"), ('{"id": "=1+1"', '{"id": "=1+1", "cancelled": true}, {"id": "=1+1"')],
)
def test_a_broken_rule_is_left_for_the_checker(tmp_path, old, new):
    instance = files.read_instance(SAVED / "instance.json")
    before = check(instance, files.read_timetable(SAVED / "timetable.json"))
    assert set(check(instance, files.read_timetable(edited(tmp_path, "timetable.json", old, new)))) - set(
        before
    )


def test_the_two_formats_are_not_taken_for_each_other():
    for suffix in ("json", "csv"):
        with pytest.raises(InputError, match="timetable"):
            files.read_instance(SAVED / f"timetable.{suffix}")
        with pytest.raises(InputError, match="instance"):
            files.read_timetable(SAVED / f"instance.{suffix}")


def test_what_is_written_is_what_was_read(tmp_path):
    source = SAVED.parent.parent / "corridors" / "tiny-1.json"
    files.write_instance(files.read_instance(source), tmp_path / "a.json")
    assert json.loads((tmp_path / "a.json").read_bytes()) == json.loads(source.read_bytes())
