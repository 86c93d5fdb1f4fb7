"""A cell's text and outputs as blocks of HTML that ask for no other file, and the page that holds them."""

import mimetypes
import re
from base64 import b64encode
from html import escape
from importlib.metadata import distribution
from pathlib import Path
from typing import Any
from urllib.parse import unquote

import jinja2
from bs4 import BeautifulSoup, Comment, Tag
from markdown_it import MarkdownIt
from mdit_py_plugins.amsmath import amsmath_plugin
from mdit_py_plugins.dollarmath import dollarmath_plugin
from nbformat import NotebookNode
from pygments import highlight
from pygments.formatters import HtmlFormatter
from pygments.lexers import PythonLexer

from ttp_core.files.disk import read_bytes, to_stderr
from ttp_core.slides.running import FRAME

_VERDICTS = ("○ Not answered", "✔ Right", "✘ Not yet", "An open question")
_WHOSE_CODE = re.compile(r"^(The course's version stands in for .*|This is all your own code\.)\n", re.M)


def _formula(tex: str, options: dict[str, Any]) -> str:
    return rf"\[{escape(tex)}\]" if options["display_mode"] else rf"\({escape(tex)}\)"


def _coloured(code: str, language: str = "python", _attributes: str = "") -> str:
    return highlight(code, PythonLexer(), HtmlFormatter(nowrap=True)) if language == "python" else ""


_MARKDOWN = MarkdownIt("commonmark", {"highlight": _coloured}).enable(["table", "strikethrough"])
_MARKDOWN.use(dollarmath_plugin, double_inline=True, renderer=_formula).use(amsmath_plugin)


def parsed(html: str) -> list[Tag]:
    return [block for block in BeautifulSoup(html, "html.parser").children if isinstance(block, Tag)]


def listing(code: str, start: int = 0, stop: int | None = None) -> Tag:
    """These lines of some Python, coloured."""
    pairs = list(zip(code.strip("\n").split("\n"), _coloured(code).split("\n"), strict=False))[start:stop]
    # A line that is too long goes on beneath its own indentation.
    lines = (
        f'<div style="--hang:{len(line) - len(line.lstrip()) + 8}ch">{html} </div>' for line, html in pairs
    )
    return parsed(f"<pre>{''.join(lines)}</pre>")[0]


def of_text(cell: NotebookNode, folder: Path) -> list[Tag]:
    """A Markdown cell. What stands in a `<!-- slide … -->` comes too, marked `data-point`."""
    soup = BeautifulSoup(_MARKDOWN.render(cell.source), "html.parser")
    for comment in soup.find_all(string=lambda text: isinstance(text, Comment)):
        points = re.fullmatch(r"\s*slide\b:?(.*)", str(comment), re.S)
        blocks = parsed(_MARKDOWN.render(points[1].strip())) if points else []
        for block in blocks:
            block["data-point"] = ""
        comment.replace_with(*blocks) if blocks else comment.extract()
    for link in soup.select("a:not([href^=http])"):  # the other lessons are not beside this page
        link.unwrap()
    for image in soup.select("img[src]:not([src^='data:'])"):
        _embed(image, cell, folder)
    return parsed(str(soup))


def _embed(image: Tag, cell: NotebookNode, folder: Path) -> None:
    name = unquote(str(image["src"]))
    if attached := cell.get("attachments", {}).get(name.removeprefix("attachment:")):
        image["src"] = "data:{};base64,{}".format(*next(iter(attached.items())))
    elif re.match("(https?:)?//", name):
        to_stderr(f"{name} is left out, since it needs the network. Save it beside the notebook.")
        image.replace_with(f"[{image.get('alt') or name}]")
    else:
        image["src"] = _address(mimetypes.guess_type(name)[0] or "image/png", read_bytes(folder / name))


def _address(kind: str, content: bytes) -> str:
    return f"data:{kind};base64,{b64encode(content).decode()}"


def verdict(cell: NotebookNode) -> str:
    """What this cell's check says, if it has one."""
    texts = (output.get("data", {}).get("text/plain", "") for output in cell.get("outputs", []))
    return next((text for text in texts if text.startswith(_VERDICTS)), "")


def of_outputs(cell: NotebookNode, *, live: bool) -> list[Tag]:
    """What a code cell shows, but for verdicts. Unless `live`, a widget is its first frame."""
    return [block for output in cell.outputs for block in parsed(_shown(output, live))]


def _shown(output: NotebookNode, live: bool) -> str:
    data = output.get("data", {})
    if frame := data.get(FRAME):
        if live and frame["kind"] in ("stepper", "diagram"):
            return f'<div class="live" data-steps="{frame.get("steps", 1)}">{data["text/html"]}</div>'
        return _still(frame, live)
    if data.get("text/plain", "").startswith(_VERDICTS) or output.get("name") == "stderr":
        return ""
    if "text/html" in data:
        return f'<div class="result">{data["text/html"]}</div>'
    if "image/svg+xml" in data:
        return f'<figure><img src="{_address("image/svg+xml", data["image/svg+xml"].encode())}"></figure>'
    if kind := next((kind for kind in ("image/png", "image/jpeg") if kind in data), None):
        return f'<figure><img src="data:{kind};base64,{data[kind]}"></figure>'
    if text := data.get("text/markdown") or data.get("text/latex"):
        return _MARKDOWN.render(text)
    error = output.output_type == "error" and f"{output.ename}: {output.evalue}"
    text = error or data.get("text/plain") or _WHOSE_CODE.sub("", output.get("text", ""))
    return f'<pre class="printed">{escape(text)}</pre>' if text.strip() else ""


def _still(frame: dict[str, Any], on_a_slide: bool) -> str:
    if frame["kind"] == "playground":  # its sentence says where to click, and its tables wait for that
        frame = frame | {"sentence": ""} | ({"tables": []} if on_a_slide and frame["picture"] else {})
    parts = [f'<div class="result">{table}</div>' for table in frame["tables"]]
    if picture := frame["picture"]:
        address = _address("image/svg+xml", picture["svg"].encode())
        parts.insert(0, f'<figure><img src="{address}" alt="{escape(picture["alt"])}"></figure>')
    if frame["sentence"]:
        parts.append(f'<p class="caption">{escape(frame["sentence"])}</p>')
    return "".join(parts)


def filled(template: str, **values: Any) -> str:
    """One of the pages in `static`, with the libraries that it names written into it."""

    def library(package: str, file: str) -> str:
        text = Path(str(distribution(package).locate_file(file))).read_text(encoding="utf-8")
        return re.sub(r"<(?=/script|!--)", r"\\x3C", text)  # or the page's parser would end the script there

    pages = jinja2.Environment(loader=jinja2.PackageLoader("ttp_core.slides", "static"), trim_blocks=True)
    colours = HtmlFormatter(style="xcode").get_style_defs("pre")
    return pages.get_template(template).render(library=library, colours=colours, **values)
