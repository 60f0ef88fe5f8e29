"""Free space for the table, as near to the title block as there is."""

import math
from collections.abc import Iterator, Sequence

import numpy as np
import shapely
from numpy.typing import NDArray

from iso286cad.dxf.pictures.rendering import Mark, Points
from iso286cad.dxf.placing.boxes import Box, polygon

_CELLS = 400  # along the frame's longer side
Mask = NDArray[np.bool_]


def beside(marks: Sequence[Mark], size: complex, margin: float) -> complex:
    """The top left corner of a table that stands to the right of everything."""
    points = np.concatenate([mark.points for mark in marks]) if marks else np.zeros(1)
    return complex(points.real.max() + margin, points.imag.min() + size.imag)


def is_free(marks: Sequence[Mark], box: Box) -> bool:
    for mark in marks:
        points = mark.points.tolist()
        if box.meets(Box.around(points)) and (
            mark.weight is None or polygon(box.corners).intersects(_lines(points, mark.commands))
        ):
            return False
    return True


class Room:
    """The free paper inside a frame, as a grid of cells."""

    def __init__(self, marks: Sequence[Mark], frame: Box) -> None:
        self._cell, self._origin = max(frame.width, frame.height) / _CELLS, frame.corners[0]
        taken = np.zeros((int(frame.height / self._cell) + 1, int(frame.width / self._cell) + 1), bool)
        taken[-1, :] = taken[:, -1] = True
        for mark in marks:
            _paint(taken, (mark.points - self._origin) / self._cell, mark)
        self._sums = np.pad((~_largest_clearing(taken)).cumsum(axis=0).cumsum(axis=1), ((1, 0), (1, 0)))

    def corner_for(self, size: complex, margin: float) -> complex | None:
        """The top left corner of a table, nearest to the bottom right, where the title block is."""
        rows, columns = (int((length + 2 * margin) / self._cell) + 1 for length in (size.imag, size.real))
        sums = self._sums
        if rows >= sums.shape[0] or columns >= sums.shape[1]:
            return None
        taken = (
            sums[rows:, columns:] - sums[:-rows, columns:] - sums[rows:, :-columns] + sums[:-rows, :-columns]
        )
        ys, xs = np.nonzero(taken == 0)
        if not len(xs):
            return None
        best = np.argmin(ys**2 + (taken.shape[1] - xs) ** 2)
        return self._origin + complex(xs[best], ys[best]) * self._cell + complex(margin, margin + size.imag)


def _paint(taken: Mask, points: Points, mark: Mark) -> None:
    height, width = taken.shape
    if mark.weight is None:
        left, bottom, right, top = (math.floor(side) for side in Box.around(points.tolist()))
        taken[max(bottom, 0) : max(top + 1, 0), max(left, 0) : max(right + 1, 0)] = True
        return
    inside = shapely.clip_by_rect(_lines(points.tolist(), mark.commands), 0, 0, width, height)
    xs, ys = shapely.get_coordinates(shapely.segmentize(inside, 0.5)).astype(int).T
    taken[ys.clip(0, height - 1), xs.clip(0, width - 1)] = True


def _lines(points: list[complex], commands: str) -> shapely.MultiLineString:
    pairs = [[(a.real, a.imag), (b.real, b.imag)] for a, b in _strokes(points, commands) if a != b]
    return shapely.MultiLineString(pairs)


def _strokes(points: list[complex], commands: str) -> Iterator[tuple[complex, complex]]:
    at = 0
    for command in commands:
        count = {"Q": 2, "C": 3}.get(command, 1)
        if command != "M":
            curve = np.array(points[at - 1 : at + count])[:, None] * np.ones(2 if count == 1 else 9)
            while len(curve) > 1:  # De Casteljau
                curve = curve[:-1] + np.linspace(0, 1, curve.shape[1]) * (curve[1:] - curve[:-1])
            yield from zip(curve[0, :-1].tolist(), curve[0, 1:].tolist(), strict=True)
        at += count


def _largest_clearing(taken: Mask) -> Mask:
    """The paper between the views. The inside of a part's outline is empty too, but is not free."""
    width = taken.shape[1] + 2
    free = bytearray(np.pad(~taken, 1).tobytes())
    largest: list[int] = []
    while (seed := free.find(1)) >= 0:
        clearing, free[seed] = [seed], 0
        for at in clearing:  # which grows as it is read
            for other in (at - 1, at + 1, at - width, at + width):
                if free[other]:
                    free[other] = 0
                    clearing.append(other)
        largest = max(largest, clearing, key=len)
    mask = np.zeros(len(free), bool)
    mask[largest] = True
    return mask.reshape(-1, width)[1:-1, 1:-1]
