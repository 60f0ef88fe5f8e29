"""What an angular dimension measures, where no block shows it."""

import cmath
import math
from itertools import product

from iso286cad.dxf.storage.index import Record

_TWO_LINES, _THREE_POINTS = 2, 5


def is_angular(record: Record) -> bool:
    return record.name == "DIMENSION" and record.integer(70) & 7 in (_TWO_LINES, _THREE_POINTS)


def degrees(record: Record) -> float | None:
    """Of the sector between its legs in which its arc lies."""
    start, end, third = record.point(13), record.point(14), record.point(15)
    if record.integer(70) & 7 == _THREE_POINTS:
        legs, towards = [start - third, end - third], record.point(10) - third
    else:
        one, other = end - start, record.point(10) - third
        if not (turn := (one.conjugate() * other).imag):
            return None
        vertex = start + one * ((third - start).conjugate() * other).imag / turn
        legs, towards = [leg * way for leg, way in product((one, other), (1, -1))], record.point(16) - vertex
    if not (towards and all(legs) and cmath.isfinite(towards)):
        return None
    turns = [cmath.phase(leg / towards) % math.tau for leg in legs]
    if min(turns) < 1e-6 or max(turns) > math.tau - 1e-6:  # its arc's point is on a leg, as QCAD 2 puts it
        return _between_lines(record) if len(legs) == 4 else None
    return math.degrees(min(turns) + math.tau - max(turns))


def _between_lines(record: Record) -> float:
    return abs(
        math.degrees(
            cmath.phase((record.point(14) - record.point(13)) / (record.point(10) - record.point(15)))
        )
    )
