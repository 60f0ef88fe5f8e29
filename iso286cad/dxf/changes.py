"""The changes that a rewrite collects, before they become bytes."""

from collections.abc import Iterable

from iso286cad.drawing import Site
from iso286cad.dxf import markup
from iso286cad.dxf.editor import Editor
from iso286cad.dxf.index import Index, Record
from iso286cad.dxf.slots import Slot, drop_proxy_graphics
from iso286cad.notation.writing import Splice


class Changes:
    """Several callouts can share a text, so each text is written once, at the end."""

    def __init__(self, index: Index) -> None:
        self.editor = Editor(index)
        self._texts: dict[tuple[int, int], tuple[Slot, set[Splice]]] = {}
        self._cached: dict[int, Record] = {}
        self.sites: dict[tuple[int, int], Site] = {}

    def add(self, site: Site, splices: Iterable[tuple[Slot, Splice]]) -> None:
        for slot, splice in splices:
            self._texts.setdefault(slot.key, (slot, set()))[1].add(splice)
            self.sites.setdefault(slot.key, site)
            if slot.record.name in ("MULTILEADER", "MLEADER", "ACAD_TABLE"):
                self._cached[slot.record.start] = slot.record

    def new_texts(self) -> dict[Slot, str]:
        return {
            slot: markup.edit(slot.raw, sorted(splices), slot.is_mtext, slot.is_mtext)
            for slot, splices in self._texts.values()
        }

    def result(self, texts: dict[Slot, str]) -> bytes:
        for slot, raw in texts.items():
            if raw != slot.raw:
                slot.write(self.editor, raw)
        for record in self._cached.values():
            drop_proxy_graphics(self.editor, record)
        return self.editor.result()
