"""Curved entities as rows of points, in their block's coordinates."""

import cmath
import math
from collections.abc import Iterator, Sequence
from itertools import pairwise

from iso286cad.dxf.storage.index import Record
from iso286cad.dxf.structure import direction, object_frame

CURVES = (
    "LWPOLYLINE",
    "POLYLINE",
    "VERTEX",
    "LEADER",
    "ARC",
    "CIRCLE",
    "ELLIPSE",
    "SPLINE",
    "SOLID",
    "HATCH",
)
Points = list[complex]
_STEP = math.radians(6)
_IN_WORLD_AXES = ("LEADER", "ELLIPSE", "SPLINE", "MULTILEADER", "MLEADER")


def outlines(records: Sequence[Record], at: int) -> list[Points]:
    """Of the record at this position. The vertices of a POLYLINE follow it."""
    record = records[at]
    if record.name == "POLYLINE":
        vertices = []
        while (at := at + 1) < len(records) and records[at].name == "VERTEX":
            vertices.append((records[at].point(10), records[at].real(42)))
        found = [_bulged(vertices, bool(record.integer(70) & 1))]
    else:
        found = list(_outlines(record))
    frame = object_frame(record)
    return (
        found
        if record.name in _IN_WORLD_AXES or frame.x == 1
        else [[frame(at) for at in own] for own in found]
    )


def _outlines(record: Record) -> Iterator[Points]:
    name, end = record.name, len(record.codes)
    if name in ("ARC", "CIRCLE"):
        start = math.radians(record.real(50))
        sweep = (math.radians(record.real(51)) - start) % math.tau or math.tau
        yield _arc(record.point(10), record.real(40), start, sweep)
    elif name == "ELLIPSE":
        start, ratio = record.real(41), math.copysign(record.real(40), record.real(230, 1))
        yield _arc(
            record.point(10), record.point(11), start, (record.real(42) - start) % math.tau or math.tau, ratio
        )
    elif name == "SPLINE":
        yield (
            _points(record, 11, 0, end) if record.find(10) is None else _rounded(_points(record, 10, 0, end))
        )
    elif name == "SOLID":
        yield [record.point(code) for code in (10, 11, 13, 12, 10) if record.find(code)]
    elif name == "LEADER":
        yield _points(record, 10, 0, end)
    elif name == "LWPOLYLINE":
        yield _bulged(_vertices(record, 0, end), bool(record.integer(70) & 1))
    elif name == "HATCH":
        yield from _boundaries(record)
    elif "LEADER" in name:
        yield from _leader_lines(record)


def _arc(centre: complex, axis: complex, start: float, sweep: float, ratio: float = 1) -> Points:
    count = max(math.ceil(abs(sweep) / _STEP), 1)
    angles = (start + sweep * step / count for step in range(count + 1))
    return [centre + axis * complex(math.cos(angle), ratio * math.sin(angle)) for angle in angles]


def _rounded(controls: Points) -> Points:
    """Cutting the corners of its control polygon comes near enough to a spline."""
    for _ in range(2 if controls else 0):
        cuts = (a + (b - a) * share for a, b in pairwise(controls) for share in (0.25, 0.75))
        controls = [controls[0], *cuts, controls[-1]]
    return controls


def _points(record: Record, code: int, start: int, end: int) -> Points:
    codes = record.codes
    starts = (at for at in range(start, end - 1) if codes[at] == code and codes[at + 1] == code + 10)
    return [complex(record.number_at(at), record.number_at(at + 1)) for at in starts]


def _vertices(record: Record, start: int, end: int) -> list[tuple[complex, float]]:
    """Each point, with the bulge that follows it."""
    found, codes = list[tuple[complex, float]](), record.codes
    for at in range(start, end):
        if codes[at : at + 2] == [10, 20]:
            found.append((complex(record.number_at(at), record.number_at(at + 1)), 0))
        elif codes[at] == 42 and found:
            found[-1] = found[-1][0], record.number_at(at)
    return found


def _bulged(vertices: list[tuple[complex, float]], is_closed: bool) -> Points:
    points = [point for point, _ in vertices[:1]]
    for (start, bulge), (end, _) in pairwise(vertices + vertices[:is_closed]):
        if 1e-3 < abs(bulge) < 1e6:
            centre = (start + end) / 2 + (end - start) * 1j * (1 - bulge**2) / (4 * bulge)
            points += _arc(centre, start - centre, 0, 4 * math.atan(bulge))[1:-1]
        points.append(end)
    return points


def _sections(record: Record, code: int, start: int, end: int) -> Iterator[tuple[int, int]]:
    return pairwise([*(at for at in range(start, end) if record.codes[at] == code), end])


def _boundaries(hatch: Record) -> Iterator[Points]:
    first = hatch.find(91) or 0
    for start, end in _sections(hatch, 92, first, hatch.find(75, first) or first):
        if int(hatch.number_at(start)) & 2:
            yield _bulged(_vertices(hatch, start, end), is_closed=True)
        else:
            yield [point for edge in _sections(hatch, 72, start, end) for point in _edge(hatch, *edge)]


def _edge(hatch: Record, start: int, end: int) -> Points:
    kind, points, axes = (
        hatch.number_at(start),
        _points(hatch, 10, start, end),
        _points(hatch, 11, start, end),
    )
    if kind not in (2, 3) or not points:
        return points + axes if kind == 1 else points
    value = {
        hatch.codes[at]: hatch.number_at(at)
        for at in range(start, end)
        if hatch.codes[at] in (40, 50, 51, 73)
    }
    way, radius = 1 if value.get(73, 1) else -1, value.get(40, 0)
    first, sweep = value.get(50, 0), (value.get(51, 0) - value.get(50, 0)) % 360 or 360
    axis, ratio = (axes[0], radius) if axes else (radius, 1)
    return _arc(points[0], axis, way * cmath.phase(direction(first)), way * math.radians(sweep), ratio)


def _leader_lines(record: Record) -> Iterator[Points]:
    """Of a MULTILEADER: each line up to its landing, and that."""
    for start, end in _sections(record, 302, 0, record.find(301) or 0):
        joint, along = _points(record, 10, start, end)[:1], _points(record, 11, start, end)[:1]
        yield from (_points(record, 10, *line) + joint for line in _sections(record, 304, start, end))
        if joint and along and (length := record.find(40, start)):
            yield [joint[0], joint[0] + along[0] * record.number_at(length)]
