"""Text DXF. The shortcuts read the usual layouts with one pattern, and leave the rest to `parse`."""

import io
import re
from collections.abc import Callable, Iterator, Sequence
from functools import cache
from itertools import accumulate
from typing import TypeVar

from iso286cad.dxf.storage.scan import record_starts
from iso286cad.dxf.storage.tags import Codes, Value
from iso286cad.errors import Unreadable
from iso286cad.source import EXPORT_AGAIN, LineCounter

_T = TypeVar("_T")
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
    """Group codes, layouts and names of records are few, and looking one up is quicker than converting it."""

    def __init__(self, convert: Callable[[bytes], _T]) -> None:
        self._convert = convert

    def __missing__(self, spelt: bytes) -> _T:
        if len(self) > 1000:
            self.clear()
        value = self._convert(spelt)
        return self.setdefault(spelt, value) if len(spelt) < 2000 else value


_CODES = _Memo(int)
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
        self._codes = _Memo(lambda lines: Codes(map(_CODES.__getitem__, lines.split(b"\n"))))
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

    def variable(self, name: str) -> bytes | None:
        header = re.compile(rb"\n\%s\r?\n.*+\n([^\r\n]*+)" % name.encode())
        found = header.search(self._data, 0, self._data.find(b"ENDSEC", 0, 1 << 16) + 1)
        return found[1] if found else None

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
        lengths = (len(line) + 1 for line in self._bytes(start).split(b"\n"))
        return list(accumulate(lengths, initial=start))[::2]

    def spell(self, code: int, value: Value) -> bytes:
        text = value if isinstance(value, bytes) else repr(value).encode()
        return b"%3d%s%s%s" % (code, self._newline, text, self._newline)

    def handles(self) -> Iterator[bytes]:
        lines = io.BytesIO(self._data)
        lines.seek(self._first)
        tags = zip(lines, lines, strict=False)
        return (value.strip() for code, value in tags if code.strip() in (b"5", b"105"))

    def line(self, offset: int) -> int:
        return self._lines_before(offset)
