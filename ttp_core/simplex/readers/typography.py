"""What a word processor, a PDF or a web page makes of an LP's characters is undone here."""

import re
import unicodedata

from ttp_core.simplex.readers.latex import without_latex

_SYMBOLS = str.maketrans(
    dict.fromkeys("≤⩽≦\uf0a3", "<=")  # \uf0.. is Word's Symbol font
    | dict.fromkeys("≥⩾≧\uf0b3", ">=")
    | dict.fromkeys("−–‐‑‒\uf02d", "-")
    | dict.fromkeys("·⋅×∙∗", "*")
    | dict.fromkeys("•◦▪●\uf0b7⎧⎨⎩⎪`", " ")
    | dict.fromkeys("∈∊\uf0ce", " in ")
    | dict.fromkeys("—―─", "---")
    | dict.fromkeys("→⟶⇒", "->")
    | {"\uf02b": "+", "\uf03d": "=", "∕": "/", "⁄": "/", "÷": "/", "∞": "inf", "∀": " for all ", "⋯": "..."}
    | {"、": ",", "。": "."}
    | {circled: f" ({number})" for number, circled in enumerate("①②③④⑤⑥⑦⑧⑨⑩", 1)}
)
_COMMENT = re.compile(r"#|(?<![^\W\d])//|//(?!\w[\w ]{0,80}:.*[<>=≤≥])")  # but not in the name A//B
_REWRITES = [
    (r"([<>]) =", r"\1="),
    (r"=<", "<="),
    (r"=>", ">="),
    (r"(?<![\w*])\*\*([^\W\d][^*\n]*)\*\*", r"\1"),  # Markdown's bold
    (r"(?m)^[ \t]*[*{] +(?=\S)", ""),  # a bullet, or a brace round the constraints
    (r"[$€£](?=[\d.])", ""),
    (r"(?<=[^\W\d])\[(\d+)\]", r"\1"),
    (r"(?<![\w.])\d+(_\d{3})+", lambda digits: digits[0].replace("_", "")),
]


def without_comments(text: str) -> str:
    """Line for line."""
    text = "\n".join(_COMMENT.split(line, maxsplit=1)[0] for line in text.splitlines())
    return re.sub(r"(?s)/\*.*?(\*/|\Z)", lambda c: " " + "\n" * c[0].count("\n") if c[1] else c[0], text)


def plain(text: str) -> str:
    """The text in plain characters, line for line.

    >>> plain("𝑥₁ − ½𝑦 ≤ 4")
    'x1 - (1/2)y <= 4'
    """
    text = re.sub(r"(\d*)([¼-¾⅐-⅞])", _fraction, without_latex(text))
    text = re.sub(r"(?<![\w.])([0-9.]+)([eE][₀-₉])", r"\1 \2", text)
    text = unicodedata.normalize("NFC", "".join(map(_plain_character, text.translate(_SYMBOLS))))
    text = text.translate(_SYMBOLS)
    for pattern, replacement in _REWRITES:
        text = re.sub(pattern, replacement, text)  # type: ignore[call-overload]
    return _free_the_letter_e(_rejoin_subscripts(text))


def _plain_character(character: str) -> str:
    """Italic, bold, wide and lowered characters become plain ones. A raised one stays a power."""
    if unicodedata.category(character) == "Cf":  # invisible
        return ""
    raised = unicodedata.decomposition(character).startswith("<super>") and character not in "ªº"
    return "^" * raised + unicodedata.normalize("NFKC", character)


def _rejoin_subscripts(text: str) -> str:
    """A PDF gives x₁ as "x 1". That is mended for a letter that never stands without a number."""
    alone = r"(?<![^\W\d])(?<!\w\.)"
    for letter in set(re.findall(rf"{alone}([^\W\d]) \d", text)):
        index = r" (\d+)(?![\w.(/*])"
        if not re.search(rf"{alone}{letter}\b(?!{index})", text):
            text = re.sub(rf"{alone}{letter}{index}(?=[^:\n]*$)", rf"{letter}\1", text, flags=re.MULTILINE)
    return text


def _free_the_letter_e(text: str) -> str:
    """5e+4f may mean expresses and freight trains, and 2e1 twice e1. The rest of the text tells which."""
    numbered = set(re.findall(r"(?<![\w.])([eE])\d+\b", text))
    plain = set(re.findall(r"(?<![\w.])[eE]\b", text))
    plain |= set(re.findall(r"\d([eE])(?:\b(?![-+]\d)|\+[1-9][\d./]* *[^\W\d])", text))
    return re.sub(
        r"(?<![\w.])([\d.]+)([eE])(\d*)\b(?![-+]0\d)",
        lambda term: (
            f"{term[1]} {term[2]}{term[3]}" if term[2] in (numbered if term[3] else plain) else term[0]
        ),
        text,
    )


def _fraction(mixed: re.Match[str]) -> str:
    fraction = unicodedata.normalize("NFKC", mixed[2]).replace("\N{FRACTION SLASH}", "/")
    return f"({mixed[1]} + {fraction})" if mixed[1] else f"({fraction})"
