"""A network from a sheet: a row for each arc, and if wanted a table of nodes and one of commodities."""

import math
from collections import Counter
from collections.abc import Collection, Mapping
from itertools import pairwise
from pathlib import Path
from typing import Any

import networkx as nx

from ttp_core.errors import InputError
from ttp_core.files import network_tables as doubts
from ttp_core.files.disk import Report, naming, read_bytes, to_stderr
from ttp_core.files.options import controls
from ttp_core.files.sheets.cells import is_numeric, read_name, read_number
from ttp_core.files.sheets.grid import Row, read_grid
from ttp_core.files.sheets.headings import field_of, vocabulary
from ttp_core.files.sheets.tables import Hints, find_tables, with_hints
from ttp_core.files.stops import folded, some
from ttp_core.graphs import lookalikes
from ttp_core.graphs.network import checked
from ttp_core.multicommodity import Commodity, Problem

_WORDS = vocabulary(
    tail="from,from node,from station,from node id,source,origin,start,von,od",
    head="to,to node,to station,to node id,target,sink,destination,end,nach,do",
    cost="weight,length,unit cost,kosten,cijena,trošak",
    capacity="cap,upper,upper bound,kapazität,kapacitet",
    lower="lower bound",
    node="station,vertex",
    commodity="",
    supply="",
    demand="",
    x="",
    y="",
)
_TABLES = {  # the heading that marks a table: the columns that hold its names, and its numbers
    "tail": (("tail", "head"), {"cost", "capacity", "lower"}),
    "node": (("node",), {"supply", "demand", "x", "y"}),
    "commodity": (("commodity", "tail", "head"), {"demand"}),
}
_USUAL = {"tail": "from", "head": "to"}
_UNLIMITED = {"inf", "infinity", "∞", "unlimited", "none", "-", "–"}

_Arc = tuple[str, str, dict[str, Any]]


def read_network(
    path: str | Path,
    *,
    columns: Mapping[str, str] | None = None,
    skip: Collection[str] = (),
    both_ways: bool | None = None,
    encoding: str | None = None,
    report: Report = to_stderr,
) -> nx.DiGraph:
    """Read arcs (`from`, `to`, `cost`, `capacity`, `lower`) and nodes (`node`, `supply`, `x`, `y`).

    Names stay text, and an empty capacity is unlimited. Two rows with the same ends are parallel arcs, and
    make the result a `MultiDiGraph`. A third table (`commodity`, `from`, `to`, `demand`) becomes
    `network.graph["commodities"]`.

    Args:
        path: a CSV file or a workbook, of up to 20 MB.
        columns: what a heading stands for: `{"distance": "cost", "column 1": "from"}`.
        skip: the columns, rows and tabs to leave out: `["year", "row 3"]`.
        both_ways: does a row give an arc each way, each with the whole capacity? Needed only if the file
            says that it is undirected.
        encoding: that of a CSV file which is not UTF-8; needed only when the error says so.
        report: is told whatever had to be assumed.

    Raises:
        InputError: with the row, at whatever is not understood.
    """
    content, hints = read_bytes(path), Hints(columns=columns, skip=skip)
    arcs: list[_Arc] = []
    nodes: dict[str, dict[str, Any]] = {}
    commodities: list[Commodity] = []
    with controls(columns="columns=", skip="skip=", encoding="encoding="), naming(path):
        grid = with_hints(read_grid(content, _WORDS, encoding, report, spaces=True), _WORDS, hints)
        pairs = (pair for page in grid.pages for pair in pairwise(page + page[-1:]))
        headers = {id(row) for row, below in pairs if _is_header(row, below)}
        above, tables = find_tables(grid, _WORDS, lambda row: id(row) in headers, hints, report)
        if not any("tail" in table.columns for table in tables):
            raise InputError(
                "no row of headings was found; head the columns 'from', 'to', 'cost' and 'capacity', or say "
                "which is which with columns={'column 1': 'from', 'column 2': 'to'}"
            )
        tables = [doubts.with_node_heading(table, report) for table in tables]
        same = doubts.same_numbers(tables, report)
        for table in tables:
            kind = next((name for name in ("commodity", "tail") if name in table.columns), "node")
            if kind == "tail" and "head" in table.columns:
                doubts.refuse_nodes_among_arcs(table)
                if both_ways is None:
                    doubts.refuse_undirected(
                        table, [*above, *(row for row in grid.pages[0] if row[0][:1] == "#")]
                    )
            doubtful = doubts.doubtful_columns(table, kind)
            for row, record in zip(table.rows, table.records(report), strict=True):
                with naming(record.place):
                    names, numbers = _read_row(record.cells, *_TABLES[kind], grid.decimal_marks)
                    names[-2:] = [same.get(name, name) for name in names[-2:]]
                    others = {table.header[c]: row[c].replace(",", ".") for c in doubtful if row[c]}
                    if kind == "tail":
                        arcs.append((names[0], names[1], numbers | others))
                    elif kind == "commodity":
                        commodities.append(_commodity(names, numbers))
                    elif nodes.setdefault(names[0], data := _node(numbers, others)) != data:
                        raise InputError(f"node {names[0]!r} has an earlier row, with other numbers")
        doubts.refuse_unread_tabs(above, tables, {name for arc in arcs for name in arc[:2]})
        arcs += [(head, tail, data) for tail, head, data in arcs if both_ways and head != tail]
        network = _network(arcs, nodes, Path(path).stem, report)
        checked(network, uses=())
        if commodities:
            network.graph["commodities"] = Problem(network, commodities).commodities
    if unread := [row.place for row in above if len(row.filled) > 2]:
        report(f"Above the headings, and so ignored: {some(unread)}.")
    return network


