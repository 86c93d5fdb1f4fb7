import pytest
from shared_data import shared

from ttp_core import column_generation, files, multicommodity
from ttp_core.errors import InputError

# Invented. The quick way from 1 to 3 passes through zone 2, which is not allowed.
NET = """<NUMBER OF ZONES> 3
<FIRST THRU NODE> 4
<NUMBER OF LINKS> 5
<END OF METADATA>
~ tail head capacity length time ;
\t1\t2\t10\t99\t1\t;
\t2\t3\t10\t99\t1\t;
\t1\t4\t10\t99\t2\t;
\t4\t3\t2\t99\t2\t;
\t4\t3\t10\t99\t5\t;
"""
TRIPS = """<TOTAL OD FLOW> 13.0
<END OF METADATA>
Origin 1
  1 : 7.0;  2 : 1.0;  3 : 5.0;
Origin 2
  3 : 0.0;
"""


@pytest.fixture
def read(tmp_path):
    def read(net=NET, trips=TRIPS, encoding="utf-8", **options):
        (tmp_path / "net.tntp").write_text(net, encoding=encoding)
        (tmp_path / "trips.tntp").write_text(trips, encoding=encoding)
        return files.read_tntp(tmp_path / "net.tntp", tmp_path / "trips.tntp", **options)

    return read


@pytest.mark.parametrize("solve", [column_generation.solve, multicommodity.solve])
def test_zones_are_not_passed_through_and_parallel_links_are_kept(read, solve):
    assert solve(read()).objective == 1 + 2 * 4 + 3 * 7
    assert solve(read(capacity_factor=2)).objective == 1 + 4 * 4 + 1 * 7


def test_a_file_as_windows_saves_it(read):
    problem = read(NET.replace("\n", "\r\n").replace("\t;", ";"), TRIPS.lower(), "utf-16")
    assert column_generation.solve(problem).objective == 30


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"net": TRIPS, "trips": NET}, "network file comes first"),
        ({"net": NET.rsplit("\t4\t3", 1)[0]}, "is 5, but the file lists 4"),
        ({"net": NET.replace("\t2\t99", "\t2,5\t99")}, r"net.tntp: line 9: the capacity .* '2,5'"),
        ({"net": NET.replace("\t99\t5", "")}, "line 10: a link needs"),
        ({"trips": TRIPS.replace("3 : 5.0;", "")}, "add up to 8"),
        ({"trips": TRIPS.replace("3 : 5", "9 : 5")}, "line 4: zone 9"),
        ({"trips": TRIPS.replace("2 : 1", "3 : 1")}, "given twice"),
        ({"trips": TRIPS.replace("5.0", "-5")}, "trips.tntp: line 4: the number of trips"),
        ({"trips": TRIPS.replace("Origin 1", "")}, "Origin 1"),
        ({"trips": ""}, "no trips|empty"),
        ({"capacity_factor": 0}, "above 0"),
    ],
)
def test_faults_are_named_with_their_place(read, arguments, message):
    with pytest.raises(InputError, match=message):
        read(**arguments)


@pytest.mark.parametrize(
    ("name", "count", "factor", "optimum"),
    [
        ("SiouxFalls", 528, 1, None),
        ("SiouxFalls", 528, 2, 3439373.874323),
        ("SiouxFalls", 528, 3, 3239126.820686),
        ("Anaheim", 1406, 1, None),
        ("Anaheim", 1406, 2, 1249219.153880),
        ("Anaheim", 1406, 3, 1248129.434947),
    ],
)
def test_known_optima(name, count, factor, optimum):
    net, trips = (shared(f"data/tntp/{name}_{part}.tntp") for part in ("net", "trips"))
    problem = files.read_tntp(net, trips, capacity_factor=factor)
    result = column_generation.solve(problem)
    assert len(problem.commodities) == count
    assert result.objective == pytest.approx(optimum, abs=1e-5)
    if optimum is None:
        assert result.status == "infeasible" and result.proof.paid > result.proof.refund
    else:
        assert result.status == "optimal"
        assert column_generation.check_conditions(problem, result.flows, result.tolls, result.sigma).hold
