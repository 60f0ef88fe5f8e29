"""The checksums by which AutoCAD tells whether a table's cached cells are still those of the table."""

import re
import struct
from collections.abc import Mapping

from iso286cad.dxf.storage.editor import Editor
from iso286cad.dxf.storage.index import Index, Record
from iso286cad.dxf.text.slots import Slot

_KEY, _CELL = b"ACAD_ROUNDTRIP_2008_CELL_CHECKSUM", b"LINKEDTABLEDATACELL_BEGIN"
_Place = tuple[Record, int]


def checksum(raw: str) -> int:
    """Each UTF-16 unit of the text times its place, without the file's escapes.

    >>> checksum("Table sample")
    7783
    """
    text = re.sub(r"\\U\+([0-9A-Fa-f]{4})", lambda found: chr(int(found[1], 16)), raw).replace("^ ", "^")
    units = struct.iter_unpack("<H", text.encode("utf-16-le", "surrogatepass"))
    return sum(place * unit for place, (unit,) in enumerate(units, 1))


def cell_handles(data_table: Record) -> list[str]:
    """Before R2007, a DATATABLE keeps a checksum and an XRECORD for each cell."""
    return [data_table.text_at(at).strip().upper() for at in _positions(data_table, 360)]


def update_checksums(index: Index, editor: Editor, texts: Mapping[Slot, str]) -> None:
    """Only a number that was the old text's checksum is changed."""
    listed = _in_data_tables(index) if any(slot.record.name == "XRECORD" for slot in texts) else {}
    new: dict[_Place, int] = {}
    for slot, raw in texts.items():
        place = _in_content(slot) if slot.record.name == "TABLECONTENT" else listed.get(slot.record.handle)
        if place and place[0].number_at(place[1]) == checksum(slot.raw):
            new.setdefault(place, checksum(raw))
    for (record, at), value in new.items():
        editor.set(record, at, float(value))


def _positions(record: Record, wanted: int) -> list[int]:
    start = record.find(100) or 0
    return [at for at, code in enumerate(record.codes) if code == wanted and at > start]


def _in_data_tables(index: Index) -> dict[str, _Place]:
    return {
        handle: (table, at)
        for table in index.more("DATATABLE")
        for handle, at in zip(cell_handles(table), _positions(table, 40), strict=False)
    }


def _in_content(slot: Slot) -> _Place | None:
    """A cell's checksum stands before its text."""
    record, number = slot.record, None
    for at in reversed(range(slot.first)):
        value = record.bytes_at(at).strip()
        if record.codes[at] == 140:
            number = at
        elif value in (_KEY, _CELL):
            return (record, number) if number and value == _KEY else None
    return None