def _is_header(row: Row, below: Row) -> bool:
    if any(map(is_numeric, row.cells)):  # "source, target, 5" is an arc
        return False
    fields = [field_of(cell, _WORDS) for cell in row.filled]
    if {"tail", "head"} <= set(fields) or ("node" in fields and _TABLES["node"][1] & set(fields)):
        return True
    supplies = [lookalikes.suggests(cell, "supply") for cell in row.filled[1:]]
    of_nodes = "node" in fields and (len(fields) > 2 or any(supplies) or None not in fields)
    of_something = fields[1:2] in (["supply"], ["demand"]) or (len(fields) > 2 and {"x", "y"} <= set(fields))
    return (
        bool(supplies)
        and any(map(is_numeric, below.cells[1:]))
        and (of_nodes or (of_something and row.after_blank))
    )


def _read_row(
    cells: dict[str, str], ends: tuple[str, ...], fields: set[str], marks: set[str]
) -> tuple[list[str], dict[str, float]]:
    if missing := [end for end in ends if end not in cells]:
        raise InputError(f"the cell under {_USUAL.get(missing[0], missing[0])!r} is empty")
    numbers = {}
    for field, cell in cells.items():
        with naming(field):
            if field not in {*ends, *fields}:
                raise InputError("arcs, nodes and commodities each need a table with its own headings")
            if field in fields and not (field == "capacity" and cell.lower() in _UNLIMITED):
                numbers[field] = read_number(cell, ".," if field in "xy" else marks)
    if not 0 <= numbers.get("lower", 0) <= numbers.get("capacity", math.inf):
        raise InputError("the lower bound must lie between 0 and the capacity, and neither may be negative")
    return [read_name(cells[end]) for end in ends], numbers


def _node(numbers: dict[str, float], others: dict[str, str]) -> dict[str, Any]:
    if ("x" in numbers) != ("y" in numbers):
        raise InputError("a place on the map needs both x and y")
    place = {"pos": (numbers["x"], numbers["y"])} if "x" in numbers else {}
    supply = {"supply": numbers.get("supply", 0) - numbers.get("demand", 0)}
    return ({} if others and not numbers.keys() & {"supply", "demand"} else supply) | place | others


def _commodity(names: list[str], numbers: dict[str, float]) -> Commodity:
    if "demand" not in numbers:
        raise InputError("the demand is missing")
    return Commodity(names[0], names[1], names[2], numbers["demand"])


def _network(arcs: list[_Arc], nodes: dict[str, dict[str, Any]], name: str, report: Report) -> nx.DiGraph:
    if not arcs:
        raise InputError("there are no arcs under the headings")
    parallel = len({arc[:2] for arc in arcs}) < len(arcs)
    network: nx.DiGraph = nx.MultiDiGraph(name=name) if parallel else nx.DiGraph(name=name)
    network.add_nodes_from(nodes.items())
    network.add_edges_from(arcs)
    looks = {node: folded(node).lstrip("0") for node in network}
    spellings = Counter(looks.values())
    if alike := [repr(node) for node in network if spellings[looks[node]] > 1]:
        report(f"These are different nodes, though spelt alike: {some(alike)}.")
    if lonely := [repr(node) for node in nx.isolates(network)]:
        report(f"No arc touches {some(lonely)}.")
    if free := sum("cost" not in numbers for _, _, numbers in arcs):
        report(f"Arcs with no cost, which count as free: {free} of {len(arcs)}.")
    return network
