"""Where each kind of record keeps its text."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

from iso286cad.dxf.storage import encoding
from iso286cad.dxf.storage.editor import Editor, Tag
from iso286cad.dxf.storage.index import TEXTS, Record
from iso286cad.dxf.text import markup
from iso286cad.errors import Unreadable
from iso286cad.source import LONGEST_TEXT

Key = tuple[int, int]  # of a text: its record's offset and its position; or a dimension's offset and 0
_CHUNK = 250
_UNSPLITTABLE = re.compile(r"\\U\+[0-9A-F]{4}|\^.|\\.|.", re.DOTALL)


@dataclass(slots=True, eq=False)
class Slot:
    """One text: the tags from `first` up to `last` of a record."""

    record: Record
    first: int
    last: int
    is_mtext: bool
    chunk_code: int | None  # the code of the leading parts of a long text
    raw: str
    codec: str
    plain: str

    @property
    def key(self) -> Key:
        return self.record.start, self.first

    def write(self, editor: Editor, raw: str) -> None:
        chunks = [encoding.encode(raw, self.codec)]
        if self.chunk_code is not None and len(chunks[0]) > _CHUNK:
            chunks = [b""]
            for part in _UNSPLITTABLE.findall(raw):
                encoded = encoding.encode(part, self.codec)
                if len(chunks[-1]) + len(encoded) > _CHUNK:
                    chunks.append(b"")
                chunks[-1] += encoded
        tags: list[Tag] = [(self.chunk_code or 0, chunk) for chunk in chunks[:-1]]
        editor.replace(
            self.record, self.first, self.last, [*tags, (self.record.codes[self.last - 1], chunks[-1])]
        )


def slot_at(record: Record, position: int, is_mtext: bool = True, chunk_code: int | None = None) -> Slot:
    """The text that ends at a position."""
    codes = record.codes
    first, last = position, position + 1
    while chunk_code is not None and codes[first - 1] == chunk_code:
        first -= 1
    value = b"".join(map(record.bytes_at, range(first, last)))
    if len(value) > LONGEST_TEXT:
        raise Unreadable(f"{record.name} {record.id} holds a text of over {LONGEST_TEXT:,} bytes; split it")
    raw, codec = record.index.decode(value)
    plain = markup.plain_text(raw, is_mtext)
    return Slot(record, first, last, is_mtext, chunk_code, raw, codec, plain)


def slots_of(record: Record) -> list[Slot]:
    """The texts that a record shows."""
    if record.name not in TEXTS:
        return []
    if record.name in ("MULTILEADER", "MLEADER"):
        return list(_leader_slots(record))
    if record.name == "ATTDEF" and not record.integer(70) & 2:
        return []  # only a constant attribute shows the definition's own text
    if record.name in ("ATTRIB", "ATTDEF") and (embedded := embedded_mtext(record)):
        return [embedded]
    position = record.find(1)
    if position is None:
        return []
    if record.name != "MTEXT":
        return [slot_at(record, position, record.name == "TOLERANCE")]
    slot = slot_at(record, position, True, 3)
    if record.codes.count(3) > position - slot.first:
        return [_misordered(record)]
    return [slot]


def _misordered(record: Record) -> Slot:
    """Some writers put an MTEXT's last part first. Readers join the parts, then add group 1."""
    positions = [at for at, code in enumerate(record.codes) if code == 3] + [record.codes.index(1)]
    raw, codec = record.index.decode(b"".join(map(record.bytes_at, positions)))
    return Slot(record, 0, 0, True, None, raw, codec, markup.plain_text(raw, True))


def embedded_mtext(record: Record) -> Slot | None:
    marker = record.find(101)
    position = None if marker is None else record.find(1, marker)
    return None if position is None else slot_at(record, position, True, 3)


def _leader_slots(record: Record) -> Iterator[Slot]:
    """The leader's text (304), and the attributes of its block (302); the same codes open sections."""
    for position in [at for at, code in enumerate(record.codes) if code in (302, 304)]:
        if record.bytes_at(position).strip() not in (b"LEADER{", b"LEADER_LINE{"):
            yield slot_at(record, position, is_mtext=record.codes[position] == 304)


def drop_proxy_graphics(editor: Editor, record: Record) -> None:
    """They are only a cache for programs that cannot draw the entity, and would show the old text."""
    codes = record.codes
    for first in range(1, len(codes) - 1):
        if codes[first] in (92, 160) and codes[first + 1] == 310:
            last = first + 1
            while last < len(codes) and codes[last] == 310:
                last += 1
            editor.replace(record, first, last, [])
            return
