"""Binary DXF."""

import re
import struct
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cache

from iso286cad.dxf.storage.tags import Codes, Value

BINARY_SIGNATURE = b"AutoCAD Binary DXF\r\n\x1a\x00"


def _binary_types() -> dict[int, struct.Struct]:
    ranges = {
        "<d": [(10, 60), (110, 150), (210, 240), (460, 470), (1010, 1060)],
        "<h": [(60, 80), (170, 180), (270, 290), (370, 390), (400, 410), (1060, 1071)],
        "<i": [(90, 100), (420, 430), (440, 460), (1071, 1072)],
        "<q": [(160, 170)],
        "<B": [(290, 300)],
    }
    layouts = {name: struct.Struct(name) for name in ranges}
    return {code: layouts[name] for name, spans in ranges.items() for span in spans for code in range(*span)}


_NUMBERS = _binary_types()
_CHUNKS = frozenset((*range(310, 320), 1004))
_LAST_CODE = 1071


@cache
def _tags_other_than(codes: tuple[int, ...], is_wide: bool) -> re.Pattern[bytes]:
    """A run of tags. It ends also at a chunk, which states its own length, and at an unusual code."""
    low_bytes = defaultdict[bytes, bytearray](bytearray)  # of the codes, by the pattern for what follows
    for code in range(_LAST_CODE + 1 if is_wide else 255):
        if code not in codes and code not in _CHUNKS:
            high, low = divmod(code, 256)
            value = b".{%d}" % _NUMBERS[code].size if code in _NUMBERS else rb"[^\0]*+\0"
            low_bytes[bytes([high]) + value if is_wide else value].append(low)
    tags = (b"[%s]%s" % (re.escape(bytes(lows)), rest) for rest, lows in low_bytes.items())
    return re.compile(b"(?:%s)*+" % b"|".join(tags), re.DOTALL)


class BinaryForm:
    """A code of one byte (R12) or two, then a value whose type follows from the code."""

    def __init__(self, data: bytes) -> None:
        self._data = data
        first = len(BINARY_SIGNATURE)
        self._is_wide = data[first + 1 : first + 2] == b"\0" or data[first : first + 2] == b"\xe7\x03"
        self._records = []
        for code, start, value, end in self._walk(first, (0,)):
            if code == 0:
                self._records.append((data[value : end - 1].decode("latin-1").upper(), start))
                if self._records[-1][0] == "EOF":
                    break

    def _walk(self, at: int, wanted: tuple[int, ...] = ()) -> Iterator[tuple[int, int, int, int]]:
        """Each tag's code, start, start of value and end. With `wanted`, most others are skipped."""
        data, numbers, is_wide = self._data, _NUMBERS, self._is_wide
        others = _tags_other_than(wanted, is_wide) if wanted else None
        try:
            while at < len(data):
                if others and (skipped := others.match(data, at)):
                    at = skipped.end()
                if is_wide:
                    code, value = data[at] | data[at + 1] << 8, at + 2
                elif data[at] == 255:
                    code, value = data[at + 1] | data[at + 2] << 8, at + 3
                else:
                    code, value = data[at], at + 1
                if code in numbers:
                    end = value + numbers[code].size
                else:
                    end = value + 1 + data[value] if code in _CHUNKS else data.index(0, value) + 1
                if end > len(data):
                    return
                yield code, at, value, end
                at = end
        except (IndexError, ValueError):
            return  # cut short, which shows as a missing EOF

    def _tags(self, start: int, *wanted: int) -> Iterator[tuple[int, int, int, int]]:
        for tag in self._walk(start, (0, *wanted) if wanted else ()):
            if tag[0] == 0 and tag[1] != start:
                return
            yield tag

    def find(self, names: frozenset[str], start: int, end: int) -> Iterator[tuple[str, int]]:
        first, last = (bisect_left(self._records, at, key=lambda record: record[1]) for at in (start, end))
        records = self._records[first:last]
        wanted = set(filter(re.compile("|".join(names)).fullmatch, {name for name, _ in records}))
        return (record for record in records if record[0] in wanted)

    def parse(self, start: int) -> tuple[Codes, Sequence[Value]]:
        codes = []
        values: list[Value] = []
        for code, _, value, end in self._tags(start):
            codes.append(code)
            if code in _NUMBERS:
                values.append(_NUMBERS[code].unpack_from(self._data, value)[0])
            else:
                values.append(self._data[value + 1 : end] if code in _CHUNKS else self._data[value : end - 1])
        return Codes(codes), values

    def peek(self, start: int, code: int) -> bytes | None:
        if code in _NUMBERS or code in _CHUNKS:
            return None
        values = (self._data[value : end - 1] for own, _, value, end in self._tags(start) if own == code)
        return next(values, None)

    def variable(self, name: str) -> None:
        return None

    def strings(self, start: int, *codes: int) -> list[bytes]:
        tags = self._tags(start, *codes)
        return [self._data[value : end - 1] for code, _, value, end in tags if code in codes]

    def points(self, start: int) -> list[tuple[bytes, bytes]]:
        return []

    def only_text(self, start: int, name: str) -> bytes | None:
        match [tag for tag in self._tags(start, 1, 3) if tag[0] in (1, 3)]:
            case [(1, _, value, end)]:
                return self._data[value : end - 1]
        return None

    def line_ends(self, start: int, end: int) -> None:
        return None

    def offsets(self, start: int) -> list[int]:
        return [start, *(end for *_, end in self._tags(start))]

    def spell(self, code: int, value: Value) -> bytes:
        wide = struct.pack("<H", code)
        head = wide if self._is_wide else bytes([code]) if code < 255 else b"\xff" + wide
        return head + (value + b"\0" if isinstance(value, bytes) else _NUMBERS[code].pack(value))

    def handles(self) -> Iterator[bytes]:
        tags = self._walk(len(BINARY_SIGNATURE), (5, 105))
        return (self._data[value : end - 1] for code, _, value, end in tags if code in (5, 105))

    def line(self, offset: int) -> None:
        return None
