"""What could change the answer is understood or refused, and the user can always say what a sheet is."""

import datetime as dt
import io

import openpyxl
import pytest
from click.testing import CliRunner

from ttp_core import files, graphs, min_cost_flow
from ttp_core.cli import main
from ttp_core.errors import InputError
from ttp_core.widgets.timetables.sheet_chooser import SheetChooser

OUT, LATER, BACK = "Ash 420 Bay 430", "Ash 1020 Bay 1030", "Bay 480 Ash 490"


def workbook(*tabs):
    book = openpyxl.Workbook(write_only=True)
    for rows in tabs:
        tab = book.create_sheet()
        for row in rows:
            tab.append(row)
    book.save(content := io.BytesIO())
    return content.getvalue()


@pytest.fixture
def saved(tmp_path):
    def saved(content):
        (tmp_path / "a").write_bytes(
            content.replace("|", "\n").encode() if isinstance(content, str) else content
        )
        return tmp_path / "a"

    return saved


def runs(line):
    return [" ".join(f"{c.station} {c.departure or c.arrival}" for c in train.calls) for train in line.trains]


@pytest.mark.parametrize(
    ("text", "meant"),
    [
        (",AM,,PM|Station,1,2,3|Ash,7:00,11:55,5:00|Bay,7:10,12:05,5:10", [OUT, "Ash 715 Bay 725", LATER]),
        ("Train,,Ash,Bay|1,a.m.,7:00,7:10|3,p.m.,5:00,5:10", [OUT, LATER]),
        ("train,station,time,AM/PM|3,Ash,5:00,PM|3,Bay,5:10,PM", [LATER]),
        ("Ash,Bay|7:00,7:10|17:00,17:10", [OUT, LATER]),
        ("Route,Ash,Bay|S1,7:00,7:10|S1,17:00,17:10|S1,8:10,8:00", [OUT, LATER, BACK]),
        ("Train,From,Dep,To,Arr|1,Ash,7:00,Bay,7:10|2,Bay,8:00,Ash,8:10", [OUT, BACK]),
        ("Down,1,Up,2|Ash,7:00,Bay,8:00|Bay,7:10,Ash,8:10", [OUT, BACK]),
        ("train,station,time,,train,station,time|1,Ash,7:00,,2,Bay,8:00|1,Bay,7:10,,2,Ash,8:10", [OUT, BACK]),
        ("1,,Station,,2|7:00,dep,Ash,arr,8:10|7:10,arr,Bay,dep,8:00", [OUT, BACK]),
        ("1,,Station,2|7:00,dep,Ash,8:10|7:10,arr,Bay,8:00", [OUT, BACK]),
        ("Station,Stop ID,Price,1|Class,,,1st|Ash,1001,1.50,7:00|Bay,1002,2.25,7:10", [OUT]),
        ("train,station,time|1,Ash,06.05.2026 23:50|1,Bay,07.05.2026 08:10", ["Ash 1430 Bay 1930"]),
        ("train,station,arr,dep,Actual dep|1,Ash,,7:00,7:02|1,Bay,7:10,,", [OUT]),
        ("train,station,time,tracks|1,Ash,7:00,1-2|1,Bay,7:10,3a", [OUT]),
        ("Printed at 3:15 PM|Station,7 AM,Evening|Ash,7:00,17:00|Bay,7:10,17:10", [OUT, LATER]),
        (
            workbook(
                [[None, 1], ["Ash", "7:00"], ["Bay", "7:10"]], [[None, 2], ["Bay", "8:00"], ["Ash", "8:10"]]
            ),
            [OUT, BACK],
        ),
        (
            workbook(
                [["station", 1], ["Ash", dt.datetime(2026, 5, 6, 7)], ["Bay", dt.datetime(2026, 5, 7, 8)]]
            ),
            ["Ash 420 Bay 1920"],
        ),
    ],
    ids=range(17),
)
def test_understood_unaided(saved, text, meant):
    assert runs(files.read_instance(saved(text))) == meant


