"""Splice changed values and new records into the file's bytes; every other byte is copied."""

import re
from collections.abc import Collection, Iterable, Mapping
from io import BytesIO
from itertools import count
from operator import itemgetter

from iso286cad.step.index import Index
from iso286cad.step.records import Record
from iso286cad.step.syntax import Value

_REST_OF_LINE = re.compile(rb"[ \t]*\r?\n")


class Editor:
    def __init__(self, index: Index) -> None:
        self._index = index
        # Many readers hold an instance number in 32 bits, so beyond that the gaps are filled.
        first = index.highest + 1 if index.highest < 2 * 10**9 else 1
        self._unused = (number for number in count(first) if number not in index)
        self._newline = b"\r\n" if b"\r\n" in index.data[:4096] else b"\n"
        self._patches: list[tuple[int, int, bytes]] = []
        self._released: list[tuple[int, int]] = []  # a record, and one that no longer refers to it
        self._removed: set[int] = set()

    def add(self, text: str, after: Record) -> str:
        """Add a record under an unused number, and return a reference to it."""
        name, at = f"#{next(self._unused)}", after.end
        self._patches.append((at, at, self._newline + f"{name}={text};".encode("latin-1")))
        return name

    def spelling(self, value: Value) -> str:
        return self._index.data[value.start : value.end].decode("latin-1")

    def set(self, value: Value, text: str | bytes) -> None:
        new = text if isinstance(text, bytes) else text.encode("latin-1")
        self._patches.append((value.start, value.end, new))

    def release(self, numbers: Iterable[int], by: Record) -> None:
        """Say that a record no longer refers to these."""
        self._released += ((number, by.number) for number in numbers)

    def remove(self, record: Record) -> None:
        self._removed.add(record.number)
        self.release(record.value.references(), record)

    def remove_orphans(self, referrers: Mapping[int, Collection[int]]) -> None:
        """Remove those of `referrers`' keys that nothing refers to any more."""
        left = {number: set(own) for number, own in referrers.items()}
        while self._released:
            number, by = self._released.pop()
            if number in left and number not in self._removed:
                left[number].discard(by)
                if not left[number]:
                    self.remove(self._index[number])

    def result(self) -> bytes:
        data, patches = self._index.data, self._patches.copy()
        for record in map(self._index.__getitem__, sorted(self._removed)):
            # A record that has its lines to itself takes the line end before it along.
            is_alone = data.endswith(self._newline, 0, record.start) and _REST_OF_LINE.match(data, record.end)
            patches.append((record.start - (len(self._newline) if is_alone else 0), record.end, b""))
        patches += ((start, end, b"") for start, end in self._index.signatures())  # of the old bytes
        patches.sort(key=itemgetter(0, 1))  # stable, so new records keep their order
        output, view, at = BytesIO(), memoryview(data), 0
        for start, end, new in patches:
            if start >= at:  # else it lies in a record that was removed
                output.writelines((view[at:start], new))
                at = end
        output.write(view[at:])
        return self._index.restore(output.getvalue())
