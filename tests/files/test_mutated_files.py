"""However a file is damaged, a reader gives a result or an `InputError`, and nothing else."""

import io
import re
import zipfile
from contextlib import suppress
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from ttp_core import files
from ttp_core.errors import InputError
from ttp_core.examples import own_railway

SAVED = Path(__file__).parent / "saved"
PIECES = [
    "",
    " ",
    "\n",
    ",",
    ";",
    '"',
    "'",
    "-1",
    "0",
    "1e999",
    "nan",
    "9" * 30,
    "1,5",
    "²",
    "٣",
    "\0",
    "é",
    "|",
]
PIECES += [
    "null",
    "[]",
    "{}",
    "true",
    "7:05",
    "99999:00",
    "station",
    "train",
    "profit",
    "Ash",
    "dep",
    "00010101",
]


def mutated(random, content):
    """Swap, drop or repeat a few words or lines, or change a byte."""
    for _ in range(random.randint(1, 3)):
        parts = re.split(random.choice([rb"([^\w:.])", rb"([^\w:.])", rb"(\n)", rb"(?s)(.)"]), content)
        filled = [place for place, part in enumerate(parts) if part] or [0]
        other = [random.choice(PIECES).encode(), parts[random.choice(filled)], random.randbytes(1), b""]
        parts[random.choice(filled)] = random.choices(other, [5, 3, 1, 1])[0]
        content = b"".join(parts)
    return content


def mutated_zip(random, members):
    victim = random.choice([*members, None])
    with zipfile.ZipFile(content := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in members.items():
            archive.writestr(zipfile.ZipInfo(name), mutated(random, data) if name == victim else data, 8)
    return content.getvalue() if victim else mutated(random, content.getvalue())


def attempt(folder, name, content, read, *arguments, **options):
    (folder / name).write_bytes(content)
    with suppress(InputError):
        assert read(folder / name, *arguments, report=lambda _note: None, **options) is not None


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return own_railway.lay_out(tmp_path_factory.mktemp("mutated"))


@pytest.mark.parametrize("name", sorted(path.name for path in SAVED.iterdir()))
@given(random=st.randoms(use_true_random=True))
def test_instances_and_timetables(folder, name, random):
    if name.endswith(".xlsx"):
        with zipfile.ZipFile(SAVED / name) as book:
            content = mutated_zip(random, {member: book.read(member) for member in book.namelist()})
    else:
        content = mutated(random, (SAVED / name).read_bytes())
    attempt(folder, name, content, files.read_timetable if "timetable" in name else files.read_instance)


@given(random=st.randoms(use_true_random=True))
def test_typed_sheets_and_edge_lists(folder, random):
    for name, read in [("morning.csv", files.read_instance), ("tracks.csv", files.read_network)]:
        attempt(folder, "mutant.csv", mutated(random, (folder / name).read_bytes()), read)


@given(random=st.randoms(use_true_random=True))
def test_feeds(folder, random):
    tables = own_railway.feed_tables() | {
        "calendar_dates.txt": "service_id,date,exception_type\nweekdays,20260501,2\n",
        "frequencies.txt": "trip_id,start_time,end_time,headway_secs\nLocal1,10:00:00,11:00:00,1800\n",
    }
    content = mutated_zip(random, {name: text.encode() for name, text in tables.items()})
    attempt(folder, "feed.zip", content, files.read_gtfs, "Ash", "Elm", "2026-05-06", via="Bay")
