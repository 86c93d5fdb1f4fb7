"""Problems as HTML: the templates beside this file, and the plain data that fills them."""

from base64 import b64encode
from typing import Any

import jinja2

from ttp_core.exercises.practice import forms
from ttp_core.exercises.practice.question import Question

_TEMPLATES = jinja2.Environment(
    loader=jinja2.PackageLoader(__name__, ""), autoescape=True, trim_blocks=True, lstrip_blocks=True
)
_DPI = 125  # enough to print


def render(template: str, **values: Any) -> str:
    return _TEMPLATES.get_template(f"{template}.html").render(values)


def posed(title: str, question: Question) -> dict[str, Any]:
    """All that a student is shown. The picture is a PNG, since an untrusted notebook drops an SVG."""
    picture = None
    if drawn := question.picture and question.picture():
        png = b64encode(drawn.render("png", dpi=_DPI)).decode()
        picture = {"png": png, "alt": drawn.alt, "inches": float(drawn.get_figwidth())}
    return {
        "title": title,
        "story": question.story,
        "picture": picture,
        "tables": [table.html() for table in question.tables],
        "parts": [{"task": part.task} for part in question.parts],
    }


def comment(form: forms.Form) -> str:
    """The form of an answer, as a comment to stand above it."""
    return "\n".join(f"# {line}" for line in forms.guide(form))
