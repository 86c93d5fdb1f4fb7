import pytest

from ttp_core import files, min_cost_flow
from ttp_core.errors import InputError

SMALL = "c invented\np min 4 3\nn 1 2.5\nn 3 -2.5\na 1 2 0 -1 1\na 2 3 0 9 1\na 2 3 1 9 4\n"


def read(tmp_path, text, encoding="utf-8"):
    path = tmp_path / "small.min"
    path.write_bytes(text.encode(encoding))
    return files.read_dimacs(path)


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        (SMALL, "utf-8"),
        (SMALL.replace("\n", "\r\n"), "utf-8-sig"),
        (SMALL.replace(" ", "\t").replace("\n", " \n\n  "), "utf-16"),
        (SMALL.upper().rstrip(), "utf-8"),
    ],
)
def test_parallel_arcs_bounds_and_lone_nodes_survive(tmp_path, text, encoding):
    graph = read(tmp_path, text, encoding)
    assert dict(graph.nodes(data="supply")) == {1: 2.5, 2: 0, 3: -2.5, 4: 0}
    assert list(graph.edges.values()) == [
        {"cost": 1},
        {"cost": 1, "capacity": 9},
        {"cost": 4, "lower": 1, "capacity": 9},
    ]
    assert min_cost_flow.solve(graph).objective == 2.5 + 1.5 + 4


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("p min", "p max", "line 2: .* Only minimum cost flow"),
        ("p min 4 3\n", "", "line 2: there must be one line"),
        ("min 4", "min 4000000000", "more than the limit"),
        ("a 2 3 1 9 4\n", "", "promises 3 arcs, but there are 2"),
        ("a 1 2", "a 1 5", "line 5: there is no node 5"),
        ("n 3", "n 1", "line 4: node 1 already"),
        ("1 2.5", "1 2,5", "line 3: '2,5' is not a number"),
        ("1 9 4", "1 9 nan", "line 7: 'nan' is not a number"),
        ("1 9 4", "9 1 4", "line 7: the bounds are 9 and 1"),
        ("1 9 4", "1 9", "line 7: the line should read"),
        ("n 1", "x 1", "line 3: a line starts with"),
        (SMALL, "c nothing", "there is no line 'p min"),
    ],
)
def test_faults_are_placed(tmp_path, old, new, message):
    with pytest.raises(InputError, match=rf"small\.min: .*{message}"):
        read(tmp_path, SMALL.replace(old, new))
