"""Minimum cost flow problems in the DIMACS format.

    c any comment
    p min NODES ARCS
    n NODE SUPPLY
    a TAIL HEAD LOWER CAPACITY COST

Nodes are numbered from 1. A capacity of -1 or inf means unlimited.
"""

import math
import re
from pathlib import Path

import networkx as nx

from ttp_core.errors import InputError
from ttp_core.files.disk import naming, read_text

_MOST_NODES = 200_000
_FORMS = {"p": "p min NODES ARCS", "n": "n NODE SUPPLY", "a": "a TAIL HEAD LOWER CAPACITY COST"}
_NUMBER = re.compile(r"[-+]?(\d{1,40}\.?\d*|\.\d+)(e[-+]?\d{1,2})?", re.ASCII)
_UNLIMITED = re.compile(r"-1(\.0*)?|\+?(inf|infinity|infinite|unlimited|∞)")

_Arc = tuple[int, int, dict[str, float]]


def read_dimacs(path: str | Path) -> nx.DiGraph:
    """Read a network for `min_cost_flow.solve`: a DiGraph, or a MultiDiGraph if it has parallel arcs.

    The file at `path` may hold up to 20 MB and 200,000 nodes. Raises `InputError`, with the line, at a fault.
    """
    text = read_text(path)
    with naming(path):
        return _network(text)


def _network(text: str) -> nx.DiGraph:
    size: tuple[int, int] | None = None
    supply: dict[int, float] = {}
    arcs: list[_Arc] = []
    for place, line in enumerate(text.lower().replace("−", "-").split("\n"), start=1):
        kind, *fields = line.split() or ["c"]
        if kind.startswith("c"):
            continue
        with naming(f"line {place}"):
            if kind == "p" and size is None:
                size = _size(fields)
            elif kind not in _FORMS:
                raise InputError(f"a line starts with c, p, n or a, not {kind[:20]!r}.")
            elif kind == "p" or size is None:
                raise InputError(f"there must be one line {_FORMS['p']!r}, before the nodes and arcs.")
            elif len(fields) != len(_FORMS[kind].split()) - 1:
                raise InputError(f"the line should read {_FORMS[kind]!r}.")
            elif kind == "a":
                arcs.append(_arc(fields, size[0]))
            elif (node := _node(fields[0], size[0])) in supply:
                raise InputError(f"node {node} already has a supply.")
            else:
                supply[node] = _number(fields[1])
    if size is None:
        raise InputError(f"there is no line {_FORMS['p']!r}.")
    if len(arcs) != size[1]:
        raise InputError(f"the p line promises {size[1]} arcs, but there are {len(arcs)}.")

    parallel = len({arc[:2] for arc in arcs}) < len(arcs)
    network: nx.DiGraph = nx.MultiDiGraph() if parallel else nx.DiGraph()
    network.add_nodes_from((node, {"supply": supply.get(node, 0)}) for node in range(1, size[0] + 1))
    network.add_edges_from(arcs)
    return network


def _size(fields: list[str]) -> tuple[int, int]:
    if len(fields) != 3 or fields[0] != "min" or not all(field.isdecimal() for field in fields[1:]):
        raise InputError(f"the line should read {_FORMS['p']!r}. Only minimum cost flow problems are read.")
    nodes, arcs = (int(_number(field)) for field in fields[1:])
    if nodes > _MOST_NODES:
        raise InputError(f"{nodes:,} nodes are more than the limit of {_MOST_NODES:,}.")
    return nodes, arcs


def _arc(fields: list[str], nodes: int) -> _Arc:
    tail, head, lower, capacity, cost = fields
    data = {"cost": _number(cost)}
    if least := _number(lower):
        data["lower"] = least
    if not _UNLIMITED.fullmatch(capacity):
        data["capacity"] = _number(capacity)
    if not 0 <= least <= data.get("capacity", math.inf):
        raise InputError(f"the bounds are {lower} and {capacity}, but 0 ≤ LOWER ≤ CAPACITY must hold.")
    return _node(tail, nodes), _node(head, nodes), data


def _node(field: str, nodes: int) -> int:
    node = _number(field)
    if node != int(node) or not 1 <= node <= nodes:
        raise InputError(f"there is no node {field}: they are numbered from 1 to {nodes}.")
    return int(node)


def _number(field: str) -> float:
    if not _NUMBER.fullmatch(field):
        raise InputError(f"{field[:20]!r} is not a number. Write it like 1250 or -0.5.")
    return int(field) if field.lstrip("+-").isdecimal() else float(field)
