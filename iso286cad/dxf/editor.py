"""Splice changed tags into the file's bytes; every other byte is copied."""

from collections.abc import Sequence
from functools import lru_cache

from iso286cad.drawing import Unreadable
from iso286cad.dxf.index import Index, Record
from iso286cad.dxf.storage.tags import Value

Tag = tuple[int, Value]


class Editor:
    def __init__(self, index: Index) -> None:
        self._index = index
        self._patches: dict[tuple[int, int], bytes] = {}
        self._offsets = lru_cache(8)(index.form.offsets)

    def replace(self, record: Record, first: int, last: int, tags: Sequence[Tag]) -> None:
        """Put tags in place of those from position `first` up to `last`; insert if they are equal."""
        offsets = self._offsets(record.start)
        span = (offsets[first], offsets[last])
        new = b"".join(self._index.form.spell(code, value) for code, value in tags)
        if first == last:
            self._patches[span] = self._patches.get(span, b"") + new
        elif self._patches.setdefault(span, new) != new:
            raise Unreadable(
                f"{record.name} {record.id} displays two different callouts; redraw its dimensions"
            )

    def insert_before(self, record: Record, tags: Sequence[Tag]) -> None:
        self.replace(record, 0, 0, tags)

    def set(self, record: Record, position: int, value: Value) -> None:
        self.replace(record, position, position + 1, [(record.codes[position], value)])

    def result(self) -> bytes:
        data, parts, at = memoryview(self._index.data), list[bytes | memoryview](), 0
        for (start, end), new in sorted(self._patches.items()):
            if start < at:
                raise Unreadable(
                    "two edits overlap, so nothing was written; redraw the dimensions that share a block"
                )
            parts += (data[at:start], new)
            at = end
        return self._index.restore(b"".join((*parts, data[at:])))
