"""Show real code inside a lesson, so that the two cannot drift apart."""

import ast
import inspect
import re
import textwrap
from collections.abc import Callable

from IPython.display import Markdown


def source(*functions: Callable[..., object], folded: bool = False) -> Markdown:
    """Show the source of these functions or classes in a notebook, as in `source(simplex.dantzig)`.

    If `folded`, it opens with a click. Returns Markdown, so make it the last line of its cell.
    """
    code = "\n\n".join(textwrap.dedent(inspect.getsource(function)) for function in functions)
    listing = f"```python\n{code}```"
    if folded:
        listing = f"<details><summary>How the package does it</summary>\n\n{listing}\n\n</details>"
    return Markdown(listing)


def as_written_by_hand(function: Callable[..., object]) -> str:
    """A function's source without its type annotations, as a student would write it."""
    code = textwrap.dedent(inspect.getsource(function))
    lines = code.splitlines()
    typed = [node for node in ast.walk(ast.parse(code)) if isinstance(node, ast.FunctionDef | ast.AnnAssign)]
    for node in sorted(typed, key=lambda node: node.lineno, reverse=True):
        first = node.lineno - 1
        if isinstance(node, ast.AnnAssign):
            lines[first] = re.sub(r": .*? = ", " = ", lines[first], count=1)
            continue
        for argument in ast.walk(node.args):
            if isinstance(argument, ast.arg):
                argument.annotation = None
        last = ((node.returns and node.returns.end_lineno) or node.lineno) - 1
        lines[first : last + 1] = [f"{' ' * node.col_offset}def {node.name}({ast.unparse(node.args)}):"]
    return "\n".join(lines) + "\n"
