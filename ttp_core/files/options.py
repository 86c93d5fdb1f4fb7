"""How a message names an option: as a flag and an argument, or on a screen as the control that is there."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar

_CONTROLS: ContextVar[Mapping[str, str]] = ContextVar("controls")
_FLAGS = {"layout": "read-as", "columns": "column", "route_types": "route-type"}
_SWITCHES = ("both_ways", "through_only")


def option(name: str) -> str:
    """What to call the argument `name` in a message.

    >>> with controls(via="the menu 'via'"):
    ...     option("via"), option("layout")
    ("the menu 'via'", '--read-as (layout= in Python)')
    """
    flag = "--" + _FLAGS.get(name, name.replace("_", "-"))
    return _CONTROLS.get({}).get(name, flag if name in _SWITCHES else f"{flag} ({name}= in Python)")


@contextmanager
def controls(**names: str) -> Iterator[None]:
    """Within this, messages call these arguments by these `names`."""
    token = _CONTROLS.set(names)
    try:
        yield
    finally:
        _CONTROLS.reset(token)
