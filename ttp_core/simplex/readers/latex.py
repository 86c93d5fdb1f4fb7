"""An LP in LaTeX becomes plain text, line for line. A command that is not known here is refused."""

import re
import unicodedata

from ttp_core.errors import InputError

_SIGN_OF_LATEX = re.compile(r"\\[a-zA-Z\\\[(]|_\{|&\s*[<>=]|\$[^$:]*[<>=][^$:]*\$")
_GROUP = r"\{((?:[^{}]|\{(?:[^{}]|\{[^{}]*\})*\})*)\}"  # braces, nested up to three deep
_LAYOUTS = "align|aligned|flalign|equation|eqnarray|gather|gathered|split|cases|dcases|subequations|"
_LAYOUTS += "displaymath|center|matrix|document"
_LAYOUTS_WITH_COLUMNS = "array|tabular|alignat|alignedat"
_FONTS = r"text(?:rm|bf|it|sf|tt|normal|up)?|math(?:rm|bf|it|sf|bb|op)|mbox|hbox|operatorname\*?|emph"
_GREEK = "alpha beta gamma delta epsilon zeta eta theta kappa mu nu xi pi rho sigma tau phi chi psi omega"
_COMMANDS = (
    dict.fromkeys(["le", "leq", "leqslant", "leqq"], " <= ")
    | dict.fromkeys(["ge", "geq", "geqslant", "geqq"], " >= ")
    | dict.fromkeys(["cdot", "times", "ast"], "*")
    | dict.fromkeys(["dots", "ldots", "cdots", "dotsc"], "...")
    | dict.fromkeys(["to", "rightarrow", "longrightarrow"], " → ")
    | dict.fromkeys(["quad", "qquad", "enspace", "displaystyle", "nonumber", "notag", "hline", "rm"], " ")
    | dict.fromkeys(["left", "right", "big", "bigl", "bigr", "Big", "Bigl", "Bigr", "limits"], "")
    | {"max": " max ", "min": " min ", "in": " ∈ ", "forall": " ∀ ", "infty": "∞", "st": " s.t. "}
    | {"Z": "Z", "R": "R", "N": "N", "lambda": "λ", "cr": ";", "newline": ";", "colon": ":"}
    | {name: unicodedata.lookup(f"GREEK SMALL LETTER {name}") for name in _GREEK.split()}
)
_REWRITES = [
    (r"(?<![\\\d])%.*|(?<=\d)%\s*$", ""),
    (r"\\\\\*?(\[[^\]]*\])?", ";"),
    (rf"\\begin\{{(?:{_LAYOUTS_WITH_COLUMNS})\*?\}}(\[\w\])?\s*{_GROUP}", " "),
    (rf"\\(begin|end)\{{(?:{_LAYOUTS}|{_LAYOUTS_WITH_COLUMNS})\*?\}}", " "),
    (rf"\\(?:label|tag\*?|[hv]?phantom|[hv]space\*?){_GROUP}", " "),
    (r"\\left\\\{(?![\s\d,]+\\right)|\\(left|right)\.|\\[\[\]()]|\\?\$", " "),
    (r"(?<=\d)\\,(?=\d{3}(?!\d))", ""),
    (r"\\[,;:! ]|\\$|(?<!\\)&|~", " "),
    (rf"\\underset{_GROUP}\s*{_GROUP}", r"\2_{\1}"),
    *[(rf"(?<=[_^])\\(?:{_FONTS})\s*{_GROUP}", r"{\1}"), (rf"\\(?:{_FONTS})\s*{_GROUP}", r" \1 ")] * 2,
    (rf"(?i)\\?\b((?:max|min)(?:imi[sz]e)?)\s*(?:\\limits)?_(?:{_GROUP}|\w)([^;]*)", r" \1 \3;under \2;"),
    (r";under [\w\s,{}]*;", ";"),  # under max may stand the variables alone, or a condition on them
    (r";under ", ";"),
    (r"\\[dt]?frac\s*(\d)(\d)", r"\\frac{\1}{\2}"),
    (r"(?<![\w.])(\d+)\s*\\[dt]?frac\{(\d+)\}\{(\d+)\}", r"(\1 + \2/\3)"),
    *[(rf"\\(?:[dts]?|nice)frac\s*{_GROUP}\s*{_GROUP}", r"((\1)/(\2))")] * 2,
    (r"(?<![\w.])([\d.]+)([eE]_)", r"\1 \2"),  # 2e_1 is not the number 2e1
]


def without_latex(text: str) -> str:
    r"""The same LP as plain text. Text that shows no sign of LaTeX is left as it is.

    >>> without_latex(r"\frac{1}{2}x_{1} + x_2 &\le 4").split()
    ['((1)/(2))x1', '+', 'x2', '<=', '4']
    """
    if not _SIGN_OF_LATEX.search(text):
        return text
    return "\n".join(
        _plain_line(" ".join(line.split()), place) for place, line in enumerate(text.split("\n"), 1)
    )


def _plain_line(line: str, place: int) -> str:
    for pattern, plain in _REWRITES:
        line = re.sub(pattern, plain, line)
    line = re.sub(r"\\([a-zA-Z]+)", lambda command: _COMMANDS.get(command[1], command[0]), line)
    if unknown := re.search(r"\\[a-zA-Z]+(\{\w*\*?\})?", line):
        raise InputError(f"line {place}: {unknown[0]} cannot be read; write out each term, as in 3x_1 + 2x_2")
    line = re.sub(r"\s*(?<!\\)_(?:\{([\w\s,]+)\}|(\d))", _subscript, line)
    line = re.sub(r"(?<!\\)\{([^{}]*\w\s*[-+][^{}]*)\}", r"(\1)", line)
    line = re.sub(r"(?<!\\)[{}]", "", line)
    return re.sub(r"\\([{}_&%])", r"\1", line)


def _subscript(subscript: re.Match[str]) -> str:
    """x_{1} is x1, x_{1,2} is x1_2, and x_{A} is x_A."""
    index = "_".join(re.findall(r"\w+", subscript[1] or subscript[2]))
    return index if index[:1].isdigit() else f"_{index}"
