"""Which blocks are on the drawing, where they stand, and which objects belong to an entity."""

import cmath
import math
from collections import defaultdict, deque
from collections.abc import Iterator
from functools import cached_property
from typing import NamedTuple

from iso286cad.drawing import Place
from iso286cad.dxf.storage.index import DIMENSIONS, TOP, Index, Record
from iso286cad.errors import Unreadable

DEEPEST_NESTING = 1000
_OWNED = ("DICTIONARY", "XRECORD", "TABLECONTENT", "DATATABLE", r"ACDB_?\w{0,40}CONTEXTDATA\w{0,8}")


class Transform(NamedTuple):
    """An affine map of the plane: the images of the two axes, and of the origin."""

    x: complex = 1
    y: complex = 1j
    origin: complex = 0

    def vector(self, z: complex) -> complex:
        return z.real * self.x + z.imag * self.y

    def __call__(self, z: complex) -> complex:
        return z.real * self.x + z.imag * self.y + self.origin

    def after(self, inner: "Transform") -> "Transform":
        return Transform(self.vector(inner.x), self.vector(inner.y), self(inner.origin))

    def inverse(self) -> "Transform":
        area = (self.x.conjugate() * self.y).imag or 1e-300
        linear = Transform(
            complex(self.y.imag, -self.x.imag) / area, complex(-self.y.real, self.x.real) / area
        )
        return linear._replace(origin=-linear.vector(self.origin))


IDENTITY = Transform()
MIRRORED = Transform(x=-1)


class Placement(NamedTuple):
    layout: str
    transform: Transform = IDENTITY
    depth: int = 0


def direction(degrees: float) -> complex:
    return cmath.rect(1, math.radians(degrees))


def object_frame(record: Record) -> Transform:
    """An entity whose extrusion points down is seen from behind."""
    return MIRRORED if record.real(230, 1) < 0 else IDENTITY


