"""Read the fit table that a drawing has."""

from collections.abc import Sequence
from itertools import groupby

from iso286cad.dxf.storage.index import Record
from iso286cad.dxf.structure import direction
from iso286cad.dxf.text import markup
from iso286cad.notation.fit_rows import HEADINGS, Row


def rows_in(texts: Sequence[Record]) -> list[Row]:
    """The rows below the headings, by their places: a CAD program may save the texts in any order."""
    if not texts:
        return []
    height = abs(texts[0].real(40)) or 1.0
    turn = direction(texts[0].real(50))

    def place(text: Record) -> complex:
        return (text.point(10) - texts[0].point(10)) / turn

    def level(text: Record) -> int:
        return round(min(max(-place(text).imag / height, -1e9), 1e9))

    ordered = sorted(texts, key=lambda text: (level(text), place(text).real))
    rows = [
        tuple(markup.plain_text(text.string(1), False) for text in row) for _, row in groupby(ordered, level)
    ]
    return [row for row in rows if row != HEADINGS]
