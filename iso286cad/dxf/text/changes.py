"""The changes that a rewrite collects, before they become bytes."""

from collections.abc import Iterable

from iso286cad.dxf.storage.editor import Editor
from iso286cad.dxf.storage.index import Index, Record
from iso286cad.dxf.text import markup
from iso286cad.dxf.text.slots import Key, Slot, drop_proxy_graphics
from iso286cad.notation.writing import Splice


class Changes:
    """Several callouts can share a text, so each text is written once, at the end."""

    def __init__(self, index: Index) -> None:
        self.editor = Editor(index)
        self._texts: dict[Key, tuple[Slot, list[Splice]]] = {}
        self._cached: dict[int, Record] = {}
        self.shown: dict[Key, str] = {}  # the new texts

    def add(self, splices: Iterable[tuple[Slot, Splice]]) -> None:
        for slot, splice in splices:
            self._texts.setdefault(slot.key, (slot, []))[1].append(splice)
            if slot.record.name in ("MULTILEADER", "MLEADER", "ACAD_TABLE"):
                self._cached[slot.record.start] = slot.record

    def write_texts(self) -> None:
        for key, (slot, splices) in self._texts.items():
            raw = markup.edit(slot.raw, sorted(set(splices)), slot.is_mtext, slot.is_mtext)
            self.shown[key] = raw
            if raw != slot.raw:
                slot.write(self.editor, raw)
        for record in self._cached.values():
            drop_proxy_graphics(self.editor, record)
