"""The API reference: a page of autodoc for each public module, with the docstrings whole."""

import inspect
import re
import textwrap
from collections.abc import Iterator
from importlib import import_module
from pathlib import Path
from types import ModuleType
from typing import Any

# In the order in which the course meets them. Each brings the submodules that it exports.
PAGES = {
    "graphs": [],
    "min_cost_flow": [],
    "max_flow": [],
    "decomposition": [],
    "simplex": [],
    "branch_and_bound": [],
    "multicommodity": [],
    "lagrangian": [],
    "column_generation": [],
    "routing": [],
    "timetabling": ["timetabling.what_if"],
    "files": [],
    "examples": ["examples.programs", "examples.freight", "examples.crews", "examples.corridors"],
    "widgets": [],
    "views": ["tables"],
    "exercises": [],
    "practice": [],
    "course": [],
    "slides": [],
    "errors": [],
}
_ITEM = re.compile(r"([-*]|\d+\.) ")


def write(folder: Path) -> None:
    folder.mkdir()
    for name, others in PAGES.items():
        parts, seen = [_heading(name, "=")], set[int]()
        if name == "practice":  # these three are imported from ttp_core itself
            parts += [
                f".. autofunction:: ttp_core.{each}" for each in (name, "set_homework", "mark_homework")
            ]
        for module in others if name == "practice" else [name, *others]:
            parts += _entries(import_module(f"ttp_core.{module}"), name, seen)
        (folder / f"{name}.rst").write_text("\n\n".join(parts) + "\n", encoding="utf-8")
    contents = ".. toctree::\n   :maxdepth: 1\n\n" + textwrap.indent("\n".join(PAGES), "   ")
    opening = "The public names of `ttp_core`, with what Shift+Tab shows of each."
    (folder / "index.rst").write_text(f"{_heading('API reference', '=')}\n\n{opening}\n\n{contents}\n")


def _heading(title: str, rule: str) -> str:
    return f"{title}\n{rule * len(title)}"


def _entries(module: ModuleType, page: str, seen: set[int]) -> Iterator[str]:
    """Functions, then classes, then submodules."""
    if id(module) in seen:
        return
    seen.add(id(module))
    if (name := module.__name__.removeprefix("ttp_core.")) != page:
        yield _heading(name, "-")
    yield f".. automodule:: {module.__name__}"
    members = _public(module)
    yield from (f".. autofunction:: {name}" for name, member in members.items() if inspect.isfunction(member))
    for name in (name for name, member in members.items() if inspect.isclass(member)):
        yield f".. autoclass:: {name}\n   :members:"
    for member in filter(inspect.ismodule, members.values()):
        yield from _entries(member, page, seen)


def _public(module: ModuleType) -> dict[str, Any]:
    """What `__all__` lists, or else what the module itself defines without an underscore."""
    if hasattr(module, "__all__"):
        return {name: getattr(module, name) for name in module.__all__}
    members = {name: member for name, member in vars(module).items() if not name.startswith("_")}
    return {name: member for name, member in members.items() if inspect.getmodule(member) is module}


def as_rst(docstring: str) -> str:
    """Our docstrings are plain text with `code`, lists, examples, and formulas set off by an indent.

    >>> print(as_rst("Two `Step`s cost |z*|:\\n    z = cx"))
    Two \\ ``Step``\\ s cost \\|z\\*\\|:
    <BLANKLINE>
    .. code-block:: text
    <BLANKLINE>
        z = cx
    """
    parts = []
    for paragraph in filter(str.strip, re.split(r"\n\s*\n", docstring)):
        prose, prompt, example = paragraph.partition(">>> ")
        if prompt and not prose.rpartition("\n")[2].strip():
            parts += [as_rst(prose), textwrap.dedent(prose.rpartition("\n")[2] + prompt + example)]
        elif items := re.search(rf"^{_ITEM.pattern}", paragraph, re.M):
            lines = re.split(rf"\n(?={_ITEM.pattern.replace('(', '(?:', 1)})", paragraph[items.start() :])
            parts += [_inline(paragraph[: items.start()]), "\n".join(map(_item, lines))]
        elif set_off := re.search(r"^\s+\S|^\|", paragraph, re.M):
            block = textwrap.indent(textwrap.dedent(paragraph[set_off.start() :]), "    ")
            parts += [_inline(paragraph[: set_off.start()]), f".. code-block:: text\n\n{block}"]
        else:
            parts.append(_inline(paragraph))
    return "\n\n".join(filter(None, parts))


def _item(text: str) -> str:
    mark, _, words = text.partition(" ")
    return f"{mark} {_inline(words)}"


def _inline(text: str) -> str:
    def translated(match: re.Match[str]) -> str:
        return rf"\ ``{match[1].strip()}``\ " if match[1] else match[2] or f"\\{match[0]}"

    marks = r"`([^`]+)`|((?<!\S)\*[A-Za-z][\w -]*\w\*(?![\w*]))|[\\*|`_]"
    return re.sub(marks, translated, " ".join(text.split()))
