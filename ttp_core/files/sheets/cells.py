"""What one cell says: a number, a time or a name."""

import re
import unicodedata
from collections.abc import Collection, Iterable
from contextlib import suppress
from functools import lru_cache

from ttp_core.errors import InputError
from ttp_core.files.options import option
from ttp_core.files.sheets.headings import is_reserved

TIME_STYLES = ("minutes", "hhmm", "h.mm")  # how to read a time that could be a plain number
AS_A_NAME = "'\u2060"  # put before a cell that the user says is a name

_CLOCK = re.compile(
    r"(?P<minus>-)?(?P<hours>\d{1,5})"
    r"(?:\s*[:.,h]\s*(?P<minutes>[0-5]\d)(?:[:.](?P<seconds>[0-5]\d(?:[.,]\d{1,6})?))?)?"
    r"\s*(?:(?P<half>[ap])(?:\.?\s?m\.?|(?(minutes)|(?!)))|h)?\s*(?:\(?\+(?P<days>\d{1,3})\)?)?"
)
_DATED = re.compile(
    r"(?P<date>\d{4}[-/.]\d\d?[-/.]\d\d?|\d\d?[-/.]\d\d?[-/.]\d{2,4})\.?[ t,]+"
    r"(?P<time>\d\d?:.*?)(?P<zone>z|[-+]\d\d:?\d\d)?(?P<days>\+\d{1,3})?"
)
_HALF = re.compile(r"[ap]\.? ?m\.?", re.I)
_BLANK = re.compile(
    r"[-–—|↓↑.…:·x~ ]+|pass|passes|no[n -]*stop|n/a|none", re.I
)  # printed where there is no value
_GROUPED = re.compile(r"[-+]?[1-9]\d{0,2}(?P<mark>[., '’])\d{3}(?:(?P=mark)\d{3})*(?P<rest>[.,]\d+)?")
_NUMBER = re.compile(r"[-+]?(\d+[.,]?\d*|[.,]\d+)(e[-+]?\d{1,3})?", re.ASCII)
_PLAINLY_DECIMAL = re.compile(r"-?(?:\d+(?=[.,]\d$|[.,]\d{4}|,\d\d$)|0(?=[.,]\d{3}$))([.,])\d+")
# A spreadsheet would run these as formulas, or turn them into numbers, dates and truth values.
_NOT_KEPT_AS_TEXT = re.compile(
    r"[=+\-@].*|(?![1-9]\d{0,10}$)[\d.,($][\d.,:/%eE+\-) ]*|true|false", re.I | re.S
)
_PLAIN_SIGNS = str.maketrans(
    "−０１２３４５６７８９：．", "-0123456789:."
)  # East Asian keyboards type wide ones


def decimal_marks(cells: Iterable[str]) -> set[str]:
    """The marks that some cell can only be using as a decimal mark."""
    return {match[1] for cell in cells if (match := _PLAINLY_DECIMAL.fullmatch(cell))}


def read_number(cell: str, marks: Collection[str] = ".,") -> float:
    """A number with either decimal mark. One like 1,250 is read only if `marks` holds its mark.

    >>> read_number("2,5"), read_number("1 200"), read_number("1.200,5"), read_number("7")
    (2.5, 1200, 1200.5, 7)
    """
    text = _plain(cell)
    if grouped := _GROUPED.fullmatch(text):
        mark = grouped["mark"]
        if (
            mark not in ".,"
            or (grouped["rest"] or mark)[0] != mark
            or (text.count(mark) > 1 and not grouped["rest"])
        ):
            text = text.replace(mark, "")
        elif mark not in marks and not grouped["rest"]:
            raise InputError(
                f"{cell!r} may have a decimal mark or a thousands mark; "
                f"write {text.replace(mark, '')} or {text}0"
            )
    if not _NUMBER.fullmatch(text) or not abs(value := float(text.replace(",", "."))) < 1e15:
        raise InputError(
            f"{cell[:40]!r} is not a number" + (" of ordinary size" if _NUMBER.fullmatch(text) else "")
        )
    return int(value) if value.is_integer() else value


@lru_cache(maxsize=4096)
def is_time(cell: str) -> bool:
    """Is this a clock time, which cannot be a plain whole number?"""
    clock = is_numeric(cell) and _CLOCK.fullmatch(_undated(cell))
    return (
        bool(clock and (clock["minutes"] or (clock["half"] and len(clock["hours"]) < 3)))
        or len(two_times(cell)) == 2
    )


def is_clock(cell: str) -> bool:
    """Is this a time that cannot be a number at all, as 7.05 can?"""
    return is_time(cell) and not _NUMBER.fullmatch(_plain(cell))


def is_numeric(cell: str) -> bool:
    return cell.lstrip("-−")[:1].isdigit()


