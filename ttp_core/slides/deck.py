"""Which blocks of a lesson go on which slide. The browser then fits them: see `static/deck.js`."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

from bs4 import Tag
from nbformat import NotebookNode

from ttp_core.slides import blocks

_SENTENCE_END = re.compile(r"""([.?!](?:</strong>|</em>|[)"])?)\s+(?=[A-Z<(])""")
_HOUSEKEEPING = ("It builds on", "Allow")
_HEADINGS = ("h1", "h2", "h3", "h4")
_LINES_OF_CODE = 18  # on one slide


@dataclass
class _Slide:
    section: str
    title: str
    blocks: list[Tag] = field(default_factory=list)  # a speaker's note is an <aside> among them

    @property
    def shown(self) -> list[Tag]:
        return [block for block in self.blocks if block.name != "aside"]


class _Deck:
    def __init__(self, title: str) -> None:
        self.title, self.slides = title, [_Slide("", title)]
        self.question: Tag | None = None  # a "Predict" that waits for its answer
        self.click = False  # the next block waits for a click
        self._section = ""
        self._answer_at: int | None = None  # the place after a run that shows the answer

    def turn(self) -> None:
        """Begin a new slide, unless this one is still blank."""
        if (last := self.slides[-1]).shown:
            self.slides.append(_Slide(last.section, last.title))

    def has_new_title(self) -> bool:
        return len({slide.title for slide in self.slides[-2:]}) == 2

    def note(self, block: Tag) -> None:
        self.slides[-1].blocks += blocks.parsed(f'<aside class="notes">{block}</aside>')

    def show(self, block: Tag) -> None:
        if block.name in _HEADINGS:
            return self._head(block)
        last = self.slides[-1]
        if _is_live(block) or any(map(_is_live, last.shown)):
            self.turn()
        elif block.name == "figure" and any(other.name == "figure" for other in last.shown):
            self.turn()
            if last.shown[-1] is self.question:  # it asks about this picture, not the one before
                last.blocks = [other for other in last.blocks if other is not self.question]
                self.slides[-1].blocks.append(self.question)
        if self.click:
            _add_class(block, "fragment")
        self.slides[-1].blocks.append(block)
        self.click = False
        if _is_live(block) and self.question:
            self._answer_at = len(self.slides)
        if block.name == "blockquote" and block.get_text().strip().startswith("Predict"):
            _add_class(block, "predict")
            self.question, self._answer_at = block, None
            for folded in block.select("details"):
                self.answer(_unfolded(folded.extract()))

    def answer(self, block: Tag) -> None:
        (box,) = blocks.parsed(f'<div class="answer">{block}</div>')
        question, self.question = self.question, None
        if self._answer_at is None:
            self.click = True
            return self.show(box)
        # The class has watched a run. The next slide reminds them of the question, and answers it.
        run = self.slides[self._answer_at - 1]
        asked = blocks.parsed(str(question).replace("predict", "asked", 1))
        self.slides.insert(self._answer_at, _Slide(run.section, run.title, [*asked, box]))
        if self._answer_at < len(self.slides) - 1:
            self.turn()

    def _head(self, heading: Tag) -> None:
        self.turn()
        self.question, slide = None, self.slides[-1]
        slide.title = heading.decode_contents()
        if heading.name == "h1":
            self.title = heading.get_text()
        if heading.name in ("h1", "h2"):
            self._section, slide.section = slide.title, ""
        else:
            slide.section = self._section


def page(notebook: NotebookNode, path: Path) -> str:
    """The slides of a notebook that has been run. `path` is where it lies."""
    deck = _Deck(path.stem)
    for cell in notebook.cells:
        kind = (cell.metadata.get("slideshow") or {}).get("slide_type")
        gist = "gist" in cell.metadata.get("tags", [])
        if kind == "skip" or cell.cell_type == "raw" or not cell.source.strip():
            continue
        if kind in ("slide", "subslide"):
            deck.turn()
        deck.click = kind == "fragment"
        if cell.cell_type == "code" and gist and ".listing(" in cell.source and not deck.has_new_title():
            deck.show(blocks.parsed("<h3>The algorithm, in Python</h3>")[0])
        if cell.cell_type == "code":
            for block in _code_cell(cell, gist):
                deck.note(block) if kind == "notes" else deck.show(block)
        elif kind == "notes":
            for block in blocks.of_text(cell, path.parent):
                deck.note(block)
        else:
            _text_cell(deck, blocks.of_text(cell, path.parent), gist)
    *slides, last = deck.slides
    if last.shown or not slides:
        slides.append(last)
    else:
        slides[-1].blocks += last.blocks
    return blocks.filled("deck.html", title=deck.title, slides=slides)


def _code_cell(cell: NotebookNode, gist: bool) -> Iterator[Tag]:
    if not gist:
        yield from _listings(cell.source)
    for block in blocks.of_outputs(cell, live=True):
        if block.name == "details":  # a listing
            yield from (part for code in block.select("pre") for part in _listings(code.get_text()))
        elif not block.select("a[href$='.py']"):
            yield block


def _listings(code: str) -> Iterator[Tag]:
    """A function at a time, and a long one in equal parts."""
    for function in re.split(r"\n\n\n+(?=\S)", code.strip()):
        lines = function.splitlines()
        size = -(-len(lines) // -(-len(lines) // _LINES_OF_CODE))
        for start in range(0, len(lines), size):
            yield blocks.listing("\n".join(lines), start, start + size)


def _text_cell(deck: _Deck, parts: list[Tag], gist: bool) -> None:
    """Of a cell's `gist`, the prose goes to the notes. Its points or key sentences stand in for it."""
    points = " ".join(block.get_text() for block in parts if block.has_attr("data-point"))
    opening = (
        parts[1] if points and parts[0].name == "h1" and parts[1].find("strong") else None
    )  # the question
    asked_before = deck.question
    for block, following in zip(parts, [*parts[1:], None], strict=True):
        point = block.has_attr("data-point")
        prose = gist and not point and not block.find("img") and block.name in ("p", "ul", "ol")
        if prose and block is opening and block.get_text() not in points:
            deck.show(block)
        elif block.name == "details":
            deck.answer(_unfolded(block)) if deck.question else deck.note(block)
        elif prose and (points or block.name == "p"):
            if not points and deck.question and deck.question is asked_before:
                deck.answer(block)
            elif not points:
                for sentence in _key_sentences(block, following):
                    deck.show(sentence)
            deck.note(block)
        elif point and deck.question and block.name not in _HEADINGS:
            deck.answer(block)
        elif block.name == "p" and block.find("img") and not block.get_text().strip():
            deck.show(blocks.parsed(f"<figure>{block.decode_contents()}</figure>")[0])
        else:
            deck.show(block)


def _key_sentences(paragraph: Tag, following: Tag | None) -> list[Tag]:
    """Those that put a term in bold, as definitions do, and the one that runs on into a formula or a list."""
    sentences = blocks.parsed(_SENTENCE_END.sub(r"\1</p><p>", str(paragraph)))
    leads_on = following is not None and following.name in ("div", "ul", "ol")

    def is_key(sentence: Tag) -> bool:
        words, bold = sentence.get_text().strip(), sentence.find("strong")
        if leads_on and sentence is sentences[-1] and not words.endswith("."):
            return True
        is_label = bold is not None and bold.get_text() == words and len(sentences) > 1  # such as "By hand."
        return bold is not None and not is_label and not words.startswith(_HOUSEKEEPING)

    return list(filter(is_key, sentences))


def _unfolded(details: Tag) -> Tag:
    for summary in details.select("summary"):
        summary.extract()
    return blocks.parsed(f"<div>{details.decode_contents()}</div>")[0]


def _is_live(block: Tag) -> bool:
    return block.has_attr("data-steps")


def _add_class(block: Tag, name: str) -> None:
    block["class"] = " ".join([*block.get_attribute_list("class"), name])
