import pytest
from click.testing import CliRunner

from ttp_core import files
from ttp_core.cli import main
from ttp_core.examples import own_railway


@pytest.fixture
def ttp(tmp_path, monkeypatch):
    monkeypatch.chdir(own_railway.lay_out(tmp_path))
    return lambda line: CliRunner().invoke(main, line)


def test_from_the_template_to_a_checked_timetable(ttp):
    for line in [
        "template mine.xlsx --layout printed",
        "convert mine.xlsx mine.csv",
        "convert mine.csv mine.json",
        "relax mine.csv",
        "solve mine.xlsx -o solved.xlsx --time-limit 1",
        "check mine.csv solved.xlsx",
    ]:
        assert ttp(line).exit_code == 0, line
    assert files.read_instance("mine.json") == own_railway.template()


def test_an_import_says_what_it_assumed(ttp):
    done = ttp("import-gtfs feed --from ash --to elm --via bay --date 2026-05-06 --through-only -o line.csv")
    assert done.stdout == "Wrote line.csv: 16 trains, 5 stations.\n"
    assert "no profits, headways or track counts" in done.stderr


def test_an_encoding_can_be_given(ttp, tmp_path):
    (tmp_path / "a.csv").write_bytes(own_railway.SHEET.replace("Bay", "Győr").encode("cp1250"))
    assert "--encoding" in ttp("convert a.csv a.json").stderr
    assert ttp("convert a.csv a.json --encoding cp1250").exit_code == 0
    assert files.read_instance("a.json").stations[1].name == "Győr"


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("convert morning.csv ./morning.csv", "also an input"),
        ("convert morning.csv a.pdf", "end the name in"),
        ("convert absent.csv a.json", "no such file"),
        ("template morning.csv", "exists"),
        ("import-gtfs morning.csv --from a --to b --date 2026-05-06 -o a.json", "a zip file or a folder"),
        ("import-gtfs feed --from ash --to elm --date 6.5.2026 -o a.json", "YYYY-MM-DD"),
        ("import-gtfs feed --from ash --to ash --date 2026-05-06 -o a.json", "different stations"),
    ],
)
def test_bad_input_changes_nothing(ttp, tmp_path, line, message):
    before = {path: path.read_bytes() for path in tmp_path.glob("*.*")}
    done = ttp(line)
    assert done.exit_code == 2 and message in done.stderr
    assert {path: path.read_bytes() for path in tmp_path.glob("*.*")} == before
