"""New texts, lines and circles on a layer of ours, with the handles and owners of the file's version."""

import re

from iso286cad.dxf.storage import encoding
from iso286cad.dxf.storage.editor import Editor, Tag
from iso286cad.dxf.storage.index import TOP, Index, Record
from iso286cad.dxf.text.reader import Reader
from iso286cad.errors import Unreadable


class Additions:
    def __init__(self, reader: Reader, editor: Editor, layer: str, colour: int = 7) -> None:
        self._index, self._structure, self._editor = reader.index, reader.structure, editor
        self._layer, self._colour = layer, colour
        self._has_subclasses = self._index.version > "AC1009"
        self._handle = _first_free_handle(self._index)
        self._by_container: dict[str, list[Tag]] = {}
        self._tags: list[Tag] = []
        self._layout = self._owner = ""

    def turn_to(self, layout: str) -> None:
        """What is drawn from now on goes on this layout."""
        names = (name for name in self._structure.layouts if "PAPER" in name)
        paper = {name: self._structure.placement_of(name).layout for name in names}
        block = next((name for name, own in paper.items() if own == layout and name[-1].isdigit()), None)
        self._layout, self._tags = layout, self._by_container.setdefault(block or TOP, [])
        name = block or ("*MODEL_SPACE" if layout == "Model" else "*PAPER_SPACE")
        owners = (record for record in self._index.block_records if record.string(2).upper() == name)
        self._owner = next((owner.handle for owner in owners), "")

    def _start(self, name: str, owner: str, subclass: str) -> list[Tag]:
        tags: list[Tag] = [(0, name.encode())]
        if self._handle:
            tags.append((5, b"%X" % self._handle))
            self._handle += 1
        if owner and self._index.version >= "AC1014":
            tags.append((330, owner.encode()))
        return tags + self._subclass(subclass)

    def _subclass(self, name: str) -> list[Tag]:
        return [(100, name.encode())] if self._has_subclasses else []

    def _entity(self, name: str) -> None:
        self._tags += self._start(name, self._owner, "AcDbEntity")
        self._tags += [(67, 1)] if self._layout != "Model" else []
        self._tags += [(8, self._layer.encode()), *self._subclass(f"AcDb{name.title()}")]

    def line(self, start: complex, end: complex) -> None:
        self._entity("LINE")
        self._tags += _point(10, start) + _point(11, end)

    def text(self, words: str, point: complex, height: float, style: Record | None) -> None:
        self._entity("TEXT")
        self._tags += [*_point(10, point), (40, round(height, 9)), (1, encoding.encode(words, "ascii"))]
        if style and (position := style.find(2)):
            self._tags += [(41, style.real(41, 1) or 1.0), (7, style.bytes_at(position))]
        self._tags += self._subclass("AcDbText")

    def circle(self, centre: complex, radius: float) -> None:
        self._entity("CIRCLE")
        self._tags += [*_point(10, centre), (40, round(radius, 9))]

    def centred_text(self, words: str, centre: complex, height: float, width: float) -> None:
        """Some programs go by the start of a text, whatever its alignment, so `width` gives that too."""
        self._entity("TEXT")
        self._tags += [*_point(10, centre - complex(width, height) / 2), (40, round(height, 9))]
        self._tags += [(1, encoding.encode(words, "ascii")), (72, 1), *_point(11, centre)]
        self._tags += [*self._subclass("AcDbText"), (73, 2)]

    def splice(self) -> None:
        self._add_layer()
        for container, tags in self._by_container.items():
            self._editor.insert_before(self._end_of(container), tags)
        if self._handle and (seed := self._index.find_variable("$HANDSEED")):
            self._editor.set(*seed, b"%X" % self._handle)

    def _end_of(self, container: str) -> Record:
        index = self._index
        ends = index.more("ENDSEC") if container == TOP else index.named["ENDBLK"]
        entities = (section for section in index.named["SECTION"] if section.string(2).upper() == "ENTITIES")
        start = index.blocks.get(container) or next(entities, None)
        end = next((end for end in ends if start and end.start > start.start), None)
        if end is None:
            raise Unreadable("it has no whole ENTITIES section to draw in; save it again in a CAD program")
        return end

    def _add_layer(self) -> None:
        """With no table of layers, programs make the layer when they meet it."""
        index = self._index
        records = index.more("TABLE", "ENDTAB")
        at = next(
            (at for at, r in enumerate(records[:-1]) if r.name == "TABLE" and r.string(2).upper() == "LAYER"),
            None,
        )
        if at is None or self._layer in index.table("LAYER"):
            return
        table, layers = records[at], index.named["LAYER"]
        tags = self._start("LAYER", table.handle, "AcDbSymbolTableRecord") + self._subclass(
            "AcDbLayerTableRecord"
        )
        tags += [(2, self._layer.encode()), (70, 0), (62, self._colour), (6, b"CONTINUOUS")]
        if index.version >= "AC1015":
            tags.append((370, -3))
            tags += (
                [(390, layers[0].bytes_at(position))] if layers and (position := layers[0].find(390)) else []
            )
        self._editor.insert_before(records[at + 1], tags)
        if (count := table.find(70)) and table.integer(70) <= len(layers) < 32_000:
            self._editor.set(table, count, len(layers) + 1)


def _point(code: int, point: complex) -> list[Tag]:
    return [(code, round(point.real, 9)), (code + 10, round(point.imag, 9)), (code + 20, 0.0)]


def _first_free_handle(index: Index) -> int:
    """Zero for an R12 file without handles. The header's seed is not always above the handles in use."""
    spelt = [text.strip() for text in index.form.handles()]
    used = [int(text, 16) for text in spelt if re.fullmatch(rb"[0-9A-Fa-f]{1,16}", text)]
    seed = index.variable("$HANDSEED")
    if re.fullmatch(r"[0-9A-Fa-f]{1,16}", seed) and int(seed, 16) in used:
        used.remove(int(seed, 16))  # the seed is itself a group 5
        return max(max(used) + 1, int(seed, 16)) if used else int(seed, 16) * (index.version > "AC1009")
    return max(used, default=0) + 1 if used or index.version > "AC1009" else 0