class Structure:
    def __init__(self, index: Index) -> None:
        self._index = index
        self._placements: dict[str, Placement] = {}

    def insertion(self, insert: Record) -> Transform:
        block = self._index.blocks.get(insert.string(2).upper())
        turn = direction(insert.real(50))
        x, y = turn * insert.real(41, 1), turn * 1j * insert.real(42, 1)
        base = block.point(10) if block else 0j
        scaled = Transform(x, y, insert.point(10) - base.real * x - base.imag * y)
        return scaled if object_frame(insert) is IDENTITY else MIRRORED.after(scaled)

    @cached_property
    def _block_names(self) -> dict[str, str]:
        return {record.handle: record.string(2).upper() for record in self._index.block_records}

    @cached_property
    def _layout_names(self) -> dict[str, str]:
        """The layout of each paper-space block. A LAYOUT's last 1 and 330 are its own."""
        names = {}
        for layout in self._index.named["LAYOUT"]:
            last = {code: position for position, code in enumerate(layout.codes)}
            if 1 in last and 330 in last:
                names[self._block_names.get(layout.text_at(last[330]).strip().upper(), "")] = layout.text_at(
                    last[1]
                )
        return names

    @cached_property
    def dimension_blocks(self) -> dict[str, list[Record]]:
        users = defaultdict(list)
        for name in sorted(DIMENSIONS):
            for record in self._index.named[name]:
                users[record.string(2).upper()].append(record)
        users.pop(TOP, None)
        return dict(users)

    @cached_property
    def layouts(self) -> list[str]:
        """The containers that are layouts."""
        return [
            TOP,
            *(name for name in self._index.blocks if name[1:].startswith(("PAPER_SPACE", "MODEL_SPACE"))),
        ]

    @cached_property
    def shown(self) -> dict[str, Record | None]:
        """Each container that is on the drawing, with the first record that shows it."""
        shown: dict[str, Record | None] = dict.fromkeys(self.layouts)
        waiting = deque((name, 0) for name in shown)
        while waiting:
            container, depth = waiting.popleft()
            for record in self._index.contents.get(container, ()):
                if record.name != "INSERT" and "LEADER" not in record.name:
                    continue  # the blocks of dimensions and tables are read with them
                name = record.string(2).upper() if record.name == "INSERT" else self.reference(record)[0]
                if name in self._index.blocks and name not in shown and not self.is_dimension_block(name):
                    if depth >= DEEPEST_NESTING:
                        raise Unreadable(
                            f"its blocks nest more than {DEEPEST_NESTING:,} deep; explode some of them"
                        )
                    shown[name] = record
                    waiting.append((name, depth + 1))
        return shown

    def is_shown(self, container: str) -> bool:
        return container == TOP or container in self.shown

    def placement_of(self, container: str) -> Placement:
        """Where a container that is shown first stands."""
        way: list[tuple[str, Record]] = []
        while container not in self._placements:
            if container in self.layouts or (record := self.shown.get(container)) is None:
                is_paper = "PAPER" in container
                self._placements[container] = Placement(
                    self._layout_names.get(container, "Paper space") if is_paper else "Model"
                )
            else:
                way.append((container, record))
                container = record.container
        at = self._placements[container]
        for name, record in reversed(way):
            at = self.placement_within(record, at)
            at = self._placements[name] = Placement(
                at.layout, at.transform.after(self.reference(record)[1]), at.depth + 1
            )
        return at

    def is_dimension_block(self, name: str) -> bool:
        """It is read with its dimension, and not on its own."""
        return name not in self.layouts and any(
            user.container != name for user in self.dimension_blocks.get(name, ())
        )

    def reference(self, record: Record) -> tuple[str, Transform]:
        """The block that a record shows, and where."""
        if record.name in DIMENSIONS or record.name == "ACAD_TABLE":
            turn = (record.point(11) or 1) if record.name == "ACAD_TABLE" else 1
            origin = record.point(10 if record.name == "ACAD_TABLE" else 12)
            return record.string(2).upper(), Transform(turn / abs(turn), 1j * turn / abs(turn), origin)
        if record.name == "INSERT":
            return record.string(2).upper(), self.insertion(record)
        if record.name in ("MULTILEADER", "MLEADER") and record.integer(296):
            return self._block_names.get(record.string(341).upper(), TOP), Transform(origin=record.point(15))
        return TOP, IDENTITY

    def placement_within(self, record: Record, container: Placement) -> Placement:
        if record.container == TOP and record.integer(67):
            return self.paper
        return container

    @cached_property
    def paper(self) -> Placement:
        """The paper space whose entities stand among model space's."""
        return Placement(self._layout_names.get("*PAPER_SPACE", "Paper space"))

    def placement(self, record: Record) -> Placement:
        return self.placement_within(record, self.placement_of(record.container))

    def place(self, record: Record, point: complex) -> Place:
        layout, transform, _ = self.placement(record)
        at = transform(point)
        position = (round(at.real, 6), round(at.imag, 6)) if cmath.isfinite(at) else None
        return Place(layout, record.string(8, "0"), position, self._index.form.line(record.start))

    def displayed(self, block: str, is_placed: bool = True) -> Iterator[tuple[Record, Transform]]:
        """What a dimension's or a table's block shows, through nested blocks, each of them once."""
        seen, waiting = {block, TOP}, deque([(block, IDENTITY)] if block != TOP else [])
        while waiting:
            name, transform = waiting.popleft()
            for record in self._index.contents.get(name, ()):
                if record.name != "INSERT":
                    yield record, transform
                elif (inner := record.string(2).upper()) not in seen:
                    seen.add(inner)
                    waiting.append(
                        (inner, transform.after(self.insertion(record)) if is_placed else transform)
                    )

    @cached_property
    def _children(self) -> dict[str, list[Record]]:
        children = defaultdict(list)
        for record in self._index.more(*_OWNED):
            for owner in _owners(record):
                children[owner].append(record)
        return children

    def belongings(self, entity: Record) -> list[Record]:
        """The objects under an entity's extension dictionary: fields, per-scale data, table content."""
        if entity.find(360) is None:
            return []
        found: dict[int, Record] = {}
        waiting = [entity.handle]
        while waiting:
            for child in self._children.get(waiting.pop(), ()):
                if child.start not in found:
                    found[child.start] = child
                    waiting.append(child.handle)
        return list(found.values())

    def dictionary_keys(self, entity: Record) -> set[str]:
        return {
            record.text_at(position).strip().upper()
            for record in self.belongings(entity)
            if record.name == "DICTIONARY"
            for position, code in enumerate(record.codes)
            if code == 3
        }


def _owners(record: Record) -> set[str]:
    """The pointers that stand before an object's own data: its owner, and its reactors."""
    head = record.codes[: record.find(100)]
    return {record.text_at(position).strip().upper() for position, code in enumerate(head) if code == 330}
