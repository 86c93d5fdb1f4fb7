"""Turn bytes into text: UTF-8, UTF-16, Windows-1250 or Windows-1252.

The two Windows code pages carry no mark, and one's "Genève" is the other's "Genčve". General-purpose
detectors want paragraphs, and a timetable has a few names. So we ask which reading is spelt like some
language, and say so when that does not settle it.
"""

import codecs
import re
from collections.abc import Callable

from ttp_core.errors import InputError

_MARKS = {  # UTF-32 comes first, because its mark begins with UTF-16's
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
_ALPHABETS = {  # the accented letters of each language that a code page serves
    "cp1250": ["čćđšž", "áčďéěíňóřšťúůýž", "áäčďéíĺľňóôŕšťúýž", "ąćęłńóśźż", "áéíóöőúüű", "ăâîşţ"],
    "cp1252": ["àâæçéèêëîïôœùûüÿ", "àèéìòù", "áéíñóúü", "àçèéíïòóú", "áâãàçéêíóôõú", "åæøé", "åäöé"],
}
_IN_ANY_LANGUAGE = set("äöüßé")  # both pages agree on these, and foreign names bring them everywhere
_CONSONANT = "[bcdfghjklmnpqstvwxz]"
_ODD_SPELLINGS = {  # what the other page's common letters turn into
    "cp1250": re.compile(rf"{_CONSONANT}[čćř]{_CONSONANT}|\wč[gr]|\bŕ|ŕ\b|\bĺ"),
    "cp1252": re.compile(r"[èæø][aeiou]|[aeo][èæø]|iæ|[a-z][³¹¿¼¾ñ][b-df-hj-np-tv-z]|[a-z][³¹¿¼¾£][a-z]|ñ\b"),
}


def decode(
    content: bytes,
    encoding: str | None = None,
    *,
    if_unsure: str | None = None,
    report: Callable[[str], object] | None = None,
) -> str:
    """The text of a file. A choice of code page is reported; a doubt is an error, unless `if_unsure`.

    >>> decode("Đurđevac".encode("cp1250")), decode("Genève".encode("cp1252"))
    ('Đurđevac', 'Genève')
    """
    marked = next((name for mark, name in _MARKS.items() if content.startswith(mark)), None)
    encoding = marked or encoding or _unmarked_utf16(content)
    try:
        text = content.decode(encoding or "utf-8")
    except LookupError:
        raise InputError(f"{encoding!r} is not an encoding; try utf-8, cp1250 or cp1252") from None
    except UnicodeError as error:
        if b"\0" in content and not encoding:
            raise InputError("this is not a text file") from None
        if encoding or (_mostly_utf8(content) and not if_unsure):
            line = content.count(b"\n", 0, getattr(error, "start", 0)) + 1
            raise InputError(
                f"line {line} is not {encoding or 'utf-8'} text; save the file again as UTF-8"
            ) from None
        page = "utf-8" if _mostly_utf8(content) else _code_page(content, if_unsure)
        text = content.decode(page, "replace")
        if report:
            report(f"The file is not valid UTF-8, and was read as {page}. Check the accents in its names.")
    if "\0" in text:
        raise InputError("this is not a text file")
    return text.lstrip("\ufeff").rstrip("\x1a")  # old Windows programs end a file with Ctrl-Z


def _unmarked_utf16(content: bytes) -> str | None:
    """Latin text in UTF-16 has a zero in every other byte."""
    even, odd = content[0:400:2].count(0), content[1:400:2].count(0)
    if max(even, odd) * 4 <= len(content[:400]):
        return None
    return "utf-16-le" if odd > even else "utf-16-be"


def _mostly_utf8(content: bytes) -> bool:
    text = content.decode(errors="replace")
    return len(text) - len(text.encode("ascii", "ignore")) > 2 * text.count("\ufffd")


def _code_page(content: bytes, if_unsure: str | None) -> str:
    central, western = (content.decode(page, "replace") for page in _ALPHABETS)
    lead = _oddness(western, "cp1252") - _oddness(central, "cp1250")
    if lead or central == western:
        return "cp1250" if lead > 0 else "cp1252"
    if if_unsure:
        return if_unsure
    place = next(place for place, (a, b) in enumerate(zip(central, western, strict=True)) if a != b)
    start = max(place - 12, central.rfind("\n", 0, place) + 1)
    one, other = (text[start : place + 12].splitlines()[0] for text in (central, western))
    line = content.count(b"\n", 0, place) + 1
    raise InputError(
        f"line {line} reads {one!r} in Windows-1250 and {other!r} in Windows-1252. Save the file as UTF-8 "
        "('CSV UTF-8' in Excel), or rewrite an instance with `ttp convert IN OUT --encoding cp1250` or cp1252"
    )


def _oddness(text: str, page: str) -> int:
    """How many letters and spellings speak against this reading."""
    text = text.lower()
    letters = {letter for letter in set(text) if letter.isalpha() and not letter.isascii()} - _IN_ANY_LANGUAGE
    foreign = min(len(letters - set(alphabet)) for alphabet in _ALPHABETS[page])
    return foreign + len(set(_ODD_SPELLINGS[page].findall(text))) + 100 * ("\ufffd" in text)
