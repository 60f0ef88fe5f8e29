"""The room that a text takes, from ezdxf's font metrics, laid out as its renderer does."""

import re
from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import accumulate, pairwise
from typing import NamedTuple

from iso286cad.dxf.placing import glyphs
from iso286cad.dxf.placing.boxes import Box
from iso286cad.dxf.storage.index import Record
from iso286cad.dxf.text import markup
from iso286cad.notation.characters import BAR, CLOSE, OPEN, OVER

_LINE_PITCH, _STACK_GAP = 5 / 3, 1.2
# From where to where the characters reach that are not as high as a capital, in text heights.
_REACH = {
    **dict.fromkeys("()", (-0.2, 1.0)),
    ".": (0, 0.2),
    ",": (-0.15, 0.2),
    "-": (0.3, 0.45),
    "+": (0, 0.85),
}
_FACTOR = re.compile(r"\\[HW]([0-9]{0,6}\.?[0-9]+)([xX]?)")
_WORDS = re.compile(r" |[^ ]+")


class Pen(NamedTuple):
    font: str  # a file's name, or a family
    height: float
    factor: float = 1.0

    def width(self, text: str) -> float:
        return glyphs.width(self.font, text) * self.height * self.factor


def font_of(style: Record | None) -> str:
    return "" if style is None else style.string(3) or style.string(1000)


class _Cell(NamedTuple):
    width: float
    height: float
    is_space: bool = False
    glyphs: Sequence[Box] = ()  # from its own bottom left corner


class Layout(NamedTuple):
    """Boxes around the ink, from the text's own point. Texts that read alike share one."""

    boxes: Sequence[Box]
    lines: int
    widest_paragraph: float
    glyphs: Sequence[Box]


@lru_cache(1024)
def lay_out(
    raw: str, is_mtext: bool, pen: Pen, fractions: tuple[float, float], wrap: float = 0, spacing: float = 1
) -> Layout:
    """`fractions` say how far along and up the text its point lies."""
    paragraphs = list(_paragraphs(raw, is_mtext, pen))
    lines = [line for cells in paragraphs for line in _wrapped(cells, wrap)]
    heights = [max((cell.height for cell in line), default=pen.height) for line in lines]
    top = (1 - fractions[1]) * (sum(heights[:-1]) * _LINE_PITCH * spacing + heights[-1])
    level = 0.5 if "\\A1" in raw else 1 if "\\A2" in raw else 0
    boxes: list[Box] = []
    marks: list[Box] = []
    for line, height in zip(lines, heights, strict=True):
        x = -fractions[0] * sum(cell.width for cell in line)
        first = len(boxes)
        for cell in line:
            bottom = top - height + level * (height - cell.height)
            marks += [Box(a + x, b + bottom, c + x, d + bottom) for a, b, c, d in cell.glyphs]
            lowest = bottom + min((glyph.bottom for glyph in cell.glyphs), default=0)
            left = boxes[-1].right if boxes[first:] else x
            x += cell.width
            if not cell.is_space:
                boxes.append(Box(left, lowest, x, bottom + cell.height))
        top -= height * _LINE_PITCH * spacing
    return Layout(boxes, len(lines), max(sum(cell.width for cell in cells) for cells in paragraphs), marks)


def _paragraphs(raw: str, is_mtext: bool, first: Pen) -> Iterator[list[_Cell]]:
    pens, cells = [first], list[_Cell]()
    stack: list[str] | None = None
    for kind, code, plain in markup.tokens(raw, is_mtext):
        pen = pens[-1]
        if kind == "open":
            pens.append(pen)
        elif kind == "close":
            pens = pens[:-1] or pens
        elif kind == "code":
            pens[-1] = _changed(pen, code)
        elif plain == OPEN or (stack and plain in (OVER, BAR)):
            stack = [*(stack or ()), ""]
        elif stack and plain == CLOSE:
            cells.append(_stack(stack[0], stack[-1], pen))
            stack = None
        elif stack:
            stack[-1] += plain
        elif plain == "\n":
            yield cells
            cells = []
        else:
            cells += (_word(word, pen) for word in _WORDS.findall(plain))
    yield cells


@lru_cache(4096)
def _word(text: str, pen: Pen) -> _Cell:
    edges = pairwise(accumulate(map(pen.width, text), initial=0.0))
    marks = [
        Box(left, low * pen.height, right, high * pen.height)
        for character, (left, right) in zip(text, edges, strict=True)
        for low, high in [_REACH.get(character, (0, 1))]
        if character != " "
    ]
    return _Cell(pen.width(text), pen.height, text == " ", marks)


@lru_cache(4096)
def _stack(upper: str, lower: str, pen: Pen) -> _Cell:
    """Its rows are centred on one another."""
    rows, height = (_word(upper, pen), _word(lower, pen)), 2 * _STACK_GAP * pen.height
    width = max(row.width for row in rows)
    marks = [
        glyph.moved(complex((width - row.width) / 2, level))
        for row, level in zip(rows, (height - pen.height, 0), strict=True)
        for glyph in row.glyphs
    ]
    return _Cell(width, height, False, marks)


def _changed(pen: Pen, code: str) -> Pen:
    if code[1] in "fF":
        return pen._replace(font=code[2:-1].partition("|")[0])
    if found := _FACTOR.match(code):
        name = "height" if code[1] == "H" else "factor"
        value = float(found[1]) * (getattr(pen, name) if found[2] else 1)
        if 1e-9 < value < 1e9:
            return pen._replace(height=value) if name == "height" else pen._replace(factor=value)
    return pen


def _wrapped(cells: Sequence[_Cell], wrap: float) -> Iterator[list[_Cell]]:
    line: list[_Cell] = []
    width, last_space = 0.0, 0
    for cell in cells:
        line.append(cell)
        width += cell.width
        if cell.is_space:
            last_space = len(line)
        elif wrap and width > wrap and last_space:
            yield line[: last_space - 1]
            line, last_space = line[last_space:], 0
            width = sum(cell.width for cell in line)
    yield line
