"""Imports point downwards, or sideways without a cycle."""

import ast
from pathlib import Path

import networkx as nx
import pytest

PACKAGE = Path(__file__).parent.parent / "ttp_core"
FLOORS = {
    1: "errors status tables latex_text runs master pulp_models moved decoding",
    2: "graphs min_cost_flow decomposition simplex branch_and_bound multicommodity lagrangian "
    "column_generation timetabling max_flow routing",
    3: "examples files views",
    4: "exercises widgets course",
    5: "cli __main__ slides",
}
FLOOR_OF = {part: floor for floor, parts in FLOORS.items() for part in parts.split()}
LOWEST_FLOOR_OF = {
    "matplotlib": 3,
    "IPython": 3,
    "pathlib": 3,
    "openpyxl": 3,
    "ipywidgets": 4,
    "anywidget": 4,
}
MODULES = {
    ".".join(path.relative_to(PACKAGE.parent).with_suffix("").parts).removesuffix(".__init__"): path
    for path in sorted(PACKAGE.rglob("*.py"))
    if path != PACKAGE / "__init__.py"
}


def imports(module):
    for node in ast.walk(ast.parse(MODULES[module].read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            assert node.level == 0, f"{module} has a relative import"
            for alias in node.names:
                yield name if (name := f"{node.module}.{alias.name}") in MODULES else node.module


def floor(module):
    top, *below = module.split(".")
    return FLOOR_OF[below[0]] if top == "ttp_core" and below else LOWEST_FLOOR_OF.get(top, 0)


@pytest.mark.parametrize("module", MODULES)
def test_nothing_is_imported_from_a_higher_floor(module):
    assert [name for name in imports(module) if floor(name) > floor(module)] == []


def test_there_is_no_cycle():
    graph = nx.DiGraph((module, name) for module in MODULES for name in imports(module) if name in MODULES)
    assert next(nx.simple_cycles(graph), None) is None


@pytest.mark.parametrize("module", [name for name in MODULES if ".exercises.lesson" in name])
def test_a_lesson_imports_only_from_earlier_ones(module):
    lessons = {name.split(".")[2] for name in imports(module) if name.startswith("ttp_core.exercises.le")}
    assert "legacy" not in lessons
    assert [lesson for lesson in lessons if lesson > module.split(".")[2]] == []
