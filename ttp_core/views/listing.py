"""Show the package's real code inside a lesson, so that the two cannot drift apart."""

import inspect
import textwrap
from collections.abc import Callable

from IPython.display import Markdown


def source(*functions: Callable[..., object]) -> Markdown:
    """The source of these functions or classes, highlighted."""
    code = "\n\n".join(textwrap.dedent(inspect.getsource(function)) for function in functions)
    return Markdown(f"```python\n{code}```")
