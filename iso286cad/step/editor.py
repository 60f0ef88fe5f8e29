"""Splice changed values and new records into the file's bytes; every other byte is copied."""

import re
from array import array
from collections.abc import Collection, Iterable, Mapping
from io import BytesIO
from itertools import count
from operator import itemgetter

from iso286cad.step.index import Index
from iso286cad.step.records import Record
from iso286cad.step.syntax import Value

_RUN = 1000  # bytes of new records that share a patch, to save memory
_REST_OF_LINE = re.compile(rb"[ \t]*\r?\n")


class Editor:
    def __init__(self, index: Index) -> None:
        self._index = index
        # Many readers hold an instance number in 32 bits, so beyond that the gaps are filled.
        first = index.highest + 1 if index.highest < 2 * 10**9 else 1
        self._unused = (number for number in count(first) if number not in index)
        self._newline = b"\r\n" if b"\r\n" in index.data[:4096] else b"\n"
        self._patches: list[tuple[int, int, bytes]] = []
        self._released = array("Q")  # in pairs: a record, and one that no longer refers to it
        self._removed: set[int] = set()

    def add(self, text: str, after: Record) -> str:
        """Add a record under an unused number, and return a reference to it."""
        name, at = f"#{next(self._unused)}", after.end
        is_beside_last = (
            self._patches and self._patches[-1][:2] == (at, at) and len(self._patches[-1][2]) < _RUN
        )
        before = self._patches.pop()[2] if is_beside_last else b""
        self._patches.append((at, at, before + self._newline + f"{name}={text};".encode("latin-1")))
        return name

    def spelling(self, value: Value) -> str:
        return self._index.data[value.start : value.end].decode("latin-1")

    def set(self, value: Value, text: str | bytes) -> None:
        self._patches.append(
            (value.start, value.end, text if isinstance(text, bytes) else text.encode("latin-1"))
        )

    def release(self, numbers: Iterable[int], by: Record) -> None:
        """Say that a record no longer refers to these."""
        for number in numbers:
            self._released.extend((number, by.number))

    def remove(self, record: Record) -> None:
        self._removed.add(record.number)
        self.release(record.value.references(), record)

    def remove_orphans(self, referrers: Mapping[int, Collection[int]]) -> None:
        """Remove those of `referrers`' keys that nothing refers to any more."""
        left: dict[int, set[int]] = {}  # the referrers that a shared record still has
        while self._released:
            by, number = self._released.pop(), self._released.pop()
            if number in referrers and number not in self._removed:
                own = left.pop(number, None) or set(referrers[number])
                own.discard(by)
                if own:
                    left[number] = own
                else:
                    self.remove(self._index[number])

    def result(self) -> bytes:
        data, patches = self._index.data, self._patches.copy()
        for record in map(self._index.__getitem__, sorted(self._removed)):
            # A record that has its lines to itself takes the line end before it along.
            is_alone = data.endswith(self._newline, 0, record.start) and _REST_OF_LINE.match(data, record.end)
            patches.append((record.start - (len(self._newline) if is_alone else 0), record.end, b""))
        for field in (1, 0):  # stable, so new records keep their order
            patches.sort(key=itemgetter(field))
        # Given its full size at once, the output is never copied as it grows.
        output = BytesIO(bytes(len(data) + sum(len(new) for _, _, new in patches)))
        view, at = memoryview(data), 0
        for start, end, new in patches:
            if start >= at:  # else it lies in a record that was removed
                output.writelines((view[at:start], new))
                at = end
        output.write(view[at:])
        output.truncate()
        return self._index.restore(output.getvalue())
