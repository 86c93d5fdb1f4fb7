"""Which code page is a file in? It carries no mark, and one page's "Genève" is another's "Genčve".

General-purpose detectors want paragraphs, and a timetable has a few names. So we ask which reading is spelt
like some language. Only Windows-1250 and Windows-1252 are ever chosen. The other pages are here to be
noticed, so that a file in one of them is refused and not garbled.
"""

import re
from itertools import islice, pairwise

from ttp_core.errors import InputError

_CHOSEN = ("cp1252", "cp1250")
_CENTRAL = ["čćđšž", "áčďéěíňóřšťúůýž", "áäčďéíĺľňóôŕšťúýž", "ąćęłńóśźż", "áéíóöőúüű", "ăâîşţ"]
_WESTERN = ["àâæçéèêëîïôœùûüÿ", "àèéìòù", "áéíñóúü", "àçèéíïòóú", "áâãàçéêíóôõú", "åæøé", "åäöé"]
_ALPHABETS = {  # the accented letters of each language that a code page serves
    **dict.fromkeys(["cp1250", "iso8859-2", "cp852"], _CENTRAL),
    **dict.fromkeys(["cp1252", "cp850", "mac-roman"], _WESTERN),
    "cp1254": ["çğış"],
    "cp1257": ["ąčęėįšųūž", "āčēģīķļņšūž"],
}
_IN_ANY_LANGUAGE = set("äöüßé")  # foreign names bring these everywhere
_OTHER_SCRIPTS = ("cp1251", "gbk", "cp932", "cp949", "big5", "cp1253", "cp1255", "cp1256")

_CONSONANT = "[bcdfghjklmnpqstvwxz]"
_ODD_IN_BOTH = (  # what Turkish and Baltic letters turn into
    rf"\bý|[aý][^\Waeiou]+ý(?!\b|ch|m\b|š)|[kyöüç]\w*ţ|ţ\w*[ky]|ç[^\Waouãõ]|{_CONSONANT}ë|iauli|[âîû]\w*ja\b"
)
_ODD_SPELLINGS = {  # what the common letters of other pages turn into
    "cp1250": rf"{_CONSONANT}[čćř]{_CONSONANT}|\wč[gr]|\bŕ|ŕ\b|\bĺ|[aeouy]ą|ą[aeiou]|ľ[deiď]|{_ODD_IN_BOTH}",
    "cp1252": r"[èæø][aeiou]|[aeo][èæø]|iæ|[a-z][³¹¿¼¾ñ][b-df-hj-np-tv-z]|[a-z][³¹¿¼¾£][a-z]|ñ\b|"
    + _ODD_IN_BOTH,
    "cp1254": r"\bğ|[^aeıioöuü]ğ",
    "cp1257": r"[ųęąį]\w",
}
_PUNCTUATION = "’‘“”„–—…\xa0\xad°ºª€£§«»·•½¼¾×±©®™²³´"
_SIGN_FOR_A_LETTER = re.compile(r"(?<=[A-Za-z])[„“”‘…°€£§«»•¼¾×±©®™²³–—](?=[a-z])|[©®±ºª](?=[a-z])")
_WORD = re.compile(rb"[A-Za-z\x80-\xff]+")
_WORDS_JUDGED = 2000


class EncodingError(InputError):
    """Naming the encoding would settle it."""


def accented_words(content: bytes) -> list[bytes]:
    """The first different words that are not plain ASCII."""
    words = (match[0][:60] for match in _WORD.finditer(content) if not match[0].isascii())
    return list(dict.fromkeys(islice(words, 50 * _WORDS_JUDGED)))[:_WORDS_JUDGED]


def code_page(content: bytes, if_unsure: str | None) -> str:
    """The page in which `content` reads best. In doubt `if_unsure`; if that is None, an `InputError`."""
    words = accented_words(content)
    readings = {page: b" ".join(words).decode(page, "replace") for page in _ALPHABETS}
    oddness = {page: _oddness(text, page) for page, text in readings.items()}
    best = min(_CHOSEN, key=oddness.__getitem__)
    if _in_another_script(readings[best].split(" ")):
        rivals = list(_OTHER_SCRIPTS)
    else:
        rivals = [
            page
            for page in sorted(readings, key=oddness.__getitem__)
            if readings[page] != readings[best]
            and (oddness[page] == oddness[best] if page in _CHOSEN else oddness[page] < oddness[best] / 2)
        ]
        if not rivals and "\ufffd" not in readings[best]:
            return best
        rivals = sorted([best, *rivals[:3]])
    if if_unsure:
        return if_unsure
    raise _doubt(content, words, rivals)


def _oddness(text: str, page: str) -> int:
    """How many letters, signs and spellings speak against this reading."""
    small = text.replace("İ", "i").lower()
    letters = {letter for letter in small if letter.isalpha() and not letter.isascii()} - _IN_ANY_LANGUAGE
    foreign = min(len(letters - set(alphabet) - set(_PUNCTUATION)) for alphabet in _ALPHABETS[page])
    signs = {sign for sign in text if not (sign.isalpha() or sign.isascii() or sign in _PUNCTUATION)}
    signs |= set(_SIGN_FOR_A_LETTER.findall(text))
    capitals = {b for a, b in pairwise(text) if a.islower() and b.isupper() and not b.isascii()}
    spellings = set(re.findall(_ODD_SPELLINGS[page], small)) if page in _ODD_SPELLINGS else set()
    return foreign + len(signs) + len(capitals) + len(spellings) + 100 * ("\ufffd" in text)


def _in_another_script(words: list[str]) -> bool:
    """In a Latin name the accented letters stand among plain ones. In other scripts they are all there is."""
    words = [word for word in words if len(word.strip(_PUNCTUATION)) > 1 or len(set(word)) > 2]
    return 3 * sum(map(_is_jumble, words)) >= len(words) > 0


def _is_jumble(word: str) -> bool:
    odd = [sign for sign in word if not sign.isascii()]
    spelt = word.isalpha() and (word.istitle() or word.islower() or word.isupper())
    return len(odd) == len(word) or len(odd) >= (0.8 if spelt else 0.5) * len(word)


def _doubt(content: bytes, words: list[bytes], pages: list[str]) -> InputError:
    pages = [page for page in pages if "\ufffd" not in content[:100_000].decode(page, "replace")[:-1]]
    differing = (word for word in words if len({word.decode(page, "replace") for page in pages}) > 1)
    word = next(differing, words[0])
    line = content.count(b"\n", 0, content.find(word)) + 1
    readings = {page: word.decode(page, "replace") for page in pages}
    legible = {page: text for page, text in readings.items() if text.isalpha()} or readings
    shown = [f"{text!r} in {page}" for page, text in legible.items()]
    doubt = f"reads {' or '.join(shown)}" if shown else "is in an encoding that was not recognised"
    return EncodingError(
        f"this is not UTF-8, and line {line} {doubt}. Save it as UTF-8 ('CSV UTF-8' in Excel)"
    )
