"""Whether a typed size is drawn to scale. Dimensions that stand near one another count as one view."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from functools import cached_property
from itertools import product
from math import floor, log10
from statistics import median
from typing import NamedTuple

from iso286cad.dxf.dimension.dimstyle import DimensionStyle, drawn_length
from iso286cad.dxf.storage.index import DIMENSIONS, Record
from iso286cad.dxf.text.reader import Reader
from iso286cad.notation.characters import latin, number

_USUAL = (1, 2, 2.5, 4, 5, 10, 2.54, 10 / 2.54)  # times any power of ten: ISO 5455, older ones, and inches
_ONE_VIEW = 20  # text heights between dimensions
_MOST_NEIGHBOURS = 60
_TYPED = re.compile(r"(?:[0-9]+ ?[xX×-] ?(?=[ØRM]))?\(?S?[ØRM□]? ?([0-9]*[.,]?[0-9]+)")


class _Drawn(NamedTuple):
    record: Record
    size: float
    scale: float  # what it shows, over the distance of its points
    point: complex
    length: float


class Scales:
    """Of the dimensions in one block or layout."""

    def __init__(self, reader: Reader, container: str) -> None:
        self._reader, self._container = reader, container

    def departure(self, record: Record, size: float, slack: float) -> str:
        """What a dimension's points measure, if that is not the size typed on it."""
        style = DimensionStyle(record, self._reader.dimension_styles)
        length, measured = drawn_length(record), self._measured(style, record)
        if not (length and measured) or length < 1e-6 * size or (style.is_half and size > measured):
            return ""

        def fits(scale: float) -> bool:
            return abs(length * scale - size) <= slack * max(1, scale * length / measured) * 1.001

        near = [other for other in self._near(record, length, style.text_height) if other.size != size]
        if any(fits(other.scale) for other in near):
            return ""
        counts = Counter(float(f"{other.scale:.3g}") for other in near).most_common(2)
        is_to_scale = fits(measured / length)
        if counts and counts[0][1] > max(1, len(near) / 3, *(count for _, count in counts[1:])):
            shared = counts[0][0]
            if fits(shared) or (is_to_scale and measured != length):
                return ""
            at = "" if abs(shared * length - measured) < slack else " at the scale of its view"
            return f"{length * shared:.4f}".rstrip("0").rstrip(".") + at
        decade = 10.0 ** floor(log10(size / length)) if size > 0 else 1
        is_usual = is_to_scale or any(fits(scale * decade) for scale in _USUAL)
        return "" if is_usual else f"{measured:.4f}".rstrip("0").rstrip(".")

    def _measured(self, style: DimensionStyle, record: Record) -> float | None:
        return style.measurement(self._reader.structure.placement(record).layout != "Model")

    def _all(self) -> Iterator[_Drawn]:
        for record in self._reader.index.contents[self._container]:
            if record.name in DIMENSIONS and (length := drawn_length(record)) and length > 1e-9:
                style = DimensionStyle(record, self._reader.dimension_styles)
                text = latin(self._reader.plain(record.bytes_at(at), True)) if (at := record.find(1)) else ""
                typed = None if "<>" in record.string(1) else _TYPED.match(text.strip())
                size = float(number(typed[1])) if typed else self._measured(style, record)
                is_measured = not text or "<>" in record.string(1)
                if size and (typed or is_measured) and not style.is_half and abs(record.point(10)) < 1e15:
                    yield _Drawn(record, size, size / length, record.point(10), length)

    @cached_property
    def _grid(self) -> tuple[float, dict[tuple[int, int], list[_Drawn]]]:
        drawn, cells = list(self._all()), defaultdict(list)
        heights = (
            DimensionStyle(own.record, self._reader.dimension_styles).text_height for own in drawn[:50]
        )
        pitch = (
            2 * median([0, *(own.length for own in drawn)]) + _ONE_VIEW * abs(median([2.5, *heights])) or 1
        )
        for own in drawn:
            cells[floor(own.point.real / pitch), floor(own.point.imag / pitch)].append(own)
        return pitch, cells

    def _near(self, record: Record, length: float, height: float) -> Iterator[_Drawn]:
        (pitch, cells), point = self._grid, record.point(10)
        for across, up in product((-1, 0, 1), repeat=2) if abs(point) < 1e15 else ():
            cell = floor(point.real / pitch) + across, floor(point.imag / pitch) + up
            for other in cells.get(cell, [])[:_MOST_NEIGHBOURS]:
                is_near = abs(other.point - point) <= length + other.length + _ONE_VIEW * height
                if is_near and other.record is not record and other.record.integer(67) == record.integer(67):
                    yield other
