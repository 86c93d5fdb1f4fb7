"""What the site adds to the project's files: contents, a lesson's links, and a page for each algorithm."""

import re
from pathlib import Path

from nbformat import NotebookNode

_ALGORITHM = re.compile(r"(\]\((?:\.\./)?ttp_core/exercises/\w+/algorithm)\.py\)")


def front_page(source: Path, *, live: bool) -> str:
    parts = {
        "Lessons": sorted(source.glob("notebooks/*.ipynb")),
        "Manual": [*sorted(source.glob("docs/*.md")), source / "api/index.rst"],
    }
    readme = (source / "README.md").read_text(encoding="utf-8")
    page = [_under_title(readme, {"Run the course in your browser": "live/lab/index.html"} if live else {})]
    for caption, paths in parts.items():
        names = "\n".join(path.relative_to(source).with_suffix("").as_posix() for path in paths)
        page.append(f"```{{toctree}}\n:caption: {caption}\n:hidden:\n\n{names}\n```")
    return "\n\n".join(page)


def offer_links(lesson: NotebookNode, name: str, *, live: bool, slides: bool) -> None:
    links = {"Run in your browser": f"../live/lab/index.html?path=notebooks/{name}.ipynb"} if live else {}
    if slides:
        links |= {"Slides": f"../slides/{name}.html", "Handout": f"../handouts/{name}.html"}
    lesson.cells[0].source = _under_title(lesson.cells[0].source, links)


def _under_title(markdown: str, links: dict[str, str]) -> str:
    title, _, rest = markdown.partition("\n")
    row = "".join(f'<a href="{address}">{words}</a>' for words, address in links.items())
    return f'{title}\n\n<p class="ways-in">{row}</p>\n\n{rest}' if links else markdown


def show_algorithms(source: Path) -> None:
    """A link to an `algorithm.py` would download it. Lead each to a page that shows the file instead."""
    for file in source.glob("ttp_core/exercises/*/algorithm.py"):
        page = f"---\norphan: true\nnosearch: true\n---\n\n# {file.parent.name}/algorithm.py\n\n"
        page += "```{literalinclude} algorithm.py\n```\n\n{download}`Download it <algorithm.py>`\n"
        file.with_suffix(".md").write_text(page, encoding="utf-8")
    for path in [source / "index.md", *source.glob("docs/*.md"), *source.glob("notebooks/*.ipynb")]:
        path.write_text(_ALGORITHM.sub(r"\1.md)", path.read_text(encoding="utf-8")), encoding="utf-8")
