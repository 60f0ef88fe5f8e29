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
        # By each text's key, or a dimension's offset and 0: the callout that it displays, and its new text.
        self.sites: dict[tuple[int, int], Site] = {}
        self.shown: dict[tuple[int, int], str] = {}

    def watch(self, site: Site, slots: Iterable[Slot | None]) -> None:
        for slot in filter(None, slots):
            self.sites.setdefault(slot.key, site)

    def add(self, splices: Iterable[tuple[Slot, Splice]]) -> None:
        for slot, splice in splices:
            self._texts.setdefault(slot.key, (slot, set()))[1].add(splice)
            if slot.record.name in ("MULTILEADER", "MLEADER", "ACAD_TABLE"):
                self._cached[slot.record.start] = slot.record

    def write_texts(self) -> None:
        for slot, splices in self._texts.values():
            raw = self.shown[slot.key] = markup.edit(slot.raw, sorted(splices), slot.is_mtext, slot.is_mtext)
            if raw != slot.raw:
                slot.write(self.editor, raw)
        for record in self._cached.values():
            drop_proxy_graphics(self.editor, record)
