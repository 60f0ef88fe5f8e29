"""Which texts stand beside, above and below one another. Each answer takes a bounded time."""

import math
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterable, Iterator
from operator import attrgetter

from iso286cad.dxf.text.pieces import Piece

UP, DOWN = 1, -1
TOUCHING, CLOSE_BY, IN_SIGHT = 2.5, 6.0, 14.0  # gaps between texts on a line, in text heights
_COLUMNS = 12  # how many texts of a row are looked at, on either side
_WIDEST_GAP, _TALLEST_ROW = 40, 8  # in text heights
_LEFT = attrgetter("left")


def gap(before: Piece, after: Piece) -> float:
    """In text heights."""
    return (after.left - before.right) / max(before.height, after.height)


def offset(one: Piece, other: Piece) -> float:
    """How far two texts are from being flush left, centred or flush right, in text heights."""
    left, right = one.left - other.left, one.right - other.right
    return min(abs(left), abs(right), abs(left + right) / 2) / max(one.height, other.height)


def overlap(one: Piece, other: Piece) -> bool:
    """Along the line."""
    return one.left < other.right and other.left < one.right


class Page:
    """Texts are filed by direction, by the power of two nearest to their height, and by level."""

    def __init__(self, pieces: Iterable[Piece]) -> None:
        self._bands: dict[tuple[int, int], dict[int, list[Piece]]] = defaultdict(dict)
        self._pieces = {}
        for piece in sorted(pieces, key=_LEFT):
            if piece.height:
                scale = round(math.log2(piece.height))
                self._bands[piece.angle, scale].setdefault(int(piece.middle // 2**scale), []).append(piece)
                self._pieces[piece.slot.key if piece.slot else None] = piece

    def find(self, piece: Piece) -> Piece | None:
        """The page's own piece for the same text."""
        return self._pieces.get(piece.slot.key) if piece.slot else None

    def row(self, piece: Piece) -> list[Piece]:
        """The texts on its line, with those stacked on that line, from left to right."""
        around = self._around(piece, -1.2, 1.2, _COLUMNS)
        level = (own for own in around if abs(own.middle - piece.middle) < (own.height + piece.height) / 2)
        row = sorted({piece, *level}, key=lambda other: (other.left, -other.middle))
        first = last = row.index(piece)
        while first and gap(row[first - 1], row[first]) < _WIDEST_GAP:
            first -= 1
        while last + 1 < len(row) and gap(row[last], row[last + 1]) < _WIDEST_GAP:
            last += 1
        return row[first : last + 1]

    def next_in_column(self, piece: Piece, way: int) -> Piece | None:
        def distance(other: Piece) -> float:
            return abs(other.middle - piece.middle) / piece.height + offset(piece, other) / 4

        low, high = sorted((way, way * _TALLEST_ROW))
        column = (
            other
            for other in self._around(piece, low, high, 2)
            if overlap(piece, other) and (other.middle - piece.middle) * way >= piece.height
        )
        return min(column, key=distance, default=None)

    def _around(self, piece: Piece, low: float, high: float, count: int) -> Iterator[Piece]:
        """Texts of a like height, from `low` to `high` heights above it, and `count` to either side."""
        own = round(math.log2(piece.height))
        for scale in (own - 1, own, own + 1):
            bands = self._bands.get((piece.angle, scale), {})
            first, last = (int((piece.middle + by * piece.height) // 2**scale) for by in (low, high))
            for level in range(first, last + 1) if bands else ():
                if band := bands.get(level):
                    at = bisect_left(band, piece.left, key=_LEFT)
                    yield from band[max(at - count, 0) : at + count + 1]
