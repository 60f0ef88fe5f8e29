"""The texts of a drawing, where its layouts show them."""

import cmath
from collections import deque
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from functools import cache

from iso286cad.dxf.dimension.dimstyle import line_direction, text_point
from iso286cad.dxf.dimension.sites import Dimension
from iso286cad.dxf.placing.boxes import Box, Quad
from iso286cad.dxf.placing.metrics import Layout, Pen, font_of, lay_out
from iso286cad.dxf.storage.index import DIMENSIONS, Record
from iso286cad.dxf.structure import IDENTITY, Placement, Transform, direction, object_frame
from iso286cad.dxf.text.pieces import anchor
from iso286cad.dxf.text.reader import Reader
from iso286cad.dxf.text.slots import Key, Slot, slots_of

Visit = tuple[str, Placement, Record | None]  # a block, where it stands, and the dimension that it displays
# Blocks that double at every level would never end. Each is visited once; further visits stop here.
_MOST_REPEATED = 30_000  # records, and lines of text
_LONGEST_MEASURED = 10_000  # characters


@dataclass(slots=True, eq=False)
class Label:
    """One text at one place. A dimension with no block is its own label."""

    record: Record
    key: Key
    raw: str
    is_mtext: bool
    length: int  # of its plain text
    layout: str
    axes: Transform  # from its own coordinates to those of its record's block
    frame: Transform  # from its own coordinates, x along the text, to the layout's
    pen: Pen
    fractions: tuple[float, float]
    dimension: Record | None  # that it displays
    wrap: float = 0
    visit: int = 0  # with the key, it tells the places of one text apart

    @property
    def height(self) -> float:
        """On its layout."""
        return self.pen.height * abs(self.frame.y)

    def laid_out(self, raw: str, wrap: float) -> Layout:
        spacing = self.record.real(44, 1) if self.record.name == "MTEXT" else 1
        return lay_out(raw, self.is_mtext, self.pen, self.fractions, wrap, spacing)

    def quad(self, box: Box) -> Quad:
        (x, y, origin), (left, bottom, right, top) = self.frame, box
        low, high = origin + bottom * y, origin + top * y
        return low + left * x, low + right * x, high + right * x, high + left * x

    @property
    def reach(self) -> Box:
        """A box that it cannot leave, in any font."""
        x, y, at = self.frame
        reach = 1.7 * (self.length + 2) * self.pen.height * max(self.pen.factor, 1) * max(abs(x), abs(y))
        return Box(at.real - reach, at.imag - reach, at.real + reach, at.imag + reach)