@pytest.mark.parametrize(
    ("text", "refusal", "said"),
    [
        (
            "Station,Pos.,1|Ash,0.00,7:00|Bay,4.25,7:10",
            "'Pos.' runs from 0.00",
            {"columns": {"pos.": "km"}},
        ),
        ("Station,Run,1|Ash,0:00,7:00|Bay,0:10,7:10", "unlike a train", {"skip": "Run"}),
        ("Station,1|Revenue,200|Ash,7:00|Bay,7:10", "'Revenue=profit'", {"columns": {"Revenue": "profit"}}),
        ("Min gap,5|Station,1|Ash,7:00|Bay,7:10", "'Min gap=headway'", {"columns": {"Min gap": "headway"}}),
        ("Station,Loop,1|Ash,yes,7:00|Bay,no,7:10", "'Loop' could change", {"skip": ["column 2"]}),
        ("Station,1|Ash,7:00|Bay,7:10||and hourly until 22:00", "further trains", {"skip": ["row 5"]}),
        ("PM trains|Station,1|Ash,7:00|Bay,7:10", "puts 7:00 in doubt", {"skip": ["PM trains"]}),
        ("Station,1,2|Ash,7:00,(9:00)|Bay,7:10,(9:10)", "'2' holds times", {"skip": ["2"]}),
        (
            "train,station,Ank,dep|1,Ash,,7:00|1,Bay,7:10,",
            "'Ank' holds times",
            {"columns": {"Ank": "arrival"}},
        ),
        ("Station,1|Ash,700|Bay,710", "--times", {"times": "hhmm"}),
        (
            "Ash,7:00|Bay,7:10",
            "no row of headings",
            {"layout": "printed", "columns": {"column 1": "station"}},
        ),
        (
            "1,Ash,7:00|1,Bay,7:10",
            "no row of",
            {"columns": {"column 1": "train", "column 2": "station", "column 3": "time"}},
        ),
        ("Station,Ash,Bay|101,7:00,7:10", "a train or a station", {"layout": "trains"}),
        ("train,station,time|1,Ash,7:00|,Bay,7:10|2,Ash,8:00|,Bay,soon", "not a time", {"skip": ["2"]}),
        ("Train,Way,Ash,Bay|1,Down,7:00,7:10|2,Up,8:00,8:10", "trains both ways", {"skip": ["2"]}),
        (
            workbook([["station", 1], ["Ash", "7:00"], ["Bay", "7:10"]], [["7:00", "8:00", "9:00"]]),
            "'Sheet1', row 1",
            {"skip": ["Sheet1"]},
        ),
    ],
    ids=range(16),
)
def test_refused_until_the_user_says(saved, text, refusal, said):
    with pytest.raises(InputError, match=refusal):
        files.read_instance(saved(text))
    assert runs(files.read_instance(saved(text), **said)) == [OUT]


@pytest.mark.parametrize(
    ("said", "message"),
    [
        ({"skip": ["Bey"]}, "no column, row or tab is called 'bey'. Did you mean 'Bay'"),
        ({"columns": {"1": "profti"}}, "cannot be 'profti'. Did you mean 'profit'"),
        ({"columns": {"row 2": "profit"}}, "go by its heading or label"),
        ({"layout": "rows"}, "'calls', 'printed' or 'trains'"),
    ],
)
def test_a_hint_that_fits_nothing_is_refused(saved, said, message):
    with pytest.raises(InputError, match=message):
        files.read_instance(saved("Station,1|Ash,7:00|Bay,7:10"), **said)


def test_a_row_without_times_or_a_name_starts_no_table(saved):
    rows = "1,Ash,7:00,0|,Bay,7:10,5|,Cove,7:20,9|2,Ash,8:00,0|,Bay,,5|,Cove,8:18,9"
    assert runs(files.read_instance(saved("train,station,time,km|" + rows)))[1] == "Ash 480 Bay 490 Cove 498"


def test_skipping_a_train_keeps_the_station_at_that_km(saved):
    line = files.read_instance(saved("station,km,1,2|Ash,0,7:00,8:00|Bay,2,7:10,8:10"), skip=["2"])
    assert runs(line) == [OUT]


def test_a_timetable_may_have_any_further_column(saved):
    text = "total profit,9||train,station,arrival,departure,Revenue|1,Ash,,7:00,5|1,Bay,7:10,,"
    assert files.read_timetable(saved(text)).calls["1"][1].arrival == 430


