"""Group codes and values, in the two forms that a DXF file stores them."""

import re
import struct
from bisect import bisect_left
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cache
from itertools import accumulate
from typing import Protocol, TypeVar

from iso286cad.drawing import LineCounter, Unreadable
from iso286cad.dxf.scan import record_starts

_T = TypeVar("_T")
Value = bytes | int | float
BINARY_SIGNATURE = b"AutoCAD Binary DXF\r\n\x1a\x00"
EXPORT_AGAIN = "export it again from the CAD program"


class Codes(list[int]):
    """The group codes of a record. Records that are laid out alike share them."""

    def __init__(self, codes: Iterable[int]) -> None:
        super().__init__(codes)
        self.first = dict(zip(reversed(self), range(len(self) - 1, -1, -1), strict=True))  # of each code


class Form(Protocol):
    """How the tags of one file are laid out."""

    def find(self, names: frozenset[str], start: int, end: int) -> Iterator[tuple[str, int]]:
        """The name and the offset of each record whose name matches one of these patterns."""

    def parse(self, start: int) -> tuple[Codes, Sequence[Value]]:
        """The codes and values of the record at an offset."""

    def peek(self, start: int, code: int) -> bytes | None:
        """A shortcut past `parse`: the first value of a group near the record's start. Else None."""

    def strings(self, start: int, *codes: int) -> list[bytes]:
        """The values of some groups, and perhaps some more."""

    def points(self, start: int) -> list[tuple[bytes, bytes]]:
        """A shortcut past `parse`: the x and y of groups 10 and 11, and perhaps some more. Else none."""

    def only_text(self, start: int, name: str) -> bytes | None:
        """A shortcut past `parse`: group 1 of a record that has one, and no group 3. Else None."""

    def line_ends(self, start: int, end: int) -> list[tuple[bytes, ...]] | None:
        """A shortcut past `parse`, for all LINEs in a range: a paper-space flag, and x and y of both ends.

        The values of a line that is laid out in an unusual way are empty.
        """

    def offsets(self, start: int) -> list[int]:
        """Where each of the record's tags starts, and then where the record ends."""

    def spell(self, code: int, value: Value) -> bytes: ...

    def handles(self) -> Iterator[bytes]:
        """The values of groups 5 and 105."""

    def line(self, offset: int) -> int | None: ...


_PAIR = rb"[^\n]*+\n[^\n]*+\n"


@cache
def _first_value(code: int) -> re.Pattern[bytes]:
    other = rb"(?![ \t]*+0*+(?:%d)?[ \t\r]*+\n)" % code
    return re.compile(rb"%s(?:%s%s){0,200}+ *%d\r?\n([^\r\n]*+)" % (_PAIR, other, _PAIR, code))


@cache
def _all_values(*codes: int) -> re.Pattern[bytes]:
    return re.compile(
        rb"\n[ \t0]*+(?:%s)[ \t\r]*+(?=\n([^\r\n]*))" % b"|".join(b"%d" % code for code in codes)
    )


class _Memo(dict[bytes, _T]):
    """Layouts and names of records are few, and looking one up is quicker than converting it."""

    def __init__(self, convert: Callable[[bytes], _T]) -> None:
        self._convert = convert

    def __missing__(self, spelt: bytes) -> _T:
        if len(self) > 1000:
            self.clear()
        value = self._convert(spelt)
        return self.setdefault(spelt, value) if len(spelt) < 2000 else value


_NAMES = _Memo(lambda name: name.decode().upper())


