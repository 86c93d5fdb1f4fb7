"""A student's sheet as a notebook. Unless it is `solved`, it takes only the words and each answer's form."""

import json
import re
from html import escape
from string import ascii_lowercase
from typing import Any

from ttp_core.exercises.practice import forms, pages
from ttp_core.exercises.practice.homework.folder import Problems, Student

_INSTRUCTIONS = """\
These numbers are yours alone. Each part is worth one mark.

1. Run the cell below.
2. Type each answer in place of the dots, and run its cell. That checks its **form**, not whether it is right.
3. Run the last cell, save the notebook, and hand in this file.

Your notebook is read, not run. So type the values themselves, such as `7/3`, `2.33` or `"A B D"`, and keep \
each answer's name. Decimals need two places or more. Add any cells that you like for your working."""


def named(problems: Problems) -> list[dict[str, dict[str, Any]]]:
    """Each problem's parts, by the names that their answers go by: p1a, p1b, ..."""
    return [
        {f"p{place}{letter}": part for letter, part in zip(ascii_lowercase, problem["parts"], strict=False)}
        for place, problem in enumerate(problems, 1)
    ]


def written(title: str, student: Student, problems: Problems, *, solved: bool) -> str:
    expected = "".join(
        f"    {name!r}: {part['form']!r},\n" for parts in named(problems) for name, part in parts.items()
    )
    setup = (
        "# Run this cell first, and leave it as it is.\nfrom ttp_core.exercises.practice import Sheet\n\n"
        f'sheet = Sheet("{student.code}", {{\n{expected}}})'
    )
    cells = [
        _cell("markdown", "title", f"# {_as_text(title)}\n\nFor {_as_text(str(student))}. {_INSTRUCTIONS}"),
        _cell("code", "setup", setup, metadata={"jupyter": {"source_hidden": True}}),
    ]
    for place, (problem, parts) in enumerate(zip(problems, named(problems), strict=True), 1):
        cells.append(_statement(place, problem))
        for name, part in parts.items():
            form = part["form"]
            answer = forms.source(form, forms.read(form, part["answer"]) if solved else ...)
            cells += [
                _cell("markdown", f"{name}-task", f"**{name[1:]}.** {part['task']}"),
                _cell("code", name, f'{pages.comment(form)}\n{name} = {answer}\nsheet.check("{name}")'),
            ]
    cells += [_cell("markdown", "end", "## Before you hand it in"), _cell("code", "all", "sheet.check()")]
    kernel = {"name": "python3", "display_name": "Python 3", "language": "python"}
    metadata = {"kernelspec": kernel, "language_info": {"name": "python"}, "ttp_sheet": student.code}
    notebook = {"metadata": metadata, "nbformat": 4, "nbformat_minor": 5, "cells": cells}
    return json.dumps(notebook, indent=1, ensure_ascii=False)


def _statement(place: int, problem: dict[str, Any]) -> dict[str, Any]:
    blocks, more = [f"## {place}. {problem['title']}", problem["story"], *problem["tables"]], {}
    if picture := problem["picture"]:
        width = round(90 * picture["inches"])
        alt = escape(picture["alt"])
        blocks.append(f'<img src="attachment:p{place}.png" alt="{alt}" width="{width}">')
        more = {"attachments": {f"p{place}.png": {"image/png": picture["png"]}}}
    return _cell("markdown", f"p{place}", "\n\n".join(blocks), **more)


def _as_text(words: str) -> str:
    """A name must not be read as Markdown, HTML or a formula."""
    return re.sub(r"[^\w ,.()'-]|_", lambda sign: f"<span>&#{ord(sign[0])};</span>", words)


def _cell(kind: str, id_: str, source: str, **more: Any) -> dict[str, Any]:
    unrun: dict[str, Any] = {"execution_count": None, "outputs": []} if kind == "code" else {}
    return {"cell_type": kind, "id": id_, "metadata": {}, "source": source.splitlines(True)} | unrun | more
