"""The changes that a rewrite collects, before they become bytes."""

from collections.abc import Callable, Iterable, Mapping
from functools import partial

from iso286cad.dxf.storage.editor import Editor
from iso286cad.dxf.storage.index import Index
from iso286cad.dxf.text import markup
from iso286cad.dxf.text.checksums import update_checksums
from iso286cad.dxf.text.markup import Look
from iso286cad.dxf.text.slots import Key, Slot, drop_proxy_graphics
from iso286cad.notation.writing import Splice

_HAVE_CACHED_GRAPHICS = ("MULTILEADER", "MLEADER", "ACAD_TABLE")


class Changes:
    """Several callouts can share a text, and its look depends on its room, so each is written at the end."""

    def __init__(self, index: Index) -> None:
        self._index, self.editor = index, Editor(index)
        self._texts: dict[Key, tuple[Slot, set[Splice]]] = {}
        self.drafts: dict[Key, Callable[[Look], str]] = {}  # each new text, in any look

    def add(self, splices: Iterable[tuple[Slot, Splice]]) -> None:
        for slot, splice in splices:
            _, own = self._texts.setdefault(slot.key, (slot, set()))
            own.add(splice)
            self.drafts[slot.key] = partial(_draft, slot, own)

    def write_texts(self, looks: Mapping[Key, Look]) -> None:
        written = {}
        for key, (slot, _) in self._texts.items():
            if (raw := self.drafts[key](looks.get(key, Look()))) != slot.raw:
                slot.write(self.editor, raw)
                written[slot] = raw
        update_checksums(self._index, self.editor, written)
        for record in {slot.record for slot, _ in self._texts.values()}:
            if record.name in _HAVE_CACHED_GRAPHICS:
                drop_proxy_graphics(self.editor, record)


def _draft(slot: Slot, splices: set[Splice], look: Look) -> str:
    return markup.edited(slot.raw, tuple(sorted(splices)), slot.is_mtext, slot.is_mtext, "<>", look)
