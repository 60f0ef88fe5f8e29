"""Plane geometry on complex numbers: boxes, segments, and finding what is near."""

import math
from array import array
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterable, Sequence
from operator import itemgetter
from typing import Generic, NamedTuple, TypeVar

Segment = tuple[complex, complex]
Quad = Sequence[complex]
_T = TypeVar("_T")


class Box(NamedTuple):
    left: float
    bottom: float
    right: float
    top: float

    @classmethod
    def around(cls, points: Iterable[complex]) -> "Box":
        points = list(points)
        xs, ys = [point.real for point in points], [point.imag for point in points]
        return cls(min(xs), min(ys), max(xs), max(ys))

    @classmethod
    def enclosing(cls, boxes: Sequence["Box"]) -> "Box":
        return cls(*(pick(box[side] for box in boxes) for side, pick in enumerate((min, min, max, max))))

    @classmethod
    def of(cls, segment: Segment) -> "Box":
        """The same as `around`, in a fifth of the time."""
        start, end = segment
        left, right = (start.real, end.real) if start.real < end.real else (end.real, start.real)
        return (
            cls(left, start.imag, right, end.imag)
            if start.imag < end.imag
            else cls(left, end.imag, right, start.imag)
        )

    @property
    def corners(self) -> Quad:
        left, bottom, right, top = self
        return complex(left, bottom), complex(right, bottom), complex(right, top), complex(left, top)

    @property
    def width(self) -> float:
        return self.right - self.left

    @property
    def height(self) -> float:
        return self.top - self.bottom

    def grown(self, margin: float) -> "Box":
        return Box(self.left - margin, self.bottom - margin, self.right + margin, self.top + margin)

    def moved(self, by: complex) -> "Box":
        return Box(self.left + by.real, self.bottom + by.imag, self.right + by.real, self.top + by.imag)

    def holds(self, point: complex) -> bool:
        return self.left <= point.real <= self.right and self.bottom <= point.imag <= self.top

    def meets(self, other: "Box") -> bool:
        return self[0] <= other[2] and other[0] <= self[2] and self[1] <= other[3] and other[1] <= self[3]

    def cut(self, segment: Segment) -> tuple[float, float] | None:
        """The part of a segment that lies inside, as fractions of its length."""
        (start, end), (left, bottom, right, top) = segment, self
        if start.imag >= top <= end.imag or start.imag <= bottom >= end.imag:
            return None  # as most are: text is wide and flat
        step, low, high = end - start, 0.0, 1.0
        for at, by, least, most in (
            (start.real, step.real, left, right),
            (start.imag, step.imag, bottom, top),
        ):
            if by:
                enters, leaves = (
                    ((least - at) / by, (most - at) / by) if by > 0 else ((most - at) / by, (least - at) / by)
                )
                low, high = enters if enters > low else low, leaves if leaves < high else high
            elif not least < at < most:
                return None
        return (low, high) if low < high else None


def overlap(one: Quad, other: Quad) -> bool:
    """Two parallelograms overlap unless a line along one of their edges parts them."""
    for edge in (one[1] - one[0], one[2] - one[1], other[1] - other[0], other[2] - other[1]):
        mine, theirs = ([(point * edge.conjugate()).imag for point in quad] for quad in (one, other))
        if max(mine) <= min(theirs) or max(theirs) <= min(mine):
            return False
    return True


class Grid(Generic[_T]):
    """Finds the items that a box may meet, without looking at them all."""

    def __init__(self, items: Sequence[tuple[Box, _T]]) -> None:
        self._items = items
        sizes = sorted(max(box.width, box.height) for box, _ in items)
        self._edge = max(2 * sizes[len(sizes) // 2], sizes[-1] / 30, 1e-9)
        self._whole = Box.enclosing([box for box, _ in items])
        columns: dict[int, list[tuple[Box, _T]]] = defaultdict(list)
        for item in items:
            for x in self._ranges(item[0])[0]:
                columns[x].append(item)
        # Each column's items by their rows, in two flat lists: a list for each cell would take much room.
        self._columns: dict[int, tuple[Sequence[int], list[tuple[Box, _T]]]] = {}
        for x, own in columns.items():
            cells = sorted(((y, item) for item in own for y in self._ranges(item[0])[1]), key=itemgetter(0))
            self._columns[x] = array("q", (y for y, _ in cells)), [item for _, item in cells]

    def _ranges(self, box: Box) -> tuple[range, range]:
        left, bottom, right, top = (math.floor(min(max(side / self._edge, -1e15), 1e15)) for side in box)
        return range(left, right + 1), range(bottom, top + 1)

    def near(self, box: Box) -> Iterable[_T]:
        if not box.meets(self._whole):
            return ()
        if len(self._items) <= 24:
            return [item for other, item in self._items if box.meets(other)]
        xs, ys = self._ranges(box)
        found = {}
        for x in xs if len(xs) <= len(self._columns) else self._columns:
            rows, pairs = self._columns.get(x, ((), ()))
            for pair in pairs[bisect_left(rows, ys.start) : bisect_left(rows, ys.stop)]:
                found[id(pair)] = pair
        return [item for other, item in found.values() if box.meets(other)]