class TextForm:
    """A line with the code, then a line with the value."""

    _NEXT_RECORD = re.compile(rb"\n[ \t]*+0++[ \t\r]*+\n[ \t]*+[0-9]?[A-Za-z_]")
    _FIRST_RECORD = re.compile(
        rb"(?:\xef\xbb\xbf)?\s*+(?:999[ \t\r]*\n[^\n]*\n\s*+)*+(0+[ \t\r]*\n *(?i:SECTION))"
    )

    _NO_TEXT = rb"(?:[ \t0]*+(?:[124-9][0-9]++|3[0-9]++|[24-9])[ \t\r]*+\n.*+\n)*+"
    _TEXT = rb"%s%s *1\r?\n([^\r\n]*+)\r?\n" % (_PAIR, _NO_TEXT)
    _FIRST_TEXT, _ONLY_TEXT = re.compile(_TEXT), re.compile(rb"%s%s *0\r?\n[A-Z]" % (_TEXT, _NO_TEXT))
    _POINTS = re.compile(rb"\n *1[01]\r?(?=\n([^\n]*+)\n *2[01]\r?\n([^\n]*+))")
    _LINES = re.compile(
        rb"\nLINE\r?\n(?:(?: *+(?:(67)\r?\n *+1|[2-9].*+\n|1[0-9]{2}.*+\n).*+\n)*+"
        rb" *10\r?\n(.*+)\n *20\r?\n(.*+)\n(?: *30\r?\n.*+\n)? *11\r?\n(.*+)\n *21\r?\n(.*+))?"
    )

    def __init__(self, data: bytes) -> None:
        self._data = data
        first = self._FIRST_RECORD.match(data)
        if first is None:
            raise Unreadable("it is not a DXF file: it does not start with a SECTION; save it as DXF")
        self._first = first.start(1)
        self._newline = b"\r\n" if b"\r" in first[1] else b"\n"
        self._zero = b"\n  0" + self._newline
        self._codes = _Memo(lambda lines: Codes(map(int, lines.split(b"\n"))))
        self._lines_before = LineCounter(data)

    def find(self, names: frozenset[str], start: int, end: int) -> Iterator[tuple[str, int]]:
        if "SECTION" in names and not start:
            yield "SECTION", self._first
        for found in record_starts(self._data, names, max(start, self._first), end):
            yield _NAMES[found[1]], found.start() + 1

    def _bytes(self, start: int) -> bytes:
        following = self._NEXT_RECORD.search(self._data, start)
        return self._data[start : following.start() if following else None]

    def parse(self, start: int) -> tuple[Codes, Sequence[Value]]:
        text = self._bytes(start)
        lines = (text.replace(b"\r", b"") if b"\r" in text else text).split(b"\n")
        try:
            if len(lines) % 2 == 0:
                return self._codes[b"\n".join(lines[::2])], lines[1::2]
        except ValueError:
            pass
        raise Unreadable(
            f"the record at line {self.line(start)} is damaged: a group code or value is missing; "
            + EXPORT_AGAIN
        )

    def peek(self, start: int, code: int) -> bytes | None:
        found = _first_value(code).match(self._data, start)
        return found[1] if found else None

    def _end(self, start: int) -> int:
        """Of a record; where group codes are padded unevenly, perhaps of a later one."""
        end = self._data.find(self._zero, start, start + 2000)
        after = end + len(self._zero)
        return end if end > 0 and self._data[after : after + 1].isalpha() else start + len(self._bytes(start))

    def strings(self, start: int, *codes: int) -> list[bytes]:
        return _all_values(*codes).findall(self._data, start, self._end(start))

    def points(self, start: int) -> list[tuple[bytes, bytes]]:
        return self._POINTS.findall(self._data, start, self._end(start))

    def only_text(self, start: int, name: str) -> bytes | None:
        found = (self._FIRST_TEXT if name == "TEXT" else self._ONLY_TEXT).match(self._data, start)
        return found[1] if found else None

    def line_ends(self, start: int, end: int) -> list[tuple[bytes, ...]] | None:
        return self._LINES.findall(self._data, start, end)

    def offsets(self, start: int) -> list[int]:
        return list(accumulate((len(line) + 1 for line in self._bytes(start).split(b"\n")), initial=start))[
            ::2
        ]

    def spell(self, code: int, value: Value) -> bytes:
        text = value if isinstance(value, bytes) else repr(value).encode()
        return b"%3d%s%s%s" % (code, self._newline, text, self._newline)

    def handles(self) -> Iterator[bytes]:
        lines = self._data[self._first :].split(b"\n")
        return (
            value
            for code, value in zip(lines[::2], lines[1::2], strict=False)
            if code.strip() in (b"5", b"105")
        )

    def line(self, offset: int) -> int:
        return self._lines_before(offset)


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


class BinaryForm:
    """A code of one byte (R12) or two, then a value whose type follows from the code."""

    _NUMBERS = _binary_types()
    _CHUNKS = frozenset((*range(310, 320), 1004))

    def __init__(self, data: bytes) -> None:
        self._data = data
        first = len(BINARY_SIGNATURE)
        self._is_wide = data[first + 1 : first + 2] == b"\0" or data[first : first + 2] == b"\xe7\x03"
        self._records = []
        for code, start, value, end in self._walk(first):
            if code == 0:
                self._records.append((data[value : end - 1].decode("latin-1").upper(), start))
                if self._records[-1][0] == "EOF":
                    break

    def _walk(self, at: int) -> Iterator[tuple[int, int, int, int]]:
        """Each tag's code, start, start of value and end."""
        data, numbers, is_wide = self._data, self._NUMBERS, self._is_wide
        try:
            while at < len(data):
                if is_wide:
                    code, value = data[at] | data[at + 1] << 8, at + 2
                elif data[at] == 255:
                    code, value = data[at + 1] | data[at + 2] << 8, at + 3
                else:
                    code, value = data[at], at + 1
                if code in numbers:
                    end = value + numbers[code].size
                else:
                    end = value + 1 + data[value] if code in self._CHUNKS else data.index(0, value) + 1
                if end > len(data):
                    return
                yield code, at, value, end
                at = end
        except (IndexError, ValueError):
            return  # cut short, which shows as a missing EOF

    def _tags(self, start: int) -> Iterator[tuple[int, int, int, int]]:
        for tag in self._walk(start):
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
            if code in self._NUMBERS:
                values.append(self._NUMBERS[code].unpack_from(self._data, value)[0])
            else:
                values.append(
                    self._data[value + 1 : end] if code in self._CHUNKS else self._data[value : end - 1]
                )
        return Codes(codes), values

    def peek(self, start: int, code: int) -> None:
        return None

    def strings(self, start: int, *codes: int) -> list[bytes]:
        return [self._data[value : end - 1] for code, _, value, end in self._tags(start) if code in codes]

    def points(self, start: int) -> list[tuple[bytes, bytes]]:
        return []

    def only_text(self, start: int, name: str) -> None:
        return None

    def line_ends(self, start: int, end: int) -> None:
        return None

    def offsets(self, start: int) -> list[int]:
        return [start, *(end for *_, end in self._tags(start))]

    def spell(self, code: int, value: Value) -> bytes:
        wide = struct.pack("<H", code)
        head = wide if self._is_wide else bytes([code]) if code < 255 else b"\xff" + wide
        return head + (value + b"\0" if isinstance(value, bytes) else self._NUMBERS[code].pack(value))

    def handles(self) -> Iterator[bytes]:
        tags = self._walk(len(BINARY_SIGNATURE))
        return (self._data[value : end - 1] for code, _, value, end in tags if code in (5, 105))

    def line(self, offset: int) -> None:
        return None