def test_each_train_may_count_the_km_from_its_own_start(saved):
    rows = "1,Ash,7:00,0|1,Bay,7:10,12|2,Bay,8:00,0|2,Cove,8:10,13|3,Cove,9:00,0|3,Ash,9:30,25"
    assert [s.km for s in files.read_instance(saved("train,station,time,km|" + rows)).stations] == [0, 12, 25]


def test_the_command_line_takes_hints_and_shows_what_was_understood(saved, tmp_path):
    path = saved("Halt,Pos.,Run,1,2|Ash,0,0:00,700,810|Bay,4,0:10,710,800")
    words = f"convert {path} {tmp_path}/b.json --column Pos.=km --skip Run --times hhmm --read-as printed"
    done = CliRunner().invoke(main, [*words.split(), "--column", "Halt=station"])
    assert "(Ash, Bay); 1 train towards Bay, from 7:00 to 7:10; 1 train towards Ash, from 8:00" in done.stderr


def test_the_planners_menus_are_named_and_obeyed():
    changes = []
    chooser = SheetChooser(lambda: changes.append(True))
    chooser.offer(b"Station,Pos.,1\nAsh,0.00,7:00\nBay,4.25,7:10", "a.csv")
    with pytest.raises(InputError, match="the menus 'Part' and 'is'") as refusal:
        chooser.instance(print)
    _, part, meaning, *_ = chooser.children
    assert part.value == "Pos." and "--" not in str(refusal.value) and not changes
    meaning.value = "km"
    assert changes and chooser.instance(print).stations[1].km == 4.25


SUPPLIES = "||node,supply|a,5|c,-5"


@pytest.mark.parametrize(
    ("text", "refusal", "said"),
    [
        ("from,to,distance|a,c,2" + SUPPLIES, "'distance' but no 'cost'", {"columns": {"distance": "cost"}}),
        ("from,to,Preis|a,c,2" + SUPPLIES, "'Preis' holds numbers", {"columns": {"Preis": "cost"}}),
        ("from,to,cost,max flow|a,c,2,9" + SUPPLIES, "'max flow' but no 'capacity'", {"skip": ["max flow"]}),
        ("from,to,cost,demand|a,c,2,1" + SUPPLIES, "demand", {"columns": {"demand": "lower"}}),
        ("from,to,cost,Type|c,a,2,Undirected" + SUPPLIES, "undirected", {"both_ways": True}),
        ("from,to,cost,one way|c,a,2,no" + SUPPLIES, "undirected", {"both_ways": True}),
        ("# Undirected graph|from,to,cost|a,c,2" + SUPPLIES, "undirected", {"both_ways": False}),
        (
            "from,to,cost|a,c,2||node,kind,b|a,pit,5|c,port,-5",
            "'b' but no 'supply'",
            {"columns": {"b": "supply"}},
        ),
        (
            "a,c,2" + SUPPLIES,
            "no row of headings",
            {"columns": {"column 1": "from", "column 2": "to", "column 3": "cost"}},
        ),
    ],
)
def test_a_network_is_refused_until_the_user_says(saved, text, refusal, said):
    with pytest.raises(InputError, match=refusal):
        min_cost_flow.solve(files.read_network(saved(text)))
    assert min_cost_flow.solve(files.read_network(saved(text), **said)).objective == 10


@pytest.mark.parametrize(
    ("text", "arcs"),
    [
        ("# source target weight|a b 2|# a remark|b c 3", 2),
        ("# FromNodeId\tToNodeId|1\t2|2\t3", 2),
        ("# from to cost|1 a b 2|2 b c 3", 2),
        ("from,to|plant,store||store,demand", 2),
        ("from,to,capacity|s,a,3|s,b,2|a,9,|b,9,", 4),
        ("from,to,cost|Depot,Hub,1||Hub,101,2|Hub,102,3", 3),
        ("from,to|0,1|0,-1", 2),
        ("from,to,od,cost|A,B,x,2", 1),
        ("from,to,cost,oneway|a,b,1,False|b,a,1,False", 2),
        ("from,to,time,capacity|a,b,1,2", 1),
    ],
)
def test_a_network_that_only_looks_odd(saved, text, arcs):
    network = graphs.checked(files.read_network(saved(text)), uses=["capacity"])
    assert len(network.arcs) == arcs and not any(node.isdigit() for node in network.nodes if "a b" in text)
