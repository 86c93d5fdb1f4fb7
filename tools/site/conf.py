"""Sphinx's settings for the site."""

from importlib.metadata import distribution
from pathlib import Path

from sphinx.application import Sphinx

from tools.site.reference import as_rst

project = html_title = "Network optimisation"
extensions = ["myst_nb", "sphinx.ext.autodoc", "sphinx.ext.viewcode"]
include_patterns = [
    "index.md",
    "api/*.rst",
    "docs/*.md",
    "notebooks/*.ipynb",
    "ttp_core/exercises/*/algorithm.md",
]
smartquotes = False  # it would turn --options into dashes

myst_enable_extensions = ["dollarmath"]
myst_dmath_double_inline = True
myst_heading_anchors = 3
nb_execution_mode = "off"
nb_mime_priority_overrides = [("html", "application/vnd.jupyter.widget-view+json", None)]
nb_render_markdown_format = "myst"
nb_render_text_lexer = "none"

html_theme = "furo"
html_show_copyright = html_show_sphinx = html_copy_source = False
html_show_search_summary = False  # summaries are fetched, which a browser forbids for file:// pages
html_css_files = ["course.css"]

# This one file holds all of MathJax, fonts included.
mathjax_path = "tex-svg-full.js"
_mathjax = distribution("sphinx-mathjax-offline").locate_file("sphinx-mathjax-offline/static/mathjax")
html_static_path = ["course.css", str(Path(str(_mathjax), mathjax_path))]
html_search_scorer = str(Path(__file__).with_name("lessons_first.js"))

default_role = "literal"
add_module_names = False
toc_object_entries_show_parents = "hide"
autodoc_member_order = "bysource"
autodoc_typehints = "none"  # the types are one click away, in the source
autodoc_preserve_defaults = True
autodoc_inherit_docstrings = False


def _translate(_app: object, _kind: str, _name: str, _thing: object, _options: object, lines: list) -> None:
    lines[:] = [*as_rst("\n".join(lines)).splitlines(), ""]


def setup(app: Sphinx) -> None:
    app.connect("autodoc-process-docstring", _translate)