class Scene:
    def __init__(self, reader: Reader) -> None:
        self.reader = reader
        self._styles = reader.index.table("STYLE")
        self.visits: list[Visit] = []
        self._walk()

    def _walk(self) -> None:
        """List the places where blocks are shown."""
        index, structure = self.reader.index, self.reader.structure
        # With each visit go the last blocks that it is inside of.
        waiting: deque[tuple[Visit, tuple[str, ...]]] = deque(
            ((name, structure.placement_of(name), None), (name,)) for name in structure.layouts
        )
        seen, budget, weight = set(structure.layouts), _MOST_REPEATED, cache(self._weight)
        while waiting:
            visit, way = waiting.popleft()
            self.visits.append(visit)
            container, outer, dimension = visit
            for record in index.contents.get(container, ()):
                if record.name in ("TEXT", "MTEXT", "ATTRIB", "ATTDEF") or self.reader.is_hidden(record):
                    continue
                inner, transform = structure.reference(record)
                at = structure.placement_within(record, outer)
                owner = record if record.name in DIMENSIONS else dimension
                for copy in _copies(record, transform) if inner in index.blocks and inner not in way else ():
                    if inner in seen and (budget := budget - weight(inner)) < 0:
                        break
                    seen.add(inner)
                    placement = Placement(at.layout, at.transform.after(copy), at.depth + 1)
                    waiting.append(((inner, placement, owner), (*way[-100:], inner)))

    def _weight(self, block: str) -> int:
        records = self.reader.index.contents.get(block, ())
        return (
            1
            + len(records)
            + sum(len(text) for record in records for text in self.reader.words(record)) // 40
        )

    def labels(self, keys: Collection[Key] | None = None) -> Iterator[Label]:
        """All, or those with these keys. They are made as they are read: a drawing may have very many."""
        reader, starts = self.reader, {start for start, _ in keys or ()}
        for visit, (container, outer, dimension) in enumerate(self.visits):
            for record in reader.index.contents.get(container, ()):
                if (
                    record.name == "INSERT"
                    or (keys is not None and record.start not in starts)
                    or self.reader.is_hidden(record)
                ):
                    continue
                at = reader.structure.placement_within(record, outer)
                found = [self._label(slot, at, dimension) for slot in slots_of(record)]
                if record.name in DIMENSIONS and record.string(2).upper() not in reader.index.blocks:
                    found.append(self._blockless(record, at))
                for label in found:
                    if label and _is_measurable(label) and (keys is None or label.key in keys):
                        label.visit = visit
                        yield label

    def _label(self, slot: Slot, at: Placement, dimension: Record | None) -> Label | None:
        record = slot.record
        style = self._styles.get(record.string(7, "STANDARD").upper())
        factor, wrap = style.real(41, 1) if style else 1, 0.0
        if "LEADER" in record.name:
            if not slot.is_mtext:
                return None
            point, along, height, wrap = (
                record.point(12),
                record.point(13) or 1,
                record.real(41),
                record.real(43),
            )
            fractions = ({2: 0.5, 3: 1.0}.get(record.integer(171), 0.0), 1.0)
        elif record.name == "TOLERANCE" or (record.name.startswith("ATT") and record.integer(70) & 1):
            return None
        else:
            point, along, *shares = anchor(record)
            fractions, height = (shares[0], shares[1]), record.real(40)
            factor = factor if record.name == "MTEXT" else record.real(41, 1)
            wrap = next((record.number_at(at) for at in reversed(width_tags(record))), 0)
        axes = _axes(record, along / abs(along))._replace(origin=point)
        frame = at.transform.after(axes)
        pen = Pen(font_of(style), abs(height), abs(factor) or 1)
        text = slot.key, slot.raw, slot.is_mtext, len(slot.plain)
        return Label(record, *text, at.layout, axes, frame, pen, fractions, dimension, max(0, wrap))

    def _blockless(self, record: Record, at: Placement) -> Label:
        """Each program draws these in its own way, so this is only about where the text will be."""
        dimension = Dimension(self.reader, record)
        line = line_direction(record)
        along = direction(record.real(53))
        if line and not record.real(53):
            along = line / abs(line)
            along *= 1 if (round(along.real, 6), along.imag) > (0, 0) else -1  # never upside down
        axes, pen = Transform(along, along * 1j), Pen("", dimension.style.text_height)
        frame = at.transform.after(axes._replace(origin=text_point(record) - axes.y * pen.height / 2))
        raw = dimension.drawn_text()
        return Label(
            record, (record.start, 0), raw, True, len(raw), at.layout, axes, frame, pen, (0.5, 0), record
        )


def width_tags(record: Record) -> list[int]:
    """Where a text keeps the width that it wraps at. From R2018 on, an embedded object has it again."""
    codes = (43,) if "LEADER" in record.name else (41,) if record.name == "MTEXT" else ()
    found = [record.find(code) for code in codes]
    if marker := record.find(101):
        found += [record.find(code, marker) for code in ((40, 44) if record.name == "MTEXT" else (41,))]
    return [at for at in found if at and record.number_at(at) > 0]


def _axes(record: Record, along: complex) -> Transform:
    """A text may be seen from behind, and one of a single line may be backward or upside down."""
    up = along * (1j if object_frame(record) is IDENTITY else -1j)
    flags = record.integer(71) if record.name in ("TEXT", "ATTRIB", "ATTDEF") else 0
    return Transform(-along if flags & 2 else along, -up if flags & 4 else up)


def _copies(record: Record, first: Transform) -> Iterator[Transform]:
    """An INSERT may be an array. Its steps turn with the block, but are not scaled."""
    yield first
    if record.name == "INSERT" and max(counts := (record.integer(70), record.integer(71))) > 1:
        frame, turn, columns = object_frame(record), direction(record.real(50)), max(counts[0], 1)
        for cell in range(1, columns * max(counts[1], 1)):
            step = complex(cell % columns * record.real(44), cell // columns * record.real(45))
            yield first._replace(origin=first.origin + frame.vector(turn * step))


def _is_measurable(label: Label) -> bool:
    x, y, origin = label.frame
    scale = abs((x * y.conjugate()).imag) * label.pen.height**2
    return (
        0 < len(label.raw) <= _LONGEST_MEASURED
        and cmath.isfinite(origin)
        and abs(origin) < 1e15
        and 1e-18 < scale < 1e18
        and label.pen.factor < 1e3
    )
