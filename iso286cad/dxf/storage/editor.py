"""Splice changed tags into the file's bytes; every other byte is copied."""

import io
from collections.abc import Sequence
from functools import lru_cache

from iso286cad.dxf.storage.index import Index, Record
from iso286cad.dxf.storage.tags import Value
from iso286cad.errors import Unreadable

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
        data, result, at = memoryview(self._index.data), io.BytesIO(), 0
        for start, end in sorted(self._patches):
            if start < at:
                raise Unreadable(
                    "two edits overlap, so nothing was written; redraw the dimensions that share a block"
                )
            result.writelines((data[at:start], self._patches[start, end]))
            at = end
        result.write(data[at:])
        return self._index.restore(result.getvalue())
