"""Proxy entities, and entities of kinds that we do not know: what can be read of them, and what cannot."""

import re
from collections import Counter
from collections.abc import Iterator
from functools import cached_property
from itertools import pairwise

from iso286cad.drawing import Facts, Remark, Site, callouts_in
from iso286cad.dxf.storage.index import DIMENSIONS, PROXIES, TEXTS, Record
from iso286cad.dxf.structure import direction
from iso286cad.dxf.text import markup
from iso286cad.dxf.text.passage import Passage
from iso286cad.dxf.text.pieces import Piece, join
from iso286cad.dxf.text.proxy import graphics_of
from iso286cad.dxf.text.reader import Reader
from iso286cad.dxf.text.slots import slots_of

_SHOW_NO_TEXT = (
    "LINE|ARC|CIRCLE|VERTEX|LWPOLYLINE|POLYLINE|SEQEND|POINT|SOLID|HATCH|SPLINE|ELLIPSE|LEADER|VIEWPORT|TRACE|"
    "RAY|XLINE|MLINE|HELIX|SHAPE|MPOLYGON|MESH|BODY|REGION|3DSOLID|3DFACE|3DLINE|IMAGE|WIPEOUT|LIGHT|SUN|CAMERA|"
    "(?:EXTRUDED|LOFTED|NURB|PLANE|REVOLVED|SWEPT)?SURFACE|(?:PDF|DWF|DGN)(?:UNDERLAY|REFERENCE)|OLE2?FRAME|"
    r"SECTIONOBJECT|DRAWINGVIEW|COORDINATION_MODEL|NAVISWORKSMODEL|(?:ACDB)?POINTCLOUD\w*|"
    r"\w*(?:PARAMETER|GRIP|ACTION)_?ENTITY|SECTION|ENDSEC|BLOCK|ENDBLK|EOF"
)
_FAMILIAR = "|".join((_SHOW_NO_TEXT, "INSERT", "ACAD_TABLE", *sorted(DIMENSIONS | TEXTS)))
_FOREIGN = rf"(?!(?:{_FAMILIAR})(?![\w$-]))[\w$-]+"
_FIRST_CLASS = 500  # the number by which a proxy names the file's first class
_INVENTOR_BLOCK = re.compile(r"\*I[0-9]+")  # only Inventor's own entities show these
_WAY_OUT = "in the program that made the drawing, or explode them there and export it again"


class Foreign:
    def __init__(self, reader: Reader) -> None:
        self._reader, self._index = reader, reader.index
        self.sites: dict[Site, Record] = {}
        self._unread: Counter[str] = Counter()
        self._without_callouts: list[Record] = []
        self._has_numbers = False
        for record in self._records():
            graphics = graphics_of(record)
            found = dict.fromkeys(self._sites(record, graphics.pieces), record)
            self.sites |= found
            self._has_numbers |= any(re.search("[0-9]", piece.text) for piece in graphics.pieces)
            if not found:
                self._without_callouts.append(record)
            if not graphics.is_whole and (kind := self._kind(record)):
                self._unread[kind] += 1

    def _records(self) -> Iterator[Record]:
        """Finding them takes another pass, which only a check makes without a sign of them."""
        index = self._index
        has_proxies = any(index.named[name] for name in PROXIES)
        if self._reader.scope == "all" or has_proxies or any(map(_declares_foreign_entities, self._classes)):
            for container in self._reader.structure.shown:
                for record in index.more(_FOREIGN, within=container):
                    record.container = container
                    yield record

    @cached_property
    def _classes(self) -> list[Record]:
        index, sections = self._index, self._index.named["SECTION"]
        for section, following in pairwise(sections[:3]):
            if section.string(2).upper() == "CLASSES":
                found = index.form.find(frozenset(["CLASS"]), section.start, following.start)
                return [Record(index, name, at) for name, at in found]
        return []

    def _kind(self, record: Record) -> str:
        """What to call it; nothing if it stands in for an entity that shows no text."""
        number = record.integer(91) - _FIRST_CLASS if record.name in PROXIES else -1
        name = self._classes[number].string(1) if 0 <= number < len(self._classes) else ""
        if re.fullmatch(_SHOW_NO_TEXT, name.upper()):
            return ""
        return f"{record.name} ({name})" if name else record.name

    def _sites(self, record: Record, pieces: list[Piece]) -> Iterator[Site]:
        reader = self._reader
        for chain in join(pieces):
            passage = Passage([chain])
            for mention in reader.callouts(passage.text) if reader.may_matter(passage.text) else ():
                left = f"it is drawn by {self._kind(record) or record.name}, whose data cannot be changed"
                facts = Facts(is_tabulated=True, read_only=left).doubting(mention.doubt)
                if passage.is_cut(mention):
                    facts = facts.doubting("the digits of another text touch it, and may belong to it")
                piece = passage.holder(mention)
                point = complex(piece.left, piece.middle - piece.height / 2) * direction(piece.angle)
                yield Site(
                    record.id, record.name, passage.text, mention, reader.place(record, point), (), facts
                )

    @property
    def may_show_dimensions(self) -> bool:
        return self._has_numbers or bool(self.remarks)

    @cached_property
    def remarks(self) -> list[Remark]:
        messages = []
        if self._unread:
            kinds = ", ".join(f"{count:,} {kind}" for kind, count in sorted(self._unread.items()))
            messages.append(f"entities that may show text were not read: {kinds}; look at them {_WAY_OUT}")
        counts = {name: self._callouts_in(name) for name in sorted(self._blocks_shown())}
        if blocks := ", ".join(f"{count:,} in {name}" for name, count in counts.items() if count):
            messages.append(
                f"callouts in blocks that only another program's entities show were not read: {blocks}; "
                f"look at them {_WAY_OUT}"
            )
        return [Remark("not-read", message) for message in messages]

    def _blocks_shown(self) -> set[str]:
        """The blocks that foreign entities name or point to, and that are not otherwise on the drawing."""
        index, structure = self._index, self._reader.structure
        names = set(filter(_INVENTOR_BLOCK.fullmatch, index.blocks))
        if self._without_callouts:
            by_handle = {record.handle: record.string(2).upper() for record in index.block_records}
            for record in self._without_callouts:
                for at, code in enumerate(record.codes):
                    if code == 2 or 330 <= code < 370:
                        value = record.text_at(at).strip().upper()
                        names.add(value if code == 2 else by_handle.get(value, ""))
        return {
            name
            for name in names & index.blocks.keys()
            if not (structure.is_shown(name) or structure.is_dimension_block(name))
        }

    def _callouts_in(self, block: str) -> int:
        reader, count = self._reader, 0
        pieces: list[Piece] = []
        for record, transform in reader.structure.displayed(block):
            if record.name in DIMENSIONS:
                count += self._count(markup.plain_text(record.string(1), True, "1"))
            elif not reader.structure.is_shown(record.container):
                pieces += (reader.piece(slot, transform) for slot in slots_of(record))
        return count + sum(self._count(Passage([chain]).text) for chain in join(pieces))

    def _count(self, text: str) -> int:
        return len(callouts_in(text, "classes", vocabulary=self._reader.vocabulary))


def _declares_foreign_entities(declared: Record) -> bool:
    """A class outlives its last entity, and so does its count; so the name must occur again."""
    if declared.string(281) != "1" or declared.string(91) == "0":
        return False
    name, data = declared.string(1), declared.index.data
    if not re.match(_FOREIGN, name.upper()):
        return False
    spelt = name.encode(errors="replace")
    return data.find(spelt, declared.index.form.offsets(declared.start)[-1]) >= 0
