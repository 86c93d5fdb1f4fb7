"""Turn bytes into text: UTF-8, UTF-16, Windows-1250, Windows-1252, or any encoding that the user names."""

import codecs
from collections.abc import Callable

from ttp_core.decoding.code_pages import EncodingError, accented_words, code_page
from ttp_core.errors import InputError

_MARKS = {  # UTF-32 comes first, because its mark begins with UTF-16's
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}


def decode(
    content: bytes,
    encoding: str | None = None,
    *,
    if_unsure: str | None = None,
    report: Callable[[str], object] | None = None,
) -> str:
    """The text of a file's `content`, in the `encoding` if one is named and the file has no mark.

    `report` is told of a choice of code page. A doubt raises `InputError`, unless `if_unsure` names the page
    to use then; so do an unknown encoding, and content that is not text.

    >>> decode("Đurđevac".encode("cp1250")), decode("Genève".encode("cp1252"))
    ('Đurđevac', 'Genève')
    """
    marked = next((name for mark, name in _MARKS.items() if content.startswith(mark)), None)
    encoding = marked or encoding or _unmarked_utf16(content)
    try:
        text = content.decode(encoding or "utf-8")
    except LookupError:
        raise InputError(
            f"{encoding!r} is not an encoding; try utf-8, cp1250, cp1251, cp1252 or gbk"
        ) from None
    except UnicodeError as error:
        if b"\0" in content and not encoding:
            raise InputError("this is not a text file") from None
        if encoding or (mostly_utf8(content) and not if_unsure):
            line = content.count(b"\n", 0, getattr(error, "start", 0)) + 1
            raise EncodingError(
                f"line {line} is not {encoding or 'utf-8'} text. Save the file as UTF-8"
            ) from None
        page = "utf-8" if mostly_utf8(content) else code_page(content, if_unsure)
        text = content.decode(page, "replace")
        if report:
            names = ", ".join(word.decode(page, "replace") for word in accented_words(content)[:3])
            report(f"The file is not valid UTF-8, and was read as {page}. Check its accents: {names}.")
    if "\0" in text:
        raise InputError("this is not a text file")
    return text.lstrip("\ufeff").rstrip("\x1a")  # old Windows programs end a file with Ctrl-Z


def _unmarked_utf16(content: bytes) -> str | None:
    """Latin text in UTF-16 has a zero in every other byte."""
    even, odd = content[0:400:2].count(0), content[1:400:2].count(0)
    if max(even, odd) * 4 <= len(content[:400]):
        return None
    return "utf-16-le" if odd > even else "utf-16-be"


def mostly_utf8(content: bytes) -> bool:
    """Are there letters beyond ASCII, most of them valid UTF-8? In a code page they hardly ever are."""
    text = content.decode(errors="replace")
    return len(text) - len(text.encode("ascii", "ignore")) > 2 * text.count("\ufffd")
