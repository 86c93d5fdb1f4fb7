"""A lesson as a handout: its text and pictures, with room to write in place of every answer and all help."""

import ast
import re
from collections.abc import Iterator
from pathlib import Path

from bs4 import Tag
from nbformat import NotebookNode

from ttp_core.slides import blocks

_HOLDS_HELP = re.compile(r"\b(Exercise|OpenQuestion|Build)\(|\b(hint|solution)\s*=\s*r?[\"']")
_CHECK = re.compile(r"\.(check|require)\(")


def page(notebook: NotebookNode, path: Path) -> str:
    """The handout of a notebook that has been run. `path` is where it lies."""
    parts: list[Tag] = []
    proof_is_due = False
    for cell in notebook.cells:
        if cell.cell_type == "code":
            parts += _code_cell(cell)
        elif cell.cell_type == "markdown":
            text = blocks.of_text(cell, path.parent)
            is_answer = proof_is_due and not cell.source.startswith("#")
            is_private = (cell.metadata.get("slideshow") or {}).get("slide_type") == "notes"
            parts += _room(12) if is_answer else [] if is_private else text
            proof_is_due = "<summary>Model proof" in cell.source
    shown = [block for block in parts if block.name != "details" and not block.has_attr("data-point")]
    for hidden in [inner for block in shown for inner in block.select("details, [data-point]")]:
        hidden.extract()
    title = next((block.get_text() for block in shown if block.name == "h1"), path.stem)
    return blocks.filled("handout.html", title=title, blocks=shown)


def _code_cell(cell: NotebookNode) -> Iterator[Tag]:
    verdict = blocks.verdict(cell)
    if verdict or _HOLDS_HELP.search(cell.source):
        stub = "" if _HOLDS_HELP.search(cell.source) else _stub(cell.source, verdict.startswith("○"))
        if stub:
            yield blocks.listing(stub)
        if verdict:
            yield from _room(10 if "def " in stub else 5)
        return
    outputs = blocks.of_outputs(cell, live=False)
    if cell.source.strip() and not any(block.name == "details" for block in outputs):
        only_draws = "\n" not in cell.source.strip() and outputs and outputs[0].name != "pre"
        yield from outputs if only_draws else [blocks.listing(cell.source), *outputs]


def _stub(code: str, is_blank: bool) -> str:
    """What is asked for. A lecturer's own copy may hold their answer, so of that only the heads are kept."""
    try:
        statements = ast.parse(code).body
    except SyntaxError:
        return ""
    lines, kept = code.splitlines(), []
    for statement in statements:
        text = lines[statement.lineno - 1 : statement.end_lineno]
        is_open = is_blank and any(getattr(node, "value", None) is ... for node in ast.walk(statement))
        if isinstance(statement, ast.FunctionDef) and not (is_open and len(statement.body) > 2):
            first = statement.body[0]
            end = first.end_lineno if ast.get_docstring(statement) else first.lineno - 1
            kept.append("\n".join(lines[statement.lineno - 1 : end]))
        elif is_open and not (_CHECK.search(text[0]) and text[-1].endswith("(...)")):
            kept.append("\n".join(text))
    return "\n\n".join(filter(None, kept))


def _room(lines: int) -> list[Tag]:
    return blocks.parsed(f'<div class="room">{"<hr>" * lines}</div>')
