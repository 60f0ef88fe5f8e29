"""Splice changed values and new records into the file's bytes; every other byte is copied."""

import re
from collections import defaultdict
from collections.abc import Iterable, Mapping, Set

from iso286cad.step.index import Index, Record
from iso286cad.step.syntax import Value

_REST_OF_LINE = re.compile(rb"[ \t]*\r?\n")


class Editor:
    def __init__(self, index: Index) -> None:
        self._index, self._next = index, index.highest
        self._newline = b"\r\n" if b"\r\n" in index.data[:4096] else b"\n"
        self._patches: dict[tuple[int, int], bytes] = {}
        self._added: dict[int, list[bytes]] = defaultdict(list)
        self._released: dict[int, set[int]] = defaultdict(set)
        self._removed: set[int] = set()

    def add(self, text: str, after: Record) -> str:
        """Add a record under an unused number, and return a reference to it."""
        self._next += 1
        self._added[after.end].append(self._newline + f"#{self._next}={text};".encode("latin-1"))
        return f"#{self._next}"

    def spelling(self, value: Value) -> str:
        return self._index.data[value.start : value.end].decode("latin-1")

    def set(self, value: Value, text: str | bytes) -> None:
        self._patches[value.start, value.end] = text if isinstance(text, bytes) else text.encode("latin-1")

    def release(self, numbers: Iterable[int], by: Record) -> None:
        """Say that a record no longer refers to these."""
        for number in numbers:
            self._released[number].add(by.number)

    def remove(self, record: Record) -> None:
        self._removed.add(record.number)
        self.release(record.value.references(), record)

    def remove_orphans(self, referrers: Mapping[int, Set[int]]) -> None:
        """Remove those of `referrers`' keys that nothing refers to any more."""
        waiting = list(self._released)
        while waiting:
            number = waiting.pop()
            if (
                number in referrers
                and number not in self._removed
                and referrers[number] <= self._released[number]
            ):
                self.remove(self._index[number])
                waiting += self._index[number].value.references()

    def result(self) -> bytes:
        data = self._index.data
        patches = self._patches | {(at, at): b"".join(records) for at, records in self._added.items()}
        for record in map(self._index.__getitem__, self._removed):
            # A record that has its lines to itself takes the line end before it along.
            is_alone = data.endswith(self._newline, 0, record.start) and _REST_OF_LINE.match(data, record.end)
            patches[record.start - (len(self._newline) if is_alone else 0), record.end] = b""
        view, parts, at = memoryview(data), list[bytes | memoryview](), 0
        for (start, end), new in sorted(patches.items()):
            if start >= at:  # else it lies in a record that was removed
                parts += (view[at:start], new)
                at = end
        return self._index.restore(b"".join((*parts, view[at:])))
