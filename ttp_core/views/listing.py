"""Show the package's real code inside a lesson, so that the two cannot drift apart."""

import inspect
import textwrap
from collections.abc import Callable

from IPython.display import Markdown


def source(*functions: Callable[..., object]) -> Markdown:
    """The source of these functions or classes, highlighted."""
    code = "\n\n".join(textwrap.dedent(inspect.getsource(function)) for function in functions)
    smaller = '<div style="--jp-code-font-size:11.5px">'  # so that a full line fits a 1280-pixel screen
    return Markdown(f"{smaller}\n\n```python\n{code}```\n\n</div>")