def is_half(cell: str) -> bool:
    """Does it say just AM or PM?"""
    return bool(_HALF.fullmatch(cell))


def is_blank(cell: str) -> bool:
    return not cell or bool(_BLANK.fullmatch(cell))


def two_times(cell: str) -> list[str]:
    """One cell may hold both of a call's times, as 7:20/7:21. Empty if it does not."""
    both = re.split(r"[/\n–-]", cell)
    return both if len(both) == 2 and all(map(is_time, both)) else []


def date_in(cell: str, part: str = "date") -> str | None:
    """The date before a time, as it is written; or as its `part`, the "zone" after it."""
    return dated[part] if (dated := _DATED.fullmatch(_plain(cell))) else None


def read_time(cell: str, style: str | None = None) -> float:
    """Minutes since midnight. A date in front is not counted.

    >>> [read_time(cell) for cell in ["7:05", "07:05:30", "7.05", "7:05 PM", "25:10", "0:10+1"]]
    [425, 425.5, 425, 1145, 1510, 1450]
    """
    text = _undated(cell)
    if _NUMBER.fullmatch(text):
        if style == "minutes" or not text.strip("0"):
            return read_number(text)
        if style == "hhmm" and text.isdigit():
            text = f"{text[:-2] or 0}:{text[-2:]:0>2}"
        elif style == "h.mm":
            hours, _, minutes = text.replace(",", ".").partition(".")
            text = f"{hours}:{minutes:0<2}"
        elif not is_time(text):
            raise InputError(
                f"{cell!r} could be more than one time. Write it like 7:05; or say 'minutes' (425), "
                f"'hhmm' (705) or 'h.mm' (7.1 is 7:10) with {option('times')}, or in a row 'times' on top"
            )
    if re.fullmatch(r"\d{4}-\d\d-\d\d", text):
        raise InputError(f"{cell!r} is a date; a spreadsheet may make one of 7.05, so type it as 7:05")
    clock = _CLOCK.fullmatch(text)
    if not clock or not is_time(text) or (clock["half"] and int(clock["hours"]) > 12):
        raise InputError(f"{cell[:40]!r} is not a time; write it like 7:05")
    hour = int(clock["hours"]) % 12 + 12 * (clock["half"] == "p") if clock["half"] else int(clock["hours"])
    time = 1440 * int(clock["days"] or 0) + 60 * hour + int(clock["minutes"] or 0)
    seconds = float((clock["seconds"] or "0").replace(",", "."))
    return (-1 if clock["minus"] else 1) * (time + seconds / 60 if seconds else time)


def time_if_any(cell: str, style: str | None = None) -> float | None:
    """`read_time` of a cell's first time, or None if it holds none."""
    with suppress(InputError):
        return read_time([*two_times(cell), cell][0], style) if is_numeric(cell) else None
    return None


def guarded(name: str, *, typed: bool = False) -> str:
    """A name behind an apostrophe, the spreadsheets' own sign for text, if it needs one to stay itself.

    A workbook's cells are `typed`, and keep a formula or a number as text unaided.

    >>> guarded("=1+1"), guarded("007"), guarded("2101"), read_name("'007"), read_name("'s-Hertogenbosch")
    ("'=1+1", "'007", '2101', '007', "'s-Hertogenbosch")
    """
    core = name.strip("'")
    if not (_misleads_us(core) or (_NOT_KEPT_AS_TEXT.fullmatch(core) and (not typed or name != core))):
        return name
    return f"'{name}" + "'" * _needs_closing(core)


def read_name(cell: str) -> str:
    """A name with its spaces tidied, or exactly as it was before `guarded` put it behind an apostrophe."""
    core = (cell := cell.removeprefix(AS_A_NAME)).strip("'")
    if not cell.startswith("'") or not (_misleads_us(core) or _NOT_KEPT_AS_TEXT.fullmatch(core)):
        return _tidied(cell)
    return cell[1:].removesuffix("'") if _needs_closing(core) else cell[1:]


def _misleads_us(name: str) -> bool:
    """Would our own reader trim this name, or take it for a heading, a comment or a time?"""
    return not name or name != _tidied(name) or is_reserved(name) or name.startswith("#") or is_time(name)


def _needs_closing(name: str) -> bool:
    return not name or name[-1].isspace()


@lru_cache(maxsize=4096)
def _undated(cell: str) -> str:
    dated = _DATED.fullmatch(_plain(cell))
    return dated["time"] + (dated["days"] or "") if dated else _plain(cell)


def _plain(cell: str) -> str:
    return _tidied(cell[:60].translate(_PLAIN_SIGNS).lower())


def _tidied(text: str) -> str:
    """With single spaces, and each accented letter spelt in the usual one of Unicode's two ways."""
    return unicodedata.normalize("NFC", " ".join(text.split()))
