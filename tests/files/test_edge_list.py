import networkx as nx
import openpyxl
import pytest

from ttp_core import column_generation, files, min_cost_flow
from ttp_core.errors import InputError
from ttp_core.multicommodity import Problem

CLEAN = "from,to,cost,capacity\nKriževci,007,2.5,4\n007,Đurđevac,1,\nKriževci,Đurđevac,9,inf\n\n"
CLEAN += "node,supply\nKriževci,6\nĐurđevac,-6\n"


def read(tmp_path, content):
    (tmp_path / "a.csv").write_bytes(content.encode() if isinstance(content, str) else content)
    return files.read_network(tmp_path / "a.csv")


@pytest.mark.parametrize(
    "content",
    [
        CLEAN,
        CLEAN.encode("utf-16"),
        CLEAN.encode("cp1250"),
        CLEAN.replace(",", ";").replace(".", ","),
        CLEAN.replace(",", "\t"),
        CLEAN.replace(",", "  "),
        "My network\n\n" + CLEAN.replace("from,to,cost", " Source , TARGET , Weight"),
        CLEAN.replace("supply\nKriževci,6\nĐurđevac,-6", "demand\nKriževci,-6\nĐurđevac,6"),
    ],
)
def test_a_network_as_people_save_it(tmp_path, content):
    network = read(tmp_path, content)
    assert nx.to_dict_of_dicts(network) == {
        "Križevci": {"007": {"cost": 2.5, "capacity": 4}, "Đurđevac": {"cost": 9}},
        "007": {"Đurđevac": {"cost": 1}},
        "Đurđevac": {},
    }
    assert min_cost_flow.solve(network).objective == 4 * 3.5 + 2 * 9


def test_a_workbook_with_parallel_arcs_and_places(tmp_path):
    book = openpyxl.Workbook()
    for row in [
        ("from", "to", "cost", "lower"),
        (1, 2, 5, 1),
        (1, 2, 7),
        (),
        ("node", "x", "y"),
        (1, 0.5, 2),
    ]:
        book.active.append(row)
    book.save(tmp_path / "a.xlsx")
    network = files.read_network(tmp_path / "a.xlsx")
    assert dict(network["1"]["2"]) == {0: {"cost": 5, "lower": 1}, 1: {"cost": 7}}
    assert network.nodes["1"]["pos"] == (0.5, 2)


def test_commodities(tmp_path):
    network = read(
        tmp_path, CLEAN + "commodity,from,to,demand\ngrain,Križevci,Đurđevac,3\ncoal,Križevci,007,2\n"
    )
    best = column_generation.solve(Problem(network, network.graph["commodities"]))
    assert best.objective == pytest.approx(2 * 2.5 + 2 * 3.5 + 9)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("2.5", "cheap", "row 2: cost: 'cheap' is not a number"),
        ("capacity", "capacty", "did you mean 'capacity'"),
        ("2.5,4", "2.5,-4", "row 2: .*negative"),
        ("007,Đurđevac", "007,", "row 3: the cell under 'to' is empty"),
        ("from,to,cost,capacity\n", "", "no row of headings"),
        ("Đurđevac,-6", "Križevci,-6", "row 8: node 'Križevci' has an earlier row"),
    ],
)
def test_a_fault_gets_its_row(tmp_path, old, new, message):
    with pytest.raises(InputError, match=message):
        read(tmp_path, CLEAN.replace(old, new, 1))


def test_a_cost_for_the_way_back_is_not_passed_over(tmp_path):
    (path := tmp_path / "a.csv").write_text("source,target,cost,reverse_cost\nAsh,Bay,2,3")
    with pytest.raises(InputError, match="'reverse_cost' is about the way back"):
        files.read_network(path)
    assert list(files.read_network(path, skip=["reverse_cost"]).edges) == [("Ash", "Bay")]
