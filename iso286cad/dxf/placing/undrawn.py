"""About where the ink will be that a file leaves to its reader to draw."""

import cmath
import math
import re
from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from itertools import pairwise

from iso286cad.dxf.dimension.dimstyle import line_direction
from iso286cad.dxf.placing.boxes import Box, Quad
from iso286cad.dxf.placing.scene import Scene
from iso286cad.dxf.storage.index import Index, Record
from iso286cad.dxf.structure import Placement
from iso286cad.dxf.text import markup
from iso286cad.errors import Unreadable

Segment = tuple[complex, complex]
_ARC_STEPS = 24


def dimension_lines(scene: Scene) -> dict[str, list[Segment]]:
    """By layout, the lines of the dimensions that have no block."""
    found = defaultdict[str, list[Segment]](list)
    for record, (layout, transform, _) in _shown(scene, "DIMENSION"):
        if record.string(2).upper() not in scene.reader.index.blocks:
            with suppress(Unreadable, OverflowError):
                lines = ((transform(start), transform(end)) for start, end in _lines(record))
                found[layout] += [line for line in lines if all(abs(end) < 1e15 for end in line)]
    return found


def tolerance_frames(scene: Scene) -> dict[str, list[Quad]]:
    """By layout, the boxes of geometric tolerances."""
    found = defaultdict[str, list[Quad]](list)
    for record, (layout, transform, _) in _shown(scene, "TOLERANCE"):
        with suppress(Unreadable, OverflowError):
            quad = [transform(corner) for corner in _frame(record, scene.reader.index)]
            found[layout] += [quad] if all(abs(corner) < 1e15 for corner in quad) else []
    return found


def _shown(scene: Scene, name: str) -> Iterator[tuple[Record, Placement]]:
    reader = scene.reader
    for container, outer, _ in scene.visits:
        for record in reader.index.contents.get(container, ()):
            if record.name == name and not reader.is_hidden(record):
                yield record, reader.structure.placement_within(record, outer)


def _frame(record: Record, index: Index) -> Quad:
    """Its point is the middle of the first row's left side, and a row is two texts high (ISO 7083)."""
    style = index.table("DIMSTYLE").get(record.string(3).upper())
    height = (style.real(140, 2.5) * (style.real(40, 1) or 1)) if style else 2.5
    rows = [
        [markup.plain_text(cell, True) for cell in row.split("%%v")]
        for row in re.split(r"\^J|\n", record.string(1))
    ]
    width = max(sum(max(2, 0.9 * len(cell) + 1) for cell in row if cell) for row in rows)
    along = record.point(11) or 1
    box = Box(0, 1 - 2 * len(rows), width, 1)
    return [record.point(10) + corner * height * along / abs(along) for corner in box.corners]


def _lines(record: Record) -> list[Segment]:
    kind = record.integer(70) & 7
    own, text, first, second, third, fourth = map(record.point, (10, 11, 13, 14, 15, 16))
    if kind in (0, 1) and (along := line_direction(record)):
        left, right, foot = (own + ((point - own) / along).real * along for point in (first, second, text))
        return [(first, left), (second, right), (left, right), (left, foot)]
    if kind in (3, 4):
        return [(own, third), (third, text)]
    if kind == 5:
        return _angle(third, own, (first, second))
    if kind == 2 and second != first and (rise := ((own - third) / (second - first)).imag):
        apex = third - (own - third) * ((third - first) / (second - first)).imag / rise
        return _angle(apex, fourth, (first, second, third, own))
    return [(first, second)] if kind == 6 else []


def _angle(apex: complex, on_arc: complex, on_legs: Quad) -> list[Segment]:
    """The arc between the nearest legs to either side of a point on it, and those legs."""
    radius = on_arc - apex
    legs = [point - apex for point in on_legs if point != apex]
    if not (radius and legs):
        return []
    turns = [
        cmath.phase(way * leg / radius) % math.tau for leg in legs for way in (1, -1)[: len(on_legs) // 2]
    ]
    start, end = max(turns) - math.tau, min(turns)
    arc = [
        apex + radius * cmath.rect(1, start + (end - start) * at / _ARC_STEPS) for at in range(_ARC_STEPS + 1)
    ]
    return [(apex, arc[0]), *pairwise(arc), (arc[-1], apex)]
