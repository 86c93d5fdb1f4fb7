"""Small tables that show themselves as text, HTML or LaTeX. What a cell holds is never read as markup."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from html import escape
from numbers import Real
from typing import Literal

from ttp_core import latex_text

Mark = Literal["focus", "band", "good", "bad", "muted"]

# Inline, so that a table looks the same in a widget, a saved notebook and either theme.
_MARK_STYLES: dict[Mark, str] = {
    "focus": "background:#e69f0055;font-weight:bold;outline:2px solid #e69f00;outline-offset:-2px",
    "band": "background:#56b4e933",
    "good": "background:#009e7333;font-weight:bold",
    "bad": "background:#d55e0033;font-weight:bold;text-decoration:underline wavy",
    "muted": "opacity:.65",
}


def number(value: object, decimals: int = 3) -> str:
    """Write `value` as a person would, a float to at most `decimals` places. Anything else stays as it is.

    >>> number(Fraction(-3, 2)), number(2.0), number(0.1 + 0.2), number(math.inf), number(None)
    ('−3/2', '2', '0.3', '∞', '')
    """
    if not _is_number(value):
        return "" if value is None else str(value)
    text = str(value)
    if isinstance(value, Real) and not isinstance(value, int | Fraction):
        rounded = round(float(value), decimals) + 0.0  # adding zero turns −0 into 0
        text = f"{rounded:.15g}" if math.isfinite(rounded) else text.replace("inf", "∞")
    return text.replace("-", "−")


def noun_for(count: object, noun: str) -> str:
    """The noun as it goes with this count.

    >>> noun_for(1, "train"), noun_for(0, "train")
    ('train', 'trains')
    """
    return noun if count == 1 else f"{noun}s"


@dataclass(frozen=True)
class Cell:
    """A value with a highlight. With a `pick` key it can be clicked, and `label` names it aloud."""

    value: object
    mark: Mark | None = None
    pick: str | None = None
    label: str | None = None


@dataclass(frozen=True)
class Table:
    """A table that displays in a notebook, as text, or with `latex()`.

    Args:
        header: the columns' names; `()` for none.
        rows: lists of plain values, or of `Cell`s to highlight some. Numbers are written as a person would.
        caption: a line above the table.

    >>> Table(["train", "share"], [["Local", Fraction(1, 2)]])
    train  share
    Local  1/2
    """

    header: Sequence[object]
    rows: Sequence[Sequence[object]]
    caption: str = ""

    @classmethod
    def of_facts(cls, facts: Mapping[str, object], caption: str = "") -> "Table":
        """One row for each named value: how a result sums itself up."""
        return cls((), list(facts.items()), caption)

    def html(self) -> str:
        """The table as HTML, with numbers to the right."""
        caption = (
            f'<caption style="text-align:left">{_html_text(self.caption)}</caption>' if self.caption else ""
        )
        columns = list(zip(*([_cell(item).value for item in row] for row in self.rows), strict=False))
        numeric = {place for place, column in enumerate(columns) if any(map(_is_number, column))}
        header = _html_row(self.header, "th", numeric) if self.header else ""
        body = "".join(_html_row(row, "td", numeric) for row in self.rows)
        # The classes stop MathJax from reading a name such as "$5 fare$" as a formula.
        classes = "tex2jax_ignore mathjax_ignore"
        return f'<table class="{classes}">{caption}<thead>{header}</thead><tbody>{body}</tbody></table>'

    def latex(self) -> str:
        """A `tabular` that needs no package. The cell in focus is boxed."""
        width = max(map(len, [self.header, *self.rows]))
        header = [_latex_row(self.header), r"\hline"] if self.header else []
        opening = rf"\begin{{tabular}}{{l|{'r' * (width - 1)}}}"
        lines = [opening, *header, *map(_latex_row, self.rows), r"\end{tabular}"]
        return latex_text.with_definitions("\n".join(lines))

    def __repr__(self) -> str:
        lines = [[number(_cell(item).value) for item in row] for row in [self.header, *self.rows] if len(row)]
        widths: dict[int, int] = {}
        for line in lines:
            for place, text in enumerate(line):
                widths[place] = max(widths.get(place, 0), len(text))
        padded = ["  ".join(text.ljust(widths[place]) for place, text in enumerate(line)) for line in lines]
        return "\n".join(line.rstrip() for line in [self.caption, *padded] if line)

    def _repr_html_(self) -> str:
        return self.html()


class ShownAsTable:
    """Shows itself as its `_table`, in text and in a notebook. A dataclass needs `repr=False` for that."""

    def _table(self) -> Table:
        raise NotImplementedError

    def __repr__(self) -> str:
        return repr(self._table())

    def _repr_html_(self) -> str:
        return self._table().html()


def _is_number(value: object) -> bool:
    return isinstance(value, Real) and not isinstance(value, bool)


def _cell(item: object) -> Cell:
    return item if isinstance(item, Cell) else Cell(item)


def _html_text(text: str) -> str:
    # Notebook viewers look for formulas between dollar signs, but not across elements.
    return escape(text).replace("$", "<span>$</span>")


def _html_row(row: Sequence[object], tag: str, numeric: set[int]) -> str:
    cells = []
    for place, cell in enumerate(map(_cell, row)):
        style = f"text-align:{'right' if place in numeric else 'left'}"
        attributes = f'style="{style}"'
        if cell.mark:
            attributes = f'style="{style};{_MARK_STYLES[cell.mark]}" data-mark="{cell.mark}"'
        if cell.pick is not None:
            attributes += f' data-pick="{escape(cell.pick)}"'
        if cell.label is not None:
            attributes += f' aria-label="{escape(cell.label)}"'
        cells.append(f"<{tag} {attributes}>{_html_text(number(cell.value))}</{tag}>")
    return f"<tr>{''.join(cells)}</tr>"


def _latex_row(row: Sequence[object]) -> str:
    return " & ".join(_latex_cell(_cell(item)) for item in row) + r" \\"


def _latex_cell(cell: Cell) -> str:
    value = cell.value
    if isinstance(value, Fraction) and value.denominator != 1:
        text = rf"${'-' if value < 0 else ''}\frac{{{abs(value.numerator)}}}{{{value.denominator}}}$"
    else:
        text = latex_text.escaped(number(value))
    return rf"\fbox{{{text}}}" if cell.mark == "focus" else text
